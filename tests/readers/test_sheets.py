"""Sheets as engineers write them. The expected figures are by hand."""

import json
import math
import re
import zipfile
from pathlib import Path
from random import Random

import openpyxl
import pytest
import xlsxwriter
from helpers import run, run_json
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.styles import Font
from openpyxl.utils.cell import range_boundaries
from sheeting import MODEL, analysed, checked, findings, refusal, saved, workbook

from hiphops_py.model.quantities import parse_rate, parse_time

COVERED = "Component,Mode,FIT,Deviation,Mechanism,DC\nR1,open,500,Omission,wd,99%"


@pytest.mark.parametrize(
    ("text", "fit"),
    [
        ("10³ FIT", 1000),
        ("2×10⁻⁹/h", 2),
        ("2,5 x 10^-6 /h", 2500),
        ("3·10⁻⁸ h⁻¹", 30),
        ("4 per 10^6 h", 4000),
        ("4 failures per million hours", 4000),
    ],
)
def test_powers_of_ten(text, fit):
    assert parse_rate(text) == pytest.approx(fit * 1e-9)
    assert parse_time("10⁵ h") == 1e5


@pytest.mark.parametrize("text", ["50¹ FIT", "5² FIT", "10₃ FIT", "1① FIT", "1½ FIT", "10^2.5 FIT", "5 10^6/h"])
def test_marks_are_no_digits(text):
    with pytest.raises(ValueError, match="is not a"):
        parse_rate(text)


@pytest.mark.parametrize(
    ("header", "fit"),
    [
        ("Failure rate [1e-9/h]", 5),
        ("λ (10⁻⁶ h⁻¹)", 5000),
        ("Lambda x10^-6", 5000),
        ("Failure rate per 10^6 h", 5000),
        ("Rate in FIT", 5),
        ("Probability [1/h]", 5e9),
        ("Rate\n,,1e-6/h", 5000),
    ],
)
def test_units_in_headers(work, header, fit):
    assert checked(work, f"Part,Mode,{header}\nR1,open,5") == (fit, [])


def test_a_bracket_that_is_no_unit(work):
    assert checked(work, "Part (ref),Mode,FIT (SN 29500)\nR1,open,5") == (5, ["W401 C1"])
    metrics, found = analysed(work, COVERED.replace("DC", "Diagnostic coverage (latent)"))
    assert (metrics["spfm"], found) == (0, [])
    for header in ("DC (SG2)", "Coverage (A)", "Coverage D"):
        metrics, found = analysed(work, COVERED.replace("DC", header))
        assert (metrics["spfm"], found) == (0, ["N403 E2", "W406 F2"])
    metrics, found = analysed(work, f",,,,Latent faults,\n{COVERED}")
    assert (metrics["spfm"], found) == (0, ["W401 E2", "W401 F2"])


def test_a_probability_per_hour_is_a_rate(work):
    metrics, _ = analysed(work, "Component,Mode,Probability [1/h],Deviation\nR1,open,1e-6,Omission")
    assert metrics["single_point_fit"] == pytest.approx(1000)


@pytest.mark.parametrize(
    ("number_format", "share"),
    [("0.00%", 0.7), ("0.00\\ %", 0.7), ('0.0" "%', 0.7), ("[Red]0 %;0", 0.7), ('0"%"', 70), ("0\\%", 70), ("0", 70)],
)
def test_a_percentage_means_what_it_shows(work, number_format, share):
    text = f"Part,Part rate (FIT),Mode,Share [%],Deviation\nR1,500,open,{share},Omission"
    assert analysed(work, workbook(text, {"D2": number_format}))[0]["single_point_fit"] == pytest.approx(350)


def test_units_in_formats_and_raised_text(work):
    text = "Part,Mode,FIT\nR1,open,2\nR1,short,1"
    assert checked(work, workbook(text, {"C2": '0.0\\ "FPMH"'})) == (2001, [])
    assert "`kfit` is not a unit" in refusal(work, workbook(text, {"C2": '0 "kFIT"'}))
    assert "date" in refusal(work, workbook(text, {"C2": "d-mmm"}))
    book = workbook(text)
    book.active["C2"] = CellRichText("10", TextBlock(InlineFont(vertAlign="superscript"), "3"))
    assert checked(work, book) == (1001, [])


