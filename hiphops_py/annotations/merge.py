"""The merge: a later statement replaces an earlier one for the same key, and only for that key."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple, TypeVar

from ..model.system import Component, Model
from .statements import Addition, Amendment, Entry, Item, Statement, Whole

T = TypeVar("T")
Subject = TypeVar("Subject", Component, Model)


class Revision(NamedTuple):
    """How a subject came to be: `entry` was merged into `before`. `file` is 0 for the model, then 1 for the first overlay."""

    before: Any
    entry: Entry
    file: int


def merged(subject: T, statements: Iterable[Statement]) -> T:
    """A copy of a frozen dataclass with the statements applied in order. It shares all that they do not mention."""
    result = object.__new__(type(subject))  # `replace` is several times slower, and this runs for every component
    fields = vars(result)
    fields.update(vars(subject))
    copied: dict[str, dict[Any, Any]] = {}
    for statement in statements:
        key = statement.key
        if type(statement) is Whole:
            fields[key] = statement.value
        elif type(statement) is Addition:
            fields[key] = tuple(dict.fromkeys((*getattr(result, key), *statement.values)))
        elif type(statement) is Amendment and statement.name is None:
            fields[key] = merged(getattr(result, key) or statement.blank, statement.statements)
        else:
            if (items := copied.get(key)) is None:
                fields[key] = items = copied[key] = dict(getattr(result, key) or ())
            if type(statement) is Item:
                items[statement.name] = statement.value
            elif type(statement) is Amendment:
                items[statement.name] = merged(items.get(statement.name, statement.blank), statement.statements)
    return result


def revised(subject: Subject, entry: Entry, file: int, **identity: object) -> Subject:
    """The subject with the entry's statements merged in, and with a record of that. `identity` is its type and place."""
    statements: Sequence[Statement] = entry.statements
    if entry.alternatives:  # they stay entries until they are lowered, so as to follow later changes to their part
        statements = [
            *statements,
            *(Item("alternatives", name, own, own.span) for name, own in entry.alternatives.items()),
        ]
    result = merged(subject, statements)
    if entry.statements or entry.claims:
        identity["history"] = tuple.__new__(Revision, (subject, entry, file))
    vars(result).update(identity)
    return result


def revisions(subject: Component | Model) -> Iterator[Revision]:
    """The newest first."""
    while isinstance(revision := subject.history, Revision):
        yield revision
        subject = revision.before
