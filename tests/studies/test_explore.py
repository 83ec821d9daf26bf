import re
from itertools import product
from random import Random

import pytest
from helpers import MODELS, run, run_json

FIVE, BRAKING = MODELS / "five_parts.yaml", MODELS / "emergency_braking.yaml"


def test_five_parts():
    result = run_json("explore", FIVE, "--max-overhead", "15%")
    assert (result["overhead"], result["optimal"], result["choices"]) == (
        4.56,
        True,
        {"C1": "LML", "C2": "MMM", "C3": "MHM", "C4": "HHH"},
    )
    metrics = result["hazards"][0]["metrics"]
    assert [
        result["overhead_share"],
        metrics["spfm"],
        metrics["lfm"],
        metrics["pmhf_fit"]["rate_sum"],
    ] == pytest.approx([0.1471, 1 - 71.3 / 1442, 1 - 21.255 / 1370.7, 92.555], rel=5e-5)
    gaps = {point["events"][0]: point["gaps"]["pmhf"] for point in result["weak_points"]}
    assert [gaps[f"C{n}.fails"] for n in range(1, 5)] == pytest.approx([0.760, 0.440, 2.599, 10.475], abs=5e-4)
    curve = [point["pmhf_fit"] for point in result["curve"]]
    assert (curve[0], curve) == (1430, sorted(curve, reverse=True))


def test_too_little_overhead(work):
    result = run_json("explore", FIVE, "--max-overhead", "14%", "-o", "chosen.yaml", status=1)
    assert (result["feasible"], result["blocking"], result["overhead_needed"]) == (
        False,
        [{"hazard": "SystemFailure", "target": "pmhf"}],
        4.56,
    )
    assert result["overhead_share"] <= 0.14
    assert not (work.folder / "chosen.yaml").exists()


def test_emergency_braking(work):
    result = run_json("explore", BRAKING, "-o", "chosen.yaml")
    metrics = result["hazards"][0]["metrics"]
    assert (result["overhead"], metrics["pmhf_fit"]["rate_sum"]) == (80.14, pytest.approx(9.2483, abs=5e-5))
    assert any(found["code"] == "N302" and "fault-tree PMHF" in found["message"] for found in result["diagnostics"])
    assert run_json("analyze", "chosen.yaml")["hazards"][0]["metrics"] == metrics
    assert not run_json("explore", BRAKING, "--pmhf-method", "fault_tree", status=1)["feasible"]


def random_problem(random):
    scale = random.choice([1e-3, 1, 1e3])
    mission = 1e6 / scale  # long enough for pairs of faults to matter
    extra = random.choice([{}, {}, {"repair_time": mission / 50}])

    def protection():
        coverage = {key: random.choice([0, 0.6, 0.9, 0.99, 1]) for key in ("dc_single", "dc_latent")}
        return (coverage if random.random() < 0.85 else {"duplicate": True}) | {"overhead": random.randint(1, 30) / 100}

    parts = {
        name: {
            "size": random.randint(1, 9),
            "failure_modes": {"f": {"rate": f"{random.randint(5, 200) * scale} FIT", **extra}},
            "protections": {"p": protection(), "q": protection()},
        }
        for name in "abc"
    }
    causes = ["a.f OR b.f OR c.f", "a.f OR b.f AND c.f", "ATLEAST(2, a.f, b.f, c.f)", "a.f AND b.f", "a.f OR b.f"]
    targets = {
        "spfm": random.choice([0.5, 0.9]),
        "lfm": random.choice([0.1, 0.6]),
        "pmhf": f"{random.choice([3, 20, 80]) * scale} FIT",
    }
    model = {
        "mission_time": mission,
        "pmhf_method": random.choice(["rate_sum", "fault_tree"]),
        "components": parts,
        "mechanisms": {},
    }
    if random.random() < 0.4:
        model["mechanisms"]["old"] = {
            "fails_when": "c.f",
            "hazards": "all",
            "covers": {"a.f": {"dc_single": 0.8, "dc_latent": 0.5}},
        }
    return model | {
        "hazards": {name: {"cause": random.choice(causes), "targets": targets} for name in "GH"[: random.randint(1, 2)]}
    }


