"""What `analyze` costs beside `check` on ECUs of many seeds, and how it grows: python benchmarks/ecus.py [SEEDS]"""

import json
import statistics
import sys
from typing import NamedTuple

from ecu_shape import ecu
from measure import HIPHOPS, SCRATCH, Cost, header, measure, row

SEEDS = range(int(sys.argv[1]) if sys.argv[1:] else 10)
SMALL, MEDIUM, LARGE = 8, 40, 80
REPEATS = 3


class Costs(NamedTuple):
    check: Cost
    analyze: Cost


def costs_of(functions: int, seed: int) -> Costs:
    """The quickest of a few runs of each. They take turns, so that a change in the machine's load falls on both.

    Raises if a hazard has only bounds, since the command then fails.
    """
    path = SCRATCH / "ecu.json"
    path.write_text(json.dumps(ecu(functions, seed)))
    checks, analyses = [], []
    for _ in range(REPEATS):
        checks.append(measure(HIPHOPS, "check", path, repeats=1))
        analyses.append(measure(HIPHOPS, "analyze", path, "--json", "--list", "0", repeats=1))
    return Costs(min(checks), min(analyses))


costs = {}
header("functions", "components", "median, s", "worst, s", "most MB", "worst analyze / check", "its seed")
for functions in (SMALL, MEDIUM, LARGE):
    costs[functions] = runs = [costs_of(functions, seed) for seed in SEEDS]
    seconds = [run.analyze.seconds for run in runs]
    ratios = [run.analyze.seconds / run.check.seconds for run in runs]
    components = f"{len(ecu(functions, 0)['components']):,}"
    megabytes = round(max(run.analyze.megabytes for run in runs))
    row(
        functions,
        components,
        statistics.median(seconds),
        max(seconds),
        megabytes,
        max(ratios),
        ratios.index(max(ratios)),
    )

pairs = [(small.analyze, large.analyze) for small, large in zip(costs[SMALL], costs[LARGE], strict=True)]
header("functions", "worst time ratio", "worst memory ratio")
row(
    f"{SMALL} to {LARGE}",
    max(large.seconds / small.seconds for small, large in pairs),
    max(large.megabytes / small.megabytes for small, large in pairs),
)
