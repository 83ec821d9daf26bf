"""Splits a temporal tree into independent cores, each of which needs a Markov chain, and a static rest."""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable
from dataclasses import dataclass

from ..graph import AND, EVENT, FALSE, NOT, OR, TRUE, Graph, reachable
from .dynamics import Dynamics


@dataclass(frozen=True)
class Core:
    """A dynamic gate or a waiting clock, with all that bears on it and all that overlaps with that.

    It has a graph of its own, in which each node comes after its arguments and the groups are in the order in which they
    claim. `events` gives the tree's events for each of its leaves, which stands for their OR. `outputs` are the nodes that
    the rest of the tree reads, and `read_as` are their numbers there.
    """

    graph: Graph
    dynamics: Dynamics
    events: dict[int, tuple[int, ...]]
    outputs: tuple[int, ...]
    read_as: tuple[int, ...]

    @property
    def shape(self) -> Hashable:
        """Equal for cores that are the same but for their names."""
        number = {unit: index for index, unit in enumerate(self.dynamics.claimants)}.get
        groups = [
            (group.node, *map(number, group.units), None, *map(number, group.owners)) for group in self.dynamics.groups
        ]
        timings = [
            (node, timing.dormancy, timing.after, timing.unless, *map(number, timing.owners))
            for node, timing in self.dynamics.timings.items()
        ]
        gates = zip(self.graph.operators, map(tuple, self.graph.arguments), strict=True)
        return tuple(gates), frozenset(groups), frozenset(timings), self.outputs


@dataclass(frozen=True)
class Split:
    """`graph` is a copy of the tree with fewer gates, in which events keep their numbers. It is static above the cores."""

    graph: Graph
    dynamics: Dynamics
    root: int
    cores: list[Core]


def split(tree: Graph, dynamics: Dynamics, root: int, may_join: Callable[[int], bool]) -> Split:
    """The tree under `root`, as its cores and the static rest.

    Events of which `may_join` holds become one leaf if only the same OR reads them, and their clocks run alike.
    """
    graph, dynamics, root = _without_needless_gates(tree, dynamics, root)
    core_of = _cores_of_nodes(graph, dynamics, root)
    _absorb_static_gates(graph, root, core_of)
    above = [() if node in core_of else arguments for node, arguments in enumerate(graph.arguments)]
    outputs: defaultdict[int, list[int]] = defaultdict(list)
    for node in reachable(above, [root]):
        if node in core_of:
            outputs[core_of[node]].append(node)
    return Split(graph, dynamics, root, [_core(graph, dynamics, nodes, may_join) for nodes in outputs.values()])


def readers_of(graph: Graph, dynamics: Dynamics, roots: list[int]) -> Counter[int]:
    """How often each node is read: as a root, by a gate, or to start or stop a clock."""
    readers = Counter(roots)
    for node in dynamics.nodes_bearing_on(graph, roots):
        timing = dynamics.timings.get(node)
        readers.update((timing.after, timing.unless) if timing else graph.arguments[node])
    return readers


def _without_needless_gates(tree: Graph, dynamics: Dynamics, root: int) -> tuple[Graph, Dynamics, int]:
    """A copy in which a gate with one input is that input, and an OR that only an OR reads is a part of that one."""
    graph = Graph(list(tree.operators), list(tree.arguments))
    operators, arguments = graph.operators, graph.arguments
    same = {FALSE: FALSE, TRUE: TRUE}
    for node in sorted(dynamics.nodes_bearing_on(tree, [root])):
        arguments[node] = below = [same[argument] for argument in arguments[node]]
        same[node] = below[0] if len(below) == 1 and operators[node] in (AND, OR) else node
    dynamics, root = dynamics.renumbered(same), same[root]
    readers = readers_of(graph, dynamics, [root])
    merged: set[int] = set()
    for node in sorted(readers, reverse=True):
        if operators[node] == OR and node > TRUE and node not in merged:
            inputs: list[int] = []
            pending = list(reversed(arguments[node]))
            while pending:
                if operators[argument := pending.pop()] == OR and readers[argument] == 1:
                    merged.add(argument)
                    pending += reversed(arguments[argument])
                else:
                    inputs.append(argument)
            arguments[node] = list(dict.fromkeys(inputs))
    return graph, dynamics, root


def _cores_of_nodes(graph: Graph, dynamics: Dynamics, root: int) -> dict[int, int]:
    """For each node that bears on a dynamic one, a number that it shares with all that it is linked to."""
    seeds = [node for node in dynamics.nodes_bearing_on(graph, [root]) if dynamics.is_dynamic(graph, node)]
    linked: defaultdict[int, list[int]] = defaultdict(list)
    for node in dynamics.nodes_bearing_on(graph, seeds):
        for other in dynamics.influences(graph, node):
            if other > TRUE:
                linked[node].append(other)
                linked[other].append(node)
    core_of: dict[int, int] = {}
    for seed in seeds:
        pending = [seed]
        while pending:
            if (node := pending.pop()) not in core_of:
                core_of[node] = seed
                pending += linked[node]
    return core_of


def _absorb_static_gates(graph: Graph, root: int, core_of: dict[int, int]) -> None:
    """Adds to each core the gates that only combine its outputs. It then has fewer outputs, and can forget more."""
    for node in reachable(graph.arguments, [root]):
        operator, arguments = graph.operators[node], graph.arguments[node]
        if node in core_of or not arguments or operator == NOT:
            continue
        by_core: defaultdict[int | None, list[int]] = defaultdict(list)
        for argument in arguments:
            by_core[core_of.get(argument)].append(argument)
        if len(by_core) == 1 and arguments[0] in core_of:
            core_of[node] = core_of[arguments[0]]
        elif operator in (AND, OR):
            regrouped: list[int] = []
            for core, members in by_core.items():
                if core is not None and len(members) > 1:
                    members = [graph.add(operator, members)]
                    core_of[members[0]] = core
                regrouped += members
            graph.arguments[node] = regrouped


def _core(whole: Graph, dynamics: Dynamics, outputs: list[int], may_join: Callable[[int], bool]) -> Core:
    """The core with these outputs, in a graph of its own."""
    nodes = dynamics.nodes_bearing_on(whole, outputs)
    readers = readers_of(whole, dynamics, outputs)
    joined: dict[int, list[int]] = {}  # by the first event of each leaf
    for gate in (node for node in nodes if whole.operators[node] == OR):
        by_timing: defaultdict[Hashable, list[int]] = defaultdict(list)
        for event in whole.arguments[gate]:
            if whole.operators[event] == EVENT and readers[event] == 1 and may_join(event):
                by_timing[dynamics.timings.get(event)].append(event)
        joined |= {events[0]: events for events in by_timing.values()}
    gone = {event for events in joined.values() for event in events[1:]}

    inside = set(nodes)
    groups = [node for node in dynamics.group_at if node in inside]
    graph, number, events = Graph(), {FALSE: FALSE, TRUE: TRUE}, {}
    for node in reachable(whole.arguments, groups + nodes):
        if node > TRUE and node not in gone:
            arguments = [number[argument] for argument in whole.arguments[node] if argument not in gone]
            number[node] = graph.add(whole.operators[node], arguments)
            if whole.operators[node] == EVENT:
                events[number[node]] = tuple(joined.get(node, [node]))
    return Core(
        graph,
        dynamics.renumbered(number),
        events,
        outputs=tuple(number[node] for node in outputs),
        read_as=tuple(outputs),
    )
