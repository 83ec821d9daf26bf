"""The `hiphops` command: the only code that prints or exits."""

import gc
import io
import os
import sys
from importlib import import_module
from importlib.util import find_spec
from typing import Any

import click

from ..logic.kernel import ENGINE
from ..version import VERSION
from .stopping import INTERRUPTED, TERMINATED, announce, unwind_on_sigterm

_JOBS = {
    "Get results": {
        "analyze": "Fault trees, cut sets, FMEA and metrics.",
        "convert": "Write a model, or its trees, in another format.",
    },
    "Write a model": {
        "annotate": "Write or update an annotation file.",
        "check": "Report what is doubtful in a model, or explain a warning.",
        "show": "Parts as the analysis sees them, and where each thing was stated.",
        "schema": "JSON Schemas for editors.",
    },
    "Trust it, and keep it right": {
        "explain": "Inject faults, and follow them.",
        "test": "Run regression tests of annotations.",
        "diff": "What a change did to the safety results.",
        "verify": "Check the trees by independent simulation.",
    },
    "Improve a design": {
        "allocate": "The cheapest allocation of ASILs.",
        "explore": "Weak points, and the best safety mechanisms.",
        "optimize": "The Pareto front over alternatives and maintenance schedules.",
    },
    "Before there is a detailed model": {
        "redundancy": "Rank MooN architectures.",
        "budget": "The highest failure rates that meet the PMHF target.",
        "risk": "Rates, SIL and risk priorities from fault injection.",
    },
}
COMMANDS = [name for commands in _JOBS.values() for name in commands]


class _Commands(click.Group):
    """Imports a command only when it runs, to keep start-up short. It is a module here, or else a study's."""

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except KeyboardInterrupt as stop:  # click would exit with 1, which means a finding
            sys.exit(announce(stop))

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        width = max(map(len, COMMANDS))
        for job, commands in _JOBS.items():
            with formatter.section(job):
                formatter.write_dl([(name.ljust(width), summary) for name, summary in commands.items()])

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        name = {"analyse": "analyze", "optimise": "optimize"}.get(cmd_name, cmd_name)
        if name not in COMMANDS:
            return None
        module = f".{name}" if find_spec(f".{name}", __name__) else f"..studies.{name}.command"
        command: click.Command = import_module(module, __name__).command
        return command


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110})
@click.version_option(VERSION, message=f"hiphops-py %(version)s ({ENGINE} kernel)")
def cli() -> None:
    """Fault trees, cut sets, FMEAs and ISO 26262 metrics from a model of how components fail.

    Exit status: 0 done, 1 a finding, 2 bad input or usage, 3 a stated limit was reached.
    """


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # consoles are not all UTF-8
    sys.set_int_max_str_digits(0)  # a count of cut sets can be that long
    gc.set_threshold(2_000_000, 50, 100)  # a model is millions of small objects, and none is garbage
    unwind_on_sigterm()
    try:
        cli(prog_name="hiphops")
    except SystemExit as stop:
        if stop.code in (INTERRUPTED, TERMINATED):
            sys.stderr.flush()
            os._exit(int(stop.code))  # without waiting for a kernel thread to finish its slice
        gc.freeze()  # nor for a last collection
        raise
