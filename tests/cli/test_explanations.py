"""Runs the example and each repair of every entry in `docs/diagnostics`, and `check --explain`."""

import re
import shlex
import shutil

import pytest
from helpers import MODELS, run, run_json, run_process

from hiphops_py.diagnostics import Code
from hiphops_py.diagnostics.explanations import explanations

ENTRIES = explanations()
BLOCK = re.compile(r"^```(\w+)\n(.*?)^```", re.MULTILINE | re.DOTALL)
# These need a large or a binary file, or a certain machine.
WITHOUT_EXAMPLE = {"E013", "E301", "W307", "W407", "N305", "N306", "N308", "N309"}
# These only inform, so there is nothing to repair.
WITHOUT_REPAIR = {"N301", "N302", "N303", "N311", "N404", "N408"}


def named_file(text):
    """A block as a file's name and bytes. Its first line is `# NAME`, or `# NAME in ENCODING`."""
    heading, _, content = text.partition("\n")
    name, _, encoding = heading.removeprefix("# ").partition(" in ")
    return {name: content.encode(encoding or "utf-8")}


def example_of(entry):
    """The files, the command, and the line that it prints."""
    *files, (_, session) = BLOCK.findall(entry.example)
    command, printed = session.splitlines()
    return {name: content for _, text in files for name, content in named_file(text).items()}, command, printed


def patched(files, diff):
    """The files after a change. One with only added lines goes at the end of the last file."""
    lines = diff.encode().splitlines(keepends=True)
    old, new = (b"".join(line[1:] for line in lines if line[0] in signs) for signs in (b" -", b" +"))
    if not old:
        *_, name = files
        return files | {name: files[name] + new}
    place = re.compile(b"^" + re.escape(old), re.MULTILINE)
    [name] = [name for name, content in files.items() for _ in place.finditer(content)]  # just one place must match
    return files | {name: place.sub(lambda _: new, files[name])}


def repairs_of(entry):
    """Each repair as files and a command. A diff or a command is one repair, and a new file serves those after it."""
    files, command, _ = example_of(entry)
    for kind, text in BLOCK.findall(entry.remedy):
        if kind == "diff":
            yield patched(files, text), command
        elif kind == "console":
            yield files, text.strip()
        else:
            files = files | named_file(text)


def result_of(work, files, command):
    for name, content in files.items():
        work.write(content, name)
    if "models/" in command:
        shutil.copytree(MODELS, "models", dirs_exist_ok=True)
    return run(*shlex.split(command.removeprefix("$ hiphops ")))


def codes_in(result):
    return set(re.findall(r"^\w+\[([EWN]\d+)\]", result.stderr, re.MULTILINE))


def test_every_code_has_one_entry_with_an_example_and_a_repair():
    assert sorted(entry.code for entry in ENTRIES) == sorted(Code)
    assert {entry.code for entry in ENTRIES if not entry.example} == WITHOUT_EXAMPLE
    assert {entry.code for entry in ENTRIES if entry.example and not list(repairs_of(entry))} == WITHOUT_REPAIR
    assert [entry.code for entry in ENTRIES if entry.code.severity == "warning" and not entry.meaning] == []


@pytest.mark.parametrize("entry", [entry for entry in ENTRIES if entry.example], ids=lambda entry: entry.code)
def test_the_example_gives_its_code_and_no_repair_does(work, entry):
    files, command, printed = example_of(entry)
    broken = result_of(work, files, command)
    assert printed.startswith(f"{entry.code.severity}[{entry.code}]: ")
    assert f"\n{printed.removesuffix(' ...')}" in f"\n{broken.stderr}"
    assert {code for code in codes_in(broken) if code[0] == "E"} <= {entry.code}
    for files, command in repairs_of(entry):
        repaired = result_of(work, files, command)
        assert repaired.exit_code == 0, repaired.stderr
        assert entry.code not in codes_in(repaired)
        if entry.code.severity != "error":  # an error hides all warnings
            assert {code for code in codes_in(repaired) - codes_in(broken) if code[0] == "W"} == set(), repaired.stderr


def test_explain_needs_no_model_and_takes_any_letter_case(work):
    done = run_process("check", "--explain", "w204")
    assert (done.returncode, done.stderr) == (0, "")
    assert done.stdout.startswith("warning[W204]: An input that is read is not connected.\n")
    assert "\n    +connections: [battery.out -> pump.power]\n" in done.stdout


def test_no_markup_reaches_the_terminal():
    for code in Code:
        text = run("check", "--explain", code).stdout
        assert (f"[{code}]" in text, "\nRemedy\n" in text, re.findall(r"```|\*\*|\]\(", text)) == (True, True, [])


def test_explain_as_json():
    entry = run_json("check", "--explain", "W211")["explanation"]
    assert set(entry) == {"code", "severity", "title", "meaning", "example", "remedy"}
    assert (entry["code"], entry["severity"], entry["title"]) == ("W211", "warning", "The model has no hazards.")
    assert "+hazards: {NoFlow: Omission-pump.flow}" in entry["remedy"]


@pytest.mark.parametrize(
    ("spelling", "help"),
    [("E204", "`W204`"), ("204", "`W204`"), ("W2O4", "did you mean `W2"), ("pump", "such as"), ("", "such as")],
)
def test_an_unknown_code_gets_a_suggestion(spelling, help):
    [error] = run_json("check", "--explain", spelling, status=2)["diagnostics"]
    assert (error["code"], help in error["help"]) == ("E012", True), error


@pytest.mark.parametrize("arguments", [[], [MODELS / "ring.yaml", "--strict", "--explain", "W204"]])
def test_a_model_is_never_left_unchecked_in_silence(arguments):
    result = run("check", *arguments)
    assert (result.exit_code, codes_in(result)) == (2, {"E012"})


def test_warnings_point_to_their_explanation_once(work):
    work.write("failure_modes: {a: 1 FIT, b: 1 FIT}")
    assert run("check", "model.yaml").stderr.count("`hiphops check --explain W203`") == 1
    assert run("analyze", "model.yaml").stderr.count("--explain") == 1
    work.write("failure_modes: {a: 1 FIT, b: 1 FIT}\nhazards: {H: a}\naccept: [{code: W203, reason: Spare}]")
    assert run("check", "model.yaml").stderr == ""
