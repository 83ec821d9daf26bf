"""One merge for types, components, overlays and sheets. Expected figures are hand arithmetic."""

import math

import pytest
from helpers import codes, family, run, run_json, run_process, sets

import hiphops_py as hh

COVERED = """
    components:
      a: {outputs: [out], failure_modes: {bad: 500 FIT}, deviations: {Value-out: bad}}
    mechanisms:
      check: {fails_when: FALSE, %s}
    hazards: {H: {cause: Value-a.out, asil: D}, G: {cause: Value-a.out, asil: D}}
"""
BY_DEFAULT = COVERED % "hazards: all, dc_single: 99%, dc_latent: 99%, covers: {a.bad: }"
BY_ENTRY = COVERED % "covers: {a.bad: {dc_single: 99%, dc_latent: 99%, hazards: [G, H]}}"
PAIR = """
    mission_time: 15 years
    components:
      a: {outputs: [out], failure_modes: {dead: 500 FIT}, deviations: {Omission-out: dead}}
      b: {outputs: [out], failure_modes: {dead: 500 FIT}, deviations: {Omission-out: dead}}
    hazards: {H: {cause: Omission-a.out AND Omission-b.out, asil: D}}
"""
PAIR_FIT = math.expm1(-5e-7 * 131400) ** 2 / 131400 * 1e9


def over(work, model, *overlays):
    paths = [
        work.write(text, f"{n}.{'csv' if text.startswith('block') else 'yaml'}") for n, text in enumerate(overlays)
    ]
    return hh.analyze(hh.load(work.write(model), paths))


def pmhf(result):
    return result.hazards["H"].metrics.pmhf_fit.fault_tree


def fit_of(total):
    return pytest.approx(-math.expm1(-total * 1e-5) * 1e5)


@pytest.mark.parametrize(
    ("model", "later", "of_h", "of_g"),
    [
        (BY_DEFAULT, "mechanisms: {check: {dc_single: 60%}}", (0.6, 0.99), (0.6, 0.99)),
        (BY_ENTRY, "mechanisms: {check: {covers: {a.bad: {dc_single: 60%, dc_latent: 50%}}}}", (0.6, 0.5), (0.6, 0.5)),
        (BY_ENTRY, "block,mode,mechanism,dc_single,dc_latent\na,bad,check,60%,50%", (0.6, 0.5), (0.6, 0.5)),
        (BY_ENTRY, "block,mode,mechanism,dc_single,hazard\na,bad,check,60%,H", (0.6, 0), (0.99, 0.99)),
        (BY_ENTRY, "block,mode,dc_single\na,bad,60%", (0.6, 0.99), (0.6, 0.99)),
        (BY_DEFAULT, "block,mode,dc_latent,hazard\na,bad,0%,H", (0.99, 0), (0.99, 0.99)),
        (BY_DEFAULT, "components: {a: {covered_by: {check: {bad: {dc_single: 99.5%, dc_latent: 0}}}}}", (0.995, 0), (0.995, 0)),
        (BY_DEFAULT, "mechanisms: {check: {hazards: [G]}}", (0, None), (0.99, 0.99)),
        (BY_ENTRY, "mechanisms: {check: {description: Compares, covers: {a.bad: }}}", (0.99, 0.99), (0.99, 0.99)),
        (BY_ENTRY, "mechanisms: {check: {covers: {'*.b?d': {dc_single: 70%}}}}", (0.7, 0), (0.7, 0)),
    ],
)  # fmt: skip
def test_a_later_coverage_replaces_an_earlier_one(work, model, later, of_h, of_g):
    hazards = over(work, model, later).hazards
    assert [(hazards[name].metrics.spfm, hazards[name].metrics.lfm) for name in "HG"] == [of_h, of_g]


def test_of_equal_claims_each_figure_is_the_lowest(work):
    model = (
        COVERED % "hazards: all, covers: {a.bad: [{dc_single: 99.5%, dc_latent: 0}, {dc_single: 99%, dc_latent: 99%}]}"
    )
    metrics = over(work, model).hazards["H"].metrics
    assert (metrics.spfm, metrics.lfm) == (0.99, 0)


def test_a_later_type_of_mechanism_reaches_it(work):
    model = COVERED % "type: T, hazards: all, covers: {a.bad: }" + "    mechanism_types: {T: {dc_single: 99%}}"
    assert over(work, model, "mechanism_types: {T: {dc_single: 60%}}").hazards["H"].metrics.spfm == 0.6


def test_a_lower_default_that_reaches_nothing_is_reported(work):
    assert "W218" in codes(over(work, BY_ENTRY, "mechanisms: {check: {dc_single: 60%}}"))


