import subprocess
import sys

import pytest
from helpers import MODELS, VALVE, run, run_json
from lxml import etree

from hiphops_py.testing.suites import names_a_model

ROTTEN = VALVE.read_text().replace("Omission-out: open OR Omission-in", "Omission-out: open")


@pytest.fixture
def valve(work):
    for path in MODELS.glob("valve_ecu.*"):
        work.write(path.read_bytes(), path.name)
    return work


def test_a_lost_cut_set_fails_and_is_traced_to_its_line(valve):
    valve.write(ROTTEN, "valve_ecu.yaml")
    result = run("test", "--junit", "junit.xml")
    assert result.exit_code == 1
    assert "- cut set {R3.open}" in result.stdout
    assert "Omission-R13.in goes no further: nothing reads it  (valve_ecu.yaml:35)" in result.stdout
    assert etree.parse("junit.xml").find("testsuite").get("failures") == "4"
    assert run_json("test", "--update", status=1)["updated"] == 1
    assert "cut set {R3.open}" not in (valve.folder / "valve_ecu.snapshot.txt").read_text()


def test_layout_changes_nothing(valve):
    run_json("convert", VALVE, "-o", "valve_ecu.yaml")
    snapshot = valve.folder / "valve_ecu.snapshot.txt"
    snapshot.write_bytes(snapshot.read_bytes().replace(b"\n", b"\r\n"))
    valve.write("model: valve_ecu.yaml\nsnapshot: valve_ecu.snapshot.txt", "valve_ecu.test.yaml")
    assert run_json("test")["passed"] == 1


def outcome(work, test):
    work.write(f"model: valve_ecu.yaml\ntests:\n  - {test}\n", "one.test.yaml")
    return run("test", "one.test.yaml")


@pytest.mark.parametrize(
    ("test", "found"),
    [
        ("spfm: '> 95%'", "found 93.2042%\n    MCU.all: 5 FIT single-point or residual (valve_ecu.yaml:47"),
        ("spfm: 93.21%", "found 93.2042%"),
        ("probability: 1e-4", "found 9.79289e-05"),
        ("pmhf: < 9 FIT", "found 9.79289 FIT"),
        ("cut_set_count: 15", "found 16"),
        ("meets_targets: no", "found met"),
        ("min_faults: 2", "found the cut set {"),
        ("min_order: 2", "found the cut set {"),
        ("has_cut_set: [R3.open, R13.open]", "is enough"),
        ("has_cut_set: [T71.short]", "covered by SM1"),
        ("lacks_cut_set: [harsh, R71.closed]", "closed AND harsh OR Commission-in  (valve_ecu.yaml:59)"),
        ("has_event: R3.closed", "found it in none"),
        ("lacks_event: WD.stuck_at_1", "found {MCU.all, WD.stuck_at_1}"),
        ("cut_sets: [[R3.open]]", "unexpected cut set"),
        ("{inject: R3.open, never_causes: ValveStuckClosed}", "Omission-R13.out = open OR Omission-in"),
        ("{component: R13, inject: Value-in, causes: Omission-out}", "but it does not"),
        ("{component: MCU, inject: SM1, causes: Commission-drive}", "but it does not"),
    ],
)
def test_each_assertion_can_fail(valve, test, found):
    result = outcome(valve, test)
    assert (result.exit_code, found in result.stdout) == (1, True), result.output


@pytest.mark.parametrize(
    "test",
    [
        "spmf: '> 90%'",
        "lacks_event: R3.clsed",
        "lacks_event: uncovered(T71.shrt)",
        "lacks_cut_set: [R3.open, R4.open]",
        "{hazard: ValveStuck, min_faults: 1}",
        "{inject: R3.opn, never_causes: ValveStuckClosed}",
        "{inject: R3.open, never_causes: ValveStuck}",
        "{inject: R3.open, never_causes: Omision-R13.out}",
        "{component: R14, inject: Value-in, never_causes: Value-out}",
        "{type: Pasive, inject: Value-in, never_causes: Value-out}",
        "lacks_event: uncovered(T71.short, SM1)",
        "pmhf: < 10",
        "{name: nothing}",
        "{inject: R3.open}",
        "{inject: R3.open, never_causes: []}",
        "{min_faults: 1, spfm: }",
        "spfm: '>= 90'",
    ],
)
def test_a_misspelt_or_empty_test_is_an_error(valve, test):
    assert outcome(valve, test).exit_code == 2


