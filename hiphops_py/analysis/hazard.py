"""Works out one hazard's figures: its probability, cut sets, FMEDA rows and metrics."""

from dataclasses import replace
from functools import partial

from ..diagnostics import Code, Diagnostic, Report, some_of
from ..logic.function import Function
from ..logic.graph import FALSE
from ..logic.implicants import prime_implicants
from ..logic.kernel import ENGINE
from ..logic.solver import Solution, solve
from ..model.laws import Clock, erlang_events
from ..model.system import Law
from ..synthesis import FaultTrees
from ..synthesis.events import Event
from .cut_sets import CutSets
from .fmeda import Parts, has_row
from .metrics import Target, has_own_targets, judge, limits_of, metrics_by_kind, metrics_of
from .options import Options
from .oversize import Attempt
from .pmhf import mean_frequency
from .quantify import probabilities_of, quantify
from .renewal import Renewals, renewals_of
from .results import Approximations, HazardResult, Workings
from .roles import FewestFaults, roles_of
from .unavailability import negated_among, unavailability_of
from .uncertainty import Uncertainty, is_uncertain, sample
from .verdict_checks import VerdictChecks


class HazardAnalysis:
    """Fills in `result` step by step, so that what is known survives a later step that runs out of memory."""

    def __init__(self, name: str, trees: FaultTrees, parts: Parts, options: Options, report: Report) -> None:
        self.trees, self.parts, self.options, self.report = trees, parts, options, report
        self.model = trees.design.model
        self.hazard, self.top = self.model.hazards[name], trees.tops[name]
        self.limits = limits_of(self.hazard)
        self.resources = options.resources(name)
        workings = Workings(self.model, trees, options.resources())
        self.result = HazardResult(name, self.hazard.level, self.hazard.description, workings)
        self.result.own_targets = has_own_targets(self.hazard)
        self.attempt = Attempt(self.result, trees, options, self.resources, report)
        self.probabilities: list[float | None] = []  # of each event at the end of the mission
        self.closure: Function | None = None  # the OR of the cut sets
        if ENGINE == "interpreted":
            self.resources.progress = self._warn_of_engine

    def run(self) -> HazardResult:
        result = self.result
        try:
            self._solve()
        except MemoryError as error:
            self.attempt.salvage(error)
        result.targets = self._targets()
        VerdictChecks(result, self.limits, self.trees, self.parts, pmhf_with=self._pmhf, warn=self.warn).run()
        return result

    def _targets(self) -> dict[str, Target]:
        permanent = self.result.metrics_by_kind.get("permanent")
        return judge(self.result.metrics, self.limits, self.model.pmhf_method, permanent)

    def _solve(self) -> None:
        result, options = self.result, self.options
        solution = self.attempt.solve()
        self._quantify(solution)
        events = result.workings.events
        if options.samples and result.probability is not None:
            result.uncertainty = self._sample(solution)
            if not any(map(is_uncertain, events)):
                self.warn(Code.UNQUANTIFIED, "no event has an `error_factor`, so its samples are all the same")
        if solution.cut_sets:
            self._classify_faults()
            self._compute_metrics(solution)
            if options.prime_implicants and not solution.is_monotone:
                result.cut_sets = self._prime_implicants()
            self._limit_cut_sets()

    def _sample(self, solution: Solution) -> Uncertainty:
        return sample(solution.function, self.result.workings.events, self.model, self.options)

    def _prime_implicants(self) -> CutSets:
        """The cut sets with their negated events kept, which are named `~name`."""
        names = [event.name for event in self.result.workings.events]
        opposites = [None if chance is None else 1 - chance for chance in self.probabilities]
        family = prime_implicants(self.trees.tree, self.top.node, self.resources)
        return CutSets(family, names + [f"~{name}" for name in names], self.probabilities + opposites)

    def warn(self, code: Code, message: str, help: str = "") -> None:
        """Reports a diagnostic about this hazard."""
        name = self.result.name
        self.report.extend([Diagnostic(code, f"hazard `{name}`: {message}", self.hazard.span, help, hazard=name)])

    def _warn_of_engine(self, *_: float) -> None:
        message = "the kernel is running interpreted, which is slow on a tree of this size"
        self.report.add(Code.SLOW_ENGINE, message, None, "install a C compiler, then install hiphops-py again")

    def _events(self, nodes: list[int]) -> list[Event]:
        return [self.trees.tree.event_at(node) for node in nodes]

    def _quantify(self, solution: Solution) -> None:
        """Sets the cut sets, the probability and what follows from it."""
        result, clock = self.result, Clock(self.model)
        events = result.workings.events = self._events(solution.events)
        result.workings.solution = solution
        self.probabilities = probabilities_of(events, clock)
        if family := solution.cut_sets:
            result.cut_sets = cut_sets = CutSets(family, [event.name for event in events], self.probabilities)
            if cut_sets.is_quantified:
                result.approximations = Approximations(
                    family.total(cut_sets.weights), family.esary_proschan(cut_sets.weights)
                )
        result.probability, result.frequency, result.events = quantify(
            solution.function, events, self.probabilities, result.cut_sets, clock
        )
        if result.probability is not None:
            negated = partial(negated_among, self.trees.tree, self.top.node, solution.events)
            result.unavailability = unavailability_of(
                solution.function, events, result.probability, self.model, negated
            )
        elif not self.model.is_outline:
            missing = some_of(event.name for event in result.events if event.probability is None)
            self.warn(Code.UNQUANTIFIED, f"its probability is unknown, since there is no figure for {missing}")
        if solution.function.root == FALSE:
            self.warn(Code.CONSTANT_HAZARD, "nothing can cause it")
        elif solution.function.probability([0.0] * len(events)):
            self.warn(Code.CONSTANT_HAZARD, "it holds even when no event has occurred")

    def _classify_faults(self) -> None:
        """Sets each fault's role, from the three forms of the tree, and with that the FMEDA's rows."""
        workings, top = self.result.workings, self.top
        assert self.result.cut_sets
        covered = FewestFaults(self.result.cut_sets.family, workings.events)
        roots = top.temporal or top  # forms that differ may have one static bound
        bare = covered if roots.bare == roots.node else self._fewest(roots.bare)
        leaky = covered if roots.leaky == roots.node else self._fewest(roots.leaky)
        workings.roles = roles_of(covered, bare, leaky, top.covers)
        workings.rows = self.parts.related_rows(workings.roles, top.covers)
        workings.covered, workings.bare, workings.leaky = covered, bare, leaky
        workings.renewals = renewals_of(workings.rows, self.parts)

    def _compute_metrics(self, solution: Solution) -> None:
        workings = self.result.workings
        if obstacle := self._obstacle_to_metrics():
            if any(limit is not None for limit in vars(self.limits).values()):
                self.warn(Code.NO_METRICS, f"its targets cannot be judged, since {obstacle}")
            return
        self.closure = solution.closure()
        self.result.metrics = metrics_of(workings.rows, self.model.mission_time, self._pmhf(workings.renewals))
        if any(row.is_transient for row in workings.rows):
            pmhf = self._pmhf(workings.renewals, permanent_only=True)
            self.result.metrics_by_kind = metrics_by_kind(workings.rows, self.model.mission_time, pmhf)

    def _fewest(self, node: int) -> FewestFaults:
        """The cut sets of another form of the tree, whose top is `node`."""
        if node in self.trees.tree.dynamics:
            from .sequences import sequences_of  # it needs numpy

            sequences = sequences_of(self.trees, node, self.options, self.resources)
            return FewestFaults(sequences.sets(sequences.events), self._events(sequences.events))
        solution = solve(self.trees.tree, node, self.resources)
        assert solution.cut_sets
        return FewestFaults(solution.cut_sets, self._events(solution.events))

    def _pmhf(self, renewals: Renewals, permanent_only: bool = False) -> float | None:
        """The fault-tree PMHF, per hour. None if a fault has no figure."""
        assert self.closure
        events, probabilities = self.result.workings.events, self.probabilities
        if permanent_only:
            events = [replace(event, law=Law(rate=0.0)) if event.transient else event for event in events]
            probabilities = probabilities_of(events, Clock(self.model))
        return mean_frequency(self.closure, events, probabilities, self.model, renewals)

    def _obstacle_to_metrics(self) -> str:
        """Why the hazard can have no metrics, as the end of a sentence; empty if it can."""
        roles, covered = self.result.workings.roles, self.result.workings.covered
        assert covered
        if unrated := [event.name for event in roles if has_row(event) and event.law.rate is None]:
            return f"there is no constant rate for {some_of(unrated)}"
        if phased := erlang_events(row.event.mode for row in self.result.workings.rows if row.event):
            # Each phase would pass for a fault of its own, so the event would be no single point.
            return f"an Erlang law is no constant rate, and {some_of(phased)} has one"
        if causes := [event.name for event, role in roles.items() if role.acts_alone and not has_row(event)]:
            return f"{some_of(causes)} can cause it with no failure of a part"
        if covered.needs_no_fault:
            return "it can occur with no fault at all"
        return ""

    def _limit_cut_sets(self) -> None:
        every = self.result.cut_sets
        assert every
        self.result.cut_sets = kept = every.limited(self.options.max_order, self.options.cut_off)
        if kept is not every:
            self.warn(
                Code.TRUNCATED, f"{every.count - kept.count:,} of {every.count:,} cut sets are left out of the count"
            )
