import math

import pytest
from helpers import codes

PARTS = """
types: {P: {failure_modes: {f: 100 FIT}}}
components: {a: {type: P}, b: {type: P}, c: {type: P}, d: {type: P}}
conditions: {braking: {probability: 1%}, shock: {probability: 1%, counts_as_fault: true}}
"""


def test_the_example_by_hand(work):
    metrics = work.hazard("""
    components: {f: {failure_modes: {x: 100 FIT}}, sm: {failure_modes: {x: 20 FIT}}}
    mechanisms:
      m: {fails_when: sm.x, covers: {f.x: {dc_single: 99%, dc_latent: 100%}}}
      test: {fails_when: FALSE, covers: {sm.x: {dc_latent: 90%}}}
    hazards: {H: f.x}
    """).metrics
    assert (metrics.spfm, metrics.lfm) == pytest.approx((1 - 1 / 120, 1 - 2 / 119))
    assert (metrics.pmhf_fit.rate_sum, metrics.pmhf_fit.dual_point_estimate) == pytest.approx((3, 1.00234))


@pytest.mark.parametrize("cause", ["a.f AND braking", "a.f AND NOT shock"])
def test_neither_a_condition_nor_a_not_hides_a_fault(work, cause):
    metrics = work.hazard(PARTS + f"hazards: {{H: {cause}}}").metrics
    assert metrics.single_point_fit == 100
    assert metrics.pmhf_fit.fault_tree == pytest.approx(-math.expm1(-1e-3) / 1e4 * 1e9)


@pytest.mark.parametrize("cause", ["a.f OR shock", "a.f OR braking"])
def test_a_hazard_that_needs_no_failed_part_has_no_metrics(work, cause):
    result = work.analyze(PARTS + f"hazards: {{H: {{cause: {cause}, asil: B}}}}")
    assert (result.hazards["H"].metrics, result.hazards["H"].verdict) == (None, "undecided")
    assert "W303" in codes(result)


def test_a_verdict_that_rests_on_padding_is_flagged(work):
    result = work.analyze(PARTS + "hazards: {H: {cause: a.f OR b.f AND c.f AND d.f, targets: {spfm: 75%}}}")
    assert (result.hazards["H"].verdict, result.hazards["H"].metrics.safe_by_order_fit) == ("met", 300)
    assert "W305" in codes(result)


def test_the_padding_warning_gives_a_permanent_spfm_of_zero(work):
    result = work.analyze("""
    types: {P: {failure_modes: {f: 100 FIT}}, T: {failure_modes: {f: {rate: 100 FIT, transient: true}}}}
    components: {a: {type: P}, b: {type: P}, c: {type: P}, d: {type: P}, t: {type: T}, u: {type: T}}
    hazards: {H: {cause: a.f OR b.f AND c.f AND d.f OR t.f AND u.f, targets: {spfm: 75%}}}
    """)
    [warning] = [diagnostic for diagnostic in result.diagnostics if diagnostic.code == "W305"]
    assert warning.message.endswith("without it, it is 0.000%")  # `a` is then all that is permanent


def test_pmhf_methods_that_disagree_are_flagged(work):
    assert "W304" in codes(work.analyze(PARTS + "hazards: {H: {cause: a.f AND b.f, asil: D}}"))


@pytest.mark.parametrize(
    ("classes", "asil"), [("343", "D"), ("243", "C"), ("233", "B"), ("133", "A"), ("222", "QM"), ("043", "QM")]
)
def test_asil_from_its_classes(work, classes, asil):
    hazard = "{cause: a.f, severity: S%s, exposure: E%s, controllability: C%s}" % tuple(classes)  # noqa: UP031
    assert work.hazard(PARTS + f"hazards: {{H: {hazard}}}").asil == asil


@pytest.mark.parametrize(
    ("renewal", "mean_downtime"),
    [
        ("", 5000),
        ("test_interval: 100 h", 50),
        ("test_interval: 3000 h", 1400),
        ("repair_time: 10 h", 9.99),
        ("test_interval: 1 h", 1),
    ],
)
def test_tests_and_repair_in_the_pmhf(work, renewal, mean_downtime):
    """Either fault can come second: 2·λ²·downtime. A test too frequent to follow counts at its worst."""
    text = f"types: {{P: {{failure_modes: {{f: {{rate: 1e-8, {renewal}}}}}}}}}\ncomponents: {{a: {{type: P}}, b: {{type: P}}}}\nhazards: {{H: a.f AND b.f}}"
    assert work.hazard(text).metrics.pmhf_fit.fault_tree == pytest.approx(2 * 1e-16 * mean_downtime * 1e9, rel=1e-3)
