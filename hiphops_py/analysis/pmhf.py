"""The fault-tree PMHF: a hazard's mean frequency over the mission."""

import math
from array import array
from collections.abc import Iterable, Iterator, Mapping, MutableSequence, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from ..logic.function import Function
from ..model.laws import Clock, is_renewed
from ..model.system import NOTHING, Law, Model
from ..synthesis.events import Event
from .quantify import probabilities_of
from .renewal import Renewals, Split
from .schedule import early_times, follow_tests

_PRESENT = Law(probability=1.0)
_MOST_TESTS = 500
_EVEN_STEPS = 16  # of the mission, beside the times of tests
_NUDGE = 1e-4  # of a probability, to take a slope
_LEAST_STEP = 1e-10  # of the mission; over less, a slope is lost in rounding
# Gauss-Legendre with four points on (0, 1)
_POINTS = (0.0694318442029737, 0.3300094782075719, 0.6699905217924281, 0.9305681557970263)
_WEIGHTS = (0.1739274225687269, 0.3260725774312731, 0.3260725774312731, 0.1739274225687269)


def with_conditions_present(events: Sequence[Event], known: Sequence[float | None]) -> list[float]:
    """The `known` probabilities, with 1 for each condition that is taken as present, and 0 for None."""
    return [1.0 if is_present(event) else chance or 0.0 for event, chance in zip(events, known, strict=True)]


def is_present(event: Event) -> bool:
    """Whether the metrics take the event as given: it is a condition, and no fault."""
    return event.kind == "condition" and not event.is_fault


def mean_frequency(
    closure: Function,
    events: Sequence[Event],
    known: Sequence[float | None],
    model: Model,
    renewals: Renewals = NOTHING,
) -> float | None:
    """How often per hour `closure` comes true, over the mission. None if a fault is unquantified.

    `known` holds each event's probability at the end of the mission. Conditions that are not faults are taken as present.
    """
    unquantified = {index for index, chance in enumerate(known) if chance is None and not is_present(events[index])}
    if unquantified and not unquantified.isdisjoint(closure.support()):
        return None
    course = Course(events, known, model, renewals)
    at_end = closure.probability(course.end)
    if not course.is_renewed:
        return at_end / model.mission_time
    return max(_expected_failures(closure, course.start, course.each_moment()), at_end) / model.mission_time


class Moment(NamedTuple):
    """A point of the integral: the hours that it stands for, and each event's probability and frequency then."""

    hours: float
    chances: MutableSequence[float]
    frequencies: MutableSequence[float]


