"""What is done for a hazard whose diagram does not fit in memory."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property, partial
from typing import TYPE_CHECKING

from ..diagnostics import Code, Diagnostic, Report, Span
from ..logic.bounds import bound
from ..logic.network import Network, to_network
from ..logic.race import Resources
from ..logic.simplify import simplify
from ..logic.solver import Solution, Solver, TooLarge, solve
from ..model.laws import Clock
from ..synthesis import FaultTrees
from .cut_sets import CutSets
from .options import Options
from .quantify import probabilities_of
from .results import NO_ORDER, HazardResult, Range

if TYPE_CHECKING:
    from ..logic.contraction import Plan

_MOST_COST = 2**44  # of an elimination: about half an hour of one core
# Where the probability is all that is wanted, a diagram that has taken this much gives way to elimination.
_YIELDING_SHARE = 1 / 4  # of the memory
_LEAST_TO_YIELD = 2**25  # nodes


class Attempt:
    """An attempt at a hazard's diagram, and what can be saved if it fails."""

    def __init__(
        self, result: HazardResult, trees: FaultTrees, options: Options, resources: Resources, report: Report
    ) -> None:
        self.result, self.tree, self.top = result, trees.tree, trees.tops[result.name].node
        self.options, self.resources, self.report = options, resources, report
        self.model = trees.design.model
        self._is_static_bound = trees.tops[result.name].written in trees.tree.dynamics

    def solve(self) -> Solution:
        """The diagram of the hazard. Raises MemoryError, which `salvage` takes."""
        resources, tell = self.resources, self.resources.progress
        may_yield = not self._needs_diagram

        def watch(share: float, nodes: int) -> None:
            if tell:
                tell(share, nodes)
            if may_yield and nodes >= max(_YIELDING_SHARE * resources.most_nodes, _LEAST_TO_YIELD) and self._plan:
                raise MemoryError

        resources.progress = watch
        try:
            return solve(self.tree, self.top, resources, self.options.cut_sets)
        finally:
            resources.progress = tell

    def salvage(self, error: MemoryError) -> None:
        """Puts in the result what can still be found, and reports what is left out."""
        result = self.result
        message = f"needs more than {self.resources.memory_bytes / 2**20:,.0f} MB"
        if result.workings.solution:
            message += " for some of its results, which are left out"
            if self.options.prime_implicants:
                result.cut_sets = None
        elif isinstance(error, TooLarge) and self._is_static_bound:
            self._bound(error.solver)
            result.cut_sets = None
            result.bounds = result.bounds and Range(0.0, result.bounds.upper, NO_ORDER)
            message += ", so it has at most an upper bound, which ignores the order of events"
        elif isinstance(error, TooLarge):
            if self._plan:
                self._eliminate(self._plan)
                if not self._needs_diagram:
                    return
                message += " for its diagram"
            elif self._chances is not None:
                message += ", and variable elimination would cost too much"
            if self.options.cut_sets or not self._plan:
                order = self._bound(error.solver)
                if self.options.cut_sets:
                    message += f"; only its cut sets of up to {max(order, 0)} events are given"
        help = "raise `--max-memory`, or try `--no-cut-sets`" if self.options.cut_sets else "raise `--max-memory`"
        self.report.add(Code.MEMORY_LIMIT, f"hazard `{result.name}` {message}", self._span, help)

    @property
    def _span(self) -> Span | None:
        return self.model.hazards[self.result.name].span

    @property
    def _needs_diagram(self) -> bool:
        """Whether something was asked for that elimination cannot give."""
        return bool(self.options.cut_sets or self.options.samples or self.options.time_steps)

    @cached_property
    def _network(self) -> tuple[Network, list[int]]:
        return to_network(self.tree, [self.top])

    @cached_property
    def _chances(self) -> list[float] | None:
        """The probability of each event, or None if one has none."""
        known = probabilities_of([self.tree.event_at(node) for node in self._network[1]], Clock(self.model))
        return None if None in known else [chance or 0.0 for chance in known]

    @cached_property
    def _plan(self) -> "Plan | None":
        from ..logic.contraction import Limits, plan_for

        if self._chances is None or self._is_static_bound:
            return None
        limits = Limits(_MOST_COST, self.resources.memory_bytes, lambda: self._tell("looking for an elimination order"))
        return plan_for(simplify(self._network[0]), self._chances, limits, self.options.seed)

    def _tell(self, message: str) -> None:
        if self.options.progress:
            self.options.progress(f"{self.result.name}: {message}")

    def _eliminate(self, plan: "Plan") -> None:
        def tell(share: float) -> None:
            self._tell(f"{share:.0%} of the elimination")

        def here(task: Callable[[int], float], slices: Sequence[int]) -> Iterator[float]:
            for number in slices:
                yield task(number)
                tell((number + 1) / len(slices))

        tell(0)
        result, workers = self.result, self.options.workers
        if plan.slices > 1 and (workers.scheduler or workers.jobs > 1):
            result.probability = plan.probability(partial(workers.results, progress=tell))
        else:
            result.probability = plan.probability(here)
        message = (
            f"hazard `{result.name}`: its diagram is too large, so its exact probability of {result.probability:.4g} "
            "was found by variable elimination; its frequency, importances, samples and course over time are left out"
        )
        help = "raise `--max-memory` to give the diagram more room"
        self.report.extend([Diagnostic(Code.BY_ELIMINATION, message, self._span, help, hazard=result.name)])

    def _bound(self, solver: Solver) -> int:
        """Gives the result bounds and its short cut sets. Returns the order up to which those are complete."""
        stage = "finding the short cut sets" if self._plan else "elimination is not possible, so proving bounds"
        solver.resources = replace(solver.resources, progress=lambda *_: self._tell(stage))
        proved = bound(solver)
        events = [self.tree.event_at(node) for node in solver.events]
        known = probabilities_of(events, Clock(self.model))
        if self.options.cut_sets:
            self.result.cut_sets = CutSets(proved.cut_sets, [event.name for event in events], known, complete=False)
        if None not in known:
            chances = [chance or 0.0 for chance in known]
            lower, upper = proved.lower.probability(chances), proved.upper.probability(chances)
            self.result.bounds = Range(lower, upper, proved.order)
        return proved.order
