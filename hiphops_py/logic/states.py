"""Modules with several outputs.

Such a module has more than two states. A diagram spells them with two variables on adjacent levels: the first says that
the module has left its state of rest, and the second, which matters only then, tells the other two states apart. When
the finished diagram is stored, each choice between the states is replaced by the module's own nodes for it.
"""

from array import array
from collections.abc import Callable, Mapping, Sequence
from typing import Protocol

from .classes import Member
from .function import Diagram, leaf_of
from .graph import FALSE, TRUE
from .race import Built

Choice = Callable[[int, int, int], int]  # from the node that follows each state, the node that chooses between them


class ThreeStates(Protocol):
    """`second` is the variable that follows the module's first."""

    second: int

    def function(self, at_rest: int, first_only: int, both: int) -> int:
        """The BDD node that leads to one of these three, by the module's state."""

    def cut_sets(self, at_rest: int, first_only: int, both: int) -> int:
        """The ZBDD node that joins each of these three families with the sets that bring that state about."""


class CoveredClass:
    """The states of a class: none of its events has occurred, only covered ones have, or one has escaped.

    A choice tests each member's event in turn. After the first that has occurred it tests that member's escape, and
    then whether a later member has escaped. There can be millions of such nodes, so they are written by the column.
    """

    def __init__(self, members: Sequence[Member], functions: Diagram, families: Diagram, any_set: int) -> None:
        self.second = members[0].escape
        self._functions, self._families, self._any_set = functions, families, any_set
        self._events, self._escapes, self._later_escaped = array("i"), array("i"), array("i")  # from the last member
        self._occurred: dict[tuple[int, int], array[int]] = {}
        escaped = self._escaping_set = FALSE
        for member in reversed(members):
            event, escape = leaf_of(member.event), leaf_of(member.escape)
            self._events.append(event)
            self._escapes.append(escape)
            self._later_escaped.append(escaped)
            escaped = functions.add(functions.add(event, FALSE, escape), escaped, TRUE)
            self._escaping_set = families.add(event, self._escaping_set, escape)

    def function(self, at_rest: int, first_only: int, both: int) -> int:
        functions, size = self._functions, len(self._events)
        if (first_only, both) not in self._occurred:
            if_covered, if_escaped = array("i", [first_only]) * size, array("i", [both]) * size
            covered = functions.add_columns(self._later_escaped, if_covered, if_escaped)
            occurred = functions.add_columns(self._escapes, array("i", covered), if_escaped)
            self._occurred[first_only, both] = array("i", occurred)
        start = functions.size
        not_occurred = array("i", [at_rest, *range(start, start + size - 1)])
        return functions.add_columns(self._events, not_occurred, self._occurred[first_only, both])[-1]

    def cut_sets(self, at_rest: int, first_only: int, both: int) -> int:
        low = self._families.add(self._any_set, at_rest, first_only) if first_only else at_rest
        return self._families.add(self._escaping_set, low, both)


def add_with_states(
    diagram: Diagram, built: Built, tests: list[int], choices: Mapping[int, tuple[int, Choice]], most_nodes: int
) -> list[int]:
    """`Diagram.add_table`, where `choices` gives for a module's first variable its second, and how to choose.

    Raises MemoryError past `most_nodes`.
    """
    variables, table = built.variables, built.table
    choice_at = {
        level: choices[variable][1]
        for level, variable in enumerate(variables[:-1])
        if variable in choices and choices[variable][0] == variables[level + 1]
    }
    if not choice_at:
        return diagram.add_table(table, built.roots, tests)
    stored = [FALSE, TRUE]  # by operand; a frozen table has no complements, so each row fills two places
    for level, low, high in zip(table[::3], table[1::3], table[2::3], strict=True):
        below = 3 * (high // 2 - 1)  # hot: where the row of the operand `high` starts
        if level in choice_at and high > TRUE and table[below] == level + 1:
            first_only, both = table[below + 1], table[below + 2]
            node = choice_at[level](stored[low], stored[first_only], stored[both])
            if diagram.size > most_nodes:
                raise MemoryError
        else:
            node = diagram.add(tests[level], stored[low], stored[high])
        stored += (node, node)
    return [stored[root] for root in built.roots]
