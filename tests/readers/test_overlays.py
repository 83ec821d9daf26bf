import csv

import openpyxl
import pytest
from helpers import DATA, MODELS, VALVE, codes, family, needs_data, run, run_json, sets
from simulink_files import slx

import hiphops_py as hh

BRAKE, NOTES = MODELS / "brake_by_wire.slx", MODELS / "brake_by_wire.safety.yaml"
SHEET = NOTES.with_suffix(".csv")


def figures(*arguments):
    result = run_json("analyze", *arguments)
    return result["hazards"], result["fmea"]


def test_the_example_by_hand():
    result = hh.analyze(hh.load(BRAKE, annotations=[NOTES]))
    front, rear = ([f"Brake {axle}.Driver.open", f"Brake {axle}.Motor.seized"] for axle in ("front", "rear"))
    assert sets(result.hazards["NoBraking"]) == {
        frozenset(["Supply.dead"]),
        frozenset(["Pedal A.open", "Pedal B.open"]),
        frozenset(["ECU.Control law.halt", "uncovered(ECU.Control law.halt)"]),
        *(frozenset([a, b]) for a in front for b in rear),
    }
    assert result.hazards["NoBraking"].metrics.spfm == pytest.approx(1 - 1.3 / 171)
    assert codes(result) == ["W304"]


def test_yaml_sheets_and_converted_models_agree(work):
    book = openpyxl.Workbook()
    book.active.append(["Brake annotations"])
    for row in csv.reader(SHEET.read_text().splitlines()):
        book.active.append([float(cell[:-1]) / 100 if cell.endswith("%") else cell or None for cell in row])
    book.save("notes.xlsx")
    run_json("convert", BRAKE, "-a", NOTES, "-o", "whole.yaml")
    run_json("convert", BRAKE, "-o", "bare.json")
    expected = figures(BRAKE, "-a", NOTES)
    for other in ([BRAKE, "-a", SHEET], [BRAKE, "-a", "notes.xlsx"], ["whole.yaml"], ["bare.json", "-a", NOTES]):
        assert figures(*other) == expected


def load(work, text):
    return hh.load(BRAKE, work.write(text, "a.yaml"))


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ("components: {ECU.Votr: }", "`ECU.Voter`"),
        ("components: {Voter: }", "`ECU.Voter`"),
        ("components: {Pedl *: }", "`Pedal"),
        ("types: {Gian: {rate: 1 FIT}}", "`Gain`"),
        ("components: {ECU: {stand_in: true}, ECU.Slip: {rate: 1 FIT}}", "stands in"),
        ("components: {Supply: {effects: {ded: Omission}, failure_modes: {dead: 1 FIT}}}", "`dead`"),
        ("components: {ECU: {stand_in: true}, ECU.S*: {rate: 1 FIT}}", "stands in"),
        ("types: {T: {components: {Slp: }}}\ncomponents: {ECU: {type: T}}", "`Slp`"),
        ("components: {Supply: {outputs: [power]}}", "are out1"),
    ],
)
def test_an_entry_that_matches_nothing_is_an_error(work, text, advice):
    with pytest.raises(hh.ModelError) as caught:
        load(work, text)
    assert advice in str(caught.value)


def test_a_path_beats_a_wildcard_which_beats_a_type(work):
    model = load(
        work,
        """
        components:
          brake_by_wire/Pedal A: {failure_modes: {dead: 3 FIT}}
          Pedal ?: {failure_modes: {dead: 2 FIT}}
        types:
          Constant: {failure_modes: {dead: 1 FIT}, effects: {dead: ANY}}
        hazards: {H: Late-ECU.demand}
    """,
    )
    rates = {row.event: row.source.law.rate for row in hh.analyze(model).fmea if row.effects}
    assert rates == {"Pedal A.dead": 3e-9, "Pedal B.dead": 2e-9, "Wheel speed.dead": 1e-9}


