"""Checks every name in every expression, and notes what each component's rules read."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from ..diagnostics import Code, Span, some_of, suggest
from ..model.expressions import (
    Deviation,
    Expression,
    Logic,
    Not,
    Ordered,
    PortGroup,
    Reference,
    Standby,
    Wildcard,
    subexpressions,
)
from ..model.system import Component, Located, Model, Rule, rule_for
from .events import Event
from .instances import RECEIVED, Instance
from .lookup import Gate, Lookup, span_of

Reading = tuple[str, str]  # a class, at one of the component's own inputs


@dataclass
class Survey:
    """What the rules in force of one component use. Components that are alike share one."""

    reads: set[Reading] = field(default_factory=set)
    modes: set[str] = field(default_factory=set)
    gates: set[str] = field(default_factory=set)
    shadowed: dict[Reading, Rule] = field(default_factory=dict)
    negates: bool = False
    reaches_out: bool = False


def group_ports(group: PortGroup, component: Component) -> Iterator[Reference]:
    for port in group.ports:
        if isinstance(port, Reference):
            yield port
        else:
            yield from (Reference((name,)) for name in sorted(component.inputs + component.ports))


class Resolver:
    """`named` and `read` gather the events, gates and inputs that are used from outside their own component."""

    def __init__(self, model: Model, instances: list[Instance], lookup: Lookup) -> None:
        self.model, self.lookup, self.report = model, lookup, lookup.report
        self._leaves: dict[int, list[Expression]] = {}
        self._surveys: dict[tuple[object, ...], Survey] = {}
        self.written: dict[object, Span | None] = {}  # the classes on the left of a rule, unless `classes` is given
        self.heeded: set[object] = set()  # and those in an expression
        self.classes = sorted(set(self._named_classes(instances) if model.classes is None else model.classes))
        self.unheeded = [n for n in self.classes if n in self.written and self.heeded.isdisjoint((n, Wildcard.ANY))]
        self.is_dynamic = False  # whether anything that it has checked depends on the order of events
        self.named: set[Event | Gate] = set()
        self.read: set[tuple[Instance, str, str]] = set()

    def leaves(self, logic: Logic) -> list[Expression]:
        if (leaves := self._leaves.get(id(logic.tree))) is None:
            leaves = self._leaves[id(logic.tree)] = list(subexpressions(logic.tree))
        return leaves

    def _named_classes(self, instances: list[Instance]) -> set[str]:
        model = self.model
        logics = model.top_logic
        classes = self.heeded
        rule_sets = (instance.component.deviations for instance in instances)
        for rules in {id(rules): rules for rules in rule_sets}.values():  # instances of a type share theirs
            for key, rule in rules.items() if rules else ():
                self.written.setdefault(key[0], rule.span)
                logics.append(rule.logic)
        for instance in instances:
            component = instance.component
            if component.gates or component.connections:
                logics += component.gates.values()
                logics += [link.source for link in component.connections if isinstance(link.source, Logic)]
                classes.update(link.failure_class for link in component.connections)
        for logic in {id(logic.tree): logic for logic in logics}.values():
            classes.update(leaf.failure_class for leaf in self.leaves(logic) if isinstance(leaf, Deviation | PortGroup))
        return {name for name in (*classes, *self.written) if isinstance(name, str)}

    def check_class(self, name: object, span: Span | None) -> None:
        if isinstance(name, str) and self.model.classes is not None and name not in self.model.classes:
            help = suggest(name, self.classes) or f"they are {some_of(self.model.classes, most=10) or 'none'}"
            self.report.add(Code.UNKNOWN_CLASS, f"`{name}` is not among the `classes`", span, help)

    def survey(self, instance: Instance) -> Survey:
        """What the instance's rules use. They are checked too, once for all instances that are alike."""
        component = instance.component
        rules = component.deviations or {}
        likeness: tuple[object, ...] = (
            *[(key, id(rule.logic.tree)) for key, rule in rules.items()], None, *instance.events,
            component.inputs, component.outputs, component.ports, id(component.gates), id(component.members),
            component.safe and tuple([mode.path for mode in component.safe]),
        )  # fmt: skip
        if survey := self._surveys.get(likeness):
            return survey
        errors_before = self.report.size
        survey = Survey()
        self._check_declarations(instance)
        for (failure_class, port), rule in rules.items():
            self.check_class(failure_class, rule.span)
            if isinstance(port, str) and port not in component.outputs + component.ports:
                self.lookup.report_port(instance, (port,), rule.span, "output")
            self.use(instance, rule.logic, self.classes, Survey(), in_force=False)
        named = {key[0] for key in rules}
        for port in component.outputs + component.ports:
            for failure_class in self.classes if Wildcard.SAME in named else named:
                self._use_rule(instance, str(failure_class), port, survey)
        for logic in component.gates.values():
            self.use(instance, logic, None, survey)
        if not (survey.reaches_out or survey.shadowed or self.report.size > errors_before):
            self._surveys[likeness] = survey
        return survey

    def use_triggers(self, instance: Instance, names: Iterable[Located]) -> None:
        """Checks what starts or stops a mode's clock."""
        self.is_dynamic = True
        for name in names:
            if trigger := self.lookup.name(instance, name.path):
                self.named.add(trigger)
            else:
                self.lookup.report_name(instance, name.path, name.span)

    def _use_rule(self, instance: Instance, failure_class: str, port: str, survey: Survey) -> None:
        rules = instance.component.deviations or {}
        rule, general = rule_for(rules, failure_class, port), rule_for(rules, Wildcard.SAME, port)
        if rule:
            reads = self.use(instance, rule.logic, [failure_class], survey)
            if general and general is not rule:
                lost = self.use(instance, general.logic, [failure_class], Survey(), in_force=False) - reads
                survey.shadowed |= {reading: rule for reading in sorted(lost) if reading[0] == failure_class}

    def _check_declarations(self, instance: Instance) -> None:
        component = instance.component
        ports = component.inputs + component.outputs + component.ports + tuple(component.members)
        if len(set(ports)) < len(ports):
            repeated = next(port for port in ports if ports.count(port) > 1)
            message = f"{instance.title} declares the port `{repeated}` twice"
            self.report.add(Code.DUPLICATE, message, component.span, "a two-way port goes under `ports` alone")
        for whole in set(component.members.values()).difference(component.inputs, component.outputs):
            self.lookup.report_port(instance, (whole,), component.span, "port")
        for mode in component.safe:
            if mode.path[0] not in component.failure_modes:
                self.lookup.report_name(instance, mode.path, mode.span)

    def use(
        self, instance: Instance, logic: Logic, same: Iterable[str] | None, survey: Survey, in_force: bool = True
    ) -> set[Reading]:
        """Check one expression, in which SAME stands for each of `same`. Returns the own inputs that it reads."""
        reads: set[Reading] = set()
        for leaf in self.leaves(logic):
            if isinstance(leaf, Reference):
                self._use_name(instance, logic, leaf, survey, in_force)
            elif isinstance(leaf, Deviation | PortGroup):
                for port in [leaf.port] if isinstance(leaf, Deviation) else group_ports(leaf, instance.component):
                    end = self.lookup.port(instance, port.path)
                    survey.reaches_out |= len(port.path) > 1
                    if end is None:
                        kind = "input" if len(port.path) == 1 and instance.parent else "port"
                        self.lookup.report_port(instance, port.path, span_of(logic, port), kind)
                    elif end.side == RECEIVED and end.instance is instance:
                        reads.update((name, end.port) for name in self._classes_of(leaf, same))
                    elif end.side == RECEIVED and in_force:
                        self.read.update((end.instance, name, end.port) for name in self._classes_of(leaf, same))
                self._check_leaf_class(logic, leaf, same is not None)
            elif isinstance(leaf, Not):
                survey.negates = True
            elif isinstance(leaf, Ordered | Standby):
                self.is_dynamic = True
        survey.reads |= reads
        return reads

    def _use_name(self, instance: Instance, logic: Logic, name: Reference, survey: Survey, in_force: bool) -> None:
        named = self.lookup.name(instance, name.path)
        survey.reaches_out |= len(name.path) > 1
        if named is None:
            self.lookup.report_name(instance, name.path, span_of(logic, name))
        elif len(name.path) == 1 and name.path[0] in instance.events:
            survey.modes.add(name.path[0])
        elif len(name.path) == 1 and name.path[0] in instance.component.gates:
            survey.gates.add(name.path[0])
        elif in_force:
            self.named.add(named)

    def _classes_of(self, leaf: Deviation | PortGroup, same: Iterable[str] | None) -> Iterable[str]:
        if isinstance(leaf.failure_class, str):
            return [leaf.failure_class]
        return self.classes if leaf.failure_class is Wildcard.ANY else same or ()

    def _check_leaf_class(self, logic: Logic, leaf: Deviation | PortGroup, has_same: bool) -> None:
        name = leaf.failure_class
        if name is Wildcard.SAME and not has_same:
            message = "`SAME` has a meaning only in a rule or a connection"
            self.report.add(
                Code.EXPRESSION, message, logic.locate(leaf.start, leaf.start + 4), "name a class, or write ANY"
            )
        elif isinstance(name, str) and name not in self.classes:
            self.check_class(name, logic.locate(leaf.start, leaf.start + len(name)))
