"""Settles what a rate beside a share is: the mode's own, or that of its part."""

from collections import defaultdict
from enum import Enum, auto

from ...diagnostics import Code
from .ledger import Ledger
from .lines import Figure, Line, is_bare

_ROUNDED_SHARE = 0.0051  # a third may be written as 33% or 34%
_ROUNDED_RATE = 0.02  # relative


class _Rate(Enum):
    OF_THE_MODE = auto()
    OF_THE_PART = auto()
    EITHER = auto()


def settle_shares(lines: list[Line], ledger: Ledger) -> None:
    """Leaves each line with a rate or a share, never both."""
    by_block = defaultdict(list)
    for line in lines:
        by_block[line.block].append(line)
    parts = [_Part(own, ledger) for own in by_block.values() if any("share" in line.cells for line in own)]
    for part in parts:
        part.mend_percentages()
    readings = {part: part.reading() for part in parts if part.doubled}
    # One column means one thing, so the parts that are clear speak for those that are not.
    clear = {reading for part, reading in readings.items() if len(part.modes) > 1} - {_Rate.EITHER}
    for part, reading in readings.items():
        if reading is _Rate.OF_THE_PART:
            if _Rate.OF_THE_MODE in clear:
                part.doubt("a repeated rate is taken to be the part's, though its column also has modes' own rates")
            part.take_as_part_rate()
        elif reading is _Rate.OF_THE_MODE or clear == {_Rate.OF_THE_MODE}:
            part.take_as_mode_rates()
        elif clear == {_Rate.OF_THE_PART}:
            part.doubt("a rate beside equal shares is taken to be the part's, as in the rest of its column")
            part.take_as_part_rate()
        else:
            part.doubt("a rate beside a share is taken to be the mode's own, though it could be the part's")
            for line in part.doubled:
                del line.cells["share"]
    _report_merged_rates(lines, ledger)


def _report_merged_rates(lines: list[Line], ledger: Ledger) -> None:
    modes = defaultdict(set)
    for line in lines:
        if "rate" in line.cells and "mode" in line.cells:
            modes[ledger.origin(line.cells["rate"].address)].add((line.block, line.text("mode")))
    message = "a rate that is merged over several modes, with no shares, counts for each of them"
    ledger.explain(Code.ASSUMED, message, [cell for cell, own in modes.items() if len(own) > 1], "give each its share")


class _Part:
    def __init__(self, lines: list[Line], ledger: Ledger) -> None:
        self.lines, self.ledger = lines, ledger
        self.shared = [line for line in lines if "mode" in line.cells and "share" in line.cells]
        self.modes = list({line.text("mode"): line for line in reversed(self.shared)}.values())[::-1]
        self.doubled = [line for line in self.shared if "rate" in line.cells]
        stated = (
            line.figure("block_rate") or (None if "mode" in line.cells else line.figure("rate")) for line in lines
        )
        self.rate = next(filter(None, stated), None)

    def shares(self) -> list[float]:
        return [share.value for line in self.modes if (share := line.figure("share"))]

    def is_whole(self, shares: list[float]) -> bool:
        return abs(sum(shares) - 1) <= min(_ROUNDED_SHARE * len(shares), 0.03)

    def mend_percentages(self) -> None:
        """Under `[%]`, bare shares that add up to 1 are fractions that have lost their format."""
        cells = [line.cells["share"] for line in self.shared]
        if all(is_bare(cell) and cell.text.endswith("%") for cell in cells) and self.is_whole(
            [share * 100 for share in self.shares()]
        ):
            for line, cell in zip(self.shared, cells, strict=True):
                line.cells["share"] = cell._replace(text=cell.written)
            message = "shares under `%` that add up to 1 are taken to be fractions"
            self.ledger.explain(Code.ASSUMED, message, [cell.address for cell in cells], "write them with `%`")

    def reading(self) -> _Rate:
        rates, shares = {rate.value for line in self.doubled if (rate := line.figure("rate"))}, self.shares()
        if len(rates) != 1 or len(shares) < len(self.modes) or rates == {0} or shares == [1]:
            return _Rate.OF_THE_MODE
        if self.rate:
            return _Rate.OF_THE_PART if rates == {self.rate.value} else _Rate.OF_THE_MODE
        rated = {line.text("mode") for line in self.doubled}
        if len(rated) < len(self.modes):
            if rated != {self.modes[0].text("mode")}:
                return _Rate.OF_THE_MODE
            self.doubt("a rate on only the first of a part's rows, beside shares, is taken to be the part's")
            return _Rate.OF_THE_PART
        is_merged = len(rated) > 1 == len({self.ledger.origin(line.cells["rate"].address) for line in self.doubled})
        return _Rate.OF_THE_PART if is_merged or max(shares) - min(shares) > 2 * _ROUNDED_SHARE else _Rate.EITHER

    def doubt(self, message: str) -> None:
        cells = [line.cells[key].address for line in self.doubled for key in ("rate", "share")]
        self.ledger.explain(Code.ASSUMED, message, cells, "if the column has parts' rates, name it `block_rate`")

    def take_as_part_rate(self) -> None:
        modes = {line.text("mode") for line in self.modes}
        for line in self.lines:
            if "rate" in line.cells and line.text("mode") in modes:
                rate = line.cells.pop("rate")
                if line.cells.setdefault("block_rate", rate) is not rate:
                    self.ledger.furnish([rate.address])

    def take_as_mode_rates(self) -> None:
        """The shares then only repeat the rates, if they agree with them."""
        rates = {
            line.text("mode"): rate for line in self.lines if "mode" in line.cells and (rate := line.figure("rate"))
        }
        whole = self.rate or Figure(sum(r.value for r in rates.values()), sum(r.slack for r in rates.values()))
        for line in self.doubled:
            rate, share, cell = line.figure("rate"), line.figure("share"), line.cells.pop("share")
            if rate and share and _agree(rate, share, whole):
                self.ledger.furnish([cell.address])
            else:
                message = "a share differs from its mode's part of the rate; the rate counts, and the share is not read"
                self.ledger.explain(Code.UNREAD_DATA, message, [cell.address], "mend one of them, or delete it")


def _agree(rate: Figure, share: Figure, whole: Figure) -> bool:
    slack = rate.slack + share.value * whole.slack + whole.value * min(_ROUNDED_SHARE, share.value / 2)
    return abs(rate.value - share.value * whole.value) <= slack + _ROUNDED_RATE * rate.value
