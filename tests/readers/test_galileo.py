"""Reading Galileo files. Time is 1 unless a test says otherwise."""

import csv
import json
from math import exp

import pytest
from helpers import DATA, codes, family, needs_data, run, run_json, run_process, sets

import hiphops_py as hh
from hiphops_py.diagnostics import Code, limits

TABLE = DATA / "dft" / "expected.tsv"
ROWS = list(csv.DictReader(TABLE.read_text().splitlines(), delimiter="\t")) if TABLE.exists() else []
TOO_LARGE = "dftcalc/ftpp_complex.dft"
ABC = "A lambda=1; B lambda=2; C lambda=0.5;"


def F(rate):
    return 1 - exp(-rate)


def analysed(work, text):
    return hh.analyze(hh.load(work.write(f"toplevel T; {text}", "m.dft")), mission_time=1)


@needs_data
@pytest.mark.parametrize("row", [row for row in ROWS if row["file"] != TOO_LARGE], ids=lambda row: row["file"])
def test_published_values(row):
    [hazard] = run_json("analyze", TABLE.parent / row["file"], "--mission-time", row["time"])["hazards"]
    tolerance = {"abs": 5e-8} if "7 decimals" in row["source"] else {"rel": 1e-9, "abs": 0}
    assert hazard["probability"] == pytest.approx(float(row["if_simultaneous"] or row["unreliability"]), **tolerance)


@needs_data
@pytest.mark.parametrize("row", [row for row in ROWS if row["file"] == TOO_LARGE], ids=lambda row: row["file"])
def test_bounds_hold_the_published_values(row):
    flags = "--mission-time", row["time"], "--max-states", 20_000, "--no-cut-sets"
    [hazard] = run_json("analyze", TABLE.parent / row["file"], *flags, status=3)["hazards"]
    lower, upper = hazard["bounds"]["lower"], hazard["bounds"]["upper"]
    assert lower - 5e-8 <= float(row["unreliability"]) <= upper + 5e-8 < 1.5 * lower


@needs_data
@pytest.mark.parametrize("row", [row for row in ROWS if row["minimum"] or row["if_simultaneous"]])
def test_a_file_that_storm_reads_otherwise_is_warned_of(row):
    assert Code.INSTANT_DEPENDENCY in codes(hh.analyze(hh.load(TABLE.parent / row["file"])))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (f"T pand A B; {ABC}", F(2) - 2 * F(3) / 3),
        (f"T por A B C; {ABC}", F(3.5) / 3.5),
        ("T pand x y z; x lambda=1; y lambda=1; z lambda=1;", F(1) ** 3 / 6),
        (f"T pand< X Y; X or A C; Y or B C; {ABC}", F(2.5) - 5 * F(3.5) / 7),
        (f"T pand<= X Y; X or A C; Y or B C; {ABC}", F(2.5) - 4 * F(3.5) / 7),
        (f"T por-excl X C; X or A C; {ABC}", F(1.5) / 1.5),
        (f"T por X C; X or A C; {ABC}", F(1.5)),
        ("T wsp A B; A lambda=1; B lambda=2 dorm=0.25;", F(1) - 2 * (F(2) - F(1.5))),
        ("T csp A B; A lambda=1; B lambda=2;", F(1) * F(2)),
        ("T or X Y; X csp x z; Y csp y z; x lambda=1; y lambda=1; z lambda=1 dorm=0;", 1 - 3 * exp(-2)),
        (f"T or B S; S seq A B; {ABC}", 2 * F(1) - F(2)),
        (f"T or A; M mutex A B; {ABC}", F(3) / 3),
        ("T lambda=2 phases=3;", 1 - 5 * exp(-2)),
        ("T pand A B; A shape=2 rate=1; B shape=2 rate=0.5;", F(4) - 4 * F(5) / 5),
        ("T vot2 x y z; x prob=0.5; y prob=0.5; z prob=.5;", 0.5),
        (f"T and A B D; D fdep C A B; {ABC}", 1 - exp(-0.5) * (1 - F(1) * F(2))),
        ("T and x y; D pdep=0.2 C x y; x lambda=0; y lambda=0; C lambda=0.5;", 0.2 * F(0.5)),
        (f"T and A B; D fdep C T; {ABC}", 1 - exp(-0.5) * (1 - F(1) * F(2))),
        # A cold spare's phases sleep too, so this is an Erlang law of three.
        ("T csp A B; A lambda=2; B lambda=2 phases=2 dorm=0;", 1 - 5 * exp(-2)),
        # A trigger does not sleep with the gate that it fails.
        ("T csp A S; S or x; D fdep C S; A lambda=1; x lambda=0; C lambda=0.5 dorm=0;", F(1) * F(0.5)),
        ("T csp A B; D fdep C T; A lambda=2; B lambda=2 dorm=0; C lambda=1;", 1 - 3 * exp(-3)),
        # What the top reads directly never sleeps, be it an event or a spare gate.
        ("T or G B; G csp A B; A lambda=1; B lambda=2 dorm=0;", F(2)),
        ("T or G H; G csp A H; H csp x y; A lambda=1; x lambda=2 dorm=0; y lambda=2 dorm=0;", 1 - 3 * exp(-2)),
        # The loop through the PAND is closed only once the top has occurred.
        (f"T pand A B; D fdep T A; {ABC}", F(2) - 2 * F(3) / 3),
        ('T or E "E (phase 1)"; E lambda=2 phases=2; "E (phase 1)" lambda=1;', 1 - 3 * exp(-3)),
    ],
)
def test_closed_forms(work, text, expected):
    assert analysed(work, text).hazards["T"].probability == pytest.approx(expected, rel=1e-8)


