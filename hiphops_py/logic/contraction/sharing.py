"""Gives the arguments that several ANDs have in common a gate of their own, so that a table carries them as one."""

from collections import Counter, defaultdict
from heapq import heapify, heappop, heappush
from itertools import combinations

from ..graph import reachable
from ..literals import identity, literal_of, nodes_of, translate
from ..network import Network

_MOST_PAIRS = 1_000_000


def with_shared_parts(network: Network) -> Network:
    """The same function, from a network without votes. The commonest pair of arguments goes first."""
    gates = {gate: set(network.arguments[gate]) for gate in network.live_gates(network.fanouts())}
    readers: defaultdict[int, set[int]] = defaultdict(set)
    for gate, literals in gates.items():
        for literal in literals:
            readers[literal].add(gate)
    shared = [sorted(literal for literal in literals if len(readers[literal]) > 1) for literals in gates.values()]
    if sum(len(literals) ** 2 for literals in shared) > 2 * _MOST_PAIRS:
        return network
    pairs = Counter(pair for literals in shared for pair in combinations(literals, 2))
    queue = [(-times, *pair) for pair, times in pairs.items() if times > 1]
    heapify(queue)
    new_gate = len(network.arguments)
    while queue:
        priority, one, other = heappop(queue)
        holders = readers[one] & readers[other]
        if len(holders) < 2:
            continue
        if len(holders) < -priority:
            heappush(queue, (-len(holders), one, other))
            continue
        gates[new_gate] = common = set.intersection(*(gates[holder] for holder in holders))
        for literal in common:
            readers[literal] = readers[literal] - holders | {new_gate}
        for holder in holders:
            gates[holder] -= common
        for literal, times in Counter(literal for holder in holders for literal in gates[holder]).items():
            heappush(queue, (-times, literal, literal_of(new_gate)))
        for holder in holders:
            gates[holder].add(literal_of(new_gate))
        readers[literal_of(new_gate)] = holders
        new_gate += 1
    return _network_of(gates, network, new_gate)


def _network_of(gates: dict[int, set[int]], original: Network, nodes: int) -> Network:
    result, translation = Network(original.events), identity(nodes)
    below = [sorted(nodes_of(gates.get(node, ()))) for node in range(nodes)]
    for node in reachable(below, nodes_of(original.roots)):
        if node in gates:
            translation[node] = result.conjoin(translate(sorted(gates[node]), translation))
    result.roots = translate(original.roots, translation)
    return result
