"""What an annotation file may say."""

import re
from typing import TYPE_CHECKING, Any, NamedTuple

from ...diagnostics import Source
from ...model.expressions import Wildcard
from ...model.names import DASHES
from ...model.system import RuleKey
from ..documents import Node, read_document
from ..files import File, Inputs
from ..native.components import COMPONENT_FIELDS, SYSTEM_FIELDS, Fields, with_span
from ..native.document import SHARED_FIELDS, with_includes
from ..native.safety import COVERS, take_mechanisms
from ..native.values import FLAG, split_deviation
from ..schema import Parser, deferred, keyword, list_of, named, record, scalar

if TYPE_CHECKING:
    from .. import Request


class Overlay(NamedTuple):
    source: Source
    fields: Fields


def _effect(text: str) -> RuleKey:
    """`Class-port`; a class alone is at every output."""
    if re.search(f"[{DASHES[1:]}-]", text):
        return split_deviation(text)
    return Wildcard.ANY if keyword(text) == "any" else text.strip(), Wildcard.OUTPUTS


ENTRY: Parser[Fields] = record(
    "an annotation",
    {key: field for key, field in COMPONENT_FIELDS.items() if key not in ("connections", "members")}
    | {
        "components": named(deferred("annotation", lambda: ENTRY), {}),
        "effects": named(
            list_of(scalar(_effect, "a class or a deviation").then(lambda key, node, _: (key, node.span)))
        ),
        "covered_by": named(COVERS),
        "stand_in": FLAG,
    },
).then(with_span)
ROOT_KEYS = ("failure_modes", "conditions", "gates", "safe", "loops")
_FIELDS: dict[str, Parser[Any]] = {"types": named(ENTRY, {}), "components": named(ENTRY, {})}
OVERLAY = record("an annotation file", SHARED_FIELDS | {key: SYSTEM_FIELDS[key] for key in ROOT_KEYS} | _FIELDS)


def read_overlay(inputs: Inputs, file: File, request: "Request") -> Overlay:
    document: Node
    if file.is_sheet:
        from ..sheets.annotations import sheet_document

        document = sheet_document(inputs, file, request.columns, request.rate_unit)
    else:
        document = read_document(inputs, file)
    fields = with_includes(inputs, file, document, OVERLAY)
    fields["mechanisms"] = take_mechanisms(fields, inputs.report)
    return Overlay(file.source, fields)