class Course:
    """How some events come and go over the mission, from which follows how often a function of them comes true.

    That is its probability under `start`, plus the integral of its frequency. If nothing is mended, the function comes
    true at most once: `start` then holds the probabilities at the end, and there is nothing to integrate.
    """

    def __init__(
        self, events: Sequence[Event], known: Sequence[float | None], model: Model, renewals: Renewals = NOTHING
    ) -> None:
        self._split = split = Split(events, known, renewals, Clock(model))
        self._events = [replace(event, law=_PRESENT) if is_present(event) else event for event in split.events]
        self._model = model
        self.is_renewed = any(is_renewed(event.law, model.parameters) for event in self._events)
        self._breaks: set[float] = set()  # the times between which the frequency is smooth
        self._held: dict[int, float] = {}  # for events with too many tests to follow, the probability that they keep
        self.start = self.end = with_conditions_present(split.events, split.known)
        split.join(self.end)
        if self.is_renewed:
            self._follow_tests(split.known)
            self.start = self._chances(Clock(model, 0.0))
            split.join(self.start)

    def _follow_tests(self, known: Sequence[float | None]) -> None:
        mission = self._model.mission_time
        self._breaks = {mission, *(mission * step / _EVEN_STEPS for step in range(_EVEN_STEPS))}
        self._held = follow_tests(self._events, known, self._model, self._breaks, _MOST_TESTS)
        self._breaks.update(early_times(mission))

    def _chances(self, clock: Clock) -> list[float]:
        """Each event's probability at the clock's time."""
        known = probabilities_of(self._events, clock)
        return [self._held.get(index, chance or 0.0) for index, chance in enumerate(known)]

    @cached_property
    def _uneven(self) -> list[int]:
        """The events that are followed, and whose hazard rate need not be constant."""
        laws = (event.law for event in self._events)
        return [
            index
            for index, law in enumerate(laws)
            if (law.weibull or law.formula is not None) and index not in self._held
        ]

    def each_moment(self) -> Iterator[Moment]:
        """The points of the integral over the mission, four between each two breaks."""
        for start, end in pairwise(sorted(self._breaks)):
            moments = [
                self._moment(start + point * (end - start), weight * (end - start))
                for point, weight in zip(_POINTS, _WEIGHTS, strict=True)
            ]
            self._add_missed_failures(moments, start, end)
            for moment in moments:
                self._split.join(moment.chances, moment.frequencies)
                yield moment

    def _moment(self, time: float, hours: float) -> Moment:
        clock = Clock(self._model, time)
        chances = self._chances(clock)
        frequencies = [  # for failing anew, the worst of a held event is to be working
            clock.frequency(event.law, 0.0 if index in self._held else chances[index], event.risk_time)
            for index, event in enumerate(self._events)
        ]
        return Moment(hours, array("d", chances), array("d", frequencies))

    def _add_missed_failures(self, moments: list[Moment], start: float, end: float) -> None:
        """Raises the frequencies of a step's moments, until each event occurs as often as its probability rises.

        Four points alone miss a spike, such as that of early failures.
        """
        clocks = Clock(self._model, start), Clock(self._model, end)
        for index in self._uneven:
            event = self._events[index]
            first, last = (clock.probability(event.law, event.risk_time) or 0.0 for clock in clocks)
            if (event.law.test_interval or event.law.visits) and first > moments[0].chances[index]:
                first = 0.0  # it was tested at the start
            missed = last - first - sum(moment.hours * moment.frequencies[index] for moment in moments)
            for moment in moments:
                moment.frequencies[index] += max(missed, 0.0) / (end - start)

    @cached_property
    def _moments(self) -> list[Moment]:
        """`each_moment`, kept for the questions that are asked many times."""
        return list(self.each_moment())

    def failures(self, closure: Function, kept: Mapping[int, float]) -> float:
        """How often the function comes true, if only the share `kept` of some events' occurrences counts."""

        def thinned(values: Sequence[float]) -> MutableSequence[float]:
            copy = array("d", values)
            for index, share in kept.items():
                copy[index] *= share
            return copy

        moments = (Moment(hours, thinned(chances), thinned(rates)) for hours, chances, rates in self._moments)
        return _expected_failures(closure, thinned(self.start), moments)

    def failures_of_set(self, cut_set: Sequence[int]) -> float:
        """How often all these events come to hold at once."""
        total = math.prod(self.start[index] for index in cut_set)
        for hours, chances, frequencies in self._moments:
            for last in cut_set:
                total += hours * frequencies[last] * math.prod(chances[index] for index in cut_set if index != last)
        return total

    def contributions(self, closure: Function) -> list[float]:
        """For each event, by how much `failures` falls without it.

        An event counts when it is the last to occur, and when it holds while another is. The second part is its
        probability times the rise of its importance, which is taken over a short time of failures and no repairs.
        """
        totals = [
            chance * slope for chance, slope in zip(self.start, closure.sensitivities(self.start)[1], strict=True)
        ]
        for hours, chances, frequencies in self._moments:
            pairs = list(zip(chances, frequencies, strict=True))
            step = _NUDGE * min((chance / rate for chance, rate in pairs if chance and rate > 0), default=1.0)
            step = max(step, _LEAST_STEP * self._model.mission_time)
            slopes = closure.sensitivities(chances)[1]
            later = closure.sensitivities([chance + step * rate for chance, rate in pairs])[1]
            for index, (chance, rate) in enumerate(pairs):
                totals[index] += hours * (rate * slopes[index] + chance * (later[index] - slopes[index]) / step)
        return totals


def _expected_failures(closure: Function, start: Sequence[float], moments: Iterable[Moment]) -> float:
    """How often the function comes true: its probability at the start, plus the integral of its frequency."""
    total = closure.probability(start)
    for hours, chances, frequencies in moments:
        slopes = closure.sensitivities(chances)[1]
        total += hours * math.fsum([slope * rate for slope, rate in zip(slopes, frequencies, strict=True) if slope > 0])
    return total
