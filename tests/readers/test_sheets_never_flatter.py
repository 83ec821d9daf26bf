"""Sheets that could turn a missed target into a met one. Each gives the right figure, or a warning."""

import pytest
from helpers import run_json
from sheeting import analysed, checked, findings, saved, workbook

COVERED = """
    components: {a: {outputs: [o], failure_modes: {open: 100 FIT}, effects: {open: Omission}}}
    hazards: {h: {cause: Omission-a.o, asil: B}, G: {cause: Omission-a.o}}
    mechanisms: {wd: {fails_when: FALSE, covers: {a.open: {dc_single: 90%}}}}
"""


@pytest.mark.parametrize(
    ("sheet", "fit", "found"),
    [
        ("block,mode,FIT\na,all modes,8\nb,all modes,8", 16, []),
        ("block,mode,FIT\na,open,8\na,overall,8", 8, ["W401 A3, B3, C3"]),
        ("block,mode,FIT\na,open,6\nSum,,6", 6, ["W401 A3, C3"]),
        ("block,mode,FIT\na,open,6\nTotal current sensor,,6", 6, ["W401 A3, C3"]),
        ("block,mode,Failure rate,Unit\na,open,2,FIT\nb,open,0.5,FPMH", 502, []),
        (",,FPMH\nblock,mode,rate\na,open,2", 2000, []),
        ("block,mode,FIT,No. of parts\na,open,2,10", 2, ["W401 D2"]),
        ("block,mode,FIT,mechanism,coverage\na,open,100,wd,99%\na,open,100,none,0%", 100, ["W401 C3"]),
        (workbook("block,mode,FIT\na,open,0.5", {"C2": '"FPMH "0.0'}), 500, []),
    ],
)
def test_rates(work, sheet, fit, found):
    assert checked(work, sheet) == (fit, found)


@pytest.mark.parametrize(
    ("rows", "found"),
    [
        ([["b", "no output", 500]], "W406"),
        ([["b", 500]], "W406"),
        ([["block", "mode", "FIT"], ["a", "open", 6]], "W401"),
    ],
)
def test_a_second_sheet(work, rows, found):
    book = workbook("block,mode,FIT\na,open,6")
    more = book.create_sheet()
    for row in rows:
        more.append(row)
    assert [text[:4] for text in checked(work, book)[1]] == [found]


@pytest.mark.parametrize(
    ("sheet", "spfm", "found"),
    [
        *[
            (f",,{band},\nblock,mode,Safety mechanism,Coverage\na,open,other,99%", 0.9, ["W401 C2", "W401 D2"])
            for band in ("Dual-point faults", "LFM", "LF", "DPF", "Mehrfachfehler")
        ],
        (",,Next release,\nblock,mode,mechanism,Coverage\na,open,wd,99%", 0.99, ["W401 D2"]),
        ("block,mode,mechanism,coverage,Build\na,open,wd,99%,high end", 0.99, ["W406 E2"]),
        ("block,mode,mechanism,coverage\na,open,none,", 0, []),
        ("block,mode,mechanism,coverage,status\na,open,wd,99%,planned", 0, ["W406 D2, E2"]),
        ("block,mode,mechanism,coverage,status\na,open,wd,99%,ask Q", 0.99, ["W406 E2"]),
        ("mechanism,hazard\nwd,h", 0, []),
        ("mechanism,fails_when,coverage\nwd,FALSE,99%", 0.9, []),
    ],
)
def test_credits(work, sheet, spfm, found):
    metrics, said = analysed(work, sheet, COVERED)
    assert (metrics["spfm"], said) == (pytest.approx(spfm), found)


@pytest.mark.parametrize("sheet", ["Mission time,Unit\n15,years", "years\nMission time\n15"])
def test_a_time_with_its_unit_apart(work, sheet):
    result = run_json("analyze", work.write(COVERED), "-a", saved(work, sheet))
    assert result["hazards"][0]["probability"] == pytest.approx(0.1 * 100e-9 * 15 * 8760, rel=0.01)


def test_a_title_that_gives_a_unit_is_named(work):
    result = run_json("check", work.write(COVERED), "-a", saved(work, "All times in years\n\nMission time\n15"))
    assert findings(result) == ["W406 A1"]


def test_names_that_look_like_units(work):
    result = run_json("analyze", work.write(COVERED), "-a", saved(work, "hazard,asil\nh,D"))
    assert result["hazards"][0]["asil"] == "D"
