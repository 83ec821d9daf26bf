"""Forward simulation of many sets of faults at once: each is one bit of an integer."""

from collections import defaultdict, deque
from collections.abc import Callable, Iterable, Mapping
from typing import NamedTuple

from .circuit import Group, Signal

Values = dict[Signal, int]


class _Loop(NamedTuple):
    members: list[Signal]
    needs_source: bool


class _Circle(NamedTuple):
    """A loop through the failure of mechanisms, and the steps that are left of it without them."""

    mechanisms: list[Signal]
    inside: "list[_Step]"


_Step = Signal | _Loop | _Circle


class Simulator:
    """Works out one instant. If it `is_timed`, the order of events matters, and a `Timeline` must drive it."""

    def __init__(self, roots: Iterable[Signal]) -> None:
        self.signals = list(dict.fromkeys(roots))
        self.readers: defaultdict[Signal, list[Signal]] = defaultdict(list)
        seen = set(self.signals)
        for signal in self.signals:
            for operand in dict.fromkeys(signal.operands):
                self.readers[operand].append(signal)
            for other in (*signal.operands, *signal.controls):
                if other not in seen:
                    seen.add(other)
                    self.signals.append(other)
        self.is_timed = any(signal.timing for signal in self.signals)
        self._steps = _plan(self.signals)

    @property
    def events(self) -> dict[str, Signal]:
        return {signal.name: signal for signal in self.signals if signal.kind == "event"}

    def run(
        self, injected: Mapping[Signal, int], count: int, in_time: Callable[[Signal, Values], int] | None = None
    ) -> Values:
        """`in_time` gives the value of a signal that has a `timing`, from the values that are known so far."""
        values: Values = {}
        every = (1 << count) - 1

        def value_of(signal: Signal) -> int:
            if signal.timing is None:
                return _evaluate(signal, values, every) | injected.get(signal, 0)
            assert in_time
            return in_time(signal, values) | injected.get(signal, 0)

        self._follow(self._steps, values, value_of, every)
        return values

    def _follow(self, steps: list[_Step], values: Values, value_of: Callable[[Signal], int], every: int) -> None:
        for step in steps:
            if isinstance(step, Signal):
                values[step] = value_of(step)
            elif isinstance(step, _Circle):  # each mechanism has failed until it is shown to work
                failed, before = dict.fromkeys(step.mechanisms, every), None
                while failed != before:
                    values.update(before := failed)
                    self._follow(step.inside, values, value_of, every)
                    failed = {signal: value_of(signal) for signal in step.mechanisms}
            else:
                values.update(dict.fromkeys(step.members, every * step.needs_source))
                queue, queued, inside = deque(step.members), set(step.members), set(step.members)
                while queue:
                    queued.remove(signal := queue.popleft())
                    if (value := value_of(signal)) != values[signal]:
                        values[signal] = value
                        again = [reader for reader in self.readers[signal] if reader in inside and reader not in queued]
                        queue += again
                        queued.update(again)


def _evaluate(signal: Signal, values: Values, every: int) -> int:
    if signal.need == 1:
        result = 0
        for operand in signal.operands:
            result |= values[operand]
    elif signal.need == len(signal.operands):
        result = every
        for operand in signal.operands:
            result &= values[operand]
    else:
        at_least = [every] + [0] * signal.need
        for operand in signal.operands:
            for count in range(signal.need, 0, -1):
                at_least[count] |= at_least[count - 1] & values[operand]
        result = at_least[-1]
    return every ^ result if signal.negated else result


def _plan(signals: list[Signal]) -> list[_Step]:
    """Each step comes after those that it reads. Apart from that, standby groups come in the order of their rank."""
    import networkx as nx

    graph: nx.DiGraph[Signal] = nx.DiGraph()
    graph.add_nodes_from(signals)
    graph.add_edges_from((signal, operand) for signal in signals for operand in signal.operands if operand in graph)
    groups = nx.condensation(graph)
    order = list(reversed(list(nx.topological_sort(groups))))
    if ranks := {signal: signal.timing.rank for signal in signals if isinstance(signal.timing, Group)}:
        start, place = len(groups), groups.graph["mapping"]
        groups.add_edges_from(
            (start, first) for first in [*map(place.get, sorted(ranks, key=ranks.__getitem__)), *order]
        )
        order = list(nx.dfs_postorder_nodes(groups, start))[:-1]
    steps: list[_Step] = []
    for group in order:
        members = list(groups.nodes[group]["members"])
        if mechanisms := [signal for signal in members if signal.kind == "mechanism" and len(members) > 1]:
            steps.append(_Circle(mechanisms, _plan([signal for signal in members if signal.kind != "mechanism"])))
        elif len(members) > 1 or members[0] in members[0].operands:
            flow = list(nx.dfs_postorder_nodes(graph.subgraph(members), members[0]))
            steps.append(_Loop(flow, any(signal.needs_source for signal in members if signal.kind == "out")))
        else:
            steps.append(members[0])
    return steps
