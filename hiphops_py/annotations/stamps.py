"""Tells by their stamps what became of the parts that a file names, and renames them in its texts."""

import hashlib
import re
from collections import Counter
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from functools import cached_property

from ..diagnostics import Code, ModelError, Span, some_of
from ..model.board import Board, designators_in
from ..model.names import QUOTED, quote, unquote, written
from .addresses import is_pattern, matching

Rename = Callable[[str], str]
Rewrite = Callable[[str, Rename], str]  # a text, with each word that may be a designator renamed

_GONE = "_gone"
_PADDING = "00000000-0000-0000-0000-0000"  # with which KiCad 6 makes a UUID of an older design's stamp
_STEP = rf"(?:{QUOTED}|[\w$*?]+)"
_DOTTED = re.compile(rf"{_STEP}(?:\s*\.\s*{_STEP})*")
_ADDRESS = re.compile(rf'((?:{QUOTED}|[^"])*?(?:/|(?<!\.)\.(?!\.)))?({QUOTED}|(?:[^"./]|\.\.+)*)')
_WORD = re.compile(r"[^\s,;]+")


def stamps_of(board: Board) -> dict[str, str]:
    """A short digest of each part's identity, by designator. Parts that share an identity cannot be followed."""
    identities = {name: part.identity.replace(_PADDING, "").lower() for name, part in board.parts.items()}
    uses = Counter(identities.values())
    return {
        name: hashlib.sha256((identity + (name if uses[identity] > 1 else "")).encode()).hexdigest()[:10]
        for name, identity in identities.items()
        if identity
    }


def in_list(text: str, rename: Rename) -> str:
    """A range is spelt out if any of its parts has another name."""
    try:
        names = designators_in(text)
    except ValueError:
        return text
    renamed = list(map(rename, names))
    if renamed == names:
        return text
    if _WORD.findall(text) == names:
        return _WORD.sub(lambda word: rename(word[0]), text)
    return (", " if "," in text else " ").join(renamed)


def in_address(text: str, rename: Rename) -> str:
    """Only the last step of an address names parts."""
    if not (match := _ADDRESS.fullmatch(text)):
        return text
    above, last = match.groups("")
    renamed = in_list(unquote(last), rename)
    if renamed == unquote(last):
        return text
    return above + (quote(renamed) if last.startswith('"') else renamed)


def in_expression(text: str, rename: Rename) -> str:
    """A part is the step before a port or a mode."""
    return _in_steps(text, rename, (-2,))


def in_path(text: str, rename: Rename) -> str:
    """A path ends with a part, or with one of its modes."""
    return _in_steps(text, rename, (-2, -1))


def _in_steps(text: str, rename: Rename, positions: tuple[int, ...]) -> str:
    def renamed(path: re.Match[str]) -> str:
        pieces = re.split(f"({_STEP})", path[0])  # each step is between two separators
        for position in positions:
            if (at := 2 * position) >= -len(pieces) and (new := rename(unquote(pieces[at]))) != unquote(pieces[at]):
                pieces[at] = written([new])
        return "".join(pieces)

    return _DOTTED.sub(renamed, text)


class Mentions(dict[str, None]):
    """A renaming that changes nothing, and keeps the words that it is asked about."""

    def __call__(self, word: str) -> str:
        self[word] = None
        return word


@dataclass(frozen=True)
class Renumbering:
    """`moved` has the new designators by the old. `displaced` has new names for parts that left theirs to another."""

    stamps: Mapping[str, str]  # the old ones, by designator
    board: Board
    moved: Mapping[str, str]
    displaced: Mapping[str, str]

    @classmethod
    def since(cls, stamps: Mapping[str, str], board: Board) -> "Renumbering":
        designators = {stamp: name for name, stamp in stamps_of(board).items()}
        moved, displaced = {}, {}
        for name, stamp in stamps.items() if designators else ():
            if designators.get(stamp, name) != name:
                moved[name] = designators[stamp]
            elif stamp not in designators and name in board.parts:
                displaced[name] = name + _GONE
                while displaced[name] in stamps or displaced[name] in board.parts:
                    displaced[name] += _GONE
        return cls(stamps, board, moved, displaced)

    def __call__(self, name: str) -> str:
        return self.moved.get(name) or self.displaced.get(name, name)

    def of(self, words: Collection[str], span: Span) -> dict[str, str]:
        """The new names of those of a file's words that have one. Raises an error if a word's meaning is in doubt."""
        for word in filter(is_pattern, words):
            if crossed := [
                old for old, new in self.moved.items() if len(matching([old], word)) != len(matching([new], word))
            ]:
                message = f"`{word}` means other parts since the renumbering of {some_of(crossed)}"
                help = "list the parts by their old designators, and run `hiphops annotate`"
                raise ModelError.of(Code.BAD_VALUE, message, span, help)
        unstamped = [word for word in words if word in self.board.parts and word not in self.stamps]
        if unstamped and (self.moved or self.displaced):
            message = f"the board was renumbered, and no stamp tells which parts are meant by {some_of(unstamped)}"
            help = "take them out, run `hiphops annotate`, and put them back with their present designators"
            raise ModelError.of(Code.MISSING, message, span, help)
        return {word: self(word) for word in words if self(word) != word}

    def stamps_for(self, words: Collection[str]) -> dict[str, str]:
        """The stamps that a file with these words needs, once it is renamed. A part that is gone keeps its own."""
        if any(is_pattern(word) and re.search(r"[\d?]", word) for word in words):  # any part may come to match it
            return self._present
        names = (name for word in words for name in self._instances.get(word, [word]))
        return {name: self._present[name] for name in names if name in self._present}

    @cached_property
    def _present(self) -> dict[str, str]:
        return {self(name): stamp for name, stamp in self.stamps.items()} | stamps_of(self.board)

    @cached_property
    def _instances(self) -> dict[str, list[str]]:
        """For each designator, those that its part has in all the instances of its sheet."""
        by_stamp: dict[str, list[str]] = {}
        for name, part in self.board.parts.items():
            by_stamp.setdefault(part.stamp or name, []).append(name)
        return {name: names for names in by_stamp.values() for name in names}


def arrows(renamed: Mapping[str, str]) -> list[str]:
    return [f"{old} -> {new}" for old, new in renamed.items()]
