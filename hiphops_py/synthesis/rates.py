"""Gives each instance its events, and turns shares and beta factors into rates."""

import math
from dataclasses import replace
from functools import lru_cache

from ..diagnostics import Code, Report, Span, suggest
from ..logic.graph import strong_components
from ..model.formulas import TIME, Evaluator, subterms
from ..model.laws import thinned
from ..model.names import kept_apart, shown
from ..model.quantities import FIT, HIGH_RATE
from ..model.system import UNQUANTIFIED, CommonCause, Law, Model
from .events import Event, Kind
from .instances import Instance
from .lookup import Lookup
from .stress import NO_STRESS

_ROUNDING = 1e-9
_PARAMETER_DEPTH = 100
_MEANINGLESS_BESIDE = {
    "probability": ("repair_time", "test_interval"),
    "weibull": ("repair_time",),
    "formula": ("repair_time", "test_interval", "error_factor"),
}


def add_events(instance: Instance, report: Report) -> None:
    component, events = instance.component, instance.events
    whole, label, risk_time = instance.rate, instance.label, component.risk_time
    total, all_rated = 0.0, True
    for name in kept_apart(sorted(component.failure_modes)):
        mode = component.failure_modes[name]
        law = mode.law
        if law.share is not None:
            law = _share_of(whole, law)
        elif instance.stress is not NO_STRESS:
            law = instance.stress.scaled(law)
        total += law.rate or 0.0
        all_rated &= law.rate is not None
        events[name] = Event(
            instance.qualify(name),
            "failure_mode",
            thinned(law, 1 - mode.safe_fraction) if mode.safe_fraction else law,
            mode.span,
            label,
            name,
            mode.description,
            transient=mode.transient,
            risk_time=risk_time,
            given_rate=law.rate,
            safe_fraction=mode.safe_fraction,
        )
    if whole is not None and total > whole * (1 + _ROUNDING):
        message = f"the modes of `{label}` sum to {total / FIT:.10g} FIT, more than its rate of {whole / FIT:.10g} FIT"
        report.add(Code.RATES_EXCEED, message, component.span)
    elif whole is not None and all_rated and total < whole * (1 - _ROUNDING):
        message = f"the modes of `{label}` sum to {total / whole:.6%} of its rate; the rest counts as safe"
        report.add(
            Code.RATE_REMAINDER, message.replace(".000000", ""), component.span, "give the rest a mode of its own"
        )
    elif whole is None and sum([mode.law.share or 0 for mode in component.failure_modes.values()]) > 1 + _ROUNDING:
        report.add(Code.RATES_EXCEED, f"the shares of `{label}` sum to more than 100%", component.span)
    if risk_time and any(part.risk_time is None for part in component.components.values()):
        message = f"the risk time of `{label}` is not passed down to its parts"
        report.add(Code.ASSUMED, message, component.span, "give each part its own")
    for name, condition in component.conditions.items():
        if name in events:
            report.add(Code.DUPLICATE, f"`{name}` is both a failure mode and a condition", condition.span)
        events[name] = Event(
            instance.qualify(name), "condition", condition.law, condition.span, label, name, condition.description,
            condition.counts_as_fault, False, risk_time,
        )  # fmt: skip
    for name in component.gates.keys() & events.keys() if component.gates else ():
        report.add(Code.DUPLICATE, f"`{name}` is both an event and a gate", component.gates[name].span)


@lru_cache(maxsize=4096)
def _share_of(whole: float | None, law: Law) -> Law:
    return replace(law, share=None, rate=None if whole is None or law.share is None else whole * law.share)


def add_common_causes(model: Model, lookup: Lookup, report: Report) -> None:
    """Adds them to the root's events, and takes each beta-factor group's share from its members."""
    root = lookup.root
    for name in kept_apart(sorted(model.common_causes)):
        cause = model.common_causes[name]
        if name in root.events or name in root.component.gates:
            report.add(Code.DUPLICATE, f"the common cause `{name}` has the name of another event", cause.span)
        kind: Kind = "common_cause" if cause.law.probability is None else "external"
        root.events[name] = Event(
            shown(name),
            kind,
            cause.law,
            cause.span,
            "",
            name,
            cause.description,
            True,
            cause.transient,
        )
        if cause.when:
            _make_dependency(root.events[name], cause, report)
    betas: dict[Event, float] = {}
    for name in kept_apart(sorted(model.common_causes)):
        cause = model.common_causes[name]
        event = root.events[name]
        affected = list(dict.fromkeys(filter(None, map(lookup.event, cause.causes + cause.members))))
        for other in affected:
            other.causes += (event,)
        if cause.beta is not None and affected:
            _form_group(event, cause, affected, model, report)
            betas |= {member: betas.get(member, 0) + cause.beta for member in affected}
    for member, beta in betas.items():
        if beta > 1:
            report.add(Code.BAD_VALUE, f"the beta factors of `{member.name}` sum to more than 100%", member.span)
        member.law, member.beta = thinned(member.law, 1 - beta), beta


def _make_dependency(event: Event, cause: CommonCause, report: Report) -> None:
    """The fault is its trigger, so the chance that it takes effect is a condition."""
    if cause.members or replace(cause.law, probability=None, error_factor=None) != UNQUANTIFIED:
        message = f"`{event.name}` occurs with its `when`, so it may have a `probability`, but no rate and no `members`"
        report.add(Code.BAD_VALUE, message, cause.span)
    event.kind, event.is_fault, event.when = "condition", False, cause.when
    if cause.law.probability is None:
        event.law = Law(probability=1.0)


