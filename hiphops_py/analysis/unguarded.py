"""The hardware of mechanisms that reveal latent faults. It takes three faults to matter, so no metric counts it."""

from collections.abc import Mapping
from functools import cache
from typing import NamedTuple

from ..logic.graph import FALSE
from ..model.laws import Clock, thinned
from ..synthesis import FaultTrees
from ..synthesis.coverage import NO_COVER, Cover
from ..synthesis.events import Event
from .fmeda import Parts, Row, has_row

_LIKELY = 0.01


class Unguarded(NamedTuple):
    """The chance that some `faults` break a mechanism in the mission and stay unseen, and the part that no metric counts."""

    chance: float
    uncounted: float
    faults: list[str]

    @property
    def lost(self) -> float:
        """The share of the mechanism's credit that cannot be relied on: all of it, once its loss is likely."""
        return 1.0 if self.uncounted >= _LIKELY else self.uncounted


def unguarded_mechanisms(
    rows: list[Row], covers: Mapping[Event, Cover], trees: FaultTrees, parts: Parts
) -> dict[str, Unguarded]:
    """The mechanisms that reveal a fault of these rows, and that can themselves break unseen.

    A fault with no figure is taken as certain.
    """
    counted = {row.event for row in rows if row.fault_class != "safe"}
    revealing = {claim.mechanism for row in rows if row.multiple_point for claim in row.cover.latent}
    clock = Clock(trees.design.model)

    @cache
    def unseen(event: Event) -> float:
        claims = parts.unbroken(event, covers.get(event, NO_COVER).latent)
        chance = clock.probability(
            thinned(event.law, 1 - claims[0].entry.dc_latent) if claims else event.law, event.risk_time
        )
        return 1.0 if chance is None or not event.is_fault else chance

    unguarded = {}
    for mechanism in sorted(name for name in revealing if trees.broken[name] != FALSE):
        function, events = parts.failure_of(mechanism)
        chances = {event: unseen(event) for event in events}
        faults = {event for event in events if has_row(event) and chances[event]}
        chance, without_uncounted, without_any = (
            function.probability([0.0 if event in absent else chance for event, chance in chances.items()])
            for absent in (set(), faults - counted, faults)
        )
        if chance > without_any:
            names = sorted(event.name for event in faults)
            unguarded[mechanism] = Unguarded(chance - without_any, max(chance - without_uncounted, 0.0), names)
    return unguarded


def with_credit_lost(row: Row, lost: Mapping[str, float], parts: Parts) -> Row:
    """The row with the best latent coverage that is left, once each mechanism has `lost` a share of its credit."""
    if row.event is None or row.latent_mechanism not in lost:
        return row
    claims = parts.unbroken(row.event, row.cover.latent)
    left = [claim.entry.dc_latent * (1 - lost.get(claim.mechanism, 0.0)) for claim in claims]
    return row._replace(dc_latent=max(left))
