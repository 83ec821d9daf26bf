"""The one place where bytes are read and become text."""

import codecs
import hashlib
import os
import re
import unicodedata
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NamedTuple

from ..diagnostics import Code, LimitError, ModelError, Report, Source, Span, limits
from ..diagnostics.spans import Origin
from ..disk import Disk, note_reads
from ..model.board import Board

_BOMS = (  # UTF-32 first: its little-endian mark starts with that of UTF-16
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
# As on the web, Latin-1 is read as its superset: that is what Windows programs write under its name.
_ALIASES = {"iso8859-1": "cp1252", "ascii": "utf-8"}
_NOT_CHARACTER_SETS = ("unicode-escape", "raw-unicode-escape", "idna", "punycode", "utf-7", "utf-16", "utf-32")


class Encoding(NamedTuple):
    """How a file's text was stored: the codec, and the byte-order mark before it, if any."""

    name: str
    mark: bytes = b""

    def encode(self, text: str) -> bytes:
        """The bytes of a whole file. Raises UnicodeEncodeError for a character that the codec lacks."""
        return self.mark + text.encode(self.name)


@dataclass(frozen=True)
class File:
    path: Path
    data: bytes = field(repr=False)
    source: Source  # without text

    @property
    def span(self) -> Span:
        return Span(self.source)

    @property
    def start(self) -> str:
        """Enough of the text to tell its format."""
        return self.data[:8192].decode(marked_encoding(self.data) or "latin-1", "ignore").lstrip("\ufeff \t\r\n")

    @property
    def is_sheet(self) -> bool:
        return self.path.suffix.lower() in (".csv", ".tsv", ".xlsx", ".xlsm", ".xls", ".ods")

    @property
    def is_open_psa(self) -> bool:
        if not self.start.startswith("<"):
            return False
        text = self.data.decode(marked_encoding(self.data) or "latin-1", "ignore")  # a licence may come first
        return bool(re.search(r"<(?:[\w.-]+:)?(?:opsa-mef|open-psa)[\s/>]", text))

    @property
    def is_galileo(self) -> bool:
        starts_as_one = re.match(r"(?is)(?:\s+|//[^\r\n]*|/\*.*?\*/)*+toplevel\s*(?:\"|\s\w[^:\r\n]*;)", self.start)
        return self.path.suffix.lower() == ".dft" or bool(starts_as_one)

    @property
    def is_simulink_text(self) -> bool:
        return bool(re.match(r"(?:#[^\r\n]*\s*)*+(?:Model|Library|Subsystem|TestHarness)[ \t]*\{", self.start))

    def with_text(self, text: str) -> Source:
        return replace(self.source, text=text)

    def decoded(self) -> tuple[str, Encoding]:
        """The text exactly as it is stored, and the encoding in which `Inputs.text` reads it."""
        return _decode(self.data, None, self.span, Report())


@dataclass
class Inputs:
    """The files of one run, and what was found wrong with them. Names in results are relative to `folder`."""

    folder: Path = Path()
    disk: Disk = field(default_factory=Disk)
    report: Report = field(default_factory=Report)
    files: dict[Path, File] = field(default_factory=dict)
    board: Board | None = None  # the one that the stamps of annotation files are held against

    def open(self, path: Path, named_at: Span | None = None) -> File:
        if path in self.files:
            return self.files[path]
        try:
            data = self.disk.read(path)
        except (OSError, ValueError) as error:
            cause = getattr(error, "strerror", None) or error
            raise ModelError.of(Code.UNREADABLE, f"cannot read `{path}`: {cause}", named_at) from None
        source = Source(
            self._name(path), sha256=hashlib.sha256(data).hexdigest(), path=str(path), origin=Origin.of(path)
        )
        file = File(path, data, source)
        if len(data) > limits.FILE_BYTES:
            raise LimitError.of(
                Code.INPUT_LIMIT, f"the file is over the limit of {limits.FILE_BYTES >> 20} MB", file.span
            )
        if not data:
            raise ModelError.of(Code.UNREADABLE, "the file is empty", file.span)
        if data.startswith(b"version https://git-lfs"):
            message = "this is a Git LFS pointer, not the file itself"
            raise ModelError.of(Code.UNREADABLE, message, file.span, "run `git lfs pull`")
        self.files[path] = file
        return file

    def text(self, file: File, data: bytes | None = None, declared: str | None = None) -> Source:
        """The file, or `data` from within it, as text with plain line ends and composed accents."""
        text, _ = _decode(file.data if data is None else data, declared, file.span, self.report)
        text = text.replace("\r\n", "\n").replace("\r", "\n").lstrip("\ufeff").rstrip("\x1a\x00")
        if "\x00" in text:
            raise ModelError.of(Code.UNREADABLE, "the file is not text", file.span)
        return file.with_text(unicodedata.normalize("NFC", text))

    @property
    def sources(self) -> tuple[Source, ...]:
        return tuple(file.source for file in self.files.values())

    def _name(self, path: Path) -> str:
        absolute, folder = Path(os.path.abspath(path)), Path(os.path.abspath(self.folder))
        name = absolute.relative_to(folder).as_posix() if absolute.is_relative_to(folder) else path.name
        return name.encode("utf-8", "replace").decode()


def stream_lines(path: Path, span: Span, report: Report) -> Iterator[str]:
    """The lines of a file of any size, decoded as `Inputs.text` would."""
    note_reads([Origin.of(path)])
    try:
        with path.open("rb") as file:
            encoding = marked_encoding(file.read(4))
            if not encoding:
                file.seek(0)
                try:
                    deque(codecs.iterdecode(iter(lambda: file.read(2**20), b""), encoding := "utf-8"), 0)
                except UnicodeError:
                    encoding = "cp1252"
                    _note_legacy(span, report)
        with path.open(encoding=encoding) as text:
            if text.read(1) != "\ufeff":
                text.seek(0)
            yield from iter(lambda: text.readline(2**20), "")
    except (OSError, UnicodeError) as error:
        raise ModelError.of(Code.UNREADABLE, f"cannot read `{path}`: {error}", span) from None


def _note_legacy(span: Span, report: Report) -> None:
    report.add(Code.ENCODING, "the file is not UTF-8, so it was read as Windows-1252", span, "save it as UTF-8")


def marked_encoding(data: bytes) -> str | None:
    """The encoding that a byte-order mark gives, or the zero bytes of UTF-16 without one."""
    for mark, encoding in _BOMS:
        if data.startswith(mark):
            return encoding
    if re.match(rb"(?:[^\x00]\x00){2}", data):
        return "utf-16-le"
    return "utf-16-be" if re.match(rb"(?:\x00[^\x00]){2}", data) else None


def _decode(data: bytes, declared: str | None, span: Span, report: Report) -> tuple[str, Encoding]:
    """The text without its mark. Encodings are never guessed from statistics, which misreads short texts such as `µF`."""
    mark = next((mark for mark, _ in _BOMS if data.startswith(mark)), b"")
    marked, data = marked_encoding(data), data.removeprefix(mark)
    if marked:
        try:
            return data.decode(marked), Encoding(marked, mark)
        except UnicodeError as error:
            if marked != "utf-8":
                raise ModelError.of(Code.UNREADABLE, f"the file is damaged {marked.upper()}: {error}", span) from None
    named = _character_set(declared)
    # Editors save as UTF-8 and leave a Latin-1 declaration in place; real Latin-1 is next to never valid UTF-8.
    for encoding in ("utf-8", named) if named == "cp1252" else (named, "utf-8"):
        try:
            return data.decode(encoding), Encoding(encoding, mark)
        except (UnicodeError, LookupError):
            continue
    _note_legacy(span, report)
    try:
        return data.decode("cp1252"), Encoding("cp1252", mark)
    except UnicodeError:
        return data.decode("latin-1"), Encoding("latin-1", mark)


def _character_set(declared: str | None) -> str:
    try:
        name = codecs.lookup("cp1252" if "5348" in (declared or "") else declared or "utf-8").name
    except (LookupError, ValueError):
        return "utf-8"
    return "utf-8" if name.startswith(_NOT_CHARACTER_SETS) else _ALIASES.get(name, name)
