"""Expected values come from hand arithmetic, and from quadrature of the hazard rate of a part that is aged step by step."""

import json
import math
from itertools import product
from random import Random

import jsonschema
import pytest
from helpers import MODELS, codes, run, run_json, run_process
from scipy.integrate import quad

import hiphops_py as hh

WEAR = {"weibull": {"shape": 2, "scale": 1000}}
REPAIRED = {"every": 3, "improvement": "75%", "cost": 10, "duration": 2, "minimal_repair": {"cost": 100, "time": 8}}


def station(maintenance, modes=None, cause=None, **part):
    modes = modes or {"x": WEAR}
    return {
        "mission_time": 1000,
        "base_interval": 100,
        "components": {"p": {"failure_modes": modes, "maintenance": maintenance, **part}},
        "hazards": {"H": cause or " OR ".join(f"p.{name}" for name in modes)},
    }


def hazard_by_quadrature(shape, scale, interval, improvement, hours, restores=False):
    total = age = now = 0.0
    while now < hours - 1e-9:
        step = min(interval, hours - now)
        total = (0 if restores else total) + quad(
            lambda t: shape / scale * (t / scale) ** (shape - 1), age, age + step
        )[0]
        age, now = age + (1 - improvement) * step, now + step
    return total


def chance(*arguments, **keywords):
    return -math.expm1(-hazard_by_quadrature(*arguments, **keywords))


@pytest.mark.parametrize(
    ("maintenance", "expected"),
    [({"every": 3}, 0.2442162585), ({"every": 3, "improvement": "75%"}, 0.3687163545), ({"every": 10}, 0.6321205588)],
)
def test_reference_probabilities(work, maintenance, expected):
    result = work.analyze(station(maintenance))
    assert (result.hazards["H"].probability, codes(result)) == (pytest.approx(expected, abs=1e-10), [])


def test_reference_minimal_repair(work):
    path = work.write(station(REPAIRED))
    result = run_json("analyze", path)
    own = result["maintenance"]["p"]
    assert (own["visits"], own["failures"], own["cost"]) == (3, pytest.approx(0.46), pytest.approx(76))
    assert own["mean_unavailability"] == pytest.approx(0.0095871959, abs=1e-10)
    assert result["hazards"][0]["probability"] == pytest.approx(0.3687163545)
    jsonschema.validate(result, json.loads(run("schema", "results").stdout))
    shown = run_process("analyze", path)
    assert ("9.587e-03" in shown.stdout, "W228" in shown.stderr) == (True, True)


def test_repairs_count_every_failure_of_the_part(work):
    modes = {"x": WEAR | {"safe_fraction": "50%"}, "y": {"rate": 1e-4}}
    model = station(REPAIRED, modes) | {"common_causes": {"g": {"members": ["p.y"], "beta": "30%"}}}
    assert work.analyze(model).maintenance["p"].failures == pytest.approx(0.46 + 0.1)


@pytest.mark.parametrize("seed", range(24))
def test_every_figure_against_quadrature(work, seed):
    random = Random(seed)
    shape, scale = random.choice([0.6, 1, 1.5, 3.2]), random.uniform(800, 4000)
    every, improvement, restores = random.randint(1, 7), random.choice([0, 0.3, 0.9, 1]), seed % 2 == 1
    factor, speed, safe = random.choice([1, 1.5]), random.choice([1, 0.5, 2]), random.choice([0, 0.25])
    mode = {"weibull": {"shape": shape, "scale": scale}, "safe_fraction": safe}
    maintenance = {"every": every, "improvement": improvement, "restores": restores}
    hazard = work.hazard(station(maintenance, {"x": mode}, factor=factor, risk_time=1000 * speed))

    def at(hours):
        interval = every * 100 * speed
        total = hazard_by_quadrature(shape, scale / factor, interval, improvement, hours * speed, restores)
        return -math.expm1(-total * (1 - safe))

    visits = list(range(every * 100, 1000, every * 100))
    peak = max(map(at, [*visits, 1000]))
    assert (hazard.probability, hazard.unavailability.peak) == pytest.approx((peak, peak), rel=1e-6)
    assert hazard.unavailability.mean == pytest.approx(quad(at, 0, 1000, points=visits)[0] / 1000, rel=1e-5)
    assert [value for _, value in hazard.over_time(20)] == pytest.approx([at(50 * n) for n in range(21)], rel=1e-6)
    rates = [(at(end) - at(end - 1e-3)) / 1e-3 / (1 - at(end)) for end in [*visits, 1000]]
    assert hazard.failure_rate_at(1000) == pytest.approx(rates[-1], rel=1e-4)
    highest = max(rates) if improvement or restores else rates[-1]  # visits that do nothing do not count
    assert hazard.frequency == pytest.approx(highest * (1 - peak), rel=1e-4)


