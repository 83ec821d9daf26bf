"""Inputs that could make a result look better than it is. Each gives the conservative value, or names the cause."""

import pytest
from helpers import codes, run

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
