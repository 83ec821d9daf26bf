"""Our own workbook read back: an edit there gives what the same edit to the model gives."""

import subprocess
from pathlib import Path

import openpyxl
import pytest
from helpers import VALVE, needs_program, run, run_json

MODEL = """
    pmhf_method: fault_tree
    components:
      a: {outputs: [o], rate: RATE FIT, failure_modes: {open: OPEN%, short: SHORT%}, effects: {open: Omission}, safe: [short]}
      wd: {factor: FACTOR, failure_modes: {stuck: {rate: 20 FIT, test_interval: 10 h}}}
    mechanisms: {watch: {fails_when: wd.stuck, covers: {a.open: {dc_single: SINGLE%, dc_latent: LATENT%}}}}
    hazards: {"Loss of the output for longer than a sheet's name": {cause: Omission-a.o, asil: B}}
"""
AS_WRITTEN = {"RATE": 100, "OPEN": 60, "SHORT": 40, "SINGLE": 90, "LATENT": 80, "FACTOR": 2}
EDITS = [
    ({}, {}),
    ({"SINGLE": 60}, {("open", "Coverage"): 0.6}),
    ({"SINGLE": 99.9}, {("open", "Coverage"): 0.999}),
    ({"LATENT": 99}, {("open", "Latent coverage"): 0.99}),
    ({"RATE": 300}, {("open", "Component rate (FIT)"): 300}),
    ({"FACTOR": 5}, {("stuck", "Component rate (FIT)"): 100}),
    ({"OPEN": 70, "SHORT": 30}, {("open", "Share of rate"): 0.7, ("short", "Share of rate"): 0.3}),
]


def model(work, name="model.yaml", **changes):
    text = MODEL
    for key, value in (AS_WRITTEN | changes).items():
        text = text.replace(key, str(value))
    return work.write(text, name)


def edited(work, cells):
    run("analyze", model(work), "-o", "out")
    book = openpyxl.load_workbook("out/analysis.xlsx")
    [sheet] = [sheet for sheet in book if sheet.title.startswith("FMEDA")]
    header = next(row for row in sheet.values if "Failure mode" in row)
    for (mode, title), value in cells.items():
        row = next(row for row in sheet.rows if row[header.index("Failure mode")].value == mode)
        row[header.index(title)].value = value
    book.save("edited.xlsx")
    return "edited.xlsx"


def figures(*arguments):
    [goal] = run_json("analyze", *arguments)["hazards"]
    metrics = goal["metrics"]
    return [
        metrics["spfm"],
        metrics["lfm"],
        metrics["pmhf_fit"]["rate_sum"],
        metrics["pmhf_fit"]["fault_tree"],
        goal["probability"],
    ]


@pytest.mark.parametrize(("changes", "cells"), EDITS)
def test_an_edit_is_the_same_edit_to_the_model(work, changes, cells):
    expected, book = figures(model(work, "changed.yaml", **changes)), edited(work, cells)
    assert figures("model.yaml", "-a", book) == pytest.approx(expected, rel=1e-9)
    assert figures(book)[:3] == pytest.approx(expected[:3], rel=1e-9)


def test_the_table_of_results_stands_alone(work):
    expected = figures(model(work), "-o", "out")
    assert figures("out/fmeda.csv")[:3] == pytest.approx(expected[:3])


def test_an_edited_tick_is_named(work):
    book = edited(work, {("open", "Violates the goal with no mechanism"): None})
    assert "follow from the model" in run("analyze", "model.yaml", "-a", book).stderr


@needs_program("soffice")
def test_saved_by_libreoffice(work):
    book, expected = edited(work, {("open", "Coverage"): 0.6}), figures(model(work, "changed.yaml", SINGLE=60))
    profile = f"-env:UserInstallation={Path('profile').absolute().as_uri()}"
    for kind in ("xlsx", "ods"):
        subprocess.run(["soffice", profile, "--headless", "--convert-to", kind, "--outdir", "saved", book], check=True)
        assert figures("model.yaml", "-a", f"saved/edited.{kind}") == pytest.approx(expected, rel=1e-9)


@needs_program("soffice")
def test_a_coverage_of_the_valve_edited_in_a_libreoffice_document(work):
    def convert(name, kind):
        profile = f"-env:UserInstallation={Path('profile').absolute().as_uri()}"
        subprocess.run(["soffice", profile, "--headless", "--convert-to", kind, name], check=True)

    run("analyze", VALVE, "-o", ".")
    convert("analysis.xlsx", "fods")
    before, row, after = Path("analysis.fods").read_text("utf-8").partition('table:name="FMEDA')
    at = after.index('office:value="0.9"', after.index(">T71<"))
    work.write(before + row + after[:at] + after[at:].replace('"0.9"', '"0.6"', 1), "edited.fods")
    convert("edited.fods", "xlsx")
    changed = work.write("components: {T71: {covered_by: {SM1: {short: {dc_single: 60%, dc_latent: 80%}}}}}", "a.yaml")
    assert figures(VALVE, "-a", "edited.xlsx") == pytest.approx(figures(VALVE, "-a", changed), rel=1e-9)
    assert figures(VALVE, "-a", changed) != figures(VALVE)
