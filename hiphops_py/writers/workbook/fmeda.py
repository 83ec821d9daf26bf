"""One safety goal's FMEDA, in which every rate, total and metric is a live formula."""

import heapq
from collections.abc import Iterator
from typing import NamedTuple

from ...analysis.fmeda import Row
from ...analysis.metrics import Metrics
from ...analysis.results import Analysis, HazardResult
from ..tables import FMEDA_COLUMNS, FMEDA_PLACES, Cell, Column, fit, fmeda_cells, fmeda_note, fmeda_places
from ..wording import UNKNOWN, verdict_text
from .sheets import MOST_ROWS, Formula, Sheet

_COLUMNS = [
    *FMEDA_COLUMNS,
    Column("mode_fit", "Mode rate (FIT)", "fit", 10),
    Column("multiple_point_fit", "Multiple-point (FIT)", "fit", 10),
    Column("transient", "Transient", width=11),
    Column("as_analysed", "As analysed", width=11),
    *FMEDA_PLACES,
]
_KINDS = [column.kind for column in _COLUMNS]
_FIRST_ROW = 7  # as the sheet counts
_NUMBER_INPUTS, _TEXT_INPUTS = "BEHL", "CFJ"  # the columns from which the rates follow
_CONTRIBUTORS = 8
STALE = "run again"

Live = Cell | Formula


class GoalCells(NamedTuple):
    """What another sheet needs to show this one's figures: formulas by name, and (fault, unprotected, latent) rows."""

    figures: dict[str, Formula]
    contributors: list[tuple[str, Formula, Formula]]


def write_fmeda(sheet: Sheet, analysis: Analysis, hazard: HazardResult) -> GoalCells:
    rows = list(analysis.fmeda(hazard))
    is_whole = len(rows) < MOST_ROWS - _FIRST_ROW
    sums = _Sums(sheet.name, len(rows))
    sheet.set_widths([column.width for column in _COLUMNS])
    figures = _figures(sums, hazard, analysis) if is_whole else {}
    sheet.line(f"{hazard.name}: {verdict_text(hazard)}, as analysed", "title")
    titles = {
        "spfm": "SPFM",
        "safety_related_fit": "Safety-related (FIT)",
        "lfm": "LFM",
        "rate_sum": "PMHF, rate sum (FIT)",
    }
    titles |= {"unprotected": "Single-point or residual (FIT)", "latent_fit": "Latent (FIT)", "all": "All parts (FIT)"}
    order = ["spfm", "lfm", "", "rate_sum", "all", "safety_related_fit", "unprotected", "", "latent_fit"]
    sheet.cells([titles.get(name) for name in order], ["fit"] * len(order), "header")
    kinds = ["metric" if name in ("spfm", "lfm") else "fit" for name in order]
    sheet.cells([figures.get(name, UNKNOWN) if name else None for name in order], kinds, "total")
    sheet.line("Change a blue cell, and the figures here and on the summary follow. The model itself is not changed.")
    sheet.line(fmeda_note(analysis))
    sheet.header(_COLUMNS)
    sheet.rows(_live_rows(analysis, hazard, rows), _KINDS)
    sheet.worksheet.print_area(0, 0, max(sheet.row - 1, _FIRST_ROW), len(FMEDA_COLUMNS) - 1)
    numbered = [
        (number, row) for number, row in enumerate(rows, _FIRST_ROW) if row.unprotected + row.latent and is_whole
    ]
    return GoalCells(
        figures,
        [
            (
                row.event.name,
                Formula(f"{sums.sheet}I{n}", fit(row.unprotected)),
                Formula(f"{sums.sheet}M{n}", fit(row.latent)),
            )
            for n, row in heapq.nlargest(_CONTRIBUTORS, numbered, key=lambda pair: pair[1].unprotected + pair[1].latent)
            if row.event
        ],
    )


def _live_rows(analysis: Analysis, hazard: HazardResult, rows: list[Row]) -> Iterator[tuple[list[Live], list[str]]]:
    first = _FIRST_ROW  # of the current part, which holds its rate
    for n, row in enumerate(rows, _FIRST_ROW):
        plain = fmeda_cells(hazard, row)
        cells: list[Live] = [*plain, None, None, "yes" if row.event and row.event.transient else "no"]
        inputs = {4}
        if n > _FIRST_ROW and row[:2] == rows[first - _FIRST_ROW][:2]:
            cells[1] = Formula(f"B{first}", plain[1]) if plain[1] is not None else None
        else:
            first = n
            inputs.add(1)
        if row.fault_class != "safe":
            cells[11] = row.dc_latent
            inputs.add(11)
        if row.fault_class in ("single_point", "residual"):
            inputs.add(7)
        if row.fault_class == "single_point":  # coverage makes it residual, and what is caught a multiple-point fault
            cells[9] = Formula(f'IF(H{n}>0,"X","")', None)
            cells[13] = Formula(f'IF(H{n}>0,"residual","single_point")', plain[13])
        if row.rate is not None:
            counted = effective = f"B{n}*E{n}"
            if row.safe_fraction or row.common_cause_share:
                counted += f"*(1-(1-{row.safe_fraction!r})*{row.common_cause_share!r})"
                effective += f"*(1-{row.safe_fraction!r})*(1-{row.common_cause_share!r})"
            else:
                effective = f"Q{n}"
            cells[16] = Formula(counted, fit(row.rate))
            cells[8] = Formula(f'IF(F{n}="X",{effective}*(1-H{n}),0)', fit(row.unprotected))
            cells[17] = Formula(f'IF(J{n}="X",{effective}-I{n},0)', fit(row.multiple_point))
            cells[12] = Formula(f"R{n}*(1-L{n})", fit(row.latent))
        cells += [_as_analysed(cells, n), *fmeda_places(analysis, row)]
        yield cells, ["input" if column in inputs else "cell" for column in range(len(cells))]


