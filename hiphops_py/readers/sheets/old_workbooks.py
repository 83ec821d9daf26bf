"""The sheets of an `.xls` workbook, with each cell as it shows."""

import io
from collections.abc import Iterator
from typing import Any

from ..files import File
from .grids import Address, Area, Cells, Grid, Layout, clean
from .number_formats import shown, shows_nothing
from .workbooks import guarded, with_merged


def xls_grids(file: File) -> list[Grid]:
    import xlrd

    def grids() -> Iterator[Grid]:
        book = xlrd.open_workbook(
            file_contents=file.data, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
        )
        for sheet in book.sheets():
            layout = Layout(
                is_hidden=bool(sheet.visibility),
                hidden_rows={row + 1 for row, info in sheet.rowinfo_map.items() if info.hidden},
                hidden_columns={column for column, info in sheet.colinfo_map.items() if info.hidden},
                merged=[Area(top + 1, left, bottom, right - 1) for top, bottom, left, right in sheet.merged_cells],
            )
            rows = guarded(with_merged(_rows(sheet, layout), layout), file)
            yield Grid(file.source, rows, sheet.name, sheet.name, layout=layout)

    return list(guarded(grids(), file))


def _rows(sheet: Any, layout: Layout) -> Iterator[tuple[int, Cells]]:
    for number, row in enumerate(sheet.get_rows(), 1):
        yield (
            number,
            {at: text for at, cell in enumerate(row) if (text := _text(sheet.book, cell, (number, at), layout))},
        )


def _text(book: Any, cell: Any, address: Address, layout: Layout) -> str:
    import xlrd

    if cell.value == "":
        return ""
    style = book.xf_list[cell.xf_index]
    if book.font_list[style.font_index].struck_out:
        layout.struck.add(address)
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return str(xlrd.error_text_from_code[cell.value])
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return str(bool(cell.value)).upper()
    if cell.ctype == xlrd.XL_CELL_DATE:
        layout.dates.add(address)
        return str(xlrd.xldate_as_datetime(cell.value, book.datemode))
    if cell.ctype == xlrd.XL_CELL_NUMBER:
        if shows_nothing(number_format := book.format_map[style.format_key].format_str or "General"):
            layout.hidden_cells.add(address)
        return shown(cell.value, number_format)
    return clean(cell.value)
