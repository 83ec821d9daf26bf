"""Turns one module's gates into kernel programs, under different variable orders.

A program is a flat array of steps; see `kernel.manager`. An *operand* is a literal whose node is a step, from 1.
"""

from array import array
from collections import Counter
from collections.abc import Callable, Container, Hashable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, reduce
from typing import Any

from .graph import FALSE, TRUE
from .kernel import manager
from .literals import is_negated, literal_of, negation, negations, node_of, nodes_of, translate
from .modules import Decomposition
from .network import counts_that_matter

_Bounds = tuple[int, int]  # the operands of a function from below and from above; the same one where it is exact


@dataclass
class Program:
    """Kernel steps, the operands that hold the results, and the network's node at each level."""

    steps: "array[int]"
    outputs: list[int]
    variables: list[int]


def add_step(steps: "array[int]", code: int, x: int, y: int) -> int:
    """The operand that holds the result of a new last step."""
    steps.extend((code, x, y))
    return len(steps) // 3 * 2


class Cone:
    """The gates under some roots, down to the variables: events, and modules that are already solved.

    A variable stands for its node's value XOR `at_rest`, the value with no event, so that every variable is false
    at rest. Only then can a module's minimal cut sets be put in its variable's place.

    `pairs` gives, for both variables of a module with several outputs, the two in the order of their adjacent levels.
    """

    def __init__(
        self,
        network: Decomposition,
        roots: list[int],
        variables: Container[int],
        at_rest: Sequence[int],
        pairs: Mapping[int, tuple[int, int]] | None = None,
    ) -> None:
        self.pairs = pairs or {}
        self.arguments, self.votes = network.arguments, network.votes
        self.roots, self.at_rest, self._is_variable = roots, at_rest, variables
        self.variables, self.gates = self.walk(None)
        self.has_pairs = not self.pairs.keys().isdisjoint(self.variables)

    @classmethod
    def over_events(cls, network: Decomposition) -> "Cone":
        """All of a network, with its events as the variables."""
        return cls(network, network.roots, range(1, network.events + 1), at_rest=[FALSE] * len(network.arguments))

    def walk(self, key: Callable[[int], Any] | None) -> tuple[list[int], list[int]]:
        """The variables as met and the gates as left, depth first, taking arguments in the order of `key`."""
        variables, gates = [], []
        seen = {0}
        stack = nodes_of(reversed(self.roots))
        while stack:
            node = stack.pop()
            if node < 0:  # the complement of a gate whose arguments are done
                gates.append(~node)
            elif node not in seen:
                seen.add(node)
                if node in self._is_variable:
                    variables.append(node)
                else:
                    below = nodes_of(self.arguments[node])
                    if key:
                        below.sort(key=key)
                    stack.append(~node)
                    stack += below[::-1]
        return variables, gates

    def depth_first_order(self, key: Callable[[int], Any]) -> list[int]:
        """The variables as `walk` meets them."""
        return self.walk(key)[0]

    def shape(self) -> Hashable:
        """A key that is equal for cones that differ only in the numbers of their nodes."""
        local = {node: literal_of(index) for index, node in enumerate([0, *self.variables, *self.gates])}
        return (
            tuple([self.at_rest[node] for node in self.variables]),
            tuple([(local[node], local[self.pairs[node][0]]) for node in self.variables if node in self.pairs]),
            tuple(translate(self.roots, local)),
            *[(self.votes.get(gate), *translate(self.arguments[gate], local)) for gate in self.gates],
        )

    @cached_property
    def negated(self) -> set[int]:
        """The variables that are reached through an odd number of negations. With none, the function is monotone."""
        reached = set(self.roots)
        for gate in reversed(self.gates):
            if literal_of(gate) in reached:
                reached.update(self.arguments[gate])
            if literal_of(gate, True) in reached:
                reached.update(negations(self.arguments[gate]))
        return {node for node in self.variables if literal_of(node, not self.at_rest[node]) in reached}

    @cached_property
    def weights(self) -> dict[int, float]:
        """How many variables each node would have under it if nothing were shared."""
        weights = dict.fromkeys([0, *self.variables], 1.0)
        for gate in self.gates:
            weights[gate] = sum([weights[node] for node in nodes_of(self.arguments[gate])])
        return weights

    @cached_property
    def fanouts(self) -> Counter[int]:
        """How many gates of the cone read each node."""
        return Counter(node for gate in self.gates for node in nodes_of(self.arguments[gate]))

    def program(self, variables: list[int], bounds: bool = False) -> Program:
        """The program that builds the roots' BDDs, with the variables in this order.

        With `bounds`, each root gives two outputs: one from below and one from above.
        """
        if self.has_pairs:
            variables = list({node: None for variable in variables for node in self.pairs.get(variable, [variable])})
        writer = _StepWriter(bounds)
        top_level = {0: len(variables)}
        for level, node in enumerate(variables):
            writer.add_variable(node, level, self.at_rest[node])
            top_level[node] = level
        for gate in self.gates:
            # From the bottom up, each operand lands on top of the result so far instead of sinking through it.
            literals = sorted(self.arguments[gate], key=lambda literal: -top_level[node_of(literal)])
            top_level[gate] = top_level[node_of(literals[-1])]
            if need := self.votes.get(gate):
                writer.add_vote(gate, need, literals)
            else:
                writer.add_and(gate, literals)
        outputs = []
        for below, above in map(writer.read, self.roots):
            outputs += [below, above] if bounds else [below]
        return Program(writer.steps, outputs, variables)


class _StepWriter:
    """Writes the steps for one node after another, and remembers the operands that hold each."""

    def __init__(self, bounds: bool) -> None:
        self.steps = array("i")
        self._bounds = bounds
        self._operands: dict[int, _Bounds] = {0: (FALSE, FALSE)}

    def read(self, literal: int) -> _Bounds:
        operands = self._operands[node_of(literal)]
        return _negate(operands) if is_negated(literal) else operands

    def add_variable(self, node: int, level: int, at_rest: int) -> None:
        variable = add_step(self.steps, level, FALSE, TRUE)
        operand = negation(variable) if at_rest else variable
        self._operands[node] = operand, operand

    def add_and(self, gate: int, literals: Sequence[int]) -> None:
        self._operands[gate] = reduce(self._conjoin, map(self.read, literals))

    def add_vote(self, gate: int, need: int, literals: Sequence[int]) -> None:
        at_least = [(TRUE, TRUE)] + [(FALSE, FALSE)] * need  # by count, of the literals that are seen so far
        for seen, literal in enumerate(literals, 1):
            for count in counts_that_matter(need, seen, len(literals)):
                one_more = self._conjoin(self.read(literal), at_least[count - 1])
                at_least[count] = _negate(self._conjoin(_negate(one_more), _negate(at_least[count])))
        self._operands[gate] = at_least[need]

    def _conjoin(self, x: _Bounds, y: _Bounds) -> _Bounds:
        below = add_step(self.steps, manager.APPLY, x[0], y[0])
        above = add_step(self.steps, manager.APPLY_ABOVE, x[1], y[1]) if self._bounds else below
        return below, above


def _negate(operands: _Bounds) -> _Bounds:
    below, above = operands
    return negation(above), negation(below)
