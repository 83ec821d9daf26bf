"""What ASILs are allocated to, and each hazard's cut sets in those terms."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import takewhile
from typing import NamedTuple

from ...analysis.results import Analysis, HazardResult
from ...diagnostics import Code, LimitError, ModelError, suggest
from ...logic.family import CheapestSets, Family
from ...logic.graph import AND, EVENT, FALSE, OR, TRUE, Graph, reachable
from ...logic.solver import solve
from ...model.expressions import Reference
from ...model.system import ASILS
from ...synthesis.events import Event
from ..order import is_temporal

_MOST_LISTED = 200_000


class Demand(NamedTuple):
    """The levels of these groups must add up to `level`."""

    hazard: str
    level: int
    groups: frozenset[int]


class Elements:
    """Components or modes, in groups that are not independent and so share one level."""

    def __init__(
        self, analysis: Analysis, by_mode: bool, dependent: Iterable[Sequence[str]], pinned: Iterable[str]
    ) -> None:
        import networkx as nx

        self._by_mode = by_mode
        design = analysis.trees.design
        ties, pinned = [list(names) for names in dependent], list(pinned)
        named = [*pinned, *(name for names in ties for name in names)]
        shared = {cause.name for event in design.events for cause in event.causes}
        self._stands_for_parts = shared.union(named)  # an external event among these has a level after all
        self.hazards = [hazard for hazard in analysis.hazards.values() if hazard.asil]
        self.highest: dict[str, int] = {}  # the ASIL of the hazards that an element takes part in
        for hazard in self.hazards:
            for name in filter(None, map(self.name_of, _causes(hazard))):
                self.highest[name] = max(self.highest.get(name, 0), ASILS.index(hazard.asil or "QM"))
        guarded = (self.name_of(event) for hazard in self.hazards for event in hazard.workings.roles)
        self.hidden = sorted(set(filter(None, guarded)) - self.highest.keys())  # by mechanisms that cannot fail
        known = {*filter(None, map(self.name_of, design.events)), *self.highest}
        known.update(instance.label for instance in design.instances[1:] if not by_mode and instance.is_leaf)
        for name in named:
            if name not in known:
                what = "failure mode" if by_mode else "component with failure modes"
                raise ModelError.of(Code.UNKNOWN_COMPONENT, f"there is no {what} `{name}`", None, suggest(name, known))
            self.highest.setdefault(name, 0)
        ties += [[self.name_of(event), self.name_of(cause)] for event in design.events for cause in event.causes]
        ties += [] if by_mode else _named_common_causes(analysis)
        graph: nx.Graph[str] = nx.Graph()
        graph.add_nodes_from(self.highest)
        for names in ties:
            nx.add_path(graph, filter(None, names))
        linked = [sorted(group & self.highest.keys()) for group in nx.connected_components(graph)]
        self.groups = sorted(filter(None, linked))
        self.group_of = {name: number for number, group in enumerate(self.groups) for name in group}
        causes = shared.union(event.name for event in design.events if event.kind == "common_cause")
        # A common cause is no thing to develop, unless no component stands for it.
        self.members = [[name for name in group if name not in causes] or group for group in self.groups]
        self.lone_causes = sorted(causes.intersection(name for names in self.members for name in names) - {*named})

    def name_of(self, event: Event) -> str:
        """Nothing for conditions, coverage events and external events, which take no level."""
        if event.kind in ("condition", "uncovered"):
            return ""
        if event.kind == "external" and event.name not in self._stands_for_parts:
            return ""
        return event.name if self._by_mode or not event.part else event.part

    def is_caused_from_outside(self, hazard: HazardResult) -> bool:
        """Whether some cut sets hold faults, but none that takes a level. No allocation bears on those."""
        assert hazard.cut_sets and hazard.workings.covered
        costs = [float(bool(self.name_of(event))) for event in hazard.workings.events]
        return CheapestSets(hazard.cut_sets.family, costs).least == 0 and not hazard.workings.covered.needs_no_fault

    def describe(self, groups: Iterable[int]) -> str:
        return "{" + ", ".join("+".join(self.members[group]) for group in sorted(groups)) + "}"

    def listed(self, hazard: HazardResult) -> list[Demand]:
        """One for each minimal cut set, even where its groups include those of another."""
        assert hazard.cut_sets
        if hazard.cut_sets.count > _MOST_LISTED:
            message = f"the exact rule needs every cut set, and `{hazard.name}` has over {_MOST_LISTED:,}"
            raise LimitError.of(Code.INPUT_LIMIT, message, None, "use `--rule at-least`")
        groups = [self.group_of.get(self.name_of(event)) for event in hazard.workings.events]
        sets = {
            frozenset(g for index in events if (g := groups[index]) is not None) for events in _minimal_sets(hazard)
        }
        if self.is_caused_from_outside(hazard):
            sets.discard(frozenset())
        return [Demand(hazard.name, ASILS.index(hazard.asil or "QM"), members) for members in sorted(sets, key=sorted)]


class Projection:
    """A hazard's minimal sets of groups, as a diagram."""

    def __init__(self, analysis: Analysis, hazard: HazardResult, elements: Elements) -> None:
        assert hazard.cut_sets and hazard.workings.solution
        self._name, self._level = hazard.name, ASILS.index(hazard.asil or "QM")
        graph = Graph()
        nodes = [graph.add(EVENT) for _ in elements.groups]

        def node_of(event: Event) -> int:
            name = elements.name_of(event)
            return TRUE if not name else nodes[elements.group_of[name]] if name in elements.group_of else FALSE

        if elements.is_caused_from_outside(hazard):
            root = _add_family(graph, hazard.cut_sets.family, list(map(node_of, hazard.workings.events))).not_empty
        elif hazard.workings.solution.is_monotone and not is_temporal(hazard):
            # The tree keeps a structure that the diagram has lost.
            tree = analysis.trees.tree
            copies: dict[int, int] = {}
            for node in reachable(tree.arguments, [analysis.trees.tops[hazard.name].node]):
                below = [copies[argument] for argument in tree.arguments[node]]
                copies[node] = root = (
                    node_of(tree.event_at(node))
                    if tree.operators[node] == EVENT
                    else graph.add(tree.operators[node], below)
                )
        else:
            root = _add_family(graph, hazard.cut_sets.family, list(map(node_of, hazard.workings.events))).every
        solution = solve(graph, root, analysis.options.resources(hazard.name))
        assert solution.cut_sets
        self._family, self._groups = solution.cut_sets, [node - nodes[0] for node in solution.events]
        self.count = self._family.count

    def unmet(self, levels: Mapping[int, int] | Sequence[int]) -> Iterator[Demand]:
        """The sets whose levels fall short, the shortest first."""
        costs = [levels[group] + 1e-6 for group in self._groups]
        sets = (frozenset(self._groups[index] for index in cut_set) for cut_set in self._family.cheapest_first(costs))
        short = takewhile(lambda groups: sum(levels[group] for group in groups) < self._level, sets)
        return (Demand(self._name, self._level, groups) for groups in short)


