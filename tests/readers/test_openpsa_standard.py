"""What the standard allows is read, and what it rules out or leaves open is never read silently."""

import math
from pathlib import Path

import pytest
from helpers import codes, run_json

import hiphops_py as hh

FILES = Path(__file__).with_name("openpsa")
TIME = "<system-mission-time/>"


def floats(*values):
    return "".join(f'<float value="{value}"/>' for value in values)


def events(names):
    return "".join(f'<basic-event name="{name}"/>' for name in names)


def tree(formula, rest="", defined="abc"):
    data = "".join(f'<define-basic-event name="{name}">{floats(0.1)}</define-basic-event>' for name in defined)
    top = f'<define-gate name="top">{formula}</define-gate>'
    return f'<opsa-mef><define-fault-tree name="T">{top}{data}{rest}</define-fault-tree></opsa-mef>'


def law(expression, *parameters):
    return tree(events("e"), f'<define-basic-event name="e">{expression}</define-basic-event>{"".join(parameters)}', "")


def parameter(name, value, unit=None):
    stated = f' unit="{unit}"' if unit else ""
    return f'<define-parameter name="{name}"{stated}>{value if isinstance(value, str) else floats(value)}</define-parameter>'


def group(model, factors, total=floats(0.01), members="abc"):  # noqa: B008
    levels = "".join(f"<factor{f' level={str(level)!r}' * bool(level)}>{floats(x)}</factor>" for level, x in factors)
    inside = f"<members>{events(members)}</members><distribution>{total}</distribution><factors>{levels}</factors>"
    return tree(
        f"<and>{events('abc')}</and>", f'<define-CCF-group name="g" model="{model}">{inside}</define-CCF-group>', ""
    )


def assumptions(result):
    return " ".join(found.message for found in result.diagnostics if found.code == "W401")


L, M, T = (f'<parameter name="{name}"/>' for name in "lmt")
OVER_MISSION = f"<exponential>{L}{TIME}</exponential>"


def test_private_groups_of_one_name_stay_apart():
    [hazard] = run_json("analyze", FILES / "private_groups.xml")["hazards"]
    old, new = 0.01 + 0.99 * 0.09**2, 1e-4 + (1 - 1e-4) * 9e-4**2
    assert (hazard["probability"], hazard["cut_sets"]["count"]) == (pytest.approx(old + new - old * new), 4)


def test_a_histogram_gives_both_readings():
    said = assumptions(hh.analyze(hh.load(FILES / "histogram.xml")))
    assert "SCRAM" in said
    assert "7.78e-05" in said


@pytest.mark.parametrize(
    ("text", "exposure"),
    [
        (law(OVER_MISSION, parameter("l", 100, "fit")), 1e-7 * 8760),
        (law(OVER_MISSION, parameter("l", 0.02, "years-1")), 0.02),
        (law(f'<exponential><parameter name="l" unit="fit"/>{TIME}</exponential>', parameter("l", 100)), 1e-7 * 8760),
        (law(f'<exponential>{floats(1e-6)}<parameter name="t" unit="hours"/></exponential>', parameter("t", 10, "years")), 0.0876),
        (law(f"<exponential>{L}{T}</exponential>", parameter("l", 0.02, "years-1"), parameter("t", 3, "years")), 0.06),
        (law(OVER_MISSION, parameter("l", f"<add>{M}{M}</add>", "fit"), parameter("m", 50, "fit")), 1e-7 * 8760),
        (law(OVER_MISSION, parameter("l", f"<div>{floats(1)}{T}</div>", "fit"), parameter("t", 50, "years")), 0.02),
        (law(OVER_MISSION, parameter("l", f"<mul>{M}{floats(1e-9)}</mul>"), parameter("m", 100, "fit")), 1e-7 * 8760),
        (
            law(f"<exponential><div>{L}{floats(1e9)}</div>{TIME}</exponential>", parameter("l", M), parameter("m", 100, "fit")),
            1e-7 * 8760,
        ),
    ],
)  # fmt: skip
def test_units_are_converted_once(work, text, exposure):
    result = work.analyze(text, "t.xml")
    assert result.hazards["top"].probability == pytest.approx(-math.expm1(-exposure))
    assert "unit" in assumptions(result)


