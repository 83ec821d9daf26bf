"""The tree of sections that classic text and XML both spell."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cache
from typing import Any

from ...diagnostics import Code, LimitError, ModelError, Source, Span, limits
from ...model.parser import grammar
from ..markup import Element

_ESCAPES = {"n": "\n", "t": "\t", "r": "\r", '"': '"', "\\": "\\"}
_STRING = re.compile(r'"((?:[^"\\]|\\.)*+)"\s*')
_NEEDED = {
    "System",
    "Block",
    "Line",
    "Branch",
    "List",
    "Port",
    "PortProperties",
    "PortCounts",
    "BlockParameterDefaults",
    "InstanceData",
    "Mask",
    "MaskParameter",
}
_MASK_PROPERTIES = ("MaskObject", "Parameters")
_MASK_TEXTS = {("Mask", "Type"), ("MaskParameter", "Value"), ("MaskParameter", "Name")}


@dataclass(slots=True)
class Section:
    kind: str
    parameters: dict[str, str] = field(default_factory=dict)
    children: list["Section"] = field(default_factory=list)
    line: int = 0

    def each(self, kind: str) -> Iterator["Section"]:
        return (child for child in self.children if child.kind == kind)

    def find(self, kind: str) -> "Section | None":
        return next(self.each(kind), None)


def check_depth(depth: int, span: Span) -> None:
    if depth > limits.NESTING:
        raise LimitError.of(Code.INPUT_LIMIT, f"the model is nested deeper than the limit of {limits.NESTING}", span)


def from_xml(element: Element, part: Callable[[str], Element], span: Span, depth: int = 0) -> Section:
    """`part` gives the system that a `Ref` names."""
    check_depth(depth // 2, span)
    if element.tag == "System" and (name := element.get("Ref")):
        element = part(name)
    section = Section(element.tag, dict(element.items()))  # type: ignore[arg-type]
    for child in element:
        if child.tag == "P":
            section.parameters.setdefault(child.get("Name", ""), child.text or "")
        elif (section.kind, child.tag) in _MASK_TEXTS:
            section.parameters[child.tag] = child.text or ""
        elif child.tag in _NEEDED or section.kind == "Array" or child.get("PropName") in _MASK_PROPERTIES:
            section.children.append(from_xml(child, part, span, depth + 1))
    return section


def from_text(source: Source) -> Section:
    from lark import UnexpectedInput

    try:
        top: Section = _parser().parse(source.text)
    except UnexpectedInput as error:
        ended = getattr(getattr(error, "token", None), "type", "") == "$END"
        problem = (
            "the file ends inside a section, so it is truncated" if ended else "this is not a line of a Simulink file"
        )
        raise ModelError.of(Code.SYNTAX, problem, Span(source, max(error.line, 0))) from None
    except _OpenString as error:
        raise ModelError.of(Code.SYNTAX, "a string is never closed", Span(source, *error.args)) from None
    return top


class _OpenString(Exception):
    pass


@cache
def _parser() -> Any:
    from lark import Lark

    return Lark(grammar("mdl.lark"), parser="lalr", lexer="basic", transformer=_Builder())


class _Builder:
    """Lark calls the method named after each rule."""

    def start(self, items: list[Any]) -> Section:
        return Section(
            "", dict(item for item in items if type(item) is tuple), [item for item in items if type(item) is Section]
        )

    def section(self, items: list[Any]) -> Section:
        section = self.start(items)
        section.kind, section.line = items[0].rstrip(" \t{"), items[0].line
        return section

    def parameter(self, lines: list[Any]) -> tuple[str, str]:
        key, value = [*lines[0].split(None, 1), ""][:2]
        if not value.startswith('"'):
            return key, value.strip()
        pieces = [_STRING.fullmatch(piece) for piece in (value, *lines[1:])]
        if None in pieces:
            raise _OpenString(lines[pieces.index(None)].line)
        text = "".join([piece[1] for piece in pieces if piece])
        return key, re.sub(r"\\(.)", lambda match: _ESCAPES.get(match[1], match[0]), text) if "\\" in text else text
