"""Rates, times and fractions as people write them. Each parser raises ValueError with the cause."""

import math
import re
import unicodedata
from functools import lru_cache

FIT = 1e-9
HIGH_RATE = 1e-2  # per hour; a higher one may have been meant in FIT
HOURS_PER_YEAR = 8760.0
COVERAGE_LEVELS = {"none": 0.0, "low": 0.6, "medium": 0.9, "high": 0.99}

_HOURS = {
    **dict.fromkeys(("", "h", "hr", "hrs", "hour", "hours"), 1.0),
    **dict.fromkeys(("y", "a", "yr", "year", "years"), HOURS_PER_YEAR),
    **dict.fromkeys(("d", "day", "days"), 24.0),
    **dict.fromkeys(("min", "minute", "minutes"), 1 / 60),
    **dict.fromkeys(("s", "sec", "second", "seconds"), 1 / 3600),
    "ms": 1 / 3.6e6,
    "us": 1 / 3.6e9,
    "μs": 1 / 3.6e9,
}
# Divisors, since 2 / 1e9 is the float nearest to 2e-9 and 2 * 1e-9 need not be.
_RATE_DIVISORS = {"": 1.0, "fit": 1e9, "fits": 1e9, "fpmh": 1e6} | {
    f"{per}{unit}": hours for unit, hours in _HOURS.items() if unit for per in ("/", "per")
}
_BYTES = {"": 1, "b": 1} | {
    f"{prefix}{suffix}": 1024**power for power, prefix in enumerate("kmgt", 1) for suffix in ("", "b", "ib")
}
_FLAGS = {
    **dict.fromkeys(("true", "yes", "y", "1", "x", "✓", "✔", "ja", "j", "wahr"), True),
    **dict.fromkeys(("false", "no", "n", "0", "nein", "falsch"), False),
}
_NUMBER = re.compile(r"([+-]?)([\d.,]*\d(?:[ '’_]\d{3}(?!\d)[\d.,]*)*\.?)(?:[eE]([+-]?\d+))?\s*(.*)", re.DOTALL)
_RAISED = re.compile("[⁺⁻]?[⁰¹²³⁴-⁹]+")
_POWER_OF_TEN = re.compile(r"^(?:([+-]?[\d.,]*\d)\s*[x×*·⋅]\s*)?10\s*(?:\^|\*\*)\s*\(?([+-]?\d+)(?![\d.,])\)?")
_SMALL = r"(?:10\^|1?e)-0?(?P<small>\d\d?)"
_LARGE = r"(?:10\^|1e\+?)0?(?P<large>\d\d?)"
# As `1e-9/h`, `x10^-6`, `per 10^6 h` or `failures per hour`, without spaces.
_SCALED_RATE = re.compile(rf"[x×*·]?(?:{_SMALL})?[x×*·]?(?:failures?|f|1)?(?:(?:/|per)(?:{_LARGE})?(?P<time>[a-z]+))?")


def _typed(text: str) -> str:
    """The text as a plain keyboard gives it. Raised digits are an exponent, where NFKC alone would make 10³ into 103."""
    text = unicodedata.normalize("NFKC", _RAISED.sub(r"^\g<0>", text))
    return re.sub("[\u2010-\u2015\u2212]", "-", text).strip()


def split_unit(text: str) -> tuple[float, str]:
    """The number, and the unit in lower case without spaces."""
    if text.isascii() and text.replace(".", "", 1).isdigit() and len(text) < 300:
        return float(text), ""
    match = _NUMBER.fullmatch(_POWER_OF_TEN.sub(lambda power: f"{power[1] or 1}e{power[2]}", _typed(text)))
    # Lowered and circled digits are marks, and no part of the number.
    if not match or (not text.isascii() and any(unicodedata.category(c) == "No" for c in _RAISED.sub("", text))):
        raise ValueError(f"`{text}` is not a number")
    sign, digits, exponent, unit = match.groups()
    try:
        value = float(f"{sign}{_with_decimal_point(digits, text, bool(exponent))}e{exponent or 0}")
    except _Ambiguous:
        raise
    except ValueError:
        raise ValueError(f"`{text}` is not a number") from None
    if not math.isfinite(value):
        raise ValueError(f"`{text}` is too large")
    return value, "".join(unit.lower().split())


class _Ambiguous(ValueError):
    pass


def _with_decimal_point(digits: str, text: str, has_exponent: bool) -> str:
    grouped = re.search(r"[ '’_]", digits)
    digits = re.sub(r"[ '’_]", "", digits)
    if re.fullmatch(r"[1-9]\d{0,2},\d{3}", digits) and not (has_exponent or grouped):
        raise _Ambiguous(f"`{text}` is ambiguous: write {digits.replace(',', '')} or {digits.replace(',', '.')}")
    if re.fullmatch(r"[1-9]\d{0,2}((,\d{3})+\.\d*|(,\d{3}){2,})", digits):
        return digits.replace(",", "")
    if re.fullmatch(r"[1-9]\d{0,2}((\.\d{3})+,\d*|(\.\d{3}){2,})", digits):
        digits = digits.replace(".", "")
    return digits.replace(",", ".")


