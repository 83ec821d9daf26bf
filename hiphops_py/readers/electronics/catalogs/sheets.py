"""A catalogue in a sheet, as the document that says the same."""

import re
from collections.abc import Mapping

from ....diagnostics import Code, ModelError, Report
from ....model import quantities
from ...documents import Node
from ...files import File, Inputs
from ...sheets.headers import Vocabulary, plain
from ...sheets.ledger import Ledger
from ...sheets.opening import read_grids
from ...sheets.tables import Rows, Table, lack_of_value, tables_in
from ...sheets.units import settle_units
from .matching import KINDS

_COLUMNS = {
    "type": "part type, component type, name, category, typ",
    "designators": "designator, reference, references, ref, refdes",
    "part_numbers": "part number, part no, mpn, manufacturer part number",
    "symbols": "symbol",
    "descriptions": "description",
    "footprints": "footprint, package",
    "letters": "letter, prefix, designator letter, designator letters, designator prefix",
    "rate": "failure rate, base failure rate, base rate, fit, fit rate, fpmh, lambda, λ, ausfallrate",
    "source": "rate source, data source, quelle",
    "mode": "failure mode, fehlerart, ausfallart",
    "share": "mode share, distribution, failure mode distribution, anteil",
    "family": "families",
    "electrical": "",
}
# The comma of `BC847,215` is part of the number.
_BETWEEN_ITEMS = re.compile(r"[;\n]|,(?!\d{3}\b)")

_Cells = dict[str, Node]


class _Type:
    """What the rows of one type say."""

    def __init__(self, name: Node) -> None:
        self.name = name
        self.fields: _Cells = {}
        self.modes: dict[str, tuple[Node, Node]] = {}
        self.rates_beside_modes = 0

    def add(self, cells: _Cells, report: Report) -> None:
        for key in cells.keys() & {*KINDS, "family"}:
            span, items = cells[key].span, _BETWEEN_ITEMS.split(cells[key].value)
            listed = self.fields.setdefault(key, Node([], span))
            listed.value.extend(Node(item.strip(), span) for item in items if item.strip())
        for key in ("rate", "source", "electrical"):
            if key in cells and (first := self.fields.setdefault(key, cells[key])).value != cells[key].value:
                message = f"`{self.name.value}` has the {key} `{first.value}` above, and `{cells[key].value}` here"
                help = f"a type has one {key} for all its modes; another type needs another name"
                report.add(Code.DUPLICATE, message, cells[key].span, help)
        mode, share = cells.get("mode"), cells.get("share")
        if mode and share:
            if mode.value in self.modes:
                report.add(Code.DUPLICATE, f"`{self.name.value}` has the mode `{mode.value}` twice", mode.span)
            self.modes[mode.value] = mode, share
            self.rates_beside_modes += "rate" in cells
        elif alone := mode or share:
            report.add(Code.MISSING, "a `mode` and its `share` go together", alone.span)

    def entry(self, report: Report) -> tuple[Node, Node]:
        # With unequal shares, equal rates cannot be the modes' own.
        if self.rates_beside_modes > 1 and len({share.value for _, share in self.modes.values()}) == 1:
            message = f"the rate that `{self.name.value}` repeats is taken to be the part's, and not each mode's own"
            report.add(Code.ASSUMED, message, self.fields["rate"].span, "give it in the type's first row only")
        fields = self.fields | ({"modes": Node(self.modes, self.name.span)} if self.modes else {})
        return self.name, _mapping(fields, self.name)


def sheet_catalog(inputs: Inputs, file: File, mapped: Mapping[str, str], rate_unit: str) -> Node:
    """Of `mapped`, only what is in this file counts: the rest may be meant for another sheet."""
    types: dict[str, _Type] = {}
    for grid in read_grids(inputs, file):
        rows = list(grid.rows)
        ledger, vocabulary = Ledger(grid, rows, inputs.report), _vocabulary(rows, mapped)
        tables = tables_in(grid, rows, vocabulary, lambda keys: len(keys) > 1 and keys & {"type", *KINDS})
        for table in tables:
            table.use({at: own for at, own in table.headings.items() if own.key not in vocabulary.left_out})
            settle_units(table, ledger)
            table.units["rate"] = table.units.get("rate") or rate_unit
            _read_table(types, table, ledger)
        ledger.close(tables, (), ())
    if not types:
        help = f"it needs a header with `rate` and one of {', '.join(KINDS)}, and rows under it; see `--column`"
        raise ModelError.of(Code.MISSING, "the sheet holds no catalogue", file.span, help)
    entries = Node({name: own.entry(inputs.report) for name, own in types.items()}, file.span)
    return _mapping({"types": entries}, entries)


def _vocabulary(rows: Rows, mapped: Mapping[str, str]) -> Vocabulary:
    texts = {plain(text) for _, cells in rows for text in cells.values()} | {""} if mapped else set()
    return Vocabulary(_COLUMNS, {key: own for key, own in mapped.items() if key in _COLUMNS and plain(own) in texts})


def _read_table(types: dict[str, _Type], table: Table, ledger: Ledger) -> None:
    """A row with no type is named by its pattern. One with neither continues the row above."""
    for number in table.furniture:
        ledger.furnish(ledger.row(number))
    below, name = dict(table.below), None
    for number, row in table.rows():
        cells = {}
        for key, text in row.items():
            if lack := lack_of_value(text):
                raise ModelError.of(Code.BAD_VALUE, lack[0], table.span(number, key), lack[1])
            ledger.state((number, table.columns[key]))
            if key in ("rate", "share"):
                own_unit = below[number].get(at := table.unit_columns.get(key, -1))
                ledger.furnish([(number, at)])
                text = _with_unit(text, own_unit or table.units[key])
            cells[key] = Node(text, table.span(number, key))
        # The package or the description beside a part number must not lend its rate to other parts.
        for key in [kind for kind in KINDS if kind in cells][1:]:
            del cells[key]
            message = "only the most specific pattern of a row matches parts, so these cells are not read"
            ledger.explain(Code.NOT_READ, message, [(number, table.columns[key])], "give each a row of its own")
        name = next((cells[key] for key in ("type", *KINDS) if key in cells), name)
        if name is None:
            raise ModelError.of(Code.MISSING, "this row names no type and no part", table.grid.span(number))
        types.setdefault(name.value, _Type(name)).add(cells, ledger.report)


def _with_unit(text: str, unit: str) -> str:
    try:
        is_bare = not quantities.split_unit(text)[1]
    except ValueError:
        return text  # the catalogue's own parser names the cause
    if not (is_bare and unit):
        return text
    # After a number, `1e-9/h` would read as more of its digits.
    return f"{text} x{unit}" if unit[0].isdigit() else f"{text} {unit}"


def _mapping(values: Mapping[str, Node], at: Node) -> Node:
    return Node({key: (Node(key, value.span), value) for key, value in values.items()}, at.span)
