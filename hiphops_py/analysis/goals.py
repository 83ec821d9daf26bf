"""The metrics of a goal that rests on an FMEDA's ticks, and the audit of the results that the sheet gives itself."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from ..diagnostics import Code, Diagnostic, Span, some_of
from ..logic.graph import FALSE
from ..model.goals import Goal, Stated, TickedMode
from ..model.names import dotted
from ..synthesis.coverage import NO_COVER
from ..synthesis.events import Event
from .fmeda import Row, SafeBy
from .hazard import HazardAnalysis
from .metrics import Metrics, Target, in_fit, metrics_by_kind, metrics_of, without_latent_faults
from .roles import FewestFaults, Role

_NAMES = {
    "residual_rate": "single-point or residual rate",
    "latent_rate": "latent rate",
    "related": "safety-related rate",
    "unrelated": "rate that is not safety-related",
    "spfm": "SPFM",
    "lfm": "LFM",
    "pmhf": "PMHF",
}


class _NoCutSets(FewestFaults):
    """Ticks say how many faults it takes, and not which."""

    def __init__(self, roles: Mapping[Event, Role]) -> None:
        self.events, self.needs_no_fault = [], False
        self.faults = {event: role.faults for event, role in roles.items() if role.faults}

    def cut_set(self, event: Event) -> list[Event]:
        return []


class GoalAnalysis(HazardAnalysis):
    hazard: Goal

    def _solve(self) -> None:
        result, workings, hours = self.result, self.result.workings, self.model.mission_time
        self.warn(Code.RESTS_ON_TICKS, "its metrics rest on the sheet's ticks, which no fault tree has checked")
        if not self.hazard.level and not any(vars(self.limits).values()):
            self.warn(Code.NO_METRICS, "it has no targets, since its title names no ASIL", "pass `--asil`")
        ticks = self._ticks()
        roles = {event: self._role(event, mode) for event, mode in ticks.items()}
        workings.rows = [_as_ticked(row, ticks) for row in self.parts.related_rows(roles, self.top.covers)]
        workings.roles = {event: role for event, role in roles.items() if role.faults}
        workings.covered = workings.bare = _NoCutSets(roles)
        self._doubt_gaps(ticks)
        self._doubt_logic()
        if unrated := [event.name for event in roles if event.law.rate is None]:
            self.warn(Code.NO_METRICS, f"it has no metrics, since there is no rate for {some_of(unrated)}")
            return
        result.metrics = metrics_of(workings.rows, hours)
        if any(event.transient for event in roles):
            result.metrics_by_kind = metrics_by_kind(workings.rows, hours)
        if self.hazard.lacks_latent_ticks:
            message = "it has no LFM, and its PMHF lacks latent faults: no column says which modes violate it with another fault"
            self.warn(Code.NO_METRICS, message, "add one, or name it with `--column latent=HEADER`")
            result.metrics = replace(result.metrics, lfm=None)
            result.metrics_by_kind = {kind: replace(part, lfm=None) for kind, part in result.metrics_by_kind.items()}
        self._audit_rows(ticks)
        self._audit_totals(result.metrics)

    def _targets(self) -> dict[str, Target]:
        targets = super()._targets()
        return without_latent_faults(targets) if self.hazard.lacks_latent_ticks else targets

    def _ticks(self) -> dict[Event, TickedMode]:
        ticks: dict[Event, TickedMode] = {}
        for path, modes in self.hazard.parts.items():
            try:
                events = self.parts.instance(dotted(path)).events
                ticks |= {events[name]: mode for name, mode in modes.items()}
            except KeyError:
                message = f"the ticks of `{dotted(path)}` are for no single part"
                self.report.add(Code.UNKNOWN_EVENT, message, next(iter(modes.values())).span, "give it a plain name")
        self.report.raise_errors()
        return ticks

    def _role(self, event: Event, mode: TickedMode) -> Role:
        cover = self.top.covers.get(event, NO_COVER)
        if mode.single_point and cover.single:
            return Role("residual", faults=1, escapes=1 - cover.single[0].entry.dc_single)
        if mode.single_point:
            return Role("single_point", faults=1, escapes=1.0)
        if mode.latent:
            return Role("multiple_point", faults=2, escapes=0.0)
        return Role("safe", faults=None, escapes=0.0)

    def _doubt_gaps(self, ticks: Mapping[Event, TickedMode]) -> None:
        rows = [(row, row.event) for row in self.result.workings.rows if row.event]
        if unlisted := [event.name for _, event in rows if event not in ticks]:
            self.warn(Code.AUDIT, f"its sheet has no row for {some_of(unlisted)}, which thus counts as safe")
        if caught := [
            event.name for row, event in rows if row.fault_class == "residual" and ticks[event].latent is False
        ]:
            message = f"what is covered of {some_of(caught)} has no latent tick, and thus counts as never latent"
            self.warn(
                Code.AUDIT,
                message,
                "it violates the goal if its mechanism fails too: tick it, with its latent coverage",
            )

    def _doubt_logic(self) -> None:
        """Only a tree could say what a common cause, or the failure of a mechanism, does."""
        failing = [name for name, node in self.trees.broken.items() if node != FALSE]
        causes = list(self.model.common_causes)
        for names, what in ((causes, "the common causes"), (failing, "the `fails_when` of")):
            if names:
                message = f"the ticks take no account of {what} {some_of(names)}"
                self.warn(Code.AUDIT, message, "give each fault a row and its ticks, or analyse a model")

    def _audit_rows(self, ticks: Mapping[Event, TickedMode]) -> None:
        for row in self.result.workings.rows:
            if row.event and row.event in ticks and (results := ticks[row.event].results):
                ours = {"residual_rate": [in_fit([row.unprotected])], "latent_rate": [in_fit([row.latent])]}
                self._audit(results, ours, f" of `{row.event.name}`")

    def _audit_totals(self, metrics: Metrics) -> None:
        alone, pmhf = metrics.single_point_fit + metrics.residual_fit, metrics.pmhf_fit
        ours = {
            "residual_rate": [alone],
            "latent_rate": [metrics.latent_fit],
            "related": [metrics.safety_related_fit],
            "spfm": [] if metrics.spfm is None else [metrics.spfm],
            "lfm": [] if metrics.lfm is None else [metrics.lfm],
            "pmhf": [pmhf.rate_sum, pmhf.dual_point_estimate],  # a sheet may use either
        }
        if any(stated.figure == "unrelated" for stated in self.hazard.results):
            ours["unrelated"] = [in_fit(row.rate or 0.0 for row in self.parts.other_rows(self.result.workings.rows))]
        self._audit(self.hazard.results, ours, "")

    def _audit(self, results: Iterable[Stated], ours: Mapping[str, list[float]], owner: str) -> None:
        """Reports each result that the sheet states, and that is none of the values in `ours` for its figure."""
        for figure, value, slack, span in results:
            if figure == "latent_rate" and self.hazard.lacks_latent_ticks:  # ours is then no better, as W303 says
                continue
            if ours[figure] and all(abs(value - computed) > slack + 1e-9 * abs(computed) for computed in ours[figure]):
                self._differs(figure, value, ours[figure][0], owner, span)

    def _differs(self, figure: str, theirs: float, ours: float, owner: str, span: Span) -> None:
        one, other = (
            f"{value * 100:.6g}%" if figure in ("spfm", "lfm") else f"{value:.6g} FIT" for value in (theirs, ours)
        )
        message = (
            f"the sheet gives {one} as the {_NAMES[figure]}{owner}, and its own inputs give {other} ({span.place})"
        )
        self.report.extend([Diagnostic(Code.AUDIT, message, span, hazard=self.result.name)])


def _as_ticked(row: Row, ticks: Mapping[Event, TickedMode]) -> Row:
    """The row as the sheet has it, where that differs from what a fault tree would give."""
    if not row.event or row.event not in ticks:
        return row
    if row.fault_class == "residual" and ticks[row.event].latent is False:
        return row._replace(dc_latent=1.0, latent_mechanism="(not ticked as latent)")
    return row._replace(safe_by=SafeBy.NEITHER)
