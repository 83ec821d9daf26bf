"""The chapters of the document, from the tables that the workbook and the HTML report have too."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby, islice

from ...analysis.results import Analysis, HazardResult
from ...diagnostics import limits
from .. import wording
from ..evaluation import advice_table, assumptions_table, causes_table, dependence_table
from ..evidence import goals_table, mechanisms_table, profile_table, rates_table, scales_rates
from ..fmeda_table import CUSTOMARY_COLUMNS, FMEDA_COLUMNS, fmeda_cells, fmeda_note
from ..reasons import Reasons
from ..tables import Cell, Column, Table, cut_set_table, fmea_table
from .blocks import Block, Heading, Paragraph
from .grids import grid_of
from .verdicts import figures_table, rate_totals_table, reservations, verdicts_table

LEADING_CUT_SETS = 25
_FMEDA_COLUMNS = {column.key: column for column in FMEDA_COLUMNS}
_FMEDA_KEYS = (*(column.key for column in CUSTOMARY_COLUMNS), "transient", "safe_fraction", "common_cause_share")
_SOURCE_KEYS = ("component", "part_type", "part_designator", "rate_source", "safe_reason")

Blocks = Iterator[Block]


class Chapters:
    """`left_out` says, once the blocks have been taken, what went past a limit."""

    def __init__(self, analysis: Analysis, listed: int | None, reasons: Reasons) -> None:
        self.analysis, self.reasons = analysis, reasons
        self.leading = LEADING_CUT_SETS if listed is None else min(listed, LEADING_CUT_SETS)
        self.left_out: list[str] = []
        self.goals = analysis.worst_first[: limits.PDF_GOALS]
        if len(self.goals) < len(analysis.hazards):
            self.left_out.append(
                f"Only the worst {len(self.goals):,} of {len(analysis.hazards):,} hazards have a tree, cut sets and an FMEDA."
            )

    def blocks(self) -> Blocks:
        has_trees = not self.analysis.model.rests_on_ticks
        yield from self._verdicts()
        if has_trees:
            yield from self._cut_sets()
        yield from self._faults()
        yield from self._fmedas()
        yield from self._chapter(mechanisms_table(self.analysis), "Safety mechanisms")
        if has_trees:
            yield from self._chapter(dependence_table(self.analysis))
        yield from self._rates()
        yield from self._statements()

    def _chapter(self, table: Table, title: str = "", level: int = 1) -> Blocks:
        yield Heading(title or table.title, level)
        yield from self._table(table._replace(title=title or table.title))

    def _table(self, table: Table, most: int | None = None) -> Blocks:
        most = limits.PDF_ROWS if most is None else most
        rows = list(islice(table.rows, most + 1))
        if not rows:
            yield Paragraph(table.if_empty or "There are none.")
            return
        if table.note:
            yield Paragraph(table.note, "quiet")
        if len(rows) > most:
            self.left_out.append(f"“{table.title}” has only its first {most:,} rows.")
            yield Paragraph(self.left_out[-1], "caution")
        yield grid_of(table.columns, rows[:most])

    def _verdicts(self) -> Blocks:
        analysis = self.analysis
        yield Heading("Goals and verdicts", on_new_page=True)
        yield from (Paragraph(caveat, "caution") for caveat in wording.caveats(analysis))
        yield from self._table(verdicts_table(analysis))
        if any(
            goal.description or goal.safe_state or goal.ftti or goal.requirements
            for goal in analysis.model.hazards.values()
        ):
            yield from self._chapter(_without(goals_table(analysis), "verdict"), "What the goals say", level=2)
        if any(hazard.metrics for hazard in self.goals):
            yield from self._chapter(figures_table(analysis.worst_first), level=2)
        if any(hazard.verdict == "missed" for hazard in self.goals):
            yield from self._chapter(advice_table(analysis), level=2)

    def _cut_sets(self) -> Blocks:
        yield Heading("Leading cut sets", on_new_page=True)
        yield Paragraph("The most probable first; where a probability is unknown, those of the lowest order.", "quiet")
        table = cut_set_table(self.analysis, self.leading, self.goals)
        for name, group in groupby(table.rows, key=lambda row: row[0]):
            rows = list(group)
            yield Paragraph(str(name), "caption")
            yield from (Paragraph(f"{str(note).capitalize()}.", "quiet") for *_, note in rows if note)
            if cut_sets := [row for row in rows if not row[-1]]:
                yield from self._table(_without(table._replace(rows=cut_sets), "hazard"))
            elif not rows[-1][-1]:
                yield Paragraph("There are none.")

    def _faults(self) -> Blocks:
        """The FMEA, with one row for a fault. It names each of the like faults that a tree draws as one."""
        fmea = fmea_table(self.analysis)

        def rows() -> Iterator[Sequence[Cell]]:
            for _, group in groupby(_by_key(fmea), key=lambda row: row["event"]):
                effects = list(group)
                fault = effects[0]
                needs = [f"{row['hazard']} ({row['faults']})" for row in effects if row["hazard"]]
                yield fault["event"], fault["description"], fault["rate_fit"], ", ".join(needs) or fault["effect"]

        columns = [
            Column("event", "Fault"),
            Column("description", "Description"),
            Column("rate_fit", "Rate (FIT)", "fit"),
            Column("effects", "Leads to (fewest faults needed, with this one)"),
        ]
        yield from self._chapter(Table("Faults and their effects", columns, rows(), "", fmea.if_empty))

    def _fmedas(self) -> Blocks:
        goals = [goal for goal in self.goals if goal.workings.covered and goal.metrics]
        yield Heading("FMEDA", on_new_page=bool(goals))
        if without := [goal.name for goal in self.goals if not (goal.workings.covered and goal.metrics)]:
            yield Paragraph(f"There is no FMEDA where rates or cut sets are lacking: {', '.join(without)}.")
        sizes = [sum(1 for _ in self.analysis.fmeda(goal)) for goal in goals]
        most = _fair_share(sizes, limits.PDF_ROWS)
        for position, goal in enumerate(goals):
            yield Heading(f"FMEDA of {goal.name}", 2, on_new_page=position > 0)
            yield from self._fmeda(goal, most)
        if any(cause for cause in causes_table(self.analysis).rows):
            yield from self._chapter(causes_table(self.analysis), "Evaluation of each cause", level=2)

    def _fmeda(self, goal: HazardResult, most: int) -> Blocks:
        cautions = [*wording.caveats(self.analysis), *reservations(self.analysis, goal)]
        yield Paragraph(" ".join([f"{wording.verdict_text(goal)}.", *cautions]), "caution" if cautions else "plain")
        yield from self._table(_without(figures_table([goal]), "hazard"))
        yield from self._table(rate_totals_table(goal))
        keys = [key for key in (*_FMEDA_KEYS, "reason") if key != "transient" or goal.metrics_by_kind]
        cells = (fmeda_cells(self.analysis, goal, row, self.reasons) for row in self.analysis.fmeda(goal))
        rows = ([row[key] for key in keys] for row in cells)
        columns = [_FMEDA_COLUMNS[key] for key in keys]
        yield from self._table(Table(f"FMEDA of {goal.name}", columns, rows, fmeda_note(self.analysis)), most)

    def _rates(self) -> Blocks:
        analysis = self.analysis
        if analysis.model.mission_profile:
            yield from self._chapter(profile_table(analysis.model))
        if scales_rates(analysis):
            yield from self._chapter(rates_table(analysis))

    def _statements(self) -> Blocks:
        table = assumptions_table(self.analysis)
        rows = list(table.rows)
        findings = list(zip(self.analysis.diagnostics, rows, strict=False))  # they come first
        accepted = [(found.code, row[1], found.message, found.accepted) for found, row in findings if found.accepted]
        columns = [Column(title.lower(), title) for title in ("Code", "Place", "Warning", "Reason for accepting it")]
        others = sorted(
            (pair for pair in findings if not pair[0].accepted), key=lambda pair: pair[0].severity == "note"
        )
        yield from self._chapter(table._replace(rows=[row for _, row in others]), "Open warnings and notes")
        yield from self._chapter(Table("Accepted warnings", columns, accepted))
        rest = rows[len(findings) :]
        yield from self._chapter(table._replace(rows=[row for row in rest if row[0] != "Input"]), "Assumptions")
        inputs = [(source.name, source.sha256) for source in self.analysis.model.sources]
        yield from self._chapter(Table("Inputs", [Column("file", "File"), Column("hash", "SHA-256")], inputs))


def _by_key(table: Table) -> Iterator[dict[str, Cell]]:
    keys = [column.key for column in table.columns]
    return (dict(zip(keys, row, strict=True)) for row in table.rows)


def _without(table: Table, key: str) -> Table:
    columns = [column for column in table.columns if column.key != key]
    return table._replace(columns=columns, rows=([row[column.key] for column in columns] for row in _by_key(table)))


def _fair_share(sizes: Iterable[int], total: int) -> int:
    """The most that one may have, so that all together have at most the total.

    >>> _fair_share([2, 50, 90], 100)
    49
    """
    waiting = sorted(sizes, reverse=True)
    while waiting and waiting[-1] * len(waiting) <= total and len(waiting) > 1:
        total -= waiting.pop()
    return total // max(len(waiting), 1)
