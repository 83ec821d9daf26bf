"""What is refused, and what is warned of, where order matters."""

import pytest

import hiphops_py as hh
from hiphops_py.synthesis import synthesize

MODES = """failure_modes:
  {a: 1 FIT, b: 1 FIT, c: 1 FIT, s: 1 FIT, t: 1 FIT, k: {probability: 0.1}, j: {probability: 0.1}%s}
"""
RIVALS = "gates: {%s}\nstandby: {g: {units: [x, z]}, h: {units: [y, z]}}\n"
WATCHED = "mechanisms: {m: {fails_when: %s, covers: {%s}}}\n"
OWN = {"E109", "E110", "E111", "W221", "W222", "W223", "W224", "W225"}


def found(work, cause, more="", modes=""):
    text = f"{MODES % modes}{more}\nhazards: {{H: '{cause}'}}\n"
    try:
        diagnostics = synthesize(hh.load(work.write(text))).diagnostics
    except hh.ModelError as error:
        return list(error.diagnostics)
    return [own for own in diagnostics if own.code in OWN]


@pytest.mark.parametrize(
    ("cause", "more", "code", "said"),
    [
        ("(NOT a) PAND b", "", "E110", "the hazard `H`"),
        ("a POR g", "gates: {g: b XOR k}", "E110", "in `g`"),
        ("(NOT (k POR j)) PAND b", "", "E110", ""),
        ("g", "gates: {x: a AND NOT b}\nstandby: {g: {units: [x, s]}}", "E110", "`g` needs"),
        ("g", RIVALS % "x: a, y: NOT b, z: s", "E110", "`h` needs"),
        ("b", "common_causes: {d: {when: NOT a, causes: [b]}}", "E110", "trigger of `d`"),
        ("a PAND b", WATCHED % ("NOT c", "a: {dc_single: 90%}"), "E110", "mechanism `m`"),
        ("a PAND k", "", "E111", ""),
        ("a PAND (k AND NOT j)", "", "E111", ""),
        ("j PAND k", "", "E111", ""),
        ("a PAND k OR a SAND k", "", "E111", ""),
        ("g", "standby: {g: {units: [x, s]}}\ngates: {x: a OR g}", "E109", "standby group"),
        ("a", WATCHED % ("a PAND b", "a: {dc_single: 90%}"), "E109", "temporal gate"),
        ("(a OR c) PAND (b OR c)", "", "W221", "`c` can"),
        ("(a AND c) POR (b AND c)", "", "W221", "`c` can"),
        ("k POR j", "", "W221", "from the start"),
        ("a PAND b", "common_causes: {both: {beta: 10%, members: [a, b]}}", "W221", "`both` can"),
        ("a PAND b", WATCHED % ("c", "a: {dc_single: 90%}, b: {dc_single: 90%}"), "W221", "`c` can"),
        ("a SAND b", "", "W222", ""),
        ("(a PAND b) SAND (a PAND c)", "", "W222", ""),
        ("h", RIVALS % "x: a OR c, y: b OR c, z: s", "W223", "`c` can make `g` and `h` need `z`"),
        ("h", RIVALS % "x: a OR k, y: b OR j, z: s", "W223", "from the start"),
        ("h", RIVALS % "x: a, y: b, z: s" + "common_causes: {d: {when: c, causes: [a, b]}}", "W224", "`c` can"),
        ("a PAND b", "common_causes: {d: {when: a, probability: 20%, causes: [b]}}", "W224", "then false"),
        ("b PAND a OR b SAND a", "common_causes: {d: {when: a, causes: [b]}}", "W224", "then true"),
    ],
)
def test_it_is_reported_at_its_place(work, cause, more, code, said):
    [diagnostic] = found(work, cause, more)
    assert (diagnostic.code, said in diagnostic.message, bool(diagnostic.line)) == (code, True, True), diagnostic


@pytest.mark.parametrize(
    ("cause", "more"),
    [
        ("NOT (a PAND b) XOR c", ""),
        ("(a AND NOT k) PAND (b OR (k XOR j) AND c)", ""),
        ("k PAND a", ""),
        ("a POR k", ""),
        ("a PAND (b OR k)", ""),
        ("k PAND j OR k SAND j", ""),
        ("(a OR c) PAND (b OR c) OR (a OR c) SAND (b OR c)", ""),
        ("(a OR c) SAND (b OR c)", ""),
        ("(a PAND b) PAND (a PAND c)", ""),
        ("a PAND b", WATCHED % ("FALSE", "b: {dc_single: 90%}")),
        ("a PAND (b OR k)", WATCHED % ("FALSE", "b: {dc_single: 100%}")),
        ("a PAND b", "common_causes: {d: {when: c, causes: [b]}}"),
        ("g OR h", RIVALS % "x: a, y: b, z: s"),
        ("g OR h", RIVALS % "x: a OR c, y: b OR c, z: s OR c"),
        ("g OR h", "standby: {g: {units: [a, s, t]}, h: {units: [b, s, t]}}"),
    ],
)
def test_a_sound_order_passes_in_silence(work, cause, more):
    assert found(work, cause, more) == []


@pytest.mark.parametrize(
    ("modes", "more", "code"),
    [
        (", e: {rate: 1 FIT, after: g}", "gates: {g: NOT a}", "E110"),
        (", e: {rate: 1 FIT, unless: g}", "gates: {g: NOT a}", "E110"),
        (", e: {probability: 0.1, after: g}", "gates: {g: NOT a}", "E110"),
        (", e: {rate: 1 FIT, dormancy: 0}", "", "W225"),
        (", e: 1 FIT", "components: {spare: {dormancy: 0, failure_modes: {dead: 1 FIT}}}", "W225"),
        (", e: 1 FIT, r: {rate: 1 FIT, repair_time: 1 h}", "common_causes: {d: {when: r, causes: [e]}}", "W224"),
        (", e: {rate: 1 FIT, dormancy: 2, repair_time: 1 h}", "standby: {g: {units: [a, e]}}", "E008"),
    ],
)
def test_clocks_and_triggers(work, modes, more, code):
    assert [own.code for own in found(work, "e", more, modes)] == [code]
