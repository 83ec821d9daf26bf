"""The sheets of an `.xlsx` workbook, with each cell as it shows."""

import datetime
import io
import re
import warnings
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Any

from ...diagnostics import Code, LimitError, ModelError, limits
from ..archives import Archive
from ..files import File
from .grids import UNCALCULATED, Address, Area, Cells, Grid, Layout, clean
from .number_formats import shown, shows_nothing

MOST_COLUMNS = 16384
_TRUE = ("1", "true")
RAISED = str.maketrans("0123456789+-−–", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁻⁻")
_ESCAPED = re.compile(r"_x(00(?:0[9AD]|5F))_", re.IGNORECASE)


def workbook_grids(file: File, archive: Archive) -> list[Grid]:
    import openpyxl

    if any(
        b"<!ENTITY" in archive.read(name).replace(b"\0", b"")
        for name in archive.names
        if name.endswith((".xml", ".rels"))
    ):
        raise ModelError.of(Code.UNSUPPORTED, "the workbook declares XML entities, which are never resolved", file.span)
    settings = b"".join(archive.read(name) for name in archive.names if name.endswith("workbook.xml"))

    def grids() -> Iterator[Grid]:
        book: Any = openpyxl.load_workbook(io.BytesIO(file.data), read_only=True, data_only=True, rich_text=True)
        for sheet in book.worksheets:
            reader = _Sheet(sheet, file)
            reader.survey(archive.read(sheet._worksheet_path), settings)
            rows = guarded(with_merged(reader.rows(), reader.layout), file)
            yield Grid(file.source, rows, sheet.title, sheet._worksheet_path, layout=reader.layout)

    return list(guarded(grids(), file))


def guarded(items: Iterable[Any], file: File) -> Iterator[Any]:
    """The libraries raise errors of any kind on a damaged file, and warn of features that we do not need."""
    warnings.filterwarnings("ignore", module="openpyxl")
    try:
        yield from items
    except (ModelError, MemoryError):
        raise
    except Exception as error:
        raise ModelError.of(Code.UNREADABLE, f"this is not a readable workbook: {error}", file.span) from None


def with_merged(rows: Iterable[tuple[int, Cells]], layout: Layout) -> Iterator[tuple[int, Cells]]:
    """The rows that are not empty. A cell that is merged downwards counts in each of its rows."""
    starting = defaultdict(list)
    for area in layout.merged:
        starting[area.top].append(area)
    merging: list[tuple[Area, str]] = []
    for number, cells in rows:
        merging = [(area, text) for area, text in merging if area.bottom >= number]
        merging += [(area, cells.get(area.left, "")) for area in starting.get(number, ())]
        if not cells:
            continue
        for area, text in merging:
            corner = area.top, area.left
            covered = {(number, column) for column in cells if area.left <= column <= area.right}
            layout.hidden_cells |= covered - {corner}
            if text and (area.left not in cells or (number > area.top and cells[area.left] == text)):
                cells[area.left] = text
                layout.copies[number, area.left] = corner
        yield number, dict(sorted(cells.items())) if merging else cells


def numbered(elements: Iterable[Any]) -> Iterator[tuple[int, Any]]:
    """The XML elements of rows or of cells, from 1. One with no address follows the one before."""
    from openpyxl.utils.cell import coordinate_to_tuple

    number = 0
    for element in elements:
        address = element.get("r", "")
        number = int(address) if address.isdecimal() else coordinate_to_tuple(address)[1] if address else number + 1
        yield number, element


def _is_hidden(element: Any, size: str) -> bool:
    return element.get("hidden") in _TRUE or float(element.get(size, 1)) == 0


class _Sheet:
    def __init__(self, sheet: Any, file: File) -> None:
        self.sheet, self.file = sheet, file
        self.layout = Layout(is_hidden=sheet.sheet_state != "visible")
        self.uncalculated: set[Address] = set()
        self.rich_texts: dict[Address, Any] = {}

    def survey(self, xml: bytes, settings: bytes) -> None:
        """Notes what openpyxl leaves out when it streams the values."""
        from openpyxl.cell.rich_text import CellRichText

        zeros = set()
        for number, row in numbered(self.row_elements(xml)):
            if _is_hidden(row, "ht"):
                self.layout.hidden_rows.add(number)
            if next(row.iter("{*}f", "{*}rPr"), None) is None:
                continue
            for column, cell in numbered(row.iterfind("{*}c")):
                address, stored = (number, column - 1), cell.findtext("{*}v")
                if cell.find("{*}f") is not None:
                    self.layout.formulas[address] = cell.findtext("{*}f")
                    if not stored and cell.get("t") not in ("str", "inlineStr"):
                        self.uncalculated.add(address)
                    elif stored == "0":
                        zeros.add(address)
                elif (text := cell.find("{*}is")) is not None:
                    self.rich_texts[address] = CellRichText.from_tree(text)
        # A program that cannot calculate stores no result, or a 0, and asks the next one to calculate.
        if re.search(rb'fullCalcOnLoad="(1|true)"', settings):
            if zeros | self.uncalculated == self.layout.formulas.keys():
                self.uncalculated |= zeros
            self.layout.stale |= zeros
        if b'calcMode="manual"' in settings:
            self.layout.stale |= self.layout.formulas.keys()

    def row_elements(self, xml: bytes) -> Iterator[Any]:
        """The XML of each row. Hidden columns and merged cells are noted on the way."""
        from lxml import etree
        from openpyxl.utils.cell import range_boundaries

        tags = ("{*}row", "{*}col", "{*}mergeCell")
        for _, element in etree.iterparse(io.BytesIO(xml), tag=tags, resolve_entities=False):
            if element.tag.endswith("row"):
                yield element
            elif element.tag.endswith("mergeCell"):
                left, top, right, bottom = range_boundaries(element.get("ref"))
                if left and top and right and bottom:
                    self.layout.merged.append(Area(top, left - 1, bottom, right - 1))
            elif element.get("min") and _is_hidden(element, "width"):
                first, last = int(element.get("min")), min(int(element.get("max")), MOST_COLUMNS)
                self.layout.hidden_columns.update(range(max(first - 1, 0), last))
            element.clear()

    def rows(self) -> Iterator[tuple[int, Cells]]:
        self.sheet.reset_dimensions()  # the stated size may be wrong either way
        for number, row in enumerate(self.sheet.iter_rows(), 1):
            if number > limits.SHEET_ROWS:
                message = f"a sheet has more than {limits.SHEET_ROWS:,} rows"
                raise LimitError.of(Code.INPUT_LIMIT, message, self.file.span)
            yield (
                number,
                {column: text for column, cell in enumerate(row) if (text := self.text(cell, (number, column)))},
            )

    def text(self, cell: Any, address: Address) -> str:
        if address in self.uncalculated:
            return UNCALCULATED
        if (value := self.rich_texts.get(address, cell.value)) is None:
            return ""
        if cell.font.strike:
            self.layout.struck.add(address)
        if isinstance(value, bool):
            return str(value).upper()
        if isinstance(value, int | float):
            if shows_nothing(number_format := cell.number_format or "General"):
                self.layout.hidden_cells.add(address)
            return shown(value, number_format)
        if isinstance(value, datetime.date):
            self.layout.dates.add(address)
        elif isinstance(value, list | tuple):
            value = "".join(self.run_text(run, address) for run in value)
        return clean(_ESCAPED.sub(lambda code: chr(int(code[1], 16)), str(value)).replace("\r\n", "\n"))

    def run_text(self, run: Any, address: Address) -> str:
        """A stretch of a cell's text, which may have a font of its own."""
        if isinstance(run, str):
            return run
        if run.font.strike:
            self.layout.struck.add(address)
        return str(run.text).translate(RAISED) if run.font.vertAlign == "superscript" else str(run.text)
