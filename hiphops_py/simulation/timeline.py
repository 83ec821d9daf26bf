"""Simulation in time: many runs at once, an instant at a time. Each run is one bit of an integer."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import islice, permutations

from ..model.expressions import Ordered
from .circuit import Group, Signal, Wait
from .simulator import Simulator, Values
from .spares import Unit

_MOST_ORDERS = 720  # tried of one set
_RUNS_AT_ONCE = 4096


class Timeline:
    """Starts at time 0, when the events `at_start` are drawn and each group claims its first unit.

    `history` has what was injected in each instant. In the runs that are `impossible`, an event came while its clock stood.
    """

    def __init__(self, simulator: Simulator, count: int, at_start: Mapping[Signal, int]) -> None:
        self._simulator, self.count, self.every = simulator, count, (1 << count) - 1
        self._groups = {signal: signal.timing for signal in simulator.signals if isinstance(signal.timing, Group)}
        self._claimed: defaultdict[Unit, int] = defaultdict(int)
        self._held: defaultdict[tuple[Signal, Unit], int] = defaultdict(int)
        self._awake: defaultdict[Unit, int] = defaultdict(int)
        self.injected: defaultdict[Signal, int] = defaultdict(int)
        self.history: list[Mapping[Signal, int]] = []
        self.values: Values = {}
        self.impossible = 0
        self.advance(at_start)

    def advance(self, events: Mapping[Signal, int]) -> None:
        """One instant, in which each event occurs in its runs."""
        for event, runs in events.items():
            self.impossible |= runs & self.stopped(event)
        for event, runs in events.items():
            self.injected[event] |= runs
        self.history.append(events)
        self.values = self._simulator.run(self.injected, self.count, self._in_time)
        self._wake()

    def asleep(self, owners: Sequence[Unit]) -> int:
        runs = self.every if owners else 0
        for unit in owners:
            runs &= ~self._awake[unit]
        return runs

    def hindrances(self, event: Signal) -> Iterator[tuple[str, int]]:
        """Each reason for which the event cannot occur now, with the runs in which it holds."""
        if isinstance(wait := event.timing, Wait):
            if wait.after:
                yield f"{event.name} can occur only after {wait.after.rule}", self.every & ~self.values[wait.after]
            if wait.unless:
                yield f"{event.name} cannot occur after {wait.unless.rule}", self.values[wait.unless]
            if wait.dormancy == 0:
                yield f"{event.name} cannot occur while its cold spare sleeps", self.asleep(wait.owners)

    def stopped(self, event: Signal) -> int:
        """The runs in which the event's clock stands."""
        stopped = 0
        for _, runs in self.hindrances(event):
            stopped |= runs
        return stopped

    def _in_time(self, signal: Signal, now: Values) -> int:
        """`self.values` are still those from before this instant."""
        so_far = self.values.get(signal, 0)
        if isinstance(signal.timing, Group):
            return so_far | self._claim(signal, signal.timing, now)
        if not isinstance(gate := signal.timing, Ordered):
            return 0  # an event occurs only where it is injected
        first, second = (now[operand] for operand in signal.operands)
        first_earlier, second_earlier = (self.values.get(operand, 0) for operand in signal.operands)
        tie = first & second & ~first_earlier & ~second_earlier
        occurs = {"PAND": first_earlier & second & ~second_earlier, "POR": first & ~second, "SAND": tie}[gate.gate]
        return so_far | occurs | (tie if gate.inclusive else 0)

    def _claim(self, signal: Signal, group: Group, now: Values) -> int:
        """Lets the group take a unit where it has none that works, and returns the runs in which it finds none."""
        in_need = self.every & ~self.values.get(signal, 0)
        for unit, failure in zip(group.units, signal.operands, strict=True):
            self._held[signal, unit] &= ~now[failure]
            in_need &= ~self._held[signal, unit]
        for unit, failure in zip(group.units, signal.operands, strict=True):
            taken = in_need & ~now[failure] & ~self._claimed[unit]
            self._held[signal, unit] |= taken
            self._claimed[unit] |= taken
            in_need &= ~taken
        return in_need

    def _wake(self) -> None:
        is_settled = False
        while not is_settled:
            is_settled = True
            for signal, group in self._groups.items():
                for unit in group.units:
                    if woken := self._held[signal, unit] & ~self.asleep(group.owners) & ~self._awake[unit]:
                        self._awake[unit] |= woken
                        is_settled = False

    def caused(self, signal: Signal) -> int:
        """The runs that can happen, and at whose end the signal holds."""
        return self.values[signal] & ~self.impossible


def played(
    simulator: Simulator, orders: Iterable[Sequence[Signal]], present: Sequence[Signal] = ()
) -> Iterator[Timeline]:
    """A run for each order, many to a timeline. A fixed probability is drawn at the start, wherever it stands.

    What is `present` holds from the start in every run.
    """
    remaining = iter(orders)
    while batch := list(islice(remaining, _RUNS_AT_ONCE)):
        instants: list[defaultdict[Signal, int]] = [defaultdict(int, dict.fromkeys(present, (1 << len(batch)) - 1))]
        for position, order in enumerate(batch):
            run, number = 1 << position, 0
            for event in order:
                if event.is_fixed or not simulator.is_timed:
                    instants[0][event] |= run
                    continue
                if (number := number + 1) == len(instants):
                    instants.append(defaultdict(int))
                instants[number][event] |= run
        timeline = Timeline(simulator, len(batch), instants[0])
        for instant in instants[1:]:
            timeline.advance(instant)
        yield timeline


def outcomes(
    simulator: Simulator, top: Signal, orders: Iterable[Sequence[Signal]], present: Sequence[Signal] = ()
) -> Iterator[bool]:
    """Whether each order can happen and causes `top`."""
    for timeline in played(simulator, orders, present):
        caused = timeline.caused(top)
        yield from (bool(caused >> position & 1) for position in range(timeline.count))


def causing_orders(
    simulator: Simulator, top: Signal, sets: Sequence[Sequence[Signal]], present: Sequence[Signal] = ()
) -> list[Sequence[Signal] | None]:
    """For each set, an order of it that causes `top`; None if none of those that were tried does."""

    def orders(events: Sequence[Signal]) -> Iterable[Sequence[Signal]]:
        if not simulator.is_timed:
            return [events]
        fixed, timed = ([event for event in events if event.is_fixed == wanted] for wanted in (True, False))
        return ((*fixed, *order) for order in islice(permutations(timed), _MOST_ORDERS))

    trials = [(number, order) for number, events in enumerate(sets) for order in orders(events)]
    found: list[Sequence[Signal] | None] = [None] * len(sets)
    results = outcomes(simulator, top, (order for _, order in trials), present)
    for (number, order), causes in zip(trials, results, strict=True):
        if causes and found[number] is None:
            found[number] = order
    return found
