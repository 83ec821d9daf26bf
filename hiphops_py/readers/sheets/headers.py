"""Tells which of our columns a header means, and its unit."""

import re
import unicodedata
from collections.abc import Mapping
from typing import NamedTuple

from ...diagnostics import Code, ModelError, suggest
from ...model.quantities import is_rate_unit, is_time_unit
from .grids import Cells
from .words import Guess, guess

_LONGEST = 200
# Chinese and Japanese keyboards type brackets of their own.
_BRACKET = re.compile(r"[(\[（［【]\s*([^()\[\]（）［］【】]*?)\s*[)\]）］】]\s*$")
_BREAK = re.compile(r"[\s_,]+(?:in[\s_]+)?|(?=[/%])", re.IGNORECASE)
_RATE_WORD = re.compile(r"(?<![a-z])(fit|fpmh)(?![a-z])", re.IGNORECASE)
# Such a bracket only says how to fill the column in.
_HINTS = {"", "0 1", "x", "y n", "yes no", "true false", "optional", "required", "id", "name", "fraction"}


class Heading(NamedTuple):
    """What a header says. `qualifier` is a bracket that is no unit, and that may give it another meaning."""

    key: str
    unit: str = ""
    qualifier: str = ""
    guess: Guess | None = None  # if it is known only by its words


def plain(header: str) -> str:
    return " ".join(re.findall(r"[^\W_]+", unicodedata.normalize("NFKC", header).casefold()))


def has_figures(cells: Cells) -> bool:
    return any(text[0].isdigit() for text in cells.values())


def _is_of_mode(name: str) -> bool:
    return (found := guess(plain(name))) is not None and found.key == "mode"


def is_unit(text: str) -> bool:
    return text == "%" or is_rate_unit(text) or is_time_unit(text)


class Vocabulary:
    """The headers that are known. `known` gives each key's other names, between commas.

    `mapped` gives the user's own header for a key, or nothing to leave that column out.
    """

    def __init__(self, known: Mapping[str, str], mapped: Mapping[str, str], by_words: bool = False) -> None:
        self._by_words = by_words
        for key in mapped.keys() - known.keys():
            help = suggest(key, known) or f"use {', '.join(known)}"
            raise ModelError.of(Code.USAGE, f"there is no column `{key}` to map", None, help)
        self.mapped = {key: header for key, header in mapped.items() if header}
        self.left_out = mapped.keys() - self.mapped.keys()
        names = {
            plain(name): key
            for key, others in known.items()
            if key not in self.mapped
            for name in (key, *others.split(","))
            if name
        }
        self._keys = names | {plain(header): key for key, header in self.mapped.items()}
        self._first_words = {name.partition(" ")[0] for name in self._keys}
        self._seen: dict[str, Heading | None] = {}

    def headings(self, cells: Cells) -> dict[int, Heading]:
        """Those of a row's cells that are known, by column."""
        for text in cells.values():
            if text not in self._seen:
                is_near = len(text) < _LONGEST and plain(text).partition(" ")[0] in self._first_words
                self._seen[text] = self._heading(text) if is_near else None
        known = {column: heading for column, text in cells.items() if (heading := self._seen[text])}
        designators = [column for column, heading in known.items() if heading.key == "designator"]
        if (
            designators
            and not self.mapped.keys() & {"block", "designator"}
            and all(own.key != "block" for own in known.values())
        ):
            known[designators[0]] = Heading("block")
        if not self._by_words or len(known) == len(cells) or has_figures(cells):
            return known
        return {at: heading for at, text in cells.items() if (heading := known.get(at) or self.heading_by_words(text))}

    def heading_by_words(self, text: str) -> Heading | None:
        if len(text) >= _LONGEST:
            return None
        name, unit = _without_unit(text)
        if is_time_unit(unit):
            name, unit = text, ""
        # `λSPF` is two words, and a unit of rate says that a column holds rates.
        words = re.sub("[λΛ]", " λ ", name)
        if is_rate_unit(unit):
            words += " rate"
        if unit == "%" and _is_of_mode(name):
            words += " share"
        found = guess(plain(words))
        if not found or found.key in self.mapped:
            return None
        if found.key.startswith("dc_") and (
            re.search(r" \w$", name) or (not found.is_sure and _BRACKET.search(name))
        ):  # a mark that may limit the credit
            return None
        if found.key.endswith("rate") and not unit:
            named, bracket = _RATE_WORD.search(text), _BRACKET.search(text)
            unit = bracket[1] if bracket and _is_meant_as_unit(bracket[1]) else named[1] if named else ""
        return Heading(found.key, unit, guess=found)

    def _heading(self, text: str) -> Heading | None:
        name, unit = _without_unit(text)
        qualifier = ""
        key = self._keys.get(plain(text)) or self._keys.get(plain(name))
        if not key and (bracket := _BRACKET.search(name)):
            key, qualifier = self._keys.get(plain(name[: bracket.start()])), bracket[1]
            if plain(qualifier) in _HINTS or self._keys.get(plain(qualifier)) == key:
                qualifier = ""
        if not key or (key == "mode" and unit == "%"):
            return None
        if is_time_unit(unit) and not key.endswith(
            ("time", "interval", "rate", "ftti")
        ):  # the A of `Coverage (A)` is no year
            if plain(text) in self._keys:
                return Heading(key)
            return Heading(key, "", unit) if _BRACKET.search(text) else None
        if key.endswith("rate"):
            named = _RATE_WORD.search(text)
            if not unit and (bracket := _BRACKET.search(text)) and _is_meant_as_unit(bracket[1]):
                return Heading(key, bracket[1])
            return Heading(key, unit or (named[1] if named else ""), qualifier)
        if is_rate_unit(unit):  # `Latent (FIT)` is no tick, and a probability per hour is a rate
            return Heading("rate" if key not in self.left_out else key, unit) if key == "probability" else None
        return Heading(key, unit, qualifier)


def _without_unit(text: str) -> tuple[str, str]:
    """The header before its unit, and the unit, which may be in brackets or not."""
    if bracket := _BRACKET.search(text):
        unit = bracket[1].removeprefix("in ")
        return (text[: bracket.start()], unit) if is_unit(unit) else (text, "")
    for gap in _BREAK.finditer(text):
        if gap.start() and is_unit(unit := text[gap.end() :]):
            return text[: gap.start()], unit
    return text, ""


def _is_meant_as_unit(bracket: str) -> bool:
    """Whether it has the form of a unit, such as `kFIT`, `ppm` or `per cycle`, though not of one that we know."""
    return bool(re.search(r"^\wfit$|^ppm|^per |/|\^|10|\de|[⁰¹²³⁴-⁹]", bracket, re.IGNORECASE))
