"""What `analyze -o` writes, what it leaves of an earlier run, and what it shows meanwhile."""

import os
import re
import shutil
import subprocess
import sys
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import pytest
from helpers import VALVE, run, run_json, run_process
from lxml import etree

import hiphops_py as hh
from hiphops_py.diagnostics import limits
from hiphops_py.workers import can_fork
from hiphops_py.writers import folder, report

SIX = {"results.json", "cut_sets.csv", "fmea.csv", "fmeda.csv", "analysis.xlsx", "report.html"}
PARTS = "components: {a: {failure_modes: {x: 1 FIT}}, b: {failure_modes: {x: 2 FIT}}}\n"
ONE, THREE = PARTS + "hazards: {H: a.x}", PARTS + "hazards: {H: a.x, I: b.x, J: a.x AND b.x}"


def files_in(folder):
    return {path.relative_to(folder).as_posix() for path in Path(folder).rglob("*") if path.is_file()}


def wide(count):
    modes = {f"e{number}": f"{number + 1} FIT" for number in range(count)}
    return {"components": {"a": {"failure_modes": modes}}, "hazards": {"H": " OR ".join(f"a.{m}" for m in modes)}}


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ([], SIX),
        (["--formats", "json"], {"results.json"}),
        (["--formats", "PDF, csv,pdf"], {"report.pdf", "cut_sets.csv", "fmea.csv", "fmeda.csv"}),
        (["--formats", "html", "--formats", "xlsx"], {"report.html", "analysis.xlsx"}),
        (["--formats", "svg"], {"drawings/tree-001.svg", "drawings/architecture-001.svg"}),
    ],
)
def test_the_formats_choose_the_files(work, options, expected):
    run_json("analyze", work.write(ONE), "-o", "out", *options)
    assert files_in("out") == expected


def test_a_file_does_not_depend_on_the_others_chosen(work):
    run_json("analyze", VALVE, "-o", "all")
    for name in ("json", "csv", "xlsx", "html"):
        run_json("analyze", VALVE, "-o", "each", "--formats", name)
    assert [name for name in SIX if Path("all", name).read_bytes() != Path("each", name).read_bytes()] == []


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["-o", "out", "--formats", "json,xls"], "xlsx"),
        (["-o", "out", "--formats", ""], "no format"),
        (["--formats", "pdf"], "-o DIR"),
    ],
)
def test_a_wrong_choice_is_refused_before_the_model_is_read(work, options, words):
    [error] = run_json("analyze", "missing.yaml", *options, status=2)["diagnostics"]
    assert (error["code"], words in error["message"] + error["help"], files_in(".")) == ("E012", True, set())


def test_python_takes_names_or_a_list(work):
    result = work.analyze(ONE)
    assert result.write("a", formats="json,html") == [Path("a/results.json"), Path("a/report.html")]
    assert result.write("b", formats=["xlsx"]) == [Path("b/analysis.xlsx")]
    with pytest.raises(hh.ModelError, match="no format `docx`"):
        result.write("c", formats=["docx"])


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_batch_chooses_and_tidies_each_folder(work, jobs):
    work.write("old", "out/n/report.pdf")
    for model in (THREE, ONE):
        paths = work.write(model, "m.yaml"), work.write(ONE, "n.yaml")
        done = run_process("analyze", *paths, "-o", "out", "--formats", "json,svg", "--jobs", jobs)
    each = ("results.json", "drawings/tree-001.svg", "drawings/architecture-001.svg")
    assert files_in("out") == {f"{folder}/{name}" for folder in "mn" for name in each} | {"n/report.pdf"}
    assert done.stdout.endswith("left as they were in out: n/report.pdf\n")


@pytest.mark.parametrize("change", ["none", "edited", "copied", "foreign"])
def test_old_sheets_go_unless_someone_has_touched_them(work, change):
    run_json("analyze", work.write(THREE), "-o", "out", "--formats", "svg")
    last = Path("out/drawings/tree-003.svg")
    if change == "edited":
        last.write_bytes(last.read_bytes().replace(b"white", b"ivory"))
    elif change == "copied":
        shutil.copy("out/drawings/tree-002.svg", last)
    elif change == "foreign":
        last.write_text("<svg/>")
    work.write("<svg/>", "out/drawings/logo.svg")
    printed = run("analyze", work.write(ONE), "-o", "out", "--formats", "svg").stdout
    kept = set() if change == "none" else {last.name}
    assert files_in("out/drawings") == {"tree-001.svg", "architecture-001.svg", "logo.svg"} | kept
    assert set(re.findall(r"Not of this run.*drawings/(.*)", printed)) == kept


