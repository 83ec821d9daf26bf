"""The evaluation of each cause by failure-rate class: the second method of ISO 26262-5."""

import math
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from ..logic.family import CheapestSets
from ..synthesis.events import Event
from .fmeda import Parts, Row
from .metrics import in_fit, tidy
from .results import HazardResult

# For each ASIL: the coverage that is needed, and the highest class that it allows without and with dedicated measures.
_SINGLE_POINT = {"D": [(0.0, 0, 1)], "C": [(0.0, 1, 2)], "B": [(0.0, 2, 2)]}
_RESIDUAL = {
    "D": [(0.999, 4, 4), (0.99, 3, 3), (0.9, 2, 2), (0.0, 0, 1)],
    "C": [(0.999, 5, 5), (0.99, 4, 4), (0.9, 3, 3), (0.0, 0, 2)],
    "B": [(0.999, 5, 5), (0.99, 4, 4), (0.9, 3, 3), (0.0, 2, 2)],
}
_DUAL_POINT = {"D": [(0.99, 4, 4), (0.9, 3, 3), (0.0, 2, 2)], "C": [(0.99, 5, 5), (0.9, 4, 4), (0.0, 3, 3)]}
_PLAUSIBLE_BELOW = {"D": 0.9, "C": 0.8}


class Cause(NamedTuple):
    """A part's faults of one kind. `highest_class` is None for a dual-point fault that need not be judged."""

    part: str
    kind: str
    rate_fit: float
    rate_class: int
    coverage: float
    highest_class: int | None
    needs_dedicated_measures: bool
    dedicated_measures: str
    met: bool


def rate_class(rate_fit: float) -> int:
    return 1 if rate_fit < 0.1 else max(2, math.ceil(tidy(math.log10(rate_fit))) + 2)


def evaluate_causes(hazard: HazardResult, parts: Parts) -> list[Cause] | None:
    """The class is that of the part's whole rate, and safe faults do not count towards its coverage."""
    if not hazard.metrics or hazard.asil not in _SINGLE_POINT:
        return None
    by_part: defaultdict[str, list[Row]] = defaultdict(list)
    for row in hazard.workings.rows:
        if row.effective_rate and row.fault_class != "safe":
            by_part[row.part].append(row)
    plausible = _plausible_faults(hazard, by_part) if hazard.asil in _DUAL_POINT else set()
    return [cause for rows in by_part.values() for cause in _judge(hazard.asil or "", rows, plausible, parts)]


def _latent_coverage(rows: list[Row]) -> float:
    total = sum(row.multiple_point for row in rows)
    return tidy(1 - sum(row.latent for row in rows) / total) if total else 0.0


def _judge(asil: str, rows: list[Row], plausible: set[Event], parts: Parts) -> Iterator[Cause]:
    part, rate = rows[0].part, in_fit([rows[0].part_rate])
    measures = parts.instance(part).component.dedicated_measures if rows[0].event and rows[0].event.part else ""

    def cause(kind: str, coverage: float, table: list[tuple[float, int, int]]) -> Cause:
        plain, highest = next((limits[1:] for limits in table if coverage >= limits[0]), (math.inf, None))
        actual = rate_class(rate)
        needs_measures = bool(highest and plain < highest and actual > plain)
        met = actual <= plain or bool(highest and actual <= highest and measures)
        return Cause(part, kind, rate, actual, coverage, highest, needs_measures, measures, met)

    if any(row.escapes == 1 for row in rows):
        yield cause("single_point", 0.0, _SINGLE_POINT[asil])
    if covered := [row for row in rows if 0 < row.escapes < 1]:
        coverage = tidy(1 - sum(row.unprotected for row in covered) / sum(row.effective_rate for row in covered))
        yield cause("residual", coverage, _RESIDUAL[asil])
    if asil in _DUAL_POINT and any(row.multiple_point for row in rows):
        is_judged = any(row.event in plausible for row in rows)
        yield cause("dual_point", _latent_coverage(rows), _DUAL_POINT[asil] if is_judged else [])


def _latent_hours(event: Event, row: Row, mission_time: float) -> float:
    """For how long a fault stays, if it is of the share that is revealed."""
    by_its_law = event.law.test_interval or event.law.repair_time or max(mission_time, event.risk_time or 0.0)
    intervals = [claim.entry.interval for claim in row.cover.latent if claim.mechanism == row.latent_mechanism]
    return min([by_its_law, *filter(None, intervals)])


def _plausible_faults(hazard: HazardResult, by_part: dict[str, list[Row]]) -> set[Event]:
    """Those that are poorly revealed, or that share a cut set of two faults with one that is."""
    workings = hazard.workings
    if workings.model.rests_on_ticks:  # they do not say which faults pair up
        return set(workings.roles)
    interval = workings.model.hazards[hazard.name].detection_interval or math.inf
    revealed = {
        row.event
        for rows in by_part.values()
        if _latent_coverage(rows) >= _PLAUSIBLE_BELOW[hazard.asil or ""]
        for row in rows
        if row.event and _latent_hours(row.event, row, workings.model.mission_time) <= interval
    }
    plausible = {event for event in workings.roles if event not in revealed}

    def cost(event: Event) -> float:
        """A revealed fault and a hidden one cost 5, and two revealed or any three more. Coverage events are no faults."""
        if not event.is_fault:
            return 0.0
        return 3.0 if event in revealed else 2.0

    for faults in workings.forms:
        cheapest = CheapestSets(faults.family, [cost(event) for event in faults.events])
        plausible.update(event for index, event in enumerate(faults.events) if cheapest.cost(index) <= 5)
    return plausible
