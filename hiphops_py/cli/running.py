"""Runs a command: prints what it found, and turns every failure into a diagnostic and an exit status."""

import errno
import os
import sys
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import wraps
from typing import Any

import click

from ..diagnostics import Code, Diagnostic, LimitError, ModelError, guarded
from ..disk import recording_reads
from ..writers.results_json import envelope, json_pieces

DONE, FINDING, BAD_INPUT, LIMIT, CLOSED_PIPE = 0, 1, 2, 3, 141
_SHOWN_OF_A_KIND = {"error": 20, "warning": 2, "note": 1}
_MOST_OF_AN_AUDIT = 20  # each names another cell to mend
_MOST_PARTS_NAMED = 16
_COLOURS = {"error": "red", "warning": "yellow", "note": "cyan"}


@dataclass
class Outcome:
    """What a command found. Only the one of `content` (for JSON) and `text` that is wanted gets called."""

    content: Callable[[], dict[str, Any]] = dict
    text: Callable[[], Iterable[str]] = list
    diagnostics: Iterable[Diagnostic] = field(default_factory=list)
    status: int = DONE
    show_all: bool = False

    @classmethod
    def of(cls, error: ModelError) -> "Outcome":
        return cls(diagnostics=error.diagnostics, status=LIMIT if isinstance(error, LimitError) else BAD_INPUT)


def reporting(function: Callable[..., Outcome]) -> Callable[..., None]:
    """Gives a command `--json`, and the common handling of its outcome."""

    @click.option("--json", "as_json", is_flag=True, help="Print one JSON document, and nothing else.")
    @wraps(function)
    def run(as_json: bool, **arguments: Any) -> None:
        with recording_reads():
            outcome = guarded(function, **arguments)
        status = guarded(_present, Outcome.of(outcome) if isinstance(outcome, ModelError) else outcome, as_json)
        if isinstance(status, ModelError):  # much is computed only as it is printed
            show_diagnostics(list(status.diagnostics))
            status = Outcome.of(status).status
        sys.exit(status)

    return run


def _present(outcome: Outcome, as_json: bool) -> int:
    """Prints the outcome, and returns the exit status."""
    try:
        _print(outcome, as_json)
    except OSError as error:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or the flush at exit fails again
        if isinstance(error, BrokenPipeError) or (os.name == "nt" and error.errno == errno.EINVAL):
            return CLOSED_PIPE
        raise ModelError.of(Code.UNWRITABLE, f"cannot write the output: {error.strerror}") from None
    return outcome.status


def _print(outcome: Outcome, as_json: bool) -> None:
    diagnostics = list(outcome.diagnostics)
    show_diagnostics(diagnostics, outcome.show_all)
    if as_json:
        sys.stdout.writelines(json_pieces(envelope(outcome.content(), diagnostics)))
    else:
        for line in outcome.text():
            click.echo(line)
    sys.stdout.flush()


def printable(text: str) -> str:
    """Users' text without the control characters that would steer a terminal."""
    return text if text.isprintable() else "".join(c if c.isprintable() else repr(c)[1:-1] for c in text)


def _shortened(found: Diagnostic) -> Diagnostic:
    """A large board has hundreds of parts that are not fitted or not electrical."""
    parts = found.message.split(", ")
    if found.code != Code.NOT_FITTED or len(parts) <= _MOST_PARTS_NAMED:
        return found
    rest = f"and {len(parts) - _MOST_PARTS_NAMED:,} more; `check --all` and `--json` list them"
    return replace(found, message=f"{', '.join(parts[:_MOST_PARTS_NAMED])} {rest}")


def show_diagnostics(diagnostics: list[Diagnostic], show_all: bool = False) -> None:
    """Warnings of one kind are grouped: the first few in full, then how many more there are."""
    diagnostics = [found for found in diagnostics if not found.accepted]
    totals = Counter(found.code for found in diagnostics)
    seen: Counter[Code] = Counter()
    for found in sorted(diagnostics, key=lambda found: "" if found.severity == "error" else found.code):
        seen[found.code] += 1
        most = _MOST_OF_AN_AUDIT if found.code == Code.AUDIT else _SHOWN_OF_A_KIND[found.severity]
        if show_all or seen[found.code] <= most:
            shown = found if show_all else _shortened(found)
            label, _, rest = "\n".join(map(printable, str(shown).split("\n"))).partition(":")
            click.echo(f"{click.style(label, fg=_COLOURS[found.severity], bold=True)}:{rest}", err=True)
        elif seen[found.code] == most + 1:
            is_about_results = found.code[1] == "3" and found.code != Code.AUDIT  # `check` works out none of those
            where = "`--json` lists them" if is_about_results else "`check --all` and `--json` list them"
            click.echo(f"   ... and {totals[found.code] - most:,} more {found.code}; {where}", err=True)
    if warned := sorted(code for code in totals if code.severity == "warning"):
        click.echo(f"For a warning's meaning and remedy, run `hiphops check --explain {warned[0]}`.", err=True)


@contextmanager
def progress() -> Iterator[Callable[[str], None]]:
    """A status line on a terminal. It starts at the first message, so quick work pays nothing for it."""
    status: Any = None
    owner = os.getpid()  # a forked copy must leave the line, and its locks, alone

    def show(message: str) -> None:
        nonlocal status
        if os.getpid() != owner or not sys.stderr.isatty():
            return
        from rich.console import Console
        from rich.text import Text

        if status is None:
            status = Console(stderr=True).status("")
            status.start()
        status.update(Text(printable(message)))

    try:
        yield show
    finally:
        if status:
            status.stop()
