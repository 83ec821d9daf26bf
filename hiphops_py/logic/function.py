"""A solved Boolean function, and its probability."""

from array import array
from collections.abc import Sequence
from dataclasses import dataclass

from .kernel import passes


class Diagram:
    """A flat array of (test, low, high) that holds the diagrams of all modules; see `kernel.passes`."""

    def __init__(self, events: int) -> None:
        self.first = events + 2
        self.nodes = array("i", [0]) * (3 * self.first)

    def add(self, test: int, low: int, high: int) -> int:
        self.nodes.extend((test, low, high))
        return len(self.nodes) // 3 - 1

    def add_columns(self, tests: "array[int]", lows: "array[int]", highs: "array[int]") -> range:
        """Many nodes at once."""
        start = len(self.nodes) // 3
        rows = tests * 3
        rows[0::3], rows[1::3], rows[2::3] = tests, lows, highs
        self.nodes += rows
        return range(start, start + len(tests))

    def add_chain(self, tests: Sequence[int], any_of: bool) -> int:
        """The OR or the AND of independent tests. Both read the same as a BDD and as a ZBDD."""
        node = 0 if any_of else 1
        for test in reversed(tests):
            node = self.add(test, node, 1) if any_of else self.add(test, 0, node)
        return node

    def add_table(self, table: "array[int]", roots: Sequence[int], tests: list[int]) -> list[int]:
        base = len(self.nodes) // 3 - 1
        passes.append_table(self.nodes, table, tests)
        return [root if root < 2 else base + (root >> 1) for root in roots]

    def branches(self, node: int) -> "array[int]":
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
