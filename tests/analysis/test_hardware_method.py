"""Intervals, transient faults, times and the other rules of the FMEDA. Expected values are hand arithmetic."""

import json
import math
from random import Random

import pytest
from helpers import codes, run, run_json, run_process

MONITORED = """
    mission_time: 100000 h
    components:
      f: {failure_modes: {x: {rate: 5000 FIT}}}
      mon: {failure_modes: {dead: {rate: 200 FIT%s}}}
    mechanisms:
      monitor: {fails_when: mon.dead, %s covers: {f.x: {dc_single: 99.9%%, dc_latent: 100%%}}}
      selftest: {fails_when: FALSE, %s covers: {mon.dead: {dc_latent: 60%%}}}
    hazards: {H: {cause: f.x, asil: D}}
"""


def pmhf(hazard):
    return hazard.metrics.pmhf_fit.fault_tree


def test_the_revealed_share_is_renewed_at_its_interval(work):
    model = work.write(MONITORED % ("", "interval: 1 h,", "interval: 1 h,"))
    [hazard] = json.loads(run_process("analyze", model, "--json").stdout)["hazards"]
    assert (round(hazard["metrics"]["pmhf_fit"]["fault_tree"], 1), hazard["verdict"]) == (24.9, "missed")
    assert pmhf(work.hazard(MONITORED % ("", "", ""))) == pytest.approx(81.8, abs=0.05)


def test_a_test_of_the_mode_that_its_coverage_denies(work):
    assert "W220" in codes(work.analyze(MONITORED % (", test_interval: 1 h", "", "")))
    assert "W220" not in codes(work.analyze((MONITORED % (", test_interval: 1 h", "", "")).replace("60%", "100%")))


@pytest.mark.parametrize("seed", range(20))
def test_intervals_agree_with_splitting_each_mode_by_hand(work, seed):
    """`a` is residual, `w` breaks its monitor, and the monitor also guards `b`, which needs a second fault."""
    random = Random(seed)
    rates = {name: random.uniform(1e-7, 2e-5) for name in "abcdw"}
    latent = {name: random.choice([0.6, 0.9, 0.99, 1.0]) for name in rates}
    intervals = {name: random.choice([1, 50, 700, 3000, 20000, None]) for name in rates}
    single = {"a": random.choice([0.9, 0.999, 1.0]), "b": random.choice([0.5, 0.99])}
    cause = random.choice(["{a} OR {b} AND {c}", "{a} OR {b} AND ({c} OR {d})", "{a} OR {c} AND {d} OR {b} AND {w}"])
    covers = {name: {"dc_latent": latent[name]} for name in rates}
    for name, hours in intervals.items():
        covers[name] |= {"interval": hours} if hours else {}
    guarded = {name: covers.pop(name) | {"dc_single": dc} for name, dc in single.items()}
    model = {
        "failure_modes": {name: {"rate": rate} for name, rate in rates.items()},
        "mechanisms": {"m": {"fails_when": "w", "covers": guarded}, "t": {"fails_when": "FALSE", "covers": covers}},
        "hazards": {"H": cause.format(**{name: name for name in rates})},
    }

    modes, terms = {}, {}
    for name in "wabcd":
        if not intervals[name]:
            modes[name] = {"rate": rates[name]}
            terms[name] = f"({name} AND (missed_{name} OR {terms['w']}))" if name in single else name
            continue
        caught = rates[name] * single.get(name, 1)
        modes[f"{name}_found"] = {"rate": caught * latent[name], "test_interval": intervals[name]}
        modes[f"{name}_hidden"] = {"rate": caught * (1 - latent[name])}
        terms[name] = f"({name}_found OR {name}_hidden)"
        if name in single:
            modes[f"{name}_missed"] = {"rate": rates[name] - caught}
            terms[name] = f"({name}_missed OR {terms[name]} AND {terms['w']})"
    by_hand = {
        "failure_modes": modes,
        "conditions": {f"missed_{n}": {"probability": 1 - dc, "counts_as_fault": True} for n, dc in single.items()},
        "hazards": {"H": cause.format(**terms)},
    }
    assert pmhf(work.hazard(model, "m.json")) == pytest.approx(pmhf(work.hazard(by_hand, "m.json")), rel=1e-4)


PAIR = """
    failure_modes: {a: 100 FIT, b: 100 FIT}
    mechanisms:
      t: {fails_when: %s, interval: 1 h, covers: {a: {dc_latent: 100%%}, b: {dc_latent: 100%%}}}
    hazards: {H: a AND b}
"""


