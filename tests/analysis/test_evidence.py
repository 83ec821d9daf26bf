"""Evidence and mission profiles. Expected figures are hand arithmetic."""

import math

import pytest
from helpers import MODELS, codes, run, run_json, run_process

PROFILE = """
mission_profile: [{share: 20%, temperature: 40 C}, {share: 70%, temperature: 85 °C}, {share: 10%, temperature: 378.15 K}]
hazards: {H: U1.a OR U1.b}
"""
HOT = "reference_temperature: 55 C, activation_energy: 0.7 eV"


@pytest.mark.parametrize(
    ("figures", "expected"),
    [
        ("rate: 10 FIT, failure_modes: {a: 30%, b: 70%}", 82.68),
        ("failure_modes: {a: 3 FIT, b: 7 FIT}", 82.68),
        ("rate: 10 FIT, failure_modes: {a: 3 FIT, b: 70%}, factor: 2", 165.36),
    ],
)
def test_the_modes_scale_with_their_part(work, figures, expected):
    work.write(f"{PROFILE}components: {{U1: {{{HOT}, {figures}}}}}")
    run_json("convert", "model.yaml", "-o", "again.yaml")
    for name in ("model.yaml", "again.yaml"):
        result = run_json("analyze", name)
        [part] = result["evidence"]["parts"]
        assert result["hazards"][0]["metrics"]["single_point_fit"] == pytest.approx(expected, abs=0.01)
        assert (part["base_rate_fit"], part["rate_fit"], result["diagnostics"]) == (
            10,
            pytest.approx(expected, abs=0.01),
            [],
        )


def test_a_subsystem_heats_its_parts(work):
    hazard = work.hazard(f"""
        mission_profile: {{share: 100%, temperature: 55 C}}
        components:
          box: {{{HOT}, temperature_rise: 20 K, factor: 3, components: {{U1: {{temperature_rise: 10, failure_modes: {{a: 1 FIT}}}}}}}}
        hazards: {{H: box.U1.a}}
    """)
    assert hazard.metrics.single_point_fit == pytest.approx(3 * math.exp(0.7 / 8.617e-5 * (1 / 328.15 - 1 / 358.15)))


def test_a_weibull_mode_wears_as_much_faster(work):
    hazard = work.hazard(
        "{components: {c: {factor: 2, failure_modes: {a: {weibull: {shape: 2, scale: 1e5}}}}}, hazards: {H: c.a}}"
    )
    assert hazard.probability == pytest.approx(1 - math.exp(-(0.2**2)))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("mission_profile: [{share: 90%, temperature: 40 C}]", "sum to 90%"),
        ("mission_profile: [{share: 100%, temperature: 300}]", "not a temperature"),
        ("components: {c: {rate: 1 FIT, activation_energy: 0.7 eV}}", "needs `reference_temperature`"),
        ("components: {c: {rate: 1 FIT, temperature_rise: 20 K}}", "needs `reference_temperature`"),
        ("components: {c: {rate: 1 FIT, factor: 0}}", "above 0"),
        ("{types: {T: {designator: [R1]}}, components: {a: {type: T}, b: {type: T}}}", "1 designators for 2"),
        ("{types: {T: {designator: {z: R1}}}, components: {a: {type: T}}}", "`z` is not one channel"),
    ],
)
def test_what_cannot_be_meant_is_refused(work, text, cause):
    assert cause in str(work.errors(text))


@pytest.mark.parametrize(
    "text",
    [
        f"components: {{U1: {{{HOT}, failure_modes: {{a: 1 FIT}}}}}}\nhazards: {{H: U1.a}}",
        f"{PROFILE}components: {{U1: {{failure_modes: {{a: 1 FIT, b: 1 FIT}}}}}}",
        f"{PROFILE}components: {{U1: {{{HOT}, failure_modes: {{a: 1 FIT, b: {{probability: 1%}}}}}}}}",
    ],
)
def test_a_rate_that_does_not_follow_is_reported(work, text):
    assert "W401" in codes(work.analyze(text))


CHANNELS = """
document: {title: T, revision: B}
types:
  R: {rate: 10 FIT, failure_modes: {open: 60%, short: 40%}, safe: [short]}
  Channel: {components: {Rf: {type: R, designator: DESIGNATORS}}}
components: {c1: {type: Channel}, c2: {type: Channel}}
mechanisms: {m: {fails_when: FALSE, covers: {c*.Rf.open: {dc_single: 90%, dc_latent: 100%}}}}
hazards: {H: {cause: c1.Rf.open OR c2.Rf.open, safe_state: Off, requirements: [R-1]}}
"""
REASONS = """
document: {revision: C}
types: {R: {source: Handbook, safe: {short: No current flows}}}
mechanisms: {m: {covers: {c*.Rf.open: {rationale: Tested}}}}
components: {c2.Rf: {designator: R9}}
"""


