"""Finds modules: gates whose events occur nowhere else, so that each is solved alone and is one variable above."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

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


def decompose(network: Network, pairs: Iterable[tuple[int, int]] = ()) -> Decomposition:
    """Compare each gate's visiting times with those of the nodes under it (Dutuit and Rauzy, 1996).

    Independent arguments of an AND are also gathered under gates of their own, which are modules too.
    No module holds one event of a pair without the other.
    """
    arguments = list(network.arguments)
    first, last, left, order = _visit(network)
    for one, other in pairs:
        first[one] = first[other] = min(first[one], first[other])
        last[one] = last[other] = max(last[one], last[other])
    gates: list[int] = []
    modules: list[int] = []

    def new_module(literals: list[int]) -> int:
        if len(literals) == 1:
            return literals[0]
        arguments.append(literals)
        gates.append(len(arguments) - 1)
        modules.append(gates[-1])
        return 2 * modules[-1]

    for gate in order:  # `first` and `last` are widened to cover all that lies under a gate
        below = arguments[gate]
        entered = first[gate]
        earliest = min([first[literal >> 1] for literal in below])
        latest = max([last[literal >> 1] for literal in below])
        if len(below) > 2 and gate not in network.votes:
            clusters = _clusters(below, first, last)
            free = [members for start, end, members in clusters if start > entered and end < left[gate]]
            if len(clusters) > 1 and free:
                parts = [new_module(members) for members in free]
                moved = {literal for members in free for literal in members}
                tied = [literal for literal in below if literal not in moved]
                arguments[gate] = [*tied, new_module(parts)] if tied else parts
        gates.append(gate)
        if earliest > entered and latest < left[gate]:
            modules.append(gate)
        first[gate], last[gate] = min(entered, earliest), max(last[gate], latest)
    return Decomposition(network.events, arguments, network.votes, network.roots, gates, modules)


def _visit(network: Network) -> tuple[list[int], list[int], list[int], list[int]]:
    """When each node is first and last met and when it is left, depth first; and the gates in the order left."""
    first, last, left = ([0] * len(network.arguments) for _ in range(3))
    order = []
    clock = 0
    stack = network.roots[::-1]
    while stack:
        literal = stack.pop()
        clock += 1
        if literal < 0:
            last[~literal] = left[~literal] = clock
            order.append(~literal)
            continue
        node = literal >> 1
        last[node] = clock
        if not first[node]:
            first[node] = clock
            if below := network.arguments[node]:
                stack.append(~node)
                stack += below[::-1]
    return first, last, left, order


def _clusters(literals: Sequence[int], first: list[int], last: list[int]) -> list[tuple[int, int, list[int]]]:
    """Group literals whose visiting times overlap; different groups share no event."""
    clusters: list[tuple[int, int, list[int]]] = []
    for literal in sorted(literals, key=lambda literal: first[literal >> 1]):
        node = literal >> 1
        if clusters and first[node] <= clusters[-1][1]:
            start, end, members = clusters[-1]
            members.append(literal)
            clusters[-1] = start, max(end, last[node]), members
        else:
            clusters.append((first[node], last[node], [literal]))
    return clusters


def without_modules(network: Network) -> Decomposition:
    return Decomposition(
        network.events, network.arguments, network.votes, network.roots, network.live_gates(network.fanouts()), []
    )
