"""The cells of a CSV file or a workbook, as text."""

import csv
import io
import re
import unicodedata
import warnings
from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import chain, islice
from pathlib import Path
from typing import Any

from ...diagnostics import Code, LimitError, ModelError, Report, Source, Span, limits
from ..archives import Archive
from ..files import File, Inputs, stream_lines

Cells = dict[int, str]  # those that are not empty, by column from 0
UNCALCULATED = "\0"
_DELIMITERS = ",;\t|"
_SAMPLE_LINES = 200
_STREAMED_FROM = 2**20
_END = "\uffff"  # a last line of our own, which an open quote swallows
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
    if file.data.startswith(b"PK"):
        return _workbook(file)
    source = inputs.text(file)
    return [_csv(source, io.StringIO(source.text))]


def stream_grids(path: Path, report: Report) -> list[Grid]:
    """A long CSV file is read line by line, so it has no limit on its size."""
    if (
        path.suffix.lower() in (".csv", ".tsv", ".txt", ".log")
        and path.is_file()
        and path.stat().st_size > _STREAMED_FROM
    ):
        source = Source(path.name, path=str(path))
        return [_csv(source, stream_lines(path, Span(source), report))]
    inputs = Inputs(path.parent, report=report)
    return read_grids(inputs, inputs.open(path))


def _csv(source: Source, lines: Iterator[str]) -> Grid:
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
                if row and row[-1].endswith(_END):
                    if row != [_END]:
                        raise ModelError.of(Code.SYNTAX, "a quote is never closed", grid.span(number))
                elif cells := {column: value for column, cell in enumerate(row) if (value := _clean(cell))}:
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
