"""What synthesis gives: each hazard's fault tree, in three forms."""

from dataclasses import dataclass
from typing import NamedTuple

from ..diagnostics import Diagnostic
from .coverage import Cover
from .design import Design
from .events import Event
from .tree import Tree


class Forms(NamedTuple):
    """The roots of a hazard's tree in its three forms; see `Top`."""

    node: int
    bare: int
    leaky: int


@dataclass(frozen=True)
class Top:
    """A hazard's node in the tree, with its coverage sub-trees (`node`) and with no mechanisms at all (`bare`).

    `leaky` is the tree as it is just short of each coverage of 100%, which hides the faults of other mechanisms.
    All three are static. Where the order of events matters, they are the static bounds of the roots in `temporal`, so
    code that knows nothing of order is never optimistic.
    """

    node: int
    bare: int
    leaky: int
    covers: dict[Event, Cover]
    temporal: Forms | None = None

    @property
    def written(self) -> int:
        """The root of the tree as the model says it, with any temporal gates."""
        return self.temporal.node if self.temporal else self.node


@dataclass(frozen=True)
class FaultTrees:
    """`broken` gives each mechanism's `fails_when` as a static node, with no coverage inside it."""

    design: Design
    tree: Tree
    tops: dict[str, Top]
    broken: dict[str, int]
    diagnostics: tuple[Diagnostic, ...]
    unfollowed: frozenset[Event] = frozenset()  # the faults that reach a path which could not be followed
