"""The first sheet: the verdict, each goal's figures against its targets, and the main contributors."""

from collections.abc import Mapping

from ...analysis.metrics import Metrics, Target
from ...analysis.results import Analysis, HazardResult
from ...analysis.together import Together
from ...readers.markup import xml_text
from ..tables import Cell
from ..wording import UNKNOWN, caveats, counted, met_with, outcome, probability_text
from .fmeda import FIGURE_NAMES, FRACTIONS, GoalCells, Live
from .grid import Formula
from .sheets import Sheet

_WIDTHS = (34, 8, 34, 14, 14, 14, 14, 14)
_HEADLINES = {
    "missed": "A target is MISSED",
    "undecided": "A target is undecided",
    "met": "All targets are met",
    None: "No hazard has targets",
}
_CHARTS = 6
_CHARTS_ON_A_PAGE = 2
_CHART_ROWS = 12
_NO_CELLS = GoalCells({}, [])


def write_summary(sheet: Sheet, analysis: Analysis, goals: Mapping[str, GoalCells]) -> Formula:
    """Returns a reference to its headline."""
    hazards = analysis.worst_first
    sheet.set_widths(_WIDTHS)
    verdicts = f"F4:F{4 + sum(map(_rows_of, hazards))}"  # the goals' rows, and no others
    doubts = max((hazard.open_warnings for hazard in hazards if hazard.targets), default=0)
    headlines = _HEADLINES | {"met": f"All targets are {met_with(doubts)}"}
    headline = headlines[hazards[0].verdict if hazards else None]
    tests = "".join(
        f'IF(COUNTIF({verdicts},"{outcome(met)}"),"{text}",'
        for met, text in zip((False, None, True), headlines.values(), strict=False)
    )
    sheet.line(Formula(f'{tests}"{_HEADLINES[None]}")))', headline), "title")
    warnings = counted(sum(found.severity != "note" for found in analysis.diagnostics), "warning")
    sheet.line(
        f"{analysis.model.name}: mission time {analysis.model.mission_time:,.10g} h; {warnings} under Assumptions"
    )
    left_out = f"{len(hazards) - len(goals):,} hazards have no FMEDA sheet. " if len(goals) < len(hazards) else ""
    sheet.line(left_out + " ".join(caveats(analysis)), "warning")
    sheet.cells(
        ["Safety goal", "ASIL", "Figure", "Value", "Target", "Verdict"], ["text"] * 3 + ["fit", "fit", "text"], "header"
    )
    for hazard in hazards:
        _goal(sheet, hazard, goals.get(hazard.name, _NO_CELLS).figures)
    sheet.colour_verdicts(sheet.row)
    _rates(sheet, hazards, goals)
    if together := analysis.together:
        _together(sheet, together, analysis.model.pmhf_method)
    charted = [hazard.name for hazard in hazards if goals.get(hazard.name, _NO_CELLS).contributors]
    for position, name in enumerate(charted[:_CHARTS]):
        sheet.heading(f"Main contributors: {name}", new_page=position % _CHARTS_ON_A_PAGE == 0)
        _contributors(sheet, goals[name])
    return Formula(f"{sheet.name}!A1", headline)


def _value(metrics: Metrics | None, name: str) -> Cell:
    value = getattr(metrics if name in FRACTIONS else metrics and metrics.pmhf_fit, name, None)
    return UNKNOWN if value is None else value


def _goal(sheet: Sheet, hazard: HazardResult, figures: Mapping[str, Formula]) -> None:
    probability = probability_text(hazard) if hazard.probability is None else hazard.probability
    chance: list[Cell] = ["Probability, as analysed", probability]
    if hazard.workings.model.rests_on_ticks:
        chance = [None, None]
    kinds = ["text", "text", "text", "probability", "text", "text"]
    sheet.cells([hazard.name, hazard.asil, *chance, None, None], kinds, "total")
    if hazard.unavailability and _shows_mean(hazard):
        sheet.cells(
            [None, None, "Mean unavailability (PFD), as analysed", hazard.unavailability.mean, None, None], kinds
        )
    for name, target in _targets_by_figure(hazard).items():
        has_permanent = name in FRACTIONS and "permanent" in hazard.metrics_by_kind
        verdict = _verdict(sheet.row + 1, name, target, has_permanent) if target else None
        limit = target.limit if target else None
        value = figures.get(name, _value(hazard.metrics, name))
        sheet.cells([None, None, FIGURE_NAMES[name], value, limit, verdict], _kinds(name))
        if has_permanent:
            value = figures.get(f"permanent {name}", _value(hazard.metrics_by_kind["permanent"], name))
            sheet.cells([None, None, "    for permanent faults alone", value, limit, None], _kinds(name))


def _targets_by_figure(hazard: HazardResult) -> dict[str, Target | None]:
    """The figures that get a row under the goal."""
    model = hazard.workings.model
    names = [name for name in FIGURE_NAMES if name != "fault_tree" or not model.rests_on_ticks]
    targets = {name: hazard.targets.get("pmhf" if name == model.pmhf_method else name) for name in names}
    return {name: target for name, target in targets.items() if hazard.metrics or target}


def _rows_of(hazard: HazardResult) -> int:
    chances = 2 if _shows_mean(hazard) else 1
    return chances + len(_targets_by_figure(hazard)) + (len(FRACTIONS) if "permanent" in hazard.metrics_by_kind else 0)