def rates_given_up(events: list[Event]) -> dict[str, float]:
    """For each part, the rate that its modes' laws lack: what is safe, and what went to beta-factor groups."""
    given_up: dict[str, float] = {}
    for event in events:
        if event.given_rate and (event.beta or event.safe_fraction):
            given_up[event.part] = given_up.get(event.part, 0.0) + event.given_rate - (event.law.rate or 0.0)
    return given_up


def _form_group(group: Event, cause: CommonCause, members: list[Event], model: Model, report: Report) -> None:
    """The group runs for as long as any member."""
    group.law = _group_law(cause, members, report)
    group.risk_time = max((member.risk_time for member in members), key=lambda hours: hours or model.mission_time)


def _group_law(cause: CommonCause, members: list[Event], report: Report) -> Law:
    """The highest rate, the slowest repair and test, and the widest error factor of any member."""
    laws = [member.law for member in members]
    by_rate = [law.rate is not None for law in laws if law.rate is not None or law.probability is not None]
    if len(set(by_rate)) > 1 or any(law.weibull or law.formula is not None for law in laws):
        report.add(
            Code.BAD_VALUE, "the members of a beta-factor group must all have rates, or all probabilities", cause.span
        )
    if len(by_rate) < len(laws):
        return UNQUANTIFIED
    repair, test = (max(getattr(law, key) or math.inf for law in laws) for key in ("repair_time", "test_interval"))
    worst = replace(
        max(laws, key=lambda law: law.rate or law.probability or 0),
        repair_time=repair if repair < math.inf else None,
        test_interval=test if test < math.inf else None,
        error_factor=max(law.error_factor or 0 for law in laws) or None,
    )
    return thinned(worst, cause.beta or 0)


def check_laws(model: Model, events: list[Event], report: Report) -> None:
    evaluator = Evaluator(model.parameters, model.mission_time)
    sound_parameters = _check_parameters(model, report)
    for event in events:
        law = event.law
        if law.repair_time or law.test_interval or law.error_factor:
            _check_idle_keys(event, report)
        if law.test_interval:
            _check_test(event, report)
        if law.formula is not None and sound_parameters:
            _check_formula(event, evaluator, model, report)
        elif law.rate and law.rate > HIGH_RATE:
            message = f"`{event.name}` fails {law.rate:g} times an hour; is its rate in FIT?"
            report.add(
                Code.HIGH_RATE, message, event.span, "write the unit, or for XML or a sheet pass `--rate-unit FIT`"
            )


def _check_test(event: Event, report: Report) -> None:
    """Warns where a test can be read in two ways, and ours gives the lower probability."""
    if event.law.repair_time and event.law.rate:
        message = f"`{event.name}` is taken to be repaired as soon as it fails, without waiting for its test"
        help = "if only the test finds it, remove `repair_time` and add that time to `test_interval`"
        report.add(Code.ASSUMED, message, event.span, help)
    elif event.law.weibull and event.law.weibull[0] > 1:
        message = f"`{event.name}` wears out, and each test is taken to make it as good as new"
        report.add(Code.ASSUMED, message, event.span, "if a test does not replace the part, remove `test_interval`")


def _check_idle_keys(event: Event, report: Report) -> None:
    """A law may be put together from several files, so this is judged here and not where one is read."""
    for kind, idle in _MEANINGLESS_BESIDE.items():
        for key in idle if getattr(event.law, kind) is not None else ():
            if getattr(event.law, key) is not None:
                report.add(Code.BAD_VALUE, f"`{key}` has no meaning beside `{kind}`", event.span)


def _check_formula(event: Event, evaluator: Evaluator, model: Model, report: Report) -> None:
    assert event.law.formula is not None
    try:
        value = evaluator.value(event.law.formula)
        if not 0 <= value <= 1:
            report.add(Code.BAD_VALUE, f"the probability of `{event.name}` is {value:g}, outside 0 to 1", event.span)
    except KeyError as error:
        [name] = error.args
        report.add(Code.UNKNOWN_EVENT, f"there is no parameter `{name}`", event.span, suggest(name, model.parameters))
    except (ValueError, ArithmeticError) as error:
        report.add(Code.BAD_VALUE, f"the formula of `{event.name}` has no value: {error}", event.span)


def _check_parameters(model: Model, report: Report) -> bool:
    """Whether the parameters form no cycle and no long chain, which evaluation would recurse through."""
    names = list(model.parameters)
    index = {name: position for position, name in enumerate(names)}
    terms = [list(subterms(model.parameters[name])) for name in names]
    uses = [[index[part] for part in parts if isinstance(part, str) and part in index] for parts in terms]
    depths: dict[int, int] = {}
    for group in strong_components(uses.__getitem__, range(len(names))):
        parameter = group[0]
        cyclic = len(group) > 1 or parameter in uses[parameter]
        if not cyclic:
            depths[parameter] = 1 + max((depths[used] for used in uses[parameter]), default=0)
        if cyclic or depths[parameter] > _PARAMETER_DEPTH or names[parameter] == TIME:
            problem = (
                "depends on itself" if cyclic else f"is reserved, or rests on over {_PARAMETER_DEPTH} others in a chain"
            )
            span = Span(model.sources[0]) if model.sources else None
            report.add(Code.RECURSION, f"the parameter `{names[parameter]}` {problem}", span)
            return False
    return True
