"""Makes one sheet for each goal of an FMEDA whose goals stand side by side, each under a band that names it."""

import re
from dataclasses import replace

from .columns import makes_a_header
from .grids import Cells, Grid
from .headers import Vocabulary
from .results import figure_named
from .tables import Rows, tables_in
from .two_rows import with_joined_headers

_NUMBERED = re.compile(r"(sg|sz|(safety )?goal|sicherheitsziel|hazard)[ _-]*\d+(\.\d+)*\w*", re.IGNORECASE)
_BEFORE_ASIL = re.compile(r"[^:(\[]*?\w(?=\s*[:(\[,-].*\bASIL|\s+ASIL)", re.IGNORECASE | re.DOTALL)
_BAND_WITHIN = 40
_MOST_HEADER_ROWS = 2  # under the band
_LONGEST_BAND = 300


def sheets_by_goal(grid: Grid, rows: Rows, vocabulary: Vocabulary) -> list[tuple[Grid, Rows]]:
    """For each goal, its own columns and those that all share. Any other sheet stays whole."""
    for position, (number, cells) in enumerate(rows[: min(_BAND_WITHIN, len(rows) - 1)]):
        names = {at: name for at, text in cells.items() if (name := _goal_named(text))}
        if len(names) < 2 or len(set(names.values())) < len(names):
            continue
        starts, under = sorted(names), rows[position + 1][1]
        # The last band ends at a cell that is itself the header of its column.
        headers = [at for at, text in cells.items() if at > starts[-1] and under.get(at, text) == text]
        end = min(headers, default=max(max(row) for _, row in rows) + 1)
        sheets = []
        for start, stop in zip(starts, [*starts[1:], end], strict=True):
            own = range(start, stop)
            others = set(range(starts[0], end)).difference(own)
            kept = _without_columns(rows, others, band=(number, start))
            kept = _without_results_of(kept, [name for at, name in names.items() if at != start], names[start])
            sheet = replace(grid, goal=names[start], band=cells[start])
            if not _has_own_ticks(sheet, kept, vocabulary, number, own):
                break
            sheets.append((sheet, kept))
        else:
            return sheets
    return [(grid, rows)]


def _goal_named(text: str) -> str:
    """`SG1` of `SG1: No overheating`, and `Overheating` of `Overheating (ASIL B)`."""
    found = (_NUMBERED.match(text) or _BEFORE_ASIL.match(text)) if len(text) < _LONGEST_BAND else None
    return found[0] if found else ""


def _without_columns(rows: Rows, columns: set[int], band: tuple[int, int]) -> Rows:
    """The band goes too, since it says nothing of what a column holds."""
    kept = [
        (number, {at: text for at, text in cells.items() if at not in columns and (number, at) != band})
        for number, cells in rows
    ]
    return [row for row in kept if row[1]]


def _without_results_of(rows: Rows, others: list[str], goal: str) -> Rows:
    """Without each label such as `SPFM SG2` that names another goal, and the figure after it."""

    def mentions(text: str, name: str) -> bool:
        return name in text and bool(re.search(rf"(?<!\w){re.escape(name)}(?!\w)", text))

    def own_cells(cells: Cells) -> Cells:
        if not figure_named(next(iter(cells.values()))):  # a remark on a mode's row is no label
            return cells
        kept, follows_label = {}, False
        for at, text in cells.items():
            is_label = any(mentions(text, name) for name in others) and not mentions(text, goal) and figure_named(text)
            if not is_label and not (follows_label and text[0].isdigit()):
                kept[at] = text
            follows_label = bool(is_label)
        return kept

    return [(number, own) for number, cells in rows if (own := own_cells(cells))]


def _has_own_ticks(grid: Grid, rows: Rows, vocabulary: Vocabulary, band_row: int, own: range) -> bool:
    """Whether the sheet is one table, close under the band, with its ticks in the band and no column of goals."""
    tables = tables_in(grid, with_joined_headers(rows, vocabulary), vocabulary, makes_a_header)
    if len(tables) != 1 or not band_row < tables[0].header_row <= band_row + _MOST_HEADER_ROWS:
        return False
    keys = {at: heading.key for at, heading in tables[0].headings.items()}
    ticks = [at for at, key in keys.items() if key == "single_point"]
    return bool(ticks) and all(at in own for at in ticks) and "hazard" not in keys.values()
