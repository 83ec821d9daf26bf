"""Prime implicants: cut sets that keep their negated events."""

from array import array

from .family import Family
from .function import Diagram, leaf_of
from .graph import FALSE, TRUE, Graph
from .modules import without_modules
from .network import to_network
from .programs import Cone, add_step
from .race import Built, Resources, race
from .simplify import simplify
from .solver import minimal_sets


def prime_implicants(graph: Graph, root: int, resources: Resources) -> Family:
    """The prime implicants of `root`. Raises MemoryError.

    With n events, numbered as `solve` does, event i + n is the negation of event i.
    PI(f) = P + x·(PI(f1) - P) + ~x·(PI(f0) - P), where P = PI(f0·f1) (Coudert and Madre, 1992).
    """
    network = without_modules(simplify(to_network(graph, [root])[0]))
    events = network.events
    run = race(Cone.over_events(network), resources)
    [top] = run.manager.results()

    steps = array("i")
    operand = {FALSE: FALSE, TRUE: TRUE}
    stack = [top]
    while stack:
        if (function := stack[-1]) in operand:
            stack.pop()
            continue
        level, low, high = run.manager.branches(function)
        both = run.manager.conjoin(low, high, resources.most_nodes // 4)
        if missing := [part for part in (both, low, high) if part not in operand]:
            stack += missing
            continue
        plain, negated = 2 * level, 2 * level + 1  # the event's two levels in the family
        without_event = add_step(steps, negated, operand[both], operand[low])
        operand[function] = add_step(steps, plain, without_event, operand[high])

    tests = [test for event in run.program.variables for test in (leaf_of(event), leaf_of(event + events))]
    built = minimal_sets(Built(steps, [operand[top]], tests)).finish(resources)
    diagram = Diagram(2 * events)
    return Family(diagram, diagram.add_table(built.table, built.roots, tests)[0])
