"""The JSON document of results. The same input gives the same bytes."""

import json
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any

from ..analysis.results import Analysis
from ..diagnostics import Diagnostic, Span
from ..logic.kernel import ENGINE
from ..version import RESULTS_FORMAT, VERSION
from .evidence_json import evidence_content
from .record import hazard_record, plain, whole_record
from .record import targets_json as targets_json

_BATCH = 2000
_encode_finite = json.JSONEncoder(allow_nan=False).encode


def _encode(value: Any) -> str:
    try:
        return _encode_finite(value)
    except ValueError:  # JSON has no infinity
        return _encode_finite(plain(value))


class Lines:
    """A list that is written as it is made, one flat item to a line. So is any iterator."""

    def __init__(self, items: Iterable[Any]) -> None:
        self.items = items


class Verbatim(str):
    """JSON that is already written."""


def json_pieces(value: Any, indent: str = "") -> Iterator[str]:
    """Indented JSON, piece by piece. It is ASCII, so it survives any console."""
    inner = indent + "  "
    if isinstance(value, Verbatim):
        yield value.rstrip().replace("\n", f"\n{indent}")
    elif isinstance(value, Lines | Iterator):
        items, opening = iter(value.items) if isinstance(value, Lines) else value, "["
        while batch := list(islice(items, _BATCH)):
            yield f"{opening}\n{inner}" + f",\n{inner}".join(map(_encode, batch))
            opening = ","
        yield "[]" if opening == "[" else f"\n{indent}]"
    elif isinstance(value, dict | list) and any(
        isinstance(item, dict | list | Lines | Iterator | Verbatim)
        for item in (value.values() if isinstance(value, dict) else value)
    ):
        keyed = isinstance(value, dict)
        opening = "{" if keyed else "["
        for key, item in value.items() if isinstance(value, dict) else enumerate(value):
            yield f"{opening}\n{inner}" + (f"{_encode(str(key))}: " if keyed else "")
            yield from json_pieces(item, inner)
            opening = ","
        yield f"\n{indent}" + ("}" if keyed else "]")
    else:
        yield _encode(value)
    if not indent:
        yield "\n"


def place_json(span: Span | None) -> dict[str, Any]:
    values = (span.source.name, span.line, span.column, span.place) if span else [None] * 4
    return {key: value or None for key, value in zip(("file", "line", "column", "place"), values, strict=True)}


def envelope(content: dict[str, Any], diagnostics: Iterable[Diagnostic]) -> dict[str, Any]:
    """What every command's JSON starts and ends with."""
    listed = (
        {
            "code": found.code,
            "severity": found.severity,
            "message": found.message,
            **place_json(found.span),
            "help": found.help or None,
            "accepted": found.accepted,
        }
        for found in diagnostics
    )
    tool = {"name": "hiphops-py", "version": VERSION, "engine": ENGINE}
    return {"format": RESULTS_FORMAT, "tool": tool, **content, "diagnostics": Lines(listed)}


def results_document(analysis: Analysis, listed: int | None) -> dict[str, Any]:
    return envelope(results_content(analysis, listed), analysis.diagnostics)


def results_content(analysis: Analysis, listed: int | None) -> dict[str, Any]:
    """`listed` is how many cut sets to list for each hazard; None lists all."""
    model, whole, full = analysis.model, whole_record(analysis), analysis.options.full
    return {
        "model": {
            "name": model.name,
            "sha256": model.sources[0].sha256 if model.sources else None,
            "inputs": [{"file": source.name, "sha256": source.sha256} for source in model.sources],
        },
        **{key: whole.pop(key) for key in ("assumed_failures", "mission_time")},
        "hazards": [
            hazard_record(analysis, hazard, listed, full) | {"open_warnings": hazard.open_warnings}
            for hazard in analysis.hazards.values()
        ],
        **whole,
        "evidence": evidence_content(analysis.trees.design),
    }