@pytest.mark.parametrize(
    ("rows", "fit", "found"),
    [
        ("a,50,m,82%\na,50,n,18%", 50, []),
        ("a,50,m,82%\na,50.0,n,18%", 50, []),
        ("a,41,m,82%\na,9,n,18%", 50, []),
        ("a,50,m,50%\na,50,n,50%", 100, ["W401 B2:B3, D2:D3"]),
        ("a,50,m,82%\n,,n,18%", 50, ["W401 B2, D2"]),
        ("a,50,m,50%\na,50,n,50%\nb,6,m,60%\nb,4,n,40%", 110, []),
        ("a,50,m,50%\na,50,n,50%\nb,6,m,60%\nb,6,n,40%", 56, ["W401 B2:B3, D2:D3"]),
        ("a,1,m,60%\na,1,n,40%\nb,6,m,60%\nb,4,n,40%", 11, ["W401 B2:B3, D2:D3"]),
        ("a,9,m,82%\na,41,n,18%", 50, ["W406 D2:D3"]),
        ("a,50,,\n,41,m,82%\n,9,n,18%", 50, []),
    ],
)
def test_a_rate_beside_a_share(work, rows, fit, found):
    assert checked(work, f"Part,FIT,Mode,Distribution\n{rows}") == (fit, found)


def test_the_usual_fmeda_misses_its_target(work):
    text = "Part,FIT,Mode,Distribution,Deviation,Safe\nR1,50,drift,82%,Omission,\n"
    text += "".join(f"R1,50,s{number},2%,,x\n" for number in range(9))
    for sheet in (text, workbook(text, merged=["A2:A11", "B2:B11"])):
        metrics, found = analysed(work, sheet)
        assert (metrics["spfm"], found) == (pytest.approx(0.18), [])


def test_merged_rates(work):
    text = "Part,FIT,Mode,Share\nR1,500,open,50%\n,,short,50%"
    assert checked(work, workbook(text, merged=["B2:B3"])) == (500, [])
    assert checked(work, workbook(text.replace("50%", ""), merged=["B2:B3"])) == (1000, ["W401 B2"])


def test_fractions_under_a_percent_sign(work):
    text = "Part,Part rate (FIT),Mode,Share [%],Deviation\nR1,500,open,0.7,Omission\n,,short,0.3,"
    metrics, found = analysed(work, text)
    assert (metrics["single_point_fit"], found) == (pytest.approx(350), ["W401 D2:D3"])


@pytest.mark.parametrize(
    ("rows", "fit", "found"),
    [
        (",,10", 10, ["N403 C4"]),
        ("Summe,,10", 10, ["N403 A4, C4"]),
        ("R1,Total,10", 10, ["N403 A4, B4, C4"]),
        ("Total,board,10", 10, ["N403 A4, B4, C4"]),
        ("Whole board,,10", 10, ["W401 A4, C4"]),
        ("Total,,12", 10, ["W408 A4, C4"]),
        ("Subtotal R1,,10\nR2,open,5\nR2,short,2\nSubtotal R2,,7\n,,17", 17, ["N403 A4, A7, C4, C7:C8"]),
        ("R2,,10\n,open,10", 20, []),
        ("R1,total loss,10", 20, []),
    ],
)
def test_totals(work, rows, fit, found):
    assert checked(work, f"Part,Mode,FIT\nR1,open,9\nR1,short,1\n{rows}") == (fit, found)


def test_a_part_may_equal_the_sum_of_others(work):
    assert findings(run_json("check", saved(work, "Part,FIT\nR1,1\nR2,1\nR3,2"))) == []


@pytest.mark.parametrize(
    ("header", "cell", "code"),
    [
        ("", "checked", "N403"),
        ("", "5", "W406"),
        ("Severity", "7", "N403"),
        ("Rate comment", "SN 29500", "N403"),
        ("Ausfallrate", "tbd", "W406"),
        ("SG2", "60%", "W406"),
        ("Base", "0.4", "W406"),
        ("Effect", "Omission", "W406"),
        ("Safety goal", "SG1", "W406"),
    ],
)
def test_columns_that_are_not_read(work, header, cell, code):
    assert checked(work, f"Part,Mode,FIT,{header}\nR1,open,9,{cell}\nR1,short,1,") == (10, [f"{code} D2"])


