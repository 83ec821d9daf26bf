"""The workbook that a safety engineer hands over."""

from typing import BinaryIO

from ...analysis.results import Analysis
from ..evaluation import advice_table, assumptions_table, causes_table, dependence_table, mechanisms_table
from ..tables import cut_set_table, fmea_table, importance_table
from .aiag_vda import write_aiag_vda
from .fmeda import write_fmeda
from .sheets import open_book
from .summary import write_summary

_MOST_GOAL_SHEETS = 200  # each holds a file open until the end


def write_workbook(analysis: Analysis, listed: int | None, file: BinaryIO) -> None:
    with open_book(file) as book:
        summary = book.sheet("Summary")
        book.add_table(advice_table(analysis))
        goals = {
            hazard.name: write_fmeda(book.sheet(f"FMEDA {hazard.name}"), analysis, hazard)
            for hazard in analysis.worst_first[:_MOST_GOAL_SHEETS]
            if hazard.workings.covered
        }
        write_summary(summary, analysis, goals)
        book.add_table(fmea_table(analysis))
        write_aiag_vda(book.sheet("FMEA (AIAG-VDA)"), analysis)
        book.add_table(causes_table(analysis))
        book.add_table(dependence_table(analysis))
        book.add_table(cut_set_table(analysis, listed))
        book.add_table(importance_table(analysis))
        book.add_table(mechanisms_table(analysis))
        book.add_table(assumptions_table(analysis))
