"""Parsers for components. They give the fields that were written; `types` merges those into components."""

import re
from contextlib import suppress
from functools import lru_cache
from itertools import pairwise
from typing import Any

from ...diagnostics import Code, Report
from ...model.expressions import Wildcard
from ...model.names import DASHES, QUOTED, Path, split_path
from ...model.quantities import parse_fraction, parse_rate, parse_ratio, split_unit
from ...model.system import Condition, Connection, FailureMode, Law, Protection, Rule, RuleKey, Ticks
from ..documents import Node
from ..schema import (
    COMMA_ADVICE,
    Invalid,
    Parser,
    choice,
    deferred,
    entries,
    list_of,
    named,
    record,
    reject,
    scalar,
    short_or_long,
)
from .values import (
    AMOUNT,
    COVERAGE,
    FLAG,
    FRACTION,
    LAW_FIELDS,
    LOCATED_NAME,
    LOGIC,
    NAME,
    RATE,
    SCOPE,
    TEXT,
    TIME,
    split_deviation,
    take_law,
)

Fields = dict[str, Any]

_DASH = f"[{DASHES[1:]}-]"
_ARROW = re.compile(rf"{QUOTED}|(<{_DASH}+>|↔|{_DASH}+>|→)")
_PLAIN_ARROW = re.compile(r"(\w+)\.(\w+) -> (\w+)\.(\w+)")  # nearly all are, and this is several times quicker


@lru_cache(maxsize=4096)
def _short_law(text: str) -> Law:
    unit = split_unit(text)[1]
    if not unit:
        parse_rate(text)
        raise ValueError(
            f"`{text}` could be a share, a rate or a probability: write `{text} FIT`, `{text}%`, or `{{rate: {text}}}` for per hour"
        )
    return Law(share=parse_fraction(text)) if unit == "%" else Law(rate=parse_rate(text))


_TICKS = record("a set of ticks", {"single_point": FLAG, "latent": FLAG, "hazards": SCOPE}).then(
    lambda given, node, _: Ticks(**given, span=node.span)
)
FAILURE_MODE = short_or_long(
    scalar(_short_law, "a share or a rate").then(lambda law, node, _: FailureMode(law, span=node.span)),
    record(
        "a failure mode",
        {"share": FRACTION, **LAW_FIELDS, "transient": FLAG, "description": TEXT, "ticks": list_of(_TICKS)},
    ).then(lambda fields, node, report: FailureMode(take_law(fields, node, report), **fields, span=node.span)),
)
CONDITION = record("a condition", {**LAW_FIELDS, "counts_as_fault": FLAG, "rationale": TEXT, "description": TEXT}).then(
    lambda fields, node, report: Condition(take_law(fields, node, report), **fields, span=node.span)
)


def _rules(node: Node, report: Report) -> dict[RuleKey, Rule]:
    rules: dict[RuleKey, Rule] = {}
    for key, value in entries(node, report):
        try:
            left = split_deviation(key.value)
        except ValueError as error:
            report.add(Code.UNKNOWN_KEY, str(error), key.span, COMMA_ADVICE if value.value is None else "")
            continue
        if left[0] is Wildcard.ANY or left[1] is Wildcard.INPUTS:
            report.add(Code.BAD_VALUE, "the only patterns on the left of a rule are `SAME` and `outputs`", key.span)
        elif left in rules:
            report.add(Code.DUPLICATE, f"the rule for `{key.value}` is repeated", key.span)
        elif value.value is None:
            report.add(
                Code.MISSING, f"`{key.value}` has no causes", key.span, f"write FALSE if it has none; {COMMA_ADVICE}"
            )
        else:
            with suppress(Invalid):
                rules[left] = Rule(LOGIC.read(value, report), key.span)
    return rules


def _ignored(text: str) -> RuleKey:
    """`Class-port`; a port alone stands for every class."""
    return split_deviation(text) if re.search(_DASH, text) else (Wildcard.ANY, text)


def _ignored_class(text: str) -> RuleKey:
    return split_deviation(text)[0] if re.search(_DASH, text) else text, Wildcard.INPUTS


def _port(text: str) -> Path:
    if "," in re.sub(QUOTED, "", text):
        raise ValueError(f"`{text.strip()}` lists several ports: write one connection for each")
    path = split_path(text)
    if len(path) > 2:
        raise ValueError(f"`{text.strip()}` reaches into a subsystem: connect to one of its ports instead")
    return path


