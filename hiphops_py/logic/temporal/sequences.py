"""Minimal cut sequences: the orders of events that cause a hazard when nothing else occurs, and hold no shorter one.

Each core's sequences take the place of its outputs, and the static solver minimises the whole. Where one order of some
events suffices and another does not, a *tag* keeps their set from swallowing larger ones: a made-up event that is in
every set which holds that order. The tags are struck out at the end.
"""

import zlib
from collections import defaultdict
from collections.abc import Callable, Collection, Hashable, Iterable, Iterator, Sequence
from itertools import takewhile

from ..family import Family
from ..graph import AND, EVENT, FALSE, NOT, OR, TRUE, Graph, reachable
from ..projection import projected
from ..race import Resources
from ..solver import solve
from .bound import static_bound
from .cores import Core, split
from .dynamics import Dynamics
from .orders import Orders
from .search import Found, Variant, search

_MOST_COPIED = 200_000  # gates, for one core with several outputs
_MOST_TAGS = 100  # of such a core; the diagram can double with each


class Sequences:
    """The cut sequences of a temporal root. Raises MemoryError.

    A core stands as its static bound if it has an event that `is_mended`. So it does beyond `depth` events, if a search
    gave up there; `depth` is None if none did.
    """

    def __init__(
        self,
        tree: Graph,
        dynamics: Dynamics,
        root: int,
        *,
        is_fixed: Callable[[int], bool],
        is_mended: Callable[[int], bool],
        resources: Resources,
        most_paths: int,
    ) -> None:
        self._is_fixed = is_fixed
        parts = split(tree, dynamics, root, lambda event: not is_fixed(event))
        rest = _Rest(parts.graph, parts.dynamics, parts.root, parts.cores)
        self._leaf_of: dict[int, tuple[int, int]] = {}  # by event: its core's number, and its leaf there
        self._variants: defaultdict[tuple[int, frozenset[int]], list[tuple[Variant, int | None]]] = defaultdict(list)
        searched: dict[Hashable, Found] = {}
        depths = []
        for number, core in enumerate(parts.cores):
            found = Found([], 0)
            if not any(is_mended(event) for events in core.events.values() for event in events):
                fixed = frozenset(leaf for leaf, events in core.events.items() if is_fixed(events[0]))
                key = core.shape, fixed, rest.is_monotone_in(core)
                if key not in searched:
                    searched[key] = _search_with_few_tags(core, fixed, rest.is_monotone_in(core), most_paths)
                found = searched[key] if rest.has_room_for(core, searched[key]) else Found([], 0)
                depths.append(found.depth)
            tags = rest.replace(core, found)
            self._leaf_of |= {event: (number, leaf) for leaf, events in core.events.items() for event in events}
            for variant in found.variants:
                self._variants[number, variant.leaves].append((variant, tags.get(variant)))
        self.depth = min((depth for depth in depths if depth is not None), default=None)
        solution = solve(rest.graph, rest.root, resources)
        assert solution.cut_sets
        self._tagged, self._nodes, self._first_tag = solution.cut_sets, solution.events, len(tree)
        self.events = [node for node in solution.events if node < self._first_tag]

    def sets(self, events: Sequence[int]) -> Family:
        """The sets of the sequences, numbered as in `events`. One may hold another, whose order it does not."""
        number = {node: index for index, node in enumerate(events)}
        return projected(self._tagged, [number.get(node) for node in self._nodes], len(events))

    def orders(self, events: Sequence[int], name: Callable[[int], str]) -> Orders[str]:
        """The orders in which one of the sets causes the hazard. Events whose order was not searched are free."""
        by_core: defaultdict[int, dict[int, int]] = defaultdict(dict)  # the event that stands for each leaf
        for event in events:
            if event in self._leaf_of:
                number, leaf = self._leaf_of[event]
                by_core[number][leaf] = event
        keys = {number: (number, frozenset(event_at)) for number, event_at in by_core.items()}
        known = [(by_core[number], self._variants[key]) for number, key in keys.items() if key in self._variants]
        cases = self._variants_that_suffice(events, [candidates for _, candidates in known])
        if not cases:
            known, cases = [], [[]]

        def chains(variant: Variant, event_at: dict[int, int]) -> list[tuple[str, ...]]:
            orders = ([event_at[leaf] for leaf in order] for order in variant.orders)
            return sorted(tuple(name(event) for event in order if not self._is_fixed(event)) for order in orders)

        bound = {event for event_of_leaf, _ in known for event in event_of_leaf.values()}
        return Orders(
            at_start=tuple(sorted(name(event) for event in events if self._is_fixed(event))),
            free=tuple(sorted(name(event) for event in events if not (self._is_fixed(event) or event in bound))),
            cases=sorted(
                [chains(variant, event_of_leaf) for variant, (event_of_leaf, _) in zip(case, known, strict=True)]
                for case in cases
            ),
        )

    def _variants_that_suffice(
        self, events: Collection[int], candidates: list[list[tuple[Variant, int | None]]]
    ) -> list[list[Variant]]:
        """The choices of one variant for each core with which these events are a minimal sequence."""
        if all(len(of_core) == 1 for of_core in candidates):
            return [[of_core[0][0] for of_core in candidates]]
        costs = [float(node < self._first_tag and node not in events) for node in self._nodes]
        subsets = takewhile(lambda subset: not any(map(costs.__getitem__, subset)), self._tagged.cheapest_first(costs))
        choices = []
        for nodes in ({self._nodes[index] for index in subset} for subset in subsets):
            chosen = [variant for of_core in candidates for variant, tag in of_core if tag is None or tag in nodes]
            if nodes.issuperset(events) and len(chosen) == len(candidates):
                choices.append(chosen)
        return choices

    def fingerprint(self, name: Callable[[int], str]) -> int:
        """Changes with the orders that the cores' variants allow."""
        names: defaultdict[tuple[int, int], list[str]] = defaultdict(list)
        for event, leaf in self._leaf_of.items():
            names[leaf].append(name(event))
        label = {leaf: min(joined) for leaf, joined in names.items()}
        orders = (
            " ".join(label[number, leaf] for leaf in order)
            for (number, _), variants in self._variants.items()
            for variant, _ in variants
            for order in variant.orders
        )
        return sum(zlib.crc32(order.encode()) for order in orders) % 2**32


