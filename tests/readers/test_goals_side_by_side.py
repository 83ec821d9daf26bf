"""An FMEDA with a group of columns for each goal. The figures are by hand."""

import pytest
from helpers import run, run_json
from sheeting import refusal, saved, workbook

SHARED = "Ref. Des.,Part FIT,Safety related,Mode,Share"
GROUP = "SPF,Mechanism,DC,Residual FIT,Violates SG with 2nd fault?,Latent coverage"
BANDS = "SG1: No torque (ASIL D),,,,,,SG2: No loss (ASIL B),,,,,"
ROWS = """R1,100,yes,open,60%,X,wd,99%,0.6,X,100%,X,wd,90%,6,X,50%
,,,short,40%,,wd,,,X,90%,X,,,40,,
R2,100,yes,open,100%,,,,,,,,,,,X,
"""
SHEET = f",,,,,{BANDS}\n{SHARED},{GROUP},{GROUP}\n{ROWS}"
HEADERS = {
    "under the bands": SHEET,
    "beside the bands": f"{SHARED},{BANDS},Remarks\n,,,,,{GROUP},{GROUP},\n{ROWS}",
    "merged": workbook(
        f"{SHARED},{BANDS}\n,,,,,{GROUP},{GROUP}\n{ROWS}", merged=[*(f"{c}1:{c}2" for c in "ABCDE"), "F1:K1", "L1:Q1"]
    ),
    "three rows": f",,,,,{BANDS}\n,,,,{',Single-point faults,,,,Latent faults,' * 2}\n"
    f"{SHARED}{',Violates goal,Mechanism,Coverage,FIT,Violates goal,Coverage' * 2}\n{ROWS}",
}
FIGURES = [pytest.approx((1 - 0.6 / 200, 1 - 4 / 199.4)), pytest.approx((1 - 46 / 200, 1 - 127 / 154))]


def figures(result):
    return [(goal["metrics"]["spfm"], goal["metrics"]["lfm"]) for goal in result["hazards"]]


def warnings(result):
    return [found["message"] for found in result["diagnostics"] if found["severity"] == "warning"]


@pytest.mark.parametrize("layout", HEADERS)
def test_each_band_is_a_goal(work, layout):
    result = run_json("analyze", saved(work, HEADERS[layout]))
    assert [(goal["name"], goal["asil"]) for goal in result["hazards"]] == [("SG1", "D"), ("SG2", "B")]
    assert figures(result) == FIGURES
    assert not warnings(result)


def test_a_band_may_be_a_name_and_an_asil(work):
    sheet = "ECU (ASIL D)\n" + SHEET.replace("SG1: ", "").replace("SG2: ", "")
    goals = run_json("analyze", saved(work, sheet))["hazards"]
    assert {goal["name"]: goal["asil"] for goal in goals} == {"No torque": "D", "No loss": "B"}


@pytest.mark.parametrize("results", ["SPFM,,,,,99.7%,,,,,,87%", "SPFM SG1,99.7%\nSPFM SG2,87%"])
def test_each_goal_is_audited_against_its_own_results(work, results):
    [message] = warnings(run_json("analyze", saved(work, SHEET + results)))
    assert "87% as the SPFM, and its own inputs give 77%" in message


def test_a_goal_gets_no_coverage_from_its_neighbour(work):
    sheet = f",,,,,SG1,,SG2,,,\n{SHARED},SPF,MPF,SPF,MPF,Mechanism,DC\nR1,10,yes,open,100%,X,,X,X,wd,90%"
    assert [spfm for spfm, _ in figures(run_json("analyze", saved(work, sheet)))] == [0, pytest.approx(0.9)]


def test_beside_a_model_each_coverage_is_for_its_goal(work):
    model = work.write("""
        components: {R1: {outputs: [out], deviations: {Omission-out: open}}, R2: {}}
        mechanisms: {wd: {fails_when: FALSE}}
        hazards: {SG1: {cause: Omission-R1.out}, SG2: {cause: Omission-R1.out}}
    """)
    goals = run_json("analyze", model, "-a", saved(work, SHEET))["hazards"]
    assert [goal["metrics"]["residual_fit"] for goal in goals] == pytest.approx([0.6, 6])


@pytest.mark.parametrize("bands", ["SG1 permanent,,,,,,SG1 transient,,,,,", ",,SG1,,,,,,SG2,,,", ",,,,,,,,,,,"])
def test_groups_that_are_not_clearly_goals_are_refused(work, bands):
    assert "rename one of columns F and L" in refusal(work, SHEET.replace(BANDS, bands))


def test_a_fault_in_the_shared_columns_is_named_once(work):
    assert run("check", saved(work, SHEET.replace("40%", "30%"))).stderr.count("the shares of `R1`") == 1