def _arrows(text: str, node: Node, report: Report) -> list[Connection]:
    if plain := _PLAIN_ARROW.fullmatch(text):
        return [Connection(plain.group(1, 2), plain.group(3, 4), False, None, (), node.span)]
    arrows = [match for match in _ARROW.finditer(text) if match[1]]
    two_way = bool(arrows) and arrows[0][1][0] in "<↔"
    if not arrows or (len(arrows) > 1 and not all(arrow[1][0] in "<↔" for arrow in arrows)):
        reject(
            report, Code.BAD_VALUE, f"`{text}` is not a connection", node.span, "write `a.out -> b.in` or `a.p <-> b.q`"
        )
    starts, ends = [0, *[arrow.end() for arrow in arrows]], [*[arrow.start() for arrow in arrows], len(text)]
    try:
        ports = [_port(text[start:end].strip()) for start, end in zip(starts, ends, strict=True)]
    except ValueError as error:
        reject(report, Code.BAD_VALUE, str(error), node.span)
    return [Connection(source, target, two_way, None, (), node.span) for source, target in pairwise(ports)]


CONNECTION = short_or_long(
    scalar(str, "a connection").then(_arrows),
    record(
        "a connection",
        {"to": scalar(_port, "a port"), "logic": LOGIC, "class": NAME, "ignores": list_of(scalar(_ignored_class))},
        ("to", "logic"),
    ).then(
        lambda given, node, _: [
            Connection(given["logic"], given["to"], False, given.get("class"), given.get("ignores", ()), node.span)
        ]
    ),
)


def _distinct(names: tuple[str, ...], node: Node, report: Report) -> tuple[str, ...]:
    if len(set(names)) < len(names):
        repeated = next(name for index, name in enumerate(names) if name in names[:index])
        report.add(Code.DUPLICATE, f"`{repeated}` is listed twice", node.span)
    return names


def _protection(given: Fields, node: Node, report: Report) -> Protection:
    if given.get("duplicate") and ("dc_single" in given or "dc_latent" in given):
        report.add(Code.BAD_VALUE, "a protection is either `duplicate` or a coverage", node.span)
    return Protection(**given, span=node.span)


NAMES = list_of(NAME).then(_distinct)
PROTECTION = record(
    "a protection",
    {
        "overhead": scalar(parse_ratio, "a fraction"),
        "dc_single": COVERAGE,
        "dc_latent": COVERAGE,
        "duplicate": FLAG,
        "description": TEXT,
    },
    ("overhead",),
).then(_protection)

# What a system has, be it the model itself or a subsystem.
SYSTEM_FIELDS: dict[str, Parser[Any]] = {
    "inputs": NAMES,
    "outputs": NAMES,
    "ports": NAMES,
    "members": named(NAME),
    "failure_modes": named(FAILURE_MODE, FailureMode()),
    "conditions": named(CONDITION, Condition()),
    "gates": named(LOGIC),
    "safe": list_of(LOCATED_NAME),
    "ignores": list_of(scalar(_ignored, "a deviation")),
    "components": named(deferred("component", lambda: COMPONENT), {}),
    "connections": list_of(CONNECTION).then(lambda groups, *_: tuple([link for group in groups for link in group])),
    "loops": named(choice("needs_cause", "needs_source")),
}
COMPONENT_FIELDS: dict[str, Parser[Any]] = {
    "type": LOCATED_NAME,
    "other_types": NAMES,
    "description": TEXT,
    "rate": RATE,
    **SYSTEM_FIELDS,
    "deviations": Parser(_rules, named(LOGIC).schema),
    "safety_related": FLAG,
    "placeholder": FLAG,
    "dedicated_measures": TEXT,
    "risk_time": TIME,
    "size": AMOUNT,
    "protections": named(PROTECTION),
    "cost": AMOUNT,
    "weight": AMOUNT,
    "implementation": NAME,
    "excluded": FLAG,
    "alternatives": named(deferred("alternative", lambda: ALTERNATIVE)),
}


def with_span(fields: Fields, node: Node, _: Report) -> Fields:
    fields["span"] = node.span
    return fields


COMPONENT: Parser[Fields] = record("a component", COMPONENT_FIELDS).then(with_span)
ALTERNATIVE: Parser[Fields] = record(
    "an alternative",
    {key: field for key, field in COMPONENT_FIELDS.items() if key not in ("alternatives", "implementation", "excluded")}
    | {"replace": FLAG},
)
