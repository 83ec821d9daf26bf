"""One spare behind one unit, by quadrature. It needs no Markov chain, so the spare may age by a Weibull law.

A sleeping event's clock runs at the pace of its dormancy, and it wakes with the age that it has gathered.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from ..graph import EVENT, FALSE, OR, STANDBY, TRUE
from .chain import Values
from .cores import Core
from .dynamics import Lifetime, Timing
from .transient import Course

Hazard = TypeVar("Hazard", float, Values)

_CERTAIN = 50.0  # a hazard past which nothing survives, to the last digit
# The tanh-sinh rule on (0, 1) (Takahasi and Mori, 1974). Its points crowd at the ends, where the integrand is not smooth.
_STEP = 1 / 128
_GRID = np.arange(-3.5, 3.5, _STEP)
_POINTS = 1 / (1 + np.exp(-np.pi * np.sinh(_GRID)))
_WEIGHTS = _STEP * np.pi * np.cosh(_GRID) / (2 + 2 * np.cosh(np.pi * np.sinh(_GRID)))


@dataclass(frozen=True)
class LoneSpare:
    """Any of the leaves `first` wakes the `spare`'s, each of which has a dormancy. Any of `both` fails the two."""

    first: frozenset[int]
    spare: Mapping[int, float]
    both: frozenset[int]

    def course(self, lifetimes: Mapping[int, Lifetime], _hours: float) -> Course:
        """As that of a chain with the patterns (failed) and (working)."""

        def at(time: float) -> Values:
            common = sum(lifetimes[leaf].hazard_until(time) for leaf in self.both)
            failed = min(-np.expm1(-common) + np.exp(-common) * self._one_then_the_other(lifetimes, time), 1.0)
            return np.array([failed, 1 - failed, 0.0])

        return at

    def _one_then_the_other(self, lifetimes: Mapping[int, Lifetime], time: float) -> float:
        """The probability that both units have failed, one at a time: an integral over each way in which the first fails."""
        first = [lifetimes[leaf] for leaf in sorted(self.first) if lifetimes[leaf].hazard_until(time)]
        latest = min([time, *(_time_of(way, _CERTAIN) for way in first if way.hazard_until(time) > _CERTAIN)])
        total = 0.0
        for lifetime in first:
            most = lifetime.hazard_until(latest)
            woken = np.minimum(_time_of(lifetime, most * _POINTS), time)
            lasts = np.exp(-sum(_hazard(way, woken) for way in first))
            ages = {leaf: dormancy * woken + (time - woken) for leaf, dormancy in self.spare.items()}
            fails = -np.expm1(-sum(_hazard(lifetimes[leaf], age) for leaf, age in ages.items()))
            total += most * float(_WEIGHTS @ (lasts * fails))
        return total


def lone_spare(core: Core, lifetimes: Mapping[int, Lifetime]) -> LoneSpare | None:
    """The core as a lone spare, or None if it is more than that.

    It must be just a group of two units, or modes that start `after` one thing, and all must be ORs of events.
    """
    graph, dynamics, [output, *others] = core.graph, core.dynamics, core.outputs
    if others or len(dynamics.groups) > 1 or any(lifetime.is_fixed for lifetime in lifetimes.values()):
        return None

    def leaves(node: int) -> frozenset[int]:
        """The events of an OR of events; none for anything else."""
        nodes = [node]
        for member in nodes:
            nodes += (below for below in graph.arguments[member] if below not in nodes)
        is_plain = all(graph.operators[member] in (OR, EVENT) and member > TRUE for member in nodes)
        return frozenset(member for member in nodes if member in lifetimes) if is_plain else frozenset()

    timings = {leaf: dynamics.timings.get(leaf, Timing()) for leaf in lifetimes}
    if any(timing.unless != FALSE for timing in timings.values()):
        return None
    if graph.operators[output] == STANDBY:
        if len(graph.arguments[output]) != 2 or any(timing.after != TRUE for timing in timings.values()):
            return None
        first, spare = map(leaves, graph.arguments[output])
        paces = {
            leaf: 1.0 if dynamics.groups[0].units[0] in timing.owners else timing.dormancy
            for leaf, timing in timings.items()
        }
        if first and spare and all(paces[leaf] == 1 for leaf in first):
            return LoneSpare(first - spare, {leaf: paces[leaf] for leaf in sorted(spare - first)}, first & spare)
    elif not dynamics.groups and (spare := leaves(output)):
        [after, *other_triggers] = {timings[leaf].after for leaf in spare}
        first = leaves(after)
        if first and not other_triggers and all(timings[leaf].after == TRUE for leaf in first):
            return LoneSpare(first, dict.fromkeys(sorted(spare), 0.0), frozenset())
    return None


def _hazard(lifetime: Lifetime, ages: Values) -> Values:
    return (ages / lifetime.weibull[1]) ** lifetime.weibull[0] if lifetime.weibull else lifetime.rate * ages


def _time_of(lifetime: Lifetime, hazard: Hazard) -> Hazard:
    """The age at which it has gathered that hazard."""
    if lifetime.weibull:
        return lifetime.weibull[1] * hazard ** (1 / lifetime.weibull[0])  # type: ignore[no-any-return]
    return hazard / lifetime.rate
