"""A hazard's minimal cut sets, held as a diagram and listed only on request."""

import math
import zlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import islice
from typing import Protocol

from ..logic.family import Family, costs_of
from ..logic.temporal.orders import Orders
from ..logic.truncate import within_budget

DEFAULT_LISTED = 1000
MOST_SEQUENCES = 120  # listed for one cut set
_MOST_SORTED = 200_000
_ROUNDING = 1e-9


@dataclass(frozen=True)
class CutSet:
    """Events, by name, that together cause a hazard. A negated event is written `~name`.

    `orders` is None unless only some orders of the events cause it. `probability` is that of all occurring, in any order.
    """

    events: tuple[str, ...]
    probability: float | None
    orders: Orders[str] | None = field(default=None, repr=False, compare=False)

    @property
    def sequences(self) -> list[tuple[str, ...]] | None:
        """The first of the orders that cause the hazard, each earliest event first. None if any order does."""
        return sorted(islice(self.orders, MOST_SEQUENCES)) if self.orders else None

    @property
    def sequence_count(self) -> int | None:
        return self.orders.count if self.orders else None

    @property
    def order(self) -> int:
        return len(self.events)

    def __iter__(self) -> Iterator[str]:
        return iter(self.events)


class Sequencing(Protocol):
    """Knows in which orders the sets of a family cause their hazard."""

    @property
    def fingerprint(self) -> str: ...

    def orders_of(self, events: Sequence[int]) -> Orders[str] | None: ...


@dataclass(frozen=True, repr=False)
class CutSets:
    """Iterating gives every cut set lazily: the most probable first, unless there are too many to sort.

    With `sequencing`, they are the sets of the minimal cut sequences, and one may hold another whose order it lacks.
    """

    family: Family
    names: Sequence[str]
    probabilities: Sequence[float | None]
    complete: bool = True
    sequencing: Sequencing | None = None

    @property
    def count(self) -> int:
        return self.family.count

    @property
    def by_order(self) -> dict[int, int]:
        return self.family.by_order

    @cached_property
    def is_quantified(self) -> bool:
        return None not in self.probabilities or all(self.probabilities[e] is not None for e in self.family.support())

    def most_probable(self, count: int) -> list[CutSet]:
        """The `count` most probable cut sets; without probabilities, those of the lowest order."""
        costs = costs_of(self.weights) if self.is_quantified else [1.0] * len(self.names)
        best = map(self._named, islice(self.family.cheapest_first(costs), count))
        if self.is_quantified:
            return sorted(best, key=lambda cut_set: (-(cut_set.probability or 0), cut_set.order, cut_set.events))
        return sorted(best, key=lambda cut_set: (cut_set.order, cut_set.events))

    def listed(self, count: int | None) -> Iterator[CutSet]:
        """The `count` most probable cut sets, or with None all of them."""
        return iter(self if count is None else self.most_probable(count))

    def __iter__(self) -> Iterator[CutSet]:
        if self.count <= _MOST_SORTED:
            return iter(self.most_probable(self.count))
        return map(self._named, self.family)

    def __repr__(self) -> str:
        return f"<{self.count:,} cut sets{'' if self.complete else ', incomplete'}>"

    @cached_property
    def weights(self) -> list[float]:
        """Each event's probability. An unquantified one weighs 1, so that a cut-off can never drop it."""
        return [1.0 if probability is None else probability for probability in self.probabilities]

    @property
    def fingerprint(self) -> str:
        """Changes with any set: the sum over all of them of a product of weights made from the names."""
        total = self.family.total([0.5 + zlib.crc32(name.encode()) / 2**32 for name in self.names])
        return f"{total:.9e}/{self.sequencing.fingerprint}" if self.sequencing else f"{total:.9e}"

    def limited(self, max_order: int | None, cut_off: float | None) -> "CutSets":
        """Those of up to `max_order` events that are at least as probable as `cut_off`; itself, if that is all of them."""
        family = self.family
        if max_order is not None:
            family = within_budget(family, [1.0] * len(self.names), max_order)
        if cut_off:
            family = within_budget(family, costs_of(self.weights), _ROUNDING - math.log(cut_off))
        return self if family.count == self.count else replace(self, family=family, complete=False)

    def _named(self, events: list[int]) -> CutSet:
        factors = [self.probabilities[event] for event in events]
        probability = None if None in factors else float(math.prod(sorted(factors)))  # type: ignore[arg-type,type-var]
        orders = self.sequencing.orders_of(events) if self.sequencing else None
        return CutSet(tuple(sorted([self.names[event] for event in events])), probability, orders)
