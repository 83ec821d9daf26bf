"""Expected values are worked out by hand from the tables in `docs/methods.md`."""

import pytest
from helpers import MODELS, codes, run_json

from hiphops_py.analysis.causes import rate_class


def full(work, model):
    return run_json("analyze", work.write(model, "m.json" if isinstance(model, dict) else "m.yaml"), "--full")


def test_rate_classes():
    assert [rate_class(fit) for fit in (0.09, 0.1, 1, 1.01, 10, 100, 1000, 1001)] == [1, 2, 2, 3, 3, 4, 5, 6]


@pytest.mark.parametrize(
    ("asil", "fit", "coverage", "measures", "expected"),
    [
        ("D", 0.05, 0, "", (1, True, False)),
        ("D", 0.05, 0, "burn-in", (1, True, True)),
        ("C", 0.05, 0, "", (2, False, True)),
        ("C", 1, 0, "", (2, True, False)),
        ("B", 1, 0, "", (2, False, True)),
        ("D", 10, 0.99, "", (3, False, True)),
        ("D", 11, 0.99, "", (3, False, False)),
        ("C", 1, 0.6, "burn-in", (2, True, True)),
    ],
)
def test_single_point_and_residual_causes(work, asil, fit, coverage, measures, expected):
    model = {
        "components": {"p": {"failure_modes": {"f": f"{fit} FIT"}, "dedicated_measures": measures}},
        "mechanisms": {"m": {"fails_when": "FALSE", "covers": {"p.f": {"dc_single": coverage}}}},
        "hazards": {"H": {"cause": "p.f", "asil": asil}},
    }
    cause = full(work, model)["hazards"][0]["causes"][0]
    assert (cause["highest_class"], cause["needs_dedicated_measures"], cause["met"]) == expected


@pytest.mark.parametrize(("partner", "interval", "highest"), [("90%", "", None), ("60%", "", 4), ("90%", "1 h", 4)])
def test_a_dual_point_fault_is_judged_by_either_part(work, partner, interval, highest):
    result = full(
        work,
        f"""
        components: {{a: {{failure_modes: {{f: 5 FIT}}}}, b: {{failure_modes: {{f: 5 FIT}}}}}}
        mechanisms: {{m: {{fails_when: FALSE, covers: {{a.f: {{dc_latent: 99%}}, b.f: {{dc_latent: {partner}}}}}}}}}
        hazards: {{H: {{cause: a.f AND b.f, asil: D, detection_interval: {interval}}}}}
    """,
    )
    assert result["hazards"][0]["causes"][0]["highest_class"] == highest


def test_dependent_failures(work):
    [hazard] = full(
        work,
        """
        failure_modes: {a: 1 FIT, b: 1 FIT, c: 1 FIT, d: 1 FIT, power: 1 FIT, check: 1 FIT}
        conditions: {moving: {probability: 0.5}}
        common_causes: {heat: {rate: 1 FIT, causes: [c, check]}}
        gates: {channels: ATLEAST(2, a OR power, b OR power, d)}
        mechanisms: {m: {fails_when: check, covers: {c: {dc_single: 90%}}}}
        hazards: {H: channels AND c AND (moving OR a)}
    """.replace("ATLEAST(2, a OR power, b OR power, d)", "'ATLEAST(2, a OR power, b OR power, d)'"),
    )["hazards"]
    assert [tuple(found.values()) for found in hazard["dependent_failures"]] == [
        ("heat", "mechanism", "m"),
        ("power", "redundancy", "channels"),
    ]


ADVISED = """
pmhf_method: %s
components: {p: {failure_modes: {big: 90 FIT, small: 4 FIT, idle: 406 FIT}, safe: [idle]}}
mechanisms: {m: {fails_when: FALSE, covers: {p.big: {dc_single: %s, dc_latent: 100%%}}}}
hazards: {H: {cause: p.big OR p.small, asil: D}}
"""


@pytest.mark.parametrize("method", ["fault_tree", "rate_sum"])
def test_the_advised_coverage_just_closes_the_gap(work, method):
    fixes = full(work, ADVISED % (method, 0.5))["hazards"][0]["what_to_fix"]
    assert [(fix["target"], fix["event"], fix["needed"] is None) for fix in fixes[:2]] == [
        ("spfm", "p.big", False),
        ("spfm", "p.small", True),
    ]
    assert (fixes[0]["needed"], fixes[1]["needed_together"]) == (0.9889, 0.9469)  # 1 - 1/90 and 1 - 5/94
    for fix in (fixes[0], fixes[2]):
        met = [
            full(work, ADVISED % (method, fix["needed"] - less))["hazards"][0]["targets"][fix["target"]]["met"]
            for less in (0, 1e-4)
        ]
        assert met == [True, False]


