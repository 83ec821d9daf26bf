"""Every pair of features that touch a figure, against a calculation that shares no code with the product.

The features are put on the mode `a.x`. The reference integrates each event's differential equation, goes through all
states of the events, and counts the transitions into the hazard.
"""

import math
from dataclasses import dataclass, replace
from itertools import combinations, product

import numpy as np
import pytest
from helpers import codes, run_json
from scipy.integrate import odeint

MISSION, RATE, TEST, REPAIR, RISK_TIME, BETA, FACTOR = 1000.0, 2e-4, 300.0, 50.0, 2500.0, 0.2, 3.0
SHAPE, SCALE = 2.0, 3000.0
SAFE, STRESS, INTERVAL, REVEALED = 0.25, 2.0, 100.0, 0.7
MODE_KEYS = {
    "repair": {"repair_time": REPAIR},
    "test": {"test_interval": TEST},
    "error_factor": {"error_factor": FACTOR},
    "weibull": {"weibull": {"shape": SHAPE, "scale": SCALE}},
    "formula": {"formula": "mended"},
    "share": {"share": 0.5},
    "safe_fraction": {"safe_fraction": SAFE},
}
FEATURES = [
    *MODE_KEYS,
    "risk_time",
    "beta",
    "coverage",
    "alternative",
    "condition",
    "common_cause",
    "interval",
    "factor",
]
REFUSED = {
    *(frozenset(("weibull", other)) for other in ("repair", "beta", "formula", "share")),
    *(frozenset(("formula", other)) for other in ("repair", "test", "beta", "error_factor", "share")),
}
WARNED = {frozenset(("test", "repair")), frozenset(("test", "weibull")), frozenset(("formula", "factor"))}
HAZARDS = {"alone": "a.x", "both": "a.x AND b.x", "either": "a.x OR r.x"}


def model_with(features):
    mode = {key: value for name in features for key, value in MODE_KEYS.get(name, {}).items()}
    if not {"weibull", "formula", "share"} & features:
        mode["rate"] = RATE
    a = {"failure_modes": {"x": mode}}
    if "share" in features:
        a = {"rate": 2 * RATE, "failure_modes": {"x": mode, "idle": {"share": 0.5}}, "safe": ["idle"]}
    if "risk_time" in features:
        a["risk_time"] = RISK_TIME
    if "factor" in features:
        a["factor"] = STRESS
    if "alternative" in features:
        a = {"failure_modes": {"x": {"rate": 1e-9}}, "excluded": True, "alternatives": {"other": a}}
    suffix = " AND moving" if "condition" in features else ""
    model = {
        "mission_time": MISSION,
        "parameters": {"mended": {"GLM": [0, RATE, 1 / REPAIR, "time"]}},
        "components": {
            "a": a,
            "b": {"failure_modes": {"x": {"rate": RATE / 2}}},
            "r": {"failure_modes": {"x": {"rate": RATE / 4, "repair_time": 10}}},
        },
        "conditions": {"moving": {"probability": 0.5}},
        "common_causes": {},
        "hazards": {name: f"({cause}){suffix}" for name, cause in HAZARDS.items()},
    }
    if "beta" in features:  # `twin` is in no hazard, and gives the group nothing that `a.x` lacks
        twin = {key: mode[key] for key in ("repair_time", "test_interval") if key in mode}
        model["components"]["twin"] = {"failure_modes": {"x": {"rate": RATE / 2, **twin}}}
        model["common_causes"]["group"] = {"members": ["a.x", "twin.x"], "beta": BETA}
    if "common_cause" in features:
        model["common_causes"]["heat"] = {"rate": RATE / 10, "causes": ["a.x", "b.x"]}
    if "coverage" in features:
        model["components"]["monitor"] = {"failure_modes": {"dead": {"rate": RATE / 5}}}
        covers = {"a.x": {"dc_single": 0.9, "dc_latent": 0.6}}
        model["mechanisms"] = {"m": {"fails_when": "monitor.dead", "hazards": "all", "covers": covers}}
    if "interval" in features:  # where `a.x` is a cause by itself, nothing reveals it in time
        covers = {"a.x": {"dc_latent": REVEALED, "interval": INTERVAL}}
        model.setdefault("mechanisms", {})["t"] = {"fails_when": "FALSE", "hazards": ["both"], "covers": covers}
    return model


