"""The fault trees without what a reader does not need: chains, copies of a gate, and brackets within a sum."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Sequence
from typing import NamedTuple

from ...logic.graph import AND, EVENT, FALSE, NOT, OR, TRUE, Graph, reachable
from ...synthesis.instances import Instance
from ...synthesis.propagate import Named, Origin
from ...synthesis.tree import Tree


class Entry(NamedTuple):
    """The causes that enter a loop at one component."""

    instance: Instance


def is_unordered(operator: int) -> bool:
    """Whether a gate's inputs may change places. Those of any other gate are never reordered, merged or folded."""
    return operator >= AND


class Shortened(Graph):
    """Preserves each top's Boolean function. A node comes after its arguments.

    `sources` gives the nodes of the tree that each node stands for, and `place` maps them the other way.
    """

    def __init__(self, tree: Tree, tops: Sequence[int]) -> None:
        super().__init__()
        self.origins: list[Origin | Entry | None] = [None, None]
        self.sources: list[list[int]] = [[FALSE], [TRUE]]
        self.place = {FALSE: FALSE, TRUE: TRUE}
        self._tree = tree
        self._made: dict[Hashable, int] = {}
        order = reachable(tree.arguments, tops)
        self._readers = Counter(below for node in order for below in tree.arguments[node])
        for node in order:
            if node > TRUE:
                self.place[node] = self._shorten(node)
                self.sources[self.place[node]].append(node)

    def _shorten(self, node: int) -> int:
        tree = self._tree
        operator, origin = tree.operators[node], tree.origins[node]
        if operator == EVENT:
            return self._node(EVENT, [], origin)
        inputs = [self.place[below] for below in tree.arguments[node]]
        if len(inputs) == 1 and operator != NOT:
            (below,) = tree.arguments[node]
            if self._readers[below] == 1 and tree.origins[below] is None and self.origins[inputs[0]] is None:
                return self._renamed(inputs[0], origin)
        elif node in tree.loop_entries:
            inputs = self._by_entry(node)
        elif operator in (AND, OR):
            inputs = [inner for below in tree.arguments[node] for inner in self._opened(below, operator)]
        if operator in (AND, OR):
            inputs = list(dict.fromkeys(inputs))
        if len(inputs) == 1 and operator != NOT and not _is_hazard(origin):
            return inputs[0]
        return self._node(operator, inputs, origin)

    def _renamed(self, node: int, origin: Origin | None) -> int:
        """A nameless gate under the name of the one above it, which has no other input."""
        renamed = self._node(self.operators[node], self.arguments[node], origin)
        if renamed != node and not self.sources[renamed]:
            self.sources[renamed] += self.sources[node]
        return renamed

    def _opened(self, below: int, operator: int) -> Sequence[int]:
        """The inputs of a nameless gate of the same kind as its only reader; of anything else, itself."""
        node = self.place[below]
        is_bracket = self.origins[node] is None and self._tree.origins[below] is None and self._readers[below] == 1
        return self.arguments[node] if is_bracket and self.operators[node] == operator else [node]

    def _by_entry(self, loop: int) -> list[int]:
        operator, entries = self._tree.operators[loop], self._tree.loop_entries[loop]
        groups: defaultdict[Instance | None, dict[int, None]] = defaultdict(dict)
        for below in self._tree.arguments[loop]:
            groups[entries.get(below)][self.place[below]] = None
        inputs: list[int] = []
        for instance, causes in groups.items():
            if instance and len(causes) > 1 and len(groups) > 1:
                inputs.append(self._node(operator, list(causes), Entry(instance)))
            else:
                inputs += causes
        return inputs

    def _node(self, operator: int, inputs: Sequence[int], origin: Origin | Entry | None) -> int:
        key = (operator, type(origin), origin, *inputs)
        if key not in self._made:
            self._made[key] = self.add(operator, inputs)
            self.origins.append(origin)
            self.sources.append([])
        return self._made[key]


def _is_hazard(origin: Origin | None) -> bool:
    return isinstance(origin, Named) and origin.kind == "hazard"
