"""Renumbers the events of a family, and strikes some out of its sets, without listing them."""

from collections import defaultdict
from collections.abc import Generator, Sequence

from .family import EMPTY_SET, NO_SET, Family
from .function import FIRST_EVENT, Diagram
from .graph import strong_components
from .trampoline import run_recursive


def projected(family: Family, numbers: Sequence[int | None], event_count: int) -> Family:
    """The family with each event under its new number, and without those that have none.

    Sets that become equal become one. A set that comes to hold another stays.
    """
    old, new = family.diagram, _Builder(event_count)
    nodes = _nodes_under(family)
    rank = _ranks_of_tests(old, nodes)
    image = {NO_SET: NO_SET, EMPTY_SET: EMPTY_SET}
    for leaf, number in enumerate(numbers, FIRST_EVENT):
        image[leaf] = EMPTY_SET if number is None else FIRST_EVENT + number
    for node in nodes:
        test, low, high = old.branches(node)
        members = new.without_empty_set(image[test])
        new.rank.setdefault(members, rank[test])
        others = image[low] if members == image[test] else new.union(image[low], image[high])
        image[node] = new.node(members, others, image[high])
    return Family(new.diagram, image[family.root])


def _nodes_under(family: Family) -> list[int]:
    """The family's nodes that have branches, each after those."""
    diagram, live = family.diagram, {family.root}
    for node in range(family.root, diagram.first - 1, -1):
        if node in live:
            live.update(diagram.branches(node))
    return sorted(node for node in live if node >= diagram.first)


def _ranks_of_tests(diagram: Diagram, nodes: list[int]) -> dict[int, int]:
    """The rank of each test, which is higher than that of those that follow it in its module."""
    later: defaultdict[int, set[int]] = defaultdict(set)
    for node in nodes:
        test, low, high = diagram.branches(node)
        later[test].update(diagram.branches(below)[0] for below in (low, high) if below >= diagram.first)
    circles = strong_components(later.__getitem__, list(later))
    return {test: rank for rank, circle in enumerate(circles) for test in circle}


class _Builder:
    """A node is the family `low`, and each set of the family `test` joined with each of `high`."""

    def __init__(self, event_count: int) -> None:
        self.diagram = Diagram(event_count)
        self.rank: dict[int, int] = {}
        self._nodes: dict[tuple[int, int, int], int] = {}
        self._unions: dict[tuple[int, int], int] = {}
        self._hold_empty_set = {EMPTY_SET}

    def node(self, test: int, low: int, high: int) -> int:
        if NO_SET in (test, high):
            return low
        if (test, low, high) not in self._nodes:
            self._nodes[test, low, high] = made = self.diagram.add(test, low, high)
            if low in self._hold_empty_set:
                self._hold_empty_set.add(made)
        return self._nodes[test, low, high]

    def without_empty_set(self, node: int) -> int:
        if node not in self._hold_empty_set:
            return node
        chain = []
        while node != EMPTY_SET:
            test, node, high = self.diagram.branches(node)
            chain.append((test, high))
        rest = NO_SET
        for test, high in reversed(chain):
            rest = self.node(test, rest, high)
        return rest

    def union(self, first: int, second: int) -> int:
        return run_recursive(self._unite, first, second)

    def _unite(self, first: int, second: int) -> Generator[tuple[int, int], int, int]:
        if NO_SET in (first, second) or first == second:
            return first or second
        if (first, second) not in self._unions:
            test = max((self._split(node)[0] for node in (first, second) if node != EMPTY_SET), key=self._order)
            (_, low, high), (_, other_low, other_high) = self._split(first, test), self._split(second, test)
            self._unions[first, second] = self.node(test, (yield low, other_low), (yield high, other_high))
        return self._unions[first, second]

    def _order(self, test: int) -> tuple[int, int]:
        return self.rank.get(test, -1), test

    def _split(self, node: int, wanted: int | None = None) -> Sequence[int]:
        """Its test, low and high; by the `wanted` test, if there is one."""
        branches = self.diagram.branches(node) if node >= self.diagram.first else (node, NO_SET, EMPTY_SET)
        return branches if wanted in (None, branches[0]) else (wanted or 0, node, NO_SET)
