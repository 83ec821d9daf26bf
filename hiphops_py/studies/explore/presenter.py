"""`hiphops explore`, as it is shown."""

import math
from collections.abc import Iterator
from dataclasses import asdict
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
    design, curve = result.design, result.curve
    hazards, model = design.analysis.hazards.values(), design.analysis.model
    content: dict[str, Any] = {
        "feasible": result.feasible,
        "optimal": result.optimal and result.feasible,
        "proved": result.optimal,
        "has_protections": result.has_offers,
        "overhead": design.overhead,
        "overhead_share": design.overhead / result.total_size if result.total_size else None,
        "bound": result.bound if result.bound < math.inf else None,
        "overhead_needed": result.needed and result.needed.overhead,
        "choices": {name: option.name for name, option in design.choices.items()},
        "blocking": [{"hazard": h.name, "target": name} for h in hazards for name, t in h.targets.items() if not t.met],
        "hazards": [
            {
                "name": h.name,
                "verdict": h.verdict,
                "metrics": h.metrics and asdict(h.metrics),
                "targets": targets_json(h.targets, model),
            }
            for h in hazards
        ],
        "weak_points": [
            point._asdict() | {"gaps": {name: None if gap == math.inf else gap for name, gap in point.gaps.items()}}
            for point in weak_points
        ],
        "curve": [
            {"overhead": own.overhead, "pmhf_fit": own.pmhf_fit, "meets_targets": own.meets_targets} for own in curve
        ],
    }
    figures = [Column(name.lower(), name) for name in ("Figure", "Value", "Target", "Verdict")]
    gaps = [Column(name, f"{name.upper()} gap", "number") for name in ("pmhf", "spfm", "lfm")]
    tables = [
        Table(
            "Protections",
            [COMPONENT, Column("protection", "Protection"), _OVERHEAD],
            [(n, *o[:2]) for n, o in design.choices.items()],
        ),
        Table("Metrics", [HAZARD, *figures], [(h.name, *row[:4]) for h in hazards for row in figure_rows(h)]),
        Table(
            "Weak points, as given",
            [HAZARD, Column("events", "Cut set", width=50), *gaps, Column("protect", "Protect")],
            [
                (p.hazard, joined(p.events), *p.gaps.values(), "must" if p.must_protect else "on demand")
                for p in weak_points
            ],
        ),
        Table(
            "Overhead against PMHF",
            [_OVERHEAD, Column("pmhf_fit", "PMHF (FIT)", "fit"), Column("meets", "Meets all targets")],
            [(own.overhead, own.pmhf_fit, own.meets_targets) for own in curve],
        ),
    ]
    overheads = [own.overhead for own in curve]
    series = [
        Series("efficient designs", overheads, [own.pmhf_fit for own in curve]),
        Series("chosen" if result.feasible else "nearest", [design.overhead], [design.pmhf_fit], "points"),
    ]
    if limits := [h.targets["pmhf"].limit for h in hazards if "pmhf" in h.targets]:
        series.append(Series("target", [0, max(*overheads, design.overhead)], [min(limits)] * 2))
    plot = Plot("overhead", "overhead", f"PMHF in FIT, by {PMHF_NAMES[model.pmhf_method]}", series, "y")
    chosen = ("chosen.yaml", model_document(model)) if result.feasible else None
    return Presentation("explore", list(_sentences(result)), content, tables, [plot], chosen)


def _sentences(result: Exploration) -> Iterator[str]:
    def overhead(units: float) -> str:
        return f"{units:,.6g} units" + (f" ({units / result.total_size:.2%})" if result.total_size else "")

    if result.feasible:
        proof = (
            "No design has less" if result.optimal else f"The time ran out; no design has less than {result.bound:,.6g}"
        )
        yield f"Every target is met with an overhead of {overhead(result.design.overhead)}. {proof}."
        return
    if not result.has_offers:
        yield "The model offers no protections, so there is nothing to choose from, and as it is it misses a target."
        yield "To offer one, give a component `size: 1` and `protections: {parity: {dc_single: 90%, overhead: 10%}}`."
        return
    yield "No design is feasible." if result.optimal else "No feasible design was found in time."
    for hazard in result.design.analysis.hazards.values():
        for name, value, limit, outcome, _ in figure_rows(hazard):
            if outcome not in ("met", ""):
                yield f"{name} of {hazard.name} blocks it: the nearest design, shown below, reaches {value} and needs {limit}."
    if result.needed:
        yield f"The targets can be met with {overhead(result.needed.overhead)}."
