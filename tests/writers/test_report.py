import json
import re
import shutil
import subprocess

import pytest
from helpers import DATA, MODELS, VALVE, needs_program, run_json
from lxml import etree

import hiphops_py as hh
from hiphops_py.writers.report import data

HOSTILE = "</script><b>&amp;\"'\\"
OVERLAPS = """(selector) => {
  const groups = [...document.querySelectorAll(selector)].filter((group) => group.querySelector("rect"));
  const boxes = groups.map((group) => group.querySelector("rect").getBoundingClientRect());
  const meet = (a, b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
  const spills = (text, box) => text.top < box.bottom - 3 && (text.left < box.left - 1 || text.right > box.right + 1 || text.bottom > box.bottom + 2);
  return groups.filter((group, i) => boxes.some((other, j) => i < j && meet(boxes[i], other))
    || [...group.querySelectorAll("text")].some((text) => spills(text.getBoundingClientRect(), boxes[i]))).map((group) => group.textContent);
}"""


@pytest.fixture(scope="module")
def browser():
    if not shutil.which("chromium"):
        pytest.skip("`chromium` is not installed")
    with pytest.importorskip("playwright.sync_api").sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"))


@pytest.fixture
def report(work, browser):
    """Opens a model's report. At the end, nothing may have gone to the console or the network."""
    page, noise = browser.new_page(), []
    page.on("console", lambda message: noise.append(message.text))
    page.on("pageerror", lambda error: noise.append(error.stack))
    page.on("request", lambda request: request.url.endswith("/report.html") or noise.append(request.url))

    def open_report(*arguments):
        run_json("analyze", *arguments, "-o", "out")
        page.goto((work.folder / "out/report.html").as_uri())
        return page

    yield open_report
    page.close()
    assert noise == []


def titles(page, selector):
    return set(page.locator(f"{selector} > title").all_text_contents())


def test_expand_filter_and_select(report):
    page = report(VALVE)
    page.get_by_role("button", name="Collapse").click()
    assert titles(page, "#tree .node") == {"ValveStuckClosed", "Commission-I71.out"}
    page.locator("#tree .node", has_text="Commission-I71.out").press("Enter")
    assert "Commission-T71.out" in titles(page, "#tree .node")

    page.get_by_role("button", name="FMEA").click()
    page.fill("#tables input", "r13 direct")
    assert page.locator("#tables tbody td:first-child").all_text_contents() == ["R13.closed", "R13.open"]
    page.get_by_role("button", name="Rate (FIT)", exact=True).dblclick()
    assert page.locator("#tables tbody td:first-child").first.text_content() == "R13.open"

    page.get_by_role("button", name="Cut sets").click()
    page.fill("#tables input", "R3.open")
    page.locator("#tables tbody td").first.click()
    assert {"R3.open", "Omission-R13.out"} <= titles(page, "#tree .node.lit")
    assert "R13.open" not in titles(page, "#tree .node.lit")
    assert {"R3", "C13", "MCU", "R71", "I71"} <= titles(page, "#diagram .lit")
    assert titles(page, "#diagram .lit").isdisjoint({"WD", "L1"})

    page.locator("#tables").get_by_role("button", name="R3.open").click()
    page.wait_for_selector("#details code")
    assert "Omission-R3.out = open" in page.text_content("#details")
    assert "valve_ecu.yaml:22" in page.text_content("#details")


def test_search_and_drill_down(report):
    page = report(MODELS / "brake_by_wire.slx", "-a", MODELS / "brake_by_wire.safety.yaml")
    page.get_by_label("Find in the tree").fill("pedal b.open")
    page.keyboard.press("Enter")
    assert titles(page, "#tree .current") == {"Pedal B.open"}
    page.get_by_role("button", name="Open ECU").click()
    assert {"Voter", "Slip", "demand"} <= titles(page, "#diagram .part")


@pytest.mark.parametrize("name", ["valve", "hiphops/braking14/*.hipx", "simulink/ROSCO.mdl"])
def test_nothing_overlaps(report, work, name):
    paths = [VALVE] if name == "valve" else list(DATA.glob(name))
    if not paths:
        pytest.skip("other people's sample files are not in ../shared/data")
    page = report(*paths, *["--assume-failures"] * name.endswith("mdl"))
    assert page.locator("#tree .node").count() < 40
    page.get_by_role("button", name="Expand").click()
    assert [page.evaluate(OVERLAPS, selector) for selector in ("#tree .node", "#diagram .part")] == [[], []]
    assert (work.folder / "out/report.html").stat().st_size < 5e6


def hostile_model(work):
    quoted = json.dumps(HOSTILE)
    part = {"description": HOSTILE, "failure_modes": {HOSTILE: {"rate": "1 FIT", "description": HOSTILE}}}
    hazards = {HOSTILE: {"cause": f"{quoted}.{quoted}", "description": HOSTILE}}
    return work.write({"name": HOSTILE, "components": {HOSTILE: part}, "hazards": hazards}, "m.json")


def test_markup_in_a_name_stays_text(report, work):
    page = report(hostile_model(work))
    assert page.text_content("h1") == HOSTILE
    assert HOSTILE in titles(page, "#tree .node") & titles(page, "#diagram .part")
    assert page.text_content("#tables td") == HOSTILE
    assert page.locator("b").count() == 0


def test_pictures_for_documents_and_notebooks(work):
    run_json("convert", hostile_model(work), "-o", "tree.svg")
    assert HOSTILE in etree.parse("tree.svg").getroot().itertext()
    result = hh.analyze(hh.load("m.json"))
    for shown in (result, result.hazards[HOSTILE]):
        page = etree.HTML(shown._repr_html_())
        assert (HOSTILE in page.findtext(".//h3"), page.find(".//b"), page.find(".//svg") is not None) == (
            True,
            None,
            True,
        )


@needs_program("dot")
def test_graphviz_reads_our_dot(work):
    run_json("convert", hostile_model(work), "-o", "tree.dot")
    drawn = subprocess.run(["dot", "-Tsvg", "tree.dot"], capture_output=True, check=True).stdout
    assert HOSTILE in etree.fromstring(drawn).itertext()


def test_gates_have_exact_probabilities(work):
    hazard = work.hazard("""
        failure_modes: {a: {probability: 0.5}, b: {probability: 0.2}, c: {probability: 0.1}}
        gates: {left: a OR b, right: a OR c, both: left AND right}
        hazards: {H: both AND b}
    """)
    texts = [text.strip() for text in etree.fromstring(hazard.to_svg()).itertext() if re.search(r"\w", text)]
    assert [texts[texts.index(name) + 1] for name in ("left", "right", "both")] == [
        "P=6.00e-1",
        "P=5.50e-1",
        "P=5.10e-1",
    ]


def test_what_does_not_fit_is_stated(report, monkeypatch):
    monkeypatch.setattr(data, "_BYTES", dict.fromkeys(data._BYTES, 500))
    page = report(VALVE)
    assert all(what in page.text_content(".banner") for what in ("tree nodes", "components", "FMEA", "source lines"))
    page.locator("#tables tbody td").first.click()
    assert "left out of this page" in titles(page, "#tree .node") or "no path" in page.text_content(".selection")