@dataclass(frozen=True)
class Process:
    """q' = h(t) (1 - q) - q / repair, from the last test on. `factor` scales h, and `life` is the mission on its clock."""

    rate: float | None
    repair: float = math.inf
    test: float = math.inf
    life: float = MISSION
    factor: float = 1.0
    counted: float = 1.0  # of a formula's value

    def hazard_rate(self, age):
        return self.factor * (self.rate or SHAPE / SCALE * (age / SCALE) ** (SHAPE - 1))

    def at(self, hours):
        """The probability, and the failures in an hour of the mission. With no `hours`, at its worst."""
        ages = np.array([min(self.life, self.test)]) if hours is None else hours * self.life / MISSION % self.test
        steps, places = np.unique(np.append(ages, 0), return_inverse=True)
        solved = odeint(lambda q, t: self.hazard_rate(t) * (1 - q) - q / self.repair, 0, steps, rtol=1e-10, atol=1e-14)
        chance = solved[places[:-1], 0]
        return self.counted * chance, self.counted * self.hazard_rate(ages) * (1 - chance) * self.life / MISSION


def processes_with(features, factor=1.0):
    effective = 1 - SAFE if "safe_fraction" in features else 1.0
    stress = STRESS if "factor" in features else 1.0
    if "weibull" in features:
        factor *= effective * stress**SHAPE
    rate = RATE if "formula" in features else RATE * effective * stress
    a = Process(
        rate=None if "weibull" in features else rate,
        counted=effective if "formula" in features else 1.0,
        repair=REPAIR if {"repair", "formula"} & features else math.inf,
        test=TEST if "test" in features else math.inf,
        life=RISK_TIME if "risk_time" in features else MISSION,
        factor=factor,
    )
    processes = {"a": a, "b": Process(RATE / 2), "r": Process(RATE / 4, repair=10)}
    if "beta" in features:
        processes |= {"a": replace(a, rate=rate * (1 - BETA)), "group": replace(a, rate=rate * BETA)}
    if "common_cause" in features:
        processes["heat"] = Process(RATE / 10)
    if "coverage" in features:
        processes["monitor"] = Process(RATE / 5)
    return processes


def holds(hazard, failed):
    a = ("a" in failed and bool({"missed", "monitor"} & failed)) or bool({"group", "heat"} & failed)
    return {"alone": a, "both": a and bool({"b", "heat"} & failed), "either": a or "r" in failed}[hazard]


def partly_revealed(process, hours):
    """The OR of a tested mode and a hidden one."""
    found, found_rate = replace(process, rate=process.rate * REVEALED, test=INTERVAL).at(hours)
    hidden, hidden_rate = replace(process, rate=process.rate * (1 - REVEALED)).at(hours)
    return 1 - (1 - found) * (1 - hidden), found_rate * (1 - hidden) + hidden_rate * (1 - found)


def reference(features, hours=None, factor=1.0, revealed=False):
    """Each hazard's probability and frequency, given that the condition holds."""
    events = {name: process.at(hours) for name, process in processes_with(features, factor).items()}
    if revealed:
        events["a"] = partly_revealed(processes_with(features)["a"], hours)
    events["missed"] = (0.1 if "coverage" in features else 1.0, 0.0)
    figures = {hazard: [0.0, 0.0] for hazard in HAZARDS}
    for hazard, state in product(HAZARDS, product([False, True], repeat=len(events))):
        failed = {name for name, is_failed in zip(events, state, strict=True) if is_failed}
        weights = {name: chance if name in failed else 1 - chance for name, (chance, _) in events.items()}
        if holds(hazard, failed):
            figures[hazard][0] += math.prod(weights.values())
            continue
        for last in (name for name in events if holds(hazard, failed | {name})):
            figures[hazard][1] += events[last][1] * math.prod(w for name, w in weights.items() if name != last)
    return figures


def classes_alone(features):
    """The single-point, residual and latent rates of the hazard `alone`, in FIT."""
    rates = {name: process.rate * 1e9 for name, process in processes_with(features).items()}
    common = rates.get("group", 0) + rates.get("heat", 0)
    if "coverage" in features:
        return common, rates["a"] * 0.1, rates["a"] * 0.9 * 0.4 + rates["monitor"]
    return common + rates["a"], 0, 0


