"""The summary of an analysis that fits a screen."""

from collections.abc import Iterator
from itertools import groupby, islice, takewhile

from ..analysis.advice import INDEPENDENCE, Action, actions
from ..analysis.cut_sets import CutSets
from ..analysis.results import Analysis, HazardResult
from ..diagnostics import Code
from ..writers.sequences import sequence_lines
from ..writers.wording import (
    ON_TICKS,
    caveats,
    counted,
    faults_text,
    figure_rows,
    percent,
    probability_text,
    scientific,
    unavailability_text,
    verdict_text,
    verdict_word,
)
from .layout import coloured, columns, heading
from .running import DONE, FINDING, LIMIT, printable

_MOST_IN_FULL = 6
_MOST_IN_BRIEF = 30
_ORDERS_SHOWN = 6
_MOST_FIXES = 20
_LEADING_FIXES = 3
_WIDTH = 200


def status_of(analysis: Analysis, require_targets: bool) -> int:
    failed = not analysis.hazards or analysis.worst_first[0].verdict in ("missed", "undecided")
    failed |= any(
        diagnostic.code == Code.UNSUPPORTED_UNUSED and diagnostic.hazard in analysis.hazards
        for diagnostic in analysis.diagnostics
    )
    return LIMIT if analysis.limit_reached else FINDING if require_targets and failed else DONE


def summary(analysis: Analysis, listed: int | None) -> Iterator[str]:
    model, hazards = analysis.model, list(analysis.hazards.values())
    parts = counted(len(analysis.trees.design.instances) - 1, "component")
    yield f"{heading(model.name)}: {parts}, {counted(len(hazards), 'hazard')}, mission time {model.mission_time:,.10g} h"
    yield from (text for text in caveats(analysis) if text != ON_TICKS)  # a note has said that
    yield from _maintenance(analysis)
    if len(hazards) > _MOST_IN_FULL:
        yield from _in_brief(analysis.worst_first)
        return
    leading = 8 if len(hazards) == 1 else 3
    for hazard in hazards:
        yield ""
        yield f"{heading(hazard.name)}: {coloured(verdict_text(hazard))}"
        yield from _figures(hazard, has_tree=not model.rests_on_ticks)
        yield from _advice(hazard)
        if steps := analysis.options.time_steps:
            curve = hazard.over_time(steps) or []
            yield from columns([(f"at {hours:,.6g} h", scientific(chance)) for hours, chance in curve], ">>", "    ")
        if hazard.cut_sets:
            yield from _cut_sets(hazard.cut_sets, leading if listed is None else min(listed, leading))


def _maintenance(analysis: Analysis) -> Iterator[str]:
    if not analysis.maintenance:
        return
    is_repaired = any(schedule.failures is not None for schedule in analysis.maintenance.values())
    rows = [["part", "every", "interval", "visits", "improvement", "cost"]]
    if is_repaired:
        rows[0] += ["failures", "mean unavailability"]
    for part, schedule in islice(analysis.maintenance.items(), _MOST_IN_BRIEF):
        interval, improvement = f"{schedule.interval:,.6g} h", f"{schedule.improvement * 100:g}%"
        rows.append(
            [
                printable(part),
                str(schedule.every),
                interval,
                f"{schedule.visits:,}",
                improvement,
                f"{schedule.cost:,.6g}",
            ]
        )
        if is_repaired:
            rows[-1] += (
                ["", ""]
                if schedule.failures is None
                else [f"{schedule.failures:.4g}", scientific(schedule.mean_unavailability)]
            )
    yield ""
    yield heading("Maintenance")
    yield from columns(rows, "<".ljust(len(rows[0]), ">"), header=True)
    if len(analysis.maintenance) > _MOST_IN_BRIEF:
        yield f"  ... and {len(analysis.maintenance) - _MOST_IN_BRIEF:,} more; `--json` has them all"


