"""An FMEDA with no model. The figures are by hand, or those that the example's own formulas give."""

import csv
import io
from pathlib import Path

import openpyxl
import pytest
from helpers import run, run_json
from sheeting import saved

import hiphops_py

EXAMPLE = Path(__file__).parent / "fmeda/annexE.xlsx"
FIGURES = pytest.approx((142, 1 - 9.65 / 142, 1 - 13.25 / (142 - 9.65), 22.9))
HEADERS = [
    "Bauteil|Ausfallrate/FIT|Sicherheitsrelevant?|Fehlerart|Fehlerverteilung|Verletzt das Sicherheitsziel ohne Sicherheitsmechanismus?"
    "|Sicherheitsmechanismus|Diagnosedeckungsgrad|Restfehlerrate/FIT|Verletzung in Kombination mit einem weiteren Fehler?"
    "|Sicherheitsmechanismus gegen latente Fehler|Diagnosedeckung latent|Latente Fehlerrate/FIT",
    "Komponente|λ [FIT]|sicherheitsbezogen|Ausfallart|Anteil|Einfachfehler|Maßnahme|DC|λRF [FIT]|Mehrfachfehler|Maßnahme|DC|λMPF,L [FIT]",
    "HW element|Base FIT|SR?|FM|FMD|Direct SG violation|SM (SPF)|DC SPF|λ SPF+RF|Indirect SG violation|SM (LF)|DC LF|λ latent",
    "Part|Part failure rate (FIT)|Safety relevant|Fault mode|Mode %|Single point fault?|Diagnostic|Coverage against residual faults"
    "|Residual FIT|Multi-point fault?|Latent diagnostic|Coverage against latent faults|Latent FIT",
    "Ref Des|FIT rate|Is it safety-critical?|How it fails (mode)|Percentage|Can violate the goal by itself|Safety measure|Effectiveness"
    "|SPF/RF rate|Can violate the goal with a second fault|Measure for dual-point faults|Effectiveness, dual-point|LF rate",
    "Device|λ [FIT]|Safety-related|Mode of failure|% of failure rate|Direct violation|Protection|K_RF|λ_RF|Indirect violation"
    "|Detection means|K_MPF,L|λ_MPF,L",
    "Name|Failure Rate [FIT]|Is Safety Related|Failure Mode|Percentage|Violates Safety Goal|Safety Mechanism|Diagnostic Coverage"
    "|Single Point Failure Rate|Violates In Combination|Safety Mechanism (latent)|Diagnostic Coverage (latent)|Latent Failure Rate",
    "Component|Failure|Safety|Failure|Mode|Single-point faults||||Latent faults|||\n"
    "|rate [FIT]|related|mode|distribution|Violates goal|Mechanism|Coverage|FIT|Violates goal|Mechanism|Coverage|FIT",
    "Bauteil|||Fehler||Einfachfehler||||Mehrfachfehler|||\n"
    "Name|FIT|Sicherheitsrelevant|Fehlerart|Anteil|Verletzung|Mechanismus|Deckung|FIT|Verletzung|Mechanismus|Deckung|FIT latent",
]
SMALL = "Component,Mode,FIT,Safety related,SPF,Mechanism,DC,MPF\n"


def example(headers="", **cells):
    book = openpyxl.load_workbook(EXAMPLE, data_only=True)
    rows = headers.splitlines()
    for number, row in enumerate(rows, 5 - len(rows)):
        for column, text in enumerate(row.split("|"), 1):
            book.active.cell(number, column).value = text or None
    for address, value in cells.items():
        book.active[address] = value
    return book


def figures(result, goal=0):
    metrics = result["hazards"][goal]["metrics"]
    return metrics["safety_related_fit"], metrics["spfm"], metrics["lfm"], metrics["pmhf_fit"]["rate_sum"]


def audit(result):
    return [found["message"] for found in result["diagnostics"] if found["code"] == "W311"]


@pytest.mark.parametrize("suffix", [".xlsx", ".xls", ".ods"])
def test_the_customary_sheet(suffix):
    result = run_json("analyze", EXAMPLE.with_suffix(suffix))
    [goal] = result["hazards"]
    assert (figures(result), goal["asil"], goal["verdict"]) == (FIGURES, "B", "met")
    assert (goal["probability"], goal["cut_sets"], goal["metrics"]["pmhf_fit"]["fault_tree"]) == (None, None, None)
    codes = {found["code"] for found in result["diagnostics"]}
    assert "N303" in codes
    assert not codes & {"W203", "W311", "W401", "W406", "W408"}


