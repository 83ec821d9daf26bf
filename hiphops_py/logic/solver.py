"""From a Boolean graph to its exact diagram and its minimal cut sets, module by module."""

from collections.abc import Callable, Container, Hashable, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import NamedTuple

from .classes import Member, condense
from .family import Family
from .function import Diagram, Function
from .graph import FALSE, TRUE, Graph
from .kernel import manager
from .modules import Decomposition, decompose
from .network import Network, to_network
from .programs import Cone, Program
from .race import Built, Resources, Run, race
from .simplify import simplify
from .states import CoveredClass, ThreeStates, add_with_states


@dataclass(frozen=True)
class Solution:
    """`events` gives the graph's node for each event. `closure` gives the OR of the minimal cut sets, on request."""

    events: list[int]
    function: Function
    cut_sets: Family | None
    closure: Callable[[], Function]
    is_monotone: bool


class Solved(NamedTuple):
    """The diagram nodes that stand for a variable."""

    function: int
    cut_sets: int


class TooLarge(MemoryError):
    """A module did not fit. `solver` holds those that did, for `bounds.bound`; its variables are independent."""

    def __init__(self, make_solver: Callable[[], "Solver"]) -> None:
        self._make_solver = make_solver

    @cached_property
    def solver(self) -> "Solver":
        return self._make_solver()


def share(graph: Graph, roots: Sequence[int]) -> None:
    """Does once, for roots that will each be solved, the work on the covered events under them."""
    if condensed := condense(*to_network(graph, roots), roots):
        graph.shared |= dict.fromkeys(roots, condensed)


def solve(graph: Graph, root: int, resources: Resources, with_cut_sets: bool = True) -> Solution:
    """Cut sets drop negated events. Raises TooLarge."""
    plain = None if root in graph.shared else to_network(graph, [root])
    if condensed := condense(*plain, [root]) if plain else graph.shared[root]:
        network, events, classes = condensed.under(graph, root)
        solver = Solver(graph, [root], resources, with_cut_sets, (network, events), classes)
        if solver.too_large:
            del solver  # the traceback would keep its diagrams
            raise TooLarge(partial(Solver, graph, [root], resources, with_cut_sets))
        return _solution(solver)
    whole = Solver(graph, [root], resources, with_cut_sets, plain)
    if whole.too_large:
        raise TooLarge(lambda: whole)
    return _solution(whole)


def _solution(solver: "Solver") -> Solution:
    [literal] = solver.network.roots
    solved = solver.solved.get(literal >> 1, Solved(FALSE, FALSE))
    closure = partial(
        _closure, solver.functions, solver.inexact, solver.stateful, literal >> 1, solved.function, solver.resources
    )
    at_rest = solver.is_true_at_rest(literal)
    if at_rest:
        solved = Solved(solver.functions.add(solved.function, TRUE, FALSE) if solved.function else TRUE, TRUE)
        closure = partial(Function, solver.functions, TRUE)
    cut_sets = Family(solver.families, solved.cut_sets) if solver.with_cut_sets else None
    function = Function(solver.functions, solved.function)
    return Solution(solver.events, function, cut_sets, closure, not (at_rest or solver.inexact))


def _closure(
    functions: Diagram,
    inexact: "Inexact",
    stateful: dict[int, ThreeStates],
    top: int,
    function: int,
    resources: Resources,
) -> Function:
    """It can be far larger than both the function and its cut sets. Raises MemoryError."""
    closures: dict[int, int] = {}
    choices = {first: (module.second, module.function) for first, module in stateful.items()}
    for module, (variables, tests, shape) in inexact.items():
        tests = [closures.get(variable, test) for variable, test in zip(variables, tests, strict=True)]
        if isinstance(shape, Built):
            closed = rerun(shape).finish(resources)
            [closures[module]] = add_with_states(functions, closed, tests, choices, resources.most_nodes)
        else:
            closures[module] = functions.add_chain(tests, shape)
    return Function(functions, closures.get(top, function))


def compare(graph: Graph, old: int, new: int, resources: Resources) -> tuple[list[int], Family, Family]:
    """The events, the minimal cut sets that only `new` has, and those that only `old` has. Raises MemoryError."""
    solver = Solver(graph, [old, new], resources, True)
    if solver.too_large:
        raise MemoryError
    cone = solver.cone(solver.network.roots)
    built = race(cone, resources).freeze()
    before, after = built.roots
    built.table.extend((manager.APPLY, after, before, manager.APPLY, before, after))
    last = len(built.table) // 3 * 2
    changes = minimal_sets(Built(built.table, [last - 2, last], built.variables), cone.negated).finish(resources)
    gained, lost = solver.add_families(changes)
    return solver.events, gained, lost


def rerun(built: Built, budget: int = -1) -> Run:
    """Builds the BDD of a frozen diagram's upward closure."""
    return Run(Program(built.table, built.roots, built.variables), budget=budget)


def minimal_sets(built: Built, negated: Container[int] = ()) -> Run:
    """Builds the ZBDD of a frozen BDD's minimal cut sets. The function must rise with all but the `negated`."""
    return Run(Program(built.table, built.roots, built.variables), zero_suppressed=True, negated=negated)


# The modules that are not the OR of their cut sets: their variables, the functions of those, and either the cut sets
# or, for a chain, whether it is an OR.
Inexact = dict[int, tuple[list[int], Sequence[int], Built | bool]]


