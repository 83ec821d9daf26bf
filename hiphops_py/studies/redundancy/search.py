"""Architectures of MooN stages in series, ranked by reliability (after Julitz and others)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from ...diagnostics import Code, LimitError
from ...model.names import written
from .markov import Curve, Stage, curve_of, lifetime_range

MOST_ARCHITECTURES = 100_000
_POINTS_PER_E = 8
_MOST_POINTS = 6000


class Architecture(NamedTuple):
    """`crossing` is the first time at which it changes from better than the 1oo1 reference to worse, or the reverse."""

    name: str
    stages: tuple[Stage, ...]
    reliability: float
    unreliability: float
    failure_rate: float | None
    mttf: float
    crossing: float | None
    beats_reference: bool


@dataclass
class Ranking:
    """The most reliable first."""

    time: float
    architectures: list[Architecture]
    reference: tuple[Stage, ...]


def series_curve(stages: Sequence[Stage], times: Any) -> Curve:
    """The curve of the stages in series. They are independent, so each is solved alone and their hazards add up."""
    return _added([curve_of(stage, times) for stage in stages])


def _added(curves: Sequence[Curve]) -> Curve:
    return Curve(*(np.sum(parts, axis=0) for parts in zip(*curves, strict=True)))


def rank(options: Sequence[Sequence[Stage]], time: float) -> Ranking:
    """Every combination of stages, ranked at that time. `options` has the candidates for each stage."""
    if (count := math.prod(map(len, options))) > MOST_ARCHITECTURES:
        raise LimitError.of(
            Code.INPUT_LIMIT, f"the sweep has {count:,} architectures, over the limit of {MOST_ARCHITECTURES:,}"
        )
    stages = [stage for kinds in options for stage in kinds]
    ranges = [lifetime_range(stage) for stage in stages]
    earliest, latest = min(time / 1e3, *(r[0] for r in ranges)), max(time, *(r[1] for r in ranges))
    span = math.log(latest) - math.log(earliest)
    step = max(1 / (_POINTS_PER_E * max(1, *(stage.shape for stage in stages))), span / _MOST_POINTS)
    now = math.ceil(math.log(time / earliest) / step)
    times = np.exp(math.log(time) + step * (np.arange(math.ceil(span / step) + 4) - now))
    times[now] = time

    @cache
    def curve(stage: Stage) -> Curve:
        return curve_of(stage, times)

    reference = tuple(replace(kinds[0], need=1, units=1) for kinds in options)
    usual = _added(list(map(curve, reference))).cumulative_hazard

    def architecture(chosen: tuple[Stage, ...]) -> Architecture:
        hazard, rate = _added(list(map(curve, chosen)))
        # The trapezoid rule in log t converges exponentially; before the first time, R is 1.
        mttf = step * float(np.exp(-hazard) @ times) + times[0] * step / math.expm1(step)
        at_time = float(hazard[now])
        return Architecture(
            name="/".join(stage.kind for stage in chosen),
            stages=chosen,
            reliability=math.exp(-at_time),
            unreliability=-math.expm1(-at_time),
            failure_rate=float(rate[now]) if np.isfinite(rate[now]) else None,
            mttf=float(mttf),
            crossing=_crossing(times, hazard, usual),
            beats_reference=bool(at_time < usual[now] * (1 - 1e-9)),
        )

    return Ranking(time, sorted(map(architecture, product(*options)), key=_most_reliable_first), reference)


def _most_reliable_first(architecture: Architecture) -> tuple[float, float, str]:
    """A key to sort by. It is rounded, so that the name and not the last bits decides between equals."""
    return float(f"{architecture.unreliability:.12g}"), -float(f"{architecture.reliability:.12g}"), architecture.name


def _crossing(times: Any, hazard: Any, usual: Any) -> float | None:
    with np.errstate(all="ignore"):
        lead = np.log(hazard / usual)
    clear = np.flatnonzero(np.isfinite(lead) & (np.abs(lead) > 1e-9) & (usual < 700))
    changes = np.flatnonzero(np.diff(np.sign(lead[clear])))
    if not len(changes):
        return None
    near = clear[max(changes[0] - 2, 0) : changes[0] + 4]
    before, after = np.log(times[clear[changes[0] : changes[0] + 2]])
    fitted = np.polynomial.Polynomial.fit(np.log(times[near]), lead[near], len(near) - 1)
    return float(np.exp(min(fitted.roots(), key=lambda root: abs(root - (before + after) / 2)).real))


def model_of(architecture: Architecture, time: float) -> dict[str, Any]:
    """A model document whose hazard, with no repair, has the architecture's unreliability."""
    components, causes, failures = {}, {}, []
    for stage in architecture.stages:

        def law(share: float, stage: Stage = stage) -> dict[str, Any]:
            if stage.shape == 1 or not share:
                return {"rate": stage.rate * share}
            return {
                "weibull": {"shape": stage.shape, "scale": 1 / max(stage.rate * share ** (1 / stage.shape), 1e-300)}
            }

        repair = {"repair_time": stage.repair_time} if stage.repair_time and stage.shape == 1 else {}
        units = [f"unit{number}" for number in range(1, stage.units + 1)]
        terms = [f"ATLEAST({stage.units - stage.need + 1}, {', '.join(f'{unit}.fails' for unit in units)})"]
        parts = {unit: {"failure_modes": {"fails": law(1 - stage.beta) | repair}} for unit in units}
        for unit in units if stage.coverage < 1 else ():
            parts[unit]["conditions"] = {"missed": {"probability": float(f"{1 - stage.coverage:.15g}")}}
            terms.append(f"{unit}.fails AND {unit}.missed")
        if stage.beta:
            causes[f"{stage.name} in common"] = law(stage.beta) | {
                "causes": [written([stage.name, u, "fails"]) for u in units]
            }
        components[stage.name] = {
            "description": stage.kind,
            "components": parts,
            "gates": {"failed": " OR ".join(terms)},
        }
        failures.append(written([stage.name, "failed"]))
    document = {"format": 1, "name": architecture.name, "mission_time": time, "components": components}
    return (
        document | ({"common_causes": causes} if causes else {}) | {"hazards": {"SystemFailure": " OR ".join(failures)}}
    )
