"""A variable order that sweeps across a module from one end to the other, as suits a mesh."""

from .elimination import neighbours_in
from .programs import Cone

_SMOOTHING_ROUNDS = 10


def sweep_order(cone: Cone) -> list[int]:
    """Places each node between two that lie far apart, and then draws it towards its neighbours."""
    graph = neighbours_in(cone)
    *_, one_end = _distances(graph, cone.roots[0] >> 1)
    from_one = _distances(graph, one_end)
    *_, other_end = from_one
    place = {node: float(from_one[node] - distance) for node, distance in _distances(graph, other_end).items()}
    for _ in range(_SMOOTHING_ROUNDS):
        place = {
            node: (own + sum(map(place.__getitem__, graph[node]))) / (1 + len(graph[node]))
            for node, own in place.items()
        }
    return sorted(cone.variables, key=lambda node: place.get(node, 0.0))


def _distances(graph: dict[int, set[int]], start: int) -> dict[int, int]:
    """Of all that `start` reaches, the nearest first."""
    distances, queue = {start: 0}, [start]
    for node in queue:
        for other in graph[node]:
            if other not in distances:
                distances[other] = distances[node] + 1
                queue.append(other)
    return distances
