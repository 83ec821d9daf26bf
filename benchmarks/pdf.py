"""The PDF's time for each page, from small models to past its limits: python benchmarks/pdf.py

Each is written in a process of its own, and only the writing is timed, as CPU time.
"""

import io
import json
import sys
import time

import shapes
from ecu_shape import ecu
from measure import SCRATCH, header, measure, row
from pypdf import PdfReader

import hiphops_py as hh
from hiphops_py.writers.pdf import write_pdf
from hiphops_py.writers.reasons import Reasons

SEEDS = {5: (1, 2, 3), 20: (1,), 80: (1,)}  # by the number of functions


def write(path: str) -> None:
    result, file = hh.analyze(hh.load(path)), io.BytesIO()
    start = time.process_time()
    notes = write_pdf(result, None, Reasons(result), file)
    seconds = time.process_time() - start
    print(json.dumps([seconds, len(PdfReader(file).pages), bool(notes)]))


def case(name: str, models: list[str]) -> None:
    """Of several models, the one whose pages take longest."""
    runs = []
    for model in models:
        (SCRATCH / "model.yaml").write_text(model)
        cost = measure(sys.executable, __file__, SCRATCH / "model.yaml", repeats=1)
        runs.append((*json.loads(cost.output), cost.megabytes))
    seconds, pages, is_cut, megabytes = max(runs, key=lambda run: run[0] / run[1])
    row(name, pages, seconds, round(1000 * seconds / pages), round(megabytes), "yes" if is_cut else "no")


if sys.argv[1:]:
    write(sys.argv[1])
else:
    header("model", "pages", "s", "ms a page", "MB, with the analysis", "limit announced")
    for functions, seeds in SEEDS.items():
        case(f"ecu {functions}", [json.dumps(ecu(functions, seed)) for seed in seeds])
    for modes in (300, 3_000, 30_000):
        case(f"chain of {modes:,}", [shapes.chain(modes)])
    case("200 hazards", [shapes.many_hazards(400)])
