"""What makes the order of events matter, beside the temporal gates: standby groups, and clocks that wait.

An event occurs once and stays, and propagation is instant. So each node has a time of occurrence, which is infinite
for never and 0 for TRUE and for a fixed probability. `graph.py` gives the time of each gate.
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from ..graph import DYNAMIC, FALSE, TRUE, Graph


class Lifetime(NamedTuple):
    """The law of an event that is never mended: a fixed `probability`, a `weibull` (shape, scale), or else a `rate`."""

    rate: float = 0.0
    weibull: tuple[float, float] | None = None
    probability: float | None = None

    @property
    def is_fixed(self) -> bool:
        return self.probability is not None

    def hazard_until(self, hours: float) -> float:
        """The integral of its hazard rate."""
        return math.pow(hours / self.weibull[1], self.weibull[0]) if self.weibull else self.rate * hours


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

    Its rate is multiplied by `dormancy` until one of the units `owners` is awake. A fixed probability has no clock.
    """

    owners: tuple[str, ...] = ()
    dormancy: float = 1.0
    after: int = TRUE
    unless: int = FALSE


@dataclass(frozen=True)
class Dynamics:
    """`groups` are in the order of their declaration. An event's node with no entry in `timings` runs from the start.

    The events in `mended` are repaired or tested, so only the static bound can hold them.
    """

    groups: tuple[Group, ...]
    timings: Mapping[int, Timing]
    mended: frozenset[int] = frozenset()

    @cached_property
    def group_at(self) -> dict[int, Group]:
        return {group.node: group for group in self.groups}

    @cached_property
    def claimants(self) -> dict[str, list[Group]]:
        """The groups that each unit is in."""
        claimants: dict[str, list[Group]] = {}
        for group in self.groups:
            for unit in group.units:
                claimants.setdefault(unit, []).append(group)
        return claimants

    def is_dynamic(self, graph: Graph, node: int) -> bool:
        return graph.operators[node] in DYNAMIC or node in self.timings

    def influences(self, graph: Graph, node: int) -> Sequence[int]:
        """A node's arguments, and the nodes that can start, stop or wake its clock or take its spares."""
        if group := self.group_at.get(node):
            direct, units = graph.arguments[node], group.units + group.owners
        elif timing := self.timings.get(node):
            direct, units = (timing.after, timing.unless), timing.owners
        else:
            return graph.arguments[node]
        return [*direct, *(group.node for unit in units for group in self.claimants.get(unit, ()))]

    def nodes_bearing_on(self, graph: Graph, roots: Iterable[int]) -> list[int]:
        """The roots and all that influences them, nearest first, in an order that the structure alone decides."""
        nodes = list(dict.fromkeys(roots))
        seen = set(nodes)
        for node in nodes:
            for other in self.influences(graph, node):
                if other not in seen:
                    seen.add(other)
                    nodes.append(other)
        return nodes

    def renumbered(self, new: Mapping[int, int]) -> "Dynamics":
        """With the nodes' new numbers, and without the groups and events that have none."""
        return Dynamics(
            tuple(group._replace(node=new[group.node]) for group in self.groups if group.node in new),
            {
                new[node]: timing._replace(after=new[timing.after], unless=new[timing.unless])
                for node, timing in self.timings.items()
                if node in new
            },
            frozenset(new[node] for node in self.mended if node in new),
        )

    def of_root(self, graph: Graph, root: int) -> "Dynamics | None":
        """Only what bears on that node; None if the order of events does not matter to it."""
        nodes = self.nodes_bearing_on(graph, [root])
        if any(self.is_dynamic(graph, node) for node in nodes):
            return self.renumbered({node: node for node in nodes})
        return None
