"""The attributes in which our own export notes what the format cannot say. Other tools pass over them."""

from collections.abc import Callable
from enum import StrEnum
from typing import TypeVar

from ...diagnostics import Code
from ..markup import Element
from .scopes import Scopes

Value = TypeVar("Value")


class Note(StrEnum):
    MISSION_TIME = "mission-time"
    DESCRIPTION = "hiphops-description"  # the label is taken by the real name
    RATE = "hiphops-rate"
    RENEWED = "hiphops-renewed"  # it can occur more than once
    STANDS_FOR = "hiphops-stands-for"  # the function that a fixed probability replaces
    CONDITION = "hiphops-condition"  # whether it counts as a fault
    TRANSIENT = "hiphops-transient"
    TARGETS = "hiphops-targets"


def read_note(scopes: Scopes, element: Element, note: Note, parse: Callable[[str], Value]) -> Value | None:
    for attributes in element.iterchildren("attributes"):
        for attribute in attributes:
            if attribute.get("name") == note:
                try:
                    return parse(attribute.get("value", ""))
                except ValueError as error:
                    scopes.error(Code.BAD_VALUE, str(error), attribute)
    return None
