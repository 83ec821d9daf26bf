"""Parsers for what is said of a component, be it in a model, in a type or in an annotation file."""

import re
from contextlib import suppress
from functools import lru_cache
from itertools import pairwise
from typing import Any

from ...annotations.statements import Claim, Entry
from ...diagnostics import Code, Report
from ...model.expressions import Wildcard
from ...model.names import DASHES, QUOTED, Path, split_path, unquote
from ...model.quantities import parse_fraction, parse_rate, split_unit
from ...model.system import (
    NOTHING,
    Condition,
    Connection,
    Designators,
    Effect,
    FailureMode,
    Law,
    Located,
    Protection,
    Rule,
    RuleKey,
    Ticks,
    quickly,
)
from ...model.temperatures import parse_activation_energy, parse_temperature_rise
from ..documents import Node
from ..schema import (
    COMMA_ADVICE,
    Invalid,
    Parser,
    choice,
    deferred,
    entries,
    keyword,
    list_of,
    named,
    record,
    reject,
    scalar,
    short_or_long,
)
from .maintenance import MAINTENANCE
from .safety import COVERS
from .standby import STANDBY
from .statements import Fields, Partly, Said, amending, place_of, statements_of
from .values import (
    ABOVE_ZERO,
    AMOUNT,
    COVERAGE,
    FLAG,
    FRACTION,
    LAW_FIELDS,
    LAW_KINDS,
    LOCATED_NAME,
    LOGIC,
    NAME,
    PATH,
    RATE,
    RATIO,
    SCOPE,
    TEMPERATURE,
    TEXT,
    TIME,
    split_deviation,
    take_law,
)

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


def _mode(fields: Fields, node: Node, report: Report) -> FailureMode | Partly:
    """A mode with a figure is one value. One with none only adds to what was said of it."""
    if kind := next((key for key in LAW_KINDS if key in fields), None):
        return FailureMode(take_law(fields, node, report), **fields, span=place_of(node, kind))
    return amending(FailureMode(span=node.span), fields, node, report)


FAILURE_MODE: Parser[FailureMode | Partly] = short_or_long(
    scalar(_short_law, "a share or a rate").then(lambda law, node, _: quickly(FailureMode, law=law, span=node.span)),
    record(
        "a failure mode",
        {
            "share": FRACTION,
            **LAW_FIELDS,
            "transient": FLAG,
            "description": TEXT,
            "ticks": list_of(_TICKS),
            "safe_fraction": FRACTION,
            "source": TEXT,
            "dormancy": RATIO,
            "after": list_of(PATH),
            "unless": list_of(PATH),
        },
    ).then(_mode),
)
CONDITION = record("a condition", {**LAW_FIELDS, "counts_as_fault": FLAG, "rationale": TEXT, "description": TEXT}).then(
    lambda fields, node, report: amending(Condition(span=node.span), fields, node, report)
)


def _effect(text: str) -> RuleKey:
    """`Class-port`; a class alone is at every output. `ANY` and `SAME` are both every class."""
    if re.search(_DASH, text):
        return split_deviation(text)
    name = text.strip()
    return Wildcard.ANY if keyword(name) in ("any", "same") else unquote(name), Wildcard.OUTPUTS


def _effects(effects: tuple[Effect, ...], node: Node, report: Report) -> Said | None:
    """A blank says nothing, and `[]` that the mode has no effect."""
    for effect in effects:
        if effect.deviation[1] is Wildcard.INPUTS:
            report.add(Code.BAD_VALUE, "an effect is at an output, not at `inputs`", effect.span)
    return None if node.value is None else Said(effects, effects[0].span if effects else node.span)


