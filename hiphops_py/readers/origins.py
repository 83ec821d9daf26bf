"""Keeps track of the files that a run reads, so that none of its outputs replaces one."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from ..diagnostics.spans import Origin

_RECORD: ContextVar[set[Origin]] = ContextVar("files read")


@contextmanager
def recording_reads() -> Iterator[set[Origin]]:
    """Collects every file that is opened within it, also one that then turns out to be broken."""
    origins: set[Origin] = set()
    token = _RECORD.set(origins)
    try:
        yield origins
    finally:
        _RECORD.reset(token)


def note_reads(origins: Iterable[Origin | None]) -> None:
    _RECORD.get(set()).update(filter(None, origins))


def files_read() -> frozenset[Origin]:
    return frozenset(_RECORD.get(set()))
