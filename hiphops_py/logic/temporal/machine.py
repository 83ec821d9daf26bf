"""How a core goes from one state to the next.

Many states are stepped at once. Each fact about them is one integer, a *plane*, whose bit i says whether the fact holds in
state i. So `a & ~b` reads "the states in which a holds and b does not".
"""

from collections.abc import Iterator, Mapping, Sequence
from functools import reduce
from itertools import chain, product
from operator import and_, or_
from typing import NamedTuple

from ..graph import AND, DYNAMIC, FALSE, INCLUSIVE_PAND, INCLUSIVE_POR, NOT, OR, PAND, POR, SAND, STANDBY, TRUE
from .cores import Core, readers_of
from .dynamics import Lifetime, Timing

_ALL = -1  # the plane of a fact that holds in every state
_MOST_DRAWS = 4  # with one event


def first_states(count: int) -> int:
    """The plane of a fact that holds in states 0 to count - 1."""
    return (1 << count) - 1


class States(NamedTuple):
    """A node is `on` once it has occurred, and `open` while it still may; it is neither if it never will, or is forgotten.

    A *slot* is a unit's place in a group. The unit is `free` there, or `held` by that group, or neither once it is lost.
    """

    on: list[int]
    open: list[int]
    free: list[int]
    held: list[int]
    asleep: list[int]  # by unit

    def planes(self) -> list[int]:
        return list(chain(*self))

    def with_planes(self, planes: Sequence[int]) -> "States":
        rest = iter(planes)
        return States(*([next(rest) for _ in facts] for facts in self))


class Move(NamedTuple):
    """An event occurs, while it sleeps or not. `draws` gives the outcome of the fixed probabilities drawn with it."""

    event: int
    asleep: bool
    draws: tuple[tuple[int, bool], ...]


