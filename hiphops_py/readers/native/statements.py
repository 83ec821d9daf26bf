"""Turns the keys that a parser found in a mapping into statements."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from ...annotations.statements import Addition, Amendment, Item, Presence, Statement, Whole
from ...diagnostics import Report, Span
from ...model.system import UNQUANTIFIED
from ..documents import Node
from ..schema import keyword
from .values import LAW_KINDS, take_law

Fields = dict[str, Any]  # by key, what the parser of that key gave
_make = tuple.__new__  # skips the named tuples' constructors, which are slow
_ADDING_UP = ("safe", "ignores", "accept")


class Said(NamedTuple):
    """A value of a mapping, and where it was written."""

    value: Any
    span: Span | None


class Partly(NamedTuple):
    """A record of which only these statements are said. It starts as `blank` if it is new."""

    blank: Any
    statements: list[Statement]
    span: Span | None


def place_of(node: Node, key: str) -> Span:
    """Where the value of one of our keys stands in a mapping, however the key is spelt."""
    pair = node.value.get(key) or next((own for name, own in node.value.items() if keyword(name) == key), None)
    return pair[1].span if pair else node.span


def statements_of(fields: Mapping[str, Any], node: Node) -> list[Statement]:
    """A mapping gives a statement for each of its items, and any other value one for itself."""
    statements: list[Statement] = []
    for key, value in fields.items():
        if type(value) is dict:
            for name, item in value.items():
                statements.append(_item(key, name, item, node))
            if not value and key == "deviations":
                statements.append(Presence(key, place_of(node, key)))
        elif type(value) is Partly:
            statements.append(Amendment(key, None, *value))
        elif key in _ADDING_UP:
            statements.append(Addition(key, value, place_of(node, key)))
        else:
            statements.append(_make(Whole, (key, value, place_of(node, key))))
    return statements


def _item(key: str, name: Any, item: Any, node: Node) -> Statement:
    if type(item) is Partly:
        return Amendment(key, name, *item)
    if type(item) is Said:
        return Item(key, name, *item)
    return _make(Item, (key, name, item, getattr(item, "span", None) or place_of(node, key)))


def amending(blank: Any, fields: Fields, node: Node, report: Report, more: Iterable[Statement] = ()) -> Partly:
    """A record with a law. A figure replaces the whole law; with none, a repair time or the like joins the earlier one."""
    kind = next((key for key in LAW_KINDS if key in fields), None)
    law, statements = take_law(fields, node, report), list(more)
    if kind:
        statements += [Whole("law", law, place_of(node, kind)), Whole("span", node.span, None)]
    elif law != UNQUANTIFIED:
        given = {key: value for key, value in vars(law).items() if value is not None}
        statements.append(Amendment("law", None, UNQUANTIFIED, statements_of(given, node), node.span))
    return Partly(blank, statements + statements_of(fields, node), node.span)
