"""Catalogues give the parts of a board their rates and modes."""

import csv
import hashlib
import io
import json
import shutil

import openpyxl
import pytest
from helpers import DATA, MODELS, ROOT, needs_data, run, run_json, run_process

import hiphops_py as hh
from hiphops_py.readers.electronics.catalogs.built_in import Handbook

NETLIST = MODELS / "cutoff" / "cutoff.net"
SHEET = ROOT / "tests" / "readers" / "boards" / "catalog.csv"
DESIGNS = DATA / "electronics"
BOM = 'Designator,Value,MPN,Symbol,Footprint\nR1,1k,"RC06,215",Device:R,Resistor_SMD:R_0603\nC1,1n,,,\n'


def parts(model):
    def leaves(part):
        return [leaf for inner in part.components.values() for leaf in leaves(inner)] or [part]

    return {leaf.designator: leaf for leaf in leaves(model.root)}


def fits(model):
    return {name: part.rate and round(part.rate * 1e9, 6) for name, part in parts(model).items()}


def with_catalog(work, content, name="rates.csv", **options):
    return hh.load(work.write(BOM, "bom.csv"), catalog=work.write(content, name), **options)


def said(model, code):
    return " ".join(found.message for found in model.diagnostics if found.code == code)


@pytest.mark.parametrize("dropped", range(5))
def test_the_most_specific_match_wins(work, dropped):
    ladder = {"designators": "R1-R3", "part_numbers": "rc06*", "symbols": "R", "footprints": "R_06*", "letters": "R"}
    types = {kind: {kind: text, "rate": f"{at + 1} FIT"} for at, (kind, text) in enumerate(ladder.items())}
    model = with_catalog(work, {"types": dict(list(types.items())[dropped:])}, "rates.yaml")
    assert fits(model) == {"R1": dropped + 1, "C1": None}
    assert said(model, "W413").endswith(": C1")


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ('MPN,FIT\n"RC06,215",2.5\n', {}),
        ("Our rates\n\nPart number;Failure rate [FPMH]\nX1, RC06*;0,0025\n", {}),
        ("symbol,rate (1e-9/h)\nR,2.5\n", {}),
        ("symbol,rate (1/h)\nR,2.5e-9\n", {}),
        ("footprint,rate,unit\nR_0603,2.5,FIT\n", {}),
        ("letter,rate\n,FIT\nR,2.5\n", {}),
        ("letter,rate\nR,2.5\n", {"rate_unit": "FIT"}),
        ("letter,ours\nR,2.5 FIT\n", {"columns": {"rate": "ours"}}),
        ("type,letter,FIT,mode,share [%]\nr,R,2.5,open,60\nr,R,2.5,short,40\n", {}),
    ],
)
def test_sheets_as_people_write_them(work, text, options):
    model = with_catalog(work, text, **options)
    assert fits(model) == {"R1": 2.5, "C1": None}
    assert not [found for found in model.diagnostics if found.span and found.span.source.name == "rates.csv"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("letter,rate\nR,2.5\n", "would be per hour"),
        ("letter,FIT\nR,#REF!\n", "holds the error"),
        ("letter,FIT\nR,-1\n", "negative"),
        ("letter,FIT\nR,1\nR,2\n", "`1 FIT` above, and `2 FIT` here"),
        ("letter,FIT,mode\nR,1,open\nR,1,short\n", "go together"),
        ("letter,FIT,mode,share\nR,1,open,60%\n,,short,60%\n", "120%"),
        ("letter,FIT,mode,share\nR,1,open,50%\n,,open,50%\n", "twice"),
        ("letter,FIT\n,1\n", "names no type"),
        ("a,b\n1,2\n", "holds no catalogue"),
    ],
)
def test_a_bad_sheet_names_its_cause(work, text, cause):
    with pytest.raises(hh.ModelError, match=cause):
        with_catalog(work, text)


def test_the_package_beside_a_part_number_matches_no_other_part(work):
    assert fits(with_catalog(work, "MPN,Package,FIT\nOTHER,R_0603,0.1\n"))["R1"] is None


def test_what_a_sheet_leaves_in_doubt_is_said(work):
    model = with_catalog(work, "type,letter,FIT,mode,share\nr,R,1,open,50%\nr,R,1,short,50%\nlost,,1,,\n,C,,,\n")
    messages = " ".join(found.message for found in model.diagnostics if found.severity == "warning")
    assert "taken to be the part's" in messages and "`lost` of the catalogue has no pattern" in messages
    assert fits(model) == {"R1": 1, "C1": None}


