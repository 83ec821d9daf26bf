"""Annotation files as workbooks and CSV."""

import csv
import io
import re
import zipfile
from collections.abc import Callable, Sequence
from functools import partial
from itertools import count
from typing import BinaryIO

from lxml import etree

from ..diagnostics import Code, ModelError
from ..model.system import Model
from ..readers.archives import Archive
from ..readers.files import File
from ..readers.markup import Element, xml_text
from ..readers.sheets.annotations import HELP_HEADER, HELP_SHEET
from ..readers.sheets.columns import FLAG_HEADER
from ..readers.sheets.grids import Grid, column_letters
from ..readers.sheets.headers import plain
from ..readers.sheets.statements import BY_TYPE
from ..readers.sheets.tables import Table as FoundTable
from ..readers.sheets.workbooks import numbered
from ..writers.csv_files import as_text, csv_writer
from ..writers.files import Writer, bytes_writer
from ..writers.tables import Column, Table
from ..writers.workbook.sheets import open_book
from .plan import OLD_FLAG, VANISHED, Plan, example_causes

Edits = dict[int, dict[int, str]]  # new text, by row and column
_BLOCK_COLUMNS = {
    "block": 40,
    "kind": 18,
    "inputs": 22,
    "outputs": 18,
    "mode": 14,
    "rate (FIT)": 13,
    "deviation": 18,
    "logic": 36,
}
_COVERAGE_COLUMNS = {"mechanism": 16, "dc_single": 11, "dc_latent": 11, "description": 30, "status": 20}
_OTHER_SHEETS = {
    "Hazards": {"hazard": 24, "logic": 50, "asil": 8, "description": 40},
    "Mechanisms": {"mechanism": 24, "fails_when": 50, "hazard": 24, "description": 40},
    "Settings": {"mission_time": 16, "include": 30},
}
_HELP = [
    ["Nothing", "Leave a block's row as it is: the block passes on whatever reaches it."],
    ["A failure mode", "mode: dead. rate: 10. deviation: Omission (at every output), or Value-out1."],
    ["Another mode", "Insert a row below, and leave its block empty."],
    ["Every block of a type", "block: type:Gain. Wildcards work too: Wheel*.Sensor."],
    ["A rule", "deviation: Omission-out1. logic: dead OR Omission-in1 AND Omission-in2."],
    ["A coverage", "On the mode's row, mechanism: watchdog. dc_single: 90%. dc_latent: 60%."],
    ["What breaks a mechanism", "Under Mechanisms, mechanism: watchdog. fails_when: Timer.dead. hazard: all."],
]


def _table(title: str, widths: dict[str, int], rows: Sequence[dict[str, str]] = ()) -> Table:
    columns = [Column(key, key, width=width) for key, width in widths.items()]
    return Table(title, columns, [[row.get(key) for key in widths] for row in rows])


def starter_sheet(model: Model, plan: Plan, as_workbook: bool) -> Writer:
    examples = [
        ["A hazard", f"Under Hazards, give a name, an ASIL, and logic such as {cause}"]
        for cause in example_causes(model)
    ]
    return new_sheet(_BLOCK_COLUMNS | _COVERAGE_COLUMNS, plan.rows, _HELP + examples, as_workbook)


def new_sheet(
    widths: dict[str, int],
    rows: list[dict[str, str]],
    help: list[list[str]],
    as_workbook: bool,
    naming_columns: int = 1,
) -> Writer:
    """The `naming_columns` stay in view."""
    if not as_workbook:
        others = {key: width for columns in _OTHER_SHEETS.values() for key, width in columns.items()}
        return csv_writer(_table("", widths | others, rows))

    def write(file: BinaryIO) -> None:
        with open_book(file) as book:
            blocks = book.sheet("Blocks")
            blocks.worksheet.freeze_panes(1, naming_columns)
            blocks.naming_columns = naming_columns
            blocks.table(_table("Blocks", widths, rows), is_frozen=False)
            for title, columns in _OTHER_SHEETS.items():
                book.add_table(_table(title, columns))
            advice = [dict(zip(HELP_HEADER, row, strict=True)) for row in help]
            book.add_table(_table(HELP_SHEET, dict(zip(HELP_HEADER, (30, 110), strict=True)), advice))

    return write


def updated_sheet(file: File, tables: list[FoundTable], plan: Plan, encode: Callable[[str], bytes]) -> Writer:
    """New blocks go under the first table of blocks, and entries that match nothing are flagged under `status`.

    No cell that has a formula or is merged is written in. `encode` gives the bytes of a CSV file's new text.
    """
    of_blocks = [table for table in tables if "block" in table.columns]
    if not of_blocks:
        raise ModelError.of(Code.MISSING, "there is no `block` column to add blocks to", file.span)
    edits: dict[str, Edits] = {table.grid.part: {} for table in of_blocks}
    for table in of_blocks:
        edits[table.grid.part] |= _flags(table, plan)
    first = min(of_blocks, key=lambda table: table.grid.layout.is_hidden)
    last = [table for table in tables if table.grid is first.grid][-1]
    edits[first.grid.part] |= _additions(first, last, plan)
    return edited_sheet(file, first.grid, edits, encode)


def edited_sheet(file: File, grid: Grid, edits: dict[str, Edits], encode: Callable[[str], bytes]) -> Writer:
    """`grid` is any of the file's, and `edits` are by each grid's part."""
    if not grid.part:
        return bytes_writer(encode(_edited_csv(grid, edits[""])))
    if not grid.part.endswith(".xml"):
        raise ModelError.of(Code.UNSUPPORTED, "an `.xls` or `.ods` file is only read", file.span, "save it as `.xlsx`")
    return partial(_edit_workbook, file, edits)


