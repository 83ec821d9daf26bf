"""Holds the probability of a hazard to which order matters against random missions."""

import math

import numpy as np
from numpy.typing import NDArray

from ..analysis.results import HazardResult
from ..model.laws import Clock, is_renewed
from ..synthesis.events import Event
from .circuit import Signal
from .missions import as_bits, fly, ordered_events
from .probability_check import CONFIDENCE, Estimate, ProbabilityCheck
from .simulator import Simulator

_FEWEST_HITS = 100  # that must be expected, for agreement to mean something
_LIKELY = 0.1  # a rare hazard's mission is lengthened until its probability is this
_MOST_DOUBLINGS = 40
_CELLS_AT_ONCE = 2**20  # events times runs
_MOST_WORK = 2**27  # cells times instants: a few seconds


def check_by_missions(
    hazard: HazardResult, simulator: Simulator, top: Signal, runs: int, seed: int
) -> ProbabilityCheck:
    """A hazard that is too rare to be seen is also checked over a longer mission, which is like raising every rate."""
    exact = hazard.workings.temporal
    if hazard.probability is None or exact is None:
        return ProbabilityCheck("unquantified")
    missions = _Missions(hazard, simulator, top, np.random.default_rng(seed))
    if exact.obstacles or not missions.can_be_flown:
        return ProbabilityCheck("static_bound", hazard.probability)
    if not runs:
        return ProbabilityCheck("too_small", hazard.probability)
    hours = hazard.workings.model.mission_time
    estimates = [missions.estimate(hours, hazard.probability, runs)]
    if hazard.probability * estimates[0].runs < 10 * _FEWEST_HITS and (longer := _longer_mission(hazard)):
        estimates.append(missions.estimate(*longer, runs))
    if any(not estimate.lower <= estimate.computed <= estimate.upper for estimate in estimates):
        return ProbabilityCheck("differs", hazard.probability, simulations=estimates)
    is_seen = any(estimate.computed * estimate.runs >= _FEWEST_HITS for estimate in estimates)
    return ProbabilityCheck("agrees" if is_seen else "too_small", hazard.probability, simulations=estimates)


def _longer_mission(hazard: HazardResult) -> tuple[float, float] | None:
    """Its hours and the probability then; None if the hazard grows no likelier."""
    exact, hours, so_far = hazard.workings.temporal, hazard.workings.model.mission_time, hazard.probability
    assert exact and so_far is not None
    found = None
    for _ in range(_MOST_DOUBLINGS):
        lower, upper = exact.range(hours := 2 * hours)
        if so_far >= _LIKELY or upper <= so_far * (1 + 1e-6) or not math.isclose(lower, upper, rel_tol=1e-6):
            break
        found, so_far = (hours, upper), upper
    return found


def _clopper_pearson(hits: int, runs: int) -> tuple[float, float]:
    from scipy.special import betaincinv  # far quicker to import than scipy.stats

    tail = (1 - CONFIDENCE) / 2
    lower = float(betaincinv(hits, runs - hits + 1, tail)) if hits else 0.0
    upper = float(betaincinv(hits + 1, runs - hits, 1 - tail)) if hits < runs else 1.0
    return lower, upper


class _Missions:
    def __init__(self, hazard: HazardResult, simulator: Simulator, top: Signal, random: np.random.Generator) -> None:
        workings = hazard.workings
        assert workings.trees
        self._model, self._simulator, self._top, self._random = workings.model, simulator, top, random
        by_name = {event.name: event for event in (*workings.trees.design.events, *workings.events)}
        known = {signal: by_name[name] for name, signal in sorted(simulator.events.items()) if name in by_name}
        self._ordered = {signal: known[signal] for signal in ordered_events(simulator) if signal in known}
        self._others = {signal: event for signal, event in known.items() if signal not in self._ordered}

    @property
    def can_be_flown(self) -> bool:
        """Whether each event whose time matters has a plain lifetime."""
        return not any(
            is_renewed(event.law)
            or event.law.formula
            or event.law.visits
            or (event.risk_time and not event.is_hastened)
            for event in self._ordered.values()
        )

    def estimate(self, hours: float, computed: float, wanted: int) -> Estimate:
        """From as many of the wanted runs as a few seconds allow."""
        clock = Clock(self._model, None if hours == self._model.mission_time else hours)
        chances = {signal: clock.probability(e.law, e.risk_time) or 0.0 for signal, e in self._others.items()}
        runs = hits = work = 0
        while runs < wanted and work < _MOST_WORK:
            count = min(wanted - runs, max(_CELLS_AT_ONCE // (len(self._ordered) + 1), 64))
            at_start = {signal: as_bits(self._random.random(count) < chance) for signal, chance in chances.items()}
            lives = np.array([self._lives(event, count) / hours for event in self._ordered.values()]).reshape(-1, count)
            timeline = fly(self._simulator, at_start, list(self._ordered), lives)
            runs, hits = runs + count, hits + timeline.values[self._top].bit_count()
            work += lives.size * len(timeline.history) + count * len(chances)
        lower, upper = _clopper_pearson(hits, runs)
        return Estimate(hours=hours, computed=computed, runs=runs, hits=hits, lower=lower, upper=upper)

    def _lives(self, event: Event, count: int) -> NDArray[np.float64]:
        """In hours at full pace."""
        hazards = self._random.standard_exponential(count)
        if event.law.weibull:
            shape, scale = event.law.weibull
            return np.asarray(scale * hazards ** (1 / shape))
        return hazards / event.law.rate if event.law.rate else np.full(count, np.inf)
