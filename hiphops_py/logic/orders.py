"""Variable orders. The order decides a diagram's size, and no one heuristic wins on every tree."""

from collections.abc import Iterator

from .elimination import elimination_order
from .literals import nodes_of
from .programs import Cone
from .sweep import sweep_order

_FORCE_ROUNDS = 20
_FORCE_MOST_EDGES = 20_000  # beyond that, the rounds cost more than they are likely to save


def candidate_orders(cone: Cone) -> Iterator[list[int]]:
    """Orders of the cone's variables, the most promising first. Lazy, since that one is enough for most modules.

    Covered events hang on a few shared supplies, so with those the order that decides the supplies first goes first.
    """
    if cone.has_pairs and (order := elimination_order(cone)):
        yield order
    yield cone.depth_first_order(cone.weights.__getitem__)  # the lightest first, which keeps chains linear
    if not cone.has_pairs and (order := elimination_order(cone)):
        yield order
    fanouts, depths = cone.fanouts, _depths(cone)
    yield cone.depth_first_order(lambda node: (-depths[node], -fanouts[node]))  # the deepest first
    yield cone.depth_first_order(lambda node: not depths[node])  # gates before variables
    yield cone.depth_first_order(lambda node: -fanouts[node])  # the most shared first
    if fanouts.total() <= _FORCE_MOST_EDGES:
        yield _force(cone)
        yield sweep_order(cone)


def _depths(cone: Cone) -> dict[int, int]:
    """The longest way from each node down to a variable."""
    depths = dict.fromkeys([0, *cone.variables], 0)
    for gate in cone.gates:
        depths[gate] = 1 + max([depths[node] for node in nodes_of(cone.arguments[gate])])
    return depths


def _force(cone: Cone) -> list[int]:
    """The order in which nodes settle, if each moves to the centre of its gates again and again (Aloul and others, 2003)."""
    variables, gates = cone.walk(lambda node: -cone.weights[node])
    place = {0: 0.0} | {node: float(level) for level, node in enumerate(variables)}
    families = [[gate, *nodes_of(cone.arguments[gate])] for gate in gates]
    memberships: dict[int, list[int]] = {}
    for number, family in enumerate(families):
        place[family[0]] = sum(map(place.__getitem__, family[1:])) / (len(family) - 1)
        for node in family:
            memberships.setdefault(node, []).append(number)
    for _ in range(_FORCE_ROUNDS):
        centres = [sum(map(place.__getitem__, family)) / len(family) for family in families]
        pull = {node: sum(map(centres.__getitem__, numbers)) / len(numbers) for node, numbers in memberships.items()}
        place = {node: float(rank) for rank, node in enumerate(sorted(pull, key=pull.__getitem__))}
    return sorted(variables, key=lambda node: place.get(node, 0.0))
