"""Bills of materials, in any format of sheet."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import islice

from ...diagnostics import Code, LimitError, ModelError, Report, Span, limits
from ...model.board import PlacedPart, designators_in
from ...model.names import DASHES
from ..files import File, Inputs
from ..sheets.ledger import Ledger
from ..sheets.opening import read_grids
from ..sheets.suspects import column_may_hold_data
from ..sheets.tables import TOTAL, Row, Table, lack_of_value
from .bom_columns import BOM_KEYS, bom_tables, has_safety_data, is_customary
from .fields import ABSENT, is_fitted, words_of

_HEADER_WITHIN = 60
_RANGE_SIGN = re.compile(
    rf"(?<=\d)\s*(?:~|\.\.+|\u2026|[{DASHES}](?!\S)|\s(?:to|thru|through|bis)\s)\s*(?=\w)", re.IGNORECASE
)
_PERHAPS_SEVERAL = re.compile(rf"\d[A-Za-z]?[{DASHES}/&+|:.\\]+[^\W\d]*\d|\d-$|[\[\]{{}}*]|^\W+$")


@dataclass
class Bom:
    """`references` counts how often each designator is listed. `headers` are those of its tables."""

    span: Span
    parts: dict[str, PlacedPart] = field(default_factory=dict)
    references: Counter[str] = field(default_factory=Counter)
    rows: int = 0
    quantity: int = 0
    headers: set[str] = field(default_factory=set)

    def unused(self, mapped: Mapping[str, str]) -> dict[str, str]:
        """What `--column` says that may be meant for another sheet."""
        return {
            key: header
            for key, header in mapped.items()
            if key not in (*BOM_KEYS, "block") or words_of(header) not in (*self.headers, "")
        }


def read_bom(inputs: Inputs, file: File, mapped: Mapping[str, str]) -> Bom | None:
    """None for a sheet that lists no designators, or that has safety data: it is annotations or an FMEDA."""
    notes = Report()
    grids = read_grids(replace(inputs, report=notes), file)
    tops = [(grid, list(islice(grid.rows, _HEADER_WITHIN))) for grid in grids]
    if any(has_safety_data(grid, top, [], mapped) for grid, top in tops):  # so that a long FMEDA is read only once
        return None
    whole = [(grid, [*top, *grid.rows]) for grid, top in tops]
    sheets = [(grid, rows, bom_tables(grid, rows, mapped)) for grid, rows in whole]
    if not any(tables for _, _, tables in sheets) or any(has_safety_data(*sheet, mapped) for sheet in sheets):
        return None
    bom = Bom(file.span)
    for grid, rows, tables in sheets:
        ledger = Ledger(grid, rows, inputs.report)
        for table in tables:
            _read_table(bom, table, ledger)
        ledger.close(tables, (), ())
    for note in notes:
        inputs.report.add(note.code, note.message, note.span, note.help)
    if repeated := [f"{name} ({count} times)" for name, count in bom.references.items() if count > 1]:
        message = f"the BOM repeats these designators, and each counts as one part: {', '.join(repeated)}"
        inputs.report.add(
            Code.BOM_DIFFERS, message, file.span, "if they are several parts, give each its own designator"
        )
    inputs.report.raise_errors()
    return bom


def _read_table(bom: Bom, table: Table, ledger: Ledger) -> None:
    bom.headers |= {words_of(header) for header in table.headers.values()}
    for number in table.furniture:
        ledger.furnish(ledger.row(number))
    free = {
        at: header
        for at, header in table.headers.items()
        if at not in table.headings and (is_customary(header) or not column_may_hold_data(header, table.texts(at)))
    }
    cells, listed = dict(table.below), bom.references.total()
    for number, row, names in _items(table, ledger):
        span = table.span(number, "designator")
        fields = {header: text for at, header in free.items() if (text := cells[number].get(at, "~")) != "~"}
        ledger.furnish((number, at) for at in free)
        part = _part(row, {key: text for key, text in fields.items() if not lack_of_value(text)}, span)
        quantity = _quantity(row)
        if quantity not in (None, len(names), len(set(names))) and (quantity or part.fitted):
            message = (
                f"the quantity is {quantity}, but the row lists {len(names)} designators: {row['designator'][:80]}"
            )
            help = "mend the row, or mark it DNP if it is not fitted; `--column quantity=` leaves the quantities out"
            ledger.report.add(Code.BAD_VALUE, message, table.span(number, "quantity"), help)
        elif quantity is None and "quantity" in row and part.fitted:
            ledger.explain(Code.UNREAD_DATA, "a quantity is no whole number", [(number, table.columns["quantity"])])
        if quantity is None and any(map(_PERHAPS_SEVERAL.search, names)):
            message = "a name that is no plain designator or range counts as one part"
            ledger.explain(Code.ASSUMED, message, [(number, table.columns["designator"])], "write `R1, R2` or `R1-R4`")
        if (listed := listed + len(names)) > limits.BOM_DESIGNATORS:
            raise LimitError.of(Code.INPUT_LIMIT, f"the BOM lists over {limits.BOM_DESIGNATORS:,} designators", span)
        bom.rows += 1
        bom.quantity += len(names) if quantity is None else quantity
        bom.references.update(names)
        for name in names:
            if name not in bom.parts or (part.fitted and not bom.parts[name].fitted):
                bom.parts[name] = replace(part, designator=name)


def _items(table: Table, ledger: Ledger) -> Iterator[tuple[int, Row, list[str]]]:
    """Each row with its designators. A long list may go on in the rows under it."""
    item: tuple[int, Row, list[str]] | None = None
    for number, written in table.rows():
        if lack := lack_of_value(written.get("designator", "-")):
            raise ModelError.of(Code.BAD_VALUE, lack[0], table.span(number, "designator"), lack[1])
        row = {key: text for key, text in written.items() if not lack_of_value(text)}
        if TOTAL.fullmatch(row.get("designator") or next(iter(row.values()), "")):
            ledger.furnish(ledger.row(number))
            continue
        try:
            names = designators_in(_RANGE_SIGN.sub("-", row.get("designator", "")))
        except ValueError as error:
            raise ModelError.of(Code.BAD_VALUE, str(error), table.span(number, "designator")) from None
        if not names:
            ledger.explain(Code.UNREAD_DATA, "rows with no designator are not counted as parts", ledger.row(number))
            continue
        for key in row:
            ledger.state((number, table.columns[key]))
        quantity = (number, table.columns.get("quantity", -1))
        goes_on = len(row) == 1 or ledger.origin(quantity)[0] != number
        if item and goes_on and len(item[2]) < min(_quantity(item[1]) or 0, limits.BOM_DESIGNATORS + 1):
            item[2].extend(names)
            continue
        if item:
            yield item
        item = number, row, names
    if item:
        yield item


def _quantity(row: Row) -> int | None:
    found = re.fullmatch(r"(\d{1,9})(?:[.,]0{1,2})? ?(?:x|pcs?|ea|stk?|stück)?\.?", row.get("quantity", "").lower())
    return int(found[1]) if found else None


def _part(row: Row, fields: dict[str, str], span: Span) -> PlacedPart:
    marks: dict[str, str] = {key: row[key] for key in ("dnp", "fitted") if key in row}
    if ABSENT.fullmatch(words_of(row.get("quantity", ""))):
        marks["do not place"] = row["quantity"]
    return PlacedPart(
        "",
        value=row.get("value", ""),
        footprint=row.get("footprint", ""),
        symbol=row.get("symbol", ""),
        description="; ".join(row[key] for key in ("part_type", "description") if key in row),
        part_number=row.get("part_number", ""),
        fields=fields | marks,
        fitted=is_fitted(row.get("value", ""), marks),
        span=span,
    )
