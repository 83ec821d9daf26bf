"""The sequences of event trees, against enumeration, hand arithmetic and SCRAM."""

import csv
import math
import subprocess
from collections import Counter
from itertools import product
from random import Random

import pytest
from helpers import DATA, MODELS, codes, needs_data, needs_program, run, run_json
from lxml import etree

import hiphops_py as hh

SAMPLES = DATA / "event_trees"
COOLING = (MODELS / "cooling" / "sequences.xml", "--with", MODELS / "cooling" / "systems.xml")
CHANCES = {"a": 0.1, "b": 0.2, "c": 0.3, "d": 0.4}
SYSTEMS = (
    """<define-fault-tree name="T">
<define-gate name="g0"><or><basic-event name="a"/><gate name="g1"/></or></define-gate>
<define-gate name="g1"><and><basic-event name="b"/><house-event name="h0"/></and></define-gate>
<define-gate name="g2"><or><basic-event name="c"/><house-event name="h1"/><gate name="g1"/></or></define-gate>
<define-gate name="g3"><atleast min="2"><gate name="g0"/><gate name="g2"/><basic-event name="d"/></atleast></define-gate>
<define-house-event name="h0"><constant value="true"/></define-house-event>
<define-house-event name="h1"><constant value="false"/></define-house-event>"""
    + "".join(f'<define-basic-event name="{n}"><float value="{p}"/></define-basic-event>' for n, p in CHANCES.items())
    + "</define-fault-tree>"
)
S, R = '<sequence name="S"/>', '<sequence name="R"/>'


def holds(gate, state):
    g1 = state["b"] and state["h0"]
    g0, g2 = state["a"] or g1, state["c"] or state["h1"] or g1
    return (g0, g1, g2, g0 + g2 + state["d"] >= 2)[gate]


def fails(name):
    return f'<collect-formula><event name="{name}"/></collect-formula>'


def works(name):
    return f'<collect-formula><not><event name="{name}"/></not></collect-formula>'


def times(value):
    return f'<collect-expression><float value="{value}"/></collect-expression>'


def sets_house(name, value, more=""):
    return f'<set-house-event name="{name}"{more}><constant value="{str(value).lower()}"/></set-house-event>'


def fork(event, *paths):
    inside = "".join(f'<path state="s{number}">{path}</path>' for number, path in enumerate(paths))
    return f'<fork functional-event="{event}">{inside}</fork>'


def event_tree(start, parts="", name="E", sequences="SR"):
    events = "".join(f'<define-functional-event name="F{number}"/>' for number in range(3))
    ends = "".join(f'<define-sequence name="{end}"/>' for end in sequences)
    return f'<define-event-tree name="{name}">{events}{ends}{parts}<initial-state>{start}</initial-state></define-event-tree>'


def model(start, parts="", rest=""):
    initiator = '<define-initiating-event name="I" event-tree="E"/>'
    return f"<opsa-mef>{initiator}{event_tree(start, parts)}{rest}{SYSTEMS}</opsa-mef>"


def sequences(*paths):
    hazards = hh.analyze(hh.load(paths[0], with_files=paths[1:]), cut_sets=False).hazards
    return {name: hazard.probability for name, hazard in hazards.items()}


def scram_sequences(*paths):
    report = etree.fromstring(subprocess.check_output(["scram", "--bdd", "--probability", "true", *paths]))
    return {
        f"{sequence.getparent().get('name')}.{sequence.get('name')}": float(sequence.get("value"))
        for sequence in report.iterfind("results/initiating-event/sequence")
    }


def assert_agrees(ours, theirs, tolerance):
    assert theirs
    assert {name: ours[name] for name in theirs} == pytest.approx(theirs, rel=tolerance, abs=1e-15)


