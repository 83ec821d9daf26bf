"""Open and accepted warnings, and the warnings about wires and loops that carry nothing."""

import csv

import openpyxl
import pytest
from helpers import codes, run, run_json, run_process

CELLS = """
components:
  cell1: {inputs: [sense], outputs: [out], failure_modes: {open: 1 FIT}, effects: {open: Omission}}
  cell2: {inputs: [sense], outputs: [out], failure_modes: {open: 1 FIT}, effects: {open: Omission}}
hazards: {H: {cause: Omission-cell1.out OR Omission-cell2.out, targets: {pmhf: 10 FIT}}}
"""


@pytest.mark.parametrize(
    ("where", "still_open"),
    [("", 0), ("cell*", 0), ("'**.sense'", 0), ("cell1", 1), ("cell1.sense", 1), ("model.yaml", 0), ("cell", 2)],
)
def test_where_says_which_warnings_are_accepted(work, where, still_open):
    work.write(f"accept: [{{code: W204, reason: Not fitted, where: {where}}}]", "a.yaml")
    result = run_json("analyze", work.write(CELLS), "-a", "a.yaml")
    reasons = [found["accepted"] for found in result["diagnostics"] if found["code"] == "W204"]
    assert sorted(reasons, key=bool) == [None] * still_open + ["Not fitted"] * (2 - still_open)
    assert result["hazards"][0]["open_warnings"] == still_open
    assert ("W217" in {found["code"] for found in result["diagnostics"]}) == (still_open == 2)


def test_met_never_stands_alone_while_warnings_are_open(work):
    printed = run_process("analyze", work.write(CELLS), "-o", "out").stdout
    assert "targets met, with 2 open warnings" in printed
    assert "met, with 2 open warnings" in (work.folder / "out/report.html").read_text()
    assert "2 open warnings" in openpyxl.load_workbook("out/analysis.xlsx", data_only=True)["Summary"]["A1"].value


def test_an_accepted_warning_leaves_the_checks_and_stays_in_the_documents(work):
    work.write(CELLS + "accept: [{code: W204, reason: Not fitted}]")
    work.write("{model: model.yaml, tests: [{max_warnings: 0}]}", "m.test.yaml")
    result = run("analyze", "model.yaml", "-o", "out")
    assert (result.stderr, "H: targets met\n" in result.stdout) == ("", True)
    assert (run("check", "model.yaml", "--strict").exit_code, run("test").exit_code) == (0, 0)
    assert "Reason: Not fitted" in (work.folder / "out/report.html").read_text()
    assert (
        next(openpyxl.load_workbook("out/analysis.xlsx")["Assumptions"].iter_rows(2, values_only=True))[0]
        == "Accepted W204"
    )
    run_json("convert", "model.yaml", "-o", "again.yaml")
    assert run("check", "again.yaml", "--strict").exit_code == 0


def test_a_warning_about_results_is_accepted_by_its_hazard(work):
    model = work.write("""
        failure_modes: {a: 10 FIT, b: 10 FIT}
        hazards: {G: {cause: a AND b, targets: {pmhf: 10 FIT}}, H: {cause: a AND b, targets: {pmhf: 10 FIT}}}
        accept: [{code: W304, where: H, reason: Both are tested}]
    """)
    assert [hazard["open_warnings"] for hazard in run_json("analyze", model)["hazards"]] == [1, 0]
    assert run("check", model, "--strict").exit_code == 0
    assert "W217" not in run("analyze", model, "--hazard", "G").stderr


@pytest.mark.parametrize(
    "entry", ["{code: W204}", "{code: W204, reason: ' '}", "{code: E105, reason: x}", "{reason: x}"]
)
def test_an_acceptance_needs_a_warning_and_a_reason(work, entry):
    assert codes(work.errors(f"accept: [{entry}]")) in (["E005"], ["E006"])


def test_with_no_hazard_nothing_is_safe(work):
    result = run_json("analyze", work.write("failure_modes: {a: 1 FIT}"), "-o", "out")
    assert result["fmea"] == [{"event": "a", "effects": [], "analysed": False}]
    [row] = csv.DictReader((work.folder / "out/fmea.csv").read_text("utf-8-sig").splitlines())
    assert row["class"] == "not analysed"


@pytest.mark.parametrize(
    ("inner", "outer", "unconnected"),
    [
        ("in -> cpu.in", "pedal.out -> ecu.in, ecu.out -> motor.in", ["ecu.out"]),
        ("cpu.out -> out", "pedal.out -> ecu.in, ecu.out -> motor.in", ["ecu.cpu.in"]),
        ("in -> cpu.in, cpu.out -> out", "pedal.out -> ecu.in", ["motor.in"]),
        ("in -> cpu.in, cpu.out -> out", "pedal.out -> ecu.in, ecu.out -> motor.in", []),
    ],
)
def test_any_missing_wire_is_reported(work, inner, outer, unconnected):
    result = work.analyze(f"""
        components:
          pedal: {{outputs: [out], failure_modes: {{open: 900 FIT}}, deviations: {{Omission-out: open}}}}
          ecu: {{inputs: [in], outputs: [out], components: {{cpu: {{inputs: [in], outputs: [out]}}}}, connections: [{inner}]}}
          motor: {{inputs: [in], outputs: [out]}}
        connections: [{outer}]
        hazards: {{H: Omission-motor.out}}
    """)
    assert [found.message.split("`")[1] for found in result.diagnostics if found.code == "W204"] == unconnected
    assert result.hazards["H"].cut_sets.count == (not unconnected)


def test_a_commented_block_is_named_with_the_port_that_it_leaves_open(work):
    blocks = 'Block {\nBlockType Constant\nName "Src"\n}\nBlock {\nBlockType Gain\nName "Amp"\nCommented "on"\n}\n'
    blocks += 'Block {\nBlockType Outport\nName "Y"\n}\n'
    lines = "".join(
        f'Line {{\nSrcBlock "{a}"\nSrcPort 1\nDstBlock "{b}"\nDstPort 1\n}}\n'
        for a, b in (["Src", "Amp"], ["Amp", "Y"])
    )
    printed = run(
        "analyze", work.write(f"Model {{\nSystem {{\n{blocks}{lines}}}\n}}\n", "m.mdl"), "--assume-failures"
    ).stderr
    assert "commented out, so no signal passes them: `Amp`" in printed
    assert "[W204]: the output `Y`" in printed


@pytest.mark.parametrize(("loops", "is_named"), [("", True), ("loops: {O: needs_cause}", False)])
def test_a_loop_that_cannot_start_is_named(work, loops, is_named):
    result = work.analyze(f"""
        components: {{A: {{inputs: [in], outputs: [out], failure_modes: {{f: 1 FIT}}, deviations: {{O-out: f AND O-in}}}}}}
        connections: [A.out -> A.in]
        hazards: {{H: O-A.out}}
        {loops}
    """)
    assert any("O-A.out -> O-A.out" in found.message for found in result.diagnostics) == is_named
