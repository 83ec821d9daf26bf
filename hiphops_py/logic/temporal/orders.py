"""The orders in which the events of one cut set cause a hazard."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Generic, TypeVar

T = TypeVar("T")


@dataclass(frozen=True)
class Orders(Generic[T]):
    """Those in `at_start` are fixed probabilities, which come first. Each of the `cases` has, for each independent part of
    the tree, the chains of which one must occur. Events of different parts, and the `free` ones, may come in any order.
    """

    at_start: tuple[T, ...]
    free: tuple[T, ...]
    cases: Sequence[Sequence[Sequence[tuple[T, ...]]]]

    @property
    def count(self) -> int:
        def interleavings(case: Sequence[Sequence[tuple[T, ...]]]) -> int:
            ways = math.factorial(self._timed) // math.prod(math.factorial(len(chains[0])) for chains in case)
            return ways * math.prod(map(len, case))

        return sum(map(interleavings, self.cases))

    @property
    def is_any_order(self) -> bool:
        return self.count == math.factorial(self._timed)

    @property
    def _timed(self) -> int:
        return len(self.free) + sum(len(chains[0]) for chains in self.cases[0])

    def alternatives(self) -> Iterator[tuple[tuple[T, ...], ...]]:
        """The short form: in each alternative, chains that must all occur."""
        for case in self.cases:
            yield from product(*case)

    def __iter__(self) -> Iterator[tuple[T, ...]]:
        """Every whole order."""
        for chains in self.alternatives():
            pending = [(self.at_start, (*chains, *((event,) for event in self.free)))]
            while pending:
                done, left = pending.pop()
                if not any(left):
                    yield done
                for place, chain in reversed(list(enumerate(left))):
                    if chain:
                        pending.append(((*done, chain[0]), (*left[:place], chain[1:], *left[place + 1 :])))
