"""Finds the blocks that an entry of an annotation file means."""

import re
from collections.abc import Iterator
from contextlib import suppress
from fnmatch import fnmatchcase
from functools import cached_property

from ...diagnostics import suggest
from ...model.names import Path, dotted, on_one_line, split_path
from ...model.system import Component, Model
from ..assume import is_functional
from ..simulink.references import split_block_path


def is_pattern(address: str) -> bool:
    return "*" in address or "?" in address


def is_annotatable(component: Component) -> bool:
    """What a wildcard means, and what a starter file lists: no block that only routes or shows signals."""
    return is_functional(component) or bool(component.components)


class Addresses:
    """An address is a dotted path, or Simulink's own with slashes. A space may stand for a line break in a name."""

    def __init__(self, model: Model) -> None:
        self._model = model

    def find(self, address: str, within: Path = ()) -> list[Path]:
        spellings = []
        with suppress(ValueError):
            spellings.append(split_path(address))
        steps = tuple(split_block_path(address))
        spellings += [steps, (address,)]
        if len(steps) > 1 and steps[0] == self._model.name:
            spellings.append(steps[1:])
        start = self._model.root.at(within)
        return next((found for steps in spellings if (found := list(dict.fromkeys(_match(start, within, steps))))), [])

    def nearest(self, address: str) -> str:
        """A block that was moved keeps its name, and one that was renamed its place."""
        name = re.split(r"[./]", address)[-1].strip('"')
        moved = [f"`{path}`" for path, last in self._names.items() if last == name][:3]
        return f"did you mean {' or '.join(moved)}?" if moved else suggest(address, self._names, 3)

    @cached_property
    def _names(self) -> dict[str, str]:
        return {dotted(map(on_one_line, path)): on_one_line(path[-1]) for path, _ in self._model.root.walk() if path}


def _match(start: Component, within: Path, steps: Path) -> Iterator[Path]:
    level = {within: start}
    for position, step in enumerate(steps, 1):
        is_last = position == len(steps)
        if step == "**":
            level = {p: c for path, top in level.items() for p, c in top.walk(path) if not is_last or is_functional(c)}
        else:
            level = {
                (*path, name): system.components[name]
                for path, system in level.items()
                for name in _children(system, step, is_last)
            }
    return (path for path in level if path)


def _children(system: Component, step: str, is_last: bool) -> list[str]:
    if step in system.components:
        return [step]
    alike = [name for name in system.components if on_one_line(name) == on_one_line(step)]
    if alike or not is_pattern(step):
        return alike if len(alike) == 1 else []
    pattern = on_one_line(step).replace("[", "[[]")
    return [
        name
        for name, child in system.components.items()
        if fnmatchcase(on_one_line(name), pattern) and (not is_last or is_annotatable(child))
    ]