@needs_data
@pytest.mark.parametrize("file", ["XLOCA_Grp-1", "ISL-RHR-HL_Grp-1", "LSSB_Grp-1", "EQK-BIN2_Grp-3"])
def test_the_sequences_of_a_plant(file):
    rows = csv.DictReader((SAMPLES / "expected.tsv").read_text().splitlines(), delimiter="\t")
    path = SAMPLES / "pwr" / f"{file}.xml"
    initiator = etree.parse(path).find("define-initiating-event").get("name")
    expected = {f"{initiator}.{row['sequence']}": float(row["probability"]) for row in rows if file in row["file"]}
    assert_agrees(sequences(path), expected, 1e-5)


@needs_data
@needs_program("scram")
@pytest.mark.parametrize("names", ["attack", "bcd", "event_tree two_train", "gas_leak gas_leak_reactive"])
def test_the_samples_of_scram(names):
    paths = [SAMPLES / "scram" / f"{name}.xml" for name in names.split()]
    assert_agrees(sequences(*paths), scram_sequences(*paths), 1e-5)


def random_stretch(random, level, ends):
    """Its text, and each of its paths as (steps, sequence). A step is (house event, state) or (gate, state)."""
    steps = [(f"h{random.randrange(2)}", random.random() < 0.5)] if random.random() < 0.4 else []
    text = "".join(sets_house(*step) for step in steps)
    if level == 3 or (level and random.random() < 0.25):
        end, paths = random.choice(ends)
        return text + end, [(steps + later, sequence) for later, sequence in paths]
    texts, paths = [], []
    gate = random.randrange(4)
    for state in (False, True):
        gate = gate if random.random() < 0.8 else random.randrange(4)  # so the paths may overlap
        below, onward = random_stretch(random, level + 1, ends)
        texts.append((fails if state else works)(f"g{gate}") + below)
        paths += [([*steps, (gate, state), *later], sequence) for later, sequence in onward]
    return text + fork(f"F{level}", *texts), paths


def random_model(seed):
    """Two linked trees, with house events that are set on the way."""
    random = Random(seed)
    linked, onward = random_stretch(random, 1, [(f'<sequence name="{end}"/>', [([], end)]) for end in "UV"])
    ends = [(S, [([], "S")]), (R, [([], "R")]), ('<sequence name="Link"/>', onward)]
    start, paths = random_stretch(random, 0, ends)
    link = '<define-sequence name="Link"><event-tree name="Next"/></define-sequence>'
    return model(start, link, event_tree(linked, name="Next", sequences="UV")), paths


def enumerated(paths):
    def is_taken(steps, state):
        for subject, value in steps:
            if isinstance(subject, str):
                state = state | {subject: value}
            elif bool(holds(subject, state)) != value:
                return False
        return True

    totals = Counter({f"I.{sequence}": 0.0 for _, sequence in paths})
    for values in product((False, True), repeat=len(CHANCES)):
        state = dict(zip(CHANCES, values, strict=True), h0=True, h1=False)
        chance = math.prod(p if state[name] else 1 - p for name, p in CHANCES.items())
        totals.update({f"I.{sequence}": chance for steps, sequence in paths if is_taken(steps, state)})
    return totals


@pytest.mark.parametrize("seed", range(25))
def test_random_trees_agree_with_enumeration(work, seed):
    text, paths = random_model(seed)
    ours, expected = sequences(work.write(text, "t.xml")), enumerated(paths)
    assert ours.keys() - {"g3"} == expected.keys()
    assert_agrees(ours, expected, 1e-12)


@needs_program("scram")
@pytest.mark.parametrize("seed", range(8))
def test_random_trees_agree_with_scram(work, seed):
    text = random_model(seed)[0].replace(' min="2"', "").replace("atleast", "and")  # SCRAM aborts on copying a vote
    path = work.write(text, "t.xml")
    assert_agrees(sequences(path), scram_sequences(path), 1e-5)


IF_FIRST = f'<if><test-functional-event name="F0" state="s0"/>{fails("c")}<block>{fails("d")}{fails("b")}</block></if>'
BRANCH = f'<define-branch name="B">{IF_FIRST}{S}</define-branch>'
TO_BRANCH = '<branch name="B"/>'
RULE = f'<define-rule name="r"><if><test-initiating-event name="I"/>{times(0.5)}</if></define-rule>'
LINK = '<define-sequence name="L"><event-tree name="N"/></define-sequence>'


