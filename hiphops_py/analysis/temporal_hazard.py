"""Analyses a hazard to which the order of events matters."""

from collections.abc import Callable, Hashable
from dataclasses import replace
from functools import cached_property

from ..diagnostics import Code, Report, some_of
from ..logic.solver import Solution
from ..model.laws import is_renewed
from ..model.system import Law
from ..synthesis import FaultTrees
from ..synthesis.events import Event
from .fmeda import Parts
from .hazard import HazardAnalysis
from .options import Options
from .pmhf import is_present
from .renewal import Renewals
from .results import Range
from .roles import FewestFaults
from .sequences import NamedSequences, sequences_of
from .temporal import Search, SolvedCore, TemporalProbability

_NEGLIGIBLE = 1e-12  # bounds that are as close as this, relative to the result, are the result


class TemporalHazardAnalysis(HazardAnalysis):
    """The static bound is analysed as any tree is. Then each figure that a Markov chain can give replaces the bound's."""

    def __init__(self, name: str, trees: FaultTrees, parts: Parts, options: Options, report: Report) -> None:
        super().__init__(name, trees, parts, options, report)
        chains: dict[Hashable, SolvedCore] = {}
        self._search = Search(self.resources, options.max_states, self._tell, chains)
        self.attempt.top = trees.tree.holding_events_of(self.top.node, self.top.written)

    def _tell(self, states: int) -> None:
        if self.options.progress:
            self.options.progress(f"{self.result.name}: {states:,} states of a Markov chain")

    def _probability(self, law_of: Callable[[Event], Law] | None = None) -> TemporalProbability:
        return TemporalProbability(self.trees.tree, self.top.written, self.model, self._search, law_of)

    @cached_property
    def _exact(self) -> TemporalProbability:
        return self._probability()

    def _quantify(self, solution: Solution) -> None:
        super()._quantify(solution)
        if solution.cut_sets:
            self._find_sequences(solution.events)
        result, exact = self.result, self._exact
        result.approximations = None  # sums over cut sets mean nothing where an extra event can defeat one
        self._warn_of_obstacles()
        if result.probability is None or not exact.is_quantified:
            return
        lower, upper = exact.range()
        if upper - lower > _NEGLIGIBLE * lower:
            self._give_bounds(0.0 if exact.obstacles else lower, min(upper, result.probability))
        else:
            result.workings.temporal = exact
            result.probability, result.frequency = upper, exact.frequency()
            result.events, result.unavailability = exact.importances(), exact.unavailability()

    def _find_sequences(self, nodes: list[int]) -> None:
        """Their sets take the place of the bound's. `nodes` are the tree's for the events of the result."""
        assert self.result.cut_sets
        sequences = sequences_of(self.trees, self.top.written, self.options, self.resources)
        self.result.cut_sets = replace(
            self.result.cut_sets,
            family=sequences.sets(nodes),
            complete=sequences.depth is None,
            sequencing=NamedSequences(sequences, self.trees.tree, nodes),
        )
        if sequences.depth is not None:
            message = (
                f"it has too many sequences to search beyond {sequences.depth} ordered events, "
                "so its longer cut sets are those of the static bound, with no order"
            )
            self.warn(Code.TRUNCATED, message, "raise `--max-states`")

    def _fewest(self, node: int) -> FewestFaults:
        assert self.top.temporal
        root = self.top.temporal.bare if node == self.top.bare else self.top.temporal.leaky
        if root not in self.trees.tree.dynamics:
            return super()._fewest(node)
        sequences = sequences_of(self.trees, root, self.options, self.resources)
        return FewestFaults(sequences.sets(sequences.events), self._events(sequences.events))

    def _give_bounds(self, lower: float, upper: float) -> None:
        result = self.result
        result.bounds = Range(lower, max(lower, upper), -1)
        result.probability = result.frequency = result.unavailability = None
        result.events = []
        message = f"hazard `{result.name}` needs more than {self.options.max_states:,} states, so it has only bounds"
        self.report.add(Code.MEMORY_LIMIT, message, self.hazard.span, "raise `--max-states`")

    def _warn_of_obstacles(self) -> None:
        by_reason: dict[str, list[str]] = {}
        for event, reason in self._exact.obstacles:
            by_reason.setdefault(reason, []).append(event.name)
        for reason, names in by_reason.items():
            message = f"the order of events is ignored round {some_of(names)}, which {reason}, so the figures are upper bounds"
            self.warn(Code.STATIC_BOUND, message)

    def _pmhf(self, renewals: Renewals, permanent_only: bool = False) -> float | None:
        """With no repair and no NOT, the hazard comes true at most once: the PMHF is its probability over the time."""
        bound = super()._pmhf(renewals, permanent_only)
        is_mended = renewals or any(is_renewed(event.law, self.model.parameters) for event in self._exact.events)
        if bound is None or is_mended or self._exact.has_negation:
            if bound is not None and not self._exact.obstacles:
                self.warn(
                    Code.STATIC_BOUND, "its PMHF ignores the order of events, since it has repair, tests or a NOT"
                )
            return bound

        def as_given(event: Event) -> Law:
            return replace(event.law, rate=0.0) if permanent_only and event.transient else event.law

        def with_conditions_present(event: Event) -> Law:
            return Law(probability=1.0) if is_present(event) else as_given(event)

        # A condition that is present may also prevent the hazard, as the second input of a POR.
        cases = [self._probability(law_of) for law_of in (as_given, with_conditions_present)]
        if not cases[-1].is_quantified:
            return bound
        return min(bound, max(case.range()[1] for case in cases if case.is_quantified) / self.model.mission_time)
