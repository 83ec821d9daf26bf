"""Finds the parts of a board by their designators, in every instance of a reused sheet."""

from collections import defaultdict

from ..model.board import designators_in
from ..model.names import Path
from ..model.system import Component


class BoardIndex:
    def __init__(self, root: Component) -> None:
        self._instances: defaultdict[str, list[Path]] = defaultdict(list)  # by a sheet's file
        self._paths: dict[str, Path] = {}
        self._likes: dict[str, list[tuple[Path, Path]]] = {}  # by designator, the sheets and paths of its instances
        by_stamp: defaultdict[tuple[str, str], list[tuple[Path, Path]]] = defaultdict(list)
        for path, part in root.walk():
            if placed := part.placed:
                sheet = path[: len(placed.sheet)]
                file = root.at(sheet).type
                likes = by_stamp[file, placed.stamp] if file and placed.stamp else []
                likes.append((sheet, path))
                self._paths[placed.designator], self._likes[placed.designator] = path, likes
            elif part.components and part.type:
                self._instances[part.type].append(path)

    @property
    def has_parts(self) -> bool:
        return bool(self._paths)

    def instances(self, file: str, within: Path) -> list[Path]:
        return [path for path in self._instances.get(file, ()) if _is_under(path, within)]

    def parts(self, listed: str, levels: list[Path]) -> list[Path]:
        """Those of a list of designators under the levels; none unless each is found."""
        try:
            each = [[path for level in levels for path in self._named(name, level)] for name in designators_in(listed)]
        except ValueError:
            return []
        return list(dict.fromkeys(path for paths in each for path in paths)) if all(each) else []

    def _named(self, designator: str, level: Path) -> list[Path]:
        """That part if it is under the level, or else its like in this instance of its sheet."""
        if designator not in self._paths:
            return []
        if _is_under(self._paths[designator], level):
            return [self._paths[designator]]
        return [path for sheet, path in self._likes[designator] if _is_under(level, sheet) and _is_under(path, level)]


def _is_under(path: Path, above: Path) -> bool:
    return path[: len(above)] == above