@pytest.mark.parametrize(
    ("text", "probability"),
    [
        (tree(f"<iff>{events('abc')}</iff>"), 3 * 0.1 * 0.81 + 0.001),  # an odd number of them
        (tree(f'<cardinality min="1" max="2">{events("abc")}</cardinality>'), 0.27),
        (tree(f'<cardinality min="0" max="0">{events("abc")}</cardinality>'), 0.729),
        (tree(f"<or>{events([' a ', 'b', 'b'])}</or>"), 0.19),
        (law(OVER_MISSION, parameter("l", 1e-6, "hours-1")), -math.expm1(-8.76e-3)),
    ],
)
def test_what_the_standard_allows_is_read(work, text, probability):
    result = work.analyze(text, "t.xml")
    assert (result.hazards["top"].probability, assumptions(result)) == (pytest.approx(probability), "")


def test_a_factor_with_no_level_takes_the_next(work):
    implied, stated = (work.hazard(group("MGL", [(2, 0.1), (level, 0.3)]), "t.xml") for level in (None, 3))
    assert implied.probability == stated.probability


def test_an_undeclared_event_has_no_figure(work):
    result = work.analyze(tree(f"<or>{events('az')}</or>"), "t.xml")
    assert (result.hazards["top"].probability, result.hazards["top"].cut_sets.count) == (None, 2)
    assert "`z` is not defined" in assumptions(result)


REPAIRED = f"<GLM>{floats(0, 1e-5, 0.1)}{TIME}</GLM>"


@pytest.mark.parametrize(
    ("text", "frequency"),
    [
        (law(L, parameter("l", REPAIRED)), 1e-5),
        (law(f"<exponential>{floats(1e-6, 100)}</exponential>"), 1e-6),
        (group("beta-factor", [(3, 0.1)], REPAIRED), 1e-6),
    ],
)
def test_a_steady_probability_keeps_its_frequency(work, text, frequency):
    assert work.hazard(text, "t.xml").frequency == pytest.approx(frequency, rel=1e-3)


def component(inside, role="private"):
    return f'<define-component name="C" role="{role}">{inside}</define-component>'


PAIR = f'<define-CCF-group name="g" model="beta-factor"><members>{{}}</members><distribution>{floats(0.1)}</distribution><factor>{floats(0.1)}</factor></define-CCF-group>'


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (tree(f'<atleast min="2">{events("aab")}</atleast>'), "repeats `a`"),
        (tree(f'<atleast min="2">{events(["a", "T.a", "b"])}</atleast>'), "repeats `a`"),
        (tree(f"<xor>{events('aab')}</xor>"), "repeats `a`"),
        (tree(f'<atleast min="1" max="2">{events("abc")}</atleast>'), "no attribute `max`"),
        (law('<float value="0.1" unit="years"/>'), "no attribute `unit`"),
        (law('<int value="0.5"/>'), "is no `int`"),
        (law(OVER_MISSION, parameter("l", 1e-6, "days-1")), "no unit `days-1`"),
        (law(L, parameter("l", 1e-6, "hours-1")), "is a rate, but is used as a plain number"),
        (law(f"<Weibull>{floats(2)}{T}{floats(0)}{TIME}</Weibull>", parameter("t", 9, "hours")), "is a time, but"),
        (group("phi-factor", [(1, 0.5), (2, 0.1), (3, 0.1)]), "sum to 0.7"),
        (group("alpha-factor", [(1, 95), (2, 4), (3, 1)]), "sum to 100"),
        (group("MGL", [(2, 0.1)]), "no factor above level 2"),
        (tree(events("a"), component("", "Private")), "the role `Private`"),
        (tree(events("a"), component("") * 2), "`T.C` is defined twice"),
        (tree(events("a"), component(PAIR.format(events("ab")))), "the member `a` is private"),
        (tree(events("a"), f'<define-house-event name="h">{events("b")}</define-house-event>'), "is no constant"),
    ],
)
def test_a_doubtful_reading_is_named(work, text, words):
    assert words in assumptions(work.analyze(text, "t.xml"))


