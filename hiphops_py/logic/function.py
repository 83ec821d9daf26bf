"""A solved Boolean function, and its probability."""

from array import array
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Final

from .graph import FALSE, TRUE
from .kernel import passes
from .literals import node_of

FIRST_EVENT: Final = 2  # the node of event 0, after FALSE and TRUE


def leaf_of(event: int) -> int:
    """A diagram's node for an event of a network, whose events count from 1."""
    return event + FIRST_EVENT - 1


class Diagram:
    """A flat array of (test, low, high) that holds the diagrams of all modules; see `kernel.passes`.

    The two constants and the events come before the node `first`, and have no branches.
    """

    def __init__(self, events: int) -> None:
        self.first = FIRST_EVENT + events
        self.nodes = array("i", [0]) * (3 * self.first)

    @property
    def size(self) -> int:
        """How many nodes it has, which is the number of the next."""
        return len(self.nodes) // 3

    def add(self, test: int, low: int, high: int) -> int:
        self.nodes.extend((test, low, high))
        return len(self.nodes) // 3 - 1

    def add_columns(self, tests: "array[int]", lows: "array[int]", highs: "array[int]") -> range:
        """The new nodes, one for each row of the columns."""
        start = len(self.nodes) // 3  # hot: `size`
        rows = tests * 3
        rows[0::3], rows[1::3], rows[2::3] = tests, lows, highs
        self.nodes += rows
        return range(start, start + len(tests))

    def add_chain(self, tests: Sequence[int], any_of: bool) -> int:
        """The OR or the AND of independent tests. Both read the same as a BDD and as a ZBDD."""
        node = FALSE if any_of else TRUE
        for test in reversed(tests):
            node = self.add(test, node, TRUE) if any_of else self.add(test, FALSE, node)
        return node

    def add_table(self, table: "array[int]", roots: Sequence[int], tests: list[int]) -> list[int]:
        """The node of each root of a frozen table, once that is added. `tests` gives the node for each level."""
        before_table = self.size - 1
        passes.append_table(self.nodes, table, tests)
        return [root if root in (FALSE, TRUE) else before_table + node_of(root) for root in roots]

    def branches(self, node: int) -> "array[int]":
        """Its test, low and high."""
        return self.nodes[3 * node : 3 * node + 3]


@dataclass(frozen=True)
class Function:
    """A BDD over independent events."""

    diagram: Diagram
    root: int

    def support(self) -> list[int]:
        """The events on which the function really depends."""
        return passes.support(self.diagram.nodes, self.diagram.first, self.root)

    def probability(self, probabilities: Sequence[float]) -> float:
        return float(passes.evaluate(self.diagram.nodes, probabilities, True)[self.root])

    def sensitivities(self, probabilities: Sequence[float]) -> tuple[float, Sequence[float]]:
        """The probability, and its derivative by each event's: the Birnbaum importances."""
        values = passes.evaluate(self.diagram.nodes, probabilities, True)
        return values[self.root], passes.differentiate(self.diagram.nodes, values, self.diagram.first, self.root, True)
