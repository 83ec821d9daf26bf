from random import Random

import pytest
from helpers import MODELS, run, run_json
from lxml import etree

from hiphops_py.readers.sheets import opening

CAMPAIGN = [MODELS / "soc_campaign.csv", "--error-rate", "1e-6", "--severity", "FF=10,SDC=8,CD/IT=4,IL=6"]


def test_the_published_campaign():
    result = run_json("risk", *CAMPAIGN)
    assert (result["failure_rate"], result["sil"]) == (pytest.approx(1.00144e-6, rel=1e-5), 1)
    found = [
        own[key]
        for group, key in (("components", "failure_rate"), ("components", "rpn"), ("modes", "rpn"))
        for own in result[group]
    ]
    expected = [7.322e-7, 1.744e-8, 2.518e-7, 5.781e-6, 1.277e-7, 1.498e-6, 2.649e-6, 3.280e-6, 9.641e-7, 5.129e-7]
    assert found == pytest.approx(expected, rel=4e-4)
    assert run_json("risk", *CAMPAIGN, "--error-rate", "bus=1e-7")["sil"] == 2


def test_runs_are_classified_and_broken_down(work, monkeypatch):
    rows = ["1,100,100,1", "yes,101,100,yes", "TRUE,100,100,FALSE", "0,150,100,", "0,151,100,"]
    work.write(
        "Component,Target,Completed,Time,Golden time,Output OK\n"
        + "".join(f"cpu,r{n // 4},{row}\n" for n, row in enumerate(rows)),
        "runs.csv",
    )
    result = run_json("risk", "runs.csv")
    assert result["components"][0]["shares"] == dict.fromkeys(["FF", "SDC", "CD/IT", "IL", "NE"], 0.2)
    assert [(own["target"], own["shares"]["IL"]) for own in result["targets"]] == [("r0", 0), ("r1", 1)]
    monkeypatch.setattr(opening, "_STREAMED_FROM", 0)
    assert run_json("risk", "runs.csv") == result


def test_no_failure_seen_is_not_no_failure(work):
    """With 0 of n, the upper end is 1 - 0.025^(1/n)."""
    result = run_json(
        "risk", work.write("component,injections,FF,SDC,CD/IT,IL\na,10,0,0,0,0\n", "c.csv"), "--error-rate", "1e-6"
    )
    assert result["failure_rate_interval"] == pytest.approx([0, 1e-6 * (1 - 0.025**0.1)])
    assert (result["sil"], result["sil_at_upper_bound"], result["diagnostics"][0]["code"]) == (4, 2, "W310")


@pytest.mark.parametrize("seed", range(20))
def test_a_trace_against_trying_every_flip(work, seed):
    random, words = Random(seed), 5
    times = sorted(random.sample(range(1, 30), 12)) if seed % 2 else range(1, 13)
    trace = [(time, random.choice("RW"), random.randrange(words - 1)) for time in times]
    flips = [
        next((op for time, op, at in trace if at == word and time > start), "W")
        for start in range(times[-1])
        for word in range(words)
    ]
    work.write(
        f"{'time' if seed % 2 else 'note'},op,address\n"
        + "".join(f"{time},{op},{hex(4 * word + 1)}\n" for time, op, word in trace),
        "t.csv",
    )
    result = run_json("risk", "--trace", "t.csv", "--words", words, "--word-size", 4)
    assert result["trace"]["probability"] == pytest.approx(flips.count("R") / len(flips))


def test_the_shares_serve_as_annotations(work):
    run_json("risk", *CAMPAIGN, "--effect", "SDC=Value,FF=Omission", "-o", "out")
    work.write("components: {bus: {outputs: [o]}, memory: , registers: }\nhazards: {H: Value-bus.o}")
    [hazard] = run_json("analyze", "model.yaml", "-a", "out/annotations.yaml")["hazards"]
    assert hazard["metrics"]["single_point_fit"] == pytest.approx(381.6)
    assert "bus" in etree.parse("out/rpn_by_component.svg").getroot().itertext()


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (
            "component,injections,FF,SDC,CD/IT,IL\na,9,1,1,1,1\nb,3,1,1,1,1\n",
            "row 3: the counts add up to 4, and there are 3 injections",
        ),
        ("component,injections,FF,CD/IT,IL\na,9,1,1,1\n", "no column `SDC`"),
        ("component,completed,time,golden_time,output_ok\na,1,5,5,\n", "row 2: `output_ok` is empty"),
        ('component,injections,FF,SDC,CD/IT,IL\n"a,9,1,1,1,1\nb,9,1,1,1,1\n', "a quote is never closed"),
    ],
)
def test_bad_sheets(work, text, cause):
    result = run("risk", work.write(text, "c.csv"))
    assert (result.exit_code, cause in result.stderr) == (2, True), result.stderr


def test_a_rate_on_a_boundary_gets_the_lower_sil(work):
    assert (
        run_json(
            "risk",
            work.write("component,injections,FF,SDC,CD/IT,IL\na,1000,13,87,0,0\n", "c.csv"),
            "--error-rate",
            "1e-6",
        )["sil"]
        == 2
    )


def test_a_clock_that_started_long_before_the_trace(work):
    work.write("time,op,address\n1000000,W,0\n1000010,R,0\n1000020,R,1\n", "t.csv")
    assert run_json("risk", "--trace", "t.csv", "--words", 2)["trace"]["probability"] == 0.75
