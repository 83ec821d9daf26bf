"""The moments of a mission at which events are tested or maintained, between which their probabilities are smooth."""

import math
from collections.abc import Sequence

from ..model.formulas import Evaluator
from ..model.laws import Clock, is_renewed, mending_terms, pace
from ..model.system import Model
from ..synthesis.events import Event
from .quantify import probabilities_of


def early_times(mission: float) -> list[float]:
    """Ever closer to the start, where repair settles and early failures crowd."""
    return [mission / 16 / 4**step for step in range(1, 8)]


def follow_tests(
    events: Sequence[Event], known: Sequence[float | None], model: Model, breaks: set[float], most: int
) -> dict[int, float]:
    """Adds the tests to `breaks`, the rarest first, until that holds `most` times.

    An event that is tested too often to follow is held at its worst, the value just before a test. Those are returned.
    """
    followed: set[tuple[float, float]] = set()
    held = {}
    schedules = [(schedule, index) for index, event in enumerate(events) for schedule in _schedules(event, model)]
    for (interval, first), index in sorted(schedules, reverse=True):
        tests = math.ceil(max(model.mission_time - first, 0) / interval)
        if (interval, first) not in followed and len(breaks) + tests <= most:
            followed.add((interval, first))
            breaks.update(first + interval * test for test in range(tests))
        if (interval, first) not in followed and is_renewed(events[index].law, model.parameters):
            worst = [probabilities_of([events[index]], Clock(model, at))[0] for at in (first, first + interval)]
            held[index] = max(chance or 0.0 for chance in [known[index], *worst])
    return held


def _schedules(event: Event, model: Model) -> list[tuple[float, float]]:
    """The interval and the first moment of each of the event's tests and visits, in mission hours."""
    law = event.law
    schedules = [(law.test_interval, law.test_interval)] if law.test_interval else []
    if law.visits:
        schedules.append((law.visits.interval, law.visits.interval))
    for term in mending_terms(law, model.parameters):
        if term.function == "periodic-test":
            interval, first = map(Evaluator(model.parameters, model.mission_time).value, term.arguments[-3:-1])
            schedules.append((interval, first))
    speed = pace(model, event.risk_time)
    return [(interval / speed, first / speed) for interval, first in schedules]
