"""What is done for a hazard whose diagram does not fit in memory."""

from ..diagnostics import Code, Report
from ..logic.bounds import bound
from ..logic.race import Resources
from ..logic.solver import Solution, TooLarge, solve
from ..model.laws import Clock
from ..synthesis import FaultTrees
from .cut_sets import CutSets
from .options import Options
from .quantify import probabilities_of
from .results import HazardResult, Range


class Attempt:
    """An attempt at a hazard's diagram, and what can be saved if it fails."""

    def __init__(
        self, result: HazardResult, trees: FaultTrees, options: Options, resources: Resources, report: Report
    ) -> None:
        self.result, self.tree, self.top = result, trees.tree, trees.tops[result.name].node
        self.options, self.resources, self.report = options, resources, report
        self.model = trees.design.model

    def solve(self) -> Solution:
        """The diagram of the hazard. Raises MemoryError, which `salvage` takes."""
        return solve(self.tree, self.top, self.resources, self.options.cut_sets)

    def salvage(self, error: MemoryError) -> None:
        """Puts in the result what can still be found, and reports what is left out."""
        result = self.result
        message = f"hazard `{result.name}` needs more than {self.resources.memory_bytes / 2**20:,.0f} MB"
        if result.workings.solution:
            message += " for some of its results, which are left out"
            if self.options.prime_implicants:
                result.cut_sets = None
        elif isinstance(error, TooLarge):
            proved = bound(error.solver)
            events = [self.tree.event_at(node) for node in error.solver.events]
            known = probabilities_of(events, Clock(self.model))
            if self.options.cut_sets:
                result.cut_sets = CutSets(proved.cut_sets, [event.name for event in events], known, complete=False)
                message += f"; only its cut sets of up to {max(proved.order, 0)} events are given"
            if None not in known:
                chances = [chance or 0.0 for chance in known]
                result.bounds = Range(
                    proved.lower.probability(chances), proved.upper.probability(chances), proved.order
                )
        span = self.model.hazards[result.name].span
        self.report.add(Code.MEMORY_LIMIT, message, span, "raise `--max-memory`, or try `--no-cut-sets`")
