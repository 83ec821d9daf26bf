"""The warnings of an import, which the converted model carries since its source is no longer read."""

from collections.abc import Collection, Iterable

from ...diagnostics import Code, Diagnostic
from ..schema import list_of, record, scalar
from .values import TEXT

KEY = "import_warnings"
# The model itself still shows these, so they are found anew.
_FOUND_ANEW = (Code.ASSUMED_FAILURES, Code.UNKNOWN_SOURCE, Code.UNHEEDED_PARTS, Code.HANDBOOK_RATES)
_CARRIED = {code for code in Code if code.startswith("W4") and code not in _FOUND_ANEW}
_HELP = "the import said so; delete this entry once it is mended"


def _code(text: str) -> Code:
    if text not in _CARRIED:
        raise ValueError(f"`{text}` is not the code of a warning that an import leaves behind")
    return Code(text)


IMPORT_WARNINGS = list_of(
    record(
        "a warning of an import",
        {"code": scalar(_code, "a warning's code"), "message": TEXT, "hazard": TEXT},
        ("code", "message"),
    ).then(lambda given, node, _: Diagnostic(**given, span=node.span, help=_HELP))
)


def carried(diagnostics: Iterable[Diagnostic], hazards: Collection[str] = ()) -> dict[str, list[dict[str, str]]]:
    """What to add to a converted document with these hazards, so that reading it gives the import's warnings again."""
    entries = [
        {"code": str(found.code), "message": found.message} | ({"hazard": found.hazard} if found.hazard else {})
        for found in diagnostics
        if found.code in _CARRIED and (found.hazard is None or found.hazard in hazards)
    ]
    return {KEY: entries} if entries else {}