@pytest.mark.parametrize("designators", ["[R1, R2]", "{c2: R2, c1: R1}"])
def test_evidence_reaches_the_json_and_changes_no_figure(work, designators):
    model, reasons = work.write(CHANNELS.replace("DESIGNATORS", designators)), work.write(REASONS, "a.yaml")
    run_json("convert", model, "-a", reasons, "-o", "whole.yaml")
    assert not run_json("diff", model, "whole.yaml")["different"]
    evidence = run_json("analyze", "whole.yaml")["evidence"]
    assert [(part["designator"], part["source"]) for part in evidence["parts"]] == [
        ("R1", "Handbook"),
        ("R9", "Handbook"),
    ]
    assert evidence["parts"][0]["modes"][0]["safe_reason"] == "No current flows"
    assert [own["rationale"] for own in evidence["coverages"]] == ["Tested"] * 2
    assert (evidence["document"]["title"], evidence["document"]["revision"]) == ("T", "C")
    assert (evidence["goals"][0]["safe_state"], evidence["goals"][0]["requirements"]) == ("Off", ["R-1"])


def test_gaps_are_ranked_by_their_effect_on_the_metrics(work):
    model = work.write(CHANNELS.replace("DESIGNATORS", "[R1, R2]"))
    gaps = run_json("check", model, "--evidence")["evidence_gaps"]
    # SPFM is 1 - 1.2/20. With no coverage it is 1 - 12/20, and with dangerous shorts 1 - 9.2/20.
    assert [(gap["lacks"], gap["effect"], len(gap["faults"])) for gap in gaps] == [
        ("rationale", pytest.approx(0.54), 2),
        ("safe_reason", pytest.approx(0.4), 2),
        ("source", pytest.approx(0), 4),
    ]
    assert run("check", model, "--evidence", "--strict").exit_code == 1
    assert run("check", model, "--evidence", "--strict", "-a", work.write(REASONS, "a.yaml")).exit_code == 0


def test_the_full_size_example_has_no_gaps():
    assert run_process("check", MODELS / "bmu.yaml", "--evidence", "--strict").returncode == 0


@pytest.mark.parametrize(
    "model",
    [
        {
            "mission_profile": [{"share": "100%", "temperature": "85 C"}],
            "failure_modes": {"f": "1 FIT"},
            "hazards": {"H": "f"},
        },
        {
            "components": {"u": {"factor": 10, "conditions": {"f": {"rate": "1 FIT", "counts_as_fault": True}}}},
            "hazards": {"H": "u.f"},
        },
    ],
)
def test_a_fault_that_does_not_scale_is_named(work, model):
    assert any(found.code == "W401" and "f`" in found.message for found in work.analyze(model).diagnostics)


def test_a_mode_with_no_effects_lacks_its_reason(work):
    modes = {"open": "1 FIT", "noisy": "9 FIT"}
    part = {"outputs": ["out"], "source": "test", "failure_modes": modes, "effects": {"open": "Lost", "noisy": []}}
    path = work.write({"components": {"u": part}, "hazards": {"H": "Lost-u.out"}})
    [gap] = run_json("check", path, "--evidence")["evidence_gaps"]
    assert (gap["faults"], gap["effect"]) == (["u.noisy"], pytest.approx(0.9))


@pytest.mark.parametrize(
    "said",
    [{"effects": {"open": "Lost", "noisy": "Harmless"}}, {"deviations": {"Lost-out": "open", "Harmless-out": "noisy"}}],
)
def test_a_mode_whose_effect_nothing_reads_lacks_its_reason(work, said):
    part = {"outputs": ["out"], "source": "test", "failure_modes": {"open": "1 FIT", "noisy": "9 FIT"}} | said
    path = work.write({"classes": ["Lost", "Harmless"], "components": {"u": part}, "hazards": {"H": "Lost-u.out"}})
    [gap] = run_json("check", path, "--evidence")["evidence_gaps"]
    assert (gap["lacks"], gap["faults"], gap["effect"]) == ("safe_reason", ["u.noisy"], pytest.approx(0.9))

    reason = work.write({"components": {"u": {"safe": {"noisy": "It is filtered"}}}}, "reason.yaml")
    assert run_json("check", path, "--evidence", "-a", reason)["evidence_gaps"] == []
    other_goal = work.write({"hazards": {"G": "Harmless-u.out"}}, "goal.yaml")
    assert run_json("check", path, "--evidence", "-a", other_goal, "--hazard", "H")["evidence_gaps"] == []
