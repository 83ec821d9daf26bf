"""What to fix first: the faults behind a missed target, and the coverage at which each alone would close the gap."""

import heapq
import math
from collections.abc import Iterator
from typing import NamedTuple

from ..model.laws import Clock
from ..model.quantities import FIT
from .fmeda import Row
from .pmhf import with_conditions_present
from .quantify import probabilities_of
from .results import HazardResult

_STEP = 1e-4  # coverages are rounded up to this


class Fix(NamedTuple):
    """`needed` closes the gap with this fault alone, and `needed_together` with all up to this one in the list.

    Each is None if even full coverage is not enough, and assumes a mechanism that never fails.
    """

    target: str
    event: str
    contribution_fit: float
    share: float
    coverage: str
    now: float
    needed: float | None
    needed_together: float | None


class _Lever(NamedTuple):
    """`reducible` is the part of `contribution` that is proportional to 1 - `now`."""

    row: Row
    contribution: float
    reducible: float
    coverage: str
    now: float


def what_to_fix(hazard: HazardResult, most: int) -> list[Fix]:
    """At most `most` faults for each missed target, the largest contribution first."""
    fixes = []
    for name, target in hazard.targets.items():
        if target.met is False and target.value is not None:
            levers = [lever for lever in _levers(hazard, name) if lever.contribution > 0]
            total = target.value * FIT if name == "pmhf" else sum(lever.contribution for lever in levers)
            excess = total - (target.limit * FIT if name == "pmhf" else total * (1 - target.limit) / (1 - target.value))
            reducible = uncovered = 0.0  # of the levers so far: as they are, and with no coverage
            for lever in heapq.nlargest(most, levers, key=lambda lever: lever.contribution):
                assert lever.row.event
                bare = lever.reducible / (1 - lever.now) if lever.now < 1 else 0.0
                reducible, uncovered = reducible + lever.reducible, uncovered + bare
                needed = [
                    _needed(*own, excess, name == "pmhf") for own in ((lever.reducible, bare), (reducible, uncovered))
                ]
                size = lever.contribution / FIT, lever.contribution / total
                fixes.append(Fix(name, lever.row.event.name, *size, lever.coverage, lever.now, *needed))
    return fixes


def _needed(reducible: float, uncovered: float, excess: float, strictly: bool) -> float | None:
    if uncovered <= 0:
        return None
    steps = (1 - (reducible - excess) / uncovered) / _STEP
    needed = round(math.ceil(steps + (1e-6 if strictly else -1e-9)) * _STEP, 6)
    return needed if needed <= 1 else None


def _levers(hazard: HazardResult, target: str) -> Iterator[_Lever]:
    rows = [row for row in hazard.workings.rows if row.event and row.fault_class != "safe"]
    if target == "spfm":
        return (_Lever(row, row.unprotected, row.unprotected, "dc_single", 1 - row.escapes) for row in rows)
    if target == "lfm":
        return (_Lever(row, row.latent, row.latent, "dc_latent", row.dc_latent) for row in rows)
    return map(_rate_sum_lever, rows) if hazard.workings.model.pmhf_method == "rate_sum" else _tree_levers(hazard, rows)


def _rate_sum_lever(row: Row) -> _Lever:
    """What `dc_single` catches stays in the sum for as long as it is latent, so the two coverages act alike."""
    total = row.unprotected + row.latent
    if row.unprotected * row.dc_latent >= row.latent:
        return _Lever(row, total, row.unprotected * row.dc_latent, "dc_single", 1 - row.escapes)
    return _Lever(row, total, row.latent, "dc_latent", row.dc_latent)


def _tree_levers(hazard: HazardResult, rows: list[Row]) -> Iterator[_Lever]:
    """The hazard's probability is linear in that of each event, `uncovered` ones too."""
    workings = hazard.workings
    assert workings.solution and hazard.metrics
    chances = with_conditions_present(workings.events, probabilities_of(workings.events, Clock(workings.model)))
    total, slopes = workings.solution.closure().sensitivities(chances)
    scale = (hazard.metrics.pmhf_fit.fault_tree or 0) * FIT / total if total else 0.0
    parts = {e.name: chance * slope * scale for e, chance, slope in zip(workings.events, chances, slopes, strict=True)}
    for row in rows:
        assert row.event
        own, claims = parts.get(row.event.name, 0.0), row.cover.single
        reducible = parts.get(f"uncovered({row.event.name})", 0.0) if claims else own
        yield _Lever(row, own, reducible, "dc_single", claims[0].entry.dc_single if claims else 0.0)
