"""Analyses of the fault trees: cut sets, probability, importance, the FMEA and the ISO 26262 metrics."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Iterator, Mapping
from typing import TYPE_CHECKING

from ..diagnostics import Code, Diagnostic, LimitError, ModelError, Report, suggest, with_acceptances
from ..logic.solver import share
from ..model.goals import Goal
from ..model.names import respelt
from ..model.system import Model
from ..synthesis import FaultTrees, synthesize
from .fmeda import Parts
from .goals import GoalAnalysis
from .hazard import HazardAnalysis
from .options import Options
from .results import Analysis, HazardResult
from .ticks import disagreements

if TYPE_CHECKING:
    from .solved_core import SolvedCore

_SHEETS = (".csv", ".tsv", ".xlsx", ".xlsm", ".xls", ".ods")
_NOT_ABOUT_OPTIMISM = (Code.TRUNCATED, Code.SLOW_ENGINE, Code.IDLE_ACCEPTANCE)


def chosen_hazards(model: Model, names: Iterable[str] | None) -> list[str]:
    """Those of the model's hazards that are named, or all if none is."""
    wanted = [name if name in model.hazards else respelt(name) for name in names or ()]
    for name in wanted:
        if name not in model.hazards:
            help = suggest(name, model.hazards) or f"it has {', '.join(model.hazards) or 'none'}"
            raise ModelError.of(Code.UNKNOWN_HAZARD, f"the model has no hazard `{name}`", None, help)
    return [name for name in model.hazards if name in wanted or not wanted]


def analyze_model(model: Model, options: Options | None = None, hazards: Iterable[str] | None = None) -> Analysis:
    """The results of the named hazards, or of all. Raises ModelError if the model's trees cannot be built."""
    options = options or Options()
    trees = synthesize(model)
    report, parts = Report(trees.diagnostics), Parts(trees, options.resources())
    names = chosen_hazards(model, hazards)
    _share_logic(trees, names)
    results = {hazard.result.name: hazard.run() for hazard in _analyses(names, trees, parts, options, report)}
    if not model.hazards and model.sources and model.sources[0].name.lower().endswith(_SHEETS):
        message = "the sheet gives no metrics: no column says which modes can violate the goal alone"
        report.add(Code.NO_METRICS, message, None, "add one, or name it with `--column single_point=HEADER`")
    if not model.rests_on_ticks:
        report.extend(disagreements(trees.design, results))
    is_whole = options.cut_sets and len(results) == len(model.hazards)
    diagnostics = with_acceptances(report, model.accept, has_results=is_whole)
    _count_open_warnings(results, diagnostics)
    schedules = {part.instance.label: part.schedules[part.worst] for part in trees.design.upkeep}
    return Analysis(trees, options, parts, hazards=results, diagnostics=diagnostics, maintenance=schedules or None)


def _analyses(
    names: list[str], trees: FaultTrees, parts: Parts, options: Options, report: Report
) -> Iterator[HazardAnalysis]:
    """An analysis of the right kind for each hazard, not yet run."""
    chains: dict[Hashable, SolvedCore] = {}
    for name in names:
        if isinstance(trees.design.model.hazards[name], Goal):
            yield GoalAnalysis(name, trees, parts, options, report)
        elif trees.tops[name].written in trees.tree.dynamics:
            from .temporal_hazard import TemporalHazardAnalysis  # it needs numpy

            yield TemporalHazardAnalysis(name, trees, parts, options, report, chains)
        else:
            yield HazardAnalysis(name, trees, parts, options, report)


def _share_logic(trees: FaultTrees, names: Iterable[str]) -> None:
    """Has the solver prepare the covered events once for each group of hazards with the same claims.

    Those have the same covered events, in all three forms of their trees. The mechanisms' own trees read the same
    events bare, so they can go with any one of the groups.
    """
    roots_by_claims: defaultdict[int, list[int]] = defaultdict(list)
    for top in map(trees.tops.__getitem__, names):
        if top.node != top.bare:
            roots_by_claims[id(top.covers)] += top.node, top.bare, top.leaky
    mechanisms = list(trees.broken.values())
    for roots in roots_by_claims.values():
        share(trees.tree, list(dict.fromkeys(roots + mechanisms)))
        mechanisms = []


def _count_open_warnings(results: Mapping[str, HazardResult], diagnostics: Iterable[Diagnostic]) -> None:
    """Sets each result's `open_warnings`. A warning about one hazard counts for that hazard, and any other for all."""
    counts = Counter(
        diagnostic.hazard
        for diagnostic in diagnostics
        if diagnostic.is_open_warning and diagnostic.code not in _NOT_ABOUT_OPTIMISM
    )
    for name, result in results.items():
        result.open_warnings = counts[None] + counts[name]


def whole_analysis(model: Model, options: Options | None = None, hazards: Iterable[str] | None = None) -> Analysis:
    """`analyze_model`, for work that cannot go on from bounds. Raises LimitError if a tree does not fit."""
    analysis = analyze_model(model, options, hazards)
    if analysis.limit_reached:
        raise LimitError(diagnostic for diagnostic in analysis.diagnostics if diagnostic.severity == "error")
    return analysis
