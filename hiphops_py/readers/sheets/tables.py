"""Finds the header of a sheet, wherever it is and however it is spelt, and gives the rows under it."""

import math
import re
import unicodedata
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from itertools import chain, islice

from ...diagnostics import Code, ModelError, Report, Span, suggest
from .grids import UNCALCULATED, Cells, Grid

_HEADER_WITHIN = 40
_UNIT = re.compile(r"[(\[]\s*([^()\[\]]*?)\s*[)\]]\s*$|(?<![a-z])(?:in[\s_])?(fit|fpmh|%)\s*$", re.IGNORECASE)
_NOTHING = ("-", "–", "—", "n/a")
_TOTAL = re.compile(
    r"((sub|grand )?totals?( (fit|rate|failure rate|safety.related|not safety.related))?|spfm|lfm|pmhf):?",
    re.IGNORECASE,
)
_UNITS_ROW = re.compile(r"[(\[]?(fit|fpmh|%|1?/h|h|s|ms|-|–|—)[)\]]?", re.IGNORECASE)
Row = dict[str, str]


def is_reserved(name: str) -> bool:
    """Whether a cell with this name would be taken for an empty one, or for a total."""
    return name.lower() in _NOTHING or bool(_TOTAL.fullmatch(name))


def plain(header: str) -> str:
    return " ".join(re.findall(r"[^\W_]+", unicodedata.normalize("NFKC", header).casefold()))


@dataclass
class Table:
    """`columns` gives the position of each of our keys that the sheet has, and `units` what its header adds."""

    grid: Grid
    header_row: int
    headers: Cells
    columns: dict[str, int]
    units: dict[str, str]
    below: Iterator[tuple[int, Cells]]

    def rows(self, report: Report) -> Iterator[tuple[int, Row]]:
        """Without repeated headers. A row of totals, which the name in its first cell gives away, is empty."""
        last, columns = math.inf if self.grid.part else max(self.headers), self.columns.items()
        for number, cells in self.below:
            row = {key: text for key, at in columns if (text := cells.get(at)) and text.lower() not in _NOTHING}
            if not row or cells == self.headers:
                continue
            if UNCALCULATED in row.values():
                key = next(key for key, text in row.items() if text == UNCALCULATED)
                help = "open the workbook in a spreadsheet program and save it"
                raise ModelError.of(Code.BAD_VALUE, "this formula has no stored value", self.span(number, key), help)
            if max(cells) > last:
                help = f"quote any cell that holds a `{self.grid.delimiter}`"
                raise ModelError.of(
                    Code.SYNTAX, "this row has more cells than the header", self.grid.span(number), help
                )
            name, *others = row.values()
            if _TOTAL.fullmatch(name) and not any(text[0].isalpha() for text in others):
                report.add(Code.NOT_READ, "this row is taken to be a total, and is not read", self.grid.span(number))
                row = {}
            yield number, row

    def span(self, number: int, key: str) -> Span:
        return self.grid.span(number, self.columns.get(key))

    @property
    def unknown(self) -> list[str]:
        return [text for at, text in self.headers.items() if at not in self.columns.values()]


def find_tables(
    grids: list[Grid], known: Mapping[str, str], mapped: Mapping[str, str], is_enough: Callable[[set[str]], object]
) -> list[Table]:
    """`known` gives each key's other names, between commas. `mapped` gives the user's own header for a key."""
    for key in mapped.keys() - known.keys():
        raise ModelError.of(
            Code.USAGE, f"there is no column `{key}` to map", None, suggest(key, known) or f"use {', '.join(known)}"
        )
    names = {
        plain(name): key for key, others in known.items() if key not in mapped for name in (key, *others.split(","))
    }
    names = {name: key for name, key in names.items() if name} | {plain(text): key for key, text in mapped.items()}
    tables = [table for grid in grids if (table := _table(grid, names, is_enough))]
    for key, header in mapped.items():
        if tables and not any(key in table.columns for table in tables):
            help = suggest(header, [text for table in tables for text in table.headers.values()], 3)
            raise ModelError.of(Code.MISSING, f"there is no column `{header}`", Span(grids[0].source), help)
    return tables


def _table(grid: Grid, names: Mapping[str, str], is_enough: Callable[[set[str]], object]) -> Table | None:
    top = list(islice(grid.rows, _HEADER_WITHIN))
    candidates = [(_keys(cells, names), position) for position, (_, cells) in enumerate(top)]
    candidates = [(keys, position) for keys, position in candidates if is_enough({key for key, _ in keys.values()})]
    if not candidates:
        return None
    keys, position = max(candidates, key=lambda candidate: len(set(candidate[0].values())))
    for earlier, at in candidates:
        if at < position - 1 and 2 * len(earlier) > len(keys):
            message = f"rows {top[at][0]} and {top[position][0]} are both headers"
            raise ModelError.of(Code.DUPLICATE, message, grid.span(top[at][0]), "give each table a sheet of its own")
    number, headers = top[position]
    below = top[position + 1 :]
    units = below.pop(0)[1] if below and all(map(_UNITS_ROW.fullmatch, below[0][1].values())) else {}
    table = Table(grid, number, headers, {}, {}, chain(below, grid.rows))
    for at, (key, unit) in keys.items():
        if key in table.columns:
            message = f"`{headers[table.columns[key]]}` and `{headers[at]}` could both be the column `{key}`"
            raise ModelError.of(Code.DUPLICATE, message, grid.span(number, at), f"say which: `--column {key}=HEADER`")
        table.columns[key], table.units[key] = at, unit or units.get(at, "").strip("()[]-–—")
    return table


def _keys(cells: Cells, names: Mapping[str, str]) -> dict[int, tuple[str, str]]:
    keys = {}
    for at, text in cells.items():
        unit = _UNIT.search(text)
        if key := names.get(plain(text)) or (unit and names.get(plain(text[: unit.start()]))):
            name = (unit[1] or unit[2] or "") if unit else ""
            if key.endswith("rate") or name.lower() not in ("fit", "fpmh"):  # `Latent (FIT)` is no tick
                keys[at] = key, name
    return keys
