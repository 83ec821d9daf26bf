"""Each job from Python against its command, which runs in a process of its own."""

import csv
import json
import pkgutil
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from helpers import MODELS, ROOT, VALVE, codes, needs_program, run, run_process

import hiphops_py as hh

FUNCTIONS, PARTS, PUMPS, ECU = (
    MODELS / f"{name}.yaml" for name in ("five_functions", "five_parts", "pump_station", "one_ecu")
)
ECUS, STANDBY = MODELS / "two_ecus.yaml", MODELS / "standby_cooling.yaml"
BRAKE, BRAKE_YAML = MODELS / "brake_by_wire.slx", MODELS / "brake_by_wire.safety.yaml"
CAMPAIGN = MODELS / "soc_campaign.csv"
SEVERITY = {"FF": 10, "SDC": 8, "cd_it": 4, "IL": "6"}

# The command line, the call that asks the same, and the exit status.
JOBS = {
    "diff": (["diff", ECU, ECUS, "--list", "2"], lambda: hh.diff(hh.load(ECU), ECUS, listed=2), 1),
    "diff of annotations": (
        ["diff", BRAKE, BRAKE, "-a", BRAKE_YAML, "--old-annotations", BRAKE_YAML.with_suffix(".csv")],
        lambda: hh.diff(BRAKE, BRAKE, annotations=BRAKE_YAML, old_annotations=[BRAKE_YAML.with_suffix(".csv")]),
        0,
    ),
    "explain": (["explain", VALVE, "R71.closed", "harsh"], lambda: hh.explain(VALVE, ["R71.closed", "harsh"]), 0),
    "explain a stop": (["explain", VALVE, "R71.closed"], lambda: hh.explain(hh.load(VALVE), "R71.closed"), 0),
    "verify": (
        ["verify", VALVE, "--limit", "9", "--samples", "100", "--seed", "3"],
        lambda: hh.verify(VALVE, limit=np.int64(9), samples=1e2, seed=3, max_memory="1GB"),
        0,
    ),
    "verify in time": (["verify", STANDBY, "--samples", "200"], lambda: hh.verify(hh.load(STANDBY), samples=200), 0),
    "allocate": (
        ["allocate", FUNCTIONS, "--all", "--rule", "exact", "--fix", "F3=C", "--cost", "0,1,2,5,9"],
        lambda: hh.allocate(FUNCTIONS, all=True, rule="exact", fix={"F3": "C"}, cost=np.array([0, 1, 2, 5, 9])),
        0,
    ),
    "allocate by mode": (
        ["allocate", VALVE, "--by", "mode"],
        lambda: hh.allocate(hh.load(VALVE), by="mode", time_limit="1 min"),
        0,
    ),
    "allocate dependent": (
        ["allocate", FUNCTIONS, "--dependent", "F2,F3"],
        lambda: hh.allocate(str(FUNCTIONS), dependent=[("F2", "F3")]),
        0,
    ),
    "allocate nothing": (
        ["allocate", FUNCTIONS, "--fix", "F1=QM"],
        lambda: hh.allocate(FUNCTIONS, fix=[("F1", "QM")]),
        1,
    ),
    "explore": (["explore", PARTS, "--max-overhead", "15%"], lambda: hh.explore(PARTS, max_overhead=0.15), 0),
    "explore in vain": (
        ["explore", PARTS, "--max-overhead", "14%", "--list", "2"],
        lambda: hh.explore(hh.load(PARTS), max_overhead="14%", listed=2),
        1,
    ),
    "optimize": (
        ["optimize", PUMPS, "--max-cost", "2500", "--max-probability", "6%"],
        lambda: hh.optimize(hh.load(PUMPS), max_cost=2500, max_probability=0.06),
        0,
    ),
    "budget": (["budget", ECU, "--target", "20FIT"], lambda: hh.budget(hh.load(ECU), target=2e-8), 0),
    "budget at rates": (
        ["budget", ECU, "--rates", "100FIT,1.5FIT,1e-9", "--mission-time", "2 years", "--pmhf-method", "rate_sum"],
        lambda: hh.budget(
            hh.load(ECU, mission_time="2 years", pmhf_method="rate_sum"), rates=["100 FIT", "1,5 FIT", 1e-9]
        ),
        1,
    ),
    "redundancy": (
        ["redundancy", "--stage", "s:2oo3:10FIT", "--stage", "m:1..3:1e-8", "--time", "5 years", "--beta", "m=2%"],
        lambda: hh.redundancy(["s:2oo3:10 FIT", ("m", "1..3", 1e-8)], time=5 * 8760, beta={"m": 0.02}),
        0,
    ),
    "risk": (
        ["risk", CAMPAIGN, "--error-rate", "1e-6", "--severity", "FF=10,SDC=8,CD/IT=4,IL=6", "--confidence", "90%"],
        lambda: hh.risk(CAMPAIGN, error_rate="1000 FIT", severity=SEVERITY, confidence=0.9),
        0,
    ),
}


