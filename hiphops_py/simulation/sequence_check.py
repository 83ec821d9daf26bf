"""Holds a hazard's cut sequences against simulation in time."""

import math
from collections.abc import Iterable, Iterator, Sequence
from functools import cache, reduce
from itertools import combinations, islice, pairwise, permutations
from operator import and_, or_
from random import Random

import numpy as np

from ..analysis.cut_sets import MOST_SEQUENCES
from ..analysis.results import HazardResult
from ..logic.temporal.orders import Orders
from ..model.laws import is_renewed
from ..writers.wording import arrows
from .circuit import Signal
from .missions import as_bits, fly, ordered_events
from .simulator import Simulator
from .timeline import Timeline, outcomes, played

_MOST_TRIED = 20_000  # orders of the listed sets; each set has its share, and at least one
_ALL_PARTS_UP_TO = 6  # events; a longer sequence is tried only without each one
_CELLS_AT_ONCE = 2**20  # events times runs
_MOST_NAMED = 20  # of one timeline's wrong runs

Order = Sequence[Signal]


class SequenceCheck:
    """Of the `chosen` cut sets, which are the shortest. Each method yields problems."""

    def __init__(
        self, hazard: HazardResult, simulator: Simulator, top: Signal, chosen: list[list[int]], random: Random
    ) -> None:
        assert hazard.cut_sets
        self._simulator, self._top, self._random = simulator, top, random
        cut_sets, events = hazard.cut_sets, simulator.events
        self._signals = {name: Signal("event", name) for name in cut_sets.names} | events
        self._listed: list[tuple[Order, Orders[str] | None]] = [
            (
                self._named(cut_sets.names[event] for event in cut_set),
                cut_sets.sequencing.orders_of(cut_set) if cut_sets.sequencing else None,
            )
            for cut_set in chosen
        ]
        self._share = max(min(_MOST_TRIED // max(len(chosen), 1), MOST_SEQUENCES), 1)
        sizes = [len(cut_set) for cut_set in chosen]
        unfinished = (size for size, count in cut_sets.by_order.items() if sizes.count(size) < count)
        self._longest_known = min(unfinished, default=math.inf) - 1
        ordered = {signal.name for signal in ordered_events(simulator)}
        parameters = hazard.workings.model.parameters
        self.is_bound = not cut_sets.complete or any(
            event.name in ordered and is_renewed(event.law, parameters) for event in hazard.workings.events
        )

    def _named(self, names: Iterable[str]) -> Order:
        return tuple(self._signals[name] for name in names)

    def _some_orders(self, events: Order) -> list[Order]:
        """All of them, or the set's share of random ones."""
        if math.factorial(len(events)) <= self._share:
            return list(permutations(events))
        return [tuple(self._random.sample(events, len(events))) for _ in range(self._share)]

    def listed_problems(self) -> Iterator[str]:
        """Each listed sequence causes the hazard and nothing within it does. Sets of a static bound need do neither."""
        sequences = [
            sequence
            for events, orders in (() if self.is_bound else self._listed)
            for sequence in (map(self._named, islice(orders, self._share)) if orders else self._some_orders(events))
        ]
        for sequence, causes in zip(sequences, outcomes(self._simulator, self._top, sequences), strict=True):
            if not causes:
                yield f"{_shown(sequence)} is a cut sequence, but does not cause the hazard"
        parts = dict.fromkeys(part for sequence in sequences for part in _parts_of(sequence))
        for part, causes in zip(parts, outcomes(self._simulator, self._top, parts), strict=True):
            if causes:
                yield f"{_shown(part)} causes the hazard, so a cut sequence that holds it is not minimal"
        yield from self._unlisted(order for events, _ in self._listed for order in self._some_orders(events))

    def problems_among(self, sets: Iterable[Sequence[str]]) -> Iterator[str]:
        """Each order of these few events holds a listed sequence, if it causes the hazard."""
        return self._unlisted(order for names in sets for order in permutations(self._named(names)))

    def random_problems(self, samples: int) -> Iterator[str]:
        """So does each of some random orders, which have from one event to about twice as many as the longest set."""
        random = np.random.default_rng(self._random.getrandbits(64))
        events = [self._signals[name] for name in sorted(self._simulator.events)]
        timed = [event for event in events if not event.is_fixed]
        most = min(2 * max((len(cut_set) for cut_set, _ in self._listed), default=1) + 2, self._longest_known + 1)
        at_once = max(_CELLS_AT_ONCE // (len(events) + 1), 64)
        for start in range(0, samples, at_once):
            count = min(at_once, samples - start)
            shares = random.uniform(1, max(most, 1), count) / max(len(events), 1)
            at_start = {e: as_bits(random.random(count) < np.minimum(shares, 0.5)) for e in events if e.is_fixed}
            yield from self._unexplained(
                fly(self._simulator, at_start, timed, random.random((len(timed), count)) / shares)
            )

    def _unlisted(self, orders: Iterable[Order]) -> Iterator[str]:
        for timeline in played(self._simulator, orders):
            yield from self._unexplained(timeline)

    def _unexplained(self, timeline: Timeline) -> Iterator[str]:
        wrong = timeline.caused(self._top) & ~self._holding_a_sequence(timeline)
        named = 0
        while wrong and named < _MOST_NAMED:
            wrong ^= (run := wrong & -wrong)
            order = [event for instant in timeline.history for event, runs in instant.items() if runs & run]
            if len(order) <= self._longest_known:
                named += 1
                yield f"{_shown(order)} causes the hazard, but holds no cut sequence"

    def _holding_a_sequence(self, timeline: Timeline) -> int:
        @cache
        def precedes(first: str, second: str) -> int:
            runs = so_far = 0
            for instant in timeline.history:
                runs |= so_far & instant.get(self._signals[second], 0)
                so_far |= instant.get(self._signals[first], 0)
            return runs

        def following(chain: Sequence[str]) -> int:
            return reduce(and_, (precedes(*pair) for pair in pairwise(chain)), timeline.every)

        holding = 0
        for events, orders in self._listed:
            runs = reduce(and_, (timeline.injected.get(event, 0) for event in events), timeline.every & ~holding)
            if runs and orders:
                by_case = ([reduce(or_, map(following, chains)) for chains in case] for case in orders.cases)
                runs &= reduce(or_, (reduce(and_, parts, runs) for parts in by_case))
            holding |= runs
        return holding


def _parts_of(sequence: Order) -> Iterator[Order]:
    """The shorter sequences within it."""
    shortest = 0 if len(sequence) <= _ALL_PARTS_UP_TO else len(sequence) - 1
    for length in range(shortest, len(sequence)):
        yield from combinations(sequence, length)


def _shown(order: Order) -> str:
    return arrows(event.name for event in order) or "nothing"
