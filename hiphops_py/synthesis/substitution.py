"""Solves a linear loop as one solves linear equations: by substitution, and then substitution back (Tarjan, 1981).

At the least fixed point a *sum* is an OR and a *product* an AND; at the greatest it is the other way round. A loop is
linear if no product or vote joins two of its members, as in a supply mesh. Rounds would pass over such a loop once for
each of its cycles, and on the way build functions that are far larger than the answer.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from heapq import heapify, heappop, heappush

from ..logic.graph import AND, FALSE, OR, TRUE

Definitions = dict[int, tuple[int, Sequence[int]]]  # a member's operator and arguments


def is_linear(definitions: Definitions, start: int) -> bool:
    sum_, product = _operators(start)
    return all(
        operator == sum_ or (operator == product and sum(below in definitions for below in arguments) == 1)
        for operator, arguments in definitions.values()
    )


def _operators(start: int) -> tuple[int, int]:
    return (OR, AND) if start == FALSE else (AND, OR)


@dataclass
class _Equation:
    """member = factor · (constant + Σ weight · other member). The figures are nodes of the tree."""

    factor: int
    constant: int
    weights: dict[int, int]


class Substitution:
    """`value` has the tree's node for all that enters the loop, and `gate` adds a gate to the tree."""

    def __init__(
        self, definitions: Definitions, start: int, value: Mapping[int, int], gate: Callable[[int, list[int]], int]
    ) -> None:
        self._value, self._gate = value, gate
        self._sum, self._product = _operators(start)
        self._zero, one = start, TRUE - start
        self._equations: dict[int, _Equation] = {}
        self._readers: defaultdict[int, dict[int, None]] = defaultdict(dict)
        for member, (operator, arguments) in definitions.items():
            entering = gate(operator, [value[below] for below in arguments if below not in definitions])
            weights = {below: one for below in arguments if below in definitions and below != member}
            factor, constant = (one, entering) if operator == self._sum else (entering, start)
            self._equations[member] = _Equation(factor, constant, weights)
            for below in weights:
                self._readers[below][member] = None

    def solutions(self, first: int) -> Iterator[tuple[int, int, list[int]]]:
        """Each member with the operator and arguments of its gate. Enter it in `value` before taking the next.

        `first` needs no substitution back, so it should be the member that is wanted.
        """
        for member in [first, *reversed(self._eliminate_all_but(first))]:
            equation = self._equations[member]
            terms = [self._gate(self._product, [w, self._value[other]]) for other, w in equation.weights.items()]
            yield member, self._product, [equation.factor, self._gate(self._sum, [equation.constant, *terms])]

    def _eliminate_all_but(self, kept: int) -> list[int]:
        """Whichever adds the fewest terms goes next."""
        queue = [self._rank(member) for member in self._equations if member != kept]
        heapify(queue)
        gone: dict[int, None] = {}
        while queue:
            *_, member = rank = heappop(queue)
            if member not in gone and rank == self._rank(member):  # or else a later entry has replaced this one
                gone[member] = None
                for other in self._eliminate(member):
                    if other != kept:
                        heappush(queue, self._rank(other))
        return list(gone)

    def _rank(self, member: int) -> tuple[int, int, int]:
        terms = len(self._equations[member].weights)
        return max(len(self._readers[member]) - 1, 0) * terms, terms, member

    def _eliminate(self, member: int) -> list[int]:
        """Puts its equation into those that read it, and gives the members whose rank may have changed."""
        own, readers = self._equations[member], self._readers.pop(member)
        for other in own.weights:
            del self._readers[other][member]
        for reader in readers:
            equation = self._equations[reader]
            through = [equation.weights.pop(member), own.factor]
            equation.constant = self._plus(equation.constant, [*through, own.constant])
            for other, weight in own.weights.items():
                if other != reader:  # at this fixed point, no member is its own cause
                    equation.weights[other] = self._plus(equation.weights.get(other, self._zero), [*through, weight])
                    self._readers[other][reader] = None
        return [*readers, *own.weights]

    def _plus(self, total: int, factors: list[int]) -> int:
        return self._gate(self._sum, [total, self._gate(self._product, factors)])
