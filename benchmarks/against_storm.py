"""Us beside Storm, on Galileo files: python benchmarks/against_storm.py FOLDER PYTHON_WITH_STORMPY [CAP_SECONDS]

The folder's `expected.tsv` gives each `file` with its `time` and its `storm_settings`. Times are of whole processes.
Then Storm is given what we export of each file, and seeded random files.
"""

import csv
import json
import math
import resource
import subprocess
import sys
import time
from collections import Counter
from pathlib import Path
from typing import NamedTuple

from measure import HIPHOPS, ROOT, SCRATCH, header, row

import hiphops_py as hh
from hiphops_py.synthesis import synthesize
from hiphops_py.writers.galileo import galileo_export

sys.path.append(str(ROOT / "tests"))
from random_galileo import random_galileo

HARD = 1.0
SEEDS = 100
TOLERANCE = 1e-5  # Storm's own is 1e-6 for each step
DOUBTS = {"W416", "W223", "W224"}  # that the tools differ, or that a tie or a race decides


class Run(NamedTuple):
    """`output` is None if the process was stopped at the cap."""

    cpu: float
    wall: float
    output: str | None


def timed(command: list[object], cap: float) -> Run:
    """The least of three runs, unless one is long."""
    runs: list[Run] = []
    while len(runs) < 3 and sum(run.wall for run in runs) < 10:
        cpu, wall = _cpu_of_children(), time.perf_counter()
        try:
            output = subprocess.run(list(map(str, command)), capture_output=True, text=True, timeout=cap).stdout
        except subprocess.TimeoutExpired:
            output = None
        runs.append(Run(_cpu_of_children() - cpu, time.perf_counter() - wall, output))
    return Run(min(run.cpu for run in runs), min(run.wall for run in runs), runs[0].output)


def _cpu_of_children() -> float:
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])


def storm_command(python: str, hours: object, settings: str, file: Path) -> list[object]:
    return [python, ROOT / "benchmarks/storm_side.py", hours, settings, file]


def storm_value(output: str | None) -> float | None:
    """None if Storm refused the file, or did not finish."""
    last = (output or "").split()[-2:]
    return float(last[1]) if last[:1] == ["unreliability"] and last[1] != "refused" else None


def compare_times(folder: Path, cases: list[dict[str, str]], python: str, cap: float) -> list[dict[str, str]]:
    """Returns the cases on which Storm did not reach the cap."""
    start_up = timed([HIPHOPS, "analyze", ROOT / "models/standby_pump.xml", "--json"], cap)
    header("file", "ours", "Storm's", "Storm, CPU s", "wall", "ours, CPU s", "wall", "with cut sets, CPU s", "wall")
    ratios, excess, finished = [], [], []
    for case in cases:
        file = folder / case["file"]
        theirs = timed(storm_command(python, case["time"], case["storm_settings"], file), cap)
        command = [HIPHOPS, "analyze", file, "--mission-time", case["time"], "--json"]
        ours, default = timed([*command, "--no-cut-sets"], 600), timed(command, 600)
        [hazard] = json.loads(ours.output or "")["hazards"]
        value = storm_value(theirs.output)
        their_answer = "stopped" if theirs.output is None else "refused" if value is None else f"{value:.7g}"
        our_answer = "bounds" if hazard["probability"] is None else f"{hazard['probability']:.7g}"
        row(file.stem, our_answer, their_answer, *theirs[:2], *ours[:2], *default[:2])
        if theirs.output is not None:
            finished.append(case)
        if their_answer != "refused" and theirs.cpu >= HARD:
            ratios.append(theirs.cpu / ours.cpu)
        elif their_answer != "refused":
            excess.append((ours.cpu - theirs.cpu - start_up.cpu, default.cpu - theirs.cpu - start_up.cpu))
    print(f"\nWhere Storm needs {HARD:g} s or more, we are at least {min(ratios, default=math.nan):.1f} times faster.")
    print(f"Elsewhere, from its CPU time plus our start-up of {start_up.cpu:.2f} s, we are at most")
    print("{:+.2f} s, and {:+.2f} s with cut sets.".format(*map(max, zip(*excess, strict=True))))
    return finished


def agreement(model: hh.Model, file: Path, hours: float, python: str) -> str:
    """How Storm's figure for that file stands to ours for the model."""
    result = hh.analyze(model, mission_time=hours, cut_sets=False)
    [hazard] = result.hazards.values()
    theirs = storm_value(timed_once(storm_command(python, hours, "modules", file)))
    if theirs is None or hazard.probability is None:
        return "Storm refuses it, or one of us does not finish"
    if math.isclose(theirs, hazard.probability, rel_tol=TOLERANCE, abs_tol=1e-12):
        return "equal"
    if DOUBTS & {found.code for found in result.diagnostics}:
        return "different, and we warn"
    print(f"{file.name}: {hazard.probability} against Storm's {theirs}", file=sys.stderr)
    return f"ours is {'higher' if hazard.probability > theirs else 'LOWER'}, with no warning"


def timed_once(command: list[object]) -> str | None:
    try:
        return subprocess.run(list(map(str, command)), capture_output=True, text=True, timeout=10).stdout
    except subprocess.TimeoutExpired:
        return None


def compare_exports(folder: Path, cases: list[dict[str, str]], python: str) -> None:
    outcomes: Counter[str] = Counter()
    for case in cases:
        model, file = hh.load(folder / case["file"]), SCRATCH / Path(case["file"]).name
        file.write_text(galileo_export(synthesize(model), list(model.hazards)).text)
        outcomes[agreement(hh.load(file), file, float(case["time"]), python)] += 1
    print(f"\nStorm on our exports: {dict(outcomes)}")


def compare_random_files(python: str) -> None:
    outcomes: Counter[str] = Counter()
    for seed in range(SEEDS):
        file = SCRATCH / f"seed {seed}.dft"
        file.write_text(random_galileo(seed))
        try:
            outcomes[agreement(hh.load(file), file, 1, python)] += 1
        except hh.ModelError:
            outcomes["we refuse it"] += 1
    print(f"\nStorm on {SEEDS} random files: {dict(outcomes)}")


def main(folder: Path, python: str, cap: float) -> None:
    cases = list(csv.DictReader((folder / "expected.tsv").read_text().splitlines(), delimiter="\t"))
    compare_exports(folder, compare_times(folder, cases, python, cap), python)
    compare_random_files(python)


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2], float(sys.argv[3]) if sys.argv[3:] else 60.0)
