"""What the benchmarks share: whole processes, timed and weighed, and a Markdown table of the results."""

import compileall
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

import hiphops_py

ROOT = Path(__file__).parents[1]
HIPHOPS = str(Path(sys.executable).with_name("hiphops"))
_scratch = tempfile.TemporaryDirectory()
SCRATCH = Path(_scratch.name)

compileall.compile_dir(Path(hiphops_py.__file__).parent, quiet=1)  # as an installation does


class Cost(NamedTuple):
    seconds: float
    megabytes: float
    output: str


def measure(*command: object, repeats: int = 3, statuses: tuple[int, ...] = (0,)) -> Cost:
    """The quickest of a few runs. A small process in between keeps our own memory out of the child's peak."""
    runs = []
    for _ in range(repeats):
        done = subprocess.run(
            [sys.executable, "-S", "-c", _WATCHER, *map(str, command)], capture_output=True, text=True
        )
        if done.returncode not in statuses:
            raise RuntimeError(f"{command} exited with {done.returncode}: {done.stderr[-2000:]}")
        seconds, kilobytes = done.stderr.split()[-2:]
        runs.append(Cost(float(seconds), int(kilobytes) / 1024, done.stdout))
    return min(runs)


_WATCHER = """
import os, sys, time
start = time.perf_counter()
_, status, usage = os.wait4(os.posix_spawnp(sys.argv[1], sys.argv[1:], os.environ), 0)
print("", time.perf_counter() - start, usage.ru_maxrss, file=sys.stderr)
sys.exit(os.waitstatus_to_exitcode(status))
"""


def row(*cells: object) -> None:
    print(
        "| " + " | ".join(f"{cell:.2f}" if isinstance(cell, float) else str(cell) for cell in cells) + " |", flush=True
    )


def header(*titles: str) -> None:
    print()
    row(*titles)
    row(*["---"] * len(titles))


def growth_header() -> None:
    header("case", "small, s", "large, s", "time ratio", "small, MB", "large, MB", "memory ratio")


def growth(name: str, small: Cost, large: Cost) -> None:
    memory = round(small.megabytes), round(large.megabytes), large.megabytes / small.megabytes
    row(name, small.seconds, large.seconds, large.seconds / small.seconds, *memory)
