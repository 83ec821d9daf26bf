"""A fault has much the same row in the FMEDA of every hazard, so what follows from a row is worked out once."""

from collections.abc import Callable
from typing import Concatenate, Generic, ParamSpec, TypeVar

from ..analysis.fmeda import Row

T = TypeVar("T")
P = ParamSpec("P")


class RowMemo(Generic[T]):
    """Rows cannot be hashed. It keeps the last one of each fault and class, and compares."""

    def __init__(self) -> None:
        self._known: dict[object, tuple[Row, T]] = {}

    def of(self, row: Row, work_out: Callable[Concatenate[Row, P], T], /, *more: P.args, **named: P.kwargs) -> T:
        """What `work_out` gives for the row, or gave for an equal one. The caller must not change it."""
        key = row.event or row.part, row.fault_class, row.safety_related
        known = self._known.get(key)
        if known is None or known[0] != row:
            known = self._known[key] = row, work_out(row, *more, **named)
        return known[1]
