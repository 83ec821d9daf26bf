"""Turns every failure into diagnostics, so that no input gives a traceback."""

import os
from collections.abc import Callable
from typing import Any, TypeVar

from .codes import Code
from .messages import LimitError, ModelError

T = TypeVar("T")


def guarded(function: Callable[..., T], *arguments: Any, **keywords: Any) -> T | ModelError:
    try:
        return function(*arguments, **keywords)
    except ModelError as error:
        return error
    except MemoryError:
        return LimitError.of(Code.MEMORY_LIMIT, "the memory ran out")
    except Exception as error:
        if os.environ.get("HIPHOPS_DEBUG"):
            raise
        message = f"this is a fault of hiphops-py, not of the input: {type(error).__name__}: {error}"
        return ModelError.of(Code.INTERNAL, message, None, "please report it; HIPHOPS_DEBUG=1 shows where it happened")
