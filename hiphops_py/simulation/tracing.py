"""Injects faults, and follows them to each hazard or to where they are stopped."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

from ..diagnostics import Code, ModelError, Span, some_of, suggest
from ..model.expressions import Ordered
from ..model.names import Path, dotted, respelt, split_block_path, split_path
from ..readers.assume import MODE as ASSUMED_MODE
from ..readers.native.values import split_deviation
from .circuit import Circuit, Signal, deviation_name, triggered_name
from .layout import Layout, has_port
from .simulator import Simulator
from .timeline import Timeline, causing_orders

Written = tuple[str, Span | None]  # a name, and where the user wrote it
Instants = Sequence[Sequence[Written]]  # what is injected, earliest first; those in one list come at once


class Step(NamedTuple):
    """`name` follows from `causes` by `rule`. In a stop it does not, and is empty if nothing reads the causes."""

    name: str
    causes: list[str]
    rule: str
    span: Span | None
    stopped_by: Literal["rule", "order", "clock"] = "rule"


@dataclass
class Trace:
    """One injection. Of each value, bit 0 is without the faults and bit 1 with them.

    `impossible` says why a fault cannot occur at its place in the order. It is injected all the same.
    """

    simulator: Simulator
    instants: list[list[Signal]]

    def __post_init__(self) -> None:
        self.injected = list(dict.fromkeys(signal for instant in self.instants for signal in instant))
        self.impossible: list[str] = []
        at_start = [signal for signal in self.injected if signal.is_fixed or not self.simulator.is_timed]
        timeline = Timeline(self.simulator, 2, dict.fromkeys(at_start, 0b10))
        for instant in self.instants if self.simulator.is_timed else ():
            for signal in instant:
                self.impossible += [why for why, runs in timeline.hindrances(signal) if runs & 0b10]
            timeline.advance(dict.fromkeys(instant, 0b10))
        self._values = timeline.values

    def holds(self, signal: Signal) -> bool:
        return self._values[signal] > 1

    def _changed(self, signal: Signal) -> bool:
        return self._values.get(signal) in (0b01, 0b10)

    def _name(self, signal: Signal) -> str:
        return f"NOT {signal.name}" if self._values.get(signal) == 0b01 else signal.name

    def _onward(self, signal: Signal) -> Iterator[tuple[Signal, bool]]:
        """The named signals that read this one, and whether its change gets through their rules."""
        stack = [(reader, True) for reader in self.simulator.readers[signal]]
        while stack:
            reader, passes = stack.pop()
            passes = passes and self._changed(reader)
            if reader.kind:
                yield reader, passes
            else:
                stack += [(above, passes) for above in self.simulator.readers[reader]]

    @cached_property
    def _causes(self) -> dict[Signal, dict[Signal, None]]:
        """For each signal that the faults change, those that change it, which come first. Feedback is left out."""
        causes: dict[Signal, dict[Signal, None]] = {}
        finished: dict[Signal, None] = {}
        stack: list[tuple[Signal, Signal | None, bool]] = [(signal, None, False) for signal in self.injected]
        while stack:
            signal, cause, is_leaving = stack.pop()
            if is_leaving:
                finished[signal] = None
            elif signal not in causes:
                causes[signal] = {cause: None} if cause else {}
                stack.append((signal, None, True))
                stack += [
                    (to, signal, False) for to, passes in self._onward(signal) if passes and to not in self.injected
                ]
            elif cause and signal in finished:
                causes[signal][cause] = None
        return {signal: causes[signal] for signal in reversed(finished)}

    def path_to(self, end: Signal) -> list[Step]:
        on_path, pending = {end}, [end]
        for signal in pending:
            pending += [cause for cause in self._causes.get(signal, ()) if cause not in on_path]
            on_path.update(self._causes.get(signal, ()))
        return [
            Step(self._name(signal), list(map(self._name, causes)), signal.rule if causes else "injected", signal.span)
            for signal, causes in self._causes.items()
            if signal in on_path
        ]

    def stops(self) -> list[Step]:
        stops: dict[Signal, Step] = {}
        for signal in self._causes:
            onward = list(self._onward(signal))
            for reader in dict.fromkeys(reader for reader, _ in onward if not self._changed(reader)):
                stop = Step(reader.name, [], reader.rule, reader.span, "order" if self._is_untimely(reader) else "rule")
                stops.setdefault(reader, stop).causes.append(self._name(signal))
            if not onward and signal.kind != "hazard":
                stops[signal] = Step(
                    "", [self._name(signal)], "", signal.span, "clock" if signal.kind == "clock" else "rule"
                )
        return list(stops.values())

    def _is_untimely(self, signal: Signal) -> bool:
        """Whether its rule has a temporal gate that does not hold, though both its inputs do."""
        parts = [signal]
        for part in parts:
            if isinstance(part.timing, Ordered) and not self.holds(part) and all(map(self.holds, part.operands)):
                return True
            parts += [operand for operand in part.operands if not operand.kind]
        return False


class Bench:
    """A model to inject faults into, with the coverage that counts for one hazard.

    With `isolated`, one component stands alone: nothing reaches its inputs, no mechanism guards it, and names are its own.
    """

    def __init__(self, layout: Layout, hazard: str | None = None, isolated: Path | None = None) -> None:
        self.layout, self._scope = layout, isolated or ()
        self.circuit = circuit = Circuit(layout, {} if isolated else layout.claims(hazard), isolated)
        parts = layout.parts[self._scope].walk(self._scope)
        roots = [
            circuit.port(side, path, port, name)
            for path, part in parts
            for port in (*part.inputs, *part.outputs, *part.ports, *part.members)
            for side in ("in", "out")
            if has_port(part, side, port)
            for name in layout.classes
        ]
        roots += [circuit.occurrence(path) for path in layout.event_spans if path[: len(self._scope)] == self._scope]
        roots += [] if isolated else map(circuit.hazard, layout.model.hazards)
        circuit.complete()
        self._simulator = Simulator(roots)

    @property
    def is_timed(self) -> bool:
        return self._simulator.is_timed

    def inject(self, instants: Instants) -> Trace:
        return Trace(self._simulator, [[self.find(*name, "in") for name in names] for names in instants])

    def reaches_a_hidden_sink(self, trace: Trace) -> bool:
        """Whether a deviation arrives at a block from which a path goes on unseen."""
        return any(
            trace.holds(self.circuit.port("in", path, port, name))
            for path, part in self.layout.parts[self._scope].walk(self._scope)
            if part.hidden_sink
            for port in (*part.inputs, *part.ports)
            for name in self.layout.classes
        )

    def in_worst_order(self, events: Iterable[str], hazard: str) -> list[str]:
        """The events in an order that causes the hazard, if one is found."""
        names = {self.find(name, None, "in"): name for name in events}
        [order] = causing_orders(self._simulator, self.circuit.hazard(hazard), [list(names)])
        return [names[signal] for signal in order or names]

    def find(self, text: str, span: Span | None, side: str = "out") -> Signal:
        """An event or a deviation. `side` decides what a two-way port of an isolated component means."""
        if event := self.event_name(text):
            is_certain = ("event", event) not in self.circuit.signals  # a dependency that has no chance to draw
            triggered = self.circuit.signals.get(("gate", triggered_name(event)))
            return triggered if triggered and is_certain else self.circuit.event(event)
        with suppress(ValueError):
            failure_class, port = split_deviation(text)
            for path in _spellings(str(port)):
                if failure_class in self.layout.classes and (end := self.layout.port(self._scope, path)):
                    is_own = len(path) == 1 and has_port(self.layout.parts[end[1]], side, path[0])
                    key = side if is_own else end[0], deviation_name(str(failure_class), *end[1:])
                    if key in self.circuit.signals:
                        return self.circuit.signals[key]
        prefix = f"{dotted(self._scope)}." if self._scope else ""
        known = [signal.name.replace(prefix, "", 1) for signal in self._simulator.signals if signal.kind]
        help = self._events_meant(text) or suggest(text, known)
        raise ModelError.of(Code.UNKNOWN_EVENT, f"there is no event or deviation `{text}`", span, help)

    def _events_meant(self, text: str) -> str:
        """Help for a name that is a part without its mode, or a mode without its part; otherwise nothing."""
        events, parts = self._names_in_scope(self.layout.event_spans), self._names_in_scope(self.layout.parts)
        for name in map(dotted, (*_spellings(text), split_block_path(text))):
            if meant := [event for event in events if event.startswith(f"{name}.") or event.endswith(f".{name}")]:
                return f"name a part with its mode: {some_of(meant)}"
            if name in parts:
                return "that part has no failure modes"
        if text.endswith(ASSUMED_MODE) and not any(event.endswith(ASSUMED_MODE) for event in events):
            return "that mode is there only with `--assume-failures`"
        return ""

    def _names_in_scope(self, paths: Iterable[Path]) -> set[str]:
        depth = len(self._scope)
        return {dotted(path[depth:]) for path in paths if path[:depth] == self._scope}

    def event_name(self, text: str) -> str | None:
        """As results spell it."""
        for path in _spellings(text):
            if (full := self.layout.name(self._scope, path)) in self.layout.event_spans:
                return dotted(full)
        if text.startswith("uncovered("):
            return self.layout.uncovered_names.get(respelt(text).replace('"', ""))
        return next((name for name in (text, respelt(text)) if ("event", name) in self.circuit.signals), None)


def _spellings(text: str) -> Sequence[Path]:
    with suppress(ValueError):
        return split_path(text), (text,)
    return [(text,)]


class Benches:
    """Hazards with the same coverage share a bench."""

    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        self._benches: dict[object, Bench] = {}

    def get(self, hazard: str | None, isolated: Path | None = None) -> Bench:
        claims = self.layout.claims(hazard)
        key = isolated or frozenset((event, *guards) for event, guards in claims.items())
        if key not in self._benches:
            self._benches[key] = Bench(self.layout, hazard, isolated)
        return self._benches[key]


class Explanation(NamedTuple):
    hazard: str
    occurs: bool
    path: list[Step]
    stops: list[Step]
    impossible: list[str]


def explain(benches: Benches, events: Instants, hazard: str) -> Explanation:
    """Nothing occurs but what is injected: mechanisms work, and conditions are absent."""
    bench = benches.get(hazard)
    trace, top = bench.inject(events), bench.circuit.hazard(hazard)
    if trace.holds(top):
        return Explanation(hazard, True, trace.path_to(top), [], trace.impossible)
    return Explanation(hazard, False, [], trace.stops(), trace.impossible)


def describe_step(step: Step) -> str:
    """On one line, for a step of a path or for a stop."""
    place = f"  ({step.span.brief})" if step.span else ""
    return f"{step.name}{f' = {step.rule}' if step.rule else ''}{place}"


def describe_stop(stop: Step) -> str:
    causes = ", ".join(stop.causes)
    if stop.rule.startswith("covered by"):
        place = f"  ({stop.span.brief})" if stop.span else ""
        return f"{causes} is {stop.rule}; inject `uncovered({stop.causes[0]})` too, to see the rest{place}"
    if stop.stopped_by == "order":
        return f"the order of {causes} is wrong for {describe_step(stop)}"
    if stop.stopped_by == "clock":
        return f"{causes}, which causes nothing by itself{describe_step(stop)}"
    if stop.name:
        return f"{causes} is not enough for {describe_step(stop)}"
    return f"{causes} goes no further: nothing reads it{describe_step(stop)}"
