"""Starter files for a board, and what follows when its parts are renumbered."""

import csv
import json
import random
import re
import shutil
import subprocess
from pathlib import Path

import openpyxl
import pytest
import yaml
from helpers import DATA, MODELS, needs_data, run, run_json, run_process

from hiphops_py.annotations.stamps import in_address, in_expression

BOARD = ("cutoff.net", "--catalog", "rates.yaml")
FILLED = {
    ("channel.kicad_sch/Q201", "short"): {"deviation": "StuckOn", "mechanism": "readback", "dc_single": "90%"},
    ("channel.kicad_sch/R201", "open"): {"safe": "yes"},
    ("channel.kicad_sch/R202", "short"): {"deviation": "Overvoltage"},
    ("C101", "short"): {"safe": "yes"},
    ("C102", "short"): {"deviation": "StuckOn"},
}
MORE = """\
# R1 stays in a comment.
hazards:
  H1:  # as the hole is called
    asil: B
    description: R1 stays in prose
    cause: >
      StuckOn-"Channel A".Q201.out
      OR Supply.C101.short OR "Channel B".R303.open
mechanisms:
  D1: {fails_when: "Supply.U101.no_output", hazards: [H1], covers: {'"Channel B".R303.open': {dc_single: 60%}}}
common_causes:
  batch: {members: ['"Channel A".R204.open', '"Channel B".R304.open'], beta: 10%}
components:
  R301-R303: {factor: 2}
"""


@pytest.fixture(autouse=True)
def board(work):
    shutil.copytree(MODELS / "cutoff", ".", dirs_exist_ok=True)


def edit(name, old, new):
    text = Path(name).read_text()
    assert old in text
    Path(name).write_text(text.replace(old, new))


def rename(names):
    text = Path("cutoff.net").read_text()
    Path("cutoff.net").write_text(re.sub(r'\(ref "(\w+)"\)', lambda ref: f'(ref "{names.get(ref[1], ref[1])}")', text))


def renumber(seed):
    """Parts with one letter trade their designators, across the sheets, and a few get new ones."""
    chance, names = random.Random(seed), {}
    designators = re.findall(r'\(comp \(ref "(\w+)"', Path("cutoff.net").read_text())
    for letters in sorted({name.rstrip("0123456789") for name in designators}):
        old = [name for name in designators if name.rstrip("0123456789") == letters]
        names |= zip(old, chance.sample([*old, f"{letters}9{seed}"], len(old)), strict=True)
    rename(names)
    return names


def given(files):
    return [word for file in files for word in ("-a", file)]


def results(*files, names=None):
    """The figures and cut sets, with each part under the name that it has in `names`, and the codes of the warnings."""
    done = run_process("analyze", *BOARD, *given(files), "--json", "--list", "all")
    assert done.returncode == 0, done.stderr + done.stdout
    found = json.loads(done.stdout)

    def named(event):
        return re.sub(r"\w+(?=\.\w+\)?$)", lambda part: (names or {}).get(part[0], part[0]), event)

    figures = {
        hazard["name"]: (
            {frozenset(map(named, own["events"])): f"{own['probability']:.9g}" for own in hazard["cut_sets"]["listed"]},
            [f"{hazard['metrics'][key]:.9g}" for key in ("spfm", "lfm")],
        )
        for hazard in found["hazards"]
    }
    return figures, sorted(own["code"] for own in found["diagnostics"] if own["code"][0] == "W")


def annotate(output, *others):
    return run_json("annotate", *BOARD, *given(others), "-o", output)


def rows_of(name):
    if name.endswith(".csv"):
        with open(name, encoding="utf-8-sig", newline="") as file:
            return list(csv.DictReader(file))
    header, *rows = openpyxl.load_workbook(name)["Blocks"].values
    return [dict(zip(header, (cell or "" for cell in row), strict=True)) for row in rows]


