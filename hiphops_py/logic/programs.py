"""Turns one module's gates into kernel programs, under different variable orders."""

from array import array
from collections import Counter
from collections.abc import Callable, Container, Hashable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from .graph import FALSE, TRUE
from .kernel import manager
from .modules import Decomposition


@dataclass
class Program:
    """Kernel steps, the operands that hold the results, and the network's node at each level."""

    steps: "array[int]"
    outputs: list[int]
    variables: list[int]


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

    def walk(self, key: Callable[[int], Any] | None) -> tuple[list[int], list[int]]:
        """The variables as met and the gates as left, depth first, taking arguments in the order of `key`."""
        variables, gates = [], []
        seen = {0}
        stack = [root >> 1 for root in reversed(self.roots)]
        while stack:
            node = stack.pop()
            if node < 0:
                gates.append(~node)
            elif node not in seen:
                seen.add(node)
                if node in self._is_variable:
                    variables.append(node)
                else:
                    below = [literal >> 1 for literal in self.arguments[node]]
                    if key:
                        below.sort(key=key)
                    stack.append(~node)
                    stack += below[::-1]
        return variables, gates

    def shape(self) -> Hashable:
        """Equal for cones that differ only in the numbers of their nodes."""
        local = {node: 2 * index for index, node in enumerate([0, *self.variables, *self.gates])}
        return (
            tuple([self.at_rest[node] for node in self.variables]),
            tuple([(local[node], local[self.pairs[node][0]]) for node in self.variables if node in self.pairs]),
            tuple([local[root >> 1] | root & 1 for root in self.roots]),
            *[(self.votes.get(gate), *[local[x >> 1] | x & 1 for x in self.arguments[gate]]) for gate in self.gates],
        )

    @cached_property
    def negated(self) -> set[int]:
        """The variables that are reached through an odd number of negations. With none, the function is monotone."""
        reached = set(self.roots)
        for gate in reversed(self.gates):
            for sign in (0, 1):
                if 2 * gate + sign in reached:
                    reached.update([literal ^ sign for literal in self.arguments[gate]])
        return {node for node in self.variables if 2 * node + 1 - self.at_rest[node] in reached}

    @cached_property
    def weights(self) -> dict[int, float]:
        """How many variables each node would have under it if nothing were shared."""
        weights = dict.fromkeys([0, *self.variables], 1.0)
        for gate in self.gates:
            weights[gate] = sum([weights[literal >> 1] for literal in self.arguments[gate]])
        return weights

    @cached_property
    def fanouts(self) -> Counter[int]:
        return Counter(literal >> 1 for gate in self.gates for literal in self.arguments[gate])

    def program(self, variables: list[int], bounds: bool = False) -> Program:
        """With `bounds`, each root gives two outputs: one from below and one from above."""
        if self.has_pairs:
            variables = list({node: None for variable in variables for node in self.pairs.get(variable, [variable])})
        steps = array("i")
        value = {0: (FALSE, FALSE)}
        top = {0: len(variables)}
        for level, node in enumerate(variables):
            steps.extend((level, FALSE, TRUE))
            value[node] = (2 * level + 2 + self.at_rest[node],) * 2
            top[node] = level

        def read(literal: int) -> tuple[int, int]:
            pair = value[literal >> 1]
            return negate(pair) if literal & 1 else pair

        def negate(pair: tuple[int, int]) -> tuple[int, int]:
            return pair[1] ^ 1, pair[0] ^ 1

        def conjoin(x: tuple[int, int], y: tuple[int, int]) -> tuple[int, int]:
            steps.extend((manager.APPLY, x[0], y[0]))
            below = len(steps) // 3 * 2
            if bounds:
                steps.extend((manager.APPLY_ABOVE, x[1], y[1]))
            return below, len(steps) // 3 * 2

        for gate in self.gates:
            # From the bottom up, each operand lands on top of the result so far instead of sinking through it.
            literals = sorted(self.arguments[gate], key=lambda literal: -top[literal >> 1])
            top[gate] = top[literals[-1] >> 1]
            if need := self.votes.get(gate):
                at_least = [(TRUE, TRUE)] + [(FALSE, FALSE)] * need
                for seen, literal in enumerate(literals, 1):
                    for count in range(min(seen, need), max(need - len(literals) + seen - 1, 0), -1):
                        one_more = conjoin(read(literal), at_least[count - 1])
                        at_least[count] = negate(conjoin(negate(one_more), negate(at_least[count])))
                value[gate] = at_least[need]
            else:
                result = read(literals[0])
                for literal in literals[1:]:
                    result = conjoin(result, read(literal))
                value[gate] = result
        return Program(steps, [side for root in self.roots for side in read(root)[: 1 + bounds]], variables)