@pytest.mark.parametrize(
    ("above", "found"),
    [
        ("FMEDA of the brake (ASIL D)", []),
        ("Item:,Brake,Revision,3", ["N403 A1, B1, C1, D1"]),
        ("Mission time 15 years", ["W406 A1"]),
        ("Lifetime,15 years", ["W406 A1, B1"]),
        ("Item,Brake,Safety goal,SG1,ASIL,D", ["W406 A1, B1, C1, D1, E1, F1"]),
        ("Bauteil,Fehler,Wert\nR9,offen,7", ["W406 A1:A2, B1:B2, C1:C2"]),
    ],
)
def test_cells_above_the_header(work, above, found):
    assert checked(work, f"{above}\n\nPart,Mode,FIT,Description\nR1,open,9,") == (9, found)


def test_a_figure_beside_the_header(work):
    assert checked(work, "Part,Mode,FIT,,Lifetime,15 years\nR1,open,9") == (9, ["W406 E1, F1"])


def test_several_tables_on_a_sheet(work):
    hazards, time = "hazard,logic,asil\nDead,Omission-R1.out,D\n", "mission_time\n15 years\n"
    blocks = "block,mode,rate,deviation,safe,description\nR1,dead,900 FIT,Omission,,\n"
    hours = 15 * 8760
    for tables in ((hazards, time, blocks), (blocks, hazards, time)):
        for gap in ("\n", ""):
            result = run_json("analyze", work.write(MODEL), "-a", saved(work, gap.join(tables)))
            dead = result["hazards"][-1]
            assert (dead["name"], dead["asil"], findings(result)) == ("Dead", "D", [])
            assert dead["probability"] == pytest.approx(-math.expm1(-900e-9 * hours))


def test_a_repeated_header_keeps_its_units_and_its_block(work):
    assert checked(work, "Part,Mode,Rate\n,,FIT\nR1,open,9\nPart,Mode,Rate\n,short,1") == (10, [])


def test_an_asil_on_the_row_of_a_block(work):
    text = "block,mode,rate,deviation,safety goal,ASIL\nR1,open,50 FIT,Omission,Loss,D"
    [hazard] = run_json("analyze", work.write(MODEL), "-a", saved(work, text))["hazards"]
    assert (hazard["asil"], hazard["metrics"]["spfm"]) == ("D", 0)


@pytest.mark.parametrize("mechanism", ["check", "", "none"])
def test_a_coverage_of_zero_overrides(work, mechanism):
    model = """
        types: {Sensor: {outputs: [out]}}
        components: {a: {type: Sensor}, b: {type: Sensor}}
        mechanisms: {check: {fails_when: FALSE, hazards: all}}
        hazards: {G: Value-a.out, H: Value-a.out OR Value-b.out}
    """
    text = "block,mode,rate,deviation,mechanism,dc_single,hazard\ntype:Sensor,drift,100 FIT,Value,check,99%,\n"
    assert analysed(work, f"{text}b,drift,,,{mechanism},0%,", model)[0]["spfm"] == pytest.approx(0.495)
    assert analysed(work, f"{text}type:Sensor,drift,,,{mechanism},0%,H", model)[0]["spfm"] == 0


def test_ranks_are_no_probabilities(work):
    for ranks in ("3B", "11"):
        text = "Part,Mode,Probability,Severity\nPump,stalls,{},5\nValve,sticks,{},4".format(*ranks)
        for options, found in (
            ([], ["N403 D2:D3", "W406 C2:C3"]),
            (["--column=probability="], ["N403 C2:C3", "N403 D2:D3"]),
        ):
            result = run_json("check", saved(work, text), *options)
            assert (result["failure_modes"]["without_rate"], findings(result)) == (2, found)
    assert checked(work, "Part,Mode,Probability\nPump,stalls,1")[1] == []


def test_a_part_is_safety_related_if_any_mode_is(work):
    text = "Part,Mode,FIT,Deviation,Safety related\nR1,open,1,Omission,\nR2,open,8,,no\nR2,short,1,,yes"
    assert analysed(work, text)[0]["safety_related_fit"] == pytest.approx(10)


