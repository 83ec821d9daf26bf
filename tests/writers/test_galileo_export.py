"""A model gives the same probability after a way through the Galileo format, and a Galileo file after one through YAML."""

import pytest
from helpers import DATA, ROOT, VALVE, needs_data, run, run_json, sets
from random_galileo import random_galileo

import hiphops_py as hh

RATES = "mission_time: 1 h\nfailure_modes: {a: 1/h, b: 2/h, c: 0.5/h}\n"
PUMPS = """
mission_time: 1 h
types:
  Pump:
    inputs: [power]
    outputs: [out]
    dormancy: 25%
    failure_modes: {dead: 1/h, leak: 0.7/h}
    deviations: {Omission-out: dead OR Omission-power}
components:
  mains: {outputs: [out], failure_modes: {dead: 0.2/h}, deviations: {Omission-out: dead}}
  p1: {type: Pump}
  p2: {type: Pump}
  p3: {type: Pump}
connections: [mains.out -> p1.power, mains.out -> p2.power, mains.out -> p3.power]
standby:
  left: {units: [p1, p3], fails_when: Omission-out}
  right: {units: [p2, p3], fails_when: Omission-out}
"""


def only_hazard(path, **options):
    [hazard] = hh.analyze(hh.load(path), **options).hazards.values()
    return hazard


def converted(path, name, *flags):
    run_json("convert", path, "-o", name, *flags)
    return only_hazard(name)


@pytest.mark.parametrize(
    "model",
    [
        *(
            f"{RATES}hazards: {{H: '{cause}'}}"
            for cause in (
                "a",
                "TRUE",
                "FALSE",
                "ATLEAST(2, a, a, b, c)",
                "(a OR c) PAND (b OR c)",
                "(a OR c) SAND (b OR c)",
                "(a OR c) POR (b OR c)",
                "a PAND (b PAND c)",
            )
        ),
        *(f"{PUMPS}hazards: {{H: {cause}}}" for cause in ("left", "left AND right", "p3.leak", "p3.dead PAND left")),
        "mission_time: 2 h\nfailure_modes: {a: 1/h, b: 2/h, c: {rate: 1, after: [a, b]}}\nhazards: {H: c}",
        "mission_time: 2 h\nfailure_modes: {a: {rate: 1, unless: b}, b: {rate: 2, unless: a}}\nhazards: {H: a}",
        "failure_modes: {'a b': 1e-4/h, a_b: 2e-4/h, 'é;\"*/': {weibull: {shape: 2, scale: 1e4}}}\n"
        """hazards: {a_b: '"a b" AND a_b AND "é;\\"*/"'}""",
    ],
)
def test_native_models(work, model):
    path = work.write(model)
    assert converted(path, "m.dft").probability == pytest.approx(only_hazard(path).probability, rel=1e-9)


def test_a_static_model_with_coverage_keeps_its_cut_sets_and_says_that_its_targets_go(work):
    for name, hazard in hh.analyze(hh.load(VALVE)).hazards.items():
        assert "N408" in run("convert", VALVE, "--hazard", name, "-o", "m.dft").stderr
        again = only_hazard("m.dft")
        assert again.probability == pytest.approx(hazard.probability, rel=1e-12)
        assert sorted(map(len, sets(again))) == sorted(map(len, sets(hazard)))


@pytest.mark.parametrize("seed", range(40))
def test_random_files(work, seed):
    path = work.write(random_galileo(seed).replace("mutex", "seq"), "m.dft")
    expected = pytest.approx(only_hazard(path).probability, rel=1e-9)
    assert converted(path, "m.yaml").probability == expected
    assert converted(path, "again.dft").probability == expected


@pytest.mark.parametrize("name", ["m.yaml", "m.json", "m.dft"])
def test_every_gate(work, name):
    path = ROOT / "tests/readers/galileo/every_gate.dft"
    assert converted(path, name).probability == pytest.approx(only_hazard(path).probability, rel=1e-9)


@needs_data
@pytest.mark.parametrize("name", ["dftcalc/cas", "storm/spare8", "storm/seq6", "qvbs/vgs.4", "qvbs/ftpp.2-1-false"])
def test_other_peoples_files(work, name):
    path = DATA / "dft" / f"{name}.dft"
    expected = pytest.approx(only_hazard(path, mission_time=3).probability, rel=1e-9)
    assert converted(path, "m.yaml", "--mission-time", 3).probability == expected
    assert converted(path, "m.dft", "--mission-time", 3).probability == expected


@pytest.mark.parametrize(
    ("model", "words"),
    [
        (f"{RATES}hazards: {{H: a AND NOT b}}", "a NOT"),
        (f"{RATES}hazards: {{H: a, G: b}}", "2 hazards"),
        ("{failure_modes: {a: {rate: 1 FIT, repair_time: 1 h}}, hazards: {H: a}}", "`a`, which is repaired"),
        ("{failure_modes: {a: {rate: 1 FIT, test_interval: 1 h}}, hazards: {H: a}}", "`a`, which is repaired, tested"),
        ("{failure_modes: {a: {formula: 0.1}}, hazards: {H: a}}", "has a formula"),
        ("{failure_modes: {a: {}}, hazards: {H: a}}", "has no figure"),
        ("{components: {p: {risk_time: 9 h, failure_modes: {a: 1 FIT}}}, hazards: {H: p.a}}", "risk time"),
        ("{failure_modes: {a: {rate: 1 FIT, unless: b}, b: 1 FIT}, hazards: {H: a}}", "the `unless` of `a`"),
        (PUMPS.replace("p3], fails_when: Omission-out", "p3], fails_when: leak", 1) + "hazards: {H: left}", "p3"),
    ],
)
def test_what_the_format_cannot_hold_is_refused_by_name(work, model, words):
    result = run("convert", work.write(model), "-o", "m.dft")
    assert result.exit_code == 2
    assert words in result.stderr
    assert not (work.folder / "m.dft").exists()


def test_an_exclusive_gate_is_warned_of(work):
    assert "W416" in run("convert", work.write(f"{RATES}hazards: {{H: a PAND b}}"), "-o", "m.dft").stderr


def test_a_dormancy_above_100_percent_is_written_with_the_rate_as_given(work):
    path = work.write(PUMPS.replace("25%", "300%") + "hazards: {H: left}")
    assert converted(path, "m.dft").probability == pytest.approx(only_hazard(path).probability)
