"""Results as sorted text that reads well in a pull request. It holds no line numbers and no noise of rounding."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import accumulate

from ..analysis.cut_sets import CutSets
from ..analysis.results import Analysis, HazardResult
from ..diagnostics import Code, ModelError, Source, Span

FORMAT = 1
_HEADER = "# hiphops-py snapshot, format "
_MOST_LISTED = 10_000


def braces(events: Iterable[str]) -> str:
    return f"{{{', '.join(sorted(events))}}}"


def snapshot(analysis: Analysis) -> list[str]:
    return [f"{_HEADER}{FORMAT}", *result_lines(analysis), *_warning_lines(analysis)]


def result_lines(analysis: Analysis) -> Iterator[str]:
    for name, hazard in sorted(analysis.hazards.items()):
        yield f"hazard {name!r}"
        yield from (f"  {line}" for line in _hazard_lines(hazard))


def _warning_lines(analysis: Analysis) -> Iterator[str]:
    counts = Counter(
        found.code for found in analysis.diagnostics if found.severity == "warning" and found.code != Code.SLOW_ENGINE
    )
    return (f"warning {code}: {count}" for code, count in sorted(counts.items()))


def stored_lines(source: Source) -> list[str]:
    lines = [line.rstrip() for line in source.text.split("\n") if line.strip()]
    if not (lines and (header := re.fullmatch(rf"{_HEADER}(\d{{1,9}})", lines[0]))):
        raise ModelError.of(Code.BAD_VALUE, "this file is not a snapshot, so it is left alone", Span(source))
    if int(header[1]) > FORMAT:
        raise ModelError.of(
            Code.NEWER_FORMAT, "the snapshot is of a newer format", Span(source, 1), "upgrade hiphops-py"
        )
    return lines


def _hazard_lines(hazard: HazardResult) -> Iterator[str]:
    yield f"ASIL {hazard.asil or 'none'}, targets {hazard.verdict or 'none'}"
    figures = {"probability": hazard.probability}
    if metrics := hazard.metrics:
        figures |= {"SPFM": metrics.spfm, "LFM": metrics.lfm, "safety-related FIT": metrics.safety_related_fit}
        figures |= {f"PMHF {name} FIT": value for name, value in vars(metrics.pmhf_fit).items()}
    for name, value in figures.items():
        yield f"{name} {'unknown' if value is None else format(float(f'{value:.11g}'), '.6g')}"
    assert hazard.cut_sets
    yield from _cut_set_lines(hazard.cut_sets)
    yield from sorted(f"fault {event.name}: {role.fault_class}" for event, role in hazard.workings.roles.items())


def _cut_set_lines(every: CutSets) -> Iterator[str]:
    """Whole orders are listed while they fit. A fingerprint watches the rest."""
    yield from (f"cut sets of order {order}: {count}" for order, count in every.by_order.items())
    totals = zip(every.by_order, accumulate(every.by_order.values()), strict=True)
    shown = every.limited(max((order for order, total in totals if total <= _MOST_LISTED), default=0), None)
    for cut_set in sorted(shown, key=lambda cut_set: (cut_set.order, cut_set.events)):
        yield f"cut set {braces(cut_set)}"
    if not shown.complete:
        yield f"cut sets not listed: {every.count - shown.count}, fingerprint {every.fingerprint}"
