# cython: language_level=3, boundscheck=False, wraparound=False, cdivision=True, initializedcheck=False
"""Linear passes over a finished diagram.

A diagram is a flat array of (test, low, high), children first. Nodes 0 and 1 are the terminals, the nodes up to
`first` are the events, and `test` is an event or the root of a module's own diagram. So modules are never expanded.
"""

from __future__ import annotations

from array import array
from typing import Any

import cython

if cython.compiled:
    from cython.cimports.hiphops_py.logic.kernel.pointers import floats, ints
else:
    from .pointers import floats, ints

INFINITY = cython.declare(cython.double, float("inf"))


def append_table(diagram: Any, table: Any, tests: list[int]) -> None:
    """Add a frozen table to a diagram. `tests` gives the diagram's node for each level."""
    start: cython.Py_ssize_t = len(diagram)
    diagram.extend(table)
    level_nodes = array("i", [*tests, 0])
    test: cython.p_int = ints(level_nodes)
    nodes: cython.p_int = ints(diagram)
    base: cython.int = start // 3 - 1
    row: cython.Py_ssize_t
    for row in range(start, len(diagram), 3):
        nodes[row] = test[nodes[row]]
        if nodes[row + 1] > 1:
            nodes[row + 1] = base + (nodes[row + 1] >> 1)
        if nodes[row + 2] > 1:
            nodes[row + 2] = base + (nodes[row + 2] >> 1)


