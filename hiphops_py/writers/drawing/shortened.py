"""The fault trees without what a reader does not need: chains, copies of a gate, and brackets within a sum."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from ...logic.graph import AND, EVENT, FALSE, OR, TRUE, Graph, reachable
from ...synthesis.instances import Instance
from ...synthesis.propagate import Origin
from ...synthesis.tree import Tree
from .gates import gate_kind


class Entry(NamedTuple):
    """The causes that enter a loop at one component, or within one subsystem."""

    instance: Instance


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
        self._made: dict[tuple[object, ...], int] = {}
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
        if gate_kind(operator, len(inputs)).symbol == "pass":
            return self._named(tree.arguments[node][0], origin)
        if node in tree.loop_entries:
            inputs = self._by_entry(node)
        elif operator in (AND, OR):
            inputs = [inner for below in tree.arguments[node] for inner in self._opened(below, operator)]
        if operator in (AND, OR):
            inputs = list(dict.fromkeys(inputs))
        if gate_kind(operator, len(inputs)).symbol == "pass":
            return inputs[0]
        return self._node(operator, inputs, origin)

    def _named(self, below: int, origin: Origin | Entry | None) -> int:
        """What a chain with one input comes to: that input, which takes the chain's name if it is a bracket."""
        node = self.place[below]
        if not self._is_bracket(below):
            return node
        named = self._node(self.operators[node], self.arguments[node], origin)
        self.sources[named].append(below)
        return named

    def _is_bracket(self, below: int) -> bool:
        """Whether a node of the tree is a nameless gate that only one other reads."""
        is_nameless = self._tree.origins[below] is None and self.origins[self.place[below]] is None
        return is_nameless and below > TRUE and self._readers[below] == 1

    def _opened(self, below: int, operator: int) -> Sequence[int]:
        """The inputs of a nameless gate of the same kind as its only reader; of anything else, itself."""
        node = self.place[below]
        return self.arguments[node] if self._is_bracket(below) and self.operators[node] == operator else [node]

    def _by_entry(self, loop: int) -> list[int]:
        """A loop's causes, under a gate for each component that several enter at, and for each subsystem of those."""
        tree, operator = self._tree, self._tree.operators[loop]
        entering: defaultdict[Instance | None, list[int]] = defaultdict(list)
        for below in dict.fromkeys(tree.arguments[loop]):
            entering[tree.loop_entries[loop].get(below)].append(below)
        groups: defaultdict[Instance | None, list[int]] = defaultdict(list)
        for instance, causes in entering.items():
            if instance and len(causes) == 1:
                groups[instance].append(self._named(causes[0], Entry(instance)))
            else:
                groups[instance] += [inner for below in causes for inner in self._opened(below, operator)]
        elsewhere = groups.pop(None, [])
        owners: dict[Instance, None] = {}
        for instance in entering:
            while instance and instance not in owners:
                owners[instance], instance = None, instance.parent
        for owner in sorted(owners, key=lambda instance: (-len(instance.path), instance.label)):
            inputs = list(dict.fromkeys(groups.pop(owner)))
            if not groups:  # it holds the whole loop
                return inputs + elsewhere
            groups[owner.parent] += inputs if len(inputs) == 1 else [self._node(operator, inputs, Entry(owner))]
        return elsewhere

    def _node(self, operator: int, inputs: Sequence[int], origin: Origin | Entry | None) -> int:
        key = (operator, type(origin), origin, *inputs)
        if key not in self._made:
            self._made[key] = self.add(operator, inputs)
            self.origins.append(origin)
            self.sources.append([])
        return self._made[key]
