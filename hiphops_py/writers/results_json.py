"""The JSON document of results. The same input gives the same bytes."""

import json
import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import asdict
from itertools import islice
from typing import Any

from ..analysis.advice import what_to_fix
from ..analysis.causes import evaluate_causes
from ..analysis.dependent import dependent_failures
from ..analysis.metrics import Target
from ..analysis.results import Analysis, HazardResult
from ..analysis.together import goals_together
from ..diagnostics import Diagnostic, Span
from ..logic.kernel import ENGINE
from ..model.system import Model
from ..version import RESULTS_FORMAT, VERSION

_BATCH = 2000
_encode = json.JSONEncoder(allow_nan=False).encode


class Lines:
    """A list that is written as it is made, one flat item to a line."""

    def __init__(self, items: Iterable[Any]) -> None:
        self.items = items


class Verbatim(str):
    """JSON that is already written."""


def json_pieces(value: Any, indent: str = "") -> Iterator[str]:
    """Indented JSON, piece by piece. It is ASCII, so it survives any console."""
    inner = indent + "  "
    if isinstance(value, Verbatim):
        yield value.rstrip().replace("\n", f"\n{indent}")
    elif isinstance(value, Lines):
        items, opening = iter(value.items), "["
        while batch := list(islice(items, _BATCH)):
            yield f"{opening}\n{inner}" + f",\n{inner}".join(map(_encode, batch))
            opening = ","
        yield "[]" if opening == "[" else f"\n{indent}]"
    elif isinstance(value, dict | list) and any(
        isinstance(item, dict | list | Lines | Verbatim)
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
        }
        for found in diagnostics
    )
    tool = {"name": "hiphops-py", "version": VERSION, "engine": ENGINE}
    return {"format": RESULTS_FORMAT, "tool": tool, **content, "diagnostics": Lines(listed)}


def results_document(analysis: Analysis, listed: int | None) -> dict[str, Any]:
    return envelope(results_content(analysis, listed), analysis.diagnostics)


def results_content(analysis: Analysis, listed: int | None) -> dict[str, Any]:
    """`listed` is how many cut sets to list for each hazard; None lists all."""
    model, together = analysis.model, goals_together(analysis.hazards.values())
    fmea = (
        {
            "event": row.event,
            "effects": [
                {"hazard": e.hazard, "direct": e.direct, "faults": e.faults, "class": e.fault_class}
                for e in row.effects
            ],
        }
        for row in analysis.fmea or ()
    )
    return {
        "model": {
            "name": model.name,
            "sha256": model.sources[0].sha256 if model.sources else None,
            "inputs": [{"file": source.name, "sha256": source.sha256} for source in model.sources],
        },
        "assumed_failures": analysis.assumed_failures,
        "mission_time": model.mission_time,
        "hazards": [_hazard(analysis, hazard, listed) for hazard in analysis.hazards.values()],
        "together": together
        and {
            "hazards": together.hazards,
            "metrics": asdict(together.metrics),
            "targets": targets_json(together.targets, model),
        },
        "fmea": None if analysis.fmea is None else Lines(fmea),
    }


def targets_json(judged: Mapping[str, Target], model: Model) -> dict[str, Any] | None:
    targets: dict[str, Any] = dict.fromkeys(("spfm", "lfm", "pmhf"))
    for name, target in judged.items():
        limit = {"limit_fit": target.limit, "method": model.pmhf_method} if name == "pmhf" else {"limit": target.limit}
        targets[name] = {**limit, "met": target.met}
    return targets if judged else None


def _hazard(analysis: Analysis, hazard: HazardResult, listed: int | None) -> dict[str, Any]:
    cut_sets = hazard.cut_sets
    curve = hazard.over_time(analysis.options.time_steps) if analysis.options.time_steps else None
    return {
        "name": hazard.name,
        "asil": hazard.asil,
        "verdict": hazard.verdict,
        "probability": hazard.probability,
        "frequency": hazard.frequency,
        "approximations": hazard.approximations and hazard.approximations._asdict(),
        "bounds": hazard.bounds and hazard.bounds._asdict(),
        "uncertainty": hazard.uncertainty and hazard.uncertainty._asdict(),
        "over_time": curve and Lines({"time": hours, "probability": probability} for hours, probability in curve),
        "cut_sets": cut_sets
        and {
            "count": cut_sets.count,
            "by_order": cut_sets.by_order,
            "complete": cut_sets.complete,
            "fingerprint": cut_sets.fingerprint,
            "listed": Lines({"events": c.events, "probability": c.probability} for c in cut_sets.listed(listed)),
        },
        # JSON has no infinity; an infinite RRW is null beside a criticality of 1.
        "events": Lines((e._replace(rrw=None) if e.rrw == math.inf else e)._asdict() for e in hazard.events),
        "metrics": hazard.metrics and asdict(hazard.metrics),
        "metrics_by_kind": {kind: asdict(metrics) for kind, metrics in hazard.metrics_by_kind.items()} or None,
        "targets": targets_json(hazard.targets, analysis.model),
    } | (_evaluation(analysis, hazard) if analysis.options.full else {})


def _evaluation(analysis: Analysis, hazard: HazardResult) -> dict[str, Any]:
    found: dict[str, Iterable[Any] | None] = {
        "what_to_fix": what_to_fix(hazard),
        "causes": evaluate_causes(hazard, analysis.parts),
        "dependent_failures": dependent_failures(hazard, analysis.trees, analysis.parts),
    }
    return {key: None if rows is None else Lines(row._asdict() for row in rows) for key, rows in found.items()}
