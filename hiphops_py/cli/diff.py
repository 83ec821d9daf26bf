"""`hiphops diff`."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import click

from ..analysis.options import Options
from ..diagnostics import Code, Diagnostic
from ..differences.changes import differences
from ..differences.presenter import differences_content, differences_text
from ..differences.sides import new_warnings, read_side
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
        found = differences(before, after, hazards, listed, options.resources("the difference"))
    doubts = [
        Diagnostic(
            Code.TRUNCATED,
            f"hazard `{c.name}`: not all cut sets are stored, so not every difference can be named",
            None,
            "store them with `--list all`",
        )
        for c in found.hazards
        if not c.complete
    ]
    warnings = [f"{d.code}: {d.message}" for d in new_warnings(before, after)]
    return Outcome(
        lambda: differences_content(found),
        lambda: map(printable, differences_text(found, markdown, warnings)),
        [*after.diagnostics, *doubts],
        FINDING if found.different else DONE,
    )
