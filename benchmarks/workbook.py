"""The cost of writing all outputs for ten times the failure modes: python benchmarks/workbook.py"""

import shapes
from measure import HIPHOPS, SCRATCH, Cost, growth, growth_header, measure


def outputs(modes: int) -> Cost:
    (SCRATCH / "model.yaml").write_text(shapes.chain(modes))
    cost = measure(HIPHOPS, "analyze", SCRATCH / "model.yaml", "-o", SCRATCH / "out", repeats=2)
    print(f"<!-- {modes:,} modes: report.html has {(SCRATCH / 'out/report.html').stat().st_size / 2**20:.1f} MB -->")
    return cost


costs = [outputs(modes) for modes in (1_000, 3_000, 10_000, 30_000)]
growth_header()
growth("1,000 to 10,000 modes", costs[0], costs[2])
growth("3,000 to 30,000 modes", costs[1], costs[3])
