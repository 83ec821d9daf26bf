"""The probabilities of a chain's patterns over time."""

import math
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from .chain import Chain, Values
from .dynamics import Lifetime

Course = Callable[[float], Values]  # at a time, the probability of each pattern, and last that of the unexplored states

_MOST_JUMPS = 2000  # expected of uniformisation; a stiffer chain is integrated
_FEWEST_FOR_SCIPY = 200_000  # transitions; with fewer, importing it takes longer than it saves
_TRUNCATION = 1e-16
_TOLERANCE = 1e-11
_SMALLEST = 1e-200
_MOST_HAZARD = 1e16  # that an event gathers in the mission
_STEEPEST = 100  # Weibull shape, and its inverse


def is_integrable(lifetime: Lifetime, dormancy: float, hours: float) -> bool:
    """False for a law that is so steep that the steps of a solver would vanish."""
    if lifetime.weibull and not 1 / _STEEPEST <= lifetime.weibull[0] <= _STEEPEST:
        return False
    try:
        return lifetime.hazard_until(hours) * max(dormancy, 1) <= _MOST_HAZARD
    except OverflowError:
        return False


def course_of(chain: Chain, lifetimes: Mapping[int, Lifetime], hours: float) -> Course:
    """The chain's course from 0 to `hours`. Tiny probabilities keep their digits, since none is found as a difference."""
    moves = chain.machine.moves
    shares = np.array([chain.share(move, lifetimes) for move in moves])
    hazards = (shares * [lifetimes[move.event].hazard_until(hours) for move in moves])[chain.moves]
    shapes = np.array([(lifetimes[move.event].weibull or (1.0,))[0] for move in moves])[chain.moves]
    jumps = float(np.bincount(chain.sources, hazards, len(chain)).max())
    start = chain.start(lifetimes)
    if jumps > _MOST_JUMPS or (shapes != 1).any():
        return _integrated(chain, start, hazards, shapes, hours, is_stiff=jumps > _MOST_JUMPS)
    return _uniformised(chain, start, hazards, jumps or 1.0, hours)


def _by_pattern(chain: Chain, chances: Values) -> Values:
    return np.bincount(chain.pattern_of, chances, len(chain.patterns) + 1).astype(float)


def _uniformised(chain: Chain, start: Values, hazards: Values, jumps: float, hours: float) -> Course:
    """A Poisson number of jumps, each of which takes a transition or stays (Jensen, 1953). No term is negative."""
    staying = np.maximum(1 - np.bincount(chain.sources, hazards, len(chain)) / jumps, 0)
    arriving = _flow(chain, hazards / jumps)
    chances = start
    after_jumps: list[Values] = []
    total = np.zeros(len(chain.patterns) + 1)
    while True:
        done = len(after_jumps)
        after_jumps.append(_by_pattern(chain, chances))
        weight = math.exp(done * math.log(jumps) - jumps - math.lgamma(done + 1))
        total += weight * after_jumps[-1]
        is_in_tail = done >= max(chain.depth, 2 * jumps)  # where the rest of the weights sum to less than this one
        if is_in_tail and weight <= _TRUNCATION * total[total > 0].min():
            break
        chances = staying * chances + arriving(chances)
    table, counts = np.array(after_jumps), np.arange(len(after_jumps))
    log_factorials = np.array([math.lgamma(count + 1) for count in counts])

    def at(time: float) -> Values:
        expected = jumps * time / hours
        if expected <= 0:
            return table[0]  # type: ignore[no-any-return]
        return np.exp(counts * math.log(expected) - expected - log_factorials) @ table  # type: ignore[no-any-return]

    return at


def _flow(chain: Chain, weights: Values) -> Callable[[Values], Any]:
    """From the probability of each state, what arrives at each."""
    if len(weights) < _FEWEST_FOR_SCIPY:
        return lambda chances: np.bincount(chain.targets, weights * chances[chain.sources], len(chain))
    return _matrix(chain, weights).dot  # type: ignore[no-any-return]


def _matrix(chain: Chain, weights: Values) -> Any:
    from scipy.sparse import csr_array

    rows = np.searchsorted(chain.targets, np.arange(len(chain) + 1, dtype=np.int32)).astype(np.int32)
    return csr_array((weights, chain.sources, rows), shape=(len(chain), len(chain)), copy=True)


def _integrated(chain: Chain, start: Values, hazards: Values, shapes: Values, hours: float, is_stiff: bool) -> Course:
    """The forward equations, over u = (t / hours) ** power. With the least shape as that power, no rate is infinite at 0."""
    from scipy.integrate import BDF, DOP853
    from scipy.sparse import dia_array

    power = min(float(shapes.min()), 1.0)
    generators = {}  # by the exponent of u in the hazard that its transitions have gathered
    for shape in np.unique(shapes):
        of_shape = np.where(shapes == shape, hazards, 0)
        leaving = dia_array((np.bincount(chain.sources, of_shape, len(chain)), 0), shape=(len(chain), len(chain)))
        generators[shape / power] = _matrix(chain, of_shape) - leaving
        generators[shape / power].eliminate_zeros()

    def slope(u: float, chances: Values) -> Any:
        return sum(exponent * u ** (exponent - 1) * (generator @ chances) for exponent, generator in generators.items())

    def jacobian(u: float, _: Values) -> Any:
        return sum(exponent * u ** (exponent - 1) * generator for exponent, generator in generators.items())

    def solved(least: float) -> Course:
        """Only the patterns are kept of each step, at enough points to fit the solver's own polynomial."""
        tolerances: dict[str, Any] = {"rtol": _TOLERANCE, "atol": _TOLERANCE * least}
        solver = (
            BDF(slope, 0, start, 1, jac=jacobian, **tolerances)
            if is_stiff
            else DOP853(slope, 0, start, 1, **tolerances)
        )
        points, ends, fits = np.polynomial.chebyshev.chebpts2(8), [0.0], []
        while solver.status == "running":
            if failure := solver.step():
                raise ArithmeticError(failure)
            states = solver.dense_output()(ends[-1] + (points + 1) / 2 * (solver.t - ends[-1]))
            fits.append(
                np.polynomial.chebyshev.chebfit(points, [_by_pattern(chain, chances) for chances in states.T], 7)
            )
            ends.append(solver.t)

        def at(time: float) -> Values:
            u = min(time / hours, 1.0) ** power
            step = min(int(np.searchsorted(ends, u, "right")), len(fits)) - 1
            within = 2 * (u - ends[step]) / (ends[step + 1] - ends[step]) - 1
            return np.maximum(np.polynomial.chebyshev.chebval(within, fits[step]), 0)  # type: ignore[no-any-return]

        return at

    rough = solved(1e-3)  # the error that is allowed depends on the least result
    failed = [chance for chance, pattern in zip(rough(hours), chain.patterns, strict=False) if any(pattern) and chance]
    least = min(failed, default=1.0)
    return rough if least >= 1e-3 else solved(max(least, _SMALLEST))
