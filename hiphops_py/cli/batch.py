"""`hiphops analyze` on several models, such as the variants of a product line."""

import io
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from ..analysis import analyze_model
from ..analysis.options import Options
from ..diagnostics import Code, Diagnostic, ModelError, guarded
from ..disk import Disk
from ..readers import Request, read_model
from ..workers import Workers
from ..writers.files import bytes_writer
from ..writers.results_json import Verbatim, envelope, json_pieces, results_document
from ..writers.wording import counted, verdict_word
from .layout import columns
from .running import BAD_INPUT, Outcome, progress
from .summary import status_of
from .written import older_text


class Job(NamedTuple):
    request: Request
    options: Options
    hazards: tuple[str, ...]
    listed: int | None
    require_targets: bool
    output: Path | None
    formats: tuple[str, ...]


class _Done(NamedTuple):
    """Only text and bytes come back from a worker."""

    document: str
    figures: tuple[str, str, str]
    diagnostics: Sequence[Diagnostic]
    status: int
    files: dict[Path, bytes]


def _analyze(job: Job, disk: Disk) -> _Done:
    analysis = analyze_model(read_model(job.request, disk), job.options, job.hazards)
    files, notes = {}, []
    if job.output:
        from ..writers.folder import Contents

        contents = Contents(analysis, job.listed)
        for path, write in contents.writers(job.output, job.formats).items():
            write(buffer := io.BytesIO())
            files[path] = buffer.getvalue()
        notes = [replace(note, message=f"`{job.output}`: {note.message}") for note in contents.notes]
    hazards = analysis.worst_first
    cut_sets = sum(hazard.cut_sets.count for hazard in hazards if hazard.cut_sets)
    figures = f"{len(hazards):,}", f"{cut_sets:,}", verdict_word(hazards[0]) if hazards else ""
    document = "".join(json_pieces(results_document(analysis, job.listed)))
    return _Done(document, figures, [*analysis.diagnostics, *notes], status_of(analysis, job.require_targets), files)


def _store(done: _Done, folder: Path, formats: tuple[str, ...]) -> list[Path]:
    """Returns the older files that are left."""
    from ..writers.folder import store

    return store({path: bytes_writer(data) for path, data in done.files.items()}, folder, formats)


def _told(job: Job, place: str, show: Callable[[str], None]) -> Job:
    """For a job that runs in this process."""
    return job._replace(options=replace(job.options, progress=lambda step: show(f"Model {place}. {step}")))


def _failed(error: ModelError) -> _Done:
    document = "".join(json_pieces(envelope({}, error.diagnostics)))
    return _Done(document, ("", "", "error"), error.diagnostics, Outcome.of(error).status, {})


def _folder_names(paths: Sequence[Path]) -> Iterator[str]:
    taken: set[str] = set()
    for path in paths:
        name, copy = path.stem.strip(".") or "model", 1
        while (unique := f"{name}-{copy}" if copy > 1 else name).casefold() in taken:
            copy += 1
        taken.add(unique.casefold())
        yield unique


def analyze_all(paths: Sequence[Path], job: Job, workers: Workers) -> Outcome:
    """Each model gets a folder of its own under the output. The exit status is the highest of any."""
    jobs = [
        job._replace(request=replace(job.request, path=path), output=job.output and job.output / name)
        for path, name in zip(paths, _folder_names(paths), strict=True)
    ]
    with progress() as show:
        if workers == Workers():
            jobs = [_told(job, f"{number} of {len(jobs)}", show) for number, job in enumerate(jobs, 1)]
        outcomes = workers.map(_analyze, jobs, lambda share: show(f"{share:.0%} of {len(jobs):,} models"))
    results: list[_Done] = []
    older: list[Path] = []
    for each, result in zip(jobs, outcomes, strict=True):
        if each.output and isinstance(result, _Done):
            if isinstance(left := guarded(_store, result, each.output, job.formats), ModelError):
                result = left
            else:
                older += left
        results.append(_failed(result) if isinstance(result, ModelError) else result)

    def content() -> dict[str, Any]:
        models = zip(paths, results, strict=True)
        return {
            "models": [{"file": path.name, "status": r.status, "results": Verbatim(r.document)} for path, r in models]
        }

    def text() -> Iterator[str]:
        rows = [(str(path), *result.figures) for path, result in zip(paths, results, strict=True)]
        yield from columns([("model", "hazards", "cut sets", "targets"), *rows], "<>><", "", header=True)
        if job.output:
            yield f"\nWrote {counted(sum(bool(result.files) for result in results), 'folder')} to {job.output}"
            if older:
                yield older_text(older, job.output)

    diagnostics = dict.fromkeys(found for result in results for found in result.diagnostics)
    if (
        paths[0].suffix.lower() in (".slx", ".mdl")
        and results[-1].status == BAD_INPUT
        and paths[-1].suffix != paths[0].suffix
    ):
        diagnostics[
            Diagnostic(Code.USAGE, f"`{paths[-1]}` was read as a model of its own", None, "annotations need `-a`")
        ] = None
    return Outcome(content, text, diagnostics, max(result.status for result in results))
