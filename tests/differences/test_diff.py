import json
import subprocess
from random import Random

import yaml
from helpers import DATA, VALVE, needs_compiled, needs_data, needs_program, run, run_json
from random_models import shuffled

ROTTEN = VALVE.read_text().replace("Omission-out: open OR Omission-in", "Omission-out: open")


def test_a_lost_cut_set(work):
    [change] = run_json("diff", VALVE, work.write(ROTTEN), status=1)["hazards"]
    assert (change["lost"], change["gained"]["count"]) == ({"count": 1, "listed": [["R3.open"]]}, 0)
    assert change["vanished_causes"] == change["vanished_single_points"] == ["R3.open"]
    assert "Cut sets lost\n  ValveStuckClosed: {R3.open}" in run("diff", VALVE, "model.yaml").stdout
    markdown = run("diff", "model.yaml", VALVE, "--markdown").stdout
    assert markdown.startswith("### New single points of failure\n\n- `ValveStuckClosed`: `R3.open`")


def test_order_and_format_change_nothing(work):
    document = yaml.load(VALVE.read_text(), yaml.BaseLoader)
    assert not run_json("diff", VALVE, work.write(shuffled(document, Random(1)), "m.json"))["different"]


def test_lost_coverage_is_a_new_single_point_and_flips_the_verdict(work):
    [change] = run_json(
        "diff", VALVE, work.write(VALVE.read_text().replace("MCU.all: {dc_single: 90%,", "MCU.all: {")), status=1
    )["hazards"]
    assert (change["new_single_points"], change["moved"]["verdict"]) == (["MCU.all"], {"old": "met", "new": "missed"})


def test_stored_results(work):
    run_json("analyze", VALVE, "-o", "whole")
    run_json("analyze", VALVE, "-o", "part", "--list", "3")
    expected = run_json("diff", VALVE, work.write(ROTTEN), status=1)["hazards"]
    assert run_json("diff", "whole/results.json", "model.yaml", status=1)["hazards"] == expected
    assert not run_json("diff", "whole/results.json", VALVE)["different"]
    [partly] = run_json("diff", "part/results.json", "model.yaml", status=1)["hazards"]
    assert (partly["complete"], partly["gained"]["count"], partly["vanished_causes"]) == (False, 0, ["R3.open"])
    assert run("diff", work.write({"tool": 1, "format": 1}, "r.json"), VALVE).exit_code == 2


@needs_program("git")
def test_git_revisions_bring_their_own_includes(work, monkeypatch):
    work.write("include: [valve.yaml]", "sub/model.yaml")
    work.write(VALVE.read_text(), "sub/valve.yaml")
    for arguments in (
        ["init"],
        ["add", "."],
        ["-c", "user.name=t", "-c", "user.email=t@t.invalid", "commit", "-m", "t"],
    ):
        subprocess.run(["git", *arguments], check=True, capture_output=True)
    work.write(ROTTEN, "sub/valve.yaml")
    monkeypatch.chdir("sub")
    for old in ("HEAD:model.yaml", "HEAD:sub/model.yaml"):
        assert run_json("diff", old, "model.yaml", status=1)["hazards"][0]["lost"]["listed"] == [["R3.open"]]
    assert run("diff", "HEAD~5:model.yaml", "model.yaml").exit_code == 2


@needs_data
def test_two_real_versions():
    folders = [DATA / "hiphops" / name for name in ("tiriba01", "tiriba02")]
    old, new = (json.loads((folder / "expected.json").read_text())["hazards"] for folder in folders)
    changes = run_json("diff", *(next(folder.glob("*.hipx")) for folder in folders), status=1)["hazards"]
    assert [change["name"] for change in changes] == sorted(old)
    for change in changes:
        before, after = ({frozenset(events) for events in side[change["name"]]["cut_sets"]} for side in (old, new))
        assert [set(map(frozenset, change[key]["listed"])) for key in ("gained", "lost")] == [
            after - before,
            before - after,
        ]


@needs_compiled
def test_trees_too_big_to_list(work):
    def model(last):
        groups = [[f"e{group}_{member}" for member in range(10)] for group in range(12)]
        cause = " AND ".join(f"({' OR '.join(group)})" for group in groups).replace("e11_9", last)
        return {
            "failure_modes": dict.fromkeys(["new", *(name for group in groups for name in group)]),
            "hazards": {"H": cause},
        }

    [change] = run_json(
        "diff", work.write(model("e11_9"), "a.json"), work.write(model("new"), "b.json"), "--list", "2", status=1
    )["hazards"]
    assert (change["gained"]["count"], change["lost"]["count"], change["new_causes"]) == (10**11, 10**11, ["new"])


def test_differences_that_no_total_shows(work):
    text = "failure_modes: {a: , b: , c: , d: %s FIT}\nhazards: {H: %s}"
    [change] = run_json("diff", work.write(text % (1, "a OR d"), "a.yaml"), work.write(text % (9, "a OR d")), status=1)[
        "hazards"
    ]
    assert list(change["moved_events"]) == ["d"]
    for name, cause in (("x", "a AND b OR c AND d"), ("y", "a AND c OR b AND d")):
        run_json("analyze", work.write(text % (1, cause)), "--list", "0", "-o", name)
    assert [run("diff", "x/results.json", f"{name}/results.json").exit_code for name in "xy"] == [0, 1]
    assert run("diff", *[work.write("name: empty")] * 2).exit_code == 2