@pytest.mark.parametrize("converted", [False, True])
def test_effects_join_the_rules_of_a_later_file(work, converted):
    model = "{components: {c: {outputs: [out]}}, hazards: {H: Omission-c.out}}"
    first = "components: {c: {failure_modes: {open: 1 FIT}, effects: {open: Omission}}}"
    second = "components: {c: {failure_modes: {dead: 900 FIT}, deviations: {SAME-outputs: dead OR SAME-ANY(inputs)}}}"
    if converted:
        run_json("convert", work.write(model), "-a", work.write(first, "first.yaml"), "-o", "both.yaml")
        model, first = (work.folder / "both.yaml").read_text(), "format: 1"
    assert pmhf(over(work, model, first, second)) == fit_of(901)


@pytest.mark.parametrize(
    ("effect", "expected"), [("SAME", "c.dead"), ("any", "c.dead"), ("", "c.dead"), ("Value", ""), ("[]", "")]
)
def test_a_later_effect_replaces_and_a_blank_does_not(work, effect, expected):
    model = "{components: {c: {outputs: [o], failure_modes: {dead: }, effects: {dead: Late}}}, hazards: {H: Late-c.o}}"
    assert sets(over(work, model, f"components: {{c: {{effects: {{dead: {effect}}}}}}}").hazards["H"]) == family(
        expected
    )


DERIVED = """
    types: {Base: {rate: 1 FIT, failure_modes: {x: 100%%}}, Derived: {type: Base%s}}
    components: {a: {type: Base}, b: {type: Derived}}
    hazards: {H: a.x OR b.x}
"""


def test_a_type_reaches_those_built_on_it(work):
    result = over(work, DERIVED % "", "types: {Base: {rate: 80 FIT}}")
    assert (pmhf(result), codes(result)) == (fit_of(160), [])
    assert pmhf(over(work, DERIVED % "", "types: {Derived: {rate: 5 FIT}, Base: {rate: 80 FIT}}")) == fit_of(85)
    assert codes(over(work, DERIVED % ", rate: 500 FIT", "types: {Base: {rate: 80 FIT}}")) == ["W218"]
    run_json("convert", work.write(DERIVED % ""), "-o", "flat.yaml")
    assert pmhf(over(work, (work.folder / "flat.yaml").read_text(), "types: {Base: {rate: 80 FIT}}")) == fit_of(160)


def test_a_type_is_known_across_files(work):
    model = "{components: {a: {outputs: [o]}}, hazards: {H: V-a.o}}"
    kind = "types: {T: {failure_modes: {x: 1 FIT}, effects: {x: V}}}"
    result = over(work, model, kind, "components: {a: {type: T}}", "types: {T: {failure_modes: {x: 7 FIT}}}")
    assert pmhf(result) == fit_of(7)


def test_a_library_that_is_included_twice_undoes_nothing(work):
    work.write("types: {R: {failure_modes: {x: 1 FIT}}}", "library.yaml")
    model = "{include: library.yaml, components: {a: {type: R, failure_modes: {x: 500 FIT}}}, hazards: {H: a.x}}"
    assert pmhf(over(work, model, "include: library.yaml")) == fit_of(500)


@pytest.mark.parametrize(
    "text",
    [
        "mechanisms: {m: {fails_when: FALSE, covers: {cell*.open: {dc_single: 90%}}}}\ntypes: {Ch: {failure_modes: {open: 1 FIT}}}",
        "mechanisms: {m: {fails_when: FALSE}}\ntypes: {Ch: {failure_modes: {open: 1 FIT}, covered_by: {m: {open: {dc_single: 90%}}}}}",
        "  cell?: {failure_modes: {open: 1 FIT}, covered_by: {m: {open: {dc_single: 90%}}}}\ntypes: {Ch: }",
    ],
)
def test_a_model_may_say_what_an_overlay_may(work, text):
    head = "hazards: {H: cell1.open OR cell2.open}\ncomponents:\n  cell1: {type: Ch}\n  cell2: {type: Ch}\n"
    assert work.hazard(head + text).metrics.spfm == 0.9


def test_in_a_model_a_wildcard_counts_between_type_and_part(work):
    hazard = work.hazard("""
        types: {T: {failure_modes: {x: 1 FIT}}, S: {components: {c: {type: T}}}}
        components:
          a: {type: T, failure_modes: {x: 100 FIT}}
          '**': {failure_modes: {x: 10 FIT}}
          b: {type: T}
          s: {type: S}
          b*: {failure_modes: {y: 1000 FIT}}
        hazards: {H: 'a.x OR b.x OR s.c.x OR "b*".y'}
    """)
    assert hazard.metrics.single_point_fit == 1120


def test_a_wildcard_reaches_parts_with_no_ports(work):
    model = "{components: {a: {failure_modes: {x: 1 FIT}}, b: {outputs: [o], failure_modes: {x: 1 FIT}}}, hazards: {H: a.x OR b.x}}"
    assert pmhf(over(work, model, "components: {'*': {failure_modes: {x: 50 FIT}}}")) == fit_of(100)