def _not_negative(text: str, what: str) -> tuple[float, str]:
    value, unit = split_unit(text)
    if value < 0:
        raise ValueError(f"{what} cannot be negative: `{text}`")
    return abs(value), unit


def parse_number(text: str) -> float:
    value, unit = split_unit(text)
    if unit:
        raise ValueError(f"`{text}` is not a plain number")
    return value


def parse_amount(text: str) -> float:
    """A size, a cost or a weight."""
    if (value := parse_number(text)) < 0:
        raise ValueError(f"this value cannot be negative: `{text}`")
    return value


def parse_count(text: str) -> int:
    if re.fullmatch(r"[1-9]\d{0,2}([.,]\d{3})+", text):  # in a whole number, either sign groups thousands
        return int(re.sub("[.,]", "", text))
    value = parse_amount(text)
    if value != int(value):
        raise ValueError(f"`{text}` is not a whole number")
    return int(value)


@lru_cache(maxsize=256)
def rate_divisor(unit: str) -> float:
    """What a rate in this unit is divided by to be per hour."""
    compact = "".join(_typed(unit).lower().split())
    if divisor := _RATE_DIVISORS.get(compact.removeprefix("1")):
        return divisor
    compact = re.sub(r"[*·]?(h|a|y)\^?-1$", r"/\1", compact).replace("million", "1e6").replace("billion", "1e9")
    scaled = _SCALED_RATE.fullmatch(compact)
    if not scaled or not (scaled["small"] or scaled["time"]) or (scaled["time"] or "h") not in _HOURS:
        raise ValueError(f"`{unit}` is not a unit of rate: use FIT, FPMH, /h or /year")
    return _HOURS[scaled["time"] or "h"] * 10.0 ** (int(scaled["small"] or 0) + int(scaled["large"] or 0))


def is_rate_unit(unit: str) -> bool:
    try:
        rate_divisor(unit)
    except ValueError:
        return False
    return unit.strip() not in ("", "1")


def is_time_unit(unit: str) -> bool:
    return bool(unit) and _typed(unit).lower() in _HOURS


def check_rate_unit(unit: str) -> str:
    rate_divisor(unit)
    return unit


@lru_cache(maxsize=4096)
def parse_rate(text: str, default_unit: str = "") -> float:
    """Per hour."""
    value, unit = _not_negative(text, "a rate")
    return value / rate_divisor(unit or default_unit)


def parse_rate_limit(text: str) -> float:
    """A bare 10 is surely meant in FIT, and as ten an hour it would let anything pass."""
    if (rate := parse_rate(text)) >= 1e-2 and not split_unit(text)[1]:
        raise ValueError(f"`{text}` would be per hour: write `{text} FIT`, or `{text}/h` if that is meant")
    return rate


def parse_time(text: str) -> float:
    """In hours."""
    value, unit = _not_negative(text, "a time")
    if unit not in _HOURS:
        raise ValueError(f"`{unit}` is not a unit of time: use h, years, days, min, s or ms")
    if not 0 < value * _HOURS[unit] < math.inf:
        raise ValueError(f"a time must be above 0 and finite: `{text}`")
    return value * _HOURS[unit]


def parse_seconds(text: str) -> float:
    """A time limit, which is in seconds unless it has a unit."""
    value, unit = _not_negative(text, "a time")
    return parse_time(text) * 3600 if unit else value


def parse_ratio(text: str) -> float:
    """A fraction that may exceed 1, such as an overhead."""
    value, unit = _not_negative(text, "a fraction")
    if unit not in ("", "%"):
        raise ValueError(f"`{text}` is not a fraction: write it like 0.9 or 90%")
    return value / 100 if unit else value


@lru_cache(maxsize=4096)
def parse_fraction(text: str) -> float:
    value = parse_ratio(text)
    if value > 1:
        advice = f": write `{text.strip()}%` if it is a percentage" if "%" not in text and value <= 100 else ""
        raise ValueError(f"`{text}` is more than 100%{advice}")
    return value


def parse_coverage(text: str) -> float:
    """Also `high (0.99)`, as sheets have it, where the number counts."""
    if both := re.fullmatch(r"\s*[^\W\d]+\s*\((.*)\)\s*", text):
        return parse_fraction(both[1])
    level = COVERAGE_LEVELS.get(text.strip().lower())
    return parse_fraction(text) if level is None else level


def parse_asil(text: str) -> str:
    if not (found := re.fullmatch(r"(?:ASIL[ _-]?)?(QM|[A-D])", text.strip().upper())):
        raise ValueError(f"`{text}` is not an ASIL: use QM, A, B, C or D")
    return found[1]


def parse_bytes(text: str) -> int:
    value, unit = _not_negative(text, "a size")
    if unit not in _BYTES:
        raise ValueError(f"`{text}` is not a size: write it like 500MB or 2GB")
    return int(value * _BYTES[unit])


def parse_flag(text: str) -> bool:
    if (flag := _FLAGS.get(text.strip().lower())) is None:
        raise ValueError(f"`{text}` is neither true nor false")
    return flag
