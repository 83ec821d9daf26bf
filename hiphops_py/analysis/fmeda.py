"""The rows of an FMEDA: each fault's rate, split into the classes of ISO 26262-5."""

from collections import defaultdict
from collections.abc import Container, Iterable, Iterator, Mapping
from enum import StrEnum
from functools import cached_property
from typing import NamedTuple

from ..logic.function import Function
from ..logic.graph import FALSE
from ..logic.race import Resources
from ..logic.solver import solve
from ..synthesis import FaultTrees
from ..synthesis.coverage import NO_COVER, Claim, Cover
from ..synthesis.events import Event
from ..synthesis.instances import Instance
from ..synthesis.lints import silent_modes, unheeded_modes
from .roles import FaultClass, FewestFaults, Role

_NO_ROLE = Role("safe", faults=None, escapes=0.0)  # that of a fault in no cut set


class SafeBy(StrEnum):
    """The weak reason for which a rate counts as safe, where it has no other."""

    NEITHER = ""
    ORDER = "order"  # it takes three faults or more
    SILENCE = "silence"  # the model says nothing of what it does


class Row(NamedTuple):
    """One fault in one hazard's FMEDA. Rates are per hour.

    With no `event`, the row is the part of a component's rate that no mode accounts for. `part_rate` and `given_rate`
    are the part's and the mode's as the model gives them, so their ratio is the mode's share. From there:

        effective_rate = given_rate * (1 - safe_fraction) * (1 - common_cause_share)
        rate           = effective_rate + given_rate * safe_fraction

    `rate` counts in Σλ, and `effective_rate` is what the classes divide. The `common_cause_share` counts in the row of
    its beta-factor group instead, once for all members.

    `perceived` says that the driver notices what `latent_mechanism` reveals. `breaks` names the mechanisms that this
    fault alone makes fail, also in a row that is not safety-related.
    """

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
    safe_by: SafeBy = SafeBy.NEITHER
    analysed: bool = True  # if not, it is in no cut set, but reaches a path that could not be followed
    perceived: bool = False
    breaks: tuple[str, ...] = ()

    @property
    def given_rate(self) -> float | None:
        return self.event.given_rate if self.event and self.event.kind == "failure_mode" else self.rate

    @property
    def safe_fraction(self) -> float:
        return self.event.safe_fraction if self.event else 0.0

    @property
    def common_cause_share(self) -> float:
        return self.event.beta if self.event else 0.0

    @property
    def effective_rate(self) -> float:
        rate = self.event.law.rate if self.event else self.rate
        return rate or 0.0

    @property
    def is_transient(self) -> bool:
        return bool(self.event and self.event.transient)

    @property
    def unprotected(self) -> float:
        """The single-point or residual rate."""
        return self.effective_rate * self.escapes

    @property
    def multiple_point(self) -> float:
        return 0.0 if self.fault_class == "safe" else self.effective_rate * (1 - self.escapes)

    @property
    def latent(self) -> float:
        return self.multiple_point * (1 - self.dc_latent)


def has_row(event: Event) -> bool:
    """Whether an FMEDA lists the event."""
    return event.kind in ("failure_mode", "common_cause")


def _counted_rate(event: Event) -> float | None:
    """What a fault adds to Σλ."""
    if event.law.rate is None:
        return None
    return event.law.rate + (event.given_rate or 0.0) * event.safe_fraction


class _Part(NamedTuple):
    """What the rows of one part have in common."""

    label: str
    rate: float
    safety_related: bool
    silent_modes: Container[str] = ()


def _as_part(event: Event, safety_related: bool) -> _Part:
    """An event of the model itself, such as a common cause, is a part of its own."""
    return _Part(event.name, event.given_rate or event.law.rate or 0.0, safety_related)


