"""Keeps the sets of a family that cost no more than a budget, without listing them."""

import math
from collections import defaultdict
from collections.abc import Generator, Sequence

from .family import EMPTY_SET, NO_SET, Family
from .function import FIRST_EVENT, Diagram
from .kernel import passes
from .trampoline import run_recursive

_Answer = tuple[int, float, float]  # a node, and the half-open range of budgets that give the same one
_MOST_NODES = 5_000_000


def within_budget(family: Family, costs: Sequence[float], budget: float) -> Family:
    """The sets whose events' costs add up to no more than `budget`. Raises MemoryError if that family is too ragged.

    The method is interval-memoised backtracking (Minato and others, 2022).
    """
    search = _Search(family, costs)
    root, _, _ = run_recursive(search.restrict, family.root, budget)
    return search.extract(root)


class _Search:
    """`least` and `minus_most` give the cost of each node's cheapest set, and minus that of its dearest."""

    def __init__(self, family: Family, costs: Sequence[float]) -> None:
        self.diagram = Diagram(family.event_count)
        self.diagram.nodes = family.diagram.nodes[:]
        self.costs = costs
        self.least = passes.cheapest(self.diagram.nodes, costs)[0]
        self.minus_most = passes.cheapest(self.diagram.nodes, [-cost for cost in costs])[0]
        self.made: dict[tuple[int, int, int], int] = {}
        self.answers: defaultdict[int, list[_Answer]] = defaultdict(list)

    def node(self, test: int, low: int, high: int) -> int:
        """The family `low`, and each set of the family `test` joined with each of `high`."""
        if NO_SET in (test, high):
            return low
        if low == NO_SET and EMPTY_SET in (test, high):
            return high if test == EMPTY_SET else test
        if (test, low, high) not in self.made:
            if len(self.made) > _MOST_NODES:
                raise MemoryError
            self.made[test, low, high] = self.diagram.add(test, low, high)
            for best in (self.least, self.minus_most):
                best.append(min(best[low], best[test] + best[high]))
        return self.made[test, low, high]

    def restrict(self, node: int, budget: float) -> Generator[tuple[int, float], _Answer, _Answer]:
        """The sets of a node that are within the budget. It yields to call itself."""
        if budget < self.least[node]:
            return NO_SET, -math.inf, self.least[node]
        if budget >= -self.minus_most[node]:
            return node, -self.minus_most[node], math.inf
        for answer in self.answers[node]:
            if answer[1] <= budget < answer[2]:
                return answer
        test, low, high = self.diagram.branches(node)
        while test >= self.diagram.first:  # open a module by one step: (t·h + l)·high + low
            test, inner_low, inner_high = self.diagram.branches(test)
            low, high = self.node(inner_low, low, high), self.node(inner_high, NO_SET, high)
        cost = self.costs[test - FIRST_EVENT]
        low, low_from, low_to = yield low, budget
        high, high_from, high_to = yield high, budget - cost
        answer = self.node(test, low, high), max(low_from, high_from + cost), min(low_to, high_to + cost)
        self.answers[node].append(answer)
        return answer

    def extract(self, root: int) -> Family:
        """A family with only the nodes under `root`."""
        result = Diagram(self.diagram.first - FIRST_EVENT)
        live, stack = set(), [root]
        while stack:
            if (node := stack.pop()) >= result.first and node not in live:
                live.add(node)
                stack += self.diagram.branches(node)
        moved: dict[int, int] = {}
        for node in sorted(live):
            moved[node] = result.add(*(moved.get(part, part) for part in self.diagram.branches(node)))
        return Family(result, moved.get(root, root))