class Machine:
    """`lifetimes` are those of the core's leaves. The fixed probabilities in `coins` are drawn at the start."""

    def __init__(self, core: Core, lifetimes: Mapping[int, Lifetime]) -> None:
        self.core, self.graph, self.timings = core, core.graph, core.dynamics.timings
        self.lifetimes = lifetimes
        groups = core.dynamics.groups
        self.units = {unit: number for number, unit in enumerate(core.dynamics.claimants)}
        self.slots: dict[int, range] = {}
        self._slot_units: list[int] = []
        self._slot_groups: list[int] = []
        for group in groups:
            self.slots[group.node] = range(len(self._slot_units), len(self._slot_units) + len(group.units))
            self._slot_units += [self.units[unit] for unit in group.units]
            self._slot_groups += [group.node] * len(group.units)
        self._slots_of_unit: list[list[int]] = [[] for _ in self.units]
        for slot, unit in enumerate(self._slot_units):
            self._slots_of_unit[unit].append(slot)
        owners = {group.node: group.owners for group in groups}
        owners |= {event: timing.owners for event, timing in self.timings.items()}
        self._owners = {node: [self.units[unit] for unit in units] for node, units in owners.items() if units}
        late = self._late_draws()
        drawn_late = set(chain(*late.values()))
        self.coins = [leaf for leaf in core.events if lifetimes[leaf].is_fixed and leaf not in drawn_late]
        self.moves = [move for leaf in core.events for move in self._moves_of(leaf, late.get(leaf, []))]

    def _late_draws(self) -> dict[int, list[int]]:
        """By event, the fixed probabilities that matter only once it has occurred, such as whether it is covered.

        Drawing them all at the start would double the states for each.
        """
        graph, lifetimes = self.graph, self.lifetimes
        readers = readers_of(graph, self.core.dynamics, list(self.core.outputs))
        draws: dict[int, list[int]] = {}
        for gate in (node for node, operator in enumerate(graph.operators) if operator == AND):
            events = [node for node in graph.arguments[gate] if node in lifetimes and not lifetimes[node].is_fixed]
            private = [node for node in graph.arguments[gate] if readers[node] == 1 and len(events) == 1]
            for node in private:
                if graph.operators[node] == OR:
                    private += [below for below in graph.arguments[node] if readers[below] == 1]
                elif node in lifetimes and lifetimes[node].is_fixed:
                    draws.setdefault(events[0], []).append(node)
        return {event: coins for event, coins in draws.items() if len(coins) <= _MOST_DRAWS}

    def _moves_of(self, leaf: int, coins: list[int]) -> Iterator[Move]:
        if self.lifetimes[leaf].rate or self.lifetimes[leaf].weibull:
            can_fail_asleep = leaf in self._owners and self.timings[leaf].dormancy > 0
            for asleep in (False, True) if can_fail_asleep else (False,):
                for outcomes in product((False, True), repeat=len(coins)):
                    yield Move(leaf, asleep, tuple(zip(coins, outcomes, strict=True)))

    def blank(self) -> States:
        """One state: before the coins are drawn, and before any group has claimed."""
        nodes, slots = range(len(self.graph)), len(self._slot_units)
        impossible = {
            FALSE,
            TRUE,
            *(leaf for leaf, lifetime in self.lifetimes.items() if lifetime == Lifetime(rate=0.0)),
        }
        on, open_ = [int(node == TRUE) for node in nodes], [int(node not in impossible) for node in nodes]
        return States(on=on, open=open_, free=[1] * slots, held=[0] * slots, asleep=[1] * len(self.units))

    def draw(self, states: States, coin: int, true: int, false: int) -> None:
        """Sets a fixed probability in those states."""
        states.on[coin] |= states.open[coin] & true
        states.open[coin] &= ~(true | false)

    def after_a_draw(self, states: States) -> None:
        """Forgets what it can while coins are still being drawn. They are all one instant, so dynamic gates wait."""
        self._propagate(states, None)
        self._forget(states)

    def start(self, states: States) -> None:
        """Settles the states at time 0, once all `coins` are drawn."""
        self._settle(states, [0] * len(states.on))

    def enabled(self, states: States, move: Move) -> int:
        """The states in which the move can be taken."""
        running = states.open[move.event] & self._has_started(states, move.event)
        sleeping = self._sleeping(states, move.event)
        return running & (sleeping if move.asleep else ~sleeping)

    def waiting(self, states: States, event: int) -> int:
        """The states in which the event may still occur, and its clock does not run at its full pace."""
        return states.open[event] & (self._sleeping(states, event) | ~self._has_started(states, event))

    def step(self, states: States, enabled: Sequence[int]) -> None:
        """Takes one move in each state.

        `states` holds a copy of each state in the plane `enabled[0]`, which takes the first move; then those for the next.
        """
        was_on = list(states.on)
        stepped = 0
        for move, size in zip(self.moves, map(int.bit_count, enabled), strict=True):
            if not size:
                continue
            where = first_states(size) << stepped
            stepped += size
            self.draw(states, move.event, where, 0)
            for coin, outcome in move.draws:
                self.draw(states, coin, where if outcome else 0, where)
        self._settle(states, was_on)

    def _has_started(self, states: States, event: int) -> int:
        after = self.timings.get(event, Timing()).after
        return _ALL if after == TRUE else states.on[after]

    def _sleeping(self, states: States, node: int) -> int:
        owners = self._owners.get(node)
        return reduce(and_, [states.asleep[unit] for unit in owners]) if owners else 0

    def _settle(self, states: States, was_on: list[int]) -> None:
        self._propagate(states, was_on)
        for event, timing in self.timings.items():
            states.open[event] &= (states.on[timing.after] | states.open[timing.after]) & ~states.on[timing.unless]
        self._wake(states)
        self._forget(states)

    def _propagate(self, states: States, was_on: list[int] | None) -> None:
        """Sets the gates from their arguments. `was_on` is from before this instant; without it, only static gates are set."""
        for node, (operator, arguments) in enumerate(zip(self.graph.operators, self.graph.arguments, strict=True)):
            if not (arguments and states.open[node]):
                continue
            if operator not in DYNAMIC:
                occurs, possible = _static_gate(operator, arguments, states)
            elif was_on is None:
                continue
            elif operator == STANDBY:
                occurs, possible = self._claim(states, node), _ALL
            else:
                occurs, possible = _temporal_gate(operator, arguments, states, was_on)
            states.on[node] |= states.open[node] & occurs
            states.open[node] &= possible & ~occurs

    def _claim(self, states: States, group: int) -> int:
        """The states in which the group is left with no unit, after it has claimed one wherever it can."""
        slots, in_need = self.slots[group], states.open[group]
        for slot, failure in zip(slots, self.graph.arguments[group], strict=True):
            states.free[slot] &= ~states.on[failure]
            states.held[slot] &= ~states.on[failure]
            in_need &= ~states.held[slot]
        for slot in slots:
            if claiming := in_need & states.free[slot]:
                states.held[slot] |= claiming
                in_need &= ~claiming
                for same_unit in self._slots_of_unit[self._slot_units[slot]]:
                    states.free[same_unit] &= ~claiming
        return in_need

    def _wake(self, states: States) -> None:
        before = None
        while before != states.asleep:
            before = list(states.asleep)
            for group, slots in self.slots.items():
                awake = ~self._sleeping(states, group)
                for slot in slots:
                    states.asleep[self._slot_units[slot]] &= ~(states.held[slot] & awake)

    def _forget(self, states: States) -> None:
        """Clears all that can no longer affect an output, so that states which differ only in that become one."""
        nodes, units = [0] * len(states.on), [0] * len(states.asleep)
        for output in self.core.outputs:
            nodes[output] = _ALL
        followed = [0] * len(nodes)
        while pending := [n for n in reversed(range(len(nodes))) if nodes[n] & states.open[n] != followed[n]]:
            for node in range(pending[0], TRUE, -1):
                if (live := nodes[node] & states.open[node]) != followed[node]:
                    followed[node] = live
                    self._mark_influences(states, node, live, nodes, units)
        for node, needed in enumerate(nodes):
            states.on[node] &= needed
            states.open[node] &= needed
        for slot, group in enumerate(self._slot_groups):
            states.free[slot] &= states.open[group]
            states.held[slot] &= states.open[group]
        for unit, needed in enumerate(units):
            states.asleep[unit] &= needed

    def _mark_influences(self, states: States, node: int, live: int, nodes: list[int], units: list[int]) -> None:
        """In the `live` states the node matters and may still occur, so what can influence it matters too."""
        free, held = states.free, states.held
        if node in self.slots:
            for slot, failure in zip(self.slots[node], self.graph.arguments[node], strict=True):
                nodes[failure] |= live & (free[slot] | held[slot])
                for rival in self._slots_of_unit[self._slot_units[slot]]:
                    nodes[self._slot_groups[rival]] |= live & free[slot] & free[rival]
        else:
            timing = self.timings.get(node)
            for other in (timing.after, timing.unless) if timing else self.graph.arguments[node]:
                nodes[other] |= live
        if sleeping := live & self._sleeping(states, node):
            for unit in self._owners[node]:
                units[unit] |= sleeping
                for slot in self._slots_of_unit[unit]:
                    nodes[self._slot_groups[slot]] |= sleeping & (free[slot] | held[slot])


