"""Finds modules: gates whose events occur nowhere else, so that each is solved alone and is one variable above."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from .literals import literal_of, node_of, nodes_of
from .network import Network


@dataclass
class Decomposition:
    """A network's gates, regrouped. `gates` and `modules` list each after those under it."""

    events: int
    arguments: list[Sequence[int]]
    votes: dict[int, int]
    roots: list[int]
    gates: list[int]
    modules: list[int]


class _Visits(NamedTuple):
    """When a depth-first walk first and last meets each node, and when it leaves it; and the gates in the order left."""

    first: list[int]
    last: list[int]
    left: list[int]
    gates: list[int]


def decompose(network: Network, pairs: Iterable[tuple[int, int]] = ()) -> Decomposition:
    """The network with its modules marked. No module holds one event of a pair without the other.

    A gate is a module if all under it is met only between entering and leaving it (Dutuit and Rauzy, 1996).
    Independent arguments of an AND are also gathered under gates of their own, which are modules too.
    """
    arguments = list(network.arguments)
    first, last, left, old_gates = _visit(network)
    for one, other in pairs:
        first[one] = first[other] = min(first[one], first[other])
        last[one] = last[other] = max(last[one], last[other])
    gates: list[int] = []
    modules: list[int] = []

    def new_module(literals: list[int]) -> int:
        if len(literals) == 1:
            return literals[0]
        module = len(arguments)
        arguments.append(literals)
        gates.append(module)
        modules.append(module)
        return literal_of(module)

    for gate in old_gates:  # `first` and `last` are widened to cover all that lies under a gate
        literals = arguments[gate]
        below = nodes_of(literals)
        entered = first[gate]
        earliest = min([first[node] for node in below])
        latest = max([last[node] for node in below])
        if len(literals) > 2 and gate not in network.votes:
            clusters = _clusters(literals, first, last)
            independent = [members for start, end, members in clusters if start > entered and end < left[gate]]
            if len(clusters) > 1 and independent:
                parts = [new_module(members) for members in independent]
                moved = {literal for members in independent for literal in members}
                tied = [literal for literal in literals if literal not in moved]
                arguments[gate] = [*tied, new_module(parts)] if tied else parts
        gates.append(gate)
        if earliest > entered and latest < left[gate]:
            modules.append(gate)
        first[gate], last[gate] = min(entered, earliest), max(last[gate], latest)
    return Decomposition(network.events, arguments, network.votes, network.roots, gates=gates, modules=modules)


def _visit(network: Network) -> _Visits:
    first, last, left = ([0] * len(network.arguments) for _ in range(3))
    gates = []
    clock = 0
    stack = nodes_of(reversed(network.roots))
    while stack:
        node = stack.pop()
        clock += 1
        if node < 0:  # the complement of a gate whose arguments are done
            last[~node] = left[~node] = clock
            gates.append(~node)
            continue
        last[node] = clock
        if not first[node]:
            first[node] = clock
            if literals := network.arguments[node]:
                stack.append(~node)
                stack += nodes_of(reversed(literals))
    return _Visits(first, last, left, gates)


def _clusters(literals: Sequence[int], first: list[int], last: list[int]) -> list[tuple[int, int, list[int]]]:
    """The start, end and members of each group of literals whose visiting times overlap. Groups share no event."""
    clusters: list[tuple[int, int, list[int]]] = []
    for literal in sorted(literals, key=lambda literal: first[node_of(literal)]):
        node = node_of(literal)
        if clusters and first[node] <= clusters[-1][1]:
            start, end, members = clusters[-1]
            members.append(literal)
            clusters[-1] = start, max(end, last[node]), members
        else:
            clusters.append((first[node], last[node], [literal]))
    return clusters


def without_modules(network: Network) -> Decomposition:
    """The network as it is, for work that needs one diagram over the events themselves."""
    gates = network.live_gates(network.fanouts())
    return Decomposition(network.events, network.arguments, network.votes, network.roots, gates=gates, modules=[])
