"""The Boolean graph, and the walks over it. Walks use a work list, since depth grows with the model."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Final

if TYPE_CHECKING:
    from .classes import Condensed

FALSE: Final = 0
TRUE: Final = 1

# A node's operator is one of these, or a positive k for "at least k of the arguments".
EVENT: Final = -2
NOT: Final = -1
AND: Final = 0
OR: Final = 1

# The gates to which the order of events matters; see `temporal/`. Of two arguments that occur at the times x and y:
PAND: Final = -3  # occurs at y if x < y
POR: Final = -4  # occurs at x if x < y, where y may be never
SAND: Final = -5  # occurs at x if x = y
INCLUSIVE_PAND: Final = -6  # as PAND, if x ≤ y
INCLUSIVE_POR: Final = -7  # as POR, if x ≤ y
STANDBY: Final = -8  # of any number of units
DYNAMIC: Final = frozenset({PAND, POR, SAND, INCLUSIVE_PAND, INCLUSIVE_POR, STANDBY})


@dataclass
class Graph:
    """Nodes are indices into parallel lists. It may hold cycles until its loops are solved.

    `shared` holds what `solver.share` has prepared for some roots. The nodes under those must not change.
    """

    operators: list[int] = field(default_factory=lambda: [OR, AND])
    arguments: list[Sequence[int]] = field(default_factory=lambda: [(), ()])
    shared: "dict[int, Condensed]" = field(default_factory=dict, repr=False, compare=False)

    def add(self, operator: int, arguments: Sequence[int] = ()) -> int:
        self.operators.append(operator)
        self.arguments.append(arguments)
        return len(self.operators) - 1

    def __len__(self) -> int:
        return len(self.operators)


def reachable(arguments: Sequence[Sequence[int]], roots: Iterable[int]) -> list[int]:
    """The nodes under `roots`, each after its arguments, in an order that the structure alone decides."""
    order: list[int] = []
    seen: set[int] = set()
    stack = list(roots)[::-1]
    while stack:
        node = stack.pop()
        if node < 0:  # the complement of a gate whose arguments are done
            order.append(~node)
        elif node not in seen:
            seen.add(node)
            if below := arguments[node]:
                stack.append(~node)
                stack += below[::-1]
            else:
                order.append(node)
    return order


def strong_components(successors: Callable[[int], Iterable[int]], roots: Iterable[int]) -> Iterator[list[int]]:
    """The strongly connected components under `roots`, each after those that it reaches (Tarjan, 1972).

    Works on the graph in place: a copy into a graph library would cost more than the search.
    """
    done = 1 << 62  # above every position
    open_nodes: list[int] = []  # met, but in no finished component
    lowest: dict[int, int] = {}  # the first position in `open_nodes` that each node is known to reach
    for root in roots:
        if root in lowest:
            continue
        lowest[root] = 0
        open_nodes.append(root)
        stack = [(root, 0, iter(successors(root)))]
        while stack:
            node, position, remaining = stack[-1]
            for successor in remaining:
                reach = lowest.get(successor)
                if reach is None:
                    reach = lowest[successor] = len(open_nodes)
                    open_nodes.append(successor)
                    stack.append((successor, reach, iter(successors(successor))))
                    break
                if reach < lowest[node]:
                    lowest[node] = reach
            else:
                stack.pop()
                if lowest[node] == position:
                    component = open_nodes[position:]
                    del open_nodes[position:]
                    for member in component:
                        lowest[member] = done
                    yield component
                elif lowest[node] < lowest[parent := stack[-1][0]]:
                    lowest[parent] = lowest[node]