@pytest.mark.parametrize(
    ("text", "probability"),
    [
        (model(S), 1),
        (model(fork("F0", fails("a") + S, S)), 1),
        (model(fork("F0", works("a") + TO_BRANCH, fails("a") + TO_BRANCH), BRANCH), 0.9 * 0.3 + 0.1 * 0.4 * 0.2),
        (model(times(0.2) + '<rule name="r"/>' + S, rest=RULE), 0.1),
        (model(fork("F0", times(0.2) + S, times(0.2) + S, times(0.6) + R)), 0.4),
        (model(times(0.2) + fork("F0", S, S)), 0.4),
        (model(fork("F0", *(times(share) + S for share in (0.33, 0.56, 0.11)))), 1),
        (model(times(0.5) + fork("F0", fails("a") + S, fails("b") + S)), 0.5 * 0.28),
        (model(fork("F0", times(0.3) + fails("a") + S, times(0.4) + fails("a") + S)), 0.07),
        (model(fork("F0", works("a") + times(0.7) + S, fails("a") + times(0.8) + S)), 0.63 + 0.08),
        (model(fails("g0") + sets_house("h0", False) + works("g0") + S), 0.9 * 0.2),
        (model(fork("F0", '<sequence name="L"/>'), LINK, event_tree(IF_FIRST + S, name="N", sequences="")), 0.08),
    ],
)
def test_instructions(work, text, probability):
    assert sequences(work.write(text, "t.xml"))["I.S"] == pytest.approx(probability)


@pytest.mark.parametrize(
    ("text", "code", "words"),
    [
        (model('<sequence name="X"/>'), "E10", "no sequence `X`"),
        (model(fork("X", S)), "E10", "no functional event `X`"),
        (model(S).replace('event-tree="E"', 'event-tree="X"'), "E10", "--with"),
        (model(sets_house("a", True) + S), "E10", "no house event `a`"),
        (model(fork("F0", fails("a"))), "E005", "must end in"),
        (model(S + R), "E005", "must end in"),
        (model(f"<block>{R}</block>{S}"), "E005", "can only end"),
        (model(fork("F0")), "E006", "no `path`"),
        (model(fork("F0", S, R).replace("s1", "s0")), "E00", "2 paths"),
        (model(TO_BRANCH, f'<define-branch name="B">{TO_BRANCH}</define-branch>'), "E009", "B -> B"),
        (model('<sequence name="L"/>', LINK.replace('"N"', '"E"')), "E009", "cycle"),
    ],
)
def test_a_broken_tree_is_refused(work, text, code, words):
    error = work.errors(text, "t.xml")
    assert codes(error)[0].startswith(code)
    assert words in str(error)


def test_paths_that_double_at_each_branch_meet_a_limit(work, monkeypatch):
    monkeypatch.setattr("hiphops_py.diagnostics.limits.EVENT_TREE_STEPS", 10_000)
    calls = [f'<branch name="B{level}"/>' for level in range(60)] + [S]
    branches = (f'<define-branch name="B{n}">{fork("F0", *[calls[n + 1]] * 2)}</define-branch>' for n in range(60))
    assert codes(work.errors(model(calls[0], "".join(branches)), "t.xml")) == ["E010"]


def test_a_misspelt_state_is_named(work):
    text = model(fork("F0", TO_BRANCH), BRANCH.replace("s0", "s9"))
    assert "never has the state `s9`" in str(work.analyze(text, "t.xml").diagnostics)


def test_a_tree_with_no_initiating_event_leaves_the_fault_trees_readable(work):
    result = work.analyze(f"<opsa-mef>{event_tree(S)}{SYSTEMS}</opsa-mef>", "t.xml")
    assert (list(result.hazards), codes(result)) == (["g3"], ["W410"])


