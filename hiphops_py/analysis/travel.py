"""How far each fault's deviation travels, and what stops it: the reason why a fault is in no cut set."""

from collections import defaultdict
from enum import Enum, auto
from functools import cached_property
from typing import NamedTuple

from ..diagnostics import LimitError
from ..logic.graph import EVENT, FALSE, NOT, TRUE, strong_components
from ..synthesis.design import Design
from ..synthesis.events import Event
from ..synthesis.instances import EMITTED, RECEIVED, End, Instance
from ..synthesis.propagate import FailureGraph, Named, PortDeviation

MOST_ENDS = 2


class Stop(Enum):
    """Why a way ends, in the order of what a reader most wants to know."""

    HAZARD = auto()
    MECHANISM = auto()
    NEEDS_THE_IMPOSSIBLE = auto()
    NEGATED = auto()
    UNREAD = auto()
    LOOP = auto()


class WayEnd(NamedTuple):
    """`last` is the last deviation on a way, which has `steps` of them. `name` is the hazard's or the mechanism's."""

    stop: Stop
    name: str = ""
    last: PortDeviation | None = None
    steps: int = 0


class Travel:
    """Follows the rules forwards. The fault trees cannot tell, since they hold only what some hazard depends on.

    Nothing is worked out until it is asked for. Each node keeps a bounded number of ends, so the whole is linear.
    """

    def __init__(self, design: Design) -> None:
        self._design = design

    def ends(self, event: Event) -> tuple[WayEnd, ...] | None:
        """Where the fault's ways end; none if it causes nothing, and None if the model is too large to tell.

        One more than MOST_ENDS is kept, to show that there are more.
        """
        return None if self._ends is None else self._ends.get(event, ())

    def receivers(self, deviation: PortDeviation) -> list[Instance]:
        """The components to which the deviation's port is connected."""
        return self._receivers.get(End(deviation.instance, deviation.side, deviation.port), [])

    @cached_property
    def _receivers(self) -> dict[End, list[Instance]]:
        receivers: defaultdict[End, list[Instance]] = defaultdict(list)
        for instance in self._design.instances:
            for source in {source for sources in instance.feeds.values() for source in sources}:
                if isinstance(source, End):
                    receivers[source].append(instance)
        return receivers

    @cached_property
    def _ends(self) -> dict[Event, tuple[WayEnd, ...]] | None:
        try:
            graph = _whole_graph(self._design)
        except LimitError:
            return None
        return _ends_by_event(graph)


def _whole_graph(design: Design) -> FailureGraph:
    """With every class at every output, whether or not anything reads it."""
    graph = FailureGraph(design)
    for name in sorted(design.model.hazards):
        graph.node(Named("hazard", name))
    for name in sorted(design.model.mechanisms):
        graph.node(Named("mechanism", name))
    for instance in design.instances:
        for port in instance.component.outputs + instance.component.ports:
            for failure_class in design.classes:
                graph.deviation(End(instance, EMITTED, port), failure_class)
    graph.complete()
    return graph


def _impossible_nodes(graph: FailureGraph, readers: list[list[int]]) -> set[int]:
    """Those that surely never hold. A loop and a negation count as possible."""
    impossible, spare = [FALSE], {}
    for node in range(TRUE + 1, len(readers)):
        operator, arguments = graph.operators[node], len(graph.arguments[node])
        if operator not in (EVENT, NOT):
            spare[node] = arguments - (operator or arguments)  # how many of its arguments it can do without
            if spare[node] < 0:
                impossible.append(node)
    for node in impossible:
        for reader in readers[node]:
            if reader in spare:
                spare[reader] -= 1
                if spare[reader] == -1:
                    impossible.append(reader)
    return set(impossible)


def _ends_by_event(graph: FailureGraph) -> dict[Event, tuple[WayEnd, ...]]:
    readers: list[list[int]] = [[] for _ in graph.origins]
    for node, arguments in enumerate(graph.arguments):
        for argument in arguments:
            readers[argument].append(node)
    impossible = _impossible_nodes(graph, readers)

    def stop_at(node: int) -> WayEnd | None:
        origin = graph.origins[node]
        if node in impossible:
            return WayEnd(Stop.NEEDS_THE_IMPOSSIBLE)
        if isinstance(origin, Named):
            return WayEnd(Stop.HAZARD if origin.kind == "hazard" else Stop.MECHANISM, origin.name)
        return WayEnd(Stop.NEGATED) if graph.operators[node] == NOT else None

    events = {node: origin for node, origin in enumerate(graph.origins) if isinstance(origin, Event)}
    ends: dict[int, tuple[WayEnd, ...]] = {}
    for group in strong_components(lambda node: () if stop_at(node) else readers[node], events):
        if stop := stop_at(group[0]):
            ends[group[0]] = (stop,)
            continue
        onward = [end for node in group for reader in readers[node] for end in ends.get(reader, ())]
        origins = (graph.origins[node] for node in group)
        if passed := [origin for origin in origins if isinstance(origin, PortDeviation) and origin.side != RECEIVED]:
            onward = onward or [WayEnd(Stop.LOOP if len(group) > 1 else Stop.UNREAD)]
            here = min(passed, key=str) if len(passed) > 1 else passed[0]
            onward = [WayEnd(end.stop, end.name, end.last or here, end.steps + 1) for end in onward]
        ends.update(dict.fromkeys(group, _most_telling(onward)))
    return {event: ends[node] for node, event in events.items()}


def _most_telling(ends: list[WayEnd]) -> tuple[WayEnd, ...]:
    """For each reason to stop, the way that gets farthest."""
    if len(ends) < 2:
        return tuple(ends)
    farthest: dict[tuple[Stop, str], WayEnd] = {}
    for end in sorted(ends, key=lambda end: (end.stop.value, end.name, -end.steps)):
        farthest.setdefault((end.stop, end.name), end)
    return tuple(farthest.values())[: MOST_ENDS + 1]
