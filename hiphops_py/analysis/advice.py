"""What to fix first: the faults behind a missed target, and the coverage at which each alone would close the gap."""

import heapq
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Iterator
from typing import NamedTuple

from ..model.laws import Clock
from ..model.quantities import FIT
from ..synthesis.coverage import uncovered_name
from ..synthesis.events import Event
from .fmeda import Row
from .pmhf import Course
from .quantify import probabilities_of
from .results import HazardResult

_STEPS = 10_000  # coverages are rounded up to one of these
_NOISE = 1e-12
INDEPENDENCE = "independence"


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

    @property
    def event(self) -> Event:
        assert self.row.event
        return self.row.event

    def kept(self, coverage: float) -> float:
        """The share of the reducible part that is left at a coverage."""
        return min((1 - coverage) / (1 - self.now), 1.0) if self.now < 1 else 1.0


class Action(NamedTuple):
    """One thing to do about a missed target, for the like faults of like parts at once.

    The `remedy` is `dc_single` or `dc_latent`, and `needed` is then that coverage. For a common cause it is
    `independence`, and `needed` is the share of its rate that must go. `needed_together` is as for a `Fix`.
    """

    target: str
    event: str  # the first of `events`
    events: list[str]
    contribution_fit: float
    share: float
    remedy: str
    now: float
    needed: float | None
    needed_together: float | None


class _Gap:
    """A missed target: the faults behind it, and what has to go. That may be of all faults, of the permanent, or both."""

    def __init__(self, hazard: HazardResult, name: str) -> None:
        self.name, self._target = name, hazard.targets[name]
        target, workings = self._target, hazard.workings
        assert target.value is not None
        self._tree = _Tree(hazard) if name == "pmhf" and workings.model.pmhf_method == "fault_tree" else None
        rows = [row for row in workings.rows if row.event and row.fault_class != "safe"]
        levers = (self._tree.lever(row) if self._tree else _lever(row, name) for row in rows)
        self.levers = [lever for lever in levers if lever.contribution > 0]
        permanent = [lever for lever in self.levers if not lever.row.is_transient]
        value, permanent_value = target.value, target.permanent
        if self._tree and self._tree.is_static_bound:  # what brings the bound down to the limit is surely enough
            value = self._tree.pmhf_fit()
            permanent_value = permanent_value and self._tree.pmhf_fit(permanent_only=True)
        self.total, self._excess = self._size(self.levers, value)
        self._permanent_excess = 0.0
        if permanent_value is not None:
            total, self._permanent_excess = self._size(permanent, permanent_value)
            if self._excess <= 0:
                self.levers, self.total = permanent, total

    def _size(self, levers: list[_Lever], value: float) -> tuple[float, float]:
        """The rate that counts against the target, and how much of it is too much."""
        limit = self._target.limit
        if self.name == "pmhf":
            return value * FIT, value * FIT - limit * FIT * (1 - _NOISE)
        total = sum(lever.contribution for lever in levers)
        return total, total - total * (1 - limit) / (1 - value) * (1 + _NOISE)

    def needed(self, levers: list[_Lever]) -> float | None:
        removed = self._tree.removed if self._tree and len(levers) > 1 else _removed
        gaps = (levers, self._excess), ([one for one in levers if not one.row.is_transient], self._permanent_excess)
        coverages = [_needed(removed, chosen, excess) for chosen, excess in gaps if excess > 0]
        return None if None in coverages else max(filter(None, coverages), default=0.0)

    def contribution(self, levers: list[_Lever]) -> float:
        """Faults that share a cut set must not count it twice."""
        if self._tree and len(levers) > 1:
            return self._tree.removed(list(map(_without_the_fault, levers)), 1.0)
        return sum(lever.contribution for lever in levers)

    def by_independence(self, lever: _Lever) -> _Lever:
        """The rate that goes leaves the denominator of a metric too."""
        row, lever = lever.row, _without_the_fault(lever)
        gone = {"spfm": row.effective_rate, "lfm": row.multiple_point}.get(self.name)
        if gone is None:
            return lever
        return lever._replace(reducible=max(lever.contribution - gone * (1 - self._target.limit), 0.0))


def _without_the_fault(lever: _Lever) -> _Lever:
    return _Lever(lever.row, lever.contribution, lever.contribution, INDEPENDENCE, 0.0)


def _gaps(hazard: HazardResult) -> Iterator[_Gap]:
    return (
        _Gap(hazard, name)
        for name, target in hazard.targets.items()
        if target.met is False and target.value is not None
    )


def what_to_fix(hazard: HazardResult, most: int = 50) -> list[Fix]:
    """At most `most` faults for each missed target, the largest contribution first."""
    fixes = []
    for gap in _gaps(hazard):
        ranked = heapq.nsmallest(most, gap.levers, key=lambda lever: _rank([lever]))
        for count, lever in enumerate(ranked, 1):
            size = lever.contribution / FIT, lever.contribution / gap.total
            needed = gap.needed([lever]), gap.needed(ranked[:count])
            fixes.append(Fix(gap.name, lever.event.name, *size, lever.coverage, lever.now, *needed))
    return fixes


