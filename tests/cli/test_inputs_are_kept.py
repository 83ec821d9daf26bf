"""No command and no call replaces a file that it read."""

import os

import pytest
from helpers import run, run_process

import hiphops_py as hh

MODEL = "components: {A: {failure_modes: {open: 5 FIT}}}\nhazards: {H: A.open}\n"
SHEET = "component,failure mode,rate (FIT)\nA,open,7\n"
FILES = {
    "m.yaml": "include: [part.yaml]\n",
    "part.yaml": MODEL,
    "fmeda.csv": SHEET,
    "m.test.yaml": "model: m.yaml\nannotations: [fmeda.csv]\nsnapshot: m.snapshot.txt\n",
    "m.snapshot.txt": "# hiphops-py snapshot, format 1\n",
    "broken.test.yaml": "model: broken/results.json\nsnapshot: s.txt\n",
    "broken/results.json": '{"components": 3}',
    "broken.yaml": MODEL,
    "runs.yaml": "component,injections,FF,SDC,CD/IT,IL\nA,10,1,1,1,1\n",
    "trace/risk.json": "op,address\nW,0\nR,0\n",
}


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.fixture
def project(work):
    for name, text in FILES.items():
        work.write(text, name)
    return work.folder


@pytest.mark.parametrize(
    "command",
    [
        "analyze m.yaml -a fmeda.csv -o .",
        "analyze m.yaml -a fmeda.csv -o absent/..",
        "convert m.yaml -o part.yaml",
        "annotate m.yaml -o part.yaml",
        *(f"test m.test.yaml --junit {name}" for name in ("m.test.yaml", "part.yaml", "fmeda.csv", "m.snapshot.txt")),
        "test m.test.yaml --update --junit m.snapshot.txt",
        "test m.test.yaml --update --junit broken/../m.snapshot.txt",
        "test m.test.yaml broken.test.yaml --jobs 2 --junit broken/results.json",
        "risk runs.yaml --error-rate 1e-6 -o runs.yaml",
        "risk --trace trace/risk.json --words 4 -o trace",
    ],
)
def test_a_command_refuses(project, command):
    before = contents(project)
    result = run(*command.split())
    assert (result.exit_code, "E011" in result.stderr) == (2, True), result.output
    assert contents(project) == before


def test_one_model_of_a_batch_does_not_replace_another(project):
    before = contents(project)
    result = run_process("analyze", "broken.yaml", "broken/results.json", "--jobs", "2", "-o", ".")
    assert "E011" in result.stderr
    assert contents(project) == before


@pytest.mark.parametrize("link", [os.link, os.symlink, os.rename])
def test_python_knows_an_input_under_another_name_from_another_folder(project, monkeypatch, link):
    result = hh.analyze(hh.load("m.yaml", "fmeda.csv"))
    (project / "out").mkdir()
    link(project / "fmeda.csv", project / "out/fmea.csv")
    monkeypatch.chdir("out")
    with pytest.raises(hh.ModelError, match="E011"):
        result.write(".")
    assert contents(project / "out") == {project / "out/fmea.csv": SHEET.encode()}
    assert result.write("elsewhere") == result.write("elsewhere")


def test_an_input_that_was_saved_again_is_still_an_input(project, work):
    result = hh.analyze(hh.load("m.yaml", "fmeda.csv"))
    work.write(SHEET + "A,short,1\n", "new.csv").replace("fmeda.csv")
    with pytest.raises(hh.ModelError, match="E011"):
        result.write(".")


def test_updating_a_snapshot_is_allowed(project):
    assert run("test", "m.test.yaml", "--update", "--junit", "junit.xml").exit_code == 0
    assert "cut set {A.open}" in (project / "m.snapshot.txt").read_text()