def test_formats_that_are_not_written_again_are_named(work):
    run_json("analyze", work.write(THREE), "-o", "out", "--formats", "svg,html")
    printed = run("analyze", work.write(ONE), "-o", "out", "--formats", "json").stdout
    assert printed.endswith("Not of this run, and left as they were in out: report.html, 4 SVG files in drawings\n")


def test_sheets_are_well_formed_and_their_transfers_lead_to_files(work):
    name = "../<a>&事故"
    model = wide(150) | {"name": name}
    model["hazards"] = {name: model["hazards"]["H"]}
    run_json("analyze", work.write(model, "m.json"), "-o", "out", "--formats", "svg")
    sheets = [etree.parse(path) for path in sorted(Path("out/drawings").glob("tree-*"))]
    assert sheets[0].findtext("{*}title").startswith(f"{name}, sheet 1 of {len(sheets)}:")
    targets = {link.get("href") for sheet in sheets for link in sheet.iter("{*}a")} | {"tree-001.svg"}
    assert len(targets) > 1
    assert files_in(".") == {"m.json", *(f"out/drawings/{file}" for file in (*targets, "architecture-001.svg"))}


@pytest.mark.parametrize("chosen", ["pdf", "svg"])
def test_what_a_file_lacks_reaches_the_user(work, monkeypatch, chosen):
    monkeypatch.setattr(limits, "PDF_TREE_SHEETS", 1)
    path = work.write(wide(150), "m.json")
    for models in ([path], [path, path]):
        assert "note[N309]" in run("analyze", *models, "-o", "out", "--formats", chosen).stderr
    with pytest.warns(UserWarning, match="N309"):
        hh.analyze(hh.load(path)).write("out", formats=chosen)


def on_a_terminal(*arguments):
    """What a terminal gets as standard error."""
    import pty

    ours, theirs = pty.openpty()
    command = [sys.executable, "-m", "hiphops_py", *map(str, arguments)]
    shown = b""
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=theirs, env=os.environ | {"TERM": "xterm"}):
        os.close(theirs)
        with suppress(OSError):  # how Linux says that the other end is closed
            while piece := os.read(ours, 4096):
                shown += piece
    os.close(ours)
    return shown.decode()


@pytest.mark.skipif(sys.platform == "win32", reason="it needs a pseudo-terminal")
def test_a_terminal_sees_progress_and_a_pipe_does_not(work):
    groups = [[f"{letter}{number}" for number in range(30)] for letter in "abc"]
    modes = {name: "1 FIT" for group in groups for name in group}
    cause = " AND ".join(f"({' OR '.join(group)})" for group in groups)
    path = work.write({"failure_modes": modes, "hazards": {"H": cause}}, "m.json")
    options = ["-o", "out", "--list", "all", "--formats", "csv,xlsx"]
    shown = on_a_terminal("analyze", path, *options)
    assert "Writing analysis.xlsx (4 of 4)" in shown
    assert shown.rindex("\x1b[2K") > shown.rindex("Writing")  # the line is wiped at the end
    assert "Model 2 of 2. Writing" in on_a_terminal("analyze", VALVE, VALVE, *options)
    assert "Writing" not in run_process("analyze", VALVE, *options).stderr


def test_progress_counts_the_rows_of_a_long_table(work):
    result, heard = work.analyze(wide(5001), "m.json"), []
    result.options = replace(result.options, progress=heard.append)
    result.write("out", formats="csv,xlsx")
    assert {"Writing fmea.csv (2 of 4): 5,000 rows", "Writing analysis.xlsx (4 of 4): FMEDA H, 5,000 rows"} <= {*heard}


needs_fork = pytest.mark.skipif(not can_fork(), reason="the report gets a process only on Linux, with two cores")


@needs_fork
@pytest.mark.parametrize(
    ("fail", "code"),
    [("raise MemoryError", "E301"), ("os._exit(9)", "E013")],
)
@pytest.mark.parametrize(("module", "name"), [(folder, "evaluate"), (report, "report_pieces")])
def test_a_failure_of_the_second_process_leaves_no_file(work, monkeypatch, fail, code, module, name):
    def failing(*_, parent=os.getpid()):  # noqa: B008
        assert os.getpid() != parent
        exec(fail)

    monkeypatch.setattr(module, name, failing)
    result = run("analyze", work.write(ONE), "-o", "out")
    assert (f"[{code}]" in result.stderr, files_in("out")) == (True, set())
