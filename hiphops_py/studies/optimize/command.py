"""`hiphops optimize`."""

from pathlib import Path

import click

from ...analysis import chosen_hazards
from ...cli.options import Parsed, for_each, named_option, one_model, seed_option
from ...cli.running import DONE, FINDING, LIMIT, Outcome, reporting
from ...model.quantities import parse_amount, parse_fraction
from ...model.system import Model
from ...synthesis import synthesize
from ..choices import Deadline
from ..command import output_option, shown, time_limit_option
from .presenter import present
from .search import MOST_EXHAUSTIVE, Optimizer, probability_of


@click.command("optimize")
@reporting
@one_model
@click.option("--max-cost", type=Parsed("number", parse_amount), help="The most that a design may cost.")
@click.option("--max-weight", type=Parsed("number", parse_amount), help="The most that it may weigh.")
@named_option("--max-probability", "[HAZARD=]P", parse_fraction, "The highest probability of every hazard, or of one.")
@click.option(
    "--method",
    type=click.Choice(["auto", "exhaustive", "merge", "nsga2"]),
    default="auto",
    help=f"By default exhaustive, up to {MOST_EXHAUSTIVE:,} designs; then merge, which is exact too, if it can.",
)
@click.option("--generations", type=click.IntRange(1), default=60, show_default=True, metavar="N", help="Of NSGA-II.")
@seed_option
@time_limit_option
@output_option
def command(
    model: Model,
    hazards: tuple[str, ...],
    max_cost: float | None,
    max_weight: float | None,
    max_probability: dict[str, float],
    method: str,
    generations: int,
    seed: int,
    time_limit: float,
    output: Path | None,
) -> Outcome:
    """The Pareto front of cost, weight and hazard probability over the components' alternatives and maintenance."""
    synthesize(model)
    chosen = chosen_hazards(model, hazards)
    limits = {name: limit for name, limit in (("cost", max_cost), ("weight", max_weight)) if limit is not None}
    limits |= {probability_of(name): limit for name, limit in for_each(chosen, max_probability, "hazard").items()}
    front = Optimizer(model, chosen, limits, Deadline(time_limit)).run(method, seed, generations)
    return shown(
        present(front), output, front.report, DONE if front.designs else FINDING if front.complete else LIMIT, model
    )
