import math

import pytest
from helpers import codes, family, sets

SOURCES = """
types:
  S: {outputs: [out], failure_modes: {o: 1 FIT, v: 1 FIT}, deviations: {O-out: o, V-out: v}}
components:
  a: {type: S}
  b: {type: S}
"""
FED = "connections: [a.out -> z.x, b.out -> z.y]\n"


def with_part(part, rest=FED, cause="O-z.out"):
    return f"{SOURCES}  z: {{inputs: [x, y], outputs: [out], {part}}}\n{rest}\nhazards: {{H: {{cause: '{cause}'}}}}"


@pytest.mark.parametrize(
    ("rules", "expected"),
    [
        ("O-out: O-x * O-y + V-x", "a.o b.o, a.v"),
        ("O-out: O - x and not V – y", "a.o"),
        ("SAME-outputs: SAME-ALL(inputs)", "a.o b.o"),
        ("O-out: ANY-ALL(inputs)", "a.o b.o, a.o b.v, a.v b.o, a.v b.v"),
        ("O-out: 'O-MAJ(x, y)'", "a.o, b.o"),
        ("O-out: 'ATLEAST(2, O-x, O-y, V-y)'", "a.o b.o, a.o b.v, b.o b.v"),
        ("O-out: O-x, O-outputs: O-y, SAME-out: V-x", "a.o"),
        ("O-outputs: O-y, SAME-out: V-x", "b.o"),
        ("SAME-out: V-x, SAME-outputs: V-y", "a.v"),
        ("O-out: V-out, V-out: V-y", "b.v"),
        ("O-out: b.v AND TRUE OR FALSE", "b.v"),
        ("V-out: O-x", ""),
    ],
)
def test_rules(work, rules, expected):
    assert sets(work.hazard(with_part(f"deviations: {{{rules}}}"))) == family(expected)


def test_an_unannotated_leaf_passes_unless_told_to_block(work):
    assert sets(work.hazard(with_part(""))) == family("a.o, b.o")
    assert sets(work.hazard(with_part("", FED + "unannotated: block"))) == set()


def test_connection_logic_is_one_more_source(work):
    links = "connections: [{to: z.x, logic: SAME-a.out AND SAME-b.out}, {to: z.x, class: O, logic: V-a.out}]"
    assert sets(work.hazard(with_part("", links))) == family("a.o b.o, a.v")


def test_each_port_of_a_net_receives_what_the_others_emit(work):
    text = """
    types: {N: {ports: [p], failure_modes: {f: 1 FIT}, outputs: [out], deviations: {O-p: f, O-out: O-p}}}
    components: {a: {type: N}, b: {type: N}, c: {type: N}}
    connections: [a.p <-> b.p, b.p <-> c.p]
    hazards: {H: {cause: O-a.out}}
    """
    assert sets(work.hazard(text)) == family("b.f, c.f")


def test_a_root_input_is_an_unquantified_fault(work):
    hazard = work.hazard("inputs: [in]\noutputs: [out]\nconnections: [in -> out]\nhazards: {H: {cause: O-out}}")
    assert (sets(hazard), hazard.probability, hazard.events[0].kind) == (family("O-in"), None, "external")


def test_quoted_names_and_yaml_words(work):
    text = """
    components:
      Wheel speed: {outputs: [out 1], failure_modes: {"NO": 1 FIT, on: 1 FIT, a.b: 1 FIT}, deviations: {O-out 1: NO AND on AND "a.b"}}
    hazards: {H: {cause: O-"Wheel speed"."out 1"}}
    """
    assert sets(work.hazard(text)) == {frozenset({"Wheel speed.NO", "Wheel speed.on", 'Wheel speed."a.b"'})}


def test_includes(work):
    work.write(SOURCES, "lib/parts.yaml")
    assert sets(work.hazard("include: [lib/parts.yaml]\nhazards: {H: {cause: O-a.out}}")) == family("a.o")
    assert codes(work.errors("include: [lib/parts.yaml]\ntypes: {S: {}}")) == ["E004"]


def test_a_beta_group_moves_rate_from_its_members(work):
    groups = "common_causes: {g: {members: [a.o, b.o], beta: 10%}}\nhazards: {H: {cause: O-a.out AND O-b.out}}"
    hazard = work.hazard(SOURCES + groups)
    assert sets(hazard) == family("g, a.o b.o")
    assert {e.name: e.probability for e in hazard.events} == pytest.approx(
        {"g": 1e-6, "a.o": 9e-6, "b.o": 9e-6}, rel=1e-5
    )
    assert hazard.metrics.safety_related_fit == pytest.approx(1.9 + 1.9 + 0.1)


