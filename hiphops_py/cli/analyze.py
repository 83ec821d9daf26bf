"""`hiphops analyze`."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import click

from ..analysis import analyze_model
from ..analysis.cut_sets import DEFAULT_LISTED
from ..analysis.options import Options
from ..model.quantities import parse_count
from ..model.system import Model
from ..writers.results_json import results_content
from .options import FRACTION, PATH, Parsed, max_memory_option, one_model, seed_option
from .running import DONE, FINDING, LIMIT, Outcome, progress, reporting
from .summary import summary


@click.command("analyze")
@reporting
@one_model
@click.option("-o", "--output", type=PATH, metavar="DIR", help="Write the JSON, the CSVs and the workbook here.")
@click.option(
    "--list",
    "listed",
    type=Parsed("N|all", lambda text: None if text.lower() == "all" else parse_count(text)),
    default=DEFAULT_LISTED,
    show_default=True,
    help="How many cut sets to list for each hazard. Counts, the FMEA and the metrics always cover all.",
)
@click.option(
    "--max-order", type=click.IntRange(0), metavar="K", help="Count and list only cut sets of up to K events."
)
@click.option("--cut-off", type=FRACTION, metavar="P", help="Count and list only cut sets at least this probable.")
@click.option("--no-cut-sets", "cut_sets", flag_value=False, default=True, help="Only the probability and importance.")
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
@click.option("--require-targets", is_flag=True, help="Exit with 1 unless every target is met.")
def command(
    model: Model,
    hazards: tuple[str, ...],
    output: Path | None,
    listed: int | None,
    require_targets: bool,
    **options: Any,
) -> Outcome:
    """Fault trees, cut sets, FMEA and metrics of a model."""
    with progress() as show:
        analysis = analyze_model(model, Options(**options, progress=show), hazards)
        written: list[Path] = []
        if output:
            from ..writers.folder import write_folder

            written = write_folder(analysis, output, listed)

    def text() -> Iterator[str]:
        yield from summary(analysis, listed)
        if written:
            yield f"\nWrote {', '.join(path.name for path in written)} to {output}"

    failed = not analysis.hazards or any(
        hazard.verdict in ("missed", "undecided") for hazard in analysis.hazards.values()
    )
    status = LIMIT if analysis.limit_reached else FINDING if require_targets and failed else DONE
    return Outcome(lambda: results_content(analysis, listed), text, analysis.diagnostics, status)
