"""A whole file in our own language, with the files that it includes. Models and annotation files are read alike."""

import os
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from ...annotations.statements import Annotations, Entry, Whole
from ...diagnostics import Code, LimitError, ModelError, Report, Span, limits
from ...model.board import designators_in
from ...model.system import Document, Located, Phase
from ..documents import Node, read_document
from ..files import File, Inputs
from ..schema import Invalid, Parser, choice, keyword, list_of, named, record
from . import carried
from .components import COMPONENT, SYSTEM_FIELDS, entry_of
from .renumbered import followed
from .safety import ACCEPT, COMMON_CAUSES, HAZARDS, MECHANISM_TYPES, MECHANISMS
from .statements import Fields, Partly, statements_of
from .values import COUNT, FORMULA, FRACTION, LOCATED_NAME, NAME, TEMPERATURE, TEXT, TIME

FORMAT = 1

_PHASE = record(
    "a phase", {"share": FRACTION, "temperature": TEMPERATURE, "description": TEXT}, ("share", "temperature")
).then(lambda given, *_: Phase(**given))
_DOCUMENT = record("a document", dict.fromkeys(vars(Document()), TEXT)).then(
    lambda given, node, _: Partly(Document(), statements_of(given, node), node.span)
)


def _whole_profile(phases: tuple[Phase, ...], node: Node, report: Report) -> tuple[Phase, ...]:
    """Time that is in no phase would count as free of failures."""
    total = sum(phase.share for phase in phases)
    if phases and len(phases) == len(node.value if isinstance(node.value, list) else [node]) and abs(total - 1) > 1e-3:
        report.add(Code.BAD_VALUE, f"the shares of the mission profile sum to {total * 100:g}%, not 100%", node.span)
    return phases


def _listed_parts(texts: tuple[str, ...], node: Node, report: Report) -> Located:
    try:
        return Located(tuple(designators_in(",".join(texts))), node.span)
    except ValueError as error:
        report.add(Code.BAD_VALUE, str(error), node.span)
        return Located((), node.span)


_TOP_FIELDS: dict[str, Parser[Any]] = {
    "$schema": TEXT,
    "format": COUNT,
    "name": TEXT,
    "description": TEXT,
    "mission_time": TIME,
    "mission_profile": list_of(_PHASE).then(_whole_profile),
    "base_interval": TIME,
    "document": _DOCUMENT,
    "classes": list_of(NAME),
    "unannotated": choice("pass", "block"),
    "pmhf_method": choice("fault_tree", "rate_sum"),
    "objectives": list_of(TEXT),
    "include": list_of(LOCATED_NAME),
    "types": named(COMPONENT, Entry()),
    "parameters": named(FORMULA),
    "common_causes": COMMON_CAUSES,
    "mechanism_types": MECHANISM_TYPES,
    "mechanisms": MECHANISMS,
    "hazards": HAZARDS,
    "blocks": named(list_of(TEXT).then(_listed_parts)),
    "stamps": named(TEXT),
    "accept": ACCEPT,
    carried.KEY: carried.IMPORT_WARNINGS,
}
FILE = record("the file", _TOP_FIELDS | SYSTEM_FIELDS)


def annotations_of(inputs: Inputs, file: File, document: Node) -> Annotations:
    """The statements of a document, which a YAML or JSON file holds or a sheet stands for."""
    fields, keys = _with_includes(inputs, file, document)
    top = Node(keys, file.span)
    sections = {key: fields.pop(key, {}) for key in ("types", "mechanism_types", "mechanisms")}
    root = entry_of({key: fields.pop(key) for key in SYSTEM_FIELDS if key in fields}, top, inputs.report)
    root.span = None
    if "pmhf_method" in fields:
        fields["pmhf_chosen"] = True
    return Annotations(file.source, Entry(statements_of(fields, top)), root, **sections)


