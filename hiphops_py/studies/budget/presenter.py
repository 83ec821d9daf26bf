"""`hiphops budget`, as it is shown."""

from collections.abc import Mapping
from functools import partial
from typing import Any

from ...analysis.results import HazardResult
from ...diagnostics import some_of
from ...model.quantities import FIT
from ...writers.model_file import model_document
from ...writers.tables import HAZARD, Cell, Column, Table
from ...writers.wording import outcome
from ..presentation import Plot, Presentation, Series
from .search import ORDERS, Budget

_STEPS = 20
_MOST_PLOTTED = 8


def present(budget: Budget, is_given: bool) -> Presentation:
    """`is_given` says that the rates are the user's, and not the highest."""
    hazards, model = list(budget.analysis.hazards.values()), budget.analysis.model
    times = [model.mission_time * step / _STEPS for step in range(_STEPS + 1)]
    curves = {hazard.name: [hazard.failure_rate_at(hours) for hours in times] for hazard in hazards}
    content = {
        "meets_target": budget.meets_target,
        "method": model.pmhf_method,
        "groups": [{"order": order, "rate": budget.rates[order], "modes": budget.modes[order]} for order in ORDERS],
        "hazards": [_hazard_content(hazard, times, curves[hazard.name]) for hazard in hazards],
    }
    return Presentation(
        "budget",
        [_sentence(budget, is_given)],
        content,
        tables=[_budget_table(budget), _hazard_table(hazards)],
        plots=partial(_plots, times, curves),
        document=("budgeted.yaml", model_document(model)),
    )


def _by_order(hazard: HazardResult) -> Mapping[int, int]:
    return hazard.cut_sets.by_order if hazard.cut_sets else {}


def _hazard_content(hazard: HazardResult, times: list[float], rates: list[float | None]) -> dict[str, Any]:
    target = hazard.targets["pmhf"]
    return {
        "name": hazard.name,
        "pmhf_fit": target.value,
        "limit_fit": target.limit,
        "met": target.met,
        "cut_sets_by_order": _by_order(hazard),
        "over_time": [{"time": hours, "failure_rate": rate} for hours, rate in zip(times, rates, strict=True)],
    }


def _sentence(budget: Budget, is_given: bool) -> str:
    if is_given:
        return f"At these rates the PMHF target is {'met' if budget.meets_target else 'not met'}."
    if budget.meets_target:
        return "Each mode may have the rate of its group."
    return "Even rates of 0 miss the PMHF target."


def _budget_table(budget: Budget) -> Table:
    def row(order: int) -> list[Cell]:
        modes, rate = budget.modes[order], budget.rates[order]
        faults = f"{order} or more" if order == ORDERS[-1] else str(order)
        rates: list[Cell] = ["no limit", None] if rate is None else [rate, rate / FIT]
        return [faults, len(modes), *rates, some_of(modes, 3)]

    columns = [
        Column("order", "Faults needed"),
        Column("count", "Modes", "count"),
        Column("rate", "Rate (/h)", "probability"),
        Column("rate_fit", "Rate (FIT)", "fit"),
        Column("modes", "Such as", width=70),
    ]
    return Table("Budgets", columns, [row(order) for order, modes in budget.modes.items() if modes])


def _hazard_table(hazards: list[HazardResult]) -> Table:
    def row(hazard: HazardResult) -> list[Cell]:
        target = hazard.targets["pmhf"]
        cut_sets = ", ".join(f"{count:,} of order {order}" for order, count in _by_order(hazard).items())
        return [hazard.name, target.value, target.limit, outcome(target.met), cut_sets]

    columns = [
        HAZARD,
        Column("pmhf", "PMHF (FIT)", "fit"),
        Column("limit", "Target (FIT)", "fit"),
        Column("verdict", "Verdict"),
        Column("cut_sets", "Cut sets", width=60),
    ]
    return Table("Hazards", columns, list(map(row, hazards)))


def _plots(times: list[float], curves: Mapping[str, list[float | None]]) -> list[Plot]:
    series = [
        Series(hazard, times, [(rate or 0) / FIT for rate in rates])
        for hazard, rates in curves.items()
        if None not in rates
    ]
    return [Plot("failure_rate", "hours", "failure rate in FIT", series[:_MOST_PLOTTED])]
