"""Writes fault trees in the Open-PSA Model Exchange Format."""

import re
from collections.abc import Sequence
from typing import BinaryIO

from lxml import etree

from ..logic.graph import AND, EVENT, NOT, OR, TRUE, reachable
from ..model.formulas import OPEN_PSA_FUNCTIONS, TIME, Apply, Term, subterms
from ..model.laws import Clock
from ..readers.markup import xml_text
from ..synthesis import FaultTrees
from ..synthesis.events import Event

Element = etree._Element


def write_openpsa(trees: FaultTrees, hazards: Sequence[str], file: BinaryIO) -> None:
    """Names are reduced to what the format allows; each label keeps the real one."""
    etree.ElementTree(_Document(trees, hazards).root).write(
        file, encoding="UTF-8", xml_declaration=True, pretty_print=True
    )


class _Document:
    def __init__(self, trees: FaultTrees, hazards: Sequence[str]) -> None:
        self.tree, self.model = trees.tree, trees.design.model
        self.taken: set[str] = set()
        self.parameters: dict[str, str] = {}
        self.root = etree.Element("opsa-mef", name=self.identifier(self.model.name))
        self.taken.clear()
        attributes = etree.SubElement(self.root, "attributes")
        etree.SubElement(attributes, "attribute", name="mission-time", value=repr(self.model.mission_time))
        gates = etree.SubElement(self.root, "define-fault-tree", name="FaultTrees")
        self.data = etree.SubElement(self.root, "model-data")

        tops = {self.identifier(name): (name, trees.tops[name].node) for name in hazards}
        nodes = reachable(self.tree.arguments, [node for _, node in tops.values()])
        events_first = sorted(nodes, key=lambda node: self.tree.operators[node] != EVENT)
        self.names = {node: self.identifier(self.label(node)) for node in events_first}
        self.names |= {node: name for name, (_, node) in tops.items() if node > TRUE}
        for name, (label, node) in tops.items():
            if self.names[node] != name:
                self.refer(self.define(gates, "gate", name, label), node)
        for node in reversed(nodes):
            if self.tree.operators[node] == EVENT:
                self.basic_event(node)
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
        if (term := self.law(event)) is not None:
            self.expression(element, term)

    def law(self, event: Event) -> Term | None:
        """A law that the format lacks is written as the probability that we report for it."""
        law, clock = event.law, Clock(self.model)
        reported = clock.probability(law, event.risk_time)
        time: Term = clock.age(law, event.risk_time) if event.risk_time or law.test_interval else TIME
        if law.formula is not None:
            terms = [law.formula, *self.model.parameters.values()]
            known = all(
                t.function in OPEN_PSA_FUNCTIONS for term in terms for t in subterms(term) if isinstance(t, Apply)
            )
            return law.formula if known and time == TIME else reported
        if law.weibull:
            return Apply("Weibull", (law.weibull[1], law.weibull[0], 0.0, time))
        size: Term | None = law.probability if law.rate is None else law.rate
        if size and law.error_factor and law.error_factor > 1:
            size = Apply("lognormal-deviate", (size, law.error_factor, 0.95))
        if law.rate is None or size is None:
            return size
        return (
            Apply("GLM", (0.0, size, 1 / law.repair_time, time))
            if law.repair_time
            else Apply("exponential", (size, time))
        )

    def expression(self, parent: Element, term: Term) -> None:
        if isinstance(term, Apply):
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
