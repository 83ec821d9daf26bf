"""Warnings against optimism: the usual ways in which a design comes to look safer than it is."""

from collections.abc import Iterable, Iterator
from difflib import get_close_matches
from typing import NamedTuple

from ..diagnostics import Code, Diagnostic, look_alikes, suggest
from ..model.expressions import AtLeast, Deviation, Logic, PortGroup, Reference, Standby, Wildcard, spell, unparse
from ..model.laws import Clock
from ..model.system import Component, Connection, Mechanism, RuleKey
from .design import Design
from .instances import EMITTED, RECEIVED, End, Instance
from .lookup import Gate
from .propagate import FailureGraph, PortDeviation
from .resolve import Survey, group_ports

LIKELY_CONDITION = 0.1


class Suspect(NamedTuple):
    """A warning that holds only if a node of the failure graph can occur, or only if it cannot."""

    node: int
    if_possible: bool
    warning: Diagnostic


def static_warnings(design: Design) -> Iterator[Diagnostic]:
    for instance, survey in zip(design.instances, design.surveys, strict=True):
        yield from _unused_modes(design, instance, survey)
        yield from _unconnected_inputs(design, instance, survey)
        for (failure_class, port), rule in survey.shadowed.items():
            if not _is_ignored(instance.component.ignores, failure_class, port):
                name = _spell(failure_class, port)
                message = f"in `{instance.label}`, this rule replaces a SAME rule and no longer reads `{name}`"
                yield Diagnostic(Code.SHADOWED_CLASS, message, rule.span, f"add `OR {name}`, or `ignores: [{name}]`")
    yield from _unfed_outputs(design)
    yield from _mechanisms(design)
    yield from _likely_conditions(design)
    yield from _stray_classes(design)
    owners: list[tuple[str, Component | Mechanism]] = [(part.label, part.component) for part in design.instances]
    for name, owner in [*owners, *design.model.mechanisms.items()]:
        if owner.placeholder:
            help = "give it figures of its own, and `placeholder: false`"
            yield Diagnostic(Code.PLACEHOLDER, f"the figures of `{name}` are placeholders", owner.span, help)
    if not design.model.hazards:
        help = "see `hiphops annotate`, or try `--assume-failures`" if design.model.saved_counts else ""
        yield Diagnostic(Code.NO_HAZARDS, "the model has no hazards, so there is nothing to analyse", None, help)


def suspects(design: Design, graph: FailureGraph) -> Iterator[Suspect]:
    for instance, survey in zip(design.instances, design.surveys, strict=True):
        yield from _dropped_deviations(design, graph, instance, survey)
        for link in instance.component.connections:
            if isinstance(link.source, Logic):
                yield from _classes_left_out(design, graph, instance, link)
    for logic in design.model.top_logic:
        for leaf in design.resolver.leaves(logic):
            if isinstance(leaf, Deviation):
                message = f"nothing can cause `{unparse(leaf)}`"
                warning = Diagnostic(Code.IMPOSSIBLE_DEVIATION, message, logic.locate(leaf.start, leaf.port.end))
                yield Suspect(graph.expression(leaf, design.root, ""), False, warning)


def _spell(failure_class: str | Wildcard, port: str) -> str:
    return f"{spell(failure_class)}-{spell(port)}"


def _is_ignored(ignores: Iterable[RuleKey], failure_class: str, port: str, side: Wildcard = Wildcard.INPUTS) -> bool:
    return any(
        (isinstance(name, Wildcard) or name == failure_class) and where in (port, side) for name, where in ignores
    )


def silent_modes(design: Design, instance: Instance, survey: Survey) -> list[str]:
    """The modes that count as safe only because nothing is said of them."""
    component = instance.component
    unused = [name for name in component.failure_modes if name not in survey.modes]
    safe = {mode.path[0] for mode in component.safe} if unused else ()
    return sorted(name for name in unused if name not in safe and instance.events[name] not in design.resolver.named)


def unheeded_modes(design: Design, instance: Instance) -> set[str]:
    """The modes that only cause classes which nothing reads."""
    named: dict[bool, set[str]] = {True: set(), False: set()}
    for (failure_class, _), rule in (instance.component.deviations or {}).items() if design.resolver.unheeded else ():
        leaves = design.resolver.leaves(rule.logic)
        named[failure_class in design.resolver.unheeded].update(
            leaf.path[0] for leaf in leaves if isinstance(leaf, Reference)
        )
    return named[True] - named[False]


