"""The figures that lack their reason, by how far the metrics would move if each were wrong."""

from collections import defaultdict
from collections.abc import Container, Iterator
from typing import Literal, NamedTuple

from ..annotations.provenance import facts_of
from ..diagnostics import Span
from ..model.quantities import FIT
from ..synthesis.design import Design
from ..synthesis.events import Event
from ..synthesis.instances import Instance
from .fmeda import Row
from .metrics import Metrics, in_fit
from .results import Analysis
from .travel import Stop, Travel

Lack = Literal["source", "rationale", "safe_reason"]


class Gap(NamedTuple):
    """One statement with no reason, and the faults that rest on it: those of every instance, if it is in a type.

    `effect` is the most that any goal's SPFM or LFM moves if a coverage is 0, a safe mode is a single point, or a rate is
    twice as high.
    """

    lacks: Lack
    mechanism: str
    span: Span | None
    faults: list[str]
    rate_fit: float
    effect: float


class _Key(NamedTuple):
    lacks: Lack
    mechanism: str
    span: Span | None


def evidence_gaps(analysis: Analysis) -> list[Gap]:
    """The largest effect first, and among equals the highest rate."""
    design = analysis.trees.design
    resting: defaultdict[_Key, dict[Event, None]] = defaultdict(dict)
    for key, event in [*_of_parts(design, _leading_nowhere(analysis)), *_of_claims(design)]:
        resting[key][event] = None
    goals = []
    for hazard in analysis.hazards.values():
        rows: defaultdict[Event | None, list[Row]] = defaultdict(list)
        for row in hazard.workings.rows:
            rows[row.event].append(row)
        goals += [(hazard.metrics, rows)] if hazard.metrics else []
    gaps = [
        Gap(
            *key,
            faults=[event.name for event in events],
            rate_fit=in_fit(event.law.rate or 0.0 for event in events),
            effect=max((_effect(key, list(events), rows, metrics) for metrics, rows in goals), default=0.0),
        )
        for key, events in resting.items()
    ]
    return sorted(gaps, key=lambda gap: (-gap.effect, -gap.rate_fit, gap.faults))


def _leading_nowhere(analysis: Analysis) -> set[Event]:
    """The modes that reach no hazard and no mechanism, and so count as safe without being called so."""
    if analysis.model.rests_on_ticks:
        return set()
    design = analysis.trees.design
    travel = Travel(design)
    in_a_tree = {event for hazard in analysis.hazards.values() for event in hazard.workings.events}
    return {
        event
        for event in design.events
        if event.kind == "failure_mode"
        and event not in in_a_tree
        and not any(end.stop in (Stop.HAZARD, Stop.MECHANISM) for end in travel.ends(event) or ())
    }


def _of_parts(design: Design, leading_nowhere: Container[Event]) -> Iterator[tuple[_Key, Event]]:
    for instance in design.instances:
        part = instance.component
        called_safe = {mode.path[0] for mode in part.safe}
        for name, mode in part.failure_modes.items():
            event = instance.events[name]
            if not (mode.source or part.source):
                yield (
                    _Key("source", "", _rate_place(instance) if part.rate is not None else part.span or mode.span),
                    event,
                )
            if mode.safe_fraction and name not in part.safe_reasons:
                yield _Key("safe_reason", "", mode.span), event
            elif name not in called_safe and (event in leading_nowhere or part.effects.get(name) == ()):
                yield _Key("safe_reason", "", _effect_place(instance, name) or mode.span), event
        for (name,), span in part.safe:
            if name not in part.safe_reasons:
                yield _Key("safe_reason", "", span), instance.events[name]


def _rate_place(instance: Instance) -> Span | None:
    return next(facts_of(instance.component, ("rate",))).stated.span


def _effect_place(instance: Instance, mode: str) -> Span | None:
    return next((fact.stated.span for fact in facts_of(instance.component, ("effects",)) if fact.name == mode), None)


def _of_claims(design: Design) -> Iterator[tuple[_Key, Event]]:
    for claim in design.claims:
        is_credit = claim.entry.dc_single or claim.entry.dc_latent
        if is_credit and not (claim.entry.rationale or design.model.mechanisms[claim.mechanism].rationale):
            yield _Key("rationale", claim.mechanism, claim.entry.place), claim.event


def _effect(key: _Key, events: list[Event], rows: dict[Event | None, list[Row]], metrics: Metrics) -> float:
    total, alone, latent = (
        metrics.safety_related_fit,
        metrics.single_point_fit + metrics.residual_fit,
        metrics.latent_fit,
    )
    before = _shortfalls(total, alone, latent)
    for event in events:
        if key.lacks == "safe_reason" and event not in rows:
            total, alone = total + (event.law.rate or 0) / FIT, alone + (event.law.rate or 0) / FIT
        for row in rows.get(event, ()):
            rate, unprotected, hidden = (
                (per_hour or 0.0) / FIT for per_hour in (row.rate, row.unprotected, row.latent)
            )
            if key.lacks == "source":
                total, alone, latent = total + rate, alone + unprotected, latent + hidden
            elif key.lacks == "safe_reason" or _prevents(key.mechanism, row):
                alone, latent = alone + rate - unprotected, latent - hidden
            elif key.mechanism == row.latent_mechanism:
                latent += row.multiple_point / FIT - hidden
    return max(abs(new - old) for new, old in zip(_shortfalls(total, alone, latent), before, strict=True))


def _prevents(mechanism: str, row: Row) -> bool:
    return row.fault_class == "residual" and any(claim.mechanism == mechanism for claim in row.cover.single)


def _shortfalls(total: float, alone: float, latent: float) -> tuple[float, float]:
    """1 - SPFM and 1 - LFM."""
    return alone / total if total else 0.0, latent / (total - alone) if total - alone > 1e-9 * total else 0.0
