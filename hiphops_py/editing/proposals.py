"""Proposes effects for parts whose job shows in their two nets. A proposal is never in force."""

import re
from collections import defaultdict
from typing import NamedTuple

from ..model.board import Board
from ..model.system import Component

_GROUND = re.compile(r"[ADPS]?GND\w*|\w+_GND|VSS\w*|0V|GROUND", re.IGNORECASE)
_SUPPLY = re.compile(
    r"[+-]?\d+(\.\d+)?V\d*(_?(A|D|DC|ISO|AUX|SB))?|[AD]?V(CC|DD|EE)[AD]?\d*|V_?(IN|BAT|BATT|BUS|SYS)|\+BATT",
    re.IGNORECASE,
)
_KINDS = {  # by the words of a type or a symbol; the first that fits counts
    "": r"thermistor|ntc|ptc|varistor|potentiometer|photo|opto|shunt|variable",
    "fuse": r"fuse",
    "choke": r"ferrite|inductor|\bl\b",
    "LED": r"\bled\b",
    "suppressor": r"tvs|suppressor",
    "capacitor": r"capacitor|\bcp?1?\b",
    "resistor": r"resistor|\br\b",
}


class Proposal(NamedTuple):
    """With no `deviation`, the mode is proposed as safe."""

    deviation: str
    reason: str


class Wiring:
    def __init__(self, board: Board, parts: dict[str, Component]) -> None:
        """`parts` are the fitted ones, by designator."""
        self._kinds = {name: _kind(part) for name, part in parts.items()}
        self._parts_on = {net: {pin.designator for pin in pins} & parts.keys() for net, pins in board.nets.items()}
        self.nets: defaultdict[str, list[str]] = defaultdict(list)  # by designator
        for net, names in self._parts_on.items():
            for name in names:
                self.nets[name].append(net)

    def proposals(self, name: str) -> dict[str, Proposal]:
        """By mode."""
        kind, nets = self._kinds[name], self.nets[name]
        if len(nets) != 2:
            return {}
        supplies, grounds = (
            [short_name(net) for net in nets if own.fullmatch(short_name(net))] for own in (_SUPPLY, _GROUND)
        )
        if supplies and grounds and kind in ("capacitor", "suppressor"):
            short = {"short": Proposal("Omission", f"shorts {supplies[0]}: all that it feeds is lost too")}
            spare = Proposal("", f"if {supplies[0]} is stable without it")
            return short | ({"open": spare, "drift": spare} if kind == "capacitor" else {})
        if supplies and not grounds and kind in ("fuse", "choke"):
            return {"open": Proposal("Omission", f"in series with {supplies[0]}: all behind it is lost")}
        if self._is_of_an_indicator(name):
            dark = Proposal("", "an indicator, if nobody relies on it")
            return {"open": dark, "drift": dark} | ({"short": dark} if kind == "LED" else {})
        if kind == "resistor" and len(rails := supplies + grounds) == 1:
            [signal] = [net for net in nets if short_name(net) != rails[0]]
            return {
                "open": Proposal("Value", f"no longer pulls {short_name(signal)} to {rails[0]}"),
                "short": Proposal("Value", f"ties {short_name(signal)} to {rails[0]}, and may overload what drives it"),
            }
        return {}

    def _is_of_an_indicator(self, name: str) -> bool:
        """Whether it is one of an LED and a resistor that have a net to themselves."""
        return any(
            sorted(self._kinds[own] for own in self._parts_on[net]) == ["LED", "resistor"] for net in self.nets[name]
        )


def short_name(net: str) -> str:
    """Without its sheet."""
    return net.rpartition("/")[2] if net.startswith("/") else net


def _kind(part: Component) -> str:
    symbol = part.placed.symbol.rpartition(":")[2] if part.placed else ""
    words = " ".join((part.type, *part.other_types, symbol)).replace("_", " ").lower()
    return next((kind for kind, pattern in _KINDS.items() if re.search(pattern, words)), "")
