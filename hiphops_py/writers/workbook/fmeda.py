"""One safety goal's FMEDA, in which every rate, total and metric is a live formula."""

import heapq
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from operator import itemgetter
from typing import NamedTuple

from xlsxwriter.utility import xl_col_to_name

from ...analysis.fmeda import Row
from ...analysis.metrics import Metrics
from ...analysis.results import Analysis, HazardResult
from ..fmeda_table import CUSTOMARY_COLUMNS, FMEDA_COLUMNS, fmeda_cells, fmeda_note
from ..reasons import Reasons
from ..row_memo import RowMemo
from ..tables import Cell, Column, fit
from ..wording import UNKNOWN, caveats, verdict_text
from .grid import THIS_ROW, Formula
from .sheets import MOST_ROWS, Sheet, Styles, room_beside

_COLUMNS = {
    column.key: column
    for column in (
        *FMEDA_COLUMNS,
        Column("mode_fit", "Mode rate (FIT)", "fit", 10),
        Column("effective_fit", "With an effect (FIT)", "fit", 10),
        Column("multiple_point_fit", "Multiple-point (FIT)", "fit", 10),
        Column("as_analysed", "As analysed", width=11),
    )
}
_REDUCTIONS = ("safe_fraction", "common_cause_share")  # of a mode's rate; a sheet has those that some row uses
_EVIDENCE = ("rate_source", "coverage_rationale", "safe_reason")  # on pages of their own, if there is any
_NAMING_COLUMNS = 4  # up to the failure mode
_NOT_PRINTED = (
    "class",
    "cut_set",
    "perceived",
    "mode_fit",
    "effective_fit",
    "multiple_point_fit",
    "as_analysed",
    "rate_stated_at",
    "coverage_stated_at",
)
# The columns from which the rates follow.
_NUMBER_INPUTS = ("component_fit", "share", "dc_single", "dc_latent", *_REDUCTIONS)
_TEXT_INPUTS = ("safety_related", "violates_alone", "violates_with_another", "transient")
FIRST_ROW = 10  # as the sheet counts
_CONTRIBUTORS = 8
FRACTIONS = ("spfm", "lfm")
STALE = "run again"
FIGURE_NAMES = {
    "spfm": "SPFM",
    "lfm": "LFM",
    "fault_tree": "PMHF, fault tree (FIT)",
    "rate_sum": "PMHF, rate sum (FIT)",
    "dual_point_estimate": "PMHF, dual-point estimate (FIT)",
}

Live = Cell | Formula
LiveRows = dict[tuple[str, ...], RowMemo[dict[str, Formula | float]]]  # by the sheet's reductions, which move columns


class GoalCells(NamedTuple):
    """What another sheet needs to show this one's figures: formulas by name, and (fault, unprotected, latent) rows."""

    figures: dict[str, Formula]
    contributors: list[tuple[str, Formula, Formula]]


class _Layout:
    """Which columns a sheet has, and how formulas name them."""

    def __init__(self, name: str, rows: Sequence[Row]) -> None:
        self.sheet, self.rows = f"'{name}'!", len(rows)
        reductions = [key for key in _REDUCTIONS if any(getattr(row, key) for row in rows)]
        narrow = [*CUSTOMARY_COLUMNS, *map(_COLUMNS.__getitem__, ("part_type", "part_designator", "transient"))]
        narrow += [_COLUMNS[key] for key in reductions]
        reason = _COLUMNS["reason"]._replace(width=room_beside([column.width for column in narrow]))
        self.first_page = [*narrow, reason]
        self.columns = self.first_page + [_COLUMNS[key] for key in (*_EVIDENCE, *_NOT_PRINTED)]
        self.letters = {column.key: xl_col_to_name(index) for index, column in enumerate(self.columns)}
        self.reductions = tuple(reductions)
        self.in_this_row = {key: letter + THIS_ROW for key, letter in self.letters.items()}

    def range(self, key: str) -> str:
        letter = self.letters[key]
        return f"{self.sheet}${letter}${FIRST_ROW}:${letter}${FIRST_ROW + max(self.rows, 1) - 1}"

    def sum(self, key: str, where: Mapping[str, str] | None = None) -> str:
        conditions = "".join(f',{self.range(other)},"{value}"' for other, value in (where or {}).items())
        return f"SUMIFS({self.range(key)}{conditions})" if where else f"SUM({self.range(key)})"


