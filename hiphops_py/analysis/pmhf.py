"""The fault-tree PMHF: a hazard's mean frequency over the mission."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from ..logic.function import Function
from ..model.formulas import Apply, Evaluator, subterms
from ..model.laws import Clock, is_renewed
from ..model.system import Law, Model
from ..synthesis.events import Event
from .quantify import frequency_of, probabilities_of

_PRESENT = Law(probability=1.0)
_MOST_TESTS = 500
# Gauss-Legendre with four points on (0, 1)
_POINTS = (0.0694318442029737, 0.3300094782075719, 0.6699905217924281, 0.9305681557970263)
_WEIGHTS = (0.1739274225687269, 0.3260725774312731, 0.3260725774312731, 0.1739274225687269)


def with_conditions_present(events: Sequence[Event], known: Sequence[float | None]) -> list[float]:
    return [1.0 if _is_present(event) else chance or 0.0 for event, chance in zip(events, known, strict=True)]


def _is_present(event: Event) -> bool:
    return event.kind == "condition" and not event.is_fault


def mean_frequency(
    closure: Function, events: Sequence[Event], known: Sequence[float | None], model: Model
) -> float | None:
    """Per hour, with the conditions that are not faults taken as present. None if a fault is unquantified."""
    present = list(map(_is_present, events))
    if None in known and any(known[index] is None and not present[index] for index in closure.support()):
        return None
    at_end = closure.probability(with_conditions_present(events, known))
    if not any(is_renewed(event.law) for event, there in zip(events, present, strict=True) if not there):
        return at_end / model.mission_time
    events = [replace(event, law=_PRESENT) if there else event for event, there in zip(events, present, strict=True)]
    return max(_expected_failures(closure, events, known, model), at_end) / model.mission_time


def _expected_failures(closure: Function, events: list[Event], known: Sequence[float | None], model: Model) -> float:
    """The integral of the frequency, piece by piece between tests, where it is smooth.

    An event that is tested too often to follow is held at its worst: the value just before a test.
    """
    mission = model.mission_time
    moments = {0.0, mission, *(mission * step / 16 for step in range(16))}
    held: dict[int, float] = {}
    followed: set[tuple[float, float]] = set()
    schedules = [(schedule, index) for index, event in enumerate(events) for schedule in _schedules(event, model)]
    for (interval, first), index in sorted(schedules, reverse=True):
        tests = math.ceil(max(mission - first, 0) / interval)
        if (interval, first) not in followed and len(moments) + tests <= _MOST_TESTS:
            followed.add((interval, first))
            moments.update(first + interval * test for test in range(tests))
        if (interval, first) not in followed:
            worst = [
                Clock(model, at).probability(events[index].law, events[index].risk_time)
                for at in (first, first + interval)
            ]
            held[index] = max(chance or 0.0 for chance in [known[index], *worst])
    moments.update(mission / 16 / 4**step for step in range(1, 8))  # repair settles early

    def chances_at(clock: Clock) -> list[float]:
        return [held.get(index, chance or 0.0) for index, chance in enumerate(probabilities_of(events, clock))]

    total = closure.probability(chances_at(Clock(model, 0.0)))
    for start, end in pairwise(sorted(moments)):
        for point, weight in zip(_POINTS, _WEIGHTS, strict=True):
            clock = Clock(model, start + point * (end - start))
            chances = chances_at(clock)
            slopes = closure.sensitivities(chances)[1]
            own = [
                0.0 if index in held else chance for index, chance in enumerate(chances)
            ]  # its worst for failing anew
            total += weight * (end - start) * frequency_of(events, own, slopes, clock)
    return total


def _schedules(event: Event, model: Model) -> list[tuple[float, float]]:
    """The interval and the first moment of each of the event's tests, in mission hours."""
    law = event.law
    found = [(law.test_interval, law.test_interval)] if law.test_interval else []
    for term in subterms(law.formula) if law.formula is not None else ():
        if isinstance(term, Apply) and term.function == "periodic-test":
            interval, first = map(Evaluator(model.parameters, model.mission_time).value, term.arguments[-3:-1])
            found.append((interval, first))
    pace = model.mission_time / (event.risk_time or model.mission_time)
    return [(interval * pace, first * pace) for interval, first in found]
