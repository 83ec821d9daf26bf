"""Parsers for hazards, safety mechanisms and common causes."""

import re
from contextlib import suppress
from dataclasses import replace
from typing import Any

from ...diagnostics import Code, Report, suggest
from ...model.expressions import NEVER, Logic
from ...model.quantities import parse_rate_limit
from ...model.system import ASILS, UNQUANTIFIED, CommonCause, Coverage, Hazard, Located, Mechanism, Targets
from ..documents import Node
from ..schema import Invalid, Parser, entries, keyword, list_of, named, record, reject, scalar, short_or_long
from .components import Fields, with_span
from .values import (
    AMOUNT,
    COVERAGE,
    FLAG,
    FRACTION,
    LAW_FIELDS,
    LOCATED_NAME,
    LOGIC,
    PATH,
    SCOPE,
    TEXT,
    TIME,
    take_law,
)

_CLASSES = ("severity", "exposure", "controllability")


def parse_asil(text: str) -> Any:
    level = keyword(text).removeprefix("asil").lstrip("_").upper()
    if level not in ASILS:
        raise ValueError(f"`{text}` is not an ASIL: write one of {', '.join(ASILS)}")
    return level


def _risk_class(letter: str, highest: int) -> Parser[int]:
    def parse(text: str) -> int:
        if not re.fullmatch(f"{letter}[0-{highest}]", text.strip().upper()):
            raise ValueError(f"`{text}` is not one of {letter}0 to {letter}{highest}")
        return int(text.strip()[1])

    return scalar(parse, f"{letter}0 to {letter}{highest}")


def _hazard(given: Fields, node: Node, report: Report) -> Hazard:
    hazard = Hazard(**given, span=node.span)
    missing = [name for name in _CLASSES if name not in given]
    if not hazard.asil and 0 < len(missing) < len(_CLASSES):
        report.add(Code.MISSING, f"the hazard needs `{missing[0]}` too, or an `asil`", node.span)
    elif hazard.asil and not missing and (derived := replace(hazard, asil=None).level) != hazard.asil:
        report.add(
            Code.BAD_VALUE, f"the hazard says ASIL {hazard.asil}, but its three classes give {derived}", node.span
        )
    return hazard


HAZARD_FIELDS: dict[str, Parser[Any]] = {
    "cause": LOGIC,
    "asil": scalar(parse_asil, "an ASIL"),
    "severity": _risk_class("S", 3),
    "exposure": _risk_class("E", 4),
    "controllability": _risk_class("C", 3),
    "targets": record(
        "a set of targets", {"spfm": FRACTION, "lfm": FRACTION, "pmhf": scalar(parse_rate_limit, "a rate")}
    ).then(lambda given, *_: Targets(**given)),
    "detection_interval": TIME,
    "weight": AMOUNT,
    "description": TEXT,
}
HAZARDS = named(
    short_or_long(
        LOGIC.then(lambda cause, node, _: Hazard(cause, span=node.span)),
        record("a hazard", HAZARD_FIELDS, ("cause",)).then(_hazard),
    ),
    Hazard(Logic(NEVER)),
)

_ENTRIES = list_of(
    record("a coverage", {"dc_single": COVERAGE, "dc_latent": COVERAGE, "independent": FLAG, "hazards": SCOPE})
)


def _covers(node: Node, report: Report) -> list[tuple[Located, Fields]]:
    covers = []
    if isinstance(node.value, str) or (isinstance(node.value, dict) and node.value.keys() & {"dc_single", "dc_latent"}):
        reject(
            report, Code.BAD_VALUE, "say which failure modes are covered", node.span, "write `{MODE: {dc_single: 90%}}`"
        )
    for key, value in entries(node, report):
        with suppress(Invalid):
            event = PATH.read(key, report)
            covers += [(event, given) for given in _ENTRIES.read(value, report) or [{}]]
    return covers


COVERS = Parser(_covers, named(_ENTRIES).schema)
_DEFAULTS: dict[str, Parser[Any]] = {"dc_single": COVERAGE, "dc_latent": COVERAGE, "hazards": SCOPE}
_MECHANISM_TYPE: dict[str, Parser[Any]] = {"description": TEXT, "placeholder": FLAG, **_DEFAULTS}
MECHANISM_TYPES = named(record("a type of mechanism", _MECHANISM_TYPE), {})
MECHANISMS = named(
    record("a mechanism", {"type": LOCATED_NAME, **_MECHANISM_TYPE, "fails_when": LOGIC, "covers": COVERS}).then(
        with_span
    )
)


def take_mechanisms(fields: Fields, report: Report) -> dict[str, Mechanism]:
    """Removes the mechanisms and their types from a file's fields. An entry's own figures count first."""
    types, mechanisms = fields.pop("mechanism_types", {}), {}
    for name, own in fields.pop("mechanisms", {}).items():
        [kind], span = own.pop("type", ([None], None))
        if kind is not None and kind not in types:
            report.add(Code.UNKNOWN_TYPE, f"there is no type of mechanism `{kind}`", span, suggest(kind, types))
        given = types.get(kind, {}) | own
        defaults = {key: given.pop(key) for key in _DEFAULTS if key in given}
        covers = tuple(Coverage(event, **defaults | entry) for event, entry in given.pop("covers", ()))
        mechanisms[name] = Mechanism(covers, **given, defaults=defaults)
    return mechanisms


def _common_cause(given: Fields, node: Node, report: Report) -> CommonCause:
    cause = CommonCause(take_law(given, node, report), **given, span=node.span)
    if bool(cause.members) != (cause.beta is not None):
        report.add(Code.MISSING, "a beta-factor group needs both `members` and `beta`", node.span)
    elif cause.members and (cause.causes or cause.law != UNQUANTIFIED):
        report.add(
            Code.BAD_VALUE, "a beta-factor group takes its figures from its members, and has no `causes`", node.span
        )
    return cause


COMMON_CAUSES = named(
    record(
        "a common cause",
        {
            **LAW_FIELDS,
            "causes": list_of(PATH),
            "members": list_of(PATH),
            "beta": FRACTION,
            "transient": FLAG,
            "description": TEXT,
        },
    ).then(_common_cause),
    CommonCause(),
)
