"""The workbook that a safety engineer hands over."""

from typing import BinaryIO

from ...analysis.results import Analysis
from ...workers import Tell
from ..evaluation import Evaluation, assumptions_table
from ..evidence import mechanisms_table, profile_table, rates_table, scales_rates
from ..reasons import Reasons
from ..tables import cut_set_table, fmea_table, importance_table
from .aiag_vda import write_aiag_vda
from .cover import write_cover
from .fmeda import LiveRows, write_fmeda
from .sheets import Book, Sheet, open_book
from .summary import write_summary

_MOST_GOAL_SHEETS = 200  # each holds a file open until the end


def write_workbook(
    analysis: Analysis, listed: int | None, reasons: Reasons, evaluation: Evaluation, file: BinaryIO, tell: Tell
) -> None:
    document = analysis.model.document
    reference = ", ".join(filter(None, [document.number, document.revision and f"revision {document.revision}"]))
    with open_book(file, reference, tell) as book:
        cover = book.sheet("Cover")
        # With no targets to judge, the FMEA is what the reader came for, and dozens of FMEDAs would bury it.
        is_first_fmea = analysis.assumed_failures and not any(hazard.targets for hazard in analysis.hazards.values())
        if is_first_fmea:
            _write_fmea(book, analysis)
        summary = book.sheet("Summary")
        book.add_table(evaluation.advice)
        known: LiveRows = {}
        goals = {
            hazard.name: write_fmeda(book.sheet(f"FMEDA {hazard.name}"), analysis, hazard, reasons, known)
            for hazard in analysis.worst_first[:_MOST_GOAL_SHEETS]
            if hazard.workings.covered
        }
        write_cover(cover, analysis, write_summary(summary, analysis, goals))
        book.add_table(mechanisms_table(analysis))
        if scales_rates(analysis):
            _write_mission_profile(book.sheet("Mission profile"), analysis)
        if not is_first_fmea:
            _write_fmea(book, analysis)
        book.add_table(evaluation.causes)
        if evaluation.dependence:
            book.add_table(evaluation.dependence)
        if not analysis.model.rests_on_ticks:  # these come from the trees
            book.add_table(cut_set_table(analysis, listed))
            book.add_table(importance_table(analysis))
        book.add_table(assumptions_table(analysis))


def _write_fmea(book: Book, analysis: Analysis) -> None:
    book.add_table(fmea_table(analysis))
    write_aiag_vda(book.sheet("FMEA (AIAG-VDA)"), analysis)


def _write_mission_profile(sheet: Sheet, analysis: Analysis) -> None:
    profile, rates = profile_table(analysis.model), rates_table(analysis)
    sheet.set_widths([column.width for column in rates.columns])
    sheet.line(profile.title, "title")
    if analysis.model.mission_profile:
        sheet.small_table(profile)
    else:
        sheet.line("The model has none, so no rate follows the temperature.")
    sheet.heading(rates.title)
    sheet.table(rates, is_frozen=False)