class Solver:
    """Solves every module under some roots that fits in memory.

    `logic` saves the call of `to_network`. The first member of each of the `classes` stands there for them all.
    """

    def __init__(
        self,
        graph: Graph,
        roots: Sequence[int],
        resources: Resources,
        with_cut_sets: bool,
        logic: tuple[Network, list[int]] | None = None,
        classes: Sequence[list[Member]] = (),
    ) -> None:
        network, self.events = logic or to_network(graph, roots)
        network = simplify(network)
        self.resources, self.with_cut_sets = resources, with_cut_sets
        self.functions, self.families = Diagram(network.events), Diagram(network.events)
        fanouts = network.fanouts()
        self.solved = {event: Solved(event + 1, event + 1) for event in range(1, network.events + 1) if fanouts[event]}
        self.stateful: dict[int, ThreeStates] = {}
        for members in classes:
            self._solve_class(members)
        pairs = [(first, module.second) for first, module in self.stateful.items()]
        self._pairs = {variable: pair for pair in pairs for variable in pair}
        self.network = decompose(network, pairs)
        self.inexact: Inexact = {}
        self.at_rest = _values_at_rest(self.network)
        self.too_large = False
        self._by_shape: dict[Hashable, tuple[list[int], Built, Built | None, bool]] = {}
        for module in self.network.modules:
            if not self._solve_chain(module):
                self._solve_module(module)

    def is_true_at_rest(self, literal: int) -> bool:
        return bool(self.at_rest[literal >> 1] ^ (literal & 1))

    def cone(self, roots: list[int]) -> Cone:
        return Cone(self.network, roots, self.solved, self.at_rest, self._pairs)

    def add_functions(self, built: Built) -> list[int]:
        tests = [self.solved[variable].function for variable in built.variables]
        choices = {v: (module.second, module.function) for v in built.variables if (module := self.stateful.get(v))}
        return add_with_states(self.functions, built, tests, choices, self.resources.most_nodes)

    def add_families(self, built: Built) -> list[Family]:
        tests = [self.solved[variable].cut_sets for variable in built.variables]
        choices = {v: (module.second, module.cut_sets) for v in built.variables if (module := self.stateful.get(v))}
        roots = add_with_states(self.families, built, tests, choices, self.resources.most_nodes)
        return [Family(self.families, root) for root in roots]

    def _solve_class(self, members: list[Member]) -> None:
        """Its first event stands for the OR of them all. If its escapes are read too, it has three states."""
        first, second = members[0]
        if first in self.solved:
            tests = [member.event + 1 for member in members]
            self.solved[first] = Solved(self.functions.add_chain(tests, True), self.families.add_chain(tests, True))
            if second in self.solved:
                self.stateful[first] = CoveredClass(members, self.functions, self.families, self.solved[first].cut_sets)

    def _solve_chain(self, module: int) -> bool:
        """A plain AND or OR of variables needs no search."""
        literals = self.network.arguments[module]
        any_of = bool(self.at_rest[module])
        solved, at_rest = self.solved, self.at_rest
        if module in self.network.votes or not all(
            literal >> 1 in solved and at_rest[literal >> 1] ^ (literal & 1) == any_of for literal in literals
        ):
            return False
        variables = [literal >> 1 for literal in literals]
        if not self._pairs.keys().isdisjoint(variables):
            return False
        functions, families = zip(*map(solved.__getitem__, variables), strict=True)
        solved[module] = Solved(self.functions.add_chain(functions, any_of), self.families.add_chain(families, any_of))
        if self.inexact and any(variable in self.inexact for variable in variables):
            self.inexact[module] = variables, functions, any_of
        return True

    def _build(self, cone: Cone) -> tuple[Built, Built | None, bool]:
        """Its function, its cut sets, and whether it is monotone. Instances of a type give modules of one shape."""
        shape = cone.shape()
        if shape not in self._by_shape:
            built = race(cone, self.resources).freeze()
            minimal = minimal_sets(built, cone.negated).finish(self.resources) if self.with_cut_sets else None
            position = {variable: index for index, variable in enumerate(cone.variables)}
            self._by_shape[shape] = (
                [position[variable] for variable in built.variables],
                built,
                minimal,
                not cone.negated,
            )
        order, built, minimal, is_monotone = self._by_shape[shape]
        variables = [cone.variables[index] for index in order]
        return (
            Built(built.table, built.roots, variables),
            minimal and Built(minimal.table, minimal.roots, variables),
            is_monotone,
        )

    def _solve_module(self, module: int) -> None:
        if self.too_large:
            return
        cone = self.cone([2 * module + self.at_rest[module]])
        try:
            built, minimal, is_monotone = self._build(cone)
            [function] = self.add_functions(built)
            cut_sets = self.add_families(minimal)[0].root if minimal else FALSE
        except MemoryError:
            self.too_large = True
            return
        if built.roots == [FALSE]:
            self.network.arguments[module] = [self.at_rest[module]]
            self.network.votes.pop(module, None)
            return
        self.solved[module] = Solved(function, cut_sets)
        if minimal and not (is_monotone and self.inexact.keys().isdisjoint(built.variables)):
            self.inexact[module] = built.variables, [self.solved[v].function for v in built.variables], minimal


def _values_at_rest(network: Decomposition) -> list[int]:
    """Each node's value, 0 or 1, when no event has occurred."""
    values = [0] * len(network.arguments)
    for gate in network.gates:
        literals = network.arguments[gate]
        true = sum([values[literal >> 1] ^ (literal & 1) for literal in literals])
        values[gate] = int(true >= network.votes.get(gate, len(literals)))
    return values
