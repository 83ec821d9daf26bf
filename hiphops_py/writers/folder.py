"""The folder of results that `analyze -o` writes."""

from collections.abc import Collection, Iterable, Iterator
from contextlib import ExitStack, suppress
from functools import cached_property, partial
from pathlib import Path
from typing import BinaryIO, NamedTuple

from ..analysis.results import Analysis
from ..diagnostics import Diagnostic, Source
from ..workers import can_fork, meanwhile
from .evaluation import Evaluation, evaluate
from .files import Writer, bytes_writer, remove_file, write_files
from .formats import DRAWINGS, FILES, Maker
from .reasons import Reasons
from .svg_files import drawings, drawings_in, is_as_we_wrote_it


class Written(NamedTuple):
    """`older` are the files that have a name of ours and are not of this run. `notes` say what the new ones lack."""

    paths: list[Path]
    older: list[Path]
    notes: list[Diagnostic]


def write_folder(
    analysis: Analysis, folder: Path, listed: int | None, formats: Collection[str], may_fork: bool = False
) -> Written:
    """With `may_fork`, a second process makes the HTML report and the evaluation. The bytes are the same."""
    contents = Contents(analysis, listed)
    with ExitStack() as stack:
        if may_fork and "html" in formats and len(formats) > 1 and can_fork():
            with suppress(OSError):  # with no room for a pipe, they are made in their turn
                contents.start_report(stack)
        writers = contents.writers(folder, formats)
        older = store(writers, folder, formats, analysis.model.sources)
    order = [*(name for names in FILES.values() for name in names), DRAWINGS]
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
    return [path for path in older if path not in writers]


class Contents:
    """Makes the files of one analysis, and tells its `progress` how far each is. `notes` fills as they are written."""

    def __init__(self, analysis: Analysis, listed: int | None) -> None:
        self.analysis, self.listed = analysis, listed
        self.notes: list[Diagnostic] = []
        self._ahead = self._evaluation_then_report()

    def start_report(self, stack: ExitStack) -> None:
        """In another process, which ends with the stack."""
        self._ahead = stack.enter_context(meanwhile(self._ahead))

    def writers(self, folder: Path, formats: Collection[str]) -> dict[Path, Writer]:
        """To be called in their order. The HTML report is last, which gives another process the most time for it."""
        in_order = sorted(formats, key=lambda name: name == "html")
        makers = {name: make for chosen in in_order for name, make in FILES[chosen].items()}
        writers: dict[Path, Writer] = {
            folder / name: partial(self._write, make, f"Writing {name} ({number} of {len(makers)})")
            for number, (name, make) in enumerate(makers.items(), 1)
        }
        if "svg" in formats:
            self._tell("Drawing")
            for name, content in drawings(self.analysis, self.notes):
                self._tell("Drawing", name)
                writers[folder / DRAWINGS / name] = bytes_writer(content)
        return writers

    def _write(self, make: Maker, task: str, file: BinaryIO) -> None:
        self._tell(task)
        make(self, partial(self._tell, task), file)

    def _tell(self, *parts: str) -> None:
        if progress := self.analysis.options.progress:
            progress(": ".join(parts))

    @cached_property
    def reasons(self) -> Reasons:
        return Reasons(self.analysis)

    def _evaluation_then_report(self) -> Iterator[Evaluation | bytes]:
        """What another process can make ahead. The workbook needs the first too."""
        yield (evaluation := evaluate(self.analysis))
        from .report import report_pieces

        pieces = report_pieces(self.analysis, self.listed, self.reasons, evaluation)
        yield "".join(pieces).encode("utf-8", "replace")

    @cached_property
    def evaluation(self) -> Evaluation:
        evaluation = next(self._ahead)
        assert isinstance(evaluation, Evaluation)
        return evaluation

    def html_report(self) -> bytes:
        return next(made for made in self._ahead if isinstance(made, bytes))
