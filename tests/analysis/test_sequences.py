"""Minimal cut sequences, worked out by hand."""

import csv
import itertools
import random

import openpyxl
import pytest
from helpers import run, run_json

import hiphops_py as hh
from hiphops_py.logic.graph import AND, EVENT, OR, Graph
from hiphops_py.logic.projection import projected
from hiphops_py.logic.race import Resources
from hiphops_py.logic.solver import solve

MODES = ", ".join(f"{name}: {{rate: 1e-3}}" for name in ("a", "b", "c", "d", "i", "s1", "s2", "x"))
RECOVERY = "i OR s1 PAND a OR b PAND a OR (a PAND b) AND (s2 PAND b OR c)"


def written(work, cause, modes=MODES, more=""):
    return work.write(f"mission_time: 1\nfailure_modes: {{{modes}}}\nhazards: {{H: '{cause}'}}\n{more}", "model.yaml")


def sequences(work, cause, modes=MODES, more="", **options):
    """A sequence is `a b`, and a set that fails in any order is `a+b`."""
    cut_sets = hh.analyze(hh.load(written(work, cause, modes, more)), **options).hazards["H"].cut_sets
    found = []
    for cut_set in cut_sets:
        found += map(" ".join, cut_set.sequences) if cut_set.sequences else ["+".join(cut_set.events)]
        assert cut_set.sequence_count == (cut_set.sequences and len(cut_set.sequences))
    return ", ".join(sorted(found))


@pytest.mark.parametrize(
    ("cause", "expected"),
    [
        (RECOVERY, "a b c, a c b, a s2 b, b a, c a b, i, s1 a, s2 a b"),
        ("a PAND b", "a b"),
        ("a POR b", "a"),
        ("(a OR c) SAND (b OR c)", "c"),
        ("(a OR c) PAND (b OR c)", "a b, a c"),
        ("a PAND (b PAND c)", "a b c, b a c"),
        ("a PAND b OR a AND b AND c", "a b, b a c, b c a, c b a"),
        ("a PAND b OR b PAND a", "a+b"),
        ("(a PAND b) AND x OR (b PAND a) AND x", "a+b+x"),
        ("(a PAND b) AND x OR (b PAND a) AND x AND d", "a b x, a x b, b a d x, b a x d, b d a x, b d x a, b x a d, b x d a, d b a x, d b x a, d x b a, x a b, x b a d, x b d a, x d b a"),
        ("(a PAND b) AND (c PAND d)", "a b c d, a c b d, a c d b, c a b d, c a d b, c d a b"),
        ("NOT (a PAND b) AND a AND b", "b a"),
        ("(a POR b) AND b", "a b"),
        ("(a PAND b) AND (b PAND a)", ""),
    ],
)  # fmt: skip
def test_by_hand(work, cause, expected):
    assert sequences(work, cause) == expected


def test_spares_and_clocks_that_wait(work):
    modes = "x: {rate: 1}, y: {rate: 1}, z: {rate: 1, dormancy: 0}"
    assert sequences(work, "g OR h", modes, "standby: {g: {units: [x, z]}, h: {units: [y, z]}}") == "x z, x+y, y z"
    assert sequences(work, "b", "a: {rate: 1}, b: {rate: 2, after: a}") == "a b"


def test_fixed_probabilities_come_first(work):
    assert sequences(work, "(a AND k) PAND b", MODES + ", k: {probability: 0.1}") == "k a b"
    assert sequences(work, "k PAND a", MODES + ", k: {probability: 0.1}") == "a+k"


def test_a_repaired_event_has_no_order(work):
    assert sequences(work, "a PAND r", MODES + ", r: {rate: 1, repair_time: 1}") == "a+r"


def test_a_search_that_gives_up_keeps_the_bound_and_says_so(work):
    model = written(work, "i OR a PAND b OR (a AND c AND d) PAND x")
    whole, cut_short = (run_json("analyze", model, *more) for more in ([], ["--max-states", 600]))
    assert [own["events"] for own in whole["hazards"][0]["cut_sets"]["listed"]] == [
        own["events"] for own in cut_short["hazards"][0]["cut_sets"]["listed"]
    ]
    assert whole["hazards"][0]["cut_sets"]["listed"][-1]["sequence_count"] == 6
    assert "sequences" not in cut_short["hazards"][0]["cut_sets"]["listed"][-1]
    assert not cut_short["hazards"][0]["cut_sets"]["complete"]
    assert "W306" in {found["code"] for found in cut_short["diagnostics"]}


def test_the_fmea_uses_the_sets_of_the_sequences(work):
    result = hh.analyze(hh.load(written(work, RECOVERY)))
    faults = {row.event: row.effects[0].faults for row in result.fmea if row.effects}
    assert faults == {"i": 1, "s1": 2, "a": 2, "b": 2, "s2": 3, "c": 3}


def test_the_fingerprint_sees_the_order(work):
    forth, back = (hh.analyze(hh.load(written(work, cause))).hazards["H"] for cause in ("a PAND b", "b PAND a"))
    assert forth.cut_sets.fingerprint != back.cut_sets.fingerprint


@pytest.mark.parametrize("seed", range(60))
def test_striking_events_out_agrees_with_doing_so_set_by_set(seed):
    rng, graph = random.Random(seed), Graph()
    nodes = [graph.add(EVENT) for _ in range(14)]
    for operator in itertools.islice(itertools.cycle([AND, OR]), 12):
        below = rng.sample(nodes, min(len(nodes), rng.randint(2, 3)))
        nodes = [node for node in nodes if node not in below or rng.random() < 0.4] + [graph.add(operator, below)]
    family = solve(graph, graph.add(OR, nodes[-3:]), Resources()).cut_sets
    numbers = [None if rng.random() < 0.35 else event for event in range(family.event_count)]
    expected = {tuple(sorted(event for event in events if numbers[event] is not None)) for events in family}
    result = projected(family, numbers, family.event_count)
    assert sorted(tuple(sorted(events)) for events in result) == sorted(expected)
    assert result.count == len(expected)


def test_the_terminal_and_the_tables_give_the_sequences(work):
    output = run("analyze", written(work, RECOVERY), "-o", "out").output
    assert [line.split("  ")[-1] for line in output.splitlines() if "THEN" in line] == [
        "b THEN a",
        "s1 THEN a",
        "a THEN b THEN c",
        "a THEN c THEN b",
        "c THEN a THEN b",
        "a THEN s2 THEN b",
        "s2 THEN a THEN b",
    ]
    for name in ("cut_sets.csv", "fmea.csv"):
        rows = csv.DictReader((work.folder / "out" / name).read_text("utf-8-sig").splitlines())
        assert "a THEN s2 THEN b; s2 THEN a THEN b" in [row["sequences"] for row in rows]
    book = openpyxl.load_workbook(work.folder / "out/analysis.xlsx")
    assert all(any("s1 THEN a" in row for row in book[title].values) for title in ("Cut sets", "FMEA"))


def test_many_sequences_are_written_as_their_chains(work):
    output = run("analyze", written(work, "(a PAND b) AND (c PAND d) AND x")).output
    assert "(a THEN b) AND (c THEN d) AND x" in output
