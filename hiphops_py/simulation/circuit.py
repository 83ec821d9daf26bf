"""A model as equations between signals, straight from the rules of the language. It uses nothing of synthesis."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal, NamedTuple

from ..diagnostics import Span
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
from ..model.names import Path, dotted
from ..model.system import Located
from .layout import Claims, Layout, Side, Source, uncovered_name
from .spares import Spares, Unit

Kind = Literal["", "event", "in", "out", "coverage", "mechanism", "gate", "hazard", "clock"]


class Group(NamedTuple):
    """Of a standby group, whose operands are the failures of its `units`. The lowest `rank` wins a race for a spare."""

    rank: int
    units: list[Unit]
    owners: list[Unit]


class Wait(NamedTuple):
    """An event's clock runs from `after` until `unless`, and at the pace `dormancy` until one of its `owners` is awake."""

    after: "Signal | None"
    unless: "Signal | None"
    owners: list[Unit]
    dormancy: float


@dataclass(eq=False, slots=True)
class Signal:
    """True when at least `need` of its operands are, or the opposite if `negated`. Parts of a rule have no kind.

    With `timing`, it depends on the past too, and on the `controls`, which start, stop or wake it or take its spares.
    """

    kind: Kind = ""
    name: str = ""
    operands: list["Signal"] = field(default_factory=list)
    need: int = 1
    negated: bool = False
    rule: str = ""
    span: Span | None = None
    needs_source: bool = False
    is_fixed: bool = False  # an event that is drawn at the start
    timing: Ordered | Group | Wait | None = None
    controls: Sequence["Signal"] = ()


