"""Models that only one of the variable orders can solve."""

import json
import runpy

import pytest
from helpers import ROOT, needs_compiled, run_process

ecu = runpy.run_path(str(ROOT / "benchmarks/ecu_shape.py"))["ecu"]
LITTLE_MEMORY = ("--max-memory", "200MB")  # under the depth-first orders, these need gigabytes


@needs_compiled
@pytest.mark.parametrize("seed", [8, 9])
def test_an_ecu_whose_monitors_watch_each_other_is_solved_exactly(work, seed):
    done = run_process("analyze", work.write(ecu(8, seed), "ecu.json"), "--json", "--list", "0", *LITTLE_MEMORY)
    assert done.returncode == 0, done.stderr
    hazards = json.loads(done.stdout)["hazards"]
    assert [0 < hazard["probability"] <= hazard["approximations"]["rare_event"] for hazard in hazards] == [True] * 8


@needs_compiled
def test_the_simulator_agrees_on_such_an_ecu(work):
    path = work.write(ecu(8, 9), "ecu.json")
    done = run_process("verify", path, "--hazard", "SG0", "--limit", "500", "--samples", "500", *LITTLE_MEMORY)
    assert done.returncode == 0, done.stdout + done.stderr
