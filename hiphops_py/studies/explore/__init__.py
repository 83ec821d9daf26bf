"""Weak points, and the protections of least overhead that meet every target."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from ...analysis import whole_analysis
from ...analysis.cut_sets import DEFAULT_LISTED
from ...api import ModelLike, model_with_trees
from ...api.arguments import Names, Quantity, how_many_listed, names, optional
from ...api.jobs import Row, Tables, flat
from ...diagnostics import Code, Diagnostic
from ...model.quantities import parse_ratio
from ...writers.tables import joined
from ..choices import DEFAULT_SECONDS, deadline_after
from ..order import order_notes
from ..result import StudyResult, weighed
from .presenter import present
from .search import least_overhead
from .weak_points import WeakPoint, weak_points


@dataclass(frozen=True, kw_only=True)
class ExploreResult(StudyResult):
    """`choices` gives each protected component's protection. If not `feasible`, they are those that come nearest.

    `proved` says that the time limit cut nothing short, and `optimal` that the design is feasible and proved.
    """

    feasible: bool
    optimal: bool
    proved: bool
    choices: dict[str, str]
    overhead: float
    overhead_share: float | None
    overhead_needed: float | None
    weak_points: list[WeakPoint] = field(repr=False)

    def _tables(self) -> Tables:
        return {
            "choices": lambda: ({"component": part, "protection": name} for part, name in self.choices.items()),
            "weak_points": self._weak_points,
            "curve": lambda: map(flat, self.content()["curve"]),
        }

    def _weak_points(self) -> Iterator[Row]:
        return (flat(point._asdict() | {"events": joined(point.events)}) for point in self.weak_points)


def explore(
    model: ModelLike,
    *,
    hazards: Names | None = None,
    max_overhead: Quantity | None = None,
    listed: int | None = DEFAULT_LISTED,
    time_limit: Quantity = DEFAULT_SECONDS,
) -> ExploreResult:
    """The cheapest protections that meet every target, and `listed` weak points of each hazard. See `hiphops explore`."""
    max_share, listed = optional("max_overhead", max_overhead, parse_ratio), how_many_listed(listed)
    model = model_with_trees(model, "explore")
    analysis = whole_analysis(model, hazards=names("hazards", hazards))
    answer = least_overhead(analysis, max_share, deadline_after(time_limit))
    goals = [hazard for hazard in analysis.hazards.values() if hazard.targets]
    points = [point for hazard in goals for point in weak_points(hazard, listed)]
    diagnostics = list(answer.design.analysis.diagnostics)
    diagnostics += order_notes(goals, "a weak point counts in any order, at full rates, so its gap may be too large")
    if answer.design.choices:
        message = "the chosen protections are taken never to fail, and to add no failures"
        diagnostics.append(Diagnostic(Code.PERFECT_PROTECTION, message))
    return ExploreResult(
        feasible=answer.feasible,
        optimal=answer.optimal,
        proved=answer.proved,
        choices=answer.design.protections,
        overhead=answer.design.overhead,
        overhead_share=answer.overhead_share,
        overhead_needed=answer.overhead_needed,
        weak_points=points,
        diagnostics=weighed(diagnostics, model),
        presentation=present(answer, points),
        sources=model.sources,
    )