def support(diagram: Any, first: cython.int, root: cython.int) -> list[int]:
    """The events under `root`, counted from 0."""
    nodes: cython.p_int = ints(diagram)
    marks = array("i", [0]) * (len(diagram) // 3)
    seen: cython.p_int = ints(marks)
    seen[root] = 1
    node: cython.int
    for node in range(root, first - 1, -1):
        if seen[node]:
            seen[nodes[3 * node]] = seen[nodes[3 * node + 1]] = seen[nodes[3 * node + 2]] = 1
    return [node - 2 for node in range(2, first) if seen[node]]


def evaluate(diagram: Any, weights: Any, exclusive: cython.bint) -> Any:
    """Each node's probability if `exclusive` (a BDD), else the sum over its sets of the product of their weights."""
    size: cython.int = len(diagram) // 3
    first: cython.int = len(weights) + 2
    values = array("d", [0.0]) * size
    values[1] = 1.0
    values[2:first] = array("d", weights)
    value: cython.p_double = floats(values)
    nodes: cython.p_int = ints(diagram)
    node: cython.int
    with cython.nogil:
        for node in range(first, size):
            test: cython.double = value[nodes[3 * node]]
            low: cython.double = value[nodes[3 * node + 1]]
            value[node] = test * value[nodes[3 * node + 2]] + ((1.0 - test) * low if exclusive else low)
    return values


def differentiate(diagram: Any, values: Any, first: cython.int, root: cython.int, exclusive: cython.bint) -> Any:
    """The derivative of the root's value by each event's weight, all in one backward pass."""
    slopes = array("d", [0.0]) * len(values)
    slope: cython.p_double = floats(slopes)
    value: cython.p_double = floats(values)
    nodes: cython.p_int = ints(diagram)
    node: cython.int
    slope[root] = 1.0
    with cython.nogil:
        for node in range(root, first - 1, -1):
            test: cython.int = nodes[3 * node]
            low: cython.int = nodes[3 * node + 1]
            high: cython.int = nodes[3 * node + 2]
            slope[high] += slope[node] * value[test]
            slope[low] += slope[node] * (1.0 - value[test] if exclusive else 1.0)
            slope[test] += slope[node] * (value[high] - value[low] if exclusive else value[high])
    return slopes[2:first]


def cheapest(diagram: Any, costs: Any) -> tuple[Any, Any]:
    """For each node of a family, the least cost of a set, and the node whose high edge that set takes first."""
    size: cython.int = len(diagram) // 3
    first: cython.int = len(costs) + 2
    bests = array("d", [0.0]) * size
    bests[0] = INFINITY
    bests[2:first] = array("d", costs)
    turns = array("i", [0]) * size
    best: cython.p_double = floats(bests)
    turn: cython.p_int = ints(turns)
    nodes: cython.p_int = ints(diagram)
    node: cython.int
    with cython.nogil:
        for node in range(first, size):
            low: cython.int = nodes[3 * node + 1]
            taken: cython.double = best[nodes[3 * node]] + best[nodes[3 * node + 2]]
            if taken <= best[low]:
                best[node], turn[node] = taken, node
            else:
                best[node], turn[node] = best[low], turn[low]
    return bests, turns


def cheapest_contexts(diagram: Any, bests: Any, first: cython.int, root: cython.int) -> tuple[Any, Any]:
    """For each node, the least cost of what must be added to its sets to make a set of the root.

    Also the way there: 3 * parent + the column (0 or 2) of the sibling that adds events, or 0 at the root.
    """
    contexts = array("d", [INFINITY]) * len(bests)
    ways = array("i", [0]) * len(bests)
    context: cython.p_double = floats(contexts)
    way: cython.p_int = ints(ways)
    best: cython.p_double = floats(bests)
    nodes: cython.p_int = ints(diagram)
    node: cython.int
    context[root] = 0.0
    with cython.nogil:
        for node in range(root, first - 1, -1):
            test: cython.int = nodes[3 * node]
            low: cython.int = nodes[3 * node + 1]
            high: cython.int = nodes[3 * node + 2]
            if context[node] < context[low]:
                context[low], way[low] = context[node], way[node]
            if context[node] + best[test] < context[high]:
                context[high], way[high] = context[node] + best[test], 3 * node
            if context[node] + best[high] < context[test]:
                context[test], way[test] = context[node] + best[high], way[node] if high == 1 else 3 * node + 2
    return contexts, ways


def count_by_order(diagram: Any, first: cython.int, root: cython.int) -> dict[int, int]:
    """How many sets of each size a family has. Exact while the total is below 2**53.

    Each node has a polynomial, kept from its lowest to its highest order. Rows are reused after their last reader.
    """
    size: cython.int = max(root + 1, first)
    nodes: cython.p_int = ints(diagram)
    columns = [array("i", [0]) * size for _ in range(4)]
    least: cython.p_int = ints(columns[0])
    width: cython.p_int = ints(columns[1])
    start: cython.p_int = ints(columns[2])
    last_reader: cython.p_int = ints(columns[3])
    node: cython.int
    i: cython.int
    j: cython.int
    widest: cython.int = 1
    for node in range(1, first):
        least[node], width[node] = node > 1, 1
    for node in range(first, size):
        test: cython.int = nodes[3 * node]
        low: cython.int = nodes[3 * node + 1]
        high: cython.int = nodes[3 * node + 2]
        least[node] = least[test] + least[high]
        end: cython.int = least[node] + width[test] + width[high] - 1
        if low:
            least[node], end = min(least[node], least[low]), max(end, least[low] + width[low])
        width[node] = end - least[node]
        widest = max(widest, width[node])
        last_reader[test] = last_reader[low] = last_reader[high] = node

    free_rows = array("i", [0]) * (widest + 1)  # for each width, a list of spare rows linked through their first cell
    free: cython.p_int = ints(free_rows)
    cells = array("d", [1.0]) * 1024  # cell 0 is the row of every event and of the terminal
    cell: cython.p_double = floats(cells)
    room: cython.Py_ssize_t = 1024
    filled: cython.Py_ssize_t = 1
    for node in range(first, size):
        row: cython.int = free[width[node]]
        if row:
            free[width[node]] = cython.cast(cython.int, cell[row])
        else:
            row = filled
            filled += width[node]
            while filled > room:
                if room >= 1 << 29:
                    raise MemoryError
                cells *= 2
                cell, room = floats(cells), 2 * room
        start[node] = row
        test, low, high = nodes[3 * node], nodes[3 * node + 1], nodes[3 * node + 2]
        for i in range(width[node]):
            cell[row + i] = 0.0
        for i in range(width[low]):
            cell[row + least[low] - least[node] + i] = cell[start[low] + i]
        row += least[test] + least[high] - least[node]
        for i in range(width[test]):
            for j in range(width[high]):
                cell[row + i + j] += cell[start[test] + i] * cell[start[high] + j]
        for i in range(3):
            j = nodes[3 * node + i]
            if j >= first and last_reader[j] == node:
                cell[start[j]], free[width[j]], last_reader[j] = free[width[j]], start[j], 0
    return {least[root] + i: int(cell[start[root] + i]) for i in range(width[root]) if cell[start[root] + i]}
