"""What makes the order of events matter, beside the temporal gates: standby groups, and clocks that wait.

An event occurs once and stays, and propagation is instant. So each node has a time of occurrence, which is infinite
for never and 0 for TRUE and for a fixed probability. `graph.py` gives the time of each gate.
"""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from .graph import DYNAMIC, FALSE, TRUE, Graph


class Group(NamedTuple):
    """A standby group. `node` is a STANDBY gate, whose arguments are the failures of its `units`.

    It claims the first unit that has not failed and that no group has claimed before, at the start and whenever its own
    unit fails. If there is none, it fails for good. Groups that claim in one instant do so in their order, each after
    the groups that its units' failures depend on.

    A group is awake if it has no `owners`, or once one of those units is. A unit is awake, for good, once a group that
    is awake holds it. So a group within a spare may claim while it sleeps, but wakes nothing.
    """

    name: str
    node: int
    units: tuple[str, ...]
    owners: tuple[str, ...] = ()


class Timing(NamedTuple):
    """When an event's clock runs: from the node `after` until the node `unless`.

    Its rate is multiplied by `dormancy` until one of the units `owners` is awake. A fixed probability is drawn at the
    start whatever sleeps, and if it was drawn, the event occurs with `after`.
    """

    owners: tuple[str, ...] = ()
    dormancy: float = 1.0
    after: int = TRUE
    unless: int = FALSE


@dataclass(frozen=True)
class Dynamics:
    """`groups` are in the order of their declaration. An event's node with no entry in `timings` runs from the start."""

    groups: tuple[Group, ...]
    timings: Mapping[int, Timing]

    def nodes_bearing_on(self, graph: Graph, root: int) -> set[int]:
        """Those under the root, and all that can start, stop or wake their clocks or take their spares."""
        group_at = {group.node: group for group in self.groups}
        claimants: defaultdict[str, list[int]] = defaultdict(list)
        for group in self.groups:
            for unit in group.units:
                claimants[unit].append(group.node)
        nodes: set[int] = set()
        pending = [root]
        while pending:
            if (node := pending.pop()) in nodes:
                continue
            nodes.add(node)
            pending += graph.arguments[node]
            units: tuple[str, ...] = ()
            if node in group_at:
                units = group_at[node].units + group_at[node].owners
            elif timing := self.timings.get(node):
                units = timing.owners
                pending += timing.after, timing.unless
            for unit in units:
                pending += claimants.pop(unit, ())
        return nodes

    def of_root(self, graph: Graph, root: int) -> "Dynamics | None":
        """Only what bears on that node; None if the order of events does not matter to it."""
        nodes = self.nodes_bearing_on(graph, root)
        timings = {node: timing for node, timing in self.timings.items() if node in nodes}
        if timings or any(graph.operators[node] in DYNAMIC for node in nodes):
            return Dynamics(tuple(group for group in self.groups if group.node in nodes), timings)
        return None
