"""Finds the blocks that an entry of an annotation file means."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from fnmatch import fnmatchcase
from functools import cached_property

from ..diagnostics import suggest
from ..model.blocks import INERT, OBSERVERS
from ..model.names import Path, dotted, on_one_line, split_block_path, split_path
from ..model.system import Component
from .board_index import BoardIndex

_MOST_SUGGESTED = 5000


def is_pattern(address: str) -> bool:
    return "*" in address or "?" in address


def matching(names: Iterable[str], pattern: str) -> list[str]:
    """The names that fit a pattern with `*` and `?`. A space may stand for a line break."""
    pattern = on_one_line(pattern).replace("[", "[[]")
    return [name for name in names if fnmatchcase(on_one_line(name), pattern)]


def is_functional(component: Component) -> bool:
    """A leaf that does something with signals: not one that only routes them, ends them or shows them."""
    acts = (component.inputs or component.outputs) and component.type not in OBSERVERS | INERT
    return bool(acts or component.ports) and (component.is_leaf or component.stand_in)


def _is_part(component: Component) -> bool:
    """A leaf that can fail. One with no ports is a part too, unless it is a block of a diagram, such as a note."""
    if not (component.is_leaf or component.stand_in):
        return False
    if is_functional(component) or component.failure_modes or component.rate:
        return True
    is_drawn = bool(component.span and component.span.place)
    return not is_drawn and component.type not in OBSERVERS | INERT


def is_annotatable(component: Component) -> bool:
    """What a wildcard means, and what a starter file lists: no block that only routes or shows signals."""
    return _is_part(component) or bool(component.components)


class Addresses:
    """An address is a dotted path, or Simulink's own with slashes. A space may stand for a line break in a name."""

    def __init__(self, root: Component, model_name: str = "") -> None:
        self._root, self._model_name = root, model_name

    def find(self, address: str, within: Path = ()) -> list[Path]:
        spellings = []
        with suppress(ValueError):
            spellings.append(split_path(address))
        steps = tuple(split_block_path(address))
        spellings += [steps, (address,)]
        if len(steps) > 1 and steps[0] == self._model_name:
            spellings.append(steps[1:])
        found = next((found for steps in spellings if (found := self.follow(steps, within))), [])
        for steps in spellings if not found and self._board.has_parts else ():
            if found := self._on_a_board(steps, within):
                break
        return found

    def _on_a_board(self, steps: Path, within: Path) -> list[Path]:
        """A sheet's file stands for all its instances, and a designator or a list of them needs no path."""
        starts = [within]
        if steps and (sheets := self._board.instances(steps[0], within)):
            starts, steps = sheets, steps[1:]
        if not steps:
            return [path for path in starts if path != within]
        levels = [path for start in starts for path in self.follow(steps[:-1], start)] if steps[:-1] else starts
        return self._board.parts(steps[-1], levels) or [path for own in starts for path in self.follow(steps, own)]

    @cached_property
    def _board(self) -> BoardIndex:
        return BoardIndex(self._root)

    def follow(self, steps: Path, within: Path = ()) -> list[Path]:
        """The components that the steps lead to. `**` is any number of levels."""
        level = {within: self._root.at(within)}
        for position, step in enumerate(steps, 1):
            is_last = position == len(steps)
            if is_last and step != "**" and is_pattern(step):
                level = dict(_fitting(level, step))
            elif step == "**":
                level = {path: part for path, part in _below(level) if not is_last or _is_part(part)}
            else:
                level = {
                    (*path, name): system.components[name]
                    for path, system in level.items()
                    for name in _children(system, step, is_last)
                }
        return [path for path in level if path]

    def nearest(self, address: str) -> str:
        """A block that was moved keeps its name, and one that was renamed its place."""
        name = re.split(r"[./]", address)[-1].strip('"')
        moved = [f"`{dotted(map(on_one_line, path))}`" for path in self._paths if on_one_line(path[-1]) == name][:3]
        names = (dotted(map(on_one_line, path)) for path in self._paths[:_MOST_SUGGESTED] if len(path) < 100)
        return f"did you mean {' or '.join(moved)}?" if moved else suggest(address, names, 3)

    @cached_property
    def _paths(self) -> list[Path]:
        return [path for path, _ in self._root.walk() if path]


def _below(level: dict[Path, Component]) -> Iterator[tuple[Path, Component]]:
    """The components of a level and all under them, each once, parents first."""
    seen = set()
    stack = list(reversed(level.items()))
    while stack:
        path, part = stack.pop()
        if path not in seen:
            seen.add(path)
            yield path, part
            if not part.stand_in:
                stack += [((*path, name), child) for name, child in reversed(list(part.components.items()))]


def _fitting(level: dict[Path, Component], pattern: str) -> Iterator[tuple[Path, Component]]:
    """What a last step means. It looks through the `blocks` of a board, so that a new one takes no part from an entry."""
    for path, system in level.items():
        blocks = {name: own for name, own in system.components.items() if _is_listed_block(own, path)}
        for name in _children(system, pattern, True):
            if name not in blocks:
                yield (*path, name), system.components[name]
        yield from _fitting({(*path, name): block for name, block in blocks.items()}, pattern) if blocks else ()


def _is_listed_block(component: Component, within: Path) -> bool:
    """Its parts are drawn on the sheet that holds it."""
    first = next(iter(component.components.values()), None)
    return bool(first and first.placed and len(first.placed.sheet) == len(within))


def _children(system: Component, step: str, is_last: bool) -> list[str]:
    if step in system.components:
        return [step]
    alike = [name for name in system.components if on_one_line(name) == on_one_line(step)]
    if alike or not is_pattern(step):
        return alike if len(alike) == 1 else []
    return [
        name for name in matching(system.components, step) if not is_last or is_annotatable(system.components[name])
    ]
