"""`hiphops explore`, as it is shown."""

import math
from collections.abc import Iterator
from dataclasses import asdict
from functools import partial
from typing import Any

from ...writers.model_file import model_document
from ...writers.results_json import targets_json
from ...writers.tables import COMPONENT, HAZARD, Column, Table, joined
from ...writers.wording import PMHF_NAMES, figure_rows
from ..presentation import Plot, Presentation, Series
from .search import Exploration
from .weak_points import WeakPoint

_OVERHEAD = Column("overhead", "Overhead", "amount")


def present(result: Exploration, weak_points: list[WeakPoint]) -> Presentation:
    return Presentation(
        "explore",
        list(_sentences(result)),
        _content(result, weak_points),
        _tables(result, weak_points),
        partial(_plots, result),
        document=("chosen.yaml", model_document(result.design.analysis.model)) if result.feasible else None,
    )


def _content(result: Exploration, weak_points: list[WeakPoint]) -> dict[str, Any]:
    hazards, model = result.design.analysis.hazards.values(), result.design.analysis.model
    return {
        "feasible": result.feasible,
        "optimal": result.optimal,
        "proved": result.proved,
        "has_protections": result.has_offers,
        "overhead": result.design.overhead,
        "overhead_share": result.overhead_share,
        "bound": _finite(result.bound),
        "overhead_needed": result.overhead_needed,
        "choices": result.design.protections,
        "blocking": [
            {"hazard": hazard.name, "target": name}
            for hazard in hazards
            for name, target in hazard.targets.items()
            if not target.met
        ],
        "hazards": [
            {
                "name": hazard.name,
                "verdict": hazard.verdict,
                "metrics": hazard.metrics and asdict(hazard.metrics),
                "targets": targets_json(hazard.targets, model),
            }
            for hazard in hazards
        ],
        "weak_points": [
            point._asdict() | {"gaps": {name: _finite(gap) for name, gap in point.gaps.items()}}
            for point in weak_points
        ],
        "curve": [
            {"overhead": design.overhead, "pmhf_fit": design.pmhf_fit, "meets_targets": design.meets_targets}
            for design in result.curve
        ],
    }


def _finite(value: float | None) -> float | None:
    return None if value == math.inf else value


def _tables(result: Exploration, weak_points: list[WeakPoint]) -> list[Table]:
    hazards = result.design.analysis.hazards.values()
    figures = [Column(name.lower(), name) for name in ("Figure", "Value", "Target", "Verdict")]
    gaps = [Column(name, f"{name.upper()} gap", "number") for name in ("pmhf", "spfm", "lfm")]
    return [
        Table(
            "Protections",
            [COMPONENT, Column("protection", "Protection"), _OVERHEAD],
            [(component, option.name, option.overhead) for component, option in result.design.choices.items()],
        ),
        Table(
            "Metrics",
            [HAZARD, *figures],
            [(hazard.name, *row[:4]) for hazard in hazards for row in figure_rows(hazard)],
        ),
        Table(
            "Weak points, as given",
            [HAZARD, Column("events", "Cut set", width=50), *gaps, Column("protect", "Protect")],
            [
                (
                    point.hazard,
                    joined(point.events),
                    *point.gaps.values(),
                    "must" if point.must_protect else "on demand",
                )
                for point in weak_points
            ],
        ),
        Table(
            "Overhead against PMHF",
            [_OVERHEAD, Column("pmhf_fit", "PMHF (FIT)", "fit"), Column("meets", "Meets all targets")],
            [(design.overhead, design.pmhf_fit, design.meets_targets) for design in result.curve],
        ),
    ]


def _plots(result: Exploration) -> list[Plot]:
    chosen, analysis = result.design, result.design.analysis
    overheads = [design.overhead for design in result.curve]
    series = [
        Series("efficient designs", overheads, [design.pmhf_fit for design in result.curve]),
        Series("chosen" if result.feasible else "nearest", [chosen.overhead], [chosen.pmhf_fit], "points"),
    ]
    if limits := [hazard.targets["pmhf"].limit for hazard in analysis.hazards.values() if "pmhf" in hazard.targets]:
        series.append(Series("target", [0, max(*overheads, chosen.overhead)], [min(limits)] * 2))
    y_label = f"PMHF in FIT, by {PMHF_NAMES[analysis.model.pmhf_method]}"
    return [Plot("overhead", "overhead", y_label, series, logarithmic="y")]


def _sentences(result: Exploration) -> Iterator[str]:
    def overhead(units: float) -> str:
        return f"{units:,.6g} units" + (f" ({units / result.total_size:.2%})" if result.total_size else "")

    if result.feasible:
        proof = (
            "No design has less" if result.proved else f"The time ran out; no design has less than {result.bound:,.6g}"
        )
        yield f"Every target is met with an overhead of {overhead(result.design.overhead)}. {proof}."
        return
    if not result.has_offers:
        yield "The model offers no protections, so there is nothing to choose from, and as it is it misses a target."
        yield "To offer one, give a component `size: 1` and `protections: {parity: {dc_single: 90%, overhead: 10%}}`."
        return
    yield "No design is feasible." if result.proved else "No feasible design was found in time."
    for hazard in result.design.analysis.hazards.values():
        for name, value, limit, outcome, _ in figure_rows(hazard):
            if outcome not in ("met", ""):
                yield f"{name} of {hazard.name} blocks it: the nearest design, shown below, reaches {value} and needs {limit}."
    if result.needed:
        yield f"The targets can be met with {overhead(result.needed.overhead)}."
