"""What a number in a workbook shows: its format may add a percent sign or a unit."""

import operator
import re
from functools import lru_cache
from typing import NamedTuple

from .headers import is_unit

_TOKEN = re.compile(r'"[^"]*"|\[[^\]]*\]|[\\_*].|general|e[+-]|.', re.IGNORECASE | re.DOTALL)
_CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=)\s*(-?\d+(?:\.\d+)?)\]")
_COMPARE = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "=": operator.eq,
    "<>": operator.ne,
}


class _Section(NamedTuple):
    """One of the parts of a format, between semicolons."""

    condition: tuple[str, float] | None
    has_digits: bool
    is_percent: bool
    suffix: str


def shown(value: float, number_format: str) -> str:
    """The number, unrounded, with the unit that its format puts beside it."""
    sections = _sections(number_format)
    section = next(
        (one for one in sections if not one.condition or _COMPARE[one.condition[0]](value, one.condition[1])),
        sections[0],
    )
    if section.is_percent:
        return f"{value * 100:.15g}%"
    return f"{value:.15g} {section.suffix}".strip()


def shows_nothing(number_format: str) -> bool:
    return not any(section.has_digits or section.suffix for section in _sections(number_format))


@lru_cache(maxsize=256)
def _sections(number_format: str) -> list[_Section]:
    sections: list[list[str]] = [[]]
    for token in _TOKEN.findall(number_format):
        if token == ";":
            sections.append([])
        else:
            sections[-1].append(token)
    return [_section(tokens) for tokens in sections]


def _section(tokens: list[str]) -> _Section:
    condition = next(((found[1], float(found[2])) for token in tokens if (found := _CONDITION.fullmatch(token))), None)
    digits = [position for position, token in enumerate(tokens) if token.lower() in ("0", "#", "?", "@", "general")]
    suffix = "".join(map(_literal, tokens[digits[-1] + 1 :])).strip(" .,)") if digits else ""
    if not any(char.isalpha() or char in "%‰" for char in suffix):
        prefix = "".join(map(_literal, tokens[: digits[0]])).strip(" :=()[]") if digits else ""
        suffix = next((text for text in (prefix, *re.split(r"[\s()\[\]]", prefix)) if is_unit(text)), "")
    has_text = any(token.startswith('"') for token in tokens)
    return _Section(condition, bool(digits) or has_text, "%" in tokens, suffix)


def _literal(token: str) -> str:
    """The text that a token prints. A colour, a locale and padding print none."""
    if token.startswith("[$"):
        return token[2:-1].partition("-")[0]
    if token[0] in "[_*":
        return ""
    return token.strip('"').removeprefix("\\")
