"""The form in which logic is simplified: AND gates and votes over signed edges.

A *literal* is twice a node, plus 1 for its negation. Node 0 is false, so the literals 0 and 1 are the constants.
An OR is a negated AND of negations, which leaves every rewrite with one case.
"""

from collections.abc import Iterable, Sequence

from ..diagnostics import Code, ModelError
from .graph import AND, EVENT, FALSE, NOT, OR, TRUE, Graph, reachable


class Network:
    """Nodes 1 to `events` are the events. Gates follow, each after its arguments, and no two are alike."""

    def __init__(self, events: int) -> None:
        self.events = events
        self.arguments: list[Sequence[int]] = [()] * (events + 1)
        self.votes: dict[int, int] = {}
        self.roots: list[int] = []
        self._known: dict[tuple[int, ...], int] = {}

    def conjoin(self, literals: Iterable[int]) -> int:
        distinct = dict.fromkeys(literals)
        distinct.pop(TRUE, None)
        if len(distinct) < 2:
            return next(iter(distinct), TRUE)
        key = tuple(sorted(distinct))
        previous = TRUE
        for literal in key:  # sorted, a literal follows its negation, and false comes first
            if literal == previous ^ 1:
                return FALSE
            previous = literal
        return self._gate(key, tuple(distinct))

    def vote(self, need: int, literals: Sequence[int]) -> int:
        need -= literals.count(TRUE)
        literals = [literal for literal in literals if literal > TRUE]
        if need <= 0 or need > len(literals):
            return TRUE if need <= 0 else FALSE
        if need == len(literals):
            return self.conjoin(literals)
        if need == 1:
            return self.conjoin([literal ^ 1 for literal in literals]) ^ 1
        gate = self._gate((-need, *sorted(literals)), literals)
        self.votes[gate >> 1] = need
        return gate

    def like(self, other: "Network", gate: int, literals: Sequence[int]) -> int:
        """A gate of the same kind as one in another network."""
        return self.vote(other.votes[gate], literals) if gate in other.votes else self.conjoin(literals)

    def _gate(self, key: tuple[int, ...], literals: Sequence[int]) -> int:
        gate = self._known.setdefault(key, 2 * len(self.arguments))
        if gate == 2 * len(self.arguments):
            self.arguments.append(literals)
        return gate

    def fanouts(self) -> list[int]:
        """How many live gates and roots read each node."""
        counts = [0] * len(self.arguments)
        for root in self.roots:
            counts[root >> 1] += 1
        for gate in range(len(counts) - 1, self.events, -1):
            if counts[gate]:
                for literal in self.arguments[gate]:
                    counts[literal >> 1] += 1
        return counts

    def live_gates(self, fanouts: Sequence[int]) -> list[int]:
        return [gate for gate in range(self.events + 1, len(fanouts)) if fanouts[gate]]


def to_network(graph: Graph, roots: Sequence[int]) -> tuple[Network, list[int]]:
    """The logic under `roots` of an acyclic graph, and the graph's node for each of the network's events."""
    operators, arguments = graph.operators, graph.arguments
    order = reachable(arguments, roots)
    events = [node for node in order if operators[node] == EVENT]
    network = Network(len(events))
    literal = {node: 2 * index for index, node in enumerate(events, 1)}
    for node in order:
        operator, below = operators[node], arguments[node]
        if operator == OR:
            if len(below) == 1:
                literal[node] = literal[below[0]]
            else:
                literal[node] = network.conjoin([literal[argument] ^ 1 for argument in below]) ^ 1
        elif operator == AND:
            literal[node] = network.conjoin([literal[argument] for argument in below])
        elif operator == NOT:
            literal[node] = literal[below[0]] ^ 1
        elif operator > OR:
            literal[node] = network.vote(operator, [literal[argument] for argument in below])
        elif operator != EVENT:
            raise ModelError.of(
                Code.UNSUPPORTED, "this needs a fault tree in which the order of events does not matter"
            )
    network.roots = [literal[root] for root in roots]
    return network, events
