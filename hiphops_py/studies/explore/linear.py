"""A hazard's targets as linear inequalities in the choice of protections.

Each is divided by what its target allows, so the solver's tolerance is relative. Where the truth is not linear they
err towards admitting a design, so that none is lost; the ordinary analysis then has the last word.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Container, Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

from ...analysis.fmeda import Row
from ...analysis.pmhf import with_conditions_present
from ...analysis.quantify import probabilities_of
from ...analysis.results import Analysis, HazardResult
from ...logic.graph import EVENT, OR, reachable
from ...logic.solver import Solution, solve
from ...model.laws import Clock, is_renewed, pace
from ...model.names import dotted
from ...model.quantities import FIT
from ...synthesis.events import Event
from ..order import is_temporal
from .protections import NO_PROTECTION, Offer, Option

_SLACK = 1e-9
_TINY = 1e-9  # of a rate, where a target allows none at all


class Inequality(NamedTuple):
    """The terms of the picked options must add up to no more than `limit`."""

    terms: dict[tuple[int, int], float]
    limit: float


def _escapes(row: Row, option: Option) -> float:
    """Of several mechanisms the highest coverage counts."""
    best = row.cover.single[0].entry.dc_single if row.cover.single else 0.0
    if row.fault_class in ("single_point", "residual"):
        return 1 - option.dc_single if option.dc_single and option.dc_single >= best else row.escapes
    return (
        1 - option.dc_single if option.dc_single > best else math.prod(1 - c.entry.dc_single for c in row.cover.single)
    )


class Linear:
    def __init__(
        self, analysis: Analysis, hazard: HazardResult, offers: Sequence[Offer], permanent_only: bool = False
    ) -> None:
        assert hazard.metrics and hazard.workings.bare
        self._analysis, self._hazard, self._offers = analysis, hazard, offers
        self._faults, self._total = hazard.workings.bare.faults, hazard.metrics.safety_related_fit * FIT
        self._rows = {row.event: row for row in hazard.workings.rows if row.event and row.fault_class != "safe"}
        self._rows |= {row.event: row for row in hazard.workings.rows if row.event in self._faults and row.event}
        self._targets = hazard.targets
        if permanent_only:  # their PMHF is below that of all faults, so it needs no inequality of its own
            self._total = hazard.metrics_by_kind["permanent"].safety_related_fit * FIT
            self._rows = {event: row for event, row in self._rows.items() if not event.transient}
            self._targets = {name: target for name, target in hazard.targets.items() if name != "pmhf"}
        self._offer_of = {dotted(mode): number for number, offer in enumerate(offers) for mode in offer.modes}

    def _sum(self, part: Callable[[Row, Option], float], allowed: float, margin: float = 0.0) -> Inequality:
        terms: defaultdict[tuple[int, int], float] = defaultdict(float)
        scale, fixed = max(allowed, _TINY * self._total) or 1.0, 0.0
        for event, row in self._rows.items():
            if (number := self._offer_of.get(event.name)) is None:
                fixed += part(row, NO_PROTECTION)
            else:
                for pick, option in enumerate(self._offers[number].options):
                    terms[number, pick] += part(row, option) / scale
        return Inequality(terms, (allowed - fixed) / scale + _SLACK - margin)

    def _unprotected(self, row: Row, option: Option) -> float:
        return row.effective_rate * _escapes(row, option) if row.fault_class in ("single_point", "residual") else 0.0

    def inequalities(self, wary: bool = False) -> Iterator[Inequality]:
        """A protection can replace a mechanism, whose own faults may then no longer count. `wary`
        assumes that none does, and that pairs of faults stay as likely as they are, which admits only designs that
        are all but sure to pass.
        """
        targets, margin = self._targets, 1e-5 * wary
        is_fixed = wary or not self._touches_mechanisms

        def latent(row: Row, option: Option) -> float:
            counts = row.fault_class != "safe" and row.event and (is_fixed or self._faults.get(row.event, 3) <= 2)
            return (
                (row.effective_rate - self._unprotected(row, option)) * (1 - max(row.dc_latent, option.dc_latent))
                if counts
                else 0.0
            )

        if "spfm" in targets:
            yield self._sum(self._unprotected, (1 - targets["spfm"].limit) * self._total, margin)
        if "lfm" in targets:
            share = 1 - targets["lfm"].limit
            yield self._sum(lambda *pair: latent(*pair) + share * self._unprotected(*pair), share * self._total, margin)
        if "pmhf" in targets and self._analysis.model.pmhf_method == "rate_sum":
            yield self._sum(lambda *pair: latent(*pair) + self._unprotected(*pair), targets["pmhf"].limit * FIT, margin)
        elif "pmhf" in targets:
            yield self._tree(None, wary)

    def refined(self, picks: Sequence[int]) -> Iterator[Inequality]:
        """For a design that was admitted and failed: the fault-tree PMHF again, now exact at that design.

        Where order matters it would be that of the static bound, which could rule out a design that passes.
        """
        if self._has_slopes and not is_temporal(self._hazard):
            yield self._tree(picks)

    def slopes(self) -> Inequality:
        """The deciding PMHF as a share of its target, as it changes near the model as given."""
        return self._tree([0] * len(self._offers)) if self._has_slopes else list(self.inequalities())[-1]

    @property
    def _has_slopes(self) -> bool:
        is_by_tree = "pmhf" in self._hazard.targets and self._analysis.model.pmhf_method == "fault_tree"
        return is_by_tree and not self._is_renewed

    @cached_property
    def _sure_singles(self) -> Container[Event | None]:
        """The faults that cause the hazard whatever else occurs. Under a POR or in a spare, one counts for less."""
        tree, top = self._analysis.trees.tree, self._analysis.trees.tops[self._hazard.name]
        if not (top.temporal and (dynamics := tree.dynamics.get(top.temporal.bare))):
            return self._rows
        through_ors = [below if kind == OR else () for kind, below in zip(tree.operators, tree.arguments, strict=True)]
        nodes = set(reachable(through_ors, [top.temporal.bare])) - dynamics.timings.keys()
        return {tree.event_at(node) for node in nodes if tree.operators[node] == EVENT}

    @cached_property
    def _touches_mechanisms(self) -> bool:
        """Whether a protection is offered for a fault that a mechanism covers, or that can help to break one."""
        trees = self._analysis.trees
        nodes = reachable(trees.tree.arguments, trees.broken.values())
        breaking = {trees.tree.event_at(node) for node in nodes if trees.tree.operators[node] == EVENT}
        return any(
            event.name in self._offer_of and (row.cover.single or event in breaking)
            for event, row in self._rows.items()
        )

    @cached_property
    def _is_renewed(self) -> bool:
        mended = (is_renewed(event.law, self._analysis.model.parameters) for event in self._faults)
        return any(mended) or any(claim.entry.interval for row in self._rows.values() for claim in row.cover.latent)

    @cached_property
    def _bare(self) -> tuple[Solution, list[Event], list[float]]:
        trees = self._analysis.trees
        solution = solve(trees.tree, trees.tops[self._hazard.name].bare, self._analysis.options.resources())
        events = [trees.tree.event_at(node) for node in solution.events]
        return solution, events, with_conditions_present(events, probabilities_of(events, Clock(self._analysis.model)))

    def _tree(self, picks: Sequence[int] | None, wary: bool = False) -> Inequality:
        """-log(1 - P) is a sum over the single faults, plus the same of the other cut sets. Those can lose no more
        than the sum of the sets that hold a fault, times the share of that fault that a better protection removes.
        """
        solution, events, chances = self._bare
        assert solution.cut_sets and self._hazard.metrics
        mission, chance_of = self._analysis.model.mission_time, dict(zip(events, chances, strict=True))
        allowed = self._hazard.targets["pmhf"].limit * FIT * mission
        if self._is_renewed:  # a single fault then counts each time that it finds the system working
            working = 1.0 if wary else 1 - solution.closure().probability(chances)

            def single(row: Row, option: Option) -> float:
                hours = mission * pace(self._analysis.model, row.event.risk_time if row.event else None)
                return self._unprotected(row, option) * hours * working
        else:
            allowed = -math.log1p(-min(allowed, 1 - 1e-15))

            def single(row: Row, option: Option) -> float:
                return (
                    -math.log1p(-min(chance_of[row.event] * _escapes(row, option), 1 - 1e-15))
                    if row.event and self._faults.get(row.event) == 1
                    else 0.0
                )

        if picks is None:
            given = (self._hazard.metrics.pmhf_fit.fault_tree or 0) * FIT * mission
            given = given if self._is_renewed else -math.log1p(-min(given, 1 - 1e-15))
            rest = max(given - sum(single(row, NO_PROTECTION) for row in self._rows.values()), 0.0) * wary

            def counted(row: Row, option: Option) -> float:
                return single(row, option) if wary or row.event in self._sure_singles else 0.0

            return self._sum(counted, allowed, rest / (allowed or 1) + 1e-5 * wary)

        def kept(event: Event) -> float:
            number = self._offer_of.get(event.name)
            option = NO_PROTECTION if number is None else self._offers[number].options[picks[number]]
            return (
                0.0
                if self._faults.get(event) == 1
                else _escapes(self._rows[event], option)
                if event in self._rows
                else 1.0
            )

        now = {event: kept(event) for event in events}
        weights = [chance * now[event] for event, chance in chance_of.items()]
        rest = min(solution.closure().probability(weights), 1 - 1e-15)
        shares = dict(zip(events, solution.cut_sets.totals_by_event(weights), strict=True))

        def part(row: Row, option: Option) -> float:
            share = shares.get(row.event, 0.0) if row.event else 0.0
            removed = max(1 - _escapes(row, option) / now[row.event], 0.0) if share and row.event else 0.0
            return single(row, option) - share * removed / (1 - rest)

        return self._sum(part, allowed, -math.log1p(-rest) / (allowed or 1))
