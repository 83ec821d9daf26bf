"""Finds what a name means, and explains a name that means nothing."""

from typing import NamedTuple

from ..diagnostics import Code, Report, Span, suggest
from ..model.expressions import Logic, Reference
from ..model.names import Path, dotted, written
from ..model.system import Located
from .events import Event
from .instances import EMITTED, RECEIVED, End, Instance


class Gate(NamedTuple):
    """A named expression."""

    instance: Instance
    name: str

    @property
    def logic(self) -> Logic:
        return self.instance.component.gates[self.name]


class Lookup:
    """A path is tried among an instance's own names and children first, then from the root."""

    def __init__(self, root: Instance, report: Report) -> None:
        self.root, self.report = root, report

    def name(self, instance: Instance, path: Path) -> Event | Gate | None:
        for start in (instance, self.root):
            if owner := start if len(path) == 1 else start.descend(path[:-1]):
                if event := owner.events.get(path[-1]):
                    return event
                if path[-1] in owner.component.gates:
                    return Gate(owner, path[-1])
        return None

    def port(self, instance: Instance, path: Path) -> End | None:
        """A component's own two-way port stands for what it receives, and another's for what that emits."""
        port = path[-1]
        if len(path) == 1:
            if instance.receives(port):
                return End(instance, RECEIVED, port)
            return End(instance, EMITTED, port) if instance.emits(port) else None
        for start in (instance, self.root):
            if (owner := start.descend(path[:-1])) and (owner.emits(port) or owner.receives(port)):
                return End(owner, EMITTED if owner.emits(port) else RECEIVED, port)
        return None

    def event(self, located: Located) -> Event | None:
        named = self.name(self.root, located.path)
        if isinstance(named, Event):
            return named
        self.report_name(self.root, located.path, located.span)
        return None

    def report_name(self, instance: Instance, path: Path, span: Span | None) -> None:
        if owner := self._owner(instance, path, span):
            known = [*owner.events, *owner.component.gates, *(self.root.events if len(path) == 1 else ())]
            help = suggest(path[-1], known)
            if owner.receives(path[-1]) or owner.emits(path[-1]):
                help = f"that is a port: write `Class-{dotted(path)}`"
            self.report.add(Code.UNKNOWN_EVENT, f"{owner.title} has no failure mode or event `{path[-1]}`", span, help)

    def report_port(self, instance: Instance, path: Path, span: Span | None, kind: str = "input") -> None:
        if owner := self._owner(instance, path, span):
            component = owner.component
            ports = component.inputs + component.outputs + component.ports
            wanted = {"input": component.inputs, "output": component.outputs}.get(kind, ()) + component.ports
            help = suggest(path[-1], ports if kind == "port" else wanted)
            if path[-1] in ports:
                help = f"`{path[-1]}` is an {'input' if path[-1] in component.inputs else 'output'}"
            elif (child := owner.child(path[-1])) and (its_ports := child.component.outputs + child.component.inputs):
                help = f"that is a component: name one of its ports, as in {written((*path, its_ports[0]))}"
            elif dashed := [name for name in owner.events if name.endswith(f"-{path[-1]}")]:
                help = f"a name with a dash needs quotes: {written(dashed[:1])}"
            elif not help and ports:
                help = f"its ports are {', '.join(ports[:8])}"
            self.report.add(Code.UNKNOWN_PORT, f"{owner.title} has no {kind} `{path[-1]}`", span, help)

    def _owner(self, instance: Instance, path: Path, span: Span | None) -> Instance | None:
        """The component that the path leads to, or None once the step that fails is reported."""
        owner = instance if len(path) == 1 or instance.child(path[0]) else self.root
        for name in path[:-1]:
            if not (child := owner.child(name)):
                help = suggest(name, [*owner.children, *(instance.children if owner is self.root else ())])
                if owner.descend(parts := tuple(name.split("."))):
                    help = f"quote each name by itself: {written(parts)}"
                self.report.add(Code.UNKNOWN_COMPONENT, f"{owner.title} has no component `{name}`", span, help)
                return None
            owner = child
        return owner


def span_of(logic: Logic, reference: Reference) -> Span | None:
    return logic.locate(reference.start, reference.end)
