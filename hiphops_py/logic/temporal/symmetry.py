"""Identical branches of a gate. Which of them is in which state does not matter, so their states are kept sorted."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator
from itertools import pairwise
from typing import NamedTuple

from ..graph import AND, TRUE
from .machine import Machine, States


class Branch(NamedTuple):
    """What bears on one argument of a gate and on nothing else. Equal branches list theirs in the same order."""

    nodes: list[int]
    planes: list[int]


class Symmetry:
    def __init__(self, machine: Machine) -> None:
        self._machine = machine
        self._graph, self._dynamics = graph, dynamics = machine.graph, machine.core.dynamics
        blank = machine.blank()
        self._plane_numbers = blank.with_planes(range(len(blank.planes())))
        self._users = Counter(machine.core.outputs)
        for node in range(len(graph)):
            self._users.update(dynamics.influences(graph, node))
        kinds: dict[Hashable, int] = {}
        self._kind_of: list[int] = []  # equal for nodes that may turn out to be identical
        for node, (operator, arguments) in enumerate(zip(graph.operators, graph.arguments, strict=True)):
            kind = operator, machine.lifetimes.get(node), *map(self._kind_of.__getitem__, arguments)
            self._kind_of.append(kinds.setdefault(kind, len(kinds)))
        static_gates = [node for node, operator in enumerate(graph.operators) if operator >= AND]
        self._classes = [branches for gate in static_gates for branches in self._identical_branches(gate)]

    def orbits(self) -> list[list[int]]:
        """The core's leaves, with those together that can take each other's place."""
        orbit_of = {leaf: [leaf] for leaf in self._machine.core.events}
        for first, *others in self._classes:
            for other in others:
                for ours, theirs in zip(first.nodes, other.nodes, strict=True):
                    if ours in orbit_of and orbit_of[ours] is not orbit_of[theirs]:
                        orbit_of[ours] += orbit_of[theirs]
                        orbit_of |= dict.fromkeys(orbit_of[theirs], orbit_of[ours])
        return list({id(orbit): orbit for orbit in orbit_of.values()}.values())

    def sorted_planes(self, states: States) -> list[int]:
        """The planes of the states, with identical branches sorted.

        A step changes few branches, so a bubble sort in both directions is done in a pass or two.
        """
        planes = states.planes()
        for branches in self._classes:  # the inner ones first
            pairs = list(pairwise(branches))
            while sum(_order(planes, left.planes, right.planes) for left, right in pairs):
                pairs.reverse()
        return planes

    def _identical_branches(self, gate: int) -> Iterator[list[Branch]]:
        by_kind: defaultdict[int, list[int]] = defaultdict(list)
        for argument in self._graph.arguments[gate]:
            by_kind[self._kind_of[argument]].append(argument)
        for tops in (tops for tops in by_kind.values() if len(tops) > 1):
            bearing = [self._dynamics.nodes_bearing_on(self._graph, [top]) for top in tops]
            shared_by = Counter(node for nodes in bearing for node in nodes)
            by_shape: defaultdict[Hashable, list[Branch]] = defaultdict(list)
            for top, nodes in zip(tops, bearing, strict=True):
                private = [node for node in nodes if shared_by[node] == 1 and node > TRUE]
                if private[:1] == [top] and gate not in private and self._is_closed(private):
                    shape, branch = self._branch(private)
                    by_shape[shape].append(branch)
            yield from (branches for branches in by_shape.values() if len(branches) > 1)

    def _is_closed(self, nodes: list[int]) -> bool:
        """Whether nothing else uses these nodes, but for the gate that reads the first."""
        uses = Counter(other for node in nodes for other in self._dynamics.influences(self._graph, node))
        uses[nodes[0]] += 1
        return all(uses[node] == self._users[node] for node in nodes)

    def _branch(self, nodes: list[int]) -> tuple[Hashable, Branch]:
        """The branch's shape, and the branch. In the shape, its own nodes and units are numbered from -1 down."""
        machine, dynamics, number = self._machine, self._dynamics, self._plane_numbers
        groups = [node for node in nodes if node in machine.slots]
        units = list(dict.fromkeys(unit for node in groups for unit in dynamics.group_at[node].units))
        local = {member: ~index for index, member in enumerate([*nodes, *units])}
        shape: list[Hashable] = [tuple(local[group] for group in sorted(groups))]  # the order in which they claim
        for node in nodes:
            named: list[int | str] = [*self._graph.arguments[node]]
            if timing := dynamics.timings.get(node):
                named += timing.after, timing.unless, *timing.owners
            elif group := dynamics.group_at.get(node):
                named += group.units + group.owners
            shape.append(
                (self._kind_of[node], timing and timing.dormancy, *(local.get(member, member) for member in named))
            )
        slots = [slot for group in groups for slot in machine.slots[group]]
        planes = [facts[node] for node in nodes for facts in (number.on, number.open)]
        planes += [facts[slot] for slot in slots for facts in (number.free, number.held)]
        planes += [number.asleep[machine.units[unit]] for unit in units]
        return tuple(shape), Branch(nodes, planes)


def _order(planes: list[int], left: list[int], right: list[int]) -> bool:
    """Swaps two branches in the states where the left one is the greater. Returns whether there are any."""
    greater, equal = 0, -1
    for ours, theirs in zip(left, right, strict=True):
        differs = planes[ours] ^ planes[theirs]
        greater |= equal & differs & planes[ours]
        equal &= ~differs
    for ours, theirs in zip(left, right, strict=True) if greater else ():
        change = (planes[ours] ^ planes[theirs]) & greater
        planes[ours] ^= change
        planes[theirs] ^= change
    return bool(greater)
