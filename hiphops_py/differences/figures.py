"""Compares two records of results, figure by figure. A figure that only one of them knows is no difference."""

import math
from collections import Counter
from collections.abc import Iterator
from typing import Any, NamedTuple

from ..analysis.results import Analysis, HazardResult
from ..writers.record import ByName, Record, hazard_record

_NOISE = 1e-9
_ROUNDING_MARGIN = 1e-7  # this near to the edge between two rounded values, a figure may be either
_LOST_IN_SUBTRACTION = 1e-12
_DIFFERENCES_OF_PROBABILITIES = ("birnbaum", "criticality", "fussell_vesely", "raw", "share")
_RELATIVE = (*_DIFFERENCES_OF_PROBABILITIES, "rrw", "needed", "needed_together")
_ONLY_ON_REQUEST = ("uncertainty", "over_time")
_COMPARED_AS_SETS = ("by_order", "fingerprint", "listed")
# The keys that tell the rows of a list apart. Rows of any other list are matched by their position.
_ROW_KEYS = {
    "events": ("name",),
    "what_to_fix": ("target", "event"),
    "actions": ("target", "event"),
    "causes": ("part", "kind"),
    "dependent_failures": ("event", "kind", "defeats"),
    "over_time": ("time",),
    "fmea": ("event",),
    "effects": ("hazard",),
}


class Move(NamedTuple):
    """`name` is a path in the JSON, such as `metrics.spfm` or `causes[R1, residual].met`."""

    name: str
    old: Any
    new: Any

    @property
    def is_in_a_row(self) -> bool:
        return "[" in self.name


def is_relative(name: str) -> bool:
    """Whether a row's figure is relative to the whole. An edit to one row moves these in all, and so they hide it."""
    return "[" in name and name.rpartition(".")[2] in _RELATIVE


def figures_of(record: Record) -> Record:
    """What is compared here: all but a hazard's name and the cut sets themselves. Rows become sorted lists."""
    figures = {}
    for key, value in record.items():
        if key == "name" or (key in _ONLY_ON_REQUEST and value is None):
            continue
        if key == "cut_sets" and value:
            value = {name: figure for name, figure in value.items() if name not in _COMPARED_AS_SETS}
        elif key == "together" and value:
            value = value | {"hazards": sorted(value["hazards"])}
        elif isinstance(value, Iterator | list):
            value = [row for _, row in sorted(_rows(key, list(value)).items())] if key in _ROW_KEYS else list(value)
        figures[key] = value
    return figures


def hazard_figures(analysis: Analysis, hazard: HazardResult) -> Record:
    return figures_of(hazard_record(analysis, hazard, listed=0, full=True))


def rounded(value: Any, digits: int) -> Any:
    """With every fraction in it rounded to so many significant digits."""
    if isinstance(value, dict):
        return {key: rounded(item, digits) for key, item in value.items()}
    if isinstance(value, list):
        return [rounded(item, digits) for item in value]
    return float(f"{float(f'{value:.11g}'):.{digits}g}") + 0.0 if isinstance(value, float) else value


def moves(old: Record | None, new: Record | None, digits: int | None = None) -> list[Move]:
    """The figures that differ. `digits` says that those of `old` were rounded."""

    def compare(path: str, key: str, before: Any, after: Any) -> Iterator[Move]:
        if isinstance(before, dict | None) and isinstance(after, dict | None):
            for inner in _keys_to_compare(before, after):
                values = (before or {}).get(inner), (after or {}).get(inner)
                yield from compare(f"{path}.{inner}" if path else inner, inner, *values)
        elif _holds_rows(before) and _holds_rows(after):
            rows_before, rows_after = _rows(key, before or []), _rows(key, after or [])
            if not (before or after) and before != after:
                yield Move(path, before, after)
            for label in rows_before | rows_after:
                if label in rows_before and label in rows_after:
                    yield from compare(f"{path}[{label}]", key, rows_before[label], rows_after[label])
                else:
                    yield Move(f"{path}[{label}]", rows_before.get(label), rows_after.get(label))
        elif not _is_same(key, before, after, digits):
            yield Move(path, before, after)

    return list(compare("", "", _without_outdated(old), _without_outdated(new)))


def _without_outdated(record: Record | None) -> Record | None:
    """Without the figures that an older record holds in another sense. Those that they come from are still compared.

    Its PMHF of the goals together is their sum, and it has no fault-tree PMHF for the permanent faults.
    """
    if not record:
        return record
    together, metrics = record.get("together"), record.get("metrics")
    if isinstance(together, dict) and "pmhf_sum_fit" not in together:
        record = _without(record, "together", "metrics", "pmhf_fit", "fault_tree")
        record = _without(record, "together", "targets", "pmhf", "met")
    if isinstance(metrics, dict) and "perceived_fit" not in metrics:
        record = _without(record, "metrics_by_kind", "permanent", "pmhf_fit", "fault_tree")
    return record


def _without(record: Record, key: str, *inner: str) -> Record:
    copy = type(record)(record)
    if not inner:
        copy.pop(key, None)
    elif isinstance(record.get(key), dict):
        copy[key] = _without(record[key], *inner)
    return copy


def _keys_to_compare(old: Record | None, new: Record | None) -> list[str]:
    if old is None or new is None or isinstance(old, ByName) or isinstance(new, ByName):
        return list((old or {}) | (new or {}))
    return [key for key in old if key in new]


def _holds_rows(value: Any) -> bool:
    return value is None or (isinstance(value, list) and all(isinstance(row, dict) for row in value))


def _rows(key: str, rows: list[Record]) -> dict[str, Record]:
    """Each row under a label of its own."""
    labelled: dict[str, Record] = {}
    seen: Counter[str] = Counter()
    for position, row in enumerate(rows, 1):
        label = ", ".join(str(row.get(name)) for name in _ROW_KEYS[key]) if key in _ROW_KEYS else str(position)
        seen[label] += 1
        labelled[label if seen[label] == 1 else f"{label} #{seen[label]}"] = row
    return labelled


def _is_same(key: str, old: Any, new: Any, digits: int | None) -> bool:
    """Whether two values differ by no more than another order of the same arithmetic could make them."""
    if key == "rrw" and all(value is None or (isinstance(value, float) and value > 1e4) for value in (old, new)):
        # It divides by a difference, so a large one is compared by that difference. None is infinity.
        inverses = [1 / (value or math.inf) for value in (old, new)]
        return math.isclose(*inverses, rel_tol=10.0 ** (1 - digits) if digits else _NOISE, abs_tol=_LOST_IN_SUBTRACTION)
    if not (isinstance(old, float) and isinstance(new, float)):
        return bool(old == (rounded(new, digits) if digits else new))
    if math.isclose(old, new, rel_tol=_NOISE, abs_tol=_LOST_IN_SUBTRACTION * (key in _DIFFERENCES_OF_PROBABILITIES)):
        return True
    return digits is not None and old in (rounded(new * (1 + side * _ROUNDING_MARGIN), digits) for side in (-1, 1))