def _unused_modes(design: Design, instance: Instance, survey: Survey) -> Iterator[Diagnostic]:
    for name in silent_modes(design, instance, survey):
        if name in instance.component.unstated:  # it fails its block, in whichever class is named later
            continue
        if instance.component.hidden_source and not (
            design.classes or design.model.hazards
        ):  # it has nothing to cause yet
            continue
        event = instance.events[name]
        message = f"no rule names the failure mode `{event.name}`, so it counts as safe"
        yield Diagnostic(Code.UNUSED_MODE, message, event.span, f"use it in a rule, or write `safe: [{name}]`")
    for name, logic in instance.component.gates.items():
        is_used = name in survey.gates or Gate(instance, name) in design.resolver.named
        if not is_used and not all(isinstance(leaf, AtLeast) for leaf in design.resolver.leaves(logic)):
            message = f"nothing uses the gate `{instance.qualify(name)}`, so what only it names counts as safe"
            is_group = isinstance(logic.tree, Standby)  # it may take spares from others, so it must stay
            help = "use it in a hazard" if is_group else "use it, or remove it"
            yield Diagnostic(Code.UNUSED_MODE, message, logic.span, help)
    if instance is design.root:
        for name, cause in design.model.common_causes.items():
            if not (
                cause.causes or cause.members or name in survey.modes or instance.events[name] in design.resolver.named
            ):
                message = f"the common cause `{name}` causes nothing, so it counts as safe"
                yield Diagnostic(Code.UNUSED_MODE, message, cause.span, "list what it `causes`")


def _inputs_used_inside(instance: Instance) -> set[str]:
    """The subsystem's own inputs that an inner connection takes up, whole or in part."""
    sources = [source for feeds in instance.delivered.values() for source in feeds]
    sources += [source for child in instance.children.values() for feeds in child.feeds.values() for source in feeds]
    ports = {source.port for source in sources if isinstance(source, End) and source.instance is instance}
    return {instance.component.members.get(port, port) for port in ports}


def _passed_on(design: Design, instance: Instance) -> set[str]:
    """The inputs whose deviations go on with no rule: into a subsystem, or through a leaf that has no rules."""
    component = instance.component
    if not instance.is_leaf:
        return _inputs_used_inside(instance).difference(component.ports)
    passes = component.deviations is None and design.model.unannotated == "pass"
    return set(component.inputs) if passes and (component.outputs or component.ports) else set()


def _unfed_outputs(design: Design) -> Iterator[Diagnostic]:
    """An output of a system is an input seen from inside. One that nothing feeds cuts off all that lies upstream."""
    unfed = [
        End(instance, EMITTED, port)
        for instance in design.instances
        if not instance.is_leaf
        for port in instance.component.outputs
        if port not in instance.delivered
        and not any(where in (port, Wildcard.OUTPUTS) for _, where in instance.component.deviations or ())
        and not _is_ignored(instance.component.ignores, "", port, Wildcard.OUTPUTS)
    ]
    read = set(_ends_read(design)) if unfed else ()
    for end in unfed:
        if end in read:
            message = f"the output `{end}` is read but nothing inside is connected to it, so it never deviates"
            help = f"connect it, or write `ignores: [{_spell(Wildcard.ANY, end.port)}]` for {end.instance.title}"
            yield Diagnostic(Code.UNCONNECTED_INPUT, message, end.instance.component.span, help)


def _ends_read(design: Design) -> Iterator[End | None]:
    """The ports that a connection or an expression takes a deviation from."""
    logics = [(design.root, logic) for logic in design.model.top_logic]
    for instance in design.instances:
        component = instance.component
        logics += [(instance, logic) for logic in component.gates.values()]
        logics += [(instance, rule.logic) for rule in (component.deviations or {}).values()]
        logics += [(instance, link.source) for link in component.connections if isinstance(link.source, Logic)]
        for sources in (*instance.feeds.values(), *instance.delivered.values()):
            for owner, side, port in (source for source in sources if isinstance(source, End)):
                yield End(owner, side, owner.component.members.get(port, port))
    for instance, logic in logics:
        for leaf in design.resolver.leaves(logic):
            if isinstance(leaf, Deviation | PortGroup):
                ports = [leaf.port] if isinstance(leaf, Deviation) else group_ports(leaf, instance.component)
                yield from (design.lookup.port(instance, port.path) for port in ports)


def _unconnected_inputs(design: Design, instance: Instance, survey: Survey) -> Iterator[Diagnostic]:
    component = instance.component
    loose = [port for port in component.inputs + component.ports if port not in instance.feeds and instance.parent]
    used_inside = _passed_on(design, instance) if loose else ()
    for port in loose:
        classes = [name for name, read in survey.reads if read == port]
        if port in used_inside:
            classes = (
                classes
                or [name for name, where in component.ignores if where == port and isinstance(name, str)]
                or [""]
            )
        if not all(_is_ignored(component.ignores, name, port) for name in classes):
            message = f"the input `{instance.qualify(port)}` is read but not connected, so it never deviates"
            help = f"connect it, or write `ignores: [{_spell(Wildcard.ANY, port)}]`"
            yield Diagnostic(Code.UNCONNECTED_INPUT, message, component.span, help)