def printed(*arguments, status=0):
    done = run_process(*arguments, "--json")
    assert done.returncode == status, done.stderr
    return json.loads(done.stdout)


@pytest.mark.parametrize("job", JOBS)
def test_a_function_gives_what_its_command_prints(job):
    arguments, call, status = JOBS[job]
    result, document = call(), printed(*arguments, status=status)
    assert result.to_dict() == document
    assert [diagnostic.code for diagnostic in result.diagnostics] == [row["code"] for row in document["diagnostics"]]
    assert type(result) is getattr(hh, f"{arguments[0].title()}Result")
    for name, value in vars(result).items():
        if name in document and isinstance(value, bool | int | float | str | None):
            assert value == document[name], name
    for name in result.table_names:
        rows = result.table(name)
        assert all(isinstance(cell, bool | int | float | str | None) for row in rows for cell in row.values()), name
        assert len(pd.DataFrame(rows)) == len(rows)


def two_faults(cause, rate="1 FIT"):
    return {"failure_modes": {"a": rate, "b": "1 FIT"}, "hazards": {"H": cause}}


def test_events_are_injected_in_order_or_at_once(work):
    model = two_faults("a PAND b")
    assert [hh.explain(model, events).occurring for events in (["a", "b"], ["b", "a"], [{"a", "b"}])] == [["H"], [], []]
    path = work.write(model)
    assert hh.explain(path, [["a", "b"]]).to_dict() == printed("explain", path, "a", "+", "b")


def test_diff_takes_mappings_and_stored_results(work):
    old, new = two_faults("a AND b"), two_faults("a", rate="2 FIT")
    for side in (old, hh.analyze(old).to_dict()):
        result = hh.diff(side, new)
        assert result.hazards["H"].new_single_points == ["a"]
        assert [(row["change"], row["events"]) for row in result.table("cut_sets")] == [
            ("gained", "a"),
            ("lost", "a AND b"),
        ]
        [moved] = [row for row in result.table("figures") if row["figure"] == "events[a].probability"]
        assert moved["new"] == pytest.approx(2 * moved["old"], rel=1e-4)
    paths = work.write(old, "old.yaml"), work.write(new, "new.yaml")
    assert hh.diff(*paths).to_markdown() == run("diff", *paths, "--markdown").stdout


@needs_program("git")
def test_diff_lays_a_mapping_over_a_revision(work):
    path = work.write(two_faults("a OR b"))
    for command in ("init", "add .", "-c user.name=x -c user.email=x@example.org commit -m x"):
        subprocess.run(["git", *command.split()], check=True, capture_output=True)
    work.write(two_faults("a"))
    result = hh.diff("HEAD:model.yaml", path, annotations={"mission_time": 5})
    assert (result.hazards["H"].vanished_causes, result.moved) == (["b"], {})


def test_the_tables_of_studies_hold_numbers():
    levels = pd.DataFrame(hh.allocate(FUNCTIONS, cost=range(5)).table("allocations"))
    assert levels.asil.map(["QM", "A", "B", "C", "D"].index).sum() == levels.cost[0]
    [pair] = hh.redundancy("pumps:1oo2:1e-3", time=1000).table("architectures")
    assert pair["stages.pumps"] == "1oo2"
    assert (pair["unreliability"], pair["mttf"]) == pytest.approx(((1 - np.exp(-1)) ** 2, 1500))
    shares = pd.DataFrame(hh.risk(CAMPAIGN).table("shares"))
    assert shares.groupby("component").share.sum().tolist() == pytest.approx([1] * shares.component.nunique(), abs=1e-3)
    assert ((shares.low <= shares.share) & (shares.share <= shares.high)).all()


@pytest.mark.parametrize("name", ["cut_sets", "fmea", "fmeda"])
def test_the_tables_of_an_analysis_are_its_csv_files(work, name):
    assert run("analyze", VALVE, "-o", "out", "--formats", "csv", "--list", "3").exit_code == 0
    with open(f"out/{name}.csv", encoding="utf-8-sig", newline="") as file:
        written = list(csv.DictReader(file))
    rows = hh.analyze(VALVE).table(name, listed=3)
    assert [{key: "" if cell is None else str(cell) for key, cell in row.items()} for row in rows] == written


def test_pandas_adds_up_the_fmeda_and_ranks_the_events():
    result = hh.analyze(VALVE)
    [hazard] = result.hazards.values()
    fmeda, events = (pd.DataFrame(result.table(name)) for name in ("fmeda", "importance"))
    assert fmeda.latent_fit.sum() == pytest.approx(hazard.metrics.latent_fit)
    assert dict(zip(events.event, events.birnbaum, strict=True)) == {e.name: e.birnbaum for e in hazard.events}


def test_warnings_about_a_loaded_model_do_not_pass_to_a_changed_one(work):
    path = work.write({"failure_modes": {"leak": "0.5/h"}, "hazards": {"Fire": {"cause": "leak", "asil": "D"}}})
    model = hh.load(path)
    assert "W212" in codes(model)
    result = hh.budget(model)
    assert "W212" not in codes(result)
    assert result.to_dict() == printed("budget", path)


