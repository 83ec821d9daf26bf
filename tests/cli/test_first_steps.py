"""What a newcomer with a Simulink model is told on the way from assumed failures to real ones."""

import openpyxl
import pytest
from helpers import run, run_json
from simulink_files import slx

ECU = (
    {"in": "Inport", "Set\npoint": "Constant", "sum": "Sum Ports=[2,1]", "cmd": "Outport"},
    ["in>sum:1", "Set\npoint>sum:2", "sum>cmd"],
)
PLANT = ({"Blade pitch": "Inport", "lag": "Gain", "speed": "Outport"}, ["Blade pitch>lag", "lag>speed"])
LOOP = (
    {"ecu": ("SubSystem", ECU), "Turbine": ("SubSystem", PLANT), "scope": "Scope Ports=[1]"},
    ["ecu>Turbine", "Turbine>ecu,scope"],
)
NOTES = """
    hazards: {Wrong: Value-ecu.cmd}
    components:
      ecu: {failure_modes: {wrong: 1 FIT}, effects: {wrong: Value}}
      ecu.Set point: {failure_modes: {corrupt: 1 FIT}, effects: {corrupt: Value}}
"""
ANNOTATED = ("m.slx", "-a", "a.yaml")


@pytest.fixture(autouse=True)
def files(work):
    work.write(slx(*LOOP), "m.slx")
    work.write(NOTES, "a.yaml")


def test_scopes_as_hazards_come_with_the_way_out():
    told = run("check", "m.slx", "--assume-failures").stderr
    assert "for want of outputs, each display counts as a hazard (1 in all)" in told
    assert "name the real `hazards`" in told
    assert "as hazard" not in run("check", *ANNOTATED, "--assume-failures").stderr


def test_a_subsystems_own_fault_is_not_blamed_for_what_comes_from_inside():
    [hazard] = run_json("explain", *ANNOTATED, "ecu.Set point.corrupt")["hazards"]
    assert {step["name"]: step["rule"] for step in hazard["path"]}["Value-ecu.cmd"] == "wrong, or from inside"


@pytest.mark.parametrize(
    ("name", "help"),
    [
        ("corrupt", "with its mode: `ecu.Set point.corrupt`\n"),
        ("ecu.Set point", "with its mode: `ecu.Set point.corrupt`\n"),
        ("ecu/Set point", "with its mode: `ecu.Set point.corrupt`\n"),
        ("ecu", "with its mode: `ecu.Set point.corrupt`, `ecu.wrong`\n"),
        ("ecu.sum", "that part has no failure modes"),
        ("ecu.sum.assumed_failure", "only with `--assume-failures`"),
        ("ecu.wrnog", "did you mean `ecu.wrong`"),
    ],
)
def test_explain_helps_with_half_a_name(name, help):
    result = run("explain", *ANNOTATED, name)
    assert result.exit_code == 2
    assert help in result.stderr


def test_show_spells_the_ports_for_a_hazard():
    assert 'inputs: "Blade pitch"; outputs: speed' in run("show", "m.slx", "Turbine").stdout


def test_an_unknown_input_is_no_unused_mode_before_there_are_hazards(work):
    work.write(slx({"adc": "S-Function Ports=[0,1]", "out": "Outport"}, ["adc>out"]), "adc.slx")
    assert {found["code"] for found in run_json("check", "adc.slx")["diagnostics"]} == {"W211", "W409"}


def test_a_first_fmea_follows_the_cover():
    run("analyze", "m.slx", "--assume-failures", "-o", "first", "--formats", "xlsx")
    run("analyze", *ANNOTATED, "-o", "real", "--formats", "xlsx")
    assert openpyxl.load_workbook("first/analysis.xlsx").sheetnames[:2] == ["Cover", "FMEA"]
    assert openpyxl.load_workbook("real/analysis.xlsx").sheetnames[:2] == ["Cover", "Summary"]


def test_a_plant_that_stands_in_opens_the_loop(work):
    notes = """
        classes: [Failure]
        hazards:
          WrongPitch: 'Failure-Turbine."Blade pitch"'
          WrongSpeed: Failure-Turbine.speed
        components:
          Turbine:
            stand_in: true
            failure_modes: {sensor fault: }
            deviations: {Failure-outputs: '"sensor fault"'}
            ignores: [ANY-inputs]
    """
    work.write(notes, "a.yaml")
    result = run("analyze", *ANNOTATED, "--assume-failures")
    assert "3 cut sets: 3 of order 1" in result.stdout
    assert "1 cut set: 1 of order 1\n      Turbine.sensor fault" in result.stdout
    assert "W201" not in result.stderr
