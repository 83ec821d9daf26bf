"""Small parsers that turn document nodes into values, and the ways to combine them.

A parser reports what is wrong and raises `Invalid`; the record or list round it carries on, so one run finds all.
Each also knows its JSON Schema, which keeps editors in step with the readers.
"""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Generic, NoReturn, TypeVar

from ..diagnostics import Code, Report, Span, suggest
from .documents import Node

T = TypeVar("T")
U = TypeVar("U")
Schema = dict[str, Any]


class Invalid(Exception):
    """The value is unusable, and that has been reported."""


def reject(report: Report, code: Code, message: str, span: Span | None, help: str = "") -> NoReturn:
    report.add(code, message, span, help)
    raise Invalid


@dataclass
class Parser(Generic[T]):
    read: Callable[[Node, Report], T]
    schema: Schema

    def then(self, build: Callable[[T, Node, Report], U]) -> "Parser[U]":
        read = self.read
        return Parser(lambda node, report: build(read(node, report), node, report), self.schema)


def keyword(text: str) -> str:
    """Our own keys and choices are matched whatever their letter case, spaces and dashes."""
    return re.sub(r"[\s\u2010-\u2015-]+", "_", text.strip().lower())


def _expect(node: Node, report: Report, kind: str) -> NoReturn:
    found = {"dict": "a mapping", "list": "a list", "str": f"`{node.value}`"}.get(type(node.value).__name__, "nothing")
    reject(report, Code.BAD_VALUE, f"expected {kind}, found {found}", node.span)


def scalar(parse: Callable[[str], T], kind: str = "text") -> Parser[T]:
    def read(node: Node, report: Report) -> T:
        if not isinstance(node.value, str):
            _expect(node, report, kind)
        try:
            return parse(node.value)
        except ValueError as error:
            reject(report, Code.BAD_VALUE, str(error), node.span)

    return Parser(read, {"type": ["string", "number", "boolean"], "description": kind})


def choice(*words: str) -> Parser[Any]:
    by_keyword = {keyword(word): word for word in words}

    def parse(text: str) -> str:
        if keyword(text) not in by_keyword:
            raise ValueError(f"`{text}` is not one of {', '.join(words)}")
        return by_keyword[keyword(text)]

    return Parser(scalar(parse).read, {"enum": list(words)})


def list_of(item: Parser[T]) -> Parser[tuple[T, ...]]:
    """A single value counts as a list of one."""

    def read(node: Node, report: Report) -> tuple[T, ...]:
        values = []
        for entry in node.value if isinstance(node.value, list) else [] if node.value is None else [node]:
            try:
                values.append(item.read(entry, report))
            except Invalid:
                continue
        return tuple(values)

    return Parser(read, {"anyOf": [{"type": ["array", "null"], "items": item.schema}, item.schema]})


def entries(node: Node, report: Report) -> Iterable[tuple[Node, Node]]:
    if node.value is None:
        return ()
    if not isinstance(node.value, dict):
        _expect(node, report, "a mapping")
    return node.value.values()


def named(item: Parser[T], placeholder: T | None = None) -> Parser[dict[str, T]]:
    """Users' names for things. A bad entry becomes `placeholder`, so that its uses raise no further errors."""

    def read(node: Node, report: Report) -> dict[str, T]:
        values = {}
        for key, value in entries(node, report):
            try:
                # A mapping has no good place of its own; its name has.
                placed = value if type(value.value) is str else tuple.__new__(Node, (value.value, key.span))
                values[key.value] = item.read(placed, report)
            except Invalid:
                if placeholder is not None:
                    values[key.value] = placeholder
        return values

    return Parser(read, {"type": ["object", "null"], "additionalProperties": item.schema})


def record(what: str, fields: Mapping[str, Parser[Any]], required: Iterable[str] = ()) -> Parser[dict[str, Any]]:
    """A mapping with fixed keys. A key with no value counts as absent."""

    def read(node: Node, report: Report) -> dict[str, Any]:
        values: dict[str, Any] = {}
        given = set()
        for key, value in entries(node, report):
            if (name := key.value) not in fields:
                name = keyword(name)
            if name not in fields:
                report.add(Code.UNKNOWN_KEY, f"{what} has no key `{key.value}`", key.span, _advice(key, value, fields))
            elif name in given:
                report.add(Code.DUPLICATE, f"the key `{name}` is repeated", key.span)
            elif value.value is not None:
                given.add(name)
                try:  # noqa: SIM105  `suppress` costs a tenth of reading a large model
                    values[name] = fields[name].read(value, report)
                except Invalid:
                    pass
        for name in required:
            if name not in given:
                report.add(Code.MISSING, f"{what} needs `{name}`", node.span)
            if name not in values:
                raise Invalid
        return values

    properties = {name: {"anyOf": [field.schema, {"type": "null"}]} for name, field in fields.items()}
    schema = {"type": ["object", "null"], "properties": properties, "additionalProperties": False}
    return Parser(read, schema | ({"required": list(required)} if required else {}))


def short_or_long(short: Parser[T], long: Parser[T]) -> Parser[T]:
    return Parser(
        lambda node, report: (short if isinstance(node.value, str) else long).read(node, report),
        {"anyOf": [short.schema, long.schema]},
    )


def deferred(name: str, parser: Callable[[], Parser[T]]) -> Parser[T]:
    """A parser that holds itself; `name` is its entry under the schema's `$defs`."""
    return Parser(lambda node, report: parser().read(node, report), {"$ref": f"#/$defs/{name}"})


COMMA_ADVICE = "a comma splits a value inside { } or [ ]: put the whole value in quotes"


def _advice(key: Node, value: Node, fields: Iterable[str]) -> str:
    return suggest(key.value, fields) or (COMMA_ADVICE if value.value is None else f"its keys are {', '.join(fields)}")
