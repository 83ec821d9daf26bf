"""Netlists, Eagle's schematics and bills of materials."""

import csv
import hashlib
from pathlib import Path

import openpyxl
import pytest
from helpers import DATA, MODELS, run_json

import hiphops_py as hh
from hiphops_py.readers.electronics.fields import is_fitted, part_number_in

DESIGNS = DATA / "electronics"
OWN = Path(__file__).parent / "boards"
NETLIST = MODELS / "cutoff" / "cutoff.net"
needs_designs = pytest.mark.skipif(not DESIGNS.is_dir(), reason="the real designs are not here")


def truth(name):
    return list(csv.DictReader((DESIGNS / name).read_text().splitlines(), delimiter="\t")) if DESIGNS.is_dir() else []


def said(model, code):
    return "\n".join(found.message for found in model.diagnostics if found.code == code)


@needs_designs
@pytest.mark.parametrize("row", truth("truth.tsv"), ids=lambda row: row["file"])
def test_real_designs(row):
    checked = run_json("check", DESIGNS / row["file"])
    names = {"parts": "components", "nets": "nets", "pins": "distinct_pins", "sheets": "sheets", "not_fitted": "dnp"}
    assert checked["source"] == {key: int(row[name]) for key, name in names.items()}
    details = checked["source_details"]
    wiring = "\n".join(sorted(" ".join(pins) for pins in details["nets"].values() if len(pins) > 1))
    assert hashlib.sha256(wiring.encode()).hexdigest()[:16] == row["connectivity_sha256_16"]
    assert set(details["not_fitted"]) == set(row["dnp_refs"].split())


@needs_designs
@pytest.mark.parametrize("row", truth("truth_bom.tsv"), ids=lambda row: row["file"])
def test_real_boms(row):
    joined = [DESIGNS / row["netlist"], "-a"] if row["netlist"] else []
    details = run_json("check", *joined, DESIGNS / row["file"])["source_details"]
    for key in ("rows", "quantity", "references", "distinct_references", "only_in_bom", "only_in_netlist"):
        assert details[key] == int(row.get(key, row["quantity_sum"]) or 0)


@needs_designs
def test_a_bom_keeps_each_designator():
    firsts = {"R": (101, 111), "C": (101,), "Q": (101,)}
    cells = {f"{letter}{first + n}" for letter, own in firsts.items() for first in own for n in range(8)}
    sensors = {f"{letter}{number}" for letter in ("RT", "R", "C") for number in range(201, 205)}
    parts = hh.load(DATA.parent / "cases" / "bmu_bom.csv").root.components
    assert {part.designator for part in parts.values()} == cells | sensors | {"U1", "U10"}


def test_eagle_with_sheets_and_modules():
    board = hh.load(OWN / "modules.sch").board
    assert {name: part.sheet for name, part in board.parts.items()} == {
        "R1": ("Sheet 1",),
        "R2": ("Sheet 2",),
        "A:R1": ("Sheet 2", "A"),
        "R101": ("Sheet 2", "B"),
    }
    assert board.counts() == {"parts": 4, "nets": 3, "pins": 8, "sheets": 4, "not_fitted": 1}
    assert board.details()["nets"]["IN"] == ["A:R1.1", "R1.1", "R101.1", "R2.1"]
    assert board.details()["nets"]["B:X"] == ["R101.2", "R101.3"]


def test_a_module_that_holds_itself(work):
    inside = '<moduleinsts><moduleinst name="C" module="M"/></moduleinsts>'
    assert "holds itself" in str(work.errors((OWN / "modules.sch").read_text().replace("<plain/>", inside), "a.sch"))


