"""The rows of a sheet, as SpreadsheetML (ECMA-376, part 1, 18.3).

XlsxWriter makes all else in a workbook. It takes a dozen calls for a cell, and a large design has millions of cells.
Most of them repeat one above, so each column remembers what it has written.
"""

import math
import re
import shutil
from collections.abc import Iterable, Sequence
from functools import cache, lru_cache
from operator import getitem, itemgetter
from tempfile import SpooledTemporaryFile
from typing import BinaryIO, NamedTuple
from zipfile import ZIP_DEFLATED, ZipFile

from xlsxwriter.utility import xl_col_to_name

from ..tables import Cell

THIS_ROW = "\0"  # stands for the number of a formula's own row; no text can hold it, since it is escaped there
LINE_HEIGHT = 15
_HIGHEST_ROW = 409
_MOST_CHARACTERS = 32_767
_MOST_MEASURED = 4000  # characters, which fill the highest row
_LARGEST_NUMBER = 1e307
_MOST_REMEMBERED = 2**15
_MOST_BYTES_IN_MEMORY = 2**18
_ROWS_AT_A_TIME = 64
_FASTEST_COMPRESSION = 1
# What XML cannot hold or would change, and the `_` of a text that reads as the escape of such a character.
_NEEDS_AN_ESCAPE = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
_PLACE_OF_THE_ROWS = re.compile(rb"<sheetData/>|<sheetData>.*</sheetData>", re.DOTALL)
_DIMENSION = re.compile(rb"<dimension [^>]*>")


class Formula(NamedTuple):
    """A live formula, with the value to show until the sheet is recalculated."""

    text: str
    value: Cell


Written = tuple[bytes, int]  # a cell's XML, and how many lines it needs
_XML, _LINES = itemgetter(0), itemgetter(1)
_THIS_ROW = THIS_ROW.encode()


class CellWriter(dict[Cell | Formula, Written]):
    """Writes the cells that are looked up in it, for one column. The formats are indices among the book's styles."""

    def __init__(self, column: int, width: int | None, text_format: int, value_format: int) -> None:
        self._place, self._width = f'<c r="{xl_col_to_name(column)}{THIS_ROW}"', width
        self._text_format, self._value_format = text_format, value_format
        self._zero_or_one = lru_cache(typed=True)(self._write)

    def __missing__(self, cell: Cell | Formula) -> Written:
        if cell in (0, 1):  # as keys, they are the same as False and True
            return self._zero_or_one(cell)
        if len(self) >= _MOST_REMEMBERED:
            self.clear()
        written = self[cell] = self._write(cell)
        return written

    def _write(self, cell: Cell | Formula) -> Written:
        if cell is None or cell == "":
            return f'{self._place} s="{self._text_format}"/>'.encode(), 1
        style = self._text_format if isinstance(cell, str) else self._value_format
        shown = cell.value if isinstance(cell, Formula) else cell
        lines = lines_needed(shown, self._width) if isinstance(shown, str) and self._width is not None else 1
        return f'{self._place} s="{style}"{_content(cell)}</c>'.encode(), lines


def _content(cell: Cell | Formula) -> str:
    """What follows a cell's place and format: its type, and what it holds."""
    if isinstance(cell, Formula):
        value = _plain("" if cell.value is None else cell.value)
        if isinstance(value, str):
            return f' t="str"><f>{_markup_escaped(cell.text)}</f><v>{_escaped(value)}</v>'
        return f"><f>{_markup_escaped(cell.text)}</f><v>{value:.16G}</v>"
    assert cell is not None
    value = _plain(cell)
    if isinstance(value, str):
        spaces = ' xml:space="preserve"' if value != value.strip() else ""
        return f' t="inlineStr"><is><t{spaces}>{_escaped(value)}</t></is>'
    return f"><v>{value:.16G}</v>"


def _plain(value: str | float) -> str | float:
    """As a spreadsheet can hold it."""
    if isinstance(value, str):
        return value if len(value) <= _MOST_CHARACTERS else value[: _MOST_CHARACTERS - 10] + " … (cut)"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float) and not math.isfinite(value):
        return "∞"
    return min(value, _LARGEST_NUMBER)


