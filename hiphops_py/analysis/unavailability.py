"""A hazard's probability over the whole mission: its mean, which is IEC 61508's PFD, and its peak."""

from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import suppress
from itertools import pairwise, product
from typing import NamedTuple

from ..logic.function import Function
from ..logic.graph import NOT, Graph, reachable
from ..model.formulas import Apply, Evaluator, reached_terms
from ..model.laws import Clock, pace
from ..model.system import Law, Model
from ..synthesis.events import Event
from .quantify import probabilities_of
from .schedule import early_times, follow_tests

_TOLERANCE = 1e-6
_MOST_HALVINGS = 12
_MOST_TWO_EDGED = 4  # held events under a NOT; each doubles the work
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


def unavailability_of(
    function: Function,
    events: Sequence[Event],
    probability: float,
    model: Model,
    negated: Callable[[], Collection[int]],
) -> Unavailability | None:
    """The mean and the peak; None if too many events under a NOT are tested too often to follow.

    `probability` is the reported one, and `negated` gives the places among `events` of those under a NOT.
    Events of one law are worked out once.
    """
    numbers: dict[tuple[Law, float | None], int] = {}
    kind_of = [numbers.setdefault((event.law, event.risk_time), len(numbers)) for event in events]
    kinds = [Event("", "failure_mode", law, risk_time=risk_time) for law, risk_time in numbers]
    if all(kind.law.probability is not None for kind in kinds):
        return Unavailability(probability, probability)

    mission, peak = model.mission_time, 0.0
    breaks = {0.0, mission, *([] if all(_is_gentle(kind, mission) for kind in kinds) else early_times(mission))}
    breaks.update(hours for kind in kinds for hours in _switching_times(kind, model) if 0 < hours < mission)
    most = min(max(_WORK // (len(function.diagram.nodes) + 20 * len(kinds)), _FEWEST_TESTS), _MOST_TESTS)
    held = follow_tests(kinds, probabilities_of(kinds, Clock(model)), model, breaks, most)
    # Under a NOT, a held event may be worst when it has just been mended.
    two_edged = [index for index in negated() if kind_of[index] in held] if held else []
    if len(two_edged) > _MOST_TWO_EDGED:
        return None
    corners = list(product(*([held[kind_of[index]], 0.0] for index in two_edged)))

    def at(hours: float) -> float:
        nonlocal peak
        known = probabilities_of(kinds, Clock(model, hours))
        by_kind = [held.get(number, chance or 0.0) for number, chance in enumerate(known)]
        chances, value = [by_kind[number] for number in kind_of], 0.0
        for corner in corners:
            for index, chance in zip(two_edged, corner, strict=True):
                chances[index] = chance
            value = max(value, function.probability(chances))
        peak = max(peak, value)
        return value

    total = 0.0
    for start, end in pairwise(sorted(breaks)):
        total += _integral(at, start, end)
        at(start * _JUST_AFTER)  # the peak is mostly at one end
        at(end * _JUST_BEFORE)
    return Unavailability(min(total / mission, peak), peak)


def negated_among(graph: Graph, root: int, leaves: Sequence[int]) -> list[int]:
    """The places of those leaves that lie under a NOT."""
    negations = [node for node in reachable(graph.arguments, [root]) if graph.operators[node] == NOT]
    below = set(reachable(graph.arguments, negations))
    return [index for index, leaf in enumerate(leaves) if leaf in below]


def _switching_times(event: Event, model: Model) -> Iterator[float]:
    """What the event's formula compares, as hours of the mission. A short phase would slip between the points."""
    formula, evaluator = event.law.formula, Evaluator(model.parameters, model.mission_time)
    for term in () if formula is None else reached_terms(formula, model.parameters):
        if isinstance(term, Apply) and term.function in ("lt", "gt", "leq", "geq"):
            with suppress(ValueError, ArithmeticError):  # in a branch that the end of the mission does not take
                yield from (evaluator.value(side) / pace(model, event.risk_time) for side in term.arguments)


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
