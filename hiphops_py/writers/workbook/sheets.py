"""A workbook with the house formats, in which users' text is always text."""

import datetime
import math
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, BinaryIO, NamedTuple

import xlsxwriter
from xlsxwriter.exceptions import FileCreateError

from ...readers.markup import xml_text
from ..tables import Cell, Column, Table

MOST_ROWS = 1_048_576
_MOST_CHARACTERS = 32_767
# What Excel forbids, what takes two of its 31 characters, and the `x` of what it would read as an escape.
_UNFIT_FOR_A_SHEET_NAME = re.compile(r"[\[\]:*?/\\'\x00-\x1f]|[^\x00-\uffff]|(?<=_)x(?=[0-9A-Fa-f]{4}_|lfn\.)")
_LINE_HEIGHT = 15
_HIGHEST_ROW = 409
_FONT_SIZE = 11
_MOST_COLUMNS_IN_A_LINE = 13
_MOST_IN_A_FOOTER = 100
_A3 = 8
_SMALLEST_SCALE = 65  # per cent, which keeps the type above 7 pt
_PAGE_WIDTH = 250  # in characters at that scale, also where a font as wide as DejaVu Sans stands in for ours
_PADDING = 2  # of a column, in characters
_NUMBER_FORMATS = {
    "text": "@",
    "amount": "General",
    "reliability": "0.000000000",
    "count": "#,##0",
    "fit": "[=0]0;[<0.001]0.00E+00;#,##0.000",
    "percent": "[<0.9999]0.00%;0.00####%",  # 99.999% must not read as 100%
    "metric": "0.000%",
    "at least": '"≥ "0.0#%',
    "below": '"< "General',
    "probability": "0.000E+00",
    "number": "[>=1000000]0.00E+00;#,##0.000",
}
_STYLES: dict[str, dict[str, Any]] = {
    "cell": {"valign": "top", "text_wrap": True, "bottom": 1, "bottom_color": "#D9DEE4"},
    "input": {"valign": "top", "font_color": "#0B4FA8", "bg_color": "#F3F8FF", "bottom": 1, "bottom_color": "#D9DEE4"},
    "header": {"bold": True, "text_wrap": True, "valign": "top", "bg_color": "#1F3A5F", "font_color": "white"},
    "total": {"bold": True, "valign": "top", "text_wrap": True, "bg_color": "#E9EEF4"},
    "band": {"bold": True, "bg_color": "#C9D6E6"},
    "label": {"bold": True, "valign": "top", "indent": 1},
    "plain": {"valign": "top", "text_wrap": True},
    "title": {"bold": True, "text_wrap": True, "font_size": 15},
    "heading": {"bold": True, "text_wrap": True, "font_size": 12},
    "note": {"italic": True, "text_wrap": True, "valign": "top", "font_color": "#555555"},
    "warning": {"bold": True, "text_wrap": True, "valign": "top", "font_color": "#9C0006"},
}
_VERDICTS = {"met": ("#0B5D1E", "#D7F0DB"), "MISSED": ("#9C0006", "#FFD5D8"), "undecided": ("#7A5200", "#FFF0C2")}


class Formula(NamedTuple):
    """A live formula, with the value to show until the sheet is recalculated."""

    text: str
    value: Cell


class Book:
    def __init__(self, workbook: Any, reference: str) -> None:
        self.workbook, self.reference = workbook, reference
        self.sheets: list[Sheet] = []
        self._formats: dict[tuple[str, str], Any] = {}
        self._names: set[str] = {"history"}  # Excel keeps that name for itself

    def format(self, style: str, kind: str) -> Any:
        if (style, kind) not in self._formats:
            number_format = {"num_format": _NUMBER_FORMATS[kind]} if kind in _NUMBER_FORMATS else {}
            indent = (
                {"indent": 1, "align": "left"}
                if kind in ("text", "general") and style in ("cell", "total", "header")
                else {"align": "right"}
                if kind not in ("text", "general")
                else {}
            )
            self._formats[style, kind] = self.workbook.add_format(_STYLES[style] | number_format | indent)
        return self._formats[style, kind]

    def sheet(self, title: str) -> "Sheet":
        """A new sheet under the nearest name that Excel allows and that is still free."""
        base = _UNFIT_FOR_A_SHEET_NAME.sub("_", xml_text(title)).strip() or "Sheet"
        base = re.sub(r"(?<=[A-Z0-9.])\(", " (", base)  # XlsxWriter would rewrite `FILTER(` in a reference to the sheet
        name, copy = base[:31], 1
        while name.casefold() in self._names:
            copy += 1
            name = f"{base[: 30 - len(str(copy))]}~{copy}"
        self._names.add(name.casefold())
        self.sheets.append(Sheet(self, self.workbook.add_worksheet(name)))
        return self.sheets[-1]

    def add_table(self, table: Table) -> None:
        self.sheet(table.title).table(table)


