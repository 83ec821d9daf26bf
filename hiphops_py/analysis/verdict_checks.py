"""Warns where a hazard's verdict hangs on something that its figures do not show."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

from ..diagnostics import Code, some_of
from ..model.system import Model, PmhfMethod, Targets
from ..readers.electronics.second_hand import is_from_the_handbook
from ..synthesis import FaultTrees
from .fmeda import Parts, Row
from .metrics import Metrics, Target, judge, metrics_by_kind, metrics_of
from .renewal import Renewals, renewals_of
from .results import HazardResult
from .unguarded import unguarded_mechanisms, with_credit_lost


class Warn(Protocol):
    def __call__(self, code: Code, message: str, help: str = "") -> None: ...


@dataclass(frozen=True)
class VerdictChecks:
    """`result` has been judged against `limits`. `pmhf_with` gives its fault-tree PMHF under other renewals."""

    result: HazardResult
    limits: Targets
    trees: FaultTrees
    parts: Parts
    pmhf_with: Callable[[Renewals], float | None]
    warn: Warn

    @property
    def _model(self) -> Model:
        return self.trees.design.model

    def run(self) -> None:
        metrics = self.result.metrics
        if not (metrics and self.result.targets):
            return
        self._check_undecided()
        self._check_other_pmhf(metrics)
        self._check_each_kind(metrics)
        self._check_padding(metrics)
        self._check_handbook_weight(metrics)
        self._check_revealing_hardware()

    def _check_undecided(self) -> None:
        if undecided := [name.upper() for name, target in self.result.targets.items() if target.met is None]:
            message = f"{' and '.join(undecided)} cannot be judged: it is 0/0, or needs a missing figure"
            self.warn(Code.NO_METRICS, message)

    def _check_other_pmhf(self, metrics: Metrics) -> None:
        """Warns if the other PMHF method would give the other verdict."""
        method = self._model.pmhf_method
        other_method: PmhfMethod = "rate_sum" if method == "fault_tree" else "fault_tree"
        chosen, other = self.result.targets.get("pmhf"), judge(metrics, self.limits, other_method).get("pmhf")
        if not (chosen and other and {chosen.met, other.met} == {True, False}):
            return
        outcome = "meets" if chosen.met else "misses"
        message = (
            f"the {method.replace('_', '-')} PMHF ({chosen.value:.4g} FIT) {outcome} the target of {chosen.limit:g} FIT, "
            f"but the {other_method.replace('_', '-')} PMHF ({other.value:.4g} FIT) does not"
        )
        if self._model.pmhf_chosen:
            self.warn(Code.OTHER_PMHF, message)
        else:
            self.warn(Code.PMHF_DISAGREES, message, "choose one with `pmhf_method: fault_tree` or `rate_sum`")

    def _check_each_kind(self, metrics: Metrics) -> None:
        """Warns if all faults together meet the SPFM or the LFM, and the permanent or the transient ones alone do not."""
        method = self._model.pmhf_method
        together = judge(metrics, self.limits, method)
        for kind, metrics_of_kind in self.result.metrics_by_kind.items():
            for name, alone in _lost_ratios(together, judge(metrics_of_kind, self.limits, method)).items():
                figure = f"for {kind} faults alone it is {alone.value:.3%}"
                if kind == "permanent":
                    self.warn(Code.PADDED_VERDICT, f"{name.upper()} is missed, since {figure}")
                elif self.result.targets[name].met:
                    self.warn(Code.PADDED_VERDICT, f"{name.upper()} is met, but {figure}")

    def _with_only(self, rows: list[Row], metrics: Metrics) -> tuple[float, dict[str, float | None]]:
        """The FIT of Σλ that these rows leave out, and the value of each ratio that they would no longer meet."""
        left_out = metrics.safety_related_fit - metrics_of(rows, self._model.mission_time).safety_related_fit
        lost = _lost_ratios(self.result.targets, self._targets_with(rows))
        values = {name: target.value if target.permanent is None else target.permanent for name, target in lost.items()}
        return left_out, values

    def _check_padding(self, metrics: Metrics) -> None:
        """Warns if the SPFM or the LFM is met only through rates that pad Σλ."""
        all_rows = self.result.workings.rows
        rows = self.parts.without_padding(all_rows)
        if len(rows) == len(all_rows):
            return
        padding, lost = self._with_only(rows, metrics)
        for name, value in lost.items():
            message = (
                f"{name.upper()} is met only by counting {padding:.4g} FIT that is safe by order or by silence; "
                f"without it, it is {value:.3%}"
            )
            self.warn(Code.PADDED_VERDICT, message)

    def _check_handbook_weight(self, metrics: Metrics) -> None:
        """Warns if the SPFM or the LFM is met only because the built-in handbook's high rates outweigh the user's own."""
        all_rows = self.result.workings.rows
        heavy = {
            row.part
            for row in all_rows
            if row.event and row.event.part and is_from_the_handbook(self.parts.instance(row.part).component)
        }
        rows = [row for row in all_rows if row.part not in heavy]
        if not (heavy and rows):
            return
        weight, lost = self._with_only(rows, metrics)
        for name, value in lost.items():
            message = (
                f"{name.upper()} is met only by the weight of {weight:,.0f} FIT from the built-in handbook, "
                f"in {some_of(heavy)}; for the other parts it is {value:.3%}"
            )
            self.warn(
                Code.PADDED_VERDICT, message, "a rate that is too high flatters a share: give these parts your own"
            )

    def _check_revealing_hardware(self) -> None:
        """Warns if a target is met through latent coverage that may be lost to a fault which no metric counts."""
        result, workings = self.result, self.result.workings
        met = [name for name in ("lfm", "pmhf") if name in result.targets and result.targets[name].met]
        if not met:
            return
        unguarded = unguarded_mechanisms(workings.rows, self.trees.tops[result.name].covers, self.trees, self.parts)
        if not unguarded:
            return
        lost = {name: hardware.lost for name, hardware in unguarded.items()}
        # The LFM pays for a counted fault as latent, but the tree goes on renewing what its mechanism revealed.
        not_renewed = {name: max(hardware.lost, hardware.chance) for name, hardware in unguarded.items()}
        renewals = renewals_of(workings.rows, self.parts, not_renewed)
        rows = [with_credit_lost(row, lost, self.parts) for row in workings.rows]
        targets = self._targets_with(rows, None if renewals == workings.renewals else self.pmhf_with(renewals))
        if missed := [name.upper() for name in met if targets[name].met is False]:
            faults = some_of(sorted({fault for hardware in unguarded.values() for fault in hardware.faults}))
            chance = max(hardware.chance for hardware in unguarded.values())
            message = (
                f"{' and '.join(missed)} would be missed without the latent coverage of {some_of(unguarded)}, which "
                f"{faults} can break unseen (a chance of {chance * 100:.3g}% in the mission), and no metric counts that"
            )
            self.warn(Code.UNGUARDED_MECHANISM, message, "give that hardware a `dc_latent` or a test of its own")

    def _targets_with(self, rows: list[Row], pmhf: float | None = None) -> dict[str, Target]:
        """The targets as they would be judged with other rows."""
        hours = self._model.mission_time
        permanent = metrics_by_kind(rows, hours).get("permanent")
        return judge(metrics_of(rows, hours, pmhf), self.limits, self._model.pmhf_method, permanent)


def _lost_ratios(before: dict[str, Target], after: dict[str, Target]) -> dict[str, Target]:
    """The SPFM and the LFM as they are `after`, where they were met and are now missed."""
    return {
        name: target for name, target in after.items() if name != "pmhf" and before[name].met and target.met is False
    }
