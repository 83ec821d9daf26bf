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
  const boxes = groups.map((group) => group.querySelector("rect:last-of-type").getBoundingClientRect());
  const meet = (a, b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
  const spills = (text, box) => text.top < box.bottom - 3 && (text.left < box.left - 1 || text.right > box.right + 1 || text.bottom > box.bottom + 2);
  return groups.filter((group, i) => boxes.some((other, j) => i < j && meet(boxes[i], other))
    || [...group.querySelectorAll("text")].some((text) => spills(text.getBoundingClientRect(), boxes[i]))).map((group) => group.textContent);
}"""
CUT_OFF = """(figure) => {
  const frame = figure.querySelector("svg").getBoundingClientRect();
  const isOut = (box) => box.left < frame.left || box.right > frame.right || box.top < frame.top || box.bottom > frame.bottom;
  const groups = [...figure.querySelectorAll("svg > g")];
  if (!groups.length || frame.width < 0.93 * innerWidth) return ["not a picture at full width"];
  if (frame.top < 0 || frame.bottom > innerHeight || frame.right > innerWidth) return ["not in the window"];
  return groups.filter((group) => isOut(group.getBoundingClientRect())).map((group) => group.textContent);
}"""
TYPE_SIZE = "(text) => parseFloat(getComputedStyle(text).fontSize) * text.getScreenCTM().a"
BOARD = MODELS / "cutoff"
SAMPLES = {
    "valve": [VALVE],
    "bmu": [MODELS / "bmu.yaml"],
    "board": [
        BOARD / "cutoff.net",
        "--catalog",
        BOARD / "rates.yaml",
        "-a",
        BOARD / "goal.yaml",
        "-a",
        BOARD / "effects.yaml",
    ],
    "braking14": list(DATA.glob("hiphops/braking14/*.hipx")),
    "ROSCO": [option for path in DATA.glob("simulink/ROSCO.mdl") for option in (path, "--assume-failures")],
}


@pytest.fixture(scope="module")
def browser():
    if not shutil.which("chromium"):
        pytest.skip("`chromium` is not installed")
    with pytest.importorskip("playwright.sync_api").sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"), args=["--disable-gpu"])


@pytest.fixture
def report(work, browser):
    """Opens a model's report. At the end, nothing may have gone to the console or the network."""
    page, noise = browser.new_page(), []
    page.on("console", lambda message: noise.append(message.text))
    page.on("pageerror", lambda error: noise.append(error.stack))
    page.on("request", lambda request: "/report.html" in request.url or noise.append(request.url))

    def open_report(*arguments):
        run_json("analyze", *arguments, "-o", "out", "--formats", "html")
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
    collapsed = page.locator("#tree .node").count()
    assert page.locator("#tree .node[aria-expanded=true]").count() == 1
    page.locator("#tree .node[aria-expanded=false]").first.press("Enter")
    opened = page.locator("#tree .node").count()
    page.get_by_role("button", name="Expand").click()
    assert collapsed < opened < page.locator("#tree .node").count()

    page.get_by_role("button", name="FMEA").click()
    page.fill("#tables input", "r13 direct")
    assert page.locator("#tables tbody td:first-child").all_text_contents() == ["R13.closed", "R13.open"]
    page.get_by_role("button", name="Rate (FIT)", exact=True).dblclick()
    assert page.locator("#tables tbody td:first-child").first.text_content() == "R13.open"

    page.get_by_role("button", name="Cut sets").click()
    page.fill("#tables input", "R3.open")
    page.locator("#tables tbody td").first.click()
    assert {"R3.open", "ValveStuckClosed"} <= titles(page, "#tree .node.lit")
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


def check_tree(page):
    assert page.locator("#tree").evaluate(CUT_OFF) == []
    assert page.evaluate(OVERLAPS, "#tree .node") == []
    assert page.locator("#tree text").first.evaluate(TYPE_SIZE) >= 8.5


