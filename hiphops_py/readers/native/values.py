"""Parsers for the small values of the model language."""

import re
from collections.abc import Callable
from functools import lru_cache
from typing import Any

from ...diagnostics import Code, Report, suggest
from ...model import quantities
from ...model.expressions import NEVER, Logic, Wildcard
from ...model.formulas import FUNCTIONS, Apply, Term
from ...model.names import DASHES, QUOTED, split_path, unquote
from ...model.parser import parse_logic
from ...model.system import Law, Located, RuleKey
from ...model.temperatures import parse_temperature
from ..documents import Node
from ..schema import COMMA_ADVICE, Parser, deferred, entries, list_of, record, reject, scalar, short_or_long

_DEVIATION = re.compile(rf'\s*({QUOTED}|[^"{DASHES[1:]}-]+?)\s*[{DASHES[1:]}-]\s*(\S.*?)\s*', re.DOTALL)
_QUOTED = re.compile(QUOTED)


def _at_least(minimum: float, or_equal: bool) -> Callable[[str], float]:
    def parse(text: str) -> float:
        value = quantities.parse_number(text)
        if value < minimum or (value == minimum and not or_equal):
            raise ValueError(f"`{text}` must be {'at least' if or_equal else 'above'} {minimum:g}")
        return value

    return parse


TEXT = scalar(str)
NAME = scalar(lambda text: unquote(text) if not text.isalnum() and _QUOTED.fullmatch(text) else text, "a name")
FLAG = scalar(quantities.parse_flag, "true or false")
RATE = scalar(quantities.parse_rate, "a rate")
TIME = scalar(quantities.parse_time, "a time")
FRACTION = scalar(quantities.parse_fraction, "a fraction")
RATIO = scalar(quantities.parse_ratio, "a fraction")
COVERAGE = scalar(quantities.parse_coverage, "a coverage")
AMOUNT = scalar(quantities.parse_amount, "a number")
ABOVE_ZERO = scalar(_at_least(0, False), "a number")
TEMPERATURE = scalar(parse_temperature, "a temperature")
COUNT = scalar(quantities.parse_count, "a whole number")
PATH = scalar(split_path, "a dotted path").then(lambda path, node, _: Located(path, node.span))
LOCATED_NAME = NAME.then(lambda name, node, _: tuple.__new__(Located, ((name,), node.span)))
SCOPE = list_of(LOCATED_NAME).then(lambda names, node, _: "all" if str(node.value).lower() == "all" else names)


def _logic(text: str, node: Node, report: Report) -> Logic:
    if "(" in text and (bare := re.sub(QUOTED, "", text)).count("(") > bare.count(")") and _is_cut_at_comma(node):
        report.add(Code.EXPRESSION, "the expression ends at a comma", node.span, COMMA_ADVICE)
        return Logic(NEVER)
    return parse_logic(text, node.span, report) or Logic(NEVER)


def _is_cut_at_comma(node: Node) -> bool:
    span = node.span
    line = span.source.lines[span.line - 1] if 0 < span.line <= len(span.source.lines) and span.column else ""
    return line[span.column - 1 + span.length :].lstrip().startswith(",")


LOGIC = scalar(str, "an expression").then(_logic)


@lru_cache(maxsize=4096)
def split_deviation(text: str) -> RuleKey:
    """`Class-port` on the left of a rule or under `ignores`, where the port may hold any character."""
    match = _DEVIATION.fullmatch(text)
    if not match:
        raise ValueError(f"`{text}` is not a deviation: write `Class-port`")
    failure_class, port = match.groups()
    return (
        Wildcard(failure_class) if failure_class in ("SAME", "ANY") else unquote(failure_class),
        Wildcard(port) if port in ("inputs", "outputs") else unquote(port) if re.fullmatch(QUOTED, port) else port,
    )


def _number_or_name(text: str) -> Term:
    return quantities.parse_number(text) if re.match(r"[+-]?\.?\d", text) else unquote(text)


def _application(node: Node, report: Report) -> Term:
    pairs = list(entries(node, report))
    if len(pairs) != 1:
        reject(report, Code.BAD_VALUE, "a formula is a number, a name or `{function: [arguments]}`", node.span)
    [(name, arguments)] = pairs
    if name.value not in FUNCTIONS:
        reject(
            report, Code.UNKNOWN_KEY, f"there is no function `{name.value}`", name.span, suggest(name.value, FUNCTIONS)
        )
    terms = list_of(FORMULA).read(arguments, report)
    if len(terms) not in FUNCTIONS[name.value].counts:
        reject(report, Code.BAD_VALUE, f"`{name.value}` cannot take {len(terms)} arguments", name.span)
    return Apply(name.value, terms)


FORMULA: Parser[Term] = deferred("formula", lambda: FORMULA_FORMS)
FORMULA_FORMS: Parser[Term] = short_or_long(
    scalar(_number_or_name, "a number or a parameter"),
    Parser(
        _application,
        {"type": "object", "propertyNames": {"enum": list(FUNCTIONS)}, "additionalProperties": list_of(FORMULA).schema},
    ),
)

LAW_KINDS = ("share", "rate", "probability", "weibull", "formula")
LAW_FIELDS: dict[str, Parser[Any]] = {
    "rate": RATE,
    "probability": FRACTION,
    "weibull": record("a Weibull law", {"shape": ABOVE_ZERO, "scale": TIME}, ("shape", "scale")).then(
        lambda given, *_: (given["shape"], given["scale"])
    ),
    "formula": FORMULA,
    "repair_time": TIME,
    "test_interval": TIME,
    "error_factor": scalar(_at_least(1, True), "a number"),
}


def take_law(fields: dict[str, Any], node: Node, report: Report) -> Law:
    """Removes the keys of a law from a record's fields."""
    given = {key: fields.pop(key) for key in ("share", *LAW_FIELDS) if key in fields}
    kinds = [key for key in LAW_KINDS if key in given]
    if len(kinds) > 1 and kinds != ["rate", "formula"]:
        report.add(Code.BAD_VALUE, f"give only one of `{kinds[0]}` and `{kinds[1]}`", node.span)
    return Law(**given)