def test_a_fault_that_breaks_its_revealing_mechanism_stays(work):
    """Only the order `a`, then `b` is left: half of λ²T."""
    assert pmhf(work.hazard(PAIR % "a")) == pytest.approx(0.05, rel=2e-3)
    assert pmhf(work.hazard(PAIR % "FALSE")) < 1e-4


def test_a_slower_mechanism_adds_only_what_it_covers_beyond_a_faster(work):
    model = """
        failure_modes: {a: 100 FIT, b: {rate: 100 FIT, repair_time: 0.001 h}}
        mechanisms:
          fast: {fails_when: FALSE, covers: {a: {dc_latent: 60%, interval: 100 h}}}
          slow: {fails_when: FALSE, covers: {a: {dc_latent: 90%, interval: 1000 h}}}
        hazards: {H: a AND b}
    """
    assert pmhf(work.hazard(model)) == pytest.approx(1e-5 * (0.6 * 100 + 0.3 * 1000 + 0.1 * 10000) / 2, rel=1e-3)


@pytest.mark.parametrize("coverage", ["99.999%", "100%"])
@pytest.mark.parametrize("backup_fails", ["FALSE", "spare"])
def test_the_fault_of_a_mechanism_stays_however_well_it_is_covered(work, coverage, backup_fails):
    hazard = work.hazard(f"""
        failure_modes: {{spare: 0 FIT}}
        components:
          f: {{failure_modes: {{x: 100 FIT}}}}
          wd: {{outputs: [out], failure_modes: {{dead: 100 FIT}}, deviations: {{Omission-out: dead}}}}
        mechanisms:
          watchdog: {{fails_when: Omission-wd.out, covers: {{f.x: {{dc_single: 99%, dc_latent: 100%}}}}}}
          backup: {{fails_when: {backup_fails}, covers: {{wd.dead: {{dc_single: {coverage}, dc_latent: 0%}}}}}}
        hazards: {{H: {{cause: f.x, asil: D}}}}
    """)
    assert (hazard.metrics.lfm, hazard.verdict) == (pytest.approx(1 - 100 / 199), "missed")


@pytest.mark.parametrize(
    ("rate", "guard", "warned"),
    [("5000 FIT", "", True), ("5 FIT", "", False), ("5000 FIT", "Rfb.open: {dc_latent: 99%}", False)],
)
def test_the_hardware_of_a_mechanism_that_only_reveals(work, rate, guard, warned):
    result = work.analyze(f"""
        components:
          K1: {{failure_modes: {{welded: 20 FIT}}}}
          K2: {{failure_modes: {{welded: 20 FIT}}}}
          Rfb: {{failure_modes: {{open: {rate}}}}}
        mechanisms:
          weld check: {{fails_when: Rfb.open, covers: {{K1.welded: {{dc_latent: 99%}}, K2.welded: {{dc_latent: 99%}}}}}}
          other: {{fails_when: FALSE, covers: {{{guard}}}}}
        hazards: {{H: {{cause: K1.welded AND K2.welded, asil: D}}}}
    """)
    assert ("W312" in codes(result)) == warned
    assert [(row.part, row.breaks) for row in result.fmeda(result.hazards["H"])][-1] == ("Rfb", ("weld check",))


def test_renewal_that_a_counted_fault_can_end(work):
    """With the test dead in a tenth of the missions, the pair is no longer under 1 FIT."""
    result = work.analyze("""
        failure_modes: {a: 5000 FIT, b: 5000 FIT, w: 10000 FIT, c: 1 FIT}
        mechanisms: {t: {fails_when: w, interval: 1 h, covers: {a: {dc_latent: 100%}, b: {dc_latent: 100%}}}}
        hazards: {H: {cause: a AND b OR w AND c, targets: {pmhf: 1 FIT}}}
    """)
    assert (result.hazards["H"].verdict, "W312" in codes(result)) == ("met", True)


TRANSIENTS = """
    components:
      MCU:
        failure_modes: {perm: 100 FIT, seu: {rate: 900 FIT, transient: true}}
        size: 1
        protections: {weak: {overhead: 1%, dc_single: 95%}, strong: {overhead: 5%, dc_single: 99.5%, dc_latent: 99%}}
    mechanisms:
      SM: {fails_when: FALSE, covers: {MCU.perm: {dc_single: 92%, dc_latent: 100%}, MCU.seu: {dc_single: 99.9%, dc_latent: 100%}}}
    hazards: {SG: {cause: MCU.perm OR MCU.seu, asil: D}}
"""


