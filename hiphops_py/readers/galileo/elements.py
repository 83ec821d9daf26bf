"""What each statement of a Galileo file defines."""

import math
import re
from dataclasses import dataclass
from enum import Enum, auto

from ...diagnostics import Code, LimitError, ModelError, Span, limits, suggest
from ...model.system import UNQUANTIFIED, Law
from .syntax import Attribute, EventStatement, GateStatement, Word


class Kind(Enum):
    EVENT = auto()
    VOTE = auto()  # also AND and OR
    PAND = auto()
    POR = auto()
    SPARE = auto()
    DEPENDENCY = auto()
    SEQUENCE = auto()
    MUTEX = auto()


ORDERED = (Kind.PAND, Kind.POR)
CONSTRAINTS = (Kind.DEPENDENCY, Kind.SEQUENCE, Kind.MUTEX)  # they act on their inputs, and never occur themselves


@dataclass(frozen=True)
class Element:
    """`law` is that of each of an event's `phases`, or holds the probability that a dependency takes effect."""

    name: str
    span: Span
    kind: Kind
    keyword: str = ""
    inputs: tuple[str, ...] = ()
    need: int | None = None  # of a vote; None for all its inputs
    inclusive: bool = True
    law: Law = UNQUANTIFIED
    phases: int = 1
    dormancy: float = 1.0


_KINDS = {
    "and": Kind.VOTE,
    "or": Kind.VOTE,
    "pand": Kind.PAND,
    "por": Kind.POR,
    **dict.fromkeys(("wsp", "csp", "hsp", "spare"), Kind.SPARE),
    "fdep": Kind.DEPENDENCY,
    "seq": Kind.SEQUENCE,
    "mutex": Kind.MUTEX,
}
_VOTE = re.compile(r"vot([0-9]{1,9})|([0-9]{1,9})of([0-9]{1,9})")
_ORDERED = re.compile(r"(pand|por)(-incl|<=|-excl|<)")
_NUMBER = re.compile(r"\+?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:e[+-]?[0-9]+)?", re.IGNORECASE)
_KEYS = ("lambda", "prob", "dorm", "phases", "shape", "rate", "interval")  # only an inspection reads `interval`
_UNSUPPORTED_GATES = {
    r"\w*insp\w*": "an inspection",
    r"ru|ru_\w+|repair\w*": "a repair unit",
    r"rdep": "a dependency of rates",
    r"sand": "a sequential AND",
    r"not|xor|nand|nor": "a negation",
}
_UNSUPPORTED_KEYS = {
    "repair": "repair",
    "cov": "a coverage factor",
    "res": "a restoration factor",
    "repl": "replication",
    "mean": "a lognormal law",
    "stddev": "a lognormal law",
}
_WITHOUT_EFFECT = {"repair": 0, "repl": 1}


def element_of(statement: GateStatement | EventStatement) -> Element:
    """Raises ModelError."""
    return _event(statement) if isinstance(statement, EventStatement) else _gate(statement)


def _gate(statement: GateStatement) -> Element:
    (name, span), kind = statement.name, statement.kind
    inputs = tuple(word.text for word in statement.inputs)
    if isinstance(kind, Attribute):
        if kind.key.text.lower() == "pdep":
            return Element(name, span, Kind.DEPENDENCY, "pdep", inputs, law=Law(probability=_probability(kind)))
        if kind.key.text.lower() in _KEYS:
            stray = statement.inputs[0]
            raise ModelError.of(Code.SYNTAX, f"unexpected `{stray.text}`", stray.span, "is a `;` missing before it?")
        raise _unknown_gate(kind.key)
    if name.lower() == "param" and not inputs:
        raise ModelError.of(Code.UNSUPPORTED, "parameters are not supported", span, "write the numbers in their places")
    keyword = kind.text.lower()
    if keyword in _KINDS:
        return Element(name, span, _KINDS[keyword], keyword, inputs, need=1 if keyword == "or" else None)
    if ordered := _ORDERED.fullmatch(keyword):
        return Element(name, span, _KINDS[ordered[1]], keyword, inputs, inclusive=ordered[2] in ("-incl", "<="))
    if not (vote := _VOTE.fullmatch(keyword)):
        raise _unknown_gate(kind)
    if vote[3] and int(vote[3]) != len(inputs):
        raise ModelError.of(Code.BAD_VALUE, f"`{name}` is `{kind.text}`, but has {len(inputs)} inputs", kind.span)
    return Element(name, span, Kind.VOTE, keyword, inputs, need=int(vote[1] or vote[2]))


