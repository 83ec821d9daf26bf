"""One MooN stage as a Markov chain. Its states count the failed units, and the last is the failure of the stage."""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

_TAYLOR_TERMS = 22
_AGEING_STEPS = 24  # between two times of a curve


@dataclass(frozen=True)
class Stage:
    """It works while `need` of its `units` do. Each failed unit is repaired on its own, but a failed stage stays so.

    `beta` of a unit's rate fails all at once. The voter misses 1 - `coverage` of the failures, and that fails the stage.
    With a Weibull `shape`, a unit's cumulative hazard is (rate · t) ^ shape, and repair does not make it younger.
    """

    name: str
    need: int
    units: int
    rate: float
    repair_time: float | None = None
    beta: float = 0.0
    coverage: float = 1.0
    shape: float = 1.0

    @property
    def kind(self) -> str:
        return f"{self.need}oo{self.units}"


class Curve(NamedTuple):
    """At each time: -log R, which keeps both R and 1 - R accurate, and the failure rate."""

    cumulative_hazard: Any
    failure_rate: Any


def curve_of(stage: Stage, times: Any) -> Curve:
    """`times` must rise."""
    failing, repairing = _generators(stage)
    with np.errstate(all="ignore"):
        wear = np.minimum((stage.rate * times) ** stage.shape, 1e200)
        if stage.repair_time is None or stage.shape == 1:
            states = _exponentials(np.multiply.outer(wear, failing) + np.multiply.outer(times, repairing))[:, 0]
        else:
            states = _ageing_with_repair(stage, times, failing, repairing)
        working, failed = states[:, :-1].sum(axis=1), states[:, -1]
        hazard = np.where(failed < 0.5, -np.log1p(-failed), -np.log(working))
        return Curve(hazard, states[:, :-1] @ failing[:-1, -1] / working * stage.shape * wear / times)


def _generators(stage: Stage) -> tuple[Any, Any]:
    """The transitions for each unit of cumulative hazard, and those for each hour."""
    size = stage.units - stage.need + 2
    failing, repairing = np.zeros((size, size)), np.zeros((size, size))
    for down in range(size - 1):
        singly = (stage.units - down) * (1 - stage.beta)
        failing[down, down + 1] += singly * stage.coverage
        failing[down, -1] += singly * (1 - stage.coverage) + stage.beta
        if down and stage.repair_time:
            repairing[down, down - 1] = down / stage.repair_time
    return failing - np.diag(failing.sum(axis=1)), repairing - np.diag(repairing.sum(axis=1))


def _exponentials(generators: Any) -> Any:
    """By uniformisation and squaring. No step subtracts, so even the tiniest entry keeps its digits, as in `expm` it does not."""
    size = generators.shape[-1]
    fastest = -np.diagonal(generators, axis1=1, axis2=2).min(axis=1)
    halvings = np.maximum(np.frexp(fastest)[1], 0)
    shifted = np.ldexp(generators + np.multiply.outer(fastest, np.eye(size)), -halvings[:, None, None])
    result = term = np.broadcast_to(np.eye(size), generators.shape)
    for power in range(1, size + _TAYLOR_TERMS):
        term = term @ shifted / power
        result = result + term
    for done in range(halvings.max() + 1):
        result /= result.sum(axis=2, keepdims=True)
        open_ones = halvings > done
        result[open_ones] = result[open_ones] @ result[open_ones]
    return result


def _ageing_with_repair(stage: Stage, times: Any, failing: Any, repairing: Any) -> Any:
    """The rate is held at its mean over each of many short steps."""
    state, states, before = np.eye(len(failing))[0], [], 0.0
    for time in times:
        moments = np.linspace(before, time, _AGEING_STEPS + 1)
        wear = np.diff(np.minimum((stage.rate * moments) ** stage.shape, 1e200))
        if state[:-1].any():
            for step in _exponentials(
                np.multiply.outer(wear, failing) + np.multiply.outer(np.diff(moments), repairing)
            ):
                state = state @ step
        states.append(state)
        before = time
    return np.array(states)


def lifetime_range(stage: Stage) -> tuple[float, float]:
    """The times outside which R is 1, or 0, as far as the MTTF can tell."""
    earliest = (1e-7 / stage.units) ** (1 / max(stage.shape, 1)) / stage.rate
    wear = 60.0 + 10 * math.log(stage.units)
    if stage.repair_time:  # the mean time to pass each state, from the first up, bounds the stage's
        step = total = 0.0
        repairs = 1 / (stage.repair_time * stage.rate)
        for down in range(stage.units - stage.need + 1):
            step = min((1 + down * repairs * step) / (stage.units - down), 1e100)
            total += step
        wear = max(wear, 60 * total)
    return earliest, math.exp(min(math.log(wear) / stage.shape - math.log(stage.rate), 600))
