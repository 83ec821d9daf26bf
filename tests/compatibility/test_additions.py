"""Files that use the keys and formats added to format 1 open whole. Add to them; never change or remove one."""

import json
from math import exp
from pathlib import Path

import pytest
from helpers import codes, run, run_json

import hiphops_py as hh

ADDED = Path(__file__).parent / "format_1_additions"
STORED_RESULTS = ["evidence", "temporal", "maintenance"]


def keys(value, path=""):
    if isinstance(value, dict):
        return {found for key, inner in value.items() for found in {f"{path}.{key}", *keys(inner, f"{path}.{key}")}}
    return {found for inner in value for found in keys(inner, path)} if isinstance(value, list) else set()


def test_stored_tests_and_snapshots():
    assert run_json("test", ADDED)["passed"] == 12


@pytest.mark.parametrize("name", STORED_RESULTS)
def test_stored_results(name):
    stored, model = ADDED / f"{name}.results.json", ADDED / f"{name}.yaml"
    assert not run_json("diff", stored, model)["different"]
    assert keys(json.loads(stored.read_text("utf-8"))) <= keys(run_json("analyze", model, "--full"))


def test_evidence_which_diff_leaves_out():
    stored = json.loads((ADDED / "evidence.results.json").read_text("utf-8"))["evidence"]
    now = run_json("analyze", ADDED / "evidence.yaml")
    assert stored["document"].items() <= now["evidence"]["document"].items()
    for table in ("mission_profile", "goals", "mechanisms", "coverages"):
        for old, new in zip(stored[table], now["evidence"][table], strict=True):
            assert old.items() <= new.items()
    assert [(own["code"], own["accepted"]) for own in now["diagnostics"] if own["accepted"]] == [
        ("W201", "The spare input is not fitted")
    ]
    assert run("check", ADDED / "evidence.yaml", "--strict").exit_code == 0


def test_a_mission_profile_and_a_suppliers_sheet():
    def faster(celsius):
        return exp(0.7 / 8.617e-5 * (1 / 328.15 - 1 / (celsius + 10 + 273.15)))

    driver = 10 * (0.75 * faster(45) + 0.25 * faster(85))
    total = run_json("check", ADDED / "evidence.yaml")["failure_modes"]["total_fit"]
    assert total == pytest.approx(2 * 50 + driver + 20)


def q(exposure):
    return 1 - exp(-exposure)


# Each rate is multiplied by the mission time.
BEFORE = q(0.2) - 2 / 3 * q(0.3)
COLD = 1 - 1.1 * exp(-0.1)


@pytest.mark.parametrize("name", ["temporal.yaml", "temporal.json"])
def test_temporal_keys_against_closed_forms(name):
    hazards = hh.analyze(ADDED / name).hazards
    assert {name: hazard.probability for name, hazard in hazards.items()} == pytest.approx(
        {
            "Before": BEFORE,
            "First": 1 / 3 * q(0.3),
            "Together": 0.05 / 0.35 * q(0.35),
            "After": 1 - (0.3 * exp(-0.1) - 0.1 * exp(-0.3)) / 0.2,
            "Unless": 0.3 / 0.5 * q(0.5),
            "Cold": COLD,
            "Warm": 1 - exp(-0.1) * (1 + 0.1 / 0.05 * q(0.05)),
            "Dependent": 1 - exp(-0.2) * (1 - 0.2 * q(0.1)),
        }
    )


def test_a_galileo_file():
    assert hh.analyze(ADDED / "pumps.dft").hazards["Plant"].probability == pytest.approx(1 - (1 - BEFORE) * (1 - COLD))


def test_the_keys_that_importers_write():
    result = hh.analyze(ADDED / "imported.yaml")
    causes = {name for cut_set in result.hazards["Wrong"].cut_sets for name in cut_set.events}
    assert causes == {"source.unknown_input", "filter.drift", "R1.open"}
    assert {"W403", "W409", "N407"} <= set(codes(result))


@pytest.mark.parametrize("catalog", ["board.catalog.yaml", "board.catalog.csv"])
@pytest.mark.parametrize(
    "annotations", [["board.safety.yaml"], ["goal.yaml", "starter.csv"], ["goal.yaml", "starter.xlsx"]]
)
def test_catalogues_and_filled_in_starters(catalog, annotations):
    result = hh.analyze(hh.load(ADDED / "board.net", [ADDED / name for name in annotations], catalog=[ADDED / catalog]))
    assert result.hazards["Off"].metrics.spfm == pytest.approx(1 - 7.5 / 16)
    assert [found.message for found in result.diagnostics if found.severity == "warning"] == []


@pytest.mark.parametrize("name", ["board.safety.yaml", "starter.csv", "starter.xlsx"])
def test_stored_stamps_follow_a_renumbered_part(work, name):
    netlist = (ADDED / "board.net").read_text("utf-8")
    renumbered = work.write(netlist.replace('"R1"', '"R7"'), "board.net")
    starter = work.write((ADDED / name).read_bytes(), name)
    done = run("annotate", renumbered, "--catalog", ADDED / "board.catalog.yaml", "-o", starter)
    assert done.exit_code == 0, done.stderr
    goal = work.write((ADDED / "goal.yaml").read_text("utf-8").replace("R1", "R7"), "goal.yaml")
    files = [starter] if starter.suffix == ".yaml" else [goal, starter]
    result = hh.analyze(hh.load(renumbered, files, catalog=[ADDED / "board.catalog.yaml"]))
    assert result.hazards["Off"].metrics.spfm == pytest.approx(1 - 7.5 / 16)


def test_an_old_snapshot_passes_over_newer_assumptions_until_it_is_updated(work):
    for path in (ADDED.parent / "format_1_simulink").iterdir():
        work.write(path.read_bytes(), path.name)
    assert "[W401]" in run("check", "brake_by_wire.slx", "-a", "brake_by_wire.safety.yaml").stderr
    assert run_json("test", ".")["passed"] == 4

    snapshot = work.folder / "brake_by_wire.snapshot.txt"
    snapshot.unlink()
    assert run("test", ".", "--update").exit_code == 0
    work.write(snapshot.read_text("utf-8").replace("warning W401: 1\n", ""), snapshot.name)
    assert "+ warning W401: 1" in run("test", ".").output