def _as_analysed(cells: list[Live], n: int) -> Formula:
    """Whether row `n` still holds what was analysed. Totals cannot tell, since two changes may cancel in them."""

    def written(letter: str) -> Cell:
        cell = cells[ord(letter) - ord("A")]
        return cell.value if isinstance(cell, Formula) else cell

    numbers = {letter: written(letter) or 0 for letter in _NUMBER_INPUTS}
    tests = [f"ABS({letter}{n}-{value!r})<=1E-13*{value!r}" for letter, value in numbers.items()]
    tests += [f'{letter}{n}="{written(letter) or ""}"' for letter in _TEXT_INPUTS]
    return Formula(f'IFERROR(IF(AND({",".join(tests)}),"yes","no"),"no")', "yes")


class _Sums:
    def __init__(self, name: str, rows: int) -> None:
        self.sheet, self.rows = f"'{name}'!", rows
        self._last = _FIRST_ROW + max(rows, 1) - 1

    def column(self, letter: str) -> str:
        return f"{self.sheet}${letter}${_FIRST_ROW}:${letter}${self._last}"

    def of(self, letter: str, **where: str) -> str:
        conditions = "".join(f',{self.column(key)},"{value}"' for key, value in where.items())
        return f"SUMIFS({self.column(letter)}{conditions})" if where else f"SUM({self.column(letter)})"


def _metrics(sums: _Sums, metrics: Metrics, **where: str) -> dict[str, Formula]:
    total, alone, latent = sums.of("Q", C="yes", **where), sums.of("I", **where), sums.of("M", **where)
    return {
        "safety_related_fit": Formula(total, metrics.safety_related_fit),
        "single_point_fit": Formula(sums.of("I", N="single_point", **where), metrics.single_point_fit),
        "residual_fit": Formula(sums.of("I", N="residual", **where), metrics.residual_fit),
        "unprotected": Formula(alone, metrics.single_point_fit + metrics.residual_fit),
        "latent_fit": Formula(latent, metrics.latent_fit),
        "spfm": Formula(f'IF({total}>0,ROUND(1-{alone}/{total},12),"{UNKNOWN}")', _known(metrics.spfm)),
        "lfm": Formula(f'IF({total}>{alone},ROUND(1-{latent}/({total}-{alone}),12),"{UNKNOWN}")', _known(metrics.lfm)),
        "rate_sum": Formula(f"{alone}+{latent}", metrics.pmhf_fit.rate_sum),
    }


def _known(value: float | None) -> Cell:
    return UNKNOWN if value is None else value


def _figures(sums: _Sums, hazard: HazardResult, analysis: Analysis) -> dict[str, Formula]:
    if not (metrics := hazard.metrics):
        return {}
    figures = _metrics(sums, metrics)
    for kind, own in hazard.metrics_by_kind.items():
        apart = _metrics(sums, own, S="yes" if kind == "transient" else "no")
        figures |= {f"{kind} {name}": formula for name, formula in apart.items()}
    alone, latent, pmhf = sums.of("I"), sums.of("M"), metrics.pmhf_fit
    dual = f"{alone}+({sums.of('R')}-{latent})*{latent}*1E-9*{analysis.model.mission_time!r}"
    # No formula can solve the tree, and its old value must not stand beside changed inputs.
    unchanged = f'COUNTIF({sums.column("T")},"yes")={sums.rows}'
    for text, value in (figures[name] for name in ("safety_related_fit", "unprotected", "latent_fit")):
        unchanged += f",ABS({text}-{value!r})<=1E-9*{value!r}"  # a formula may have been typed over
    tree = f'"{UNKNOWN}"' if pmhf.fault_tree is None else repr(pmhf.fault_tree)
    return figures | {
        "all": Formula(sums.of("Q"), fit(sum(row.rate or 0 for row in analysis.fmeda(hazard)))),
        "dual_point_estimate": Formula(dual, pmhf.dual_point_estimate),
        "fault_tree": Formula(f'IF(AND({unchanged}),{tree},"{STALE}")', _known(pmhf.fault_tree)),
    }
