import json
import random
import shutil
from itertools import combinations, pairwise

import numpy as np
import pytest
from helpers import DATA, MODELS, VALVE, needs_data, run_json
from lxml import etree

import hiphops_py as hh
from hiphops_py.synthesis import synthesize
from hiphops_py.writers.drawing import placement
from hiphops_py.writers.drawing.architecture import diagram_svg, diagrams, sheets
from hiphops_py.writers.drawing.blocks import Block, Link, Netlist
from hiphops_py.writers.report import parts

A3 = 1100, 700  # in points, inside the margins
BMU = MODELS / "bmu.yaml"
FAULTS_ON_SCREEN = """() => {
  const svg = document.querySelector("#diagram svg"), frame = svg.getBoundingClientRect(), faults = [];
  const boxes = [...svg.querySelectorAll(".part")].map((part) => [part.firstChild.textContent, part.querySelector("rect").getBoundingClientRect()]);
  for (const [name, box] of boxes) {
    if (box.left < frame.left || box.right > frame.right || box.top < frame.top || box.bottom > frame.bottom) faults.push(`${name} is cut off`);
  }
  const toScreen = svg.getScreenCTM(), edge = 3 * toScreen.a;
  for (const wire of svg.querySelectorAll(".wire")) {
    for (let along = wire.getTotalLength(); along > 0; along -= 9) {
      const { x, y } = wire.getPointAtLength(along).matrixTransform(toScreen);
      const crossed = boxes.find(([, box]) => x > box.left + edge && x < box.right - edge && y > box.top + edge && y < box.bottom - edge);
      if (crossed) faults.push(`a wire crosses ${crossed[0]}`);
    }
  }
  return faults;
}"""


def quoted(name):
    return json.dumps(name, ensure_ascii=False)


def model_of(names, pairs):
    """Parts wired as the pairs say, whose first can fail."""
    components = {name: {"inputs": [], "outputs": ["out"]} for name in names}
    connections, causes = [], {name: ["fails"] for name in names}
    for number, (source, target) in enumerate(pairs):
        components[target]["inputs"].append(f"in{number}")
        causes[target].append(f"O-in{number}")
        connections.append(f"{quoted(source)}.out -> {quoted(target)}.in{number}")
    for name, component in components.items():
        component |= {"failure_modes": {"fails": "1 FIT"}, "deviations": {"O-out": " OR ".join(causes[name])}}
    hazards = {"Lost": {"cause": f"O-{quoted(names[-1])}.out"}}
    return {"name": "generated", "components": components, "connections": connections, "hazards": hazards}


