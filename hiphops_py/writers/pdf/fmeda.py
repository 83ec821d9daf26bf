"""The chapter with each goal's FMEDA, and the sources of its rates."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby

from ...analysis.fmeda import Row
from ...analysis.results import Analysis, HazardResult
from ...diagnostics import limits
from .. import wording
from ..evaluation import causes_table
from ..fmeda_table import CUSTOMARY_COLUMNS, fmeda_cells, fmeda_note
from ..reasons import Reasons
from ..tables import Cell, Column, Table
from .blocks import Blocks, Heading, Paragraph
from .excerpts import Excerpts, by_key, fair_share, first_few, without
from .grids import cell_text
from .verdicts import figures_table, rate_totals_table, verdict_paragraph

_SHORT_TITLES = {
    "component_fit": "Rate (FIT)",
    "share": "Share",
    "violates_alone": "Violates alone",
    "single_point_or_residual_fit": "Single or residual (FIT)",
    "violates_with_another": "Violates with another",
}
_COLUMNS = [
    *(column._replace(title=_SHORT_TITLES.get(column.key, column.title)) for column in CUSTOMARY_COLUMNS),
    Column("remark", "Remark"),
    Column("reason", "Reason"),
]
_KEY = "Safety-related parts. “Violates alone” is with no mechanism. The reasons are listed by number after the table."
_UNRELATED = "Parts that are not safety-related for this goal. They do not count in its metrics."
_PARTS_IN_A_ROW = 40
_GOALS_NAMED = 10


def fmeda_chapter(analysis: Analysis, goals: Sequence[HazardResult], reasons: Reasons, excerpts: Excerpts) -> Blocks:
    fmedas = {goal.name: rows for goal in goals if _has_rates(rows := list(analysis.fmeda(goal)))}
    yield Heading("FMEDA", on_new_page=bool(fmedas))
    if lacking := [goal.name for goal in goals if goal.name not in fmedas]:
        yield Paragraph(f"There is no FMEDA without failure rates and cut sets: {first_few(lacking, _GOALS_NAMED)}.")
    if not fmedas:
        return
    most = fair_share(map(len, fmedas.values()), limits.PDF_ROWS)
    sources: set[tuple[str, str]] = set()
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
        for row, texts in zip(rows, cells, strict=False):
            if not row.event or row.event.kind == "failure_mode":  # a common cause is no part
                sources.add(
                    (str(texts["rate_source"] or ""), _designated(row.part, str(texts["part_designator"] or "")))
                )
        for table in _tables(cells):
            yield from excerpts.table(table)
        if note := fmeda_note(analysis):
            yield Paragraph(note)
    yield from excerpts.section(_sources_table(sorted(sources)), level=2)
    yield from excerpts.section(_in_words(causes_table(analysis)), "Evaluation of each cause", level=2)


def _designated(part: str, designator: str) -> str:
    return part if not designator or part.rpartition(".")[2] == designator else f"{part} ({designator})"


def _in_words(causes: Table) -> Table:
    rows = ([*(row | {"kind": str(row["kind"]).replace("_", "-")}).values()] for row in by_key(causes))
    return causes._replace(rows=rows)


def _has_rates(rows: Sequence[Row]) -> bool:
    return any(row.rate for row in rows)


def _tables(cells: Sequence[Mapping[str, Cell]]) -> Iterator[Table]:
    """The safety-related rows, their reasons, and the other rows. The first are too wide to spell a reason out."""
    numbers: dict[str, str] = {}
    related: list[list[Cell]] = []
    others: list[list[Cell]] = []
    for row in cells:
        reason = f"{row['reason']}. Declared safe: {row['safe_reason']}" if row["safe_reason"] else str(row["reason"])
        figures = [*(row[column.key] for column in CUSTOMARY_COLUMNS), ", ".join(_remarks(row))]
        if row["safety_related"] == "yes":
            related.append([*figures, numbers.setdefault(reason, f"[{len(numbers) + 1}]")])
        else:
            others.append([*figures, reason])
    key = [Column("number", "Reason"), Column("reason", "Why the fault has its class")]
    if related:
        yield without(Table("FMEDA", _COLUMNS, related, _KEY), "safety_related")
        yield Table("Reasons", key, [(number, text) for text, number in numbers.items()])
    if others:
        columns = [_COLUMNS[0]._replace(title="Not safety-related"), *_COLUMNS[1:]]
        yield without(Table("FMEDA", columns, others, _UNRELATED), "safety_related")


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
