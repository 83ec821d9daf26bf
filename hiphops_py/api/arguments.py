"""Checks what a script passes. A quantity is a number, or text as a model has it, such as "10 FIT"."""

import os
from collections.abc import Callable, Collection, Iterable, Mapping
from numbers import Integral
from pathlib import Path
from typing import Any, TypeVar

from ..diagnostics import Code, ModelError, suggest

T = TypeVar("T")
PathLike = str | os.PathLike[str]
Quantity = float | str
Names = str | Iterable[str]
ByName = Quantity | Mapping[str, Quantity]  # one value for all, or one for each name; "" stands for the rest


class ArgumentError(ModelError, ValueError):
    """A function was given something that it cannot use."""


def bad_argument(argument: str, cause: str, help: str = "") -> ArgumentError:
    return ArgumentError.of(Code.BAD_VALUE, f"argument `{argument}`: {cause}", None, help)


def parsed(argument: str, value: object, parse: Callable[[str], T]) -> T:
    """The value as `parse` reads its text, so that a script and a command line are held to the same rules."""
    try:
        return parse(str(value))
    except ValueError as error:
        raise bad_argument(argument, str(error)) from None


def optional(argument: str, value: object, parse: Callable[[str], T]) -> T | None:
    return None if value is None else parsed(argument, value, parse)


def whole_number(argument: str, value: object, least: int = 0) -> int:
    is_whole = isinstance(value, Integral) or (isinstance(value, float) and value.is_integer())
    if is_whole and not isinstance(value, bool) and (number := int(value)) >= least:  # type: ignore[call-overload]
        return int(number)
    raise bad_argument(argument, f"{value!r} is not a whole number of at least {least}")


def how_many_listed(listed: object) -> int | None:
    """The count of `--list`, in which None is all."""
    return None if listed is None else whole_number("listed", listed)


def one_of(argument: str, value: object, choices: Collection[str]) -> str:
    if not isinstance(value, str) or value not in choices:
        raise bad_argument(argument, f"{value!r} is none of {', '.join(choices)}", suggest(str(value), choices))
    return value


def several(argument: str, value: Any) -> tuple[Any, ...]:
    """The items of a list. One text, path or mapping is a list of one, and None is an empty one."""
    if value is None:
        return ()
    if isinstance(value, str | os.PathLike | Mapping):
        return (value,)
    if not isinstance(value, Iterable):
        raise bad_argument(argument, f"{value!r} is not a list")
    return tuple(value)


def names(argument: str, value: object) -> tuple[str, ...]:
    items = several(argument, value)
    for item in items:
        if not isinstance(item, str):
            raise bad_argument(argument, f"{item!r} is not a name")
    return tuple(map(str, items))  # numpy has its own kind of text


def as_path(argument: str, value: object) -> Path:
    if not isinstance(value, str | os.PathLike):
        raise bad_argument(argument, f"a {type(value).__name__} is not a path")
    return Path(value)


def paths(argument: str, value: object) -> tuple[Path, ...]:
    return tuple(as_path(argument, item) for item in several(argument, value))


def parsed_list(argument: str, value: object, parse: Callable[[list[str]], T]) -> T:
    """As `parsed`, for a list whose items are checked together."""
    texts = list(map(str, several(argument, value)))
    return parsed(argument, value, lambda _: parse(texts))


def by_name(argument: str, value: object, parse: Callable[[str], T]) -> dict[str, T]:
    """The values of a mapping, each parsed. A single value is for all names, and comes under ""."""
    if value is None:
        return {}
    values = value if isinstance(value, Mapping) else {"": value}
    return {str(name): parsed(argument, item, parse) for name, item in values.items()}


def for_each(known: Collection[str], values: Mapping[str, T], kind: str) -> dict[str, T]:
    """The values of `by_name`, for those of the `known` names that have one. Raises ModelError for any other name."""
    for name in sorted(values.keys() - {"", *known}):
        raise ModelError.of(Code.USAGE, f"there is no {kind} `{name}`", None, suggest(name, known))
    return {name: values[name if name in values else ""] for name in known if name in values or "" in values}