def test_a_subsystem_stands_in_or_adds(work):
    text = """
        components:
          '**': {failure_modes: {f: 1 FIT}, effects: {f: O}}
          ECU: {failure_modes: {own: 1 FIT}, deviations: {O-demand: own}, ignores: [sensors], stand_in: %s}
        hazards: {H: O-ECU.demand}
    """
    assert sets(hh.analyze(load(work, text % "true")).hazards["H"]) == family("ECU.own")
    assert hh.analyze(load(work, text % "false")).hazards["H"].cut_sets.count == 7


def test_an_output_with_no_rule_is_reported(work):
    work.write(slx({"d": "S-Function Ports=[0,2]"}), "m.slx")
    assert "W214" in codes(hh.load("m.slx", work.write("components: {d: {deviations: {O-out1: TRUE}}}", "a.yaml")))


def change_model(work, names):
    return work.write(slx(dict.fromkeys(names, "Gain")), "m.slx")


@pytest.mark.parametrize(
    "entries", ["\n  old:  # mine\n    rate: 3 FIT\n  kept:\n", " {old: {rate: 3 FIT}, kept: }  # mine\n"]
)
def test_annotate_keeps_what_was_written(work, entries):
    work.write(f"# my note\ncomponents:{entries}\n# about hazards\nhazards: {{H: FALSE}}\n", "a.yaml")
    done = run_json("annotate", change_model(work, ["kept", "new\nline", "a: #b"]), "-o", "a.yaml")
    assert (done["added"], done["vanished"]) == (["new line", "a: #b"], ["old"])
    text = (work.folder / "a.yaml").read_text()
    assert all(
        piece in text for piece in ("# my note", "# mine", "rate: 3 FIT", "\n# about hazards\nhazards", "# VANISHED")
    )
    assert run("check", "m.slx", "-a", "a.yaml").exit_code == 2
    run_json("annotate", change_model(work, ["kept", "new\nline", "a: #b", "old"]), "-o", "a.yaml")
    assert "VANISHED" not in (work.folder / "a.yaml").read_text()
    assert run("check", "m.slx", "-a", "a.yaml").exit_code == 0


def test_annotate_keeps_a_workbook_whole(work):
    run_json("annotate", change_model(work, ["old", "=kept"]), "-o", "a.xlsx")
    book = openpyxl.load_workbook("a.xlsx")
    book["Blocks"]["E2"], book["Blocks"]["F2"] = "dead", "3 FIT"
    book.create_sheet("Mine")["A1"] = "=1+1"
    book.save("a.xlsx")
    run_json("annotate", change_model(work, ["=kept", "new"]), "-o", "a.xlsx")
    book = openpyxl.load_workbook("a.xlsx")
    rows = [(row[0], row[5], (row[12] or "")[:8]) for row in book["Blocks"].iter_rows(min_row=2, values_only=True)]
    assert rows == [("old", "3 FIT", "VANISHED"), ("=kept", None, ""), ("new", None, "")]
    assert (book["Mine"]["A1"].value, book["Blocks"]["A3"].data_type) == ("=1+1", "s")


def test_annotate_keeps_a_csv_whole(work):
    work.write("Part;Mode;FIT;Remark\nold;dead;2,5;mine\n", "a.csv")
    run_json("annotate", change_model(work, ["new"]), "-o", "a.csv")
    header, old, new = (work.folder / "a.csv").read_text("utf-8-sig").splitlines()
    assert (header, old[:26], new) == ("Part;Mode;FIT;Remark;status", "old;dead;2,5;mine;VANISHED", "new")


def test_annotate_leaves_a_broken_file_alone(work):
    path = work.write("components: {a: {rat: 1}}", "a.yaml")
    assert run("annotate", change_model(work, ["a", "b"]), "-o", path).exit_code == 2
    assert path.read_text() == "components: {a: {rat: 1}}"


