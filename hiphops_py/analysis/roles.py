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


class FewestFaults:
    """For each event in a family of cut sets, the set with the fewest faults that holds it."""

    def __init__(self, family: Family, events: Sequence[Event]) -> None:
        self.family, self.events = family, events
        costs = [
            _FAULT if event.is_fault else -math.log(event.law.probability or 1) if event.kind == "uncovered" else 0.0
            for event in events
        ]
        self._cheapest = cheapest = CheapestSets(family, costs)
        self._index = {events[index]: index for index in family.support() if events[index].is_fault}
        self.faults = {event: int((cheapest.cost(index) + 1e-3) / _FAULT) for event, index in self._index.items()}
        self.needs_no_fault = cheapest.least < _FAULT

    def holding(self, event: Event) -> list[int]:
        """The event's set, in the numbers of the family."""
        return self._cheapest.holding(self._index[event])

    def cut_set(self, event: Event) -> list[Event]:
        return sorted((self.events[index] for index in self.holding(event)), key=lambda member: member.name)


class Role(NamedTuple):
    """`faults` is None if only mechanisms keep the fault out of every cut set. `escapes` is the share that is residual."""

    fault_class: FaultClass
    faults: int | None
    escapes: float


def roles_of(
    covered: FewestFaults, bare: FewestFaults, leaky: FewestFaults, covers: dict[Event, Cover]
) -> dict[Event, Role]:
    """The role of each fault that is in a cut set of the hazard's tree, in any of its three forms."""
    roles = {}
    for event, fewest in (covered.faults | leaky.faults | bare.faults).items():
        faults = covered.faults.get(event)
        fewest = min(fewest, faults or fewest, leaky.faults.get(event, fewest))
        if fewest > 1:
            roles[event] = Role("multiple_point" if fewest == 2 else "safe", faults, 0.0)
        elif event in covers and covers[event].single:
            missed = (
                [e.law.probability or 0 for e in covered.cut_set(event) if e.kind == "uncovered"]
                if faults == 1
                else [0.0]
            )
            roles[event] = Role("residual", faults, math.prod(missed))
        else:
            roles[event] = Role("single_point", faults, 1.0)
    return roles
