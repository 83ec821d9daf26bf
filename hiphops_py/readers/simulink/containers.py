"""The four containers, told apart by content."""

import re
from collections.abc import Callable, Collection

from ...diagnostics import Code, ModelError, Span
from ..archives import Archive
from ..files import File, Inputs
from ..markup import Element, parse_xml
from .diagram import Diagram, build_diagram
from .sections import Section, from_text, from_xml

MAIN_PART = "simulink/blockdiagram.xml"
_KINDS = ("Model", "Library", "Subsystem", "TestHarness")
_MARKER = re.compile(r"^__MWOPC_(?:PART_BEGIN__ /?(\S+).*|PACKAGE_END__.*)\n?", re.MULTILINE)
_ENCODING = re.compile(rb'SavedCharacterEncoding\s+"([^"\n]*)"')


def read_diagram(inputs: Inputs, file: File) -> Diagram:
    if file.data.startswith(b"PK"):
        archive = Archive(file)
        return _from_parts(archive.names, lambda name: inputs.text(file, archive.read(name)).text, file)
    if not file.is_simulink_text:
        raise _not_a_model(file)
    declared = _ENCODING.search(file.data, 0, 1 << 20)
    source = inputs.text(file, None, declared[1].decode("latin-1") if declared else None)
    if "\n__MWOPC_PACKAGE_BEGIN__" in source.text:
        _, *pieces = _MARKER.split(source.text)
        if not pieces or pieces[-2] is not None:
            raise ModelError.of(Code.UNREADABLE, "the text package has no end, so it is truncated", file.span)
        parts = {name: text for name, text in zip(pieces[::2], pieces[1::2], strict=True) if name}
        return _from_parts(parts, parts.__getitem__, file)
    top = from_text(source)
    charts = source.text.partition("\nStateflow {")[2]
    return build_diagram(_model_in(top.children, file), file, source, charts)


def _not_a_model(file: File) -> ModelError:
    message = "no block diagram can be read in this file: it is protected, encrypted or not a Simulink model"
    return ModelError.of(Code.UNREADABLE, message, file.span, "ask its author for the plain .slx or .mdl")


def _model_in(sections: list[Section], file: File) -> Section:
    for section in sections:
        if section.kind in _KINDS and section.find("System"):
            return section
    raise _not_a_model(file)


def _from_parts(names: Collection[str], text: Callable[[str], str], file: File) -> Diagram:
    unread = set(names)

    def part(name: str) -> Element:
        span = Span(file.source, place=name)
        if name not in unread:
            raise ModelError.of(Code.UNREADABLE, "this part of the model is missing, or is used twice", span)
        unread.remove(name)
        return parse_xml(text(name), span)

    def tree(element: Element) -> Section:
        return from_xml(element, lambda name: part(f"simulink/systems/{name}.xml"), file.span)

    if MAIN_PART not in unread:
        raise _not_a_model(file)
    model = _model_in([tree(child) for child in part(MAIN_PART)], file)
    if "simulink/bddefaults.xml" in unread:
        model.children += tree(part("simulink/bddefaults.xml")).children
    if "metadata/coreProperties.xml" in unread:
        description = part("metadata/coreProperties.xml").findtext("{*}description")
        model.parameters.setdefault("Description", description or "")
    charts = [text(name) for name in names if name.startswith("simulink/stateflow") and name.endswith(".xml")]
    return build_diagram(model, file, file.source, "".join([*charts, text(MAIN_PART).partition("<Stateflow")[2]]))
