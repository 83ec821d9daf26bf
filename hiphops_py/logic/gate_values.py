"""The exact probability of many nodes at once, for the labels of a drawing."""

from collections.abc import Callable, Sequence

from .function import Diagram, leaf_of
from .graph import Graph
from .kernel import ENGINE, passes
from .modules import without_modules
from .network import to_network
from .orders import candidate_orders
from .programs import Cone
from .race import Resources, Run

_MOST_WORK = 4_000_000 if ENGINE == "compiled" else 0


def probabilities(
    graph: Graph, nodes: Sequence[int], chance: Callable[[int], float], resources: Resources
) -> list[float]:
    """The probability of each node, given the `chance` of each event's.

    One diagram holds them all, so no module helps. Raises MemoryError if that takes over a moment's work.
    """
    network, events = to_network(graph, nodes)
    cone = Cone.over_events(without_modules(network))
    built = Run(cone.program(next(candidate_orders(cone)))).finish(resources, _MOST_WORK)
    diagram = Diagram(network.events)
    roots = diagram.add_table(built.table, built.roots, [leaf_of(event) for event in built.variables])
    values = passes.evaluate(diagram.nodes, list(map(chance, events)), True)
    return [values[root] for root in roots]
