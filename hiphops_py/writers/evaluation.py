"""The tables that judge a design: what to fix, each cause, dependent failures and assumptions."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ..analysis.advice import INDEPENDENCE, actions
from ..analysis.causes import evaluate_causes
from ..analysis.dependent import dependent_failures
from ..analysis.results import Analysis
from ..diagnostics import some_of
from ..logic.kernel import ENGINE
from ..version import VERSION
from .tables import COMPONENT, HAZARD, Cell, Column, Table
from .wording import PMHF_NAMES, faults_text, outcome

_METHOD = {
    "Cut sets": "Minimal and exact, from a decision diagram. Negated events are dropped, which is conservative.",
    "Probability": "Exact, for independent events. Any dependence must be modelled as a common cause.",
    "Fault classes": "Derived from the cut sets, with and without mechanisms. Conditions are taken as present.",
    "SPFM": "1 - (single-point + residual) / safety-related rate, which includes the safe faults of those parts.",
    "LFM": "1 - latent / (safety-related - single-point - residual).",
    "Transient faults": "They count in the metrics, and a target is met only if the permanent faults alone meet it too.",
    "PMHF, fault tree": "The mean frequency over the mission, with coverage, repair and test intervals.",
    "PMHF, rate sum": "Single-point + residual + latent.",
    "PMHF, dual-point estimate": "Single-point + residual + detected × latent × mission time. It decides nothing.",
    "Causes": "By the class of a part's whole rate. Safe faults do not count towards its coverage.",
}
_REMEDIES = {"dc_single": "coverage", "dc_latent": "latent coverage", INDEPENDENCE: "independence"}
_FROM_TREES = ("Cut sets", "Probability", "PMHF, fault tree")
_CLASSES_FROM_TICKS = "As ticked in the sheet. No fault tree has checked them."
_WHERE_ORDER_MATTERS = {
    "Cut sequences": "The minimal orders that cause a hazard when nothing else occurs. The FMEA uses their sets.",
    "Probability, where order matters": "From Markov chains. A warning says where a static upper bound stands in.",
}
_NETS_ARE_NOT_FOLLOWED = (
    "The board's nets are not followed: a fault in a shared supply, ground or reference reaches another block, or breaks "
    "a mechanism, only where the annotations say so."
)
_LIMITS = (
    "The results are only as complete as the annotations. The order of failures counts only where the model says so.",
    "The tool is not qualified under ISO 26262-8, and its reading of the standard comes from secondary sources.",
)


class Evaluation(NamedTuple):
    """The tables that take long to work out, kept for all the files that show them. Ticks give no `dependence`."""

    advice: Table
    causes: Table
    dependence: Table | None


def evaluate(analysis: Analysis) -> Evaluation:
    def kept(table: Table) -> Table:
        return table._replace(rows=list(table.rows))

    return Evaluation(
        advice=kept(advice_table(analysis)),
        causes=kept(causes_table(analysis)),
        dependence=None if analysis.model.rests_on_ticks else kept(dependence_table(analysis)),
    )


def advice_table(analysis: Analysis) -> Table:
    def rows() -> Iterator[Sequence[Cell]]:
        for hazard in analysis.hazards.values():
            for action in actions(hazard):
                now = None if action.remedy == INDEPENDENCE else action.now
                size = faults_text(action), action.contribution_fit, action.share
                needed = action.needed or "not enough", action.needed_together or "not enough"
                yield hazard.name, action.target.upper(), *size, _REMEDIES[action.remedy], now, *needed

    columns = [
        HAZARD._replace(width=22),
        Column("target", "Missed target", width=10),
        Column("event", "Faults", width=48),
        Column("contribution_fit", "Contribution (FIT)", "fit", 15),
        Column("share", "Share", "percent", 10),
        Column("coverage", "What to raise", width=18),
        Column("now", "Now", "percent", 10),
        Column("needed", "Closes the gap alone at", "percent", 16),
        Column("needed_together", "With those above, all at least", "percent", 16),
    ]
    note = (
        "These coverages assume a mechanism that never fails. Analyse again to confirm one. For independence, the "
        "figure is the share of the common cause's rate that must go."
    )
    return Table("What to fix first", columns, rows(), note, "No target is missed.")


def causes_table(analysis: Analysis) -> Table:
    rows = (
        (hazard.name, *cause[:5], cause.highest_class or "not judged", *cause[6:8], outcome(cause.met))
        for hazard in analysis.hazards.values()
        for cause in evaluate_causes(hazard, analysis.parts) or ()
    )
    columns = [
        HAZARD,
        COMPONENT,
        Column("kind", "Faults"),
        Column("rate_fit", "Part's rate (FIT)", "fit", 12),
        Column("rate_class", "Rate class", "count", 9),
        Column("coverage", "Coverage", "percent", 12),
        Column("highest_class", "Highest class allowed", "count", 12),
        Column("needs_dedicated_measures", "Needs dedicated measures", width=13),
        Column("dedicated_measures", "Dedicated measures", width=30),
        Column("verdict", "Verdict", width=11),
    ]
    note = "The standard's alternative to the PMHF. It does not enter the verdict on the summary."
    return Table("Causes", columns, rows, note, "No hazard has both metrics and an ASIL of B, C or D.")


def dependence_table(analysis: Analysis) -> Table:
    kinds = {"mechanism": "a function and its mechanism", "redundancy": "redundant channels, which meet at"}
    rows = (
        (hazard.name, found.event, kinds[found.kind], found.defeats)
        for hazard in analysis.hazards.values()
        for found in dependent_failures(hazard, analysis.trees, analysis.parts) or ()
    )
    columns = [
        HAZARD,
        Column("event", "Fault", width=36),
        Column("kind", "Defeats", width=34),
        Column("where", "Mechanism or place", width=40),
    ]
    note = "Only what the model shows can be found."
    if analysis.trees.design.is_of_a_board:
        note += f" {_NETS_ARE_NOT_FOLLOWED}"
    if_empty = f"None were found. {note}"
    if skipped := [name for name, hazard in analysis.hazards.items() if not hazard.workings.bare]:
        gap = f"They were not looked for in {some_of(skipped)}, for lack of cut sets."
        note, if_empty = f"{note} {gap}", gap
    return Table("Dependent failures", columns, rows, note, if_empty)


def assumptions_table(analysis: Analysis) -> Table:
    def rows() -> Iterator[Sequence[Cell]]:
        model, options = analysis.model, analysis.options
        for found in analysis.diagnostics:
            if found.accepted:
                yield f"Accepted {found.code}", str(found.span or ""), f"{found.message}. Reason: {found.accepted}"
            else:
                yield f"{found.severity.title()} {found.code}", str(found.span or ""), found.message
        yield "Tool", "hiphops-py", f"Version {VERSION}, {ENGINE} kernel"
        yield from (("Input", source.name, f"SHA-256 {source.sha256}") for source in model.sources)
        yield "Setting", "Mission time", f"{model.mission_time:,.10g} h"
        yield "Setting", "PMHF that decides", PMHF_NAMES[model.pmhf_method]
        method = _METHOD
        if model.rests_on_ticks:
            method = {name: text for name, text in _METHOD.items() if name not in _FROM_TREES}
            method["Fault classes"] = _CLASSES_FROM_TICKS
        else:
            unannotated = "passes on every deviation" if model.unannotated == "pass" else "blocks all"
            yield "Setting", "A part with no rules", unannotated
        if analysis.trees.tree.dynamics:
            method = method | _WHERE_ORDER_MATTERS
        for name, value in (("Highest order listed", options.max_order), ("Cut-off for the list", options.cut_off)):
            if value is not None:
                yield "Setting", name, f"{value:g}"
        yield from (("Method", name, text) for name, text in method.items())
        yield from (("Limit", None, text) for text in _LIMITS)
        if analysis.trees.design.is_of_a_board:
            yield "Limit", None, _NETS_ARE_NOT_FOLLOWED

    columns = [
        Column("kind", "Kind", width=16),
        Column("subject", "Subject", width=34),
        Column("text", "Statement", width=100),
    ]
    return Table("Assumptions", columns, rows())
