"""Which safety mechanisms protect which faults, for each hazard."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import NamedTuple

from ..diagnostics import Code, Report, suggest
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


def covers_by_hazard(claims: list[Claim], hazards: Iterable[str]) -> dict[str, dict[Event, Cover]]:
    """Hazards with the same claims share one mapping, and so one pass of synthesis."""
    general, specific = [], defaultdict(list)
    for position, claim in enumerate(claims):
        if claim.hazards is None:
            general.append(claim)
        for hazard in claim.hazards or ():
            specific[hazard].append(position)
    shared: dict[tuple[int, ...], dict[Event, Cover]] = {}
    for key in {tuple(specific[hazard]) for hazard in hazards}:
        shared[key] = _covers(general, [claims[position] for position in key])
    return {hazard: shared[tuple(specific[hazard])] for hazard in hazards}


def _strength(claim: Claim) -> tuple[float, float, str]:
    return -claim.entry.dc_single, -claim.entry.dc_latent, claim.mechanism


def _weakest(claims: list[Claim]) -> dict[tuple[Event, str], Claim]:
    """For each fault and mechanism, a claim with the lowest of each figure."""
    weakest: dict[tuple[Event, str], Claim] = {}
    for claim in sorted(claims, key=_strength):
        if stronger := weakest.get((claim.event, claim.mechanism)):
            latent, independent = stronger.entry.dc_latent, stronger.entry.independent
            entry = claim.entry
            entry = replace(
                entry, dc_latent=min(entry.dc_latent, latent), independent=entry.independent and independent
            )
            claim = claim._replace(entry=entry)
        weakest[claim.event, claim.mechanism] = claim
    return weakest


def _covers(general: list[Claim], specific: list[Claim]) -> dict[Event, Cover]:
    """Of one mechanism's entries for a fault, one that names the hazard counts; among equals, the weakest."""
    chosen: defaultdict[Event, dict[str, Claim]] = defaultdict(dict)
    for claims in (general, specific):
        for (event, mechanism), claim in _weakest(claims).items():
            chosen[event][mechanism] = claim
    covers = {}
    for event, by_mechanism in chosen.items():
        claims = sorted(by_mechanism.values(), key=_strength)
        single = [claim for claim in claims if claim.entry.dc_single]
        latent = sorted((claim for claim in claims if claim.entry.dc_latent), key=lambda claim: -claim.entry.dc_latent)
        independent = all(claim.entry.independent for claim in claims)
        covers[event] = Cover(tuple(single if independent else single[:1]), tuple(latent))
    return covers
