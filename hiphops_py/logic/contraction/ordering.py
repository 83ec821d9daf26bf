"""Orders in which to eliminate the nodes of an undirected graph, by randomised minimum fill-in."""

from collections.abc import Iterator
from heapq import heapify, heappop, heappush
from random import Random
from typing import NamedTuple

Neighbours = dict[int, set[int]]

_FEW_NEIGHBOURS = 3  # such a node goes at once, with no search
_NOISES = (0.1, 0.3, 0.6)  # how far a node's fill-in may be overrated


class Order(NamedTuple):
    """`cost` adds up the sizes of the tables that eliminating the nodes in this order makes."""

    cost: int
    nodes: list[int]


class Search:
    """Tries order after order. `work` counts the pairs of nodes looked at, so a limit is the same on every machine."""

    def __init__(self, graph: Neighbours, seed: int) -> None:
        self.random, self.work = Random(seed), 0
        self.easy = _eliminate_easy(graph)
        self.core = list(graph)
        place = {node: index for index, node in enumerate(self.core)}
        self.neighbours = [{place[other] for other in graph[node]} for node in self.core]
        self.fills = [_fill_in(self.neighbours, node) for node in range(len(self.core))]

    def attempt(self, most_cost: float) -> Order | None:
        """One more order, or None as soon as it costs more than `most_cost`."""
        noise = self.random.choice(_NOISES)
        weights = [1 + noise * self.random.random() for _ in self.core]
        cost, nodes = len(self.easy) << _FEW_NEIGHBOURS, list(self.easy)
        for node, degree in self._by_least_fill(weights):
            cost += 2 << degree
            if cost > most_cost:
                return None
            nodes.append(self.core[node])
        return Order(cost, nodes)

    def _by_least_fill(self, weights: list[float]) -> Iterator[tuple[int, int]]:
        """Each node in turn, with its number of neighbours. Fill-ins are updated edge by edge, never counted anew."""
        graph, fills = [set(neighbours) for neighbours in self.neighbours], list(self.fills)
        scores: list[float | None] = [fill * weight for fill, weight in zip(fills, weights, strict=True)]
        queue = [(score, node) for node, score in enumerate(scores)]
        heapify(queue)
        while queue:
            score, node = heappop(queue)
            if score != scores[node]:  # a later entry has replaced this one
                continue
            scores[node], around = None, graph[node]
            yield node, len(around)
            changed = set(around)
            for one in around:
                for other in around - graph[one] - {one}:
                    common = graph[one] & graph[other]
                    for witness in common:
                        fills[witness] -= 1
                    fills[one] += len(graph[one]) - len(common)
                    fills[other] += len(graph[other]) - len(common)
                    graph[one].add(other)
                    graph[other].add(one)
                    changed |= common
                    self.work += len(common)
            for one in around:
                fills[one] -= len(graph[one]) - len(around)
                graph[one].remove(node)
            for one in changed - {node}:
                scores[one] = fills[one] * weights[one]
                heappush(queue, (scores[one], one))
            self.work += 10 * len(changed)


def _fill_in(graph: list[set[int]], node: int) -> int:
    """How many pairs of a node's neighbours are not joined."""
    around = graph[node]
    return (len(around) * (len(around) - 1) - sum(len(around & graph[other]) for other in around)) // 2


def _eliminate_easy(graph: Neighbours) -> list[int]:
    """Takes the nodes with few neighbours out of the graph, fewest first, and returns them in turn."""
    queue = [(len(around), node) for node, around in graph.items() if len(around) <= _FEW_NEIGHBOURS]
    heapify(queue)
    gone = []
    while queue:
        degree, node = heappop(queue)
        if node not in graph or degree != len(graph[node]):
            continue
        gone.append(node)
        around = graph.pop(node)
        for other in around:
            graph[other] |= around
            graph[other] -= {node, other}
            if len(graph[other]) <= _FEW_NEIGHBOURS:
                heappush(queue, (len(graph[other]), other))
    return gone
