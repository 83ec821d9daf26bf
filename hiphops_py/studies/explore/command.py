"""`hiphops explore`."""

from pathlib import Path

import click

from ...analysis import whole_analysis
from ...cli.options import Parsed, list_option, one_model
from ...cli.running import DONE, FINDING, LIMIT, Outcome, reporting
from ...diagnostics import Code, Diagnostic
from ...model.quantities import parse_ratio
from ...model.system import Model
from ..choices import Deadline
from ..command import output_option, shown, time_limit_option
from .presenter import present
from .search import explore
from .weak_points import weak_points


@click.command("explore")
@reporting
@one_model
@click.option("--max-overhead", type=Parsed("share", parse_ratio), help="Of the sum of all sizes, such as 15%.")
@list_option("How many weak points to list for each hazard.")
@time_limit_option
@output_option
def command(
    model: Model,
    hazards: tuple[str, ...],
    max_overhead: float | None,
    listed: int | None,
    time_limit: float,
    output: Path | None,
) -> Outcome:
    """Weak points, and the protections of least overhead that meet every target. `-o FILE.yaml` writes that design."""
    analysis = whole_analysis(model, hazards=hazards)
    result = explore(analysis, max_overhead, Deadline(time_limit))
    points = [point for hazard in analysis.hazards.values() if hazard.targets for point in weak_points(hazard, listed)]
    notes = [
        Diagnostic(Code.PERFECT_PROTECTION, "the chosen protections are taken never to fail, and to add no failures")
    ]
    status = DONE if result.feasible else FINDING if result.optimal else LIMIT
    diagnostics = [*result.design.analysis.diagnostics, *notes * bool(result.design.choices)]
    return shown(present(result, points), output, diagnostics, status, model)