def _dropped_deviations(design: Design, graph: FailureGraph, instance: Instance, survey: Survey) -> Iterator[Suspect]:
    component = instance.component
    passes_all = component.deviations is None and instance.is_leaf
    has_no_way_on = not (component.outputs or component.ports)  # as a monitor, whose supply matters all the same
    if not instance.parent or (
        passes_all and not (has_no_way_on and design.resolver.named & set(instance.events.values()))
    ):
        return
    passed_on = () if instance.is_leaf else _inputs_used_inside(instance)
    for port in sorted(instance.feeds):
        if port in passed_on or port in component.members:
            continue
        for failure_class in design.classes:
            reading = failure_class, port
            if reading in survey.reads or reading in survey.shadowed or (instance, *reading) in design.resolver.read:
                continue
            if not _is_ignored(component.ignores, *reading):
                name = _spell(*reading)
                message = f"`{PortDeviation(instance, RECEIVED, port, failure_class)}` can occur, and no rule reads it"
                help = f"use `{name}` in a rule or a `fails_when`, or write `ignores: [{name}]`"
                node = graph.deviation(End(instance, RECEIVED, port), failure_class)
                yield Suspect(node, True, Diagnostic(Code.DROPPED_DEVIATION, message, component.span, help))


def _classes_left_out(design: Design, graph: FailureGraph, system: Instance, link: Connection) -> Iterator[Suspect]:
    """A class that a source of a `logic` connection emits, and that no connection to the same port carries."""
    target = system.descend(link.target[:-1]) or system
    port = link.target[-1]
    carried: set[tuple[End, str]] = set()
    for source in (system.delivered if len(link.target) == 1 else target.feeds)[port]:
        if isinstance(source, End):
            carried.update((source, name) for name in design.classes)
        else:
            carried.update((end, name) for end, names in _operands(design, system, source) for name in names)
    for end, _ in _operands(design, system, link):
        for name in design.classes:
            if (end, name) not in carried and not _is_ignored(link.ignores + target.component.ignores, name, port):
                message = f"`{PortDeviation(*end, name)}` can occur, and the logic into `{target.qualify(port)}` leaves it out"
                help = f"use SAME, add a connection for it, or write `ignores: [{spell(name)}]`"
                yield Suspect(
                    graph.deviation(end, name), True, Diagnostic(Code.SHADOWED_CLASS, message, link.span, help)
                )


def _operands(design: Design, system: Instance, link: Connection) -> Iterator[tuple[End, list[str]]]:
    assert isinstance(link.source, Logic)
    for leaf in design.resolver.leaves(link.source):
        if isinstance(leaf, Deviation | PortGroup):
            name = link.failure_class if leaf.failure_class is Wildcard.SAME else leaf.failure_class
            for port in [leaf.port] if isinstance(leaf, Deviation) else group_ports(leaf, system.component):
                if end := design.lookup.port(system, port.path):
                    yield end, [name] if isinstance(name, str) else design.classes


def _stray_classes(design: Design) -> Iterator[Diagnostic]:
    """A misspelt class passes through every SAME rule and unannotated part, and ends nowhere.

    An imported diagram is mostly such parts, so there any class that nothing reads is reported.
    """
    written, heeded, help = design.resolver.written, design.resolver.heeded, "if that is meant, list the `classes`"
    for pair in look_alikes(design.classes) if design.model.classes is None else ():
        span = written.get(min(pair, key=lambda name: (name not in written, name in heeded)))
        yield Diagnostic(Code.STRAY_CLASS, "`{}` and `{}` are different classes".format(*pair), span, help)
    for name in design.resolver.unheeded if design.model.hazards else ():
        meant = get_close_matches(
            name, [other for other in design.classes if other in heeded and other[:1] == name[:1]], n=1, cutoff=0.8
        )
        if meant or design.model.saved_counts:
            message = f"no hazard and no rule reads the class `{name}`, so what causes it counts as safe"
            yield Diagnostic(Code.STRAY_CLASS, message, written[name], suggest(name, meant) or help)


def _mechanisms(design: Design) -> Iterator[Diagnostic]:
    for name, mechanism in sorted(design.model.mechanisms.items()):
        if mechanism.fails_when is None:
            message = f"the mechanism `{name}` has no `fails_when`, so it never fails"
            yield Diagnostic(
                Code.PERFECT_MECHANISM, message, mechanism.span, "say what breaks it, or `fails_when: FALSE`"
            )
        if len(design.model.hazards) > 1 and any(entry.hazards is None for entry in mechanism.covers):
            message = f"the coverage of `{name}` names no hazard, so it counts for all"
            yield Diagnostic(
                Code.UNSCOPED_COVERAGE, message, mechanism.span, "write `hazards: [...]` or `hazards: all`"
            )


def _likely_conditions(design: Design) -> Iterator[Diagnostic]:
    clock = Clock(design.model)
    for name, cause in design.model.common_causes.items():
        if (cause.law.probability or 0) > LIKELY_CONDITION and not (cause.causes or cause.when):
            message = f"`{name}` counts as a fault, though its probability is {cause.law.probability:.0%}"
            yield Diagnostic(Code.LIKELY_CONDITION, message, cause.span, "make it a condition")
    for instance in design.instances:
        for name, condition in instance.component.conditions.items():
            if condition.counts_as_fault and not condition.rationale:
                probability = clock.probability(condition.law, instance.component.risk_time) or 0
                if probability > LIKELY_CONDITION:
                    message = (
                        f"`{instance.qualify(name)}` counts as a fault, though its probability is {probability:.0%}"
                    )
                    yield Diagnostic(Code.LIKELY_CONDITION, message, condition.span, "give a `rationale`")