def test_no_tests_is_an_error(work):
    assert run("test").exit_code == 2
    work.write(f"model: {VALVE.as_posix()}\ntests: []", "a.test.yaml")
    assert run("test").exit_code == 2


@pytest.mark.parametrize("target", ["valve_ecu.yaml", "../outside.txt"])
def test_update_writes_only_snapshots_beside_the_test(valve, target):
    valve.write(f"model: valve_ecu.yaml\nsnapshot: {target}", "one.test.yaml")
    assert run("test", "one.test.yaml", "--update").exit_code == 2
    assert (valve.folder / "valve_ecu.yaml").read_bytes() == VALVE.read_bytes()


def test_meets_targets_with_no_hazard_means_every_goal(work):
    model = """
        components: {p: {failure_modes: {a: 1 FIT, b: %s FIT}}}
        hazards: {A: {cause: p.a, targets: {pmhf: 10 FIT}}, B: {cause: p.b, targets: {pmhf: 10 FIT}}, C: p.a}
    """
    work.write("model: model.yaml\ntests: [{meets_targets: true}, {meets_targets: false}]", "a.test.yaml")
    for text, expected in (
        (model % 2, ["passed", "failed"]),
        (model % 20, ["failed", "passed"]),
        ("failure_modes: {a: 1 FIT}\nhazards: {A: a, B: a}", ["failed", "failed"]),
    ):
        work.write(text)
        assert [test["status"] for test in run_json("test", status=1)["tests"]] == expected


def test_junit_names_are_distinct(valve):
    same = "{name: Same, min_order: 1}"
    tests = f"[{same}, {same},\n {same}, {{name: snapshot, min_order: 1}}, {{name: Same (line 3), min_order: 1}}]"
    valve.write(f"model: valve_ecu.yaml\nsnapshot: valve_ecu.snapshot.txt\ntests: {tests}", "valve_ecu.test.yaml")
    run_json("test", "--junit", "junit.xml")
    assert len(set(etree.parse("junit.xml").xpath("//testcase/@name"))) == 6


def test_mutants(work):
    work.write("""
        components:
          p: {outputs: [o], failure_modes: {a: 1 FIT, b: 1 FIT}, deviations: {X-o: a OR b OR a AND b}}
        hazards: {H: X-p.o}
    """)
    work.write("model: model.yaml\ntests: [{has_cut_set: p.a}]", "a.test.yaml")
    mutants = run_json("test", "--mutate", status=1)["mutants"]
    assert [(m["change"], m["line"]) for m in mutants if m["outcome"] == "unnoticed"] == [("drop b in X-o of p", 2)]
    assert run_json("test", "--mutate", "--jobs", "2", status=1)["mutants"] == mutants
    work.write("model: model.yaml\ntests: [{cut_sets: [p.a, p.b]}]", "a.test.yaml")
    assert run("test", "--mutate").exit_code == 0


@pytest.mark.parametrize(
    ("text", "is_ours"),
    [
        ("name: authz\nmodel_file: ./model.fga\ntests: [{name: x, check: []}]", False),
        ("model: model.fga\ntuples: []", False),
        ("model: |\n  type user\ntests: []", False),
        ("model: large\ntests: [{inject: hazard}]", False),
        ("tests:\n  - model: valve_ecu.yaml", False),
        ("{{ model }}: [", False),
        ("", False),
        ("{Model: valve_ecu.yaml, tests: []}", True),
        ("model: misspelt.yaml\ntests: []", True),
        ("model: valve_ecu.yaml\ntest: []", True),
        ("model: 'valve_ecu.yaml'  # broken\ntests: [", True),
    ],
)
def test_which_files_pytest_takes(valve, text, is_ours):
    valve.write("type user", "model.fga")
    assert names_a_model(valve.write(text, "other.test.yaml")) == is_ours


def test_the_pytest_plugin_reports_a_failure(valve):
    valve.write(ROTTEN, "valve_ecu.yaml")
    valve.write("name: authz\nmodel_file: ./model.fga\ntests: []", "store.test.yaml")
    done = subprocess.run(
        [sys.executable, "-m", "pytest", "-q", "-p", "no:cacheprovider"], capture_output=True, text=True
    )
    assert (done.returncode, "4 failed, 5 passed" in done.stdout, "{R3.open}" in done.stdout) == (1, True, True)
