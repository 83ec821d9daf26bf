"""Latent coverage in the fault-tree PMHF: the share of a fault that a mechanism reveals is renewed at its interval."""

from collections.abc import Iterable, Mapping, MutableSequence, Sequence
from dataclasses import replace
from typing import NamedTuple

from ..model.laws import Clock, thinned
from ..model.system import NOTHING
from ..synthesis.coverage import uncovered_name
from ..synthesis.events import Event
from .fmeda import Parts, Row


class Renewal(NamedTuple):
    """How a fault's rate divides. The share `missed`, for which the event named `uncovered` stands, is never revealed.

    Of the rest, `revealed` gives each share with its interval.
    """

    revealed: tuple[tuple[float, float], ...]
    missed: float = 0.0
    uncovered: str = ""

    def pieces(self, event: Event) -> list[Event]:
        """Independent events whose OR is the fault. The first is the share that is missed."""

        def piece(share: float, interval: float | None = None) -> Event:
            tests = filter(None, (interval, event.law.test_interval))
            return replace(event, law=replace(thinned(event.law, share), test_interval=min(tests, default=None)))

        rest, hidden = 1 - self.missed, max(1 - sum(share for share, _ in self.revealed), 0.0)
        seen = [piece(rest * share, interval) for share, interval in self.revealed]
        return [piece(self.missed), piece(rest * hidden), *seen]


Renewals = Mapping[Event, Renewal]


def renewals_of(rows: Iterable[Row], parts: Parts, lost: Mapping[str, float] = NOTHING) -> dict[Event, Renewal]:
    """The renewal of each fault that a mechanism with an `interval` reveals.

    `lost` gives the share of its credit that a mechanism has lost.
    """
    renewals = {}
    for row in rows:
        if not (row.event and row.cover.latent and row.effective_rate) or row.escapes == 1:
            continue
        if row.event.law.formula is None and (renewal := _renewal(row.event, row, parts, lost)):
            renewals[row.event] = renewal
    return renewals


def _renewal(event: Event, row: Row, parts: Parts, lost: Mapping[str, float]) -> Renewal | None:
    """How the fault's rate divides, or None if nothing reveals it at an interval.

    Mechanisms overlap as far as they can: a slower one adds only what it covers beyond the faster ones.
    """
    timed = [claim for claim in parts.unbroken(event, row.cover.latent) if claim.entry.interval]
    revealed, reached, revealing = [], 0.0, set()
    for claim in sorted(timed, key=lambda claim: claim.entry.interval or 0.0):
        coverage = claim.entry.dc_latent * (1 - lost.get(claim.mechanism, 0.0))
        if coverage > reached:
            revealed.append((coverage - reached, claim.entry.interval or 0.0))
            revealing.add(claim.mechanism)
            reached = coverage
    if not revealed:
        return None
    # Nothing reveals a residual fault, and no mechanism reveals what it misses itself.
    for guard in parts.unbroken(event, row.cover.single):
        if guard.entry.dc_single < 1 and (row.fault_class == "residual" or guard.mechanism in revealing):
            return Renewal(tuple(revealed), 1 - guard.entry.dc_single, uncovered_name(guard, len(row.cover.single) > 1))
    return Renewal(tuple(revealed))


class Split:
    """A tree's events, followed by the pieces of those that are renewed in part, and the way back from the pieces.

    A coverage event matters only while its fault holds. So the tree gives what it would with a mode for each piece, if
    the fault is the OR of its pieces, and the coverage event is the chance that the missed piece holds, given the fault.
    """

    def __init__(
        self, events: Sequence[Event], known: Sequence[float | None], renewals: Renewals, clock: Clock
    ) -> None:
        self.events, self._count = list(events), len(events)
        self._faults: list[tuple[int, int | None, slice]] = []
        uncovered = {event.name: index for index, event in enumerate(events) if event.kind == "uncovered"}
        for index, event in enumerate(events):
            if renewal := renewals.get(event):
                start = len(self.events)
                self.events += renewal.pieces(event)
                self._faults.append((index, uncovered.get(renewal.uncovered), slice(start, len(self.events))))
        self.known = [*known, *(clock.probability(piece.law, piece.risk_time) for piece in self.events[self._count :])]

    def join(self, chances: MutableSequence[float], frequencies: MutableSequence[float] | None = None) -> None:
        """Turns the figures of `events` into those of the tree's events, in place.

        The frequency of a coverage event is the rate at which that chance moves, and may be negative.
        """
        frequencies = [0.0] * len(chances) if frequencies is None else frequencies
        for fault, uncovered, pieces in self._faults:
            chance = frequency = 0.0
            for piece_chance, piece_frequency in zip(chances[pieces], frequencies[pieces], strict=True):
                frequency = frequency * (1 - piece_chance) + piece_frequency * (1 - chance)
                chance += piece_chance * (1 - chance)
            chances[fault], frequencies[fault] = chance, frequency
            if uncovered is not None and chance > 0:
                chances[uncovered] = missed = chances[pieces.start] / chance
                frequencies[uncovered] = (frequencies[pieces.start] - missed * frequency) / chance
        del chances[self._count :], frequencies[self._count :]