@pytest.mark.parametrize("name", SAMPLES)
def test_pictures_open_whole_and_readable(report, work, name):
    if not SAMPLES[name]:
        pytest.skip("other people's sample files are not in ../shared/data")
    page = report(*SAMPLES[name])
    assert (work.folder / "out/report.html").stat().st_size < 5e6
    for width, height in [(1366, 768), (1920, 1080)]:
        page.set_viewport_size({"width": width, "height": height})
        page.goto("about:blank")
        page.goto((work.folder / "out/report.html").as_uri())
        page.get_by_role("link", name="Architecture").click()
        assert page.locator("#diagram").evaluate(CUT_OFF) == []
        assert page.evaluate(OVERLAPS, "#diagram .part") == []
        if page.locator("#diagram .node").count():
            page.locator("#diagram .node").first.press("Enter")
            page.get_by_role("link", name="Architecture").click()
            assert page.locator("#diagram").evaluate(CUT_OFF) == []

        page.get_by_role("link", name="Fault tree").click()
        check_tree(page)
        page.get_by_role("button", name="Expand").click()
        check_tree(page)
        if (closed := page.locator("#tree .node[aria-expanded=false]")).count():
            closed.last.press("Enter")
            check_tree(page)
        page.locator("#tables tr[tabindex]").last.press("Enter")  # it must bring the tree into the window
        check_tree(page)
        assert page.locator("#tree .lit").count()


def test_full_screen_fits_again(report):
    page = report(VALVE)
    for figure in (page.locator("#tree"), page.locator("#diagram")):
        for _ in range(4):
            figure.get_by_role("button", name="Zoom in").click()
        assert figure.evaluate(CUT_OFF) != []
        figure.get_by_role("button", name="Full screen").press("Enter")
        figure.get_by_role("button", name="Leave full screen").wait_for()
        assert figure.evaluate("(figure) => figure === document.fullscreenElement")
        assert figure.evaluate(CUT_OFF) == []
        figure.get_by_role("button", name="Leave full screen").press("Enter")
        figure.get_by_role("button", name="Full screen", exact=True).wait_for()


def test_every_path_names_its_own_channel(report):
    """Like channels are one box, which must name the faults of the cut set and not those of the first channel."""
    page = report(MODELS / "bmu.yaml")
    wrong = page.evaluate("""() => data.tables[0].rows.filter(([hazard, , , text], number) => {
      if (number % 5) return false;
      selectPath(hazard, eventsIn(text), document.body);
      const shown = [...document.querySelectorAll("#tree .node.lit")].map((box) => [...box.querySelectorAll("text")].map((line) => line.textContent).join(""));
      return !eventsIn(text).every((name) => shown.some((box) => box.replaceAll(" ", "").includes(name.replaceAll(" ", ""))));
    })""")
    assert (page.evaluate("data.tables[0].rows.length") > 100, wrong) == (True, [])


def test_a_loop_is_entered_at_the_channel_of_the_path(report):
    page = report(VALVE)
    page.locator("#tables tr", has_text="R72.closed").press("Enter")
    assert {"R72", "R72.closed"} <= titles(page, "#tree .lit")


def test_every_input_of_a_wide_gate_can_be_reached(report, work):
    modes = {f"fault_{number}": f"{number} FIT" for number in range(1, 121)}
    page = report(work.write({"failure_modes": modes, "hazards": {"H": " OR ".join(modes)}}, "m.json"))
    seen = titles(page, "#tree .node")
    assert "fault_120" in seen  # the most probable come first
    for _ in range(10):
        page.locator("#tree .elided").press("Enter")
        seen |= titles(page, "#tree .node")
    assert seen >= set(modes)
    page.get_by_role("button", name="Back up").press("Enter")
    assert page.evaluate("document.activeElement.matches('#tree .node')")


