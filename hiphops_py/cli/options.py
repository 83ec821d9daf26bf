"""Options that several commands share, so that they are spelt alike."""

from collections.abc import Callable
from dataclasses import fields
from functools import partial, wraps
from pathlib import Path
from typing import Any, TypeVar

import click

from ..analysis.cut_sets import DEFAULT_LISTED
from ..model import quantities
from ..model.goals import require_trees
from ..readers import Request, read_model
from ..readers.depth import parse_depth
from ..workers import Workers

Command = TypeVar("Command", bound=Callable[..., Any])
_WITHOUT_TREES = ("show",)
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


def split_pair(text: str, may_be_empty: bool = False) -> tuple[str, str]:
    name, sign, value = text.partition("=")
    if not (name.strip() and sign and (value.strip() or may_be_empty)):
        raise ValueError(f"`{text}` is not of the form NAME=VALUE")
    return name.strip(), value.strip()


TIME = Parsed("time", quantities.parse_time)
FRACTION = Parsed("fraction", quantities.parse_fraction)

column_option = click.option(
    "--column",
    "columns",
    type=Parsed("KEY=HEADER", partial(split_pair, may_be_empty=True)),
    multiple=True,
    callback=lambda context, option, pairs: dict(pairs),
    help="Which column of a sheet holds KEY, or `KEY=` to leave it out; repeatable.",
)
hazard_option = click.option("--hazard", "hazards", multiple=True, metavar="NAME", help="Only this hazard; repeatable.")
seed_option = click.option(
    "--seed", type=click.IntRange(0), default=0, metavar="S", help="The seed of all random choices."
)
max_memory_option = click.option(
    "--max-memory",
    type=Parsed("size", quantities.parse_bytes),
    help="For building diagrams, such as 2GB. Default: half of the machine's, and at most 4GB.",
)


pmhf_method_option = click.option(
    "--pmhf-method",
    type=click.Choice(["fault_tree", "rate_sum"]),
    help="The PMHF that decides, in place of the model's.",
)


def named_option(flag: str, metavar: str, parse: Callable[[str], Any], help: str) -> Callable[[Command], Command]:
    """A repeatable value for one thing (`NAME=VALUE`), or for all. The command gets a mapping, in which all is ""."""

    def read(text: str) -> list[tuple[str, Any]]:
        pairs = map(split_pair, text.split(",")) if "=" in text else [("", text)]
        return [(name, parse(value)) for name, value in pairs]

    def merge(context: click.Context, option: click.Parameter, given: list[list[tuple[str, Any]]]) -> dict[str, Any]:
        return dict(pair for pairs in given for pair in pairs)

    return click.option(flag, type=Parsed(metavar, read), metavar=metavar, multiple=True, callback=merge, help=help)


def list_option(help: str, default: int = DEFAULT_LISTED) -> Callable[[Any], Any]:
    count = Parsed("N|all", lambda text: None if text.lower() == "all" else quantities.parse_count(text))
    return click.option("--list", "listed", type=count, default=default, show_default=True, help=help)


def reading_options(function: Callable[..., Any]) -> Callable[..., Any]:
    """Adds the options on how a model is read. The command gets `request`, which makes one for a path."""

    @click.option(
        "-a", "--annotations", type=PATH, multiple=True, metavar="FILE", help="An annotation file; repeatable."
    )
    @click.option(
        "--with", "with_files", type=PATH, multiple=True, metavar="FILE", help="More of an Open-PSA model; repeatable."
    )
    @click.option(
        "--assume-failures", is_flag=True, help="Give each block with no annotations one generic failure mode."
    )
    @click.option(
        "--variant", "variants", multiple=True, metavar="CHOICE", help="A Simulink variant choice; repeatable."
    )
    @click.option("--search-path", type=PATH, multiple=True, metavar="DIR", help="More Simulink libraries and models.")
    @click.option("--mission-time", type=TIME, help="In place of the model's, such as `15 years`.")
    @pmhf_method_option
    @click.option(
        "--depth", type=Parsed("N|auto", parse_depth), help="Each subsystem at this depth is one part, in a first FMEA."
    )
    @named_option("--asil", "[GOAL=]ASIL", quantities.parse_asil, "Of an FMEDA's goals, in place of their titles'.")
    @click.option(
        "--catalog", "catalogs", type=PATH, multiple=True, metavar="FILE|mil217", help="Rates for a board; repeatable."
    )
    @click.option("--environment", default="", metavar="CODE", help="For `--catalog mil217`, such as GM.")
    @click.option("--quality", default="", metavar="LEVEL", help="For `--catalog mil217`, such as commercial.")
    @column_option
    @click.option(
        "--rate-unit",
        type=Parsed("unit", quantities.check_rate_unit),
        default="",
        help="Of bare rates in XML or a sheet, such as FIT.",
    )
    @wraps(function)
    def run(**arguments: Any) -> Any:
        arguments["needed"] = arguments.get("hazards", ())
        reading = {field.name: arguments.pop(field.name) for field in fields(Request)[1:]}
        return function(request=lambda path: Request(path, **reading), **arguments)

    return run


def many_workers(function: Callable[..., Any]) -> Callable[..., Any]:
    """Adds the options on where tasks run. The command gets `workers`."""

    @click.option("--jobs", type=click.IntRange(1, 1024), default=1, metavar="N", help="Work in N processes.")
    @click.option("--scheduler", metavar="ADDRESS", help="Work on a Dask cluster.")
    @wraps(function)
    def run(jobs: int, scheduler: str | None, **arguments: Any) -> Any:
        return function(workers=Workers(jobs, scheduler), **arguments)

    return run


def one_model(function: Callable[..., Any]) -> Callable[..., Any]:
    """Adds the argument MODEL and the options on reading it. The command gets the `model` and the chosen `hazards`."""

    @click.argument("path", metavar="MODEL", type=PATH)
    @reading_options
    @hazard_option
    @wraps(function)
    def run(path: Path, request: Callable[[Path], Request], **arguments: Any) -> Any:
        model = read_model(request(path))
        if (command := click.get_current_context().command.name) not in _WITHOUT_TREES:
            require_trees(model, f"`{command}`")
        return function(model=model, **arguments)

    return run
