"""Accounts for each cell of a sheet: it ends as a statement, as furniture, or in a diagnostic that names it."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable
from functools import cached_property
from itertools import groupby, takewhile

from ...diagnostics import Code, Report
from .grids import Address, Grid, column_letters
from .suspects import column_may_hold_data, rows_may_hold_data
from .tables import NOTHING, Rows, Table

_MOST_RANGES = 12


def cell_names(cells: Iterable[Address]) -> str:
    """As `B2:B9, D4`. Where that would be long, the gaps in each column are left in."""
    rows_by_column = defaultdict(list)
    for row, column in sorted(set(cells)):
        rows_by_column[column].append(row)
    runs = [
        (column, [row for _, row in run])
        for column, rows in sorted(rows_by_column.items())
        for _, run in groupby(enumerate(rows), lambda pair: pair[1] - pair[0])
    ]
    names = []
    for column, rows in runs if len(runs) <= _MOST_RANGES else sorted(rows_by_column.items()):
        letters = column_letters(column)
        names.append(f"{letters}{rows[0]}" if len(rows) == 1 else f"{letters}{rows[0]}:{letters}{rows[-1]}")
    return ", ".join(names)


class Ledger:
    """It starts with every cell open. Readers settle those that they understand, and `close` reports the rest."""

    def __init__(self, grid: Grid, rows: Rows, report: Report) -> None:
        self.grid, self.report = grid, report
        self._rows = dict(rows)
        self._open = {cell for number in self._rows for cell in self.row(number)} - grid.layout.copies.keys()
        self._stated: set[Address] = set()
        self._findings: defaultdict[tuple[Code, str, str], list[Address]] = defaultdict(list)

    def row(self, number: int) -> list[Address]:
        return [(number, column) for column in self._rows[number]]

    @cached_property
    def lone_cells(self) -> list[tuple[Address, str]]:
        """Titles and footnotes."""
        return [((number, at), text) for number, row in self._rows.items() if len(row) == 1 for at, text in row.items()]

    def rows_over(self, number: int) -> Rows:
        return list(takewhile(lambda row: row[0] < number, self._rows.items()))

    def origin(self, cell: Address) -> Address:
        """The cell itself, or the merged one that it is part of."""
        return self.grid.layout.copies.get(cell, cell)

    def state(self, cell: Address) -> None:
        """The cell has become a statement."""
        cell = self.origin(cell)
        self._stated.add(cell)
        self._open.discard(cell)

    def furnish(self, cells: Iterable[Address]) -> None:
        """The cells say nothing of their own: they are headers or units, or follow from other cells."""
        self._open.difference_update(map(self.origin, cells))

    def explain(self, code: Code, message: str, cells: Iterable[Address], help: str = "") -> None:
        """Names the cells in a diagnostic. All that get the same message share one."""
        if cells := [self.origin(cell) for cell in cells]:
            self._findings[code, message, help] += cells
            self._open.difference_update(cells)

    def close(self, tables: list[Table], harmless: Collection[str], credits: Collection[str]) -> None:
        """Reports all that is open. `harmless` has the keys whose cells cannot make a result better by being left."""
        self._doubt_statements()
        self.furnish([cell for cell in self._open if self._text(cell).lower() in NOTHING])
        for table in tables:
            self._close_table(table, harmless, any(key in table.columns for key in credits))
        self._close_outside()
        for (code, message, help), cells in self._findings.items():
            self.report.add(code, f"{message} ({cell_names(cells)})", self.grid.span(*min(cells)), help)

    def _text(self, cell: Address) -> str:
        return self._rows[cell[0]][cell[1]]

    def _doubt_statements(self) -> None:
        layout = self.grid.layout
        what = f"the sheet `{self.grid.title}` is hidden, and counts" if layout.is_hidden else "hidden cells count"
        self.explain(Code.HIDDEN_DATA, what, filter(layout.hides, self._stated), "show them, or delete them")
        self.explain(Code.ASSUMED, "cells that are struck through count", self._stated & layout.struck, "delete them")
        message = "the stored results of formulas may be out of date"
        self.explain(Code.ASSUMED, message, self._stated & layout.stale, "recalculate the workbook, and save it")

    def _close_table(self, table: Table, harmless: Collection[str], has_credit: bool) -> None:
        by_column = defaultdict(list)
        for number, _ in table.below:
            for cell in self._open.intersection(self.row(number)):
                by_column[cell[1]].append(cell)
        keys = {column: key for key, column in table.columns.items()}
        remarks = {}
        for column, cells in sorted(by_column.items()):
            header = " ".join(table.headers.get(column, "").split())
            name = f"`{header}`" if header else f"column {column_letters(column)}"
            if column in keys:
                code = Code.NOT_READ if keys[column] in harmless else Code.UNREAD_DATA
                self.explain(code, f"{name} is not read in rows that have nothing for it to apply to", cells)
            elif column_may_hold_data(header, [self._text(cell) for cell in cells], has_credit):
                help = "`--column KEY=HEADER` maps a column" if header else "give it a header"
                self.explain(Code.UNREAD_DATA, f"{name} is not read, and may hold safety data", cells, help)
            else:
                remarks[name] = cells
        cells = [cell for cells in remarks.values() for cell in cells]
        message = f"these columns are not read: {', '.join(remarks)}"
        self.explain(Code.NOT_READ, message, cells, "`--column KEY=HEADER` maps one")

    def _close_outside(self) -> None:
        """What is in no table. A cell that is alone in its row, and holds no figure, is a title."""
        rows = [list(cells) for _, cells in groupby(sorted(self._open), lambda cell: cell[0])]
        cells = [cell for row in rows for cell in row]
        if rows_may_hold_data([{cell[1]: self._text(cell) for cell in row} for row in rows]):
            message = "cells under no known header are not read, and may hold safety data"
            self.explain(
                Code.UNREAD_DATA, message, cells, "put a header over them, or map it with `--column KEY=HEADER`"
            )
        elif any(len(row) > 1 or not re.search(r"[^\W\d]", self._text(row[0])) for row in rows):
            self.explain(Code.NOT_READ, "cells under no known header are not read", cells)
        self.furnish(cells)
