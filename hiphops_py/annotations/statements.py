"""What a file says, before anything is merged.

A statement's `key` names a field of its subject: a component, a hazard, a mechanism or the model. Its class says how it
meets what was said before.
"""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import PurePath
from typing import Any, NamedTuple

from ..diagnostics import Source, Span
from ..model.system import NOTHING, Coverage, Located, Model

PORT_KEYS = ("inputs", "outputs", "ports")
WIRING_KEYS = ("connections", "members")
_LOWERED_KEYS = {"effects", "stand_in", "designators"}


class Whole(NamedTuple):
    """A value that replaces the earlier one, such as a rate."""

    key: str
    value: Any
    span: Span | None


class Item(NamedTuple):
    """One value of a mapping, such as a failure mode or a rule. It replaces the earlier one of that name."""

    key: str
    name: Hashable
    value: Any
    span: Span | None


class Addition(NamedTuple):
    """More values for a list that adds up, such as `safe`."""

    key: str
    values: tuple[Any, ...]
    span: Span | None


class Amendment(NamedTuple):
    """Statements about a record, which keeps what they do not mention. It is `blank` if it is new.

    The record is an item of a mapping, such as a hazard; with no `name` it is the field itself, such as its targets.
    """

    key: str
    name: Hashable
    blank: Any
    statements: Sequence["Statement"]
    span: Span | None


class Presence(NamedTuple):
    """A mapping is there, though it adds no item: a part with `deviations: {}` has rules, and so passes nothing on."""

    key: str
    span: Span | None


Statement = Whole | Item | Addition | Amendment | Presence


class Claim(NamedTuple):
    """A mechanism's coverage of a fault. What is not among the coverage's `places` is left to the mechanism.

    The mechanism "" stands for any: its figures cap those of earlier claims.
    """

    mechanism: str
    coverage: Coverage


@dataclass(slots=True)
class Entry:
    """All that one place in a file says of one subject. `components` are by name or by wildcard."""

    statements: Sequence[Statement] = ()
    span: Span | None = None
    type: Located | None = None
    components: Mapping[str, "Entry"] = NOTHING
    alternatives: Mapping[str, "Entry"] = NOTHING
    claims: Sequence[Claim] = ()
    may_be_wildcard: bool = False  # in a model, its name has a `*` or a `?`, and nothing shows it to be a part's own

    @property
    def type_name(self) -> str | None:
        return self.type.path[0] if self.type else None

    def says(self, *keys: str) -> bool:
        return bool(self.statements) and any(statement.key in keys for statement in self.statements)

    def is_true(self, key: str) -> bool:
        return any(isinstance(own, Whole) and own.key == key and own.value for own in self.statements)

    def walk(self) -> list["Entry"]:
        """This entry and all within it."""
        entries = [self]
        for entry in entries:
            if entry.components or entry.alternatives:
                entries += [*entry.components.values(), *entry.alternatives.values()]
        return entries


@dataclass
class Annotations:
    """One file, with all that it includes. `settings` are about the model, and `root` about its top system."""

    source: Source
    settings: Entry = field(default_factory=Entry)
    root: Entry = field(default_factory=Entry)
    types: Mapping[str, Entry] = NOTHING
    mechanism_types: Mapping[str, Entry] = NOTHING
    mechanisms: Mapping[str, Entry] = NOTHING

    @classmethod
    def of(cls, imported: Model) -> "Annotations":
        """An importer says all in the model itself, so its file has no statements."""
        return cls(Source(imported.name))

    @property
    def stem(self) -> str:
        return PurePath(self.source.name).stem

    @cached_property
    def entries(self) -> list[Entry]:
        """Those about components and their types."""
        return [entry for top in (self.root, *self.types.values()) for entry in top.walk()]

    @cached_property
    def keys(self) -> set[str]:
        """All that it says of any component or type. A large model that uses few is spared the passes for the others."""
        return {statement.key for entry in self.entries for statement in entry.statements}

    @property
    def needs_lowering(self) -> bool:
        return bool(self.keys & _LOWERED_KEYS) or any(entry.claims or entry.alternatives for entry in self.entries)
