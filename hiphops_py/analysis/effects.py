"""What a failure mode does at its own component's outputs, and one level further."""

from collections import defaultdict
from collections.abc import Iterable

from ..model.expressions import Reference, Wildcard, spell
from ..synthesis import FaultTrees
from ..synthesis.events import Event
from ..synthesis.instances import EMITTED, Instance
from ..synthesis.propagate import Named, PortDeviation

MOST_NAMED = 6


def local_effects(trees: FaultTrees, instance: Instance, mode: str) -> list[str]:
    """The left sides of the rules that name the mode."""
    return [
        f"{'any deviation' if name is Wildcard.SAME else spell(name)} at {port.value if isinstance(port, Wildcard) else port}"
        for (name, port), rule in (instance.component.deviations or {}).items()
        if Reference((mode,)) in trees.design.resolver.leaves(rule.logic)
    ]


def next_level_effects(trees: FaultTrees) -> dict[Event, list[str]]:
    """The deviations that a mode leads to at the outputs of its subsystem; at the top level, of the next components.

    One more than MOST_NAMED is kept, to show that there are more.
    """
    tree = trees.tree
    readers: defaultdict[int, list[int]] = defaultdict(list)
    for node, arguments in enumerate(tree.arguments):
        for below in arguments:
            readers[below].append(node)
    groups: defaultdict[Instance, list[Event]] = defaultdict(list)
    for instance in trees.design.instances:
        if instance.parent:
            scope = instance.parent if instance.parent.parent else instance
            groups[scope] += [event for event in instance.events.values() if event in tree.event_nodes]

    def effects(scope: Instance, events: Iterable[Event]) -> dict[Event, list[str]]:
        def is_effect(node: int) -> bool:
            origin = tree.origins[node]
            if type(origin) is Named:
                return origin.kind != "loop"
            return (
                type(origin) is PortDeviation and origin.side == EMITTED and (origin.instance is scope) != scope.is_leaf
            )

        effects_at: dict[int, list[str]] = {}
        reached = [tree.event_nodes[event] for event in events]
        seen = set(reached)
        for node in reached:
            if is_effect(node):
                effects_at[node] = [tree.label(node)]
            else:
                reached += [above for above in dict.fromkeys(readers[node]) if above not in seen]
                seen.update(readers[node])
        for node in sorted(seen - effects_at.keys(), reverse=True):
            effects_at[node] = sorted({name for above in readers[node] for name in effects_at[above]})[: MOST_NAMED + 1]
        return {event: effects_at[tree.event_nodes[event]] for event in events}

    return {event: names for scope, events in groups.items() for event, names in effects(scope, events).items()}
