"""The chapters of the document, from the tables that the workbook and the HTML report have too."""

from collections.abc import Iterator, Sequence
from itertools import groupby, islice

from ...analysis.results import Analysis, HazardResult
from ...diagnostics import limits
from .. import wording
from ..evaluation import advice_table, assumptions_table, dependence_table
from ..evidence import goals_table, mechanisms_table, profile_table, rates_table, scales_rates
from ..reasons import Reasons
from ..report.overview import is_structural
from ..sequences import has_sequences
from ..tables import Cell, Column, Table, cut_set_table, fmea_table
from .blocks import Blocks, Heading, Paragraph
from .excerpts import Excerpts, by_key, first_few, only, without
from .fmeda import fmeda_chapter
from .pictures import architecture_chapter, trees_chapter
from .verdicts import cautions, figures_table, verdicts_table

_LEADING_CUT_SETS = 25
_LEADING_ACTIONS = 5
_EFFECTS_NAMED = 5
_OF_A_MECHANISM = ("mechanism", "description", "fails_when", "handling_time", "perceived", "requirements")
_OF_A_CLAIM = ("mechanism", "event", "dc_single", "dc_latent", "hazards", "interval", "rationale", "place")


def chapters(analysis: Analysis, listed: int | None, reasons: Reasons, excerpts: Excerpts) -> Blocks:
    goals, has_trees = analysis.worst_first[: limits.PDF_GOALS], not analysis.model.rests_on_ticks
    yield from _verdicts(analysis, excerpts)
    if len(goals) < len(analysis.hazards):
        yield excerpts.leave_out(
            f"Only the first {len(goals):,} of {len(analysis.hazards):,} hazards have a tree, cut sets and an FMEDA."
        )
    if has_trees:
        yield from architecture_chapter(analysis, excerpts)
        yield from trees_chapter(analysis, goals, excerpts)
        yield from _cut_sets(analysis, goals, listed, excerpts)
        yield from excerpts.section(_faults_table(analysis))
        if (conditions := _conditions_table(analysis)).rows:
            yield from excerpts.section(conditions, level=2)
    yield from fmeda_chapter(analysis, goals, reasons, excerpts)
    yield from _mechanisms(analysis, excerpts)
    if has_trees:
        yield from excerpts.section(dependence_table(analysis))
    if analysis.model.mission_profile:
        yield from excerpts.section(profile_table(analysis.model))
    if scales_rates(analysis):
        yield from excerpts.section(rates_table(analysis))
    yield from _statements(analysis, excerpts)


def _verdicts(analysis: Analysis, excerpts: Excerpts) -> Blocks:
    hazards, goals = analysis.worst_first, analysis.model.hazards.values()
    yield Heading("Goals and verdicts", on_new_page=True)
    yield from (Paragraph(caveat, "caution") for caveat in cautions(analysis))
    yield from excerpts.table(verdicts_table(analysis))
    if any(goal.description or goal.safe_state or goal.ftti or goal.requirements for goal in goals):
        yield from excerpts.section(without(goals_table(analysis), "verdict"), "What the goals say", level=2)
    if any(hazard.metrics and hazard.targets for hazard in hazards):
        yield from excerpts.section(figures_table(hazard for hazard in hazards if hazard.targets), level=2)
    if any(hazard.verdict == "missed" for hazard in hazards):
        advice = advice_table(analysis)
        by_target = groupby(advice.rows, key=lambda row: row[:2])
        rows = (row for _, actions in by_target for row in islice(actions, _LEADING_ACTIONS))
        note = f"At most {_LEADING_ACTIONS} for each missed target; the workbook has more. {advice.note}"
        yield from excerpts.section(advice._replace(rows=rows, note=note, if_empty="No remedy was found."), level=2)