def _search_with_few_tags(core: Core, fixed: Collection[int], is_monotone: bool, most_paths: int) -> Found:
    """The deepest search, to within a factor in its paths, whose variants the static solver can still minimise."""
    found = search(core, fixed, is_monotone, most_paths)
    while len(core.outputs) > 1 and len(list(_in_need_of_tags(found.variants))) > _MOST_TAGS:
        most_paths //= 3
        found = search(core, fixed, is_monotone, most_paths)
    return found


class _Rest:
    """A copy of the static tree above the cores, in which their outputs are replaced one core at a time."""

    def __init__(self, graph: Graph, dynamics: Dynamics, root: int, cores: list[Core]) -> None:
        self.graph, self._dynamics = graph, dynamics
        self._sockets = {output: graph.add(OR, [output]) for core in cores for output in core.read_as}
        above = [() if node in self._sockets else arguments for node, arguments in enumerate(graph.arguments)]
        copies = dict(self._sockets)
        for node in reachable(above, [root]):
            if above[node]:
                copies[node] = graph.add(graph.operators[node], [copies.get(below, below) for below in above[node]])
        self.root = copies.get(root, root)
        negated = (above[node][0] for node in reachable(above, [root]) if graph.operators[node] == NOT and above[node])
        self._negated_outputs = self._sockets.keys() & set(reachable(above, negated))
        self._between: dict[tuple[int, ...], list[int]] = {}

    def is_monotone_in(self, core: Core) -> bool:
        return self._negated_outputs.isdisjoint(core.read_as)

    def has_room_for(self, core: Core, found: Found) -> bool:
        return len(self._readers(core)) * len({variant.pattern for variant in found.variants}) <= _MOST_COPIED

    def replace(self, core: Core, found: Found) -> dict[Variant, int]:
        """Expands the gate that depends on the core by the patterns of its outputs. Returns the tags that it made."""
        graph, readers = self.graph, self._readers(core)
        tags = {variant: graph.add(EVENT) for variant in _in_need_of_tags(found.variants)}
        leaves = {leaf: graph.add(OR, events) for leaf, events in core.events.items()}
        by_pattern: defaultdict[tuple[bool, ...], list[int]] = defaultdict(list)
        for variant in found.variants:
            own_tags = sorted(tags[other] for other in (variant, *variant.contains) if other in tags)
            by_pattern[variant.pattern].append(graph.add(AND, [*map(leaves.__getitem__, variant.orders[0]), *own_tags]))
        ways = [
            graph.add(AND, [graph.add(OR, terms), self._given(core, pattern)]) for pattern, terms in by_pattern.items()
        ]
        if found.depth is not None:
            sockets = [self._sockets[output] for output in core.read_as]
            others = {below for node in readers if node not in sockets for below in graph.arguments[node]} - {*readers}
            bound = static_bound(
                graph, self._dynamics, readers[-1], lambda kind, below, _: graph.add(kind, below), others
            )
            ways.append(graph.add(AND, [bound, graph.add(EVENT)]) if found.variants else bound)
        graph.operators[readers[-1]], graph.arguments[readers[-1]] = OR, ways
        return tags

    def _given(self, core: Core, pattern: Iterable[bool]) -> int:
        """A copy of the last of the core's readers, for that pattern of its outputs."""
        graph, readers = self.graph, self._readers(core)
        value = {self._sockets[out]: TRUE if on else FALSE for out, on in zip(core.read_as, pattern, strict=True)}
        for node in readers:
            if node not in value:
                value[node] = graph.add(
                    graph.operators[node], [value.get(below, below) for below in graph.arguments[node]]
                )
        return value[readers[-1]]

    def _readers(self, core: Core) -> list[int]:
        """The nodes from the core's outputs up to the lowest that all their paths to the root pass, with no NOT above it."""
        sockets = [self._sockets[output] for output in core.read_as]
        if len(sockets) == 1 and self.is_monotone_in(core):
            return sockets
        if core.read_as not in self._between:
            self._between[core.read_as] = _up_to_dominator(self.graph, self.root, sockets)
        return self._between[core.read_as]


