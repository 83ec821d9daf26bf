"""Tables as blocks, each within its limit, and a record of all that the document leaves out."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice

from ...diagnostics import limits
from ..tables import Cell, Table
from .blocks import Blocks, Heading, Paragraph
from .grids import grid_of


class Excerpts:
    """`left_out` has a sentence for each limit that was reached, once the blocks have been taken."""

    def __init__(self) -> None:
        self.left_out: list[str] = []

    def leave_out(self, summary: str, here: str = "") -> Paragraph:
        """The caution for the place itself. The summary goes on the cover, once."""
        if summary not in self.left_out:
            self.left_out.append(summary)
        return Paragraph(here or summary, "caution")

    def section(self, table: Table, title: str = "", level: int = 1) -> Blocks:
        yield Heading(title or table.title, level)
        yield from self.table(table._replace(title=title or table.title))

    def table(self, table: Table) -> Blocks:
        rows = list(islice(table.rows, limits.PDF_ROWS + 1))
        if not rows:
            yield Paragraph(table.if_empty or "There are none.")
            return
        if table.note:
            yield Paragraph(table.note, "quiet")
        if len(rows) > limits.PDF_ROWS:
            yield self.leave_out(f"“{table.title}” has only its first {limits.PDF_ROWS:,} rows.")
        yield grid_of(table.columns, rows[: limits.PDF_ROWS])


def sentence(text: str) -> str:
    return f"{text[0].upper()}{text[1:]}."


def first_few(names: Sequence[str], most: int) -> str:
    listed = ", ".join(names[:most])
    return f"{listed} and {len(names) - most:,} more" if len(names) > most else listed


def by_key(table: Table) -> Iterator[dict[str, Cell]]:
    keys = [column.key for column in table.columns]
    return (dict(zip(keys, row, strict=True)) for row in table.rows)


def only(table: Table, *keys: str) -> Table:
    columns = {column.key: column for column in table.columns}
    rows = (tuple(row[key] for key in keys) for row in by_key(table))
    return table._replace(columns=[columns[key] for key in keys], rows=rows)


def without(table: Table, key: str) -> Table:
    return only(table, *(column.key for column in table.columns if column.key != key))


def fair_share(sizes: Iterable[int], total: int) -> int:
    """The most that one may have, so that all together have at most the total.

    >>> fair_share([2, 50, 90], 100)
    49
    """
    waiting = sorted(sizes, reverse=True)
    while len(waiting) > 1 and waiting[-1] * len(waiting) <= total:
        total -= waiting.pop()
    return total // max(len(waiting), 1)
