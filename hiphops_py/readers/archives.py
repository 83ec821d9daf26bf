"""ZIP archives, read within the stated limit."""

import io
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager

from ..diagnostics import Code, LimitError, ModelError, limits
from .files import File


class Archive:
    def __init__(self, file: File) -> None:
        self._file = file
        with self._explained():
            self._zip = zipfile.ZipFile(io.BytesIO(file.data))
        members = self._zip.infolist()
        self._members = {
            member.filename.replace("\\", "/"): member for member in members if not member.filename.endswith("/")
        }
        if sum(member.file_size for member in members) > limits.UNPACKED_BYTES:
            message = f"the archive unpacks to more than the limit of {limits.UNPACKED_BYTES >> 20} MB"
            raise LimitError.of(Code.INPUT_LIMIT, message, file.span)
        if any(member.flag_bits & 1 for member in members):
            raise ModelError.of(Code.UNREADABLE, "the archive is encrypted", file.span, "save it without a password")
        if any(member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for member in members):
            raise ModelError.of(Code.UNSUPPORTED, "the archive uses a compression other than deflate", file.span)

    @property
    def names(self) -> list[str]:
        return list(self._members)

    def read(self, name: str) -> bytes:
        member = self._members[name]
        with self._explained(), self._zip.open(member) as stream:
            return stream.read(member.file_size + 1)  # bounded, since the directory may lie

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except (zipfile.BadZipFile, zlib.error, EOFError, OSError, ValueError, NotImplementedError) as error:
            message = f"the ZIP archive is truncated or damaged: {error}"
            raise ModelError.of(Code.UNREADABLE, message, self._file.span) from None
