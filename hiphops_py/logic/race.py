"""Builds a module's BDD under whichever variable order proves cheapest."""

import math
from collections.abc import Callable, Container, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from .kernel import manager
from .orders import candidate_orders
from .programs import Cone, Program

SLICE = 1 << 20  # expansions between two looks at progress: about a tenth of a second
_FIRST_TRY = 30_000
_HEAD_START = 2 * SLICE  # for the elimination order on covered events, where it nearly always wins
_THINNING = 200_000  # from rounds of this size on, each drops its last run until two are left
_MOST_AFTER_THINNING = 4  # so that more candidate orders do not make the costly rounds longer


@dataclass
class Resources:
    """What the kernel may use. `progress` is told the share of the current program that is done, and its nodes."""

    memory_bytes: int = 2**31
    threads: int = 2
    progress: Callable[[float, int], None] | None = None

    @property
    def most_nodes(self) -> int:
        return max(self.memory_bytes // manager.BYTES_PER_NODE, 1)


@dataclass
class Built:
    """A frozen diagram: its table, the operand of each output, and the network's node at each level."""

    table: Any
    roots: list[int]
    variables: list[int]


class Run:
    """A program on its way through the kernel."""

    def __init__(
        self, program: Program, zero_suppressed: bool = False, budget: int = -1, negated: Container[int] = ()
    ) -> None:
        self.program = program
        self.manager = manager.Manager(
            program.steps,
            program.outputs,
            levels=len(program.variables),
            zero_suppressed=zero_suppressed,
            budget=budget,
            negated=[level for level, node in enumerate(program.variables) if node in negated],
        )
        self.out_of_memory = False

    @property
    def share_done(self) -> float:
        return 3 * int(self.manager.position) / max(len(self.program.steps), 1)

    def advance(self, fuel: int, most_nodes: int) -> bool:
        """Whether the program is done after `fuel` more expansions. It is not if it has run out of memory."""
        try:
            return self.manager.run(fuel, most_nodes)
        except MemoryError:
            self.out_of_memory = True
            return False

    def complete(self, resources: Resources, most_fuel: float = float("inf")) -> None:
        """Run to the end, or raise MemoryError."""
        if self.advance(_FIRST_TRY, resources.most_nodes):
            return
        while not (self.out_of_memory or most_fuel <= 0):
            if _advance_all([self], SLICE, resources.most_nodes, resources):
                return
            most_fuel -= SLICE
        raise MemoryError

    def freeze(self) -> Built:
        return Built(*self.manager.freeze(), self.program.variables)

    def finish(self, resources: Resources, most_fuel: float = float("inf")) -> Built:
        """The frozen diagram, after running to the end. Raises MemoryError."""
        self.complete(resources, most_fuel)
        return self.freeze()


def race(cone: Cone, resources: Resources) -> Run:
    """The first run to finish. Rounds are measured in work, not time, so the winner is the same on every machine.

    Raises MemoryError. Modules with several outputs make a diagram many times larger when it is stored, so with those
    the race also ends once it has taken an expansion for each node that memory holds.
    """
    orders = _distinct(candidate_orders(cone))
    runs = [Run(cone.program(next(orders)))]
    head_start = _HEAD_START if cone.has_pairs else _FIRST_TRY
    if runs[0].advance(head_start + len(runs[0].program.steps), resources.most_nodes):
        return runs[0]
    work_left = resources.most_nodes - head_start if cone.has_pairs else math.inf
    if work_left <= 0:
        raise MemoryError
    runs += [Run(cone.program(order)) for order in orders]
    return _race_in_rounds(runs, resources, work_left)


def _race_in_rounds(runs: list[Run], resources: Resources, work_left: float) -> Run:
    """The first run to finish, in ever longer rounds in which they share the memory. It empties `runs` as they drop out."""
    fuel = _FIRST_TRY
    leader, furthest, had_all_memory = runs[0].program, 0.0, False
    _drop_exhausted(runs)
    while runs:
        if winner := _advance_all(runs, fuel, resources.most_nodes // len(runs), resources):
            return winner
        work_left -= fuel * len(runs)
        leader_failed_alone = len(runs) == 1 and runs[0].out_of_memory and runs[0].share_done >= furthest
        if work_left <= 0 or leader_failed_alone:
            raise MemoryError
        runs.sort(key=lambda run: -run.share_done)
        if runs[0].share_done >= furthest:
            leader, furthest = runs[0].program, runs[0].share_done
            had_all_memory = runs[0].out_of_memory and 2 * runs[0].manager.capacity > resources.most_nodes
        if fuel >= _THINNING:
            survivors = max(2, min(len(runs) - 1, _MOST_AFTER_THINNING))
            del runs[survivors:]
        _drop_exhausted(runs)
        fuel = min(2 * fuel, SLICE)
    if had_all_memory:
        raise MemoryError
    alone = Run(leader)  # it got furthest, on only a share of the memory
    alone.complete(resources)
    return alone


def _drop_exhausted(runs: list[Run]) -> None:
    """In place, so that no other list keeps their memory."""
    runs[:] = [run for run in runs if not run.out_of_memory]


def _distinct(orders: Iterator[list[int]]) -> Iterator[list[int]]:
    seen = []
    for order in orders:
        if order not in seen:
            seen.append(order)
            yield order


def _advance_all(runs: Sequence[Run], fuel: int, most_nodes: int, resources: Resources) -> Run | None:
    """The first of the runs that is done after one round, if any.

    They run on worker threads, which leaves this one free to take Ctrl-C at once.
    """
    from concurrent.futures import ThreadPoolExecutor

    pool = ThreadPoolExecutor(resources.threads)
    try:
        finished = list(pool.map(lambda run: run.advance(fuel, most_nodes), runs))
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
    if resources.progress:
        resources.progress(max(run.share_done for run in runs), sum(run.manager.capacity for run in runs))
    return runs[finished.index(True)] if any(finished) else None