class _Sets(NamedTuple):
    """The node for the OR of some sets, and that for the OR of those in which not every event stands for TRUE."""

    every: int
    not_empty: int


def _add_family(graph: Graph, family: Family, events: list[int]) -> _Sets:
    nodes = [_Sets(node, FALSE if node == TRUE else node) for node in (FALSE, TRUE, *events)]
    for node in range(family.diagram.first, family.root + 1):
        test, low, high = (nodes[branch] for branch in family.diagram.branches(node))
        every = graph.add(OR, [low.every, graph.add(AND, [test.every, high.every])])
        halves = [graph.add(AND, [test.not_empty, high.every]), graph.add(AND, [test.every, high.not_empty])]
        nodes.append(_Sets(every, graph.add(OR, [low.not_empty, *halves])))
    return nodes[family.root]


def _minimal_sets(hazard: HazardResult) -> Iterable[list[int]]:
    """Where order matters, one cut set may hold another. It asks for nothing more of an allocation, and is left out."""
    assert hazard.cut_sets and hazard.workings.resources
    if not is_temporal(hazard):
        return hazard.cut_sets.family
    graph = Graph()
    nodes = [graph.add(EVENT) for _ in hazard.workings.events]
    solution = solve(graph, _add_family(graph, hazard.cut_sets.family, nodes).every, hazard.workings.resources)
    assert solution.cut_sets
    return ([solution.events[index] - nodes[0] for index in events] for events in solution.cut_sets)


def _causes(hazard: HazardResult) -> list[Event]:
    assert hazard.cut_sets
    return [hazard.workings.events[index] for index in hazard.cut_sets.family.support()]


def _named_common_causes(analysis: Analysis) -> list[list[str]]:
    """A common cause also ties together the components whose rules or gates name it, as in HiP-HOPS."""
    design, ties = analysis.trees.design, []
    for instance in design.instances[1:] if design.model.common_causes else ():
        rules = (instance.component.deviations or {}).values()
        for logic in [*instance.component.gates.values(), *(rule.logic for rule in rules)]:
            names = [leaf.path for leaf in design.resolver.leaves(logic) if isinstance(leaf, Reference)]
            found = [design.lookup.name(instance, path) for path in names]
            ties += [[instance.label, e.name] for e in found if isinstance(e, Event) and e.kind == "common_cause"]
    return ties
