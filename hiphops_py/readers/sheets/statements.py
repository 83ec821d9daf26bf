"""Turns the lines of a table into the entries of a document. A cell is settled in the ledger by being taken here."""

import math
import re
from contextlib import suppress

from ...diagnostics import Code, Span
from ...model.names import quote
from ...model.quantities import parse_coverage, parse_flag, parse_fraction, parse_rate
from ..documents import Node
from .boards import is_of_a_board
from .columns import EVIDENCE, FRACTIONS, RATES, TIMES
from .ledger import Ledger
from .lines import FIGURES, Line, names_no_mechanism
from .tables import Table, lack_of_value

BY_TYPE = "type:"
EVERY_MECHANISM = ""  # a coverage under this name caps the earlier ones of all
_OF_A_BLOCK = {"mode", "deviation", *RATES, *FRACTIONS}
_COVERAGES = {"dc_single", "dc_latent"}
_OF_A_MODE = (*FIGURES, "repair_time", "test_interval", "transient", "description", "safe_fraction", "source")


class Statements:
    def __init__(
        self, document: Node, table: Table, ledger: Ledger, counted: dict[tuple[str, ...], Span], with_ticks: bool
    ) -> None:
        """`counted` is shared by the tables of a file, and says where each figure was first given."""
        self.counted, self.with_ticks = counted, with_ticks
        self.document, self.table, self.ledger, self.report = document, table, ledger, ledger.report
        self.line = Line(0, {})
        self.has_catalogued_modes = is_of_a_board(table)
        self.seen: set[tuple[str, ...]] = set()

    def has(self, key: str) -> bool:
        return key in self.line.cells

    def span(self, key: str) -> Span:
        if self.has(key):
            return self.table.grid.span(*self.ledger.origin(self.line.cells[key].address))
        return self.table.span(self.line.number, key)

    def take(self, key: str) -> Node:
        """The value of a cell, which thereby counts as a statement."""
        cell = self.line.cells[key]
        self.ledger.state(cell.address)
        if key in RATES + FRACTIONS + TIMES and cell.address in self.table.grid.layout.dates:
            help = "a spreadsheet program makes one of such as `1.5` or `1-5`: type the number again"
            self.report.add(Code.BAD_VALUE, "this cell holds a date", self.span(key), help)
        return Node(cell.text, self.span(key))

    def name(self, key: str) -> str:
        """As `take`, where only the text is needed."""
        self.ledger.state(self.line.cells[key].address)
        return self.line.text(key)

    def flag(self, key: str) -> bool:
        try:
            return parse_flag(self.name(key))
        except ValueError as error:
            help = "write yes or no" + (", and the reason in a column `safe_reason`" if key == "safe" else "")
            self.report.add(Code.BAD_VALUE, str(error), self.span(key), help)
            return False

    def items(self, key: str) -> list[Node]:
        return [Node(text.strip(), self.span(key)) for text in re.split(r"[,;\n]", self.name(key)) if text.strip()]

    def within(self, node: Node, key: str, *names: str, kind: type = dict) -> Node:
        """The mapping, or at the end the list, under some names; it is made if it is new."""
        for position, name in enumerate(names, 1):
            if name not in node.value:
                span = self.span(key)
                node.value[name] = Node(name, span), Node(kind() if position == len(names) else {}, span)
            node = node.value[name][1]
        return node

    def put(self, node: Node, name: str, key: str, named_by: str = "") -> None:
        if self.has(key):
            value = self.take(key)
            _, first = node.value.setdefault(name, (Node(name, self.span(named_by or key)), value))
            if _is_same(key, first.value, value.value):
                return
            if key in EVIDENCE:
                self.explain(
                    Code.NOT_READ, f"of several texts under `{key}` for one thing, only the first is read", key
                )
            elif key == "description" and not self.line.cells.keys() & FIGURES:  # with a figure, it may be another mode
                self.explain(Code.NOT_READ, "of several descriptions of one thing, only the first is read", key)
            else:
                self.report.add(Code.DUPLICATE, f"this differs from `{first.value}` in {first.span.place}", value.span)

    def explain(self, code: Code, message: str, key: str) -> None:
        self.ledger.explain(code, message, [self.line.cells[key].address])

    def needs(self, key: str, other: str) -> bool:
        if not self.has(other):
            self.report.add(Code.MISSING, f"a row with `{key}` needs `{other}`", self.span(key))
        return self.has(other)

    def add(self, line: Line) -> None:
        self.line, keys = line, line.cells.keys()
        if lacking := {key: lack for key in keys if (lack := lack_of_value(line.cells[key].written))}:
            for key, (message, help) in lacking.items():
                self.report.add(Code.BAD_VALUE, message, self.span(key), help)
            return
        has_block = self.has("block") or bool(line.block and keys & {"mode", "deviation", "ignores"})
        self.put(self.document, "mission_time", "mission_time")
        if self.has("include"):
            self.within(self.document, "include", "include", kind=list).value.append(self.take("include"))
        is_listed = self.has("mechanism") and not (
            has_block or "mode" in self.table.columns or keys & {"logic", "asil"}
        )
        if is_listed or (self.has("fails_when") and self.needs("fails_when", "mechanism")):
            self.mechanism(has_block)
        if has_block:
            self.block()
            return
        if keys & {"logic", "asil"} or (self.has("hazard") and not self.has("mechanism")):
            self.hazard()
        is_of_mechanism = self.has("mechanism") and (self.has("fails_when") or "mode" not in self.table.columns)
        for key in sorted(keys & _OF_A_BLOCK - (_COVERAGES if is_of_mechanism else set())):
            self.needs(key, "block" if key in ("mode", "deviation") else "mode")

    def mechanism(self, has_block: bool) -> None:
        """On a block's row, the description and the hazards are those of the mode."""
        mechanism = self.within(self.document, "mechanism", "mechanisms", self.name("mechanism"))
        self.put(mechanism, "fails_when", "fails_when")
        if has_block:
            return
        for key in ("description", "dc_single", "dc_latent", "rationale", "interval", "handling_time", "perceived"):
            self.put(mechanism, key, key)
        self.requirements(mechanism)
        if self.has("hazard") and "hazards" in mechanism.value:
            message = f"these hazards replace those in {mechanism.value['hazards'][1].span.place}"
            self.explain(Code.UNREAD_DATA, message, "hazard")
        self.scope(mechanism)

    def requirements(self, node: Node) -> None:
        if self.has("requirements"):
            listed = self.within(node, "requirements", "requirements", kind=list).value
            listed += [item for item in self.items("requirements") if all(item.value != own.value for own in listed)]

    def scope(self, node: Node) -> None:
        if self.line.goals and not self.has("hazard"):
            goals = Node([Node(goal, node.span) for goal in self.line.goals], node.span)
            node.value["hazards"] = Node("hazards", node.span), goals
        elif self.has("hazard"):
            is_all = self.line.text("hazard").lower() == "all"
            scope = self.take("hazard") if is_all else Node(self.items("hazard"), self.span("hazard"))
            node.value["hazards"] = Node("hazards", scope.span), scope

    def hazard(self) -> None:
        if self.needs(min(self.line.cells.keys() & {"logic", "asil", "hazard"}), "hazard"):
            hazard = self.within(self.document, "hazard", "hazards", self.name("hazard"))
            for name, key in (("cause", "logic"), ("asil", "asil"), ("description", "description")):
                self.put(hazard, name, key)
            for key in ("ftti", "safe_state"):
                self.put(hazard, key, key)
            self.requirements(hazard)

    def block(self) -> None:
        address = self.name("block") if self.has("block") else self.line.block
        by_type = address.lower().startswith(BY_TYPE)
        names = ("types", address[len(BY_TYPE) :].strip()) if by_type else ("components", address)
        entry = self.within(self.document, "block", *names)
        for name, key in (("rate", "block_rate"), ("type", "library_type"), ("stand_in", "stand_in")):
            self.put(entry, name, key)
        self.put(entry, "designator", "designator")
        for hazard in self.line.goals or [own.strip() for own in re.split(r"[,;\n]", self.line.text("hazard")) if own]:
            for key in ("ftti", "safe_state"):
                if self.has(key) and hazard.lower() != "all":
                    self.put(self.within(self.document, key, "hazards", hazard), key, key)
        if self.has("safety_related"):
            self.safety_related(entry)
        if self.has("ignores"):
            self.within(entry, "ignores", "ignores", kind=list).value.extend(self.items("ignores"))
        if self.has("quantity") and self.name("quantity") != "1":
            self.explain(
                Code.ASSUMED, "each rate is taken as written, and is not multiplied by the quantity", "quantity"
            )
        if self.has("asil") and self.has("hazard") and self.line.text("hazard").lower() != "all":
            for hazard in self.items("hazard"):
                self.put(self.within(self.document, "hazard", "hazards", hazard.value), "asil", "asil")
        elif self.has("asil"):
            for goal in self.line.goals:
                self.put(self.within(self.document, "asil", "hazards", goal), "asil", "asil")
        if self.has("logic") and self.needs("logic", "deviation"):
            self.put(self.within(entry, "deviation", "deviations"), self.name("deviation"), "logic", "deviation")
        elif self.has("deviation") and self.needs("deviation", "mode"):
            self.within(entry, "mode", "effects", self.name("mode"), kind=list).value.extend(self.items("deviation"))
        if self.has("mode"):
            self.mode(entry)
            return
        self.doubt_repeat()
        self.put(entry, "rate", "rate")
        self.put(entry, "source", "source")
        if not self.has("logic"):
            self.put(entry, "description", "description")
        for key in sorted(self.line.cells.keys() & FRACTIONS):
            self.needs(key, "mode")

    def safety_related(self, entry: Node) -> None:
        """A part is safety-related if any of its rows says so."""
        is_related, span = self.flag("safety_related"), self.span("safety_related")
        said = Node("safety_related", span), Node("yes" if is_related else "no", span)
        _, first = entry.value.setdefault("safety_related", said)
        if first.value != said[1].value:
            message = f"the part is safety-related if any mode is, though this differs from {first.span.place}"
            self.explain(Code.NOT_READ, message, "safety_related")
            if is_related:
                entry.value["safety_related"] = said

    def mode(self, entry: Node) -> None:
        line, name = self.line, self.name("mode")
        identity = (line.block, *map(line.text, ("mode", "deviation", "hazard", "mechanism", "latent_mechanism")))
        figures = [cell.address for key, cell in line.cells.items() if key in FIGURES]
        if identity in self.seen and any(cell == self.ledger.origin(cell) for cell in figures):
            message = f"`{line.block}` has the mode `{name}` twice"
            self.report.add(Code.DUPLICATE, message, self.span("mode"), "rename one, or add them up")
        else:
            self.doubt_repeat()
        self.seen.add(identity)
        is_known = self.has_catalogued_modes and not (
            line.cells.keys() & _OF_A_MODE or "single_point" in self.table.columns
        )
        mode = Node({}, self.span("mode")) if is_known else self.within(entry, "mode", "failure_modes", name)
        for key in _OF_A_MODE:
            self.put(mode, key, key)
        if self.has("safe") and self.flag("safe"):
            safe = self.take("mode")
            if self.has("safe_reason"):
                safe = Node({name: (safe, self.take("safe_reason"))}, safe.span)
            self.within(entry, "safe", "safe", kind=list).value.append(safe)
        if ticked := [key for key in ("single_point", "latent") if key in self.table.columns and self.with_ticks]:
            ticks: dict[str, Node] = {
                key: self.take(key) if self.has(key) else Node("no", self.span(key)) for key in ticked
            }
            self.within(mode, ticked[0], "ticks", kind=list).value.append(self.scoped(ticks))
        claims: dict[str, dict[str, Node]] = {}
        for key in ("dc_single", "dc_latent"):
            if self.has(key):
                for mechanism in self.mechanisms_of(key):
                    claims.setdefault(mechanism, {})[key] = self.take(key)
        for mechanism, claim in claims.items():
            self.qualify(mechanism, claim)
            self.within(entry, "mode", "covered_by", mechanism, quote(name), kind=list).value.append(self.scoped(claim))

    def qualify(self, mechanism: str, claim: dict[str, Node]) -> None:
        """What a mode's row says of the mechanism that it credits."""
        if mechanism == EVERY_MECHANISM or all(is_zero(figure.value) for figure in claim.values()):
            return
        applies = {"handling_time": "dc_single" in claim, "perceived": "dc_latent" in claim, "requirements": True}
        for key in filter(self.has, (key for key in applies if applies[key])):
            own = self.within(self.document, key, "mechanisms", mechanism)
            if key == "requirements":
                self.requirements(own)
            else:
                self.put(own, key, key)
        keys = ("rationale", "interval") if "dc_latent" in claim else ("rationale",)
        claim |= {key: self.take(key) for key in keys if self.has(key)}

    def doubt_repeat(self) -> None:
        """Rows that repeat a figure may be portions that add up, unless each is for a goal of its own."""
        for key, cell in self.line.cells.items():
            if key in FIGURES and cell.address == self.ledger.origin(cell.address):
                goal = self.line.text("hazard") or (
                    self.table.grid.goal or self.table.grid.title if "single_point" in self.table.columns else ""
                )
                span = self.span(key)
                if self.counted.setdefault((self.line.block, self.line.text("mode"), goal), span) is not span:
                    message = "a figure that is given again for the same part and mode counts once"
                    self.ledger.explain(Code.ASSUMED, message, [cell.address], "leave it blank, or rename the mode")
                return

    def mechanisms_of(self, coverage: str) -> list[str]:
        """Those that a coverage on this line is said of. With none named, no earlier mechanism may claim more."""
        own = (
            "latent_mechanism" if coverage == "dc_latent" and "latent_mechanism" in self.table.columns else "mechanism"
        )
        name = self.name(own) if self.has(own) else ""
        if is_zero(self.line.text(coverage)):
            return [EVERY_MECHANISM if names_no_mechanism(name) else name]
        name = name or (self.name("mechanism") if self.has("mechanism") else "")
        return [name] if name else [f"mechanism for {self.line.block}", EVERY_MECHANISM]

    def scoped(self, values: dict[str, Node]) -> Node:
        """A record of the values, for the hazards of this line."""
        pairs = {key: (Node(key, value.span), value) for key, value in values.items()}
        self.scope(record := Node(pairs, self.table.grid.span(self.line.number)))
        return record


def _is_same(key: str, one: str, other: str) -> bool:
    """A figure may be written in several ways, as `50` and `50.0`."""
    if one != other and key in RATES + FRACTIONS:
        parse = parse_rate if key in RATES else parse_fraction
        with suppress(ValueError):
            return math.isclose(parse(one), parse(other))
    return one == other


def is_zero(text: str) -> bool:
    with suppress(ValueError):
        return parse_coverage(text) == 0
    return False
