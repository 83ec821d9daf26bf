"""Every command, in a process of its own, on models to which the order of events matters."""

import json

import pytest
from helpers import MODELS, ROOT, run, run_json, run_process

COOLING, EVERYTHING = MODELS / "standby_cooling.yaml", ROOT / "tests/cases/every_dynamic_feature.yaml"
MODEL = object()
# Each command, with what it says of the two models.
COMMANDS = [
    (["analyze", MODEL, "--full", "-o", "out", "--formats", "json,csv"], "probability 1.894e-02", "NoFlow"),
    (["check", MODEL], "4 components", "6 components"),
    (["show", MODEL], "dormancy", "after"),
    (["annotate", MODEL, "-o", "notes.yaml"], "notes.yaml", "notes.yaml"),
    (["verify", MODEL, "--samples", "2000"], "agrees with all", "agrees with all"),
    (["diff", MODEL, MODEL], "No difference.", "No difference."),
    (["convert", MODEL, "-o", "m.opsa.xml"], "static bound", "static bound"),
    (["allocate", MODEL], "no hazard has an ASIL", "N311"),
    (["explore", MODEL], "no hazard has targets", "N311"),
    (["budget", MODEL, "--target", "100FIT"], "N311", "N311"),
    (["optimize", MODEL], "no component has `alternatives`", "better"),
    (["explain", MODEL, "switch.stuck"], "NoCooling does not occur", "NoFlow does not occur"),
]


@pytest.mark.parametrize("model", [COOLING, EVERYTHING], ids=lambda path: path.stem)
@pytest.mark.parametrize(("command", "of_cooling", "of_everything"), COMMANDS, ids=[own[0][0] for own in COMMANDS])
def test_a_command_works_or_says_why_not(work, model, command, of_cooling, of_everything):
    done = run_process(*(model if word is MODEL else word for word in command))
    expected = of_cooling if model == COOLING else of_everything
    assert expected in done.stdout + done.stderr
    assert done.returncode in ((2,) if expected.startswith("no ") else (0, 1)), done.stderr


def test_batches_and_tests_run_in_other_processes(work):
    assert run_process("analyze", COOLING, EVERYTHING, "--jobs", 2, "-o", "out", "--formats", "json").returncode == 0
    stored = json.loads((work.folder / "out/standby_cooling/results.json").read_text())
    assert stored["hazards"] == run_json("analyze", COOLING)["hazards"]
    for model in (COOLING, EVERYTHING):
        work.write({"model": str(model), "snapshot": f"{model.stem}.txt"}, f"{model.stem}.test.yaml")
    assert run("test", "--update").exit_code == 0
    done = run_process("test", "--jobs", 2, "--mutate")
    assert (done.returncode, " 0 unnoticed" in done.stdout) == (0, True), done.stdout + done.stderr


@pytest.mark.parametrize("model", [COOLING, EVERYTHING], ids=lambda path: path.stem)
def test_yaml_and_json_keep_everything(work, model):
    assert run("convert", model, "-o", "first.json").exit_code == 0
    assert run("convert", "first.json", "-o", "second.yaml").exit_code == 0
    assert not run_json("diff", model, "second.yaml")["different"]


def test_the_schema_accepts_every_feature(work):
    jsonschema = pytest.importorskip("jsonschema")
    run("convert", EVERYTHING, "-o", "m.json")
    jsonschema.validate(json.loads((work.folder / "m.json").read_text()), json.loads(run("schema", "model").stdout))


def test_open_psa_gets_the_static_bound_and_says_so(work):
    written = run_json("convert", EVERYTHING, "-o", "m.opsa.xml")
    warned = [found["message"].split("`")[1] for found in written["diagnostics"] if found["code"] == "W314"]
    assert sorted(warned) == ["Flood", "NoFlow"]
    assert (work.folder / "m.opsa.xml").read_text().count("This is the static bound") == 2
    exact = {own["name"]: own["probability"] for own in run_json("analyze", EVERYTHING)["hazards"]}
    bound = {own["name"]: own["probability"] for own in run_json("analyze", "m.opsa.xml")["hazards"]}
    assert bound["Plain"] == pytest.approx(exact["Plain"])
    assert bound["Flood"] > exact["Flood"] and bound["NoFlow"] > exact["NoFlow"]