@pytest.mark.parametrize(
    ("text", "code", "words"),
    [
        ((FILES / "public_groups.xml").read_text(), "E004", "`pumps` is defined twice"),
        (tree(events("a"), PAIR.format(events(["T.a", "T.b"]))), "E004", "`T.a` is defined twice"),
        (tree(events("a"), PAIR.format(events("ax"))), "E004", "`a` is defined twice"),
        (tree(events("a"), PAIR.format('<gate name="x"/><gate name="y"/>')), "E008", "`gate`"),
        (tree(f'<basic-event name="a">{events("b")}</basic-event>'), "E008", "`basic-event`"),
        (tree('<gate name="z"/>'), "E105", "no gate `z`"),
        (tree(events("x"), component('<define-basic-event name="x"/>')), "E105", "no basic event `x`"),
        (tree('<gate name="top"/>'), "E009", "cycle"),
        (law(L, parameter("l", M), parameter("m", L)), "E009", "depends on itself"),
        (law('<parameter name="l" unit="hours"/>', parameter("l", 1e-9, "fit")), "E005", "cannot be used in `hours`"),
        (law(f"<GLM>{floats(2, 1e-5, 0.1)}{TIME}</GLM>"), "E005", "above 1"),
        (law(f"<Weibull>{floats(9, 0, 0)}{TIME}</Weibull>"), "E005", "shape"),
        (law(f"<beta-deviate>{floats(1, 0)}</beta-deviate>"), "E005", "no distribution"),
        (law(f"<histogram>{floats(0)}<bin>{floats(0.1, 1, 0.2, 1)}</bin></histogram>"), "E005", "bins of two"),
        (group("beta-factor", [(3, 0.5)], floats(1.5)), "E005", "is 1.5, outside"),
        (group("MGL", [(2, 0), (3, 7)]), "E005", "is 7, outside"),
        (group("MGL", [(2, 0.1), (2, 0.1)]), "E005", "from level 2"),
    ],
)
def test_what_has_no_meaning_is_refused(work, text, code, words):
    error = work.errors(text, "t.xml")
    assert code in codes(error)
    assert words in str(error)


LATE = f"<gt>{TIME}{floats(100)}</gt>"
YEARS = '<system-mission-time unit="years"/>'
OVER_YEARS = f"<exponential>{L}{YEARS}</exponential>"


@pytest.mark.parametrize(
    ("text", "probability"),
    [
        (law(f"<ite>{LATE}{floats(0.1, 0.2)}</ite>"), 0.1),
        (law(f"<ite><not>{LATE}</not><div>{floats(1, 0)}</div>{floats(0.2)}</ite>"), 0.2),
        (
            law(
                f"<switch><case><eq>{floats(1, 2)}</eq>{floats(0.1)}</case><case>{LATE}{floats(0.2)}</case>{floats(0.3)}</switch>"
            ),
            0.2,
        ),
        (law(f"<switch><case><and>{LATE}<lt>{floats(2, 1)}</lt></and>{floats(0.1)}</case>{floats(0.3)}</switch>"), 0.3),
        (law(OVER_YEARS, parameter("l", 0.1)), -math.expm1(-0.1)),
        (law(OVER_YEARS, parameter("l", 0.1, "years-1")), -math.expm1(-0.1)),
        (law(OVER_YEARS, parameter("l", M), parameter("m", 0.1, "years-1")), -math.expm1(-0.1)),
        (
            law(f"<exponential>{L}{T}</exponential>", parameter("l", 0.1, "years-1"), parameter("t", YEARS)),
            -math.expm1(-0.1),
        ),
        (tree(f"<or>{events('ab')}</or>").replace("opsa-mef", "open-psa"), 0.19),
    ],
)
def test_choices_years_and_the_other_root(work, text, probability):
    assert work.hazard(text, "t.xml").probability == pytest.approx(probability)