@pytest.mark.parametrize(
    ("later", "asil"),
    [("H: a.dead", "D"), ("H: {asil: B}", "B"), ("H: {severity: S3, exposure: E4, controllability: C2}", "C")],
)
def test_a_hazard_keeps_what_is_not_mentioned(work, later, asil):
    assert over(work, PAIR, f"hazards: {{{later}}}").hazards["H"].asil == asil


def test_a_hazard_with_no_cause_is_refused_and_in_a_sheet_reported(work):
    assert "needs `cause`" in str(work.errors("hazards: {H: {asil: B}}"))
    assert "W406" in codes(over(work, PAIR, "block,mode,hazard,asil\na,dead,Other,B"))


def test_a_law_is_checked_once_it_is_whole(work):
    with pytest.raises(hh.ModelError, match="no meaning beside `probability`"):
        over(work, "failure_modes: {a: {probability: 1%}}", "failure_modes: {a: {repair_time: 1 h}}")


@pytest.mark.parametrize("name", ["starter.yaml", "starter.csv", "starter.xlsx", "parts.yaml"])
def test_a_generated_file_states_no_mission_time(work, name):
    model = work.write(PAIR)
    if name == "parts.yaml":
        run_json("convert", work.write("block,mode,rate\na,dead,500 FIT\n", "parts.csv"), "-o", name)
    else:
        run_json("annotate", model, "-o", name)
    result = hh.analyze(hh.load(model, name))
    assert (pmhf(result), "W218" in codes(result)) == (pytest.approx(PAIR_FIT), False)


def test_the_default_in_a_starter_of_the_first_release_is_no_statement(work):
    head = "# Annotations. Lay them over the model with `hiphops analyze MODEL -a THIS_FILE`.\nformat: 1\n"
    result = over(work, PAIR, head + "mission_time: 10000 h\n")
    assert (pmhf(result), "W218" in codes(result)) == (pytest.approx(PAIR_FIT), True)
    assert over(work, PAIR, head + "mission_time: 10000 hours\n").model.mission_time == 10000


def test_a_converted_sheet_keeps_its_effects(work):
    model = """
        components: {a: {outputs: [out], failure_modes: {open: 1 FIT}, deviations: {Omission-out: open}}}
        hazards: {H: Omission-a.out}
    """
    work.write("block,mode,rate,deviation\na,drift,900 FIT,Omission-out\n", "s.csv")
    assert run_process("convert", "s.csv", "-o", "s.yaml").returncode == 0
    assert pmhf(over(work, model, (work.folder / "s.yaml").read_text())) == fit_of(901)


@pytest.mark.parametrize(
    ("sheet", "total"),
    [
        ("Component,Failure rate (FIT)\nR1,2\nU1,40", 42),
        ("Component,Component rate (FIT),Mode,Share (%)\nR1,10,open,80", 10),
    ],
)
def test_the_total_counts_whole_parts(work, sheet, total):
    assert run_json("check", work.write(sheet, "s.csv"))["failure_modes"]["total_fit"] == total


@pytest.mark.parametrize("subject", ["type: Driver", "type: Strong", "component: d"])
def test_a_test_of_a_type_sees_the_overlays(work, subject):
    work.write("""
        types:
          Driver: {outputs: [out], failure_modes: {short: 50 FIT}, deviations: {Value-out: short}}
          Strong: {type: Driver}
        components: {d: {type: Driver}}
        hazards: {H: Commission-d.out}
    """)
    work.write("types: {Driver: {effects: {short: Commission}}}", "o.yaml")
    test = f"{{{subject}, inject: [short], causes: [Commission-out]}}"
    work.write(f"{{model: model.yaml, annotations: [o.yaml], tests: [{test}]}}", "m.test.yaml")
    assert run_json("test")["passed"] == 1


def test_coverage_comes_and_goes_with_an_alternative(work):
    work.write("""
        types:
          Plain: {failure_modes: {x: 1000 FIT}}
          Checked: {type: Plain, covered_by: {check: {x: {dc_single: 99%}}}}
        components:
          cpu:
            type: Checked
            cost: 50
            alternatives: {plain: {type: Plain, cost: 5}, weaker: {cost: 20, covered_by: {check: {x: {dc_single: 60%}}}}}
        mechanisms: {check: {fails_when: FALSE}}
        hazards: {H: cpu.x}
    """)
    front = {design["cost"]: design["probabilities"]["H"] for design in run_json("optimize", "model.yaml")["front"]}
    assert front == pytest.approx({5: 9.95e-3, 20: 0.4 * 9.95e-3, 50: 9.95e-5}, rel=1e-3)


