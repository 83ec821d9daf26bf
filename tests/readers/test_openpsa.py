import math
import re

import pytest
from helpers import DATA, VALVE, codes, family, needs_compiled, needs_data, needs_program, run, sets
from lxml import etree
from scram import scram

import hiphops_py as hh

ARALIA = (
    [line.split("\t")[:3] for line in (DATA / "aralia/expected.tsv").read_text().splitlines()[1:]]
    if DATA.is_dir()
    else []
)


@needs_data
@needs_compiled
@pytest.mark.parametrize(("tree", "count", "probability"), [row for row in ARALIA if row[1]])
def test_aralia(tree, count, probability):
    [hazard] = hh.analyze(hh.load(DATA / "aralia" / f"{tree}.xml")).hazards.values()
    assert hazard.cut_sets.count == int(count)
    assert hazard.probability == pytest.approx(float(probability), rel=1e-9, abs=0)


def assert_agrees(hazard, theirs, rename):
    cut_sets, probability, importance = theirs
    assert {frozenset(map(rename, cut_set)) for cut_set in sets(hazard)} == cut_sets
    assert hazard.probability == pytest.approx(probability, rel=2e-5, abs=0)  # SCRAM prints six digits
    ours = {rename(event.name): event for event in hazard.events}
    for name, factors in importance.items():
        event = ours[name]
        expected = [factors["MIF"], factors["CIF"], factors["RAW"], factors["RRW"] or math.inf]
        assert [event.birnbaum, event.criticality, event.raw, event.rrw] == pytest.approx(expected, rel=2e-5), name


@needs_data
@needs_program("scram")
@pytest.mark.parametrize("path", sorted(DATA.glob("openpsa/*.xml")), ids=lambda path: path.stem)
def test_samples_agree_with_scram(path):
    members = {event.get("name") for event in etree.parse(path).iterfind(".//members/basic-event")}

    def rename(name):
        group = re.search(r"\[(.*)\]", name)
        return f"[{' '.join(sorted(group[1].split()))}]" if group else f"[{name}]" if name in members else name

    theirs, ours = scram(path), hh.analyze(hh.load(path)).hazards
    assert theirs.keys() == ours.keys()
    for name, hazard in ours.items():
        assert_agrees(hazard, theirs[name], rename)


def exported(path):
    """Open-PSA's names for ours, once the model is written to `trees.opsa.xml`."""
    assert run("convert", path, "-o", "trees.opsa.xml").exit_code == 0
    defined = etree.parse("trees.opsa.xml").xpath("//define-gate | //define-basic-event")
    return {element.findtext("label") or element.get("name"): element.get("name") for element in defined}


@needs_program("scram")
def test_scram_agrees_on_our_export(work):
    names = exported(VALVE)
    [theirs] = scram("trees.opsa.xml", "--mission-time", "10000").values()
    [ours], [again] = (hh.analyze(hh.load(path)).hazards.values() for path in (VALVE, "trees.opsa.xml"))
    assert_agrees(ours, theirs, names.get)
    assert again.probability == pytest.approx(ours.probability, abs=0)


@needs_data
@needs_program("scram")
def test_scram_agrees_on_our_export_of_a_real_model(work):
    """One of its events has no figure, so only the cut sets can be compared."""
    [path] = DATA.glob("hiphops/braking14/*.hipx")
    names = exported(path)
    theirs = scram("trees.opsa.xml", quantify=False)
    for name, hazard in hh.analyze(hh.load(path)).hazards.items():
        assert {frozenset(map(names.get, cut_set)) for cut_set in sets(hazard)} == theirs[names[name]][0]


def tree(formula, rest=""):
    events = "".join(
        f'<define-basic-event name="{name}"><float value="{chance}"/></define-basic-event>'
        for name, chance in zip("abc", (0.1, 0.2, 0.3), strict=True)
    )
    formula = re.sub(r"\b([abc])\b(?!\")", r'<basic-event name="\1"/>', formula)
    return f'<opsa-mef><define-fault-tree name="T"><define-gate name="top">{formula}</define-gate>{events}</define-fault-tree>{rest}</opsa-mef>'


@pytest.mark.parametrize(
    ("formula", "primes", "probability"),
    [
        ("<xor> a b </xor>", "a ~b, b ~a", 0.26),
        ("<nand> a b </nand>", "~a, ~b", 0.98),
        ("<nor> a b </nor>", "~a ~b", 0.72),
        ('<atleast min="2"> a b c </atleast>', "a b, a c, b c", 0.098),
        ("<or><and> a b </and><and><not> a </not> c </and></or>", "a b, ~a c, b c", 0.29),
        ('<and> a <house-event name="on"/></and>', "a", 0.1),
    ],
)
def test_gates(work, formula, primes, probability):
    house = '<model-data><define-house-event name="on"><constant value="true"/></define-house-event></model-data>'
    hazard = work.hazard(tree(formula, house), "t.xml", prime_implicants=True)
    assert (sets(hazard), hazard.probability) == (family(primes), pytest.approx(probability))


def floats(*values):
    return "".join(f'<float value="{value}"/>' for value in values)


@needs_program("scram")
@pytest.mark.parametrize(
    "law",
    [
        f"<GLM>{floats(0.01, 1e-4, 1e-3)}<system-mission-time/></GLM>",
        f"<Weibull>{floats(2e4, 1.7, 100)}<system-mission-time/></Weibull>",
        f"<periodic-test>{floats(1e-4, 1000, 300)}<system-mission-time/></periodic-test>",
        f"<periodic-test>{floats(1e-4, 0.05, 1000, 300)}<system-mission-time/></periodic-test>",
        f"<div><sub>{floats(5, 3)}</sub><pow>{floats(2, 4)}</pow></div>",
        f"<beta-deviate>{floats(2, 30)}</beta-deviate>",
    ],
)
def test_laws_agree_with_scram(work, law):
    data = f'<model-data><define-basic-event name="e">{law}</define-basic-event></model-data>'
    hazard = work.hazard(tree('<and> a <basic-event name="e"/></and>', data), "t.xml")
    assert hazard.probability == pytest.approx(scram("t.xml")["top"][1], rel=1e-4)


@needs_program("scram")
@pytest.mark.parametrize(("model", "factors"), [("MGL", {2: 0.2, 3: 0.1}), ("alpha-factor", {1: 0.7, 2: 0.2, 3: 0.1})])
def test_groups_agree_with_scram(work, model, factors):
    members = "".join(f'<basic-event name="p{number}"/>' for number in range(3))
    levels = "".join(f'<factor level="{level}">{floats(value)}</factor>' for level, value in factors.items())
    group = f'<define-CCF-group name="G" model="{model}"><members>{members}</members><distribution>{floats(0.1)}</distribution><factors>{levels}</factors></define-CCF-group>'
    hazard = work.hazard(tree(f'<atleast min="2">{members}</atleast>', group), "t.xml")
    assert hazard.probability == pytest.approx(scram("t.xml")["top"][1], rel=1e-5)


@pytest.mark.parametrize("element", ["define-markov-chain", "include"])
def test_what_is_not_supported_is_refused_by_name(work, element):
    error = work.errors(tree("<or> a b </or>", f'<{element} name="X"/>'), "t.xml")
    assert codes(error) == ["E008"]
    assert element in str(error)
