"""Tells cells that may hold safety data from remarks. It decides only whether leaving them is a warning or a note."""

import re
from collections.abc import Sequence

from ...model.quantities import COVERAGE_LEVELS, is_rate_unit, is_time_unit, split_unit
from .headers import plain

_DATA = re.compile(
    r"\b(fits?|fpmh|dc|spf|mpf|asil|mtbf|mttf|mttr|rates?|shares?|safe|logic|cause logic)\b|λ|lambda|coverage|distribution"
    r"|probabilit|latent|deviation|mission|life ?time|interval|fails when|safety rel|ausfallrate|deckung|anteil|verteilung"
    r"|lebensdauer|wahrscheinlich"
)
_ABOUT_DATA = re.compile(
    r"source|comment|remark|note|reason|rationale|justif|reference|stated at|quelle|bemerkung|kommentar"
)
_RANKS = re.compile(r"\b(severity|sev|occurrence|occ|detection|det|rpn|risk|priority|criticality|rank\w*)\b|^[sod]$")
_LABELS = re.compile(r"\b(no|nr|id|number|index|row|line|pos|page|pin|rev\w*|version|date|year|code|value|package)\b")
_FAILURE = re.compile(r"(omission|commission|value|late|early)(-\S+)?|.*\w-\w.* (AND|OR) .*\w-\w.*", re.IGNORECASE)
_FIGURE_IN_TEXT = re.compile(r"\d ?(%|(fit|/?h|hrs?|hours|years|jahre)\b)|fpmh|million|\de-\d|10[\^⁻]", re.IGNORECASE)
_LEVEL = re.compile(r"(asil[ _-]?)?[a-d]|qm", re.IGNORECASE)
_OUR_RESULTS = ("single point or residual fit", "latent fit")  # they follow from the columns that are read
_LONGEST_LABEL = 60


def is_ranking(header: str) -> bool:
    """Whether this is the header of one of an FMEA's rankings."""
    return bool(_RANKS.search(plain(header)))


def column_may_hold_data(header: str, texts: Sequence[str]) -> bool:
    if (words := plain(header)) in _OUR_RESULTS:
        return False
    units = [unit for text in texts if (unit := _unit(text)) is not None]
    if any(unit == "%" or is_rate_unit(unit) for unit in units):
        return True
    if _ABOUT_DATA.search(words):
        return False
    if _DATA.search(words) or any(len(text) < 200 and _FAILURE.fullmatch(text) for text in texts):
        return True
    if is_ranking(header) or _LABELS.search(words) or header == "#":
        return False
    if list(texts) == [str(number) for number in range(1, len(texts) + 1)] and len(texts) > 1:  # it counts the rows
        return False
    figures = sum(not unit or is_time_unit(unit) for unit in units) + sum(t.lower() in COVERAGE_LEVELS for t in texts)
    return 2 * figures >= len(texts) or (not header and "" in units)


def rows_may_hold_data(rows: Sequence[Sequence[str]]) -> bool:
    """For cells that are in no table: a figure with a unit, a figure and a word for one, or rows of figures."""
    texts = [text for row in rows for text in row if len(text) < _LONGEST_LABEL]
    values = [text.rpartition(":")[2].rpartition("=")[2].strip() for text in texts]
    units = [unit for value in values if (unit := _unit(value)) is not None]
    if any(unit == "%" or is_rate_unit(unit) or is_time_unit(unit) for unit in units):
        return True
    if any(_FIGURE_IN_TEXT.search(text) and _DATA.search(plain(text)) for row in rows for text in row):
        return True
    if any(_FAILURE.fullmatch(text) and "-" in text for text in texts):
        return True
    has_figure = "" in units or any(map(_LEVEL.fullmatch, values))
    if has_figure and any(_DATA.search(plain(text)) for text in texts):
        return True
    return any(len(row) > 2 and "" in map(_unit, row[1:]) and not _LABELS.search(plain(" ".join(row))) for row in rows)


def _unit(text: str) -> str | None:
    """The unit of a number, which may be empty, or None for other text."""
    try:
        return split_unit(text.lstrip("<>≤≥~≈= "))[1]
    except ValueError:
        return "" if re.fullmatch(r"\d+,\d+", text) else None
