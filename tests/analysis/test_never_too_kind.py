"""Inputs that could make a result look better than it is. Each gives the conservative value, or names the cause."""

import pytest
from helpers import codes, run, run_json

import hiphops_py as hh

NO_LATENT = (
    "block,mode,FIT,safety_related,single_point,hazard\na,open,{},yes,yes,G\na,short,900,yes,no,G\nb,open,1,yes,yes,H"
)


@pytest.mark.parametrize(("fit", "met"), [(1, None), (200, False)])
def test_a_pmhf_without_its_latent_part_can_only_miss(work, fit, met):
    result = hh.analyze(hh.load(work.write(NO_LATENT.format(fit), "s.csv"), asil="B"))
    assert result.hazards["G"].targets["pmhf"].met is result.together.targets["pmhf"].met is met


NESTED = """
    components:
      sensor: {outputs: [o], failure_modes: {dead: 5 FIT}, effects: {dead: Omission}}
      box:
        inputs: [i]
        components: {goto: {inputs: [i], hidden_sink: true}, chip: {failure_modes: {dead: 3 FIT}}}
        connections: [i -> goto.i]
      valve: {failure_modes: {stuck: 1 FIT, leak: 1 FIT}}
    connections: [sensor.o -> box.i]
    hazards: {H: valve.stuck}
"""


@pytest.mark.parametrize(("said", "analysed"), [({}, False), ({"hidden_sink": False}, True)])
def test_a_stand_in_keeps_the_hidden_sink_of_its_contents(work, said, analysed):
    result = hh.analyze(hh.load(work.write(NESTED), [{"components": {"box": {"stand_in": True, **said}}}]))
    assert {row.event: row.analysed for row in result.fmea}["sensor.dead"] is analysed


def test_a_stand_in_that_cannot_fail_warns_of_the_parts_that_it_drops(work):
    board = work.write("Reference,Value,Footprint\nR1,10k,R_0603\nR2,1k,R_0603", "bom.csv")
    for own, warns in (({}, True), ({"failure_modes": {"dead": "9 FIT"}, "effects": {"dead": "Omission"}}, False)):
        overlay = {"blocks": {"divider": ["R1", "R2"]}, "components": {"divider": {"stand_in": True, **own}}}
        assert ("W229" in codes(hh.load(board, [overlay], catalog="mil217"))) == warns


@pytest.mark.parametrize(
    ("test", "warns"),
    [
        ("inject: [sensor.dead], never_causes: [H]", True),
        ("inject: [Omission-sensor.o], never_causes: [H]", True),
        ("hazard: H, lacks_event: sensor.dead", True),
        ("inject: [valve.leak], never_causes: [H]", False),
    ],
)
def test_a_claim_about_a_fault_that_leaves_sight_passes_with_a_warning(work, test, warns):
    work.write(NESTED)
    result = run("test", work.write(f"model: model.yaml\ntests: [{{{test}}}]", "m.test.yaml"))
    assert (result.exit_code, "W418" in result.stderr) == (0, warns)


@pytest.mark.parametrize(
    ("name", "symbol", "nets", "is_left_out"),
    [
        ("U1", "X", 0, False),
        ("U1", "X", 1, False),
        ("A1", "X", 2, False),
        ("A1", "Heatsink", 2, False),
        ("HS1", "X", 1, True),
    ],
)
def test_wiring_or_a_designator_keeps_a_part_electrical(work, name, symbol, nets, is_left_out):
    wires = "".join(f"(net (name N{n}) (node (ref {name}) (pin {n})) (node (ref J1) (pin {n})))" for n in range(nets))
    part = f'(comp (ref {name}) (footprint Heatsink_TO220) (libsource (part {symbol}) (description "heatsink tab")))'
    model = hh.load(work.write(f"(export (version E) (components {part} (comp (ref J1))) (nets {wires}))", "b.net"))
    assert (model.root.components[name].rate == 0) == is_left_out


@pytest.mark.parametrize("operand", ["{}", '<parameter name="p"/>'])
def test_an_if_on_a_deviate_is_not_decided_at_its_mean(work, operand):
    deviate = '<uniform-deviate><float value="0"/><float value="1"/></uniform-deviate>'
    model = f"""<opsa-mef><define-initiating-event name="I" event-tree="T"/>
        <define-event-tree name="T"><define-sequence name="S"/><initial-state>
          <if><lt>{operand.format(deviate)}<float value="0.6"/></lt>
            <collect-expression><float value="0.001"/></collect-expression></if>
          <collect-expression><float value="0.5"/></collect-expression><sequence name="S"/></initial-state></define-event-tree>
        <model-data><define-parameter name="p">{deviate}</define-parameter></model-data></opsa-mef>"""
    assert "an `if` whose condition has no fixed value" in str(work.errors(model, "m.xml"))


def test_an_erlang_event_gives_no_metrics_even_once_converted(work):
    run("convert", work.write("toplevel T; T or A; A lambda=1e-6 phases=3;", "m.dft"), "-o", "m.yaml")
    for path in ("m.dft", "m.yaml"):
        result = hh.analyze(hh.load(path, [{"hazards": {"T": {"asil": "D"}}}]))
        assert (result.hazards["T"].metrics, result.hazards["T"].verdict) == (None, "undecided")
        assert any("Erlang" in found.message for found in result.diagnostics)


