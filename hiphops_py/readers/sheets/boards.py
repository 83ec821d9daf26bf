"""The columns that `annotate` writes for a board. They are for reading, but for the stamps."""

import re
from collections.abc import Iterator

from ...diagnostics import Code
from ..documents import Node
from .headers import plain
from .ledger import Ledger
from .lines import Line
from .tables import Table

STAMP = "stamp"
FACTS = ("value", "type", "sheet", "nets")
PROPOSALS = ("proposed deviation", "proposed safe", "proposed because")
_PAIR = re.compile(r"(\S+)=([0-9a-f]{10})")
_PAIRS = re.compile(rf"{_PAIR.pattern}(\s+{_PAIR.pattern})*")


def column_headed(table: Table, header: str) -> int | None:
    return next((at for at, text in table.headers.items() if plain(text) == header), None)


def is_of_a_board(table: Table) -> bool:
    return any(column_headed(table, header) is not None for header in PROPOSALS) or any(stamp_cells(table))


def stamp_cells(table: Table) -> Iterator[tuple[tuple[int, int], dict[str, str]]]:
    """A cell is as `R1=0123456789`. It names its parts, so that a row that is copied for another part misleads nobody."""
    if (at := column_headed(table, STAMP)) is not None:
        for number, cells in table.below:
            if _PAIRS.fullmatch(cells.get(at, "")):
                yield (number, at), dict(_PAIR.findall(cells[at]))


def take_stamps(table: Table, document: Node, ledger: Ledger) -> None:
    for cell, stamps in stamp_cells(table):
        span = table.grid.span(*cell)
        _, section = document.value.setdefault("stamps", (Node("stamps", span), Node({}, span)))
        for name, stamp in stamps.items():
            _, first = section.value.setdefault(name, (Node(name, span), Node(stamp, span)))
            if first.value != stamp:
                message = f"`{name}` has another stamp in {first.span.place}"
                help = "run `hiphops annotate` on each file before you copy rows between them"
                ledger.report.add(Code.DUPLICATE, message, span, help)
        ledger.furnish([cell])


def filled_in(table: Table, lines: list[Line], ledger: Ledger) -> list[Line]:
    """The lines that say more than `annotate` wrote."""
    shown = {column_headed(table, header) for header in FACTS + PROPOSALS} - set(table.columns.values())
    ledger.furnish((number, at) for number, cells in table.below for at in cells if at in shown)
    ledger.furnish((table.header_row, at) for at in (*shown, column_headed(table, STAMP)) if at is not None)
    filled = []
    for line in lines:
        if line.cells.keys() <= {"block", "mode", "status"}:
            ledger.furnish(cell.address for cell in line.cells.values())
        else:
            filled.append(line)
    return filled
