"""The chapter with each goal's FMEDA, and the sources of its rates."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby

from ...analysis.fmeda import Row
from ...analysis.results import Analysis, HazardResult
from ...diagnostics import limits, some_of
from .. import wording
from ..evaluation import causes_table
from ..fmeda_table import CUSTOMARY_COLUMNS, fmeda_cells, fmeda_note
from ..reasons import Reasons
from ..tables import Cell, Column, Table
from .blocks import Blocks, Heading, Paragraph
from .excerpts import Excerpts, fair_share, without
from .grids import cell_text
from .verdicts import figures_table, rate_totals_table, verdict_paragraph

_SHORT_TITLES = {
    "component_fit": "Rate (FIT)",
    "safety_related": "Safety related",
    "share": "Share",
    "violates_alone": "Violates alone",
    "single_point_or_residual_fit": "Single or residual (FIT)",
    "violates_with_another": "Violates with another",
}
_COLUMNS = [
    *(column._replace(title=_SHORT_TITLES.get(column.key, column.title)) for column in CUSTOMARY_COLUMNS),
    Column("remark", "Remark"),
    Column("reason", "Reason", "count"),
]
_KEY = "“Violates alone” is with no mechanism. The reasons are listed by number after the table."
_PARTS_IN_A_ROW = 40
_GOALS_NAMED = 10


def fmeda_chapter(analysis: Analysis, goals: Sequence[HazardResult], reasons: Reasons, excerpts: Excerpts) -> Blocks:
    fmedas = {goal.name: rows for goal in goals if _has_rates(rows := list(analysis.fmeda(goal)))}
    yield Heading("FMEDA", on_new_page=bool(fmedas))
    if lacking := [goal.name for goal in goals if goal.name not in fmedas]:
        yield Paragraph(f"There is no FMEDA without failure rates and cut sets: {some_of(lacking, _GOALS_NAMED)}.")
    if not fmedas:
        return
    most = fair_share(map(len, fmedas.values()), limits.PDF_ROWS)
    sources: dict[tuple[str, str], None] = {}
    for position, (name, rows) in enumerate(fmedas.items()):
        goal = analysis.hazards[name]
        yield Heading(f"FMEDA of {name}", 2, on_new_page=position > 0)
        yield verdict_paragraph(analysis, goal)
        if goal.metrics:
            yield from excerpts.table(without(figures_table([goal]), "hazard"))
            yield from excerpts.table(rate_totals_table(goal))
        if len(rows) > most:
            yield excerpts.leave_out(
                f"The FMEDAs have at most {limits.PDF_ROWS:,} rows in all.",
                f"Only the first {most:,} of {len(rows):,} rows are listed. The figures above are from all of them.",
            )
        cells = [fmeda_cells(analysis, goal, row, reasons) for row in rows[:most]]
        sources |= {(str(row["rate_source"] or ""), str(row["component"])): None for row in cells}
        for table in _tables(cells, f"{_KEY} {fmeda_note(analysis)}".strip()):
            yield from excerpts.table(table)
    yield from excerpts.section(_sources_table(sorted(sources)), level=2)
    yield from excerpts.section(causes_table(analysis), "Evaluation of each cause", level=2)


def _has_rates(rows: Sequence[Row]) -> bool:
    return any(row.rate for row in rows)


def _tables(cells: Sequence[Mapping[str, Cell]], note: str) -> tuple[Table, Table]:
    """The FMEDA and its reasons. They are long and few, so a row has only the number of its own."""
    numbers: dict[str, int] = {}
    rows = []
    for row in cells:
        reason = f"{row['reason']}. Declared safe: {row['safe_reason']}" if row["safe_reason"] else str(row["reason"])
        number = numbers.setdefault(reason, len(numbers) + 1)
        rows.append([*(row[column.key] for column in CUSTOMARY_COLUMNS), ", ".join(_remarks(row)), number])
    key = [Column("number", "Reason", "count"), Column("reason", "Why the fault has its class")]
    return Table("FMEDA", _COLUMNS, rows, note), Table("Reasons", key, [(n, text) for text, n in numbers.items()])


def _remarks(row: Mapping[str, Cell]) -> Iterator[str]:
    if row["class"] == wording.NOT_ANALYSED:
        yield wording.NOT_ANALYSED
    if row["share"] is None and row["failure_mode"] != "(rest of the rate)":
        yield "no rate"
    yield from (key for key in ("transient", "perceived") if row[key] == "yes")
    for key, words in (("safe_fraction", "safe"), ("common_cause_share", "in a common cause")):
        if row[key]:
            yield f"{cell_text(row[key], 'percent')} {words}"


def _sources_table(sources: Sequence[tuple[str, str]]) -> Table:
    """From sorted pairs of a source and a part."""
    rows = []
    for source, pairs in groupby(sources, key=lambda pair: pair[0]):
        parts = [part for _, part in pairs]
        for start in range(0, len(parts), _PARTS_IN_A_ROW):
            rows.append((source or "not stated", ", ".join(parts[start : start + _PARTS_IN_A_ROW])))
    return Table("Sources of the rates", [Column("source", "Source"), Column("parts", "Parts")], rows)
