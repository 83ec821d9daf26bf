"""Finds classes of events that the logic cannot tell apart, and keeps one member of each.

A covered event enters a tree as `e AND (u OR broken)`, where `u` is its own and `broken` is shared. The shared part
defeats the search for modules. But if the same ORs read several events through the same forms, the logic sees only
three states: none has occurred, some have but none with its `u`, or one has with its `u`. One member's `e` and `u` can
spell those, so the others are dropped here, and `logic.states` puts them back in the finished diagrams.

In a network, an OR is a gate that reads its arguments negated.
"""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from .graph import EVENT, FALSE, TRUE, Graph, reachable
from .literals import is_negated, literal_of, negation, node_of, nodes_of, translate
from .network import Network
from .simplify import coalesce

FEWEST_COVERED = 32  # fewer are solved quickly as they are


class Member(NamedTuple):
    """An event `e`, and its `u` or 0."""

    event: int
    escape: int


class _Term(NamedTuple):
    """A gate `event AND (escape OR shared)`. With no escape, that is 0; `shared` is a literal."""

    event: int
    escape: int
    shared: int


@dataclass(frozen=True)
class Condensed:
    """The logic of some roots of a graph, with only the first member of each class. `events` are the graph's nodes."""

    network: Network
    events: list[int]
    literals: dict[int, int]
    classes: dict[int, list[Member]]

    def under(self, graph: Graph, root: int) -> tuple[Network, list[int], list[list[Member]]]:
        """What `to_network` gives for one of the roots, and the classes in that numbering."""
        events = [node for node in reachable(graph.arguments, [root]) if graph.operators[node] == EVENT]
        number = {node: index for index, node in enumerate(events, 1)}

        def renumbered(event: int) -> int:
            """Its number under this root; 0 for no escape, or one that this root does not read."""
            return number.get(self.events[event - 1], 0) if event else 0

        whole, top = self.network, self.literals[root]
        below = _nodes_under(whole, top)
        network = Network(len(events))
        translation = {node: literal_of(renumbered(node)) for node in below if node <= whole.events}
        for gate in below:
            if gate > whole.events:
                translation[gate] = network.like(whole, gate, translate(whole.arguments[gate], translation))
        network.roots = translate([top], translation)
        classes = [
            [Member(renumbered(event), renumbered(escape)) for event, escape in self.classes[node]]
            for node in below
            if node in self.classes
        ]
        return network, events, classes


def _nodes_under(network: Network, literal: int) -> list[int]:
    """The literal's node and all under it, each after its arguments."""
    seen, stack = {node_of(literal)}, [node_of(literal)]
    while stack:
        unseen = set(nodes_of(network.arguments[stack.pop()])) - seen
        seen |= unseen
        stack += unseen
    return sorted(seen)


def condense(network: Network, events: list[int], roots: Sequence[int]) -> Condensed | None:
    """The logic with one member of each class, or None if too few covered events would go.

    `network` and `events` are what `to_network` gave for `roots`.
    """
    if sum([_may_be_term(network, gate) for gate in range(len(network.arguments))]) < FEWEST_COVERED:
        return None
    network = coalesce(network)
    fanouts = network.fanouts()
    terms = _terms(network, fanouts)
    classes = _classes(network, fanouts, terms)
    dropped = {member.event for members in classes for member in members[1:]}
    if len(dropped.intersection(term.event for term in terms.values())) < FEWEST_COVERED:
        return None
    gone = dropped | {gate for gate, term in terms.items() if term.event in dropped}
    kept = Network(network.events)
    kept.votes, kept.roots = network.votes, network.roots
    # Hot: `literal >> 1` is `node_of(literal)`.
    kept.arguments = [[literal for literal in literals if literal >> 1 not in gone] for literals in network.arguments]
    literals = dict(zip(roots, network.roots, strict=True))
    return Condensed(kept, events, literals, {members[0].event: members for members in classes})


def _is_event(network: Network, literal: int) -> bool:
    return not is_negated(literal) and 0 < node_of(literal) <= network.events


def _may_be_term(network: Network, gate: int) -> bool:
    literals = network.arguments[gate]
    return len(literals) == 2 and _is_event(network, literals[0])  # a vote has three or more


def _terms(network: Network, fanouts: Sequence[int]) -> dict[int, _Term]:
    """The gates that are terms.

    An event counts as an escape only if nothing reads it but the terms of one event, which has no other.
    """
    plain, escaping = {}, {}
    for gate in network.live_gates(fanouts):
        if _may_be_term(network, gate):
            occurs, guard = network.arguments[gate]
            event = node_of(occurs)
            plain[gate] = _Term(event, escape=0, shared=guard)
            if term := _with_escape(network, event, guard, fanouts):
                escaping[gate] = term
    reads = Counter((term.event, term.escape) for term in escaping.values())
    escape_of = {event: escape for (event, escape), count in reads.items() if count == fanouts[escape]}
    return plain | {gate: term for gate, term in escaping.items() if escape_of.get(term.event) == term.escape}


def _with_escape(network: Network, event: int, guard: int, fanouts: Sequence[int]) -> _Term | None:
    """The term `event AND guard`, if the guard is an event, or an OR of an event and more that nothing else reads."""
    if _is_event(network, guard):
        return _Term(event, escape=node_of(guard), shared=FALSE)
    ways = network.arguments[node_of(guard)]
    if is_negated(guard) and len(ways) == 2 and fanouts[node_of(guard)] == 1:
        escape, shared = map(negation, ways)
        if _is_event(network, escape):
            return _Term(event, escape=node_of(escape), shared=shared)
    return None


def _classes(network: Network, fanouts: Sequence[int], terms: dict[int, _Term]) -> list[list[Member]]:
    """The groups of two or more events that only ORs read, the same ones and through the same forms."""
    readers: defaultdict[int, list[int]] = defaultdict(list)
    for gate in network.live_gates(fanouts):
        if gate not in network.votes:
            for literal in network.arguments[gate]:
                if literal & 1:  # hot: is_negated(literal), and then node_of(literal)
                    readers[literal >> 1].append(gate)
    terms_of: defaultdict[int, list[int]] = defaultdict(list)
    for gate, term in terms.items():
        terms_of[term.event].append(gate)
    escapes = {term.event: term.escape for term in terms.values() if term.escape}
    # A use is an OR, whether the form that it reads has an escape, and that form's shared literal.
    by_uses: defaultdict[frozenset[tuple[int, bool, int]], list[Member]] = defaultdict(list)
    for event in sorted(set(range(1, network.events + 1)).difference(escapes.values())):
        gates = terms_of[event]
        if fanouts[event] != len(readers[event]) + len(gates):
            continue  # something else than an OR or a term reads it
        if any(fanouts[gate] != len(readers[gate]) for gate in gates):
            continue  # something else than an OR reads one of its terms
        uses = [(reader, False, TRUE) for reader in readers[event]]
        for gate in gates:
            uses += [(reader, bool(terms[gate].escape), terms[gate].shared) for reader in readers[gate]]
        if uses:
            by_uses[frozenset(uses)].append(Member(event, escapes.get(event, 0)))
    return [members for members in by_uses.values() if len(members) > 1]
