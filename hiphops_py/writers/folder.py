"""The folder of results that `analyze -o` writes."""

from functools import partial
from pathlib import Path

from ..analysis.results import Analysis
from .csv_files import csv_writer
from .files import Writer, text_writer, write_files
from .fmeda_table import fmeda_table
from .reasons import Reasons
from .report import report_pieces
from .results_json import json_pieces, results_document
from .tables import cut_set_table, fmea_table
from .workbook import write_workbook


def write_folder(analysis: Analysis, folder: Path, listed: int | None) -> list[Path]:
    writers = folder_writers(analysis, folder, listed)
    write_files(writers, analysis.model.sources)
    return list(writers)


def folder_writers(analysis: Analysis, folder: Path, listed: int | None) -> dict[Path, Writer]:
    """The names are fixed: nothing in a model decides where a file goes."""
    reasons = Reasons(analysis)
    return {
        folder / "results.json": text_writer(json_pieces(results_document(analysis, listed))),
        folder / "cut_sets.csv": csv_writer(cut_set_table(analysis, listed)),
        folder / "fmea.csv": csv_writer(fmea_table(analysis)),
        folder / "fmeda.csv": csv_writer(fmeda_table(analysis, reasons)),
        folder / "analysis.xlsx": partial(write_workbook, analysis, listed, reasons),
        folder / "report.html": text_writer(report_pieces(analysis, listed, reasons)),
    }
