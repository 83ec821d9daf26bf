"""`hiphops budget`."""

from pathlib import Path
from typing import Any

import click

from ...cli.options import Parsed, one_model
from ...cli.running import DONE, FINDING, Outcome, reporting
from ...model.quantities import parse_rate_limit
from ..command import output_option, shown
from . import budget, parse_rates


@click.command("budget")
@reporting
@one_model
@click.option(
    "--rates",
    type=Parsed("R1,R2,R3", lambda text: parse_rates(text.split(","))),
    help="Evaluate these rates, and search for none.",
)
@click.option(
    "--target", type=Parsed("rate", parse_rate_limit), help="A PMHF target in place of the hazards', such as 10FIT."
)
@output_option
def command(target: float | None, output: Path | None, **arguments: Any) -> Outcome:
    """The highest rate that failure modes may have, by how many faults they need. `-o FILE.yaml` writes that model."""
    result = budget(target=None if target is None else f"{target}/h", **arguments)  # a high one needs its unit
    return shown(result, output, DONE if result.meets_target else FINDING)
