"""Front ends: each turns files of one format into the one model. Heavy ones are imported only when needed."""

import re
from dataclasses import dataclass, replace
from pathlib import Path

from ..diagnostics import Code, ModelError
from ..model.system import Model
from .files import Disk, File, Inputs, marked_encoding


@dataclass(frozen=True)
class Request:
    """A model file, and all that decides how it is read."""

    path: Path
    rate_unit: str = ""


def read_model(request: Request, disk: Disk | None = None) -> Model:
    """Errors that leave the rest readable go into the model's `diagnostics`; others raise ModelError."""
    inputs = Inputs(request.path.parent, disk or Disk())
    try:
        model = _read(inputs, inputs.open(request.path), request)
    except ModelError as error:
        earlier = [found for found in inputs.report if found.severity == "error"]
        raise type(error)(dict.fromkeys([*earlier, *error.diagnostics])) from None
    return replace(model, sources=inputs.sources, diagnostics=tuple(inputs.report))


def _read(inputs: Inputs, file: File, request: Request) -> Model:
    """The content decides, since extensions lie."""
    start = file.data[:4096].decode(marked_encoding(file.data) or "latin-1", "ignore").lstrip("\ufeff \t\r\n")
    if file.data.startswith(b"PK"):
        return _read_archive(inputs, file, request)
    if re.match(r"<[?!\w]", start):
        return _read_xml(inputs, file, None, request)
    if file.path.suffix.lower() in (".xml", ".hipx"):
        raise ModelError.of(Code.UNREADABLE, "the file is neither XML nor a ZIP archive", file.span)
    from .native.document import read_native

    return read_native(inputs, file)


def _read_archive(inputs: Inputs, file: File, request: Request) -> Model:
    from .archives import Archive

    archive = Archive(file)
    names = [name for name in archive.names if not name.startswith("__MACOSX/")]
    if len(names) != 1:
        raise ModelError.of(Code.UNREADABLE, "the archive is not a model: a `.hipx` holds one XML file", file.span)
    return _read_xml(inputs, file, archive.read(names[0]), request)


def _read_xml(inputs: Inputs, file: File, data: bytes | None, request: Request) -> Model:
    from .markup import read_xml

    markup = read_xml(inputs, file, data)
    if markup.root.tag == "Model":
        from .hiphops.document import read_hiphops

        return read_hiphops(markup, inputs.report, file.path.stem, request.rate_unit)
    if markup.root.tag == "opsa-mef":
        from .openpsa.document import read_openpsa

        return read_openpsa(markup, inputs.report, file.path.stem)
    message = f"XML with the root `{markup.root.tag}` is not a model that can be read"
    raise ModelError.of(Code.UNSUPPORTED, message, markup.span(markup.root), "expected HiP-HOPS' `Model` or `opsa-mef`")