def generated(seed, most=40):
    """Long chains or tangles, with feedback, parts that feed themselves and parts with no wire."""
    rng = random.Random(seed)
    names = [rng.choice(["U", "pump ", "a rather long name of a part "]) + str(n) for n in range(rng.randint(5, most))]
    pairs = {pair for pair in pairwise(names) if rng.random() < (0.95 if seed % 2 else 0.4)}
    pairs |= {(rng.choice(names), rng.choice(names)) for _ in range(len(names) // (8 if seed % 2 else 1))}
    return names, sorted(pairs)


def diagrams_of(path, *annotations, **options):
    design = synthesize(hh.load(path, annotations, **options)).design
    return {system.label: diagram for system, diagram in diagrams(design).items()}


def diagram_of(work, names, pairs):
    return diagrams_of(work.write(model_of(names, pairs), "m.json"))[""]


def boxes_of(diagram):
    return {box.block.name: box for box in diagram.boxes}


def check_geometry(diagram):
    corners = np.array([(box.x, box.y, box.x + box.width, box.y + box.height) for box in diagram.boxes])
    assert corners.min() >= 0 and (corners[:, 2:] <= (diagram.width, diagram.height)).all()
    for a, b in combinations(corners.tolist(), 2):
        assert a[2] < b[0] or b[2] < a[0] or a[3] < b[1] or b[3] < a[1]
    for link, points in diagram.wires:
        along = np.concatenate(
            [np.linspace(a, b, int(np.hypot(*np.subtract(a, b)) / 2) + 2) for a, b in pairwise(points)]
        )
        depth = np.minimum(along[:, None] - corners[:, :2], corners[:, 2:] - along[:, None]).min(axis=2)
        assert depth.max() < 2.5, "a wire is inside a box"
        assert min(depth[0, link.source], depth[-1, link.target]) > -2.5, "a wire does not reach its box"
        assert along.min() >= 0 and (along <= (diagram.width, diagram.height)).all()


def wired_pairs(whole, *pages):
    """By name, as a reader finds them on the sheet of each wire's target."""
    found = []
    for page in pages:
        for link, _ in page.wires:
            source, target = page.boxes[link.source].block, page.boxes[link.target].block
            sources = [whole.netlist.blocks[number].name for number in source.stands_for] or [source.name]
            found += [(name, target.name) for name in sources if not target.stands_for]
    return sorted(found)


@pytest.mark.parametrize("seed", range(30))
def test_every_connection_has_a_wire_that_crosses_no_box(work, seed, capfd):
    names, pairs = generated(seed)
    diagram = diagram_of(work, names, pairs)
    check_geometry(diagram)
    assert (wired_pairs(diagram, diagram), diagram.note, capfd.readouterr().err) == (pairs, "", "")


@pytest.mark.parametrize("seed", range(15))
def test_wires_go_round_saved_positions(seed):
    rng = random.Random(seed)
    names, pairs = generated(seed)
    side = rng.choice([1, 200, 900])  # down to all in one heap
    blocks = [Block(name, "component", (rng.randrange(side), rng.randrange(side))) for name in names[2:]]
    links = [Link(names.index(source), names.index(target), False, ()) for source, target in pairs]
    diagram = placement.laid_out(Netlist((*(Block(name, "port") for name in names[:2]), *blocks), tuple(links)))
    check_geometry(diagram)
    assert wired_pairs(diagram, diagram) == pairs


@pytest.mark.parametrize("seed", range(6))
def test_sheets_fit_the_page_and_lose_nothing(work, seed):
    names, pairs = generated(seed, most=300)
    diagram = diagram_of(work, names, pairs)
    pages = sheets(diagram, *A3)
    for page in pages:
        check_geometry(page)
        assert page.scale_to_fit(*A3) * page.font_size >= 7
        for box in page.boxes:
            if box.block.stands_for:
                named = diagram.netlist.blocks[box.block.stands_for[0]]
                assert named in [other.block for other in pages[int(box.lines[-1].split()[1]) - 1].boxes]
    assert sorted(box.block.name for page in pages for box in page.boxes if not box.block.stands_for) == sorted(names)
    assert wired_pairs(diagram, *pages) == pairs


def test_only_the_sheets_that_are_wanted_are_laid_out(work):
    names = [f"U{number}" for number in range(400)]
    diagram = diagram_of(work, names, list(pairwise(names)))
    whole, first = sheets(diagram, *A3), sheets(diagram, *A3, most_sheets=2)
    assert [boxes_of(page).keys() for page in first] == [boxes_of(page).keys() for page in whole[:2]]
    assert first[1].note.startswith("Sheet 2 of more than 2.")
    assert {box.lines[-1] for box in first[1].boxes if box.block.stands_for} == {"sheet 1", "left out"}


def test_too_large_a_subsystem_says_what_it_leaves_out(work):
    names = [f"U{number}" for number in range(400)]
    pairs = sorted((name, "U399") for name in names[:-1])
    diagram = diagram_of(work, names, pairs)
    assert (len(diagram.boxes), diagram.wires, diagram.note) == (400, (), "This picture leaves out 399 of 399 wires.")
    pages = sheets(diagram, *A3)
    assert len(pages) <= 8
    assert all("Each of these feeds “U399”" in page.note or page.wires for page in pages)


def test_like_channels_stand_side_by_side():
    found = diagrams_of(BMU)
    boxes = boxes_of(found[""])
    for channels in ([f"cell{number}" for number in range(1, 9)], ["Kneg", "Kpos"]):
        x = boxes[channels[0]].centre[0]
        column = [name for _, name in sorted((box.y, name) for name, box in boxes.items() if box.centre[0] == x)]
        assert " ".join(channels) in " ".join(column)
    assert found["cell1"] is found["cell8"] is not found["temp1"]


def test_a_long_chain_wraps(work):
    names = [f"R{number}" for number in range(60)]
    diagram = diagram_of(work, names, list(pairwise(names)))
    check_geometry(diagram)
    assert diagram.width < 1400 and len(diagram.wires) == 59


def test_parts_with_no_wires_stand_in_a_grid(work):
    diagram = diagram_of(work, [f"R{number}" for number in range(1, 31)], [])
    in_reading_order = [box.block.name for box in sorted(diagram.boxes, key=lambda box: (box.y, box.x))]
    assert in_reading_order == [f"R{number}" for number in range(1, 31)]
    assert 1 < diagram.width / diagram.height < 3 and not diagram.note


def test_a_block_of_a_board_is_a_grid():
    board = MODELS / "cutoff"
    annotations = [board / f"{name}.yaml" for name in ("goal", "effects", "self_test")]
    found = diagrams_of(board / "cutoff.net", *annotations, catalog=board / "rates.yaml")
    [channel] = [diagram for diagram in found.values() if "TH201" in boxes_of(diagram)]
    assert (len({box.x for box in channel.boxes}), channel.note) == (3, "Each of these feeds “out”.")


@needs_data
def test_simulink_keeps_its_positions():
    for diagram in diagrams_of(DATA / "simulink/ROSCO.mdl", assume_failures=True).values():
        check_geometry(diagram)
        assert len(diagram.wires) == len(diagram.netlist.links)
        for a, b in combinations([box for box in diagram.boxes if box.block.saved], 2):
            (ax, ay), (bx, by) = a.block.saved, b.block.saved
            assert abs(ax - bx) < 5 or (ax < bx) == (a.centre[0] < b.centre[0])
            assert abs(ax - bx) > 20 or abs(ay - by) < 20 or (ay < by) == (a.y < b.y)


def test_names_stay_text(work):
    names = ['"];a->b;//', "<b>&amp;</b>", "\\N {x|y}", "制动控制器", "Überwachung é"]
    diagram = diagram_of(work, names, list(pairwise(names)))
    assert sorted(etree.fromstring(diagram_svg(diagram)).xpath("//*[local-name()='text']/text()")) == sorted(names)
    assert len(diagram.wires) == 4


@pytest.fixture(scope="module")
def browser():
    if not shutil.which("chromium"):
        pytest.skip("`chromium` is not installed")
    with pytest.importorskip("playwright.sync_api").sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"), args=["--disable-gpu"])


def opened(browser, work, model, width=1366, height=768):
    if not (work.folder / "out").exists():
        run_json("analyze", model, "-o", "out", "--formats", "html")
    page = browser.new_page(viewport={"width": width, "height": height})
    page.goto((work.folder / "out/report.html").as_uri())
    return page


@pytest.mark.parametrize("model", [BMU, VALVE, 1, 2, 3], ids=lambda model: getattr(model, "stem", model))
def test_no_wire_crosses_a_box_on_screen(browser, work, model):
    path = work.write(model_of(*generated(model)), "m.json") if isinstance(model, int) else model
    for size in ((1366, 768), (1920, 1080)):
        with opened(browser, work, path, *size) as page:
            assert page.locator("#diagram .wire").count() > 3
            assert page.evaluate(FAULTS_ON_SCREEN) == []
            for name in ("cell8",) if model == BMU else ():
                page.get_by_role("button", name=f"Open {name}").press("Enter")
                assert name in page.text_content("#diagram .trail") and page.locator("#diagram .wire").count()
                assert page.evaluate(FAULTS_ON_SCREEN) == []
                page.locator("#diagram .trail button").first.click()


def test_the_selected_path_lights_its_wires(browser, work):
    model = model_of(["A", "B", "C", "D"], [("A", "C"), ("B", "C"), ("C", "D")])
    with opened(browser, work, work.write(model, "m.json")) as page:
        page.locator("#tables tbody tr", has_text="B.fails").press("Enter")
        assert page.locator("#diagram .part.lit > title").all_text_contents() == ["B", "C", "D"]
        assert page.locator("#diagram .wire.lit > title").all_text_contents() == ["out → in1", "out → in2"]


@pytest.mark.parametrize("is_wired", [True, False])
def test_the_report_turns_sheets_by_keyboard(browser, work, monkeypatch, is_wired):
    names = [f"R{number}" for number in range(200)]
    monkeypatch.setattr(parts, "MOST_WIRED", 399 if is_wired else 398)
    with opened(browser, work, work.write(model_of(names, list(pairwise(names))), "m.json")) as page:
        shown = page.locator("#diagram .part > title").all_text_contents()
        page.locator("#diagram").get_by_role("button", name="Next").press("Enter")
        assert set(shown + page.locator("#diagram .part > title").all_text_contents()) == set(names)
        note = page.text_content("#diagram .note")
        assert "Sheet 2 of 2." in note and ("199 wires of this subsystem are left out" in note) != is_wired
        assert bool(page.locator("#diagram .wire").count()) == is_wired
        page.keyboard.press("Enter")
        assert "Sheet 1 of 2." in page.text_content("#diagram .note")
