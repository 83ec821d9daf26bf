"""The cells of a sheet as text, and how they are read from a CSV file."""

import csv
import re
import unicodedata
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import chain, islice
from typing import NamedTuple

from ...diagnostics import Code, ModelError, Source, Span

Cells = dict[int, str]  # those that are not empty, by column from 0
Address = tuple[int, int]  # the row from 1, and the column from 0
UNCALCULATED = "\0"
_DELIMITERS = ",;\t|"
_SAMPLE_LINES = 200
_END = "\uffff"  # a last line of our own, which an open quote swallows


class Area(NamedTuple):
    """A rectangle of cells, with its edges."""

    top: int
    left: int
    bottom: int
    right: int


@dataclass
class Layout:
    """What a workbook knows of its cells beside their text. It is whole once the rows have been read."""

    is_hidden: bool = False
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    hidden_cells: set[Address] = field(default_factory=set)
    struck: set[Address] = field(default_factory=set)
    dates: set[Address] = field(default_factory=set)
    formulas: dict[Address, str] = field(default_factory=dict)
    stale: set[Address] = field(default_factory=set)  # formulas whose stored value may not be their result
    merged: list[Area] = field(default_factory=list)
    copies: dict[Address, Address] = field(default_factory=dict)  # the merged cell that each one repeats

    def hides(self, cell: Address) -> bool:
        row, column = cell
        return self.is_hidden or row in self.hidden_rows or column in self.hidden_columns or cell in self.hidden_cells


@dataclass
class Grid:
    """One sheet. `rows` can be read once. It skips empty ones, and numbers them as a spreadsheet program does."""

    source: Source
    rows: Iterator[tuple[int, Cells]]
    title: str = ""
    part: str = ""  # its file within a workbook
    delimiter: str = ","
    layout: Layout = field(default_factory=Layout)
    widths: list[int] = field(default_factory=list)  # of the first rows of a CSV file, with their empty cells
    goal: str = ""  # where goals stand side by side, the one whose columns these are
    band: str = ""  # the text that names that goal

    def span(self, row: int, column: int | None = None) -> Span:
        cell = f"row {row}" if column is None else f"{column_letters(column)}{row}"
        return Span(self.source, place=f"{self.title}, {cell}" if self.title else cell)


def column_letters(column: int) -> str:
    return (column_letters(column // 26 - 1) if column >= 26 else "") + chr(65 + column % 26)


def clean(text: str) -> str:
    """A leading apostrophe is how a CSV keeps a name from being run as a formula."""
    text = text.strip()
    if text.isascii() and text[:1] != "'":
        return text
    return re.sub(
        r"^'(?=[-=+@])|[\u200b\ufeff]", "", unicodedata.normalize("NFC", re.sub("[\u00a0\u2007\u202f]", " ", text))
    )


def csv_grid(source: Source, lines: Iterator[str]) -> Grid:
    sample = list(islice(lines, _SAMPLE_LINES))
    declared = re.fullmatch(r'"?sep=(.)"?\s*', sample[0]) if sample else None
    delimiter = declared[1] if declared else max(_DELIMITERS, key=lambda candidate: _regularity(sample, candidate))

    def rows() -> Iterator[tuple[int, Cells]]:
        number = 0
        try:
            reader = csv.reader(
                chain(sample[bool(declared) :], lines, ["\n", _END]), delimiter=delimiter, skipinitialspace=True
            )
            for number, row in enumerate(reader, 1):
                if number <= _SAMPLE_LINES:
                    grid.widths.append(len(row))
                if row and row[-1].endswith(_END):
                    if row != [_END]:
                        raise ModelError.of(Code.SYNTAX, "a quote is never closed", grid.span(number))
                elif cells := {column: value for column, cell in enumerate(row) if (value := clean(cell))}:
                    yield number, cells
        except (csv.Error, ValueError, TypeError) as error:
            raise ModelError.of(Code.SYNTAX, f"this is not valid CSV: {error}", grid.span(number + 1)) from None

    grid = Grid(source, rows(), delimiter=delimiter)
    return grid


def _regularity(sample: list[str], delimiter: str) -> int:
    """How many cells stand in rows of the commonest length, if that length is also a header's."""
    rows: list[list[str]] = []
    with suppress(csv.Error):
        rows.extend(csv.reader(sample, delimiter=delimiter))
    headers = {len(row) for row in rows if sum(cell.strip()[:1].isalpha() for cell in row) > max(len(row) // 2, 1)}
    return max((length * count for length, count in Counter(map(len, rows)).items() if length in headers), default=0)
