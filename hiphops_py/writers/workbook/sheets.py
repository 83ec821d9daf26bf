"""A workbook with the house formats, in which users' text is always text."""

import datetime
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache, partial
from typing import Any, BinaryIO

import xlsxwriter

from ...readers.markup import xml_text
from ...workers import Tell
from ..tables import Cell, Column, Table, counted_off
from .grid import LINE_HEIGHT, CellWriter, Formula, Grid, fill_in, lines_needed

MOST_ROWS = 1_048_576
# What Excel forbids, what takes two of its 31 characters, and the `x` of what it would read as an escape.
_UNFIT_FOR_A_SHEET_NAME = re.compile(r"[\[\]:*?/\\'\x00-\x1f]|[^\x00-\uffff]|(?<=_)x(?=[0-9A-Fa-f]{4}_|lfn\.)")
_FONT_SIZE = 11
_BOLD_WIDTH = 1.15  # of a letter, beside a regular one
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


Styles = str | tuple[str, ...]  # of all the cells of a row, or of each


class Book:
    def __init__(self, workbook: Any, reference: str, tell: Tell) -> None:
        self.workbook, self.reference, self.tell = workbook, reference, tell
        self.sheets: list[Sheet] = []
        self._formats: dict[tuple[str, str], Any] = {}
        self._names: set[str] = {"history"}  # Excel keeps that name for itself
        self.cell_writer = cache(self._cell_writer)  # like sheets share theirs

    def _cell_writer(self, column: int, width: int | None, style: str, kind: str) -> CellWriter:
        """A number or a formula must not have the format of text, or it would become text when it is edited."""
        formats = self.format(style, kind), self.format(style, "general" if kind == "text" else kind)
        return CellWriter(column, width, *(cell_format._get_xf_index() for cell_format in formats))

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
    """Rows are written from the top down, into the `grid`. The `worksheet` has all else: widths, charts and printing."""

    def __init__(self, book: Book, worksheet: Any) -> None:
        self.book, self.worksheet = book, worksheet
        self.name: str = worksheet.name
        self.row, self.grid = 0, Grid()
        self._writers: dict[tuple[tuple[str, ...], Styles], list[CellWriter]] = {}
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
        self._writers.clear()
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

    def line(self, text: Cell | Formula, style: str = "note", column: int = 0, label: str = "") -> None:
        """Text across the sheet. It wraps at the edge of the page, where it would otherwise be cut off."""
        last = min(self._printed, _MOST_COLUMNS_IN_A_LINE) - 1
        shown = text.value if isinstance(text, Formula) else text
        cells = {0: (label, "label"), column: (text, style)} if label else {column: (text, style)}
        if shown and last > column:
            self.worksheet.merge_range(self.row, column, self.row, last, "")
            cells |= dict.fromkeys(range(column + 1, last + 1), (None, style))
        height: float = LINE_HEIGHT
        if isinstance(shown, str):
            size = _STYLES[style].get("font_size", _FONT_SIZE) / _FONT_SIZE
            letter = size * _BOLD_WIDTH if _STYLES[style].get("bold") else size
            height *= size * lines_needed(shown, int(sum(self._widths[column : last + 1]) / letter))
        writers = [self.book.cell_writer(at, None, look, "text") for at, (_, look) in cells.items()]
        self._add(writers, [cell for cell, _ in cells.values()], height)

    def labelled(self, label: str, text: Cell | Formula) -> None:
        self.line(text, "plain", column=1, label=label)

    def heading(self, text: str, new_page: bool = False) -> None:
        self.row += 1
        if new_page:
            self.worksheet.set_h_pagebreaks([*self.worksheet.hbreaks, self.row])
        self.line(text, "heading")

    def cells(self, cells: Sequence[Cell | Formula], kinds: Sequence[str], styles: Styles = "cell") -> None:
        self._add(self._writers_of(tuple(kinds), styles), cells)

    def _add(self, writers: Sequence[CellWriter], cells: Sequence[Cell | Formula], height: float | None = None) -> None:
        if self.row < MOST_ROWS:
            self.grid.add(self.row, writers, cells, height)
        self.row += 1

    def _writers_of(self, kinds: tuple[str, ...], styles: Styles) -> list[CellWriter]:
        if (writers := self._writers.get((kinds, styles))) is None:
            writers = self._writers[kinds, styles] = []
            for column, kind in enumerate(kinds):
                style = styles if isinstance(styles, str) else styles[column]
                width = self._widths[column] if column < len(self._widths) else None
                if width and style == "header":  # bold type is wider
                    width -= 1
                writers.append(self.book.cell_writer(column, width, style, kind))
        return writers

    def header(self, columns: Sequence[Column], is_frozen: bool = True) -> None:
        if is_frozen:
            self.worksheet.freeze_panes(self.row + 1, 1)
        self.worksheet.repeat_rows(self.row)
        self.cells([column.title for column in columns], [column.kind for column in columns], "header")

    def rows(self, rows: Iterable[tuple[Sequence[Cell | Formula], Styles]], kinds: Sequence[str]) -> None:
        """The cells and styles of the rows under a header, which gets filters."""
        top, kinds = self.row - 1, tuple(kinds)
        self.book.tell(self.name)
        writers_for = cache(partial(self._writers_of, kinds))
        for cells, styles in counted_off(rows, lambda count: self.book.tell(f"{self.name}, {count}")):
            if self.row >= MOST_ROWS - 1:
                self.line("CUT SHORT: a sheet holds no more rows. The CSV and JSON files have them all.", "warning")
                self.worksheet.set_tab_color("red")
                break
            self.grid.add(self.row, writers_for(styles), cells)
            self.row += 1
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


@contextmanager
def open_book(file: BinaryIO, reference: str = "", tell: Tell = lambda step: None) -> Iterator[Book]:
    """`reference` names the document at the foot of each page."""
    workbook = xlsxwriter.Workbook(empty_book := io.BytesIO(), {"in_memory": True})
    workbook.set_properties({"created": datetime.datetime(2000, 1, 1)})  # the same input gives the same bytes
    book = Book(workbook, reference, tell)
    try:
        yield book
        for sheet in book.sheets:
            sheet.fit_to_paper()
        tell("compressing")
        workbook.close()
        fill_in(empty_book, [sheet.grid for sheet in book.sheets], file)
    finally:
        for sheet in book.sheets:
            sheet.grid.close()
