"""What each fault does to a hazard: alone, with a second fault, or only with more."""

import math
from collections.abc import Sequence
from typing import Literal, NamedTuple

from ..logic.family import CheapestSets, Family
from ..synthesis.coverage import Cover
from ..synthesis.events import Event

FaultClass = Literal["single_point", "residual", "multiple_point", "safe"]

# A fault costs more than all coverage events together, so the cheapest set has the fewest faults, and among those
# sets it is the likeliest to slip past the mechanisms. Other conditions cost nothing: they are taken as present.
_FAULT = 1e7
_ROUNDING = 1e-3  # of a sum of costs
_LONGEST_KEPT = 16  # or memory would grow with the square of a wide AND


def _cost(event: Event) -> float:
    if event.is_fault:
        return _FAULT
    if event.kind == "uncovered" and event.law.probability:
        return -math.log(event.law.probability)
    return 0.0


class FewestFaults:
    """For each fault in a family of cut sets, the set with the fewest faults that holds it.

    `faults` says how many that set has. `needs_no_fault` says that some set has none.
    """

    def __init__(self, family: Family, events: Sequence[Event]) -> None:
        self.family, self.events = family, events
        self._cheapest = cheapest = CheapestSets(family, [_cost(event) for event in events])
        self._index = {events[index]: index for index in family.support() if events[index].is_fault}
        self.faults = {event: int((cheapest.cost(index) + _ROUNDING) / _FAULT) for event, index in self._index.items()}
        self.needs_no_fault = cheapest.least < _FAULT
        self._short_sets: dict[Event, list[Event]] = {}  # several tables of each file ask for them

    def holding(self, event: Event) -> list[int]:
        """The event's set, in the numbers of the family."""
        return self._cheapest.holding(self._index[event])

    def cut_set(self, event: Event) -> list[Event]:
        """The event's set, sorted by name. The caller must not change it."""
        members = self._short_sets.get(event)
        if members is None:
            members = sorted((self.events[index] for index in self.holding(event)), key=lambda member: member.name)
            if len(members) <= _LONGEST_KEPT:
                self._short_sets[event] = members
        return members


class Role(NamedTuple):
    """A fault's class for one hazard, and the fewest `faults` in a cut set that holds it.

    `faults` is None if only mechanisms keep it out of every cut set. `escapes` is the share that violates the goal alone.
    """

    fault_class: FaultClass
    faults: int | None
    escapes: float

    @property
    def acts_alone(self) -> bool:
        return self.fault_class in ("single_point", "residual")


def roles_of(
    covered: FewestFaults, bare: FewestFaults, leaky: FewestFaults, covers: dict[Event, Cover]
) -> dict[Event, Role]:
    """The role of each fault that is in a cut set of the hazard's tree, in any of its three forms.

    The tree is `covered` with its mechanisms, `bare` without them, and `leaky` with each just short of full coverage.
    """
    roles = {}
    for event, fewest in (covered.faults | leaky.faults | bare.faults).items():
        faults = covered.faults.get(event)
        fewest = min(fewest, faults or fewest, leaky.faults.get(event, fewest))  # in any form
        if fewest > 2:
            roles[event] = Role("safe", faults, escapes=0.0)
        elif fewest == 2:
            roles[event] = Role("multiple_point", faults, escapes=0.0)
        elif event in covers and covers[event].single:
            roles[event] = Role("residual", faults, escapes=_share_that_escapes(event, covered))
        else:
            roles[event] = Role("single_point", faults, escapes=1.0)
    return roles


def _share_that_escapes(fault: Event, covered: FewestFaults) -> float:
    """The share of a covered fault that slips past its mechanisms with no second fault."""
    if covered.faults.get(fault) != 1:
        return 0.0
    return math.prod([event.law.probability or 0 for event in covered.cut_set(fault) if event.kind == "uncovered"])
