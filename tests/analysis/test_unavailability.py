"""The mean and the peak, against integrals worked out by hand."""

from math import exp

import pytest
from helpers import run_process

RATE, YEAR = 1e-5, 8760


def model(cause, hours, **modes):
    return {"mission_time": f"{hours} h", "failure_modes": modes, "hazards": {"H": cause}}


def mean_failed(exposure):
    """Of 1 - exp(-x), for x from 0 to `exposure`."""
    return 1 - (1 - exp(-exposure)) / exposure


def each(hours):
    return {"rate": f"{RATE} /h", "test_interval": f"{hours} h"}


@pytest.mark.parametrize("rate", [1e-7, 1e-4, 0.5])
def test_a_fault_that_is_never_mended(work, rate):
    found = work.hazard(model("a", YEAR, a=f"{rate} /h")).unavailability
    assert found == pytest.approx((mean_failed(rate * YEAR), 1 - exp(-rate * YEAR)), rel=1e-6)


@pytest.mark.parametrize("interval", [YEAR, 24])
def test_one_out_of_two_that_are_tested_together(work, interval):
    """About (λτ)²/3, and not the square of the mean, (λτ)²/4."""
    exposure = RATE * interval
    found = work.hazard(model("a AND b", 3 * YEAR, a=each(interval), b=each(interval))).unavailability
    mean = 2 * mean_failed(exposure) - mean_failed(2 * exposure)
    assert found == pytest.approx((mean, (1 - exp(-exposure)) ** 2), rel=1e-4)


def test_a_mission_that_ends_between_two_tests(work):
    mean = (1000 * mean_failed(RATE * 1000) + 500 * mean_failed(RATE * 500)) / 1500
    assert work.hazard(model("a", 1500, a=each(1000))).unavailability.mean == pytest.approx(mean, rel=1e-6)


def test_repair_settles_early(work):
    both = RATE + 1 / 8
    found = work.hazard(model("a", YEAR, a={"rate": f"{RATE} /h", "repair_time": "8 h"})).unavailability
    assert found == pytest.approx((RATE / both * mean_failed(both * YEAR), RATE / both), rel=1e-6)


def test_tests_that_never_coincide_lower_the_peak(work):
    hazard = work.hazard(model("a AND b", 1000, a=each(600), b=each(700)))
    assert hazard.unavailability.peak == pytest.approx((1 - exp(-RATE * 600)) ** 2, rel=1e-6)
    assert hazard.probability > hazard.unavailability.peak


def test_too_many_tests_are_taken_at_their_worst(work):
    assert work.hazard(model("a", 10**6, a=each(1))).unavailability.mean == pytest.approx(1 - exp(-RATE))


def test_fixed_and_unknown_figures(work):
    assert work.hazard(model("a", YEAR, a={"probability": 0.25})).unavailability == (0.25, 0.25)
    assert work.hazard(model("a", YEAR, a=None)).unavailability is None


def test_the_summary_gives_both(work):
    output = run_process("analyze", work.write(model("a", YEAR, a=each(876)))).stdout
    assert "unavailability 4.367e-03 on average (PFD), 8.722e-03 at its peak" in output


@pytest.mark.parametrize(("bound", "status"), [("< 0.005", 0), ("< 0.004", 1)])
def test_a_test_file_can_bound_the_mean(work, bound, status):
    work.write(model("a", YEAR, a=each(876)))
    work.write({"model": "model.yaml", "tests": [{"hazard": "H", "mean_unavailability": bound}]}, "m.test.yaml")
    assert run_process("test", "m.test.yaml").returncode == status


def test_an_event_with_too_many_tests_is_at_its_worst_under_a_not_too(work):
    modes = {"a": {"probability": 0.1}, "b": {"rate": "0.5 /h", "test_interval": "2 h"}}
    found = work.hazard(model("a AND NOT b", 100_000, **modes)).unavailability
    assert found.peak == pytest.approx(0.1)  # just after each test
    assert 0.1 * (1 - mean_failed(1)) <= found.mean <= 0.1


def test_a_short_phase_of_a_formula_is_not_missed(work):
    phase = {"ite": [{"and": [{"gt": ["time", 400]}, {"lt": ["time", 420]}]}, 0.5, 0]}
    assert work.hazard(model("a", 1000, a={"formula": phase})).unavailability == pytest.approx((0.01, 0.5))
