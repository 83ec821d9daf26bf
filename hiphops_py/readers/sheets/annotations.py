"""Annotations in a sheet, as the document that the same annotations in YAML would be."""

from collections.abc import Mapping

from ...diagnostics import Code, ModelError, Report, Span
from ..documents import Node
from ..files import File, Inputs
from .columns import COLUMNS, CREDITS, HARMLESS, choose_columns, makes_a_header
from .headers import Vocabulary
from .ledger import Ledger
from .lines import read_lines, report_missing_figures
from .opening import read_grids
from .shares import settle_shares
from .statements import Statements
from .tables import Table, check_mapped, tables_in
from .totals import without_totals
from .units import settle_units

HELP_SHEET = "Help"
HELP_HEADER = ["To say", "Write"]


def sheet_document(inputs: Inputs, file: File, mapped: Mapping[str, str], rate_unit: str) -> Node:
    document = Node({}, file.span)
    counted: dict[tuple[str, ...], Span] = {}
    for ledger, tables in _sheets(inputs, file, mapped, inputs.report):
        for table in tables:
            lines = without_totals(table, list(read_lines(table, ledger, rate_unit)), ledger)
            report_missing_figures(table, lines, ledger)
            settle_shares(lines, ledger)
            statements = Statements(document, table, ledger, counted)
            for line in lines:
                statements.add(line)
        ledger.close(tables, HARMLESS, CREDITS)
    return document


def annotation_tables(inputs: Inputs, file: File, mapped: Mapping[str, str]) -> list[Table]:
    """The tables that `sheet_document` reads."""
    return [table for _, tables in _sheets(inputs, file, mapped, Report()) for table in tables]


def _sheets(inputs: Inputs, file: File, mapped: Mapping[str, str], report: Report) -> list[tuple[Ledger, list[Table]]]:
    vocabulary, sheets = Vocabulary(COLUMNS, mapped), []
    for grid in read_grids(inputs, file):
        rows = list(grid.rows)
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
