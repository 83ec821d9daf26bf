"""An Open-PSA model in several files."""

import subprocess

import pytest
from helpers import codes, needs_program, run, run_json, run_process

import hiphops_py as hh

TREE = '<define-fault-tree name="T"><define-gate name="top"><or><basic-event name="a"/><basic-event name="b"/></or></define-gate></define-fault-tree>'
EVENTS = "\n".join(f'<define-basic-event name="{name}"><float value="0.1"/></define-basic-event>' for name in "ab")
DATA = f"<model-data>\n{EVENTS}</model-data>"


def file(content):
    return f'<opsa-mef xmlns:xi="http://www.w3.org/2001/XInclude">{content}</opsa-mef>'


def include(name, pointer=""):
    return f'<xi:include href="{name}" xpointer="{pointer}"/>' if pointer else f'<xi:include href="{name}"/>'


@pytest.fixture
def split(work):
    work.write(file(TREE), "tree.xml")
    work.write(file(DATA), "data.xml")
    return work


def test_with_joins_files(split):
    result = run_json("analyze", "tree.xml", "--with", "data.xml", "--with", "tree.xml", "--with", "./data.xml")
    assert [(h["probability"], h["cut_sets"]["count"]) for h in result["hazards"]] == [(pytest.approx(0.19), 2)]


def test_an_undefined_event_points_to_with(split):
    assert "--with" in run("analyze", "tree.xml", "data.xml").stderr
    assert "--with" in str(split.errors(file(TREE.replace("<basic-event", "<gate")), "t.xml"))


def test_workers_read_the_other_files(split):
    split.write(file(TREE.replace("or>", "and>")), "both.xml")
    split.write(file(include("data.xml")), "index.xml")
    done = run_process("analyze", "tree.xml", "both.xml", "--with", "index.xml", "--jobs", 2, "--json")
    assert (done.returncode, done.stderr) == (0, "")


@pytest.mark.parametrize(
    "rest",
    [
        include("data.xml"),
        include("data.xml", "xpointer(/opsa-mef/*)"),
        include("data.xml", "xpointer(//model-data)"),
        include("data.xml", "element(/1/1)"),
        "".join(include("data.xml", f"xpointer(//define-basic-event[@name='{name}'])") for name in "ab"),
        f"<model-data>{include('data.xml', 'xpointer(/opsa-mef/model-data/*)')}</model-data>",
        include("sub%20folder/index.xml"),
        '<include file="sub folder\\bare.xml"/>',
    ],
)
def test_includes(split, rest):
    split.write(file(include("bare.xml")), "sub folder/index.xml")
    split.write(DATA, "sub folder/bare.xml")
    assert split.hazard(file(TREE + rest), "main.xml").probability == pytest.approx(0.19)


@pytest.mark.parametrize(
    ("rest", "code"),
    [
        (include("https://models.invalid/data.xml"), "E008"),
        (include(""), "E008"),
        (include("main.xml"), "E009"),
        (include("absent.xml"), "E001"),
        ('<xi:include href="absent.xml"><xi:fallback/></xi:include>', "E001"),
        ('<xi:include href="data.xml" parse="text"/>', "E008"),
        (include("data.xml", "xpointer(/opsa-mef/nothing)"), "E006"),
        (include("data.xml", "xpointer(//*[count(//*) > 1])"), "E008"),
    ],
)
def test_a_bad_include_is_refused_at_its_line(split, rest, code):
    [error] = split.errors(file(f"{TREE}\n{rest}"), "main.xml").diagnostics
    assert (error.code, error.file, error.line) == (code, "main.xml", 2)


@pytest.mark.parametrize(("files", "copies"), [(40, 1), (20, 2)])
def test_includes_meet_a_limit(work, monkeypatch, files, copies):
    monkeypatch.setattr("hiphops_py.diagnostics.limits.INCLUDES", 200)
    for number in range(files):
        work.write(file(include(f"{number + 1}.xml") * copies), f"{number}.xml")
    work.write(file(""), f"{files}.xml")
    assert codes(work.errors(file(TREE + include("0.xml")), "main.xml")) == ["E010"]


@pytest.mark.parametrize("pointer", ["", "xpointer(/opsa-mef/model-data/*)"])
def test_a_diagnostic_names_the_file_that_holds_the_fault(split, pointer):
    split.write(file(DATA.replace('"b"><float value="0.1"', '"b"><float value="x"')), "data.xml")
    split.write(file(include("data.xml")), "index.xml")
    split.write(file(include("index.xml", pointer)), "outer.xml")
    with pytest.raises(hh.ModelError) as caught:
        hh.load("tree.xml", with_files="outer.xml")
    assert [(error.file, error.line) for error in caught.value.diagnostics] == [("data.xml", 3)]


def test_no_file_of_the_model_is_overwritten(split):
    split.write(file(TREE + include("data.xml")), "main.xml")
    for arguments in (["main.xml"], ["tree.xml", "--with", "data.xml"]):
        assert "E011" in run("convert", *arguments, "-o", "data.xml").stderr


def test_with_is_only_for_open_psa(split):
    run_json("convert", "tree.xml", "--with", "data.xml", "-o", "m.yaml")
    assert run("check", "m.yaml", "--with", "data.xml").exit_code == 2
    split.write("<Model/>", "other.xml")
    assert "E008" in run("check", "tree.xml", "--with", "other.xml").stderr


@needs_program("git")
def test_diff_reads_every_file_at_the_revision(split):
    split.write(file(TREE + include("data.xml")), "main.xml")
    for command in ("init -q", "add .", "-c user.name=t -c user.email=t@example.invalid commit -qm first"):
        subprocess.run(["git", *command.split()], check=True)
    sides = (["HEAD:main.xml", "main.xml"], ["HEAD:tree.xml", "tree.xml", "--with", "data.xml"])
    assert [run("diff", *arguments).exit_code for arguments in sides] == [0, 0]
    split.write(file(DATA.replace("0.1", "0.2")), "data.xml")
    assert [run("diff", *arguments).exit_code for arguments in sides] == [1, 1]