def _escaped(text: str) -> str:
    return _markup_escaped(_NEEDS_AN_ESCAPE.sub(lambda match: f"_x{ord(match[0]):04X}_", text))


def _markup_escaped(text: str) -> str:
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")


def lines_needed(text: str, width: int) -> int:
    """In a column of that many characters.

    >>> lines_needed("single-point or residual", 10), lines_needed("x" * 25, 10), lines_needed("a\\n\\nb", 10)
    (3, 3, 3)
    """
    if len(text) < width - 2 and "\n" not in text:
        return 1
    return sum(len(_one_line(max(width, 4)).findall(line, 0, _MOST_MEASURED)) or 1 for line in text.split("\n"))


@cache
def _one_line(width: int) -> re.Pattern[str]:
    """As many words as fit, or as much of one. A line may also end after a hyphen."""
    return re.compile(rf"\S.{{0,{width - 1}}}(?:(?!\S)|(?<=\w-))|\S{{{width}}}")


@cache
def _row_start(height: float) -> bytes:
    size = "" if height == LINE_HEIGHT else f' ht="{min(height, _HIGHEST_ROW):g}" customHeight="1"'
    return f'<row r="{THIS_ROW}"{size}>'.encode()


class Grid:
    """One sheet's rows, which must come from the top down. They wait on disk once they are many."""

    def __init__(self) -> None:
        self._rows = SpooledTemporaryFile(_MOST_BYTES_IN_MEMORY, buffering=_MOST_BYTES_IN_MEMORY)  # noqa: SIM115
        self._latest: list[bytes] = []  # not yet in `_rows`
        self._last_row = self._columns = 1

    def add(
        self, row: int, writers: Sequence[CellWriter], cells: Iterable[Cell | Formula], height: float | None = None
    ) -> None:
        """Rows count from 0. Without a `height` a row fits its text, which spreadsheets do not always see to."""
        written = list(map(getitem, writers, cells))
        if not written:
            return
        if height is None:
            height = max(map(_LINES, written)) * LINE_HEIGHT
        xml = b"".join([_row_start(height), *map(_XML, written), b"</row>"])
        self._latest.append(xml.replace(_THIS_ROW, b"%d" % (row + 1)))
        self._last_row, self._columns = row + 1, max(self._columns, len(written))
        if len(self._latest) == _ROWS_AT_A_TIME:
            self._store_latest()

    def _store_latest(self) -> None:
        self._rows.write(b"".join(self._latest))
        self._latest.clear()

    def copy_into(self, empty_sheet: bytes, package: ZipFile, name: str) -> None:
        """Adds the sheet to the package, with these rows in it."""
        self._store_latest()
        before, after = _PLACE_OF_THE_ROWS.split(empty_sheet)
        dimension = f'<dimension ref="A1:{xl_col_to_name(self._columns - 1)}{self._last_row}"/>'
        is_huge = self._rows.tell() > 2**30  # some programs refuse ZIP64 where it is not needed
        self._rows.seek(0)
        with package.open(name, "w", force_zip64=is_huge) as part:
            part.write(_DIMENSION.sub(dimension.encode(), before) + b"<sheetData>")
            shutil.copyfileobj(self._rows, part)
            part.write(b"</sheetData>" + after)

    def close(self) -> None:
        self._rows.close()


def fill_in(empty_book: BinaryIO, grids: Sequence[Grid], file: BinaryIO) -> None:
    """Writes the workbook with the rows of each sheet in place. No part has a date, so equal input gives equal bytes."""
    by_name = {f"xl/worksheets/sheet{number}.xml": grid for number, grid in enumerate(grids, 1)}
    with ZipFile(empty_book) as parts, ZipFile(file, "w", ZIP_DEFLATED, compresslevel=_FASTEST_COMPRESSION) as package:
        for name in parts.namelist():
            if name in by_name:
                by_name.pop(name).copy_into(parts.read(name), package, name)
            else:
                with package.open(name, "w") as part:
                    part.write(parts.read(name))
    assert not by_name