@pytest.mark.parametrize(
    "law", ["lambda=1e308", "lambda=1e200 dorm=1e200", "shape=500 rate=0.1", "shape=2 rate=1e-320"]
)
@pytest.mark.parametrize("gate", ["pand A B", "wsp B A"])
def test_an_event_that_occurs_at_once_gives_the_static_bound(work, gate, law):
    result = analysed(work, f"T {gate}; A {law}; B lambda=1;")
    assert result.hazards["T"].probability == pytest.approx(F(1))
    assert "W314" in codes(result)


def test_a_vanishing_mission_time(work):
    assert work.hazard(f"toplevel T; T pand A B; {ABC}", "m.dft", mission_time=1e-320).probability == 0


def test_an_event_that_only_a_dependency_fails_is_in_no_cut_set(work):
    result = analysed(work, "T and A x; D fdep B x; A lambda=1; B lambda=2; x lambda=0;")
    assert sets(result.hazards["T"]) == family("A B")


@pytest.mark.parametrize(
    "text",
    [
        b'\xef\xbb\xbfTOPLEVEL "T" ;\r\n"T" AND "a b" c;;\r\n"a b" LAMBDA = 1.0E0 repl=1 ;\r\nc prob="0.5";',
        b'/* a; "b */ toplevel/**/T;T and"a//b"c// or d;\n;"a//b" lambda=1/* ; */;c prob=.5 repair=0;',
        "toplevel T; T 2of2 größe x-1.a; größe lambda=1; x-1.a prob=0.5;".encode("utf-16"),
    ],
)
@pytest.mark.parametrize("name", ["m.DFT", "m.txt"])
def test_spellings(work, text, name):
    if name == "m.txt" and b"toplevel/" in text:
        name = "m.dft"
    assert work.hazard(text, name).probability == pytest.approx(F(1) / 2)


@pytest.mark.parametrize(
    ("statement", "code", "words"),
    [
        ("T and A B", "E002", "no `;`"),
        ("T and A B X lambda=1;", "E002", "unexpected `lambda`"),
        ("T lambda=1 X and A B;", "E002", "unexpected `X`"),
        ('T and "A B;', "E002", "quote is not closed"),
        ('T and "";', "E002", "empty"),
        ("T and A B; /* to do", "E002", "comment is never closed"),
        ("T;", "E002", "unexpected `;`"),
        ("T adn A B;", "E003", "not a kind of gate"),
        ("T lamda=1;", "E003", "not an attribute"),
        ("T and A X;", "E105", "`X` is not defined"),
        ("T or A; A prob=1;", "E004", "already defined on line 2"),
        ("T or A; toplevel A;", "E004", "already given on line 1"),
        ("T lambda=1 lambda=2;", "E004", "twice"),
        ("T wsp A A;", "E004", "same input twice"),
        ("T 2of3 A B;", "E005", "has 2 inputs"),
        ("T vot3 A B;", "E005", "needs 3 of 2"),
        ("T vot0 A B;", "E005", "needs 0 of 2"),
        *((f"T lambda={value};", "E005", "finite number") for value in ("-1", "nan", "1e999", "0,5", "2*x", "1_0")),
        ("T prob=1.5;", "E005", "at most 1"),
        ("T or A; D pdep=2 A B;", "E005", "at most 1"),
        ("T dorm=1;", "E005", "needs one law"),
        ("T lambda=1 prob=1;", "E005", "needs one law"),
        ("T rate=1;", "E005", "needs one law"),
        ("T shape=0 rate=1;", "E005", "above 0"),
        ("T lambda=1 phases=1.5;", "E005", "whole number"),
        ("T prob=1 phases=2;", "E005", "beside `lambda`"),
        ("T or A; D fdep A B; E fdep D C;", "E005", "never occurs"),
        ("T and;", "E006", "no inputs"),
        ("T and D; D fdep A B;", "E006", "no inputs"),
        ("T or A; D fdep A;", "E006", "at least one dependent"),
        *((f"T lambda=1 {key}=2;", "E008", f"`{key}`") for key in ("repair", "cov", "res", "repl", "mean")),
        *((f"T {kind} A B;", "E008", f"`{kind}`") for kind in ("2insp4", "ru", "sand", "not")),
        ("param x;", "E008", "parameters"),
        ("T or A B; S seq C T;", "E008", "holds back the gate"),
        ("T or A; M mutex A x; x prob=0.5;", "E008", "fixed probability"),
        ("T or A G; G and T B;", "E009", "cycle"),
        ("T lambda=1 phases=101;", "E010", "at most 100 phases"),
        ("T and G C; G pand A B; D fdep G A;", "E109", "`D` closes a loop through the `pand` gate `G`"),
    ],
)
def test_a_fault_is_named_with_its_line(work, statement, code, words):
    [error] = work.errors(f"toplevel T;\n{ABC}\n{statement}", "m.dft").diagnostics
    assert (error.code, error.line) == (code, 3)
    assert words in error.message


