"""Annotations in a sheet, as the document that the same annotations in YAML would be."""

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress

from ...diagnostics import Code, ModelError, Report, Span, some_of
from ...model.names import quote
from ...model.quantities import check_rate_unit, parse_coverage, parse_number
from ..documents import Node
from ..files import File, Inputs
from ..native.values import FLAG
from ..schema import Invalid
from .grids import read_grids
from .tables import Row, Table, find_tables, plain

BY_TYPE = "type:"
HELP_SHEET = "Help"
COLUMNS = {
    "block": "component, element, part, item, designator, reference designator, component name, block path",
    "block_rate": "component rate, component fit, part rate, component failure rate",
    "library_type": "",
    "stand_in": "",
    "safety_related": "",
    "quantity": "qty, instances",
    "mode": "failure mode, potential failure mode, fault",
    "share": "share of rate, distribution, failure mode distribution, fraction, mode share",
    "rate": "failure rate, lambda, λ, fit, mode rate",
    "probability": "",
    "repair_time": "mttr",
    "test_interval": "",
    "transient": "",
    "safe": "",
    "deviation": "output deviation, deviations",
    "logic": "",
    "ignores": "",
    "mechanism": "safety mechanism, sm, mechanism that prevents it",
    "dc_single": "coverage, diagnostic coverage, dc",
    "latent_mechanism": "mechanism that reveals it",
    "dc_latent": "latent coverage",
    "fails_when": "",
    "single_point": "violates alone, violates the goal with no mechanism, spf, single point fault",
    "latent": "violates with another, violates the goal with another fault, mpf, latent fault",
    "hazard": "hazards, safety goal",
    "asil": "",
    "description": "",
    "mission_time": "",
    "include": "",
    "status": "",
}
_FOR_READING_ONLY = ("kind", "inputs", "outputs")
_RATES, _FRACTIONS = ("rate", "block_rate"), ("share", "probability", "dc_single", "dc_latent")
_OF_A_BLOCK = {"mode", "deviation", *_RATES, *_FRACTIONS}
_TIMES = ("repair_time", "test_interval", "mission_time")
_OF_A_MODE = ("share", "rate", "probability", "repair_time", "test_interval", "transient", "description")


def annotation_tables(inputs: Inputs, file: File, mapped: Mapping[str, str]) -> list[Table]:
    def is_enough(keys: set[str]) -> bool:
        return bool(keys & {"mission_time", "include"} or (len(keys) > 1 and keys & {"block", "logic", "fails_when"}))

    grids = read_grids(inputs, file)
    tables = find_tables(grids, COLUMNS, mapped, is_enough)
    if not tables:
        message = "no row is a header with a `block` column and one more that is known, such as `mode`"
        raise ModelError.of(Code.MISSING, message, file.span, "name yours, as in `--column block=Bauteil`")
    if skipped := {grid.title for grid in grids} - {table.grid.title for table in tables} - {HELP_SHEET}:
        inputs.report.add(
            Code.NOT_READ, f"these sheets have no known header, and are not read: {some_of(skipped)}", file.span
        )
    return tables


def sheet_document(inputs: Inputs, file: File, mapped: Mapping[str, str], rate_unit: str) -> Node:
    document = Node({}, file.span)
    for table in annotation_tables(inputs, file, mapped):
        if unknown := [text for text in table.unknown if plain(text) not in _FOR_READING_ONLY]:
            span, help = table.grid.span(table.header_row), "`--column KEY=HEADER` maps one"
            inputs.report.add(Code.NOT_READ, f"these columns are not read: {some_of(unknown, 20)}", span, help)
        reader = _Rows(document, table, inputs.report, rate_unit)
        for number, row in _block_rows(table, inputs.report):
            reader.add(number, row)
    return document


