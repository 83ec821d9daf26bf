"""What `analyze -o` costs beside `analyze --json`: python benchmarks/outputs.py [SIMULINK_MODEL...]"""

import json
import sys
from pathlib import Path

from ecu_shape import ecu
from measure import HIPHOPS, SCRATCH, header, measure, row

SEEDS = range(5)
FUNCTIONS = 80
REPEATS = 3


def compare(name: str, *arguments: object) -> None:
    """The two take turns, so that a change in the machine's load falls on both."""
    printed, written = [], []
    for _ in range(REPEATS):
        printed.append(measure(HIPHOPS, "analyze", *arguments, "--json", repeats=1))
        written.append(measure(HIPHOPS, "analyze", *arguments, "-o", SCRATCH / "out", repeats=1))
    json_only, folder = min(printed), min(written)
    row(name, json_only.seconds, folder.seconds, folder.seconds / json_only.seconds, round(folder.megabytes))


header("model", "--json, s", "-o, s", "ratio, at most 3", "MB")
for model in sys.argv[1:]:
    compare(f"{Path(model).name}, --assume-failures", model, "--assume-failures")
for seed in SEEDS:
    (SCRATCH / "ecu.json").write_text(json.dumps(ecu(FUNCTIONS, seed)))
    compare(f"ECU of {FUNCTIONS} functions, seed {seed}", SCRATCH / "ecu.json")