def _flags(table: FoundTable, plan: Plan) -> Edits:
    column, header = _flag_column(table)
    vanished = {match.address: match.help for match in plan.vanished}
    edits: Edits = {}
    for number, cells in table.below:
        address = re.sub(rf"(?i)^{BY_TYPE}\s*", BY_TYPE, cells.get(table.columns["block"], ""))
        own = OLD_FLAG.sub("", cells.get(column, "")).strip()
        flag = f"{VANISHED}; {vanished[address]}".removesuffix("; ") if address in vanished else ""
        if (text := f"{own} {flag}".strip()) != cells.get(column, ""):
            edits[number] = {column: text}
    if edits and column not in table.headers:
        edits[table.header_row] = {column: header}
    return edits


def _taken_columns(table: FoundTable) -> set[int]:
    """Those with a formula or a merged cell."""
    layout = table.grid.layout
    merged = [area for area in layout.merged if area.bottom >= table.header_row]
    taken = {column for row, column in layout.formulas if row >= table.header_row}
    taken |= {column for area in merged for column in range(area.left, area.right + 1)}
    if not table.grid.part:
        taken |= {column for _, cells in table.below for column, text in cells.items() if text.startswith("=")}
    return taken


def free_column(table: FoundTable) -> int:
    return max(_taken_columns(table).union(table.headers, *(cells for _, cells in table.below))) + 1


def _flag_column(table: FoundTable) -> tuple[int, str]:
    """The column for flags and its header: one that is there and holds only plain cells, or else a new one."""
    taken = _taken_columns(table)
    ours = [column for column, text in table.headers.items() if plain(text) == FLAG_HEADER]
    for column in (*ours, table.columns.get("status")):
        if column is not None and column not in taken:
            return column, table.headers[column]
    has_status = any(plain(text) == "status" for text in table.headers.values()) or "status" in table.columns
    return free_column(table), FLAG_HEADER if has_status else "status"


def _additions(table: FoundTable, last: FoundTable, plan: Plan) -> Edits:
    """New rows go under all that the sheet holds. If its `last` table is another, the header is repeated."""
    layout = table.grid.layout
    end = max(
        *last.furniture,
        *(number for number, _ in last.below),
        *(row for row, _ in layout.formulas),
        *(area.bottom for area in layout.merged),
        0,
    )
    where = {plain(text): column for column, text in table.headers.items()}
    where = {key: column for key, column in where.items() if column not in table.columns.values()} | table.columns
    rows = [{where[key]: text for key, text in row.items() if key in where} for row in plan.rows]
    if rows and last is not table:
        end += 1
        rows = [*filter(None, (table.headers, table.units_row)), *rows]
    visible = (number for number in count(end + 1) if number not in layout.hidden_rows)
    return dict(zip(visible, rows, strict=False))


def _edited_csv(grid: Grid, edits: Edits) -> str:
    declared = re.match(r'"?sep=."?\n|', grid.source.text)
    assert declared
    rows = list(
        csv.reader(io.StringIO(grid.source.text[declared.end() :]), delimiter=grid.delimiter, skipinitialspace=True)
    )
    rows += [[] for _ in range(len(rows), max(edits, default=0))]
    for number, cells in edits.items():
        row = rows[number - 1]
        row += [""] * (max(cells) + 1 - len(row))
        for column, cell in cells.items():
            row[column] = str(as_text(cell))
    text = io.StringIO()
    csv.writer(text, delimiter=grid.delimiter).writerows(rows)
    return declared[0].replace("\n", "\r\n") + text.getvalue()


def _edit_workbook(old: File, edits: dict[str, Edits], file: BinaryIO) -> None:
    """Cells are set in the sheets' own XML. A spreadsheet library would drop charts, pictures and stored values."""
    archive, by_part = Archive(old), {part: cells for part, cells in edits.items() if cells}
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as new:
        for name in archive.names:
            data = archive.read(name)
            if name in by_part:
                sheet = etree.fromstring(data, etree.XMLParser(resolve_entities=False))
                _set_cells(sheet, by_part[name])
                data = etree.tostring(sheet, xml_declaration=True, encoding="UTF-8", standalone=True)
            new.writestr(name, data)


def _set_cells(sheet: Element, edits: Edits) -> None:
    prefix = sheet.tag.removesuffix("worksheet")
    data = sheet.find(f"{prefix}sheetData")
    assert data is not None
    for stated_size in sheet.findall(f"{prefix}dimension"):
        sheet.remove(stated_size)
    rows = dict(numbered(data))
    for number, texts in edits.items():
        row = rows.setdefault(number, etree.Element(f"{prefix}row", r=str(number)))
        row.attrib.pop("spans", "")
        cells = dict(numbered(row))
        for column, text in texts.items():
            style = cells[column + 1].get("s", "0") if column + 1 in cells else "0"
            cells[column + 1] = cell = etree.Element(
                f"{prefix}c", r=f"{column_letters(column)}{number}", s=style, t="inlineStr"
            )
            etree.SubElement(etree.SubElement(cell, f"{prefix}is"), f"{prefix}t").text = xml_text(text)
        row[:] = [cells[column] for column in sorted(cells)]
    data[:] = [rows[number] for number in sorted(rows)]