def _block_rows(table: Table, report: Report) -> Iterator[tuple[int, Row]]:
    """A row that needs a block and names none has the one above."""
    block = ""
    for number, row in table.rows(report):
        block = row.get("block", block) if row else ""
        yield number, {"block": block} | row if block and row.keys() & {"mode", "deviation", "ignores"} else row


class _Rows:
    def __init__(self, document: Node, table: Table, report: Report, rate_unit: str) -> None:
        self.document, self.table, self.report, self.rate_unit = document, table, report, rate_unit
        self.number = 0
        self.row: Row = {}
        self.seen: set[tuple[str | None, ...]] = set()

    def span(self, key: str) -> Span:
        return self.table.span(self.number, key)

    def cell(self, key: str) -> Node:
        text, unit = self.row[key], self.table.units.get(key, "")
        if (
            self.table.grid.delimiter == ";"
            and key in _RATES + _TIMES
            and re.match(r"[1-9]\d{0,2}\.\d{3}(?![\d.,eE])", text)
        ):
            help = "with semicolons a point may group thousands: leave it out, or add a 0 at the end"
            self.report.add(Code.BAD_VALUE, f"`{text}` is ambiguous", self.span(key), help)
        with suppress(ValueError):
            parse_number(text)
            if key in _RATES:
                text = f"{text} {self.rate_unit_of(key)}"
            elif (key in _FRACTIONS and unit == "%") or key in _TIMES:
                text = f"{text} {unit}"
        return Node(text.strip(), self.span(key))

    def rate_unit_of(self, key: str) -> str:
        """That of the header, if it has one."""
        unit = self.table.units.get(key) or self.rate_unit
        try:
            return check_rate_unit(unit).removeprefix("1")
        except ValueError as error:
            self.report.add(Code.BAD_VALUE, str(error), self.table.span(self.table.header_row, key))
            return "FIT"

    def is_ticked(self, key: str) -> bool:
        with suppress(Invalid):
            return FLAG.read(self.cell(key), self.report)
        return False

    def items(self, key: str) -> list[Node]:
        return [Node(text.strip(), self.span(key)) for text in re.split(r"[,;\n]", self.row[key]) if text.strip()]

    def within(self, node: Node, key: str, *names: str, kind: type = dict) -> Node:
        """The mapping, or at the end the list, under some names; it is made if it is new."""
        for position, name in enumerate(names, 1):
            empty = Node(kind() if position == len(names) else {}, self.span(key))
            node = node.value.setdefault(name, (Node(name, self.span(key)), empty))[1]
        return node

    def put(self, node: Node, name: str, key: str, named_by: str = "") -> None:
        if key in self.row:
            value = self.cell(key)
            _, first = node.value.setdefault(name, (Node(name, self.span(named_by or key)), value))
            if first.value != value.value:
                self.report.add(Code.DUPLICATE, f"this differs from `{first.value}` in {first.span.place}", value.span)

    def add(self, number: int, row: Row) -> None:
        self.number, self.row = number, row
        self.put(self.document, "mission_time", "mission_time")
        if "include" in row:
            self.within(self.document, "include", "include", kind=list).value.append(self.cell("include"))
        if "fails_when" in row and self.needs("fails_when", "mechanism"):
            mechanism = self.within(self.document, "mechanism", "mechanisms", row["mechanism"])
            self.put(mechanism, "fails_when", "fails_when")
            if "block" not in row:
                self.put(mechanism, "description", "description")
                self.scope(mechanism)
        if "block" in row:
            self.block()
        elif row.keys() & {"logic", "asil"} or ("hazard" in row and "mechanism" not in row):
            self.hazard()
        for key in sorted(row.keys() & _OF_A_BLOCK) if "block" not in row else ():
            self.needs(key, "block" if key in ("mode", "deviation") else "mode")

    def needs(self, key: str, other: str) -> bool:
        if other not in self.row:
            self.report.add(Code.MISSING, f"a row with `{key}` needs `{other}`", self.span(key))
        return other in self.row

    def scope(self, node: Node) -> None:
        if "hazard" in self.row:
            scope = (
                self.cell("hazard")
                if self.row["hazard"].lower() == "all"
                else Node(self.items("hazard"), self.span("hazard"))
            )
            node.value["hazards"] = Node("hazards", scope.span), scope

    def hazard(self) -> None:
        if self.needs(min(self.row.keys() & {"logic", "asil", "hazard"}), "hazard"):
            hazard = self.within(self.document, "hazard", "hazards", self.row["hazard"])
            for name, key in (("cause", "logic"), ("asil", "asil"), ("description", "description")):
                self.put(hazard, name, key)

    def block(self) -> None:
        row, address = self.row, self.row["block"]
        by_type = address.lower().startswith(BY_TYPE)
        names = ("types", address[len(BY_TYPE) :].strip()) if by_type else ("components", address)
        entry = self.within(self.document, "block", *names)
        for name, key in (("rate", "block_rate"), ("type", "library_type"), ("stand_in",) * 2, ("safety_related",) * 2):
            self.put(entry, name, key)
        if "ignores" in row:
            self.within(entry, "ignores", "ignores", kind=list).value.extend(self.items("ignores"))
        if row.get("quantity", "1") != "1":
            span = self.table.span(self.table.header_row, "quantity")
            self.report.add(Code.ASSUMED, "each rate is taken as written, and is not multiplied by the quantity", span)
        if "logic" in row and self.needs("logic", "deviation"):
            self.put(self.within(entry, "deviation", "deviations"), row["deviation"], "logic", "deviation")
        elif "deviation" in row and self.needs("deviation", "mode"):
            self.within(entry, "mode", "effects", row["mode"], kind=list).value.extend(self.items("deviation"))
        if "mode" in row:
            self.mode(entry)
        else:
            self.put(entry, "rate", "rate")
            for key in row.keys() & {"share", "probability", "dc_single", "dc_latent"}:
                self.needs(key, "mode")

    def mode(self, entry: Node) -> None:
        row, name = self.row, self.row["mode"]
        identity = tuple(map(row.get, ("block", "mode", "deviation", "hazard", "mechanism")))
        if identity in self.seen and row.keys() & {"rate", "share", "probability"}:
            self.report.add(
                Code.DUPLICATE,
                f"`{row['block']}` has the mode `{name}` twice",
                self.span("mode"),
                "rename one, or add them up",
            )
        self.seen.add(identity)
        mode = self.within(entry, "mode", "failure_modes", name)
        for key in _OF_A_MODE:
            if not (key == "share" and "rate" in row):
                self.put(mode, key, key)
        if "safe" in row and self.is_ticked("safe"):
            self.within(entry, "safe", "safe", kind=list).value.append(self.cell("mode"))
        if ticked := [key for key in ("single_point", "latent") if key in self.table.columns]:
            ticks = self.record({key: self.cell(key) if key in row else Node("no", self.span(key)) for key in ticked})
            self.scope(ticks)
            self.within(mode, ticked[0], "ticks", kind=list).value.append(ticks)
        claims: dict[str, dict[str, Node]] = {}
        for key, column in (("dc_single", "mechanism"), ("dc_latent", "latent_mechanism")):
            if key in row and not _is_zero(self.cell(key).value):
                mechanism = row.get(column) or row.get("mechanism") or f"mechanism for {row['block']}"
                claims.setdefault(mechanism, {})[key] = self.cell(key)
        for mechanism, claim in claims.items():
            self.scope(record := self.record(claim))
            self.within(entry, "mode", "covered_by", mechanism, quote(name), kind=list).value.append(record)

    def record(self, values: dict[str, Node]) -> Node:
        pairs = {key: (Node(key, value.span), value) for key, value in values.items()}
        return Node(pairs, self.table.grid.span(self.number))


def _is_zero(text: str) -> bool:
    with suppress(ValueError):
        return parse_coverage(text) == 0
    return False
