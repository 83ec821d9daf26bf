import csv
import json
import subprocess
import zipfile

import openpyxl
import pytest
from helpers import MODELS, VALVE, needs_program, run, run_json
from lxml import etree

import hiphops_py as hh
from hiphops_py.writers.tables import Column, Table
from hiphops_py.writers.workbook import fmeda, sheets


def summary(path):
    sheet = openpyxl.load_workbook(path, data_only=True)["Summary"]
    return {"headline": sheet["A1"].value} | {
        row[2]: row[3] for row in sheet.iter_rows(min_row=5, max_row=10, values_only=True)
    }


def recalculated(work, changes):
    """Saving with openpyxl drops the stored values, so all that is read back comes from LibreOffice."""
    book = openpyxl.load_workbook("out/analysis.xlsx")
    for row in book["FMEDA ValveStuckClosed"].iter_rows(min_row=fmeda.FIRST_ROW):
        for column, value in changes.get(f"{row[0].value}.{row[3].value}", {}).items():
            row[column].value = value
    book.save("changed.xlsx")
    recalculate(work, "changed.xlsx")
    return summary("new/changed.xlsx")


def recalculate(work, *names):
    profile = f"-env:UserInstallation={(work.folder / 'profile').as_uri()}"
    subprocess.run(
        ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", "new", *names],
        check=True,
        capture_output=True,
    )


PAIR = """
mission_time: 100000 h
components:
  a: {rate: 2000 FIT, failure_modes: {bad: 1%, ok: 99%}, safe: [ok]}
  b: {rate: 1000 FIT, failure_modes: {bad: 100%}}
mechanisms: {t: {fails_when: FALSE, covers: {a.bad: {dc_latent: 100%}, b.bad: {dc_latent: 99.5%}}}}
hazards: {H: {cause: a.bad AND b.bad, asil: D}}
"""
TWO_GOALS = """
components:
  a: {failure_modes: {x: 60 FIT}}
  b: {failure_modes: {x: 60 FIT}}
  c: {failure_modes: {x: {probability: 1e-4}}}
hazards: {A: {cause: a.x, targets: {pmhf: 100 FIT}}, B: {cause: b.x, targets: {pmhf: 100 FIT}}, C: c.x}
"""
ODD_NAMES = ["Clogged FILTER(oil)", "SINGLE(x)", "a\uffffb", "esc\x1b[31m", "_x0041_", "_xlfn.A", 'a"b@c#!', "<&>"]


def odd_model():
    parts = {name: {"description": name, "failure_modes": {"f": "500 FIT"}} for name in ODD_NAMES}
    cause = " OR ".join('"' + name.replace('"', '\\"') + '".f' for name in ODD_NAMES)
    return json.dumps({"components": parts, "hazards": {name: {"cause": cause, "asil": "B"} for name in ODD_NAMES}})


@needs_program("soffice")
def test_the_headline_after_a_recalculation(work):
    cases = {
        "untouched": (PAIR, {}, "All targets are met"),
        "same_totals": (PAIR, {"E10": 0.99, "E11": 0.01}, "A target is undecided"),
        "two_goals": (TWO_GOALS, {}, "All targets are met"),
        "odd_names": (odd_model(), {}, "A target is MISSED"),
    }
    for name, (model, changes, _) in cases.items():
        work.analyze(model, "m.json" if model.startswith("{") else "m.yaml").write(name)
        book = openpyxl.load_workbook(f"{name}/analysis.xlsx")
        for cell, value in changes.items():
            book["FMEDA H"][cell] = value
        book.save(f"{name}.xlsx")
    recalculate(work, *(f"{name}.xlsx" for name in cases))
    assert [summary(f"new/{name}.xlsx")["headline"] for name in cases] == [case[2] for case in cases.values()]
    assert summary("new/same_totals.xlsx")["PMHF, fault tree (FIT)"] == "run again"
    verdicts = {
        name: [cell.value for cell in openpyxl.load_workbook(f"new/{name}.xlsx", data_only=True)["Summary"]["F"]]
        for name in ("two_goals", "odd_names")
    }
    assert "MISSED" not in verdicts["two_goals"]
    assert verdicts["odd_names"].count("MISSED") == 2 * len(ODD_NAMES)  # the SPFM and the PMHF


def test_any_name_gives_well_formed_parts(work):
    work.analyze(odd_model(), "m.json").write("out")
    with zipfile.ZipFile("out/analysis.xlsx") as book:
        parts = [etree.fromstring(book.read(name)) for name in book.namelist()]
    assert not [formula.text for part in parts for formula in part.iter("{*}f") if "_xlfn" in formula.text]


@needs_program("dot")
def test_any_name_gives_a_well_formed_drawing(work):
    run_json("convert", work.write(odd_model(), "m.json"), "-o", "t.dot")
    drawing = etree.fromstring(subprocess.run(["dot", "-Tsvg", "t.dot"], check=True, capture_output=True).stdout)
    assert "Clogged FILTER(oil)" in "".join(drawing.itertext())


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