def test_a_choice_is_made_for_each_sample(work):
    text = law(f"<ite><lt><uniform-deviate>{floats(0, 1)}</uniform-deviate>{floats(0.25)}</lt>{floats(1, 0)}</ite>")
    assert work.hazard(text, "t.xml", samples=2000).uncertainty.mean == pytest.approx(0.25, abs=0.04)


def with_bad_top(formula, rest):
    return tree(events("a"), f'<define-gate name="bad"><and>{events("b")}{formula}</and></define-gate>{rest}', "ab")


X = f'<define-basic-event name="x">{L}</define-basic-event>'
EXTERN = '<extern-function name="f"/>'
HOUSE = '<house-event name="h"/>'
PHASE = '<define-phase name="p" time-fraction="1"><set-house-event name="h"><constant value="true"/></set-house-event></define-phase>'
SHARED = f'<define-CCF-group name="g" model="MGL"><members>{events("xyz")}</members><distribution>{floats(0.1)}</distribution><factor>{floats(0.1)}</factor><factor>{L}</factor></define-CCF-group>'


@pytest.mark.parametrize(
    ("formula", "rest", "cause"),
    [
        (events("x"), X + parameter("l", EXTERN) + '<define-extern-function name="f"/>', "extern-function"),
        (events("x"), X + parameter("l", f"<periodic-test>{floats(*[0.1] * 11)}</periodic-test>"), "11 arguments"),
        (f"<pand>{events('ab')}</pand>", "", "pand"),
        (events("x"), SHARED + parameter("l", EXTERN), "extern-function"),
        (events("x"), SHARED.replace("MGL", "shock") + parameter("l", 0.1), "shock"),
        (
            "",
            f"<define-substitution><hypothesis>{events('b')}</hypothesis><target>{events('a')}</target></define-substitution>",
            "substitution",
        ),
        (HOUSE, f'<define-house-event name="h"/><define-alignment name="A">{PHASE}</define-alignment>', "alignment"),
    ],
)
def test_what_is_not_supported_blocks_only_what_depends_on_it(work, formula, rest, cause):
    result = work.analyze(with_bad_top(formula, rest), "t.xml")
    assert {name: hazard.probability for name, hazard in result.hazards.items()} == {"top": 0.1, "bad": None}
    assert any(found.code == "W410" and "`bad`" in found.message for found in result.diagnostics)
    [error] = run_json("analyze", "t.xml", "--hazard", "bad", status=2)["diagnostics"]
    assert cause in error["message"]
    assert run_json("analyze", "t.xml", "--hazard", "top")["hazards"][0]["probability"] == 0.1


def test_a_blocked_hazard_meets_no_target_and_passes_no_test(work):
    work.write(with_bad_top("<pand/>", ""), "t.xml")
    work.write({"hazards": {"bad": {"targets": {"pmhf": "10 FIT"}}}}, "goals.yaml")
    run_json("analyze", "t.xml", "-a", "goals.yaml", "--require-targets", status=1)
    run_json("analyze", "t.xml", "--require-targets", status=1)
    work.write({"model": "t.xml", "tests": [{"inject": ["a"], "never_causes": ["bad"]}]}, "t.test.yaml")
    assert "pand" in str(run_json("test", "t.test.yaml", status=2))
    run_json("convert", "t.xml", "-o", "t.yaml")
    assert hh.analyze(hh.load("t.yaml")).hazards["bad"].probability is None


def test_a_model_whose_every_hazard_is_blocked_is_refused(work):
    assert codes(work.errors(law(EXTERN), "t.xml")) == ["E008"]
