"""The metrics of several safety goals taken together."""

import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

from ..logic.graph import OR, Graph
from ..logic.solver import solve
from ..model.goals import Goal
from ..model.laws import Clock
from ..model.quantities import FIT
from ..model.system import Targets
from ..synthesis.events import Event
from .fmeda import Row, SafeBy
from .metrics import Metrics, Target, judge, limits_of, metrics_by_kind, metrics_of, tidy, without_latent_faults
from .pmhf import mean_frequency
from .quantify import probabilities_of
from .renewal import Renewal
from .results import HazardResult

_MOST_MEMORY = 64 * 2**20  # a figure that decides nothing is not worth a long search


class Together(NamedTuple):
    """`targets` are the strictest that any of the goals has. `pmhf_sum_fit` adds up the goals' fault-tree PMHFs.

    With `pmhf_ignores_order`, a goal is temporal, and the fault-tree PMHF of them all is only an upper bound.
    """

    hazards: list[str]
    metrics: Metrics
    targets: dict[str, Target]
    pmhf_sum_fit: float | None
    pmhf_ignores_order: bool = False


def goals_together(hazards: Iterable[HazardResult]) -> Together | None:
    """The metrics of all hazards that have targets, in which each fault counts once, at its worst.

    None if there are fewer than two, or if one has no metrics.
    """
    goals = [hazard for hazard in hazards if hazard.targets]
    pmhfs = [hazard.metrics.pmhf_fit.fault_tree for hazard in goals if hazard.metrics]
    if len(goals) < 2 or len(pmhfs) < len(goals):
        return None
    worst: dict[object, Row] = {}
    for hazard in goals:
        for row in hazard.workings.rows:
            key = row.event or row.part
            worst[key] = _worse(worst[key], row) if key in worst else row
    model, rows = goals[0].workings.model, list(worst.values())
    pmhf_sum = pmhf = None
    if None not in pmhfs:
        of_goals = [value or 0.0 for value in pmhfs]
        pmhf_sum = tidy(sum(of_goals))
        pmhf = min(max(_pmhf_of_any(goals), max(of_goals) * FIT), pmhf_sum * FIT)
    metrics = metrics_of(rows, model.mission_time, pmhf)
    stated = [model.hazards[hazard.name] for hazard in goals]
    lacks_latent_ticks = any(isinstance(goal, Goal) and goal.lacks_latent_ticks for goal in stated)
    if lacks_latent_ticks:
        metrics = replace(metrics, lfm=None)
    spfm, lfm, rate = (
        [limit for goal in stated if (limit := getattr(limits_of(goal), name)) is not None]
        for name in ("spfm", "lfm", "pmhf")
    )
    limits = Targets(max(spfm, default=None), max(lfm, default=None), min(rate, default=None))
    permanent = metrics_by_kind(rows, model.mission_time).get("permanent")
    targets = judge(metrics, limits, model.pmhf_method, permanent)
    if lacks_latent_ticks:
        targets = without_latent_faults(targets)
    trees = goals[0].workings.trees
    ignores_order = bool(trees and pmhf is not None and any(trees.tops[hazard.name].temporal for hazard in goals))
    return Together([hazard.name for hazard in goals], metrics, targets, pmhf_sum, ignores_order)


def _pmhf_of_any(goals: list[HazardResult]) -> float:
    """The mean frequency of the OR of the goals, per hour; infinite if its diagram is too large."""
    workings = goals[0].workings
    trees, model = workings.trees, workings.model
    assert trees and workings.resources
    resources = replace(workings.resources, memory_bytes=min(workings.resources.memory_bytes, _MOST_MEMORY))
    graph = Graph(list(trees.tree.operators), list(trees.tree.arguments))
    top = graph.add(OR, [trees.tops[hazard.name].node for hazard in goals])
    ways: defaultdict[Event, set[Renewal | None]] = defaultdict(set)
    for hazard in goals:
        for event in hazard.workings.events:
            ways[event].add(hazard.workings.renewals.get(event))
    # A fault is renewed only where all goals agree on how.
    renewals = {event: renewal for event, (renewal, *others) in ways.items() if renewal and not others}
    try:
        solution = solve(graph, top, resources, with_cut_sets=not all(map(_is_monotone, goals)))
        events = [trees.tree.event_at(node) for node in solution.events]
        closure = solution.closure() if solution.cut_sets else solution.function
        pmhf = mean_frequency(closure, events, probabilities_of(events, Clock(model)), model, renewals)
    except MemoryError:
        return math.inf
    return math.inf if pmhf is None else pmhf


def _is_monotone(hazard: HazardResult) -> bool:
    return bool(hazard.workings.solution and hazard.workings.solution.is_monotone)


def _worse(a: Row, b: Row) -> Row:
    """The worse of one fault's rows in two goals: the greater share that escapes, and the lesser that is revealed."""
    if "safe" in (a.fault_class, b.fault_class):
        return max(a, b, key=lambda row: (row.fault_class != "safe", row.safe_by is SafeBy.ORDER))
    least_revealed = min(a, b, key=lambda row: row.dc_latent)
    worse = max(a, b, key=lambda row: row.escapes)
    return worse._replace(dc_latent=least_revealed.dc_latent, perceived=least_revealed.perceived)
