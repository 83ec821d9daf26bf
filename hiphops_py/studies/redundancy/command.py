"""`hiphops redundancy`."""

from pathlib import Path
from typing import Any

import click

from ...cli.options import TIME, named_option
from ...cli.running import DONE, Outcome, reporting
from ...model.quantities import parse_fraction
from ...model.system import DEFAULT_MISSION_HOURS
from ..command import output_option, shown
from . import redundancy
from .stages import parse_repair_time, parse_shape


@click.command("redundancy")
@reporting
@click.option(
    "--stage",
    "stages",
    multiple=True,
    required=True,
    metavar="NAME:MooN:RATE",
    help="A stage in the series; `1..4` in place of MooN sweeps N. Repeatable.",
)
@click.option(
    "--time",
    "--mission-time",
    "time",
    type=TIME,
    default=DEFAULT_MISSION_HOURS,
    show_default=True,
    help="When the architectures are ranked.",
)
@click.option("--voting", is_flag=True, help="Sweep only 1 < M < N.")
@named_option("--repair-time", "[STAGE=]TIME", parse_repair_time, "The mean time to repair a unit.")
@named_option("--beta", "[STAGE=]SHARE", parse_fraction, "The share of the rate that fails all units at once.")
@named_option("--coverage", "[STAGE=]SHARE", parse_fraction, "The share of the failures that the voter handles.")
@named_option("--shape", "[STAGE=]K", parse_shape, "The Weibull shape; above 1, units wear out.")
@output_option
def command(output: Path | None, **arguments: Any) -> Outcome:
    """Rank architectures of MooN stages in series. `-o FILE.yaml` writes the best as a model."""
    return shown(redundancy(**arguments), output, DONE)
