"""`hiphops allocate`."""

from pathlib import Path
from typing import Any

import click

from ...cli.options import Parsed, one_model, split_pair
from ...cli.running import Outcome, reporting
from ...model.quantities import parse_asil
from ..command import output_option, search_status, shown, time_limit_option
from . import DEFAULT_COSTS, ELEMENTS, RULES, allocate, parse_costs


def _pins(text: str) -> list[tuple[str, str]]:
    return [(name, parse_asil(level)) for name, level in map(split_pair, text.split(","))]


@click.command("allocate")
@reporting
@one_model
@click.option(
    "--rule",
    type=click.Choice(RULES),
    default="at-least",
    show_default=True,
    help="How the levels in a cut set must add up to the ASIL.",
)
@click.option("--by", type=click.Choice(ELEMENTS), default="component", show_default=True, help="What gets a level.")
@click.option("--fix", type=Parsed("NAME=ASIL", _pins), multiple=True, help="Pin a level; repeatable.")
@click.option("--dependent", multiple=True, metavar="A,B", help="These are not independent; repeatable.")
@click.option(
    "--cost",
    type=Parsed("QM,A,B,C,D", lambda text: parse_costs(text.split(","))),
    default=",".join(map(str, DEFAULT_COSTS)),
    show_default=True,
    help="The cost of each level.",
)
@click.option("--all", is_flag=True, help="List every allocation, cheapest first.")
@time_limit_option
@output_option
def command(
    fix: tuple[list[tuple[str, str]], ...], dependent: tuple[str, ...], output: Path | None, **arguments: Any
) -> Outcome:
    """The cheapest allocation of ASILs under which every cut set reaches its hazard's."""
    groups = [[name.strip() for name in group.split(",")] for group in dependent]
    result = allocate(fix=[pin for pins in fix for pin in pins], dependent=groups, **arguments)
    return shown(result, output, search_status(is_found=bool(result.allocations), is_proved=result.complete))
