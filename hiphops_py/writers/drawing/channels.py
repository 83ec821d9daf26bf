"""Finds the inputs of a gate that are like channels, which a picture can show once, with a count."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence

from ...logic.graph import Graph
from .gates import gate_kind


class Channels:
    """`nodes` has each node after its arguments. `look` gives all that a reader is told of one, apart from its name."""

    def __init__(self, graph: Graph, nodes: Sequence[int], look: Callable[[int], Hashable]) -> None:
        self._graph = graph
        self._shapes: dict[int, int] = {}
        self._readers: defaultdict[int, list[int]] = defaultdict(list)
        numbers: dict[Hashable, int] = {}
        for node in nodes:
            shape = (graph.operators[node], look(node), *(self._shapes[below] for below in graph.arguments[node]))
            self._shapes[node] = numbers.setdefault(shape, len(numbers))
            for below in graph.arguments[node]:
                self._readers[below].append(node)
        # What is read somewhere without the others is not like them: it may be a common cause, and must not be hidden.
        self._company = {node: numbers.setdefault(frozenset(by), len(numbers)) for node, by in self._readers.items()}

    def among(self, gates: Sequence[int]) -> list[list[int]]:
        """The positions of the inputs, those together that are like channels in each of these like gates."""
        inputs = [self._graph.arguments[gate] for gate in gates]
        if gate_kind(self._graph.operators[gates[0]], len(inputs[0])).is_ordered:
            return [[position] for position in range(len(inputs[0]))]
        candidates: defaultdict[Hashable, list[int]] = defaultdict(list)
        for position, node in enumerate(inputs[0]):
            candidates[self._shapes[node], self._company[node]].append(position)
        groups = []
        for positions in candidates.values():
            if len(positions) > 1 and all(self._are_alike([row[at] for at in positions]) for row in inputs):
                groups.append(positions)
            else:
                groups += [[position] for position in positions]
        return sorted(groups)

    def _are_alike(self, roots: list[int]) -> bool:
        """Whether each place under these nodes of one shape holds one node for all, or for each a node of its own."""
        arguments = self._graph.arguments
        places = [tuple(roots)]
        place_of: dict[int, tuple[int, ...]] = {}
        common: set[int] = set()
        for place in places:
            if place_of.get(place[0]) == place:
                continue
            different = set(place)
            if len(different) == 1 and place is not places[0]:
                common.add(place[0])
            elif len(different) < len(place) or not place_of.keys().isdisjoint(different):
                return False
            else:
                place_of.update(dict.fromkeys(place, place))
                places += zip(*(arguments[node] for node in place), strict=True)
        inner_gates = (node for node, place in place_of.items() if arguments[node] and place != places[0])
        if any(reader not in place_of for node in inner_gates for reader in self._readers[node]):
            return False
        return not (common and self._feeds(list(place_of), common))

    def _feeds(self, own: list[int], common: set[int]) -> bool:
        """Whether what is common to the channels depends on a node of one, which then is not like the others."""
        highest, seen = max(common), set(own)
        for node in own:
            if node in common:
                return True
            readers = [reader for reader in self._readers[node] if reader <= highest and reader not in seen]
            seen.update(readers)
            own += readers
        return False
