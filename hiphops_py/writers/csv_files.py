"""CSV files that Excel opens correctly."""

import codecs
import csv
import io
from typing import BinaryIO

from .files import Writer
from .tables import Cell, Table

_STARTS_A_FORMULA = ("=", "+", "-", "@", "\t", "\r", "\n")
_DOUBTFUL = {*_STARTS_A_FORMULA, " "}  # first characters; few cells have one, and the others are spared a call


def csv_writer(table: Table) -> Writer:
    def write(file: BinaryIO) -> None:
        file.write(codecs.BOM_UTF8)  # without it, Excel assumes a legacy code page
        text = io.TextIOWrapper(file, encoding="utf-8", errors="replace", newline="")
        try:
            rows = csv.writer(text)
            rows.writerow([column.key for column in table.columns])
            rows.writerows(
                [as_text(cell) if isinstance(cell, str) and cell[:1] in _DOUBTFUL else cell for cell in row]
                for row in table.rows
            )
        finally:
            text.detach()

    return write


def as_text(cell: Cell) -> Cell:
    """A leading apostrophe keeps a spreadsheet from running a name as a formula."""
    return f"'{cell}" if isinstance(cell, str) and cell.lstrip(" ").startswith(_STARTS_A_FORMULA) else cell