def _cut_sets(analysis: Analysis, goals: Sequence[HazardResult], listed: int | None, excerpts: Excerpts) -> Blocks:
    yield Heading("Leading cut sets", on_new_page=bool(goals))
    order = "The most probable come first or, where a probability is unknown, those of the lowest order."
    escape = (
        " “uncovered(x)” is the share of the fault x that its mechanisms miss." if analysis.model.mechanisms else ""
    )
    yield Paragraph(order + escape, "quiet")
    keys: tuple[str, ...] = ("order", "events") if is_structural(analysis) else ("order", "probability", "events")
    if has_sequences(analysis):
        keys += ("sequences",)
    for goal in goals:
        table = cut_set_table(analysis, _LEADING_CUT_SETS if listed is None else min(listed, _LEADING_CUT_SETS), [goal])
        rows = list(table.rows)
        remarks = [str(note) for *_, note in rows if note] or [wording.counted(len(rows), "cut set")]
        yield Paragraph(f"{goal.name}: {remarks[0]}", "caption")
        if cut_sets := [row for row in rows if not row[-1]]:
            title = f"Events that cause {goal.name}"  # for the head of a next page
            columns = [column._replace(title=title) if column.key == "events" else column for column in table.columns]
            yield from excerpts.table(only(table._replace(columns=columns, rows=cut_sets), *keys))


def _faults_table(analysis: Analysis) -> Table:
    """The FMEA, with one row for a fault. So it names each of the like faults that a tree draws as one."""
    fmea = fmea_table(analysis)
    chances = {event.name: event.probability for hazard in analysis.hazards.values() for event in hazard.events}

    def rows() -> Iterator[Sequence[Cell]]:
        for name, group in groupby(by_key(fmea), key=lambda row: str(row["event"])):
            effects = list(group)
            fault = effects[0]
            needs = [f"{row['hazard']} ({row['faults']})" for row in effects if row["hazard"]]
            chance = chances.get(name) if fault["rate_fit"] is None else None
            yield (
                name,
                fault["description"],
                fault["rate_fit"],
                chance,
                first_few(needs, _EFFECTS_NAMED) or fault["effect"],
            )

    columns = [
        Column("event", "Fault"),
        Column("description", "Description"),
        Column("rate_fit", "Rate (FIT)", "fit"),
        Column("probability", "Probability", "probability"),
        Column("effects", "Hazards"),
    ]
    note = (
        "Beside each hazard stands the fewest faults that cause it with this one among them: (1) is this fault alone."
    )
    table = Table("Faults and their effects", columns, rows(), note, fmea.if_empty)
    return only(table, "event", "description", "effects") if is_structural(analysis) else table


def _conditions_table(analysis: Analysis) -> Table:
    events = (event for hazard in analysis.hazards.values() for event in hazard.events if event.kind == "condition")
    chances = {event.name: wording.UNKNOWN if event.probability is None else event.probability for event in events}
    columns = [Column("event", "Condition"), Column("probability", "Probability", "probability")]
    return Table("Conditions", columns, sorted(chances.items()))


def _mechanisms(analysis: Analysis, excerpts: Excerpts) -> Blocks:
    table = mechanisms_table(analysis)
    table = table._replace(rows=sorted(table.rows, key=lambda row: str(row[0])))
    mechanisms = only(table, *_OF_A_MECHANISM)
    yield from excerpts.section(mechanisms._replace(rows=dict.fromkeys(mechanisms.rows)), "Safety mechanisms")
    if table.rows:
        yield from excerpts.section(only(table, *_OF_A_CLAIM), "Coverage claimed", level=2)


def _statements(analysis: Analysis, excerpts: Excerpts) -> Blocks:
    table, findings = assumptions_table(analysis), analysis.diagnostics
    rows = list(table.rows)  # the findings come first
    standing = [
        (found.severity == "note", row) for found, row in zip(findings, rows, strict=False) if not found.accepted
    ]
    notes_last = [row for _, row in sorted(standing, key=lambda pair: pair[0])]
    yield from excerpts.section(table._replace(rows=notes_last), "Open warnings and notes")
    accepted = [
        (found.code, str(found.span or ""), found.message, found.accepted) for found in findings if found.accepted
    ]
    columns = [Column(title.lower(), title) for title in ("Code", "Place", "Warning", "Reason for accepting it")]
    yield from excerpts.section(Table("Accepted warnings", columns, accepted))
    yield from excerpts.section(table._replace(rows=[row for row in rows[len(findings) :] if row[0] != "Input"]))
    inputs = [(source.name, source.sha256) for source in analysis.model.sources]
    yield from excerpts.section(Table("Inputs", [Column("file", "File"), Column("hash", "SHA-256")], inputs))
