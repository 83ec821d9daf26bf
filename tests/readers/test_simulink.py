"""Signal paths, seen through `--assume-failures`: which blocks' faults reach a port."""

import csv
import json
import zipfile

import pytest
from helpers import DATA, MODELS, codes, needs_data, run, run_json
from simulink_files import brake_by_wire, slx, upstream, zipped

import hiphops_py as hh
from hiphops_py.diagnostics import limits

SAMPLES = DATA / "simulink"
TRUTH = (
    list(
        csv.DictReader((SAMPLES / "truth.tsv").read_text("utf-8").splitlines(), delimiter="\t", quoting=csv.QUOTE_NONE)
    )
    if DATA.is_dir()
    else []
)


def own(work, blocks, lines, extra="", **options):
    return hh.load(work.write(slx(blocks, lines, extra=extra), "m.slx"), assume_failures=True, **options)


def through(kind="Gain"):
    return {"i": "Inport", "g": kind, "o": "Outport"}, ["i>g", "g>o"]


@needs_data
@pytest.mark.parametrize("row", TRUTH, ids=lambda row: row["file"])
def test_samples(work, row):
    path = SAMPLES / row["file"]
    checked = run_json("check", path)
    source = checked["source"] | checked["source_details"]
    assert {"blocks", "subsystems", "connections"} <= source.keys()
    assert source == {key: json.loads(row[key]) for key in source}
    assert run_json("analyze", path, "--assume-failures", "--list", "0")["assumed_failures"]
    for starter in ("a.yaml", "a.xlsx"):
        run_json("annotate", path, "-o", starter)
        again = run_json("annotate", path, "-o", starter)
        assert (again["added"], again["vanished"]) == ([], [])


def test_a_bus_member_reaches_only_what_selects_it():
    model = hh.load(MODELS / "brake_by_wire.slx", assume_failures=True)
    assert upstream(model, "ECU", "Slip", "in1") == {"Wheel speed"}
    assert upstream(model, "ECU", "Voter", "in2") == {"Pedal B"}


def test_the_example_is_what_its_description_gives(work):
    made, kept = zipfile.ZipFile(work.write(brake_by_wire(), "m.slx")), zipfile.ZipFile(MODELS / "brake_by_wire.slx")
    assert made.read("simulink/blockdiagram.xml") == kept.read("simulink/blockdiagram.xml")


@pytest.mark.parametrize(
    ("block", "port"),
    [("EnablePort", "enable"), ("TriggerPort", "trigger"), ("ActionPort", "ifaction"), ("ResetPort", "Reset")],
)
def test_a_control_port_reaches_every_output_and_every_hidden_one(work, block, port):
    inner = (
        {"c": block, "k": "Constant", "o": "Outport", "p": "Outport Port=2", "w": "Goto TagVisibility=global"},
        ["k>o,w"],
    )
    blocks = {
        "e": "Constant",
        "s": ("SubSystem", inner),
        "f": "From",
        "a": "Outport",
        "b": "Outport Port=2",
        "c": "Outport Port=3",
    }
    model = own(work, blocks, [f"e>s:{port}", "s:1>a", "s:2>b", "f>c"])
    assert [upstream(model, name) for name in "abc"] == [{"e", "s.k"}, {"e"}, {"e", "s.k"}]


ENDS = {"x": "Constant", "y": "Constant", "z": "Constant", "a": "Outport", "b": "Outport Port=2"}


@pytest.mark.parametrize(
    ("mux", "demux", "first", "second"),
    [
        ("[2,1]", "[2,1]", "x", "y"),
        ("2", "[1,1]", "x", "y"),
        ("[1,2]", "[2,1]", "xy", "y"),
        ("2", "2", "xy", "xy"),
        ("2", "[2,1]", "xy", "xy"),
    ],
)
def test_a_vector_is_split_exactly_only_if_the_widths_are_known(work, mux, demux, first, second):
    blocks = ENDS | {"m": f"Mux Inputs={mux}", "d": f"Demux Outputs={demux}"}
    model = own(work, blocks, ["x>m:1", "y>m:2", "m>d", "d:1>a", "d:2>b"])
    assert [upstream(model, name) for name in "ab"] == [set(first), set(second)]
    assert ("N402" in codes(model)) == (second == "xy")


@pytest.mark.parametrize(
    ("between", "selected", "first", "second"),
    [
        ("BusAssignment AssignedSignals=q", "p,q", "x", "z"),
        ("Sum", "p,q", "xyzv", "xyzv"),
        ("BusAssignment AssignedSignals=q", "p,unknown", "x", "xy"),
    ],
)
def test_buses_through_other_blocks(work, between, selected, first, second):
    blocks = ENDS | {"c": "BusCreator", "v": between, "s": f"BusSelector OutputSignals={selected}"}
    model = own(work, blocks, ["x>c:1=p", "y>c:2=q", "c>v:1", "z>v:2", "v>s", "s:1>a", "s:2>b"])
    assert [upstream(model, name) for name in "ab"] == [set(first), set(second)]


def test_a_selector_in_a_loop_ends(work):
    blocks = ENDS | {"c": "BusAssignment AssignedSignals=q", "s": "BusSelector OutputSignals=p,p"}
    assert upstream(own(work, blocks, ["s:1>c:1", "x>c:2", "c>s", "s:2>a"]), "a") == {"x"}


