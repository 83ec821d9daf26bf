"""A family of sets of events, and what can be learnt of it without listing it."""

import heapq
import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import count, takewhile
from typing import Any, Final

from .function import FIRST_EVENT, Diagram
from .kernel import passes

# The two constant families.
NO_SET: Final = 0
EMPTY_SET: Final = 1

_EXACT_FLOATS = 2.0**53
_IMPOSSIBLE = 1e4  # the cost of probability 0: above any other, yet finite
_SERIES_BELOW = 0.05
_CERTAIN = 40  # exp(-40) is below the precision of a float


def costs_of(probabilities: Sequence[float]) -> list[float]:
    """Additive costs under which the cheapest set is the most probable."""
    return [-math.log(probability) if probability > 0 else _IMPOSSIBLE for probability in probabilities]


@dataclass(frozen=True)
class Family:
    """A ZBDD in which no set holds another. Events are numbered from 0."""

    diagram: Diagram
    root: int

    @property
    def event_count(self) -> int:
        return self.diagram.first - FIRST_EVENT

    def support(self) -> list[int]:
        """The events that are in some set."""
        return passes.support(self.diagram.nodes, self.diagram.first, self.root)

    @cached_property
    def by_order(self) -> dict[int, int]:
        """How many sets there are of each size."""
        try:
            counts = passes.count_by_order(self.diagram.nodes, self.diagram.first, self.root)
            if sum(counts.values()) < _EXACT_FLOATS:
                return counts
        except OverflowError:
            pass
        return self._count_in_integers()

    def _count_in_integers(self) -> dict[int, int]:
        """`by_order`, where the counts are too large for floats."""
        rows: list[dict[int, int]] = [{}, {0: 1}]  # by node: NO_SET, EMPTY_SET, and then each event alone
        rows += [{1: 1}] * self.event_count
        for node in range(self.diagram.first, self.root + 1):
            test, low, high = self.diagram.branches(node)
            row = Counter(rows[low])
            for order, sets in rows[test].items():
                for more, others in rows[high].items():
                    row[order + more] += sets * others
            rows.append(row)
        return dict(sorted(rows[self.root].items()))

    @property
    def count(self) -> int:
        return sum(self.by_order.values())

    def total(self, weights: Sequence[float]) -> float:
        """The sum over the sets of the product of their weights."""
        return float(passes.evaluate(self.diagram.nodes, weights, False)[self.root])

    def totals_by_event(self, weights: Sequence[float]) -> list[float]:
        """For each event, `total` over the sets that hold it."""
        values = passes.evaluate(self.diagram.nodes, weights, False)
        slopes = passes.differentiate(self.diagram.nodes, values, self.diagram.first, self.root, False)
        return [weight * slope for weight, slope in zip(weights, slopes, strict=True)]

    def esary_proschan(self, probabilities: Sequence[float]) -> float:
        """1 - Π(1 - Q) over the sets, from the series of log(1 - Q); the few likely sets are taken singly."""
        total = self.total(probabilities)
        if total > _CERTAIN:
            return 1.0
        best = (math.prod(probabilities[e] for e in events) for events in self.cheapest_first(costs_of(probabilities)))
        likely = list(takewhile(lambda probability: probability > _SERIES_BELOW, best))
        if 1.0 in likely:
            return 1.0
        logarithm = sum(math.log1p(-probability) for probability in likely)
        for power in count(1):
            every = total if power == 1 else self.total([probability**power for probability in probabilities])
            term = (every - sum(probability**power for probability in likely)) / power
            logarithm -= term
            if term <= 1e-14 * total:
                break
        return -math.expm1(logarithm) + 0.0

    def __iter__(self) -> Iterator[list[int]]:
        """Every set, in the diagram's order and in little memory."""
        first, branches = self.diagram.first, self.diagram.branches
        stack: list[tuple[Any, Any]] = [((self.root, None), None)] if self.root else []
        while stack:
            pending, chosen = stack.pop()  # both are linked lists, so that branches share them
            while pending:
                node, pending = pending
                if node >= first:
                    test, low, high = branches(node)
                    if low:
                        stack.append(((low, pending), chosen))
                    pending = (test, pending if high == EMPTY_SET else (high, pending))
                elif node >= FIRST_EVENT:
                    chosen = (node - FIRST_EVENT, chosen)
            yield _unlink(chosen)

    def cheapest_first(self, costs: Sequence[float]) -> Iterator[list[int]]:
        """Every set by rising cost. Each step completes the best open choice and notes the ones passed (Lawler, 1972)."""
        best, turn = passes.cheapest(self.diagram.nodes, costs)
        first, branches = self.diagram.first, self.diagram.branches
        ticket = count()
        heap: list[tuple[float, int, Any, Any]] = [(best[self.root], 0, (self.root, None), None)] if self.root else []
        while heap:
            cost, _, pending, chosen = heapq.heappop(heap)
            while pending:
                node, pending = pending
                if node >= first:
                    test, low, high = branches(node)
                    taken, passed = (test, pending if high == EMPTY_SET else (high, pending)), (low, pending)
                    other_cost = best[low]
                    if turn[node] != node:
                        taken, passed, other_cost = passed, taken, best[test] + best[high]
                    if low:
                        heapq.heappush(heap, (cost + (other_cost - best[node]), -next(ticket), passed, chosen))
                    pending = taken
                elif node >= FIRST_EVENT:
                    chosen = (node - FIRST_EVENT, chosen)
            yield _unlink(chosen)


class CheapestSets:
    """For each event of a family, the cheapest set that holds it."""

    def __init__(self, family: Family, costs: Sequence[float]) -> None:
        self._diagram = diagram = family.diagram
        self._best, self._turn = passes.cheapest(diagram.nodes, costs)
        self.least: float = self._best[family.root]
        self._context, self._way = passes.cheapest_contexts(diagram.nodes, self._best, diagram.first, family.root)

    def cost(self, event: int) -> float:
        """That of the cheapest set that holds the event; infinite if none does."""
        return float(self._context[FIRST_EVENT + event] + self._best[FIRST_EVENT + event])

    def holding(self, event: int) -> list[int]:
        """The cheapest set that holds the event."""
        pending = [FIRST_EVENT + event]
        way = self._way[FIRST_EVENT + event]  # up to the root; see `passes.cheapest_contexts`
        while way:
            pending.append(self._diagram.nodes[way])
            way = self._way[way // 3]
        events = []
        while pending:
            node = pending.pop()
            if node >= self._diagram.first:
                test, _, high = self._diagram.branches(self._turn[node])
                pending += (test, high)
            elif node >= FIRST_EVENT:
                events.append(node - FIRST_EVENT)
        return events


def _unlink(link: Any) -> list[int]:
    """The items of a linked list of (item, rest)."""
    items = []
    while link:
        item, link = link
        items.append(item)
    return items