def _figures(hazard: HazardResult, has_tree: bool) -> Iterator[str]:
    yield from columns(figure_rows(hazard), "<><<<")
    frequency = "" if hazard.frequency is None else f", frequency {scientific(hazard.frequency)} per hour"
    if has_tree:
        yield f"  probability {probability_text(hazard)}{frequency}"
    if hazard.unavailability and hazard.is_mended:
        yield f"  unavailability {unavailability_text(hazard)}"
    if spread := hazard.uncertainty:
        between = f"{scientific(spread.p05)} to {scientific(spread.p95)}"
        yield f"  over {spread.samples:,} samples: mean {scientific(spread.mean)}, 5% to 95% {between}"


def _advice(hazard: HazardResult) -> Iterator[str]:
    for target, group in groupby(actions(hazard, _MOST_FIXES), lambda action: action.target):
        listed = list(group)
        first = listed[0]
        if first.remedy == INDEPENDENCE:
            yield f"  for {target.upper()}, fix first {_independence(first)}"
            continue
        yield f"  for {target.upper()}, fix first {printable(faults_text(first))} ({first.share:.0%}){_enough(listed)}"
        if shared := next((action for action in listed[:_LEADING_FIXES] if action.remedy == INDEPENDENCE), None):
            yield f"    then {_independence(shared)}"


def _enough(listed: list[Action]) -> str:
    """The coverage that would do, on as few faults as it takes. None is advised for a common cause."""
    faults = 0
    for action in takewhile(lambda action: action.remedy != INDEPENDENCE, listed):
        faults += len(action.events)
        if action.needed_together:
            where = f"the first {faults}" if action is not listed[0] else "it" if faults == 1 else "them"
            return f"; {listed[0].remedy} of {action.needed_together * 100:g}% on {where} would do"
    return ""


def _independence(action: Action) -> str:
    enough = f"; {action.needed * 100:g}% less of it would do" if action.needed else ""
    return f"{printable(action.event)} ({action.share:.0%}), a common cause: it needs independence{enough}"


def _cut_sets(cut_sets: CutSets, leading: int) -> Iterator[str]:
    orders = [f"{count:,} of order {order}" for order, count in cut_sets.by_order.items()]
    if len(orders) > _ORDERS_SHOWN:
        orders[_ORDERS_SHOWN:] = ["..."]
    count = counted(cut_sets.count, "cut set")
    if not cut_sets.complete:
        count += " (incomplete)"
    yield f"  {count}: {', '.join(orders)}" if orders else f"  {count}"
    rows = []
    for cut_set in cut_sets.most_probable(leading):
        chance = scientific(cut_set.probability) if cut_sets.is_quantified else ""
        first, *others = sequence_lines(cut_set.orders) if cut_set.orders else [" AND ".join(cut_set.events) or "TRUE"]
        rows += [(f"<= {chance}" if chance and cut_sets.sequencing else chance, _shortened(first))]
        rows += [("or", _shortened(line)) for line in others]
    yield from columns(rows, "><", "    ")


def _shortened(line: str) -> str:
    return line if len(line) <= _WIDTH else f"{line[:_WIDTH]}..."


def _in_brief(hazards: list[HazardResult]) -> Iterator[str]:
    rows = [("hazard", "ASIL", "probability", "SPFM", "LFM", "cut sets", "targets")]
    for hazard in hazards[:_MOST_IN_BRIEF]:
        metrics = [percent(hazard.metrics.spfm), percent(hazard.metrics.lfm)] if hazard.metrics else ["", ""]
        count = f"{hazard.cut_sets.count:,}{'' if hazard.cut_sets.complete else '+'}" if hazard.cut_sets else ""
        verdict = f"own targets {verdict_word(hazard)}" if hazard.own_targets else verdict_word(hazard)
        rows.append(
            (hazard.name, hazard.asil or "", scientific(hazard.probability), metrics[0], metrics[1], count, verdict)
        )
    yield ""
    yield from columns(rows, "<<>>>><", header=True)
    more = f"... and {len(hazards) - _MOST_IN_BRIEF:,} more. " if len(hazards) > _MOST_IN_BRIEF else ""
    yield f"  {more}`--hazard NAME` shows one in full."
