"""A hazard's minimal cut sequences, in the names of its events."""

from collections.abc import Sequence
from dataclasses import dataclass

from ..logic.race import Resources
from ..logic.temporal.orders import Orders
from ..logic.temporal.sequences import Sequences
from ..model.laws import is_renewed
from ..synthesis import FaultTrees
from ..synthesis.tree import Tree
from .options import Options

_STATES_IN_A_PATH = 20  # a path of the search costs about as much as this many states of a chain


def sequences_of(trees: FaultTrees, root: int, options: Options, resources: Resources) -> Sequences:
    """Of a root in `tree.dynamics`. Raises MemoryError."""
    tree, parameters = trees.tree, trees.design.model.parameters
    return Sequences(
        tree,
        tree.dynamics[root],
        root,
        is_fixed=lambda node: tree.event_at(node).law.probability is not None,
        is_mended=lambda node: is_renewed(tree.event_at(node).law, parameters),
        resources=resources,
        most_paths=options.max_states // _STATES_IN_A_PATH,
    )


@dataclass(frozen=True)
class NamedSequences:
    """`nodes` gives the tree's node for each event of the cut sets."""

    sequences: Sequences
    tree: Tree
    nodes: Sequence[int]

    def _name(self, node: int) -> str:
        return self.tree.event_at(node).name

    @property
    def fingerprint(self) -> str:
        return f"{self.sequences.fingerprint(self._name):08x}"

    def orders_of(self, events: Sequence[int]) -> Orders[str] | None:
        """None if any order will do."""
        orders = self.sequences.orders([self.nodes[event] for event in events], self._name)
        return None if orders.is_any_order else orders
