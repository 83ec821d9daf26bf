"""The sheets of an `.ods` workbook, with each cell as it shows."""

import re
from collections.abc import Iterator
from typing import Any

from ...diagnostics import Code, LimitError, ModelError, limits
from ..archives import Archive
from ..files import File
from .grids import UNCALCULATED, Address, Area, Cells, Grid, Layout, clean
from .headers import is_unit
from .workbooks import MOST_COLUMNS, RAISED, guarded, with_merged

_TABLE, _OFFICE, _TEXT, _STYLE = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("table", "office", "text", "style")
)
_MOST_CELLS = 20_000_000  # a few bytes can repeat a cell over a whole sheet
_NUMBER = re.compile(r"[-+−]?[\d.,' ]*\d(?:[eE][-+]?\d+)?")


def ods_grids(file: File, archive: Archive) -> list[Grid]:
    from lxml import etree

    xml = archive.read("content.xml")
    if b"<!ENTITY" in xml.replace(b"\0", b""):
        raise ModelError.of(Code.UNSUPPORTED, "the workbook declares XML entities, which are never resolved", file.span)

    def grids() -> Iterator[Grid]:
        root = etree.fromstring(xml, etree.XMLParser(resolve_entities=False))
        styles = {
            style.get(f"{_STYLE}name"): {key: value for part in style for key, value in part.attrib.items()}
            for style in root.iter(f"{_STYLE}style")
        }
        for table in root.iter(f"{_TABLE}table"):
            sheet, name = _Sheet(table, styles, file), table.get(f"{_TABLE}name", "Sheet")
            rows = guarded(with_merged(list(sheet.rows()), sheet.layout), file)
            yield Grid(file.source, rows, name, name, layout=sheet.layout)

    return list(guarded(grids(), file))


def _count(element: Any, attribute: str) -> int:
    return max(int(element.get(f"{_TABLE}number-{attribute}", 1)), 1)


def _is_hidden(element: Any) -> bool:
    return bool(element.get(f"{_TABLE}visibility", "visible") != "visible")


class _Sheet:
    def __init__(self, table: Any, styles: dict[Any, dict[Any, Any]], file: File) -> None:
        self.table, self.styles, self.file = table, styles, file
        self.layout = Layout(styles.get(table.get(f"{_TABLE}style-name"), {}).get(f"{_TABLE}display") == "false")
        self.column_styles: list[str] = []
        for column in table.iter(f"{_TABLE}table-column"):
            first = len(self.column_styles)
            count = min(_count(column, "columns-repeated"), MOST_COLUMNS - first)
            self.column_styles += [column.get(f"{_TABLE}default-cell-style-name", "")] * count
            if _is_hidden(column):
                self.layout.hidden_columns.update(range(first, first + count))

    def rows(self) -> Iterator[tuple[int, Cells]]:
        first, size = 1, 0
        for row in self.table.iter(f"{_TABLE}table-row"):
            count = _count(row, "rows-repeated")
            for number in range(first, first + count):
                if not (cells := self.cells(row, number)):
                    break
                size += len(cells)
                if number > limits.SHEET_ROWS or size > _MOST_CELLS:
                    raise LimitError.of(Code.INPUT_LIMIT, "a sheet has too many rows or cells", self.file.span)
                if _is_hidden(row):
                    self.layout.hidden_rows.add(number)
                yield number, cells
            first += count

    def cells(self, row: Any, number: int) -> Cells:
        cells, first = {}, 0
        for cell in row.iterchildren(f"{_TABLE}table-cell", f"{_TABLE}covered-table-cell"):
            count = _count(cell, "columns-repeated")
            for at in range(first, min(first + count, MOST_COLUMNS)):
                if not (text := self.text(cell, (number, at))):
                    break
                cells[at] = text
                height, width = _count(cell, "rows-spanned"), _count(cell, "columns-spanned")
                if height * width > 1:
                    self.layout.merged.append(Area(number, at, number + height - 1, at + width - 1))
            first += count
        return cells

    def text(self, cell: Any, address: Address) -> str:
        kind, at = cell.get(f"{_OFFICE}value-type"), address[1]
        text = clean("\n".join(self.run_text(line, address) for line in cell.iterchildren(f"{_TEXT}p")))
        if formula := cell.get(f"{_TABLE}formula"):
            self.layout.formulas[address] = formula
        if not (kind or text):
            return UNCALCULATED if formula and not len(cell) else ""
        self.note_style(cell.get(f"{_TABLE}style-name") or "".join(self.column_styles[at : at + 1]), address)
        if kind in ("date", "time"):
            self.layout.dates.add(address)
        if kind == "boolean":
            return str(cell.get(f"{_OFFICE}boolean-value")).upper()
        if kind not in ("float", "percentage", "currency") or text.startswith(("#", "Err:")):
            return text
        value, beside = float(cell.get(f"{_OFFICE}value")), _NUMBER.sub("", text, count=1).strip(" :=()[]")
        if kind == "percentage":
            return f"{value * 100:.15g}%"
        is_suffix = text.endswith(beside) and any(map(str.isalpha, beside))
        return f"{value:.15g} {beside if is_suffix or is_unit(beside) else ''}".strip()

    def note_style(self, name: str, address: Address) -> None:
        if self.styles.get(name, {}).get(f"{_STYLE}text-line-through-style", "none") != "none":
            self.layout.struck.add(address)

    def run_text(self, run: Any, address: Address) -> str:
        if run.tag in (f"{_TEXT}s", f"{_TEXT}tab", f"{_TEXT}line-break"):
            return "\n" if run.tag.endswith("break") else " " * min(int(run.get(f"{_TEXT}c", 1)), 100)
        self.note_style(style := run.get(f"{_TEXT}style-name", ""), address)
        text = (run.text or "") + "".join(self.run_text(inner, address) + (inner.tail or "") for inner in run)
        position = self.styles.get(style, {}).get(f"{_STYLE}text-position", "0")
        return text.translate(RAISED) if re.match(r"super|[1-9]", position) else text
