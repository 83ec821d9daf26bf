"""Synthesis: elaborate, resolve, propagate, solve loops and insert coverage, with the lints along the way."""

import weakref
from collections import defaultdict
from dataclasses import dataclass, replace
from typing import NamedTuple

from ..diagnostics import Code, Diagnostic, Report, some_of, with_acceptances
from ..logic.graph import EVENT, FALSE, reachable
from ..model.system import Component, Model
from .coverage import Cover, covers_by_hazard
from .design import Design, resolve
from .events import Event
from .instances import EMITTED, RECEIVED, End
from .lints import static_warnings, suspects
from .loops import Unroller
from .maintenance import doubtful_choices
from .order_checks import OrderChecks
from .propagate import FailureGraph, Named, PortDeviation
from .standby import Controls, idle_dormancies
from .timing import imperfect_tests, slow_mechanisms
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


# By the identity of a model that `checked` returned. A field would be copied with the model, or sent to workers.
_trees_from_checking: dict[int, FaultTrees] = {}


def checked(model: Model) -> Model:
    """The model with all its diagnostics. Its trees are kept for the first `synthesize` of it. Raises ModelError."""
    trees = synthesize(model)
    added = frozenset(trees.diagnostics).difference(model.diagnostics)
    model = replace(model, diagnostics=trees.diagnostics, from_synthesis=model.from_synthesis | added)
    _trees_from_checking[id(model)] = trees
    weakref.finalize(model, _trees_from_checking.pop, id(model), None)
    return model


def synthesize(model: Model) -> FaultTrees:
    """Raises ModelError. The result does not depend on the order in which the model lists anything."""
    if trees := _trees_from_checking.pop(id(model), None):
        return replace(trees, design=replace(trees.design, model=model))
    report = Report(diagnostic for diagnostic in model.diagnostics if diagnostic not in model.from_synthesis)
    design = resolve(model, report)
    if not model.rests_on_ticks:  # the lints are of rules, and it has none
        report.extend(static_warnings(design))

    graph, tree = FailureGraph(design), Tree()
    hazards = {name: graph.node(Named("hazard", name)) for name in sorted(model.hazards)}
    mechanisms = {name: graph.node(Named("mechanism", name)) for name in sorted(model.mechanisms)}
    graph.complete()
    doubts = list(suspects(design, graph))
    negating, leaving = _outputs_with_negation(design, graph), _ways_out_of_sight(design, graph)
    controls = Controls(design, graph, report) if design.is_dynamic else None
    report.extend(idle_dormancies(design, controls.sleepers if controls else ()))
    graph.complete()

    def solved(sub_trees: dict[int, list[int]], tops: list[int], others: list[int], report: Report) -> Unroller:
        unroller = Unroller(graph, tree, sub_trees, report)
        unroller.solve([*tops, *others, *(controls.roots if controls else ())])
        if controls:
            dynamics = controls.dynamics.renumbered(unroller.value)
            for top in map(unroller.value.__getitem__, tops):
                if own := dynamics.of_root(tree, top):
                    tree.dynamics[top] = own
        return unroller

    asked_about = [*(doubt.node for doubt in doubts), *negating, *leaving]
    bare = solved({}, [*hazards.values(), *mechanisms.values()], asked_about, report)
    report.extend(doubt.warning for doubt in doubts if (bare.value[doubt.node] != FALSE) == doubt.if_possible)

    def unrolled(names: list[str], sub_trees: dict[int, list[int]], report: Report) -> dict[str, int]:
        unroller = bare
        if sub_trees:
            graph.complete()
            unroller = solved(sub_trees, [hazards[name] for name in names], [], report)
        return {name: unroller.value[hazards[name]] for name in names}

    broken = {name: tree.static_bound(bare.value[node]) for name, node in mechanisms.items()}
    covers = covers_by_hazard(design.claims, model)
    groups: defaultdict[int, list[str]] = defaultdict(list)
    for name in hazards:
        groups[id(covers[name])].append(name)
    covered: dict[str, int] = {}
    for names in groups.values():
        covered |= unrolled(names, graph.sub_trees(covers[names[0]]), report)
    if controls or any(cause.when for cause in model.common_causes.values()):
        bare_roots = [bare.value[node] for node in (*hazards.values(), *mechanisms.values())]
        report.extend(OrderChecks(model, tree, bare_roots, covered=False))
        report.extend(OrderChecks(model, tree, sorted({*covered.values()} - {*bare_roots}), covered=True))
    report.raise_errors()
    leaky = dict(covered)
    for names in groups.values():
        if _can_hide_a_mechanism(covers[names[0]], broken):
            leaky |= unrolled(names, graph.sub_trees(covers[names[0]], leaky=True), Report())
    forms = {name: Forms(covered[name], bare.value[node], leaky[name]) for name, node in hazards.items()}
    tops = {name: _top(tree, forms[name], covers[name]) for name in hazards}
    report.extend(imperfect_tests(design, covers))
    report.extend(doubtful_choices(design.upkeep, tree, {name: top.written for name, top in tops.items()}, model))
    for name, top in tops.items():
        report.extend(slow_mechanisms(design, name, tree, top.leaky))
    reached = reachable(tree.arguments, [bare.value[node] for node in leaving])
    unfollowed = frozenset(event for node in reached if isinstance(event := tree.origins[node], Event))
    if model.hazards and any(instance.component.on_board for instance in design.instances):
        unfollowed |= _unheeded_faults(design, graph, bare, tree, report)
    diagnostics = with_acceptances(report, model.accept)
    return FaultTrees(design, tree, {name: tops[name] for name in model.hazards}, broken, diagnostics, unfollowed)


