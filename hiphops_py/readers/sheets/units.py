"""Finds the units that a table gives outside its headers: above them, or in a column of their own."""

import re

from ...diagnostics import Code
from .columns import FRACTIONS, RATES, TIMES
from .headers import is_unit, plain
from .ledger import Ledger
from .tables import Table

_HEADER = re.compile(r"\b(units?|uom|einheit)\b")
_RATE_IN_TEXT = re.compile(r"\b(fit|fpmh|ppm)\b|(per |/ ?)(year|million|billion|10|1e)", re.IGNORECASE)
_TIME_IN_TEXT = re.compile(r"\b(years?|months?|weeks?|days?|jahren?|tagen?)\b", re.IGNORECASE)


def settle_units(table: Table, ledger: Ledger) -> None:
    figures = {at: key for key, at in table.columns.items() if key in RATES + TIMES + FRACTIONS}
    for at in sorted(table.headers.keys() - table.columns.values()):
        if figures and _HEADER.search(plain(table.headers[at])) and any(map(is_unit, table.texts(at))):
            owner = max((column for column in figures if column < at), default=min(figures))
            table.unit_columns.setdefault(figures[owner], at)
    for at, key in figures.items():
        if (above := table.unit_above(at)) and table.units[key].lower() in ("", above.lower()):
            table.units[key] = above
            ledger.furnish([(table.header_row - 1, at)])
        elif above:
            ledger.explain(Code.UNREAD_DATA, "a unit differs from the one under it", [(table.header_row - 1, at)])
        elif key not in FRACTIONS and not table.units[key] and key not in table.unit_columns:
            _doubt_remarks(table, key, ledger)


def _doubt_remarks(table: Table, key: str, ledger: Ledger) -> None:
    """A title or a footnote may give the unit of a column of bare numbers."""
    if any(text[-1].isdigit() for text in table.texts(table.columns[key])):
        pattern = _RATE_IN_TEXT if key in RATES else _TIME_IN_TEXT
        remarks = [(table.header_row - 1, at) for at, text in table.above.items() if pattern.search(text)]
        remarks += [cell for cell, text in ledger.lone_cells if pattern.search(text) and not text[0].isdigit()]
        message = f"a remark may give the unit of `{table.headers[table.columns[key]]}`, and is not read"
        ledger.explain(Code.UNREAD_DATA, message, remarks, "put the unit in the header")