@pytest.mark.parametrize("seed", range(50))
def test_against_exhaustive_search(work, seed):
    model, feasible = random_problem(Random(seed)), []
    related = [
        name
        for name in "abc"
        if all(name in {row.part for row in h.workings.rows} for h in work.analyze(model, "m.json").hazards.values())
    ]
    for picks in product([None, "p", "q"], repeat=3):
        chosen = {
            name: model["components"][name]["protections"][pick]
            for name, pick in zip("abc", picks, strict=True)
            if pick
        }
        covers = {
            f"{name}.f": {key: own.get(key, 1) for key in ("dc_single", "dc_latent")} for name, own in chosen.items()
        }
        design = model | {"mechanisms": model["mechanisms"] | {"p": {"fails_when": "FALSE", "covers": covers}}}
        design["components"] = {
            name: part | {"safety_related": name in related and covers.get(f"{name}.f", {}).get("dc_single") == 1}
            for name, part in model["components"].items()
        }
        if all(hazard.verdict == "met" for hazard in work.analyze(design, "design.json").hazards.values()):
            feasible.append(sum(model["components"][name]["size"] * own["overhead"] for name, own in chosen.items()))
    result = run_json("explore", work.write(model, "m.json"), status=0 if feasible else 1)
    assert result["overhead_needed"] == (pytest.approx(min(feasible)) if feasible else None)


def test_a_design_a_hair_over_its_target_is_refused(work):
    result = run_json(
        "explore",
        work.write("""
        pmhf_method: rate_sum
        components:
          a:
            size: 1
            failure_modes: {f: 100.0000001 FIT}
            protections: {cheap: {dc_single: 90%, dc_latent: 100%, overhead: 1%}, dear: {duplicate: true, overhead: 100%}}
        hazards: {H: {cause: a.f, targets: {pmhf: 10 FIT}}}
    """),
    )
    assert result["choices"] == {"a": "dear"}


def test_a_missing_size_is_named(work):
    result = run("explore", work.write(FIVE.read_text().replace("    size: 4\n", "")))
    assert (result.exit_code, "`C2` has protections and no `size`" in result.stderr) == (2, True)


@pytest.mark.parametrize("cause", ["f.x", "f.x OR mon.dead AND g.x AND k.x"])
def test_a_protection_on_a_mechanism_is_judged_as_the_analysis_does(work, cause):
    options = {"cheap": "dc_single: 100%", "dear": "dc_latent: 99%"}
    model = f"""
        components:
          f: {{failure_modes: {{x: 100 FIT}}}}
          mon:
            size: 1
            failure_modes: {{dead: 100 FIT}}
            protections: {{cheap: {{{options["cheap"]}, overhead: 0.1}}, dear: {{{options["dear"]}, overhead: 0.9}}}}
          g: {{failure_modes: {{x: 1 FIT}}}}
          k: {{failure_modes: {{x: 1 FIT}}}}
        hazards: {{H: {{cause: {cause}, targets: {{lfm: 0.9}}}}}}
        mechanisms:
          monitor: {{fails_when: mon.dead, covers: {{f.x: {{dc_single: 0.99, dc_latent: 1}}}}}}
    """
    built = {
        name: f"{model}      p: {{fails_when: FALSE, covers: {{mon.dead: {{{own}}}}}}}" for name, own in options.items()
    }
    cheapest = next(name for name in options if work.hazard(built[name]).verdict == "met")
    assert run_json("explore", work.write(model))["choices"] == {"mon": cheapest}


@pytest.mark.parametrize("most", [0, 0.1])
def test_the_unit_of_size_does_not_matter(work, most):
    plain = run_json("explore", FIVE, "--max-overhead", most, status=1)
    tiny = work.write(re.sub(r"(size: \d+)", r"\1e-8", FIVE.read_text()))
    result = run_json("explore", tiny, "--max-overhead", most, status=1)
    assert (result["choices"], result["blocking"]) == (plain["choices"], plain["blocking"])
    assert result["overhead_share"] <= most


def test_a_short_risk_time_does_not_rule_out_a_design(work):
    model = """
        components:
          a:
            size: 1
            risk_time: 1000 h
            failure_modes: {f: {rate: 500 FIT, repair_time: 1 h}}
            protections: {cheap: {dc_single: 90%, overhead: 1%}, dear: {dc_single: 99%, overhead: 50%}}
        hazards: {H: {cause: a.f, targets: {pmhf: 10 FIT}}}
    """
    assert run_json("explore", work.write(model))["choices"] == {"a": "cheap"}  # 500 * 0.1 * 0.1 FIT


def test_a_model_with_no_protections_is_told_so(work):
    result = run("explore", work.write("failure_modes: {a: 20 FIT}\nhazards: {H: {cause: a, asil: D}}"))
    assert (result.exit_code, "offers no protections" in result.stdout, "`size" in result.stdout) == (1, True, True)
