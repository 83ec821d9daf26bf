"""Writes a network as a product of small tables with no negative entry, and the order in which to multiply them.

Nothing is ever subtracted, so a tiny probability keeps its digits. The price is that a wide AND must be split into
ANDs of two, and a bad split ties distant parts of the tree together. So the order is found first, on a graph in which
each gate has a *hub* that is joined to its output and its arguments, and the gates are then split to suit the order.
"""

from collections import defaultdict
from dataclasses import dataclass, field
from itertools import count
from typing import NamedTuple

from ..graph import FALSE, TRUE
from ..literals import identity, literal_of, node_of, nodes_of, translate
from ..network import Network, counts_that_matter
from .ordering import Neighbours


class Factor(NamedTuple):
    """With one literal, that literal is true. With more, the first is the AND of the rest. With none, see `event`."""

    literals: tuple[int, ...] = ()
    event: int = 0  # the node of the event whose probability this is

    @property
    def variables(self) -> tuple[int, ...]:
        return (self.event,) if self.event else tuple(nodes_of(self.literals))


@dataclass
class Product:
    """The factors are tables 0 to n - 1. Each step multiplies two tables and so makes the next."""

    factors: list[Factor] = field(default_factory=list)
    steps: list[tuple[int, int]] = field(default_factory=list)


def without_votes(network: Network) -> Network:
    """The same function in ANDs alone: a vote counts its arguments one by one."""
    result = Network(network.events)
    translation = identity(len(network.arguments))
    for gate in network.live_gates(network.fanouts()):
        literals = translate(network.arguments[gate], translation)
        if need := network.votes.get(gate):
            at_least = [TRUE] + [FALSE] * need
            for seen, literal in enumerate(literals, 1):
                for number in counts_that_matter(need, seen, len(literals)):
                    one_more = result.conjoin([literal, at_least[number - 1]])
                    at_least[number] = result.disjoin([one_more, at_least[number]])
            translation[gate] = at_least[need]
        else:
            translation[gate] = result.conjoin(literals)
    result.roots = translate(network.roots, translation)
    return result


def hub_graph(network: Network) -> Neighbours:
    """The hub of gate g is node -g."""
    graph: Neighbours = defaultdict(set, {node_of(network.roots[0]): set()})
    for gate in network.live_gates(network.fanouts()):
        graph[-gate] = {gate, *nodes_of(network.arguments[gate])}
        for node in graph[-gate]:
            graph[node].add(-gate)
    return dict(graph)


class _End(NamedTuple):
    """A loose end of a gate that is being split: the AND of some arguments, or what the AND of the others must be."""

    literal: int
    is_output: bool = False


@dataclass
class _Bucket:
    """A table in the making, its nodes that are not yet eliminated, and its loose end of each gate."""

    table: int | None = None
    nodes: set[int] = field(default_factory=set)
    ends: dict[int, _End] = field(default_factory=dict)


def product_of(network: Network, order: list[int]) -> Product:
    """Bucket elimination (Dechter, 1999) of the hub graph of a network without votes, whose root is no constant."""
    return _Splitter(network, order).product()


class _Splitter:
    """Until the factors are all known, the table that step i makes is numbered ~i."""

    def __init__(self, network: Network, order: list[int]) -> None:
        self.network, self.order = network, order
        self.turn = {node: turn for turn, node in enumerate(order)}
        self.fresh_literals = map(literal_of, count(len(network.arguments)))
        self.result = Product()

    def product(self) -> Product:
        [root], turn = self.network.roots, self.turn
        waiting = self._ends_by_node()
        for node in self.order:
            bucket = _Bucket()
            for other in sorted(waiting.pop(node, []), key=lambda other: len(other.nodes)):
                self._merge(bucket, other)
            if 0 < node <= self.network.events:
                self._multiply(bucket, self._add(Factor(event=node)))
            if node == node_of(root):
                self._multiply(bucket, self._add(Factor((root,))))
            bucket.nodes.discard(node)
            if bucket.nodes:
                waiting[min(bucket.nodes, key=turn.__getitem__)].append(bucket)
        factors = self.result.factors
        steps = [[table if table >= 0 else len(factors) + ~table for table in step] for step in self.result.steps]
        return Product(factors, [(left, right) for left, right in steps])

    def _ends_by_node(self) -> defaultdict[int, list[_Bucket]]:
        """Each edge of the hub graph waits for the first of its two nodes."""
        waiting = defaultdict(list)
        for gate in (-node for node in self.order if node < 0):
            for end in (_End(literal_of(gate), is_output=True), *map(_End, self.network.arguments[gate])):
                nodes = {-gate, node_of(end.literal)}
                waiting[min(nodes, key=self.turn.__getitem__)].append(_Bucket(nodes=nodes, ends={gate: end}))
        self.ends_left = {-node: len(self.network.arguments[-node]) + 1 for node in self.order if node < 0}
        return waiting

    def _merge(self, bucket: _Bucket, other: _Bucket) -> None:
        bucket.nodes |= other.nodes
        for gate, end in other.ends.items():
            if gate in bucket.ends:
                self._join(bucket, gate, end)
            else:
                bucket.ends[gate] = end
        if other.table is not None:
            self._multiply(bucket, other.table)

    def _join(self, bucket: _Bucket, gate: int, end: _End) -> None:
        """Ties two loose ends of a gate with a factor, which leaves one end, or none if they were the last two."""
        first, second = sorted((bucket.ends.pop(gate), end), key=lambda end: not end.is_output)
        self.ends_left[gate] -= 1
        literals: tuple[int, ...] = (first.literal, second.literal)
        if self.ends_left[gate] > 1:
            fresh = next(self.fresh_literals)
            literals = (*literals, fresh) if first.is_output else (fresh, *literals)
            bucket.ends[gate] = _End(fresh, first.is_output)
        self._multiply(bucket, self._add(Factor(literals)))

    def _add(self, factor: Factor) -> int:
        self.result.factors.append(factor)
        return len(self.result.factors) - 1

    def _multiply(self, bucket: _Bucket, table: int) -> None:
        if bucket.table is not None:
            self.result.steps.append((bucket.table, table))
            table = ~(len(self.result.steps) - 1)
        bucket.table = table
