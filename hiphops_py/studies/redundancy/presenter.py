"""`hiphops redundancy`, as it is shown."""

from typing import Any

import numpy as np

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


def present(ranking: Ranking, with_plots: bool) -> Presentation:
    found = ranking.architectures

    def described(own: Architecture) -> dict[str, Any]:
        stages = [{"name": stage.name, "m": stage.need, "n": stage.units, "rate": stage.rate} for stage in own.stages]
        return own._asdict() | {"stages": stages}

    names = "/".join(stage.name for stage in ranking.reference)
    return Presentation(
        "redundancy",
        [
            f"Of {counted(len(found), 'architecture')} for {names}, {found[0].name} is the most reliable at {ranking.time:,.10g} h."
        ],
        {"time": ranking.time, "architectures": list(map(described, found))},
        [Table("Architectures", _COLUMNS, [[getattr(own, column.key) for column in _COLUMNS] for own in found])],
        _plots(ranking) if with_plots else [],
        ("architecture.yaml", model_of(found[0], ranking.time)),
    )


def _plots(ranking: Ranking) -> list[Plot]:
    times = np.linspace(0, 2 * ranking.time, 201)[1:]
    shown = {own.name: own.stages for own in ranking.architectures[:_MOST_PLOTTED]} | {
        "1oo1 reference": ranking.reference
    }
    curves = {name: series_curve(stages, times) for name, stages in shown.items()}
    reliability = [
        Series(name, times.tolist(), np.exp(-own.cumulative_hazard).tolist()) for name, own in curves.items()
    ]
    rates = [Series(name, times.tolist(), own.failure_rate.tolist()) for name, own in curves.items()]
    return [
        Plot("reliability", "hours", "R(t)", reliability),
        Plot("failure_rate", "hours", "failures per hour", rates, "y"),
    ]
