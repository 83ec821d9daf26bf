"""The rows of an FMEDA: each fault's rate, split into the classes of ISO 26262-5."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from ..logic.graph import FALSE
from ..logic.race import Resources
from ..logic.solver import solve
from ..synthesis import FaultTrees
from ..synthesis.coverage import NO_COVER, Cover
from ..synthesis.events import Event
from ..synthesis.instances import Instance
from ..synthesis.lints import silent_modes, unheeded_modes
from .roles import FaultClass, FewestFaults, Role

_NO_ROLE = Role("safe", None, 0.0)


class Row(NamedTuple):
    """Rates are per hour. With no `event`, the row is the part of a component's rate that no mode accounts for."""

    part: str
    part_rate: float
    event: Event | None
    rate: float | None
    safety_related: bool
    fault_class: FaultClass = "safe"
    escapes: float = 0.0
    dc_latent: float = 0.0
    cover: Cover = NO_COVER
    latent_mechanism: str = ""
    safe_by: str = ""  # "order" or "silence", where that is the only reason

    @property
    def unprotected(self) -> float:
        """The single-point or residual rate."""
        return (self.rate or 0.0) * self.escapes

    @property
    def multiple_point(self) -> float:
        return 0.0 if self.fault_class == "safe" else (self.rate or 0.0) * (1 - self.escapes)

    @property
    def latent(self) -> float:
        return self.multiple_point * (1 - self.dc_latent)


def has_row(event: Event) -> bool:
    return event.kind in ("failure_mode", "common_cause")


class Parts:
    """What every hazard's FMEDA needs to know of the parts, worked out once."""

    def __init__(self, trees: FaultTrees, resources: Resources) -> None:
        self._trees, self._resources = trees, resources
        self._breakers: dict[str, set[Event]] = {}
        design = trees.design
        self._position = {instance.label: position for position, instance in enumerate(design.instances)}
        self._always_related = [i.label for i in design.instances if i.component.safety_related]

    def related_rows(self, roles: Mapping[Event, Role], covers: Mapping[Event, Cover]) -> list[Row]:
        """The rows that make up Σλ. An event of the model itself, such as a common cause, is a part of its own."""
        labels = {event.part for event in roles if event.kind == "failure_mode"}.union(self._always_related)
        rows = [row for label in sorted(labels - {""}) for row in self._rows(label, True, roles, covers)]
        loose = sorted((event for event in roles if not event.part and has_row(event)), key=lambda event: event.name)
        return rows + [self._row(e, e.name, e.law.rate or 0, True, roles[e], covers, False) for e in loose]

    def without_padding(self, related: list[Row]) -> list[Row]:
        """Without the rows that are safe by order or by silence, and without the parts that only those bring in."""
        needed = {row.part for row in related if row.rate and row.fault_class != "safe"}.union(self._always_related)
        return [row for row in related if row.part in needed and not row.safe_by]

    def other_rows(self, related: list[Row]) -> Iterator[Row]:
        labels = {row.part for row in related if row.event is None or row.event.part}
        for label in sorted(self._position.keys() - labels - {""}):
            yield from self._rows(label, False, {}, {})
        counted = {row.event for row in related}
        for event in self._trees.design.root.events.values():
            if has_row(event) and event not in counted:
                yield Row(event.name, event.law.rate or 0, event, event.law.rate, False)

    def instance(self, label: str) -> Instance:
        return self._trees.design.instances[self._position[label]]

    def _rows(self, label: str, related: bool, roles: Mapping[Event, Role], covers: Mapping[Event, Cover]) -> list[Row]:
        design, position = self._trees.design, self._position[label]
        instance = design.instances[position]
        modes = [event for event in instance.events.values() if event.kind == "failure_mode"]
        whole = accounted = sum([event.law.rate or 0.0 for event in modes])
        if instance.rate is not None:  # what went to a beta-factor group is counted there, and only there
            whole = instance.rate - design.given_up.get(label, 0.0)
        silent = (
            ()
            if all(e in roles for e in modes)
            else {*silent_modes(design, instance, design.surveys[position]), *unheeded_modes(design, instance)}
        )
        rows = [self._row(e, label, whole, related, roles.get(e, _NO_ROLE), covers, e.mode in silent) for e in modes]
        if whole - accounted > 1e-9 * whole:
            rows.append(Row(label, whole, None, whole - accounted, related, safe_by="silence"))
        return rows

    def _row(
        self,
        event: Event,
        part: str,
        whole: float,
        related: bool,
        role: Role,
        covers: Mapping[Event, Cover],
        silent: bool,
    ) -> Row:
        cover = covers.get(event, NO_COVER)
        dc_latent, mechanism = 0.0, ""
        for claim in cover.latent:
            if event not in self.breakers(claim.mechanism):
                dc_latent, mechanism = claim.entry.dc_latent, claim.mechanism
                break
        safe_by = "" if role.fault_class != "safe" else "order" if role is not _NO_ROLE else "silence" * silent
        return Row(
            part,
            whole,
            event,
            event.law.rate,
            related,
            role.fault_class,
            role.escapes,
            dc_latent,
            cover,
            mechanism,
            safe_by,
        )

    def breakers(self, mechanism: str) -> set[Event]:
        """The faults that by themselves make the mechanism fail."""
        if mechanism not in self._breakers:
            self._breakers[mechanism] = set()
            if self._trees.broken[mechanism] != FALSE:
                solution = solve(self._trees.tree, self._trees.broken[mechanism], self._resources)
                assert solution.cut_sets
                fewest = FewestFaults(solution.cut_sets, [self._trees.tree.event_at(node) for node in solution.events])
                alone = {event for event, faults in fewest.faults.items() if faults == 1}
                self._breakers[mechanism] = set(self._trees.design.events) if fewest.needs_no_fault else alone
        return self._breakers[mechanism]
