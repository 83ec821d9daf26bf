"""From a Boolean graph to its exact diagram and its minimal cut sets, module by module."""

from array import array
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from .family import Family
from .function import Diagram, Function
from .graph import FALSE, TRUE, Graph
from .kernel import manager
from .modules import Decomposition, decompose
from .network import to_network
from .programs import Cone, Program
from .race import Built, Resources, Run, race
from .simplify import simplify


@dataclass(frozen=True)
class Solution:
    """`events` gives the graph's node for each event. `closure` is the OR of the minimal cut sets."""

    events: list[int]
    function: Function
    closure: Function | None
    cut_sets: Family | None


class Solved(NamedTuple):
    """The diagram nodes that stand for a variable."""

    function: int
    closure: int
    cut_sets: int


class TooLarge(MemoryError):
    """A module did not fit. `solver` holds those that did, for `bounds.bound`."""

    def __init__(self, solver: "Solver") -> None:
        self.solver = solver


def solve(graph: Graph, root: int, resources: Resources, with_cut_sets: bool = True) -> Solution:
    """Cut sets drop negated events. Raises TooLarge."""
    solver = Solver(graph, [root], resources, with_cut_sets)
    if solver.too_large:
        raise TooLarge(solver)
    [literal] = solver.network.roots
    solved = solver.solved.get(literal >> 1, Solved(FALSE, FALSE, FALSE))
    if solver.is_true_at_rest(literal):
        solved = Solved(solver.functions.add(solved.function, TRUE, FALSE) if solved.function else TRUE, TRUE, TRUE)
    function = Function(solver.functions, solved.function)
    if not with_cut_sets:
        return Solution(solver.events, function, None, None)
    closure = Function(solver.functions, solved.closure)
    return Solution(solver.events, function, closure, Family(solver.families, solved.cut_sets))


def compare(graph: Graph, old: int, new: int, resources: Resources) -> tuple[list[int], Family, Family]:
    """The events, the minimal cut sets that only `new` has, and those that only `old` has. Raises MemoryError."""
    solver = Solver(graph, [old, new], resources, True)
    if solver.too_large:
        raise MemoryError
    cone = solver.cone(solver.network.roots)
    built = race(cone, resources).freeze()
    if not cone.is_monotone:
        built = rerun(built).finish(resources)
    before, after = built.roots
    built.table.extend((manager.APPLY, after, before, manager.APPLY, before, after))
    last = len(built.table) // 3 * 2
    changes = rerun(Built(built.table, [last - 2, last], built.variables), zero_suppressed=True).finish(resources)
    gained, lost = solver.add_families(changes)
    return solver.events, gained, lost


def rerun(built: Built, zero_suppressed: bool = False, budget: int = -1) -> Run:
    """A frozen BDD as a program: it gives the upward closure, or as a ZBDD a monotone function's minimal cut sets."""
    return Run(Program(built.table or array("i"), built.roots, built.variables), zero_suppressed, budget)


class Solver:
    """Solves every module under some roots that fits in memory."""

    def __init__(self, graph: Graph, roots: Sequence[int], resources: Resources, with_cut_sets: bool) -> None:
        network, self.events = to_network(graph, roots)
        self.network = decompose(simplify(network))
        self.resources, self.with_cut_sets = resources, with_cut_sets
        self.functions, self.families = Diagram(network.events), Diagram(network.events)
        self.solved = {event: Solved(event + 1, event + 1, event + 1) for event in range(1, network.events + 1)}
        self.at_rest = _values_at_rest(self.network)
        self.too_large = False
        for module in self.network.modules:
            if not self._solve_chain(module):
                self._solve_module(module)

    def is_true_at_rest(self, literal: int) -> bool:
        return bool(self.at_rest[literal >> 1] ^ (literal & 1))

    def cone(self, roots: list[int]) -> Cone:
        return Cone(self.network, roots, self.solved, self.at_rest)

    def add_functions(self, built: Built) -> list[int]:
        tests = [self.solved[variable].function for variable in built.variables]
        return self.functions.add_table(built.table, built.roots, tests)

    def add_families(self, built: Built) -> list[Family]:
        tests = [self.solved[variable].cut_sets for variable in built.variables]
        return [Family(self.families, root) for root in self.families.add_table(built.table, built.roots, tests)]

    def _solve_chain(self, module: int) -> bool:
        """A plain AND or OR of variables needs no search."""
        literals = self.network.arguments[module]
        any_of = bool(self.at_rest[module])
        solved, at_rest = self.solved, self.at_rest
        if module in self.network.votes or not all(
            literal >> 1 in solved and at_rest[literal >> 1] ^ (literal & 1) == any_of for literal in literals
        ):
            return False
        functions, closures, families = zip(*[solved[literal >> 1] for literal in literals], strict=True)
        function = self.functions.add_chain(functions, any_of)
        closure = function if closures == functions else self.functions.add_chain(closures, any_of)
        solved[module] = Solved(function, closure, self.families.add_chain(families, any_of))
        return True

    def _solve_module(self, module: int) -> None:
        if self.too_large:
            return
        cone = self.cone([2 * module + self.at_rest[module]])
        try:
            built = race(cone, self.resources).freeze()
            if built.roots == [FALSE]:
                self.network.arguments[module] = [self.at_rest[module]]
                self.network.votes.pop(module, None)
                return
            closed, minimal = built, None
            if self.with_cut_sets:
                closed = built if cone.is_monotone else rerun(built).finish(self.resources)
                minimal = rerun(closed, zero_suppressed=True).finish(self.resources)
        except MemoryError:
            self.too_large = True
            return
        [function] = [closure] = self.add_functions(built)
        parts = [self.solved[variable] for variable in built.variables]
        if closed is not built or any(part.closure != part.function for part in parts):
            [closure] = self.functions.add_table(closed.table, closed.roots, [part.closure for part in parts])
        self.solved[module] = Solved(function, closure, self.add_families(minimal)[0].root if minimal else FALSE)


def _values_at_rest(network: Decomposition) -> list[int]:
    """Each node's value, 0 or 1, when no event has occurred."""
    values = [0] * len(network.arguments)
    for gate in network.gates:
        literals = network.arguments[gate]
        true = sum([values[literal >> 1] ^ (literal & 1) for literal in literals])
        values[gate] = int(true >= network.votes.get(gate, len(literals)))
    return values