def test_the_commands_take_the_name_of_a_sequence(work):
    name, probability = "PipeBreak.Overheating", pytest.approx(0.01 + 0.99 * 0.05 * 0.1)
    [hazard] = run_json("analyze", *COOLING, "--hazard", name, "-o", "out")["hazards"]
    assert (hazard["name"], hazard["probability"]) == (name, probability)
    assert run_json("verify", *COOLING, "--samples", 100)["agrees"]
    for file in ("m.yaml", "m.opsa.xml", "m.dot"):
        run_json("convert", *COOLING, "--hazard", name, "-o", file)
    assert sequences("m.yaml") == {name: probability}
    assert list(sequences("m.opsa.xml").values()) == [probability]
    assert run("diff", "m.yaml", *COOLING, "--hazard", name).exit_code == 0
    tests = [{"hazard": name, "probability": "0.01495"}, {"inject": ["Power"], "causes": [name]}]
    work.write({"model": str(COOLING[0]), "with": [str(COOLING[2])], "tests": tests}, "m.test.yaml")
    assert run("test", "m.test.yaml").exit_code == 0


def test_copied_gates_and_collected_expressions_can_be_saved(work):
    work.write(model(times(0.5) + sets_house("h1", True) + fails("g3") + S), "t.xml")
    run_json("convert", "t.xml", "-o", "t.yaml")
    assert sequences("t.yaml")["I.S"] == pytest.approx(0.5 * (1 - 0.9 * 0.8 * 0.6))
    assert run_json("verify", "t.xml", "--samples", 100)["agrees"]


@pytest.mark.parametrize(
    ("path", "words"),
    [
        ('<set-gate name="g0"><constant value="true"/></set-gate>', "`set-gate`"),
        (sets_house("h0", False, ' direction="backward"'), "backward"),
        (f'<if><gt><system-mission-time/><float value="9"/></gt>{fails("a")}</if>', "no fixed value"),
        (times(3), "come to 3"),
        ('<collect-expression><extern-function name="f"/></collect-expression>', "`extern-function`"),
        (fork("F1", times(0.5) + fails("a") + S, times(0.5) + fails("b") + S), "may hold together"),
    ],
)
def test_an_unsupported_path_blocks_only_its_sequence(work, path, words):
    result = work.analyze(model(fork("F0", path if "<fork" in path else path + S, fails("a") + R)), "t.xml")
    assert (result.hazards["I.S"].probability, result.hazards["I.R"].probability) == (None, 0.1)
    [warning] = [found for found in result.diagnostics if found.code == "W410"]
    assert "`I.S`" in warning.message
    assert words in warning.message


def test_an_expression_in_a_rule_counts_on_each_path_that_collects_it(work):
    path = '<rule name="half"/>' + fails("a") + S
    text = model(fork("F0", path, path), rest=f'<define-rule name="half">{times(0.5)}</define-rule>')
    assert sequences(work.write(text, "m.xml"))["I.S"] == pytest.approx(2 * 0.5 * 0.1)


def test_a_negative_expression_blocks_its_sequence(work):
    assert sequences(work.write(model(fork("F0", times(-0.3) + S, times(0.7) + S)), "m.xml"))["I.S"] is None


N = '<model-data><define-parameter name="n"><float value="1e-9"/></define-parameter>{}</model-data>'
BY_N = '<define-basic-event name="e"><exponential><parameter name="n"/><system-mission-time/></exponential></define-basic-event>'
IF_N = f'<if><gt><parameter name="n"/><float value="1e-7"/></gt>{times(1)}{times(0.01)}</if>'


@pytest.mark.parametrize(
    ("text", "overlay"),
    [
        (model(IF_N + S, rest=N.format("")), {"parameters": {"n": 1e-6}}),
        (model(fails("e") + S, rest=N.format(BY_N)), {"parameters": {"n": 1e-6}}),
        (model(sets_house("h0", False) + fails("g0") + S), {"gates": {"g0": "a OR g1 OR d"}}),
    ],
)
def test_an_override_that_does_not_reach_everything_is_named(work, text, overlay):
    path = work.write(text, "m.xml")
    assert "W218" in codes(hh.load(path, [overlay]))
    assert "W218" not in codes(hh.load(path, [{"parameters": {"other": 1}, "gates": {"g3": "a"}}]))
