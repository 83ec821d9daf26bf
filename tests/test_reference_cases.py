import json

import pytest
from helpers import MODELS, ROOT, codes, run, run_json

import hiphops_py as hh

EXPECTED = json.loads((ROOT / "tests/cases/expected.json").read_text())


@pytest.mark.parametrize("through", [None, "copy.yaml", "copy.json"])
@pytest.mark.parametrize("name", EXPECTED)
def test_values(work, name, through):
    if through:
        assert run("convert", MODELS / name, "-o", through).exit_code == 0
    hazards = {hazard["name"]: hazard for hazard in run_json("analyze", through or MODELS / name)["hazards"]}
    assert hazards.keys() == EXPECTED[name].keys()
    for title, expected in EXPECTED[name].items():
        hazard = hazards[title]
        assert sorted(cut_set["events"] for cut_set in hazard["cut_sets"]["listed"]) == sorted(expected["cut_sets"])
        assert hazard["probability"] == (expected["probability"] and pytest.approx(expected["probability"], rel=1e-9))
        for key, value in expected.get("metrics", {}).items():
            assert hazard["metrics"][key] == pytest.approx(value, rel=1e-9), key


@pytest.mark.parametrize("name", EXPECTED)
def test_no_warning_but_for_missing_rates(name):
    assert codes(hh.analyze(hh.load(MODELS / name))) == (["W301", "W303"] if name == "five_functions.yaml" else [])
