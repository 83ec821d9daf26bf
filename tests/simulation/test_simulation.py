from random import Random

import pytest
from helpers import DATA, MODELS, VALVE, run, run_json
from random_models import RandomModel

from hiphops_py import analysis, load
from hiphops_py.logic.graph import AND, OR
from hiphops_py.simulation.verification import verify

CASES = [MODELS / f"{name}.yaml" for name in ("valve_ecu", "ring", "five_parts", "five_functions", "emergency_braking")]
REAL = [path for path in DATA.glob("hiphops/*/*.xml") if "Results" not in path.name and path.parent.name != "eddi-only"]
IMPORTED = [path for name in ("TECMD_cycle.slx", "subref_sensor_measure.slx") for path in DATA.glob(f"simulink/{name}")]


@pytest.mark.parametrize(
    "path", [*CASES, MODELS / "standby_pump.xml", *REAL, *IMPORTED], ids=lambda path: f"{path.parent.name}/{path.name}"
)
def test_verify_passes(path):
    result = run_json("verify", path, "--samples", "2000", *["--assume-failures"] * (path in IMPORTED))
    assert result["agrees"]
    assert all(hazard["cut_sets"]["checked"] == hazard["cut_sets"]["total"] for hazard in result["hazards"])


def test_the_simulator_agrees_on_random_models(work):
    for seed in range(120):
        [result] = verify(work.analyze(RandomModel(Random(seed)).document(), "m.json"), 1000, 300, seed)
        assert result.problems == [], seed


@pytest.mark.parametrize(
    ("gate", "operator", "problem"),
    [
        ("Omission-R13.out", AND, "{R13.open} causes the hazard, but holds no cut set"),
        ("Value-R13.out", AND, "{R13.closed} causes the hazard, so a cut set that holds it is not minimal"),
        ("", OR, "is a cut set, but does not cause the hazard"),
    ],
)
def test_verify_fails_on_a_corrupted_tree(monkeypatch, gate, operator, problem):
    def corrupted(model, honest=analysis.synthesize):
        trees = honest(model)
        for node in range(2, len(trees.tree)):
            if trees.tree.label(node) == gate and len(trees.tree.arguments[node]) > 1:
                trees.tree.operators[node] = operator
        return trees

    monkeypatch.setattr(analysis, "synthesize", corrupted)
    result = run("verify", VALVE)
    assert (result.exit_code, problem in result.stdout) == (1, True), result.stdout


def test_explain_follows_the_ports():
    [hazard] = run_json("explain", VALVE, "R13.open")["hazards"]
    steps = [(step["name"], step["rule"], step["line"]) for step in hazard["path"]]
    assert steps[:3] == [
        ("R13.open", "injected", 37),
        ("Omission-R13.out", "open OR Omission-in", 38),
        ("Omission-C23.in", None, 39),
    ]
    assert (steps[-1][0], any("R74" in name for name, _, _ in steps)) == ("ValveStuckClosed", False)


def test_explain_shows_both_of_two_paths():
    result = run_json(
        "explain", MODELS / "brake_by_wire.slx", "-a", MODELS / "brake_by_wire.safety.yaml", "Supply.dead"
    )
    assert sorted(result["hazards"][0]["path"][-1]["from"]) == ["Omission-front", "Omission-rear"]


def test_explain_says_where_a_fault_stops():
    [hazard] = run_json("explain", VALVE, "R71.closed")["hazards"]
    assert [(stop["name"], stop["line"]) for stop in hazard["stops"]] == [("Commission-R71.out", 59)]
    assert "did you mean `R71.closed`" in run("explain", VALVE, "R71.close").stderr


@pytest.mark.parametrize(
    ("wrong", "problem"),
    [
        (
            lambda role: role._replace(fault_class="multiple_point", escapes=0.0),
            "causes the hazard alone, but its class",
        ),
        (lambda role: role if role.escapes else role._replace(fault_class="safe"), "one of them is classed as safe"),
        (lambda role: role._replace(escapes=role.escapes / 2), "but the FMEDA counts"),
        (lambda role: role._replace(fault_class="single_point"), "no set of so few faults"),
    ],
)
def test_verify_fails_on_a_wrong_class(wrong, problem):
    result = analysis.analyze_model(load(VALVE))
    [workings] = [hazard.workings for hazard in result.hazards.values()]
    workings.roles = {event: wrong(role) for event, role in workings.roles.items()}
    workings.rows = result.parts.related_rows(workings.roles, result.trees.tops["ValveStuckClosed"].covers)
    assert problem in " ".join(verify(result, 1000, 0, 0)[0].problems)
