"""Ctrl-C and SIGTERM both unwind the stack, so that drafts are removed and workers are stopped."""

import signal
from types import FrameType

import click

INTERRUPTED, TERMINATED = 130, 143


class _Terminated(KeyboardInterrupt):
    """Whatever cleans up after Ctrl-C does so after this."""


def unwind_on_sigterm() -> None:
    def unwind(number: int, frame: FrameType | None) -> None:
        signal.signal(signal.SIGTERM, signal.SIG_IGN)  # a second one must not cut the cleaning short
        raise _Terminated

    signal.signal(signal.SIGTERM, unwind)


def announce(stop: KeyboardInterrupt) -> int:
    """Says that the command was stopped, and returns the exit status for that."""
    is_terminated = isinstance(stop, _Terminated)
    click.echo("\nterminated" if is_terminated else "\ninterrupted", err=True)
    return TERMINATED if is_terminated else INTERRUPTED
