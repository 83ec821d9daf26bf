"""Analyses one hazard."""

from dataclasses import replace

from ..diagnostics import Code, Diagnostic, Report, some_of
from ..logic.function import Function
from ..logic.implicants import prime_implicants
from ..logic.kernel import ENGINE
from ..logic.solver import Solution, solve
from ..model.laws import Clock
from ..model.system import Law
from ..synthesis import FaultTrees
from ..synthesis.events import Event
from .cut_sets import CutSets
from .fmeda import Parts, Row, has_row
from .metrics import Target, has_own_targets, judge, limits_of, metrics_by_kind, metrics_of
from .options import Options
from .oversize import Attempt
from .pmhf import mean_frequency
from .quantify import probabilities_of, quantify
from .renewal import Renewals, renewals_of
from .results import Approximations, HazardResult, Workings
from .roles import FewestFaults, roles_of
from .unavailability import unavailability_of
from .uncertainty import Uncertainty, is_uncertain, sample
from .unguarded import unguarded_mechanisms, with_credit_lost


class HazardAnalysis:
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
        self.known: list[float | None] = []
        self.closure: Function | None = None
        if ENGINE == "interpreted":
            self.resources.progress = self._warn_of_engine

    def run(self) -> HazardResult:
        result = self.result
        try:
            self._solve()
        except MemoryError as error:
            self.attempt.salvage(error)
        result.targets = judge(
            result.metrics, self.limits, self.model.pmhf_method, result.metrics_by_kind.get("permanent")
        )
        self._check_verdict()
        self._check_revealing_hardware()
        return result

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
            self._classify(solution)
            if options.prime_implicants and not solution.is_monotone:
                result.cut_sets = self._prime_implicants()
            self._limit_cut_sets()

    def _sample(self, solution: Solution) -> Uncertainty:
        return sample(solution.function, self.result.workings.events, self.model, self.options)

    def _prime_implicants(self) -> CutSets:
        names = [event.name for event in self.result.workings.events]
        opposites = [None if chance is None else 1 - chance for chance in self.known]
        family = prime_implicants(self.trees.tree, self.top.node, self.resources)
        return CutSets(family, names + [f"~{name}" for name in names], self.known + opposites)

    def warn(self, code: Code, message: str, help: str = "") -> None:
        name = self.result.name
        self.report.extend([Diagnostic(code, f"hazard `{name}`: {message}", self.hazard.span, help, hazard=name)])

    def _warn_of_engine(self, *_: float) -> None:
        message = "the kernel is running interpreted, which is slow on a tree of this size"
        self.report.add(Code.SLOW_ENGINE, message, None, "install a C compiler, then install hiphops-py again")

    def _events(self, nodes: list[int]) -> list[Event]:
        return [self.trees.tree.event_at(node) for node in nodes]

    def _quantify(self, solution: Solution) -> None:
        result, clock = self.result, Clock(self.model)
        events = result.workings.events = self._events(solution.events)
        result.workings.solution = solution
        self.known = probabilities_of(events, clock)
        if family := solution.cut_sets:
            result.cut_sets = cut_sets = CutSets(family, [event.name for event in events], self.known)
            if cut_sets.is_quantified:
                result.approximations = Approximations(
                    family.total(cut_sets.weights), family.esary_proschan(cut_sets.weights)
                )
        result.probability, result.frequency, result.events = quantify(
            solution.function, events, self.known, result.cut_sets, clock
        )
        if result.probability is not None:
            result.unavailability = unavailability_of(solution.function, events, result.probability, self.model)
        elif not self.model.is_outline:
            missing = some_of(event.name for event in result.events if event.probability is None)
            self.warn(Code.UNQUANTIFIED, f"its probability is unknown, since there is no figure for {missing}")
        if solution.function.root == 0:
            self.warn(Code.CONSTANT_HAZARD, "nothing can cause it")
        elif solution.function.probability([0.0] * len(events)):
            self.warn(Code.CONSTANT_HAZARD, "it holds even when no event has occurred")

    def _classify(self, solution: Solution) -> None:
        workings = self.result.workings
        assert self.result.cut_sets
        covered = FewestFaults(self.result.cut_sets.family, workings.events)
        bare, leaky = (
            covered if node == self.top.node else self._fewest(node) for node in (self.top.bare, self.top.leaky)
        )
        workings.roles = roles_of(covered, bare, leaky, self.top.covers)
        workings.rows = self.parts.related_rows(workings.roles, self.top.covers)
        workings.covered, workings.bare, workings.leaky = covered, bare, leaky
        workings.renewals = renewals_of(workings.rows, self.parts)
        if obstacle := self._obstacle_to_metrics(covered):
            if any(limit is not None for limit in vars(self.limits).values()):
                self.warn(Code.NO_METRICS, f"its targets cannot be judged, since {obstacle}")
            return
        self.closure = solution.closure()
        self.result.metrics = metrics_of(workings.rows, self.model.mission_time, self._pmhf(workings.renewals))
        if any(row.is_transient for row in workings.rows):
            pmhf = self._pmhf(workings.renewals, permanent_only=True)
            self.result.metrics_by_kind = metrics_by_kind(workings.rows, self.model.mission_time, pmhf)

    def _fewest(self, node: int) -> FewestFaults:
        solution = solve(self.trees.tree, node, self.resources)
        assert solution.cut_sets
        return FewestFaults(solution.cut_sets, self._events(solution.events))

    def _pmhf(self, renewals: Renewals, permanent_only: bool = False) -> float | None:
        assert self.closure
        events, known = self.result.workings.events, self.known
        if permanent_only:
            events = [replace(event, law=Law(rate=0.0)) if event.transient else event for event in events]
            known = probabilities_of(events, Clock(self.model))
        return mean_frequency(self.closure, events, known, self.model, renewals)

    def _obstacle_to_metrics(self, covered: FewestFaults) -> str:
        roles = self.result.workings.roles
        if unrated := [event.name for event in roles if has_row(event) and event.law.rate is None]:
            return f"there is no constant rate for {some_of(unrated)}"
        if alone := [
            e.name for e, role in roles.items() if not has_row(e) and role.fault_class in ("single_point", "residual")
        ]:
            return f"{some_of(alone)} can cause it with no failure of a part"
        return "it can occur with no fault at all" if covered.needs_no_fault else ""

    def _limit_cut_sets(self) -> None:
        every = self.result.cut_sets
        assert every
        self.result.cut_sets = kept = every.limited(self.options.max_order, self.options.cut_off)
        if kept is not every:
            self.warn(
                Code.TRUNCATED, f"{every.count - kept.count:,} of {every.count:,} cut sets are left out of the count"
            )

    def _check_verdict(self) -> None:
        """Say so when the verdict hangs on the choice of PMHF method, or on rates that only pad Σλ."""
        result, method = self.result, self.model.pmhf_method
        if not (result.metrics and result.targets):
            return
        if unknown := [name.upper() for name, target in result.targets.items() if target.met is None]:
            self.warn(
                Code.NO_METRICS, f"{' and '.join(unknown)} cannot be judged: it is 0/0, or needs a missing figure"
            )
        other = "rate_sum" if method == "fault_tree" else "fault_tree"
        ours, theirs = result.targets.get("pmhf"), judge(result.metrics, self.limits, other).get("pmhf")  # type: ignore[arg-type]
        if ours and theirs and {ours.met, theirs.met} == {True, False}:
            outcome = "meets" if ours.met else "misses"
            chosen, spare = (name.replace("_", "-") for name in (method, other))
            message = f"the {chosen} PMHF ({ours.value:.4g} FIT) {outcome} the target of {ours.limit:g} FIT"
            code = Code.OTHER_PMHF if self.model.pmhf_chosen else Code.PMHF_DISAGREES
            help = "" if self.model.pmhf_chosen else "choose one with `pmhf_method: fault_tree` or `rate_sum`"
            self.warn(code, f"{message}, but the {spare} PMHF ({theirs.value:.4g} FIT) does not", help)
        overall = judge(result.metrics, self.limits, method)
        for kind, metrics in result.metrics_by_kind.items():
            for name, target in judge(metrics, self.limits, method).items():
                if name != "pmhf" and overall[name].met and target.met is False:
                    outcome = "is missed, since" if kind == "permanent" else "is met, but"
                    if kind == "permanent" or result.targets[name].met:
                        message = f"{name.upper()} {outcome} for {kind} faults alone it is {target.value:.3%}"
                        self.warn(Code.PADDED_VERDICT, message)
        rows = self.parts.without_padding(result.workings.rows)
        if len(rows) < len(result.workings.rows):
            lean = metrics_of(rows, self.model.mission_time)
            padding = result.metrics.safety_related_fit - lean.safety_related_fit
            for name, target in self._judged(rows).items():
                if name != "pmhf" and result.targets[name].met and target.met is False:
                    message = (
                        f"{name.upper()} is met only by counting {padding:.4g} FIT that is safe by order or by silence"
                    )
                    self.warn(
                        Code.PADDED_VERDICT, f"{message}; without it, it is {target.permanent or target.value:.3%}"
                    )

    def _judged(self, rows: list[Row], pmhf: float | None = None) -> dict[str, Target]:
        """The targets as they would be with other rows."""
        hours = self.model.mission_time
        permanent = metrics_by_kind(rows, hours).get("permanent")
        return judge(metrics_of(rows, hours, pmhf), self.limits, self.model.pmhf_method, permanent)

    def _check_revealing_hardware(self) -> None:
        """Say so when a target is met through latent coverage that may be lost to a fault which no metric counts."""
        result, workings = self.result, self.result.workings
        met = [name for name in ("lfm", "pmhf") if name in result.targets and result.targets[name].met]
        unguarded = unguarded_mechanisms(workings.rows, self.top.covers, self.trees, self.parts) if met else {}
        if not unguarded:
            return
        lost = {name: hardware.lost for name, hardware in unguarded.items()}
        # The LFM pays for a counted fault as latent, but the tree goes on renewing what its mechanism revealed.
        not_renewed = {name: max(hardware.lost, hardware.chance) for name, hardware in unguarded.items()}
        renewals = renewals_of(workings.rows, self.parts, not_renewed)
        rows = [with_credit_lost(row, lost, self.parts) for row in workings.rows]
        targets = self._judged(rows, None if renewals == workings.renewals else self._pmhf(renewals))
        if missed := [name.upper() for name in met if targets[name].met is False]:
            faults = some_of(sorted({fault for hardware in unguarded.values() for fault in hardware.faults}))
            chance = max(hardware.chance for hardware in unguarded.values())
            message = (
                f"{' and '.join(missed)} would be missed without the latent coverage of {some_of(unguarded)}, which "
                f"{faults} can break unseen (a chance of {chance * 100:.3g}% in the mission), and no metric counts that"
            )
            self.warn(Code.UNGUARDED_MECHANISM, message, "give that hardware a `dc_latent` or a test of its own")