def write_fmeda(sheet: Sheet, analysis: Analysis, hazard: HazardResult, reasons: Reasons, known: LiveRows) -> GoalCells:
    """`known` keeps the formulas of a row for the sheets of other goals."""
    rows = list(analysis.fmeda(hazard))
    is_whole = len(rows) < MOST_ROWS - FIRST_ROW
    layout = _Layout(sheet.name, rows)
    plain = [fmeda_cells(analysis, hazard, row, reasons) for row in rows]
    has_evidence = any(cells[key] for cells in plain for key in _EVIDENCE)
    printed = len(layout.first_page) + (len(_EVIDENCE) if has_evidence else 0)
    sheet.set_widths([column.width for column in layout.columns], printed)
    sheet.naming_columns = _NAMING_COLUMNS
    figures = _figures(layout, hazard, rows) if is_whole else {}
    _write_head(sheet, analysis, hazard, figures)
    sheet.header(layout.columns)
    formulas = known.setdefault(layout.reductions, RowMemo())
    sheet.rows(_live_rows(layout, rows, plain, formulas), [column.kind for column in layout.columns])
    return GoalCells(figures, _contributors(layout, rows) if is_whole else [])


def _write_head(sheet: Sheet, analysis: Analysis, hazard: HazardResult, figures: Mapping[str, Formula]) -> None:
    """The rows above the header: the goal, and its figures against its targets."""
    sheet.line(f"{hazard.name}: {verdict_text(hazard)}, as analysed", "title")
    sheet.labelled("Safety goal", hazard.name)
    sheet.labelled("ASIL", hazard.asil)
    sheet.labelled("Wording", hazard.description)
    deciding = analysis.model.pmhf_method
    # By the key of the column that each stands over: its name among the figures, its title and its target.
    shown = {
        "component_fit": ("spfm", "SPFM", "spfm"),
        "safety_related": ("lfm", "LFM", "lfm"),
        "failure_mode": (deciding, FIGURE_NAMES[deciding], "pmhf"),
        "violates_alone": ("all", "All parts (FIT)", ""),
        "mechanism": ("safety_related_fit", "Safety-related (FIT)", ""),
        "single_point_or_residual_fit": ("unprotected", "Single-point or residual (FIT)", ""),
        "latent_fit": ("latent_fit", "Latent (FIT)", ""),
    }
    if "permanent" in hazard.metrics_by_kind:  # these must meet the targets too
        shown["violates_with_another"] = ("permanent spfm", "SPFM, permanent faults", "spfm")
        shown["latent_mechanism"] = ("permanent lfm", "LFM, permanent faults", "lfm")
    titles: list[Live] = [None]
    values: list[Live] = ["Value"]
    limits: list[Live] = ["Target"]
    value_kinds, limit_kinds = ["text"], ["text"]
    for column in CUSTOMARY_COLUMNS[1:]:
        name, title, target = shown.get(column.key, ("", None, ""))
        titles.append(title)
        values.append(figures.get(name, UNKNOWN) if name else None)
        limits.append(hazard.targets[target].limit if target in hazard.targets else None)
        value_kinds.append("metric" if target in FRACTIONS else "fit")
        limit_kinds.append("at least" if target in FRACTIONS else "below")
    sheet.cells(titles, value_kinds, "header")
    sheet.cells(values, value_kinds, "total")
    sheet.cells(limits, limit_kinds)
    editing = "Change a blue cell, and the figures here and on the summary follow. The model itself is not changed."
    sheet.line(" ".join([*caveats(analysis), editing, fmeda_note(analysis)]).strip(), column=_NAMING_COLUMNS)


