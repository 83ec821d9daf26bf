"""Synthesis: elaborate, resolve, propagate, solve loops and insert coverage, with the lints along the way."""

from dataclasses import dataclass

from ..diagnostics import Diagnostic, Report, with_acceptances
from ..logic.graph import FALSE
from ..model.system import Model
from .coverage import Cover, covers_by_hazard
from .design import Design, resolve
from .events import Event
from .instances import EMITTED, End
from .lints import static_warnings, suspects
from .loops import Unroller
from .propagate import FailureGraph, Named
from .tree import Tree


@dataclass(frozen=True)
class Top:
    """A hazard's node in the tree, with its coverage sub-trees (`node`) and with no mechanisms at all (`bare`)."""

    node: int
    bare: int
    covers: dict[Event, Cover]


@dataclass(frozen=True)
class FaultTrees:
    """`broken` gives each mechanism's `fails_when` as a node, with no coverage inside it."""

    design: Design
    tree: Tree
    tops: dict[str, Top]
    broken: dict[str, int]
    diagnostics: tuple[Diagnostic, ...]


def synthesize(model: Model) -> FaultTrees:
    """Raises ModelError. The result does not depend on the order in which the model lists anything."""
    report = Report(model.diagnostics)
    design = resolve(model, report)
    report.extend(static_warnings(design))

    graph, tree = FailureGraph(design), Tree()
    hazards = {name: graph.node(Named("hazard", name)) for name in sorted(model.hazards)}
    mechanisms = {name: graph.node(Named("mechanism", name)) for name in sorted(model.mechanisms)}
    graph.complete()
    doubts = list(suspects(design, graph))
    negating = _outputs_with_negation(design, graph)
    graph.complete()

    bare = Unroller(graph, tree, {}, report)
    bare.solve([*hazards.values(), *mechanisms.values(), *(doubt.node for doubt in doubts), *negating])
    report.extend(doubt.warning for doubt in doubts if (bare.value[doubt.node] != FALSE) == doubt.if_possible)

    covers = covers_by_hazard(design.claims, hazards)
    tops: dict[str, Top] = {}
    for shared in {id(cover): cover for cover in covers.values()}.values():
        group = {name: node for name, node in hazards.items() if covers[name] is shared}
        covered = bare
        if sub_trees := graph.sub_trees(shared):
            graph.complete()
            covered = Unroller(graph, tree, sub_trees, report)
            covered.solve(group.values())
        tops |= {name: Top(covered.value[node], bare.value[node], shared) for name, node in group.items()}
    report.raise_errors()
    broken = {name: bare.value[node] for name, node in mechanisms.items()}
    diagnostics = with_acceptances(report, model.accept)
    return FaultTrees(design, tree, {name: tops[name] for name in model.hazards}, broken, diagnostics)


def _outputs_with_negation(design: Design, graph: FailureGraph) -> list[int]:
    """A loop through a NOT is an error even where no hazard depends on it yet."""
    return [
        graph.deviation(End(instance, EMITTED, port), failure_class)
        for instance, survey in zip(design.instances, design.surveys, strict=True)
        if survey.negates
        for port in instance.component.outputs + instance.component.ports
        for failure_class in design.classes
    ]
