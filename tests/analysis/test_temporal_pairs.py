"""Temporal gates beside each other feature: right by a calculation of its own, or an upper bound that says so. Time is 1."""

import json
import math

import openpyxl
import pytest
from helpers import codes, run_json, run_process
from scipy.integrate import quad

import hiphops_py as hh
from hiphops_py.analysis.advice import what_to_fix

AB = "a: {rate: 1}, b: {rate: 2}"
SPARE = "standby: {g: {units: [a, b]}}"


def F(hazard):
    return -math.expm1(-hazard)


def pand(a, b):
    return F(b) - b * F(a + b) / (a + b)


def text_of(cause, modes=AB, more="", goal=""):
    return f"mission_time: 1\nfailure_modes: {{{modes}}}\nhazards: {{H: {{cause: '{cause}'{goal}}}}}\n{more}"


@pytest.fixture
def analyzed(work):
    """The hazard, and the messages that call a figure a bound."""

    def analyze(*model, **options):
        result = work.analyze(text_of(*model), **options)
        return result.hazards["H"], " ".join(own.message for own in result.diagnostics if own.code == "W314")

    return analyze


def pmhf(hazard):
    return hazard.metrics.pmhf_fit.fault_tree * 1e-9


def weibull(shape, scale, more=""):
    return f"{{weibull: {{shape: {shape}, scale: {scale}}}{more}}}"


@pytest.mark.parametrize(
    ("first", "spare", "dormancy"),
    [((2, 1), (3, 0.8), 0), ((0.5, 2), (0.7, 1), 0.3), ((1, 1e-3), (2, 1), 0.5), ((3, 1e3), (2, 1e4), 0), ((2, 1), (2, 1), 1.5)],
)  # fmt: skip
def test_a_lone_weibull_spare(analyzed, first, spare, dormancy):
    def integrand(time):
        density = first[0] / time * (time / first[1]) ** first[0] * math.exp(-((time / first[1]) ** first[0]))
        return density * F(((dormancy * time + 1 - time) / spare[1]) ** spare[0])

    expected = quad(integrand, 0, 1, points=[1e-3, 1e-2], epsabs=0, epsrel=1e-11, limit=500)[0]
    hazard, bounds = analyzed("g", f"a: {weibull(*first)}, b: {weibull(*spare, f', dormancy: {dormancy}')}", SPARE)
    assert (hazard.probability, bounds) == (pytest.approx(expected, rel=1e-9, abs=0), "")
    if dormancy == 0:
        hazard, _ = analyzed("b", f"a: {weibull(*first)}, b: {weibull(*spare, ', after: a')}")
        assert hazard.probability == pytest.approx(expected, rel=1e-9, abs=0)


def test_quadrature_agrees_with_the_chain_where_both_apply(analyzed):
    """A Weibull law of shape 1 is a rate. Each unit has two modes, and they share a supply."""
    parts = """
types: {T: {inputs: [in], outputs: [out], deviations: {Omission-out: x OR y OR Omission-in}}}
components:
  psu: {outputs: [out], deviations: {Omission-out: a}}
  one: {type: T, dormancy: 0, failure_modes: {x: %s, y: {rate: 0.3}}}
  two: {type: T, dormancy: 20%%, failure_modes: {x: %s, y: {rate: 0.4, dormancy: 1}}}
connections: [psu.out -> one.in, psu.out -> two.in]
standby: {g: {units: [one, two], fails_when: Omission-out}}
"""
    chain, _ = analyzed("g", "a: {rate: 0.1}", parts % ("{rate: 2}", "{rate: 0.5}"))
    ours, bounds = analyzed("g", "a: {rate: 0.1}", parts % (weibull(1, 0.5), weibull(1, 2)))
    assert not bounds
    assert (ours.probability, ours.frequency) == pytest.approx((chain.probability, chain.frequency), rel=1e-8)
    assert [own.birnbaum for own in ours.events] == pytest.approx([own.birnbaum for own in chain.events], rel=1e-6)


def test_a_second_weibull_spare_has_the_static_bound(analyzed):
    cold = weibull(2, 1, ", dormancy: 0")
    hazard, bounds = analyzed("g", f"a: {cold}, b: {cold}, c: {cold}", "standby: {g: {units: [a, b, c]}}")
    assert hazard.probability == pytest.approx(F(1) ** 3) and "Weibull" in bounds


