"""Finds the results that an FMEDA gives of itself: on each row, in its totals, and as metrics."""

import re

from ...model.goals import Stated
from ...model.quantities import FIT, is_rate_unit, rate_divisor, split_unit
from .columns import RATES, RESULTS
from .grids import Address, Cells
from .headers import plain
from .ledger import Ledger
from .tables import Rows, Table

_TOTAL = r"(grand )?totals?|sum|summe|gesamt\w*|insgesamt|σ"
_RELATED = r"safety (related|relevant)|sicherheits(relevant|bezogen)\w*|\bsr\b"
_LABELS = {
    "spfm": r"\bspfm\b|(single point|spf)( faults?)? metric|(einfach|einzel)\w* ?metrik|metrik (für )?(einfach|einzel)",
    "lfm": r"\blfm\b|(latent|lf)( faults?)? metric|latent\w* ?(fehler ?)?metrik|metrik (für )?latent",
    "pmhf": r"\bpmhf\b",
    "unrelated": rf"\b(not|non|nicht) ({_RELATED})",
    "related": _RELATED,
    "residual_rate": rf"^({_TOTAL}) .*(residual|single point|\bspf\b|restfehler)",
    "latent_rate": rf"^({_TOTAL}) .*latent",
}
_IS_TARGET = re.compile(r"target|required|limit|goal|\bziel|\bsoll|permanent|transient")
_LONGEST_LABEL = 70
_MOST_TITLE_ROWS = 30


def take_results(table: Table, ledger: Ledger, rate_unit: str) -> list[Stated]:
    """The totals and metrics under a table or over it. Rows that hold nothing else are taken out of the table."""
    found: list[Stated] = []
    totals: list[Stated] = []
    kept: Rows = []
    has_sections = False
    of_a_mode = [table.columns[key] for key in ("mode", "share", "single_point", "latent") if key in table.columns]
    unit = next((table.units[key] for key in (*RATES, *RESULTS) if table.units.get(key)), rate_unit)
    for number, cells in ledger.rows_over(table.header_row)[:_MOST_TITLE_ROWS]:
        found += _labelled(number, cells, unit, ledger) or []
    for number, cells in table.below:
        own = {at: text for at, text in cells.items() if ledger.origin((number, at)) == (number, at)}
        names = [text for at, text in own.items() if at in of_a_mode and text[0].isalpha()]
        if any(not figure_named(name) for name in names):
            totals = []  # those so far were of a section
        elif (results := _labelled(number, own, unit, ledger)) is not None:
            found += results
            continue
        elif own and re.fullmatch(rf"({_TOTAL})( fit| failure rate)?", plain(next(iter(own.values())))):
            follows_total = bool(kept) and _is_total(kept[-1][1])
            totals = [] if has_sections and not follows_total else row_results(table, number, own, unit, False)
            has_sections = True
        kept.append((number, cells))
    table.below = kept
    return found + totals


def _is_total(cells: Cells) -> bool:
    return bool(re.fullmatch(_TOTAL, plain(next(iter(cells.values())))))


def row_results(table: Table, number: int, cells: Cells, unit: str, blank_is_zero: bool) -> list[Stated]:
    found = []
    for key in RESULTS:
        if (at := table.columns.get(key)) is not None and (at in cells or blank_is_zero):
            found.append(_stated(key, cells.get(at, "0"), table.units[key] or unit, table, (number, at)))
    return [stated for stated in found if stated]


def figure_named(text: str) -> str:
    words = plain(text) if len(text) < _LONGEST_LABEL else ""
    return next((figure for figure, pattern in _LABELS.items() if re.search(pattern, words)), "")


def _labelled(number: int, cells: Cells, unit: str, ledger: Ledger) -> list[Stated] | None:
    """Each label's figure is after it, in its own cell or in the next. None if the row has no label."""
    found, is_labelled, texts = [], False, list(cells.items())
    for position, (at, text) in enumerate(texts):
        label, value = [*re.split(r"\s*[=:]\s*(?=\d)", text, maxsplit=1), ""][:2]
        if not (figure := figure_named(label)):
            continue
        is_labelled = True
        if not value and position + 1 < len(texts):
            at, value = texts[position + 1]
        own_unit = "FIT" if "fit" in plain(label).split() else unit
        if not _IS_TARGET.search(plain(label)) and (stated := _stated(figure, value, own_unit, ledger, (number, at))):
            found.append(stated)
    if not is_labelled:
        return None
    ledger.furnish((number, at) for at in cells)
    return found


def _stated(figure: str, text: str, unit: str, sheet: Table | Ledger, cell: Address) -> Stated | None:
    try:
        number, own_unit = split_unit(text)
        if figure in ("spfm", "lfm"):
            scale = 0.01 if own_unit == "%" or number > 1 else 1.0
        else:
            scale = 1 / rate_divisor(own_unit if is_rate_unit(own_unit) else unit) / FIT
    except ValueError:
        return None
    digits = re.match(r"\d*(?:[.,](\d+))?(?:e([+-]?\d{1,2}))?", text, re.IGNORECASE)
    assert digits
    # A workbook drops the zeros at the end, so a small whole number may have been rounded to two places.
    places = len(digits[1] or "") or (0 if number >= 10 or digits[2] else 2)
    slack = 0.5 * 10.0 ** (int(digits[2] or 0) - places) * (scale if number else min(scale, 1))
    return Stated(figure, number * scale, slack, sheet.grid.span(*cell))
