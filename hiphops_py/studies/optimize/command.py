"""`hiphops optimize`."""

from pathlib import Path
from typing import Any

import click

from ...cli.options import Parsed, named_option, one_model, seed_option
from ...cli.running import Outcome, reporting
from ...model.quantities import parse_amount, parse_fraction
from ..command import output_option, search_status, shown, time_limit_option
from . import DEFAULT_GENERATIONS, METHODS, optimize
from .search import MOST_EXHAUSTIVE


@click.command("optimize")
@reporting
@one_model
@click.option("--max-cost", type=Parsed("number", parse_amount), help="The most that a design may cost.")
@click.option("--max-weight", type=Parsed("number", parse_amount), help="The most that it may weigh.")
@named_option("--max-probability", "[HAZARD=]P", parse_fraction, "The highest probability of every hazard, or of one.")
@click.option(
    "--method",
    type=click.Choice(METHODS),
    default="auto",
    help=f"By default exhaustive, up to {MOST_EXHAUSTIVE:,} designs; then merge, which is exact too, if it can.",
)
@click.option(
    "--generations",
    type=click.IntRange(1),
    default=DEFAULT_GENERATIONS,
    show_default=True,
    metavar="N",
    help="Of NSGA-II.",
)
@seed_option
@time_limit_option
@output_option
def command(output: Path | None, **arguments: Any) -> Outcome:
    """The Pareto front of cost, weight and hazard probability over the components' alternatives and maintenance."""
    result = optimize(**arguments)
    return shown(result, output, search_status(is_found=bool(result.front), is_proved=result.complete))
