"""`hiphops explore`."""

from pathlib import Path
from typing import Any

import click

from ...cli.options import Parsed, list_option, one_model
from ...cli.running import Outcome, reporting
from ...model.quantities import parse_ratio
from ..command import output_option, search_status, shown, time_limit_option
from . import explore


@click.command("explore")
@reporting
@one_model
@click.option("--max-overhead", type=Parsed("share", parse_ratio), help="Of the sum of all sizes, such as 15%.")
@list_option("How many weak points to list for each hazard.")
@time_limit_option
@output_option
def command(output: Path | None, **arguments: Any) -> Outcome:
    """Weak points, and the protections of least overhead that meet every target. `-o FILE.yaml` writes that design."""
    result = explore(**arguments)
    return shown(result, output, search_status(is_found=result.feasible, is_proved=result.proved))
