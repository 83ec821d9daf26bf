"""From a Boolean graph to its exact diagram and its minimal cut sets, module by module."""

from collections.abc import Callable, Container, Hashable, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import NamedTuple

from .classes import Condensed, Member, condense
from .family import EMPTY_SET, NO_SET, Family
from .function import Diagram, Function, leaf_of
from .graph import FALSE, TRUE, Graph
from .kernel import manager
from .literals import literal_of, node_of, nodes_of, translate
from .modules import Decomposition, decompose
from .network import Network, to_network
from .programs import Cone, Program, add_step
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


class _Module(NamedTuple):
    """A module's frozen diagrams, over the same variables."""

    function: Built
    cut_sets: Built | None
    is_monotone: bool


class _Inexact(NamedTuple):
    """A module that is not the OR of its cut sets: its variables, the function of each, and its cut sets.

    A chain, which is a plain AND or OR, has no frozen `cut_sets`; `any_of` says which of the two it is.
    """

    variables: list[int]
    functions: Sequence[int]
    cut_sets: Built | None = None
    any_of: bool = False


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
    """The function of `root`, and its minimal cut sets, which drop negated events. Raises TooLarge."""
    if root in graph.shared:
        return _solve_condensed(graph, root, graph.shared[root], resources, with_cut_sets)
    network, events = to_network(graph, [root])
    if condensed := condense(network, events, [root]):
        return _solve_condensed(graph, root, condensed, resources, with_cut_sets)
    solver = Solver(graph, [root], resources, with_cut_sets, logic=(network, events))
    if solver.too_large:
        raise TooLarge(lambda: solver)
    return _solution(solver)


def _solve_condensed(
    graph: Graph, root: int, condensed: Condensed, resources: Resources, with_cut_sets: bool
) -> Solution:
    network, events, classes = condensed.under(graph, root)
    solver = Solver(graph, [root], resources, with_cut_sets, logic=(network, events), classes=classes)
    if solver.too_large:
        del solver  # the traceback would keep its diagrams
        raise TooLarge(partial(Solver, graph, [root], resources, with_cut_sets))  # bounds need independent variables
    return _solution(solver)


def _solution(solver: "Solver") -> Solution:
    """The solution of a solver's only root."""
    [root] = solver.network.roots
    functions = solver.functions
    function, cut_sets = solver.solved.get(node_of(root), Solved(FALSE, FALSE))
    closure: Callable[[], Function]
    holds_at_rest = solver.is_true_at_rest(root)
    if holds_at_rest:  # then the diagram is that of its negation, and its one cut set is empty
        function = functions.add(function, TRUE, FALSE) if function != FALSE else TRUE
        cut_sets = EMPTY_SET
        closure = partial(Function, functions, TRUE)
    else:
        top = Function(functions, function)
        closure = partial(_closure, top, node_of(root), solver.inexact, solver.stateful, solver.resources)
    return Solution(
        events=solver.events,
        function=Function(functions, function),
        cut_sets=Family(solver.families, cut_sets) if solver.with_cut_sets else None,
        closure=closure,
        is_monotone=not (holds_at_rest or solver.inexact),
    )


def _closure(
    function: Function, top: int, inexact: dict[int, _Inexact], stateful: dict[int, ThreeStates], resources: Resources
) -> Function:
    """The OR of the minimal cut sets of `function`, which is that of the module `top`. Raises MemoryError.

    It can be far larger than both the function and its cut sets.
    """
    diagram = function.diagram
    closures: dict[int, int] = {}
    choices = {first: (module.second, module.function) for first, module in stateful.items()}
    for node, module in inexact.items():
        tests = [
            closures.get(variable, test) for variable, test in zip(module.variables, module.functions, strict=True)
        ]
        if module.cut_sets:
            closed = upward_closure(module.cut_sets).finish(resources)
            [closures[node]] = add_with_states(diagram, closed, tests, choices, resources.most_nodes)
        else:
            closures[node] = diagram.add_chain(tests, module.any_of)
    return Function(diagram, closures.get(top, function.root))


def compare(graph: Graph, old: int, new: int, resources: Resources) -> tuple[list[int], Family, Family]:
    """The events, the minimal cut sets that only `new` has, and those that only `old` has. Raises MemoryError."""
    solver = Solver(graph, [old, new], resources, with_cut_sets=True)
    if solver.too_large:
        raise MemoryError
    cone = solver.cone(solver.network.roots)
    built = race(cone, resources).freeze()
    before, after = built.roots
    only_after = add_step(built.table, manager.APPLY, after, before)  # in a ZBDD, that is a difference
    only_before = add_step(built.table, manager.APPLY, before, after)
    changes = minimal_sets(Built(built.table, [only_after, only_before], built.variables), cone.negated).finish(
        resources
    )
    gained, lost = solver.add_families(changes)
    return solver.events, gained, lost


def upward_closure(built: Built) -> Run:
    """The run that builds the BDD of a frozen diagram's upward closure."""
    return Run(Program(built.table, built.roots, built.variables))


