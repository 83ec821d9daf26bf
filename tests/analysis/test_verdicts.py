"""Figures, advice and warnings where two things meet. Expected values are hand arithmetic."""

import math

import pytest
from helpers import codes, run_json


def full(work, model):
    return run_json("analyze", work.write(model), "--full")["hazards"][0]


@pytest.mark.parametrize("mending", ["", ", repair_time: 1 h", ", test_interval: 100 h"])
def test_repair_does_not_hide_a_risk_time(work, mending):
    hazard = work.hazard(f"""
        components:
          a: {{risk_time: 100000 h, failure_modes: {{x: 6 FIT}}}}
          b: {{failure_modes: {{x: {{rate: 60 FIT{mending}}}}}}}
        hazards: {{H: {{cause: a.x OR b.x, targets: {{pmhf: 100 FIT}}}}}}
    """)
    assert (hazard.metrics.pmhf_fit.fault_tree, hazard.verdict) == (pytest.approx(120, rel=1e-3), "missed")


def test_a_risk_time_that_does_not_reach_the_parts_is_named(work):
    model = "components: {s: {risk_time: 1e5 h, components: {p: {failure_modes: {x: 1 FIT}}}}}\nhazards: {H: s.p.x}"
    assert codes(work.analyze(model)) == ["W401"]


def test_a_weibull_mode_is_sampled(work):
    model = "failure_modes: {wear: {weibull: {shape: 2, scale: 20000 h}, error_factor: 3}}\nhazards: {H: wear}"
    hazard = work.hazard(model, samples=1000)
    assert hazard.probability == pytest.approx(1 - math.exp(-0.25))
    assert hazard.uncertainty.mean == pytest.approx(0.221, rel=0.1)


def test_advice_ranks_a_repaired_fault_by_its_frequency(work):
    model = """
        components: {a: {failure_modes: {x: {rate: 500 FIT, repair_time: 1 h}}}, b: {failure_modes: {x: 20 FIT}}}
        hazards: {H: {cause: a.x OR b.x, targets: {pmhf: 100 FIT}}}
    """
    assert [(fix["event"], fix["share"], fix["needed"]) for fix in full(work, model)["what_to_fix"]] == [
        ("a.x", pytest.approx(500 / 520, rel=1e-2), pytest.approx(1 - 80 / 500, abs=2e-4)),
        ("b.x", pytest.approx(20 / 520, rel=1e-2), None),
    ]
    worst = run_json("explore", "model.yaml", status=1)["weak_points"][0]
    assert (worst["events"], worst["gaps"]["pmhf"], worst["must_protect"]) == (["a.x"], pytest.approx(5, 1e-3), True)


@pytest.mark.parametrize("mending", ["repair_time: 10 h", "test_interval: 500 h", "test_interval: 1 h"])
@pytest.mark.parametrize("event", ["a", "b"])
def test_the_advice_for_a_mended_pair_just_closes_the_gap(work, mending, event):
    model = f"""
        failure_modes: {{a: {{rate: 9000 FIT, {mending}}}, b: 5000 FIT, c: 3 FIT}}
        mechanisms: {{m: {{fails_when: FALSE, covers: {{{event}: {{dc_single: %s}}}}}}}}
        hazards: {{H: {{cause: a AND b OR c, targets: {{pmhf: 50 FIT}}}}}}
    """
    [needed] = [fix["needed"] for fix in full(work, model % 0)["what_to_fix"] if fix["event"] == event]
    assert [work.hazard(model % (needed - less)).verdict for less in (0, 1e-4)] == ["met", "missed"]


def test_advice_for_a_fault_with_independent_mechanisms(work):
    model = """
        failure_modes: {a: 1000 FIT}
        mechanisms:
          m: {fails_when: FALSE, covers: {a: {dc_single: 60%, independent: true}}}
          n: {fails_when: FALSE, covers: {a: {dc_single: 50%, independent: true}}}
        hazards: {H: {cause: a, targets: {pmhf: 50 FIT}}}
    """
    assert full(work, model)["what_to_fix"][0]["needed"] == pytest.approx(0.9, abs=1e-3)


@pytest.mark.parametrize("single", ["0%", "60%"])
def test_a_covered_partner_is_still_judged(work, single):
    model = f"""
        components: {{f: {{failure_modes: {{x: 0.5 FIT}}}}, mon: {{failure_modes: {{dead: 5000 FIT}}}}}}
        mechanisms:
          monitor: {{fails_when: mon.dead, covers: {{f.x: {{dc_single: 99%}}}}}}
          selftest: {{fails_when: FALSE, covers: {{mon.dead: {{dc_single: {single}, dc_latent: 90%}}}}}}
        hazards: {{H: {{cause: f.x, asil: D}}}}
    """
    [cause] = [cause for cause in full(work, model)["causes"] if cause["part"] == "mon"]
    assert (cause["rate_class"], cause["highest_class"], cause["met"]) == (6, 3, False)


@pytest.mark.parametrize(
    ("share", "others", "related", "warned"),
    [
        (1e-4, "p.x AND p.y", False, True),
        (0, "p.x", False, True),
        (1e-4, "p.x", False, False),
        (1e-4, "p.x AND p.y", True, False),
    ],
)
def test_a_part_that_only_pads_the_sum(work, share, others, related, warned):
    result = work.analyze(f"""
        components:
          a: {{failure_modes: {{x: 50 FIT}}}}
          big: {{rate: 5000 FIT, failure_modes: {{x: {{share: {share}}}, rest: {{share: {1 - share}}}}}, safe: [rest], safety_related: {related}}}
          p: {{failure_modes: {{x: 0.1 FIT, y: 0.1 FIT}}}}
        hazards: {{H: {{cause: a.x OR big.x AND {others}, asil: C}}}}
    """)
    assert result.hazards["H"].targets["spfm"].met
    assert ("W305" in codes(result)) == warned


@pytest.mark.parametrize(
    ("first", "second", "expected"),
    [
        ("supply", "supply OR q", [("supply", "redundancy", "m1 and m2")]),
        ("(p OR supply) AND (q OR supply)", "FALSE", [("supply", "redundancy", "m1 has failed")]),
        ("p", "q", []),
    ],
)
def test_one_fault_that_breaks_redundant_mechanisms(work, first, second, expected):
    model = f"""
        failure_modes: {{x: 1000 FIT, supply: 100 FIT, p: 1 FIT, q: 1 FIT}}
        mechanisms:
          m1: {{fails_when: {first}, covers: {{x: {{dc_single: 90%, independent: true}}}}}}
          m2: {{fails_when: {second}, covers: {{x: {{dc_single: 90%, independent: true}}}}}}
        hazards: {{H: {{cause: x, asil: D}}}}
    """
    assert [tuple(found.values()) for found in full(work, model)["dependent_failures"]] == expected


@pytest.mark.parametrize(
    ("setting", "options", "code"),
    [("", [], "W304"), ("pmhf_method: fault_tree", [], "N302"), ("", ["--pmhf-method", "fault_tree"], "N302")],
)
def test_the_other_pmhf_is_a_note_once_the_method_is_chosen(work, setting, options, code):
    model = "failure_modes: {a: 10 FIT, b: 10 FIT}\nhazards: {H: {cause: a AND b, targets: {pmhf: 10 FIT}}}\n"
    result = run_json("analyze", work.write(model + setting), *options)
    assert [found["code"] for found in result["diagnostics"]] == [code]
