"""`hiphops redundancy`."""

import re
from collections.abc import Iterator
from pathlib import Path

import click

from ...cli.options import TIME, for_each, named_option
from ...cli.running import DONE, Outcome, reporting
from ...diagnostics import Code, Diagnostic, ModelError
from ...model.quantities import parse_amount, parse_fraction, parse_rate, parse_time
from ...model.system import DEFAULT_MISSION_HOURS
from ..command import is_one_file, output_option, shown
from .markov import Stage
from .presenter import present
from .search import rank

_MOST_UNITS = 32
_STAGE = re.compile(r"\s*([^:]+?)\s*:\s*(\d{1,9})\s*(oo|\.\.)\s*(\d{1,9})\s*:(.+)", re.IGNORECASE)


def _shape(text: str) -> float:
    if not 0.1 <= (shape := parse_amount(text)) <= 20:
        raise ValueError(f"a Weibull shape must be from 0.1 to 20, not {text}")
    return shape


def _repair_time(text: str) -> float:
    if (hours := parse_time(text)) < 1e-12:
        raise ValueError(f"a repair cannot be as quick as {text}")
    return hours


def _candidates(text: str, voting: bool) -> list[tuple[str, int, int, float]]:
    """Raises ValueError."""
    if not (match := _STAGE.fullmatch(text)):
        raise ValueError("write NAME:MooN:RATE, or NAME:LOW..HIGH:RATE to sweep N")
    name, first, last, rate = match[1], int(match[2]), int(match[4]), parse_rate(match[5])
    if first > last:
        raise ValueError("the range runs backwards" if match[3] == ".." else f"M ({first}) is greater than N ({last})")
    if not (first >= 1 and last <= _MOST_UNITS and 1e-30 <= rate <= 1e6):
        raise ValueError(
            f"a stage has 1 to {_MOST_UNITS} units, needs at least one, and has a rate from 1e-30 to 1e6 per hour"
        )
    if match[3] != "..":
        return [(name, first, last, rate)]
    swept = [(name, m, n, rate) for n in range(first, last + 1) for m in range(1, n + 1) if 1 < m < n or not voting]
    if not swept:
        raise ValueError("voting needs at least three units")
    return swept


def _stages(texts: tuple[str, ...], voting: bool, settings: dict[str, dict[str, float]]) -> Iterator[list[Stage]]:
    candidates: dict[str, list[tuple[str, int, int, float]]] = {}
    for text in texts:
        try:
            own = _candidates(text, voting)
        except ValueError as error:
            raise ModelError.of(Code.BAD_VALUE, f"stage `{text}`: {error}") from None
        if candidates.setdefault(own[0][0], own) is not own:
            raise ModelError.of(Code.DUPLICATE, f"there are two stages `{own[0][0]}`")
    values = {key: for_each(candidates, given, "stage") for key, given in settings.items()}
    for name, own in candidates.items():
        yield [
            Stage(*stage, **{key: by_name[name] for key, by_name in values.items() if name in by_name}) for stage in own
        ]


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
@named_option("--repair-time", "[STAGE=]TIME", _repair_time, "The mean time to repair a unit.")
@named_option("--beta", "[STAGE=]SHARE", parse_fraction, "The share of the rate that fails all units at once.")
@named_option("--coverage", "[STAGE=]SHARE", parse_fraction, "The share of the failures that the voter handles.")
@named_option("--shape", "[STAGE=]K", _shape, "The Weibull shape; above 1, units wear out.")
@output_option
def command(
    stages: tuple[str, ...], time: float, voting: bool, output: Path | None, **settings: dict[str, float]
) -> Outcome:
    """Rank architectures of MooN stages in series. `-o FILE.yaml` writes the best as a model."""
    ranking = rank(list(_stages(stages, voting, settings)), time)
    message = "in the written model a failed stage is repaired too, so its probability is not this unreliability"
    notes = [Diagnostic(Code.ASSUMED, message)] if output and settings["repair_time"] else []
    return shown(present(ranking, bool(output) and not is_one_file(output)), output, notes, DONE)
