"""Where each thing that the analysis sees was stated, and what it overrode."""

from collections.abc import Hashable, Iterator, Mapping
from typing import Any, NamedTuple

from ..diagnostics import Span
from ..model.system import Component, Model
from .merge import merged, revisions
from .statements import Addition, Amendment, Item, Presence

Slot = tuple[str, Hashable]  # a key, and for a mapping the name of one item
_ABSENT = object()


class Stated(NamedTuple):
    value: Any
    span: Span | None


class Fact(NamedTuple):
    """One value of a subject. `overrode` holds the earlier ones, the newest first."""

    key: str
    name: Hashable
    stated: Stated
    overrode: list[Stated]


def facts_of(subject: Component | Model, keys: tuple[str, ...]) -> Iterator[Fact]:
    """What a finished component or model holds under these keys: for a mapping, each item."""
    past = _past(subject)
    for key in keys:
        value = getattr(subject, key)
        if isinstance(value, Mapping):
            slots = list(value.items())
        else:
            is_said = (key, None) in past or value != getattr(type(subject), key)
            slots = [(None, value)] if is_said and value is not None else []
        for name, item in slots:
            newest, *earlier = past.get((key, name)) or [Stated(item, _place(item, subject))]
            overrode = [own for own in earlier if own.value != newest.value]
            yield Fact(key, name, Stated(item, newest.span), overrode)


def _past(subject: Component | Model) -> dict[Slot, list[Stated]]:
    """For each slot that a statement touched, the values that it has had, the newest first."""
    past: dict[Slot, list[Stated]] = {}
    first = subject
    for revision in revisions(subject):
        after = merged(revision.before, revision.entry.statements)
        for statement in revision.entry.statements:
            if not isinstance(statement, Presence):
                slot = statement.key, statement.name if isinstance(statement, Item | Amendment) else None
                value = _value_at(after, slot)
                is_blank = isinstance(statement, Amendment) and not statement.statements
                is_kept = isinstance(statement, Addition) and slot in past  # what adds up overrides nothing
                if not is_kept and not (is_blank and _value_at(revision.before, slot) is not _ABSENT):
                    past.setdefault(slot, []).append(Stated(value, statement.span))
        first = revision.before
    for slot, values in past.items():  # what an importer said, before any statement
        value = _value_at(first, slot)
        if value is not _ABSENT and value != getattr(type(subject), slot[0]) and slot[0] not in ("safe", "ignores"):
            values.append(Stated(value, _place(value, first)))
    return past


def _value_at(subject: Any, slot: Slot) -> Any:
    key, name = slot
    value = getattr(subject, key)
    return value if name is None else (value or {}).get(name, _ABSENT)


def _place(value: object, subject: object) -> Span | None:
    span: Span | None = getattr(value, "span", None) or getattr(subject, "span", None)
    return span
