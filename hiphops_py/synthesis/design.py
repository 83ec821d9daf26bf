"""A model with its instances made, its events named and every reference checked."""

from dataclasses import dataclass

from ..diagnostics import Code, LimitError, Report, limits
from ..model.expressions import Logic
from ..model.system import Model
from .coverage import Claim, resolve_claims
from .draws import share_draws
from .events import Event
from .instances import Instance, elaborate
from .lookup import Gate, Lookup
from .maintenance import Upkeep, add_maintenance
from .rates import add_common_causes, add_events, check_laws, rates_given_up
from .resolve import Resolver, Survey
from .stress import add_stresses
from .wiring import wire


@dataclass
class Design:
    """`events` leaves out those that synthesis makes. `given_up` is the rate of each part that its events lack."""

    model: Model
    instances: list[Instance]
    events: list[Event]
    claims: list[Claim]
    given_up: dict[str, float]
    lookup: Lookup
    resolver: Resolver
    surveys: list[Survey]
    upkeep: list[Upkeep]

    @property
    def root(self) -> Instance:
        return self.instances[0]

    @property
    def classes(self) -> list[str]:
        return self.resolver.classes

    @property
    def is_dynamic(self) -> bool:
        """Whether it has a temporal gate, a standby group or a clock that waits."""
        return self.resolver.is_dynamic

    @property
    def is_of_a_board(self) -> bool:
        """Whether its parts come from a netlist or a BOM, if only through a conversion."""
        return any(instance.component.on_board for instance in self.instances)


def resolve(model: Model, report: Report) -> Design:
    """The model's design, which later passes trust. Raises ModelError with the reader's errors and all those found here."""
    instances = elaborate(model.root)
    root = instances[0]
    lookup = Lookup(root, report)
    add_stresses(model, instances, report)
    for instance in instances:
        add_events(instance, report)
    add_common_causes(model, lookup, report)
    share_draws(model, instances)
    events = [event for instance in instances for event in instance.events.values()]
    upkeep = add_maintenance(model, instances, report)
    check_laws(model, events, report)

    resolver = Resolver(model, instances, lookup)
    _check_breadth(instances, resolver.classes)
    surveys = [resolver.survey(instance) for instance in instances]
    for instance in instances:
        _resolve_the_rest(instance, resolver)
    for logic in model.top_logic:
        _use_from_outside(resolver, root, logic, None)
    claims = resolve_claims(model, lookup, report)
    report.raise_errors()
    return Design(
        model=model,
        instances=instances,
        events=events,
        claims=claims,
        given_up=rates_given_up(events),
        lookup=lookup,
        resolver=resolver,
        surveys=surveys,
        upkeep=upkeep,
    )


def _resolve_the_rest(instance: Instance, resolver: Resolver) -> None:
    """Wires the instance, and checks what its survey leaves out: its loops, connections and triggers."""
    component = instance.component
    for failure_class in component.loops:
        resolver.check_class(failure_class, component.span)
    if component.connections:
        wire(instance, resolver.lookup)
    for link in component.connections:
        if isinstance(link.source, Logic):
            resolver.check_class(link.failure_class, link.span)
            same = [link.failure_class] if link.failure_class else resolver.classes
            _use_from_outside(resolver, instance, link.source, same)
    for mode in component.failure_modes.values():
        if mode.after or mode.unless:
            resolver.use_triggers(instance, mode.after + mode.unless)


def _check_breadth(instances: list[Instance], classes: list[str]) -> None:
    """Raises LimitError if there are too many classes at too many outputs. To find out by building would take minutes."""
    outputs = sum([len(instance.component.outputs) + len(instance.component.ports) for instance in instances])
    if outputs * len(classes) > limits.TREE_NODES:
        message = f"{len(classes):,} classes at {outputs:,} outputs are more than the limit of {limits.TREE_NODES:,} deviations"
        raise LimitError.of(Code.INPUT_LIMIT, message)


def _use_from_outside(resolver: Resolver, instance: Instance, logic: Logic, same: list[str] | None) -> None:
    """Checks logic that is no part of a component's rules, and so of no shared survey, and notes what it uses."""
    survey = Survey()
    resolver.use(instance, logic, same, survey)
    resolver.named.update(instance.events[name] for name in survey.modes)
    resolver.named.update(Gate(instance, name) for name in survey.gates)
    resolver.read.update((instance, *reading) for reading in survey.reads)
