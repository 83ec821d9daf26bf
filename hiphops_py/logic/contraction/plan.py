"""A product of tables that is ready to be summed, slice by slice."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

from .tables import Step, Table, multiply, outcomes

Spread = Callable[[Callable[[int], float], Sequence[int]], Iterable[float]]  # a `map` that works elsewhere

WRITE_COST = 64  # storing a number takes about as long as this many multiplications in a matrix product
_STEP_COST = 2**19  # of the Python around a step, which every further slice pays again
BYTES_PER_NUMBER = 8


@dataclass(frozen=True)
class Plan:
    """Each slice fixes the `sliced` variables in one way, and the probability is the sum of all slices."""

    tables: list[Table]
    steps: list[Step]
    sliced: tuple[int, ...] = ()

    @property
    def slices(self) -> int:
        return 1 << len(self.sliced)

    @cached_property
    def _outcomes(self) -> list[tuple[int, set[int]]]:
        return list(outcomes([table.variables for table in self._tables_of(0)], self.steps))

    @cached_property
    def cost(self) -> int:
        """In multiplications, of which a core does about 2^33 in a second."""
        one = sum((1 << involved) + (WRITE_COST << len(kept)) for involved, kept in self._outcomes)
        return self.slices * one + (self.slices - 1) * len(self.steps) * _STEP_COST

    @cached_property
    def memory_bytes(self) -> int:
        """The most that one slice holds at once: the live tables, and a step's product and copies of its operands."""
        sizes = [table.values.size for table in self._tables_of(0)]
        live = most = sum(sizes)
        for (left, right), (_, kept) in zip(self.steps, self._outcomes, strict=True):
            sizes.append(1 << len(kept))
            operands = sizes[left] + sizes[right]
            most = max(most, live + max(sizes[left], sizes[right], sizes[-1]))
            live += sizes[-1] - operands
        return most * BYTES_PER_NUMBER

    def probability(self, spread: Spread = map) -> float:
        """The sum of the slices, which `spread` works out."""
        return min(math.fsum(spread(self.slice, range(self.slices))), 1.0)

    def slice(self, number: int) -> float:
        """The probability that the function is true and the sliced variables spell `number`."""
        tables = dict(enumerate(self._tables_of(number)))
        for made, ((left, right), (_, kept)) in enumerate(zip(self.steps, self._outcomes, strict=True), len(tables)):
            tables[made] = multiply([tables.pop(left), tables.pop(right)], kept)
        [last] = tables.values()
        return float(last.values)

    def _tables_of(self, number: int) -> list[Table]:
        fixed = {variable: number >> place & 1 for place, variable in enumerate(self.sliced)}
        return [table.given(fixed) for table in self.tables] if fixed else self.tables
