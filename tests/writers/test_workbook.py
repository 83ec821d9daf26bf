import csv
import subprocess

import openpyxl
import pytest
from helpers import VALVE, needs_program, run, run_json

import hiphops_py as hh
from hiphops_py.writers.workbook import fmeda, sheets


def summary(path):
    sheet = openpyxl.load_workbook(path, data_only=True)["Summary"]
    return {"headline": sheet["A1"].value} | {
        row[2]: row[3] for row in sheet.iter_rows(min_row=5, max_row=10, values_only=True)
    }


def recalculated(work, changes):
    """Saving with openpyxl drops the stored values, so all that is read back comes from LibreOffice."""
    book = openpyxl.load_workbook("out/analysis.xlsx")
    for row in book["FMEDA ValveStuckClosed"].iter_rows(min_row=7):
        for column, value in changes.get(f"{row[0].value}.{row[3].value}", {}).items():
            row[column].value = value
    book.save("changed.xlsx")
    profile = f"-env:UserInstallation={(work.folder / 'profile').as_uri()}"
    subprocess.run(
        ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", "new", "changed.xlsx"],
        check=True,
        capture_output=True,
    )
    return summary("new/changed.xlsx")


@needs_program("soffice")
def test_libreoffice_recalculates_to_what_the_compiler_gives(work):
    run_json("analyze", VALVE, "-o", "out")
    assert recalculated(work, {}) == pytest.approx(summary("out/analysis.xlsx"))
    assert (summary("out/analysis.xlsx")["SPFM"], summary("out/analysis.xlsx")["LFM"]) == pytest.approx(
        (0.93204, 0.89989), abs=1e-5
    )
    for cells, old, new, headline in (
        ({"MCU.all": {7: 0.6}}, "MCU.all: {dc_single: 90%", "MCU.all: {dc_single: 60%", "A target is MISSED"),
        (
            {"R13.open": {7: 0.9}},
            "      MCU.all:",
            "      R13.open: {dc_single: 90%}\n      MCU.all:",
            "A target is undecided",
        ),
    ):
        metrics, found = work.hazard(VALVE.read_text().replace(old, new)).metrics, recalculated(work, cells)
        expected = [
            metrics.spfm,
            metrics.lfm,
            metrics.pmhf_fit.rate_sum,
            metrics.pmhf_fit.dual_point_estimate,
            "run again",
        ]
        names = ["SPFM", "LFM", "PMHF, rate sum (FIT)", "PMHF, dual-point estimate (FIT)", "PMHF, fault tree (FIT)"]
        assert ([found[name] for name in names], found["headline"]) == (pytest.approx(expected), headline)


def test_names_stay_text_and_sheet_names_are_valid(work):
    names = ["=1+41", "-5V", "@x"]
    part = {"description": "=2+2", "failure_modes": dict.fromkeys(names, "1 FIT")}
    cause = " OR ".join(f'"{name}"."{name}"' for name in names)
    hazards = {name: {"cause": cause, "asil": "D"} for name in ("x" * 40 + "a", "X" * 40 + "b", "=a/b:[c]'?")}
    work.analyze({"name": "=3+3", "components": dict.fromkeys(names, part), "hazards": hazards}, "m.json").write("out")
    book = openpyxl.load_workbook("out/analysis.xlsx")
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row if isinstance(cell.value, str)]
    assert set(names) <= {cell.value for cell in cells if cell.data_type == "s"}
    assert not [
        cell.value for cell in cells if cell.data_type == "f" and any(t in cell.value for t in ("1+41", "2+2", "3+3"))
    ]
    assert sum(name.startswith("FMEDA") for name in book.sheetnames) == 3
    for path in (work.folder / "out").glob("*.csv"):
        assert not [
            cell
            for row in csv.reader(path.read_text("utf-8-sig").splitlines())
            for cell in row
            if cell[:1] in list("=+-@")
        ]


def test_too_many_rows_are_cut_with_a_note_and_give_no_partial_totals(work, monkeypatch):
    for module in (sheets, fmeda):
        monkeypatch.setattr(module, "MOST_ROWS", 30)
    hh.analyze(hh.load(VALVE)).write("out")
    book = openpyxl.load_workbook("out/analysis.xlsx")
    assert book["FMEDA ValveStuckClosed"]["A30"].value.startswith("CUT SHORT")
    assert book["Summary"]["D6"].value == pytest.approx(0.93204, abs=1e-5)


@pytest.mark.parametrize("obstacle", ["read-only", "open"])
def test_a_workbook_in_use_survives(work, obstacle):
    old = work.write("old", "out/analysis.xlsx")
    old.chmod(0o444) if obstacle == "read-only" else work.write("", "out/~$analysis.xlsx")
    result = run("analyze", VALVE, "-o", "out")
    assert (result.exit_code, f"it is {obstacle}" in result.stderr, old.read_text()) == (2, True, "old")
    assert not (work.folder / "out/results.json").exists()


def test_effects_at_each_level(work):
    hh.analyze(hh.load(VALVE)).write("out")
    header, *rows = openpyxl.load_workbook("out/analysis.xlsx")["FMEA (AIAG-VDA)"].iter_rows(
        min_row=4, values_only=True
    )
    [row] = [dict(zip(header, row, strict=True)) for row in rows if (row[1], row[11]) == ("R3", "open")]
    effects = [row[key] for key in ("Local effect", "Next-level effect", "End effect", "Severity (S)")]
    assert effects == ["Omission at out", "Omission-C13.out", "ValveStuckClosed (direct)", None]
