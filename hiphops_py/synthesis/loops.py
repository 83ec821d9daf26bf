"""Turns the failure graph into an acyclic tree: constants are folded, and each loop becomes its fixed point."""

from collections.abc import Iterable, Mapping, Sequence
from functools import partial

from ..diagnostics import Code, LimitError, Report, limits
from ..logic.graph import AND, EVENT, FALSE, NOT, OR, TRUE, strong_components
from .instances import Instance
from .lookup import Gate
from .loop_checks import check_coverage_circle, check_silent_loop, starting_value
from .propagate import FailureGraph, Named, Origin, PortDeviation
from .substitution import Definitions, Substitution, is_linear
from .tree import Tree

_MOST_ROUNDS = 4  # up to here, rounds cost little, and they give a tree that follows the model gate by gate


class Unroller:
    """Copies nodes of the failure graph into the tree, under one choice of coverage. `value` maps them across."""

    def __init__(self, graph: FailureGraph, tree: Tree, replaced: Mapping[int, Sequence[int]], report: Report) -> None:
        self.graph, self.tree, self.report = graph, tree, report
        self.arguments = graph.arguments
        if replaced:
            self.arguments = list(graph.arguments)
            for node, arguments in replaced.items():
                self.arguments[node] = arguments
        self.value = {FALSE: FALSE, TRUE: TRUE}
        self._ports: dict[int, list[PortDeviation]] = {}
        self._entries: dict[int, dict[int, Instance]] = {}
        self._copies: dict[tuple[int, ...], int] = {}

    def solve(self, roots: Iterable[int]) -> None:
        """Sets the `value` of the roots and of all under them."""
        operators, arguments, origins = self.graph.operators, self.arguments, self.graph.origins
        value, tree = self.value, self.tree
        for members in strong_components(arguments.__getitem__, roots):
            node = members[0]
            if operators[node] == EVENT:
                value[node] = tree.event(origins[node])  # type: ignore[arg-type]
            elif len(members) == 1 and node not in arguments[node]:
                value[node] = tree.fold(operators[node], [value[below] for below in arguments[node]], origins[node])
            elif mechanisms := [member for member in members if isinstance(origins[member], Named)]:
                self._solve_coverage_circle(members, mechanisms)
            else:
                self._solve_loop(members)

    def _solve_coverage_circle(self, members: list[int], mechanisms: list[int]) -> None:
        """The greatest fixed point round the propagation: each mechanism has failed until shown otherwise."""
        check_coverage_circle(self.graph, self.arguments, members, self.report)
        inside = set(members).difference(mechanisms)
        roots = [member for member in members if member in inside]
        groups = list(strong_components(lambda node: [n for n in self.arguments[node] if n in inside], roots))
        failed = dict.fromkeys(mechanisms, TRUE)
        for _ in range(len(mechanisms) + 1):
            self.value.update(failed)
            for group in groups:
                if len(group) == 1 and group[0] not in self.arguments[group[0]]:
                    self.value[group[0]] = self._copy(
                        group[0], self.graph.operators[group[0]], self.arguments[group[0]]
                    )
                else:
                    self._solve_loop(group)
            before, failed = failed, {node: self._copy(node, OR, self.arguments[node]) for node in mechanisms}
            if failed == before:
                break

    def _solve_loop(self, members: list[int]) -> None:
        start = starting_value(self.graph, self.arguments, members, self.report)
        definitions = self._collapse(members, OR if start == FALSE else AND)
        order, feedback = _order_and_feedback(definitions, members)
        if len(feedback) > _MOST_ROUNDS and is_linear(definitions, start):
            substitution = Substitution(definitions, start, self.value, partial(self._gate, None))
            for node, operator, values in substitution.solutions(members[0]):
                self.value[node] = self._gate(node, operator, values)
        else:
            self._solve_in_rounds(definitions, order, dict.fromkeys(feedback, start))
        check_silent_loop(self.graph, self.arguments, members, self.value, self.report)

    def _solve_in_rounds(self, definitions: Definitions, order: list[int], feedback: dict[int, int]) -> None:
        """Copies the loop until it settles. Each round settles a node of `feedback`, so that many and one are enough."""
        self.value.update(feedback)
        for _ in range(len(feedback) + 1):
            before = [self.value[node] for node in feedback]
            for node in order:
                self.value[node] = self._copy(node, *definitions[node])
            if before == [self.value[node] for node in feedback]:
                break

    def _collapse(self, members: list[int], plain: int) -> Definitions:
        """The definitions of a loop's members, with each cycle of `plain` gates as one gate.

        In a cycle of ORs every node is the OR of all that enters it; so with ANDs at the greatest fixed point. The gate
        for such a cycle is defined under the negative of its first member.
        """
        operators, arguments = self.graph.operators, self.arguments
        definitions: Definitions = {node: (operators[node], arguments[node]) for node in members}
        simple = {n: None for n in members if operators[n] == plain or (len(arguments[n]) == 1 and operators[n] != NOT)}
        for cycle in strong_components(lambda node: [n for n in arguments[node] if n in simple], simple):
            if len(cycle) > 1 or cycle[0] in arguments[cycle[0]]:
                within = set(cycle)
                entering = {below: None for node in cycle for below in arguments[node] if below not in within}
                definitions.update(dict.fromkeys(cycle, (OR, [-cycle[0]])))
                definitions[-cycle[0]] = plain, list(entering)
                self._ports[-cycle[0]] = [o for node in cycle if type(o := self.graph.origins[node]) is PortDeviation]
                self._entries[-cycle[0]] = self._entry_points(cycle)
        return definitions

    def _entry_points(self, cycle: list[int]) -> dict[int, Instance]:
        """For each argument of a cycle's members, the first component that reads it."""
        entries: dict[int, Instance] = {}
        for node in cycle:  # in the order of the search, so a nameless gate comes after the member that it is part of
            origin = self.graph.origins[node]
            if instance := origin.instance if isinstance(origin, PortDeviation | Gate) else entries.get(node):
                for below in self.arguments[node]:
                    entries.setdefault(below, instance)
        return entries

    def _copy(self, node: int, operator: int, arguments: Sequence[int]) -> int:
        """A node of a loop at the current round. It is shared with earlier rounds if nothing under it changed."""
        values = [self.value[below] for below in arguments]
        key = (node, *values)
        if key not in self._copies:
            self._copies[key] = self._gate(node, operator, values)
        return self._copies[key]

    def _gate(self, node: int | None, operator: int, values: list[int]) -> int:
        """A gate of the tree that stands for a node of a loop, or for a step between such nodes."""
        size = len(self.tree)
        if size > limits.TREE_NODES:
            raise LimitError.of(Code.INPUT_LIMIT, f"solving a loop needs more than {limits.TREE_NODES:,} gates")
        origin: Origin | None = None
        if node is not None:
            origin = Named("loop", "") if node < 0 else self.graph.origins[node]
        gate = self.tree.fold(operator, values, origin)
        self.tree.in_loop.update(range(size, len(self.tree)))
        if node is not None and node < 0:
            self.tree.loop_members[gate] = self._ports[node]
            entries = self._entries[node].items()
            self.tree.loop_entries[gate] = {self.value[below]: at for below, at in entries if below in self.value}
        return gate


def _order_and_feedback(definitions: Definitions, roots: list[int]) -> tuple[list[int], list[int]]:
    """Depth-first post-order, and the nodes that are read before their turn in it."""
    order = []
    feedback: dict[int, None] = {}
    finished: dict[int, bool] = {}
    stack = [(root, False) for root in reversed(roots)]
    while stack:
        node, leaving = stack.pop()
        if leaving:
            finished[node] = True
            order.append(node)
        elif node not in finished:
            finished[node] = False
            stack.append((node, True))
            stack += [(below, False) for below in definitions[node][1] if below in definitions]
        elif not finished[node]:
            feedback[node] = None
    return order, list(feedback)
