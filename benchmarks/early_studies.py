"""Ten times the runs, the accesses and the stages: python benchmarks/early_studies.py"""

from collections.abc import Callable
from random import Random

from measure import HIPHOPS, SCRATCH, Cost, growth, growth_header, measure

random = Random(1)


def risk(header: str, line: Callable[[], str], rows: int, *before: str) -> Cost:
    with (path := SCRATCH / "rows.csv").open("w") as file:
        file.write(header)
        file.writelines(line() for _ in range(rows))
    return measure(HIPHOPS, "risk", *before, path, "--json", repeats=1)


def run() -> str:
    return (
        f"unit{random.randrange(8)},load{random.randrange(4)},{random.randrange(2)},{random.randrange(99, 200)},100,1\n"
    )


def access() -> str:
    return f"{random.choice('RW')},{random.randrange(4096)}\n"


def stages(count: int) -> Cost:
    listed = [f"--stage=s{number}:8oo32:{number + 1}e-6" for number in range(count)]
    return measure(HIPHOPS, "redundancy", *listed, "--repair-time", "10", "--json")


growth_header()
growth(
    "100,000 to 1,000,000 runs",
    *(risk("component,workload,completed,time,golden_time,output_ok\n", run, 10**n) for n in (5, 6)),
)
growth("1 to 10 million accesses", *(risk("op,address\n", access, 10**n, "--words=4096", "--trace") for n in (6, 7)))
growth("1 to 10 stages", stages(1), stages(10))
