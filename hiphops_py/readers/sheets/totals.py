"""Finds the rows of totals by their arithmetic, and checks those that are labelled."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import takewhile

from ...diagnostics import Code
from .columns import RATES
from .ledger import Ledger
from .lines import Figure, Line
from .tables import TOTAL, Table

_WORD = r"(sub-?|grand )?totals?|sum|(zwischen|gesamt)?summe|gesamt|insgesamt|overall|all modes|[Σ∑]"
_MENTIONS_TOTAL = re.compile(rf"(?<![\w.])({_WORD})(?![\w.])", re.IGNORECASE)
_PARTIAL = re.compile(r"safety.related|spfm|lfm|pmhf", re.IGNORECASE)  # results that are no plain sum
_SUMMED = (*RATES, "share")
_OF_A_STATEMENT = {"deviation", "logic", "fails_when", "mechanism", "latent_mechanism", "ignores", "library_type"}


def without_totals(table: Table, lines: list[Line], ledger: Ledger) -> list[Line]:
    """The other lines. One under a total does not take its block from above that."""
    totals = _Totals(table, lines, ledger)
    block = ""
    for line in lines:
        if totals.takes(line):
            block = ""
        else:
            line.block = block = line.text("block") or block
            totals.kept.append(line)
    return totals.kept


class _Totals:
    def __init__(self, table: Table, lines: list[Line], ledger: Ledger) -> None:
        self.lines, self.ledger, self.rows = lines, ledger, dict(table.below)
        self.kept: list[Line] = []
        self.starts = [0]  # where in `kept` each section begins
        self.lines_of_block = Counter(line.block for line in lines if line.cells.keys() - set(_SUMMED))

    def takes(self, line: Line) -> bool:
        """Whether the line is a total. If so, it is accounted for."""
        if not (verdict := self.verdict(line)):
            return False
        own = [cell for cell in self.ledger.row(line.number) if cell == self.ledger.origin(cell)]
        self.ledger.explain(*verdict, own)
        self.starts.append(len(self.kept))
        return True

    def verdict(self, line: Line) -> tuple[Code, str] | None:
        total = Code.NOT_READ, "totals are not read"
        differs = Code.TOTAL_DIFFERS, "a total is not the sum of its rows, and is not read"
        guessed = Code.ASSUMED, "a row that is the sum of those above is taken to be a total, and is not read"
        first, *others = (cell.written for cell in line.cells.values()) if line.cells else ("",)
        has_figures = bool(line.cells.keys() & _SUMMED)
        if TOTAL.fullmatch(first) and not any(text[0].isalpha() for text in others):
            return total if _PARTIAL.search(first) or not has_figures or self.addends(line) else differs
        if not has_figures or any(self.is_own(line, key) for key in line.cells.keys() & _OF_A_STATEMENT):
            return None
        if TOTAL.fullmatch(line.text("block")) and self.addends(line) > 1:
            return total
        if mode := line.text("mode"):
            words = [word for word in mode.rstrip(":").split() if word != line.block]
            if not (_MENTIONS_TOTAL.fullmatch(" ".join(words)) or TOTAL.fullmatch(mode)):
                return None
            if self.lines_of_block[line.block] == 1 and not _MENTIONS_TOTAL.search(line.block):
                return None  # the only mode of its part
            return {0: differs, 1: guessed}.get(self.addends(line), total)
        if "block" not in line.cells:
            addends = self.addends(line)
            if any(map(_MENTIONS_TOTAL.search, self.rows[line.number].values())):
                return total if addends else differs
            return {0: None, 1: guessed}.get(addends, total)
        # A named row with no mode gives a part's rate, and a part may be called `Sum` or equal its neighbours by chance.
        if self.lines_of_block[line.block] > 1 or not self.kept:
            return None
        is_labelled, addends = _MENTIONS_TOTAL.search(line.block), self.addends(line)
        if "mode" not in self.kept[-1].cells:
            return guessed if is_labelled and addends > 1 else None
        if is_labelled and addends:
            return guessed if self.could_be_a_part(line.block) else total
        if is_labelled and line.block.lower() != "sum":
            return total if _PARTIAL.search(line.block) else differs
        return guessed if addends > 1 else None

    def could_be_a_part(self, label: str) -> bool:
        """`Total` and `Total R1` could not, but `Sum` and `Total current sensor` could."""
        rest = _MENTIONS_TOTAL.sub("", label).strip(" :")
        return label.lower() == "sum" or not (not rest or rest in self.lines_of_block or _PARTIAL.search(rest))

    def is_own(self, line: Line, key: str) -> bool:
        return self.ledger.origin(line.cells[key].address) == line.cells[key].address

    def addends(self, total: Line) -> int:
        """How many rows the line is the sum of, or 0."""
        keys = [key for key in RATES if key in total.cells and self.is_own(total, key)] or ["share"]
        for group in self.groups():
            if count := min(_addends(total.figure(key), group, key) for key in keys):
                return count
        return 0

    def groups(self) -> Iterator[Sequence[Line]]:
        """What a total may be of: the last part, the last few sections, or the table, which may also be under it."""
        if not self.kept:
            yield [line for line in self.lines[1:] if not _MENTIONS_TOTAL.search(line.block)]
            return
        yield list(takewhile(lambda line: line.block == self.kept[-1].block, reversed(self.kept)))
        if len(self.starts) > 1:
            yield self.kept[self.starts[-1] :]
        yield self.kept
        for start in self.starts[-2:-30:-1]:
            yield self.kept[start:]


def _addends(total: Figure | None, lines: Sequence[Line], key: str) -> int:
    """A figure that is repeated for a mode, or for a part, may have been counted each time or once."""
    if total is None:
        return 0
    figures = [(line, figure) for line in lines if (figure := line.figure(key))]
    each = [figure for _, figure in figures]
    by_mode = {(line.block, line.text("mode")): figure for line, figure in figures}
    of_modes = [figure for (_, mode), figure in by_mode.items() if mode]
    by_part = {(line.block, figure.value): figure for line, figure in figures}
    for addends in (each, list(by_mode.values()), of_modes, list(by_part.values())):
        slack = total.slack + sum(figure.slack for figure in addends)
        if addends and abs(total.value - sum(figure.value for figure in addends)) <= slack:
            return len(addends)
    return 0
