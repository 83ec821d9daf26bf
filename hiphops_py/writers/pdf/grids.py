"""Turns the shared tables into text, and fits their columns to the page."""

import math
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ..tables import Cell, Column
from ..wording import scientific
from .blocks import Grid
from .fonts import ems

TYPE_SIZE = 7.5  # all sizes are in points
PADDING = 3.0
_SLACK = 1.0  # for kerning
_MOST_UNBROKEN_LINES = 12
_VERDICT_KEYS = ("verdict", "outcome")
_AFTER_A_SEPARATOR = re.compile(r"(?<=[._/\\:,-])(?!\d)")


class Fitted(NamedTuple):
    """A grid in which no word is wider than its column. A row may run over a page's end only if some are very tall."""

    grid: Grid
    widths: list[float]
    has_tall_rows: bool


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
        return f"{100 * cell:.{14 if 0.999 < cell < 1 else 4}g}%"
    return f"{cell:,.0f}" if kind == "count" or abs(cell) >= 1e4 else f"{cell:,.5g}"


def fitted(grid: Grid, page_width: float) -> Fitted:
    """Each column gets its longest word if that can be, and the room that is left goes to those that would wrap."""
    columns = [set(column) for column in zip(*grid.rows, strict=True)]
    least, most = [], []
    for index, (title, texts) in enumerate(zip(grid.titles, columns, strict=True)):
        is_bold = index in grid.verdicts
        words = {word for text in texts for word in text.split()}
        of_title = max((_width(word, is_bold=True) for word in title.split()), default=0)
        least.append(max([of_title, *(_width(word, is_bold) for word in words)]))
        most.append(max(least[-1], min(_width(title, True), 90), *(_width(text, is_bold) for text in texts)))
    widths = _shared(least, [min(width, page_width) for width in most], page_width - 2 * PADDING * len(columns))
    rows = [
        [
            _broken(text, width, index in grid.verdicts) if width < least[index] else text
            for index, (text, width) in enumerate(zip(row, widths, strict=True))
        ]
        for row in grid.rows
    ]
    titles = [_broken(title, width, is_bold=True) for title, width in zip(grid.titles, widths, strict=True)]
    lines = max(
        _width(text) / width + text.count("\n") for texts, width in zip(columns, widths, strict=True) for text in texts
    )
    padded = [round(width + 2 * PADDING, 2) for width in widths]
    return Fitted(grid._replace(titles=titles, rows=rows), padded, lines > _MOST_UNBROKEN_LINES)


def _width(text: str, is_bold: bool = False) -> float:
    return ems(text, is_bold) * TYPE_SIZE + _SLACK


def _shared(least: list[float], most: list[float], room: float) -> list[float]:
    """Widths between the two bounds that fill the room. If even the least do not fit, the widest of them give way."""
    if sum(most) <= room:
        return [width * min(room / sum(most), 1.5) for width in most]
    if sum(least) > room:
        least, most = [0.0] * len(least), least
    low, high = 0.0, room
    for _ in range(30):  # the level to which all columns are filled
        level = (low + high) / 2
        if sum(max(floor, min(level, ceiling)) for floor, ceiling in zip(least, most, strict=True)) > room:
            high = level
        else:
            low = level
    return [max(floor, min(low, ceiling)) for floor, ceiling in zip(least, most, strict=True)]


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
