"""Writes fault trees in the Open-PSA Model Exchange Format."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import BinaryIO

from lxml import etree

from ..diagnostics import Code, Diagnostic
from ..logic.graph import AND, EVENT, NOT, OR, TRUE, reachable
from ..model.formulas import TIME, Apply, Term
from ..readers.markup import xml_text
from ..readers.openpsa.notes import Note
from ..synthesis import FaultTrees
from .openpsa_laws import exported_law

Element = etree._Element

_FOLDS = ("add", "sub", "mul", "div", "min", "max", "mean")  # SCRAM refuses these with one argument
_BOUND = (
    "This is the static bound of the hazard: it ignores the order of events, so its probability may be far too high."
)


def write_openpsa(trees: FaultTrees, hazards: Sequence[str], file: BinaryIO) -> None:
    """Names are reduced to what the format allows; each label keeps the real one."""
    etree.ElementTree(_Document(trees, hazards).root).write(
        file, encoding="UTF-8", xml_declaration=True, pretty_print=True
    )


def static_bounds(trees: FaultTrees, hazards: Sequence[str]) -> Iterator[Diagnostic]:
    """A warning for each hazard that the format cannot hold as it is."""
    for name in hazards:
        if trees.tops[name].written in trees.tree.dynamics:
            message = f"hazard `{name}` is written as its static bound, since Open-PSA knows nothing of order or spares"
            span = trees.design.model.hazards[name].span
            yield Diagnostic(Code.STATIC_BOUND, message, span, "its probability may be far too high", hazard=name)


class _Document:
    def __init__(self, trees: FaultTrees, hazards: Sequence[str]) -> None:
        self.tree, self.model = trees.tree, trees.design.model
        self.bounded = {warning.hazard for warning in static_bounds(trees, hazards)}
        self.taken: set[str] = set()
        self.parameters: dict[str, str] = {}
        self.root = etree.Element("opsa-mef", name=self.identifier(self.model.name))
        self.taken.clear()
        self.note(self.root, {Note.MISSION_TIME: self.model.mission_time})
        gates = etree.SubElement(self.root, "define-fault-tree", name="FaultTrees")
        self.data = etree.SubElement(self.root, "model-data")

        tops = {self.identifier(name): (name, trees.tops[name].node) for name in hazards}
        nodes = reachable(self.tree.arguments, [node for _, node in tops.values()])
        events_first = sorted(nodes, key=lambda node: self.tree.operators[node] != EVENT)
        self.names = {node: self.identifier(self.label(node)) for node in events_first}
        # Readers take only a gate that nothing uses for a hazard, so a shared top gets a gate above it.
        uses = Counter([node for _, node in tops.values()])
        uses.update(argument for node in nodes for argument in self.tree.arguments[node])
        own_tops = {}
        for name, (hazard, node) in tops.items():
            if uses[node] == 1 and node > TRUE and self.tree.operators[node] != EVENT:
                self.names[node], own_tops[node] = name, hazard
            else:
                self.refer(self.hazard(gates, name, hazard), node)
        for node in reversed(nodes):
            if self.tree.operators[node] == EVENT:
                self.basic_event(node)
            elif node in own_tops:
                self.gate(self.hazard(gates, self.names[node], own_tops[node]), node)
            elif node > TRUE:
                self.gate(self.define(gates, "gate", self.names[node], self.tree.label(node)), node)
            else:
                house = self.define(self.data, "house-event", self.names[node], "")
                etree.SubElement(house, "constant", value="true" if node == TRUE else "false")

    def label(self, node: int) -> str:
        return self.tree.event_at(node).name if self.tree.operators[node] == EVENT else f"G{node}"

    def identifier(self, name: str) -> str:
        base = re.sub(r"[^A-Za-z0-9_]+", "_", name).strip("_")
        candidate = base = base if base[:1].isalpha() else f"_{base}"
        while candidate.lower() in self.taken:
            candidate = f"{base}_{len(self.taken)}" if candidate == base else f"{candidate}_"
        self.taken.add(candidate.lower())
        return candidate

    def define(self, parent: Element, kind: str, name: str, label: str) -> Element:
        element = etree.SubElement(parent, f"define-{kind}", name=name)
        if label.strip() and label != name:
            etree.SubElement(element, "label").text = " ".join(xml_text(label).split())
        return element

    def note(self, element: Element, notes: Mapping[Note, object]) -> None:
        """Leaves out those that are None or empty."""
        texts = {note: " ".join(xml_text(str(value)).split()) for note, value in notes.items() if value is not None}
        if any(texts.values()):
            attributes = etree.SubElement(element, "attributes")
            for note, text in texts.items():
                if text:
                    etree.SubElement(attributes, "attribute", name=note.value, value=text)

    def hazard(self, parent: Element, identifier: str, name: str) -> Element:
        hazard, element = self.model.hazards[name], self.define(parent, "gate", identifier, name)
        targets = [metric.upper() for metric, limit in vars(hazard.targets).items() if limit is not None]
        if hazard.level not in (None, "QM"):
            targets.insert(0, f"ASIL {hazard.level}")
        description = f"{hazard.description} {_BOUND}" if name in self.bounded else hazard.description
        self.note(element, {Note.DESCRIPTION: description, Note.TARGETS: ", ".join(targets)})
        return element

    def refer(self, parent: Element, node: int) -> None:
        kind = "basic-event" if self.tree.operators[node] == EVENT else "gate" if node > TRUE else "house-event"
        etree.SubElement(parent, kind, name=self.names[node])

    def gate(self, element: Element, node: int) -> None:
        operator, arguments = self.tree.operators[node], self.tree.arguments[node]
        if operator > OR:
            formula = etree.SubElement(element, "atleast", min=str(operator))
        else:
            arguments = list(dict.fromkeys(arguments))
            passes = len(arguments) == 1 and operator != NOT
            formula = element if passes else etree.SubElement(element, {AND: "and", OR: "or", NOT: "not"}[operator])
        for position, argument in enumerate(arguments):
            if operator > OR and argument in arguments[:position]:  # solvers refuse a repeated argument
                twin = self.identifier(self.names[argument])
                self.refer(self.define(self.root[1], "gate", twin, ""), argument)
                etree.SubElement(formula, "gate", name=twin)
            else:
                self.refer(formula, argument)

    def basic_event(self, node: int) -> None:
        event = self.tree.event_at(node)
        element = self.define(self.data, "basic-event", self.names[node], event.name)
        term, notes = exported_law(event, self.model)
        notes[Note.DESCRIPTION] = event.description
        if event.kind == "condition":
            notes[Note.CONDITION] = event.is_fault
        if event.transient:
            notes[Note.TRANSIENT] = True
        self.note(element, notes)
        if term is not None:
            self.expression(element, term)

    def expression(self, parent: Element, term: Term) -> None:
        if isinstance(term, Apply) and term.function in _FOLDS and len(term.arguments) == 1:
            self.expression(parent, term.arguments[0])
        elif isinstance(term, Apply):
            holder = element = etree.SubElement(parent, term.function)
            for position, argument in enumerate(term.arguments):
                if term.function == "histogram" and position % 2:
                    holder = etree.SubElement(element, "bin")
                self.expression(holder, argument)
        elif term == TIME:
            etree.SubElement(parent, "system-mission-time")
        elif isinstance(term, str):
            if term not in self.parameters:
                self.parameters[term] = name = self.identifier(term)
                self.expression(self.define(self.data, "parameter", name, term), self.model.parameters[term])
            etree.SubElement(parent, "parameter", name=self.parameters[term])
        else:
            etree.SubElement(parent, "float", value=repr(term))