@pytest.mark.parametrize("headers", HEADERS)
def test_other_headers(work, headers):
    result = run_json("analyze", saved(work, example(headers)))
    assert (figures(result), audit(result)) == (FIGURES, [])
    [message] = audit(run_json("analyze", saved(work, example(headers, M20=0.3))))
    assert "M20" in message


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        ("I5", 0.8),
        ("I5", None),
        ("I6", 0.3),
        ("M17", 9),
        ("I39", 9.1),
        ("M39", 3.25),
        ("B41", 163),
        ("B42", 0.95),
        ("B43", 0.91),
    ],
)
def test_the_audit_names_a_false_cell(work, cell, value):
    [message] = audit(run_json("analyze", saved(work, example(**{cell: value}))))
    assert message.endswith(f"{cell})")


def test_rounding_is_no_finding(work):
    assert not audit(run_json("analyze", saved(work, example(B42=0.932, B43=0.9, I39=9.7))))


@pytest.mark.parametrize(
    ("cells", "said"),
    [
        ({"E6": 0.05}, "sum to 95%"),
        ({"E6": 0.2}, "sum to 110%"),
        ({"G20": None}, "no mechanism"),
        ({"C5": "NO"}, "not marked"),
        ({"J20": None}, "never latent"),
        ({"F20": None}, "no tick"),
    ],
)
def test_the_audit_of_the_inputs(work, cells, said):
    assert any(said in message for message in audit(run_json("analyze", saved(work, example(**cells)))))


def test_each_sheet_is_a_goal_with_its_own_parts_and_coverages(work):
    book = openpyxl.Workbook()
    sheets = {
        "One (ASIL B)": "a,open,10,yes,X,wd,90%,X\nb,open,30,yes,,,,X",
        "Two": "a,open,10,yes,X,,,\nb,open,30,no,,,,",
    }
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in csv.reader(io.StringIO(SMALL + rows)):
            sheet.append(row)
    result = run_json("analyze", saved(work, book), "--asil", "Two=D")
    assert [goal["asil"] for goal in result["hazards"]] == ["B", "D"]
    assert (figures(result), figures(result, 1)) == ((40, 0.975, 0, 40), (10, 0, None, 10))


def test_with_no_latent_ticks_there_is_no_verdict(work):
    sheet = work.write("Component,Mode,Rate (FIT),SPF,DC (%)\nR1,open,9,X,90\nR1,short,1,,", "s.csv")
    [goal] = hiphops_py.analyze(hiphops_py.load(sheet, asil="B")).hazards.values()
    assert (goal.metrics.spfm, goal.metrics.lfm, goal.verdict) == (0.91, None, "undecided")


def test_an_unsure_mapping_is_printed_and_can_be_pasted(work):
    sheet = work.write("Element,Mode,FIT,Effect\na,open,1,dangerous\na,short,3,safe", "s.csv")
    assert "--column single_point=Effect" in run("analyze", sheet).stderr
    confirmed = run("analyze", sheet, "--column", "single_point=Effect")
    assert "75.000%" in confirmed.stdout
    assert "W401" not in confirmed.stderr


def test_an_overlay_may_change_a_rate_and_keeps_the_ticks(work):
    overlay = work.write("components: {a: {failure_modes: {open: 30 FIT}}}")
    sheet = work.write(SMALL + "a,open,10,yes,X,,,\na,short,10,yes,,,,", "s.csv")
    assert figures(run_json("analyze", sheet, "-a", overlay))[:2] == (40, 0.25)


def test_without_latent_ticks_neither_kind_of_fault_has_an_lfm(work):
    sheet = work.write(
        "Component,Mode,FIT,Transient,SPF\nU1,stuck,100,no,X\nU1,drift,100,no,\nU1,flip,100,yes,", "s.csv"
    )
    [goal] = run_json("analyze", sheet)["hazards"]
    by_kind = {kind: (metrics["spfm"], metrics["lfm"]) for kind, metrics in goal["metrics_by_kind"].items()}
    assert by_kind == {"permanent": (0.5, None), "transient": (1, None)}


