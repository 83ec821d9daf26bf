"""The cells of a CSV file or a workbook, as text."""

import csv
import io
import re
import unicodedata
import warnings
from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from ...diagnostics import Code, LimitError, ModelError, Source, Span, limits
from ..archives import Archive
from ..files import File, Inputs

Cells = dict[int, str]  # those that are not empty, by column from 0
UNCALCULATED = "\0"
_DELIMITERS = ",;\t|"
_SAMPLE = 100_000
_MERGED = re.compile(rb'<(?:\w+:)?mergeCell [^>]*?ref="([A-Z]{1,3}\d{1,7}:[A-Z]{1,3}\d{1,7})"')


@dataclass
class Grid:
    """`rows` can be read once. It skips empty ones, and numbers them as a spreadsheet program does."""

    source: Source
    rows: Iterator[tuple[int, Cells]]
    title: str = ""
    part: str = ""  # its file within a workbook
    delimiter: str = ","

    def span(self, row: int, column: int | None = None) -> Span:
        cell = f"row {row}" if column is None else f"{column_letters(column)}{row}"
        return Span(self.source, place=f"{self.title}, {cell}" if self.title else cell)


def column_letters(column: int) -> str:
    return (column_letters(column // 26 - 1) if column >= 26 else "") + chr(65 + column % 26)


def _clean(text: str) -> str:
    """A leading apostrophe is how a CSV keeps a name from being run as a formula."""
    text = text.strip()
    if text.isascii() and text[:1] != "'":
        return text
    return re.sub(
        r"^'(?=[-=+@])|[\u200b\ufeff]", "", unicodedata.normalize("NFC", re.sub("[\u00a0\u2007\u202f]", " ", text))
    )


def read_grids(inputs: Inputs, file: File) -> list[Grid]:
    if file.data.startswith(b"\xd0\xcf\x11\xe0") or file.path.suffix.lower() == ".ods":
        message = "this is an old `.xls`, an `.ods` or a workbook with a password"
        raise ModelError.of(Code.UNSUPPORTED, message, file.span, "save it as `.xlsx` with no password, or as CSV")
    return _workbook(file) if file.data.startswith(b"PK") else [_csv(inputs.text(file))]


def _csv(source: Source) -> Grid:
    text = source.text
    if declared := re.match(r'"?sep=(.)"?\n', text):
        delimiter, text = declared[1], text[declared.end() :]
    else:
        delimiter = max(_DELIMITERS, key=lambda candidate: _regularity(text[:_SAMPLE], candidate))

    def rows() -> Iterator[tuple[int, Cells]]:
        number = 0
        lines = (match[0] for match in re.finditer(r"[^\n]*\n|[^\n]+", text))
        try:
            for number, row in enumerate(csv.reader(lines, delimiter=delimiter, skipinitialspace=True), 1):
                if cells := {column: value for column, cell in enumerate(row) if (value := _clean(cell))}:
                    yield number, cells
        except csv.Error as error:
            raise ModelError.of(Code.SYNTAX, f"this is not valid CSV: {error}", grid.span(number + 1)) from None

    if text.count('"') % 2 and re.search(rf'(?:^|{re.escape(delimiter)})"[^"]*\n[^"]*\Z', text, re.MULTILINE):
        raise ModelError.of(
            Code.SYNTAX, "a quote is never closed", Span(source, text.count("\n", 0, text.rfind('"')) + 1)
        )
    grid = Grid(source, rows(), delimiter=delimiter)
    return grid


def _regularity(sample: str, delimiter: str) -> int:
    """How many cells stand in rows of the commonest length, if that length is also a header's."""
    rows = list(csv.reader(io.StringIO(sample), delimiter=delimiter))[:200]
    headers = {len(row) for row in rows if sum(cell.strip()[:1].isalpha() for cell in row) > max(len(row) // 2, 1)}
    return max((length * count for length, count in Counter(map(len, rows)).items() if length in headers), default=0)


def _workbook(file: File) -> list[Grid]:
    import openpyxl

    archive = Archive(file)
    if any(
        b"<!ENTITY" in archive.read(name).replace(b"\0", b"")
        for name in archive.names
        if name.endswith((".xml", ".rels"))
    ):
        raise ModelError.of(Code.UNSUPPORTED, "the workbook declares XML entities, which are never resolved", file.span)

    def opened(values: bool) -> Iterator[Any]:
        yield from openpyxl.load_workbook(io.BytesIO(file.data), read_only=True, data_only=values).worksheets

    grids = []
    for index, sheet in enumerate(list(_guarded(opened(True), file))):
        xml = archive.read(sheet._worksheet_path)
        # A program that writes formulas may leave out their values, and such a cell must not pass for an empty one.
        lacks_values = re.search(rb"(?:</f>|<f[^<>]*/>)\s*(?:<v\s*/>|<v></v>)?\s*</c>", xml)
        formulas = list(_guarded(opened(False), file))[index] if lacks_values else None
        rows = _guarded(_sheet_rows(sheet, formulas, _MERGED.findall(xml), file), file)
        grids.append(Grid(file.source, rows, sheet.title, sheet._worksheet_path))
    return grids


def _guarded(items: Iterable[Any], file: File) -> Iterator[Any]:
    """openpyxl raises errors of any kind on a damaged file, and warns of features that we do not need."""
    warnings.filterwarnings("ignore", module="openpyxl")
    try:
        yield from items
    except (ModelError, MemoryError):
        raise
    except Exception as error:
        raise ModelError.of(Code.UNREADABLE, f"this is not a readable workbook: {error}", file.span) from None


def _sheet_rows(sheet: Any, formulas: Any, merged: list[bytes], file: File) -> Iterator[tuple[int, Cells]]:
    """A cell that is merged downwards counts in each of its rows."""
    from openpyxl.utils.cell import range_boundaries

    spans: list[Any] = sorted((range_boundaries(text.decode()) for text in merged), key=lambda span: span[1] or 0)
    tops = [span[1] for span in spans]
    carried: dict[int, tuple[int, str]] = {}
    for one in filter(None, (sheet, formulas)):
        one.reset_dimensions()  # the stated size may be wrong either way
    written = formulas.iter_rows() if formulas else None
    for number, row in enumerate(sheet.iter_rows(), 1):
        if number > limits.SHEET_ROWS:
            raise LimitError.of(Code.INPUT_LIMIT, f"a sheet has more than {limits.SHEET_ROWS:,} rows", file.span)
        cells = {column: text for column, cell in enumerate(row) if cell.value is not None and (text := _text(cell))}
        for column, cell in enumerate(next(written, ()) if written else ()):
            if cell.data_type == "f" and column not in cells and row[column].data_type not in ("s", "str"):
                cells[column] = UNCALCULATED
        for left, _, _, bottom in spans[bisect_left(tops, number) : bisect_right(tops, number)]:
            carried[left - 1] = bottom, cells.get(left - 1, "")
        if cells:
            yield number, {column: text for column, (last, text) in carried.items() if text and last >= number} | cells


def _text(cell: Any) -> str:
    value = cell.value
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float):
        return f"{value * 100:.15g}%" if re.search(r'^[^"\\]*%', cell.number_format or "") else f"{value:.15g}"
    return _clean(str(value))
