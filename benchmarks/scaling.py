"""Start-up, and the cost of ten times the components: python benchmarks/scaling.py"""

import sys
from collections.abc import Callable
from pathlib import Path

import shapes
from measure import HIPHOPS, ROOT, SCRATCH, Cost, growth, growth_header, header, measure, row

LOAD = "import sys, yaml; yaml.load(open(sys.argv[1]), yaml.CSafeLoader)"


def written(shape: Callable[[int], str], size: int) -> Path:
    path = SCRATCH / "model.yaml"
    path.write_text(shape(size))
    return path


def analysis(path: Path, repeats: int = 2) -> Cost:
    return measure(HIPHOPS, "analyze", path, "--json", repeats=repeats)


header("case", "hiphops, s", "reference", "reference, s", "ratio")
ours = analysis(ROOT / "models/valve_ecu.yaml", 10).seconds
theirs = measure(sys.executable, "-c", "import lark, yaml, click, networkx", repeats=10).seconds
row("valve ECU", ours, "importing lark, yaml, click and networkx", theirs, ours / theirs)
for shape in (shapes.chain, shapes.stages_with_feedback, shapes.written_out):
    path = written(shape, 30_000)
    ours, theirs = analysis(path).seconds, measure(sys.executable, "-c", LOAD, path, repeats=2).seconds
    row(f"{shape.__name__}, 30,000", ours, "PyYAML's C loader", theirs, ours / theirs)

growth_header()
for shape in (shapes.chain, shapes.stages_with_feedback, shapes.one_loop, shapes.deep_hierarchy, shapes.many_hazards):
    growth(shape.__name__, *(analysis(written(shape, size)) for size in (10_000, 100_000)))