def test_a_suppliers_sheet_is_one_component(work):
    work.write(
        "Component,Part rate [FIT],Mode,Share,Mechanism,DC\ncore,100,halt,60%,wd,90%\n,,wrong,40%,lockstep,99%\nram,50,flip,100%,,",
        "mcu.csv",
    )
    model = """
        components:
          mcu:
            fmeda: mcu.csv
            outputs: [o]
            failure_modes: {ram flip: 10 FIT}
            effects: {core halt: Omission, core wrong: Omission, ram flip: Omission}
            covered_by: {wd: {core halt: {dc_single: 95%}}}
        hazards: {H: Omission-mcu.o}
    """
    assert figures(run_json("analyze", work.write(model)))[:2] == pytest.approx((110, 1 - (3 + 0.4 + 10) / 110))


def test_evidence_and_timing_columns(work):
    sheet = """
        Component,Designator,Mode,FIT,Source,Safe,Safe reason,Safe fraction,Mechanism,DC latent,Interval,Rationale
        a,U1,open,5,handbook,,,20%,wd,90%,1 h,by injection
        a,U1,short,5,,yes,no path,,,,,

        Mechanism,Handling time [ms],Perceived,Requirements
        wd,36,yes,"R1, R2"

        Hazard,Logic,FTTI,Safe state
        H,a.open,360 ms,off
    """
    model = hiphops_py.load(work.write(sheet, "s.csv"))
    part, mechanism, hazard = model.root.components["a"], model.mechanisms["wd"], model.hazards["H"]
    mode, [cover] = part.failure_modes["open"], mechanism.covers
    assert (part.designator, part.safe_reasons, mode.source, mode.safe_fraction) == (
        "U1",
        {"short": "no path"},
        "handbook",
        0.2,
    )
    assert (cover.interval, cover.rationale, mechanism.perceived, mechanism.requirements) == (
        1,
        "by injection",
        True,
        ("R1", "R2"),
    )
    assert (mechanism.handling_time, hazard.ftti, hazard.safe_state) == (
        pytest.approx(1e-5),
        pytest.approx(1e-4),
        "off",
    )


def test_a_part_may_be_safety_related_for_one_goal_of_a_table(work):
    sheet = "Hazard," + SMALL + "G,a,open,10,yes,X,,,\nG,b,open,90,no,,,,\nH,b,open,90,yes,X,,,"
    assert figures(run_json("analyze", work.write(sheet, "s.csv")))[:2] == (10, 0)


@pytest.mark.parametrize("command", ["verify", "allocate", "explore", "budget"])
def test_studies_need_a_tree(command):
    assert "needs fault trees" in run(command, EXAMPLE).stderr


def test_it_can_be_tested_and_compared(work):
    sheet = saved(work, example())
    suite = work.write(
        f"model: {sheet}\nasil: C\nsnapshot: s.snap\ntests: [{{name: t, spfm: 93.2%, meets_targets: false}}]",
        "s.test.yaml",
    )
    assert (run("test", suite, "--update").exit_code, run("test", suite).exit_code) == (0, 0)
    run("analyze", sheet, "-o", "out")
    assert run("diff", "out/results.json", sheet).exit_code == 0
    saved(work, example(H37=0.6))
    assert run("test", suite).exit_code == 1
    assert "residual_fit 5.25 -> 20.25" in run("diff", EXAMPLE, sheet).stdout
    assert "needs fault trees" in run("convert", sheet, "-o", "tree.svg").stderr


def alone(work, rows, *overlays):
    return hiphops_py.analyze(hiphops_py.load(work.write(rows, "goal.csv"), list(overlays), asil="B"))


def messages(result):
    return " ".join(found.message for found in result.diagnostics)


@pytest.mark.parametrize("header", ["FIT", "Component FIT"])
def test_a_ticked_part_with_no_modes_is_not_safe(work, header):
    head = f"Component,Mode,{header},Safety related,SPF,Mechanism,DC,MPF\n"
    result = alone(work, head + "R1,,50,yes,X,,,\nR2,,40,yes,X,wd,90%,X\n")
    assert result.hazards["goal"].metrics.spfm == pytest.approx(1 - 54 / 90)


@pytest.mark.parametrize("parts", ['"R1, R2, R3"', "C1-C8", "C1-8"])
def test_a_row_for_several_parts_says_that_its_rate_counts_once(work, parts):
    assert "has its rate once" in messages(alone(work, SMALL + f"{parts},open,10,yes,X,,,\n"))
    assert "has its rate once" not in messages(alone(work, SMALL + "U1 core 2,open,10,yes,X,,,\n"))


