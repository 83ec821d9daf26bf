"""Analyses a hazard to which the order of events matters."""

from collections.abc import Container, Hashable
from dataclasses import replace
from functools import cached_property
from itertools import combinations

from ..diagnostics import Code, Report, some_of
from ..logic.solver import Solution
from ..model.laws import is_renewed
from ..model.system import Law
from ..synthesis import FaultTrees
from ..synthesis.events import Event
from ..synthesis.instants import is_drawn
from .cut_sets import CutSets
from .fmeda import Parts
from .hazard import HazardAnalysis
from .options import Options
from .pmhf import is_present
from .renewal import Renewals
from .results import NO_ORDER, HazardResult, Range
from .sequences import NamedSequences, sequences_of
from .solved_core import SolvedCore
from .temporal import LawOf, Search, TemporalProbability
from .uncertainty import Uncertainty, sample

_NEGLIGIBLE = 1e-12  # bounds that are as close as this, relative to the result, are the result
_MOST_CONDITIONS = 3  # in chains; the PMHF solves those once for each choice of them


class TemporalHazardAnalysis(HazardAnalysis):
    """The static bound is analysed as any tree is. Then each figure that a Markov chain can give replaces the bound's."""

    def __init__(
        self,
        name: str,
        trees: FaultTrees,
        parts: Parts,
        options: Options,
        report: Report,
        chains: dict[Hashable, SolvedCore],
    ) -> None:
        """`chains` is shared by the hazards of one analysis."""
        super().__init__(name, trees, parts, options, report)
        self._search = Search(self.resources, options.max_states, self._tell, chains)
        self.attempt.top = trees.tree.holding_events_of(self.top.node, self.top.written)

    def run(self) -> HazardResult:
        result = super().run()
        target = result.targets.get("pmhf")
        if target and target.met is False and self.model.pmhf_method == "fault_tree":
            self._warn_of_bound("the advice on its PMHF ignores the order of events")
        return result

    def _tell(self, states: int) -> None:
        if self.options.progress:
            self.options.progress(f"{self.result.name}: {states:,} states of a Markov chain")

    def _probability(self, law_of: LawOf | None = None, sampled: bool = False) -> TemporalProbability:
        tree, root = self.trees.tree, self.top.written
        return TemporalProbability(tree, root, self.model, self._search, law_of, sampled=sampled)

    @cached_property
    def _exact(self) -> TemporalProbability:
        return self._probability()

    def _quantify(self, solution: Solution) -> None:
        super()._quantify(solution)
        self.result.approximations = None  # sums over cut sets mean nothing where an extra event can defeat one
        try:
            if solution.cut_sets:
                self._find_sequences(solution.events)
            self._follow_the_order()
        except MemoryError:
            self._warn_of_bound("for want of memory, its figures ignore the order of events")
            raise
        if solution.function.root and (cut_sets := self.result.cut_sets) and not cut_sets.count:
            self.warn(Code.CONSTANT_HAZARD, "no order of events can cause it")

    def _follow_the_order(self) -> None:
        result, exact = self.result, self._exact
        self._warn_of_obstacles()
        if result.probability is None:
            return
        if not exact.is_quantified:
            self._warn_of_bound("its figures ignore the order of events, since an event has no figure")
            return
        lower, upper = exact.range()
        if _are_apart(lower, upper):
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
            self.result.workings.lacks_long_sequences = True
            message = (
                f"it has too many sequences to search beyond {sequences.depth} ordered events, "
                "so its longer cut sets are those of the static bound, with no order"
            )
            self.warn(Code.TRUNCATED, message, "raise `--max-states`")

    def _prime_implicants(self) -> CutSets:
        """Only a Boolean function has them."""
        assert self.result.cut_sets
        message = "it has no prime implicants, since the order of events matters, so its cut sequences are given"
        self.warn(Code.STATIC_BOUND, message, "leave out `--prime-implicants`")
        return self.result.cut_sets

    def _give_bounds(self, lower: float, upper: float) -> None:
        result = self.result
        result.bounds = Range(lower, max(lower, upper), NO_ORDER)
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

    def _sample(self, solution: Solution) -> Uncertainty:
        probability = self._probability(sampled=True)
        if uncertain := [event.name for event, _ in set(probability.obstacles) - set(self._exact.obstacles)]:
            self._warn_of_bound(f"its samples ignore the order of events round {some_of(uncertain)}")
        return sample(probability.function, probability.events_at_the_end(), self.model, self.options)

    def _pmhf(self, renewals: Renewals, permanent_only: bool = False) -> float | None:
        """With no repair and no NOT, the hazard comes true at most once: the PMHF is its probability over the time."""
        bound = super()._pmhf(renewals, permanent_only)
        if bound is None:
            return None

        def probability(absent: Container[Event] = ()) -> TemporalProbability:
            def law_of(event: Event) -> Law:
                if is_present(event):
                    return Law(probability=0.0 if event in absent else 1.0)
                return Law(rate=0.0) if permanent_only and event.transient else event.law

            return self._probability(law_of)

        def as_bound(reason: str) -> float:
            self._warn_of_bound(f"its PMHF ignores the order of events, since {reason}")
            return bound

        if renewals or any(is_renewed(event.law, self.model.parameters) for event in self._exact.events):
            return as_bound("it has repair or tests") if self._exact.solved else bound
        if self._exact.has_negation:
            return as_bound("it has a NOT")
        # In a chain, a condition may also prevent the hazard, as the second input of a POR. So the worst case counts.
        cases = [probability()]
        conditions = [event for event in cases[0].events_in_chains if is_present(event)]
        if timed := [event.name for event in conditions if not is_drawn(event)]:
            return as_bound(f"the condition {some_of(timed)} may begin at any time")
        if len(conditions) > _MOST_CONDITIONS:
            return as_bound(f"that depends on more than {_MOST_CONDITIONS} conditions")
        cases += (
            probability(without) for size in range(len(conditions)) for without in combinations(conditions, size + 1)
        )
        if not all(case.is_quantified for case in cases):
            return as_bound("an event has no figure")
        if not self.result.bounds and any(_are_apart(*case.range()) for case in cases):
            self._warn_of_bound("its PMHF counts the states past `--max-states` as failed")
        return min(bound, max(case.range()[1] for case in cases) / self.model.mission_time)

    def _warn_of_bound(self, message: str) -> None:
        self.warn(Code.STATIC_BOUND, f"{message}; that errs on the safe side")


def _are_apart(lower: float, upper: float) -> bool:
    return upper - lower > _NEGLIGIBLE * lower
