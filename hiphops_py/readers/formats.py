"""The formats of a design, each with the way to know it and its reader. A reader is imported only when it is needed.

Sheets are not here: their columns tell a BOM from an FMEDA, and `read_model` asks them first.
"""

import re
from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

from ..annotations.statements import Annotations
from ..diagnostics import Code, ModelError
from ..model.board import Board
from ..model.system import Model
from .documents import read_document
from .electronics.formats import refuse_unreadable_design
from .files import File, Inputs
from .request import Request

if TYPE_CHECKING:
    from .markup import Markup

Design = Model | Annotations | Board
_SIMULINK_SUFFIXES = (".slx", ".mdl", ".slxp", ".mdlp")


class Format(NamedTuple):
    recognises: Callable[[File], object]
    read: Callable[[Inputs, File, Request], Design]


def read_design(inputs: Inputs, file: File, request: Request) -> Design:
    """What the first of FORMATS that recognises the file reads from it."""
    refuse_unreadable_design(file)
    return next(known for known in FORMATS if known.recognises(file)).read(inputs, file, request)


def _archive(inputs: Inputs, file: File, request: Request) -> Design:
    from .archives import Archive

    archive = Archive(file)
    names = [name for name in archive.names if not name.startswith("__MACOSX/")]
    if len(names) == 1 and not _has_simulink_name(file):
        return _xml(inputs, file, request, archive.read(names[0]))
    if _has_simulink_name(file) or "simulink/blockdiagram.xml" in names:
        return _simulink(inputs, file, request)
    raise ModelError.of(Code.UNREADABLE, "the archive is not a model: a `.hipx` holds one XML file", file.span)


def _xml(inputs: Inputs, file: File, request: Request, unpacked: bytes | None = None) -> Design:
    from .markup import read_xml

    markup = read_xml(inputs, file, unpacked)
    if read := XML_FORMATS.get(markup.root.tag):
        return read(inputs, file, request, markup)
    message = f"XML with the root `{markup.root.tag}` is not a model that can be read"
    raise ModelError.of(Code.UNSUPPORTED, message, markup.span(markup.root), "expected HiP-HOPS' `Model` or `opsa-mef`")


def _refuse_false_xml(inputs: Inputs, file: File, request: Request) -> Design:
    raise ModelError.of(Code.UNREADABLE, "the file is neither XML nor a ZIP archive", file.span)


def _has_simulink_name(file: File) -> bool:
    return file.path.suffix.lower() in _SIMULINK_SUFFIXES


def _simulink(inputs: Inputs, file: File, request: Request) -> Design:
    from .simulink.document import read_simulink

    return read_simulink(inputs, file, request.search_path, request.variants, request.rate_unit, bool(request.depth))


def _kicad(inputs: Inputs, file: File, request: Request) -> Design:
    from .electronics.brackets import read_brackets

    return _kicad_markup(inputs, file, request, read_brackets(inputs.text(file)))


def _galileo(inputs: Inputs, file: File, request: Request) -> Design:
    from .galileo.document import read_galileo

    return read_galileo(inputs.text(file), inputs.report, file.path.stem)


def read_native(inputs: Inputs, file: File, request: Request) -> Annotations:
    """The statements of a YAML or JSON file, which may be a model or lie over one."""
    from .native.document import annotations_of

    document = read_document(inputs, file)
    keys = document.value if isinstance(document.value, dict) else {}
    if "model" in keys and ("tests" in keys or "snapshot" in keys):
        help = "run it with `hiphops test`, or pass the file that its `model` names, with the same options"
        raise ModelError.of(Code.USAGE, "this is a test file, and not a model", file.span, help)
    return annotations_of(inputs, file, document)


def _hiphops(inputs: Inputs, file: File, request: Request, markup: "Markup") -> Design:
    from .hiphops.document import read_hiphops

    return read_hiphops(markup, inputs.report, file.path.stem, request.rate_unit)


def _open_psa(inputs: Inputs, file: File, request: Request, markup: "Markup") -> Design:
    from .openpsa.document import read_openpsa
    from .openpsa.includes import joined

    return read_openpsa(joined(inputs, file, markup, request.with_files), inputs.report, file.path.stem)


def _kicad_markup(inputs: Inputs, file: File, request: Request, markup: "Markup") -> Design:
    from .electronics.kicad import read_kicad

    return read_kicad(markup, file.path.stem, inputs.report)


def _eagle(inputs: Inputs, file: File, request: Request, markup: "Markup") -> Design:
    from .electronics.eagle import read_eagle

    return read_eagle(markup, file.path.stem, inputs.report)


# The content decides where it can, since extensions lie.
FORMATS = (
    Format(lambda file: file.data.startswith(b"PK"), _archive),
    Format(lambda file: re.match(r"<[?!\w]", file.start), _xml),
    Format(lambda file: re.match(r"\(\s*export\b", file.start), _kicad),
    Format(lambda file: file.is_galileo, _galileo),
    Format(lambda file: file.path.suffix.lower() in (".xml", ".hipx"), _refuse_false_xml),
    Format(lambda file: _has_simulink_name(file) or file.is_simulink_text, _simulink),
    Format(lambda file: True, read_native),
)
# By the root element.
XML_FORMATS = {
    "Model": _hiphops,
    "opsa-mef": _open_psa,
    "open-psa": _open_psa,
    "export": _kicad_markup,
    "eagle": _eagle,
}