def test_a_dormancy_above_100_percent_raises_the_bound_and_the_cut_sets(analyzed):
    hazard, _ = analyzed("g", "a: {rate: 1}, b: {rate: 1, dormancy: 3}", SPARE)
    assert hazard.probability == pytest.approx(1 - math.exp(-1) - math.exp(-1) * F(3) / 3)
    assert [own.probability for own in hazard.cut_sets] == pytest.approx([F(1) * F(3)])
    hazard, bounds = analyzed("g", "a: {rate: 1, test_interval: 5}, b: {rate: 1, dormancy: 3}", SPARE)
    assert hazard.probability == pytest.approx(F(1) * F(3)) and bounds


def test_a_clock_runs_on_after_its_trigger_is_repaired(analyzed):
    hazard, bounds = analyzed("b", "a: {rate: 1, repair_time: 1e-3}, b: {rate: 2, after: a}")
    assert hazard.probability == pytest.approx(F(2)) and bounds
    assert hazard.probability > 2 * F(1) - F(2)


def test_a_transient_fault_does_not_block_for_good(analyzed):
    hazard, bounds = analyzed("a POR b", "a: {rate: 1}, b: {rate: 2, transient: true}")
    assert hazard.probability == pytest.approx(F(1)) and "transient" in bounds


def test_the_permanent_faults_alone_keep_their_order(analyzed):
    hazard, _ = analyzed("a PAND b OR t", AB + ", t: {rate: 0.5, transient: true}")
    assert pmhf(hazard) == pytest.approx(1 - (1 - pand(1, 2)) * math.exp(-0.5))
    assert hazard.metrics_by_kind["permanent"].pmhf_fit.fault_tree * 1e-9 == pytest.approx(pand(1, 2))


def test_a_risk_time_has_the_static_bound(analyzed):
    hazard, bounds = analyzed("a PAND c.x", AB, "components: {c: {risk_time: 3, failure_modes: {x: {rate: 1}}}}")
    assert hazard.probability == pytest.approx(F(1) * F(3)) and "risk time" in bounds


def test_a_mission_profile_scales_the_rates_of_a_chain(analyzed):
    more = """
mission_profile: [{share: 50%, temperature: 55 C}, {share: 50%, temperature: 85 C}]
components: {c: {reference_temperature: 55 C, activation_energy: 0.7 eV, failure_modes: {x: {rate: 0.1}}}}
"""
    factor = (1 + math.exp(0.7 / 8.617333262e-5 * (1 / 328.15 - 1 / 358.15))) / 2
    assert analyzed("c.x PAND b", AB, more)[0].probability == pytest.approx(pand(0.1 * factor, 2), rel=1e-4)


def test_a_beta_group_ties_its_members(analyzed):
    """With the group's 0.2, the rates are 0.9 and 1.8. The group may come second, but not first."""
    hazard, _ = analyzed("a PAND b", AB, "common_causes: {both: {beta: 10%, members: [a, b]}}")
    assert hazard.probability == pytest.approx(F(2) - 2 * F(2.9) / 2.9)


def test_an_event_with_no_figure_under_a_not(analyzed):
    hazard, bounds = analyzed("c AND NOT (a PAND b AND u)", AB + ", c: {rate: 1}, u: {}")
    assert hazard.probability == pytest.approx(F(1)) and "no figure" in bounds


def test_an_order_that_cannot_be_is_reported(work):
    assert "W302" in codes(work.analyze(text_of("(a PAND b) AND (b PAND a)")))


def test_the_pmhf_takes_the_worst_case_of_the_conditions(analyzed):
    more = "conditions: {j: {probability: 0.1}, k: {probability: 0.9}}"
    hazard, bounds = analyzed("(a AND j) POR (b OR k)", AB, more)
    assert hazard.probability == pytest.approx(0.01 * F(3) / 3)
    assert (pmhf(hazard), bounds) == (pytest.approx(F(3) / 3), "")


def test_a_condition_that_may_begin_at_any_time(analyzed):
    hazard, bounds = analyzed("a PAND k", AB, "conditions: {k: {rate: 0.1}}")
    assert pmhf(hazard) == pytest.approx(F(1)) and "any time" in bounds


def test_samples_follow_the_order_or_say_that_they_do_not(analyzed):
    hazard, bounds = analyzed("a PAND b AND k", AB + ", k: {probability: 0.01, error_factor: 2}", samples=4000)
    assert (hazard.uncertainty.mean, bounds) == (pytest.approx(0.01 * pand(1, 2), rel=0.03), "")
    hazard, bounds = analyzed("a PAND b", "a: {rate: 0.01, error_factor: 2}, b: {rate: 2}", samples=4000)
    assert hazard.uncertainty.mean == pytest.approx(0.01 * F(2), rel=0.03) and "samples" in bounds


