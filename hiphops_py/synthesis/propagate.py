"""Builds the failure graph: each deviation in terms of its causes, loops and all."""

from collections.abc import Sequence
from typing import Any, Literal, NamedTuple

from ..diagnostics import Code, LimitError, Span, limits
from ..logic.graph import AND, EVENT, FALSE, INCLUSIVE_PAND, INCLUSIVE_POR, NOT, OR, PAND, POR, SAND, STANDBY, Graph
from ..model.expressions import (
    AtLeast,
    Deviation,
    Expression,
    Logic,
    Not,
    Ordered,
    PortGroup,
    Reference,
    Standby,
    Wildcard,
)
from ..model.names import shown
from ..model.system import UNQUANTIFIED, Connection, Law, Located, Rule, rule_for
from .coverage import Claim, Cover, uncovered_name
from .design import Design
from .events import Event
from .instances import EMITTED, RECEIVED, End, Instance
from .lookup import Gate
from .resolve import group_ports

_TEMPORAL = {"PAND": PAND, "POR": POR, "SAND": SAND}
_INCLUSIVE = {"PAND": INCLUSIVE_PAND, "POR": INCLUSIVE_POR}


class PortDeviation(NamedTuple):
    instance: Instance
    side: str
    port: str
    failure_class: str

    def __str__(self) -> str:
        return f"{shown(self.failure_class)}-{self.instance.qualify(self.port)}"

    @property
    def rule(self) -> Rule | None:
        component = self.instance.component
        if self.side == RECEIVED or not component.deviations:
            return None
        return rule_for(component.deviations, self.failure_class, component.members.get(self.port, self.port))

    @property
    def span(self) -> Span | None:
        return rule.span if (rule := self.rule) else self.instance.component.span


Step = Literal["covered", "occurs", "uncaught", "triggered"]


class Stage(NamedTuple):
    """A step on an event's way into the tree: "covered", "occurs" (itself, or through a common cause), "uncaught" (the
    same, whatever covers it), or for a dependency "triggered".
    """

    event: Event
    step: Step


class Named(NamedTuple):
    """A "hazard", the failure of a "mechanism", or with no name all that enters a "loop"."""

    kind: Literal["hazard", "mechanism", "loop"]
    name: str


Origin = Event | PortDeviation | Gate | Stage | Named