def test_a_workbook_and_a_csv_file_give_the_rates_of_their_rows(work):
    book = openpyxl.Workbook()
    for row in csv.reader(io.StringIO(SHEET.read_text())):
        book.active.append([cell or None for cell in row])
    book.save("rates.xlsx")
    for catalog in (SHEET, "rates.xlsx"):
        model = hh.load(NETLIST, catalog=catalog, assume_failures=True)
        assert parts(model)["C101"].source == "Table 2"
        supply = hh.analyze(model).hazards["Loss of Supply"]
        assert supply.metrics.pmhf_fit.rate_sum == pytest.approx(2 * 1.5 + 12.5 + 4)
        assert {("Supply.C101.short",), ("Supply.C101.open",)} <= {tuple(own.events) for own in supply.cut_sets}


def test_an_unmatched_part_leaves_the_result_unknown(work):
    model = with_catalog(work, "letter,FIT\nR,1\n", assume_failures=True)
    assert [hazard.probability for hazard in hh.analyze(model).hazards.values()] == [None]


@pytest.mark.parametrize(
    ("options", "fit"),
    [({}, 676), ({"environment": "gb"}, 36.6), ({"environment": "ground fixed", "quality": 3}, 48.3)],
)
def test_the_handbook(work, options, fit):
    model = hh.load(work.write(BOM, "bom.csv"), catalog="mil217", **options)
    assert fits(model)["R1"] == fit
    assert "second-hand and very pessimistic" in said(model, "W412")


def test_users_rows_come_before_the_handbook(work):
    bom, own = work.write(BOM, "bom.csv"), work.write("letter,FIT\nR,1\n", "own.csv")
    assert fits(hh.load(bom, catalog=[own, "mil217"])) == {"R1": 1, "C1": 1300}


@pytest.mark.parametrize(
    ("model", "options", "cause"),
    [
        (NETLIST, {"catalog": "mil217", "environment": "moon"}, "no environment"),
        (NETLIST, {"catalog": "mil217", "quality": 0}, "not a quality"),
        (NETLIST, {"catalog": SHEET, "environment": "GB"}, "are for `--catalog mil217`"),
        (MODELS / "valve_ecu.yaml", {"catalog": "mil217"}, "is for a netlist"),
    ],
)
def test_options_that_cannot_apply_are_refused(model, options, cause):
    with pytest.raises(hh.ModelError, match=cause):
        hh.load(model, **options)


def test_every_result_names_the_handbook(work):
    done = run_process("analyze", NETLIST, "--catalog", "mil217", "--assume-failures", "-o", "out")
    out = work.folder / "out"
    cells = [cell for sheet in openpyxl.load_workbook(out / "analysis.xlsx") for row in sheet.values for cell in row]
    assert "very pessimistic" in done.stdout
    for text in (
        done.stderr,
        (out / "results.json").read_text("utf-8"),
        (out / "report.html").read_text("utf-8"),
        cells,
    ):
        assert "W412" in str(text)


def test_a_converted_board_still_names_the_handbook(work):
    for catalog, name in (("mil217", "handbook.yaml"), (SHEET, "own.yaml")):
        run("convert", NETLIST, "--catalog", catalog, "--assume-failures", "-o", name)
        assert bool(said(hh.load(name), "W412")) == (catalog == "mil217")


def test_a_catalogue_is_an_input(work):
    own = work.write(SHEET.read_bytes(), "out/fmea.csv")
    arguments = "analyze", NETLIST, "--catalog", own, "--assume-failures"
    assert hashlib.sha256(SHEET.read_bytes()).hexdigest() in json.dumps(run_json(*arguments))
    assert run(*arguments, "-o", "out").exit_code == 2
    assert own.read_bytes() == SHEET.read_bytes()