def check_format(document: Node, newest: int, report: Report) -> None:
    """Comes before all else, since a newer file's other keys would only give misleading errors."""
    for key, value in document.value.values() if isinstance(document.value, dict) else ():
        with suppress(Invalid):
            if keyword(key.value) == "format" and value.value and (number := COUNT.read(value, report)) > newest:
                message = f"the file has format {number}, and this version reads up to format {newest}"
                raise ModelError.of(Code.NEWER_FORMAT, message, value.span, "upgrade hiphops-py")


def _with_includes(inputs: Inputs, file: File, document: Node) -> tuple[Fields, dict[str, tuple[Node, Node]]]:
    """The fields of a file and of all that it includes, and where each was first given.

    An included file counts once in a run, or a library that a later overlay includes again would undo the earlier ones.
    """
    seen = set(map(os.path.abspath, inputs.files))
    keys: dict[str, tuple[Node, Node]] = {}

    def read(file: File, document: Node, chain: tuple[str, ...]) -> Fields:
        check_format(document, FORMAT, inputs.report)
        if not isinstance(document.value, dict):
            problem = "is empty" if document.value is None else "must be a mapping of keys, such as `components:`"
            raise ModelError.of(Code.BAD_VALUE, f"the file {problem}", document.span)
        document = followed(document, inputs.board, inputs.report)
        fields = FILE.read(document, inputs.report)
        for top in (*fields.get("components", {}).values(), *fields.get("types", {}).values()):
            for entry in top.walk():
                if entry.says("fmeda"):
                    _take_supplied(entry, inputs, file)
        for key, pair in document.value.items():
            keys.setdefault(keyword(key), pair)
        for key in ("format", "$schema", "stamps"):
            fields.pop(key, None)
        inputs.report.extend(fields.pop(carried.KEY, ()))
        for (name,), span in fields.pop("include", ()):
            path = _beside(file, name)
            identity = os.path.abspath(path)
            if identity in chain:
                inputs.report.add(Code.RECURSION, f"`{name}` includes itself, directly or through others", span)
            elif len(chain) > limits.INCLUDE_DEPTH:
                raise LimitError.of(
                    Code.INPUT_LIMIT, f"includes are nested more than {limits.INCLUDE_DEPTH} deep", span
                )
            elif identity not in seen:
                seen.add(identity)
                included = inputs.open(path, span)
                _include(
                    fields, read(included, read_document(inputs, included), (*chain, identity)), span, inputs.report
                )
        return fields

    return read(file, document, (os.path.abspath(file.path),)), keys


def _beside(file: File, name: str) -> Path:
    return Path(os.path.normpath(file.path.parent / name.replace("\\", "/")))


def _take_supplied(entry: Entry, inputs: Inputs, file: File) -> None:
    """Puts what the sheet under `fmeda` says before the entry's own statements, which thus override it."""
    from ..sheets.suppliers import supplied_component

    [((name,), span)] = [own.value for own in entry.statements if isinstance(own, Whole) and own.key == "fmeda"]
    supplied = COMPONENT.read(supplied_component(inputs, inputs.open(_beside(file, name), span)), inputs.report)
    entry.statements = [*supplied.statements, *(own for own in entry.statements if own.key != "fmeda")]
    restated = {(name, own.event.path) for name, own in entry.claims if not isinstance(own.hazards, tuple)}
    kept = [claim for claim in supplied.claims if (claim.mechanism, claim.coverage.event.path) not in restated]
    entry.claims = [*kept, *entry.claims]


def _include(fields: Fields, included: Fields, span: Span | None, report: Report) -> None:
    """An include only puts two texts together: nothing in it may override, or be overridden."""
    for key, value in included.items():
        if key in ("name", "description"):
            continue
        if key not in fields:
            fields[key] = value
        elif isinstance(value, Mapping):
            for name in sorted(value.keys() & fields[key].keys()):
                report.add(Code.DUPLICATE, f"`{name}` under `{key}` is defined here and in the included file", span)
            fields[key] = {**value, **fields[key]}
        elif type(value) is tuple and key != "mission_profile":
            fields[key] += tuple(item for item in value if not (isinstance(item, str) and item in fields[key]))
        elif value != fields[key]:
            report.add(Code.DUPLICATE, f"the included file gives another `{key}`", span)
