"""A Galileo file as a model: events become failure modes, spare gates standby groups, and the top event the hazard."""

import re
from collections import defaultdict
from itertools import pairwise

from ...diagnostics import Acceptance, Code, Report, Source, Span, some_of
from ...model.expressions import AtLeast, Expression, Logic, Ordered, Reference, Standby, all_of, any_of
from ...model.quantities import HIGH_RATE, parse_time
from ...model.system import CommonCause, Component, FailureMode, Hazard, Located, Model
from .doubts import doubts_about
from .elements import Element, Kind
from .structure import Structure, structure_of

MISSION_NOTE = "// mission time:"  # the format has none, so our own export notes it in a comment
_UNITLESS = Acceptance(Code.HIGH_RATE, "time has no unit in a Galileo file")


def read_galileo(source: Source, report: Report, name: str) -> Model:
    """Raises ModelError."""
    structure = structure_of(source, report)
    report.extend(doubts_about(structure))
    parts = _Parts(structure)
    if erlangs := [event for event in structure.of_kind(Kind.EVENT) if event.phases > 1]:
        message = f"each phase of {some_of(own.name for own in erlangs)} is an event, and adds to the order of cut sets"
        report.add(Code.RESTATED, message, erlangs[0].span)
    has_high_rates = any((mode.law.rate or 0) > HIGH_RATE for mode in parts.modes.values())
    top = structure.elements[structure.top]
    return Model(
        name,
        root=Component(failure_modes=parts.modes, gates=parts.gates),
        mission_time=_mission_time(source, report),
        common_causes=parts.dependencies,
        hazards={top.name: Hazard(Logic(_named(top.name)), span=top.span)},
        accept=(_UNITLESS,) if has_high_rates else (),
    )


def _mission_time(source: Source, report: Report) -> float:
    if note := re.search(rf"^{MISSION_NOTE}(.*)", source.text, re.MULTILINE):
        try:
            return parse_time(note[1].strip())
        except ValueError:  # somebody else's comment
            pass
    message = "the file gives no mission time, so the figures are for a time of 1, which is called an hour"
    report.add(Code.NO_MISSION_TIME, message, Span(source), "pass `--mission-time`, in the unit of the rates")
    return 1.0


def _named(name: str) -> Reference:
    return Reference((name,))


class _Parts:
    """The failure modes, gates and dependencies that say the same as a structure."""

    def __init__(self, structure: Structure) -> None:
        self._structure = structure
        self.modes: dict[str, FailureMode] = {}
        self.gates: dict[str, Logic] = {}
        units = [unit for gate in structure.of_kind(Kind.SPARE) for unit in gate.inputs]
        self._in_units = {element.name for element in structure.module(*units)}
        self._awake = {element.name for element in structure.module(structure.top)}
        self._after: defaultdict[str, list[Located]] = defaultdict(list)
        self._unless: defaultdict[str, list[Located]] = defaultdict(list)
        for gate in structure.of_kind(Kind.SEQUENCE):
            for earlier, later in pairwise(gate.inputs):
                self._after[later].append(Located((earlier,), gate.span))
        for gate in structure.of_kind(Kind.MUTEX):
            for name in gate.inputs:
                self._unless[name] += [Located((other,), gate.span) for other in gate.inputs if other != name]
        for element in structure.of_kind(Kind.EVENT):
            self._add_event(element)
        for element in structure.of_kind(Kind.VOTE, Kind.PAND, Kind.POR, Kind.SPARE):
            self._add_gate(element)
        self.dependencies = {own.name: self._dependency(own) for own in structure.of_kind(Kind.DEPENDENCY)}

    def _add_event(self, event: Element) -> None:
        """An Erlang law is a chain of modes. An event that only dependencies fail is no fault of its own."""
        after = tuple(self._after[event.name])
        if event.law.rate == 0 and event.name in self._structure.dependencies_on:
            self._define(event)
        elif event.phases == 1:
            self.modes[event.name] = self._mode(event, after)
        else:
            phases = [self._new_name(event, f"phase {number + 1}") for number in range(event.phases)]
            for phase in phases:
                self.modes[phase] = self._mode(event, after)
                after = (Located((phase,), event.span),)
            self._define(event, all_of(*map(_named, phases)))

    def _mode(self, event: Element, after: tuple[Located, ...]) -> FailureMode:
        sleeps = event.name in self._in_units and event.name not in self._awake and event.law.probability is None
        dormancy = event.dormancy if sleeps else None
        unless = tuple(self._unless[event.name])
        return FailureMode(event.law, span=event.span, dormancy=dormancy, after=after, unless=unless)

    def _add_gate(self, gate: Element) -> None:
        first, *others = inputs = list(map(_named, gate.inputs))
        if gate.kind == Kind.SPARE:
            self._add_spare_gate(gate)
        elif not others:
            self._define(gate, first)
        elif gate.kind == Kind.VOTE:
            self._define(gate, AtLeast(gate.need or len(inputs), tuple(inputs)))
        elif gate.kind == Kind.POR:
            self._define(gate, Ordered("POR", (first, any_of(*others)), gate.inclusive))
        else:
            for count, other in enumerate(others[:-1], 2):
                first = self._step(gate, f"first {count}", Ordered("PAND", (first, other), gate.inclusive))
            self._define(gate, Ordered("PAND", (first, others[-1]), gate.inclusive))

    def _add_spare_gate(self, gate: Element) -> None:
        group = _group_of(*map(_named, gate.inputs))
        if gate.name in self._structure.dependencies_on:  # a group must be the whole of a gate
            self._define(gate, self._step(gate, "units", group))
        else:
            self._define(gate, group)
        if gate.name in self._in_units and gate.name in self._awake:  # a group of its own wakes it at the start
            self._step(gate, "kept awake", _group_of(self._step(gate, "awake", _named(gate.name))))

    def _define(self, element: Element, *causes: Expression) -> None:
        """A dependency cannot list a gate among its `causes`, so the gate names the dependency."""
        dependencies = (_named(own.name) for own in self._structure.dependencies_on.get(element.name, ()))
        self.gates[element.name] = Logic(any_of(*causes, *dependencies), span=element.span)

    def _step(self, element: Element, remark: str, tree: Expression) -> Reference:
        name = self._new_name(element, remark)
        self.gates[name] = Logic(tree, span=element.span)
        return _named(name)

    def _new_name(self, element: Element, remark: str) -> str:
        name = f"{element.name} ({remark})"
        while name in self._structure.elements:
            name += "'"
        return name

    def _dependency(self, dependency: Element) -> CommonCause:
        trigger, *dependents = dependency.inputs
        causes = tuple(Located((name,), dependency.span) for name in dependents if name in self.modes)
        when = Logic(_named(trigger), span=dependency.span)
        return CommonCause(dependency.law, causes, span=dependency.span, when=when)


def _group_of(*units: Reference) -> Standby:
    return Standby(tuple(unit.path for unit in units), units)
