"""Warnings where the times of a model and its coverage say different things."""

from collections.abc import Iterator, Mapping

from ..diagnostics import Code, Diagnostic
from ..logic.graph import EVENT, reachable
from ..model.laws import is_renewed
from .coverage import Cover, too_slow
from .design import Design
from .events import Event
from .tree import Tree

_MILLISECONDS_IN_AN_HOUR = 3.6e6


def slow_mechanisms(design: Design, hazard: str, tree: Tree, top: int) -> Iterator[Diagnostic]:
    """Those that lose a `dc_single` for a fault in the hazard's tree."""
    model = design.model
    if not (slow := too_slow(model, hazard)):
        return
    events = {tree.event_at(node) for node in reachable(tree.arguments, [top]) if tree.operators[node] == EVENT}
    claims = (claim for claim in design.claims if claim.entry.dc_single and claim.event in events)
    for name in sorted(
        slow & {claim.mechanism for claim in claims if claim.hazards is None or hazard in claim.hazards}
    ):
        mechanism = model.mechanisms[name]
        needs, has = (
            f"{(hours or 0) * _MILLISECONDS_IN_AN_HOUR:,.10g} ms"
            for hours in (mechanism.handling_time, model.hazards[hazard].ftti)
        )
        message = (
            f"`{name}` takes {needs}, and the FTTI of `{hazard}` is {has}, so its `dc_single` does not count there"
        )
        yield Diagnostic(Code.TOO_SLOW, message, mechanism.span, "make it faster, or name its `hazards`", hazard=hazard)


def imperfect_tests(design: Design, covers: Mapping[str, Mapping[Event, Cover]]) -> Iterator[Diagnostic]:
    """The faults that their own test or repair removes whole, though for some hazard only a share is revealed."""
    stated = {
        claim.event: claim
        for claim in design.claims
        if (claim.entry.dc_latent or "dc_latent" in claim.entry.places)
        and is_renewed(claim.event.law, design.model.parameters)
    }
    distinct = {id(by_event): by_event for by_event in covers.values()}.values()
    for event, claim in stated.items():
        best = [by_event[event].latent[0] for by_event in distinct if event in by_event and by_event[event].latent]
        weakest = min(best, key=lambda claim: claim.entry.dc_latent, default=claim)
        if weakest.entry.dc_latent < 1:
            message = (
                f"`{weakest.mechanism}` reveals {weakest.entry.dc_latent * 100:g}% of `{event.name}`, "
                "but the fault's own test or repair removes all of it from the fault tree"
            )
            help = "give the time as the mechanism's `interval` instead"
            yield Diagnostic(Code.IMPERFECT_TEST, message, event.span, help)
