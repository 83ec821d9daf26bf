"""`hiphops analyze`."""

from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import click

from ..analysis import analyze_model
from ..analysis.options import DEFAULT_STATES, Options
from ..diagnostics import Code, ModelError
from ..readers import Request, read_model
from ..workers import Workers
from ..writers.formats import DEFAULT_FORMATS, FILES, chosen_formats
from ..writers.results_json import results_content
from .options import (
    FRACTION,
    PATH,
    hazard_option,
    list_option,
    many_workers,
    max_memory_option,
    reading_options,
    seed_option,
)
from .running import Outcome, progress, reporting
from .summary import status_of, summary
from .written import older_text, written_text


@click.command("analyze")
@reporting
@click.argument("paths", metavar="MODEL...", type=PATH, nargs=-1, required=True)
@reading_options
@hazard_option
@click.option("-o", "--output", type=PATH, metavar="DIR", help="Write the results into this folder.")
@click.option(
    "--formats",
    multiple=True,
    metavar="LIST",
    help=f"What -o writes, from {','.join(FILES)}. Default: {','.join(DEFAULT_FORMATS)}.",
)
@list_option("How many cut sets to list for each hazard. Counts, the FMEA and the metrics always cover all.")
@click.option(
    "--max-order", type=click.IntRange(0), metavar="K", help="Count and list only cut sets of up to K events."
)
@click.option("--cut-off", type=FRACTION, metavar="P", help="Count and list only cut sets at least this probable.")
@click.option("--no-cut-sets", is_flag=True, help="Only the probability and importance.")
@click.option("--prime-implicants", is_flag=True, help="Keep negated events in the cut sets.")
@click.option(
    "--time-steps",
    type=click.IntRange(0, 10_000),
    default=0,
    metavar="N",
    help="Also the probability at N steps of the mission.",
)
@click.option(
    "--samples", type=click.IntRange(0, 10**8), default=0, metavar="N", help="Sample the uncertain figures N times."
)
@click.option("--full", is_flag=True, help="Put what to fix, each cause and the dependent failures in the JSON too.")
@seed_option
@max_memory_option
@click.option(
    "--max-states",
    type=click.IntRange(1),
    default=DEFAULT_STATES,
    metavar="N",
    help="Where order matters, explore at most N states of each Markov chain, and then give bounds.",
)
@click.option("--require-targets", is_flag=True, help="Exit with 1 unless every target is met.")
@many_workers
def command(
    paths: tuple[Path, ...],
    request: Callable[[Path], Request],
    hazards: tuple[str, ...],
    output: Path | None,
    formats: tuple[str, ...],
    listed: int | None,
    no_cut_sets: bool,
    require_targets: bool,
    workers: Workers,
    **options: Any,
) -> Outcome:
    """Fault trees, cut sets, FMEA and metrics of a model, or of several."""
    options["cut_sets"] = not no_cut_sets
    if formats and not output:
        raise ModelError.of(
            Code.USAGE, "`--formats` chooses what `-o` writes, and there is no `-o`", None, "add `-o DIR`"
        )
    formats = chosen_formats(formats or DEFAULT_FORMATS)
    if len(paths) > 1:
        from .batch import Job, analyze_all

        job = Job(request(paths[0]), Options(**options), hazards, listed, require_targets, output, formats)
        return analyze_all(paths, job, workers)
    with progress() as show:
        analysis = analyze_model(
            read_model(request(paths[0])), Options(**options, workers=workers, progress=show), hazards
        )
        written = None
        if output:
            from ..writers.folder import write_folder

            written = write_folder(analysis, output, listed, formats, may_fork=True)

    def text() -> Iterator[str]:
        yield from summary(analysis, listed)
        if output and written:
            yield f"\n{written_text(written.paths, output)}"
            if written.older:
                yield older_text(written.older, output)

    status = status_of(analysis, require_targets)
    diagnostics = [*analysis.diagnostics, *(written.notes if written else ())]
    return Outcome(lambda: results_content(analysis, listed), text, diagnostics, status)