class Parts:
    """What every hazard's FMEDA needs to know of the parts, worked out once."""

    def __init__(self, trees: FaultTrees, resources: Resources) -> None:
        self._trees, self._resources = trees, resources
        self._breakers: dict[str, set[Event]] = {}
        self._failures: dict[str, tuple[Function, list[Event]]] = {}
        design = trees.design
        self._position = {instance.label: position for position, instance in enumerate(design.instances)}
        self._always_related = [instance.label for instance in design.instances if instance.component.safety_related]

    def related_rows(self, roles: Mapping[Event, Role], covers: Mapping[Event, Cover]) -> list[Row]:
        """The rows that make up Σλ: all those of each part that has a fault with a role, or is marked as related."""
        labels = {event.part for event in roles if event.kind == "failure_mode"}.union(self._always_related)
        rows = []
        for label in sorted(labels - {""}):
            rows += self._rows_of_part(label, roles, covers, safety_related=True)
        loose = [event for event in roles if not event.part and has_row(event)]
        for event in sorted(loose, key=lambda event: event.name):
            part = _as_part(event, safety_related=True)
            rows.append(self._row(event, part, roles[event], covers.get(event, NO_COVER)))
        return rows

    def without_padding(self, related: list[Row]) -> list[Row]:
        """The rows without those that are safe by order or by silence, and without the parts that only those bring in."""
        needed = {row.part for row in related if row.effective_rate and row.fault_class != "safe"}
        needed.update(self._always_related)
        return [row for row in related if row.part in needed and not row.safe_by]

    def other_rows(self, related: list[Row]) -> Iterator[Row]:
        """The rows of every part that has none among the `related` ones."""
        labels = {row.part for row in related if row.event is None or row.event.part}
        for label in sorted(self._position.keys() - labels - {""}):
            yield from self._rows_of_part(label, roles={}, covers={}, safety_related=False)
        counted = {row.event for row in related}
        for event in self._trees.design.root.events.values():
            if has_row(event) and event not in counted:
                yield self._row(event, _as_part(event, safety_related=False), _NO_ROLE, NO_COVER)

    def instance(self, label: str) -> Instance:
        return self._trees.design.instances[self._position[label]]

    def _rows_of_part(
        self, label: str, roles: Mapping[Event, Role], covers: Mapping[Event, Cover], *, safety_related: bool
    ) -> list[Row]:
        """A row for each of its failure modes, and one for what they leave of its rate."""
        design, position = self._trees.design, self._position[label]
        instance = design.instances[position]
        modes = [event for event in instance.events.values() if event.kind == "failure_mode"]
        accounted = sum([mode.given_rate or 0.0 for mode in modes])
        part_rate = accounted if instance.rate is None else instance.rate
        silent: Container[str] = ()
        if not all(mode in roles for mode in modes):
            silent = {*silent_modes(design, instance, design.surveys[position]), *unheeded_modes(design, instance)}
        part = _Part(label, part_rate, safety_related, silent)
        rows = [self._row(mode, part, roles.get(mode, _NO_ROLE), covers.get(mode, NO_COVER)) for mode in modes]
        remainder = part_rate - accounted
        if remainder > 1e-9 * part_rate:
            rows.append(
                Row(label, part_rate, event=None, rate=remainder, safety_related=safety_related, safe_by=SafeBy.SILENCE)
            )
        return rows

    def _row(self, event: Event, part: _Part, role: Role, cover: Cover) -> Row:
        dc_latent, mechanism = 0.0, ""
        if cover.latent and (revealing := self.unbroken(event, cover.latent)):
            dc_latent, mechanism = revealing[0].entry.dc_latent, revealing[0].mechanism
        is_safe = role.fault_class == "safe"
        is_unfollowed = is_safe and event in self._trees.unfollowed
        if is_safe and role is not _NO_ROLE:
            safe_by = SafeBy.ORDER
        elif is_safe and (is_unfollowed or event.mode in part.silent_modes):
            safe_by = SafeBy.SILENCE
        else:
            safe_by = SafeBy.NEITHER
        return Row(
            part=part.label,
            part_rate=part.rate,
            event=event,
            rate=_counted_rate(event),
            safety_related=part.safety_related,
            fault_class=role.fault_class,
            escapes=role.escapes,
            dc_latent=dc_latent,
            cover=cover,
            latent_mechanism=mechanism,
            safe_by=safe_by,
            analysed=not is_unfollowed,
            perceived=bool(mechanism) and self._trees.design.model.mechanisms[mechanism].perceived,
            breaks=self._broken_by.get(event, ()),
        )

    @cached_property
    def _broken_by(self) -> dict[Event, tuple[str, ...]]:
        """The mechanisms that each fault breaks. One that is broken with no fault at all is no fault's doing."""
        names: defaultdict[Event, list[str]] = defaultdict(list)
        for mechanism in sorted(self._trees.broken):
            if (faults := self.breakers(mechanism)) is not self._every_event:
                for event in faults:
                    names[event].append(mechanism)
        return {event: tuple(mechanisms) for event, mechanisms in names.items()}

    @cached_property
    def _every_event(self) -> set[Event]:
        return set(self._trees.design.events)

    def unbroken(self, event: Event, claims: Iterable[Claim]) -> list[Claim]:
        """Those of a fault's claims whose mechanisms it does not break."""
        return [claim for claim in claims if event not in self.breakers(claim.mechanism)]

    def failure_of(self, mechanism: str) -> tuple[Function, list[Event]]:
        """The function that says when a mechanism fails, and its events. The mechanism must be able to fail."""
        self.breakers(mechanism)
        return self._failures[mechanism]

    def breakers(self, mechanism: str) -> set[Event]:
        """The faults that by themselves make the mechanism fail."""
        if mechanism not in self._breakers:
            self._breakers[mechanism] = set()
            if self._trees.broken[mechanism] != FALSE:
                self._solve_mechanism(mechanism)
        return self._breakers[mechanism]

    def _solve_mechanism(self, mechanism: str) -> None:
        solution = solve(self._trees.tree, self._trees.broken[mechanism], self._resources)
        assert solution.cut_sets
        events = [self._trees.tree.event_at(node) for node in solution.events]
        self._failures[mechanism] = solution.function, events
        fewest = FewestFaults(solution.cut_sets, events)
        alone = {event for event, faults in fewest.faults.items() if faults == 1}
        self._breakers[mechanism] = self._every_event if fewest.needs_no_fault else alone
