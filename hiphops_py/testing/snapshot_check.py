"""Compares results with a snapshot on what that holds: a figure or a code that is newer than it is passed over."""

import json
import re
from ast import literal_eval
from collections import Counter, defaultdict
from collections.abc import Iterator
from contextlib import suppress
from typing import Any, NamedTuple

from ..analysis.results import Analysis
from ..diagnostics import Code
from ..differences.figures import moves, rounded
from ..model.names import QUOTED, respelt
from ..writers.record import Record
from ..writers.wording import braces
from .snapshot import DIGITS, KNOWN_CODES, Section, as_json, sections, warning_counts

# What a snapshot knew, if it does not say.
_FIRST_CODES = frozenset(
    f"W{number}" for first, last in ((201, 216), (301, 310), (401, 405)) for number in range(first, last + 1)
)
_TURNED_INTO_NOTES = {Code.PMHF_DISAGREES: Code.OTHER_PMHF, Code.MISSING_REFERENCE: Code.VENDOR_LIBRARY}
_FIGURE = re.compile(r"(\w+) (\+?=) (.+)")
_EVENT = re.compile(rf"((?:{QUOTED}|(?!, ).)+)(?:, |$)")
_WARNING = re.compile(r"warning (W\d+): (\d{1,12})")


class Difference(NamedTuple):
    """A line that was expected (-) or found (+), under a hazard's heading or under none."""

    heading: str
    sign: str
    line: str


def snapshot_differences(stored: list[str], analysis: Analysis) -> list[Difference]:
    """A snapshot may spell a line break in a name as `\\n`."""
    differences = _differences(_parse(stored), analysis)
    if differences and any("\\n" in line for line in stored):
        renamed = {
            _respelt_heading(heading): Section(list(map(_respelt_line, section.lines)), respelt(section.figures))
            for heading, section in _parse(stored).items()
        }
        return min(differences, _differences(renamed, analysis), key=len)
    return differences


def _respelt_heading(heading: str) -> str:
    with suppress(ValueError, SyntaxError):
        return f"hazard {respelt(literal_eval(heading.removeprefix('hazard ')))!r}"
    return heading


def _respelt_line(line: str) -> str:
    if line.startswith("cut set {") and "\\n" in line:  # its events are sorted by name
        return f"cut set {braces(respelt(_EVENT.findall(line.removeprefix('cut set {')[:-1])))}"
    return str(respelt(line))


def _differences(expected: dict[str, Section], analysis: Analysis) -> list[Difference]:
    found = sections(analysis)
    differences = list(_of_warnings(expected[""].lines, analysis))
    expected[""].lines[:] = [
        line for line in expected[""].lines if not (_WARNING.fullmatch(line) or line.startswith(KNOWN_CODES))
    ]
    for heading in expected | found:
        old, new = (side.get(heading, Section([], {})) for side in (expected, found))
        old_lines, new_lines = Counter(old.lines), Counter(new.lines)
        if heading not in found or heading not in expected:
            differences.append(Difference(heading, "+" if heading in found else "-", heading))
        differences += [Difference(heading, "-", line) for line in old_lines - new_lines]
        differences += [Difference(heading, "+", line) for line in new_lines - old_lines]
        for move in moves(old.figures, new.figures, DIGITS):
            for sign, value in (("-", move.old), ("+", move.new)):
                differences.append(Difference(heading, sign, f"{move.name} = {as_json(rounded(value, DIGITS))}"))
    return differences


def _parse(stored: list[str]) -> dict[str, Section]:
    parsed: defaultdict[str, Section] = defaultdict(lambda: Section([], {}))
    section = parsed[""]
    for line in stored[1:]:
        if line.startswith("hazard "):
            section = parsed[line]
            continue
        if not line.startswith(" "):
            section = parsed[""]
        if not _read_figure(line.strip(), section.figures):
            section.lines.append(line.strip())
    return dict(parsed)


def _read_figure(line: str, figures: Record) -> bool:
    """Whether the line is a sound figure. A damaged or repeated one stays a line, and so is a difference."""
    if not (match := _FIGURE.fullmatch(line)):
        return False
    key, operator, text = match.groups()
    try:
        value: Any = json.loads(text)
    except (ValueError, RecursionError):
        return False
    if operator == "+=" and isinstance(figures.setdefault(key, []), list):
        figures[key].append(value)
    elif key not in figures:
        figures[key] = value
    else:
        return False
    return True


def _of_warnings(lines: list[str], analysis: Analysis) -> Iterator[Difference]:
    expected = Counter[str]()
    known = set(_FIRST_CODES)
    for line in lines:
        if match := _WARNING.fullmatch(line):
            expected[match[1]] += int(match[2])
        elif line.startswith(KNOWN_CODES):
            known.update(line.removeprefix(KNOWN_CODES).split())
    found = warning_counts(analysis)
    if known == _FIRST_CODES:  # most of the assumptions that this code now names are newer than such a snapshot
        found[Code.ASSUMED] = min(found[Code.ASSUMED], expected[Code.ASSUMED])
    for warning, note in _TURNED_INTO_NOTES.items():
        if note not in known:  # the snapshot counted such a note as the warning
            notes = sum(diagnostic.code == note for diagnostic in analysis.diagnostics)
            found[warning] += min(notes, max(expected[warning] - found[warning], 0))
    for code in sorted(known | expected.keys()):
        if expected[code] != found[code]:
            for sign, count in (("-", expected[code]), ("+", found[code])):
                if count:
                    yield Difference("", sign, f"warning {code}: {count}")
