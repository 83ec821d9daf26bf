"""The form of a catalogue, in which users' files and our own are written."""

from collections.abc import Mapping
from itertools import chain
from typing import Any

from ....diagnostics import Code, Report, Span
from ....model import quantities
from ....model.board import PartType, designators_in
from ...documents import Node
from ...native.values import FLAG, FRACTION, NAME, TEXT
from ...schema import Parser, list_of, named, record, reject, scalar
from .matching import KINDS, Row

_ROUNDING = 1e-6


def _whole_at_most(shares: dict[str, float], node: Node, report: Report) -> dict[str, float]:
    if (total := sum(shares.values())) > 1 + _ROUNDING:
        reject(report, Code.RATES_EXCEED, f"the shares of these modes add up to {100 * total:.6g}%", node.span)
    return shares


TYPE_FIELDS: dict[str, Parser[Any]] = {
    "rate": scalar(quantities.parse_rate_limit, "a rate"),
    "source": TEXT,
    "modes": named(FRACTION).then(_whole_at_most),
    "family": list_of(NAME),
    "electrical": FLAG,
    **dict.fromkeys(KINDS, list_of(TEXT)),
    "designators": list_of(scalar(designators_in)).then(lambda lists, *_: tuple(chain(*lists))),
}


def _typed(fields: dict[str, Any], node: Node, report: Report) -> dict[str, Any]:
    if fields.get("electrical") is False and ("rate" in fields or "modes" in fields):
        reject(report, Code.BAD_VALUE, "a type that is not electrical has no rate and no modes", node.span)
    return fields


CATALOG = record("a catalogue", {"source": TEXT, "types": named(record("a type", TYPE_FIELDS).then(_typed))}, ["types"])


def rows_of(document: Node, report: Report) -> list[Row]:
    """A type with no source has that of its file, or else the file's name. Raises Invalid."""
    catalog = CATALOG.read(document, report)
    for name, fields in catalog["types"].items():
        if not any(fields.get(kind) for kind in KINDS):
            message = f"the type `{name}` of the catalogue has no pattern, so it matches no part"
            report.add(Code.UNREAD_DATA, message, Span(document.span.source), f"give it one of {', '.join(KINDS)}")
    source = catalog.get("source", document.span.source.name)
    return [row_of(name, {"source": source} | fields) for name, fields in catalog["types"].items()]


def row_of(name: str, fields: Mapping[str, Any]) -> Row:
    kind = PartType(
        name,
        rate=fields.get("rate"),
        source=fields.get("source", ""),
        modes=fields.get("modes", {}),
        families=tuple(family for family in fields.get("family", ()) if family != name),
        is_electrical=fields.get("electrical", True),
    )
    return Row(kind, {key: fields[key] for key in KINDS if key in fields})
