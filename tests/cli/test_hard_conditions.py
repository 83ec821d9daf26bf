"""Whole processes, under caps on memory and time, with bad pipes, consoles and disks."""

import os
import subprocess
import sys
import zipfile

import pytest
from helpers import VALVE, run_json

from hiphops_py.writers import workbook

resource = pytest.importorskip("resource")
COMMAND = [sys.executable, "-m", "hiphops_py"]


def capped(*arguments, file_bytes=resource.RLIM_INFINITY):
    def cap():
        for kind, most in ((resource.RLIMIT_AS, 2**30), (resource.RLIMIT_CPU, 30), (resource.RLIMIT_FSIZE, file_bytes)):
            resource.setrlimit(kind, (most, most))

    return subprocess.run([*COMMAND, *map(str, arguments)], capture_output=True, text=True, preexec_fn=cap)


def doubling(template, first, levels=40):
    return first + "".join(template.replace("N", str(n + 1)).replace("P", str(n)) for n in range(levels))


ENTITIES = '<!DOCTYPE Model [<!ENTITY e SYSTEM "secret.txt">]><Model><Name>&e;</Name></Model>'
PAST_A_LIMIT = {
    "aliases": ("m.yaml", doubling("aN: &aN [*aP, *aP]\n", "a0: &a0 [x]\n"), "aliases expand"),
    "yaml nesting": ("m.yaml", "a: " + "[" * 10_000, "nest"),
    "json nesting": ("m.json", "[" * 100_000, "nested deeper"),
    "xml nesting": ("m.xml", "<Model>" * 1500 + "</Model>" * 1500, "nested deeper"),
    "mdl nesting": (
        "m.mdl",
        "Model {\n" + 'System {\nBlock {\nBlockType S\nName "s"\n' * 5000 + "}\n" * 10_001,
        "nested deeper",
    ),
    "expression": ("m.yaml", "hazards: {H: " + "(" * 5000 + "a" + ")" * 5000 + "}", "nested more"),
    "instances": (
        "m.yaml",
        doubling(
            "  tN: {components: {a: {type: tP}, b: {type: tP}}}\n", "components: {c: {type: t40}}\ntypes:\n  t0: {}\n"
        ),
        "expands to more",
    ),
    "type recursion": ("m.yaml", "types: {t: {components: {a: {type: t}}}}", "holds itself"),
    "include recursion": ("m.yaml", "include: [m.yaml]", "includes itself"),
    "entities": ("m.xml", ENTITIES, "never resolved"),
}


@pytest.mark.parametrize("case", PAST_A_LIMIT)
def test_past_a_limit(work, case):
    name, text, cause = PAST_A_LIMIT[case]
    work.write("do not show", "secret.txt")
    done = capped("check", work.write(text, name))
    assert (done.returncode in (2, 3), cause in done.stderr, "do not show" in done.stderr + done.stdout) == (
        True,
        True,
        False,
    ), done.stderr


def test_sizes(work):
    with open("m.yaml", "wb") as file:
        file.truncate(2**30)
    with (
        zipfile.ZipFile("m.slx", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("a", "w") as part,
    ):
        for _ in range(513):
            part.write(bytes(2**20))
    for name, cause in (("m.yaml", "over the limit of 256 MB"), ("m.slx", "limit of 512 MB")):
        done = capped("check", name)
        assert (done.returncode, cause in done.stderr) == (3, True)


def test_no_name_steers_an_output(work):
    run_json("analyze", work.write({"name": "../x", "hazards": {"../../y": "TRUE"}}, "in/m.json"), "-o", "in/out")
    written = {path.parent.name for path in work.folder.rglob("*") if path.is_file()}
    assert written == {"in", "out"}


def test_a_full_disk_leaves_the_old_files(work):
    work.write("old", "out/results.json")
    done = capped("analyze", VALVE, "-o", "out", file_bytes=20_000)
    assert (done.returncode, "E011" in done.stderr, "Traceback" in done.stderr) == (2, True, False), done.stderr
    assert [(path.name, path.read_text()) for path in (work.folder / "out").iterdir()] == [("results.json", "old")]


def test_ctrl_c_while_writing_leaves_nothing(work, monkeypatch):
    def interrupted(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(workbook, "write_workbook", interrupted)
    with pytest.raises(KeyboardInterrupt):
        work.analyze(VALVE.read_text()).write("out")
    assert list((work.folder / "out").iterdir()) == []


def test_a_closed_pipe():
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([*COMMAND, "analyze", VALVE, "--json"], stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (done.returncode, done.stderr) == (141, b"")


def test_a_console_that_is_not_utf_8(work):
    path = work.write("name: Größe λ\nhazards: {事故: TRUE}", "with space/m.yaml")
    done = subprocess.run(
        [*COMMAND, "analyze", path, "-o", "with space"],
        capture_output=True,
        env=os.environ | {"PYTHONIOENCODING": "cp1252"},
    )
    assert (done.returncode, done.stdout.decode("cp1252").startswith("Größe \\u03bb")) == (0, True)
    assert "事故" in (work.folder / "with space/cut_sets.csv").read_text("utf-8-sig")
