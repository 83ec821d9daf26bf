"""Recursion on a list instead of Python's stack, for depths that follow the size of a model."""

from collections.abc import Callable, Generator
from typing import Any, TypeVar

Answer = TypeVar("Answer")


def run_recursive(function: Callable[..., Generator[tuple[Any, ...], Answer, Answer]], *arguments: Any) -> Answer:
    """What `function` returns. It calls itself by yielding the arguments, and is sent the answer."""
    calls = [function(*arguments)]
    answer: Any = None
    while calls:
        try:
            calls.append(function(*calls[-1].send(answer)))
            answer = None
        except StopIteration as returned:
            calls.pop()
            answer = returned.value
    return answer  # type: ignore[no-any-return]