def test_transient_faults_are_reported_apart(work):
    result = work.analyze("""
        components: {p: {failure_modes: {hard: 5 FIT, soft: {rate: 95 FIT, transient: true}}}}
        mechanisms: {m: {fails_when: FALSE, covers: {p.soft: {dc_single: 100%, dc_latent: 100%}}}}
        hazards: {H: {cause: p.hard OR p.soft, asil: B}}
    """)
    hazard = result.hazards["H"]
    assert [hazard.metrics.spfm, *(own.spfm for own in hazard.metrics_by_kind.values())] == [0.95, 0, 1]
    assert "W305" in codes(result)


def test_goals_together(work):
    together = full(
        work,
        """
        components: {p: {failure_modes: {a: 1 FIT, b: 2 FIT, c: 4 FIT, idle: 93 FIT}, safe: [idle]}}
        hazards: {H: {cause: p.a OR p.b AND p.c, asil: B}, G: {cause: p.a OR p.b, asil: C}}
    """,
    )["together"]
    assert (together["metrics"]["spfm"], together["metrics"]["latent_fit"]) == (0.97, 4)
    assert together["targets"]["spfm"] == {"limit": 0.97, "met": True}


def test_the_library_warns_until_its_figures_are_replaced(work):
    work.write((MODELS / "library.yaml").read_text(), "library.yaml")
    model = """
        include: [library.yaml]
        components: {s: {type: Sensor%s}, r: {type: Resistor%s}, w: {type: Monitor%s}}
        connections: [s.out -> r.in]
        mechanisms: {check: {type: RangeCheck, fails_when: w.blind, covers: {s.wrong: }%s}}
        hazards: {H: {cause: Value-r.out}}
    """
    assert codes(work.analyze(model % (("",) * 4))) == ["W215"]
    result = work.analyze(model % ((", placeholder: false",) * 4))
    assert (codes(result), result.hazards["H"].metrics.residual_fit) == ([], 12)


def test_advice_for_faults_that_share_a_cut_set(work):
    [hazard] = full(
        work, "failure_modes: {a: 10000 FIT, b: 10000 FIT}\nhazards: {H: {cause: a AND b, targets: {pmhf: 100 FIT}}}"
    )["hazards"]
    assert hazard["what_to_fix"][1]["needed_together"] == 0.6677  # 1 - sqrt(1e-3) / (1 - exp(-0.1))


def test_an_event_that_is_tested_too_often_to_follow_is_not_understated(work):
    """Numerical integration gives 5.852 FIT."""
    model = "mission_time: 15 years\nfailure_modes: {a: {rate: 1e-3, test_interval: 240}, b: 0.1 FIT}\nhazards: {H: a AND b}"
    assert 5.852 <= work.hazard(model).metrics.pmhf_fit.fault_tree < 7


@pytest.mark.parametrize(
    ("model", "code"),
    [
        (
            "components: {p: {outputs: [o], failure_modes: {a: 1 FIT, b: 99 FIT}, deviations: {Omission-o: a, Loss-o: b}}}\n"
            "hazards: {H: {cause: Omission-p.o, asil: B}}",
            "W305",
        ),
        (
            "components: {s: {outputs: [o], failure_modes: {a: 1 FIT}, deviations: {O-o: a}}, w: {inputs: [power], failure_modes: {blind: 1 FIT}}}\n"
            "connections: [s.o -> w.power]\nmechanisms: {m: {fails_when: w.blind}}\nhazards: {H: O-s.o}",
            "W201",
        ),
        ("failure_modes: {a: 1 FIT, b: 1 FIT}\ngates: {unused: b}\nhazards: {H: a}", "W203"),
        (
            "failure_modes: {a: 1 FIT}\ncommon_causes: {driving: {probability: 95%}}\nhazards: {H: a AND driving}",
            "W208",
        ),
    ],
)
def test_ways_round_the_warnings(work, model, code):
    assert codes(work.analyze(model)) == [code]
