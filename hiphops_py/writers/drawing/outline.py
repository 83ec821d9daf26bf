"""The fault trees as a reader sees them: a sentence on every gate, no chains, and like channels shown once."""

import math
from collections.abc import Hashable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from ...logic.gate_values import probabilities
from ...logic.graph import EVENT, NOT, OR, TRUE, reachable
from ...logic.race import Resources
from ...model.laws import Clock
from ...synthesis import FaultTrees
from ...synthesis.events import Event
from ...synthesis.propagate import Named, Stage
from .channels import Channels
from .nodes import symbol_of
from .sentences import Sentences, in_words
from .shortened import Entry, Shortened


@dataclass(frozen=True, slots=True)
class Item:
    """One box of a picture, with its symbol.

    An item with a `count` above 1 is that many inputs of its gate: like channels, of which the items under it show
    one. Such items have one of `names` for each channel, the outermost channel changing slowest, and their
    `probability` is that of one. An item with fewer names than its gate is common to the channels.
    """

    sentence: str
    identifier: str  # the first of `names`; empty for a gate that the model does not name
    names: tuple[str, ...]
    symbol: str  # a key of `nodes.SYMBOLS`
    text: str  # what stands in the symbol, such as "2/3"
    mark: str  # "mechanism", "loop" or nothing: a style, and no word to print beside the probability
    probability: float | None
    count: int
    children: tuple[int, ...]  # positions in `Outline.items`
    nodes: tuple[int, ...]  # all the nodes of the tree that it stands for, the one that it is named after first
    operator: int  # as in `logic.graph`, over the children taken `count` times each


@dataclass(frozen=True)
class Outline:
    """`tops` gives each hazard's position in `items`. A shared branch is one item with several parents."""

    items: list[Item]
    tops: dict[str, int]
    has_gate_probabilities: bool  # false if they would have taken too long


def outline(trees: FaultTrees, hazards: Sequence[str], resources: Resources) -> Outline:
    """The trees of these hazards. With its channels unfolded, each is the same Boolean function as the tree."""
    return _Outliner(trees, hazards, resources).outline()


_Key = tuple[tuple[int, ...], int]  # an item's node in each channel, and its count