@pytest.mark.parametrize("pair", list(combinations(FEATURES, 2)), ids="+".join)
def test_a_pair_is_right_or_refused(work, pair):
    features = frozenset(pair)
    model = model_with(features)
    if features in REFUSED:
        assert codes(work.errors(model, "m.json")) == ["E005"]
        return
    exposure, at_end = 0.5 if "condition" in features else 1.0, reference(features)
    if "alternative" in features:
        [design] = run_json("optimize", work.write(model, "m.json"))["front"]
        assert design["probabilities"] == pytest.approx({name: exposure * at_end[name][0][0] for name in HAZARDS})
        return
    result = work.analyze(model, "m.json", samples=10_000 if "error_factor" in features else 2)
    assert ("W401" in codes(result)) == (features in WARNED)

    sigma = math.log(FACTOR) / 1.6448536 if "error_factor" in features else 0.0
    median, high = (reference(features, factor=math.exp(z * sigma - sigma**2 / 2)) for z in (0, 1.6448536))
    steps = reference(features, np.array([0, 250, 500, 750, 1000.0]))
    whole = reference(features, np.arange(0.25, MISSION, 0.5))
    if "interval" in features and not {"weibull", "formula"} & features:
        whole["both"] = reference(features, np.arange(0.25, MISSION, 0.5), revealed=True)["both"]
    for name, hazard in result.hazards.items():
        assert [hazard.probability, hazard.frequency] == pytest.approx(exposure * np.ravel(at_end[name]), rel=1e-5)
        assert [chance for _, chance in hazard.over_time(4)] == pytest.approx(exposure * steps[name][0], rel=1e-5)
        assert [hazard.uncertainty.median, hazard.uncertainty.p95] == pytest.approx(
            [exposure * median[name][0][0], exposure * high[name][0][0]], rel=0.04 if sigma else 1e-5
        )
        if {"weibull", "formula"} & features:
            assert hazard.metrics is None  # they have no constant rate
        else:
            assert hazard.metrics.pmhf_fit.fault_tree == pytest.approx(np.mean(whole[name][1]) * 1e9, rel=1e-4)
    if metrics := result.hazards["alone"].metrics:
        found = metrics.single_point_fit, metrics.residual_fit, metrics.latent_fit
        assert found == pytest.approx(classes_alone(features))


@pytest.mark.parametrize(
    ("formula", "frequency"),
    [
        ("{GLM: [0, 1e-4, 0.1, time]}", 1e-4 * 0.1 / 0.1001),
        ("{mul: [0.25, {GLM: [0, 1e-4, 0.1, time]}]}", 0.25e-4 * 0.1 / 0.1001),
        ("{GLM: [0, 1e-4, 0.1, {mul: [3, time]}]}", 3e-4 * 0.1 / 0.1001),
        ("{periodic-test: [1e-4, 3000, 3000, time]}", 1e-4 * math.exp(-0.1)),
        ("{exponential: [1e-4, time]}, rate: 1e-9", 1e-4 * math.exp(-1)),
    ],
)
def test_the_frequency_of_a_formula(work, formula, frequency):
    hazard = work.hazard(f"failure_modes: {{a: {{formula: {formula}}}}}\nhazards: {{H: a}}")
    assert hazard.frequency == pytest.approx(frequency, rel=1e-5)


def test_tests_inside_a_parameter_count_in_the_pmhf(work):
    hazard = work.hazard("""
        parameters: {tested: {periodic-test: [1e-7, 1000, 1000, time]}}
        failure_modes: {a: {rate: 100 FIT, formula: tested}}
        hazards: {H: a}
    """)
    assert hazard.metrics.pmhf_fit.fault_tree == pytest.approx(100, rel=1e-3)


def test_early_failures_after_each_test_count_in_the_pmhf(work):
    """Two million steps of numerical integration give 170.6 FIT."""
    hazard = work.hazard("""
        failure_modes: {a: 1000 FIT}
        conditions: {c: {weibull: {shape: 0.3, scale: 1e8}, test_interval: 1000, counts_as_fault: true, rationale: rare}}
        hazards: {H: a AND c}
    """)
    assert 170.6 <= hazard.metrics.pmhf_fit.fault_tree < 175
