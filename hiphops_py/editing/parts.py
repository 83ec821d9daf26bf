"""The parts of a board as a starter file lists them: those of a reused sheet once."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from ..annotations.addresses import Addresses
from ..annotations.overlay import Match
from ..annotations.statements import Addition, Amendment, Item
from ..model.names import Path, dotted, quote
from ..model.system import Model
from .proposals import Proposal, Wiring, short_name

Fault = tuple[Path, str]  # a part and one of its modes
_MOST_NETS = 6


class Listed(NamedTuple):
    """`facts` are its value, type, sheet and nets."""

    address: str
    modes: list[str]
    facts: dict[str, str]
    proposals: dict[str, Proposal]


class Listing:
    def __init__(self, model: Model, elsewhere: Iterable[Match]) -> None:
        """`elsewhere` are the entries of other files. They may give a part more modes, or state their effects."""
        assert model.board
        self.addresses, self._board = Addresses(model.root, model.name), model.board
        self._parts = {path: part for path, part in model.root.walk() if part.placed}
        self._wiring = Wiring(model.board, {path[-1]: part for path, part in self._parts.items()})
        self._modes = {path: dict.fromkeys(part.failure_modes) for path, part in self._parts.items()}
        self._stated: set[Fault] = set()
        for match in elsewhere:
            for path in self._modes.keys() & match.paths:
                for own in match.entry.statements:
                    if isinstance(own, Amendment | Item) and own.key == "failure_modes":
                        self._modes[path][str(own.name)] = None
                    elif isinstance(own, Item) and own.key == "effects":
                        self._stated.add((path, str(own.name)))
                    elif isinstance(own, Addition) and own.key == "safe":
                        self._stated.update((path, mode.path[0]) for mode in own.values)

    def lacking(self, known: set[Fault], whole: set[Path]) -> list[Listed]:
        """The modes that are neither stated, nor `known`, nor of a part that is there as a `whole`."""
        instances: defaultdict[tuple[object, ...], list[Path]] = defaultdict(list)
        known = known | self._stated
        for path, part in self._parts.items():
            assert part.placed
            if path not in whole and (modes := [mode for mode in self._modes[path] if (path, mode) not in known]):
                instances[self._board.sheets.get(part.placed.sheet), part.placed.stamp or path, *modes].append(path)
        listed = [
            self.described(address, own, list(map(str, modes)))
            for (file, _, *modes), paths in instances.items()
            for address, own in self._addressed(str(file), paths)
        ]
        return sorted(listed, key=lambda part: part.facts["sheet"])

    def described(self, address: str, paths: list[Path], modes: list[str]) -> Listed:
        parts = [self._parts[path] for path in paths]
        placed = [part.placed for part in parts if part.placed]
        nets = list(map(short_name, self._wiring.nets[paths[0][-1]]))
        first, *others = (self._wiring.proposals(path[-1]) for path in paths)
        facts = {
            "value": ", ".join(dict.fromkeys(own.value for own in placed)),
            "type": ", ".join(dict.fromkeys(part.type for part in parts)),
            "sheet": "/" + "/".join(placed[0].sheet) + (f" and {len(paths) - 1} more" if others else ""),
            "nets": ", ".join(nets[:_MOST_NETS]) + (f" and {len(nets) - _MOST_NETS} more" if nets[_MOST_NETS:] else ""),
        }
        agreed = {
            mode: proposal
            for mode, proposal in first.items()
            if all(mode in other and other[mode].deviation == proposal.deviation for other in others)
        }
        return Listed(address, modes, facts, agreed)

    def parts_at(self, address: str) -> list[Path]:
        return [path for path in self.addresses.find(address) if path in self._parts]

    def _addressed(self, file: str, paths: list[Path]) -> list[tuple[str, list[Path]]]:
        """One address for all the instances, if there is one that means just them."""
        name = paths[0][-1]
        for address in (name, f"{file}/{name}", f"{quote(file)}.{quote(name)}"):
            if sorted(self.addresses.find(address)) == sorted(paths):
                return [(address, paths)]
        return [(path[-1] if self.addresses.find(path[-1]) == [path] else dotted(path), [path]) for path in paths]
