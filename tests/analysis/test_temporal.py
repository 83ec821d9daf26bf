"""Probabilities where order matters, against closed forms. Time is 1."""

import math

import pytest

import hiphops_py as hh

MODES = "a: {rate: 1}, b: {rate: 2}, c: {rate: 0.5}, x: {rate: 1}, y: {rate: 1}, z: {rate: 1}"


def F(hazard):
    return -math.expm1(-hazard)


def hazard_of(work, cause, modes=MODES, more="", **options):
    text = f"mission_time: 1\nfailure_modes: {{{modes}}}\nhazards: {{H: '{cause}'}}\n{more}"
    result = hh.analyze(hh.load(work.write(text, "model.yaml")), **options)
    hazard = result.hazards["H"]
    hazard.codes = {found.code for found in result.diagnostics}
    return hazard


A_THEN_B = F(2) - 2 * F(3) / 3
COLD = "x: {rate: 1}, y: {rate: 1}, z: {rate: 1, dormancy: 0}"


@pytest.mark.parametrize(
    ("cause", "modes", "more", "expected"),
    [
        ("a PAND b", MODES, "", A_THEN_B),
        ("a POR b", MODES, "", F(3) / 3),
        ("(a OR c) SAND (b OR c)", MODES, "", F(3.5) / 7),
        ("(a OR c) PAND (b OR c)", MODES, "", F(2.5) - 5 * F(3.5) / 7),
        ("(a OR c) PAND (b OR c) OR (a OR c) SAND (b OR c)", MODES, "", F(2.5) - 4 * F(3.5) / 7),
        ("x PAND y PAND z", MODES, "", F(1) ** 3 / 6),
        ("x PAND (y PAND z)", MODES, "", F(1) ** 3 / 3),
        ("a PAND b OR a AND c", MODES, "", A_THEN_B + F(0.5) * (F(1) - A_THEN_B)),
        ("g", "a: {rate: 1}, b: {rate: 2, dormancy: 25%}", "standby: {g: {units: [a, b]}}", F(1) - 2 * (F(2) - F(1.5))),
        ("b", "a: {rate: 1}, b: {rate: 2, after: a}", "", 2 * F(1) - F(2)),
        ("g OR h", COLD, "standby: {g: {units: [x, z]}, h: {units: [y, z]}}", 1 - 3 * math.exp(-2)),
        ("a PAND b", "a: {weibull: {shape: 2, scale: 1}}, b: {weibull: {shape: 2, scale: 0.5}}", "", F(4) - 4 * F(5) / 5),
        ("a PAND b", "a: {weibull: {shape: 0.5, scale: 1}}, b: {weibull: {shape: 0.5, scale: 0.25}}", "", A_THEN_B),
        ("a PAND b", "a: {weibull: {shape: 2, scale: 1e4}}, b: {weibull: {shape: 2, scale: 1e4}}", "", F(1e-8) ** 2 / 2),
        ("a PAND b", "a: {rate: 1e-9}, b: {rate: 1e-9}", "", F(1e-9) ** 2 / 2),
        ("a PAND b", "a: {rate: 1e4}, b: {rate: 2}", "", F(2) - 2 * F(10_002) / 10_002),
        ("a PAND b OR a SAND b OR b PAND a", MODES, "", F(1) * F(2)),
        ("NOT (a PAND b) AND c", MODES, "", (1 - A_THEN_B) * F(0.5)),
        ("k PAND a", "k: {probability: 0.3}, a: {rate: 1}", "", 0.3 * F(1)),
        ("a POR k", "k: {probability: 0.3}, a: {rate: 1}", "", 0.7 * F(1)),
        ("(a AND k) PAND b", MODES + ", k: {probability: 0.3}", "", 0.3 * A_THEN_B),
        ("b", "a: {probability: 0.2}, b: {probability: 0.4, after: a}", "", 0.08),
        ("a", "a: {rate: 1, unless: b}, b: {rate: 2, unless: a}", "", F(3) / 3),
        ("ATLEAST(2, x, y, z) POR c", MODES, "", 6 * (F(2.5) / 2.5 - F(3.5) / 3.5)),
    ],
)  # fmt: skip
def test_closed_forms(work, cause, modes, more, expected):
    assert hazard_of(work, cause, modes, more).probability == pytest.approx(expected, rel=1e-9, abs=0)


def test_standby_recovery(work):
    modes = "i: {rate: 0.1}, " + ", ".join(f"{name}: {{rate: 1}}" for name in ("s1", "s2", "a", "b", "c"))
    hazard = hazard_of(work, "i OR s1 PAND a OR b PAND a OR (a PAND b) AND (s2 PAND b OR c)", modes)
    assert hazard.probability == pytest.approx(0.4921092975, abs=1e-10)


def test_the_other_figures_follow_the_order_too(work):
    """P(t) = F(2t) - 2 F(3t) / 3, and in general F(b) - b F(a + b) / (a + b)."""
    hazard = hazard_of(work, "a PAND b")
    assert hazard.probability_at(0.5) == pytest.approx(F(1) - 2 * F(1.5) / 3, rel=1e-12)
    assert hazard.probability_at(30) == pytest.approx(1 / 3, rel=1e-12)
    assert hazard.frequency == pytest.approx(2 * math.exp(-2) - 2 * math.exp(-3), rel=1e-8)
    assert hazard.unavailability.mean == pytest.approx(1 - F(2) / 2 - 2 * (1 - F(3) / 3) / 3, rel=1e-6)
    by_rate_of_a = 2 * F(3) / 9 - 2 * math.exp(-3) / 3
    assert hazard.events[0].birnbaum == pytest.approx(by_rate_of_a / math.exp(-1), rel=1e-7)


def test_past_the_limit_the_bounds_hold_the_value(work):
    hazard = hazard_of(work, "x PAND y PAND z", max_states=2)
    assert hazard.probability is None
    assert hazard.bounds.lower <= F(1) ** 3 / 6 <= hazard.bounds.upper < 1
    assert "E301" in hazard.codes


def test_repair_gives_the_static_bound_of_its_core_alone(work):
    hazard = hazard_of(work, "(a PAND b) AND (x PAND r)", MODES + ", r: {rate: 1, repair_time: 1}")
    assert hazard.probability == pytest.approx(A_THEN_B * F(1) * F(2) / 2)
    assert "W314" in hazard.codes


def test_the_static_bound_counts_a_spare_that_a_rival_took(work):
    modes = COLD.replace("x: {rate: 1}", "x: {rate: 1, test_interval: 5}")
    hazard = hazard_of(work, "g OR h", modes, "standby: {g: {units: [x, z]}, h: {units: [y, z]}}")
    assert hazard.probability == pytest.approx(3 * F(1) ** 2 - 2 * F(1) ** 3)


def test_the_pmhf_is_the_probability_over_the_time(work):
    hazard = hazard_of(work, "a PAND b", "a: {rate: 1e-3}, b: {rate: 1e-3}")
    assert hazard.metrics.pmhf_fit.fault_tree == pytest.approx(F(1e-3) ** 2 / 2 * 1e9)