def test_parts_in_a_table_with_no_ticks_are_named(work):
    rows = SMALL + "R1,open,1,yes,X,,,\n\nComponent,Mode,FIT\nR3,open,500\n"
    assert "no table with ticks lists `R3`" in messages(alone(work, rows))


@pytest.mark.parametrize(
    "overlay",
    [
        {"common_causes": {"heat": {"rate": "99 FIT", "causes": ["R1.open"]}}},
        {"mechanisms": {"wd": {"fails_when": "R1.short"}}},
    ],
)
def test_logic_that_ticks_cannot_follow_is_named(work, overlay):
    rows = SMALL + "R1,open,9,yes,X,wd,90%,X\nR1,short,1,yes,,,,\n"
    assert "take no account" in messages(alone(work, rows, overlay))
    assert "take no account" not in messages(alone(work, rows))


def test_goals_with_no_latent_ticks_have_no_lfm_together(work):
    rows = "Component,Mode,FIT,SPF,Safety goal\nR1,open,1,X,A\nR1,short,9,,A\nR2,open,1,X,B\n"
    assert alone(work, rows).to_dict()["together"]["metrics"]["lfm"] is None


def test_check_audits_the_results_too(work):
    assert run("check", saved(work, example()), "--strict").exit_code == 0
    sheet = saved(work, example(B42=0.95))
    assert run("check", sheet, "--strict").exit_code == 1
    assert audit(run_json("check", sheet)) == audit(run_json("analyze", sheet)) != []


def test_the_terminal_names_more_than_two_false_cells(work):
    shown = run("analyze", saved(work, example(M39=3.25, B41=163, B42=0.95, B43=0.91))).stderr
    assert all(f"{cell})" in shown for cell in ("M39", "B41", "B42", "B43"))


def test_warnings_about_results_are_not_sought_in_check(work):
    model = work.write("failure_modes: {a: 1 FIT}\nhazards: {A: {cause: FALSE}, B: {cause: FALSE}, C: {cause: FALSE}}")
    assert "1 more W302; `--json` lists them" in run("analyze", model).stderr


def test_latent_rates_are_not_called_false_for_want_of_their_ticks(work):
    result = run_json("analyze", saved(work, example()), "--column", "latent=")
    assert "W303" in {found["code"] for found in result["diagnostics"]}
    assert not [message for message in audit(result) if "latent rate" in message]


def test_a_column_does_not_lower_the_titles_asil_in_silence(work):
    sheet = work.write(f"ECU (ASIL D)\n{SMALL.strip()},ASIL\nR1,open,10,yes,X,wd,95%,X,B", "s.csv")
    assert "the title says ASIL D" in run("check", sheet).stderr
    assert "the title says" not in run("check", sheet, "--asil", "D").stderr


def test_results_that_are_not_audited_are_named(work):
    rows = "R1,open,10,yes,X,wd,95%,X,SG1\nR1,open,10,yes,X,wd,90%,X,SG2\nSPFM SG2,99%"
    result = run("check", work.write(f"{SMALL.strip()},Safety goal\n{rows}", "s.csv"), "--asil", "B", "--strict")
    assert result.exit_code == 1
    assert "are not audited" in result.stderr


def test_ticks_have_no_line_for_a_probability():
    assert "probability" not in run("analyze", EXAMPLE).stdout


def test_the_row_that_was_edited_is_not_lost_among_the_others(work):
    rows = SMALL + "".join(f"R{number},open,10,yes,X,wd,90%,X\n" for number in range(10, 30))
    Path("old").mkdir()
    work.write(rows, "old/s.csv")
    work.write(rows, "s.csv")
    work.write("model: s.csv\nasil: D\nsnapshot: s.txt", "s.test.yaml")
    assert run("test", "s.test.yaml", "--update").exit_code == 0
    work.write(rows.replace("R29,open,10,yes,X,wd,90%", "R29,open,10,yes,X,wd,60%"), "s.csv")
    assert "R29.open].now 0.9 -> 0.6" in run("diff", "old/s.csv", "s.csv", "--asil", "D").stdout
    failure = run("test", "s.test.yaml").stdout
    assert "R29.open].now = 0.6" in failure
    assert "].share" not in failure


def test_a_test_file_is_told_from_a_model(work):
    result = run("analyze", work.write("model: s.csv\ntests: [{meets_targets: true}]", "s.test.yaml"))
    assert (result.exit_code, result.stderr.count("error[")) == (2, 1)
    assert "hiphops test" in result.stderr
