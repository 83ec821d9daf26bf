"""Elaboration: one instance for each component, in an order that does not depend on the file's."""

from typing import Final, NamedTuple

from ..model.names import Path, by_one_line, kept_apart, shown
from ..model.system import NOTHING, Component, Connection, LoopKind, check_size
from .events import Event
from .stress import NO_STRESS, Stress

RECEIVED: Final = "in"
EMITTED: Final = "out"


class Instance:
    """A component at one place. `feeds` gives what reaches its inputs, and `delivered` its outputs from inside."""

    __slots__ = (
        "children",
        "component",
        "delivered",
        "events",
        "feeds",
        "label",
        "loops",
        "name",
        "parent",
        "stress",
        "typed",
    )

    def __init__(self, name: str, component: Component, parent: "Instance | None") -> None:
        self.name, self.component, self.parent = name, component, parent
        self.label: str = parent.qualify(name) if parent else ""
        self.children: dict[str, Instance] = {}
        self.events: dict[str, Event] = {}
        self.feeds: dict[str, list[End | Connection]] = {}
        self.delivered: dict[str, list[End | Connection]] = {}
        self.stress: Stress = NO_STRESS
        self.typed: dict[str, str] | None = None
        inherited = parent.loops if parent else NOTHING
        self.loops: dict[str, LoopKind] = {**inherited, **component.loops} if component.loops else inherited  # type: ignore[assignment]

    def qualify(self, name: str) -> str:
        return f"{self.label}.{shown(name)}" if self.label else shown(name)

    @property
    def path(self) -> Path:
        names, instance = [], self
        while instance.parent:
            names.append(instance.name)
            instance = instance.parent
        return tuple(reversed(names))

    @property
    def rate(self) -> float | None:
        """The whole rate in its mission, if one was given."""
        return None if self.component.rate is None else self.component.rate * self.stress.total

    @property
    def title(self) -> str:
        return f"component `{self.label}`" if self.parent else "the model"

    @property
    def is_leaf(self) -> bool:
        return self.component.is_leaf

    def receives(self, port: str) -> bool:
        component = self.component
        return port in component.inputs or port in component.ports or component.members.get(port) in component.inputs

    def emits(self, port: str) -> bool:
        component = self.component
        return port in component.outputs or port in component.ports or component.members.get(port) in component.outputs

    def descend(self, path: Path) -> "Instance | None":
        instance: Instance | None = self
        for name in path:
            instance = instance and instance.child(name)
        return instance

    def child(self, name: str) -> "Instance | None":
        if name in self.children or not self.children:
            return self.children.get(name)
        self.typed = self.typed or by_one_line(self.children)
        return self.children.get(self.typed.get(name, name))


class End(NamedTuple):
    """What a port receives, or what it emits."""

    instance: Instance
    side: str
    port: str

    def __str__(self) -> str:
        return self.instance.qualify(self.port)


def elaborate(root: Component) -> list[Instance]:
    """Every instance, the root first and each after its parent."""
    check_size(root)
    instances = [Instance("", root, None)]
    for parent in instances:
        if parts := parent.component.components:
            parent.children = {name: Instance(name, parts[name], parent) for name in kept_apart(sorted(parts))}
            instances += parent.children.values()
    return instances
