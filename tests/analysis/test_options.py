import math
import os
import signal
import subprocess
import sys
import time
from functools import partial
from random import Random

import pytest
from helpers import VALVE, codes, needs_compiled, run_json

import hiphops_py as hh


def test_limits_on_cut_sets_change_no_figure():
    [whole] = run_json("analyze", VALVE)["hazards"]
    for option in (["--max-order", "1"], ["--cut-off", "1e-6"]):
        [limited] = run_json("analyze", VALVE, *option)["hazards"]
        kept = [
            c
            for c in whole["cut_sets"]["listed"]
            if (len(c["events"]) == 1 if "1" in option else c["probability"] >= 1e-6)
        ]
        assert (limited["cut_sets"]["listed"], limited["cut_sets"]["complete"]) == (kept, False)
        assert (limited["probability"], limited["metrics"]) == (whole["probability"], whole["metrics"])
    alone = run_json("analyze", VALVE, "--no-cut-sets")
    assert (alone["hazards"][0]["probability"], alone["fmea"]) == (whole["probability"], None)


def test_importance_frequency_and_time(work):
    hazard = work.hazard("""
        mission_time: 1000 h
        failure_modes: {a: {rate: 1e-4}, b: {probability: 0.2}, c: {probability: 0.5}}
        hazards: {H: a AND (b OR c)}
    """)
    q = 1 - math.exp(-0.1)
    a, b, _ = hazard.events
    assert (a.birnbaum, a.criticality, a.raw, a.rrw) == pytest.approx((0.6, 1, 1 / q, math.inf))
    assert (b.birnbaum, b.criticality, b.fussell_vesely, b.raw, b.rrw) == pytest.approx(
        (q / 2, 1 / 6, 1 / 3, 1 / 0.6, 1.2)
    )
    assert hazard.frequency == pytest.approx(0.6 * 1e-4 * (1 - q))
    assert [chance for _, chance in hazard.over_time(2)] == pytest.approx([0, 0.6 * (1 - math.exp(-0.05)), 0.6 * q])


def test_sampling_is_seeded_and_follows_the_error_factor(work):
    model = hh.load(work.write("failure_modes: {a: {probability: 1e-4, error_factor: 3}}\nhazards: {H: a}"))
    one, same, other = (hh.analyze(model, samples=20_000, seed=seed).hazards["H"].uncertainty for seed in (1, 1, 2))
    assert one == same
    assert one.mean != other.mean
    assert (one.mean, one.p95 / one.median, one.median / one.p05) == pytest.approx((1e-4, 3, 3), rel=0.03)


def tangle(events, terms):
    """An OR of random pairs, for which every variable order is bad."""
    random = Random(1)
    pairs = {tuple(sorted(random.sample(range(events), 2))) for _ in range(terms)}
    modes = {f"e{number}": {"probability": 0.001} for number in range(events)}
    return {"failure_modes": modes, "hazards": {"H": " OR ".join(f"e{a} AND e{b}" for a, b in sorted(pairs))}}, len(
        pairs
    )


@needs_compiled
def test_past_the_memory_limit_comes_what_was_proved(work, monkeypatch):
    document, pairs = tangle(70, 140)
    exact = work.hazard(document, "m.json").probability
    monkeypatch.setattr("hiphops_py.analysis.oversize._MOST_COST", 0)  # as if elimination were hopeless too
    result = run_json("analyze", "m.json", "--max-memory", "1MB", status=3)
    [hazard] = result["hazards"]
    assert hazard["probability"] is None
    assert 0.99 * exact < hazard["bounds"]["lower"] <= exact <= hazard["bounds"]["upper"] < 1.5 * exact
    assert (hazard["cut_sets"]["by_order"], hazard["cut_sets"]["complete"]) == ({"2": pairs}, False)
    assert "E301" in codes(hh.analyze(hh.load("m.json"), max_memory="1MB"))


@pytest.mark.skipif(sys.platform != "linux", reason="watches the process through /proc")
def test_ctrl_c_stops_the_kernel(work):
    work.write(tangle(400, 2000)[0], "m.json")
    command = [sys.executable, "-m", "hiphops_py", "analyze", "m.json", "-o", "out"]
    listening = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)  # a job in the background inherits deaf ears
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True, preexec_fn=listening) as process:
        while len(os.listdir(f"/proc/{process.pid}/task")) < 2 and process.poll() is None:  # until the kernel runs
            time.sleep(0.01)
        process.send_signal(signal.SIGINT)
        assert (process.wait(), process.stderr.read().strip()) == (130, "interrupted")
    assert not (work.folder / "out").exists()


def test_a_fault_is_not_safe_because_its_hazard_was_left_out(work):
    model = {"failure_modes": {"a": "1 FIT", "b": "1 FIT"}, "hazards": {"A": "a", "B": "b"}}
    assert [row["analysed"] for row in work.analyze(model, hazards=["A"]).to_dict()["fmea"]] == [True, False]


def test_a_fault_is_not_safe_because_the_search_for_sequences_gave_up(work):
    model = {"failure_modes": dict.fromkeys("abc", "1 FIT"), "hazards": {"H": "a PAND b PAND c OR c PAND a"}}
    for options in ({}, {"max_states": 3}):
        row = work.analyze(model, **options).to_dict()["fmea"][1]
        assert row["effects"] or not row["analysed"]  # `a THEN b THEN c` is a minimal sequence


def test_a_formula_in_a_mission_too_short_for_any_step(work):
    model = "failure_modes: {a: {formula: {exponential: [1e-3, time]}}}\nhazards: {H: a}"
    assert work.hazard(model, mission_time=1e-320).probability == pytest.approx(0)
