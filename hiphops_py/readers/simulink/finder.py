"""Finds the file of a library or a referenced model by its name alone."""

import os
from collections import defaultdict
from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import cached_property
from pathlib import Path

from ...diagnostics import Code, ModelError, limits, some_of
from ...disk import is_simulink_name
from ..files import File, Inputs
from .libraries import is_vendor_library


class Finder:
    """Looks beside the file that names it, beside the model, on the search path, and then in that path's subfolders."""

    def __init__(self, inputs: Inputs, main: File, search_path: Sequence[Path]) -> None:
        self._inputs, self._main, self._search_path = inputs, main, search_path
        self._listings: dict[Path, dict[str, Path]] = {}
        self._found: dict[tuple[str, Path], Path | None] = {}
        self._cut_short: list[Path] = []
        for folder in search_path:
            try:
                inputs.disk.names_in(folder)
            except OSError as error:
                raise ModelError.of(Code.UNREADABLE, f"cannot search `{folder}`: {error.strerror}") from None

    def find(self, stem: str, user: File) -> Path | None:
        if (key := (stem, user.path.parent)) not in self._found:
            self._found[key] = self._choose(*key)
        return self._found[key]

    def _choose(self, stem: str, beside: Path) -> Path | None:
        listings = map(self._listing, (beside, self._main.path.parent, *self._search_path))
        near = [path for listing in listings if (path := listing.get(stem) or listing.get(stem.casefold()))]
        below = sorted(self._below.get(stem.casefold(), []), key=lambda path: path.stem != stem)
        distinct: dict[str, Path] = {}
        for path in near + below:
            distinct.setdefault(os.path.realpath(path), path)
        if len(distinct) > 1:
            used, *others = (path.as_posix() for path in distinct.values())
            message = f"several files are named `{stem}`: `{used}` is used, and not {some_of(others)}"
            self._say(Code.UNCERTAIN_PATH if near else Code.ASSUMED, message)  # the user chose a near one's folder
        while self._cut_short and not distinct and not is_vendor_library(stem):
            message = f"the search of `{self._cut_short.pop(0)}` stopped at {limits.SEARCHED_NAMES:,} files and folders"
            self._say(Code.MISSING_REFERENCE, message)
        return next(iter(distinct.values()), None)

    def _listing(self, folder: Path) -> dict[str, Path]:
        if folder not in self._listings:
            paths = []
            with suppress(OSError):
                paths = [folder / name for name in self._inputs.disk.names_in(folder)]
            models = {path.stem: path for path in _unhidden(filter(is_simulink_name, paths))}
            self._listings[folder] = {stem.casefold(): path for stem, path in models.items()} | models
        return self._listings[folder]

    def _say(self, code: Code, message: str) -> None:
        self._inputs.report.add(code, message, self._main.span, "name the right folder itself with `--search-path`")

    @cached_property
    def _below(self) -> dict[str, list[Path]]:
        searches = {folder: self._inputs.disk.search(folder) for folder in self._search_path}
        self._cut_short = [folder for folder, search in searches.items() if not search.complete]
        by_name = defaultdict(list)
        for path in _unhidden(path for search in searches.values() for path in search.models):
            by_name[path.stem.casefold()].append(path)
        return by_name


def _unhidden(paths: Iterable[Path]) -> Iterable[Path]:
    """An `.slx` sorts after the `.mdl` of the same name and folder, and so hides it, as in MATLAB."""
    return {path.with_suffix(""): path for path in paths}.values()
