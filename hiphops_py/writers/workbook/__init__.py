"""The workbook of results."""

from typing import BinaryIO

from ...analysis.results import Analysis
from ..tables import cut_set_table, diagnostics_table, fmea_table, fmeda_table, importance_table
from .sheets import open_book


def write_workbook(analysis: Analysis, listed: int | None, file: BinaryIO) -> None:
    with open_book(file) as book:
        book.add_table(fmeda_table(analysis))
        book.add_table(fmea_table(analysis))
        book.add_table(cut_set_table(analysis, listed))
        book.add_table(importance_table(analysis))
        book.add_table(diagnostics_table(analysis))
