"""The outline of a fault tree, and its pages."""

import re
from itertools import combinations, product
from random import Random

import pytest
from helpers import DATA, MODELS, run, run_process
from lxml import etree
from random_models import RandomModel

import hiphops_py as hh
from hiphops_py.analysis.options import Options
from hiphops_py.logic.graph import AND, EVENT, NOT, OR, reachable
from hiphops_py.synthesis import synthesize
from hiphops_py.writers.drawing.boxes import Area
from hiphops_py.writers.drawing.lettering import COLUMN_WIDTH, columns
from hiphops_py.writers.drawing.outline import outline
from hiphops_py.writers.drawing.pages import limit_notice, tree_pages
from hiphops_py.writers.drawing.svg import page_svg

SVG = "{http://www.w3.org/2000/svg}"


def outlined(path, **options):
    trees = synthesize(hh.load(path, **options))
    return trees, outline(trees, list(trees.tops), Options().resources())


def columns_of_truth(names):
    rows = range(2 ** len(names))
    return {name: sum(1 << row for row in rows if row >> bit & 1) for bit, name in enumerate(names)}, 2 ** len(rows) - 1


def gate_value(operator, values, every):
    if operator == NOT:
        return every ^ values[0]
    at_least = [every] + [0] * len(values)
    for value in values:
        at_least = [every] + [at_least[k + 1] | at_least[k] & value for k in range(len(values))]
    need = len(values) if operator == AND else operator
    return at_least[need] if need <= len(values) else 0


