"""Results as sorted text that reads well in a pull request. It holds no line numbers and no noise of rounding."""

import json
import re
import unicodedata
from collections import Counter
from collections.abc import Iterator
from itertools import accumulate
from typing import Any, NamedTuple

from ..analysis.cut_sets import MOST_SEQUENCES, CutSets
from ..analysis.results import Analysis, HazardResult
from ..diagnostics import Code, ModelError, Source, Span
from ..differences.figures import figures_of, hazard_figures, rounded
from ..writers.record import Record, whole_record
from ..writers.wording import arrows, braces

FORMAT = 1
_HEADER = "# hiphops-py snapshot, format "
_MOST_LISTED = 10_000
_IN_THE_LINES = ("asil", "verdict", "probability")
DIGITS = 6
KNOWN_CODES = "codes known: "


class Section(NamedTuple):
    """`lines` must match as text. They never change: all additions go among the `figures`, which are matched by key."""

    lines: list[str]
    figures: Record


def snapshot(analysis: Analysis) -> list[str]:
    warnings = [f"warning {code}: {count}" for code, count in sorted(warning_counts(analysis).items())]
    codes = " ".join(sorted(code for code in Code if code.severity != "error"))
    return [f"{_HEADER}{FORMAT}", *result_lines(analysis), *warnings, KNOWN_CODES + codes]


def sections(analysis: Analysis) -> dict[str, Section]:
    """One under each hazard's heading, and then one with no heading for the whole."""
    by_heading = {}
    for name, hazard in sorted(analysis.hazards.items()):
        figures = {key: value for key, value in hazard_figures(analysis, hazard).items() if key not in _IN_THE_LINES}
        by_heading[f"hazard {name!r}"] = Section(list(_hazard_lines(hazard)), figures)
    return by_heading | {"": Section([], figures_of(whole_record(analysis)))}


def result_lines(analysis: Analysis) -> Iterator[str]:
    for heading, section in sections(analysis).items():
        lines = [*section.lines, *_figure_lines(section.figures)]
        yield from [heading, *(f"  {line}" for line in lines)] if heading else lines


def _figure_lines(figures: Record) -> Iterator[str]:
    """`key = value`, or for a list `key += row` for each of its rows."""
    for key, value in rounded(figures, DIGITS).items():
        if isinstance(value, list) and value:
            yield from (f"{key} += {as_json(row)}" for row in value)
        else:
            yield f"{key} = {as_json(value)}"


def as_json(value: Any) -> str:
    """With names left readable, unless reading the file would alter them."""
    text = json.dumps(value, ensure_ascii=False)
    return text if text.isprintable() and unicodedata.is_normalized("NFC", text) else json.dumps(value)


def warning_counts(analysis: Analysis) -> Counter[str]:
    return Counter(
        found.code for found in analysis.diagnostics if found.is_open_warning and found.code != Code.SLOW_ENGINE
    )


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
    if hazard.cut_sets:
        yield from _cut_set_lines(hazard.cut_sets)
    yield from sorted(f"fault {event.name}: {role.fault_class}" for event, role in hazard.workings.roles.items())


def _cut_set_lines(every: CutSets) -> Iterator[str]:
    """Whole orders are listed while they fit. A fingerprint watches the rest."""
    yield from (f"cut sets of order {order}: {count}" for order, count in every.by_order.items())
    totals = zip(every.by_order, accumulate(every.by_order.values()), strict=True)
    shown = every.limited(max((order for order, total in totals if total <= _MOST_LISTED), default=0), None)
    room, not_listed = _MOST_LISTED, 0
    for cut_set in sorted(shown, key=lambda cut_set: (cut_set.order, cut_set.events)):
        yield f"cut set {braces(cut_set)}"
        if (count := cut_set.sequence_count or 0) <= min(room, MOST_SEQUENCES):
            room -= count
            yield from (f"cut sequence {arrows(sequence)}" for sequence in cut_set.sequences or ())
        else:
            not_listed += count
    if not_listed:
        yield f"cut sequences not listed: {not_listed}, fingerprint {every.fingerprint}"
    if not shown.complete:
        yield f"cut sets not listed: {every.count - shown.count}, fingerprint {every.fingerprint}"
