"""Tells cells that may hold safety data from remarks. It decides only whether leaving them is a warning or a note."""

import re
from collections.abc import Sequence

from ...model.quantities import COVERAGE_LEVELS, is_rate_unit, is_time_unit, split_unit
from .grids import Cells
from .headers import is_unit, plain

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
_COUNT = re.compile(r"\b(of|count|qty|quantity|anzahl|menge)\b")
_SCOPE = re.compile(r"\b(sg\d*|goals?|hazards?|variants?|applies|applicable|valid|scope|only)\b|sicherheitsziel")
_PROSE = re.compile(
    r"owner|author|responsible|reviewer|function|effects?\b|descri|cause|evidence|requirement|supplier|manufacturer|type"
    r"|^class$|cut set|stated at|as analysed|name|action|bearbeiter|funktion|auswirkung|beschreibung|ursache|hersteller"
)
_FAILURE = re.compile(r"(omission|commission|value|late|early)(-\S+)?|.*\w-\w.* (AND|OR) .*\w-\w.*", re.IGNORECASE)
_FIGURE_IN_TEXT = re.compile(r"\d ?(%|(fit|/?h|hrs?|hours|years|jahre)\b)|fpmh|million|\de-\d|10[\^⁻]", re.IGNORECASE)
_LEVEL = re.compile(r"(asil[ _-]?)?[a-d]|qm", re.IGNORECASE)
_LONGEST_LABEL = 60


def is_ranking(header: str) -> bool:
    """Whether this is the header of one of an FMEA's rankings."""
    return bool(_RANKS.search(plain(header)))


def column_may_hold_data(header: str, texts: Sequence[str], beside_credit: bool = False) -> bool:
    """Numbers may, and so may any text beside a credit, which it could limit, unless the header is known to be harmless."""
    words = plain(header)
    units = [unit for text in texts if (unit := _unit(text)) is not None]
    if any(unit == "%" or is_rate_unit(unit) for unit in units):
        return True
    figures = sum(not unit or is_time_unit(unit) for unit in units)
    if _ABOUT_DATA.search(words) and not (2 * figures >= len(texts) and _DATA.search(words)):
        return False
    if _DATA.search(words) or any(len(text) < 200 and _FAILURE.fullmatch(text) for text in texts):
        return True
    if _SCOPE.search(words) and beside_credit:
        return True
    if is_ranking(header) or _is_label(header):
        return False
    if list(texts) == [str(number) for number in range(1, len(texts) + 1)] and len(texts) > 1:  # it counts the rows
        return False
    if figures or any(len(text) > 1 and is_unit(text) for text in texts):
        return True
    return 2 * sum(t.lower() in COVERAGE_LEVELS for t in texts) >= len(texts) or (
        beside_credit and not _PROSE.search(words)
    )


def _is_label(text: str) -> bool:
    """As `Part no.`, but neither `No. of parts` nor `no output`."""
    words = plain(text)
    return text == "#" or bool(_LABELS.fullmatch(words.rpartition(" ")[2]) and not _COUNT.search(words))


def rows_may_hold_data(rows: Sequence[Cells]) -> bool:
    """For cells that are in no table: a figure with a unit, a figure and a word for one, or a number with no label."""
    texts = [text for row in rows for text in row.values() if len(text) < _LONGEST_LABEL]
    values = [text.rpartition(":")[2].rpartition("=")[2].strip() for text in texts]
    units = [unit for value in values if (unit := _unit(value)) is not None]
    if any(unit == "%" or is_rate_unit(unit) or is_time_unit(unit) for unit in units):
        return True
    if any(_FIGURE_IN_TEXT.search(text) and _DATA.search(plain(text)) for row in rows for text in row.values()):
        return True
    if any(_FAILURE.fullmatch(text) and "-" in text for text in texts):
        return True
    has_figure = "" in units or any(map(_LEVEL.fullmatch, values))
    if has_figure and any(_DATA.search(plain(text)) for text in texts):
        return True
    labelled: set[int] = set()
    for row in rows:
        for at, text in row.items():
            if _is_label(text):
                labelled.add(at)
            elif len(row) > 1 and _unit(text) == "" and at not in labelled and not _is_label(row.get(at - 1, "")):
                return True
    return False


def _unit(text: str) -> str | None:
    """The unit of a number, which may be empty, or None for other text."""
    try:
        return split_unit(text.lstrip("<>≤≥~≈= "))[1]
    except ValueError:
        return "" if re.fullmatch(r"\d+,\d+", text) else None
