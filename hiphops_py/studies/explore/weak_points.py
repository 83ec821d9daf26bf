"""How far each cut set is from what the targets allow (after Lu and Chen)."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from ...analysis.cut_sets import CutSets
from ...analysis.fmeda import Row
from ...analysis.pmhf import Course, with_conditions_present
from ...analysis.quantify import probabilities_of
from ...analysis.results import HazardResult
from ...model.laws import Clock
from ...model.quantities import FIT
from ...synthesis.events import Event


class WeakPoint(NamedTuple):
    """A gap is None where it does not apply, and infinite where the target allows nothing."""

    hazard: str
    events: list[str]
    gaps: dict[str, float | None]
    must_protect: bool


def weak_points(hazard: HazardResult, listed: int | None) -> Iterator[WeakPoint]:
    """The cut sets with no mechanisms, in which a covered mode counts with its residual and latent rate.

    Against the fault-tree PMHF, a set counts as often as it occurs. The other targets know only rates.
    """
    workings, metrics = hazard.workings, hazard.metrics
    assert workings.bare and metrics
    model = workings.model

    def chance(rate: float) -> float:
        return -math.expm1(-rate * model.mission_time)

    covered = {row.event: row for row in workings.rows if row.event and (row.cover.single or row.cover.latent)}
    events = [_what_is_left(event, covered[event]) if event in covered else event for event in workings.bare.events]
    known = probabilities_of(events, Clock(model))
    by_rate = with_conditions_present(
        events,
        [
            probability if e.law.rate is None else chance(e.law.rate)
            for e, probability in zip(events, known, strict=True)
        ],
    )
    course = Course(events, known, model)
    rest = metrics.safety_related_fit - metrics.single_point_fit - metrics.residual_fit
    bases = {"spfm": metrics.safety_related_fit, "lfm": rest}
    allowed = {
        name: chance(FIT * ((1 - t.limit) * bases[name] if name in bases else t.limit))
        for name, t in hazard.targets.items()
    }
    index_of = {event.name: index for index, event in enumerate(events)}
    faults = {event.name: event in covered for event in workings.bare.events if event.is_fault}
    weights = [max(rated, probability or 0.0) for rated, probability in zip(by_rate, known, strict=True)]
    for cut_set in CutSets(workings.bare.family, list(index_of), weights).listed(listed):
        members = [index_of[name] for name in cut_set]
        sizes = dict.fromkeys(allowed, math.prod(by_rate[index] for index in members))
        if "pmhf" in sizes and model.pmhf_method == "fault_tree":
            sizes["pmhf"] = course.failures_of_set(members)
        if [faults[name] for name in cut_set if name in faults] == [False]:  # a single-point fault is never latent
            sizes.pop("lfm", None)
        gaps = {name: _gap(sizes[name], allowed[name]) if name in sizes else None for name in ("pmhf", "spfm", "lfm")}
        must_protect = any(gap is not None and gap >= 1 for gap in gaps.values())
        yield WeakPoint(hazard.name, list(cut_set.events), gaps, must_protect)


def _what_is_left(event: Event, row: Row) -> Event:
    return replace(event, law=replace(event.law, rate=row.unprotected + row.latent, formula=None))


def _gap(size: float, allowed: float) -> float:
    if not allowed:
        return math.inf if size else 0.0
    return size / allowed
