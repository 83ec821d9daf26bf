"""Finds the tables of a sheet by their headers, wherever those are."""

import math
import re
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import chain, islice

from ...diagnostics import Code, ModelError, Span, suggest
from .grids import UNCALCULATED, Cells, Grid, column_letters
from .headers import Heading, Vocabulary, is_unit

Row = dict[str, str]
Rows = list[tuple[int, Cells]]
IsEnough = Callable[[set[str]], object]  # whether some keys make a header
TOTAL = re.compile(
    r"((sub|grand )?totals?( (fit|rate|failure rate|safety.related|not safety.related))?|spfm|lfm|pmhf):?",
    re.IGNORECASE,
)
NOTHING = ("-", "–", "—", "n/a")
_HEADER_WITHIN = 40
_NAMES = ("block", "mode", "hazard", "asil", "mechanism", "latent_mechanism", "include")
_ERROR = re.compile(r"#(N/A|NV|(REF|VALUE|DIV/0|NUM|NULL|SPILL|CALC|BEZUG|WERT|ZAHL)!|NAME\?|##+)|Err:\d+")


def is_reserved(name: str) -> bool:
    """Whether a cell with this name would be taken for an empty one, or for a total."""
    return name.lower() in NOTHING or bool(TOTAL.fullmatch(name))


def lack_of_value(text: str) -> tuple[str, str] | None:
    """The message and the help for a formula that has no result."""
    if text == UNCALCULATED:
        return "this formula has no stored value", "open the workbook in a spreadsheet program, recalculate and save it"
    if text[0] in "#E" and _ERROR.fullmatch(text):
        return f"this cell holds the error `{text}`", "mend its formula"
    return None


@dataclass
class Table:
    """A header and the rows under it. `columns` gives the position of each of our keys that it has."""

    grid: Grid
    header_row: int
    headers: Cells
    headings: dict[int, Heading]
    below: Iterable[tuple[int, Cells]] = ()
    above: Cells = field(default_factory=dict)  # the row over the header, which may group its columns
    units_row: Cells = field(default_factory=dict)
    furniture: list[int] = field(default_factory=list)  # the rows of the header and the units, and their repeats
    columns: dict[str, int] = field(default_factory=dict)
    units: dict[str, str] = field(default_factory=dict)
    unit_columns: dict[str, int] = field(default_factory=dict)  # for a key, the column that has each row's unit

    def use(self, headings: Mapping[int, Heading]) -> None:
        """Settles which columns are read."""
        for at, heading in headings.items():
            if (key := heading.key) in self.columns:
                first, second = self.headers[self.columns[key]], self.headers[at]
                message = f"`{first}` and `{second}` could both be the column `{key}`"
                help = f"say which: `--column {key}=HEADER`"
                if first == second:  # no option can tell them apart
                    letters = f"{column_letters(self.columns[key])} and {column_letters(at)}"
                    help = f"rename one of columns {letters}, or give each goal a sheet of its own"
                raise ModelError.of(Code.DUPLICATE, message, self.grid.span(self.header_row, at), help)
            self.columns[key], self.units[key] = at, heading.unit or self.unit_under(at)

    def unit_under(self, column: int) -> str:
        return _bare(self.units_row.get(column, ""))

    def unit_above(self, column: int) -> str:
        return unit if is_unit(unit := _bare(self.above.get(column, ""))) else ""

    def texts(self, column: int) -> list[str]:
        return [row[column] for _, row in self.below if column in row and row[column].lower() not in NOTHING]

    def rows(self) -> Iterator[tuple[int, Row]]:
        """The cells that are read, by key. Rows that have none are left out."""
        width, columns = self._width(), self.columns.items()
        for number, cells in self.below:
            row = {key: text for key, at in columns if (text := cells.get(at)) and text.lower() not in NOTHING}
            if not row or cells == self.headers:
                continue
            if max(cells) >= width:
                help = f"quote any cell that holds a `{self.grid.delimiter}`"
                raise ModelError.of(
                    Code.SYNTAX, "this row has more cells than the header", self.grid.span(number), help
                )
            yield number, row

    def _width(self) -> float:
        if self.grid.part:
            return math.inf
        widths = self.grid.widths
        return widths[self.header_row - 1] if self.header_row <= len(widths) else max(max(self.headers) + 1, *widths)

    def span(self, number: int, key: str) -> Span:
        return self.grid.span(number, self.columns.get(key))


def tables_in(grid: Grid, rows: Rows, vocabulary: Vocabulary, is_enough: IsEnough) -> list[Table]:
    """All the tables of a sheet. Each reaches down to the next header that differs from its own."""
    starts: list[int] = []
    for position in _header_positions(rows, vocabulary, is_enough):
        if (
            not starts
            or rows[position][1] != rows[starts[-1]][1]
            or _has_other_units(grid, rows, starts[-1], position, vocabulary)
        ):
            starts.append(position)
    tables = []
    for start, end in zip(starts, [*starts[1:], len(rows)], strict=False):
        table, below = _table(grid, rows[:end], start, vocabulary)
        repeats = {number for number, cells in below if cells in (table.headers, table.units_row)}
        table.furniture += sorted(repeats)
        table.below = [(number, cells) for number, cells in below if number not in repeats]
        tables.append(table)
    return tables