@pytest.mark.parametrize(
    ("text", "code"), [(ABC, "E006"), ("toplevel X;", "E105"), (f"toplevel S; S seq A B; {ABC}", "E005")]
)
def test_a_bad_top(work, text, code):
    [error] = work.errors(text, "m.dft").diagnostics
    assert (error.code, error.line) == (code, 1)


@pytest.mark.parametrize("limit", ["GALILEO_CHARACTERS", "GALILEO_ELEMENTS", "MUTEX_INPUTS"])
def test_limits(work, monkeypatch, limit):
    monkeypatch.setattr(limits, limit, 2)
    assert codes(work.errors(f"toplevel A; M mutex A B C; {ABC}", "m.dft")) == ["E010"]


def test_depth_needs_no_recursion(work):
    chain = "".join(f"g{level} or g{level + 1};" for level in range(3000))
    assert analysed(work, f"T or g0; {chain} g3000 prob=0.25;").hazards["T"].probability == 0.25


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("T pand-excl A B;", "inclusive"),
        ("T csp A B;", "is not 0"),
        ("T hsp A x; x lambda=1 dorm=0.5;", "is not 1"),
        ("T wsp A G; G wsp B C;", "DFTCalc differs"),
        ("T and G B; G wsp A B;", "never sleeps"),
        ("T wsp A G H; G or B; H or B C;", "overlaps"),
        ("T and G H; G wsp A B; H wsp A C;", "primary"),
        ("T or B; S seq A B; D fdep C B;", "does not stop a dependency"),
        ("T or x; S seq A x; x prob=0.5;", "only at the start"),
        ("T csp A x; x lambda=1 phases=2 dorm=0;", "all phases"),
        ("T or x; S seq A x; x lambda=1 phases=2;", "all phases"),
        ("T or x; D fdep A x; x lambda=1 phases=2;", "all phases"),
        ("T csp x A; x lambda=1 phases=2 dorm=0;", "is not 0"),
        ("T or C; G wsp A x; D fdep x C; x lambda=1 dorm=0;", "not under the top"),
        ("T wsp G B; G and A B;", "overlaps"),
        ("T wsp A B; G or B C; D fdep G A;", "does not wake it"),
        ("T csp A x; x lambda=1 dorm=0;", None),
        ("T and G H; G wsp A C; H wsp B C;", None),
    ],
)
def test_where_tools_differ(work, text, words):
    model = hh.load(work.write(f"toplevel T; {text} {ABC}", "m.dft"))
    messages = [found.message for found in model.diagnostics if found.code == "W416"]
    assert [words in message for message in messages] == ([True] if words else [])


def test_the_mission_time_is_asked_for_until_something_gives_it(work):
    path = work.write("toplevel T; T lambda=0.5;", "m.dft")
    overlay = work.write("mission_time: 2 h", "a.yaml")
    noted = work.write("// mission time: 2 h\ntoplevel T; T lambda=0.5;", "noted.dft")
    results = [hh.analyze(model) for model in (hh.load(path), hh.load(path, overlay), hh.load(noted))]
    results.append(hh.analyze(hh.load(path), mission_time=2))
    assert ["W417" in codes(result) for result in results] == [True, False, False, False]
    assert [result.hazards["T"].probability for result in results] == pytest.approx([F(0.5), F(1), F(1), F(1)])
    assert "W417" not in run("analyze", path, "--mission-time", 2).stderr


def test_overlays_checks_batches_and_test_files(work):
    work.write(f"toplevel T; T pand A B; {ABC}", "m.dft")
    work.write("toplevel T; T prob=0.5;", "other.dft")
    work.write("{mission_time: 1 h, failure_modes: {B: {rate: 1}}, hazards: {Both: A AND C}}", "a.yaml")
    done = run_process("analyze", "m.dft", "-a", "a.yaml", "--json")
    probabilities = {hazard["name"]: hazard["probability"] for hazard in json.loads(done.stdout)["hazards"]}
    assert probabilities == pytest.approx({"T": F(1) ** 2 / 2, "Both": F(1) * F(0.5)})
    assert run("check", "m.dft").exit_code == 0
    batch = run("analyze", "m.dft", "other.dft", "--mission-time", 1)
    assert batch.exit_code == 0
    assert "other.dft" in batch.stdout
    for limit, status in (0.5, 0), (0.4, 1):
        work.write({"model": "other.dft", "tests": [{"hazard": "T", "probability": f"<= {limit}"}]}, "m.test.yaml")
        assert run("test", "m.test.yaml").exit_code == status