def test_words_for_a_rate(work):
    assert checked(work, "Part,Mode,FIT\nR1,open,9\nR1,short,n/a") == (9, ["W406 C3"])
    for word in ("tbd", "?", "<1", "01.05.2024", "#REF!"):
        assert "C2" in refusal(work, f"Part,Mode,FIT\nR1,open,{word}")
    assert "ambiguous" in refusal(work, "Part\tMode\tFIT\nR1\topen\t1.200\nR1\tshort\t0,5")


def test_what_is_hidden_counts_with_a_warning(work):
    books = [workbook(COVERED) for _ in range(3)]
    books[0].active.row_dimensions[2].hidden = True
    books[1].active.column_dimensions.group("E", "F", hidden=True)
    books[2].active.sheet_state = "hidden"
    books[2].active = books[2].create_sheet("Cover")
    whole = "W407 A2, B2, C2, D2, E2, F2"
    for book, expected in zip(books, (whole, "W407 E2, F2", whole), strict=True):
        metrics, found = analysed(work, book)
        assert (metrics["spfm"], found) == (pytest.approx(0.99), [expected])


def test_what_is_struck_through_earns_nothing(work):
    book = workbook(COVERED)
    book.active["C2"].font = book.active["F2"].font = Font(strike=True)
    metrics, found = analysed(work, book)
    assert (metrics["single_point_fit"], found) == (pytest.approx(500), ["N403 E2", "W401 C2", "W406 F2"])


def test_errors_and_line_breaks_in_cells(work):
    assert "`#N/A`" in refusal(work, workbook(COVERED.replace("wd", "#N/A")))
    book = workbook('Part,Mode,FIT,Deviation,Logic\nR1,open,500,Omission-out,"open OR_x000D_\nopen"')
    assert analysed(work, book)[0]["single_point_fit"] == pytest.approx(500)


def test_a_formula_that_was_never_calculated_is_not_zero(work):
    for other, status, message in ((0, 2, "no stored value"), (4, 0, "W401")):
        with xlsxwriter.Workbook("s.xlsx") as book:
            sheet = book.add_worksheet()
            for number, row in enumerate((["Part", "Mode", "FIT"], ["R1", "open", "=250*2"], ["R1", "short"])):
                sheet.write_row(number, 0, row)
            sheet.write_formula("C3", "=2*2", None, other)
        result = run("check", "s.xlsx")
        assert (result.exit_code, message in result.stderr, "C2" in result.stderr) == (status, True, True)


def test_a_blank_workload_is_the_one_above(work):
    rows = "".join(f"cpu,{name},alu,100000,0,0,0,0\n,,pc,100000,24000,0,0,0\n" for name in ("W1", "W2"))
    sheet = saved(work, f"component,workload,target,injections,FF,SDC,CD/IT,IL\n{rows}")
    assert run_json("risk", sheet, "--error-rate", "1e-6")["failure_rate"] == pytest.approx(1.2e-7)


def test_an_outcome_of_another_name_is_not_silently_harmless(work):
    sheet = saved(work, "component,injections,FF,SDC,CD/IT,IL,Hang\ncpu,100,1,0,0,0,30")
    assert findings(run_json("risk", sheet)) == ["W406 G2"]


@pytest.mark.parametrize(
    ("name", "text", "encoding"),
    [
        ("a.csv", "block,mode,rate,description\r\nR1,open,5 FIT,抵抗の断線\r\n", "shift_jis"),
        ("a.yaml", "# Přerušení vodiče, Łukasz\ncomponents:\n  R1:\n", "cp1250"),
        ("a.csv", "block,mode,description\r\nR1,open,Fühler\r\n", "utf-16"),
    ],
)
def test_annotate_keeps_the_encoding(work, name, text, encoding):
    path = work.write(text.encode(encoding), name)
    assert run_json("annotate", work.write(MODEL), "-o", name)["added"] == ["R2", "R3"]
    assert path.read_bytes().startswith(text.encode(encoding))


