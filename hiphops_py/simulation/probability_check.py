"""Holds a hazard's probability against variable elimination, which uses neither the simplifier nor the kernel."""

import math
from collections.abc import Sequence
from typing import Literal, NamedTuple

from ..analysis.quantify import probabilities_of
from ..analysis.results import HazardResult
from ..logic.network import to_network
from ..model.laws import Clock

_MOST_COST = 2**34  # a second or two
_TOLERANCE = 1e-9  # relative
_UNDERFLOW = 1e-300
CONFIDENCE = 0.99999  # of a simulation's interval


class Estimate(NamedTuple):
    """What was `computed` for a mission of so many hours, and the Clopper-Pearson interval of a simulation."""

    hours: float
    computed: float
    runs: int
    hits: int
    lower: float
    upper: float


class ProbabilityCheck(NamedTuple):
    """Where order matters there are `simulations` in place of elimination; see `mission_check`."""

    outcome: Literal["agrees", "differs", "too_costly", "unquantified", "too_small", "static_bound"]
    by_diagram: float | None = None
    by_elimination: float | None = None
    simulations: Sequence[Estimate] = ()


def check_probability(hazard: HazardResult) -> ProbabilityCheck:
    """Works the probability out again, from the tree as it was synthesised."""
    from ..logic.contraction import Limits, plan_for

    workings = hazard.workings
    if hazard.probability is None:
        return ProbabilityCheck("unquantified")
    assert workings.trees and workings.resources
    tree = workings.trees.tree
    network, nodes = to_network(tree, [workings.trees.tops[hazard.name].node])
    known = probabilities_of([tree.event_at(node) for node in nodes], Clock(workings.model))
    chances = [0.5 if chance is None else chance for chance in known]  # the diagram says that these do not matter
    plan = plan_for(network, chances, Limits(_MOST_COST, workings.resources.memory_bytes))
    if plan is None:
        return ProbabilityCheck("too_costly", hazard.probability)
    probability = plan.probability()
    agrees = math.isclose(probability, hazard.probability, rel_tol=_TOLERANCE, abs_tol=_UNDERFLOW)
    return ProbabilityCheck("agrees" if agrees else "differs", hazard.probability, probability)
