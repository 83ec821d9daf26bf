"""Integer programs that pick one option from each of several groups."""

import ctypes
import math
import os
import sys
import time
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from itertools import accumulate, pairwise
from typing import Any, NamedTuple

from ..api.arguments import Quantity, parsed
from ..model.quantities import parse_seconds

DEFAULT_SECONDS = 60
Terms = Mapping[tuple[int, int], float]  # a coefficient for some (group, option)s
_OPTIMAL, _INFEASIBLE = 0, 2


class Deadline:
    def __init__(self, seconds: float) -> None:
        self._end = time.monotonic() + seconds

    @property
    def left(self) -> float:
        return max(self._end - time.monotonic(), 0.0)


def deadline_after(time_limit: Quantity) -> Deadline:
    """The deadline that starts now. The limit is in seconds unless it has a unit."""
    return Deadline(parsed("time_limit", time_limit, parse_seconds))


class Answer(NamedTuple):
    """Nothing costs less than `bound`, which is infinite if there is no solution. `picks` is None if none was found."""

    picks: tuple[int, ...] | None
    bound: float
    is_proved: bool


class Choices:
    """`costs` has the cost of each option of each group."""

    def __init__(self, costs: Sequence[Sequence[float]]) -> None:
        self.costs = costs
        self.rows: list[tuple[Terms, float, float]] = []

    def require(self, terms: Terms, lowest: float = -math.inf, highest: float = math.inf) -> None:
        self.rows.append((terms, lowest, highest))

    def cost_of(self, picks: Sequence[int]) -> float:
        return float(f"{math.fsum(costs[pick] for costs, pick in zip(self.costs, picks, strict=True)):.13g}")

    def solve(self, deadline: Deadline, stretched: int = 0) -> Answer:
        """The cheapest picks; or those for which the first `stretched` rows' upper ends must rise the least."""
        import numpy as np
        from scipy.optimize import Bounds, LinearConstraint, milp
        from scipy.sparse import csr_array

        starts = list(accumulate(map(len, self.costs), initial=0))
        size = starts[-1]  # the column after the options is the stretch
        one_each = [
            ({(group, option): 1.0 for option in range(len(costs))}, 1.0, 1.0) for group, costs in enumerate(self.costs)
        ]
        rows = [*self.rows, *one_each, ({}, 0.0, 0.0)]
        entries = [
            (value, number, starts[g] + o) for number, row in enumerate(rows) for (g, o), value in row[0].items()
        ]
        entries += [(-float(number < stretched), number, size) for number in range(max(stretched, 1))]
        values, at_rows, at_columns = zip(*entries, strict=True)
        matrix = csr_array(
            (values, (np.array(at_rows, np.int32), np.array(at_columns, np.int32))), shape=(len(rows), size + 1)
        )
        prices = np.array([cost for costs in self.costs for cost in costs] + [0.0])
        unit = prices[prices > 0].min() if prices.any() else 1.0  # the solver's gap is absolute
        result = _aside(
            milp,
            np.eye(1, size + 1, size)[0] if stretched else prices / unit,
            integrality=np.array([1] * size + [0]),
            bounds=Bounds(0, [1.0] * size + [math.inf]),
            constraints=LinearConstraint(matrix, [row[1] for row in rows], [row[2] for row in rows]),
            options={"time_limit": max(deadline.left, 0.01), "mip_rel_gap": 0},
        )
        if result.status == _INFEASIBLE:
            return Answer(None, math.inf, True)
        if result.x is None:
            return Answer(None, 0.0, False)
        picks = tuple(int(np.argmax(result.x[start:end])) for start, end in pairwise(starts))
        is_proved = result.status == _OPTIMAL
        return Answer(
            picks, self.cost_of(picks) if is_proved else max(float((result.mip_dual_bound or 0) * unit), 0.0), is_proved
        )


def _aside(solver: Callable[..., Any], *arguments: Any, **keywords: Any) -> Any:
    """On another thread, so that Ctrl-C acts at once; and muted, since HiGHS has a stray print that would spoil JSON."""
    pool, output = ThreadPoolExecutor(1), os.dup(1)
    try:
        with open(os.devnull, "wb") as nowhere:
            os.dup2(nowhere.fileno(), 1)
        return pool.submit(solver, *arguments, **keywords).result()
    finally:
        ctypes.CDLL("ucrtbase" if sys.platform == "win32" else None).fflush(None)
        os.dup2(output, 1)
        os.close(output)
        pool.shutdown(wait=False)