def covered(mechanisms, rest=""):
    return f"{SOURCES}mechanisms: {{{mechanisms}}}\n{rest}\nhazards: {{H: {{cause: O-a.out}}}}"


def test_coverage_of_a_mode_does_not_cover_its_common_cause(work):
    text = covered(
        "m: {fails_when: b.o, covers: {a.o: {dc_single: 100%}}}", "common_causes: {c: {rate: 1 FIT, causes: [a.o]}}"
    )
    assert sets(work.hazard(text)) == family("c, a.o b.o")


@pytest.mark.parametrize(("independent", "count", "residual"), [("false", 2, 0.01), ("true", 4, 0.001)])
def test_several_mechanisms(work, independent, count, residual):
    m = f"m: {{fails_when: b.o, covers: {{a.o: {{dc_single: medium, dc_latent: high, independent: {independent}}}}}}}"
    n = "n: {fails_when: b.v, covers: {a.o: {dc_single: high, independent: true}}}"
    hazard = work.hazard(covered(f"{m}, {n}"))
    assert (hazard.cut_sets.count, hazard.metrics.residual_fit) == (count, pytest.approx(residual))


def test_a_failed_mechanism_protects_nothing(work):
    result = work.analyze(covered("m: {fails_when: O-a.out, covers: {a.o: {dc_single: 99%, dc_latent: 99%}}}"))
    assert (sets(result.hazards["H"]), result.hazards["H"].metrics.residual_fit) == (family("a.o"), 1)
    assert "W210" in codes(result)


def test_a_mechanism_does_not_reveal_the_fault_that_breaks_it(work):
    hazard = work.hazard(
        covered("m: {fails_when: b.o, covers: {a.o: {dc_single: 100%, dc_latent: 100%}, b.o: {dc_latent: 99%}}}")
    )
    assert hazard.metrics.latent_fit == 1


def test_coverage_is_claimed_for_each_hazard(work):
    entries = "[{dc_single: 90%, hazards: [H]}, {dc_single: 60%, hazards: [G]}]"
    text = f"{SOURCES}mechanisms: {{m: {{fails_when: FALSE, covers: {{a.o: {entries}}}}}}}\nhazards: {{H: O-a.out, G: O-a.out, F: O-a.out}}"
    assert [hazard.metrics.spfm for hazard in work.analyze(text).hazards.values()] == [0.95, 0.8, 0.5]


@pytest.mark.parametrize(
    ("law", "probability"),
    [
        ("{rate: 1e-4}", 1 - math.exp(-1)),
        ("100 FPMH", 1 - math.exp(-1)),
        ("{rate: 0.876/year}", 1 - math.exp(-1)),
        ("1e-9 FIT", 1e-14),
        ("{rate: 1e-4, repair_time: 10000 h}", (1 - math.exp(-2)) / 2),
        ("{rate: 1e-4, test_interval: 3000 h}", 1 - math.exp(-0.3)),
        ("{weibull: {shape: 2, scale: 20000}}", 1 - math.exp(-0.25)),
        ("", None),
    ],
)
def test_laws(work, law, probability):
    text = f"components: {{a: {{failure_modes: {{f: {law}}}}}}}\nhazards: {{H: a.f}}"
    assert work.hazard(text).probability == (probability and pytest.approx(probability, rel=1e-12, abs=0))


def test_no_recursion_follows_the_size_of_the_model(work):
    size = 3000
    stage = {
        "inputs": ["in"],
        "outputs": ["out"],
        "failure_modes": {"f": "1 FIT"},
        "deviations": {"O-out": "f OR O-in"},
    }
    wrap = {"inputs": ["in"], "outputs": ["out"], "connections": ["in -> x.in", "x.out -> out"]}
    document = {
        "types": {f"T{i}": wrap | {"components": {"x": {"type": f"T{i + 1}"}}} for i in range(1500)} | {"T1500": stage},
        "components": {f"c{i}": {"type": "T1500" if i else "T0"} for i in range(size)},
        "connections": [f"c{i}.out -> c{(i + 1) % size}.in" for i in range(size)],
        "hazards": {"H": {"cause": "O-c0.out"}},
    }
    assert work.hazard(document, "model.json").cut_sets.by_order == {1: size}


def test_names_that_differ_only_by_a_line_break_stay_apart(work):
    parts = {name: {"failure_modes": {"x": rate}} for name, rate in (("a\nb", "1 FIT"), ("a b", "100 FIT"))}
    hazard = work.hazard({"components": parts, "hazards": {"H": '"a\\nb".x OR "a b".x'}})
    assert hazard.metrics.pmhf_fit.rate_sum == pytest.approx(101)
    assert len({event.name for event in hazard.events}) == 2