def test_write_gives_the_files_of_the_command(work):
    assert run("explore", PARTS, "-o", "command").exit_code == 0
    result = hh.explore(PARTS)
    written = result.write("script")
    assert sorted(path.name for path in written) == sorted(path.name for path in (work.folder / "command").iterdir())
    for path in written:
        assert path.suffix == ".xlsx" or path.read_bytes() == (work.folder / "command" / path.name).read_bytes()
    [design] = result.write("chosen.yaml")
    assert {hazard.verdict for hazard in hh.analyze(design).hazards.values()} == {"met"}


def test_write_replaces_no_input_and_invents_no_design(work):
    model, sheet = work.write(PARTS.read_bytes()), work.write(CAMPAIGN.read_bytes(), "runs.csv")
    (work.folder / "link.yaml").symlink_to(sheet)
    refused = [(hh.budget(model), model), (hh.risk(sheet), "link.yaml"), (hh.explore(PARTS, max_overhead=0), "x.yaml")]
    for result, output in refused:
        with pytest.raises(hh.ModelError, match="E011"):
            result.write(output)
    with pytest.warns(UserWarning, match="repaired too"):
        hh.redundancy("a:1oo2:1e-5", repair_time=8).write("pair.yaml")


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: hh.diff(hh.load(ECU), ECU, annotations={"mission_time": 1}), "pass them to `load`"),
        (lambda: hh.diff(ECU, None), "not a path"),
        (lambda: hh.explain(VALVE, []), "empty"),
        (lambda: hh.explain(VALVE, {"R71.closed", "harsh"}), "no order"),
        (lambda: hh.explain(VALVE, "R71.closd"), "R71.closed"),
        (lambda: hh.verify(VALVE, limit=0), "at least 1"),
        (lambda: hh.allocate(3), "not a path"),
        (lambda: hh.allocate(FUNCTIONS, rule="at_least"), "did you mean `at-least`"),
        (lambda: hh.allocate(FUNCTIONS, dependent=["F2", "F3"]), "list of groups"),
        (lambda: hh.allocate(FUNCTIONS, dependent="F2,F3"), "list of groups"),
        (lambda: hh.allocate(FUNCTIONS, fix="F3=C"), "name with a level"),
        (lambda: hh.allocate(FUNCTIONS, fix={"F3": "E"}), "not an ASIL"),
        (lambda: hh.allocate(FUNCTIONS, cost=[1, 2]), "five costs"),
        (lambda: hh.allocate(FUNCTIONS, hazards=[1]), "not a name"),
        (lambda: hh.explore(PARTS, max_overhead=float("nan")), "not a number"),
        (lambda: hh.explore(PARTS, listed=1.234), "whole number"),
        (lambda: hh.explore(PARTS, time_limit=-1), "negative"),
        (lambda: hh.optimize(PUMPS, max_probability=6), "more than 100%"),
        (lambda: hh.optimize(PUMPS, max_probability={"Flood?": 0.1}), "no hazard"),
        (lambda: hh.optimize(PUMPS, generations=0), "at least 1"),
        (lambda: hh.budget(ECU, target=10), "10 FIT"),
        (lambda: hh.budget(ECU, rates=[]), "three rates"),
        (lambda: hh.budget(ECU, rates=1e-9), "not a list"),
        (lambda: hh.redundancy([]), "there is none"),
        (lambda: hh.redundancy([("a", "3oo2", 1e-6)]), "greater than"),
        (lambda: hh.redundancy("a:1oo2:1e-6", beta={"b": 0.1}), "no stage"),
        (lambda: hh.redundancy("a:1oo2:1e-6", coverage=True), "not a number"),
        (lambda: hh.risk(), "give a sheet"),
        (lambda: hh.risk(CAMPAIGN, severity={"FF": 1}), "no severity"),
        (lambda: hh.risk(CAMPAIGN, confidence=95), "95%"),
        (lambda: hh.risk(trace=CAMPAIGN, words=0), "at least 1"),
        (lambda: hh.load(ECU, pmhf_method="sum"), "rate_sum"),
        (lambda: hh.analyze(ECU).table("fmeca"), "did you mean"),
    ],
)
def test_a_bad_argument_is_a_model_error(call, words):
    with pytest.raises(hh.ModelError, match=words):
        call()


def test_a_bad_quantity_is_still_a_value_error():
    with pytest.raises(ValueError, match="unit of time"):
        hh.analyze(ECU, mission_time="3 moons")


def test_no_module_hides_a_function_and_none_is_imported_early():
    assert not {module.name for module in pkgutil.iter_modules(hh.__path__)} & set(hh.__all__)
    script = (
        "import sys, hiphops_py as hh; assert 'hiphops_py.api' not in sys.modules\n"
        "[getattr(hh, name) for name in hh.__all__]; assert 'click' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", script], check=True, cwd=ROOT)