def test_the_course_over_time(analyzed):
    course = analyzed("a PAND b", time_steps=2)[0].over_time(2)
    assert [chance for _, chance in course] == pytest.approx([0, pand(0.5, 1), pand(1, 2)])


def test_prime_implicants_are_refused_by_name(analyzed):
    hazard, bounds = analyzed("a PAND b AND NOT c", AB + ", c: {rate: 1}", prime_implicants=True)
    assert [own.sequences for own in hazard.cut_sets] == [[("a", "b")]] and "prime implicants" in bounds


def test_the_coverage_that_is_advised_meets_the_target(analyzed):
    """The static bound overrates the PAND, so scaling it to the true PMHF would promise too much for `x`."""
    modes = "s: {rate: 1e-3}, x: {rate: 0.03}, y: {rate: 0.03}"
    goal = ", targets: {pmhf: 1.2e-3}"
    hazard, bounds = analyzed("s OR x PAND y", modes, "", goal)
    fixes = [fix for fix in what_to_fix(hazard) if fix.needed]
    assert len(fixes) == 3 and "advice" in bounds
    for fix in fixes:
        cover = f"mechanisms: {{m: {{fails_when: FALSE, covers: {{{fix.event}: {{dc_single: {fix.needed}}}}}}}}}"
        assert analyzed("s OR x PAND y", modes, cover, goal)[0].targets["pmhf"].met


def test_hazards_share_their_identical_cores(work):
    modes = AB + ", c: {rate: 1}, d: {rate: 2}, e: {rate: 3}"
    text = f"mission_time: 1\nfailure_modes: {{{modes}}}\nhazards: {{G: a PAND b, H: c PAND d, I: c PAND e}}"
    hazards = work.analyze(text).hazards.values()
    first, second, third = (hazard.workings.temporal.solved[0][1] for hazard in hazards)
    assert first is second is not third
    assert [own.probability for own in hazards] == pytest.approx([pand(1, 2), pand(1, 2), pand(1, 3)])


def test_a_static_bound_that_does_not_fit_is_no_lower_bound(work):
    size = 14
    modes = ", ".join(f"e{i}_{j}: {{rate: 0.1}}" for i in range(size) for j in range(size))
    pairs = [f"e{i}_{j} AND e{(i + a) % size}_{(j + b) % size}" for i in range(size) for j in range(size) for a, b in ((0, 1), (1, 0))]  # fmt: skip
    text = text_of(f"(a PAND b) AND ({' OR '.join(pairs)})", f"{AB}, {modes}")
    result = hh.analyze(hh.load(work.write(text)), max_memory=2**20, cut_sets=False)
    hazard = result.hazards["H"]
    assert result.limit_reached and hazard.probability is None
    assert hazard.bounds.lower == 0 and hazard.bounds.upper >= pand(1, 2)


def test_past_the_states_every_report_gives_bounds(work):
    model = work.write(text_of("a PAND b PAND c", AB + ", c: {rate: 1}", "", ", asil: B"))
    done = run_process("analyze", model, "--max-states", 2, "--full", "--samples", 10, "--time-steps", 2, "-o", "out")
    assert done.returncode == 3, done.stderr
    assert "probability between" in done.stdout and "--max-states" in done.stderr and "order -1" not in done.stdout
    lower, upper, order = json.loads((work.folder / "out/results.json").read_text())["hazards"][0]["bounds"].values()
    assert lower <= quad(lambda time: pand(time, 2 * time) * math.exp(-time), 0, 1)[0] <= upper and order == -1
    summary = openpyxl.load_workbook(work.folder / "out/analysis.xlsx")["Summary"]
    assert any(str(cell).startswith("between") for row in summary.values for cell in row)


def test_an_alternative_may_bring_a_standby_group(work):
    text = """
    mission_time: 1
    components:
      pump:
        outputs: [out]
        cost: 1
        failure_modes: {a: {rate: 1}}
        deviations: {Omission-out: a}
        alternatives:
          twin:
            replace: true
            cost: 2
            failure_modes: {a: {rate: 1}, b: {rate: 2, dormancy: 0}}
            standby: {g: {units: [a, b]}}
            deviations: {Omission-out: g}
    hazards: {H: Omission-pump.out}
    """
    front = run_json("optimize", work.write(text))["front"]
    assert [design["probabilities"]["H"] for design in front] == pytest.approx([F(1), 2 * F(1) - F(2)])
