"""Us beside SCRAM, on a folder of Open-PSA trees: python benchmarks/against_scram.py FOLDER [OTHER_VENV]

Another installation, if one is named, is timed on the hard trees in the same run.
"""

import json
import statistics
import subprocess
import sys
import threading
import time
from pathlib import Path

from measure import HIPHOPS, ROOT, header, measure, row

CAP = 60.0
HARD = 2.0


def scram_seconds(tree: Path) -> float | None:
    """Up to the end of its algorithm, before it lists anything. None if it refuses the tree."""
    command = ["scram", "--bdd", "-l", "1000", "--verbosity", "4", str(tree)]
    start = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True) as process:
        timer = threading.Timer(CAP, process.kill)
        timer.start()
        finished = any("The algorithm finished" in line for line in process.stderr or ())
        seconds = time.perf_counter() - start
        timer.cancel()
        process.kill()
    return min(seconds, CAP) if finished or seconds >= CAP else None


def main(folder: Path, other: Path | None = None) -> None:
    start_up = measure(HIPHOPS, "analyze", ROOT / "models/standby_pump.xml", "--json", repeats=5).seconds
    ratios, other_ratios, excess, memory = [], [], [], []
    header("tree", "cut sets", "SCRAM, s", "hiphops, s", "times faster", "MB")
    for tree in sorted(folder.glob("*.xml")):
        if (theirs := scram_seconds(tree)) is None:
            continue
        ours = measure(HIPHOPS, "analyze", tree, "--json", "--list", "0")
        count = sum(hazard["cut_sets"]["count"] for hazard in json.loads(ours.output)["hazards"])
        ratio = theirs / ours.seconds
        row(
            tree.stem,
            f"{count:,}",
            f"over {CAP:g}" if theirs == CAP else theirs,
            ours.seconds,
            ratio,
            round(ours.megabytes),
        )
        memory.append(ours.megabytes)
        if theirs >= HARD:
            ratios.append(ratio)
            if other:
                other_ratios.append(
                    theirs / measure(other / "bin/hiphops", "analyze", tree, "--json", "--list", "0").seconds
                )
        else:
            excess.append(ours.seconds - theirs - start_up)
    print(
        f"\nWhere SCRAM needs {HARD:g} s or more: {statistics.geometric_mean(ratios):.1f} times faster, at least {min(ratios):.1f}."
    )
    if other:
        print(f"The other installation: {statistics.geometric_mean(other_ratios):.1f} times faster.")
    print(f"Elsewhere: at most {max(excess):+.2f} s from its time plus our start-up of {start_up:.2f} s.")
    print(f"Most memory: {max(memory):.0f} MB.")


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:3]))