def _contributors(layout: _Layout, rows: Sequence[Row]) -> list[tuple[str, Formula, Formula]]:
    harmful = [(number, row) for number, row in enumerate(rows, FIRST_ROW) if row.unprotected + row.latent]
    alone, latent = (layout.sheet + layout.letters[key] for key in ("single_point_or_residual_fit", "latent_fit"))
    return [
        (row.event.name, Formula(f"{alone}{n}", fit(row.unprotected)), Formula(f"{latent}{n}", fit(row.latent)))
        for n, row in heapq.nlargest(_CONTRIBUTORS, harmful, key=lambda pair: pair[1].unprotected + pair[1].latent)
        if row.event
    ]


def _live_rows(
    layout: _Layout,
    rows: Sequence[Row],
    plain_rows: Sequence[dict[str, Cell]],
    known: RowMemo[dict[str, Formula | float]],
) -> Iterator[tuple[Sequence[Live], Styles]]:
    at = layout.in_this_row
    in_order, blank = itemgetter(*at), dict.fromkeys(at)

    @cache
    def styles(fault_class: str, holds_the_rate: bool) -> Styles:
        inputs = {"share", "component_fit"} if holds_the_rate else {"share"}
        if fault_class != "safe":
            inputs.add("dc_latent")
        if fault_class in ("single_point", "residual"):
            inputs.add("dc_single")
        return tuple("input" if key in inputs else "cell" for key in at)

    part, part_rate = None, None
    for number, (row, plain) in enumerate(zip(rows, plain_rows, strict=True), FIRST_ROW):
        cells: dict[str, Live] = {**blank, **plain, **known.of(row, _live_cells, plain, at)}
        if holds_the_rate := (row.part, row.part_rate) != part:
            part = row.part, row.part_rate
            part_rate = Formula(f"{layout.letters['component_fit']}{number}", fit(row.part_rate))
        elif plain["component_fit"] is not None:
            cells["component_fit"] = part_rate
        yield in_order(cells), styles(row.fault_class, holds_the_rate)


def _live_cells(row: Row, plain: Mapping[str, Cell], at: Mapping[str, str]) -> dict[str, Formula | float]:
    """Those in which a row of the sheet differs from the plain table's."""
    cells: dict[str, Formula | float] = {}
    if row.fault_class != "safe":
        cells["dc_latent"] = row.dc_latent
    if row.fault_class == "single_point":  # coverage makes it residual, and what is caught a multiple-point fault
        cells["violates_with_another"] = Formula(f'IF({at["dc_single"]}>0,"X","")', None)
        cells["class"] = Formula(f'IF({at["dc_single"]}>0,"residual","single_point")', row.fault_class)
    if row.rate is not None:
        cells |= _rate_formulas(row, at)
    cells["as_analysed"] = _as_analysed({**plain, **cells}, at)
    return cells


def _rate_formulas(row: Row, at: Mapping[str, str]) -> dict[str, Formula]:
    """As `Row` has them. What goes to a common cause counts in that cause's row, and not in this one."""
    given = f"{at['component_fit']}*{at['share']}"
    effective = given + "".join(f"*(1-{at[key]})" for key in _REDUCTIONS if key in at)
    counted = at["effective_fit"] + (f"+{given}*{at['safe_fraction']}" if "safe_fraction" in at else "")
    alone = f'IF({at["violates_alone"]}="X",{at["effective_fit"]}*(1-{at["dc_single"]}),0)'
    paired = f'IF({at["violates_with_another"]}="X",{at["effective_fit"]}-{at["single_point_or_residual_fit"]},0)'
    return {
        "mode_fit": Formula(counted, fit(row.rate)),
        "effective_fit": Formula(effective, fit(row.effective_rate)),
        "single_point_or_residual_fit": Formula(alone, fit(row.unprotected)),
        "multiple_point_fit": Formula(paired, fit(row.multiple_point)),
        "latent_fit": Formula(f"{at['multiple_point_fit']}*(1-{at['dc_latent']})", fit(row.latent)),
    }


