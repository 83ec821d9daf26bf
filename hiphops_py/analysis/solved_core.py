"""The joint distribution of a core's outputs over time, spelt out by independent events."""

import math
from collections.abc import Callable, Mapping, Sequence
from functools import partial

import numpy as np

from ..logic.temporal.chain import Chain, Pattern, Values
from ..logic.temporal.dynamics import Lifetime
from ..logic.temporal.lone_spare import LoneSpare
from ..logic.temporal.transient import Course, course_of

STEP = 1e-5  # of a time or a hazard, to take a slope


class SolvedCore:
    """The patterns of a core's outputs are taken in turn, the least likely first. Stand-in i says that the pattern is
    the i-th, given that it is no earlier one. No stand-in is then likelier than a half, so its opposite loses no digits.
    """

    def __init__(self, process: Chain | LoneSpare, lifetimes: Mapping[int, Lifetime], hours: float) -> None:
        self._process, self._lifetimes, self._hours = process, lifetimes, hours
        self._course_with: Callable[[Mapping[int, Lifetime], float], Course]
        patterns: Sequence[Pattern]
        if isinstance(process, Chain):
            self._course_with, patterns = partial(course_of, process), process.patterns
        else:
            self._course_with, patterns = process.course, [(True,), (False,)]
        self._course = self._course_with(lifetimes, hours)
        self._order = np.argsort(self._course(hours)[:-1], kind="stable")
        self.patterns = [patterns[index] for index in self._order]
        self._latest = math.nan, np.zeros(0)
        self._slopes: dict[int, Values] = {}

    def distribution(self, hours: float) -> Values:
        if hours > self._hours:
            self._course, self._hours = self._course_with(self._lifetimes, hours), hours
        return self._course(hours)

    def stand_in(self, index: int, hours: float) -> float:
        if hours != self._latest[0]:
            self._latest = hours, self._stand_ins(self.distribution(hours))
        return float(self._latest[1][index])

    def _stand_ins(self, distribution: Values) -> Values:
        """Given that the state is an explored one."""
        chances = distribution[self._order]
        remaining = np.cumsum(chances[::-1])[::-1]
        return np.divide(chances, remaining, out=np.zeros_like(chances), where=remaining > 0)[:-1]

    def slopes(self, leaf: int, hours: float) -> Values:
        """Of the stand-ins, by a leaf's fixed probability or by the hazard that it gathers in the mission."""
        if not self._slopes:
            process = self._process
            for orbit in process.symmetry.orbits() if isinstance(process, Chain) else ([n] for n in self._lifetimes):
                self._slopes |= dict.fromkeys(orbit, self._slopes_by(orbit, hours) / len(orbit))
        return self._slopes[leaf]

    def _slopes_by(self, orbit: list[int], hours: float) -> Values:
        lifetimes = self._lifetimes
        lifetime = lifetimes[orbit[0]]
        if lifetime.probability is not None:
            low, high = (
                lifetime.probability * (1 - STEP),
                min((lifetime.probability or 1) * STEP + lifetime.probability, 1),
            )
            sides, span = (Lifetime(probability=low), Lifetime(probability=high)), high - low
        else:
            sides = _faster(lifetime, 1 - STEP), _faster(lifetime, 1 + STEP)
            span = 2 * STEP * lifetime.hazard_until(hours)
        below, above = (
            self._stand_ins(self._course_with({**lifetimes, **dict.fromkeys(orbit, side)}, hours)(hours))
            for side in sides
        )
        return (above - below) / (span or math.inf)


def _faster(lifetime: Lifetime, factor: float) -> Lifetime:
    if lifetime.weibull:
        shape, scale = lifetime.weibull
        return Lifetime(weibull=(shape, scale / factor ** (1 / shape)))
    return Lifetime(rate=lifetime.rate * factor)