def test_a_visit_at_the_end_is_not_counted_whatever_the_rounding(work):
    model = station({"every": 1, "cost": 1}) | {"mission_time": 2.1, "base_interval": 0.7}
    assert 2.1 / 0.7 > 3
    assert work.analyze(model).maintenance["p"].visits == 2


def test_more_visits_than_can_be_followed(work):
    hazard = work.hazard(station({"every": 1, "improvement": "50%"}) | {"base_interval": 0.02})
    assert hazard.probability == pytest.approx(-math.expm1(-0.5), rel=1e-4)  # it ages at half the pace
    mean = quad(lambda hours: -math.expm1(-0.5 * (hours / 1000) ** 2), 0, 1000)[0] / 1000
    assert hazard.unavailability.mean == pytest.approx(mean, rel=1e-3)


def test_of_several_schedules_each_mode_gets_its_worst(work):
    modes = {"x": WEAR, "early": {"weibull": {"shape": 0.5, "scale": 1e6}}}
    result = work.analyze(station({"every": [5, 2, 3]}, modes))
    chances = {event.name: event.probability for event in result.hazards["H"].events}
    assert chances == pytest.approx({"p.x": chance(2, 1000, 500, 1, 1000), "p.early": chance(0.5, 1e6, 200, 1, 1000)})
    notes = " ".join(found.message for found in result.diagnostics if found.code == "N310")
    assert ("`p` every 5" in notes, "`p.early` is analysed with a visit every 2" in notes) == (True, True)
    assert "W226" in codes(result)


@pytest.mark.parametrize(("cause", "is_doubtful"), [("NOT p.x AND p.y", True), ("p.x AND NOT p.y", False)])
def test_a_worst_schedule_under_a_not_is_doubted(work, cause, is_doubtful):
    modes = {"x": WEAR, "y": {"rate": 1e-4}}
    assert ("W227" in codes(work.analyze(station({"every": [2, 5]}, modes, cause)))) == is_doubtful
    assert "W227" not in codes(work.analyze(station({"every": 5}, modes, cause)))


@pytest.mark.parametrize(
    ("modes", "longest"),
    [({"x": WEAR}, 8), ({"x": {"rate": 2e-3}}, 5), ({"x": WEAR, "y": {"rate": 1e-3}}, 5), ({"x": {"rate": 1e-9}}, 10)],
)
def test_by_default_no_interval_exceeds_the_mean_life(work, modes, longest):
    """The mean lives are 886 h, 500 h, 546 h and more than the mission."""
    assert work.analyze(station({"cost": 1}, modes)).maintenance["p"].every == longest


@pytest.mark.parametrize("mode", [{"rate": 1e-4}, {"rate": 1e-4, "repair_time": 9}, {"probability": 0.1}])
def test_visits_do_nothing_without_wear(work, mode):
    result = work.analyze(station({"every": 2}, {"x": mode}))
    assert codes(result) == ["W226"]
    assert result.hazards["H"].probability == work.hazard(station(None, {"x": mode})).probability


@pytest.mark.parametrize(("own", "counts"), [(None, 300), (700, 300), (50, 50)])
def test_to_a_constant_rate_a_visit_that_restores_is_a_test(work, own, counts):
    def pair(maintenance, interval):
        modes = {name: {"rate": 1e-5, "test_interval": interval} for name in "xy"}
        hazard = work.hazard(station(maintenance, modes, "p.x AND p.y"))
        return hazard.probability, hazard.unavailability, hazard.metrics

    assert pair({"every": 3, "restores": True}, own) == pair(None, counts)


def test_no_visit_restores_a_beta_group(work):
    model = station({"every": 1, "restores": True}, {"x": {"rate": 1e-4}})
    model["common_causes"] = {"g": {"members": ["p.x"], "beta": "10%"}}
    assert work.hazard(model).probability == pytest.approx(-math.expm1(-9e-5 * 100 - 1e-5 * 1000))


def test_samples_scale_the_hazard_under_visits(work):
    model = station({"every": 3, "improvement": "75%"}, {"x": WEAR | {"error_factor": 3}})
    median_factor = math.exp(-((math.log(3) / 1.6448536) ** 2) / 2)
    spread = work.hazard(model, samples=20000).uncertainty
    assert spread.median == pytest.approx(-math.expm1(-0.46 * median_factor), rel=0.02)


def test_a_mission_profile_speeds_the_wear(work):
    model = station({"every": 3}, reference_temperature="40 C", activation_energy=0.3)
    model["mission_profile"] = [{"share": 1, "temperature": "60 C"}]
    speed = math.exp(0.3 / 8.617e-5 * (1 / 313.15 - 1 / 333.15))
    assert work.hazard(model).probability == pytest.approx(-math.expm1(-0.28 * speed**2), rel=1e-5)


