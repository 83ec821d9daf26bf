"""Masks, harnesses, classic text, and where libraries are found."""

import subprocess
from pathlib import Path

import pytest
from helpers import run, run_json
from simulink_files import slx, zipped

from hiphops_py.diagnostics import ModelError, Source, limits
from hiphops_py.differences.sides import Revision
from hiphops_py.disk import Disk, Parcel, Wanted
from hiphops_py.readers.files import Inputs
from hiphops_py.readers.simulink.containers import read_diagram
from hiphops_py.readers.simulink.sections import from_text


def package(inside, kind="Model"):
    block = f'<Block BlockType="S-Function" Name="v" SID="1">{inside}</Block>'
    return zipped(
        {"simulink/blockdiagram.xml": f"<ModelInformation><{kind}><System>{block}</System></{kind}></ModelInformation>"}
    )


def classic(inside, kind="Model"):
    return f'{kind} {{;System {{;Block {{;BlockType S-Function;Name "v";{inside};}};}};}};'.replace(";", "\n").encode()


def block_in(work, content):
    inputs = Inputs()
    return read_diagram(inputs, inputs.open(Path(work.write(content, "m.slx")))).root.blocks["v"]


MASKS = {
    "element": package('<Mask><Type>Valve</Type><MaskParameter Name="tag"><Value>A</Value></MaskParameter></Mask>'),
    "object": package(
        '<Object PropName="MaskObject"><P Name="Type">Valve</P><Array PropName="Parameters">'
        '<Object><P Name="Name">tag</P><P Name="Value">A</P></Object></Array></Object>'
    ),
    "classic object": classic(
        'Object {;$PropName "MaskObject";Type "Valve";Object {;$PropName "Parameters";Name "tag";Value "A";};}'
    ),
    "classic flat": classic('MaskType "Valve";MaskVariables "gain=@1,tag=&2";MaskValueString "3|A"'),
}


@pytest.mark.parametrize("form", MASKS)
def test_a_mask_gives_its_type_and_values(work, form):
    block = block_in(work, MASKS[form])
    assert [block.get(key) for key in ("MaskType", "Masked", "tag", "Name")] == ["Valve", "on", "A", "v"]


def test_a_mask_needs_no_type_and_instance_data_is_no_mask(work):
    assert block_in(work, package("<Mask><Display>x</Display></Mask>")).get("Masked")
    block = block_in(work, package('<InstanceData><P Name="PortName">Ev</P></InstanceData>'))
    assert (block.get("PortName"), block.get("Masked")) == ("Ev", "")


@pytest.mark.parametrize("form", [package, classic])
def test_a_harness_is_a_model(work, form):
    assert run_json("check", work.write(form("", "TestHarness"), "m.slx"))["source"]["blocks"] == 1


def test_classic_strings_continue_over_lines():
    [section] = from_text(Source("m", text='A {\n k "a\\n"\n# remark\n "b\\""\n n  [1, 2] \n}')).children
    assert section.parameters == {"k": 'a\nb"', "n": "[1, 2]"}


@pytest.mark.parametrize(
    ("text", "problem", "line"),
    [
        ("A {\nk 1\n\n", "truncated", 2),
        ('A {\nk "a"\n"b\n}', "never closed", 3),
        ('A {\n"b"\n}', "not a line", 2),
        ("A {\n}\n}", "not a line", 3),
        ("A {\n!\n}", "not a line", 2),
    ],
)
def test_damaged_classic_text_names_its_line(text, problem, line):
    with pytest.raises(ModelError, match=problem) as caught:
        from_text(Source("m", text=text))
    assert caught.value.diagnostics[0].span.line == line


def put_library(path):
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    Path(path).write_bytes(slx({"b": "Gain"}, kind="Library"))


def said(work, libraries, *options):
    work.write(slx({name: f"Reference SourceBlock={name}/b" for name in libraries}), "m.slx")
    return {found["code"]: found["message"] for found in run_json("check", "m.slx", *options)["diagnostics"]}


def test_subfolders_are_searched_despite_a_cycle_of_links(work):
    put_library("libs/car/v1.2/lib.slx")
    Path("libs/car/up").symlink_to("..")
    assert "W404" in said(work, ["lib"])
    assert not {"W404", "W401", "N402"} & said(work, ["lib"], "--search-path", "libs").keys()


def test_the_nearest_of_several_files_is_used_and_named(work):
    put_library("libs/a/old/lib.slx")
    put_library("libs/b/lib.slx")
    assert "`libs/b/lib.slx` is used, and not `libs/a/old/lib.slx`" in said(work, ["lib"], "--search-path=libs")["W401"]
    found = said(work, ["lib"], "--search-path=libs", "--search-path=libs/a/old")
    assert "`libs/a/old/lib.slx` is used" in found["N402"]


def test_a_search_stops_at_its_limit_and_says_so(work, monkeypatch):
    put_library("libs/a/b/lib.slx")
    monkeypatch.setattr(limits, "SEARCHED_NAMES", 3)
    assert Disk().search(Path("libs")) == ([Path("libs/a/b/lib.slx")], True)
    monkeypatch.setattr(limits, "SEARCHED_NAMES", 1)
    said(work, ["lib"])
    assert "the search of `libs` stopped" in run("check", "m.slx", "--search-path=libs").stderr


def test_a_revision_and_a_parcel_are_searched_like_the_disk(work):
    put_library("libs/car/lib.slx")
    with pytest.raises(Wanted) as wanted:
        Parcel().search(Path("libs"))
    parcel = Parcel().with_answer(wanted.value)
    for command in ("init -q", "add .", "-c user.name=t -c user.email=t@example.org commit -qm t", "rm -qr libs"):
        subprocess.run(["git", *command.split()], check=True)
    for disk in (parcel, Revision("HEAD")):
        assert disk.search(Path("libs")) == ([Path("libs/car/lib.slx")], True)
