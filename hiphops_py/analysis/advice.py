"""What to fix first: the faults behind a missed target, and the coverage at which each alone would close the gap."""

import heapq
from bisect import bisect_left
from collections.abc import Callable
from typing import NamedTuple

from ..model.laws import Clock
from ..model.names import shown
from ..model.quantities import FIT
from .fmeda import Row
from .pmhf import Course
from .quantify import probabilities_of
from .results import HazardResult

_STEPS = 10_000  # coverages are rounded up to one of these
_NOISE = 1e-12


class Fix(NamedTuple):
    """`needed` closes the gap with this fault alone, and `needed_together` with all up to this one in the list.

    Each is None if even full coverage is not enough, and assumes a mechanism that never fails.
    """

    target: str
    event: str
    contribution_fit: float
    share: float
    coverage: str
    now: float
    needed: float | None
    needed_together: float | None


class _Lever(NamedTuple):
    """`reducible` is the part of `contribution` that is proportional to 1 - `now`."""

    row: Row
    contribution: float
    reducible: float
    coverage: str
    now: float

    def kept(self, coverage: float) -> float:
        """The share of the reducible part that is left at a coverage."""
        return min((1 - coverage) / (1 - self.now), 1.0) if self.now < 1 else 1.0


def what_to_fix(hazard: HazardResult, most: int = 50) -> list[Fix]:
    """At most `most` faults for each missed target, the largest contribution first."""
    fixes = []
    for name, target in hazard.targets.items():
        if target.met is False and target.value is not None:
            tree = _Tree(hazard) if name == "pmhf" and hazard.workings.model.pmhf_method == "fault_tree" else None
            rows = [row for row in hazard.workings.rows if row.event and row.fault_class != "safe"]
            levers = [
                lever for row in rows if (lever := tree.lever(row) if tree else _lever(row, name)).contribution > 0
            ]
            total = target.value * FIT if name == "pmhf" else sum(lever.contribution for lever in levers)
            allowed = target.limit * FIT if name == "pmhf" else total * (1 - target.limit) / (1 - target.value)
            excess = total - allowed * (1 - _NOISE if name == "pmhf" else 1 + _NOISE)
            ranked = heapq.nsmallest(most, levers, key=_rank)
            for count, lever in enumerate(ranked, 1):
                assert lever.row.event
                needed = (
                    _needed(_removed, [lever], excess),
                    _needed(tree.removed if tree else _removed, ranked[:count], excess),
                )
                size = lever.contribution / FIT, lever.contribution / total
                fixes.append(Fix(name, lever.row.event.name, *size, lever.coverage, lever.now, *needed))
    return fixes


def _rank(lever: _Lever) -> tuple[float, str]:
    """The largest first, and equal ones by name: neither a model's order nor rounding may move the advice."""
    assert lever.row.event
    return -float(f"{lever.contribution:.9g}"), lever.row.event.name


def _removed(levers: list[_Lever], coverage: float) -> float:
    return sum(lever.reducible * (1 - lever.kept(coverage)) for lever in levers)


def _needed(removed: Callable[[list[_Lever], float], float], levers: list[_Lever], excess: float) -> float | None:
    """The least coverage that removes the excess. `removed` may be slow, so the linear estimate is tried first."""
    if removed(levers, 1.0) < excess:
        return None
    step = bisect_left(range(_STEPS), excess, key=lambda step: _removed(levers, step / _STEPS))
    if not removed(levers, (step - 1) / _STEPS) < excess <= removed(levers, step / _STEPS):
        step = bisect_left(range(_STEPS), excess, key=lambda step: removed(levers, step / _STEPS))
    return step / _STEPS


def _lever(row: Row, target: str) -> _Lever:
    if target == "spfm":
        return _Lever(row, row.unprotected, row.unprotected, "dc_single", 1 - row.escapes)
    total = row.latent + row.unprotected * (target == "pmhf")
    if target == "pmhf" and row.unprotected * row.dc_latent >= row.latent:  # what is caught stays while it is latent
        return _Lever(row, total, row.unprotected * row.dc_latent, "dc_single", 1 - row.escapes)
    return _Lever(row, total, row.latent, "dc_latent", row.dc_latent)


class _Tree:
    """The fault-tree PMHF is linear in the share of each event that counts, but not in several that share a cut set."""

    def __init__(self, hazard: HazardResult) -> None:
        workings = hazard.workings
        assert workings.solution and hazard.metrics
        self._index = {event.name: index for index, event in enumerate(workings.events)}
        self._course = Course(workings.events, probabilities_of(workings.events, Clock(workings.model)), workings.model)
        self._closure = workings.solution.closure()
        self._total = self._course.failures(self._closure, {})
        self._contributions = self._course.contributions(self._closure)
        self._scale = (hazard.metrics.pmhf_fit.fault_tree or 0) * FIT / self._total if self._total else 0.0

    def _scaled(self, row: Row) -> int | None:
        """The event whose probability a higher coverage lowers."""
        assert row.event
        if not row.cover.single:
            return self._index.get(row.event.name)
        which = f", {shown(row.cover.single[0].mechanism)}" if len(row.cover.single) > 1 else ""
        return self._index.get(f"uncovered({row.event.name}{which})")

    def lever(self, row: Row) -> _Lever:
        assert row.event
        own, reducible = (
            0.0 if index is None else self._contributions[index] * self._scale
            for index in (self._index.get(row.event.name), self._scaled(row))
        )
        return _Lever(
            row, own, reducible, "dc_single", row.cover.single[0].entry.dc_single if row.cover.single else 0.0
        )

    def removed(self, levers: list[_Lever], coverage: float) -> float:
        kept = {index: lever.kept(coverage) for lever in levers if (index := self._scaled(lever.row)) is not None}
        return (self._total - self._course.failures(self._closure, kept)) * self._scale