def test_data_stores_are_scoped_and_charts_may_write_them(work):
    inner = (
        {"m": "DataStoreMemory", "k": "Constant", "w": "DataStoreWrite", "r": "DataStoreRead", "o": "Outport"},
        ["k>w", "r>o"],
    )
    chart = "SubSystem SFBlockType=Chart", through("S-Function")
    blocks = ENDS | {"s": ("SubSystem", inner), "w": "DataStoreWrite", "r": "DataStoreRead", "c": chart}
    lines = ["x>w", "s>a", "r>b", "y>c"]
    assert [upstream(own(work, blocks, lines), name) for name in "ab"] == [{"s.k", "s.m"}, {"x", "store:A"}]
    assert upstream(own(work, blocks, lines, '<Stateflow><data name="A"/></Stateflow>'), "b") == {
        "x",
        "store:A",
        "c",
        "y",
    }


def test_variants(work):
    choices = {"i": "Inport", "o": "Outport"} | {
        name: (f"SubSystem VariantControl={control}", through()) for name, control in (("p", "true"), ("q", "V==2"))
    }
    model = ENDS | {"v": ("SubSystem Variant=on", (choices, []))}, ["x>v", "v>a"]
    for chosen, expected in (([], "pq"), ("q", "q"), ("V==2", "q"), ("v/p", "p"), ("saved", "p")):
        assert upstream(own(work, *model, variants=chosen), "a") == {"x", *(f"v.{name}.g" for name in expected)}
    with pytest.raises(hh.ModelError, match="no variant choice `r`"):
        own(work, *model, variants="r")


def test_references_on_the_search_path(work):
    work.write(slx({"B": ("SubSystem", through())}, kind="Library"), "libs/lib.SLX")
    model = ENDS | {"l": "Reference SourceBlock=lib/B Ports=[1,1]"}, ["x>l", "l>a"]
    assert upstream(own(work, *model, search_path="libs"), "a") == {"x", "l.g"}
    missing = own(work, *model)
    assert (upstream(missing, "a"), "W404" in codes(missing)) == ({"x", "l"}, True)


def test_commented_blocks(work):
    model = own(work, ENDS | {"t": "Gain Commented=through", "c": "Gain Commented=on"}, ["x>t,c", "t>a", "c>b"])
    assert [upstream(model, name) for name in "ab"] == [{"x"}, set()]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (slx(ENDS)[:120], "truncated"),
        (b"version https://git-lfs.github.com/spec/v1\noid sha256:0\nsize 1\n", "Git LFS pointer"),
        (zipped({"metadata/coreProperties.xml": "<a/>", "modelinfo/info.mat": "?"}), "protected, encrypted"),
        (zipped({"": "", "a": ""}), "not a Simulink model"),
        (bytes(range(128, 256)), "protected, encrypted"),
        (slx({"r": "ModelReference ModelNameDialog=m.slx"}), "cycle: m.slx -> m.slx"),
        (slx({"r": "Reference SourceBlock=m/s", "s": "Reference SourceBlock=m/r"}), "cycle"),
        (b"Model {\n System {\n  Block {\n", "truncated"),
        (b'Model {\n System {\n  Line {\n SrcBlock "a"\n}\n}\n}\n', "`a`, which is not there"),
        (
            b"# MathWorks OPC Text Package\nModel {\n}\n__MWOPC_PACKAGE_BEGIN__ R2021b\n__MWOPC_PART_BEGIN__ /a\n<",
            "truncated",
        ),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_files(work, content, cause):
    result = run("check", work.write(content, "m.slx"))
    assert (result.exit_code, cause in result.stderr) == (2, True), result.stderr


def test_limits(work, monkeypatch):
    levels = {f"L{n}": ("SubSystem", (dict.fromkeys("ab", f"Reference SourceBlock=m/L{n + 1}"), [])) for n in range(40)}
    assert "more than 2,000,000 blocks" in run("check", work.write(slx(levels), "m.slx")).stderr
    assert "more than 5,000 ports" in run("check", work.write(slx({"m": "Mux Ports=[32501,1]"}), "m.slx")).stderr
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 100)
    result = run("check", work.write(slx(ENDS), "m.slx"))
    assert (result.exit_code, "unpacks to more than the limit" in result.stderr) == (3, True)


def test_a_control_port_reaches_the_sinks_inside(work):
    driver = {"k": "Constant", "act": "S-Function"}, ["k>act"]
    model = own(
        work,
        {"e": "Constant", "s": ("SubSystem", ({"c": "EnablePort", "t": ("SubSystem", driver)}, []))},
        ["e>s:enable"],
    )
    assert upstream(model, "s", "t", "act", "in1") == {"e", "s.t.k"}


def test_a_path_that_is_not_followed_is_a_warning(work):
    assert "W401" in codes(own(work, ENDS | {"f": "FunctionCaller"}, ["x>f", "f>a"]))


def test_annotations_find_a_link_by_each_of_its_types(work):
    work.write(slx({"Amp": "Gain MaskType=Masked"}, kind="Library"), "lib.slx")
    work.write(slx({"l": "Reference SourceBlock=lib/Amp"}), "m.slx")
    notes = {"types": {name: {"failure_modes": {name: "1 FIT"}} for name in ("Amp", "Masked", "Gain")}}
    assert len(hh.load("m.slx", work.write(notes, "a.json")).root.components["l"].failure_modes) == 3
