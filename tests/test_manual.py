"""Runs the manual's examples.

A block whose first line is `# name` is a file. In a console block, each line of output must start a line of the real one.
Its commands are `hiphops` and `cd`, which holds for the rest of the page.
"""

import json
import re
import shlex
import shutil
from pathlib import Path

import pytest
from helpers import MODELS, ROOT, run

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(\w+)\n(.*?)^```", re.MULTILINE | re.DOTALL)


@pytest.fixture
def clone(work):
    shutil.copytree(MODELS, work.folder / "models")
    return work


@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if re.search("```(console|python)", page.read_text("utf-8"))],
    ids=lambda page: page.name,
)
def test_examples(clone, page, monkeypatch):
    for kind, text in BLOCK.findall(page.read_text("utf-8")):
        if named := re.match(r"# (\S+)\n", text):
            clone.write(text[named.end() :], Path.cwd() / named[1])
        elif kind == "python":
            exec(text, {})
        for session in re.split(r"^\$ ", text, flags=re.MULTILINE)[1:] if kind == "console" else ():
            command, *expected = session.splitlines()
            program, *arguments = shlex.split(command, comments=True)
            if program == "cd":
                monkeypatch.chdir(*arguments)
                continue
            assert program == "hiphops"
            result = run(*arguments)
            status = re.search(r"# exits with (\d)$", command)
            assert result.exit_code == (int(status[1]) if status else 0), result.output
            lines = iter(result.output.splitlines())
            assert [line for line in expected if not any(real.startswith(line) for real in lines)] == [], result.output


def test_every_flag_is_described_and_every_link_leads_somewhere():
    manual = "\n".join(page.read_text("utf-8") for page in PAGES)
    flags = set(re.findall(r"--[\w-]+", (ROOT / "tests/compatibility/interface.txt").read_text()))
    assert flags - set(re.findall(r"--[\w-]+", manual)) == set()
    for page in [*PAGES, *(ROOT / "docs/diagnostics").glob("*.md")]:
        for target, anchor in re.findall(r"\]\(([^)#]*)(?:#([^)]+))?\)", page.read_text("utf-8")):
            text = (page.parent / (target or page.name)).read_text("utf-8", "replace")
            headings = re.findall(r"^#+ (.*)", text, re.MULTILINE)
            anchors = [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]
            assert not anchor or anchor in anchors, (page.name, anchor)


def quoted_words(page):
    return set(re.findall(r"[\w-]+", " ".join(re.findall(r"`([^`\n]+)`", (ROOT / "docs" / page).read_text("utf-8")))))


def test_the_page_of_commands_has_every_flag():
    flags = re.findall(r"--[\w-]+", (ROOT / "tests/compatibility/interface.txt").read_text())
    assert set(flags) - quoted_words("commands.md") == set()


def test_the_page_of_results_has_every_key():
    keys = set()
    json.loads(
        run("schema", "results").stdout, object_hook=lambda part: keys.update(part.get("properties", ())) or part
    )
    assert "pmhf_fit" in keys
    assert keys - quoted_words("results.md") == set()


def test_the_readme_leads_to_every_page():
    linked = re.findall(r"\(docs/(\w+\.md)", (ROOT / "README.md").read_text("utf-8"))
    assert {page.name for page in (ROOT / "docs").glob("*.md")} == set(linked)