def _top(tree: Tree, forms: Forms, covers: dict[Event, Cover]) -> Top:
    node, bare, leaky = map(tree.static_bound, forms)
    return Top(node, bare, leaky, covers, None if tree.dynamics.keys().isdisjoint(forms) else forms)


def _unheeded_faults(design: Design, graph: FailureGraph, bare: Unroller, tree: Tree, report: Report) -> set[Event]:
    """The modes of a board that fail only a block which nothing reads. They must not pass for safe.

    Assumed hazards read every block, so beside stated ones they do not count.
    """
    model = design.model
    hazards = [name for name, hazard in model.hazards.items() if not hazard.assumed] or model.hazards
    roots = [graph.node(Named("hazard", name)) for name in hazards]
    roots += [graph.node(Named("mechanism", name)) for name in model.mechanisms]
    origins = (graph.origins[node] for node in reachable(graph.arguments, roots))
    read = {origin.instance for origin in origins if isinstance(origin, PortDeviation)}
    nodes = reachable(tree.arguments, [bare.value[root] for root in roots])
    heeded = {tree.origins[node] for node in nodes if tree.operators[node] == EVENT}
    faults = []
    for instance in design.instances:
        part = instance.component
        is_unread = part.on_board and instance not in read
        modes = sorted(_modes_with_effects(part)) if is_unread else part.unstated
        faults += [instance.events[mode] for mode in modes if instance.events[mode] not in heeded]
    if faults:
        parts = some_of(dict.fromkeys(event.part for event in faults))
        message = f"no hazard reads the block of {parts}, so their modes that are not called safe are not analysed"
        report.add(Code.UNHEEDED_PARTS, message, faults[0].span, "name the block in a hazard, or call its modes `safe`")
    return set(faults)


def _modes_with_effects(part: Component) -> set[str]:
    harmless = {mode.path[0] for mode in part.safe} | {mode for mode, effects in part.effects.items() if not effects}
    return part.failure_modes.keys() - harmless


def _can_hide_a_mechanism(covers: dict[Event, Cover], broken: dict[str, int]) -> bool:
    claims = [claim for cover in covers.values() for claim in cover.single]
    return any(claim.entry.dc_single == 1 for claim in claims) and any(broken[c.mechanism] != FALSE for c in claims)


def _outputs_with_negation(design: Design, graph: FailureGraph) -> list[int]:
    """A loop through a NOT is an error even where no hazard depends on it yet."""
    return [
        graph.deviation(End(instance, EMITTED, port), failure_class)
        for instance, survey in zip(design.instances, design.surveys, strict=True)
        if survey.negates
        for port in instance.component.outputs + instance.component.ports
        for failure_class in design.classes
    ]


def _ways_out_of_sight(design: Design, graph: FailureGraph) -> list[int]:
    """All that reaches a block from which a path goes on unseen, and that block's own faults."""
    nodes = []
    for instance in design.instances:
        if instance.component.hidden_sink:
            ends = [End(instance, RECEIVED, port) for port in instance.component.inputs + instance.component.ports]
            nodes += [graph.deviation(end, failure_class) for end in ends for failure_class in design.classes]
            nodes += map(graph.occurrence, instance.events.values())
    return nodes