def mixed_model(coverage):
    return f"""
components:
  a: {{rate: 200 FIT, failure_modes: {{x: {{share: 60%, safe_fraction: 25%}}, y: 40%}}}}
  b: {{failure_modes: {{y: 80 FIT}}}}
  ram: {{failure_modes: {{upset: {{rate: 9000 FIT, transient: true}}}}}}
common_causes: {{both: {{beta: 10%, members: [a.y, b.y]}}}}
mechanisms:
  ecc: {{fails_when: FALSE, covers: {{ram.upset: {{dc_single: 99.99%, dc_latent: 100%}}}}}}
  feel: {{fails_when: FALSE, perceived: true, covers: {{a.y: {{dc_latent: 90%}}, a.x: {{dc_single: {coverage}, dc_latent: 90%}}}}}}
hazards: {{H: {{cause: a.x OR (a.y AND b.y) OR ram.upset, asil: B}}}}
"""


def stored_cells(path):
    book = openpyxl.load_workbook(path, data_only=True)
    return {
        (sheet.title, cell.coordinate): cell.value
        for sheet in book
        for row in sheet.iter_rows()
        for cell in row
        if cell.value not in (None, "")
    }


def verdicts_in(path):
    rows = openpyxl.load_workbook(path, data_only=True)["Summary"].iter_rows(min_row=5, values_only=True)
    return {row[2]: (row[3], row[5]) for row in rows if row[2] in ("SPFM", "LFM") and row[5]}


@needs_program("soffice")
def test_every_formula_recalculates_to_the_compilers_figure_and_verdict(work):
    """With safe fractions, a beta factor, perceived faults, and transient faults that pad the SPFM."""
    padded = work.analyze(mixed_model("50%"))
    padded.write("mixed")
    hh.analyze(hh.load(MODELS / "bmu.yaml")).write("bmu")
    for name in ("mixed", "bmu"):
        openpyxl.load_workbook(f"{name}/analysis.xlsx").save(f"{name}.xlsx")
    book = openpyxl.load_workbook("mixed/analysis.xlsx")
    [row] = [
        row for row in book["FMEDA H"].iter_rows(min_row=fmeda.FIRST_ROW) if (row[0].value, row[3].value) == ("a", "x")
    ]
    row[7].value = 0.99
    book.save("edited.xlsx")
    recalculate(work, "mixed.xlsx", "bmu.xlsx", "edited.xlsx")
    for name in ("mixed", "bmu"):
        assert stored_cells(f"new/{name}.xlsx") == pytest.approx(stored_cells(f"{name}/analysis.xlsx"), abs=1e-9)
    spfm, verdict = verdicts_in("new/mixed.xlsx")["SPFM"]
    assert (spfm > 0.99, verdict) == (True, "MISSED")  # for permanent faults alone, 1 - 53/272
    targets = work.hazard(mixed_model("99%")).targets
    assert targets["spfm"].met
    assert verdicts_in("new/edited.xlsx") == {
        name.upper(): (pytest.approx(targets[name].value), "met" if targets[name].met else "MISSED")
        for name in ("spfm", "lfm")
    }


def test_cells_come_back_as_they_were_written(work):
    cells = [1, True, 1.0, False, 0, " a & <b> ", "<r>x</r>", "a\nb", "事故", 1e-300, "x", 2, "x", None, float("inf")]
    with open("t.xlsx", "wb") as file, sheets.open_book(file) as book:
        book.add_table(Table("T", [Column("a", "A"), Column("b", "B", "number")], [[cell, cell] for cell in cells]))
    words = {"True": "yes", "False": "no", "inf": "∞"}
    expected = [(words.get(str(cell), cell),) * 2 for cell in cells]
    for read_only in (True, False):
        rows = openpyxl.load_workbook("t.xlsx", read_only=read_only)["T"].iter_rows(min_row=2, values_only=True)
        assert list(rows) == expected


def test_a_fault_keeps_each_goals_own_coverage_and_class(work):
    model = """
    components: {a: {failure_modes: {x: 100 FIT}}, b: {failure_modes: {x: 10 FIT}}}
    mechanisms:
      m: {fails_when: FALSE, covers: {a.x: {dc_single: 90%, hazards: [A]}}}
      n: {fails_when: FALSE, covers: {a.x: {dc_single: 60%, hazards: [B]}}}
    hazards: {A: a.x, B: a.x, C: a.x, D: a.x AND b.x}
    """
    work.analyze(model).write("out", formats="csv,xlsx")
    book = openpyxl.load_workbook("out/analysis.xlsx", data_only=True)
    assert [book[f"FMEDA {goal}"]["I10"].value for goal in "ABCD"] == [10, 40, 100, 0]
    rows = csv.DictReader((work.folder / "out/fmeda.csv").read_text("utf-8-sig").splitlines())
    assert [row["single_point_or_residual_fit"] for row in rows if row["component"] == "a"] == [
        "10.0",
        "40.0",
        "100.0",
        "",
    ]


def test_the_headline_reads_the_verdicts_of_all_goals_that_have_a_mean(work):
    modes = {name: {"rate": "1 FIT", "test_interval": "100 h"} for name in "abcdef"}
    hazards = {name.upper(): {"cause": name, "targets": {"pmhf": "10 FIT"}} for name in modes}
    work.analyze({"failure_modes": modes, "hazards": hazards}).write("out", formats="xlsx")
    sheet = openpyxl.load_workbook("out/analysis.xlsx")["Summary"]
    last_read = int(sheet["A1"].value.partition("F4:F")[2].partition(",")[0])
    verdicts = [cell.row for cell in sheet["F"][4:] if "MISSED" in str(cell.value)]
    assert len(verdicts) == 6 and max(verdicts) <= last_read
