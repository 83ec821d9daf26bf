"""`hiphops budget`."""

from pathlib import Path

import click

from ...cli.options import Parsed, one_model
from ...cli.running import DONE, FINDING, Outcome, reporting
from ...model.quantities import parse_rate, parse_rate_limit
from ...model.system import Model
from ..command import output_option, shown
from .presenter import present
from .search import ORDERS, Budgeter


def _rates(text: str) -> list[float]:
    if len(rates := list(map(parse_rate, text.split(",")))) != len(ORDERS):
        raise ValueError("give three rates: for one fault, for two, and for more")
    return rates


@click.command("budget")
@reporting
@one_model
@click.option("--rates", type=Parsed("R1,R2,R3", _rates), help="Evaluate these rates, and search for none.")
@click.option(
    "--target", type=Parsed("rate", parse_rate_limit), help="A PMHF target in place of the hazards', such as 10FIT."
)
@output_option
def command(
    model: Model, hazards: tuple[str, ...], rates: list[float] | None, target: float | None, output: Path | None
) -> Outcome:
    """The highest rate that failure modes may have, by how many faults they need. `-o FILE.yaml` writes that model."""
    budgeter = Budgeter(model, hazards, target)
    budget = budgeter.at(rates) if rates else budgeter.find()
    return shown(
        present(budget, bool(rates)),
        output,
        budget.analysis.diagnostics,
        DONE if budget.meets_target else FINDING,
        model,
    )