def _static_gate(operator: int, arguments: Sequence[int], states: States) -> tuple[int, int]:
    """The states in which it holds, and those in which it does or still may."""
    on = [states.on[argument] for argument in arguments]
    possible = [states.on[argument] | states.open[argument] for argument in arguments]
    if operator == NOT:  # of fixed probabilities only
        return ~possible[0], ~on[0]
    need = len(arguments) if operator == AND else operator
    return _at_least(need, on), _at_least(need, possible)


def _at_least(need: int, planes: list[int]) -> int:
    if need in (1, len(planes)):
        return reduce(or_ if need == 1 else and_, planes)
    reached = [_ALL, *[0] * need]  # by count
    for plane in planes:
        for count in range(need, 0, -1):
            reached[count] |= reached[count - 1] & plane
    return reached[need]


def _temporal_gate(operator: int, arguments: Sequence[int], states: States, was_on: list[int]) -> tuple[int, int]:
    """As `_static_gate`, for a gate that was open until this instant. It closes as soon as the order is wrong."""
    first, second = arguments
    on, open_ = states.on, states.open
    if operator in (PAND, INCLUSIVE_PAND):
        in_time = was_on[first] if operator == PAND else on[first]
        return in_time & on[second], (on[first] | open_[first]) & open_[second]
    if operator == SAND:
        return on[first] & on[second], open_[first] & open_[second]
    assert operator in (POR, INCLUSIVE_POR)
    occurs = on[first] & ~on[second] if operator == POR else on[first]
    return occurs, open_[first] & ~on[second]
