"""A variable order from an elimination tree.

Where a few nodes cut a module into independent parts, as the supply rails of an ECU do, this order decides those first.
"""

from collections import defaultdict
from heapq import heapify, heappop, heappush

from .literals import nodes_of
from .programs import Cone

_MOST_NEIGHBOURS = 40  # a wider tree promises no small diagram, and the cost of finding it grows with the square


def elimination_order(cone: Cone) -> list[int] | None:
    """The variables as met in the tree, parents first and small sub-trees before large. None if it is too wide."""
    neighbours_left = _eliminate(neighbours_in(cone))
    if neighbours_left is None:
        return None
    turn = {node: number for number, node in enumerate(neighbours_left)}
    children: defaultdict[int | None, list[int]] = defaultdict(list)
    sizes: dict[int, int] = {}
    for node, neighbours in neighbours_left.items():
        sizes[node] = 1 + sum([sizes[child] for child in children[node]])
        children[min(neighbours, key=turn.__getitem__, default=None)].append(node)
    variables, order = set(cone.variables), []
    stack = children[None]
    while stack:
        node = stack.pop()
        if node in variables:
            order.append(node)
        stack += sorted(children[node], key=sizes.__getitem__, reverse=True)
    return order


def neighbours_in(cone: Cone) -> dict[int, set[int]]:
    """The undirected graph that joins each gate to its arguments."""
    neighbours: dict[int, set[int]] = {node: set() for node in [0, *cone.variables, *cone.gates]}
    for gate in cone.gates:
        for argument in nodes_of(cone.arguments[gate]):
            neighbours[gate].add(argument)
            neighbours[argument].add(gate)
    return neighbours


def _eliminate(graph: dict[int, set[int]]) -> dict[int, set[int]] | None:
    """The nodes by least degree, each with the neighbours that it had when it went. None if one had too many.

    It empties the graph.
    """
    queue = [(len(neighbours), node) for node, neighbours in graph.items()]
    heapify(queue)
    gone: dict[int, set[int]] = {}
    while graph:
        degree, node = heappop(queue)
        if node in gone or degree != len(graph[node]):  # a later entry has replaced this one
            continue
        if degree > _MOST_NEIGHBOURS:
            return None
        gone[node] = neighbours = graph.pop(node)
        for other in neighbours:
            joined = graph[other]
            joined |= neighbours
            joined -= {node, other}
            heappush(queue, (len(joined), other))
    return gone
