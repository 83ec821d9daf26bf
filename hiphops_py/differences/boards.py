"""What became of each part between two versions of a board."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from typing import Any, NamedTuple

from ..annotations.stamps import Renumbering, stamps_of
from ..model.board import Board, Pin
from ..model.names import dotted
from ..model.system import Model
from ..writers.record import ByName

_COMPARED = ("value", "footprint", "symbol", "part_number", "fitted")
_UNCOVERED = "uncovered("
_ADVICE = ("what_to_fix", "actions")  # it follows from figures that are compared, and takes equal faults by their names


class PartChanges(NamedTuple):
    """`went` and the keys of `renumbered` are old designators, and all others new ones."""

    came: list[str]
    went: list[str]
    renumbered: dict[str, str]
    changed: dict[str, dict[str, tuple[Any, Any]]]  # the old and the new value of each property


def successors(old: Board, new: Board) -> dict[str, str]:
    """The new designator of each part that stayed. Where a board has no stamps, only the designator can tell."""
    renumbering = Renumbering.since(stamps_of(old), new)
    taken = set(renumbering.moved.values())
    return {
        name: renumbering(name)
        for name in old.parts
        if name in renumbering.moved or (renumbering(name) in new.parts and name not in taken)
    }


def part_changes(old: Board, new: Board) -> PartChanges:
    kept = successors(old, new)
    nets_before, nets_after = _nets_by_part(old), _nets_by_part(new)
    same_nets = _net_successors(old, new, kept)
    changed = {}
    for before, after in kept.items():
        values = {key: (getattr(old.parts[before], key), getattr(new.parts[after], key)) for key in _COMPARED}
        values["sheet"] = dotted(old.parts[before].sheet), dotted(new.parts[after].sheet)
        pins, now = nets_before[before], nets_after[after]
        rewired = sorted(pin for pin in pins | now if same_nets.get(pins.get(pin, ""), "") != now.get(pin, ""))
        differing = {key: pair for key, pair in values.items() if pair[0] != pair[1]}
        if rewired and old.nets and new.nets:
            differing["nets"] = _wiring(rewired, pins), _wiring(rewired, now)
        if differing:
            changed[after] = differing
    stayed = set(kept.values())
    return PartChanges(
        came=[name for name in new.parts if name not in stayed],
        went=[name for name in old.parts if name not in kept],
        renumbered={before: after for before, after in kept.items() if before != after},
        changed=changed,
    )


def _wiring(pins: list[str], nets: Mapping[str, str]) -> str:
    return ", ".join(f"pin {pin} on {nets.get(pin, 'no net')}" for pin in pins)


def _nets_by_part(board: Board) -> defaultdict[str, dict[str, str]]:
    """By designator, the net of each pin."""
    nets: defaultdict[str, dict[str, str]] = defaultdict(dict)
    for net, pins in board.nets.items():
        for pin in pins:
            nets[pin.designator][pin.number] = net
    return nets


def _net_successors(old: Board, new: Board, kept: Mapping[str, str]) -> dict[str, str]:
    """Each old net is the new one with which it shares the most pins, since names such as `Net-(R1-Pad1)` do not last."""
    net_of = {pin: net for net, pins in new.nets.items() for pin in pins}
    shared = Counter(
        (net, net_of[now])
        for net, pins in old.nets.items()
        for pin in pins
        if (now := Pin(kept.get(pin.designator, ""), pin.number)) in net_of
    )
    pairs: dict[str, str] = {}
    taken = set()
    for before, after in sorted(shared, key=lambda pair: (pair[0] != pair[1] or "-(" in pair[0], -shared[pair], pair)):
        if before not in pairs and after not in taken:
            pairs[before] = after
            taken.add(after)
    return {net: pairs.get(net, f"{net} (gone)") for net in old.nets}


class NewNames:
    """Gives the results of an old board the designators of a new one, so that a renumbering changes no cut set."""

    def __init__(self, old: Model, new: Board) -> None:
        assert old.board
        self._rename = Renumbering.since(stamps_of(old.board), new)
        self._paths = {
            dotted(path): dotted((*path[:-1], self._rename(path[-1]))) for path, part in old.root.walk() if part.placed
        }

    def __call__(self, name: str) -> str:
        """Of a part, or of one of its events."""
        if name.startswith(_UNCOVERED):
            return _UNCOVERED + self(name.removeprefix(_UNCOVERED))
        for end in (len(name), *(at for at, char in enumerate(name) if char == ".")):
            if name[:end] in self._paths:
                return self._paths[name[:end]] + name[end:]
        return name

    def in_figures(self, value: Any, key: str = "") -> Any:
        if isinstance(value, dict):
            left_out = _ADVICE if self._rename.moved and not isinstance(value, ByName) else ()
            kept = (name for name in value if name not in left_out)
            return type(value)({self(name): self.in_figures(value[name], name) for name in kept})
        if isinstance(value, list):
            return [self.in_figures(item, key) for item in value]
        if not isinstance(value, str) or key in ("hazard", "hazards", "description", "mechanism", "mechanisms"):
            return value
        return self._rename(value) if key == "designator" else self(value)
