"""A safe row says how far its deviation travels, and what stops it."""

import csv

import pytest

from hiphops_py.analysis import travel
from hiphops_py.diagnostics import limits
from hiphops_py.writers.reasons import Reasons

MODEL = """
components:
  a:
    outputs: [o, spare, ring, lone]
    failure_modes: {late: 1 FIT, lost: 1 FIT, wrong: 1 FIT, early: 1 FIT, idle: 1 FIT, noisy: 1 FIT, circling: 1 FIT,
                    absorbed: 1 FIT, blinding: 1 FIT, helpful: 1 FIT, silent: 1 FIT}
    safe: {idle: Nothing is fitted there}
    deviations:
      Late-o: late
      Omission-o: lost OR (lost AND absorbed)
      Value-o: wrong
      Early-o: early
      Value-spare: noisy
      Late-spare: blinding
      Value-ring: circling
      Late-lone: helpful
  b:
    inputs: [i, open]
    outputs: [o]
    ignores: [ANY-open]
    deviations: {SAME-o: SAME-i, Early-o: Early-i AND Early-open}
  c: {inputs: [i], outputs: [o], ignores: [Late-i], deviations: {Omission-o: Omission-i, Value-o: Value-i}}
  r1: {inputs: [i, back], outputs: [o]}
  r2: {inputs: [i], outputs: [o]}
connections: [a.o -> b.i, b.o -> c.i, a.ring -> r1.i, r1.o -> r2.i, r2.o -> r1.back]
mechanisms: {watch: {fails_when: Late-a.spare}}
hazards: {Lost: Omission-c.o, Wrong: Value-c.o AND NOT Late-a.lone}
"""


def reasons_for(analysis, hazard):
    reasons, result = Reasons(analysis), analysis.hazards[hazard]
    return {row.event.name: reasons.of(result, row) for row in analysis.fmeda(result)}


def test_each_way_of_being_safe_is_told_apart(work):
    assert reasons_for(work.analyze(MODEL), "Lost") == {
        "a.lost": "Causes the hazard alone, and no mechanism covers it",
        "a.late": "Travels to Late-b.o, which no rule of c reads",
        "a.wrong": "Travels to Value-c.o, which feeds another hazard, Wrong",
        "a.early": "Travels to Early-a.o, which acts only with something that cannot occur",
        "a.idle": "Causes no deviation at any output",
        "a.noisy": "Travels to Value-a.spare, which no rule and no hazard reads",
        "a.circling": "Travels to Value-r1.o, which stays in a loop that nothing else reads",
        "a.absorbed": "Reaches this hazard's logic, but no minimal cut set needs it",
        "a.blinding": "Travels to Late-a.spare, which breaks watch",
        "a.helpful": "Travels to Late-a.lone, which is read only under a NOT",
        "a.silent": "Safe only because nothing is said of it",
    }


def test_a_long_chain_with_a_branch_at_each_step_is_followed_to_its_end(work):
    length = 1500  # deeper than Python's stack
    link = {"inputs": ["i"], "outputs": ["o", "tap"], "failure_modes": {"f": "1 FIT"}}
    link["deviations"] = {"Late-outputs": "f OR Late-i"}
    model = {
        "types": {"Link": link},
        "components": {"x": {"failure_modes": {"f": "1 FIT"}}} | {f"n{i}": {"type": "Link"} for i in range(length)},
        "connections": [f"n{i}.o -> n{i + 1}.i" for i in range(length - 1)],
        "hazards": {"H": "x.f"},
    }
    reasons = reasons_for(work.analyze(model, "m.json"), "H")
    assert reasons["n0.f"].startswith(f"Travels to Late-n{length - 1}.")


@pytest.mark.parametrize(("hazard", "says_more"), [("H1", False), ("H4", True)])
def test_ways_that_are_left_out_are_mentioned(work, hazard, says_more):
    hazards = {f"H{i}": "a.f" for i in range(1, travel.MOST_ENDS + 2)} | {"H4": "a.g"}
    analysis = work.analyze(
        {"components": {"a": {"failure_modes": {"f": "1 FIT", "g": "1 FIT"}}}, "hazards": hazards}, "m.json"
    )
    mode = "a.f" if says_more else "a.g"
    assert reasons_for(analysis, hazard)[mode].endswith("no other way reaches this hazard") == says_more


def test_a_model_too_large_to_follow_still_gets_its_files(work, monkeypatch):
    analysis = work.analyze(MODEL)
    monkeypatch.setattr(limits, "TREE_NODES", 5)
    analysis.write("out")
    with open("out/fmeda.csv", encoding="utf-8-sig") as file:
        rows = {(row["hazard"], row["failure_mode"]): row for row in csv.DictReader(file)}
    assert rows["Lost", "late"]["reason"] == "In no cut set of this hazard"
    assert rows["Lost", "idle"]["safe_reason"] == "Nothing is fitted there"