def _as_analysed(cells: Mapping[str, Live], at: Mapping[str, str]) -> Formula:
    """Whether a row still holds what was analysed. Totals cannot tell, since two changes may cancel in them."""

    def written(key: str) -> Cell:
        cell = cells[key]
        return cell.value if isinstance(cell, Formula) else cell

    numbers = {at[key]: written(key) or 0 for key in _NUMBER_INPUTS if key in at}
    tests = [f"ABS({cell}-{value!r})<=1E-13*{value!r}" for cell, value in numbers.items()]
    tests += [f'{at[key]}="{written(key) or ""}"' for key in _TEXT_INPUTS]
    return Formula(f'IFERROR(IF(AND({",".join(tests)}),"yes","no"),"no")', "yes")


def _metrics(layout: _Layout, metrics: Metrics, where: dict[str, str]) -> dict[str, Formula]:
    def unprotected(fault_class: str) -> str:
        return layout.sum("single_point_or_residual_fit", where | {"class": fault_class})

    def revealed(among: dict[str, str]) -> str:
        return f"({layout.sum('multiple_point_fit', where | among)}-{layout.sum('latent_fit', where | among)})"

    perceived = revealed({"perceived": "yes"})
    total = layout.sum("mode_fit", where | {"safety_related": "yes"})
    alone, latent = layout.sum("single_point_or_residual_fit", where), layout.sum("latent_fit", where)
    return {
        "safety_related_fit": Formula(total, metrics.safety_related_fit),
        "single_point_fit": Formula(unprotected("single_point"), metrics.single_point_fit),
        "residual_fit": Formula(unprotected("residual"), metrics.residual_fit),
        "unprotected": Formula(alone, metrics.single_point_fit + metrics.residual_fit),
        "detected_fit": Formula(f"{revealed({})}-{perceived}", metrics.detected_fit),
        "perceived_fit": Formula(perceived, metrics.perceived_fit),
        "latent_fit": Formula(latent, metrics.latent_fit),
        "spfm": Formula(f'IF({total}>0,ROUND(1-{alone}/{total},12),"{UNKNOWN}")', _known(metrics.spfm)),
        "lfm": Formula(f'IF({total}>{alone},ROUND(1-{latent}/({total}-{alone}),12),"{UNKNOWN}")', _known(metrics.lfm)),
        "rate_sum": Formula(f"ROUND({alone}+{latent},12)", metrics.pmhf_fit.rate_sum),
    }


def _known(value: float | None) -> Cell:
    return UNKNOWN if value is None else value


def _figures(layout: _Layout, hazard: HazardResult, rows: Sequence[Row]) -> dict[str, Formula]:
    if not (metrics := hazard.metrics):
        return {}
    figures = _metrics(layout, metrics, {})
    for kind, kind_metrics in hazard.metrics_by_kind.items():
        apart = _metrics(layout, kind_metrics, {"transient": "yes" if kind == "transient" else "no"})
        figures |= {f"{kind} {name}": formula for name, formula in apart.items()}
    if metrics.lfm is None and hazard.workings.model.rests_on_ticks:  # a sheet may say nothing of latent faults
        figures |= {name: Formula(f'"{UNKNOWN}"', UNKNOWN) for name in figures if name.endswith("lfm")}
    alone, latent, pmhf = figures["unprotected"].text, figures["latent_fit"].text, metrics.pmhf_fit
    hours = hazard.workings.model.mission_time
    dual = f"{alone}+({layout.sum('multiple_point_fit')}-{latent})*{latent}*1E-9*{hours!r}"
    # No formula can solve the tree, and its old value must not stand beside changed inputs.
    unchanged = f'COUNTIF({layout.range("as_analysed")},"yes")={layout.rows}'
    for text, value in (figures[name] for name in ("safety_related_fit", "unprotected", "latent_fit")):
        unchanged += f",ABS({text}-{value!r})<=1E-9*{value!r}"  # a formula may have been typed over
    tree = f'"{UNKNOWN}"' if pmhf.fault_tree is None else repr(pmhf.fault_tree)
    return figures | {
        "all": Formula(layout.sum("mode_fit"), fit(sum(row.rate or 0 for row in rows))),
        "dual_point_estimate": Formula(dual, pmhf.dual_point_estimate),
        "fault_tree": Formula(f'IF(AND({unchanged}),{tree},"{STALE}")', _known(pmhf.fault_tree)),
    }