class Sheet:
    """Rows are written from the top down, since each is flushed to disk when the next begins."""

    def __init__(self, book: Book, worksheet: Any) -> None:
        self.book, self.worksheet = book, worksheet
        self.name: str = worksheet.name
        self.row = 0
        self._widths: list[int] = []
        self.naming_columns = 1  # those that each page repeats
        self._printed = 0  # how many columns
        worksheet.set_landscape()
        worksheet.set_paper(_A3)
        worksheet.set_margins(0.3, 0.3, 0.5, 0.6)
        worksheet.set_footer(f"&L&A&C{_footer_text(book.reference)}&RPage &P of &N")
        worksheet.hide_gridlines(2)

    def set_widths(self, widths: Sequence[int], printed: int | None = None) -> None:
        """Only the first `printed` columns go on paper."""
        self._widths, self._printed = list(widths), printed or len(widths)
        for index, width in enumerate(widths):
            self.worksheet.set_column(index, index, width + 1)

    def fit_to_paper(self) -> None:
        """A sheet that is too wide takes more pages, each with the columns that name a row, and never smaller type."""
        widths = self._widths[: self._printed]
        if not widths:
            return
        self.worksheet.print_area(0, 0, min(max(self.row, 1), MOST_ROWS) - 1, len(widths) - 1)
        breaks, page = [], list[int]()
        for column, width in enumerate(widths):
            if room_beside(page) < width:
                breaks.append(column)
                page = widths[: self.naming_columns]
            page.append(width)
        if breaks:
            self.worksheet.set_v_pagebreaks(breaks)
            self.worksheet.repeat_columns(0, self.naming_columns - 1)
            self.worksheet.print_across()
            self.worksheet.set_print_scale(_SMALLEST_SCALE)
        else:
            self.worksheet.fit_to_pages(1, 0)

    def line(self, text: Cell | Formula, style: str = "note", column: int = 0) -> None:
        """Text across the sheet. It wraps at the edge of the page, where it would otherwise be cut off."""
        last = min(self._printed, _MOST_COLUMNS_IN_A_LINE) - 1
        shown = text.value if isinstance(text, Formula) else text
        if shown and last > column:
            self.worksheet.merge_range(self.row, column, self.row, last, "", self.book.format(style, "text"))
        if isinstance(shown, str):
            size = _STYLES[style].get("font_size", _FONT_SIZE) / _FONT_SIZE
            lines = _lines_needed(shown, int(sum(self._widths[column : last + 1]) / size))
            self.worksheet.set_row(self.row, min(lines * size * _LINE_HEIGHT, _HIGHEST_ROW))
        self._write(column, text, "text", style)
        self.row += 1

    def labelled(self, label: str, text: Cell | Formula) -> None:
        self._write(0, label, "text", "label")
        self.line(text, "plain", column=1)

    def heading(self, text: str, new_page: bool = False) -> None:
        self.row += 1
        if new_page:
            self.worksheet.set_h_pagebreaks([*self.worksheet.hbreaks, self.row])
        self.line(text, "heading")

    def cells(
        self, cells: Sequence[Cell | Formula], kinds: Sequence[str], styles: str | Sequence[str] = "cell"
    ) -> None:
        lines = 1
        for column, (cell, kind) in enumerate(zip(cells, kinds, strict=False)):
            style = styles if isinstance(styles, str) else styles[column]
            value = cell.value if isinstance(cell, Formula) else cell
            if isinstance(value, str) and column < len(self._widths):
                lines = max(lines, _lines_needed(value, self._widths[column] - (1 if style == "header" else 0)))
            self._write(column, cell, kind, style)
        if lines > 1:  # spreadsheets do not always fit a row to wrapped text
            self.worksheet.set_row(self.row, min(lines * _LINE_HEIGHT, _HIGHEST_ROW))
        self.row += 1

    def _write(self, column: int, cell: Cell | Formula, kind: str, style: str) -> None:
        sheet, at = self.worksheet, (self.row, column)
        cell_format = self.book.format(
            style, "general" if kind == "text" and not isinstance(cell, str | None) else kind
        )
        if isinstance(cell, Formula):
            sheet.write_formula(*at, cell.text, cell_format, "" if cell.value is None else cell.value)
        elif cell is None or cell == "":
            sheet.write_blank(*at, None, cell_format)
        elif isinstance(cell, bool):
            sheet.write_string(*at, "yes" if cell else "no", cell_format)
        elif isinstance(cell, str):
            text = cell if len(cell) <= _MOST_CHARACTERS else cell[: _MOST_CHARACTERS - 10] + " … (cut)"
            # XlsxWriter would take this shape of text as markup.
            sheet.write_string(*at, text + " " * (text.startswith("<r>") and text.endswith("</r>")), cell_format)
        elif isinstance(cell, float) and not math.isfinite(cell):
            sheet.write_string(*at, "∞", cell_format)
        else:
            sheet.write_number(*at, min(cell, 1e307), cell_format)

    def header(self, columns: Sequence[Column], is_frozen: bool = True) -> None:
        if is_frozen:
            self.worksheet.freeze_panes(self.row + 1, 1)
        self.worksheet.repeat_rows(self.row)
        self.cells([column.title for column in columns], [column.kind for column in columns], "header")

    def rows(self, rows: Iterable[tuple[Sequence[Cell | Formula], str | Sequence[str]]], kinds: Sequence[str]) -> None:
        """The cells and styles of the rows under a header, which gets filters."""
        top = self.row - 1
        for cells, styles in rows:
            if self.row >= MOST_ROWS - 1:
                self.line("CUT SHORT: a sheet holds no more rows. The CSV and JSON files have them all.", "warning")
                self.worksheet.set_tab_color("red")
                break
            self.cells(cells, kinds, styles)
        self.worksheet.autofilter(top, 0, max(self.row - 1, top), len(kinds) - 1)

    def small_table(self, table: Table) -> None:
        """One that shares its sheet, and so has no filters and no widths of its own."""
        kinds = [column.kind for column in table.columns]
        self.cells([column.title for column in table.columns], kinds, "header")
        for cells in table.rows:
            self.cells(cells, kinds)

    def table(self, table: Table, is_frozen: bool = True) -> None:
        self.set_widths([column.width for column in table.columns])
        if table.note:
            self.line(table.note)
        self.header(table.columns, is_frozen)
        top = self.row
        self.rows(((cells, "cell") for cells in table.rows), [column.kind for column in table.columns])
        if self.row == top and table.if_empty:
            self.line(table.if_empty)
        if any(column.key == "verdict" for column in table.columns):
            self.colour_verdicts(self.row)

    def colour_verdicts(self, rows: int) -> None:
        for word, (ink, paper) in _VERDICTS.items():
            look = self.book.workbook.add_format({"font_color": ink, "bg_color": paper, "bold": True})
            rule = {
                "type": "formula",
                "criteria": f'RIGHT(A1,{len(word) + 1})=IF(LEN(A1)>{len(word)}," ","")&"{word}"',
                "format": look,
            }
            self.worksheet.conditional_format(0, 0, min(rows, MOST_ROWS - 1), len(self._widths) - 1, rule)


