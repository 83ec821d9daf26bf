"""What the names of a model mean. It is written apart from synthesis on purpose, so that each checks the other."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

from ..diagnostics import Span
from ..model.expressions import Deviation, Logic, PortGroup, subexpressions
from ..model.names import Path, by_one_line, dotted
from ..model.system import CommonCause, Component, Connection, Coverage, FailureMode, Model

Side = str  # "in" for what a port receives, "out" for what it emits
Source = tuple[Side, Path, str] | Connection
Claims = dict[Path, list[tuple[str, Coverage]]]


class Layout:
    """The model must have passed synthesis' checks."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self.parts = dict(model.root.walk())
        self._wiring: dict[Path, dict[Path, list[Source]]] = {}
        self._typed: dict[Path, dict[str, str]] = {}
        self.caused_by: defaultdict[Path, list[Path]] = defaultdict(list)
        for name, cause in model.common_causes.items():
            for affected in cause.causes + cause.members:
                self.caused_by[self.exact(affected.path)].append((name,))

    def events(self) -> Iterator[tuple[Path, Span | None]]:
        for path, part in self.parts.items():
            yield from (((*path, name), mode.span) for name, mode in part.failure_modes.items())
            yield from (((*path, name), condition.span) for name, condition in part.conditions.items())
        yield from (((name,), cause.span) for name, cause in self.model.common_causes.items())

    @cached_property
    def event_spans(self) -> dict[Path, Span | None]:
        return dict(self.events())

    @cached_property
    def classes(self) -> list[str]:
        model = self.model
        if model.classes is not None:
            return sorted(model.classes)
        logics = [h.cause for h in model.hazards.values()] + [m.fails_when for m in model.mechanisms.values()]
        logics += [cause.when for cause in model.common_causes.values()]
        named: set[object] = set()
        for part in self.parts.values():
            named.update(name for name, _ in part.deviations or ())
            named.update(link.failure_class for link in part.connections)
            logics += [*part.gates.values(), *(rule.logic for rule in (part.deviations or {}).values())]
            logics += [link.source for link in part.connections if isinstance(link.source, Logic)]
        for logic in {id(logic.tree): logic for logic in logics if logic}.values():
            named.update(p.failure_class for p in subexpressions(logic.tree) if isinstance(p, Deviation | PortGroup))
        return sorted(name for name in named if isinstance(name, str))

    def mode(self, event: Path) -> FailureMode | None:
        return self.parts[event[:-1]].failure_modes.get(event[-1])

    def common_cause(self, event: Path) -> CommonCause | None:
        return self.model.common_causes.get(event[0]) if len(event) == 1 else None

    def is_fixed(self, event: Path) -> bool:
        """Whether it has a fixed probability, and so is drawn at the start. A beta-factor group is as its members are."""
        if cause := self.common_cause(event):
            if cause.beta is not None and cause.members:
                member = self.mode(self.exact(cause.members[0].path))
                return bool(member and member.law.probability is not None)
            return bool(cause.when) or cause.law.probability is not None
        return (self.mode(event) or self.parts[event[:-1]].conditions[event[-1]]).law.probability is not None

    def exact(self, path: Path) -> Path:
        """With the real names of the components that the path goes through."""
        if path[:-1] in self.parts:
            return path
        owner: Path = ()
        for name in path[:-1]:
            if (*owner, name) not in self.parts and owner in self.parts:
                self._typed[owner] = self._typed.get(owner) or by_one_line(self.parts[owner].components)
                name = self._typed[owner].get(name, name)
            owner += (name,)
        return *owner, path[-1]

    def name(self, scope: Path, path: Path) -> Path | None:
        """The full path of an event or a gate."""
        for full in (self.exact(scope + path), self.exact(path)):
            if full in self.event_spans or (full[:-1] in self.parts and full[-1] in self.parts[full[:-1]].gates):
                return full
        return None

    def port(self, scope: Path, path: Path) -> tuple[Side, Path, str] | None:
        """Of its own ports a component means what they receive, and of another's what they emit."""
        owners = [scope] if len(path) == 1 else [self.exact(scope + path)[:-1], self.exact(path)[:-1]]
        for owner in owners:
            for side in ("in", "out") if len(path) == 1 else ("out", "in"):
                if owner in self.parts and has_port(self.parts[owner], side, path[-1]):
                    return side, owner, path[-1]
        return None

    def sources(self, system: Path, target: Path) -> list[Source]:
        """What the connections inside `system` bring to (child, port), or to its own (port,)."""
        if system not in self._wiring:
            self._wiring[system] = _wire(system, self.parts[system])
        return self._wiring[system].get(target, [])

    def needs_source(self, path: Path, failure_class: str) -> bool:
        said = (self.parts[path[:depth]].loops.get(failure_class) for depth in range(len(path), -1, -1))
        return next(filter(None, said), None) == "needs_source"

    @cached_property
    def uncovered_names(self) -> dict[str, str]:
        """The coverage events of any hazard, by their names without quotes."""
        guards = (pair for hazard in (None, *self.model.hazards) for pair in self.claims(hazard).items())
        names = {uncovered_name(event, name, len(claims) > 1) for event, claims in guards for name, _ in claims}
        return {name.replace('"', ""): name for name in names}

    def claims(self, hazard: str | None) -> Claims:
        """The mechanisms that stand guard over each event for a hazard; with None, those that name no hazards."""
        by_event: defaultdict[Path, dict[str, Coverage]] = defaultdict(dict)
        ftti = self.model.hazards[hazard].ftti if hazard is not None else None
        for name, mechanism in self.model.mechanisms.items():
            is_late = ftti is not None and (mechanism.handling_time or 0.0) > ftti * (1 + 1e-9)
            for entry in sorted(
                mechanism.covers, key=lambda e: (isinstance(e.hazards, tuple), -e.dc_single, -e.dc_latent)
            ):
                if not isinstance(entry.hazards, tuple) or any(goal.path == (hazard,) for goal in entry.hazards):
                    by_event[self.exact(entry.event.path)][name] = replace(entry, dc_single=0.0) if is_late else entry
        claims = {}
        for event, entries in by_event.items():
            ranked = sorted(entries.items(), key=lambda item: (-item[1].dc_single, -item[1].dc_latent, item[0]))
            counted = ranked if all(entry.independent for entry in entries.values()) else ranked[:1]
            claims[event] = [(name, entry) for name, entry in counted if entry.dc_single]
        return claims


def has_port(part: Component, side: Side, port: str) -> bool:
    return part.members.get(port, port) in (part.inputs if side == "in" else part.outputs) or port in part.ports


def uncovered_name(event: Path, mechanism: str, one_of_several: bool) -> str:
    if one_of_several:
        return f"uncovered({dotted(event)}, {dotted([mechanism])})"
    return f"uncovered({dotted(event)})"


def _wire(path: Path, system: Component) -> dict[Path, list[Source]]:
    import networkx as nx

    def sender(end: Path) -> Source:
        return "out" if len(end) > 1 else "in", path + end[:-1], end[-1]

    wiring: defaultdict[Path, list[Source]] = defaultdict(list)
    for link in system.connections:
        if not link.two_way:
            wiring[link.target].append(link if isinstance(link.source, Logic) else sender(link.source))
    pairs = [
        (link.source, link.target) for link in system.connections if link.two_way and isinstance(link.source, tuple)
    ]
    for net in nx.connected_components(nx.Graph(pairs)):
        for end in net:
            wiring[end] += [sender(other) for other in sorted(net) if other != end]
    return wiring
