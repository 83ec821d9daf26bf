"""Options that several commands share, so that they are spelt alike."""

from collections.abc import Callable
from dataclasses import replace
from functools import wraps
from pathlib import Path
from typing import Any

import click

from ..diagnostics import Code, ModelError
from ..model import quantities
from ..model.system import Model
from ..readers import Request, read_model

PATH = click.Path(path_type=Path, readable=False)


class Parsed(click.ParamType):  # type: ignore[type-arg,unused-ignore]
    """An option that is written as it would be in a model."""

    def __init__(self, name: str, parse: Callable[[str], Any]) -> None:
        self.name, self._parse = name, parse

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        try:
            return self._parse(value) if isinstance(value, str) else value
        except ValueError as error:
            self.fail(str(error), param, ctx)


def _rate_unit(text: str) -> str:
    quantities.rate_divisor(text)
    return text


TIME = Parsed("time", quantities.parse_time)
RATE = Parsed("rate", quantities.parse_rate)
FRACTION = Parsed("fraction", quantities.parse_fraction)

hazard_option = click.option("--hazard", "hazards", multiple=True, metavar="NAME", help="Only this hazard; repeatable.")
seed_option = click.option(
    "--seed", type=click.IntRange(0), default=0, metavar="S", help="The seed of all random choices."
)
max_memory_option = click.option(
    "--max-memory",
    type=Parsed("size", quantities.parse_bytes),
    help="For building diagrams, such as 2GB. Default: half of the machine's, and at most 4GB.",
)
mission_time_option = click.option("--mission-time", type=TIME, help="In place of the model's, such as `15 years`.")


def reading_options(function: Callable[..., Any]) -> Callable[..., Any]:
    """Adds the options on how a model is read. The command gets `request`, which makes one for a path."""

    @click.option(
        "--rate-unit",
        type=Parsed("unit", _rate_unit),
        default="",
        help="The unit of rates in a HiP-HOPS file, such as FIT.",
    )
    @wraps(function)
    def run(rate_unit: str, **arguments: Any) -> Any:
        return function(request=lambda path: Request(path, rate_unit), **arguments)

    return run


def one_model(function: Callable[..., Any]) -> Callable[..., Any]:
    """Adds the argument MODEL and the options on reading it. The command gets the `model` and the chosen `hazards`."""

    @click.argument("path", metavar="MODEL", type=PATH)
    @reading_options
    @hazard_option
    @mission_time_option
    @wraps(function)
    def run(path: Path, request: Callable[[Path], Request], mission_time: float | None, **arguments: Any) -> Any:
        return function(model=with_mission_time(read_model(request(path)), mission_time), **arguments)

    return run


def with_mission_time(model: Model, hours: float | None) -> Model:
    return model if hours is None else replace(model, mission_time=hours)


def refuse_to_overwrite_inputs(model: Model, output: Path) -> None:
    """A written model has no comments, types or includes, so it would replace the user's file with less."""
    if output.exists() and any(source.path and output.samefile(source.path) for source in model.sources):
        raise ModelError.of(Code.UNWRITABLE, f"`{output}` is one of the inputs", None, "choose another name")
