"""Diagnostics as data, and their plain-text form."""

import unicodedata
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import islice
from typing import Self

from .codes import Code
from .spans import Span

_EXCERPT_WIDTH = 110
_SUGGESTION_POOL = 5000


@dataclass(frozen=True)
class Diagnostic:
    """One finding: what, where, and how to mend it. `accepted` is the user's reason, if a warning was weighed."""

    code: Code
    message: str
    span: Span | None = None
    help: str = ""
    accepted: str | None = field(default=None, compare=False)
    hazard: str | None = field(default=None, compare=False)  # if it is about the results of just one

    @property
    def severity(self) -> str:
        return self.code.severity

    @property
    def is_open_warning(self) -> bool:
        return self.severity == "warning" and not self.accepted

    @property
    def file(self) -> str | None:
        return self.span.source.name if self.span else None

    @property
    def line(self) -> int | None:
        return self.span.line or None if self.span else None

    def __str__(self) -> str:
        lines = [f"{self.severity}[{self.code}]: {self.message}"]
        excerpt = _excerpt(self.span) if self.span else None
        if self.span:
            lines.append(f"  --> {self.span.within(self.span.source.path or self.span.source.name)}")
        if excerpt:
            lines += [f"   | {excerpt[0]}", f"   | {excerpt[1]} {self.help}".rstrip()]
        elif self.help:
            lines.append(f"   = {self.help}")
        return "\n".join(lines)


def _excerpt(span: Span) -> tuple[str, str] | None:
    """The source line, cut to the part round the span, and the carets to go under it."""
    if not span.source.text or not 0 < span.line <= len(span.source.lines):
        return None
    line = span.source.lines[span.line - 1].rstrip()
    start = span.column - 1 if span.column else len(line) - len(line.lstrip())
    shift = max(0, start - _EXCERPT_WIDTH * 2 // 3)
    shown = "".join(char if char.isprintable() else " " for char in line[shift : shift + _EXCERPT_WIDTH])
    start -= shift
    return shown, " " * start + "^" * max(1, min(span.length or len(shown), len(shown) - start))


class ModelError(Exception):
    """The input is wrong. `diagnostics` holds all that one run could find."""

    def __init__(self, diagnostics: Iterable[Diagnostic]) -> None:
        self.diagnostics = tuple(diagnostics)
        super().__init__(self.diagnostics)

    @classmethod
    def of(cls, code: Code, message: str, span: Span | None = None, help: str = "") -> Self:
        return cls([Diagnostic(code, message, span, help)])

    def __str__(self) -> str:
        return "\n".join(map(str, self.diagnostics))


class LimitError(ModelError):
    """A stated limit was reached."""


class Report:
    """Collects diagnostics in order, each once: a fault in a type shows up at every instance."""

    def __init__(self, diagnostics: Iterable[Diagnostic] = ()) -> None:
        self._found = dict.fromkeys(diagnostics)

    def add(self, code: Code, message: str, span: Span | None = None, help: str = "") -> None:
        self._found[Diagnostic(code, message, span, help)] = None

    def extend(self, diagnostics: Iterable[Diagnostic]) -> None:
        self._found.update(dict.fromkeys(diagnostics))

    @property
    def size(self) -> int:
        return len(self._found)

    def raise_errors(self) -> None:
        """Stop if there are errors. Warnings about a broken model mislead, so they wait until it is mended."""
        if errors := [found for found in self if found.severity == "error"]:
            raise ModelError(sorted(errors, key=lambda error: (error.file or "", error.line or 0)))

    def __iter__(self) -> Iterator[Diagnostic]:
        return iter(self._found)


def suggest(name: str, known: Iterable[str], count: int = 1) -> str:
    """Help text with the known names nearest to a misspelt one, or nothing."""
    from difflib import get_close_matches

    by_folded = {candidate.casefold(): candidate for candidate in sorted(islice(known, _SUGGESTION_POOL))}
    nearest = [
        f"`{by_folded[match]}`".replace("\n", " ") for match in get_close_matches(name.casefold(), by_folded, count)
    ]
    return f"did you mean {' or '.join(nearest)}?" if nearest else ""


def some_of(names: Iterable[str], most: int = 5) -> str:
    """The first few names, for a message."""
    names = sorted(names)
    shown = ", ".join(f"`{name}`" for name in names[:most])
    return f"{shown} and {len(names) - most:,} more" if len(names) > most else shown


def look_alikes(names: Iterable[str]) -> Iterator[tuple[str, str]]:
    """Pairs of names that differ only in letter case, in the width of their letters, or in a full stop or space."""
    first: dict[str, str] = {}
    for name in sorted(set(names)):
        if (
            other := first.setdefault("".join(unicodedata.normalize("NFKC", name).casefold().rstrip(".").split()), name)
        ) != name:
            yield other, name
