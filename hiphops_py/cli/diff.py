"""`hiphops diff`."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import click

from ..analysis.options import Options
from ..api.diff import diff_sides
from ..differences.sides import read_side
from ..readers import Request
from .options import PATH, hazard_option, list_option, max_memory_option, reading_options
from .running import DONE, FINDING, Outcome, printable, progress, reporting


@click.command("diff")
@reporting
@click.argument("old", type=PATH)
@click.argument("new", type=PATH)
@reading_options
@hazard_option
@click.option("--old-annotations", type=PATH, multiple=True, metavar="FILE", help="For OLD, in place of those of -a.")
@click.option("--markdown", is_flag=True, help="For a comment on a pull request.")
@list_option("How many gained, and how many lost, cut sets to list for each hazard.")
@max_memory_option
def command(
    old: Path,
    new: Path,
    request: Callable[[Path], Request],
    hazards: tuple[str, ...],
    old_annotations: tuple[Path, ...],
    markdown: bool,
    listed: int | None,
    max_memory: int | None,
) -> Outcome:
    """What a change did to the safety results. Each side is a model, a results.json, or REVISION:path in git."""
    with progress() as show:
        options, earlier = Options(max_memory=max_memory, progress=show), request(old)
        before = read_side(replace(earlier, annotations=old_annotations or earlier.annotations), options)
        after = read_side(request(new), options)
        result = diff_sides(before, after, hazards, listed, options)
    status = FINDING if result.different else DONE
    return Outcome(result.content, lambda: map(printable, result.lines(markdown)), result.diagnostics, status)