class FailureGraph(Graph):
    """Grows on demand from what is asked of it. `origins` says what each node stands for, if it has a name."""

    def __init__(self, design: Design) -> None:
        super().__init__()
        self.design = design
        self.origins: list[Origin | None] = [None, None]
        self._nodes: dict[Origin, int] = {}
        self._pending: list[int] = []
        self._covered = {claim.event for claim in design.claims if claim.entry.dc_single}
        self._drawn_after = {  # a fixed probability has no clock to start, so its `after` is an AND
            instance.events[name]: (instance, mode.after)
            for instance in (design.instances if design.is_dynamic else ())
            for name, mode in instance.component.failure_modes.items()
            if mode.after and mode.law.probability is not None
        }
        self._made: dict[Any, Event] = {}
        self._passing: dict[tuple[Instance, str], int] = {}

    def node(self, origin: Origin) -> int:
        """The node for `origin`. Its causes are filled in by `complete`."""
        node = self._nodes.get(origin)
        if node is None:
            node = self._nodes[origin] = len(self.origins)
            self.origins.append(origin)
            self.arguments.append(())
            if type(origin) is Event:
                self.operators.append(EVENT)
            else:
                self.operators.append(OR)
                self._pending.append(node)
        return node

    def gate(self, operator: int, arguments: Sequence[int]) -> int:
        """A new node that stands for nothing with a name."""
        self.origins.append(None)
        return self.add(operator, arguments)

    def complete(self) -> None:
        """Fills in the causes of every node that was asked for, and of all that those need."""
        while self._pending:
            node = self._pending.pop()
            origin = self.origins[node]
            if type(origin) is PortDeviation:
                self.arguments[node] = self._emitted(origin) if origin.side == EMITTED else self._received(origin)
            elif type(origin) is Gate and isinstance(group := origin.logic.tree, Standby):
                self.operators[node] = STANDBY
                self.arguments[node] = [self.expression(failure, origin.instance, "") for failure in group.operands]
            else:
                self.arguments[node] = self._causes(origin)
            if node > limits.TREE_NODES:
                raise LimitError.of(Code.INPUT_LIMIT, f"the fault trees need more than {limits.TREE_NODES:,} nodes")

    def deviation(self, end: End, failure_class: str) -> int:
        """The node for a class of failure at a port. An input with one plain source gets the node of that source."""
        instance, side, port = end
        while side == RECEIVED and (feeds := instance.feeds.get(port)) and len(feeds) == 1 and type(feeds[0]) is End:
            instance, side, port = feeds[0]
        # `tuple.__new__` skips the named tuple's constructor, which is slow.
        return self.node(tuple.__new__(PortDeviation, (instance, side, port, failure_class)))

    def occurrence(self, event: Event) -> int:
        """The node for an event as a rule reads it: with its common causes, and after its coverage."""
        return self.node(Stage(event, "occurs")) if event.causes else self._after_coverage(event)

    def triggers(self, instance: Instance, names: Sequence[Located]) -> list[int]:
        """The nodes for a mode's `after` or `unless`. A fault counts there whether or not a mechanism catches it."""
        named = filter(None, (self.design.lookup.name(instance, name.path) for name in names))
        return [self._uncaught(trigger) if isinstance(trigger, Event) else self.node(trigger) for trigger in named]

    def _uncaught(self, event: Event) -> int:
        """Its occurrence, whether or not a mechanism covers it."""
        if event.causes:
            return self.node(Stage(event, "uncaught"))
        return self._itself(event)

    def _itself(self, event: Event) -> int:
        """The node for the event alone, with its trigger if it has one."""
        return self.node(Stage(event, "triggered") if event.when or event in self._drawn_after else event)

    def _after_coverage(self, event: Event) -> int:
        return self.node(Stage(event, "covered")) if event in self._covered else self._itself(event)

    def sub_trees(self, covers: dict[Event, Cover], leaky: bool = False) -> dict[int, list[int]]:
        """Other arguments for the "covered" stages: e AND (uncovered(e) OR the mechanism has failed).

        A coverage of 100% has no event `uncovered(e)`, unless the sub-trees are to be `leaky`.
        """
        replaced = {}
        for event, cover in sorted(covers.items(), key=lambda item: item[0].name):
            if cover.single:
                guards = [self._unprotected(claim, len(cover.single) > 1, leaky) for claim in cover.single]
                replaced[self._after_coverage(event)] = [self.gate(AND, [self._itself(event), *guards])]
        return replaced

    def _unprotected(self, claim: Claim, one_of_several: bool, leaky: bool) -> int:
        """The node for a claim's failing to catch its fault: the mechanism misses it, or has failed."""
        ways = [self.node(Named("mechanism", claim.mechanism))]
        if claim.entry.dc_single < 1 or leaky:
            name = uncovered_name(claim, one_of_several)
            law = Law(probability=float(f"{1 - claim.entry.dc_single:.15g}"))  # 1 - 0.9 is not quite 0.1
            event = Event(name, "uncovered", law, claim.entry.event.span, claim.event.part, is_fault=False)
            ways.insert(0, self.node(self._made.setdefault((name, law), event)))
        return self.gate(OR, ways)

    def _causes(self, origin: Origin | None) -> list[int]:
        model, root = self.design.model, self.design.root
        if isinstance(origin, Stage):
            return self._causes_of_stage(*origin)
        if isinstance(origin, Gate):
            return self._alternatives(origin.logic.tree, origin.instance, "")
        assert isinstance(origin, Named)
        logic = (
            model.hazards[origin.name].cause if origin.kind == "hazard" else model.mechanisms[origin.name].fails_when
        )
        return self._alternatives(logic.tree, root, "") if logic else []

    def _causes_of_stage(self, event: Event, step: Step) -> list[int]:
        if step == "covered":
            return [self._itself(event)]
        if step == "occurs":
            return [self._after_coverage(event), *map(self.occurrence, event.causes)]
        if step == "uncaught":
            return [self._itself(event), *map(self._uncaught, event.causes)]
        if not event.when:
            return [self.gate(AND, [*self.triggers(*self._drawn_after[event]), self.node(event)])]
        trigger = self.expression(event.when.tree, self.design.root, "")
        return [trigger if event.law.probability == 1 else self.gate(AND, [trigger, self.node(event)])]

    def _received(self, deviation: PortDeviation) -> list[int]:
        """The causes of a deviation at an input. At the model's own, that is an external event."""
        instance, _, port, failure_class = deviation
        if instance.parent and port in instance.feeds:
            return self._sources(instance.feeds[port], instance.parent, failure_class)
        if whole := instance.component.members.get(port):
            return [self.deviation(End(instance, RECEIVED, whole), failure_class)]
        if instance.parent:
            return []
        return [self.node(Event(str(deviation), "external", UNQUANTIFIED, mode=str(deviation)))]

    def _emitted(self, deviation: PortDeviation) -> list[int]:
        """The causes of a deviation at an output: those of its rule, and those that come from inside."""
        instance, _, port, failure_class = deviation
        component = instance.component
        inner = instance.delivered.get(port)
        if not inner and port in component.members:
            return [self.deviation(End(instance, EMITTED, component.members[port]), failure_class)]
        if component.deviations is None and instance.is_leaf:
            return self._passed(instance, port, failure_class) if self.design.model.unannotated == "pass" else []
        rule = deviation.rule
        causes = self._alternatives(rule.logic.tree, instance, failure_class) if rule else []
        return causes + self._sources(inner, instance, failure_class) if inner else causes

    def _passed(self, instance: Instance, port: str, failure_class: str) -> list[int]:
        """The causes at an output of a component with no rules, which passes on all that it receives."""
        component = instance.component

        def others() -> list[int]:
            inputs = sorted(component.inputs + component.ports)
            return [self.deviation(End(instance, RECEIVED, name), failure_class) for name in inputs if name != port]

        if len(component.outputs) < 3 or port in component.ports:
            return others()
        if (instance, failure_class) not in self._passing:  # shared, or n inputs and n outputs would cost n² edges
            self._passing[instance, failure_class] = self.gate(OR, others())
        return [self._passing[instance, failure_class]]

    def _sources(self, sources: list[End | Connection], system: Instance, failure_class: str) -> list[int]:
        causes = []
        for source in sources:
            if isinstance(source, End):
                causes.append(self.deviation(source, failure_class))
            elif isinstance(source.source, Logic) and source.failure_class in (None, failure_class):
                causes += self._alternatives(source.source.tree, system, failure_class)
        return causes

    def _alternatives(self, tree: Expression, instance: Instance, same: str) -> list[int]:
        """The arguments of an OR that means `tree`."""
        if type(tree) is AtLeast and tree.need == 1:
            return [self.expression(operand, instance, same) for operand in tree.operands]
        return [self.expression(tree, instance, same)]

    def expression(self, tree: Expression, instance: Instance, same: str) -> int:
        """The node for an expression of `instance`, in which SAME stands for the class `same`."""
        if isinstance(tree, Reference):
            named = self.design.lookup.name(instance, tree.path)
            assert named
            return self.occurrence(named) if isinstance(named, Event) else self.node(named)
        if isinstance(tree, Deviation):
            return self._at_port(tree.port, tree.failure_class, instance, same)
        if isinstance(tree, AtLeast):
            return self._vote(tree.need, [self.expression(operand, instance, same) for operand in tree.operands])
        if isinstance(tree, Not):
            return self.gate(NOT, [self.expression(tree.operand, instance, same)])
        if isinstance(tree, Ordered):
            operator = (_INCLUSIVE if tree.inclusive else _TEMPORAL)[tree.gate]
            return self.gate(operator, [self.expression(operand, instance, same) for operand in tree.operands])
        assert isinstance(tree, PortGroup)
        ports = dict.fromkeys(group_ports(tree, instance.component))
        nodes = [self._at_port(port, tree.failure_class, instance, same) for port in ports]
        need = {"ANY": 1, "ALL": len(nodes), "MAJ": (len(nodes) + 1) // 2}[tree.quantifier]
        return self._vote(need, nodes) if nodes else FALSE

    def _vote(self, need: int, nodes: list[int]) -> int:
        if need == 1 == len(nodes):
            return nodes[0]
        return self.gate(AND if need == len(nodes) else need, nodes)

    def _at_port(self, port: Reference, failure_class: str | Wildcard, instance: Instance, same: str) -> int:
        end = self.design.lookup.port(instance, port.path)
        assert end
        if failure_class is Wildcard.ANY:
            return self._vote(1, [self.deviation(end, name) for name in self.design.classes])
        return self.deviation(end, failure_class if isinstance(failure_class, str) else same)