def actions(hazard: HazardResult, most: int = 50) -> list[Action]:
    """At most `most` for each missed target, the largest contribution first."""
    assert hazard.workings.trees
    listed = []
    for gap in _gaps(hazard):
        types = {instance.label: instance.component.type for instance in hazard.workings.trees.design.instances}
        alike: defaultdict[object, list[_Lever]] = defaultdict(list)
        for lever in sorted(gap.levers, key=lambda lever: lever.event.name):
            event = lever.event
            if event.kind == "common_cause":
                alike[event].append(gap.by_independence(lever))
            else:  # parts with no type are alike if their figures are
                kind = types[event.part] or (lever.row.part_rate, event.given_rate)
                alike[kind, event.mode, lever.coverage, lever.now].append(lever)
        so_far: list[_Lever] = []
        for group in heapq.nsmallest(most, alike.values(), key=_rank):
            first, contribution = group[0], gap.contribution(group)
            so_far += group
            listed.append(
                Action(
                    target=gap.name,
                    event=first.event.name,
                    events=[lever.event.name for lever in group],
                    contribution_fit=contribution / FIT,
                    # Python 3.12 changed the last bit of sums, which must not decide how 62.5% is shown.
                    share=round(contribution / gap.total, 12),
                    remedy=first.coverage,
                    now=first.now,
                    needed=gap.needed(group),
                    needed_together=gap.needed(so_far),
                )
            )
    return listed


def _rank(levers: list[_Lever]) -> tuple[float, str]:
    """The largest first, and equal ones by name: neither a model's order nor rounding may move the advice."""
    return -float(f"{sum(lever.contribution for lever in levers):.9g}"), levers[0].event.name


def _removed(levers: list[_Lever], coverage: float) -> float:
    return sum(lever.reducible * (1 - lever.kept(coverage)) for lever in levers)


def _merged(levers: list[_Lever]) -> list[_Lever]:
    """One for each present coverage, which removes as much as all that have it."""
    by_coverage: defaultdict[float, list[_Lever]] = defaultdict(list)
    for lever in levers:
        by_coverage[lever.now].append(lever)
    return [like[0]._replace(reducible=sum(lever.reducible for lever in like)) for like in by_coverage.values()]


def _needed(removed: Callable[[list[_Lever], float], float], levers: list[_Lever], excess: float) -> float | None:
    """The least coverage that removes the excess. `removed` may be slow, so the linear estimate is tried first."""
    if removed(levers, 1.0) < excess:
        return None
    merged = _merged(levers)
    step = bisect_left(range(_STEPS), excess, key=lambda step: _removed(merged, step / _STEPS))
    if not removed(levers, (step - 1) / _STEPS) < excess <= removed(levers, step / _STEPS):
        step = bisect_left(range(_STEPS), excess, key=lambda step: removed(levers, step / _STEPS))
    return step / _STEPS


def _lever(row: Row, target: str) -> _Lever:
    if target == "spfm":
        return _Lever(row, row.unprotected, row.unprotected, "dc_single", 1 - row.escapes)
    total = row.latent + row.unprotected if target == "pmhf" else row.latent
    if target == "pmhf" and row.unprotected * row.dc_latent >= row.latent:  # what is caught stays while it is latent
        return _Lever(row, total, row.unprotected * row.dc_latent, "dc_single", 1 - row.escapes)
    return _Lever(row, total, row.latent, "dc_latent", row.dc_latent)


class _Tree:
    """The fault-tree PMHF is linear in the share of each event that counts, but not in several that share a cut set."""

    def __init__(self, hazard: HazardResult) -> None:
        workings = hazard.workings
        assert workings.solution and hazard.metrics
        self._index = {event.name: index for index, event in enumerate(workings.events)}
        self._course = Course(
            workings.events, probabilities_of(workings.events, Clock(workings.model)), workings.model, workings.renewals
        )
        self._closure = workings.solution.closure()
        self._scaled = {row.event: self._lowered(row) for row in workings.rows if row.event}
        self._total = self._course.failures(self._closure, {})
        self._contributions = self._course.contributions(self._closure)
        self._scale = (hazard.metrics.pmhf_fit.fault_tree or 0) * FIT / self._total if self._total else 0.0
        self._transient = [index for index, event in enumerate(workings.events) if event.transient]
        trees = workings.trees
        self.is_static_bound = bool(trees and trees.tops[hazard.name].written in trees.tree.dynamics)
        if self.is_static_bound:
            self._scale = 1 / workings.model.mission_time

    def pmhf_fit(self, permanent_only: bool = False) -> float:
        kept = dict.fromkeys(self._transient if permanent_only else (), 0.0)
        return self._course.failures(self._closure, kept) * self._scale / FIT

    def _lowered(self, row: Row) -> int | None:
        """The event whose probability a higher coverage lowers."""
        assert row.event
        if not row.cover.single:
            return self._index.get(row.event.name)
        return self._index.get(uncovered_name(row.cover.single[0], len(row.cover.single) > 1))

    def lever(self, row: Row) -> _Lever:
        assert row.event
        own, reducible = (
            0.0 if index is None else self._contributions[index] * self._scale
            for index in (self._index.get(row.event.name), self._scaled[row.event])
        )
        return _Lever(
            row, own, reducible, "dc_single", row.cover.single[0].entry.dc_single if row.cover.single else 0.0
        )

    def removed(self, levers: list[_Lever], coverage: float) -> float:
        kept = {}
        for lever in levers:
            index = self._index.get(lever.event.name) if lever.coverage == INDEPENDENCE else self._scaled[lever.event]
            if index is not None:
                kept[index] = lever.kept(coverage)
        return (self._total - self._course.failures(self._closure, kept)) * self._scale
