"""Variable orders. The order decides a diagram's size, and no one heuristic wins on every tree."""

from collections.abc import Iterator

from .programs import Cone


def candidate_orders(cone: Cone) -> Iterator[list[int]]:
    yield cone.walk(lambda node: cone.weights[node])[0]
    yield cone.variables
    yield cone.walk(lambda node: -cone.weights[node])[0]
