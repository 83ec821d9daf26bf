"""What the overview shows of one hazard."""

import heapq
from typing import Any

from ...analysis.results import HazardResult
from ..wording import duration, figure_rows, percent

_CONTRIBUTORS = 6
_CURVE_WORK = 200_000  # events times steps
_WIDTH, _HEIGHT = 300, 110


def card(hazard: HazardResult) -> dict[str, Any]:
    faults = [event for event in hazard.events if event.criticality and event.kind != "uncovered"]
    largest = heapq.nlargest(_CONTRIBUTORS, faults, key=lambda event: event.criticality or 0)
    curve = hazard.over_time(max(4, min(100, _CURVE_WORK // max(len(hazard.workings.events), 1)))) or []
    highest = max((chance for _, chance in curve), default=0)
    points = [(hours / curve[-1][0] * _WIDTH, (1 - chance / highest) * _HEIGHT) for hours, chance in curve if highest]
    goal = hazard.workings.model.hazards[hazard.name]
    wording = {"Safe state": goal.safe_state, "FTTI": duration(goal.ftti), "Requirements": ", ".join(goal.requirements)}
    return {
        "wording": wording,
        "hazard": hazard,
        "figures": figure_rows(hazard),
        "contributors": [
            (e.name, percent(e.criticality, 1), round(100 * max(e.criticality or 0, 0), 1)) for e in largest
        ],
        "cut_sets": hazard.cut_sets.most_probable(_CONTRIBUTORS) if hazard.cut_sets else [],
        "curve": " ".join(f"{x:.1f},{y:.1f}" for x, y in points),
        "highest": highest,
    }