@pytest.mark.parametrize("restores", [False, True])
def test_below_a_temporal_gate_the_figure_is_a_named_bound(work, restores):
    model = station({"every": 3, "restores": restores}, cause="p.x PAND y") | {"failure_modes": {"y": {"rate": 1e-3}}}
    result = work.analyze(model)
    assert "W314" in codes(result)
    assert result.hazards["H"].probability == pytest.approx(math.expm1(-0.09 if restores else -0.28) * math.expm1(-1))


@pytest.mark.parametrize("dormancy", [0, 0.5, 2])
def test_a_maintained_spare_is_taken_as_hot_or_refused(work, dormancy):
    model = station({"every": 3}, cause="both", dormancy=dormancy)
    model |= {"failure_modes": {"y": "1e-3/h"}, "standby": {"both": {"units": ["y", "p.x"]}}}
    if dormancy > 1:
        assert "maintenance" in str(work.errors(model))
    else:
        result = work.analyze(model)
        assert "W314" in codes(result)
        assert result.hazards["H"].probability == pytest.approx(math.expm1(-0.28) * math.expm1(-1))


def test_beside_a_temporal_gate_the_figure_is_exact(work):
    model = station({"every": 3}, cause="p.x OR (y PAND z)") | {"failure_modes": {"y": "1e-3/h", "z": "1e-3/h"}}
    assert work.hazard(model).probability == pytest.approx(1 - math.exp(-0.28) * (1 - math.expm1(-1) ** 2 / 2))


@pytest.mark.parametrize(
    ("model", "code", "words"),
    [
        (station({"every": 2}) | {"base_interval": None}, "E112", "base_interval"),
        (station({"every": 2}, {"x": WEAR | {"test_interval": 50}}), "E112", "as good as new"),
        (station(REPAIRED, {"x": {"probability": 0.1}}), "E112", "cannot be counted"),
        (station(REPAIRED, {"x": {"weibull": {"shape": 900, "scale": 1}}}), "E112", "too large"),
        (station({"every": 1}) | {"base_interval": 1e-300}, "E112", "visits"),
        (station({"cost": 1}) | {"base_interval": 0.1}, "E112", "schedules"),
        (station({"every": 0}), "E005", "multiple"),
        (station({"every": 2.5}), "E005", "whole"),
        (station({"every": []}), "E006", "every"),
        (station({"improvement": "120%"}), "E005", "120%"),
        (station({"minimal_repair": {"cost": 1}}), "E006", "time"),
    ],
)
def test_refusals(work, model, code, words):
    result = run("analyze", work.write(model))
    assert (result.exit_code, f"[{code}]" in result.stderr, words in result.stderr) == (2, True, True)


def test_a_subsystem_does_not_maintain_its_parts(work):
    model = station({"every": 3}, cause="p.x OR p.inner.x", components={"inner": {"failure_modes": {"x": WEAR}}})
    result = work.analyze(model)
    assert (result.hazards["H"].probability, codes(result)) == (pytest.approx(-math.expm1(-1.28)), ["W226"])


def test_an_overlay_changes_only_what_it_says(work):
    model = work.write(station({"every": [2, 5], "improvement": "75%"}) | {"base_interval": 7})
    overlay = work.write("{base_interval: 100 h, components: {p: {maintenance: {every: 3}}}}", "chosen.yaml")
    assert run_json("analyze", model, "-a", overlay)["hazards"][0]["probability"] == pytest.approx(0.3687163545)
    shown = run("show", model, "p", "-a", overlay).stdout
    assert ("every 3, improvement 75%" in shown, "every 2, 5" in shown) == (True, True)


@pytest.mark.parametrize(("name", "restores"), list(product(["m.yaml", "m.json", "m.opsa.xml"], [False, True])))
def test_conversions_keep_the_figures(work, name, restores):
    path = work.write(station(REPAIRED | {"restores": restores}, {"x": WEAR, "y": {"rate": 1e-4}}))
    assert run("convert", path, "-o", name).exit_code == 0
    before, after = (hh.analyze(hh.load(own)) for own in (path, name))
    old, new = before.hazards["H"], after.hazards["H"]
    assert (new.probability, new.frequency) == pytest.approx((old.probability, old.frequency))
    assert after.maintenance == (None if name.endswith("xml") else before.maintenance)


def test_an_alternative_that_goes_back_to_a_default_is_converted(work):
    better = {"cost": 5, "maintenance": {"improvement": "100%"}}
    path = work.write(station({"every": [2, 3], "improvement": "50%"}, cost=1, alternatives={"better": better}))
    run("convert", path, "-o", "again.yaml")
    assert run_json("optimize", "again.yaml")["front"] == run_json("optimize", path)["front"]


def test_diff_sees_a_change_that_only_costs(work):
    old, new = (work.write(station({"every": 3, "cost": cost}), f"{cost}.yaml") for cost in (10, 20))
    result = run("diff", old, new)
    assert (result.exit_code, "maintenance.p.cost" in result.stdout) == (1, True)


def test_the_example_passes_its_tests():
    assert run("test", MODELS / "pump_station.test.yaml").exit_code == 0