_EFFECT = scalar(_effect, "a class or a deviation").then(lambda deviation, node, _: Effect(deviation, node.span))
_EFFECTS = named(list_of(_EFFECT).then(_effects)).then(
    lambda by_mode, *_: {mode: said for mode, said in by_mode.items() if said}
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
            try:
                rules[left] = quickly(Rule, logic=LOGIC.read(value, report), span=key.span)
            except Invalid:
                continue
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
        return [tuple.__new__(Connection, (plain.group(1, 2), plain.group(3, 4), False, None, (), node.span))]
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
    if len(names) > 1 and len(set(names)) < len(names):
        repeated = next(name for index, name in enumerate(names) if name in names[:index])
        report.add(Code.DUPLICATE, f"`{repeated}` is listed twice", node.span)
    return names


def _protection(given: Fields, node: Node, report: Report) -> Protection:
    if given.get("duplicate") and ("dc_single" in given or "dc_latent" in given):
        report.add(Code.BAD_VALUE, "a protection is either `duplicate` or a coverage", node.span)
    return Protection(**given, span=node.span)


_REASON = Parser(TEXT.read, {"anyOf": [TEXT.schema, {"type": "null"}]})


def _safe(node: Node, report: Report) -> tuple[tuple[Located, str], ...]:
    """Modes, each with its reason if it has one: a list of names, a mapping to reasons, or a list of both."""
    modes = []
    for item in node.value if isinstance(node.value, list) else [node]:
        for name, reason in item.value.values() if isinstance(item.value, dict) else [(item, None)]:
            with suppress(Invalid):
                modes.append(
                    (LOCATED_NAME.read(name, report), _REASON.read(reason, report) if reason and reason.value else "")
                )
    return tuple(modes)


def _designator(node: Node, report: Report) -> str | Designators:
    if isinstance(node.value, dict):
        by_channel = named(TEXT).read(node, report)
        return Designators(tuple(by_channel.values()), tuple(by_channel), node.span)
    return (
        Designators(list_of(TEXT).read(node, report), (), node.span)
        if isinstance(node.value, list)
        else TEXT.read(node, report)
    )


_DESIGNATOR = Parser(_designator, {"anyOf": [list_of(TEXT).schema, named(TEXT).schema]})


def _names(node: Node, report: Report) -> tuple[str, ...]:
    if (
        type(node.value) is list
        and len(node.value) == 1
        and type(name := node.value[0].value) is str
        and name.isalnum()
    ):
        return (name,)  # most parts have one input and one output
    return _distinct(_NAME_LIST.read(node, report), node, report)


_NAME_LIST = list_of(NAME)
NAMES = Parser(_names, _NAME_LIST.schema)
PROTECTION = record(
    "a protection",
    {
        "overhead": RATIO,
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
    "conditions": named(CONDITION, Partly(Condition(), [], None)),
    "gates": named(LOGIC),
    "standby": STANDBY,
    "safe": Parser(_safe, list_of(short_or_long(NAME, named(_REASON))).schema),
    "ignores": list_of(scalar(_ignored, "a deviation")),
    "components": named(deferred("component", lambda: COMPONENT), Entry()),
    "connections": list_of(CONNECTION).then(lambda groups, *_: tuple([link for group in groups for link in group])),
    "loops": named(choice("needs_cause", "needs_source")),
}
COMPONENT_FIELDS: dict[str, Parser[Any]] = {
    "type": LOCATED_NAME,
    "other_types": NAMES,
    "description": TEXT,
    "designator": _DESIGNATOR,
    "rate": RATE,
    "source": TEXT,
    "reference_temperature": TEMPERATURE,
    "activation_energy": scalar(parse_activation_energy, "an energy in eV"),
    "temperature_rise": scalar(parse_temperature_rise, "a rise in kelvin"),
    "factor": ABOVE_ZERO,
    **SYSTEM_FIELDS,
    "deviations": Parser(_rules, named(LOGIC).schema),
    "fmeda": LOCATED_NAME,
    "effects": _EFFECTS,
    "covered_by": named(COVERS),
    "stand_in": FLAG,
    "sealed": FLAG,
    "hidden_source": FLAG,
    "hidden_sink": FLAG,
    "on_board": FLAG,
    "safety_related": FLAG,
    "placeholder": FLAG,
    "dedicated_measures": TEXT,
    "risk_time": TIME,
    "dormancy": RATIO,
    "maintenance": MAINTENANCE,
    "size": AMOUNT,
    "protections": named(PROTECTION),
    "cost": AMOUNT,
    "weight": AMOUNT,
    "implementation": NAME,
    "excluded": FLAG,
    "alternatives": named(deferred("alternative", lambda: ALTERNATIVE)),
}


def entry_of(fields: Fields, node: Node, report: Report) -> Entry:
    kind, components, alternatives = (
        fields.pop("type", None),
        fields.pop("components", {}),
        fields.pop("alternatives", {}),
    )
    covered_by = fields.pop("covered_by", None)
    if groups := fields.pop("standby", None):
        for name in sorted(groups.keys() & fields.get("gates", {}).keys()):
            report.add(Code.DUPLICATE, f"`{name}` is both a gate and a standby group", groups[name].span)
        fields["gates"] = fields.get("gates", {}) | groups
    if safe := fields.get("safe"):
        fields["safe"] = tuple(mode for mode, _ in safe)
        fields["safe_reasons"] = {mode.path[0]: Said(reason, mode.span) for mode, reason in safe if reason}
    if isinstance(fields.get("designator"), Designators):
        fields["designator"], fields["designators"] = "", fields["designator"]
    claims = [Claim(name, own) for name, covers in covered_by.items() for own in covers] if covered_by else ()
    return Entry(statements_of(fields, node), node.span, kind, components or NOTHING, alternatives or NOTHING, claims)


COMPONENT: Parser[Entry] = record("a component", COMPONENT_FIELDS).then(entry_of)
ALTERNATIVE: Parser[Entry] = record(
    "an alternative",
    {key: field for key, field in COMPONENT_FIELDS.items() if key not in ("alternatives", "implementation", "excluded")}
    | {"replace": FLAG},
).then(entry_of)
