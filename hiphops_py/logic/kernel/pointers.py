"""Interpreted, a buffer stands for the pointer to its first item. `pointers.pxd` has the compiled form."""

from typing import Any


def ints(buffer: Any) -> Any:
    return buffer


floats = ints
