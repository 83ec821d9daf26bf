"""Rewrites that keep a network's function and make its diagram cheaper to build."""

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence

from .network import Network

_ROUNDS = 8


def simplify(network: Network) -> Network:
    network = coalesce(network)
    for _ in range(_ROUNDS):
        factored = factor(network)
        if factored is network:
            break
        network = coalesce(factored)
    return join_twins(network)


def _rebuild(network: Network, gates: Sequence[int], build: Callable[[Network, int, list[int]], int]) -> Network:
    """A new network, in which `build` makes each gate from the new literal of every older node."""
    result = Network(network.events)
    new = list(range(0, 2 * len(network.arguments), 2))
    for gate in gates:
        new[gate] = build(result, gate, new)
    result.roots = [new[root >> 1] ^ (root & 1) for root in network.roots]
    return result


def coalesce(network: Network) -> Network:
    """Merge each AND into the AND that is its only reader."""
    fanouts = network.fanouts()
    gates = network.live_gates(fanouts)
    arguments, votes = network.arguments, network.votes
    merged = {
        literal
        for gate in gates
        if gate not in votes
        for literal in arguments[gate]
        if not literal & 1 and fanouts[node := literal >> 1] == 1 and arguments[node] and node not in votes
    }
    if not merged:
        return network

    def build(result: Network, gate: int, new: list[int]) -> int:
        literals = []
        stack = list(arguments[gate][::-1])
        while stack:
            literal = stack.pop()
            if literal in merged:
                stack += arguments[literal >> 1][::-1]
            else:
                literals.append(new[literal >> 1] ^ (literal & 1))
        return result.like(network, gate, literals)

    return _rebuild(network, [gate for gate in gates if 2 * gate not in merged], build)


def factor(network: Network) -> Network:
    """Turn (a + b)(a + c) into a + bc, and a(a + b) into a. Their duals are the same rewrites here."""
    fanouts = network.fanouts()
    gates = network.live_gates(fanouts)
    arguments, votes = network.arguments, network.votes
    plans: dict[int, tuple[list[int], list[tuple[set[int], list[int]]]]] = {}
    for gate in gates:
        if gate in votes:
            continue
        clauses = [x for x in arguments[gate] if x & 1 and arguments[x >> 1] and x >> 1 not in votes]
        if not clauses:
            continue
        opposites = {literal ^ 1 for literal in arguments[gate]}
        gone = {clause for clause in clauses if not opposites.isdisjoint(arguments[clause >> 1])}
        groups = _shared_parts(network, [x for x in clauses if fanouts[x >> 1] == 1 and x not in gone], fanouts)
        gone.update(clause for _, members in groups for clause in members)
        if gone:
            plans[gate] = [literal for literal in arguments[gate] if literal not in gone], groups
    if not plans:
        return network

    def build(result: Network, gate: int, new: list[int]) -> int:
        kept, groups = plans.get(gate) or (arguments[gate], [])
        literals = [new[x >> 1] ^ (x & 1) for x in kept]
        for common, members in groups:
            rests = [
                result.conjoin([new[x >> 1] ^ (x & 1) for x in arguments[member >> 1] if x not in common]) ^ 1
                for member in members
            ]
            shared = [new[x >> 1] ^ (x & 1) for x in arguments[members[0] >> 1] if x in common]
            literals.append(result.conjoin([*shared, result.conjoin(rests) ^ 1]) ^ 1)
        return result.like(network, gate, literals)

    return _rebuild(network, gates, build)


def _shared_parts(network: Network, clauses: list[int], fanouts: Sequence[int]) -> list[tuple[set[int], list[int]]]:
    """Disjoint groups of clauses, each with the literals that all its members hold; the commonest literal first."""
    if len(clauses) < 2:
        return []
    holders = defaultdict(list)
    for clause in clauses:
        for literal in network.arguments[clause >> 1]:
            if fanouts[literal >> 1] > 1:
                holders[literal].append(clause)
    groups = []
    taken: set[int] = set()
    for candidates in sorted(holders.values(), key=len, reverse=True):
        members = [clause for clause in candidates if clause not in taken]
        if len(members) > 1:
            taken.update(members)
            counts = Counter(literal for member in members for literal in network.arguments[member >> 1])
            groups.append(({literal for literal, count in counts.items() if count == len(members)}, members))
    return groups


def join_twins(network: Network) -> Network:
    """Give one gate to nodes that only ever occur together; it often becomes a module, and so one variable."""
    fanouts = network.fanouts()
    gates = network.live_gates(fanouts)
    readers = defaultdict(list)
    for gate in gates:
        if gate not in network.votes:
            for literal in network.arguments[gate]:
                if fanouts[literal >> 1] > 1:
                    readers[literal].append(gate)
    by_readers = defaultdict(list)
    for literal, its_readers in readers.items():
        if len(its_readers) == fanouts[literal >> 1]:
            by_readers[tuple(its_readers)].append(literal)
    twins = {literal: group for group in by_readers.values() if len(group) > 1 for literal in group}
    if not twins:
        return network

    def build(result: Network, gate: int, new: list[int]) -> int:
        literals = []
        for literal in network.arguments[gate]:
            group = twins.get(literal) or [literal]
            if literal == group[0]:
                literals.append(result.conjoin([new[x >> 1] ^ (x & 1) for x in group]))
        return result.like(network, gate, literals)

    return _rebuild(network, gates, build)
