"""Exact Pareto fronts over the choices of many parts, by merging the fronts of those that do not yet interact.

Probabilities follow from the parts' choices by the steps of a diagram. A *table* has a row for each way to choose for some
parts: its cost, and those values that a later step still reads. Costs add up, and the results rise with each value. So a row
that another beats in all of these cannot be completed to a better design, and is dropped.
"""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..choices import Deadline

Column = NDArray[np.float64]
Rows = NDArray[np.intp]
_MOST_CELLS = 30_000_000  # of one table


class TooWide(Exception):
    """A table outgrew its limit, or the time ran out."""


class Step(NamedTuple):
    """The numbers of four values, where result = test · high + (1 - test) · low."""

    result: int
    test: int
    low: int
    high: int


class Options(NamedTuple):
    """Of one part: the cost of each, and what each makes of some values."""

    costs: Sequence[float]
    values: Mapping[int, Sequence[float]]


def unbeaten(columns: Sequence[Column], deadline: Deadline | None = None) -> Rows:
    """The rows that no other is at most in every column, in rising order. Of equal rows, the first stays.

    >>> unbeaten([np.array([2.0, 1, 3, 1]), np.array([1.0, 5, 1, 5])]).tolist()
    [1, 0]
    """
    order = np.lexsort(columns[::-1])
    rest = [column[order] for column in columns[1:] if column.min() < column.max()]
    if len(rest) == 1:
        return order[np.r_[True, rest[0][1:] < np.minimum.accumulate(rest[0])[:-1]]]
    kept = []
    while len(order):
        if deadline and not deadline.left:
            raise TooWide
        kept.append(order[0])
        is_better = np.zeros(len(order), bool)
        for column in rest:
            is_better |= column < column[0]
        order, rest = order[is_better], [column[is_better] for column in rest]
    return np.array(kept, np.intp)


@dataclass(eq=False)
class _Table:
    """`picks` has a column for each of the `parts`."""

    parts: list[int]
    picks: NDArray[np.int16]
    costs: Column
    values: dict[int, Column]

    def take(self, rows: Rows) -> "_Table":
        values = {number: column[rows] for number, column in self.values.items()}
        return _Table(self.parts, self.picks[rows], self.costs[rows], values)

    def pruned(self, two_edged: Collection[int], deadline: Deadline) -> "_Table":
        """A value with which a result may rise or fall is better neither way, so it counts with both signs."""
        opposites = [-column for number, column in self.values.items() if number in two_edged]
        return self.take(unbeaten([self.costs, *self.values.values(), *opposites], deadline))

    def times(self, other: "_Table") -> "_Table":
        """Every row of one with every row of the other."""
        sizes = len(self.costs), len(other.costs)
        width = 1 + len(self.values) + len(other.values) + (len(self.parts) + len(other.parts)) / 4
        if sizes[0] * sizes[1] * width > _MOST_CELLS:
            raise TooWide
        left, right = (table.take(rows.ravel()) for table, rows in zip((self, other), np.indices(sizes), strict=True))
        picks = np.hstack([left.picks, right.picks])
        return _Table(left.parts + right.parts, picks, left.costs + right.costs, left.values | right.values)


class Formula(NamedTuple):
    """How the `results` follow from the parts' values and the `constants`. They rise with all but the `two_edged`."""

    steps: list[Step]
    constants: Mapping[int, float]
    results: Collection[int]
    two_edged: Collection[int]


def merged_front(parts: Sequence[Options], formula: Formula, deadline: Deadline) -> list[list[int]]:
    """For each point of the front of cost and the results, one option of each part that gives it. Raises TooWide."""
    reads = Counter(number for step in formula.steps for number in step[1:])
    reads.update(iter(formula.results))

    def joined(some: Sequence[_Table]) -> _Table:
        """Pruning waits until here, when all the steps that a table can take alone have narrowed it."""
        whole, *others = some
        for other in others:
            whole = whole.pruned(formula.two_edged, deadline).times(other.pruned(formula.two_edged, deadline))
        return whole

    def first_table(part: int) -> _Table:
        costs, values = parts[part]
        read = {number: np.array(column, float) for number, column in values.items() if reads[number]}
        return _Table([part], np.arange(len(costs), dtype=np.int16)[:, None], np.array(costs, float), read)

    tables = dict.fromkeys(map(first_table, range(len(parts))))
    table_of = {number: table for table in tables for number in table.values}
    for result, *operands in formula.steps:
        if not deadline.left:
            raise TooWide
        sources = list(dict.fromkeys(table_of[number] for number in operands if number in table_of))
        table = joined(sources)
        if len(sources) > 1:
            for source in sources:
                del tables[source]
            tables[table] = None
            table_of |= dict.fromkeys(table.values, table)
        test, low, high = (
            table.values[operand] if operand in table_of else formula.constants[operand] for operand in operands
        )
        table.values[result], table_of[result] = np.asarray(test * high + (1 - test) * low), table
        for number in operands:
            reads[number] -= 1
            if number in table_of and not reads[number]:
                del table.values[number], table_of[number]
    front = joined(sorted(tables, key=lambda table: len(table.values))).pruned((), deadline)
    picks: list[list[int]] = front.picks[:, np.argsort(front.parts)].tolist()
    return picks
