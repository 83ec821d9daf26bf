"""Which tables the page has, and which of their columns."""

from collections.abc import Sequence

from ...analysis.results import Analysis
from ..evaluation import Evaluation
from ..evidence import goals_table, mechanisms_table, profile_table, rates_table, scales_rates
from ..fmeda_table import CUSTOMARY_COLUMNS, fmeda_table
from ..reasons import Reasons
from ..tables import Cell, Table, cut_set_table, fmea_table, importance_table

_FIGURES = ("fit", "percent", "probability", "reliability", "number")


def result_tables(
    analysis: Analysis, listed: int | None, reasons: Reasons, evaluation: Evaluation, structural: bool
) -> list[Table]:
    if analysis.model.rests_on_ticks:  # the others come from the trees
        tables = [fmeda_table(analysis, reasons), fmea_table(analysis)]
    else:
        tables = [cut_set_table(analysis, listed), fmea_table(analysis), fmeda_table(analysis, reasons)]
        if not structural:
            tables.append(importance_table(analysis))
    if any(hazard.verdict == "missed" for hazard in analysis.hazards.values()):
        tables.append(evaluation.advice)
    return tables


def evidence_tables(analysis: Analysis, evaluation: Evaluation, structural: bool) -> list[Table]:
    tables = [mechanisms_table(analysis)]
    if evaluation.dependence:
        tables.append(evaluation.dependence)
    if not structural:
        tables.append(evaluation.causes)
    tables.append(goals_table(analysis))
    if analysis.model.mission_profile:
        tables.append(profile_table(analysis.model))
    if scales_rates(analysis):
        tables.append(rates_table(analysis))
    return tables


def telling_columns(table: Table, rows: Sequence[Sequence[Cell]], structural: bool) -> list[int]:
    """The positions of the columns that say something. An FMEDA with figures keeps its customary ones."""

    def tells(position: int) -> bool:
        column = table.columns[position]
        if structural and column.kind in _FIGURES:
            return any(row[position] for row in rows)
        return column in CUSTOMARY_COLUMNS or any(row[position] not in (None, "") for row in rows)

    return list(filter(tells, range(len(table.columns))))
