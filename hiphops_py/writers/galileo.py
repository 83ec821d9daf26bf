"""Writes one hazard's fault tree in the Galileo format.

There, what lies under an input of a spare gate sleeps with that input. Here, a unit may also read what is not its own,
such as a supply. So each event and group gets a *home*, and elsewhere a dependency carries its failure to a stand-in.
"""

import re
from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from ..diagnostics import Code, Diagnostic, ModelError, Report, Source, some_of
from ..logic.graph import (
    AND,
    EVENT,
    FALSE,
    INCLUSIVE_PAND,
    INCLUSIVE_POR,
    NOT,
    OR,
    PAND,
    POR,
    SAND,
    STANDBY,
    TRUE,
    reachable,
)
from ..logic.temporal.dynamics import Dynamics, Group, Timing
from ..model.system import UNQUANTIFIED, Targets
from ..readers.galileo.document import MISSION_NOTE
from ..readers.galileo.doubts import doubts_about
from ..readers.galileo.structure import structure_of
from ..synthesis import FaultTrees
from ..synthesis.events import Event

_AWAKE = ""  # the home of what no unit owns
_KEYWORDS = {AND: "and", OR: "or", INCLUSIVE_PAND: "pand", INCLUSIVE_POR: "por", PAND: "pand-excl", POR: "por-excl"}


class Export(NamedTuple):
    """`diagnostics` say what the text leaves out, and where another tool may read it differently."""

    text: str
    diagnostics: list[Diagnostic]


def galileo_export(trees: FaultTrees, hazards: Sequence[str]) -> Export:
    """Raises ModelError, naming all that the format cannot hold."""
    if len(hazards) != 1:
        message = f"a Galileo file has one top event, and there are {len(hazards)} hazards"
        help = f"pass `--hazard` with one of {some_of(hazards)}" if hazards else ""
        raise ModelError.of(Code.USAGE, message, None, help)
    [name] = hazards
    hazard = trees.design.model.hazards[name]
    text = _Document(trees, name).text
    diagnostics = []
    if trees.tops[name].written in trees.tree.dynamics:  # tools agree on static trees
        doubts = doubts_about(structure_of(Source("", text=text), Report()))
        diagnostics = [replace(doubt, span=None) for doubt in doubts]
    if hazard.level not in (None, "QM") or hazard.targets != Targets():
        message = f"a Galileo file holds no components and no targets, so it gives `{name}` no metrics and no verdict"
        diagnostics.append(Diagnostic(Code.RESTATED, message, hazard.span))
    return Export(text, diagnostics)