def unfolded(items, top, raw, every):
    """The truth table of an item, from nothing but what a reader is shown: symbols, counts and names."""
    known = {}

    def value(position, channel):
        item = items[position]
        if item.operator == EVENT:
            return raw[item.names[channel]]
        if (position, channel) not in known:
            values = []
            for at in item.children:
                child = items[at]
                first = channel * (len(child.names) // child.count) // len(item.names) * child.count
                values += [value(at, first + copy) for copy in range(child.count)]
            operator = {"and": AND, "or": OR, "pass": OR, "not": NOT, "house": item.operator}.get(item.symbol)
            if item.symbol == "vote":
                operator, inputs = map(int, item.text.split("/"))
                assert inputs == len(values)
            known[position, channel] = gate_value(operator, values, every)
        return known[position, channel]

    return value(top, 0)


def check_pages(shown, pages):
    """Nothing overlaps or leaves its page, each gate is drawn once, and each transfer leads to its branch."""
    opened = []
    for page in pages:
        areas = [Area(b.x - b.width / 2, b.y, b.x + b.width / 2, b.y + b.foot) for b in page.boxes]
        assert all(a.left >= 0 and a.top >= 0 and a.right <= page.width and a.bottom <= page.height for a in areas)
        for a, b in combinations(areas, 2):
            assert a.right <= b.left or b.right <= a.left or a.bottom <= b.top or b.bottom <= a.top
        for box in page.boxes:
            assert all(columns(line.text) * COLUMN_WIDTH <= box.width for line in box.lines)
        drawing = etree.fromstring(page_svg(page))
        wires = drawing.find(f"{SVG}path[@fill='none']")
        for x, y, way, end in re.findall(r"M(\S+) ([\d.]+)([HV])([\d.]+)", "" if wires is None else wires.get("d")):
            xs = sorted([float(x), float(end if way == "H" else x)])
            ys = sorted([float(y), float(end if way == "V" else y)])
            for box, a in zip(page.boxes, areas, strict=True):
                across = xs[0] < a.right - 0.2 and xs[1] > a.left + 0.2
                assert not (across and ys[0] < a.top + box.height - 0.2 and ys[1] > a.top + 0.2)
        for link in page.transfers:
            ends = {(other.number, other.is_incoming) for other in pages[link.target - 1].transfers}
            assert (link.number, not link.is_incoming) in ends
        opened += [(box.item, child.item) for box in page.boxes for child in box.children if child.item is not None]
    assert sorted(opened) == sorted((at, child) for at, item in enumerate(shown.items) for child in item.children)


def text_of(pages):
    lines = [text.text for page in pages for text in etree.fromstring(page_svg(page)).iter(f"{SVG}text")]
    return "".join("".join(lines).split())


@pytest.mark.parametrize("seed", range(150))
def test_the_outline_means_what_the_model_says(work, seed):
    model = RandomModel(Random(seed))
    trees, shown = outlined(work.write(model.document(), "m.json"))
    names, table = model.truth_table()
    assert unfolded(shown.items, shown.tops["H"], *columns_of_truth(names)) == table
    assert all(item.sentence for item in shown.items)
    assert all(item.symbol != "pass" for item in shown.items[1:])
    named = {node for node in reachable(trees.tree.arguments, [trees.tops["H"].node]) if trees.tree.origins[node]}
    assert named <= {node for item in shown.items for node in item.nodes}
    check_pages(shown, tree_pages(shown))


def channels(random):
    """Channels of channels, which share events, are read elsewhere, or differ a little."""

    def gate(inputs):
        return f"ATLEAST({random.randint(1, len(inputs))}, {', '.join(inputs)})"

    def some(*names):
        return [name for name in names if random.random() < 0.25]

    outer, inner = random.choice([(2, 2), (3, 2), (2, 3)])
    unit = {"failure_modes": {"f": {"probability": 0.1}}, "gates": {"g": gate(["f", *some("wet", "wet")])}}
    lane = {
        "failure_modes": {"own": {"probability": 0.2}},
        "components": {f"u{number}": {"type": "Unit"} for number in range(inner)},
        "gates": {"g": gate([f"u{number}.g" for number in range(inner)] + some("own", "own", "wet", "NOT u0.f"))},
    }
    lanes = {f"c{number}": {"type": "Lane"} for number in range(outer)}
    if random.random() < 0.2:
        lanes["c1"]["failure_modes"] = {"own": {"probability": 0.3}}
    inputs = [f"{name}.g" for name in lanes]
    return {
        "types": {"Unit": unit, "Lane": lane},
        "conditions": {"wet": {"probability": 0.5}},
        "components": lanes,
        "hazards": {
            "H": {"cause": gate(inputs + some("c0.g", "c1.u1.f", "wet"))},
            "other": {"cause": gate(["wet", *some("c0.u0.g", "c1.g", "c0.own"), *(inputs * random.randint(0, 1))])},
        },
    }


def test_folds_keep_the_logic_and_the_figures(work):
    folds = nested = 0
    for seed in range(200):
        trees, shown = outlined(work.write(channels(Random(seed)), "m.json"))
        tree = trees.tree
        raw, every = columns_of_truth([event.name for event in tree.event_nodes])
        values = {}
        for node in range(len(tree)):
            is_event = tree.operators[node] == EVENT
            below = [values[at] for at in tree.arguments[node]]
            values[node] = raw[tree.label(node)] if is_event else gate_value(tree.operators[node], below, every)
        for name, top in trees.tops.items():
            assert unfolded(shown.items, shown.tops[name], raw, every) == values[top.node], seed
        chances = [event.law.probability for event in tree.event_nodes]
        weights = [1.0]
        for chance in chances:
            weights = [weight * factor for factor, weight in product((1 - chance, chance), weights)]
        for item in shown.items:
            for table in {values[node] for node in item.nodes}:  # in every channel
                exact = sum(weight for row, weight in enumerate(weights) if table >> row & 1)
                assert item.probability == pytest.approx(exact), seed
        folds += any(item.count > 1 for item in shown.items)
        nested += any(len(item.names) > item.count > 1 for item in shown.items)
    assert folds > 80
    assert nested > 30


def test_a_vote_over_like_channels_with_a_common_supply(work):
    _, shown = outlined(
        work.write("""
        types:
          Sensor:
            description: the sensor
            inputs: [vcc]
            outputs: [out]
            failure_modes: {dead: {probability: 0.1}}
            deviations: {Omission-out: dead OR Omission-vcc}
        components:
          supply: {outputs: [out], failure_modes: {flat: {probability: 0.5}}, deviations: {Omission-out: flat}}
          a: {type: Sensor}
          b: {type: Sensor}
          c: {type: Sensor}
        connections: [supply.out -> a.vcc, supply.out -> b.vcc, supply.out -> c.vcc]
        hazards: {H: "ATLEAST(2, Omission-a.out, Omission-b.out, Omission-c.out)"}
    """)
    )
    top, channel, dead, flat = shown.items
    assert (top.text, top.probability) == ("2/3", pytest.approx(0.5 + 0.5 * 0.028))
    assert (channel.sentence, channel.count) == ("Omission at the output of the sensor", 3)
    assert (dead.names, flat.names) == (("a.dead", "b.dead", "c.dead"), ("supply.flat",))
    [page] = tree_pages(shown)
    notes = [" ".join(line.text for line in box.lines if line.style == "note") for box in page.boxes]
    assert notes == ["", "3 like inputs, each:", "", "Common to the channels:"]


def test_a_common_cause_is_not_folded_in_with_its_look_alikes(work):
    _, shown = outlined(
        work.write("""
        types: {Part: {failure_modes: {f: 1 FIT}}}
        components: {a: {type: Part}, b: {type: Part}, battery: {type: Part}}
        hazards: {H: (a.f OR battery.f) AND (b.f OR battery.f)}
    """)
    )
    assert {item.names for item in shown.items if not item.children} == {("a.f", "b.f"), ("battery.f",)}


@pytest.mark.parametrize(
    ("cause", "count"),
    [
        ("(p1.f AND p2.g) OR (p3.f AND p4.g) OR (p5.f AND p6.g)", 3),
        ("(p1.f AND p2.g) OR (p3.f AND p2.g) OR (p5.f AND p6.g)", 1),  # only two share a fault
        ("(p1.g AND NOT p2.g) OR (p2.g AND NOT p3.g)", 1),  # one fault has two roles
        ("(p1.f AND shared) OR (p3.f AND shared)", 1),  # what they share depends on one of them
    ],
)
def test_channels_fold_only_if_they_could_change_places(work, cause, count):
    parts = {f"p{number}": {"failure_modes": {"f": "1 FIT", "g": "2 FIT"}} for number in range(1, 7)}
    model = {"components": parts, "gates": {"shared": "p1.f OR p6.g"}, "hazards": {"H": cause}}
    _, shown = outlined(work.write(model, "m.json"))
    assert max(item.count for item in shown.items) == count


def test_a_loops_causes_are_grouped_by_where_they_enter(work):
    part = "{inputs: [in], outputs: [out], failure_modes: {x: %d FIT, y: 1 FIT}, deviations: {O-out: x OR y OR O-in}}"
    _, shown = outlined(
        work.write(f"""
        components: {{a: {part % 2}, b: {part % 3}}}
        connections: [a.out -> b.in, b.out -> a.in]
        hazards: {{H: O-a.out}}
    """)
    )
    top = shown.items[0]
    assert top.sentence == "Top event of “H”: O all round the loop through a, b"
    groups = [shown.items[at] for at in top.children]
    assert {group.sentence: [shown.items[at].identifier for at in group.children] for group in groups} == {
        "A failure enters the loop at a": ["a.x", "a.y"],
        "A failure enters the loop at b": ["b.x", "b.y"],
    }


def test_hazards_that_are_one_event_the_same_branch_or_impossible(work):
    _, shown = outlined(
        work.write("""
        components: {p: {outputs: [out], failure_modes: {a: 1 FIT, b: 2 FIT}, deviations: {O-out: a AND b}}}
        hazards: {one: p.a, first: O-p.out, second: O-p.out, none: V-p.out}
    """)
    )
    one, first, second, none = (shown.items[top] for top in shown.tops.values())
    assert [shown.items[at].identifier for at in one.children] == ["p.a"]
    assert first.children == second.children
    assert (none.sentence, none.probability) == ("Top event of “none”: Never", 0)
    check_pages(shown, tree_pages(shown))


def test_temporal_gates_keep_the_order_of_their_inputs(work):
    hazards = "{H: b PAND a, G: a AND b, I: a POR c, J: (a OR b) SAND b, K: g, L: b PAND a OR b SAND a}"
    modes = "{a: 1 FIT, b: 1 FIT, c: {rate: 1 FIT, after: b}, z: {rate: 1 FIT, dormancy: 10%}}"
    groups = "{g: {units: [b, z]}, h: {units: [a, z]}}"
    _, shown = outlined(work.write(f"{{failure_modes: {modes}, standby: {groups}, hazards: {hazards}}}"))
    tops = {name: shown.items[top] for name, top in shown.tops.items()}
    assert [top.text for top in tops.values()] == ["PAND", "", "POR", "SAND", "SPARE", "PAND ≤"]
    assert [name for name, top in tops.items() if top.probability is not None] == ["G"]
    assert [shown.items[at].identifier for at in tops["H"].children] == ["b", "a"]
    sentences = " ".join(item.sentence for item in shown.items)
    for remark in ("only after b", "at 10% of its rate while it stands by", "a spare may be taken by h"):
        assert remark in sentences
    check_pages(shown, tree_pages(shown))


REAL = [
    (MODELS / "valve_ecu.yaml", {}),
    (DATA.parent / "cases/bmu.yaml", {}),
    (DATA / "hiphops/braking14/model_v14Big_Haz.xml", {}),
    (DATA / "simulink/ROSCO.mdl", {"assume_failures": True}),
    (DATA / "aralia/baobab1.xml", {}),
]


@pytest.mark.parametrize(("path", "options"), REAL, ids=[path.name for path, _ in REAL])
def test_real_trees_fit_their_pages_and_name_every_event(path, options):
    if not path.exists():
        pytest.skip("needs the shared data")
    trees, shown = outlined(path, **options)
    pages = tree_pages(shown)
    check_pages(shown, pages)
    assert len(pages) <= 60
    text = text_of(pages)
    for node in reachable(trees.tree.arguments, [top.node for top in trees.tops.values()]):
        if trees.tree.operators[node] == EVENT:
            assert "".join(trees.tree.label(node).split()) in text
    assert "coverage" not in text


def wide_vote(size):
    modes = {f"e{number}": {"probability": 1 / (number + 2)} for number in range(size)}
    return {"failure_modes": modes, "hazards": {"H": {"cause": f"ATLEAST(2, {', '.join(modes)})"}}}


def test_a_gate_that_is_wider_than_a_page_stays_one_gate(work):
    _, shown = outlined(work.write(wide_vote(300), "m.json"))
    pages = tree_pages(shown)
    check_pages(shown, pages)
    assert len(pages) > 3
    assert [box.text for page in pages for box in page.boxes if box.text] == ["2/300"]


def test_hundreds_of_like_channels_are_all_named(work):
    parts = {f"cell{number}": {"failure_modes": {"f": "1 FIT"}} for number in range(400)}
    cause = " OR ".join(f"{name}.f" for name in parts)
    _, shown = outlined(work.write({"components": parts, "hazards": {"H": {"cause": cause}}}, "m.json"))
    pages = tree_pages(shown)
    check_pages(shown, pages)
    assert [item.count for item in shown.items] == [1, 400]
    assert set(re.findall(r"cell\d+", text_of(pages))) == set(parts)


def test_the_limit_on_pages_is_announced(work, monkeypatch):
    _, shown = outlined(work.write(wide_vote(300), "m.json"))
    pages = tree_pages(shown, most_pages=2)
    assert "stop at 2 sheets" in limit_notice(pages)
    assert "notdrawn" in text_of(pages)
    assert not limit_notice(tree_pages(shown))
    monkeypatch.setattr("hiphops_py.writers.drawing.pages.MOST_PAGES", 2)
    assert "N306" in run("convert", "m.json", "-o", "t.svg").output
    assert "stop at 2 sheets" in "".join(etree.parse("t.svg").getroot().itertext())


def test_the_command_writes_names_as_typed_and_links_that_lead_somewhere(work):
    names = ["<b>&amp;#x*_$", "继电器触点粘连导致高压无法断开的故障模式", "Überhöhung é"]
    model = wide_vote(150)
    for name, mode in zip(names, model["failure_modes"].values(), strict=False):
        mode["description"] = name
    assert run_process("convert", work.write(model, "m.json"), "-o", "t.svg").returncode == 0
    drawing = etree.parse("t.svg")
    text = "".join(line.text for line in drawing.iter(f"{SVG}text"))
    assert all(name in text for name in names)
    targets = set(drawing.xpath("//@href"))
    assert len(targets) > 1
    assert targets <= {f"#{anchor}" for anchor in drawing.xpath("//@id")}
