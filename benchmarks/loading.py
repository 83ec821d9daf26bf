"""Loading 30,000 components, beside another installation: python benchmarks/loading.py OTHER_VENV"""

import sys
from pathlib import Path

import shapes
from measure import SCRATCH, header, measure, row

LOAD = "import sys, hiphops_py; hiphops_py.load(sys.argv[1])"
ROUNDS = 4

other = Path(sys.argv[1], "bin", "python")
header("shape", "how", "this, s", "other, s", "ratio")
for shape in (shapes.chain, shapes.stages_with_feedback, shapes.written_out):
    path = SCRATCH / "model.yaml"
    path.write_text(shape(30_000))
    for how, arguments in (("check", ["-m", "hiphops_py", "check"]), ("load", ["-c", LOAD])):
        # In turns, so that a busy moment hits both. `-P` keeps the current folder's package from standing in for the other's.
        turns = [
            [measure(python, "-P", *arguments, path, repeats=1).seconds for python in (sys.executable, other)]
            for _ in range(ROUNDS if how == "check" else 1)
        ]
        ours, theirs = map(min, zip(*turns, strict=True))
        row(shape.__name__, how, ours, theirs, ours / theirs)
