"""The diagram beside variable elimination, on a folder of Open-PSA trees: python benchmarks/two_methods.py FOLDER"""

import math
import sys
import time
from pathlib import Path

from measure import header, row

import hiphops_py
from hiphops_py.analysis.quantify import probabilities_of
from hiphops_py.logic.contraction import Limits, plan_for
from hiphops_py.logic.network import to_network
from hiphops_py.logic.race import Resources
from hiphops_py.logic.simplify import simplify
from hiphops_py.logic.solver import TooLarge, solve
from hiphops_py.model.laws import Clock
from hiphops_py.synthesis import synthesize

LIMITS = Limits(cost=2**44, memory_bytes=2**32)
TOLERANCE = 1e-9


def compare(path: Path) -> list[float]:
    """Prints a row for each hazard. Returns the relative difference for those that both methods can do."""
    model = hiphops_py.load(path)
    trees, differences = synthesize(model), []
    for top in trees.tops.values():
        network, events = to_network(trees.tree, [top.node])
        chances = probabilities_of([trees.tree.event_at(node) for node in events], Clock(model))
        start = time.process_time()
        plan = plan_for(simplify(network), chances, LIMITS)
        if plan is None:
            row(path.stem, "", "too costly", "", "", time.process_time() - start)
            continue
        found = plan.probability()
        seconds, cost = time.process_time() - start, f"2^{math.log2(plan.cost + 1):.0f}"
        try:
            solution = solve(trees.tree, top.node, Resources(LIMITS.memory_bytes), with_cut_sets=False)
        except TooLarge:
            row(path.stem, "too large", f"{found:.10e}", "", cost, seconds)
            continue
        chance_at = dict(zip(events, chances, strict=True))
        expected = solution.function.probability([chance_at[node] for node in solution.events])
        differences.append(abs(found - expected) / (max(found, expected) or 1))
        row(path.stem, f"{expected:.10e}", f"{found:.10e}", f"{differences[-1]:.0e}", cost, seconds)
    return differences


def main(folder: Path) -> None:
    header("tree", "diagram", "elimination", "relative difference", "cost", "elimination, CPU s")
    differences = [difference for path in sorted(folder.glob("*.xml")) for difference in compare(path)]
    print(f"\nBoth methods did {len(differences)} trees, and differ by at most {max(differences):.0e}.")
    sys.exit(max(differences) > TOLERANCE)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