def _up_to_dominator(graph: Graph, root: int, sockets: list[int]) -> list[int]:
    """A node is on all paths from the root to the sockets if the paths through it are as many as all of them."""
    below = dict.fromkeys(sockets, 1)
    nodes = []
    for node in reachable(graph.arguments, [root]):
        if paths := below.get(node) or sum(below.get(argument, 0) for argument in graph.arguments[node]):
            below[node] = paths
            nodes.append(node)
    above, negated = defaultdict(int, {root: 1}), set()
    for node in reversed(nodes):
        for argument in graph.arguments[node]:
            above[argument] += above[node]
            if node in negated or graph.operators[node] == NOT:
                negated.add(argument)
    last = next(n for n in nodes if above[n] * below[n] == below[root] and n not in negated)
    return nodes[: nodes.index(last) + 1]


def _in_need_of_tags(variants: list[Variant]) -> Iterator[Variant]:
    """Those whose leaves are all in another variant that does not contain them."""
    holding: defaultdict[int, set[Variant]] = defaultdict(set)
    for variant in variants:
        for leaf in variant.leaves:
            holding[leaf].add(variant)
    for variant in variants:
        if variant.leaves:
            larger = set.intersection(*sorted((holding[leaf] for leaf in variant.leaves), key=len))
            if any(other is not variant and variant not in other.contains for other in larger):
                yield variant
