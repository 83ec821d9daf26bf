"""Opens a file of any of the formats that sheets come in."""

import io
from pathlib import Path

from ...diagnostics import Code, ModelError, Report, Source, Span
from ..archives import Archive
from ..files import File, Inputs, stream_lines
from .grids import Grid, csv_grid
from .old_workbooks import xls_grids
from .opendocument import ods_grids
from .workbooks import workbook_grids

_STREAMED_FROM = 2**20


def read_grids(inputs: Inputs, file: File) -> list[Grid]:
    if file.data.startswith(b"\xd0\xcf\x11\xe0"):
        if "EncryptedPackage".encode("utf-16-le") in file.data:
            raise ModelError.of(Code.UNSUPPORTED, "this workbook has a password", file.span, "save it with none")
        return xls_grids(file)
    if file.data.startswith(b"PK"):
        archive = Archive(file)
        return ods_grids(file, archive) if "content.xml" in archive.names else workbook_grids(file, archive)
    source = inputs.text(file)
    return [csv_grid(source, io.StringIO(source.text))]


def stream_grids(path: Path, report: Report) -> list[Grid]:
    """A long CSV file is read line by line, so it has no limit on its size."""
    if (
        path.suffix.lower() in (".csv", ".tsv", ".txt", ".log")
        and path.is_file()
        and path.stat().st_size > _STREAMED_FROM
    ):
        source = Source(path.name, path=str(path))
        return [csv_grid(source, stream_lines(path, Span(source), report))]
    inputs = Inputs(path.parent, report=report)
    return read_grids(inputs, inputs.open(path))
