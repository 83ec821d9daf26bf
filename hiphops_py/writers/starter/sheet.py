"""Annotation files as workbooks and CSV."""

import csv
import io
import re
import zipfile
from collections.abc import Iterator
from functools import partial
from typing import BinaryIO

from lxml import etree

from ...diagnostics import Code, ModelError
from ...model.system import Model
from ...readers.archives import Archive
from ...readers.files import File
from ...readers.markup import Element, xml_text
from ...readers.sheets.annotations import BY_TYPE, HELP_SHEET
from ...readers.sheets.grids import Grid, column_letters
from ...readers.sheets.tables import Table as FoundTable
from ...readers.sheets.tables import plain
from ..csv_files import as_text, csv_writer
from ..files import Writer
from ..tables import Column, Table
from ..workbook.sheets import open_book
from .plan import OLD_FLAG, VANISHED, Plan, example_causes, port_lists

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


def _table(title: str, widths: dict[str, int], rows: list[list[str]]) -> Table:
    columns = [Column(key, key, width=width) for key, width in widths.items()]
    return Table(title, columns, [[*row, *[None] * (len(columns) - len(row))] for row in rows])


def _new_rows(plan: Plan) -> list[list[str]]:
    return [[address, part.type, *port_lists(part)] for address, part in plan.new.items()]


def starter_sheet(model: Model, plan: Plan, as_workbook: bool) -> Writer:
    widths = _BLOCK_COLUMNS | _COVERAGE_COLUMNS
    if not as_workbook:
        others = {key: width for columns in _OTHER_SHEETS.values() for key, width in columns.items()}
        return csv_writer(_table("", widths | others, _new_rows(plan)))

    def write(file: BinaryIO) -> None:
        with open_book(file) as book:
            book.add_table(_table("Blocks", widths, _new_rows(plan)))
            for title, columns in _OTHER_SHEETS.items():
                book.add_table(_table(title, columns, []))
            examples = [
                ["A hazard", f"Under Hazards, give a name, an ASIL, and logic such as {cause}"]
                for cause in example_causes(model)
            ]
            book.add_table(_table(HELP_SHEET, {"To say": 30, "Write": 110}, _HELP + examples))

    return write


def updated_sheet(file: File, tables: list[FoundTable], plan: Plan) -> Writer:
    """New blocks go under the first table of blocks. Entries that match nothing are flagged under `status`."""
    tables = [table for table in tables if "block" in table.columns]
    if not tables:
        raise ModelError.of(Code.MISSING, "there is no `block` column to add blocks to", file.span)
    edits = [(table.grid, _edits(table, plan, _new_rows(plan) if table is tables[0] else [])) for table in tables]
    return partial(_edit_workbook, file, edits) if tables[0].grid.part else partial(_edit_csv, *edits[0])


def _edits(table: FoundTable, plan: Plan, new_rows: list[list[str]]) -> Edits:
    rows = [(table.header_row, table.headers), *table.below]
    status = table.columns.get("status", max(column for _, cells in rows for column in cells) + 1)
    vanished = {match.address: match.help for match in plan.vanished}
    edits: Edits = {}
    for number, cells in rows[1:]:
        address = re.sub(rf"(?i)^{BY_TYPE}\s*", BY_TYPE, cells.get(table.columns["block"], ""))
        own = OLD_FLAG.sub("", cells.get(status, "")).strip()
        flag = f"{VANISHED}; {vanished[address]}".removesuffix("; ") if address in vanished else ""
        if (text := f"{own} {flag}".strip()) != cells.get(status, ""):
            edits[number] = {status: text}
    if edits and "status" not in table.columns:
        edits[table.header_row] = {status: "status"}
    where = {plain(text): column for column, text in table.headers.items()} | {"block": table.columns["block"]}
    for number, row in enumerate(new_rows, rows[-1][0] + 1):
        edits[number] = {where[key]: text for key, text in zip(_BLOCK_COLUMNS, row, strict=False) if key in where}
    return edits


def _edit_csv(grid: Grid, edits: Edits, file: BinaryIO) -> None:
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
    file.write((declared[0].replace("\n", "\r\n") + text.getvalue()).encode("utf-8-sig"))


def _edit_workbook(old: File, edits: list[tuple[Grid, Edits]], file: BinaryIO) -> None:
    """Cells are set in the sheets' own XML. A spreadsheet library would drop charts, pictures and stored values."""
    archive, by_part = Archive(old), {grid.part: cells for grid, cells in edits if cells}
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as new:
        for name in archive.names:
            data = archive.read(name)
            if name in by_part:
                sheet = etree.fromstring(data, etree.XMLParser(resolve_entities=False))
                _set_cells(sheet, by_part[name])
                data = etree.tostring(sheet, xml_declaration=True, encoding="UTF-8", standalone=True)
            new.writestr(name, data)


def _numbered(parent: Element) -> Iterator[tuple[int, Element]]:
    """Rows or cells, from 1. One with no address follows the one before."""
    from openpyxl.utils.cell import coordinate_to_tuple

    number = 0
    for child in parent:
        address = child.get("r", "")
        number = int(address) if address.isdecimal() else coordinate_to_tuple(address)[1] if address else number + 1
        yield number, child


def _set_cells(sheet: Element, edits: Edits) -> None:
    prefix = sheet.tag.removesuffix("worksheet")
    data = sheet.find(f"{prefix}sheetData")
    assert data is not None
    for stated_size in sheet.findall(f"{prefix}dimension"):
        sheet.remove(stated_size)
    rows = dict(_numbered(data))
    for number, texts in edits.items():
        row = rows.setdefault(number, etree.Element(f"{prefix}row", r=str(number)))
        row.attrib.pop("spans", "")
        cells = dict(_numbered(row))
        for column, text in texts.items():
            style = cells[column + 1].get("s", "0") if column + 1 in cells else "0"
            cells[column + 1] = cell = etree.Element(
                f"{prefix}c", r=f"{column_letters(column)}{number}", s=style, t="inlineStr"
            )
            etree.SubElement(etree.SubElement(cell, f"{prefix}is"), f"{prefix}t").text = xml_text(text)
        row[:] = [cells[column] for column in sorted(cells)]
    data[:] = [rows[number] for number in sorted(rows)]
