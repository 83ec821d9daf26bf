"""What a schematic or a bill of materials says: the parts, their sheets and their wiring."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ..diagnostics import Span, limits
from .names import DASHES, Path

OUTPUT = "out"  # the one port of each part, block and sheet

_RANGE = re.compile(rf"([^\W\d]+)(\d+)(?:[{DASHES}]|\.\.+|\u2026)(?:\1)?(\d+)")
_SPACED_RANGE = re.compile(rf"(?<=\d)\s+([{DASHES}]|\.\.+|\u2026)\s+")


class Pin(NamedTuple):
    designator: str
    number: str


@dataclass(frozen=True)
class PlacedPart:
    """`stamp` survives renumbering. The instances of a reused sheet share it, and differ in `sheet_stamp`."""

    designator: str
    value: str = ""
    footprint: str = ""
    symbol: str = ""  # as `library:name`
    description: str = ""
    part_number: str = ""
    fields: Mapping[str, str] = field(default_factory=dict)
    sheet: Path = ()
    sheet_stamp: str = ""
    stamp: str = ""
    fitted: bool = True
    span: Span | None = field(default=None, compare=False)

    @property
    def identity(self) -> str:
        """Its stamp in the whole design, if it has one."""
        return self.stamp and self.sheet_stamp + self.stamp


@dataclass(frozen=True)
class Board:
    """`parts` are by designator, fitted or not. `sheets` gives each sheet's file, and () is the top one."""

    name: str
    parts: Mapping[str, PlacedPart]
    sheets: Mapping[Path, str] = field(default_factory=lambda: {(): ""})
    nets: Mapping[str, frozenset[Pin]] = field(default_factory=dict)
    has_top_sheet: bool = True  # Eagle's sheets stand side by side, and () only holds them
    bom_counts: Mapping[str, Any] = field(default_factory=dict)

    def counts(self) -> dict[str, Any]:
        return {
            "parts": len(self.parts),
            "nets": len(self.nets),
            "pins": len(frozenset().union(*self.nets.values())),
            "sheets": len(self.sheets) - (not self.has_top_sheet),
            "not_fitted": sum(not part.fitted for part in self.parts.values()),
        }

    def details(self) -> dict[str, Any]:
        return {
            **self.bom_counts,
            "not_fitted": [name for name, part in self.parts.items() if not part.fitted],
            "nets": {name: sorted(map(".".join, pins)) for name, pins in self.nets.items()},
        }


@dataclass(frozen=True)
class PartType:
    """A row of a catalogue. `rate` is per hour, and `modes` gives each one's share of it.

    `families` are wider names by which annotations find its parts, such as `capacitor`.
    """

    name: str
    rate: float | None = None
    source: str = ""
    modes: Mapping[str, float] = field(default_factory=dict)
    families: tuple[str, ...] = ()
    is_electrical: bool = True  # a hole, a logo or a test point is not, and cannot fail


def designators_in(text: str) -> list[str]:
    """Of a list such as `R1, R2; C101-C108`, with any repeats. Raises ValueError."""
    found = []
    for word in filter(None, re.split(r"[\s,;\u3001\uff0c\uff1b]+", _SPACED_RANGE.sub(r"\1", text))):
        if not (match := _RANGE.fullmatch(word)):
            found.append(word)
            continue
        letters, first, last = match.groups()
        if max(len(first), len(last)) > 9 or not 0 <= int(last) - int(first) < limits.DESIGNATORS_IN_A_RANGE:
            raise ValueError(f"`{word}` is no rising range of at most {limits.DESIGNATORS_IN_A_RANGE:,} designators")
        width = len(first) if first.startswith("0") else 0
        found += [f"{letters}{number:0{width}}" for number in range(int(first), int(last) + 1)]
        if len(found) > limits.BOM_DESIGNATORS:
            raise ValueError(f"the ranges hold over {limits.BOM_DESIGNATORS:,} designators")
    return found