def test_transient_faults_do_not_pad_a_verdict(work):
    [hazard] = run_json("analyze", work.write(TRANSIENTS), "--full", "--require-targets", status=1)["hazards"]
    assert (hazard["metrics"]["spfm"], hazard["targets"]["spfm"]["met"]) == (0.9911, False)
    assert [(fix["event"], fix["needed"]) for fix in hazard["what_to_fix"]] == [("MCU.perm", 0.99)]
    assert hazard["metrics_by_kind"]["permanent"]["pmhf_fit"]["fault_tree"] == pytest.approx(8, rel=1e-3)
    assert "strong" in run("explore", "model.yaml").stdout


def test_advice_closes_the_gap_of_the_permanent_faults_too(work):
    [hazard] = run_json("analyze", work.write(TRANSIENTS.replace("92%", "80%")), "--full")["hazards"]
    needed = {fix["event"]: fix["needed"] for fix in hazard["what_to_fix"] if fix["target"] == "spfm"}
    assert needed == {"MCU.perm": 0.99, "MCU.seu": None}


def test_a_mechanism_that_is_too_slow_for_one_goal(work):
    result = work.analyze("""
        failure_modes: {a: 100 FIT}
        mechanisms:
          slow: {fails_when: FALSE, hazards: all, handling_time: 50 ms, covers: {a: {dc_single: 99%, dc_latent: 80%}}}
          fast: {fails_when: FALSE, hazards: all, handling_time: 5 ms, covers: {a: {dc_single: 60%}}}
        hazards: {Quick: {cause: a, ftti: 10 ms}, Calm: {cause: a, ftti: 0.05 s}}
    """)
    quick, calm = (hazard.metrics for hazard in result.hazards.values())
    assert (quick.spfm, quick.lfm, calm.spfm) == (0.6, 0.8, 0.99)
    assert [(found.code, found.hazard) for found in result.diagnostics] == [("W219", "Quick")]


def test_the_simulator_gives_a_slow_mechanism_no_credit(work):
    work.write("""
        failure_modes: {a: 100 FIT}
        mechanisms: {m: {fails_when: FALSE, hazards: all, handling_time: 50 ms, covers: {a: {dc_single: 99%}}}}
        hazards: {Quick: {cause: a, ftti: 10 ms}, Calm: {cause: a, ftti: 1 s}}
    """)
    work.write("model: model.yaml\ntests: [{inject: [a], causes: [Quick], never_causes: [Calm]}]", "m.test.yaml")
    assert (run("verify", "model.yaml").exit_code, run("test", "m.test.yaml").exit_code) == (0, 0)


def test_perceived_faults_are_reported_apart(work):
    metrics = work.hazard("""
        failure_modes: {a: 100 FIT, b: 300 FIT}
        mechanisms:
          driver: {fails_when: FALSE, perceived: true, covers: {a: {dc_latent: 90%}}}
          test: {fails_when: FALSE, covers: {b: {dc_latent: 90%}}}
        hazards: {H: a AND b}
    """).metrics
    assert (metrics.perceived_fit, metrics.detected_fit, metrics.latent_fit, metrics.lfm) == (90, 270, 40, 0.9)


def test_a_safe_fraction_stays_in_the_sum(work):
    result = work.analyze("""
        types: {K: {rate: 100 FIT, failure_modes: {x: {share: 100%, safe_fraction: 75%}}}}
        components: {a: {type: K}, b: {type: K}}
        common_causes: {both: {members: [a.x, b.x], beta: 20%}}
        hazards: {H: a.x AND b.x}
    """)
    metrics = result.hazards["H"].metrics
    assert (metrics.safety_related_fit, metrics.single_point_fit, metrics.latent_fit) == (195, 5, 40)
    assert codes(result) == []
    assert "200 FIT" in run("check", "model.yaml").stdout


@pytest.mark.parametrize(
    ("targets", "words"),
    [("{spfm: 90%}", "ASIL D, own targets"), ("{pmhf: 11 FIT}", "ASIL D, own"), ("{spfm: 99%}", "ASIL D targets")],
)
def test_weaker_targets_are_not_those_of_the_asil(work, targets, words):
    model = f"failure_modes: {{a: 1 FIT}}\nhazards: {{H: {{cause: a, asil: D, targets: {targets}}}}}"
    assert words in run("analyze", work.write(model)).stdout