def _footer_text(text: str) -> str:
    """In a footer, `&` starts a code. XlsxWriter takes `&G` for a picture even after another `&`."""
    return " ".join(xml_text(text).replace("&", "+").split())[:_MOST_IN_A_FOOTER]


def room_beside(widths: Sequence[int]) -> int:
    """The widest column that fits on a page beside these."""
    return _PAGE_WIDTH - sum(widths) - _PADDING * (len(widths) + 1)


def _lines_needed(text: str, width: int) -> int:
    if len(text) < width - 2 and "\n" not in text:
        return 1
    import textwrap

    return sum(len(textwrap.wrap(line[:4000], max(width, 4))) or 1 for line in text.split("\n"))


@contextmanager
def open_book(file: BinaryIO, reference: str = "") -> Iterator[Book]:
    """`reference` names the document at the foot of each page."""
    import tempfile

    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        workbook = xlsxwriter.Workbook(file, {"constant_memory": True, "tmpdir": scratch, "use_zip64": True})
        workbook.set_properties({"created": datetime.datetime(2000, 1, 1)})  # the same input gives the same bytes
        book = Book(workbook, reference)
        yield book
        for sheet in book.sheets:
            sheet.fit_to_paper()
        try:
            workbook.close()
        except FileCreateError as error:
            raise error.args[0] from None
