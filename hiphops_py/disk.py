"""Where input files come from, and which ones a run has read, so that none of its outputs replaces one."""

import os
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from .diagnostics import limits
from .diagnostics.spans import Origin

_RECORD: ContextVar[set[Origin]] = ContextVar("files read")


@contextmanager
def recording_reads() -> Iterator[set[Origin]]:
    """Collects every file that is opened within it, also one that then turns out to be broken."""
    origins: set[Origin] = set()
    token = _RECORD.set(origins)
    try:
        yield origins
    finally:
        _RECORD.reset(token)


def note_reads(origins: Iterable[Origin | None]) -> None:
    _RECORD.get(set()).update(filter(None, origins))


def files_read() -> frozenset[Origin]:
    return frozenset(_RECORD.get(set()))


class Search(NamedTuple):
    """The models under a folder, the nearest first and then by name. It is not `complete` if it met the limit."""

    models: list[Path]
    complete: bool


def is_simulink_name(path: Path) -> bool:
    return path.suffix.lower() in (".mdl", ".slx")


class Disk:
    """Where input files come from. Other origins, such as a git revision, override `read` and `names_in`."""

    def read(self, path: Path) -> bytes:
        if path.exists() and not path.is_file():
            raise OSError(0, "it is not a regular file")
        note_reads([Origin.of(path)])
        with path.open("rb") as file:
            return file.read(min(os.fstat(file.fileno()).st_size, limits.FILE_BYTES) + 1)

    def names_in(self, folder: Path) -> list[str]:
        return sorted(os.listdir(folder))

    def search(self, top: Path) -> Search:
        """Hidden names are left out. A folder is entered once, however many links lead to it."""
        models, paths, entered = [], [top], set()
        for path in paths:
            if path != top and is_simulink_name(path):
                models.append(path)
                continue
            with suppress(OSError):  # it is a file, or a folder that is closed to us
                names = self.names_in(path)
                if (real := os.path.realpath(path)) not in entered:
                    entered.add(real)
                    room = limits.SEARCHED_NAMES + 2 - len(paths)
                    paths += [path / name for name in names if not name.startswith(".")][:room]
        return Search(models, complete=len(paths) - 1 <= limits.SEARCHED_NAMES)


class Wanted(BaseException):
    """A parcel lacks an answer. It is no Exception, so that no reader takes it for a fault of the input."""


@dataclass(frozen=True)
class Parcel(Disk):
    """What a disk elsewhere answered, by the method's name and the path."""

    answers: Mapping[tuple[str, Path], Any] = field(default_factory=dict)

    def read(self, path: Path) -> bytes:
        return bytes(self._answer("read", path))

    def names_in(self, folder: Path) -> list[str]:
        return list(self._answer("names_in", folder))

    def search(self, top: Path) -> Search:
        return Search(*self._answer("search", top))

    def _answer(self, method: str, path: Path) -> Any:
        if (method, path) not in self.answers:
            raise Wanted(method, path)
        if isinstance(answer := self.answers[method, path], Exception):
            raise answer
        return answer

    def with_answer(self, wanted: Wanted) -> "Parcel":
        method, path = wanted.args
        disk = Disk()
        try:
            answer = {"read": disk.read, "search": disk.search}.get(method, disk.names_in)(path)
        except (OSError, ValueError) as error:
            return Parcel({**self.answers, (method, path): error})
        return Parcel({**self.answers, (method, path): answer})
