"""`--assume-failures`, `--depth`, and what is not known."""

import csv

import pytest
from helpers import DATA, MODELS, codes, family, needs_data, run, run_json, run_process, sets
from simulink_files import slx

import hiphops_py as hh
from hiphops_py.model.names import dotted
from hiphops_py.readers.depth import parts_at

TWO_WAYS = (
    {
        "a": "Inport",
        "b": "Inport Port=2",
        "g": "Gain",
        "x": "Outport",
        "y": "Outport Port=2",
        "pwm": "S-Function Ports=[1]",
    },
    ["a>g", "g>x,pwm", "b>y"],
)
TOP = (
    {
        "s1": "Constant",
        "s2": "Constant",
        "sub": ("SubSystem", TWO_WAYS),
        "bus": "BusCreator Inputs=2",
        "out": "Outport",
    },
    ["s1>sub:1", "s2>sub:2", "sub:1>bus:1=torque", "sub:2>bus:2=speed", "bus>out"],
)


def causes(result):
    return {
        name: {event.removesuffix(".assumed_failure") for cut_set in hazard.cut_sets for event in cut_set}
        for name, hazard in result.hazards.items()
    }


def first_fmea(path, **options):
    return hh.analyze(hh.load(path, assume_failures=True, **options))


def test_a_part_reaches_just_what_its_contents_do(work):
    path = work.write(slx(*TOP), "m.slx")
    assert causes(first_fmea(path, depth=1)) == {
        "out.torque": {"s1", "sub"},
        "out.speed": {"s2"},
        "sub.pwm": {"s1", "sub"},
    }
    assert causes(first_fmea(path)) == {"out": {"s1", "s2", "sub.g"}, "sub.pwm": {"s1", "sub.g", "sub.pwm"}}


def test_a_masked_block_is_one_part_at_any_depth(work):
    path = work.write(slx(TOP[0] | {"sub": ("SubSystem MaskType=Drive", TWO_WAYS)}, TOP[1]), "m.slx")
    assert causes(first_fmea(path, depth=5))["out.torque"] == {"s1", "sub"}


def test_members_that_the_file_does_not_show_are_not_lost(work):
    blocks = {"rest": "Constant", "v": "Constant", "set": "BusAssignment AssignedSignals=q", "out": "Outport"}
    path = work.write(slx(blocks, ["rest>set:1", "v>set:2", "set>out"]), "m.slx")
    assert causes(first_fmea(path, depth=1)) == {"out.q": {"v"}, "out": {"rest", "v"}}


def test_the_starter_the_tests_and_an_annotated_part_follow_the_depth(work):
    path = work.write(slx(*TOP), "m.slx")
    assert run_json("annotate", path, "--depth", "1", "-o", "a.yaml")["added"] == ["s1", "s2", "sub"]
    work.write("components: {sub: {failure_modes: {dead: 5 FIT}, effects: {dead: Omission-x}}}", "a.yaml")
    work.write(
        """
        {model: m.slx, annotations: [a.yaml], assume_failures: true, depth: 1,
         tests: [{hazard: sub.pwm, cut_sets: [[s1.assumed_failure], [sub.dead]]}]}
        """,
        "m.test.yaml",
    )
    assert run_process("test").returncode == 0
    assert run("analyze", path, "--depth", "0").exit_code == 2


def tree(widths):
    inner = f"{{components: {{{', '.join(f'c{n}: {tree(widths[1:])}' for n in range(widths[0]))}}}}}" if widths else ""
    return inner or "{outputs: [o]}"


@pytest.mark.parametrize(("widths", "parts"), [((3, 2), 6), ((5, 6, 4), 30), ((70, 2), 70), ((4, 30), 33)])
def test_auto_finds_about_twenty_to_sixty_parts(work, widths, parts):
    assert len(parts_at(hh.load(work.write(tree(widths))).root, "auto")) == parts