@pytest.mark.parametrize("path", [NETLIST, OWN / "small.xml", OWN / "modules.sch"], ids=lambda path: path.name)
def test_a_file_that_is_cut_anywhere(work, path):
    text = path.read_text().rstrip()
    for length in [*range(1, 70), *range(70, len(text), len(text) // 40), len(text) - 1]:
        assert "cut short" in str(work.errors(text[:length], path.name)), length


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [
        ("a.kicad_sch", "(kicad_sch (version 20231120))", "kicad-cli sch export netlist"),
        ("a.kicad_pcb", "(kicad_pcb (version 20240108))", "kicad-cli sch export netlist"),
        ("a.sch", "EESchema Schematic File Version 4\n", "KiCad 5"),
        ("a.sch", "\x10\x00\x01\x00\x00", "binary file of Eagle"),
        ("a.brd", "<eagle><drawing><board/></drawing></eagle>", "not a schematic"),
        ("a.net", "(export (components (comp (ref R?)) (comp (ref R?))))", "not annotated"),
        ("a.csv", "Designator,Qty\nR1-R4,5\n", "quantity is 5, but the row lists 4"),
        ("a.csv", "Designator,Qty\nR1,0\n", "quantity is 0"),
        ("a.csv", "Designator,Value\nR9-R1,1k\n", "no rising range"),
    ],
)
def test_refusals_name_the_cause(work, name, text, words):
    with pytest.raises(hh.ModelError) as raised:
        hh.load(work.write(text, name))
    assert any(words in f"{found.message} {found.help}" for found in raised.value.diagnostics)


def test_kicads_flag_and_a_part_that_only_a_net_names():
    model = hh.load(OWN / "small.xml")
    assert {name: part.fitted for name, part in model.board.parts.items()} == {"R1": False, "R2": True, "J9": True}
    assert "J9" in said(model, "W401")


@pytest.mark.parametrize(
    "fields",
    [{"DNP": text} for text in ("", "~", "nein", "n/a", "Variant B", "fitted", "DNP?")]
    + [{"FIT": "0"}, {"DNP": "x", "Populate": "yes"}, {"Mount": "SMD"}],
)
def test_an_unclear_mark_leaves_a_part_fitted(fields):
    assert is_fitted("NC", fields)


@pytest.mark.parametrize("fields", [{"DNP": "x"}, {"Populate": "0"}, {"Fitted": "Not Fitted"}, {"Bestückt": "nein"}])
def test_a_clear_mark(fields):
    assert not is_fitted("1k", fields)


def test_the_makers_number_comes_first():
    assert part_number_in({"#": "1", "Part Number": "100-1", "MPN": "~", "Mfr. Part #": "BC847"}) == "BC847"


@pytest.mark.parametrize(
    "text",
    [
        'Designator,Qty,Value,Category\n"R1,R2",2,1k,Resistor\nR3,1,1k,Resistor\nTotal,3\n',
        "Stückliste\n\nPos;Menge;Referenz;Wert;Bauteilart;Einzelpreis\n1;3;R1-R3;1k;Resistor;0,01\n",
        "Qty;Value;Parts;Description\n3;1k;R1, R2, R3;Resistor\n",
        "Where used,Value,Part type,Distributor\nR1 R2 R3,1k,Resistor,Shop\n",
        "Item,*Designator,*Qty,,Category\n,Reference(s),Qty,Value,\n1,R1..R3,3,1k,Resistor\n",
        "Ref,Value,Type\nR1 to R3,1k,Resistor\n",
        "Ref,Value,Type\nR1~R3,1k,Resistor\n",
        "Refs,Qty,Value,Type,Fit\nR1 R2,3,1k,Resistor,yes\nR3\n",
    ],
)
def test_ways_to_write_a_bom(work, text):
    parts = hh.load(work.write(text, "bom.csv")).board.parts
    assert {name: (part.value, part.description) for name, part in parts.items()} == dict.fromkeys(
        ["R1", "R2", "R3"], ("1k", "Resistor")
    )


def test_a_workbook_with_a_merged_quantity(work):
    book = openpyxl.Workbook()
    for row in (["RefDes", "Quantity", "MPN"], ["C1", 2, "X"], ["C2", None, "X"], [None, 4, "screw"]):
        book.active.append(row)
    book.active.merge_cells("B2:B3")
    book.save("bom.xlsx")
    model = hh.load("bom.xlsx")
    assert list(model.board.parts) == ["C1", "C2"]
    assert "no designator" in said(model, "W406")


@pytest.mark.parametrize("name", ["R1/R2", "R1:R4", "R1\\R2"])
def test_a_name_that_may_be_several_parts(work, name):
    assert "one part" in said(hh.load(work.write(f"Ref,Value\n{name},1k\n", "bom.csv")), "W401")


def test_the_commas_of_east_asian_text_separate_parts(work):
    assert len(hh.load(work.write("Ref,Value\nR1\u3001R2\uff0cR3,1k\n", "bom.csv")).board.parts) == 3


def test_free_names_under_a_sure_header(work):
    assert list(hh.load(work.write("Designator,Value,LCSC\nR_TOP,1k,C17\n", "bom.csv")).board.parts) == ["R_TOP"]


def test_mapped_columns(work):
    path = work.write("Wo,Was,Ohne\nLEFT,1k,\nRIGHT,2k,x\n", "bom.csv")
    mapped = ["--column", "designator=Wo", "--column", "value=Was", "--column", "dnp=Ohne"]
    assert run_json("check", path, *mapped)["source_details"]["not_fitted"] == ["RIGHT"]


@pytest.mark.parametrize(
    "text",
    [
        "Designator,Qty,Value,FIT\nR1,1,1k,2\n",
        "Designator,Value,Base failure rate [FIT]\nR1,1k,2\n",
        "Designator,Value,Mode\nR1,1k,open\n",
        "Component,Qty,Description\nPump,1,big\n",
        "block,description\nR1,a resistor\n",
    ],
)
def test_other_sheets_are_no_boms(work, text):
    assert hh.load(work.write(text, "parts.csv")).board is None


def test_the_join_loses_nothing(work):
    bom = work.write("Ref,MPN,DNP\nR1,RC0603,\nC103,,\nD1,,DNP\nK9 K9,,\n", "bom.csv")
    model = hh.load(NETLIST, annotations=[bom])
    parts, warnings = model.board.parts, said(model, "W414")
    assert parts["R1"].part_number == "RC0603"
    assert (parts["C103"].fitted, parts["D1"].fitted, parts["U101"].fitted) == (True, False, True)
    assert "K9" in model.root.components
    for words in ("top sheet: K9", "count as fitted: C103", "left out: D1", "K9 (2 times)", "U101"):
        assert words in warnings
