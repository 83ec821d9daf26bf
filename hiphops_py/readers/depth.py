"""Which subsystems count as one part each, for a first FMEA that a person can read."""

from typing import Literal

from ..annotations.addresses import is_functional
from ..model.names import Path
from ..model.quantities import parse_count
from ..model.system import Component

Depth = int | Literal["auto"]
FEWEST_PARTS, MOST_PARTS = 20, 60


def parse_depth(text: str) -> Depth:
    if text.strip().lower() == "auto":
        return "auto"
    try:
        if levels := parse_count(text):
            return levels
    except ValueError:
        pass
    raise ValueError(f"`{text}` is not a depth: write a number from 1, or `auto`")


def parts_at(root: Component, depth: Depth) -> dict[Path, list[Path]]:
    """Each part, with the functional blocks that it stands for. One that only routes signals is no part."""
    blocks: dict[Path, list[Path]] = {(): [path for path, part in root.walk() if path and _can_fail(part)]}
    parts, level = _opened(blocks, ()), 1
    while level != depth and (closed := [path for path in parts if _can_open(root, path, parts[path])]):
        deeper = {path: own for path, own in parts.items() if path not in closed}
        for path in closed:
            deeper |= _opened(parts, path)
        if depth == "auto" and len(parts) >= FEWEST_PARTS:
            break
        if depth == "auto" and len(deeper) > MOST_PARTS:
            return _with_the_largest_opened(root, parts)
        parts, level = deeper, level + 1
    return dict(sorted(parts.items()))


def _can_fail(block: Component) -> bool:
    return is_functional(block) or bool(block.is_leaf and block.failure_modes)


def _can_open(root: Component, path: Path, blocks: list[Path]) -> bool:
    return blocks != [path] and not root.at(path).sealed


def _opened(parts: dict[Path, list[Path]], system: Path) -> dict[Path, list[Path]]:
    """The children of one part, each with its share of the blocks."""
    children: dict[Path, list[Path]] = {}
    for block in parts[system]:
        children.setdefault(block[: len(system) + 1], []).append(block)
    return children


def _with_the_largest_opened(root: Component, parts: dict[Path, list[Path]]) -> dict[Path, list[Path]]:
    """Where one depth has too few parts and the next too many, subsystems are opened one by one while they fit."""
    while len(parts) < (FEWEST_PARTS + MOST_PARTS) // 2:
        closed = (path for path in parts if _can_open(root, path, parts[path]))
        fitting = [path for path in closed if len(parts) + len(_opened(parts, path)) - 1 <= MOST_PARTS]
        if not fitting:
            break
        largest = max(sorted(fitting), key=lambda path: len(parts[path]))
        parts = {path: own for path, own in parts.items() if path != largest} | _opened(parts, largest)
    return dict(sorted(parts.items()))
