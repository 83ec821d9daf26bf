import unicodedata

import openpyxl
import pytest
from helpers import MODELS, VALVE, codes, run, run_json

import hiphops_py as hh

TEXT = VALVE.read_text().replace("R3", "Fühler")


def figures(path):
    return run_json("analyze", path)["hazards"]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-32", "cp1252"])
def test_encodings(work, encoding):
    assert figures(work.write(TEXT.replace("\n", "\r\n").encode(encoding), "a model.YAML")) == figures(work.write(TEXT))


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("2 FIT", "2,0 FIT"),
        ("2 FIT", "2\u00a0fit"),
        ("{open: 90%", "{open: 90,0 %"),
        ("Value-in", "Value – in"),
        ("Commission-I71.out", "“Commission-I71.out”"),
        ("  - R71.out", "  – R71.out"),
        ("failure_modes", "Failure Modes"),
        ("  Fühler", unicodedata.normalize("NFD", "  Fühler")),
    ],
)
def test_spellings(work, old, new):
    assert figures(work.write(TEXT.replace(old, new), "a.yaml")) == figures(work.write(TEXT))


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("100 FIT", "1,000 FIT", "write 1000 or 1.000"),
        ("{open: 90%", "{open: 1,000 FIT", "ambiguous"),
        ("dc_single: 90%", "dc_single: 90", "write `90%`"),
    ],
)
def test_what_is_ambiguous(work, old, new, cause):
    assert cause in str(work.errors(TEXT.replace(old, new)))


@pytest.mark.parametrize(
    "text",
    [
        "Parts list;;\n\nCOMPONENT;Failure Mode;Rate [FIT]\nA;open;2,5\n;short;1.000,5\n;;\nTotal;;1003\n",
        "sep=|\nblock|mode|rate\n||FIT\nA|open|2.5\nA|short|1 000.5\n",
        "block\tmode\trate\nA\topen\t2.5e-9\nA\tshort\t1.0005 FPMH\n",
    ],
)
def test_tables(work, text):
    assert run_json("check", work.write(text, "parts.CSV"))["failure_modes"] == {
        "count": 2,
        "total_fit": 1003,
        "without_rate": 0,
    }


def test_a_point_in_a_file_of_semicolons_may_group_thousands(work):
    assert "`1.200` is ambiguous" in str(work.errors("block;mode;FIT\nA;open;1.200\n", "parts.csv"))


def test_merged_and_percent_cells(work):
    book = openpyxl.Workbook()
    for row in (
        ["Parts"],
        [],
        ["Block", "Block rate (FIT)", "Mode", "Share [%]"],
        ["A", 10, "open", 0.3],
        [None, None, "short", 70],
    ):
        book.active.append(row)
    book.active.merge_cells("A4:A5")
    book.active["D4"].number_format = "0%"
    book.save("parts.xlsx")
    assert [mode.law.share for mode in hh.load("parts.xlsx").root.components["A"].failure_modes.values()] == [0.3, 0.7]


@pytest.mark.parametrize("misspelt", ["OMISSION", "Omision", "Loss"])
def test_a_misspelt_class_is_not_silently_safe(work, misspelt):
    notes = (MODELS / "brake_by_wire.safety.csv").read_text().replace("12 FIT,Omission", f"12 FIT,{misspelt}")
    assert "W216" in codes(hh.load(MODELS / "brake_by_wire.slx", work.write(notes, "a.csv")))


def test_campaigns(work):
    text = (MODELS / "soc_campaign.csv").read_text()
    expected = run_json("risk", MODELS / "soc_campaign.csv")["components"]
    spreadsheet = text.replace(",", ";").replace("10000", "10.000") + "Total;;142514;2649;5010;2592;1207\n"
    assert run_json("risk", work.write(spreadsheet, "c.csv"))["components"] == expected
    assert "`MEMORY` and `memory`" in run("risk", work.write(text.replace("memory", "MEMORY", 1), "c.csv")).stderr
