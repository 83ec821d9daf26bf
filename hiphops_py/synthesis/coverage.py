"""Which safety mechanisms protect which faults, for each hazard."""

import math
from collections import defaultdict
from dataclasses import dataclass, replace
from typing import NamedTuple

from ..diagnostics import Code, Report, suggest
from ..model.names import shown
from ..model.system import Coverage, Model
from .events import Event
from .lookup import Lookup


class Claim(NamedTuple):
    event: Event
    mechanism: str
    entry: Coverage

    @property
    def hazards(self) -> list[str] | None:
        """None if it holds for all."""
        scope = self.entry.hazards
        return [name.path[0] for name in scope] if isinstance(scope, tuple) else None


@dataclass(frozen=True)
class Cover:
    """The claims that count for one fault: those in its sub-tree, and those for latent faults, the highest first."""

    single: tuple[Claim, ...] = ()
    latent: tuple[Claim, ...] = ()


NO_COVER = Cover()


def resolve_claims(model: Model, lookup: Lookup, report: Report) -> list[Claim]:
    """Each mechanism's claim on each fault that it covers. Names that mean nothing are reported."""
    claims = []
    for name, mechanism in sorted(model.mechanisms.items()):
        for entry in mechanism.covers:
            for (hazard,), span in entry.hazards if isinstance(entry.hazards, tuple) else ():
                if hazard not in model.hazards:
                    report.add(
                        Code.UNKNOWN_HAZARD, f"there is no hazard `{hazard}`", span, suggest(hazard, model.hazards)
                    )
            if event := lookup.event(entry.event):
                if event.kind == "condition":
                    report.add(
                        Code.BAD_VALUE, f"`{event.name}` is a condition, which cannot be covered", entry.event.span
                    )
                claims.append(Claim(event, name, entry))
    return claims


def uncovered_name(claim: Claim, one_of_several: bool) -> str:
    """The name of the event that stands for what the claim's mechanism misses."""
    if one_of_several:
        return f"uncovered({claim.event.name}, {shown(claim.mechanism)})"
    return f"uncovered({claim.event.name})"


def too_slow(model: Model, hazard: str) -> frozenset[str]:
    """The mechanisms that cannot reach the safe state within the hazard's FTTI."""
    if (ftti := model.hazards[hazard].ftti) is None:
        return frozenset()
    times = {name: mechanism.handling_time or 0.0 for name, mechanism in model.mechanisms.items()}
    return frozenset(name for name, hours in times.items() if hours > ftti and not math.isclose(hours, ftti))


def covers_by_hazard(claims: list[Claim], model: Model) -> dict[str, dict[Event, Cover]]:
    """The cover of each fault, by hazard in sorted order. Hazards with the same claims share one mapping."""
    general, specific = [], defaultdict(list)
    for position, claim in enumerate(claims):
        if claim.hazards is None:
            general.append(claim)
        for hazard in claim.hazards or ():
            specific[hazard].append(position)
    keys = {hazard: (tuple(specific[hazard]), too_slow(model, hazard)) for hazard in sorted(model.hazards)}
    shared = {
        (positions, slow): _covers(general, [claims[position] for position in positions], slow)
        for positions, slow in set(keys.values())
    }
    return {hazard: shared[key] for hazard, key in keys.items()}


def _strength(claim: Claim) -> tuple[float, float, str]:
    return -claim.entry.dc_single, -claim.entry.dc_latent, claim.mechanism


def _weakest(claims: list[Claim]) -> dict[tuple[Event, str], Claim]:
    """For each fault and mechanism, a claim with the worst of each figure."""
    weakest: dict[tuple[Event, str], Claim] = {}
    for claim in sorted(claims, key=_strength):
        if stronger := weakest.get((claim.event, claim.mechanism)):
            entry, other = claim.entry, stronger.entry
            entry = replace(
                entry,
                dc_latent=min(entry.dc_latent, other.dc_latent),
                independent=entry.independent and other.independent,
                interval=max(entry.interval, other.interval) if entry.interval and other.interval else None,
            )
            claim = claim._replace(entry=entry)
        weakest[claim.event, claim.mechanism] = claim
    return weakest


def _covers(general: list[Claim], specific: list[Claim], slow: frozenset[str]) -> dict[Event, Cover]:
    """The cover of each fault, in a hazard that the `specific` claims name and for which some mechanisms are `slow`.

    Of one mechanism's entries for a fault, one that names the hazard counts; among equals, the weakest.
    """
    chosen: defaultdict[Event, dict[str, Claim]] = defaultdict(dict)
    for claims in (general, specific):
        for (event, mechanism), claim in _weakest(claims).items():
            if mechanism in slow:
                claim = claim._replace(entry=replace(claim.entry, dc_single=0.0))
            chosen[event][mechanism] = claim
    covers = {}
    for event, by_mechanism in chosen.items():
        claims = sorted(by_mechanism.values(), key=_strength)
        single = [claim for claim in claims if claim.entry.dc_single]
        latent = sorted((claim for claim in claims if claim.entry.dc_latent), key=lambda claim: -claim.entry.dc_latent)
        independent = all(claim.entry.independent for claim in claims)
        covers[event] = Cover(tuple(single if independent else single[:1]), tuple(latent))
    return covers
