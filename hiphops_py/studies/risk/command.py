"""`hiphops risk`."""

from pathlib import Path
from typing import Any

import click

from ...cli.options import FRACTION, PATH, column_option, named_option
from ...cli.running import DONE, Outcome, reporting
from ...model.quantities import parse_amount, parse_rate
from ...readers.sheets.campaigns import MODES
from ..command import output_option, shown
from . import risk


@click.command("risk")
@reporting
@click.argument("sheet", type=PATH, required=False)
@named_option("--error-rate", "[COMPONENT=]RATE", parse_rate, "How often a component is hit.")
@named_option("--severity", "MODE=S,...", parse_amount, f"Of each of {', '.join(MODES)}.")
@named_option("--effect", "MODE=CLASS,...", str, "The deviation that a mode causes, for the written annotations.")
@click.option("--confidence", type=FRACTION, default="95%", show_default=True, help="Of the intervals.")
@click.option(
    "--time-tolerance", type=FRACTION, default="0", help="How far from the golden time a run is still on time."
)
@click.option(
    "--trace", type=PATH, metavar="FILE", help="Memory accesses, with the columns op, address and perhaps time."
)
@click.option("--words", type=click.IntRange(1), metavar="N", help="How many words the traced memory has.")
@click.option(
    "--word-size", type=click.IntRange(1), default=1, metavar="N", help="Addresses to a word, such as 4 bytes."
)
@column_option
@output_option
def command(output: Path | None, **arguments: Any) -> Outcome:
    """Failure rates, SIL and risk priorities from fault injection. `-o FILE.yaml` writes them as annotations."""
    return shown(risk(**arguments), output, DONE)
