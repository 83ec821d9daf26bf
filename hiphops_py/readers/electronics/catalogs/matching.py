"""Finds the row of a catalogue that speaks of a part."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from fnmatch import fnmatchcase
from typing import NamedTuple

from ....model.board import PartType, PlacedPart

KINDS = ("designators", "part_numbers", "symbols", "descriptions", "footprints", "letters")
OF_THE_PART_ITSELF = KINDS[:2]
_SHORTEST_NUMBER = 4
_CHOICE = r"\[[^\]]+\]"  # of one character
_WILDCARD = re.compile(rf"[*?]|{_CHOICE}")


class Row(NamedTuple):
    """A type, and its patterns by their kind."""

    type: PartType
    patterns: Mapping[str, tuple[str, ...]]


class Match(NamedTuple):
    type: PartType
    kind: str


class _Pattern(NamedTuple):
    text: str
    literal: str  # a text that lacks it cannot match, which saves compiling most patterns
    rank: tuple[int, int, float]
    type: PartType


class Matcher:
    """Of the patterns that fit one text, the one with most plain characters wins, then a later file, then a higher rate."""

    def __init__(self, files: Iterable[Iterable[Row]]) -> None:
        self._patterns: defaultdict[str, list[_Pattern]] = defaultdict(list)
        self._known: dict[tuple[str, str], PartType | None] = {}
        self._part_numbers: dict[str, str] = {}  # as they were written, by their folded form
        for number, rows in enumerate(files):
            for row in rows:
                self._part_numbers |= {text.casefold(): text for text in row.patterns.get("part_numbers", ())}
                rate = float("inf") if row.type.rate is None else row.type.rate
                for kind, texts in row.patterns.items():
                    for text in map(_words if kind == "descriptions" else str.casefold, texts):
                        literals = _WILDCARD.split(text)
                        rank = (_length(text), number, rate)
                        self._patterns[kind].append(_Pattern(text, max(literals, key=len), rank, row.type))

    def matches(self, part: PlacedPart) -> Iterator[Match]:
        """One for each thing known of the part that some row fits, the most specific first."""
        for kind, text in _clues(part):
            if (kind, text) not in self._known:
                self._known[kind, text] = self._best(kind, text) if text else None
            if found := self._known[kind, text]:
                yield Match(found, kind)

    def near_miss(self, part: PlacedPart) -> tuple[str, str] | None:
        """A row's part number, and the part's longer one that starts with it; None if a row names the part itself."""
        if any(match.kind in OF_THE_PART_ITSELF for match in self.matches(part)):
            return None
        for text in (text for kind, text in _clues(part) if kind == "part_numbers"):
            for length in range(len(text) - 1, _SHORTEST_NUMBER - 1, -1):
                is_a_suffix = not text[length - 1 : length + 1].isdigit()  # `LM3580` is no kind of `LM358`
                if is_a_suffix and (pattern := self._part_numbers.get(text[:length].casefold())):
                    return pattern, text
        return None

    def _best(self, kind: str, text: str) -> PartType | None:
        text = _words(text) if kind == "descriptions" else text.casefold()
        likely = [pattern for pattern in self._patterns[kind] if pattern.literal in text or pattern.text == text]
        for spellings in _readings(kind, text) if likely else ():
            if fitting := [pattern for pattern in likely if any(_fits(kind, own, pattern.text) for own in spellings)]:
                return max(fitting, key=lambda pattern: pattern.rank).type
        return None


def _length(pattern: str) -> int:
    return len(re.sub(_CHOICE, "?", pattern).replace("*", ""))


def _clues(part: PlacedPart) -> list[tuple[str, str]]:
    """Designers also write part numbers as the value or as the symbol's name, and say in the value what a part is."""
    is_label = bool(re.search(r"[\s_]", part.value))  # such as `STM32_SWD` on a connector
    return [
        ("designators", part.designator),
        ("part_numbers", part.part_number),
        ("part_numbers", "" if is_label else part.value),
        ("symbols", part.symbol),
        ("part_numbers", part.symbol.rpartition(":")[2]),
        ("descriptions", part.description),
        ("part_numbers", part.value if is_label and not part.symbol else ""),
        ("descriptions", part.value if not part.symbol else ""),
        ("footprints", part.footprint),
        ("letters", re.split(r"[\W\d_]", part.designator)[0]),
    ]


def _readings(kind: str, text: str) -> Iterator[list[str]]:
    """The spellings of a text that count alike. In a description, what is named first is the part itself."""
    if kind == "descriptions":
        words = text.split()[:100]
        yield from ([" ".join(words[start:])] for start in range(len(words)))
    elif kind in ("symbols", "footprints"):
        library, _, name = text.rpartition(":")
        # KiCad renames a symbol that it rescues to `name-library`.
        yield [text, name, name.partition("-")[0]] if library.endswith("-rescue") else [text, name]
    else:
        yield [text]


def _fits(kind: str, text: str, pattern: str) -> bool:
    return (
        text == pattern or fnmatchcase(text, pattern) or (kind == "descriptions" and fnmatchcase(text, f"{pattern} *"))
    )


def _words(text: str) -> str:
    return " ".join(re.findall(rf"(?:[^\W_]|[*?]|{_CHOICE})+", text.casefold()))
