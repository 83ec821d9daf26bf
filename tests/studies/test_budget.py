import math

import pytest
import yaml
from helpers import MODELS, VALVE, run_json


@pytest.mark.parametrize("path", [MODELS / "one_ecu.yaml", MODELS / "two_ecus.yaml", VALVE], ids=lambda path: path.stem)
def test_the_rates_just_meet_the_target(work, path):
    groups = run_json("budget", path, "-o", "m.yaml")["groups"]
    assert run_json("analyze", "m.yaml")["hazards"][0]["targets"]["pmhf"]["met"]
    for raised in (group for group in groups if group["rate"]):
        model = yaml.safe_load((work.folder / "m.yaml").read_text())
        for *parts, mode in (name.split(".") for name in raised["modes"]):
            part = model
            for name in parts:
                part = part["components"][name]
            part["failure_modes"][mode]["rate"] = raised["rate"] * 1.01
        assert run_json("analyze", work.write(model, "m.json"))["hazards"][0]["targets"]["pmhf"]["met"] is False


def test_groups_and_given_rates():
    result = run_json("budget", MODELS / "one_ecu.yaml", "--rates", "1e-10,1e-8,1e-6", status=1)
    assert [len(group["modes"]) for group in result["groups"]] == [2, 3, 16]
    sensor, mcu = -math.expm1(-1e-4), -math.expm1(-4e-2)
    works = math.exp(-2e-6) * (1 - 3 * sensor**2 + 2 * sensor**3) * (1 - 4 * mcu**3 + 3 * mcu**4)
    assert result["hazards"][0]["pmhf_fit"] == pytest.approx((1 - works) / 1e4 * 1e9)
    assert result["hazards"][0]["over_time"][0]["failure_rate"] == pytest.approx(2e-10, abs=0)


def test_under_the_rate_sum_a_third_fault_has_no_limit():
    rates = [
        group["rate"] for group in run_json("budget", MODELS / "one_ecu.yaml", "--pmhf-method", "rate_sum")["groups"]
    ]
    assert (2 * rates[0] + 3 * rates[1], rates[2]) == (pytest.approx(1e-8, rel=1e-4, abs=0), None)


def test_groups_that_load_different_hazards_do_not_share(work):
    model = "failure_modes: {a: , b: , c: }\nhazards: {H1: {cause: a, asil: D}, H2: {cause: b AND c, asil: D}}"
    rates = [group["rate"] for group in run_json("budget", work.write(model))["groups"]]
    assert rates[:2] == pytest.approx([1e-8, -math.log(1 - 0.01) / 1e4], rel=1e-3, abs=0)
