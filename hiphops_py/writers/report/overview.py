"""What the top of the page shows: a line for every hazard, and a card for each of the worst."""

import heapq
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ...analysis.cut_sets import CutSet
from ...analysis.results import Analysis, HazardResult
from ...model.laws import Clock
from ..wording import duration, figure_rows, outcome, percent, probability_text, scientific

_CONTRIBUTORS = 6
_CURVE_WORK = 200_000  # events times steps, of all cards together
_WIDTH, _HEIGHT = 300, 110
_METRICS = ("SPFM", "LFM", "PMHF")
_TITLES = (*_METRICS, "Probability", "Mean (PFD)", "Cut sets", "Fewest faults", "Faults that act alone")
_NO_FIGURES = "{}, so this report shows the structure: which faults cause each hazard, and how many it takes."


class Figure(NamedTuple):
    """`limit` and `outcome` are empty where there is no target."""

    value: str
    limit: str = ""
    outcome: str = ""
    remark: str = ""


class Card(NamedTuple):
    """`curve` holds the points of a polyline, whose top is the probability `highest`."""

    hazard: HazardResult
    goal: dict[str, str]
    figures: dict[str, Figure]
    contributors: list[tuple[str, str, float]]
    cut_sets: list[CutSet]
    curve: str
    highest: float

    @property
    def metrics(self) -> dict[str, Figure]:
        return {title: figure for title, figure in self.figures.items() if title in _METRICS}


def has_figures(hazard: HazardResult) -> bool:
    """Whether any rate or probability stands behind it. A probability of 0 from rates that are all 0 says nothing."""
    return bool(hazard.probability or hazard.bounds or (hazard.metrics and hazard.metrics.safety_related_fit))


def is_structural(analysis: Analysis) -> bool:
    """Whether no fault has a rate or a probability above 0, so that every figure would be 0 or unknown."""
    return not any(map(has_figures, analysis.hazards.values())) and not any(_fault_probabilities(analysis))


def structure_note(analysis: Analysis) -> str:
    """Why the page has no figures; nothing if it has some."""
    if not (analysis.hazards and is_structural(analysis) and (kinds := set(_fault_probabilities(analysis)))):
        return ""
    if kinds == {None}:
        return _NO_FIGURES.format("No fault has a rate")
    return _NO_FIGURES.format("Every rate is 0 or missing" if None in kinds else "Every rate is 0")


def _fault_probabilities(analysis: Analysis) -> Iterator[float | None]:
    clock = Clock(analysis.model)
    return (clock.probability(event.law, event.risk_time) for event in analysis.trees.design.events if event.is_fault)


def figures_of(hazard: HazardResult, structural: bool) -> dict[str, Figure]:
    """By title. In a structural report, a figure stays only if it meets or misses a target."""
    figures = {title: Figure(*texts) for title, *texts in figure_rows(hazard)}
    if structural:
        figures = {title: figure for title, figure in figures.items() if figure.outcome not in ("", outcome(None))}
    if not (structural or hazard.workings.model.rests_on_ticks):
        figures["Probability"] = Figure(_probability(hazard))
        if hazard.unavailability and hazard.is_mended:
            figures["Mean (PFD)"] = Figure(scientific(hazard.unavailability.mean))
    if cut_sets := hazard.cut_sets:
        figures["Cut sets"] = Figure(f"{cut_sets.count:,}", "" if cut_sets.complete else "incomplete")
    covered = hazard.workings.covered
    if covered and not hazard.workings.model.rests_on_ticks:
        needed = list(covered.faults.values())
        if needed or covered.needs_no_fault:
            figures["Fewest faults"] = Figure("0" if covered.needs_no_fault else str(min(needed)))
            figures["Faults that act alone"] = Figure(f"{needed.count(1):,}")
    return figures


def _probability(hazard: HazardResult) -> str:
    return "0" if hazard.probability == 0 else probability_text(hazard)


def titles_in(lines: Sequence[dict[str, Figure]]) -> list[str]:
    """The columns of the table of hazards: those in which some hazard has a figure."""
    return [title for title in _TITLES if any(title in line for line in lines)]


def cards_of(hazards: Sequence[HazardResult], structural: bool) -> list[Card]:
    events = sum(len(hazard.workings.events) for hazard in hazards)
    steps = max(4, min(100, _CURVE_WORK // max(events, 1)))
    return [_card(hazard, structural, steps) for hazard in hazards]


def _card(hazard: HazardResult, structural: bool, steps: int) -> Card:
    faults = [event for event in hazard.events if event.criticality and event.kind != "uncovered"]
    largest = heapq.nlargest(_CONTRIBUTORS, faults, key=lambda event: event.criticality or 0)
    curve = (hazard.over_time(steps) or []) if hazard.probability else []
    highest = max((chance for _, chance in curve), default=0)
    points = [(hours / curve[-1][0] * _WIDTH, (1 - chance / highest) * _HEIGHT) for hours, chance in curve if highest]
    goal = hazard.workings.model.hazards[hazard.name]
    return Card(
        hazard=hazard,
        goal={"Safe state": goal.safe_state, "FTTI": duration(goal.ftti), "Requirements": ", ".join(goal.requirements)},
        figures=figures_of(hazard, structural),
        contributors=[
            (event.name, percent(event.criticality, 1), round(100 * max(event.criticality or 0, 0), 1))
            for event in largest
        ],
        cut_sets=hazard.cut_sets.most_probable(_CONTRIBUTORS) if hazard.cut_sets else [],
        curve=" ".join(f"{x:.1f},{y:.1f}" for x, y in points),
        highest=highest,
    )
