"""What the result of every study offers."""

import warnings
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ..api.arguments import PathLike, as_path
from ..api.jobs import JobResult
from ..diagnostics import Code, Diagnostic, ModelError, Source, with_acceptances
from ..model.system import Model
from ..writers.files import write_files
from ..writers.model_file import DOCUMENT_SUFFIXES
from .presentation import Presentation


@dataclass(frozen=True, kw_only=True)
class StudyResult(JobResult):
    presentation: Presentation = field(repr=False, compare=False)
    sources: Sequence[Source] = field(default=(), repr=False, compare=False)  # which no output may replace

    def content(self) -> dict[str, Any]:
        return self.presentation.content

    def write(self, output: PathLike) -> list[Path]:
        """The files of the command's `-o`, once written: a folder of them, or for a .yaml or .json name the design."""
        output = as_path("output", output)
        if refusal := self.refusal_to_write(output):
            raise ModelError([refusal])
        written = self.write_to(output)
        for caveat in self.presentation.caveats:
            warnings.warn(str(caveat), stacklevel=2)
        return written

    def refusal_to_write(self, output: Path) -> Diagnostic | None:
        """An error if the output is named like a model, and the study found none."""
        if _is_document(output) and not self.presentation.document:
            return Diagnostic(Code.UNWRITABLE, f"there is no design to write to `{output}`", None, "name a folder")
        return None

    def write_to(self, output: Path) -> list[Path]:
        if _is_document(output):
            writers = self.presentation.document_writers(output)
        else:
            writers = self.presentation.writers(output, [*self.diagnostics, *self.presentation.caveats])
        write_files(writers, self.sources)
        return list(writers)


def _is_document(output: Path) -> bool:
    return output.suffix.lower() in DOCUMENT_SUFFIXES


def weighed(diagnostics: Iterable[Diagnostic], model: Model) -> tuple[Diagnostic, ...]:
    """Each diagnostic once, with the reason if the model accepts it."""
    return with_acceptances(dict.fromkeys(diagnostics), model.accept)
