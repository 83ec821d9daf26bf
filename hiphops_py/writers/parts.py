"""Parts as the analysis sees them, with the place that each thing came from. This is what `hiphops show` prints."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import fields
from typing import Any, NamedTuple

from ..annotations.provenance import Fact, Stated, facts_of
from ..diagnostics import Span
from ..model.names import Path, dotted
from ..model.quantities import FIT
from ..model.system import Component, Coverage, Model
from ..synthesis.coverage import Claim
from ..synthesis.design import Design
from ..synthesis.instances import Instance
from .model_file import plain, rule_key

_NOT_SHOWN = ("type", "members", "components", "connections", "alternatives", "inputs", "outputs", "ports")
_OF_A_PART = (*(own.name for own in fields(Component) if own.compare and own.name not in _NOT_SHOWN), "effects")
_OF_THE_MODEL = (
    "mission_time",
    "mission_profile",
    "base_interval",
    "classes",
    "unannotated",
    "pmhf_method",
    "parameters",
    "common_causes",
    "hazards",
)
_UNITS = {"activation_energy": "eV", "temperature_rise": "K"}
_KINDS = {
    "failure_modes": "mode",
    "deviations": "rule",
    "effects": "effect",
    "conditions": "condition",
    "gates": "gate",
    "safe_reasons": "why safe",
    "protections": "protection",
    "parameters": "parameter",
    "common_causes": "common cause",
    "hazards": "hazard",
}


class Line(NamedTuple):
    """Values are as the model language writes them. `rate_fit` is that of a mode, after shares and common causes."""

    kind: str
    name: str
    stated: Stated
    overrode: list[Stated]
    rate_fit: float | None = None


class ShownPart(NamedTuple):
    """The model itself has the name ""."""

    name: str
    type: str
    span: Span | None
    lines: list[Line]


def shown_parts(design: Design, paths: Iterable[Path]) -> Iterator[ShownPart]:
    claims: defaultdict[str, list[Claim]] = defaultdict(list)
    for claim in design.claims:
        claims[claim.event.part].append(claim)
    for path in paths:
        instance = design.root.descend(path)
        assert instance
        lines = [] if path else list(_model_lines(design.model))
        lines += [_line(fact, instance) for fact in facts_of(instance.component, _OF_A_PART)]
        lines += map(_coverage_line, claims[instance.label])
        yield ShownPart(dotted(path), instance.component.type, instance.component.span, lines)


def _model_lines(model: Model) -> Iterator[Line]:
    yield from (_line(fact) for fact in facts_of(model, _OF_THE_MODEL))
    for name, mechanism in model.mechanisms.items():
        logic = mechanism.fails_when
        breaks = Stated({"fails_when": str(logic) if logic else "not stated"}, logic.span if logic else mechanism.span)
        yield Line("mechanism", name, breaks, [])


def _line(fact: Fact, instance: Instance | None = None) -> Line:
    name: Any = fact.name
    stated, *overrode = (Stated(plain(value, fact.key), span) for value, span in (fact.stated, *fact.overrode))
    event = instance.events[name] if instance and fact.key == "failure_modes" else None
    rate = float(f"{event.law.rate / FIT:.13g}") if event and event.law.rate is not None else None
    spelt = rule_key(name) if fact.key == "deviations" else name or ""
    return Line(_KINDS.get(fact.key, fact.key), spelt, stated, overrode, rate)


def _coverage_line(claim: Claim) -> Line:
    def stated(entry: Coverage) -> Stated:
        return Stated(plain(entry), entry.place)

    name = f"{claim.event.mode} by {claim.mechanism}"
    return Line("coverage", name, stated(claim.entry), list(map(stated, claim.entry.overrode)))


def value_text(value: Any, key: str = "") -> str:
    """A value of a line, for a reader."""
    if isinstance(value, dict):
        if list(value) in (["rate"], ["share"], ["cause"]):
            return value_text(*reversed(*value.items()))
        return ", ".join(f"{name} {value_text(item, name)}" for name, item in value.items()) or "no figure"
    if isinstance(value, list):
        return ", ".join(value_text(item, key) for item in value) or "none"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, str):
        return value
    if key in ("share", "beta", "overhead", "improvement", "spfm", "lfm") or key.startswith("dc_"):
        return f"{value * 100:.10g}%"
    if key in ("rate", "pmhf"):
        return f"{value / FIT:.10g} FIT"
    if key.endswith(("time", "interval", "ftti", "duration")):
        return f"{value:.10g} h" if value >= 0.1 else f"{value * 3600:.10g} s"
    return f"{value:.10g} {_UNITS.get(key, '')}".strip()