class _Outliner:
    def __init__(self, trees: FaultTrees, hazards: Sequence[str], resources: Resources) -> None:
        self._tree = trees.tree
        self._graph = graph = Shortened(trees.tree, [trees.tops[name].node for name in hazards])
        self._tops = {name: graph.place[trees.tops[name].node] for name in hazards}
        self._sentences = Sentences(trees, hazards)
        nodes = reachable(graph.arguments, self._tops.values())
        self._chances, self._has_gates = _probabilities(graph, nodes, Clock(trees.design.model), resources)
        self._within: dict[int, int] = {}  # for each nameless gate, the named one that it is first found under
        for node in reversed(nodes):
            for below in graph.arguments[node]:
                if graph.origins[below] is None:
                    self._within[below] = self._within.get(node, node)
        self._channels = Channels(graph, nodes, self._look)

    def outline(self) -> Outline:
        items: list[Item] = []
        keys: list[_Key] = [((top,), 1) for top in self._tops.values()]
        positions: dict[_Key, int] = {}
        for copies, count in keys:
            children = []
            for key in self._inputs(copies):
                if key not in positions:
                    positions[key] = len(keys)
                    keys.append(key)
                children.append(positions[key])
            items.append(self._item(copies, count, tuple(children)))
        for position, (name, top) in enumerate(self._tops.items()):
            if top <= TRUE:
                sentence = f"{self._sentences.of(Named('hazard', name), '')}: {self._tree.label(top)}"
                items[position] = replace(items[position], sentence=sentence, identifier=name, names=(name,))
        return Outline(items, {name: position for position, name in enumerate(self._tops)}, self._has_gates)

    def _inputs(self, copies: tuple[int, ...]) -> list[_Key]:
        arguments = self._graph.arguments
        keys = []
        for group in self._channels.among(copies) if arguments[copies[0]] else ():
            rows = [tuple(arguments[gate][position] for position in group) for gate in copies]
            keys.append((tuple(node for row in _without_repeats(rows) for node in row), len(group)))
        return keys

    def _item(self, copies: tuple[int, ...], count: int, children: tuple[int, ...]) -> Item:
        graph, node = self._graph, copies[0]
        origin = graph.origins[node]
        symbol, text = symbol_of(graph.operators[node], len(graph.arguments[node]), origin)
        names = tuple(map(self._name, copies))
        sentence = self._sentence(node)
        if any(self._sentence(other) != sentence for other in copies[1:]):
            sentence = self._sentence(node, alike=True)
        sources = [source for copy in copies for source in graph.sources[copy]]
        sources.sort(key=lambda source: self._tree.origins[source] != origin)
        return Item(
            sentence=sentence,
            identifier=names[0],
            names=names,
            symbol=symbol,
            text=text,
            mark=self._mark(node),
            probability=self._chances.get(node),
            count=count,
            children=children,
            nodes=tuple(sources),
            operator=graph.operators[node],
        )

    def _name(self, node: int) -> str:
        origin = self._graph.origins[node]
        if isinstance(origin, Entry):
            return origin.instance.label
        if isinstance(origin, Named):
            return origin.name
        if origin is None or isinstance(origin, Stage):
            return ""
        return next(
            self._tree.label(source) for source in self._graph.sources[node] if self._tree.origins[source] == origin
        )

    def _sentence(self, node: int, alike: bool = False) -> str:
        graph = self._graph
        origin, operator = graph.origins[node], graph.operators[node]
        logic = in_words(operator, len(graph.arguments[node]))
        if node <= TRUE:
            return self._tree.label(node)
        if isinstance(origin, Entry):
            return f"A failure enters the loop at {self._sentences.component(origin.instance, alike)}"
        if origin is not None:
            return self._sentences.of(origin, logic, alike)
        if self._is_guard(node):
            return "The mechanism misses the fault, or has failed"
        if operator == NOT and graph.origins[below := graph.arguments[node][0]] is not None:
            return f"Not so: {self._sentence(below, alike)}"
        return f"{logic.capitalize()}, as a cause of: {self._subject(self._within[node], alike)}"

    def _subject(self, node: int, alike: bool) -> str:
        """A named gate's sentence, without its logic."""
        logic = in_words(self._graph.operators[node], len(self._graph.arguments[node]))
        return self._sentence(node, alike).removesuffix(f": {logic}")

    def _is_guard(self, node: int) -> bool:
        inputs = self._graph.arguments[node]
        first = self._graph.origins[inputs[0]] if inputs else None
        return self._graph.operators[node] == OR and isinstance(first, Event) and first.kind == "uncovered"

    def _mark(self, node: int) -> str:
        origin = self._graph.origins[node]
        sources = self._graph.sources[node]
        if (
            self._is_guard(node)
            or (isinstance(origin, Stage) and origin.step == "covered")
            or (isinstance(origin, Event) and origin.kind == "uncovered")
            or (isinstance(origin, Named) and origin.kind == "mechanism")
        ):
            return "mechanism"
        return "loop" if isinstance(origin, Entry) or sources[0] in self._tree.in_loop else ""

    def _look(self, node: int) -> Hashable:
        origin = self._graph.origins[node]
        if isinstance(origin, Event):
            return self._sentence(node, alike=True), origin.kind, origin.law, origin.risk_time, origin.transient
        return None if origin is None else self._sentence(node, alike=True)


def _without_repeats(rows: list[tuple[int, ...]]) -> list[tuple[int, ...]]:
    """One row for each run of equal rows, if the runs are equally long: an input that inner channels have in common."""
    run = next((position for position, row in enumerate(rows) if row != rows[0]), len(rows))
    firsts = rows[::run]
    return firsts if rows == [row for row in firsts for _ in range(run)] else rows


def _probabilities(
    graph: Shortened, nodes: Sequence[int], clock: Clock, resources: Resources
) -> tuple[dict[int, float], bool]:
    """Those that are known, and whether the gates' could be computed."""

    def chance(node: int) -> float:
        event = graph.origins[node]
        assert isinstance(event, Event)
        value = clock.probability(event.law, event.risk_time)
        return math.nan if value is None else value

    values, has_gates = {node: chance(node) for node in nodes if graph.operators[node] == EVENT}, False
    with suppress(MemoryError):
        values, has_gates = dict(zip(nodes, probabilities(graph, nodes, chance, resources), strict=True)), True
    return {node: value for node, value in values.items() if not math.isnan(value)}, has_gates
