"""Rewrites that keep a network's function and make its diagram cheaper to build.

A *clause* is an OR that an AND reads: the negated literal of another AND.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from typing import NamedTuple

from .literals import identity, literal_of, negation, negations, node_of, translate
from .network import Network

_ROUNDS = 8


def simplify(network: Network) -> Network:
    """A network with the same events and the same function at each root."""
    network = coalesce(network)
    for _ in range(_ROUNDS):
        factored = factor(network)
        if factored is network:
            break
        network = coalesce(factored)
    return join_twins(network)


def coalesce(network: Network) -> Network:
    """The network with each AND merged into the AND that is its only reader."""
    fanouts = network.fanouts()
    gates = network.live_gates(fanouts)
    arguments = network.arguments
    ands = [gate for gate in gates if gate not in network.votes]
    read_once = {literal_of(gate) for gate in ands if fanouts[gate] == 1}
    merged = {literal for gate in ands for literal in arguments[gate] if literal in read_once}
    if not merged:
        return network

    def build(result: Network, gate: int, translation: list[int]) -> int:
        literals = []
        stack = list(arguments[gate][::-1])
        while stack:
            literal = stack.pop()
            if literal in merged:
                stack += arguments[node_of(literal)][::-1]
            else:
                literals.append(literal)
        return result.like(network, gate, translate(literals, translation))

    return _rebuild(network, [gate for gate in gates if literal_of(gate) not in merged], build)


class _Group(NamedTuple):
    """Clauses of one AND, and the arguments that all their gates have."""

    clauses: list[int]
    common: set[int]


class _Factoring(NamedTuple):
    """What becomes of an AND's arguments: some are kept, and each group of clauses becomes one."""

    kept: Sequence[int]
    groups: list[_Group]


def factor(network: Network) -> Network:
    """The network with (a + b)(a + c) as a + bc, and a(a + b) as a. Their duals are the same rewrites here.

    If there is nothing to rewrite, it is the network itself.
    """
    fanouts = network.fanouts()
    gates = network.live_gates(fanouts)
    ands = [gate for gate in gates if gate not in network.votes]
    negated_ands = {literal_of(gate, True) for gate in ands}
    factorings = {}
    for gate in ands:
        clauses = [literal for literal in network.arguments[gate] if literal in negated_ands]
        if clauses and (factoring := _factoring(network, gate, clauses, fanouts)):
            factorings[gate] = factoring
    if not factorings:
        return network

    def build(result: Network, gate: int, translation: list[int]) -> int:
        kept, groups = factorings.get(gate) or (network.arguments[gate], [])
        literals = translate(kept, translation)
        for clauses, common in groups:
            terms = [network.arguments[node_of(clause)] for clause in clauses]
            shared = translate([literal for literal in terms[0] if literal in common], translation)
            rests = [translate([literal for literal in term if literal not in common], translation) for term in terms]
            any_rest = result.disjoin([result.conjoin(rest) for rest in rests])
            literals.append(negation(result.conjoin([*shared, any_rest])))
        return result.like(network, gate, literals)

    return _rebuild(network, gates, build)


def _factoring(network: Network, gate: int, clauses: list[int], fanouts: Sequence[int]) -> _Factoring | None:
    """How to rewrite an AND that has these clauses, or None if it stays as it is."""
    arguments = network.arguments
    opposites = set(negations(arguments[gate]))
    absorbed = {clause for clause in clauses if not opposites.isdisjoint(arguments[node_of(clause)])}
    private = [clause for clause in clauses if fanouts[node_of(clause)] == 1 and clause not in absorbed]
    groups = _groups(network, private, fanouts) if len(private) > 1 else []
    if not (absorbed or groups):
        return None
    replaced = absorbed.union(*(group.clauses for group in groups))
    return _Factoring([literal for literal in arguments[gate] if literal not in replaced], groups)


def _groups(network: Network, clauses: list[int], fanouts: Sequence[int]) -> list[_Group]:
    """Disjoint groups of clauses that have something in common; that of the commonest literal first."""
    holders = defaultdict(list)
    for clause in clauses:
        for literal in network.arguments[node_of(clause)]:
            if fanouts[node_of(literal)] > 1:
                holders[literal].append(clause)
    groups = []
    taken: set[int] = set()
    for candidates in sorted(holders.values(), key=len, reverse=True):
        members = [clause for clause in candidates if clause not in taken]
        if len(members) > 1:
            taken.update(members)
            counts = Counter(literal for member in members for literal in network.arguments[node_of(member)])
            groups.append(_Group(members, {literal for literal, count in counts.items() if count == len(members)}))
    return groups


def join_twins(network: Network) -> Network:
    """The network with one gate for literals that only ever occur together. It often becomes a module."""
    fanouts = network.fanouts()
    gates = network.live_gates(fanouts)
    twins = _twins(network, gates, fanouts)
    if not twins:
        return network

    def build(result: Network, gate: int, translation: list[int]) -> int:
        arguments = network.arguments[gate]
        literals = []
        for literal, translated in zip(arguments, translate(arguments, translation), strict=True):
            if literal not in twins:
                literals.append(translated)
            elif literal == twins[literal][0]:
                literals.append(result.conjoin(translate(twins[literal], translation)))
        return result.like(network, gate, literals)

    return _rebuild(network, gates, build)


def _twins(network: Network, gates: Sequence[int], fanouts: Sequence[int]) -> dict[int, list[int]]:
    """For each literal that has twins, them and itself. Several ANDs read them all, and nothing else reads any."""
    readers = defaultdict(list)
    for gate in gates:
        if gate not in network.votes:
            for literal in network.arguments[gate]:
                if fanouts[node_of(literal)] > 1:
                    readers[literal].append(gate)
    by_readers = defaultdict(list)
    for literal, its_readers in readers.items():
        if len(its_readers) == fanouts[node_of(literal)]:
            by_readers[tuple(its_readers)].append(literal)
    return {literal: group for group in by_readers.values() if len(group) > 1 for literal in group}


def _rebuild(network: Network, gates: Sequence[int], build: Callable[[Network, int, list[int]], int]) -> Network:
    """A new network with these gates. `build` adds one to it, given the new literal of every earlier node."""
    result = Network(network.events)
    translation = identity(len(network.arguments))
    for gate in gates:
        translation[gate] = build(result, gate, translation)
    result.roots = translate(network.roots, translation)
    return result
