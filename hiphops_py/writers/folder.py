"""The folder of results that `analyze -o` writes."""

import shutil
import tempfile
from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import ExitStack, suppress
from functools import cached_property, partial
from pathlib import Path
from typing import BinaryIO, NamedTuple

from ..analysis.results import Analysis
from ..diagnostics import Diagnostic, Source
from ..workers import Tell, can_fork, meanwhile
from .csv_files import csv_writer
from .files import Writer, bytes_writer, remove_file, text_writer, write_files
from .fmeda_table import fmeda_table
from .formats import DRAWINGS, FILES
from .reasons import Reasons
from .results_json import json_pieces, results_document
from .svg_files import drawings, drawings_in, is_as_we_wrote_it
from .tables import Table, counted_off, cut_set_table, fmea_table

_MEGABYTE = 10**6


class Written(NamedTuple):
    """`older` are the files that have a name of ours and are not of this run. `notes` say what the new ones lack."""

    paths: list[Path]
    older: list[Path]
    notes: list[Diagnostic]


def write_folder(
    analysis: Analysis, folder: Path, listed: int | None, formats: Collection[str], may_fork: bool = False
) -> Written:
    """With `may_fork`, a second process makes the workbook, which takes as long as all else. The bytes are the same."""
    contents = Contents(analysis, listed)
    with ExitStack() as stack:
        if may_fork and "xlsx" in formats and len(formats) > 1 and can_fork():
            with suppress(OSError):  # with no room for a temporary file, it is made in its turn
                contents.start_workbook(stack)
        writers = contents.writers(folder, sorted(formats, key=lambda name: name == "xlsx"))
        older = store(writers, folder, formats, analysis.model.sources)
    order = [name for names in FILES.values() for name in names]
    return Written(
        sorted(writers, key=lambda path: order.index(path.relative_to(folder).parts[0])), older, contents.notes
    )


def store(
    writers: dict[Path, Writer], folder: Path, formats: Collection[str], inputs: Iterable[Source] = ()
) -> list[Path]:
    """Writes the files, and returns the older ones that are left. New drawings take the place of all our old ones."""
    write_files(writers, inputs)
    older = [folder / name for names in FILES.values() for name in names if (folder / name).is_file()]
    for path in drawings_in(folder / DRAWINGS):
        if "svg" in formats and path not in writers and is_as_we_wrote_it(path):
            remove_file(path)
        else:
            older.append(path)
    return [path for path in older if path not in writers and path.name != DRAWINGS]


class Contents:
    """Makes the files of one analysis, and tells its `progress` how far each is. `notes` fills as they are written."""

    def __init__(self, analysis: Analysis, listed: int | None) -> None:
        self.analysis, self.listed = analysis, listed
        self.notes: list[Diagnostic] = []
        self._workbook: Callable[[Tell, BinaryIO], None] = self._make_workbook

    def start_workbook(self, stack: ExitStack) -> None:
        """In another process, which ends with the stack."""
        draft = stack.enter_context(tempfile.TemporaryFile())  # noqa: SIM115

        def make(tell: Tell) -> None:
            self._make_workbook(tell, draft)
            draft.flush()

        def fetch(tell: Tell, file: BinaryIO) -> None:
            wait(tell)
            draft.seek(0)
            shutil.copyfileobj(draft, file)

        wait = stack.enter_context(meanwhile(make))
        self._workbook = fetch

    def writers(self, folder: Path, formats: Collection[str]) -> dict[Path, Writer]:
        analysis = self.analysis
        by_name: dict[str, Callable[[Tell, BinaryIO], None]] = {
            "results.json": self._json,
            "cut_sets.csv": partial(_csv, lambda: cut_set_table(analysis, self.listed)),
            "fmea.csv": partial(_csv, lambda: fmea_table(analysis)),
            "fmeda.csv": partial(_csv, lambda: fmeda_table(analysis, self._reasons)),
            "analysis.xlsx": self._workbook,
            "report.html": self._html,
            "report.pdf": self._pdf,
        }
        names = [name for chosen in formats for name in FILES[chosen] if name != DRAWINGS]
        writers: dict[Path, Writer] = {
            folder / name: partial(self._write, by_name[name], f"Writing {name} ({number} of {len(names)})")
            for number, name in enumerate(names, 1)
        }
        if "svg" in formats:
            self._tell("Drawing")
            for name, content in drawings(analysis, self.notes):
                self._tell("Drawing", name)
                writers[folder / DRAWINGS / name] = bytes_writer(content)
        return writers

    def _write(self, write: Callable[[Tell, BinaryIO], None], task: str, file: BinaryIO) -> None:
        self._tell(task)
        write(partial(self._tell, task), file)

    def _tell(self, *parts: str) -> None:
        if progress := self.analysis.options.progress:
            progress(": ".join(parts))

    @cached_property
    def _reasons(self) -> Reasons:
        return Reasons(self.analysis)

    def _json(self, tell: Tell, file: BinaryIO) -> None:
        text_writer(_measured(json_pieces(results_document(self.analysis, self.listed)), tell))(file)

    def _make_workbook(self, tell: Tell, file: BinaryIO) -> None:
        from .workbook import write_workbook

        write_workbook(self.analysis, self.listed, self._reasons, file, tell)

    def _html(self, tell: Tell, file: BinaryIO) -> None:
        from .report import report_pieces

        text_writer(report_pieces(self.analysis, self.listed, self._reasons))(file)

    def _pdf(self, tell: Tell, file: BinaryIO) -> None:
        from .pdf import write_pdf

        self.notes += write_pdf(self.analysis, self.listed, self._reasons, file)


def _csv(make: Callable[[], Table], tell: Tell, file: BinaryIO) -> None:
    table = make()
    csv_writer(table._replace(rows=counted_off(table.rows, tell)))(file)


def _measured(pieces: Iterable[str], tell: Tell) -> Iterator[str]:
    size = told = 0
    for piece in pieces:
        size += len(piece)
        if size - told >= _MEGABYTE:
            told = size
            tell(f"{size // _MEGABYTE:,} MB")
        yield piece
