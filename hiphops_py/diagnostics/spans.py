"""Where something was written."""

import os
import re
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

_LINE_BREAK = re.compile(r"\r\n|[\r\n\x85\u2028\u2029]")
_SEARCHED_LINES = 200


class Origin(NamedTuple):
    """Which file on the disk was read. It is known again under any name, link or working folder."""

    real_path: str
    stamp: tuple[int, int, int]  # device, inode and time of change: an inode alone is reused for new files

    @classmethod
    def of(cls, path: str | Path) -> "Origin | None":
        """None if there is no such file."""
        try:
            status = os.stat(path)
        except (OSError, ValueError):
            return None
        return cls(os.path.realpath(path), (status.st_dev, status.st_ino, status.st_mtime_ns))


@dataclass(frozen=True)
class Source:
    """An input file. `name` goes into results, so it is never an absolute path; `path` is as the user gave it."""

    name: str
    text: str = field(default="", repr=False)
    sha256: str = ""
    path: str = field(default="", compare=False)
    origin: Origin | None = field(default=None, compare=False, repr=False)

    @cached_property
    def lines(self) -> list[str]:
        return _LINE_BREAK.split(self.text)


class Span(NamedTuple):
    """A stretch of one line, or a block or cell named in `place`. Lines and columns count from 1; 0 is unknown."""

    source: Source
    line: int = 0
    column: int = 0
    length: int = 0
    place: str = ""

    def narrow(self, text: str, start: int, end: int) -> "Span":
        """Point at `text[start:end]`, where `text` is the value written at this span.

        Quotes, folded lines and markup shift a value against its file, so the piece is searched for.
        """
        piece = text[start:end]
        if not piece or not self.line:
            return self
        skips = text.count(piece, 0, start)
        column = max(self.column - 1, 0)
        for number, line in enumerate(self.source.lines[self.line - 1 : self.line + _SEARCHED_LINES], self.line):
            if not self.column and number == self.line:
                column = max(line.find(text), 0)
            while (found := line.find(piece, column)) >= 0:
                if not skips:
                    return self._replace(line=number, column=found + 1, length=len(piece))
                skips, column = skips - 1, found + len(piece)
            column = 0
        return self

    def __str__(self) -> str:
        return self.within(self.source.name)

    @property
    def brief(self) -> str:
        return f"{self.source.name}:{self.line}" if self.line else str(self)

    def within(self, file: str) -> str:
        position = ":".join([file, *(str(number) for number in (self.line, self.column) if number)])
        return f"{position} ({self.place})" if self.place else position
