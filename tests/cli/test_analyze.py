import csv
import json

import pytest
from helpers import MODELS, VALVE, run, run_json

THREE_MISTAKES = """\
components:
  a:
    inputs: [in]
    outputs: [out]
    failure_modes: {dead: {rate: -2 FIT}}
    deviations:
      Omission-out: dead OR Omission-inn
      Value-out: dead OR OR Value-in
hazards: {H: {cause: Omission-a.out}}
"""


def test_all_errors_come_in_one_run_and_nothing_is_written(work):
    old = work.write("old", "out/results.json")
    result = run("analyze", work.write(THREE_MISTAKES).name, "-o", "out")
    assert result.exit_code == 2
    assert result.stderr.count("error[") == 3
    assert all(f"model.yaml:{place}" in result.stderr for place in ("5:34", "7:38", "8:"))
    assert "   |       Omission-out: dead OR Omission-inn\n   | " + " " * 37 + "^^^ did you mean `in`?" in result.stderr
    assert result.stderr.count(" ^") == 3
    assert (list(old.parent.iterdir()), old.read_text()) == ([old], "old")
    assert [found["code"] for found in run_json("check", "model.yaml", status=2)["diagnostics"]] == [
        "E005",
        "E104",
        "E101",
    ]


def test_the_summary():
    text = run("analyze", VALVE).stdout
    assert all(piece in text for piece in ("ASIL B targets met", "93.204%", "89.989%", "16 cut sets", "R13.open"))


def test_the_files_agree_and_repeat(work):
    run("analyze", VALVE, "-o", "one")
    run("analyze", VALVE, "-o", "two")
    for path in (work.folder / "one").iterdir():
        assert path.read_bytes() == (work.folder / "two" / path.name).read_bytes()
    text = (work.folder / "one/results.json").read_text()
    assert json.loads(text) == run_json("analyze", VALVE)
    assert str(MODELS) not in text
    with open("one/fmeda.csv", encoding="utf-8-sig") as file:
        assert sum(float(row["latent_fit"] or 0) for row in csv.DictReader(file)) == pytest.approx(13.25)


@pytest.mark.parametrize(("name", "status"), [("valve_ecu", 0), ("five_parts", 1), ("five_functions", 1)])
def test_require_targets(name, status):
    assert run("analyze", MODELS / f"{name}.yaml", "--require-targets").exit_code == status


def test_check(work):
    assert run_json("check", VALVE, "--strict")["model"] == {"name": "Valve ECU", "components": 16, "connections": 15}
    assert run("check", work.write(VALVE.read_text().replace("safe: [benign]", "")), "--strict").exit_code == 1


def test_convert_keeps_off_its_input(work):
    path = work.write(VALVE.read_text())
    assert run("convert", path, "-o", path).exit_code == 2
    assert path.read_text() == VALVE.read_text()
