"""Synthesis: elaborate, resolve, propagate, solve loops and insert coverage, with the lints along the way."""

import weakref
from dataclasses import replace

from ..diagnostics import Report, with_acceptances
from ..model.system import Model
from . import passes
from .coverage import covers_by_hazard
from .design import resolve
from .faultless import faultless_blocks
from .lints import static_warnings
from .maintenance import doubtful_choices
from .results import FaultTrees, Forms
from .timing import imperfect_tests, slow_mechanisms
from .tree import Tree
from .unfollowed import unfollowed_faults

__all__ = ["FaultTrees", "checked", "synthesize"]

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
    """The fault tree of each hazard, with all diagnostics so far. Raises ModelError.

    The result does not depend on the order in which the model lists anything.
    """
    if trees := _trees_from_checking.pop(id(model), None):
        return replace(trees, design=replace(trees.design, model=model))
    report = Report(diagnostic for diagnostic in model.diagnostics if diagnostic not in model.from_synthesis)
    design = resolve(model, report)
    if not model.rests_on_ticks:  # the lints are of rules, and it has none
        report.extend(static_warnings(design))

    failures = passes.propagate_failures(design, report)
    report.extend(faultless_blocks(failures.graph, failures.hazards))
    tree = Tree()
    bare = passes.solve_without_coverage(failures, tree, report)
    report.extend(passes.confirmed_suspects(failures, bare))
    broken = {name: tree.static_bound(bare.value[node]) for name, node in failures.mechanisms.items()}

    covers = covers_by_hazard(design.claims, model)
    covered = passes.solve_with_coverage(failures, bare, covers, report)
    report.extend(passes.check_order_of_events(failures, bare, covered))
    report.raise_errors()
    leaky = covered | passes.solve_short_of_full_coverage(failures, bare, covers, broken)
    tops = {
        name: passes.top_of(tree, Forms(node=covered[name], bare=bare.value[node], leaky=leaky[name]), covers[name])
        for name, node in failures.hazards.items()
    }

    report.extend(imperfect_tests(design, covers))
    report.extend(doubtful_choices(design.upkeep, tree, {name: top.written for name, top in tops.items()}, model))
    for name, top in tops.items():
        report.extend(slow_mechanisms(design, name, tree, top.leaky))
    unfollowed = unfollowed_faults(bare, failures.ways_out, report)
    return FaultTrees(
        design=design,
        tree=tree,
        tops={name: tops[name] for name in model.hazards},
        broken=broken,
        diagnostics=with_acceptances(report, model.accept),
        unfollowed=unfollowed,
    )
