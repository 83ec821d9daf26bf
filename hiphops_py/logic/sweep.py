"""A variable order that sweeps across a module from one end to the other, as suits a mesh."""

from .elimination import neighbours_in
from .literals import node_of
from .programs import Cone

_SMOOTHING_ROUNDS = 10


def sweep_order(cone: Cone) -> list[int]:
    """The variables by their place between two nodes that lie far apart, each drawn towards its neighbours."""
    graph = neighbours_in(cone)
    *_, one_end = _distances(graph, node_of(cone.roots[0]))
    from_one = _distances(graph, one_end)
    *_, other_end = from_one
    place = {node: float(from_one[node] - distance) for node, distance in _distances(graph, other_end).items()}
    for _ in range(_SMOOTHING_ROUNDS):
        place = {
            node: (position + sum(map(place.__getitem__, graph[node]))) / (1 + len(graph[node]))
            for node, position in place.items()
        }
    return sorted(cone.variables, key=lambda node: place.get(node, 0.0))


def _distances(graph: dict[int, set[int]], start: int) -> dict[int, int]:
    """The distance of each node that `start` reaches, the nearest first."""
    distances, queue = {start: 0}, [start]
    for node in queue:
        for other in graph[node]:
            if other not in distances:
                distances[other] = distances[node] + 1
                queue.append(other)
    return distances
