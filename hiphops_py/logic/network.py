"""The form in which logic is simplified: AND gates and votes over signed edges.

An edge is a literal; see `literals`. An OR is a negated AND of negations, which leaves every rewrite with one case.
"""

from collections.abc import Iterable, Sequence

from ..diagnostics import Code, ModelError
from .graph import AND, EVENT, FALSE, NOT, OR, TRUE, Graph, reachable
from .literals import literal_of, negation, negations, node_of


class Network:
    """Nodes 1 to `events` are the events. Gates follow, each after its arguments, and no two are alike.

    A gate is an AND, unless `votes` says how many of its arguments it needs.
    """

    def __init__(self, events: int) -> None:
        self.events = events
        self.arguments: list[Sequence[int]] = [()] * (events + 1)
        self.votes: dict[int, int] = {}
        self.roots: list[int] = []
        self._known: dict[tuple[int, ...], int] = {}

    def conjoin(self, literals: Iterable[int]) -> int:
        """The literal of their AND. It is a new gate only if no constant, argument or older gate will do."""
        distinct = dict.fromkeys(literals)
        distinct.pop(TRUE, None)
        if len(distinct) < 2:
            return next(iter(distinct), TRUE)
        key = tuple(sorted(distinct))
        previous = TRUE
        for literal in key:  # sorted, opposites are neighbours, and FALSE comes first
            if literal == previous ^ 1:  # hot: negation(previous)
                return FALSE
            previous = literal
        return self._gate(key, tuple(distinct))

    def disjoin(self, literals: Iterable[int]) -> int:
        """The literal of their OR."""
        return negation(self.conjoin(negations(literals)))

    def vote(self, need: int, literals: Sequence[int]) -> int:
        """The literal of "at least `need` of these"."""
        need -= literals.count(TRUE)
        literals = [literal for literal in literals if literal not in (FALSE, TRUE)]
        if need <= 0:
            return TRUE
        if need > len(literals):
            return FALSE
        if need == len(literals):
            return self.conjoin(literals)
        if need == 1:
            return self.disjoin(literals)
        gate = self._gate((-need, *sorted(literals)), literals)
        self.votes[node_of(gate)] = need
        return gate

    def like(self, other: "Network", gate: int, literals: Sequence[int]) -> int:
        """The literal of a gate over `literals`, of the same kind as a gate of another network."""
        return self.vote(other.votes[gate], literals) if gate in other.votes else self.conjoin(literals)

    def _gate(self, key: tuple[int, ...], literals: Sequence[int]) -> int:
        """The literal of the gate with this key, which is added if there is none yet."""
        unused = literal_of(len(self.arguments))
        gate = self._known.setdefault(key, unused)
        if gate == unused:
            self.arguments.append(literals)
        return gate

    def fanouts(self) -> list[int]:
        """How many live gates and roots read each node."""
        counts = [0] * len(self.arguments)
        for root in self.roots:
            counts[node_of(root)] += 1
        for gate in range(len(counts) - 1, self.events, -1):
            if counts[gate]:
                for literal in self.arguments[gate]:
                    counts[literal >> 1] += 1  # hot: node_of(literal)
        return counts

    def live_gates(self, fanouts: Sequence[int]) -> list[int]:
        """The gates under the roots, each after its arguments."""
        return [gate for gate in range(self.events + 1, len(fanouts)) if fanouts[gate]]


def counts_that_matter(need: int, seen: int, total: int) -> range:
    """From the highest, the counts among the first `seen` of a vote's arguments that the rest can still raise to `need`."""
    fewest = max(need - (total - seen), 1)
    return range(min(seen, need), fewest - 1, -1)


def to_network(graph: Graph, roots: Sequence[int]) -> tuple[Network, list[int]]:
    """The logic under `roots` of an acyclic graph, and the graph's node for each of the network's events."""
    operators, arguments = graph.operators, graph.arguments
    order = reachable(arguments, roots)
    events = [node for node in order if operators[node] == EVENT]
    network = Network(len(events))
    literal = {node: literal_of(index) for index, node in enumerate(events, 1)}
    for node in order:
        operator, below = operators[node], arguments[node]
        if operator == OR:
            if len(below) == 1:
                literal[node] = literal[below[0]]
            else:
                literal[node] = network.disjoin([literal[argument] for argument in below])
        elif operator == AND:
            literal[node] = network.conjoin([literal[argument] for argument in below])
        elif operator == NOT:
            literal[node] = negation(literal[below[0]])
        elif operator > OR:
            literal[node] = network.vote(operator, [literal[argument] for argument in below])
        elif operator != EVENT:
            raise ModelError.of(
                Code.UNSUPPORTED, "this needs a fault tree in which the order of events does not matter"
            )
    network.roots = [literal[root] for root in roots]
    return network, events