@pytest.mark.parametrize(
    ("parts", "cause", "shared"),
    [
        ("a: {type: T}, b: {type: T}", "a.x AND b.x", True),
        ("a: {type: T}, b: {type: Derived}", "a.x AND b.x", True),
        ("a: {type: Channel}, b: {type: Channel}", "a.p.x AND b.p.x", True),
        ("a: {type: T}, b: {type: T, failure_modes: {x: {rate: 101 FIT, error_factor: 3}}}", "a.x AND b.x", False),
    ],
)
def test_figures_of_one_type_share_a_draw(work, parts, cause, shared):
    """The mean of a lognormal's square is exp(σ²) times the square of its mean."""
    modes = "failure_modes: {x: {rate: 100 FIT, error_factor: 3}}"
    types = f"T: {{{modes}}}, Derived: {{type: T}}, Channel: {{components: {{p: {{{modes}}}}}}}"
    hazard = work.hazard(f"types: {{{types}}}\ncomponents: {{{parts}}}\nhazards: {{H: {cause}}}", samples=10_000)
    expected = math.exp((math.log(3) / 1.6448536) ** 2) if shared else 1
    assert hazard.uncertainty.mean / hazard.probability == pytest.approx(expected, rel=0.1)


def test_allocate_names_a_mechanism_left_at_qm(work):
    model = work.write(MONITORED % ("", "", ""))
    assert [found["code"] for found in run_json("allocate", model)["diagnostics"]] == ["W313"]
    assert run_json("allocate", model, "--fix", "mon=A")["diagnostics"] == []


RELAYS = """
    types: {K: {rate: 60 FIT, failure_modes: {welded: 40%, open: 60%}, safe: [open]}, Q: {failure_modes: {short: 1 FIT}}}
    components: {K1: {type: K}, K2: {type: K}, Q1: {type: Q}, Q2: {type: Q}, Q3: {type: Q}, Q4: {type: Q}}
    common_causes: {weld both: {members: [K1.welded, K2.welded], beta: 5%}}
    hazards: {H: {cause: K1.welded AND K2.welded OR Q1.short OR Q2.short OR Q3.short OR Q4.short, targets: {pmhf: 4.5 FIT}}}
"""


def test_advice_groups_like_parts_and_asks_independence_of_a_common_cause(work):
    shorts, weld, relays = run_json("analyze", work.write(RELAYS), "--full")["hazards"][0]["actions"]
    assert (len(shorts["events"]), shorts["remedy"], weld["remedy"]) == (4, "dc_single", "independence")
    assert [shorts["needed"], weld["needed"]] == pytest.approx([0.705 / 4, 0.705 / 1.2], abs=1e-3)
    assert relays["contribution_fit"] == pytest.approx(22.8**2 * 1e-5, rel=1e-3)  # their one cut set counts once


def test_a_member_of_a_group_is_shown_as_given(work):
    hazard = work.hazard(RELAYS)
    rows = {row.event.name: row for row in hazard.workings.rows}
    welded = rows["K1.welded"]
    assert [welded.part_rate, welded.given_rate, welded.rate, rows["weld both"].rate] == pytest.approx(
        [60e-9, 24e-9, 22.8e-9, 1.2e-9], rel=1e-9, abs=0
    )
    assert hazard.metrics.safety_related_fit == 122.8  # the two relays' shares are one fault


def test_goals_together_count_a_shared_fault_once(work):
    model = """
        failure_modes: {supply: 6 FIT, a: 1 FIT, b: 2 FIT}
        hazards: {A: {cause: supply OR a, asil: D}, B: {cause: supply OR b, asil: D}}
    """
    together = run_json("analyze", work.write(model))["together"]
    assert [together["metrics"]["pmhf_fit"]["fault_tree"], together["pmhf_sum_fit"]] == pytest.approx([9, 15], rel=1e-3)


def test_a_budget_holds_after_the_factor_of_a_part(work):
    model = """
        components: {a: {factor: 10, failure_modes: {x: 1 FIT}}, b: {failure_modes: {x: 1 FIT}}}
        hazards: {H: {cause: a.x OR b.x, asil: D}}
    """
    assert run_json("budget", work.write(model))["groups"][0]["rate"] == pytest.approx(5e-9, rel=1e-3)
