"""`hiphops allocate`."""

from pathlib import Path

import click

from ...analysis import whole_analysis
from ...cli.options import Parsed, one_model, split_pair
from ...cli.running import DONE, FINDING, LIMIT, Outcome, reporting
from ...model.quantities import parse_amount
from ...model.system import ASILS, Asil, Model
from ...readers.native.safety import parse_asil
from ..choices import Deadline
from ..command import output_option, shown, time_limit_option
from .presenter import present
from .search import Question, allocate


def _pins(text: str) -> list[tuple[str, Asil]]:
    return [(name, parse_asil(level)) for name, level in map(split_pair, text.split(","))]


def _prices(text: str) -> list[float]:
    prices = list(map(parse_amount, text.split(",")))
    if len(prices) != len(ASILS) or prices != sorted(prices):
        raise ValueError(f"give five costs, for {', '.join(ASILS)}, that do not fall")
    return prices


@click.command("allocate")
@reporting
@one_model
@click.option(
    "--rule",
    type=click.Choice(["at-least", "exact"]),
    default="at-least",
    show_default=True,
    help="How the levels in a cut set must add up to the ASIL.",
)
@click.option(
    "--by", type=click.Choice(["component", "mode"]), default="component", show_default=True, help="What gets a level."
)
@click.option("--fix", "pins", type=Parsed("NAME=ASIL", _pins), multiple=True, help="Pin a level; repeatable.")
@click.option("--dependent", multiple=True, metavar="A,B", help="These are not independent; repeatable.")
@click.option(
    "--cost",
    "prices",
    type=Parsed("QM,A,B,C,D", _prices),
    default="0,10,100,1000,10000",
    show_default=True,
    help="The cost of each level.",
)
@click.option("--all", "every", is_flag=True, help="List every allocation, cheapest first.")
@time_limit_option
@output_option
def command(
    model: Model,
    hazards: tuple[str, ...],
    rule: str,
    by: str,
    pins: tuple[list[tuple[str, Asil]], ...],
    dependent: tuple[str, ...],
    prices: list[float],
    every: bool,
    time_limit: float,
    output: Path | None,
) -> Outcome:
    """The cheapest allocation of ASILs under which every cut set reaches its hazard's."""
    analysis = whole_analysis(model, hazards=hazards)
    ties = [[name.strip() for name in names.split(",")] for names in dependent]
    question = Question(rule == "exact", by == "mode", [pin for some in pins for pin in some], ties, prices)
    result = allocate(analysis, question, every, Deadline(time_limit))
    status = DONE if result.found else FINDING if result.optimal else LIMIT
    return shown(present(result, every), output, [*analysis.trees.diagnostics, *result.diagnostics], status, model)