def test_a_deep_path_shows_both_its_ends(report, work):
    modes = {f"fault_{number}": f"{number} FIT" for number in range(1, 42)}
    gates = {f"g{number}": f"fault_{number} OR g{number + 1}" for number in range(1, 40)} | {
        "g40": "fault_40 OR fault_41"
    }
    page = report(work.write({"failure_modes": modes, "gates": gates, "hazards": {"H": "g1"}}, "m.json"))
    page.locator(".cut-sets tr").first.press("Enter")
    check_tree(page)
    assert {"H", "fault_41"} <= titles(page, "#tree .lit")
    page.locator("#tree .elided.lit").press("Enter")
    assert {"g2", "g3", "g4"} <= titles(page, "#tree .lit")
    page.get_by_role("button", name="Back to the row").first.press("Enter")
    assert page.evaluate("document.activeElement.textContent").startswith("fault_41")


def cells(page, rows):
    return [
        [" ".join(text.split()) for text in row.locator("th, td").all_text_contents()]
        for row in page.locator(rows).all()
    ]


def test_hazards_advice_and_evidence(report, work):
    page = report(
        work.write("""
        failure_modes: {a: 30 FIT, b: 70 FIT, c: 1 FIT}
        mechanisms: {check: {covers: {b: {dc_single: 100%}}, rationale: Read back}}
        hazards: {Rare: {cause: a AND c}, Often: {cause: a OR b, targets: {spfm: 90%}}}
    """)
    )
    header, often, rare = cells(page, "#hazards tr")
    assert (often[:3], header[2]) == (["Often", "targets MISSED", "70.000% >= 90% MISSED"], "SPFM")
    assert (rare[0], rare[-3:]) == ("Rare", ["1", "2", "0"])  # one cut set, of two faults
    assert cells(page, "#advice tbody tr") == [["SPFM", "a", "30", "100.00%", "coverage", "0.00%", "66.67%", "66.67%"]]
    assert "Read back" in page.text_content("#evidence")
    assert not re.search("fault_tree|rate_sum|dual_point", page.inner_text("body"))

    page.locator("#hazards tbody tr").last.press("Enter")
    assert (page.locator("article:visible h2").inner_text().split()[0], page.is_visible("#advice")) == ("Rare", False)
    assert "Rare" in titles(page, "#tree .node")


@pytest.mark.parametrize(("law", "note"), [("0 FIT", "Every rate is 0,"), ("{}", "No fault has a rate,")])
def test_structure_in_place_of_zeros(report, work, law, note):
    page = report(
        work.write(f"failure_modes: {{a: {law}, b: {law}, c: {law}}}\nhazards: {{H: {{cause: a OR b AND c, asil: B}}}}")
    )
    assert note in page.text_content(".banner")
    assert cells(page, "#hazards tbody tr") == [["H", "ASIL B targets undecided", "2", "1", "1"]]
    for tab in page.locator(".tabs button").all():
        tab.click()
        assert not re.search(
            r"e\+00|0\.00%|P = |Probability|\(FIT\)", page.inner_text("#tables") + page.text_content("#tree")
        )


def test_a_hazard_that_cannot_occur_is_no_lack_of_rates(report, work):
    page = report(work.write("failure_modes: {a: 5 FIT}\nhazards: {H: a AND NOT a}"))
    assert "structure" not in page.inner_text("body")


@pytest.mark.parametrize("name", ["Überdruckventil é", "制动控制器的主电源和备用电源同时失效", "<i>$x$ #y {{ z }}"])
def test_names_come_out_as_typed(report, work, name):
    quoted = json.dumps(name, ensure_ascii=False)
    part = {"failure_modes": {name: "1 FIT"}}
    page = report(work.write({"components": {name: part}, "hazards": {name: f"{quoted}.{quoted}"}}, "m.json"))
    assert page.text_content("#hazards tbody th") == name
    for picture in ("#tree", "#diagram"):
        assert name.replace(" ", "") in "".join(page.locator(f"{picture} text").all_text_contents()).replace(" ", "")
    assert [page.evaluate(OVERLAPS, selector) for selector in ("#tree .node", "#diagram .part")] == [[], []]
    page.locator(".cut-sets tr").click()
    assert page.locator("#tree .node.lit").count() == 2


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