class Circuit:
    """Signals are made when they are first asked for. The inputs of the `isolated` component are cut off."""

    def __init__(self, layout: Layout, claims: Claims, isolated: Path | None = None) -> None:
        self.layout, self._claims, self._isolated = layout, claims, isolated
        self.signals: dict[tuple[Any, ...], Signal] = {}
        self._undefined: list[Callable[[], None]] = []

    def complete(self) -> None:
        while self._undefined:
            self._undefined.pop()()

    def _signal(self, kind: Kind, name: str, define: Callable[[Signal], None] | None = None) -> Signal:
        if (signal := self.signals.get((kind, name))) is None:
            made = signal = self.signals[kind, name] = Signal(kind, name)
            if define:
                self._undefined.append(lambda: define(made))
        return signal

    def _from_logic(self, kind: Kind, name: str, logic: Logic | None, scope: Path = ()) -> Signal:
        def define(signal: Signal) -> None:
            if logic:
                signal.operands, signal.rule, signal.span = (
                    [self._expression(logic.tree, scope, "")],
                    str(logic),
                    logic.span,
                )

        return self._signal(kind, name, define)

    def hazard(self, name: str) -> Signal:
        return self._from_logic("hazard", name, self.layout.model.hazards[name].cause)

    def event(self, name: str) -> Signal:
        return self._signal("event", name)

    @cached_property
    def _spares(self) -> Spares:
        return Spares(self.layout)

    def _drawn(self, name: str) -> Signal:
        signal = self.event(name)
        signal.is_fixed = True
        return signal

    def _itself(self, path: Path) -> Signal:
        """An event, apart from its mechanisms and its common causes."""

        def define(signal: Signal) -> None:
            signal.span, signal.is_fixed = self.layout.event_spans[path], self.layout.is_fixed(path)
            if not signal.is_fixed:
                self._add_clock(signal, path)

        mode, cause = self.layout.mode(path), self.layout.common_cause(path)
        if not ((cause and cause.when) or (mode and mode.after and self.layout.is_fixed(path))):
            return self._signal("event", dotted(path), define)

        def define_triggered(signal: Signal) -> None:
            if cause and cause.when:
                signal.operands, signal.rule = [self._expression(cause.when.tree, (), "")], f"when {cause.when}"
            elif mode:
                signal.operands, signal.rule = self._triggers(path, mode.after), f"after {_listed(mode.after)}"
            if not cause or cause.law.probability not in (None, 1):
                signal.operands.append(self._signal("event", dotted(path), define))
                signal.rule += f", and with {dotted(path)}"
            signal.need, signal.span = len(signal.operands), self.layout.event_spans[path]

        return self._signal("gate", triggered_name(dotted(path)), define_triggered)

    def _add_clock(self, event: Signal, path: Path) -> None:
        if not (mode := self.layout.mode(path)):
            return

        def switch(verb: str, names: Sequence[Located], need: int) -> Signal | None:
            if not names:
                return None
            name = f"the clock of {event.name} {verb}"
            return Signal("clock", name, self._triggers(path, names), need, rule=_listed(names), span=event.span)

        after, unless = switch("starts", mode.after, len(mode.after)), switch("stops", mode.unless, 1)
        dormancy = self._spares.dormancy(path)
        owners = self._spares.owners[path] if dormancy != 1 else []
        if after or unless or owners:
            event.timing = Wait(after, unless, owners, dormancy)
            event.controls = [*filter(None, (after, unless)), *self._groups_of(owners)]

    def _triggers(self, mode: Path, names: Sequence[Located]) -> list[Signal]:
        paths = filter(None, (self.layout.name(mode[:-1], name.path) for name in names))
        return [self._caught_or_not(path) if path in self.layout.event_spans else self._gate(path) for path in paths]

    def _caught_or_not(self, path: Path) -> Signal:
        if not (causes := self.layout.caused_by.get(path)):
            return self._itself(path)
        return self._signal(
            "gate",
            f"{dotted(path)}, caught or not",
            lambda signal: signal.operands.extend([self._itself(path), *map(self._caught_or_not, causes)]),
        )

    def _gate(self, path: Path) -> Signal:
        logic = self.layout.parts[path[:-1]].gates[path[-1]]
        if not isinstance(group := logic.tree, Standby):
            return self._from_logic("gate", dotted(path), logic, path[:-1])

        def define(signal: Signal) -> None:
            units, owners = self._spares.units[path], self._spares.owners[path]
            signal.operands = [self._expression(failure, path[:-1], "") for failure in group.operands]
            signal.timing = Group(list(self._spares.units).index(path), units, owners)
            signal.controls = self._groups_of(units + owners)
            signal.rule, signal.span = str(logic), logic.span

        return self._signal("gate", dotted(path), define)

    def _groups_of(self, units: list[Unit]) -> list[Signal]:
        return [self._gate(path) for unit in units for path in self._spares.groups_of[unit]]

    def occurrence(self, path: Path) -> Signal:
        """An event that its mechanisms did not catch, or one of its common causes."""
        uncaught = self._itself(path)
        if claims := self._claims.get(path):

            def define(signal: Signal, event: Signal = uncaught) -> None:
                signal.operands = [event]
                for name, entry in claims:
                    failed = self._from_logic(
                        "mechanism", f"{name} has failed", self.layout.model.mechanisms[name].fails_when
                    )
                    missed = [self._drawn(uncovered_name(path, name, len(claims) > 1))] if entry.dc_single < 1 else []
                    signal.operands.append(Signal(operands=[failed, *missed]))
                signal.need, signal.span = len(signal.operands), claims[0][1].event.span
                signal.rule = f"covered by {' and '.join(name for name, _ in claims)}"

            uncaught = self._signal("coverage", f"{dotted(path)}, not caught", define)
        if causes := self.layout.caused_by.get(path):
            return self._signal(
                "gate",
                f"{dotted(path)}, from any cause",
                lambda s: s.operands.extend([uncaught, *map(self.occurrence, causes)]),
            )
        return uncaught

    def port(self, side: Side, owner: Path, port: str, failure_class: str) -> Signal:
        def define(signal: Signal) -> None:
            part = self.layout.parts[owner]
            signal.span = part.span
            (self._received if side == "in" else self._emitted)(signal, owner, port, failure_class)
            is_inside = part.is_leaf or signal.rule or not owner
            signal.needs_source = self.layout.needs_source(owner if is_inside else owner[:-1], failure_class)

        return self._signal("in" if side == "in" else "out", deviation_name(failure_class, owner, port), define)

    def _received(self, signal: Signal, owner: Path, port: str, failure_class: str) -> None:
        whole = self.layout.parts[owner].members.get(port)
        sources = self.layout.sources(owner[:-1], (owner[-1], port)) if owner and owner != self._isolated else []
        if sources:
            signal.operands = self._carried(sources, owner[:-1], failure_class)
        elif whole:
            signal.operands = [self.port("in", owner, whole, failure_class)]
        elif not owner:
            signal.operands = [self.event(signal.name)]

    def _emitted(self, signal: Signal, owner: Path, port: str, failure_class: str) -> None:
        part = self.layout.parts[owner]
        whole, inner = part.members.get(port, port), self.layout.sources(owner, (port,))
        if whole != port and not inner:
            signal.operands = [self.port("out", owner, whole, failure_class)]
        elif part.deviations is None and part.is_leaf:
            passes = self.layout.model.unannotated == "pass"
            others = [name for name in part.inputs + part.ports if name != port]
            signal.operands = [self.port("in", owner, name, failure_class) for name in others * passes]
            signal.rule = "no rules, so it passes on what it receives" if passes else ""
        else:
            signal.operands = self._carried(inner, owner, failure_class)
            rules = part.deviations or {}
            keys = [(name, where) for name in (failure_class, Wildcard.SAME) for where in (whole, Wildcard.OUTPUTS)]
            if rule := next((rules[key] for key in keys if key in rules), None):
                signal.rule = f"{rule.logic}, or from inside" if signal.operands else str(rule.logic)
                signal.span = rule.span or part.span
                signal.operands.append(self._expression(rule.logic.tree, owner, failure_class))

    def _carried(self, sources: Iterable[Source], system: Path, failure_class: str) -> list[Signal]:
        signals = []
        for source in sources:
            if len(source) == 3:
                signals.append(self.port(*source, failure_class))
            elif isinstance(source.source, Logic) and source.failure_class in (None, failure_class):
                signals.append(self._expression(source.source.tree, system, failure_class))
        return signals

    def _expression(self, tree: Expression, scope: Path, same: str) -> Signal:
        match tree:
            case AtLeast(need, operands):
                return Signal(operands=[self._expression(operand, scope, same) for operand in operands], need=need)
            case Not(operand):
                return Signal(operands=[self._expression(operand, scope, same)], negated=True)
            case Ordered(_, operands):
                return Signal(operands=[self._expression(operand, scope, same) for operand in operands], timing=tree)
            case Deviation(failure_class, port):
                return self._at(scope, port.path, failure_class, same)
            case PortGroup(failure_class, quantifier, ports):
                part = self.layout.parts[scope]
                every = [(name,) for name in part.inputs + part.ports]
                paths = {path for port in ports for path in ([port.path] if isinstance(port, Reference) else every)}
                need = {"ANY": 1, "ALL": len(paths), "MAJ": len(paths) - len(paths) // 2}[quantifier]
                return Signal(
                    operands=[self._at(scope, path, failure_class, same) for path in sorted(paths)], need=max(need, 1)
                )
        assert isinstance(tree, Reference)
        path = self.layout.name(scope, tree.path)
        assert path
        if path in self.layout.event_spans:
            return self.occurrence(path)
        return self._gate(path)

    def _at(self, scope: Path, path: Path, failure_class: str | Wildcard, same: str) -> Signal:
        end = self.layout.port(scope, path)
        assert end
        if failure_class is Wildcard.ANY:
            return Signal(operands=[self.port(*end, name) for name in self.layout.classes])
        return self.port(*end, failure_class if isinstance(failure_class, str) else same)


def triggered_name(event: str) -> str:
    return f"{event}, triggered"


def _listed(names: Sequence[Located]) -> str:
    return ", ".join(dotted(name.path) for name in names)


def deviation_name(failure_class: str, owner: Path, port: str) -> str:
    return f"{dotted([failure_class])}-{dotted((*owner, port))}"
