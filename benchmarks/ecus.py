"""The worst of many ECUs of one size, beside their median: python benchmarks/ecus.py"""

import json
import statistics

from ecu_shape import ecu
from measure import HIPHOPS, SCRATCH, Cost, header, measure, row


def analysis(functions: int, seed: int) -> Cost:
    """Raises if a hazard has only bounds, since the command then fails."""
    path = SCRATCH / "ecu.json"
    path.write_text(json.dumps(ecu(functions, seed)))
    return measure(HIPHOPS, "analyze", path, "--json", "--list", "0", repeats=1)


header("components", "seeds", "median, s", "worst, s", "worst seed", "worst / median", "most MB")
for functions, seeds in ((8, range(30)), (40, range(10, 13))):
    costs = {seed: analysis(functions, seed) for seed in seeds}
    median = statistics.median(cost.seconds for cost in costs.values())
    worst_seed = max(costs, key=costs.__getitem__)
    worst, megabytes = costs[worst_seed].seconds, max(cost.megabytes for cost in costs.values())
    components = len(ecu(functions, worst_seed)["components"])
    row(f"{components:,}", f"{seeds[0]} to {seeds[-1]}", median, worst, worst_seed, worst / median, round(megabytes))