def minimal_sets(built: Built, negated: Container[int] = ()) -> Run:
    """The run that builds the ZBDD of a frozen BDD's minimal cut sets. It must rise with all but the `negated`."""
    return Run(Program(built.table, built.roots, built.variables), zero_suppressed=True, negated=negated)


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
        leaves = {event: leaf_of(event) for event in range(1, network.events + 1) if fanouts[event]}
        self.solved = {event: Solved(leaf, leaf) for event, leaf in leaves.items()}
        self.stateful: dict[int, ThreeStates] = {}
        for members in classes:
            self._solve_class(members)
        pairs = [(first, module.second) for first, module in self.stateful.items()]
        self._pairs = {variable: pair for pair in pairs for variable in pair}
        self.network = decompose(network, pairs)
        self.inexact: dict[int, _Inexact] = {}
        self.at_rest = _values_at_rest(self.network)
        self.too_large = False
        self._by_shape: dict[Hashable, tuple[list[int], _Module]] = {}
        for module in self.network.modules:
            if not self._solve_chain(module):
                self._solve_module(module)

    def is_true_at_rest(self, literal: int) -> bool:
        return translate([literal], self.at_rest) == [TRUE]

    def cone(self, roots: list[int]) -> Cone:
        return Cone(self.network, roots, self.solved, self.at_rest, self._pairs)

    def add_functions(self, built: Built) -> list[int]:
        """The node in `functions` of each root of a frozen BDD, once that is stored."""
        tests = [self.solved[variable].function for variable in built.variables]
        choices = {first: (module.second, module.function) for first, module in self._stateful_in(built)}
        return add_with_states(self.functions, built, tests, choices, self.resources.most_nodes)

    def add_families(self, built: Built) -> list[Family]:
        """The family of each root of a frozen ZBDD, once that is stored."""
        tests = [self.solved[variable].cut_sets for variable in built.variables]
        choices = {first: (module.second, module.cut_sets) for first, module in self._stateful_in(built)}
        roots = add_with_states(self.families, built, tests, choices, self.resources.most_nodes)
        return [Family(self.families, root) for root in roots]

    def _stateful_in(self, built: Built) -> list[tuple[int, ThreeStates]]:
        """The modules with several outputs that a diagram reads, each with its first variable."""
        return [(variable, self.stateful[variable]) for variable in built.variables if variable in self.stateful]

    def _solve_class(self, members: list[Member]) -> None:
        """Makes its first event stand for the OR of them all. If its escapes are read too, it has three states."""
        first, second = members[0]
        if first in self.solved:
            leaves = [leaf_of(member.event) for member in members]
            self.solved[first] = self._add_chain(leaves, leaves, any_of=True)
            if second in self.solved:
                self.stateful[first] = CoveredClass(members, self.functions, self.families, self.solved[first].cut_sets)

    def _add_chain(self, functions: Sequence[int], families: Sequence[int], any_of: bool) -> Solved:
        return Solved(self.functions.add_chain(functions, any_of), self.families.add_chain(families, any_of))

    def _solve_chain(self, module: int) -> bool:
        """Solves a module that is a plain AND or OR of variables, which needs no search. False for any other."""
        literals = self.network.arguments[module]
        variables = nodes_of(literals)
        if module in self.network.votes or not all(variable in self.solved for variable in variables):
            return False
        # An AND whose arguments all hold at rest ends with the first to change: as a variable, it is their OR.
        any_of = bool(self.at_rest[module])
        is_mixed = not any_of and TRUE in translate(literals, self.at_rest)
        if is_mixed or not self._pairs.keys().isdisjoint(variables):
            return False
        functions, families = zip(*map(self.solved.__getitem__, variables), strict=True)
        self.solved[module] = self._add_chain(functions, families, any_of)
        if not self.inexact.keys().isdisjoint(variables):
            self.inexact[module] = _Inexact(variables, functions, any_of=any_of)
        return True

    def _build(self, cone: Cone) -> _Module:
        """The cone's diagrams. Instances of a type give cones of one shape, which are built only once."""
        shape = cone.shape()
        if shape not in self._by_shape:
            function = race(cone, self.resources).freeze()
            cut_sets = minimal_sets(function, cone.negated).finish(self.resources) if self.with_cut_sets else None
            position = {variable: index for index, variable in enumerate(cone.variables)}
            order = [position[variable] for variable in function.variables]
            self._by_shape[shape] = order, _Module(function, cut_sets, is_monotone=not cone.negated)
        order, (function, cut_sets, is_monotone) = self._by_shape[shape]
        variables = [cone.variables[index] for index in order]
        return _Module(
            function=Built(function.table, function.roots, variables),
            cut_sets=Built(cut_sets.table, cut_sets.roots, variables) if cut_sets else None,
            is_monotone=is_monotone,
        )

    def _solve_module(self, module: int) -> None:
        """Makes it a variable or a constant, or sets `too_large`."""
        if self.too_large:
            return
        cone = self.cone([literal_of(module, self.at_rest[module])])
        try:
            built, minimal, is_monotone = self._build(cone)
            [function] = self.add_functions(built)
            cut_sets = self.add_families(minimal)[0].root if minimal else NO_SET
        except MemoryError:
            self.too_large = True
            return
        if built.roots == [FALSE]:  # it never leaves its value at rest
            self.network.arguments[module] = [self.at_rest[module]]
            self.network.votes.pop(module, None)
            return
        self.solved[module] = Solved(function, cut_sets)
        if minimal and not (is_monotone and self.inexact.keys().isdisjoint(built.variables)):
            functions = [self.solved[variable].function for variable in built.variables]
            self.inexact[module] = _Inexact(built.variables, functions, cut_sets=minimal)


def _values_at_rest(network: Decomposition) -> list[int]:
    """Each node's value, FALSE or TRUE, when no event has occurred."""
    values = [FALSE] * len(network.arguments)
    for gate in network.gates:
        literals = network.arguments[gate]
        if translate(literals, values).count(TRUE) >= network.votes.get(gate, len(literals)):
            values[gate] = TRUE
    return values
