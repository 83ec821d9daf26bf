"""Zeroed buffers for the kernel."""

import mmap
from array import array
from contextlib import suppress
from typing import Any

_HUGE_PAGE = 2**21


def zeroed_ints(count: int) -> Any:
    """Large buffers come straight from the system, which takes them back the moment they are dropped."""
    if count * 4 < _HUGE_PAGE or not hasattr(mmap, "MADV_HUGEPAGE"):
        return array("i", [0]) * max(count, 1)
    try:
        block = mmap.mmap(-1, count * 4, flags=mmap.MAP_PRIVATE)
    except OSError as error:
        raise MemoryError from error
    with suppress(OSError):
        block.madvise(mmap.MADV_HUGEPAGE)  # access is random, so small pages thrash the TLB
    return memoryview(block).cast("i")
