"""The passes from a design to its fault trees. `synthesize` gives their order."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from ..diagnostics import Diagnostic, Report
from ..logic.graph import FALSE
from .coverage import Cover
from .design import Design
from .events import Event
from .instances import EMITTED, End
from .lints import Suspect, suspects
from .loops import Unroller
from .order_checks import OrderChecks
from .propagate import FailureGraph, Named
from .results import Forms, Top
from .standby import Controls, idle_dormancies
from .tree import Tree
from .unfollowed import ways_out_of_sight

Covers = dict[Event, Cover]


@dataclass(frozen=True)
class Failures:
    """The failure graph, and its nodes that later passes ask about. `controls` is None if order never matters."""

    graph: FailureGraph
    hazards: dict[str, int]
    mechanisms: dict[str, int]
    suspects: list[Suspect]
    negating: list[int]
    ways_out: list[int]
    controls: Controls | None


def propagate_failures(design: Design, report: Report) -> Failures:
    """The causes of every hazard, of every mechanism's failure, and of all that a check needs to know of."""
    graph = FailureGraph(design)
    hazards = {name: graph.node(Named("hazard", name)) for name in sorted(design.model.hazards)}
    mechanisms = {name: graph.node(Named("mechanism", name)) for name in sorted(design.model.mechanisms)}
    graph.complete()
    failures = Failures(
        graph=graph,
        hazards=hazards,
        mechanisms=mechanisms,
        suspects=list(suspects(design, graph)),
        negating=_outputs_with_negation(design, graph),
        ways_out=ways_out_of_sight(design, graph),
        controls=Controls(design, graph, report) if design.is_dynamic else None,
    )
    report.extend(idle_dormancies(design, failures.controls.sleepers if failures.controls else ()))
    graph.complete()
    return failures


def solve_without_coverage(failures: Failures, tree: Tree, report: Report) -> Unroller:
    """The node in `tree` for each of the graph's, with loops solved and no mechanism catching anything."""
    tops = [*failures.hazards.values(), *failures.mechanisms.values()]
    for_checks = [*(suspect.node for suspect in failures.suspects), *failures.negating, *failures.ways_out]
    bare = Unroller(failures.graph, tree, replaced={}, report=report)
    _solve(bare, failures.controls, tops, for_checks)
    return bare


def confirmed_suspects(failures: Failures, bare: Unroller) -> Iterator[Diagnostic]:
    """The warnings that hold, now that it is known which nodes can occur."""
    for suspect in failures.suspects:
        can_occur = bare.value[suspect.node] != FALSE
        if can_occur == suspect.if_possible:
            yield suspect.warning


def solve_with_coverage(
    failures: Failures, bare: Unroller, covers: Mapping[str, Covers], report: Report, *, leaky: bool = False
) -> dict[str, int]:
    """The node in the tree of each hazard in `covers`, with a coverage sub-tree in place of each covered fault."""
    graph = failures.graph
    roots: dict[str, int] = {}
    for names in _sharing_covers(covers):
        unroller = bare
        if sub_trees := graph.sub_trees(covers[names[0]], leaky):
            graph.complete()
            unroller = Unroller(graph, bare.tree, replaced=sub_trees, report=report)
            _solve(unroller, failures.controls, [failures.hazards[name] for name in names])
        roots |= {name: unroller.value[failures.hazards[name]] for name in names}
    return roots


def solve_short_of_full_coverage(
    failures: Failures, bare: Unroller, covers: Mapping[str, Covers], broken: Mapping[str, int]
) -> dict[str, int]:
    """The node of the leaky form, for each hazard in whose tree a coverage of 100% can hide a mechanism's faults."""
    hiding: dict[str, Covers] = {}
    for names in _sharing_covers(covers):
        if _can_hide_a_mechanism(covers[names[0]], broken):
            hiding |= {name: covers[name] for name in names}
    # What is wrong with these trees has been reported of the covered ones.
    return solve_with_coverage(failures, bare, hiding, Report(), leaky=True)


def check_order_of_events(failures: Failures, bare: Unroller, covered: Mapping[str, int]) -> Iterator[Diagnostic]:
    """The findings on temporal gates, standby groups and dependencies: in the bare trees, then in the covered ones."""
    model = failures.graph.design.model
    if failures.controls or any(cause.when for cause in model.common_causes.values()):
        bare_roots = [bare.value[node] for node in (*failures.hazards.values(), *failures.mechanisms.values())]
        yield from OrderChecks(model, bare.tree, bare_roots, covered=False)
        yield from OrderChecks(model, bare.tree, sorted({*covered.values()} - {*bare_roots}), covered=True)


def top_of(tree: Tree, forms: Forms, covers: Covers) -> Top:
    """A hazard's top, with the static bound of each form to which the order of events matters."""
    node, bare, leaky = map(tree.static_bound, forms)
    is_static = tree.dynamics.keys().isdisjoint(forms)
    return Top(node=node, bare=bare, leaky=leaky, covers=covers, temporal=None if is_static else forms)


def _solve(unroller: Unroller, controls: Controls | None, tops: Sequence[int], others: Sequence[int] = ()) -> None:
    """Copies these nodes into the tree, and notes there the dynamics of each top to which order matters."""
    if not controls:
        unroller.solve([*tops, *others])
        return
    unroller.solve([*tops, *others, *controls.roots])
    tree, dynamics = unroller.tree, controls.dynamics.renumbered(unroller.value)
    for top in tops:
        root = unroller.value[top]
        if dynamics_of_root := dynamics.of_root(tree, root):
            tree.dynamics[root] = dynamics_of_root


def _sharing_covers(covers: Mapping[str, Covers]) -> list[list[str]]:
    """The hazards, in groups that have the very same covers and so need only one pass."""
    groups: defaultdict[int, list[str]] = defaultdict(list)
    for name, covers_of_hazard in covers.items():
        groups[id(covers_of_hazard)].append(name)
    return list(groups.values())


def _can_hide_a_mechanism(covers: Covers, broken: Mapping[str, int]) -> bool:
    claims = [claim for cover in covers.values() for claim in cover.single]
    has_full_coverage = any(claim.entry.dc_single == 1 for claim in claims)
    return has_full_coverage and any(broken[claim.mechanism] != FALSE for claim in claims)


def _outputs_with_negation(design: Design, graph: FailureGraph) -> list[int]:
    """The nodes for the outputs of components with a NOT. A loop through one is an error even if no hazard reads it."""
    return [
        graph.deviation(End(instance, EMITTED, port), failure_class)
        for instance, survey in zip(design.instances, design.surveys, strict=True)
        if survey.negates
        for port in instance.component.outputs + instance.component.ports
        for failure_class in design.classes
    ]