def _unknown_gate(kind: Word) -> ModelError:
    for pattern, meaning in _UNSUPPORTED_GATES.items():
        if len(kind.text) < 100 and re.fullmatch(pattern, kind.text, re.IGNORECASE):
            return ModelError.of(Code.UNSUPPORTED, f"`{kind.text}`, {meaning}, is not supported", kind.span)
    help = suggest(kind.text, _KINDS) or f"use {', '.join(_KINDS)}, `2of3`, `vot2` or `pdep=0.2`"
    return ModelError.of(Code.UNKNOWN_KEY, f"`{kind.text}` is not a kind of gate", kind.span, help)


def _event(statement: EventStatement) -> Element:
    name, span = statement.name
    given: dict[str, Attribute] = {}
    for attribute in statement.attributes:
        key, place = attribute.key.text.lower(), attribute.key.span
        if key in given:
            raise ModelError.of(Code.DUPLICATE, f"`{name}` has `{key}` twice", place)
        if key == "pdep":
            raise ModelError.of(Code.MISSING, f"`{name}` has no inputs", place)
        if key not in _KEYS and key not in _UNSUPPORTED_KEYS:
            message = f"`{key}` is not an attribute of an event"
            raise ModelError.of(Code.UNKNOWN_KEY, message, place, suggest(key, _KEYS) or f"use {', '.join(_KEYS)}")
        if _number(attribute) != _WITHOUT_EFFECT.get(key) and key in _UNSUPPORTED_KEYS:
            raise ModelError.of(Code.UNSUPPORTED, f"`{key}`, {_UNSUPPORTED_KEYS[key]}, is not supported", place)
        given[key] = attribute
    law = _law(statement.name, given)
    phases = _phases(given["phases"], law) if "phases" in given else 1
    dormancy = _number(given["dorm"]) if "dorm" in given else 1.0
    return Element(name, span, Kind.EVENT, law=law, phases=phases, dormancy=dormancy)


def _law(name: Word, given: dict[str, Attribute]) -> Law:
    match [key for key in ("lambda", "prob", "shape", "rate") if key in given]:
        case ["lambda"]:
            return Law(rate=_number(given["lambda"]))
        case ["prob"]:
            return Law(probability=_probability(given["prob"]))
        case ["shape", "rate"]:
            return Law(weibull=(_above_zero(given["shape"]), _above_zero(given["rate"])))
    message = f"`{name.text}` needs one law: `lambda`, `prob`, or `shape` with `rate`"
    raise ModelError.of(Code.BAD_VALUE, message, name.span)


def _phases(attribute: Attribute, law: Law) -> int:
    count, span = _above_zero(attribute), attribute.value.span
    if not count.is_integer() or (count > 1 and law.rate is None):
        raise ModelError.of(Code.BAD_VALUE, "`phases` must be a whole number, beside `lambda`", span)
    if count > limits.ERLANG_PHASES:
        raise LimitError.of(Code.INPUT_LIMIT, f"an event may have at most {limits.ERLANG_PHASES} phases", span)
    return int(count) if law.rate else 1


def _number(attribute: Attribute) -> float:
    key, (text, span) = attribute.key.text, attribute.value
    if not _NUMBER.fullmatch(text) or float(text) == math.inf:
        message = f"`{key}` must be a finite number that is not negative, and is `{text}`"
        raise ModelError.of(Code.BAD_VALUE, message, span, "write it like 0.5 or 1e-6")
    return float(text)


def _above_zero(attribute: Attribute) -> float:
    if not (value := _number(attribute)):
        raise ModelError.of(Code.BAD_VALUE, f"`{attribute.key.text}` must be above 0", attribute.value.span)
    return value


def _probability(attribute: Attribute) -> float:
    if (value := _number(attribute)) > 1:
        raise ModelError.of(Code.BAD_VALUE, f"`{attribute.key.text}` must be at most 1", attribute.value.span)
    return value
