"""Turns the shared tables into text, and fits their columns to the page."""

import math
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ..tables import Cell, Column
from ..wording import scientific
from .blocks import Grid
from .fonts import ems

TYPE_SIZE = 7.5
PADDING = 3.5
GUTTER = 14.0
_ROWS_ON_A_PAGE = 40
_SLACK = 1.0  # for kerning
_MOST_UNBROKEN_LINES = 20
_AIR = 16
_MOST_FOR_WORDS = 0.95  # of the page's width
_VERDICT_KEYS = ("verdict", "outcome")
_AFTER_A_SEPARATOR = re.compile(r"(?<=[._/\\:,-])(?!\d)")


class Fitted(NamedTuple):
    """A grid in which no word is wider than its column. A row may run over a page's end only if some are very tall."""

    grid: Grid
    widths: list[float]
    has_tall_rows: bool
    abreast: int  # a long, narrow table runs on beside itself


class _Need(NamedTuple):
    """The widths of a column's longest word, longest cell and title, and of its tallest cell if that were one line."""

    least: float
    most: float
    title: float
    longest: float
    weight: float  # widths in proportion to it make the table shortest


def grid_of(columns: Sequence[Column], rows: Sequence[Sequence[Cell]]) -> Grid:
    """Without the columns that are empty in every row."""
    texts = [[cell_text(cell, column.kind) for cell, column in zip(row, columns, strict=True)] for row in rows]
    used = [index for index in range(len(columns)) if any(row[index] for row in texts)]
    kept = [columns[index] for index in used]
    return Grid(
        titles=[column.title for column in kept],
        rows=[[row[index] for index in used] for row in texts],
        numeric=[index for index, column in enumerate(kept) if column.kind != "text"],
        verdicts=[index for index, column in enumerate(kept) if column.key in _VERDICT_KEYS],
    )


def cell_text(cell: Cell, kind: str) -> str:
    """No figure is rounded to 0 or to 100% that is not.

    >>> cell_text(0.99999, "percent"), cell_text(0.9, "percent"), cell_text(2e-5, "fit"), cell_text(1234.56, "fit")
    ('99.999%', '90%', '2e-05', '1,234.6')
    """
    if cell is None or isinstance(cell, str):
        return cell or ""
    if isinstance(cell, bool):
        return "yes" if cell else "no"
    if not math.isfinite(cell):
        return "∞"
    if kind == "probability":
        return scientific(cell) if cell else "0"
    if kind == "percent":
        nines = int(-math.log10(1 - cell)) if 0 < cell < 1 else 0
        return f"{100 * cell:.{min(max(5, nines + 3), 15)}g}%"
    return f"{cell:,.0f}" if kind == "count" or abs(cell) >= 1e4 else f"{cell:,.5g}"


def fitted(grid: Grid, page_width: float) -> Fitted:
    """Each column gets its longest word if that can be, and the room that is left goes to those that would wrap."""
    needs = [_need(grid, index, page_width) for index in range(len(grid.titles))]
    widths = _shared(needs, page_width - 2 * PADDING * len(needs))
    rows = [
        [
            _broken(text, width, index in grid.verdicts) if width < needs[index].least else text
            for index, (text, width) in enumerate(zip(row, widths, strict=True))
        ]
        for row in grid.rows
    ]
    titles = [_broken(title, width, is_bold=False) for title, width in zip(grid.titles, widths, strict=True)]
    lines = max(need.longest / width for need, width in zip(needs, widths, strict=True))
    padded = [round(width + 2 * PADDING, 2) for width in widths]
    abreast = int((page_width + GUTTER) // (sum(padded) + GUTTER)) if len(rows) > _ROWS_ON_A_PAGE else 1
    return Fitted(grid._replace(titles=titles, rows=rows), padded, lines > _MOST_UNBROKEN_LINES, max(abreast, 1))


def _width(text: str, is_bold: bool = False) -> float:
    return ems(text, is_bold) * TYPE_SIZE + _SLACK


def _need(grid: Grid, column: int, page_width: float) -> _Need:
    title, is_bold = grid.titles[column], column in grid.verdicts
    widths = {text: _width(text, is_bold) for text in {row[column] for row in grid.rows}}
    words = {word for text in (title, *widths) for word in text.split()}
    least = max((_width(word, is_bold) for word in words), default=_SLACK)
    most = max(least, *widths.values())
    mean = sum(widths[row[column]] for row in grid.rows) / len(grid.rows)
    longest = max(width + text.count("\n") * page_width for text, width in widths.items())
    return _Need(least=least, most=most, title=_width(title), longest=longest, weight=math.sqrt(mean))


def _shared(needs: Sequence[_Need], room: float) -> list[float]:
    """Widths that fill the room. The widest words are broken only where they would crowd out the other columns."""
    if sum(need.most for need in needs) <= room:  # no cell wraps, and the titles get what is left
        return _filled([(need.most, max(need.most, need.title) + _AIR, 1) for need in needs], room)
    floors = _filled([(0, need.least, 1) for need in needs], room * _MOST_FOR_WORDS)
    return _filled([(floor, need.most, need.weight) for floor, need in zip(floors, needs, strict=True)], room)


def _filled(bounds: Sequence[tuple[float, float, float]], room: float) -> list[float]:
    """For each (least, most, weight), a width in proportion to the weight but within the bounds, as far as there is room."""

    def widths(level: float) -> list[float]:
        return [max(least, min(level * weight, most)) for least, most, weight in bounds]

    low, high = 0.0, room
    for _ in range(30):
        middle = (low + high) / 2
        low, high = (low, middle) if sum(widths(middle)) > room else (middle, high)
    return widths(low)


def _broken(text: str, width: float, is_bold: bool) -> str:
    return re.sub(r"\S+", lambda word: "\n".join(_lines(word[0], width, is_bold)), text)


def _lines(word: str, width: float, is_bold: bool) -> Iterator[str]:
    """A word in lines of at most that width, which end at a separator where there is one."""
    line = ""
    for part in _AFTER_A_SEPARATOR.split(word):
        for piece in [part] if _width(part, is_bold) <= width else part:
            if line and _width(line + piece, is_bold) > width:
                yield line
                line = ""
            line += piece
    yield line
