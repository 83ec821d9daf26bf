"""Multiplies tables of numbers, and sums out each variable as soon as no other table has it."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..literals import is_negated
from .factors import Factor

Variables = tuple[int, ...]
Step = tuple[int, int]  # two tables, whose product gets the next free number

_BLOCK_AXES = 8
_MOST_AT_ONCE = 2**33  # multiplications


class Table(NamedTuple):
    """It has an axis of length 2 for each variable."""

    variables: Variables
    values: NDArray[np.float64]

    def given(self, fixed: dict[int, int]) -> "Table":
        """The part in which some variables have fixed values."""
        index = tuple(fixed.get(variable, slice(None)) for variable in self.variables)
        return Table(tuple(variable for variable in self.variables if variable not in fixed), self.values[index])


def table_of(factor: Factor, chances: Sequence[float]) -> Table:
    if factor.event:
        chance = chances[factor.event - 1]
        return Table(factor.variables, np.array([1 - chance, chance]))
    truths = product(*[(1, 0) if is_negated(literal) else (0, 1) for literal in factor.literals])
    values = np.array([first == all(rest) for first, *rest in truths], dtype=float)
    return Table(factor.variables, values.reshape([2] * len(factor.literals)))


def outcomes(inputs: Sequence[Variables], steps: Iterable[Step]) -> Iterator[tuple[int, set[int]]]:
    """For each step, how many variables it involves, and those that its product keeps."""
    holders = Counter(variable for variables in inputs for variable in variables)
    tables = [set(variables) for variables in inputs]
    for left, right in steps:
        kept = tables[left] | tables[right]
        involved = len(kept)
        for variable in tables[left] & tables[right]:
            holders[variable] -= 1
            if holders[variable] == 1:
                kept.remove(variable)
        tables.append(kept)
        yield involved, kept


def multiply(pair: list[Table], kept: set[int]) -> Table:
    """The product of two tables, as a stack of matrix products. It empties `pair`, to free each once it is copied.

    The larger table keeps the order of its axes, which makes it quick to copy.
    """
    small, large = sorted(pair, key=lambda table: len(table.variables))
    pair.clear()
    shared = [variable for variable in large.variables if variable in small.variables]
    stacked = [variable for variable in shared if variable in kept]
    summed = [variable for variable in shared if variable not in kept]
    rows = [variable for variable in small.variables if variable not in shared]
    columns = [variable for variable in large.variables if variable not in shared]
    left = _grouped(small, stacked, rows, summed)
    del small
    right = _grouped(large, stacked, summed, columns)
    del large
    variables = (*stacked, *rows, *columns)
    return Table(variables, _matrix_products(left, right).reshape([2] * len(variables)))


def _grouped(table: Table, *groups: list[int]) -> NDArray[np.float64]:
    """The values with one axis for each group of variables."""
    axes = [table.variables.index(variable) for group in groups for variable in group]
    return _transposed(table.values, axes).reshape([1 << len(group) for group in groups])


def _transposed(values: NDArray[np.float64], axes: list[int]) -> NDArray[np.float64]:
    """With its axes in a new order, in one piece of memory.

    numpy is slow when the last axes change places. So this goes by blocks that fit the cache, and that span the last
    axes of both the source and the result.
    """
    last = list(range(len(axes)))[-_BLOCK_AXES:]
    if len(axes) <= 2 * _BLOCK_AXES or axes[-_BLOCK_AXES:] == last:
        return np.ascontiguousarray(values.transpose(axes))
    inner = {*last, *axes[-_BLOCK_AXES:]}
    inner.update([axis for axis in reversed(axes) if axis not in inner][: 2 * _BLOCK_AXES - len(inner)])
    outer = [axis for axis in axes if axis not in inner]
    before, after = sorted(inner), [axis for axis in axes if axis in inner]
    block = [2] * len(inner)
    shuffle = np.arange(1 << len(inner)).reshape(block).transpose([before.index(axis) for axis in after]).ravel()
    result = np.empty(values.shape)
    source = values.transpose(outer + before)
    target = result.transpose([axes.index(axis) for axis in outer + after])
    for index in product((0, 1), repeat=len(outer)):
        target[index] = source[index].ravel().take(shuffle).reshape(block)
    return result


def _matrix_products(left: NDArray[np.float64], right: NDArray[np.float64]) -> NDArray[np.float64]:
    """Of two stacks of matrices. A long one is done in parts, between which Python can take Ctrl-C."""
    stack, depth, columns = right.shape
    rows = left.shape[1]
    if depth == 1:
        return left * right
    if left.size * columns <= _MOST_AT_ONCE:
        return left @ right
    result, width = np.empty((stack, rows, columns)), max(_MOST_AT_ONCE // (rows * depth), 1)
    for layer, start in product(range(stack), range(0, columns, width)):
        part = slice(start, start + width)
        np.matmul(left[layer], right[layer, :, part], out=result[layer, :, part])
    return result
