"""Finds a design's standby groups and waiting clocks, and which modes sleep with which unit."""

from collections import defaultdict
from collections.abc import Container, Iterator

from ..diagnostics import Code, Diagnostic, Report, some_of
from ..logic.graph import AND, OR
from ..logic.temporal.dynamics import Dynamics, Group, Timing
from ..model.expressions import Reference, Standby, subexpressions
from ..model.laws import is_renewed
from ..model.names import Path
from .design import Design
from .events import Event
from .instances import Instance
from .lookup import Gate
from .propagate import FailureGraph

Unit = Instance | Gate | Event


class Controls:
    """The dynamics of a design, in nodes of its failure graph. `roots` must be in any tree that is to have them."""

    def __init__(self, design: Design, graph: FailureGraph, report: Report) -> None:
        self._design, self._graph = design, graph
        self._owners: defaultdict[Event | Gate, list[str]] = defaultdict(list)
        groups = sorted(_groups_in(design.instances), key=_place_in_the_model)
        self._units_of = units_of = {group: self._units(group, report) for group in groups}
        for unit in dict.fromkeys(unit for units in units_of.values() for unit in units):
            for owned in self._owned_by(unit):
                self._owners[owned].append(_name_of(unit))
        in_graph = (
            Group(_name_of(group), graph.node(group), tuple(map(_name_of, units)), tuple(self._owners.get(group, ())))
            for group, units in units_of.items()
        )
        mended = frozenset(
            graph.node(event) for event in design.events if is_renewed(event.law, design.model.parameters)
        )
        self.dynamics = Dynamics(tuple(in_graph), self._waiting_clocks(report), mended)
        self.roots = list(self.dynamics.group_at)
        for node, timing in self.dynamics.timings.items():
            self.roots += node, timing.after, timing.unless

    @property
    def sleepers(self) -> Container[Event | Gate]:
        """What belongs to a unit."""
        return self._owners

    def _units(self, group: Gate, report: Report) -> list[Unit]:
        standby, lookup = group.logic.tree, self._design.lookup
        assert isinstance(standby, Standby)

        def unit_at(path: Path) -> Unit | None:
            if standby.fails_when is None:
                return lookup.name(group.instance, path)
            return group.instance.descend(path) or lookup.root.descend(path)

        units = [unit for unit in map(unit_at, standby.units) if unit]
        if len(set(units)) < len(standby.units):
            message = f"the units of `{_name_of(group)}` must be different components, gates or failure modes"
            report.add(Code.BAD_VALUE, message, group.logic.span)
            report.raise_errors()
        return units

    def _owned_by(self, unit: Unit) -> set[Event | Gate]:
        """The modes and groups that wake with it. Those of the units of a group within it wake with these instead."""
        contents = set(self._contents(unit))
        if isinstance(unit, Instance):
            inner_units = [inner for inside in contents if isinstance(inside, Gate) for inner in self._units_of[inside]]
            contents.difference_update(*map(self._contents, inner_units))
        return contents

    def _contents(self, unit: Unit) -> Iterator[Event | Gate]:
        """The modes and groups within a component, or those that a gate names. What comes through a port is a supply."""
        if isinstance(unit, Instance):
            inside = _with_its_parts(unit)
            for instance in inside:
                yield from instance.events.values()
            yield from _groups_in(inside)
            return
        pending, seen = [unit], {unit}
        for named in pending:
            if isinstance(named, Event) or isinstance(named.logic.tree, Standby):
                yield named
                continue
            for leaf in subexpressions(named.logic.tree):
                meant = self._design.lookup.name(named.instance, leaf.path) if isinstance(leaf, Reference) else None
                if meant and meant not in seen:
                    seen.add(meant)
                    pending.append(meant)

    def _waiting_clocks(self, report: Report) -> dict[int, Timing]:
        graph, timings = self._graph, {}
        for instance in self._design.instances:
            for name, mode in instance.component.failure_modes.items():
                event, timing = instance.events[name], Timing()
                if event.law.probability is not None:  # it has no clock, and its `after` is an AND
                    if mode.unless:
                        message = f"`{event.name}` has a fixed probability, so it has no clock for `unless` to stop"
                        report.add(Code.BAD_VALUE, message, mode.unless[0].span, "write POR or NOT where it is used")
                    continue
                dormancy = _dormancy_in(instance) if mode.dormancy is None else mode.dormancy
                if event in self._owners and dormancy != 1:
                    timing = Timing(tuple(self._owners[event]), dormancy)
                    if dormancy > 1:
                        self._hasten(event, dormancy, report)
                if mode.after:
                    timing = timing._replace(after=graph.gate(AND, graph.triggers(instance, mode.after)))
                if mode.unless:
                    timing = timing._replace(unless=graph.gate(OR, graph.triggers(instance, mode.unless)))
                if timing != Timing():
                    timings[graph.node(event)] = timing
        return timings

    def _hasten(self, event: Event, dormancy: float, report: Report) -> None:
        """Whatever knows nothing of order must take the event at its highest rate, which it has while it sleeps."""
        model = self._design.model
        is_visited = event.law.visits or any(event in part.laws for part in self._design.upkeep)
        if event.law.formula is not None or is_visited or is_renewed(event.law, model.parameters):
            message = (
                f"`{event.name}` has a repair, a test, maintenance or a formula, so its dormancy cannot be above 100%"
            )
            report.add(Code.UNSUPPORTED, message, event.span, "give it its highest rate, and a dormancy of 100%")
        event.is_hastened = event.risk_time is None
        event.risk_time = (event.risk_time or model.mission_time) * dormancy


