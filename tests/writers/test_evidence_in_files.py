"""The evidence reaches the CSV, the workbook and the report, and the workbook can be read on paper."""

import csv
import subprocess

import openpyxl
import pytest
from helpers import MODELS, needs_program, run_json
from lxml import etree

from hiphops_py.writers.workbook.fmeda import FIRST_ROW

MODEL = """
document: {title: Pump <b>drive</b>, number: R&G-7, revision: C, author: Safety team, date: 3 May}
mission_profile:
  - {share: 20%, temperature: 40 C}
  - {share: 70%, temperature: 85 C}
  - {share: 10%, temperature: 105 C}
types: {Driver: {source: Handbook}}
components:
  drive:
    type: Driver
    designator: U1
    rate: 10 FIT
    reference_temperature: 55 C
    activation_energy: 0.7 eV
    factor: 2
    failure_modes: {stuck: 50%, upset: {share: 30%, transient: true, source: Beam test}, drift: 20%}
    safe: {drift: =Within tolerance}
mechanisms:
  readback:
    fails_when: FALSE
    rationale: Each output is read back
    requirements: [HSR-1, HSR-2]
    handling_time: 20 ms
    interval: 2 h
    covers:
      drive.stuck: {dc_single: 99%, dc_latent: 100%}
      drive.upset: {dc_single: 90%, rationale: Fault injection}
hazards:
  "Runs on: [a/b]":
    cause: drive.stuck OR drive.upset
    description: The pump shall stop
    asil: B
    safe_state: Unpowered
    ftti: 100 ms
    requirements: [FSR-9]
"""
CUSTOMARY = [
    "Component",
    "Component rate (FIT)",
    "Safety-related",
    "Failure mode",
    "Share of rate",
    "Violates the goal with no mechanism",
    "Mechanism that prevents it",
    "Coverage",
    "Single-point or residual (FIT)",
    "Violates the goal with another fault",
    "Mechanism that reveals it",
    "Latent coverage",
    "Latent (FIT)",
]


@pytest.fixture
def book(work):
    work.analyze(MODEL).write("out")
    return openpyxl.load_workbook("out/analysis.xlsx", data_only=True)


def table_in(sheet, first_title):
    """The rows under the header that starts so, up to the next empty one."""
    rows = list(sheet.iter_rows(values_only=True))
    top = [row[0] for row in rows].index(first_title)
    end = next((number for number in range(top, len(rows)) if not any(rows[number])), len(rows))
    return [dict(zip(rows[top], row, strict=True)) for row in rows[top + 1 : end]]


def test_the_cover(book):
    cover = book.worksheets[0]
    details = {row[0]: row[1] for row in cover.iter_rows(values_only=True)}
    assert cover["A1"].value == "Pump <b>drive</b>"
    assert [details[key] for key in ("Document number", "Revision", "Author", "Date")] == [
        "R&G-7",
        "C",
        "Safety team",
        "3 May",
    ]
    assert details["Result"] == book["Summary"]["A1"].value
    [goal] = table_in(cover, "Goal")
    assert list(goal.values())[:6] == ["Runs on: [a/b]", "The pump shall stop", "B", "Unpowered", "100 ms", "FSR-9"]


def test_an_fmeda_names_its_goal_and_holds_the_evidence(work, book):
    sheet = book["FMEDA Runs on_ _a_b_"]
    assert [[cell.value for cell in row] for row in sheet["A2:B3"]] == [
        ["Safety goal", "Runs on: [a/b]"],
        ["ASIL", "B"],
    ]
    assert [cell.value for cell in sheet[FIRST_ROW - 1]][:13] == CUSTOMARY
    pmhf = work.hazard(MODEL).metrics.pmhf_fit.fault_tree
    assert [cell.value for (cell,) in sheet["D5:D7"]] == ["PMHF, fault tree (FIT)", pmhf, 100]
    titles = ["Part type", "Designator", "Transient", "Source of the rate", "Rationale for the coverage"]
    assert [[row[title] for title in [*titles, "Why it is declared safe"]] for row in table_in(sheet, "Component")] == [
        ["Driver", "U1", "no", "Handbook", None, "=Within tolerance"],
        ["Driver", "U1", "no", "Handbook", "Each output is read back", None],
        ["Driver", "U1", "yes", "Handbook; this mode: Beam test", "Fault injection", None],
    ]


