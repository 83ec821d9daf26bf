"""The fault trees as a reader sees them: a sentence on every gate, no chains, and like channels shown once."""

import math
import re
from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from ...logic.gate_values import probabilities
from ...logic.graph import DYNAMIC, EVENT, NOT, OR, TRUE, reachable
from ...logic.race import Resources
from ...model.laws import Clock
from ...synthesis import FaultTrees
from ...synthesis.events import Event
from ...synthesis.lookup import Gate
from ...synthesis.propagate import Named, PortDeviation, Stage
from .channels import Channels
from .clocks import remarks_on_clocks
from .gates import gate_kind
from .nodes import symbol_of
from .sentences import Sentences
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
    """The trees of these hazards. With its channels unfolded, each is the same function as the tree.

    A gate or an event to which the order of events matters has no probability.
    """
    return _Outliner(trees, hazards, resources).outline()


_MOST_NAMED = 3
_Key = tuple[tuple[int, ...], int]  # an item's node in each channel, and its count


class _Outliner:
    def __init__(self, trees: FaultTrees, hazards: Sequence[str], resources: Resources) -> None:
        self._trees, self._tree = trees, trees.tree
        self._graph = graph = Shortened(trees.tree, [trees.tops[name].written for name in hazards])
        self._tops = {name: graph.place[trees.tops[name].written] for name in hazards}
        remarks = remarks_on_clocks(trees.tree, [trees.tops[name].written for name in hazards])
        self._remarks = {graph.place[node]: remark for node, remark in remarks.items() if node in graph.place}
        self._sentences = Sentences(trees, hazards)
        nodes = reachable(graph.arguments, self._tops.values())
        static = _static_nodes(graph, nodes, self._remarks)
        self._chances, self._has_gates = _probabilities(graph, static, Clock(trees.design.model), resources)
        self._within: dict[int, int] = {}  # for each nameless gate, the named one that it is first found under
        for node in reversed(nodes):
            for below in graph.arguments[node]:
                if graph.origins[below] is None:
                    self._within[below] = self._within.get(node, node)
        self._uses = Counter([*self._tops.values(), *(below for node in nodes for below in graph.arguments[node])])
        self._steps = self._steps_of_loops(nodes)
        self._channels = Channels(graph, nodes, self._look)

    def _steps_of_loops(self, nodes: list[int]) -> dict[int, int]:
        """A number for each gate of an unrolled loop that has the same name as another."""
        namesakes: dict[Hashable, list[int]] = {}
        for node in nodes:
            origin = self._graph.origins[node]
            if isinstance(origin, PortDeviation | Gate) and self._source(node) in self._tree.in_loop:
                namesakes.setdefault(origin, []).append(node)
        return {node: step for same in namesakes.values() if len(same) > 1 for step, node in enumerate(same, 1)}

    def outline(self) -> Outline:
        keys: list[_Key] = []  # of the items after the tops
        positions: dict[_Key, int] = {}

        def placed(inputs: list[_Key]) -> tuple[int, ...]:
            for key in inputs:
                if key not in positions:
                    positions[key] = len(self._tops) + len(keys)
                    keys.append(key)
            return tuple(positions[key] for key in inputs)

        items = []
        for hazard, node in self._tops.items():
            is_own = node <= TRUE or (self._graph.operators[node] != EVENT and self._uses[node] == 1)
            children = placed(self._inputs((node,)) if is_own else [((node,), 1)])
            items.append(self._top(hazard, self._item((node,), 1, children), is_own))
        for copies, count in keys:
            items.append(self._item(copies, count, placed(self._inputs(copies))))
        return Outline(items, {name: position for position, name in enumerate(self._tops)}, self._has_gates)

    def _top(self, hazard: str, cause: Item, is_own: bool) -> Item:
        """A hazard's box. If it has one cause that is its own, one box is both; else that cause stands under it."""
        top, named = self._trees.tops[hazard], Named("hazard", hazard)
        sentence = self._sentences.of(named, "")
        nodes = tuple(dict.fromkeys([top.written, *cause.nodes]))
        item = replace(cause, sentence=sentence, identifier=hazard, names=(hazard,), nodes=nodes)
        if not is_own:
            return replace(item, symbol="pass", text="", mark="", nodes=(top.written,), operator=OR)
        if cause.identifier == hazard or (cause.children and self._graph.origins[self._tops[hazard]] is None):
            return item
        return replace(item, sentence=f"{sentence}: {cause.sentence}")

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
        sources = [self._source(node), *(source for copy in copies for source in graph.sources[copy])]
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
            nodes=tuple(source for source in dict.fromkeys(sources) if source is not None),
            operator=graph.operators[node],
        )

    def _source(self, node: int) -> int | None:
        """The node of the tree that a node is named after."""
        origin = self._graph.origins[node]
        return next((source for source in self._graph.sources[node] if self._tree.origins[source] == origin), None)

    def _name(self, node: int) -> str:
        origin, source = self._graph.origins[node], self._source(node)
        if isinstance(origin, Entry):
            return origin.instance.label
        if isinstance(origin, Named):
            return origin.name
        return "" if origin is None or source is None else self._tree.label(source)

    def _sentence(self, node: int, alike: bool = False) -> str:
        origin = self._graph.origins[node]
        if isinstance(origin, Entry):
            where = "at" if origin.instance.is_leaf else "within"
            return f"A failure enters the loop {where} {self._sentences.component(origin.instance, alike)}"
        if origin is None:
            return self._of_nameless(node, alike)
        if origin == Named("loop", "") and (members := self._tree.loop_members.get(self._source(node) or 0)):
            return self._sentences.loop(members, alike)
        sentence = self._sentences.of(origin, "" if isinstance(origin, Event) else self._words(node), alike)
        if node in self._remarks:
            return f"{sentence} ({self._remarks[node]})"
        return f"{sentence} (step {self._steps[node]} round the loop)" if node in self._steps else sentence

    def _words(self, gate: int) -> str:
        return gate_kind(self._graph.operators[gate], len(self._graph.arguments[gate])).words

    def _of_nameless(self, gate: int, alike: bool) -> str:
        graph = self._graph
        if self._is_guard(gate):
            return "The mechanism misses the fault, or has failed"
        if graph.operators[gate] == NOT and graph.origins[below := graph.arguments[gate][0]] is not None:
            return f"Not so: {self._sentence(below, alike)}"
        sentence, above = self._words(gate).capitalize(), self._within.get(gate, gate)
        if self._uses[gate] > 1 or graph.origins[above] is None:  # it is part of no one thing
            names = [self._name(below) for below in graph.arguments[gate][:_MOST_NAMED]]
            is_nameable = bool(names) and all(names) and len(names) == len(graph.arguments[gate]) and not alike
            return f"{sentence}: {', '.join(names)}" if is_nameable else sentence
        return f"{sentence}. Part of: {self._sentence(above, alike).removesuffix(f': {self._words(above)}')}"

    def _is_guard(self, node: int) -> bool:
        inputs = self._graph.arguments[node]
        first = self._graph.origins[inputs[0]] if inputs else None
        return self._graph.operators[node] == OR and isinstance(first, Event) and first.kind == "uncovered"

    def _mark(self, node: int) -> str:
        origin = self._graph.origins[node]
        if (
            self._is_guard(node)
            or (isinstance(origin, Stage) and origin.step == "covered")
            or (isinstance(origin, Event) and origin.kind == "uncovered")
            or (isinstance(origin, Named) and origin.kind == "mechanism")
        ):
            return "mechanism"
        return "loop" if isinstance(origin, Entry) or self._source(node) in self._tree.in_loop else ""

    def _look(self, node: int) -> Hashable:
        """All that like channels must have in common at this node, besides its logic."""
        origin = self._graph.origins[node]
        if origin is None:
            return None
        part = origin.instance if isinstance(origin, Entry) else self._sentences.part_of(origin)
        kind = part and (part.component.type or part.component.description or re.sub(r"\d+", "", part.name))
        figures = (origin.kind, origin.law, origin.risk_time, origin.transient) if isinstance(origin, Event) else ()
        return self._sentence(node, alike=True), kind, figures


def _without_repeats(rows: list[tuple[int, ...]]) -> list[tuple[int, ...]]:
    """One row for each run of equal rows, if the runs are equally long: an input that inner channels have in common."""
    run = next((position for position, row in enumerate(rows) if row != rows[0]), len(rows))
    firsts = rows[::run]
    return firsts if rows == [row for row in firsts for _ in range(run)] else rows


def _static_nodes(graph: Shortened, nodes: list[int], waiting: Iterable[int]) -> list[int]:
    """Those with no temporal gate at or under them, and none of the events that are `waiting`."""
    dynamic = set(waiting)
    for node in nodes:
        if graph.operators[node] in DYNAMIC or (dynamic and not dynamic.isdisjoint(graph.arguments[node])):
            dynamic.add(node)
    return [node for node in nodes if node not in dynamic]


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
