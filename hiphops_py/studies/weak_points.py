"""How far each cut set is from what the targets allow (after Lu and Chen)."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from ..analysis.cut_sets import CutSets
from ..analysis.pmhf import with_conditions_present
from ..analysis.quantify import probabilities_of
from ..analysis.results import HazardResult
from ..model.laws import Clock
from ..model.quantities import FIT


class WeakPoint(NamedTuple):
    """A gap is None where it does not apply, and infinite where the target allows nothing."""

    hazard: str
    events: list[str]
    gaps: dict[str, float | None]
    must_protect: bool


def weak_points(hazard: HazardResult, listed: int | None) -> Iterator[WeakPoint]:
    """The cut sets with no mechanisms, in which a covered mode counts with its residual and latent rate."""
    workings, metrics = hazard.workings, hazard.metrics
    assert workings.bare and metrics
    mission, events = workings.model.mission_time, workings.bare.events

    def chance(rate: float) -> float:
        return -math.expm1(-rate * mission)

    covered = {
        row.event: chance(row.unprotected + row.latent) for row in workings.rows if row.cover.single or row.cover.latent
    }
    given = with_conditions_present(events, probabilities_of(events, Clock(workings.model)))
    chances = [covered.get(event, own) for event, own in zip(events, given, strict=True)]
    rest = metrics.safety_related_fit - metrics.single_point_fit - metrics.residual_fit
    bases = {"spfm": metrics.safety_related_fit, "lfm": rest}
    allowed = {
        name: chance(FIT * ((1 - t.limit) * bases[name] if name in bases else t.limit))
        for name, t in hazard.targets.items()
    }
    faults = {event.name: event in covered for event in events if event.is_fault}
    for cut_set in CutSets(workings.bare.family, [event.name for event in events], chances).listed(listed):
        is_exposed = [faults[name] for name in cut_set if name in faults] == [False]
        size = cut_set.probability or 0.0
        gaps = {
            name: None
            if name not in allowed or (name == "lfm" and is_exposed)
            else size / allowed[name]
            if allowed[name]
            else math.inf
            if size
            else 0.0
            for name in ("pmhf", "spfm", "lfm")
        }
        yield WeakPoint(
            hazard.name, list(cut_set.events), gaps, any(gap is not None and gap >= 1 for gap in gaps.values())
        )
