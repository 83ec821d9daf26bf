"""Each warning against optimism is raised, and each way to say that it is meant silences it."""

import pytest
from helpers import codes

import hiphops_py as hh

BASE = """
components:
  a: {{outputs: [out], failure_modes: {{o: 1 FIT, v: 1 FIT}}, deviations: {{O-out: o, V-out: v}}}}
  z: {{outputs: [out], {part}}}
connections: [a.out -> z.x, {links}]
hazards: {{H: O-z.out, {hazards}}}
{top}
"""
PASSES = "inputs: [x], deviations: {SAME-out: SAME-x}"
VOTES = "inputs: [x, p, q], deviations: {SAME-out: SAME-x OR SAME-p AND SAME-q}"
COVERS = "mechanisms: {m: {covers: {a.o: {dc_single: 90%}}, %s}}".replace("90%", "0.9")
LIKELY = "conditions: {c: {probability: 0.2, counts_as_fault: true, %s}}"

CASES = [
    ("W201", {"part": "inputs: [x], deviations: {O-out: O-x}"}, {"part": "ignores: [V-x]"}),
    ("W202", {"part": "inputs: [x], deviations: {SAME-out: SAME-x, V-out: FALSE}"}, {"part": "ignores: [V-x]"}),
    ("W202", {"part": "inputs: [x, y]", "links": "{to: z.y, logic: O-a.out, class: O}"}, {"part": "ignores: [V-y]"}),
    ("W203", {"part": PASSES + ", failure_modes: {f: 1 FIT}"}, {"part": "safe: [f]"}),
    ("W204", {"part": "inputs: [x, y], deviations: {SAME-out: SAME-x OR O-y}"}, {"part": "ignores: [O-y]"}),
    ("W205", {"part": VOTES, "links": "z.out -> z.p, z.out -> z.q"}, {"top": "loops: {O: needs_cause}"}),
    ("W206", {"top": COVERS % ""}, {"=top": COVERS % "fails_when: FALSE"}),
    (
        "W207",
        {"top": COVERS % "fails_when: a.v", "hazards": "G: V-z.out"},
        {"=top": COVERS % "fails_when: a.v, hazards: all"},
    ),
    ("W208", {"top": LIKELY % ""}, {"=top": LIKELY % "rationale: Measured"}),
]


def model_text(given):
    return BASE.format(**{"part": PASSES, "links": "", "hazards": "", "top": ""} | given)


@pytest.mark.parametrize(("code", "given", "remedy"), CASES)
def test_warning_and_remedy(work, code, given, remedy):
    assert codes(hh.load(work.write(model_text(given)))) == [code]
    [(key, text)] = remedy.items()
    mended = given | {key.lstrip("="): f"{given[key]}, {text}" if key in given else text}
    assert codes(hh.load(work.write(model_text(mended)))) == []


@pytest.mark.parametrize(
    ("rules", "top"),
    [("O-out: O-x OR NOT O-p", ""), ("O-out: V-p, V-out: O-p", "loops: {O: needs_source}")],
)
def test_a_loop_without_a_meaning_is_shown(work, rules, top):
    given = {"part": f"inputs: [x, p], deviations: {{{rules}}}", "links": "z.out -> z.p", "top": top}
    [error] = work.errors(model_text(given)).diagnostics
    assert error.code == "E109"
    assert "O-z.out -> " in error.message
