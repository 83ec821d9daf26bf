"""Paths of names, and their dotted spellings."""

import re
from collections import Counter
from collections.abc import Iterable
from functools import lru_cache
from typing import Any

Path = tuple[str, ...]

DASHES = "-\u2010\u2011\u2012\u2013\u2014\u2015\u2212"
QUOTED = r'"(?:\\.|[^"\\])*"|[\u201c\u201e][^\u201c\u201d]*[\u201c\u201d]'
KEYWORDS = frozenset({"and", "or", "not", "true", "false"})
_PATTERN_WORDS = frozenset({"SAME", "ANY", "inputs", "outputs"})
_PLAIN = re.compile(r"\w+(?:::\w+)*")
_PART = re.compile(rf'\s*({QUOTED}|[^."]*?)\s*(\.|\Z)', re.DOTALL)
_NEEDS_QUOTES = re.compile(r'[."\u201c\u201e]|[\x00-\x1f]|^\s|\s$|^$')
_ESCAPES = {"n": "\n", "r": "\r", "t": "\t"}


def quote(part: str) -> str:
    escaped = part.replace("\\", "\\\\").replace('"', '\\"')
    for letter, char in _ESCAPES.items():
        escaped = escaped.replace(char, f"\\{letter}")
    return f'"{escaped}"'


def unquote(part: str) -> str:
    if part[:1] == '"':
        return re.sub(r"\\(.)", lambda match: _ESCAPES.get(match[1], match[1]), part[1:-1], flags=re.DOTALL)
    return part[1:-1] if part[:1] in ("\u201c", "\u201e") else part


class _Verbatim(str):
    """A name that is shown with its line breaks, since without them it would read as another."""


def kept_apart(names: list[str]) -> list[str]:
    """For each of some siblings' names, an equal one that is not shown as any of the others is."""
    if "\n" not in "".join(names):
        return names
    counts = Counter(map(shown, names))
    return [_Verbatim(name) if counts[shown(name)] > 1 else name for name in names]


@lru_cache(maxsize=4096, typed=True)
def shown(part: str) -> str:
    """A name as it stands in results: on one line, and quoted only where a dotted path could not be split without."""
    if "\n" in part and not isinstance(part, _Verbatim):
        part = on_one_line(part) or part
    return quote(part) if _NEEDS_QUOTES.search(part) else part


def respelt(stored: Any) -> Any:
    """Stored text or JSON data, in which each name that is spelt with `\\n` is as results show it."""
    if isinstance(stored, dict):
        return type(stored)({respelt(key): respelt(value) for key, value in stored.items()})
    if isinstance(stored, list):
        return list(map(respelt, stored))
    if isinstance(stored, str) and "\\n" in stored:
        return re.sub(QUOTED, lambda match: shown(name) if "\n" in (name := unquote(match[0])) else match[0], stored)
    return stored


def on_one_line(name: str) -> str:
    return " ".join(name.split())


def by_one_line(names: Iterable[str]) -> dict[str, str]:
    """Block names may hold line breaks and end in spaces. Where that is not ambiguous, they can be typed without."""
    found: dict[str, list[str]] = {}
    for name in names:
        found.setdefault(on_one_line(name), []).append(name)
    return {typed: own[0] for typed, own in found.items() if len(own) == 1}


def dotted(path: Iterable[str]) -> str:
    return ".".join(map(shown, path))


def written(path: Iterable[str]) -> str:
    """A path as it must stand in an expression or a connection."""
    return ".".join(
        part if _PLAIN.fullmatch(part) and part.lower() not in KEYWORDS and part not in _PATTERN_WORDS else quote(part)
        for part in path
    )


def split_path(text: str) -> Path:
    """The inverse of `dotted` and `written`. Raises ValueError."""
    parts = text.split(".")
    if all(map(str.isidentifier, parts)):
        return tuple(parts)
    parts, position = [], 0
    while (match := _PART.match(text, position)) and match[1]:
        parts.append(unquote(match[1]))
        if not match[2]:
            return tuple(parts)
        position = match.end()
    raise ValueError(f"`{text}` is not a dotted path of names")


def split_block_path(text: str) -> list[str]:
    """A path as Simulink writes it: `/` separates levels, and `//` is a slash in a name."""
    return [name.replace("\0", "/") for name in text.replace("//", "\0").split("/")]