def test_a_long_fmea_suggests_a_depth(work):
    path = work.write(tree((20, 10)))
    assert ("N405" in codes(first_fmea(path)), "N405" in codes(first_fmea(path, depth="auto"))) == (True, False)


@pytest.mark.parametrize(
    ("others", "hazards"), [({}, {"scope"}), ({"pwm": "S-Function Ports=[1]"}, {"pwm"}), ({"pwm": "Outport"}, {"pwm"})]
)
def test_a_display_is_a_hazard_only_where_there_is_nothing_else(work, others, hazards):
    path = work.write(
        slx({"s": "Constant", "scope": "Scope", **others}, [f"s>{','.join(['scope', *others])}"]), "m.slx"
    )
    assert set(first_fmea(path).hazards) == hazards


HIDDEN = """
    components:
      sensor: {outputs: [o], failure_modes: {dead: 500 FIT}, effects: {dead: Omission}}
      spare: {outputs: [o], failure_modes: {dead: 1 FIT}, effects: {dead: Omission}}
      sender: {inputs: [i], hidden_sink: true}
      receiver: {outputs: [o], hidden_source: true}
    connections: [sensor.o -> sender.i]
    hazards: {H: {cause: Omission-receiver.o, targets: {pmhf: 10 FIT}}}
"""


def test_what_lies_behind_an_unfollowed_path_is_not_safe(work):
    result = work.analyze(HIDDEN)
    assert (sets(result.hazards["H"]), result.hazards["H"].verdict) == (family("receiver.unknown_input"), "undecided")
    assert "W409" in codes(result)
    result.write("out")
    for name in ("fmea", "fmeda"):
        rows = csv.DictReader((work.folder / f"out/{name}.csv").read_text("utf-8-sig").splitlines())
        classes = {row["component"]: row["class"] for row in rows}
        assert (classes["sensor"], classes["spare"]) == ("not analysed", "safe")


@pytest.mark.parametrize("said", ["hidden_source: false", "failure_modes: {x: 1 FIT}, effects: {x: Omission}"])
def test_an_annotation_makes_a_source_known(work, said):
    run_json("convert", work.write(HIDDEN), "-o", "again.yaml")
    result = hh.analyze(hh.load("again.yaml", work.write(f"components: {{receiver: {{{said}}}}}", "a.yaml")))
    assert "W409" not in codes(result)
    assert not any("unknown_input" in row.event for row in result.fmea)


SAMPLES = [
    MODELS / "brake_by_wire.slx",
    *(path for path in sorted(DATA.glob("simulink*/*")) if path.suffix in (".slx", ".mdl")),
]


@pytest.mark.parametrize("path", SAMPLES, ids=lambda path: path.name)
def test_a_part_is_in_a_hazard_exactly_when_one_of_its_blocks_is(path):
    whole = causes(first_fmea(path))
    for depth in (2, "auto"):
        model = hh.load(path, assume_failures=True, depth=depth)
        owners = {
            dotted(block): dotted(part) for part, blocks in parts_at(model.root, depth).items() for block in blocks
        }
        found = {name: set() for name in whole}
        for name, parts in causes(hh.analyze(model)).items():
            found[name if name in whole else max((own for own in whole if name.startswith(f"{own}.")), key=len)] |= (
                parts
            )
        assert found == {name: {owners.get(block, block) for block in blocks} for name, blocks in whole.items()}


@needs_data
@pytest.mark.parametrize("name", ["flight_manager.slx", "motor_control.slx"])
def test_a_large_model_gives_an_fmea_that_can_be_read(work, name):
    result = first_fmea(DATA / "simulink_more" / name, depth="auto")
    assert 20 <= len(result.fmea) <= 80
    assert len(result.hazards) > 2
    assert len({tuple(row.effects) for row in result.fmea}) > 1
    assert sum(found.severity == "warning" for found in result.diagnostics) <= 10
    run_json("annotate", DATA / "simulink_more" / name, "--depth", "auto", "-o", "a.yaml")
    assert len((work.folder / "a.yaml").read_text("utf-8").splitlines()) < 300