@needs_data
def test_real_sheets(work):
    run_json("convert", DATA / "sheets/relais_FMEDA.csv", "-o", "parts.yaml")
    for path in (DATA / "sheets/relais_FMEDA.csv", "parts.yaml"):
        found = run_json("check", path)
        assert (found["model"]["components"], found["failure_modes"]) == (
            5,
            {"count": 26, "total_fit": 5300, "without_rate": 0},
        )
    cooling = hh.load(DATA / "sheets/cooling_FMEA.xlsx").root.components
    assert (len(cooling), len(cooling["Electrical drive"].failure_modes)) == (8, 4)


def test_columns_are_mapped_and_ticks_compared(work):
    work.write("Bauteil;Fehler;Anteil [%];SPF\nR3;open;30;\n;closed;10;X\nR13;open;90;X\n", "old.csv")
    mapping = [f"--column={pair}" for pair in ("block=Bauteil", "mode=Fehler", "share=Anteil")]
    result = run_json("analyze", VALVE, "-a", "old.csv", *mapping)
    assert [found["place"] for found in result["diagnostics"] if found["code"] == "W308"] == ["row 2", "row 3"]
    assert result["hazards"][0]["metrics"]["spfm"] == pytest.approx(0.93204, abs=1e-5)


def test_our_own_fmeda_reads_back_with_no_disagreement(work):
    expected = run_json("analyze", VALVE, "-o", "out")
    again = run_json("analyze", VALVE, "-a", "out/fmeda.csv")
    assert {found["code"] for found in again["diagnostics"]} == {"N403"}
    assert all(again["hazards"][0]["metrics"][key] == expected["hazards"][0]["metrics"][key] for key in ("spfm", "lfm"))


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("a,m,2 FIT\na,m,2 FIT", "twice"),
        ("a,m,2,5 FIT", "more cells"),
        ('a,m,"1,000 FIT"', "ambiguous"),
        (",m,2 FIT", "needs `block`"),
        ("a,m,2 FIT\n,,500 FIT", "needs `mode`"),
        ("a,m,2 FIT\nTotal,,2\n,n,1 FIT", "needs `block`"),
    ],
)
def test_doubtful_rows_are_refused(work, rows, cause):
    assert cause in str(work.errors(f"block,mode,rate\n{rows}\n", "parts.csv"))


def test_a_formula_with_no_value_is_not_an_empty_cell(work):
    book = openpyxl.Workbook()
    book.active.append(["block", "mode", "rate"])
    book.active.append(["a", "m", "=1+1"])
    book.save("parts.xlsx")
    assert "no stored value" in run("check", "parts.xlsx").stderr


def test_a_unit_in_a_header_is_never_ignored(work):
    result = run("check", work.write("block,mode,rate (kFIT)\na,m,5\n", "parts.csv"), "--rate-unit", "FIT")
    assert (result.exit_code, "`kFIT` is not a unit" in result.stderr) == (2, True)


@pytest.mark.parametrize("name", ["a.yaml", "a.csv"])
def test_annotate_keeps_a_remark_on_its_flag_and_knows_odd_names(work, name):
    for names in (["old", "Total", "-"], ["Total", "-"]):
        run_json("annotate", change_model(work, names), "-o", name)
    work.write((work.folder / name).read_text("utf-8").replace("any more", "any more -- see the log"), name)
    assert run_json("annotate", "m.slx", "-o", name)["added"] == []
    assert "see the log" in (work.folder / name).read_text("utf-8")


def test_a_line_break_in_a_name_need_not_be_typed(work):
    notes = """
        components: {Set point: {failure_modes: {f: 1 FIT}, effects: {f: V}}}
        mechanisms: {m: {fails_when: FALSE, covers: {Set point.f: {dc_single: 50%}}}}
        hazards: {H: V-"Set point".out1}
    """
    model = [change_model(work, ["Set\npoint "]), "-a", work.write(notes, "a.yaml")]
    assert run_json("verify", *model)["hazards"][0]["cut_sets"]["total"] == 1
    assert not run_json("explain", *model, "Set point.f")["hazards"][0]["occurs"]
