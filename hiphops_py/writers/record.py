"""The results as plain data, which the JSON prints and which `diff` and snapshots compare.

It is derived from the fields of the result types: a new field is in all three, unless it is named here as no result.
A list of rows is an iterator, since it can be too long to hold.
"""

import math
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import fields, is_dataclass
from typing import Any

from ..analysis.advice import actions, what_to_fix
from ..analysis.causes import evaluate_causes
from ..analysis.cut_sets import CutSet
from ..analysis.dependent import dependent_failures
from ..analysis.metrics import Target
from ..analysis.results import Analysis, FmeaRow, HazardResult
from ..model.system import Model

Record = dict[str, Any]

_SCALARS = (str, int)
_NO_RESULTS_OF_A_HAZARD = ("description", "workings", "open_warnings")
_NO_RESULTS_OF_THE_WHOLE = ("trees", "options", "parts", "hazards", "diagnostics")
_EVALUATIONS: dict[str, Callable[[Analysis, HazardResult], Iterable[Any] | None]] = {
    "what_to_fix": lambda analysis, hazard: what_to_fix(hazard),
    "actions": lambda analysis, hazard: actions(hazard),
    "causes": lambda analysis, hazard: evaluate_causes(hazard, analysis.parts),
    "dependent_failures": lambda analysis, hazard: dependent_failures(hazard, analysis.trees, analysis.parts),
}


class ByName(dict[str, Any]):
    """A mapping whose keys are data. Where a record lacks a key it is older than it; here, that is a difference."""


def plain(value: Any) -> Any:
    """The value in JSON's types. JSON has no infinity, so that becomes None."""
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if value is None or isinstance(value, _SCALARS):
        return value
    if hasattr(value, "_fields"):
        return dict(zip(value._fields, map(plain, value), strict=True))
    if is_dataclass(value):
        return _with_other_fields({}, value)
    if isinstance(value, Mapping):
        return ByName({str(key): plain(item) for key, item in value.items()})
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    raise TypeError(f"a result of type {type(value).__name__} cannot be recorded")


def _with_other_fields(record: Record, result: Any, left_out: Collection[str] = ()) -> Record:
    """The record, with each field of the result that it does not hold yet."""
    names = result._fields if isinstance(result, tuple) else [field.name for field in fields(result)]  # type: ignore[attr-defined]
    return record | {name: plain(getattr(result, name)) for name in names if not (name in record or name in left_out)}


def hazard_record(analysis: Analysis, hazard: HazardResult, listed: int | None, full: bool) -> Record:
    """`listed` is how many cut sets to list; None lists all."""
    steps, cut_sets = analysis.options.time_steps, hazard.cut_sets
    curve = hazard.over_time(steps) if steps else None
    record = {
        "name": hazard.name,
        "asil": hazard.asil,
        "verdict": hazard.verdict,
        **{key: plain(getattr(hazard, key)) for key in ("probability", "frequency", "approximations", "bounds")},
        "uncertainty": plain(hazard.uncertainty),
        "over_time": curve and ({"time": hours, "probability": probability} for hours, probability in curve),
        "cut_sets": cut_sets
        and {
            "count": cut_sets.count,
            "by_order": cut_sets.by_order,
            "complete": cut_sets.complete,
            "fingerprint": cut_sets.fingerprint,
            "listed": map(_cut_set_record, cut_sets.listed(listed)),
        },
        "events": map(plain, hazard.events),
        "metrics": plain(hazard.metrics),
        "metrics_by_kind": plain(hazard.metrics_by_kind) or None,
        "targets": targets_json(hazard.targets, analysis.model),
    }
    record = _with_other_fields(record, hazard, _NO_RESULTS_OF_A_HAZARD)
    if full:
        for key, evaluate in _EVALUATIONS.items():
            rows = evaluate(analysis, hazard)
            record[key] = None if rows is None else map(plain, rows)
    return record


def _cut_set_record(cut_set: CutSet) -> Record:
    record: Record = {"events": cut_set.events, "probability": cut_set.probability}
    if cut_set.orders:
        record |= {"sequences": cut_set.sequences, "sequence_count": cut_set.sequence_count}
    return record


def whole_record(analysis: Analysis) -> Record:
    """What belongs to no single hazard."""
    model, together = analysis.model, analysis.together
    record = {
        "assumed_failures": analysis.assumed_failures,
        "mission_time": model.mission_time,
        "together": together
        and _with_other_fields(
            {"hazards": together.hazards, "metrics": plain(together.metrics)}
            | {"targets": targets_json(together.targets, model)},
            together,
        ),
        "fmea": None if analysis.fmea is None else map(_fmea_record, analysis.fmea),
    }
    return _with_other_fields(record, analysis, _NO_RESULTS_OF_THE_WHOLE)


def _fmea_record(row: FmeaRow) -> Record:
    effects = [
        _with_other_fields(
            {"hazard": effect.hazard, "direct": effect.direct, "faults": effect.faults, "class": effect.fault_class},
            effect,
            ["fault_class"],
        )
        for effect in row.effects
    ]
    return _with_other_fields({"event": row.event, "effects": effects}, row, ["source"])


def targets_json(judged: Mapping[str, Target], model: Model) -> Record | None:
    """A target's values are left out, since they are among the metrics."""
    targets: Record = dict.fromkeys(("spfm", "lfm", "pmhf"))
    for name, target in judged.items():
        limit = {"limit_fit": target.limit, "method": model.pmhf_method} if name == "pmhf" else {"limit": target.limit}
        targets[name] = _with_other_fields(limit, target, ["limit", "value", "permanent"])
    return targets if judged else None
