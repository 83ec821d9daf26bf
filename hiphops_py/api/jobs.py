"""What the result of every job offers: its JSON, and its tables as rows."""

import json
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from ..diagnostics import Diagnostic
from .arguments import one_of

Row = dict[str, str | int | float | bool | None]
Tables = Mapping[str, Callable[[], Iterable[Row]]]  # by name; each is made only when it is asked for


class WithTables(ABC):
    @abstractmethod
    def _tables(self) -> Tables: ...

    @property
    def table_names(self) -> tuple[str, ...]:
        """The names that `table` takes."""
        return tuple(self._tables())

    def table(self, name: str) -> list[Row]:
        """The rows of a table, as flat dicts that `pandas.DataFrame` takes as they are."""
        return list(self._tables()[one_of("name", name, self.table_names)]())


@dataclass(frozen=True, kw_only=True)
class JobResult(WithTables):
    """The result of a function that does a command's job."""

    diagnostics: tuple[Diagnostic, ...] = field(repr=False)

    @abstractmethod
    def content(self) -> dict[str, Any]:
        """The job's own part of the JSON."""

    def to_dict(self) -> dict[str, Any]:
        """The document that the command prints with `--json`."""
        from ..writers.results_json import envelope

        return as_printed(envelope(self.content(), self.diagnostics))


def as_printed(document: dict[str, Any]) -> dict[str, Any]:
    """The document as a reader of its JSON gets it: plain lists, text for keys, and None for infinity."""
    from ..writers.results_json import json_pieces

    printed: dict[str, Any] = json.loads("".join(json_pieces(document)))
    return printed


def flat(record: Mapping[str, Any]) -> Row:
    """The record as a row, in which the entries of a mapping are columns of their own.

    >>> flat({"cost": 3, "choices": {"Pump": "twin"}})
    {'cost': 3, 'choices.Pump': 'twin'}
    """
    row: Row = {}
    for key, value in record.items():
        if isinstance(value, Mapping):
            row |= {f"{key}.{inner}": cell for inner, cell in flat(value).items()}
        else:
            row[key] = value
    return row
