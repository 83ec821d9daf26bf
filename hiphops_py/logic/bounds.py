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
    """Bounds that are exact wherever at most k variables are true, for the highest k whose diagrams fit."""
    resources = solver.resources
    fuel = _FUEL_PER_NODE * resources.most_nodes
    cone = solver.cone(solver.network.roots)
    programs = [cone.program(order, bounds=True) for order in candidate_orders(cone)]
    order = -1  # so far, nothing is known
    both, minimal = Built(array("i"), [FALSE, TRUE], []), Built(array("i"), [FALSE], [])
    with suppress(MemoryError):
        for budget in count():
            if budget == _ORDER_TRIAL:
                both, best = _smallest(programs, budget, resources, fuel)
                programs = [best]
            else:
                both = Run(programs[0], budget=budget).finish(resources, fuel)
            lower, upper = both.roots
            lower_alone = Built(both.table, [lower], both.variables)
            minimal = minimal_sets(lower_alone, negated=both.variables).finish(resources, fuel)
            order = budget
            if lower == upper:
                break
    below, above = (Function(solver.functions, root) for root in solver.add_functions(both))
    [family] = solver.add_families(minimal)
    return Bounds(below, above, within_budget(family, [1.0] * family.event_count, order), order)


def _smallest(programs: list[Program], budget: int, resources: Resources, fuel: int) -> tuple[Built, Program]:
    """The smallest diagram that one of the programs builds, and that program. Raises MemoryError if none fits."""
    trials = []
    for program in programs:
        with suppress(MemoryError):
            trials.append((Run(program, budget=budget).finish(resources, fuel), program))
    if not trials:
        raise MemoryError
    return min(trials, key=lambda trial: len(trial[0].table))
