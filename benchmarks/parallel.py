"""A product line of 200 variants, on one process and on two: python benchmarks/parallel.py"""

import shapes
from measure import HIPHOPS, SCRATCH, header, measure, row

paths = [SCRATCH / f"variant{number}.yaml" for number in range(200)]
for number, path in enumerate(paths):
    path.write_text(shapes.stages_with_feedback(200 + number))
one, two = (measure(HIPHOPS, "analyze", *paths, "--jobs", jobs, repeats=2).seconds for jobs in (1, 2))
header("variants", "--jobs 1, s", "--jobs 2, s", "times faster")
row(len(paths), one, two, one / two)