def fill(name):
    if name.endswith(".csv"):
        rows = [row | FILLED.get((row["block"], row["mode"]), {}) for row in rows_of(name)]
        rows.append({"mechanism": "readback", "fails_when": "Supply.U101.no_output", "hazard": "all"})
        with open(name, "w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerow(rows[0])
            csv.DictWriter(file, rows[0]).writerows(rows)
        return
    book = openpyxl.load_workbook(name)
    header = [cell.value for cell in book["Blocks"][1]]
    for row in book["Blocks"].iter_rows(min_row=2):
        for key, text in FILLED.get((row[0].value, row[1].value), {}).items():
            row[header.index(key)].value = text
    book["Hazards"].append(["Second", 'StuckOn-"Channel B".Q301.out OR Overvoltage-"Channel B".R302.out', "B"])
    book["Mechanisms"].append(["readback", "Supply.U101.no_output", "all"])
    book.save(name)


@pytest.mark.parametrize("others", [["-a", "goal.yaml"], ["--assume-failures"]])
@pytest.mark.parametrize("name", ["starter.xlsx", "starter.csv", "starter.yaml"])
def test_an_untouched_starter_states_nothing(name, others):
    annotate(name)
    edit("rates.yaml", "0.5 FIT, modes: {open: 60%, drift: 35%", "7 FIT, modes: {open: 5%, drift: 90%")
    bare, laid = (run_json("analyze", *BOARD, *others, *given(more)) for more in ([], [name]))
    for key in ("hazards", "fmea", "diagnostics"):
        assert laid[key] == bare[key]
    assert annotate(name)["added"] == []


@pytest.mark.parametrize("name", ["starter.xlsx", "starter.csv"])
def test_a_row_for_each_mode_with_proposals(name):
    annotate(name)
    rows = {(row["block"], row["mode"]): row for row in rows_of(name)}
    assert len(rows) == 7 + 10 + 22  # on the top sheet, the supply and one channel
    capacitor = rows["C102", "short"]
    assert [capacitor[key].lstrip("'") for key in ("value", "type", "sheet", "nets")] == [
        *("1u", "capacitor", "/Supply", "+5V, GND")
    ]
    assert capacitor["proposed deviation"] == rows["F101", "open"]["proposed deviation"] == "Omission"
    assert rows["C102", "open"]["proposed safe"] == rows["D1", "open"]["proposed safe"] == "yes"
    assert rows["channel.kicad_sch/R204", "open"]["proposed deviation"] == "Value"
    assert not any(row["deviation"] or row["safe"] for row in rows.values())


def test_a_filled_workbook_says_what_yaml_does(work):
    annotate("book.xlsx")
    fill("book.xlsx")
    same = {
        "components": {
            "channel.kicad_sch/Q201": {
                "effects": {"short": "StuckOn"},
                "covered_by": {"readback": {"short": {"dc_single": "90%"}}},
            },
            "channel.kicad_sch/R201": {"safe": "open"},
            "channel.kicad_sch/R202": {"effects": {"short": "Overvoltage"}},
            "C101": {"safe": "short"},
            "C102": {"effects": {"short": "StuckOn"}},
        },
        "hazards": {
            "Second": {"cause": 'StuckOn-"Channel B".Q301.out OR Overvoltage-"Channel B".R302.out', "asil": "B"}
        },
        "mechanisms": {"readback": {"fails_when": "Supply.U101.no_output", "hazards": "all"}},
    }
    assert results("goal.yaml", "book.xlsx") == results("goal.yaml", work.write(same, "same.yaml"))


@pytest.mark.parametrize(("seed", "files"), [(1, ["effects.yaml", "more.yaml"]), (2, ["book.xlsx"]), (3, ["book.csv"])])
def test_renumbering_loses_nothing_and_changes_no_result(seed, files):
    Path("more.yaml").write_text(MORE)
    if files[0].startswith("book"):
        annotate(files[0])
        fill(files[0])
    files = ["goal.yaml", *files]
    for file in files:
        if file.endswith(".yaml"):
            annotate(file, *(other for other in files if other != file))
    figures, warnings = results(*files)
    names = renumber(seed)
    back = {new: old for old, new in names.items()}
    assert results(*files, names=back) == (figures, sorted([*warnings, *["W415"] * len(files)]))
    for file in files:
        done = run_process("annotate", *BOARD, *given(other for other in files if other != file), "-o", file, "--json")
        outcome = json.loads(done.stdout)
        assert (outcome["added"], outcome["vanished"]) == ([], [])
        assert outcome["renamed"]
        assert outcome["renamed"].items() <= names.items()
    assert results(*files, names=back) == (figures, warnings)


def test_renaming_keeps_comments_and_layout():
    Path("more.yaml").write_text(MORE)
    annotate("more.yaml", "goal.yaml")
    before = Path("more.yaml").read_text().partition("stamps:")[0]
    rename({"R303": "R1", "R1": "R303", "D1": "D7", "H1": "H2"})
    assert "R303 -> R1" in run("annotate", *BOARD, "-a", "goal.yaml", "-o", "more.yaml").stdout
    expected = before.replace("  R1:", "  R303:").replace(".R303.", ".R1.").replace("R301-R303", "R301 R302 R1")
    assert Path("more.yaml").read_text().partition("stamps:")[0] == expected.replace("  D1:  #", "  D7:  #")


@pytest.mark.parametrize("name", ["effects.yaml", "book.xlsx"])
def test_a_part_that_left_its_designator_to_another_has_vanished(name):
    annotate("goal.yaml", "effects.yaml")
    annotate(name, "goal.yaml")
    if name == "book.xlsx":
        fill(name)
    edit("cutoff.net", "8059bee3", "00000000")  # another part is C101
    refused = run("analyze", *BOARD, *given(["goal.yaml", name]))
    assert refused.exit_code == 2
    assert "C101_gone" in refused.stderr
    for added in (True, False):
        outcome = annotate(name, "goal.yaml")
        assert ("C101" in outcome["added"]) == added
        assert ["C101_gone" in address for address in outcome["vanished"]] == [True]
    edit("cutoff.net", "00000000", "8059bee3")
    assert annotate(name, "goal.yaml")["renamed"]["C101_gone"] == "C101"


@pytest.mark.parametrize("name", ["effects.yaml", "book.xlsx", "book.csv"])
def test_a_removed_part_keeps_its_annotations(name):
    annotate("goal.yaml", "effects.yaml")
    annotate(name, "goal.yaml")
    if name != "effects.yaml":
        fill(name)
    before, netlist = results("goal.yaml", name), Path("cutoff.net").read_text()
    without = re.sub(
        r'\(comp \(ref "C102"\).*?(?=\(comp )|\(node \(ref "C102"\) \(pin "."\)\)', "", netlist, flags=re.S
    )
    Path("cutoff.net").write_text(without)
    for _ in range(2):
        assert "C102" in "".join(annotate(name, "goal.yaml")["vanished"])
    Path("cutoff.net").write_text(netlist)
    outcome = annotate(name, "goal.yaml")
    assert (outcome["added"], outcome["vanished"]) == ([], [])
    assert results("goal.yaml", name) == before


@needs_data
def test_a_real_board_lists_its_repeated_sheets_once():
    netlist = DATA / "electronics/bms24s_k5.xml"
    assert run_process("annotate", netlist, "--catalog", "mil217", "-o", "bms.csv").returncode == 0
    rows = rows_of("bms.csv")
    for sheet, file, instances in (("/Balancing/", "balancing_01", 6), ("/Voltage Sensors/", "voltage_1_2", 12)):
        own = [row for row in rows if row["sheet"].startswith(sheet)]
        assert {(row["block"].partition("/")[0], len(row["stamp"].split())) for row in own} == {
            (f"{file}.sch", instances)
        }
    named = [(stamp, row["mode"]) for row in rows for stamp in row["stamp"].split()]
    assert len(named) == len(set(named))


def test_stamps_outlast_an_upgrade_of_kicad():
    def export(name, stamp):
        part = f"(comp (ref {name}) (value 1k) (libsource (lib Device) (part R)) (sheetpath (names /) (tstamps /)) {stamp})"
        Path("cutoff.net").write_text(f"(export (version D) (components {part}) (nets))")

    export("R1", "(tstamp 5EC1D7DE)")
    annotate("own.yaml")
    export("R2", '(tstamps "00000000-0000-0000-0000-00005ec1d7de")')
    assert annotate("own.yaml")["renamed"] == {"R1": "R2"}


def test_deleting_a_stamp_hands_its_annotations_to_the_new_part():
    annotate("effects.yaml", "goal.yaml")
    before = results("goal.yaml", "effects.yaml")
    edit("cutoff.net", "8059bee3", "00000000")  # another part is C101
    Path("effects.yaml").write_text(re.sub(r"  C101: '\w+'\n", "", Path("effects.yaml").read_text()))
    assert results("goal.yaml", "effects.yaml") == before


def test_a_member_of_a_block_can_vanish():
    annotate("goal.yaml", "effects.yaml")
    edit("cutoff.net", "5ece7295", "00000000")
    assert "D1_gone" in annotate("goal.yaml")["vanished"]


@pytest.mark.parametrize(("entry", "words"), [("R20?", "means other parts"), ("R1", "no stamp")])
def test_what_cannot_be_followed_is_refused(entry, words):
    own = Path("own.yaml")
    own.write_text(yaml.safe_dump({"components": {"**.R20?" if "?" in entry else "R201": {"safe": "open"}}}))
    annotate("own.yaml")
    document = yaml.safe_load(own.read_text())
    if entry == "R1":
        del document["stamps"]["R1"]  # as if the entry had been added by hand
    own.write_text(yaml.safe_dump(document))
    rename({"R201": "R1", "R1": "R201"})
    refused = run("analyze", *BOARD, *given(["goal.yaml", "own.yaml"]))
    assert refused.exit_code == 2
    assert words in refused.stderr


@pytest.mark.parametrize(
    ("rewrite", "old", "new"),
    [
        (in_address, "a.kicad_sch/R1,R2; R10", "a.kicad_sch/R2,R1; R10"),
        (in_address, '"a.sch"."R1"', '"a.sch"."R2"'),
        (in_address, "R1.R2..R3", "R1.R1 R3"),
        (in_expression, 'R1-R1.out AND "R1 x".R2.open OR R1.R10.R1', 'R1-R2.out AND "R1 x".R1.open OR R1.R10.R1'),
    ],
)
def test_only_designators_are_renamed(rewrite, old, new):
    assert rewrite(old, lambda name: {"R1": "R2", "R2": "R1"}.get(name, name)) == new


@pytest.mark.parametrize("seed", range(6))
def test_diff_takes_a_renumbering_for_no_change(seed):
    Path("more.yaml").write_text(MORE)
    files = ["goal.yaml", "effects.yaml", "more.yaml"]
    for file in files:
        annotate(file, *(other for other in files if other != file))
    shutil.copy("cutoff.net", "old.net")
    names = renumber(seed)
    text = run("diff", "old.net", *BOARD, *given(files)).stdout
    assert "Parts differ, but no result does." in text, text
    found = run_json("diff", "old.net", *BOARD, *given(files))
    moved = {old: new for old, new in names.items() if old != new}
    assert found["parts"] == {"came": [], "went": [], "renumbered": moved, "changed": {}}


def test_diff_names_the_parts_that_came_went_and_changed():
    shutil.copy("cutoff.net", "old.net")
    edit("cutoff.net", "8059bee3", "00000000")
    edit("cutoff.net", "500mA", "1A")
    edit("cutoff.net", ' (property (name "dnp"))', "")
    edit("cutoff.net", "/LED_A", "/LAMP")  # no change of wiring
    edit("cutoff.net", '(node (ref "R1") (pin "1"))', "")
    edit("cutoff.net", '(node (ref "J1") (pin "1"))', '(node (ref "J1") (pin "1")) (node (ref "R1") (pin "1"))')
    assert run_json("diff", "old.net", *BOARD, status=1)["parts"] == {
        "came": ["C101"],
        "went": ["C101"],
        "renumbered": {},
        "changed": {
            "R1": {"nets": {"old": "pin 1 on +5V", "new": "pin 1 on +12V"}},
            "F101": {"value": {"old": "500mA", "new": "1A"}},
            "C103": {"fitted": {"old": False, "new": True}},
        },
    }
    assert "F101: value 500mA -> 1A" in run("diff", "old.net", *BOARD).stdout
    markdown = run_process("diff", "old.net", *BOARD, "--markdown").stdout
    assert "- `F101`: value `500mA` -> `1A`" in markdown
    assert markdown.count("- `C101`\n") == 2


def test_each_side_of_a_diff_has_the_catalogue_of_its_revision():
    for command in ("init", "add .", "-c user.name=t -c user.email=t@example.org commit -m board"):
        subprocess.run(["git", *command.split()], check=True, capture_output=True)
    arguments = ("diff", "HEAD:cutoff.net", *BOARD, "-a", "goal.yaml", "-a", "effects.yaml")
    assert not run_json(*arguments)["different"]
    edit("rates.yaml", "rate: 4 FIT", "rate: 8 FIT")
    [hazard] = run_json(*arguments, status=1)["hazards"]
    # A tenth of the connector's rate, for 10,000 hours.
    assert hazard["moved_events"] == {"J1.short": pytest.approx({"old": 4e-6, "new": 8e-6}, rel=1e-4)}
    assert not run_json("diff", "HEAD:cutoff.net", "cutoff.net", "--catalog", "mil217", "--assume-failures")[
        "different"
    ]


@pytest.mark.parametrize("seed", range(3))
def test_a_warning_about_a_renumbered_part_is_not_new(work, seed):
    for name, gates in (("old.yaml", "idle: open"), ("new.yaml", "idle: open, spare: short")):
        work.write(f"components:\n  R1:\n    gates: {{{gates}}}\nhazards: {{H: R1.open}}\n", name)
        annotate(name)
    shutil.copy("cutoff.net", "old.net")
    names = renumber(seed)
    text = run("diff", "old.net", *BOARD, "-a", "new.yaml", "--old-annotations", "old.yaml", "--markdown").stdout
    assert re.findall("W203: nothing uses the gate `(.*?)`", text) == [f"{names['R1']}.spare"]


def test_diff_compares_a_board_with_its_conversion():
    run_json("convert", *BOARD, *given(["goal.yaml", "effects.yaml"]), "-o", "converted.yaml")
    old = ["--old-annotations", "goal.yaml", "--old-annotations", "effects.yaml"]
    found = run_json("diff", "cutoff.net", "converted.yaml", "--catalog", "rates.yaml", *old)
    assert any("catalogue is not applied" in remark["message"] for remark in found["diagnostics"])


def test_a_long_list_of_parts_left_out_is_short_on_the_terminal(work):
    rows = "".join(f"R{number},{'10k' if number == 1 else 'DNP'},Resistor_SMD:R_0603\n" for number in range(1, 42))
    bom = work.write("Reference,Value,Footprint\n" + rows, "bom.csv"), "--catalog", "mil217"
    assert "R16 and 25 more" in run("check", *bom).stderr
    assert "R40, R41" in run("check", *bom, "--all").stderr


def starter_with(name, fault, **cells):
    annotate(name, "goal.yaml")
    book = openpyxl.load_workbook(name)
    header, *rows = book["Blocks"].rows
    [row] = [row for row in rows if (row[0].value, row[1].value) == fault]
    for key, text in cells.items():
        row[[cell.value for cell in header].index(key)].value = text
    book.save(name)
    return "check", *BOARD, *given(["goal.yaml", name])


@pytest.mark.parametrize(
    ("key", "cells"), [("safe_reason", {"safe": "yes"}), ("rationale", {"mechanism": "monitor", "dc_single": "90%"})]
)
def test_the_starter_has_columns_for_the_reasons(key, cells):
    Path("monitor.yaml").write_text("mechanisms: {monitor: {fails_when: FALSE}}")

    def lacking(name, **reason):
        command = starter_with(name, ("C101", "open"), **cells, **reason)
        gaps = run_json(*command, "-a", "monitor.yaml", "--evidence")["evidence_gaps"]
        return [gap["lacks"] for gap in gaps if "Supply.C101.open" in gap["faults"]]

    assert (lacking("bare.xlsx"), lacking("argued.xlsx", **{key: "Tested"})) == ([key], [])


@pytest.mark.parametrize(
    ("cells", "help"),
    [
        ({"deviation": "Omission"}, "they are `Bridged`, `Overvoltage`, `StuckOn`"),
        ({"safe": "Only filtering is lost"}, "the reason in a column `safe_reason`"),
    ],
)
def test_a_cell_that_is_refused_says_what_would_do(cells, help):
    done = run(*starter_with("a.xlsx", ("C101", "open"), **cells))
    assert done.exit_code == 2 and help in done.stderr
