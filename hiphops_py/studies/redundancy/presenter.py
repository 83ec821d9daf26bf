"""`hiphops redundancy`, as it is shown."""

from functools import partial
from typing import Any

import numpy as np

from ...diagnostics import Code, Diagnostic
from ...writers.tables import Column, Table
from ...writers.wording import counted
from ..presentation import Plot, Presentation, Series
from .search import Architecture, Ranking, model_of, series_curve

_MOST_PLOTTED = 6
_COLUMNS = [
    Column("name", "Architecture", width=24),
    Column("reliability", "Reliability", "reliability"),
    Column("unreliability", "Unreliability", "probability"),
    Column("failure_rate", "Failure rate (/h)", "probability", 17),
    Column("mttf", "MTTF (h)", "probability"),
    Column("beats_reference", "Beats 1oo1"),
    Column("crossing", "Crosses 1oo1 at (h)", "probability", 20),
]
_REPAIRED_STAGE = Diagnostic(
    Code.ASSUMED, "in the written model a failed stage is repaired too, so its probability is not this unreliability"
)


def present(ranking: Ranking) -> Presentation:
    architectures, best = ranking.architectures, ranking.architectures[0]
    stages = "/".join(stage.name for stage in ranking.reference)
    count = counted(len(architectures), "architecture")
    rows = [[getattr(architecture, column.key) for column in _COLUMNS] for architecture in architectures]
    return Presentation(
        "redundancy",
        [f"Of {count} for {stages}, {best.name} is the most reliable at {ranking.time:,.10g} h."],
        {"time": ranking.time, "architectures": list(map(_content, architectures))},
        [Table("Architectures", _COLUMNS, rows)],
        partial(_plots, ranking),
        document=("architecture.yaml", model_of(best, ranking.time)),
        caveats=[_REPAIRED_STAGE] if any(stage.repair_time for stage in best.stages) else [],
    )


def _content(architecture: Architecture) -> dict[str, Any]:
    stages = [
        {"name": stage.name, "m": stage.need, "n": stage.units, "rate": stage.rate} for stage in architecture.stages
    ]
    return architecture._asdict() | {"stages": stages}


def _plots(ranking: Ranking) -> list[Plot]:
    times = np.linspace(0, 2 * ranking.time, 201)[1:]
    shown = {best.name: best.stages for best in ranking.architectures[:_MOST_PLOTTED]} | {
        "1oo1 reference": ranking.reference
    }
    curves = {name: series_curve(stages, times) for name, stages in shown.items()}
    reliability = [
        Series(name, times.tolist(), np.exp(-curve.cumulative_hazard).tolist()) for name, curve in curves.items()
    ]
    rates = [Series(name, times.tolist(), curve.failure_rate.tolist()) for name, curve in curves.items()]
    return [
        Plot("reliability", "hours", "R(t)", reliability),
        Plot("failure_rate", "hours", "failures per hour", rates, "y"),
    ]