class _Document:
    def __init__(self, trees: FaultTrees, hazard: str) -> None:
        self._tree, self._model, root = trees.tree, trees.design.model, trees.tops[hazard].written
        self._hazard, self._report = hazard, Report()
        self._dynamics = self._tree.dynamics.get(root, Dynamics((), {}))
        self._taken: set[str] = set()
        self._names: dict[Hashable, str] = {}
        self._gates: list[str] = []
        self._constraints: list[str] = []
        nodes = reachable(self._tree.arguments, self._dynamics.nodes_bearing_on(self._tree, [root]))
        leaves = [node for node in nodes if self._is_leaf(node)]
        top = self._new_name(hazard)
        for leaf in sorted(leaves, key=lambda leaf: self._tree.operators[leaf] != EVENT):
            self._names[leaf] = self._new_name(self._tree.label(leaf))
        self._failures = self._failures_of_units(nodes)
        self._inner = [() if self._is_leaf(node) else below for node, below in enumerate(self._tree.arguments)]
        self._homes = self._homes_of(leaves, root)

        self._gate(top, "or", [self._element(root, _AWAKE)])
        self._units: set[str] = set()
        units = {unit: self._unit(unit) for unit in self._failures}
        for group in self._dynamics.groups:  # their order settles a race
            self._gate(self._names[group.node], "wsp", [units[unit] for unit in group.units])
        events = [self._event(leaf) for leaf in leaves if self._tree.operators[leaf] == EVENT]
        self._report.raise_errors()
        head = [f'toplevel "{top}";']
        if not any(found.code == Code.NO_MISSION_TIME for found in self._model.diagnostics):  # or it would look stated
            head.insert(0, f"{MISSION_NOTE} {self._model.mission_time!r} h")
        self.text = "\n".join([*head, *self._gates, *self._constraints, *events, ""])

    def _is_leaf(self, node: int) -> bool:
        return self._tree.operators[node] in (EVENT, STANDBY)

    def _failures_of_units(self, nodes: list[int]) -> dict[str, int]:
        """Groups that share a unit may each have a node of their own for the same failure."""
        tree, shapes, shape_of = self._tree, dict[Hashable, int](), dict[int, int]()
        for node in nodes:
            shape = node if self._is_leaf(node) else (tree.operators[node], *map(shape_of.get, tree.arguments[node]))
            shape_of[node] = shapes.setdefault(shape, len(shapes))
        failures: dict[str, int] = {}
        for group in self._dynamics.groups:
            for unit, failure in zip(group.units, tree.arguments[group.node], strict=True):
                if shape_of[failures.setdefault(unit, failure)] != shape_of[failure]:
                    self._refuse(f"a unit that fails in another way for each group, as `{unit}` does")
        return failures

    def _homes_of(self, leaves: list[int], root: int) -> dict[int, tuple[str, ...]]:
        """A leaf's owners. An event that is as likely asleep as awake is at home where it is read, if that is one place."""
        readers: defaultdict[int, list[str]] = defaultdict(list)
        for unit, failure in [(_AWAKE, root), *self._failures.items()]:
            for node in reachable(self._inner, [failure]):
                readers[node].append(unit)
        homes = {}
        for leaf in leaves:
            waiting: Group | Timing = self._dynamics.group_at.get(leaf) or self._timing(leaf)
            is_free = isinstance(waiting, Timing) and len(readers[leaf]) == 1
            homes[leaf] = waiting.owners or (tuple(readers[leaf]) if is_free else (_AWAKE,))
        self._unread: defaultdict[str, list[int]] = defaultdict(list)
        for leaf, units in homes.items():
            for unit in (unit for unit in units if unit not in readers[leaf]):
                self._unread[unit].append(leaf)
        return homes

    def _timing(self, event: int) -> Timing:
        return self._dynamics.timings.get(event, Timing())

    def _unit(self, unit: str) -> str:
        """What sleeps with a unit and does not fail it must still lie under it, so it is ANDed with an impossible event."""
        name = self._element(self._failures[unit], unit)
        if unread := [self._names[leaf] for leaf in self._unread[unit]]:
            sleeping = self._gate(self._new_name(f"{unit} sleeping"), "and", [*unread, self._constant(FALSE)])
            name = self._gate(self._new_name(unit), "or", [name, sleeping])
        elif name in self._units:
            name = self._gate(self._new_name(unit), "or", [name])
        self._units.add(name)
        return name

    def _element(self, root: int, home: str) -> str:
        """The name of a node as that home reads it. Each home has its own copy of a gate."""
        for node in reachable(self._inner, [root]):
            if (node, home) not in self._names:
                self._names[node, home] = self._define(node, home)
        return self._names[root, home]

    def _define(self, node: int, home: str) -> str:
        operator, label = self._tree.operators[node], self._tree.label(node)
        if node <= TRUE:
            return self._constant(node)
        if self._is_leaf(node):
            return self._names[node] if home in self._homes[node] else self._stand_in(self._names[node])
        inputs = [self._names[argument, home] for argument in self._tree.arguments[node]]
        if operator in (AND, OR):
            inputs = list(dict.fromkeys(inputs))
            if len(inputs) == 1 and label in ("", self._hazard):
                return inputs[0]
        name = self._new_name(label or f"G{node}")
        if operator == NOT:
            self._refuse("a NOT or an XOR")
        elif operator == SAND:  # each no later than the other
            orders = [self._gate(self._new_name(name), "pand", order) for order in (inputs, inputs[::-1])]
            return self._gate(name, "and", orders)
        return self._gate(name, _KEYWORDS.get(operator) or f"{operator}of{len(inputs)}", inputs)

    def _gate(self, name: str, keyword: str, inputs: list[str]) -> str:
        """Other tools refuse an input that is repeated, so it gets a gate in between."""
        distinct: dict[str, None] = {}
        for own in inputs:
            distinct[self._gate(self._new_name(own), "or", [own]) if own in distinct else own] = None
        self._gates.append(_statement(name, keyword, list(distinct)))
        return name

    def _constrain(self, subject: str, keyword: str, inputs: list[str]) -> None:
        self._constraints.append(_statement(self._new_name(f"{subject} {keyword}"), keyword, inputs))

    def _constant(self, node: int) -> str:
        name = self._new_name("always" if node == TRUE else "never")
        self._constraints.append(f'"{name}" {"prob=1" if node == TRUE else "lambda=0"} dorm=1;')
        return name

    def _stand_in(self, trigger: str) -> str:
        name = self._new_name(trigger)
        self._constraints.append(f'"{name}" lambda=0 dorm=1;')
        self._constrain(name, "fdep", [trigger, name])
        return name

    def _event(self, node: int) -> str:
        event, name, timing = self._tree.event_at(node), self._names[node], self._timing(node)
        if obstacle := _obstacle_in(event):
            self._refuse(f"`{event.name}`, which {obstacle}", event)
        if timing.after != TRUE:
            before = self._names[timing.after] if self._is_leaf(timing.after) else self._element(timing.after, _AWAKE)
            if before == name:
                self._refuse(f"`{event.name}`, which waits for itself", event)
            self._constrain(name, "seq", [before, name])
        for rival in self._rivals(node):
            if rival == node or self._tree.operators[rival] != EVENT or node not in self._rivals(rival):
                self._refuse(f"the `unless` of `{event.name}`: a `mutex` is of events that stop each other", event)
            elif node < rival:
                self._constrain(name, "mutex", [name, self._names[rival]])
        real_name = " ".join(re.sub(r"[^\w .,:()\[\]-]", " ", event.name).split())
        return f'"{name}" {_law_of(event)} dorm={timing.dormancy!r};' + (
            "" if real_name == name else f" // {real_name}"
        )

    def _rivals(self, event: int) -> Iterator[int]:
        """The nodes of which each stops its clock."""
        operators, pending = self._tree.operators, [self._timing(event).unless]
        for node in pending:
            if operators[node] == OR:
                pending += self._tree.arguments[node]
            else:
                yield node

    def _new_name(self, wish: str) -> str:
        name = base = re.sub(r"[^A-Za-z0-9_-]+", "_", wish).strip("_") or "unnamed"
        while name in self._taken:
            name = f"{base}_{len(self._taken)}" if name == base else f"{name}_"
        self._taken.add(name)
        return name

    def _refuse(self, what: str, event: Event | None = None) -> None:
        span = event.span if event else self._model.hazards[self._hazard].span
        self._report.add(Code.UNSUPPORTED, f"a Galileo file cannot hold {what}", span, "convert to YAML")


def _statement(name: str, keyword: str, inputs: list[str]) -> str:
    return " ".join([f'"{name}"', keyword, *(f'"{own}"' for own in inputs)]) + ";"


def _obstacle_in(event: Event) -> str:
    law = event.law
    rest = replace(law, rate=None, probability=None, weibull=None, error_factor=None)
    if law.formula is not None:
        return "has a formula"
    if rest != UNQUANTIFIED:
        return "is repaired, tested or maintained"
    if law.probability is not None:
        return ""
    if law.rate is None and law.weibull is None:
        return "has no figure"
    return "has a risk time of its own" if event.risk_time is not None and not event.is_hastened else ""


def _law_of(event: Event) -> str:
    law = event.law
    if law.probability is not None:
        return f"prob={law.probability!r}"
    return f"shape={law.weibull[0]!r} rate={law.weibull[1]!r}" if law.weibull else f"lambda={law.rate!r}"
