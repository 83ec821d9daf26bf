"""`hiphops budget`, as it is shown."""

from typing import Any

from ...diagnostics import some_of
from ...model.quantities import FIT
from ...writers.model_file import model_document
from ...writers.tables import HAZARD, Column, Table
from ...writers.wording import outcome
from ..presentation import Plot, Presentation, Series
from .search import ORDERS, Budget

_STEPS = 20
_MOST_PLOTTED = 8


def present(budget: Budget, is_given: bool) -> Presentation:
    hazards, model = list(budget.analysis.hazards.values()), budget.analysis.model
    times = [model.mission_time * step / _STEPS for step in range(_STEPS + 1)]
    curves = {h.name: [h.failure_rate_at(hours) for hours in times] for h in hazards}
    by_order = {h.name: h.cut_sets.by_order if h.cut_sets else {} for h in hazards}
    content: dict[str, Any] = {
        "meets_target": budget.meets_target,
        "method": model.pmhf_method,
        "groups": [{"order": order, "rate": budget.rates[order], "modes": budget.modes[order]} for order in ORDERS],
        "hazards": [
            {
                "name": h.name,
                "pmhf_fit": h.targets["pmhf"].value,
                "limit_fit": h.targets["pmhf"].limit,
                "met": h.targets["pmhf"].met,
                "cut_sets_by_order": by_order[h.name],
                "over_time": [
                    {"time": hours, "failure_rate": rate} for hours, rate in zip(times, curves[h.name], strict=True)
                ],
            }
            for h in hazards
        ],
    }
    if is_given:
        sentence = f"At these rates the PMHF target is {'met' if budget.meets_target else 'not met'}."
    else:
        sentence = (
            "Each mode may have the rate of its group."
            if budget.meets_target
            else "Even rates of 0 miss the PMHF target."
        )
    groups: list[tuple[Any, ...]] = [
        (
            f"{order}{' or more' * (order == ORDERS[-1])}",
            len(modes),
            *(("no limit", None) if rate is None else (rate, rate / FIT)),
            some_of(modes, 3),
        )
        for order, modes in budget.modes.items()
        for rate in [budget.rates[order]]
        if modes
    ]
    rates = [Column("rate", "Rate (/h)", "probability"), Column("rate_fit", "Rate (FIT)", "fit")]
    judged = [Column("pmhf", "PMHF (FIT)", "fit"), Column("limit", "Target (FIT)", "fit"), Column("verdict", "Verdict")]
    verdicts = [
        (
            h.name,
            t.value,
            t.limit,
            outcome(t.met),
            ", ".join(f"{count:,} of order {order}" for order, count in by_order[h.name].items()),
        )
        for h in hazards
        for t in [h.targets["pmhf"]]
    ]
    tables = [
        Table(
            "Budgets",
            [
                Column("order", "Faults needed"),
                Column("count", "Modes", "count"),
                *rates,
                Column("modes", "Such as", width=70),
            ],
            groups,
        ),
        Table("Hazards", [HAZARD, *judged, Column("cut_sets", "Cut sets", width=60)], verdicts),
    ]
    series = [
        Series(name, times, [(rate or 0) / FIT for rate in curve])
        for name, curve in curves.items()
        if None not in curve
    ]
    plot = Plot("failure_rate", "hours", "failure rate in FIT", series[:_MOST_PLOTTED])
    return Presentation("budget", [sentence], content, tables, [plot], ("budgeted.yaml", model_document(model)))