@pytest.mark.parametrize("gate", ["PAND", "AND"])
def test_the_goals_together_say_that_their_pmhf_is_a_bound(work, gate):
    hazards = f"{{G: {{cause: a {gate} b, asil: B}}, H: {{cause: a AND c, asil: B}}}}"
    result = work.analyze(f"failure_modes: {{a: 9 FIT, b: 9 FIT, c: 9 FIT}}\nhazards: {hazards}")
    assert result.together.pmhf_ignores_order == (gate == "PAND")


BLOCKED = """<opsa-mef><define-fault-tree name="F">
    <define-gate name="Good"><or><basic-event name="a"/></or></define-gate>
    <define-gate name="Bad"><or><basic-event name="b"/></or></define-gate>
    <define-basic-event name="a"><float value="0.1"/></define-basic-event>
    <define-basic-event name="b"><extern-function name="f"/></define-basic-event></define-fault-tree></opsa-mef>"""
BOM = "Reference,Value,Footprint\nR1,10k,R_0603\nC1,1n,C_0603"


@pytest.mark.parametrize(
    ("name", "text", "code", "output"),
    [
        ("m.xml", BLOCKED, "W410", "yaml"),
        ("bom.csv", BOM, "W413", "json"),
        ("m.dft", "toplevel T; T lambda=1e-6;", "W417", "yaml"),
        ("m.dft", "toplevel T; T lambda=1e-6;", "W417", "dft"),
        ("s.csv", "block,mode,FIT,No. of parts\na,open,2,10", "W401", "yaml"),
    ],
)
def test_a_converted_model_keeps_the_warnings_of_its_import(work, name, text, code, output):
    def messages(path):
        return [found["message"] for found in run_json("check", path)["diagnostics"] if found["code"] == code]

    run("convert", work.write(text, name), "-o", f"once.{output}")
    run("convert", f"once.{output}", "-o", "twice.yaml")
    assert messages(name) == messages(f"once.{output}") == messages("twice.yaml") != []


def test_a_mission_time_ends_the_carried_warning(work):
    run("convert", work.write("toplevel T; T lambda=1e-6;", "m.dft"), "-o", "m.yaml")
    assert "W417" not in codes(hh.load("m.yaml", mission_time=100))


def test_our_workbook_alone_keeps_the_handbooks_caveat(work):
    goal = work.write("hazards: {H: {cause: Omission-out, asil: B}}", "h.yaml")
    run("analyze", work.write(BOM, "bom.csv"), "--catalog", "mil217", "-a", goal, "-o", "out")
    assert "W412" in codes(hh.load("out/analysis.xlsx"))


@pytest.mark.parametrize(("coverage", "status"), [("90%", "same"), ("60%", "changed")])
def test_copies_of_an_fmeda_have_one_goal(work, coverage, status):
    sheet = "block,mode,FIT,safety_related,single_point,mechanism,dc_single\na,open,9,yes,yes,wd,{}"
    result = hh.diff(work.write(sheet.format("90%"), "v1.csv"), work.write(sheet.format(coverage), "v2.csv"))
    assert {name: change.status for name, change in result.hazards.items()} == {"v2": status}
    assert (result.different, result.new_warnings) == (status == "changed", [])


EAGLE = """<eagle><drawing><schematic><libraries><library name="l"><devicesets><deviceset name="{kind}"><devices>
    <device name="" package="{package}"><connects>{connects}</connects></device></devices></deviceset></devicesets>
    </library></libraries><parts><part name="U$1" library="l" deviceset="{kind}" device="" value="{value}">{variant}</part>
    <part name="U$2" library="l" deviceset="{kind}" device=""/></parts>
    <sheets><sheet><nets>{nets}</nets></sheet></sheets></schematic></drawing></eagle>"""


def eagle(work, pins, kind="CHIP", package="P", value="x", variant=""):
    connects = "".join(f'<connect gate="G" pin="{pin}" pad="{pin}"/>' for pin in range(pins) if package)
    ends = '<pinref part="U$1" gate="G" pin="{0}"/><pinref part="U$2" gate="G" pin="{0}"/>'
    nets = "".join(f'<net name="N{pin}"><segment>{ends.format(pin)}</segment></net>' for pin in range(pins))
    text = EAGLE.format(kind=kind, package=package, value=value, variant=variant, connects=connects, nets=nets)
    return hh.load(work.write(text, "b.sch"))


@pytest.mark.parametrize(("pins", "warns"), [(1, False), (2, True)])
def test_an_eagle_part_with_no_package_that_joins_nets_is_named(work, pins, warns):
    assert ("W406" in codes(eagle(work, pins, package=""))) == warns


@pytest.mark.parametrize(("variant", "fitted"), [('value="10k"', True), ('value="10k" populate="no"', False)])
def test_an_eagle_part_that_a_variant_fits_is_kept(work, variant, fitted):
    model = eagle(work, 2, value="DNP", variant=f'<variant name="full" {variant}/>')
    assert model.board.parts["U$1"].fitted == fitted


@pytest.mark.parametrize(("kind", "pins", "rate"), [("TEST", 1, 0), ("TEST", 8, None), ("SCREW_2", 2, None)])
def test_an_eagle_device_is_not_mechanical_by_its_name_alone(work, kind, pins, rate):
    assert eagle(work, pins, kind).root.components["U$1"].rate == rate
