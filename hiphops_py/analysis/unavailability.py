"""A hazard's probability over the whole mission: its mean, which is IEC 61508's PFD, and its peak."""

from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import NamedTuple

from ..logic.function import Function
from ..model.laws import Clock
from ..model.system import Law, Model
from ..synthesis.events import Event
from .quantify import probabilities_of
from .schedule import early_times, follow_tests

_TOLERANCE = 1e-6
_MOST_HALVINGS = 12
_JUST_BEFORE, _JUST_AFTER = 1 - 1e-11, 1 + 1e-8
_FEWEST_TESTS, _MOST_TESTS, _WORK = 500, 10_000, 2_000_000  # a small diagram can follow more tests
# Gauss-Kronrod on (-1, 1): each point, its weight among seven, and its weight among three. Their difference shows the error.
_HALF_RULE = (
    (0.4342437493468026, 0.4013974147759622, 0.0),
    (0.7745966692414834, 0.2684880898683334, 5 / 9),
    (0.9604912687080203, 0.1046562260264673, 0.0),
)
_RULE = ((0.0, 0.4509165386584741, 8 / 9), *_HALF_RULE, *((-point, *weights) for point, *weights in _HALF_RULE))


class Unavailability(NamedTuple):
    mean: float
    peak: float


def unavailability_of(function: Function, events: Sequence[Event], probability: float, model: Model) -> Unavailability:
    """`probability` is the reported one. Events of one law are worked out once."""
    numbers: dict[tuple[Law, float | None], int] = {}
    kind_of = [numbers.setdefault((event.law, event.risk_time), len(numbers)) for event in events]
    kinds = [Event("", "failure_mode", law, risk_time=risk_time) for law, risk_time in numbers]
    if all(kind.law.probability is not None for kind in kinds):
        return Unavailability(probability, probability)

    mission, peak = model.mission_time, 0.0
    breaks = {0.0, mission, *([] if all(_is_gentle(kind, mission) for kind in kinds) else early_times(mission))}
    most = min(max(_WORK // (len(function.diagram.nodes) + 20 * len(kinds)), _FEWEST_TESTS), _MOST_TESTS)
    held = follow_tests(kinds, probabilities_of(kinds, Clock(model)), model, breaks, most)

    def at(hours: float) -> float:
        nonlocal peak
        known = probabilities_of(kinds, Clock(model, hours))
        chances = [held.get(number, chance or 0.0) for number, chance in enumerate(known)]
        value = function.probability([chances[number] for number in kind_of])
        peak = max(peak, value)
        return value

    total = 0.0
    for start, end in pairwise(sorted(breaks)):
        total += _integral(at, start, end)
        at(start * _JUST_AFTER)  # the peak is mostly at one end
        at(end * _JUST_BEFORE)
    return Unavailability(min(total / mission, peak), peak)


def _is_gentle(event: Event, mission: float) -> bool:
    """Whether nothing about it changes much faster than the mission goes by."""
    law = event.law
    if law.repair_time or law.weibull or law.course or law.formula is not None:
        return False
    return (law.rate or 0.0) * (event.risk_time or mission) <= 1


def _integral(at: Callable[[float], float], start: float, end: float) -> float:
    """Written out, since importing scipy's would take longer than most analyses."""
    total, whole = 0.0, 0.0
    pending = [(start, end, 0)]
    while pending:
        start, end, halvings = pending.pop()
        middle, half = (start + end) / 2, (end - start) / 2
        values = [(at(middle + point * half), seven, three) for point, seven, three in _RULE]
        fine = half * sum([value * seven for value, seven, _ in values])
        error = abs(fine - half * sum([value * three for value, _, three in values]))
        whole = max(whole, fine)
        if error <= _TOLERANCE * whole or halvings == _MOST_HALVINGS:
            total += fine
        else:
            pending += [(start, middle, halvings + 1), (middle, end, halvings + 1)]
    return total
