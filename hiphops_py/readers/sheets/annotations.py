"""Annotations in a sheet, as the document that the same annotations in YAML would be."""

from collections.abc import Mapping
from dataclasses import replace

from ...annotations.statements import Annotations
from ...diagnostics import Code, ModelError, Report, Span
from ..documents import Node
from ..files import File, Inputs
from ..native.document import annotations_of
from .boards import filled_in, is_of_a_board, take_stamps
from .columns import COLUMNS, CREDITS, HARMLESS, choose_columns, makes_a_header
from .goals import Goals, is_fmeda
from .headers import Vocabulary
from .ledger import Ledger
from .lines import read_lines, report_missing_figures
from .opening import read_grids
from .own_workbook import as_amendments, edits_of, inputs_of, is_own, own_rows, own_warnings
from .results import take_results
from .shares import settle_shares
from .side_by_side import sheets_by_goal
from .statements import Statements
from .tables import Table, check_mapped, tables_in
from .totals import without_totals
from .two_rows import with_joined_headers
from .units import settle_units

Sheets = list[tuple[Ledger, list[Table]]]
HELP_SHEET = "Help"
HELP_HEADER = ["To say", "Write"]


def sheet_document(inputs: Inputs, file: File, mapped: Mapping[str, str], rate_unit: str) -> Node:
    return _document(_sheets(inputs, file, mapped, inputs.report), file, rate_unit)


def sheet_annotations(
    inputs: Inputs, file: File, mapped: Mapping[str, str], rate_unit: str, goals: Goals | None = None
) -> Annotations:
    """With `goals`, each FMEDA is added to them, unless the file has logic of its own. Without, ours gives only its edits."""
    sheets = _sheets(inputs, file, mapped, inputs.report, by_goal=True, is_alone=goals is not None)
    tables = [table for _, own in sheets for table in own]
    only_edits = not goals and any(map(is_own, tables))
    document = _document(sheets, file, rate_unit, None if any(map(_has_logic, tables)) else goals, only_edits)
    annotations = annotations_of(inputs, file, document)
    return as_amendments(annotations) if only_edits else annotations


def _document(sheets: Sheets, file: File, rate_unit: str, goals: Goals | None = None, only_edits: bool = False) -> Node:
    document = Node({}, file.span)
    counted: dict[tuple[str, ...], Span] = {}
    for ledger, tables in sheets:
        for table in tables:
            results = take_results(table, ledger, rate_unit) if is_fmeda(table) and not is_own(table) else []
            lines = list(read_lines(table, ledger, rate_unit))
            if is_own(table):
                lines = inputs_of(table, lines, ledger)
                lines = list(edits_of(table, lines, ledger)) if only_edits else lines
            else:
                lines = without_totals(table, lines, ledger)
            if is_of_a_board(table):
                take_stamps(table, document, ledger)
                lines = filled_in(table, lines, ledger)
            report_missing_figures(table, lines, ledger)
            settle_shares(lines, ledger)
            if table.grid.goal:
                lines = [replace(line, goals=[table.grid.goal]) for line in lines]
            if goals and is_fmeda(table):
                goals.add(table, lines, results, ledger)
            elif goals:
                goals.add_unticked(lines, ledger)
            statements = Statements(document, table, ledger, counted, with_ticks=not only_edits)
            for line in lines:
                statements.add(line)
        ledger.close(tables, HARMLESS, CREDITS)
    if goals and goals.drafts:
        goals.complete(document, statements)
    return document


def _has_logic(table: Table) -> bool:
    return any(table.texts(table.columns[key]) for key in ("logic", "include") if key in table.columns)


def annotation_tables(inputs: Inputs, file: File, mapped: Mapping[str, str]) -> list[Table]:
    """The tables that `sheet_document` reads."""
    return [table for _, tables in _sheets(inputs, file, mapped, Report()) for table in tables]


def _sheets(
    inputs: Inputs,
    file: File,
    mapped: Mapping[str, str],
    report: Report,
    *,
    by_goal: bool = False,
    is_alone: bool = False,
) -> Sheets:
    vocabulary, sheets = Vocabulary(COLUMNS, mapped, by_words=True), []
    grids = [(grid, list(grid.rows)) for grid in read_grids(inputs, file)]
    if ours := [(grid, own) for grid, rows in grids if (own := own_rows(rows))]:
        report.add(Code.NOT_READ, "of a workbook of results, only the inputs of the FMEDAs are read", file.span)
        if is_alone:
            report.extend(found for grid, rows in grids for found in own_warnings(grid, rows))
    elif by_goal:
        grids = [sheet for grid, rows in grids for sheet in sheets_by_goal(grid, rows, vocabulary)]
    for grid, written in ours or grids:
        rows = with_joined_headers(written, vocabulary)
        if grid.title == HELP_SHEET and any(list(cells.values()) == HELP_HEADER for _, cells in rows[:3]):
            continue
        ledger, tables = Ledger(grid, rows, report), tables_in(grid, rows, vocabulary, makes_a_header)
        for table in tables:
            choose_columns(table, vocabulary, ledger)
            settle_units(table, ledger)
        sheets.append((ledger, tables))
    if not (tables := [table for _, own in sheets for table in own]):
        message = "no row is a header with a `block` column and one more that is known, such as `mode`"
        raise ModelError.of(Code.MISSING, message, file.span, "name yours, as in `--column block=Bauteil`")
    check_mapped(tables, vocabulary)
    return sheets