def test_the_mechanisms(book):
    titles = ["Covers", "Interval", "Handling time", "Requirements", "Rationale"]
    assert [[row[title] for title in titles] for row in table_in(book["Mechanisms"], "Mechanism")] == [
        ["drive.stuck", "2 h", "20 ms", "HSR-1, HSR-2", "Each output is read back"],
        ["drive.upset", "2 h", "20 ms", "HSR-1, HSR-2", "Fault injection"],
    ]


def test_the_mission_profile(book):
    sheet = book["Mission profile"]
    phases = [(row["Share of the mission"], row["Temperature (°C)"]) for row in table_in(sheet, "Phase")]
    assert phases == [(0.2, 40), (0.7, 85), (0.1, 105)]
    [part] = table_in(sheet, "Part")
    figures = [
        part[title] for title in ("Base rate (FIT)", "Temperature factor", "Other factor", "Rate in the mission (FIT)")
    ]
    assert figures == pytest.approx([10, 8.268, 2, 165.36], rel=1e-4)


def test_the_csv_and_the_report(work):
    work.analyze(MODEL).write("out")
    with open("out/fmeda.csv", encoding="utf-8-sig") as file:
        drift, stuck, _ = csv.DictReader(file)
    assert list(stuck)[14:19] == ["class", "reason", "cut_set", "rate_stated_at", "coverage_stated_at"]
    assert (stuck["rate_source"], stuck["coverage_rationale"]) == ("Handbook", "Each output is read back")
    assert drift["safe_reason"] == "'=Within tolerance"
    page = (work.folder / "out/report.html").read_text(encoding="utf-8")
    texts = ["Pump &lt;b&gt;drive", "R&amp;G-7", "Unpowered", "FSR-9", "HSR-2", "Beam test", "0.7,7000.0,85"]
    assert [text for text in texts if text not in page] == []


@needs_program("soffice")
@needs_program("pdftohtml")
def test_every_sheet_prints_on_a3_in_type_of_7_pt_or_more(work):
    run_json("analyze", MODELS / "bmu.yaml", "-o", "out")
    profile = f"-env:UserInstallation={(work.folder / 'profile').as_uri()}"
    subprocess.run(
        ["soffice", profile, "--headless", "--convert-to", "pdf", "out/analysis.xlsx"], check=True, capture_output=True
    )
    zoom = 3  # sizes come as whole numbers
    command = ["pdftohtml", "-xml", "-i", "-stdout", "-zoom", str(zoom), "analysis.pdf"]
    pages = etree.fromstring(subprocess.run(command, check=True, capture_output=True).stdout)
    assert {round(float(page.get("width")) / zoom / 72 * 25.4) for page in pages.iter("page")} == {420}
    assert min(float(font.get("size")) for font in pages.iter("fontspec")) / zoom >= 7
    texts = [" ".join(" ".join(page.itertext()).split()) for page in pages.iter("page")]
    first = next(number for number, text in enumerate(texts) if "FMEDA SG1" in text)
    assert ("Latent coverage" in texts[first], "Reason" in texts[first]) == (True, True)
    assert "Rationale for the coverage" in texts[first + 1]
    assert "###" not in "".join(texts)


TICKS = """Component,Component rate (FIT),Failure mode,Share of rate,Violates the goal with no mechanism
R1,10,open,60%,X
R1,10,short,40%,
"""


def test_results_that_rest_on_ticks_say_so_and_show_nothing_of_a_tree(work):
    [goal] = run_json("analyze", work.write(TICKS, "sheet.csv"), "--asil", "B", "-o", "out")["hazards"]
    book = openpyxl.load_workbook("out/analysis.xlsx")
    fmeda = book[f"FMEDA {goal['name']}"]
    for sheet in (book["Cover"], book["Summary"], fmeda):
        assert any("rest on the ticks" in str(cell) for row in sheet.values for cell in row)
    assert not {"Cut sets", "Importance", "Dependent failures"} & set(book.sheetnames)
    assert not {"PMHF, fault tree (FIT)", "Probability, as analysed"} & {cell.value for cell in book["Summary"]["C"]}
    assert (fmeda["C5"].value, fmeda["C6"].value) == ("LFM", '="unknown"')  # the sheet has no latent ticks
    page = (work.folder / "out/report.html").read_text(encoding="utf-8")
    assert "rest on the ticks" in page
    assert '<figure id="tree" hidden>' in page and '<figure id="diagram" hidden>' in page and 'href="#tree"' not in page
