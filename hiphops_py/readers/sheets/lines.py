"""The rows of a table of annotations, with the unit of its column on each bare number."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from ...diagnostics import Code
from ...model.quantities import parse_number, parse_rate, parse_ratio, rate_divisor, split_unit
from .columns import CREDITS, EVIDENCE, FRACTIONS, RATES, RESULTS, TIMES
from .grids import Address, Cells
from .guesses import FLAGS, as_flag
from .headers import is_unit, plain
from .ledger import Ledger
from .tables import NOTHING, Table, lack_of_value

FIGURES = ("rate", "share", "probability")
_NO_MECHANISM = re.compile(
    r"(none|no|nil|kein\w{0,2})( (safety )?mechanism| sm)?( ?[:(].*)?", re.IGNORECASE | re.DOTALL
)
_IN_PLACE = re.compile(
    r"implemented|done|ok|verified|validated|tested|reviewed|released|approved|confirmed|closed|final|active|completed?"
    r"|in place|yes|umgesetzt|implementiert|erledigt|freigegeben|vanished.*"
)
_NOT_IN_PLACE = re.compile(
    r"\b(not|no|planned|proposed|todo|to do|to be|tbd|removed|deleted|dropped|rejected|cancell?ed|withdrawn|obsolete"
    r"|disabled|inactive|unimplemented|future|nicht|geplant|entfallen|verworfen)\b"
)


class Cell(NamedTuple):
    """`text` has its unit, and `written` is as the sheet has it."""

    text: str
    written: str
    address: Address


class Figure(NamedTuple):
    """A rate per hour or a fraction, and by how much rounding may have moved it."""

    value: float
    slack: float


@dataclass
class Line:
    """One row. `block` is the block that it names, or else the one above."""

    number: int
    cells: dict[str, Cell]
    block: str = ""
    goals: Sequence[str] = ()  # in an FMEDA that stands alone, those that it is a row of

    def text(self, key: str) -> str:
        return self.cells[key].text if key in self.cells else ""

    def figure(self, key: str) -> Figure | None:
        """None if the cell is empty or wrong; the parser of its statement says what is wrong."""
        cell = self.cells.get(key)
        return _figure(cell.text, cell.written, key in RATES) if cell else None


@lru_cache(maxsize=4096)
def _figure(text: str, written: str, is_rate: bool) -> Figure | None:
    try:
        value = parse_rate(text) if is_rate else parse_ratio(text)
    except ValueError:
        return None
    # A whole number is taken to be exact, and any other to be rounded at its last digit.
    decimals = re.match(r"(\d{0,30})[.,](\d{1,30})", written)
    digits = float(decimals[1] + decimals[2]) if decimals else 0
    return Figure(value, value * (1e-9 + (0.5 / digits if digits else 0)))


def read_lines(table: Table, ledger: Ledger, rate_unit: str) -> Iterator[Line]:
    has_decimal_commas = table.grid.delimiter == ";" or any(
        re.fullmatch(r"\d+,\d{1,2}", cells.get(table.columns.get(key, -1), ""))
        for _, cells in table.below
        for key in RATES
    )
    block, rows = "", dict(table.below)
    for number, row in table.rows():
        cells = {}
        for key, written in row.items():
            address = number, table.columns[key]
            if key in RESULTS:
                ledger.furnish([address])
            elif key in FLAGS:
                cells[key] = Cell(as_flag(key, written), written, address)
            elif key in CREDITS and ledger.origin(address) in table.grid.layout.struck:
                ledger.explain(Code.UNREAD_DATA, "cells that are struck through earn no credit", [address])
            elif key not in ("description", "status", "designator", *EVIDENCE) or not lack_of_value(written):
                unit = _own_unit(table, key, written, number, rows[number], ledger) or table.units[key]
                cells[key] = Cell(_with_unit(table, key, written, unit, rate_unit, ledger), written, address)
            if has_decimal_commas and key in RATES + TIMES and re.match(r"[1-9]\d{0,2}\.\d{3}(?![\d.,eE])", written):
                help = "beside decimal commas a point may group thousands: leave it out, or add a 0 at the end"
                ledger.report.add(Code.BAD_VALUE, f"`{written}` is ambiguous", table.span(number, key), help)
        block = row.get("block", block)
        yield with_withdrawals(Line(number, cells, block), ledger)


def with_withdrawals(line: Line, ledger: Ledger) -> Line:
    """A mechanism `none` with no coverage says 0%, and so does a status such as `planned` beside one."""
    cells = line.cells
    for key, coverage in (("mechanism", "dc_single"), ("latent_mechanism", "dc_latent")):
        if names_no_mechanism(line.text(key)) and "mode" in cells and coverage not in cells:
            cells[coverage] = Cell("0%", "0%", cells[key].address)
    credits = [key for key in CREDITS if key in cells and cells[key].text != "0%"]
    if (
        "status" not in cells
        or not (credits or "mechanism" in cells)
        or _IN_PLACE.fullmatch(plain(line.text("status")))
    ):
        return line
    if credits and _NOT_IN_PLACE.search(plain(line.text("status"))):
        addresses = [cells[key].address for key in (*credits, "status")]
        ledger.explain(Code.UNREAD_DATA, "a row whose status says that it is not in place earns no credit", addresses)
        for key in credits:
            cell = cells.pop(key)
            if key in FRACTIONS:
                cells[key] = cell._replace(text="0%")
    else:
        message = "a status is not read, and its row counts as if it were in place"
        ledger.explain(Code.UNREAD_DATA, message, [cells["status"].address], "write `implemented`, or a coverage of 0%")
    return line


def names_no_mechanism(text: str) -> bool:
    return bool(_NO_MECHANISM.fullmatch(text))


def _own_unit(table: Table, key: str, written: str, number: int, row: Cells, ledger: Ledger) -> str:
    """The unit that a column of units gives this number. One that is not used stays open in the ledger."""
    at = table.unit_columns.get(key, -1)
    if not is_unit(unit := row.get(at, "").strip("()[]")) or not written[-1].isdigit():
        return ""
    if key in FRACTIONS and unit != "%":
        return ""
    ledger.state((number, at))
    if table.units[key].lower() not in ("", unit.lower()):
        ledger.explain(Code.ASSUMED, "a row's own unit counts, though its header has another", [(number, at)])
    return unit


def _with_unit(table: Table, key: str, text: str, unit: str, rate_unit: str, ledger: Ledger) -> str:
    if key not in RATES + FRACTIONS + TIMES:
        return text
    try:
        number = parse_number(text)
    except ValueError:
        return text
    if key not in RATES:
        return f"{text} {unit}".strip() if key in TIMES or unit == "%" else text
    unit = unit or rate_unit
    try:
        divisor = rate_divisor(unit)
    except ValueError as error:
        ledger.report.add(Code.BAD_VALUE, str(error), table.span(table.header_row, key))
        return text
    if divisor == 1e9 and 0 < number < 1e-5:
        message = "rates this small in FIT may be meant per hour"
        ledger.explain(Code.ASSUMED, message, [(table.header_row, table.columns[key])], "write the unit in each cell")
    if any(map(str.isdigit, unit)):  # its digits would run into those of the number
        return f"{number / divisor:.15g} /h"
    return f"{text} {unit}".strip()


def report_missing_figures(table: Table, lines: list[Line], ledger: Ledger) -> None:
    """An `n/a` or a dash is an empty cell, but not to be passed over where it stands for a mode's only figure."""
    quantified = {(line.block, line.text("mode")) for line in lines if line.cells.keys() & FIGURES}
    rows = dict(table.below)
    for line in lines:
        if "mode" in line.cells and (line.block, line.text("mode")) not in quantified:
            columns = [table.columns[key] for key in FIGURES if key in table.columns]
            blanks = [(line.number, at) for at in columns if rows[line.number].get(at, "").lower() in NOTHING]
            ledger.explain(
                Code.UNREAD_DATA, "a dash or `n/a` gives a mode no figure", blanks, "write 0 if that is meant"
            )


def is_bare(cell: Cell) -> bool:
    """Whether the cell holds a number with no unit of its own."""
    try:
        return not split_unit(cell.written)[1]
    except ValueError:
        return False