@pytest.mark.parametrize("jobs", [1, 2])
def test_test_files_name_catalogues(work, jobs):
    shutil.copy(SHEET, work.write(BOM, "board/bom.csv").parent)
    for name, options, rate in (
        ("own", {"catalog": "catalog.csv"}, "0.5 FIT"),
        ("both", {"catalog": ["mil217"], "environment": "GB", "quality": 1}, "3.66 FIT"),
    ):
        work.write(BOM.replace("C1,1n,,,\n", ""), "board/bom.csv")
        suite = {"model": "bom.csv", "assume_failures": True, "tests": [{"pmhf": rate}], **options}
        work.write(suite, f"board/{name}.test.yaml")
    result = run("test", "board", "--jobs", jobs)
    assert result.exit_code == 0, result.output
    assert "W412" in result.stderr


@needs_data
def test_the_built_in_rates_equal_the_table():
    with (DESIGNS / "mil217_parts_count.tsv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file, delimiter="\t"))
    assert len(rows) == 33
    for row in rows:
        rates = {key.removesuffix("_per_1e6_h"): text for key, text in row.items() if key.endswith("_per_1e6_h")}
        assert len(rates) == 14
        for environment, text in rates.items():
            for quality, factor in (("1", 1), ("commercial", float(row["commercial_quality_factor"]))):
                expected = pytest.approx(float(text) * factor * 1e-6, rel=1e-9, abs=0) if text[:1].isdigit() else None
                assert Handbook.of(environment, quality).rate(row["part"]) == expected


@needs_data
@pytest.mark.parametrize(
    "name", [path.name for end in ("net", "xml", "sch", "csv") for path in sorted(DESIGNS.glob(f"*.{end}"))]
)
def test_nine_in_ten_electrical_parts_get_a_rate_and_the_rest_are_listed(name):
    model = hh.load(DESIGNS / name, catalog="mil217")
    electrical = {designator: fit for designator, fit in fits(model).items() if fit != 0}
    unrated = {designator for designator, fit in electrical.items() if fit is None}
    assert len(unrated) <= 0.1 * len(electrical)
    assert unrated <= set(said(model, "W413").replace(",", " ").split())


@pytest.mark.parametrize(
    ("pattern", "value", "is_near"),
    [
        ("TL431", "TL431D", True),
        ("lm358", "LM358-N", True),
        ("TL431*", "TL431D", False),
        ("TL431", "TL431", False),
        ("LM358", "LM3580", False),
    ],
)
def test_a_part_number_that_lacks_its_suffix_is_reported(work, pattern, value, is_near):
    types = {"special": {"part_numbers": pattern, "rate": "50 FIT"}, "any": {"letters": "U", "rate": "1 FIT"}}
    bom = work.write(f"Designator,Value,Footprint\nU1,{value},SOT-23\n", "bom.csv")
    model = hh.load(bom, catalog=work.write({"types": types}, "rates.yaml"))
    assert (f"`{pattern}` is not taken to mean `{value}`: U1" in said(model, "W401")) == is_near


def test_the_parts_that_fall_through_to_the_handbook_are_named(work):
    bom, own = work.write(BOM, "bom.csv"), work.write({"types": {"r": {"letters": "R", "rate": "1 FIT"}}}, "rates.yaml")
    assert said(hh.load(bom, catalog=[own, "mil217"]), "W412").endswith("no row of yours matches: C1")


@pytest.mark.parametrize(("covered", "is_flattered"), [(["C1"], True), (["C1", "R1"], False)])
def test_a_share_that_is_met_by_the_weight_of_the_handbook_is_flagged(work, covered, is_flattered):
    """Beside the handbook's capacitor, a resistor of 1 FIT with no coverage at all does not show in the SPFM."""
    own = work.write({"types": {"r": {"letters": "R", "rate": "1 FIT", "modes": {"open": "100%"}}}}, "rates.yaml")
    modes = {"R1": ["open"], "C1": ["open", "short", "drift"]}
    covers = {f"{part}.{mode}": {"dc_single": "99%"} for part in covered for mode in modes[part]}
    goal = {
        "mechanisms": {"monitor": {"fails_when": "FALSE", "covers": covers}},
        "hazards": {"H": {"cause": "Omission-out", "targets": {"spfm": "90%"}}},
    }
    bom = work.write(BOM, "bom.csv")
    result = hh.analyze(hh.load(bom, annotations=[work.write(goal, "goal.yaml")], catalog=[own, "mil217"]))
    assert result.hazards["H"].verdict == "met"
    assert said(result, "W305").endswith("in `C1`; for the other parts it is 0.000%") == is_flattered