def test_annotate_writes_in_no_formula_and_no_merged_cell(work):
    with xlsxwriter.Workbook("s.xlsx") as book:
        sheet = book.add_worksheet()
        for number, row in enumerate((["Part", "Mode", "FIT", "Status"], ["Gone", "open", 7], ["", "open", 5])):
            sheet.write_row(number, 0, row)
        sheet.merge_range("A3:A4", "R1")
        sheet.write_formula("D2", '=IF(C2>9,"review","ok")', None, "ok")
        for cell in ("E2", "A5"):
            sheet.write_formula(cell, '=IF(C2>9,"x","")', None, "blank")
    with zipfile.ZipFile("s.xlsx") as old, zipfile.ZipFile("a.xlsx", "w") as new:
        for name in old.namelist():
            new.writestr(name, old.read(name).replace(b"<v>blank</v>", b"<v></v>"))
    for added in (["R2", "R3"], []):
        assert run_json("annotate", work.write(MODEL), "-o", "a.xlsx")["added"] == added
        sheet = openpyxl.load_workbook("a.xlsx").active
        assert [sheet[cell].data_type for cell in ("D2", "E2", "A5")] == ["f"] * 3
        assert (sheet["F2"].value[:8], sheet["A6"].value, sheet["A7"].value, sheet.max_column) == (
            "VANISHED",
            "R2",
            "R3",
            6,
        )


def test_annotate_adds_blocks_to_no_other_table(work):
    path = saved(work, "block,mode,rate\nR1,open,5 FIT\n\nhazard,logic\nDead,R1.open\n")
    for added in (["R2", "R3"], []):
        assert run_json("annotate", work.write(MODEL), "-o", path)["added"] == added
    assert [hazard["name"] for hazard in run_json("analyze", "model.yaml", "-a", path)["hazards"]] == ["Loss", "Dead"]


SHEET = """\
FMEDA of a chain
mission_time
5000 h

Part,Mode,FIT,Share,Deviation,Mechanism,DC,Latent coverage,Safety goal,Description,Owner,Qty
R1,open,40,70%,Omission,wd,90%,60%,Loss,Cracked,Design,1
,short,40,30%,Value,,,,,,,
R2,open,6,60%,Omission,wd,99%,,,,Test,1
R2,drift,4,40%,Value,,,,,Aged,,
Total,,50

mechanism,fails_when,description
wd,R2.drift,Watchdog

hazard,logic,asil
Wrong,Value-R3.out,C
"""
TYPED = ["", "17", "0.25", "45%", "33 FIT", "x", "other", "Late", "R3", "B", "n/a", "FALSE", "Total"]


def names_cell(diagnostic, row, column):
    text = f"{diagnostic['message']} {diagnostic.get('place') or ''}"
    areas = map(range_boundaries, re.findall(r"\b[A-Z]\d+(?::[A-Z]\d+)?\b", text.replace("R1", "").replace("R2", "")))
    return any(left <= column <= right and top <= row <= bottom for left, top, right, bottom in areas)


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
@pytest.mark.parametrize("seed", range(3))
def test_no_change_to_a_cell_goes_unnoticed(work, seed, suffix):
    """The model changes, the sheet is refused, or a diagnostic names the cell, or for a header the cells under it."""
    random, model = Random(seed), work.write(MODEL)

    def converted(rows):
        text = "\n".join(",".join(row) for row in rows)
        result = run(
            "convert", model, "-a", saved(work, workbook(text) if suffix == "xlsx" else text), "-o", "m.json", "--json"
        )
        return (
            None
            if result.exit_code
            else (json.loads(Path("m.json").read_text()), json.loads(result.stdout)["diagnostics"])
        )

    rows = [(line.split(",") + [""] * 13)[:13] for line in SHEET.splitlines()]
    before, _ = converted(rows)
    filled = [(row, column) for row, cells in enumerate(rows) for column, text in enumerate(cells) if text and row]
    anywhere = [(row, column) for row in range(1, len(rows)) for column in range(13)]
    for row, column in random.sample(filled, 20) + random.sample(anywhere, 10):
        changed = [list(cells) for cells in rows]
        changed[row][column] = typed = random.choice([text for text in TYPED if text != rows[row][column]])
        if not (after := converted(changed)) or after[0] != before:
            continue
        is_header = row in (1, 4, 11, 14)
        named = [(number + 1, column + 1) for number in range(row, row + (5 if is_header else 1))]
        is_named = any(names_cell(found, *cell) for found in after[1] for cell in named)
        # What is left is an emptied cell that said nothing of its own, and a header over no cells.
        assert is_named or typed in ("", "n/a") or (is_header and not rows[row][column]), (row + 1, column + 1, typed)
