"""Modules with several outputs.

Such a module has more than two states. A diagram spells them with two variables on adjacent levels: the first says that
the module has left its state of rest, and the second, which matters only then, tells the other two states apart. When
the finished diagram is stored, each choice between the states is replaced by the module's own nodes for it.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import Protocol

from .classes import Member
from .function import Diagram
from .graph import FALSE, TRUE
from .race import Built

Choice = Callable[[int, int, int], int]  # from the node that follows each state, the node that chooses between them


class ThreeStates(Protocol):
    """`second` is the variable that follows the module's first."""

    second: int

    def function(self, at_rest: int, first_only: int, both: int) -> int: ...

    def cut_sets(self, at_rest: int, first_only: int, both: int) -> int: ...


class CoveredClass:
    """The states of a class: none of its events has occurred, only covered ones have, or one has escaped."""

    def __init__(self, members: Sequence[Member], functions: Diagram, families: Diagram, any_set: int) -> None:
        self.second = members[0].escape
        self._functions, self._families, self._any_set = functions, families, any_set
        self._steps = []  # from the last member: its two events, and "a later member has escaped"
        escaped = self._escaping_set = FALSE
        for event, escape in reversed(members):
            self._steps.append((event + 1, escape + 1, escaped))
            escaped = functions.add(functions.add(event + 1, FALSE, escape + 1), escaped, TRUE)
            self._escaping_set = families.add(event + 1, self._escaping_set, escape + 1)

    def function(self, at_rest: int, first_only: int, both: int) -> int:
        nodes = self._functions.nodes
        rows: list[int] = []
        node, last = at_rest, len(nodes) // 3 - 1
        for event, escape, later_escaped in self._steps:
            rows += (later_escaped, first_only, both, escape, last + 1, both, event, node, last + 2)
            node = last = last + 3
        nodes.fromlist(rows)
        return node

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
        below = 3 * (high // 2 - 1)
        if level in choice_at and high > TRUE and table[below] == level + 1:
            node = choice_at[level](stored[low], stored[table[below + 1]], stored[table[below + 2]])
            if len(diagram.nodes) > 3 * most_nodes:
                raise MemoryError
        else:
            node = diagram.add(tests[level], stored[low], stored[high])
        stored += (node, node)
    return [stored[root] for root in built.roots]