def test_show_names_each_place_and_what_it_overrode(work):
    work.write(BY_ENTRY)
    work.write("block,mode,rate,mechanism,dc_single\na,bad,700 FIT,check,60%\n", "s.csv")
    [part] = run_json("show", "model.yaml", "a", "-a", "s.csv")["parts"]
    said = {line["kind"]: line for line in part["statements"]}
    assert (said["mode"]["rate_fit"], said["mode"]["place"], said["coverage"]["place"]) == (700, "C2", "E2")
    assert [(own["value"], own["line"]) for own in said["mode"]["overrode"]] == [({"rate": "500 FIT"}, 2)]
    assert [own["value"]["dc_single"] for own in said["coverage"]["overrode"]] == [0.99]
    assert run("show", "model.yaml", "b").exit_code == 2
    run_json("analyze", "model.yaml", "-a", "s.csv", "-o", "out")
    assert "s.csv (C2),s.csv (E2)" in (work.folder / "out/fmeda.csv").read_text()


def nested(levels, width, more=""):
    parts = ", ".join(f"c{n}: {{type: T%d}}" for n in range(width))
    types = "".join(
        f"  T{level + 1}: {{components: {{{parts % ((level,) * width)}}}{more}}}\n" for level in range(levels)
    )
    return f"types:\n  T0: {{failure_modes: {{f: 1 FIT}}{more}}}\n{types}components: {{top: {{type: T{levels}}}}}\n"


@pytest.mark.parametrize("arguments", ["check -a a.yaml", "check --assume-failures", "annotate -o new.yaml", "show"])
def test_a_model_past_the_limit_is_refused_before_any_walk(work, arguments):
    work.write("components: {top: {description: x}}", "a.yaml")
    command, *options = arguments.split()
    assert run(command, work.write(nested(12, 10)), *options).exit_code == 3


def test_classes_times_outputs_are_limited(work):
    classes = ", ".join(f"C{n}" for n in range(3000))
    result = run("check", work.write(nested(13, 2, ", outputs: [o]") + f"classes: [{classes}]\n"))
    assert (result.exit_code, "3,000 classes" in result.stderr) == (3, True)


PLAIN = """
    types: {Part: {outputs: [o, p], failure_modes: {x: 2 FIT, y: 50 FIT}, deviations: {Omission-o: x, Value-p: y}}}
    components: {a: {type: Part}, b: {type: Part}, s: {components: {c: {type: Part}}}}
    mechanisms: {m: {fails_when: FALSE, covers: {a.x: {dc_single: 9%, hazards: all}}}}
    hazards: {H: {cause: Omission-a.o, asil: B, targets: {spfm: 90%}}, G: Value-a.p}
"""


@pytest.mark.parametrize(
    ("later", "is_doubted"),
    [
        ("components: {a: {deviations: {Omission-outputs: x OR y}}}", True),
        ("components: {a: {deviations: {SAME-outputs: SAME-ANY(inputs)}}}", False),
        ("block,mode,FIT\ns.c,x,90\ns/c,x,1", True),
        ("block,mode,FIT\na*,x,50\n?,x,2", True),
        ("block,mode,FIT\n?,x,2\na*,x,50", False),
        (
            "{types: {X: {failure_modes: {x: 1 FIT}}}, components: {'?': {failure_modes: {x: 50 FIT}}, a: {type: X}}}",
            True,
        ),
        ("mechanisms: {m: {hazards: [H]}}", True),
        ("hazards: {H: {asil: D}}", True),
        ("hazards: {H: {asil: D, targets: {spfm: 99%}}}", False),
    ],
)
def test_an_override_that_may_not_do_what_was_meant_is_reported(work, later, is_doubted):
    assert ("W218" in codes(over(work, PLAIN, later))) == is_doubted


def test_a_library_that_is_included_again_keeps_the_overlays_between(work):
    work.write("{mission_time: 1000 h, mechanisms: {m: {dc_single: 99%, covers: {a.x: }}}}", "library.yaml")
    model = "{include: library.yaml, components: {a: {failure_modes: {x: 100 FIT}}}, hazards: {H: a.x}}"
    result = over(work, model, "{mission_time: 2 years, mechanisms: {m: {dc_single: 60%}}}", "include: library.yaml")
    assert (result.model.mission_time, result.hazards["H"].metrics.spfm) == (17520, 0.6)


@pytest.mark.parametrize(("opening", "closing"), [('<define-component name="c">', "</define-component>"), ("", "")])
def test_open_psa_nesting_is_limited(work, opening, closing):
    formula = '<basic-event name="a"/>' if opening else "<not>" * 60 + '<basic-event name="a"/>' + "</not>" * 60
    inner = f'{opening * 1000}<define-gate name="t">{formula}</define-gate>{closing * 1000}'
    path = work.write(f'<opsa-mef><define-fault-tree name="F">{inner}</define-fault-tree></opsa-mef>', "m.xml")
    assert run("check", path).exit_code == 3
