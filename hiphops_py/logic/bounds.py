"""What can still be proved of a function whose diagram does not fit in memory."""

from array import array
from contextlib import suppress
from dataclasses import dataclass
from itertools import count

from .family import Family
from .function import Function
from .graph import FALSE, TRUE
from .orders import candidate_orders
from .programs import Program
from .race import Built, Resources, Run
from .solver import Solver, minimal_sets
from .truncate import within_budget

_ORDER_TRIAL = 2  # the budget at which the variable orders are compared
_FUEL_PER_NODE = 1  # a full table makes the cache forget, so work needs a bound too


@dataclass(frozen=True)
class Bounds:
    """`lower` implies the function, which implies `upper`. `cut_sets` holds all those of up to `order` events."""

    lower: Function
    upper: Function
    cut_sets: Family
    order: int


def bound(solver: Solver) -> Bounds:
    """Builds diagrams that are exact wherever at most k variables are true, for rising k, while they fit."""
    resources = solver.resources
    fuel = _FUEL_PER_NODE * resources.most_nodes
    cone = solver.cone(solver.network.roots)
    programs = [cone.program(order, bounds=True) for order in candidate_orders(cone)]
    order, both, minimal = -1, Built(array("i"), [FALSE, TRUE], []), Built(array("i"), [FALSE], [])
    with suppress(MemoryError):
        for budget in count():
            built, program = _smallest(programs if budget == _ORDER_TRIAL else programs[:1], budget, resources, fuel)
            programs = [program] if budget >= _ORDER_TRIAL else programs
            both = built
            lower = Built(built.table, built.roots[:1], built.variables)
            minimal, order = minimal_sets(lower, built.variables).finish(resources, fuel), budget
            if built.roots[0] == built.roots[1]:
                break
    below, above = (Function(solver.functions, root) for root in solver.add_functions(both))
    [family] = solver.add_families(minimal)
    return Bounds(below, above, within_budget(family, [1.0] * family.event_count, order), order)


def _smallest(programs: list[Program], budget: int, resources: Resources, fuel: int) -> tuple[Built, Program]:
    trials = []
    for program in programs:
        with suppress(MemoryError):
            trials.append((Run(program, budget=budget).finish(resources, fuel), program))
    if not trials:
        raise MemoryError
    return min(trials, key=lambda trial: len(trial[0].table))