def _shows_mean(hazard: HazardResult) -> bool:
    return hazard.unavailability is not None and hazard.is_mended


def _verdict(row: int, name: str, target: Target, has_permanent: bool) -> Live:
    """The value for permanent faults alone, in the next row, must meet the target too."""
    if target.met is None:
        return outcome(None)
    test = f'IF(ISNUMBER(D{row}),IF(D{row}{">=" if name in FRACTIONS else "<"}E{row},"met","MISSED"),"undecided")'
    if has_permanent:
        test = f'IF(IF(ISNUMBER(D{row + 1}),D{row + 1}<E{row},FALSE),"MISSED",{test})'
    return Formula(test, outcome(target.met))


def _together(sheet: Sheet, together: Together, pmhf_method: str) -> None:
    sheet.heading("For information: the goals together")
    sheet.line("As analysed, with each fault counted once, at its worst. No target applies, so this is no verdict.")
    for name in ("spfm", "lfm", pmhf_method):
        sheet.cells(["Together", None, FIGURE_NAMES[name], _value(together.metrics, name)], _kinds(name))
    if together.pmhf_ignores_order and pmhf_method == "fault_tree":
        sheet.line("This PMHF is an upper bound, since it ignores the order of events.")


def _kinds(name: str) -> list[str]:
    return ["text"] * 3 + (["metric", "at least"] if name in FRACTIONS else ["fit", "below"]) + ["text"]


def _rates(sheet: Sheet, hazards: list[HazardResult], goals: Mapping[str, GoalCells]) -> None:
    names = ("safety_related_fit", "single_point_fit", "residual_fit", "latent_fit")
    rated = [
        (hazard, hazard.metrics, goals.get(hazard.name, _NO_CELLS).figures) for hazard in hazards if hazard.metrics
    ]
    if not rated:
        return
    sheet.heading("Rates, in FIT")
    titles = ["Safety-related", "Single-point", "Residual", "Latent", "Safe only by order", "Safe only by silence"]
    sheet.cells(["Safety goal", None, *titles], ["text"] * 2 + ["fit"] * 6, "header")
    for hazard, metrics, figures in rated:
        cells = [
            figures.get(name, getattr(metrics, name)) for name in (*names, "safe_by_order_fit", "safe_by_silence_fit")
        ]
        sheet.cells([hazard.name, None, *cells], ["text"] * 2 + ["fit"] * 6)
    if any(metrics.perceived_fit for _, metrics, _ in rated):
        sheet.heading("Multiple-point faults, in FIT")
        sheet.cells(["Safety goal", None, "Detected", "Perceived", "Latent"], ["text"] * 2 + ["fit"] * 3, "header")
        for hazard, metrics, figures in rated:
            cells = [
                figures.get(name, getattr(metrics, name)) for name in ("detected_fit", "perceived_fit", "latent_fit")
            ]
            sheet.cells([hazard.name, None, *cells], ["text"] * 2 + ["fit"] * 3)
    if any(hazard.metrics_by_kind for hazard, _, _ in rated):
        sheet.heading("Permanent and transient faults apart")
        titles = ["Faults", "Safety-related (FIT)", "SPFM", "LFM", "PMHF, rate sum (FIT)"]
        sheet.cells(["Safety goal", None, *titles], ["text"] * 3 + ["fit"] * 4, "header")
    for hazard, _, figures in rated:
        for kind, own in hazard.metrics_by_kind.items():
            cells = [figures.get(f"{kind} {name}", _value(own, name)) for name in ("spfm", "lfm", "rate_sum")]
            total = figures.get(f"{kind} safety_related_fit", own.safety_related_fit)
            sheet.cells([hazard.name, None, kind, total, *cells], ["text"] * 3 + ["fit", "metric", "metric", "fit"])


def _contributors(sheet: Sheet, goal: GoalCells) -> None:
    top = sheet.row
    sheet.cells(
        ["Fault", None, "Single-point or residual (FIT)", "Latent (FIT)"], ["text", "text", "fit", "fit"], "header"
    )
    for event, unprotected, latent in goal.contributors:
        sheet.cells([event, None, unprotected, latent], ["text", "text", "fit", "fit"])
    chart = sheet.book.workbook.add_chart({"type": "bar", "subtype": "stacked"})
    for position, (column, colour) in enumerate(((2, "#B3261E"), (3, "#E9B949"))):
        chart.add_series(
            {
                "name": [sheet.name, top, column],
                "categories": [sheet.name, top + 1, 0, sheet.row - 1, 0],
                "values": [sheet.name, top + 1, column, sheet.row - 1, column],
                "categories_data": [xml_text(row[0]) for row in goal.contributors],
                "values_data": [rates[position].value for _, *rates in goal.contributors],
                "fill": {"color": colour},
                "gap": 50,
            }
        )
    chart.set_y_axis({"reverse": True})
    chart.set_x_axis({"num_format": "General", "major_gridlines": {"visible": True, "line": {"color": "#D9DEE4"}}})
    chart.set_legend({"position": "bottom"})
    chart.set_size({"width": 760, "height": 20 * _CHART_ROWS})
    sheet.worksheet.insert_chart(sheet.row + 1, 0, chart)
    sheet.row += _CHART_ROWS + 1
