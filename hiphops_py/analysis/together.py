"""The metrics of several safety goals taken together."""

from collections.abc import Iterable
from typing import NamedTuple

from ..model.quantities import FIT
from ..model.system import Targets
from .fmeda import Row
from .metrics import Metrics, Target, judge, limits_of, metrics_of
from .results import HazardResult


class Together(NamedTuple):
    """`targets` are the strictest that any of the goals has."""

    hazards: list[str]
    metrics: Metrics
    targets: dict[str, Target]


def goals_together(hazards: Iterable[HazardResult]) -> Together | None:
    """Over the hazards that have targets. Each fault counts at its worst, and the fault-tree PMHFs add up."""
    goals = [hazard for hazard in hazards if hazard.targets]
    pmhfs = [hazard.metrics.pmhf_fit.fault_tree for hazard in goals if hazard.metrics]
    if not 1 < len(goals) == len(pmhfs):
        return None
    worst: dict[object, Row] = {}
    for hazard in goals:
        for row in hazard.workings.rows:
            key = row.event or row.part
            worst[key] = _worse(worst[key], row) if key in worst else row
    model = goals[0].workings.model
    pmhf = None if None in pmhfs else sum(filter(None, pmhfs)) * FIT
    metrics = metrics_of(list(worst.values()), model.mission_time, pmhf)
    spfm, lfm, rate = (
        [limit for hazard in goals if (limit := getattr(limits_of(model.hazards[hazard.name]), name)) is not None]
        for name in ("spfm", "lfm", "pmhf")
    )
    limits = Targets(max(spfm, default=None), max(lfm, default=None), min(rate, default=None))
    return Together([hazard.name for hazard in goals], metrics, judge(metrics, limits, model.pmhf_method))


def _worse(a: Row, b: Row) -> Row:
    if "safe" in (a.fault_class, b.fault_class):
        return max(a, b, key=lambda row: (row.fault_class != "safe", row.safe_by == "order"))
    return max(a, b, key=lambda row: row.escapes)._replace(dc_latent=min(a.dc_latent, b.dc_latent))
