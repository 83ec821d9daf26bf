"""How figures and verdicts read, wherever they are shown."""

from collections.abc import Iterable

from ..analysis.advice import Action
from ..analysis.metrics import Target
from ..analysis.results import Analysis, HazardResult
from ..diagnostics import Code

_FAULTS_NAMED = 4
UNKNOWN = "unknown"
NOT_ANALYSED = "not analysed"
ASSUMED = "These results rest on assumed failures: one generic mode for each block with no annotations."
ASSUMED_HAZARDS = "These results rest on assumed hazards: the loss of each block."
HANDBOOK = "These results use rates from MIL-HDBK-217F, which are second-hand and very pessimistic."
ON_TICKS = (
    "These results rest on the ticks of an FMEDA, taken as written. There is no fault tree, so there are no cut sets "
    "and no fault-tree PMHF."
)
PMHF_NAMES = {"fault_tree": "fault tree", "rate_sum": "rate sum", "dual_point_estimate": "dual-point estimate"}
_TIME_UNITS = (("h", 1.0), ("min", 1 / 60), ("s", 1 / 3600), ("ms", 1e-3 / 3600), ("µs", 1e-6 / 3600))


def caveats(analysis: Analysis) -> list[str]:
    """What a reader must know before any figure."""
    are_blocks_lost = any(hazard.assumed for hazard in analysis.model.hazards.values())
    applies = {
        ASSUMED_HAZARDS if are_blocks_lost or analysis.model.board else ASSUMED: analysis.assumed_failures,
        HANDBOOK: any(found.code == Code.HANDBOOK_RATES for found in analysis.diagnostics),
        ON_TICKS: analysis.model.rests_on_ticks,
    }
    return [text for text, holds in applies.items() if holds]


def duration(hours: float | None) -> str:
    """In the largest unit of which it is at least one.

    >>> duration(0.1 / 3600), duration(8000)
    ('100 ms', '8,000 h')
    """
    if hours is None:
        return ""
    unit, size = next((pair for pair in _TIME_UNITS if hours >= pair[1] * (1 - 1e-9)), _TIME_UNITS[-1])
    return f"{hours / size:,.6g} {unit}"


def percent(value: float | None, digits: int = 3) -> str:
    return UNKNOWN if value is None else f"{value:.{digits}%}"


def scientific(value: float | None) -> str:
    return UNKNOWN if value is None else f"{value:.3e}"


def fit_text(value: float | None) -> str:
    return UNKNOWN if value is None else f"{value:,.0f} FIT" if value >= 1e4 else f"{value:.4g} FIT"


def braces(events: Iterable[str]) -> str:
    return f"{{{', '.join(sorted(events))}}}"


def arrows(sequence: Iterable[str]) -> str:
    return " -> ".join(sequence)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def limit_text(name: str, target: Target) -> str:
    return f"< {fit_text(target.limit)}" if name == "pmhf" else f">= {target.limit * 100:g}%"


def outcome(met: bool | None) -> str:
    return {True: "met", False: "MISSED", None: "undecided"}[met]


def verdict_text(hazard: HazardResult) -> str:
    goal = "QM" if hazard.asil == "QM" else f"ASIL {hazard.asil}" if hazard.asil else ""
    if not hazard.verdict:
        return f"{goal}, no targets" if goal else "no targets"
    if hazard.own_targets:
        return f"{goal}, own targets {verdict_word(hazard)}"
    return f"{goal} targets {verdict_word(hazard)}".strip()


def verdict_word(hazard: HazardResult) -> str:
    """ "Met" never stands alone while warnings are open."""
    if hazard.verdict == "met":
        return met_with(hazard.open_warnings)
    return "MISSED" if hazard.verdict == "missed" else hazard.verdict or ""


def met_with(open_warnings: int) -> str:
    return f"met, with {counted(open_warnings, 'open warning')}" if open_warnings else "met"


def faults_text(action: Action) -> str:
    """The fault that an action is about, or the first few of its like faults."""
    if len(action.events) == 1:
        return action.event
    shown = ", ".join(action.events[:_FAULTS_NAMED])
    if len(action.events) > _FAULTS_NAMED:
        shown += ", ..."
    return f"{len(action.events):,} like faults: {shown}"


def unavailability_text(hazard: HazardResult) -> str:
    if hazard.unavailability is None:
        return "unknown"
    return f"{scientific(hazard.unavailability.mean)} on average (PFD), {scientific(hazard.unavailability.peak)} at its peak"


def probability_text(hazard: HazardResult) -> str:
    if hazard.bounds and hazard.probability is None:
        return f"between {scientific(hazard.bounds.lower)} and {scientific(hazard.bounds.upper)}"
    return scientific(hazard.probability)


def figure_rows(hazard: HazardResult) -> list[tuple[str, str, str, str, str]]:
    """Each metric's name, value, limit and outcome, and a remark."""
    if not (metrics := hazard.metrics):
        return []
    pmhf, method = vars(metrics.pmhf_fit), hazard.workings.model.pmhf_method
    if hazard.workings.model.rests_on_ticks:
        pmhf = {name: value for name, value in pmhf.items() if name != "fault_tree"}
    others = ", ".join(f"{PMHF_NAMES[name]} {fit_text(value)}" for name, value in pmhf.items() if name != method)
    values = {"spfm": percent(metrics.spfm), "lfm": percent(metrics.lfm), "pmhf": fit_text(pmhf[method])}
    rows = []
    for name, value in values.items():
        target = hazard.targets.get(name)
        judged = (limit_text(name, target), outcome(target.met)) if target else ("", "")
        remarks = [PMHF_NAMES[method], others] if name == "pmhf" else []
        if target and target.permanent is not None:
            alone = fit_text(target.permanent) if name == "pmhf" else percent(target.permanent)
            remarks.append(f"{alone} for permanent faults alone")
        if name == "lfm" and metrics.perceived_fit:
            remarks.append(f"{fit_text(metrics.detected_fit)} detected, {fit_text(metrics.perceived_fit)} perceived")
        rows.append((name.upper(), value, *judged, "; ".join(remarks)))
    return rows
