"""Exact probability, frequency and importance."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from ..logic.function import Function
from ..model.laws import Clock
from ..synthesis.events import Event, Kind
from .cut_sets import CutSets

_NOISE = 1e-13  # what is left of a probability after subtracting its equal


class Importance(NamedTuple):
    """An event of a hazard's tree. A measure is None where the hazard's probability is unknown or 0."""

    name: str
    kind: Kind
    probability: float | None
    birnbaum: float | None = None
    criticality: float | None = None
    fussell_vesely: float | None = None
    raw: float | None = None
    rrw: float | None = None


class Figures(NamedTuple):
    probability: float | None
    frequency: float | None
    events: list[Importance]


def probabilities_of(events: Sequence[Event], clock: Clock) -> list[float | None]:
    """Each event's probability at the clock's time; None where it has no figure."""
    return [clock.probability(event.law, event.risk_time) for event in events]


def frequency_of(events: Sequence[Event], chances: Sequence[float], slopes: Sequence[float], clock: Clock) -> float:
    """How often per hour a hazard comes true: the sum of each event's frequency times its Birnbaum importance.

    An event that only ever ends the hazard has a negative importance; it is left out rather than let it cancel others.
    """
    return math.fsum(
        [
            slope * clock.frequency(event.law, chance, event.risk_time)
            for event, chance, slope in zip(events, chances, slopes, strict=True)
            if slope > 0
        ]
    )


def quantify(
    function: Function, events: Sequence[Event], known: Sequence[float | None], cut_sets: CutSets | None, clock: Clock
) -> Figures:
    """The figures of a function whose events have the `known` probabilities, with the events by name.

    All measures come from one pass up the diagram and one down, and the same for the cut sets.
    """
    support = sorted(function.support(), key=lambda index: events[index].name)
    if any(known[index] is None for index in support):
        unmeasured = [Importance(events[index].name, events[index].kind, known[index]) for index in support]
        return Figures(probability=None, frequency=None, events=unmeasured)
    chances = [chance or 0.0 for chance in known]
    total, slopes = function.sensitivities(chances)
    shares = cut_sets.family.totals_by_event(chances) if cut_sets else None
    importances = [
        importance_of(events[index], chances[index], slopes[index], total, shares[index] if shares else None)
        for index in support
    ]
    return Figures(probability=total, frequency=frequency_of(events, chances, slopes, clock), events=importances)


def importance_of(event: Event, chance: float, slope: float, total: float, share: float | None = None) -> Importance:
    """The measures of an event whose probability is `chance`, for a hazard whose probability is `total`.

    `slope` is the derivative of `total` by `chance`, and `share` the sum over the cut sets that hold the event.
    """
    if not total:
        return Importance(event.name, event.kind, probability=chance, birnbaum=slope)
    without_event = total - chance * slope
    with_event = max(without_event + slope, 0.0)
    return Importance(
        name=event.name,
        kind=event.kind,
        probability=chance,
        birnbaum=slope,
        criticality=chance * slope / total,
        fussell_vesely=None if share is None else min(share / total, 1.0),
        raw=with_event / total,
        rrw=total / without_event if without_event > _NOISE * total else math.inf,
    )