def idle_dormancies(design: Design, sleepers: Container[Event | Gate]) -> Iterator[Diagnostic]:
    """A `dormancy` that no group puts to use suggests a spare that was left out of its group."""
    idle = {}
    for instance in design.instances:
        component = instance.component
        if component.dormancy not in (None, 1):
            inside = _with_its_parts(instance)
            if not any(event in sleepers for part in inside for event in part.events.values()):
                idle[instance.label] = component.span
        for name, mode in component.failure_modes.items():
            if mode.dormancy is not None and mode.dormancy != 1 and (event := instance.events[name]) not in sleepers:
                idle[event.name] = event.span
    if idle:
        message = f"the dormancy of {some_of(idle)} has no effect, since no standby group has it in a unit"
        yield Diagnostic(Code.IDLE_DORMANCY, message, idle[min(idle)], "list it under `units`, or remove `dormancy`")


def _with_its_parts(instance: Instance) -> list[Instance]:
    inside = [instance]
    for part in inside:
        inside += part.children.values()
    return inside


def _groups_in(instances: list[Instance]) -> Iterator[Gate]:
    for instance in instances:
        for name, logic in instance.component.gates.items():
            if isinstance(logic.tree, Standby):
                yield Gate(instance, name)


def _place_in_the_model(group: Gate) -> list[int]:
    """A system's own groups come before those of its parts, and each in the order in which they are written."""
    instance = group.instance
    place = [-1, list(instance.component.gates).index(group.name)]
    while instance.parent:
        place.insert(0, list(instance.parent.component.components).index(instance.name))
        instance = instance.parent
    return place


def _name_of(unit: Unit) -> str:
    if isinstance(unit, Instance):
        return f"component {unit.label}"  # a gate or a mode may have the same name
    return unit.instance.qualify(unit.name) if isinstance(unit, Gate) else unit.name


def _dormancy_in(instance: Instance) -> float:
    """That of the nearest component that states one. A spare is hot unless something says otherwise."""
    while instance.component.dormancy is None and instance.parent:
        instance = instance.parent
    return 1.0 if instance.component.dormancy is None else instance.component.dormancy
