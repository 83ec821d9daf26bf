"""Parsers for hazards, safety mechanisms, common causes and accepted warnings."""

import re
from contextlib import suppress
from typing import Any

from ...annotations.settings import NO_CAUSE, RISK_CLASSES
from ...annotations.statements import Claim, Entry, Statement, Whole
from ...diagnostics import Acceptance, Code, Report
from ...model.expressions import NEVER, Logic
from ...model.quantities import parse_rate_limit
from ...model.system import ASILS, UNQUANTIFIED, CommonCause, Coverage, Hazard, Targets
from ..documents import Node
from ..schema import Invalid, Parser, entries, keyword, list_of, named, record, reject, scalar, short_or_long
from .statements import Fields, Partly, amending, place_of, statements_of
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
)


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


def _hazard(given: Fields, node: Node, _: Report) -> Partly:
    """An ASIL and its three classes say the same thing, so either replaces both."""
    cleared = RISK_CLASSES if "asil" in given else ("asil",) if given.keys() & set(RISK_CLASSES) else ()
    statements: list[Statement] = [Whole(key, None, None) for key in cleared]
    if "cause" in given:
        statements.append(Whole("span", node.span, None))
    return Partly(Hazard(NO_CAUSE, span=node.span), statements + statements_of(given, node), node.span)


HAZARD_FIELDS: dict[str, Parser[Any]] = {
    "cause": LOGIC,
    "asil": scalar(parse_asil, "an ASIL"),
    "severity": _risk_class("S", 3),
    "exposure": _risk_class("E", 4),
    "controllability": _risk_class("C", 3),
    "targets": record(
        "a set of targets", {"spfm": FRACTION, "lfm": FRACTION, "pmhf": scalar(parse_rate_limit, "a rate")}
    ).then(lambda given, node, _: Partly(Targets(), statements_of(given, node), node.span)),
    "detection_interval": TIME,
    "ftti": TIME,
    "safe_state": TEXT,
    "requirements": list_of(TEXT),
    "weight": AMOUNT,
    "description": TEXT,
    "assumed": FLAG,
}
HAZARDS = named(
    short_or_long(
        LOGIC.then(lambda cause, node, report: _hazard({"cause": cause}, Node({}, node.span), report)),
        record("a hazard", HAZARD_FIELDS).then(_hazard),
    ),
    Partly(Hazard(Logic(NEVER)), [], None),
)

_DEFAULTS: dict[str, Parser[Any]] = {"dc_single": COVERAGE, "dc_latent": COVERAGE, "hazards": SCOPE, "interval": TIME}
_ENTRIES: Parser[tuple[Fields, ...]] = list_of(
    record("a coverage", {**_DEFAULTS, "independent": FLAG, "rationale": TEXT}).then(
        lambda given, node, _: given | {"places": {key: place_of(node, key) for key in given}}
    )
)


def _covers(node: Node, report: Report) -> list[Coverage]:
    covers = []
    if isinstance(node.value, str) or (isinstance(node.value, dict) and node.value.keys() & {"dc_single", "dc_latent"}):
        reject(
            report, Code.BAD_VALUE, "say which failure modes are covered", node.span, "write `{MODE: {dc_single: 90%}}`"
        )
    for key, value in entries(node, report):
        with suppress(Invalid):
            event = PATH.read(key, report)
            covers += [Coverage(event, **given) for given in _ENTRIES.read(value, report) or [{}]]
    return covers


def _mechanism(given: Fields, node: Node, _: Report) -> Entry:
    kind, covers = given.pop("type", None), given.pop("covers", ())
    return Entry(statements_of(given, node), node.span, kind, claims=[Claim("", coverage) for coverage in covers])


COVERS = Parser(_covers, named(_ENTRIES).schema)
_MECHANISM_TYPE: dict[str, Parser[Any]] = {
    "description": TEXT,
    "placeholder": FLAG,
    "handling_time": TIME,
    "perceived": FLAG,
    "rationale": TEXT,
    "requirements": list_of(TEXT),
    **_DEFAULTS,
}
MECHANISM_TYPES = named(record("a type of mechanism", _MECHANISM_TYPE).then(_mechanism), Entry())
MECHANISMS = named(
    record("a mechanism", {"type": LOCATED_NAME, **_MECHANISM_TYPE, "fails_when": LOGIC, "covers": COVERS}).then(
        _mechanism
    )
)


def _common_cause(given: Fields, node: Node, report: Report) -> Partly:
    """One that lists its `causes` is no beta-factor group any more, and the other way round."""
    cleared: Fields = {}
    if "causes" in given:
        cleared |= {"members": (), "beta": None}
    if "members" in given:
        cleared |= {"causes": (), "law": UNQUANTIFIED}
    before = [Whole(key, value, None) for key, value in cleared.items()]
    return amending(CommonCause(span=node.span), given, node, report, before)


COMMON_CAUSES = named(
    record(
        "a common cause",
        {
            **LAW_FIELDS,
            "causes": list_of(PATH),
            "members": list_of(PATH),
            "beta": FRACTION,
            "when": LOGIC,
            "transient": FLAG,
            "description": TEXT,
        },
    ).then(_common_cause),
    Partly(CommonCause(), [], None),
)


def _acceptable_code(text: str) -> Code:
    code = next((own for own in Code if own == text.strip().upper()), None)
    if code is None or code.severity != "warning" or code is Code.IDLE_ACCEPTANCE:
        raise ValueError(f"`{text}` is not the code of a warning that can be accepted")
    return code


def _reason(text: str) -> str:
    if not text.strip():
        raise ValueError("an acceptance needs its `reason`")
    return text


ACCEPT = list_of(
    record(
        "an acceptance",
        {"code": scalar(_acceptable_code, "a warning's code"), "where": TEXT, "reason": scalar(_reason)},
        ("code", "reason"),
    ).then(lambda given, node, _: Acceptance(**given, span=node.span))
)
