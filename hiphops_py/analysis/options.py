"""What the user can ask of an analysis."""

import os
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

from ..logic.race import Resources
from ..workers import Workers

DEFAULT_STATES = 500_000
_MOST_DEFAULT_MEMORY = 4 * 2**30


@dataclass(frozen=True)
class Options:
    """`max_order` and `cut_off` limit only the cut sets that are counted and listed: never a probability or a metric."""

    max_order: int | None = None
    cut_off: float | None = None
    cut_sets: bool = True
    prime_implicants: bool = False
    samples: int = 0
    seed: int = 0
    time_steps: int = 0
    full: bool = False
    max_memory: int | None = None
    workers: Workers = field(default_factory=Workers)
    progress: Callable[[str], None] | None = field(default=None, compare=False)
    max_states: int = DEFAULT_STATES  # that are explored of one Markov chain

    def resources(self, task: str = "") -> Resources:
        def tell(share: float, nodes: int) -> None:
            if self.progress:
                self.progress(f"{task}: {share:.0%} of a diagram, room for {nodes:,} nodes")

        return Resources(self.max_memory or default_memory(), min(os.cpu_count() or 1, 4), tell)


@cache
def default_memory() -> int:
    """Half of what the machine or its container has, and at most 4 GB."""
    sizes = [2 * _MOST_DEFAULT_MEMORY]
    with suppress(AttributeError, ValueError, OSError):
        sizes.append(os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES"))
    with suppress(ValueError, OSError):
        sizes.append(int(Path("/sys/fs/cgroup/memory.max").read_text()))
    return min(sizes) // 2