def streamed_table(grid: Grid, vocabulary: Vocabulary, is_enough: IsEnough) -> Table | None:
    """The one table of a sheet that may be too long to hold."""
    top = list(islice(grid.rows, _HEADER_WITHIN))
    if not (positions := _header_positions(top, vocabulary, is_enough)):
        return None
    for other in positions:
        if top[other][1] != top[positions[0]][1]:
            message = f"rows {top[positions[0]][0]} and {top[other][0]} are both headers"
            raise ModelError.of(Code.DUPLICATE, message, grid.span(top[other][0]), "give each table a sheet of its own")
    table, below = _table(grid, top, positions[0], vocabulary)
    table.below = chain(below, grid.rows)
    table.use({at: heading for at, heading in table.headings.items() if heading.key not in vocabulary.left_out})
    return table


def check_mapped(tables: list[Table], vocabulary: Vocabulary) -> None:
    """Each header that the user named must be in some table."""
    for key, header in vocabulary.mapped.items():
        found = [table for table in tables if key in table.columns or header in table.headers.values()]
        if tables and not found:
            help = suggest(header, [text for table in tables for text in table.headers.values()], 3)
            raise ModelError.of(Code.MISSING, f"there is no column `{header}`", Span(tables[0].grid.source), help)


def _header_positions(rows: Rows, vocabulary: Vocabulary, is_enough: IsEnough) -> list[int]:
    """The row with the most known columns is a header. So is any other that is mostly known, or stands out like one."""
    keys = [_keys(vocabulary.headings(cells).values(), len(cells)) for _, cells in rows]
    sizes = {position: len(own) for position, own in enumerate(keys) if own and is_enough(own)}
    if not sizes:
        return []
    best = max(sizes, key=sizes.__getitem__)

    def touches(upper: int) -> bool:
        return 0 <= upper < len(rows) - 1 and rows[upper][0] + 1 == rows[upper + 1][0]

    def is_header(position: int) -> bool:
        cells, size = rows[position][1], sizes[position]
        if position == best or cells == rows[best][1]:
            return True
        # Of two rows of one header, the fuller counts.
        if touches(position) and sizes.get(position + 1, 0) > size:
            return False
        if touches(position - 1) and sizes.get(position - 1, 0) >= size:
            return False
        if any(text[0].isdigit() or text.endswith(":") for text in cells.values()):
            return False
        has_own_columns = 2 * size > sizes[best] or position > best
        return 2 * size > len(cells) or (size > 1 and has_own_columns and position > 0 and not touches(position - 1))

    return [position for position in sizes if is_header(position)]


def _keys(headings: Collection[Heading], cells: int) -> set[str]:
    """Any sentence may have our words, so guesses count only in a row of parts' figures that is mostly known."""
    keys = {heading.key for heading in headings}
    if "block" in keys and keys & {"rate", "block_rate", "dc_single"} and 2 * len(headings) > cells:
        return keys
    return {heading.key for heading in headings if not heading.guess}


def _table(grid: Grid, rows: Rows, position: int, vocabulary: Vocabulary) -> tuple[Table, Rows]:
    """The table whose header is at a position, and the rows under its units."""
    number, headers = rows[position]
    table = Table(grid, number, headers, vocabulary.headings(headers), furniture=[number])
    if position and rows[position - 1][0] == number - 1:
        table.above = rows[position - 1][1]
    if units := _units_under(grid, rows, position, vocabulary):
        position += 1
        table.units_row = units
        table.furniture.append(rows[position][0])
    return table, rows[position + 1 :]


def _units_under(grid: Grid, rows: Rows, position: int, vocabulary: Vocabulary) -> Cells:
    """The row under a header, if it holds nothing but units. Under a column of names, or at its start, a letter is a name."""
    if position + 1 == len(rows):
        return {}
    number, cells = rows[position + 1]
    own = {at: text for at, text in cells.items() if (number, at) not in grid.layout.copies}
    if own.get(min(rows[position][1]), "") in ("a", "A", "d", "D", "y", "Y", "H", "S"):
        return {}
    for at, heading in vocabulary.headings(rows[position][1]).items():
        if heading.key in _NAMES and _bare(own.get(at, "")):
            return {}
    return own if all(not _bare(text) or is_unit(_bare(text)) for text in own.values()) else {}


def _has_other_units(grid: Grid, rows: Rows, first: int, repeat: int, vocabulary: Vocabulary) -> bool:
    return _units_under(grid, rows, repeat, vocabulary) not in ({}, _units_under(grid, rows, first, vocabulary))


def _bare(unit: str) -> str:
    return unit.strip("()[]-–— ").removeprefix("in ")
