"""What real files do that a reader can get wrong. Each expected path was read off the file's own lines."""

from functools import cache

from helpers import DATA, needs_data, run_json
from simulink_files import upstream

import hiphops_py as hh

pytestmark = needs_data
SAMPLES = DATA / "simulink"
NEW_LAW, AIRFRAME = "New_Control_Law_I_3Axis.slx", "vtol50kg_airframe.slx"


@cache
def sample(name, *variants):
    return hh.load(SAMPLES / name, assume_failures=True, variants=variants)


def links(model, *path):
    return {(link.source, link.target) for link in model.root.at(path).connections}


def parts(model, kind):
    return [(path, part) for path, part in model.root.walk() if part.type == kind]


def test_01_the_extension_may_lie():
    assert upstream(sample("assertion.mdl"), "Out2") == {
        "In1",
        "In2",
        "Relational Operator",
        "Switch",
        "Abs",
    }
    assert upstream(sample("Simulink.mdl"), "Add", "in1") == {"Constant", "Saturation"}


def test_02_one_model_in_two_containers():
    old, new = (
        run_json("analyze", SAMPLES / name, "--assume-failures") for name in ("model01.mdl", "model01_2013a.slx")
    )
    assert (old["fmea"], old["hazards"]) == (new["fmea"], new["hazards"])
    assert upstream(sample("model01.mdl"), "Mux", "in1") == {"Pulse Generator"}
    assert old["hazards"][0]["name"] == "Istgröße"


def test_03_root_ports_come_from_the_blocks():
    assert upstream(sample("SignatureDemo.mdl"), "Out3") == {"In2", "Subsystem.Int2"}


def test_04_defaults_are_not_blocks():
    assert upstream(
        sample("ABSBang.slx"), "Vehicle Dynamics", sample("ABSBang.slx").root.at(["Vehicle Dynamics"]).inputs[0]
    )
    assert set(sample("ABSBang.slx").root.components) == {"Braking System", "Engine Control Unit", "Vehicle Dynamics"}
    assert any(len(mux.inputs) == 4 == len(mux.connections) for _, mux in parts(sample(AIRFRAME), "Mux"))


def test_05_names_are_not_trimmed():
    chart = sample("ROSCO.mdl").root.at(("Wind Speed Estimator", "MATLAB Function"))
    assert ("xh " in chart.inputs, "xh" in chart.outputs) == (True, True)
    wired = links(sample("ROSCO.mdl"), "Wind Speed Estimator")
    assert ("MATLAB Function", "xh ") in {target for _, target in wired}
    assert ("MATLAB Function", "xh") in {source for source, _ in wired}


def test_06_dots_and_slashes_are_not_separators():
    assert upstream(sample("ROSCO.mdl"), "Cyclic Pitch controller", "Coll. Pitch")
    model = sample("subref_aircraft_state.slx")
    assert "dωb/dt" in upstream(model, *model.root.outputs)


def test_07_strings_comments_and_trailing_sections(work):
    assert "Wind Speed Estimator.MATLAB Function" in upstream(
        sample("ROSCO.mdl"), "Wind Speed Estimator", "MATLAB Function", "xh "
    )
    text = 'Model {\n# {\nSystem {\nBlock {\nBlockType Constant\nName "a\\\\n{"\n"\\"}"\n}\nBlock {\nBlockType Outport\nName "o"\n}\n'
    text += 'Line {\nSrcBlock "a\\\\n{\\"}"\nSrcPort 1\nDstBlock "o"\nDstPort 1\n}\n}\n}\nStateflow {\n}\n'
    assert links(hh.load(work.write(text, "m.mdl"))) == {(('a\\n{"}', "out1"), ("o",))}


def test_08_identities_hold_colons():
    assert "dynamic.landgear.boat.Chart" in upstream(sample(AIRFRAME), "sensors")


def test_09_loose_lines():
    model = sample("unconnected_lines.mdl")
    assert [upstream(model, *port) for port in (["Out1"], ["Terminator", "in1"], ["Scope", "in1"])] == [
        set(),
        {"Constant1"},
        {"Constant"},
    ]


def test_10_control_ports_and_port_order():
    model = sample("special_ports.mdl")
    assert model.root.inputs == tuple(f"In{number}" for number in range(1, 16))
    assert upstream(model, "Subsystem3", "trigger") == {"In1"}
    path = ("dynamic", "fixed wing", "aerodynamics", "If Action\nSubsystem")
    for output in sample(AIRFRAME).root.at(path).outputs:
        assert (("ifaction",), (output,)) in links(sample(AIRFRAME), *path)


def test_11_only_the_gotos_visibility_counts():
    assert upstream(sample("SignatureDemo.mdl"), "Subsystem", "From1", "out1") == {"In4"}
    assert "TECMD" in upstream(sample("TECMD_cycle.slx"), "Scope", "in1")


def test_12_local_tags_and_missing_partners():
    model = sample(NEW_LAW)
    assert any("have no Goto" in found.message for found in model.diagnostics)
    for path, _ in parts(model, "From"):
        assert sum(target == (path[-1], "tag") for _, target in links(model, *path[:-1])) <= 1
    assert "Flight Controller.Supervisory Flight Controller" in upstream(
        model, "Navigation", "Data Store\nRead1", "out1"
    )
    assert upstream(sample("SignatureDemo.mdl"), "Out5") >= {"In3", "Subsystem.Int6"}


def test_13_bus_names():
    unnamed, dotted = sample("tst_bus_no_signal_names.mdl"), sample("tst_bus_name_with_dot.mdl")
    assert [upstream(unnamed, f"Terminator{n}", "in1") for n in (7, 4, 6)] == [
        {"Constant"},
        {"Constant1"},
        {"Constant3"},
    ]
    assert [upstream(dotted, name, "in1") for name in ("Terminator", "Terminator1")] == [{"Constant"}, {"Constant1"}]
    assert upstream(sample("tst_bus_outputasbus_combined.mdl"), "Terminator", "in1") == {"Constant1", "Constant2"}


def test_14_port_blocks_are_not_ports():
    model = sample("subref_sensor_measure.slx")
    assert (len(model.root.inputs), len(model.root.outputs), len(sample("subref_aircraft_state.slx").root.outputs)) == (
        2,
        1,
        1,
    )
    assert upstream(model, "gps", model.root.at(["gps"]).inputs[0]) == {"states"}


def test_15_a_demux_with_widths():
    assert links(sample(NEW_LAW), "Navigation", "Demux1") == {
        (("in1[1..2 of 5]",), ("out1",)),
        (("in1[3..5 of 5]",), ("out2",)),
    }


def test_16_variants_have_no_lines():
    path = ("dynamic", "fixed wing", "actuator", "Variant Subsystem")
    for variants, choices in (((), {"Direct Through", "Linear"}), (("saved",), {"Direct Through"})):
        assert {
            source[0] for source, target in links(sample(AIRFRAME, *variants), *path) if len(target) == 1
        } == choices


def test_17_references_chain():
    model = sample("vtol50kg_linearization.slx")
    assert {"mc_rf", "fw_throttle"} <= (found := upstream(model, "Model", "sensors"))
    assert all(any(name.startswith(f"Model.{inner}.") for name in found) for inner in ("state", "measure"))
    assert sample(NEW_LAW).root.at(("Navigation", "Kalman Filter State Estimation")).connections


def test_18_links_cross_containers():
    model = sample("lib_user.slx")
    assert [links(model, f"Reusable{number}") for number in (1, 2, 3)] == [{(("In1",), ("Out1",))}] * 3
    assert [source.name for source in sample("GOcontroll_Generic.mdl").sources][1] == "GOcontroll_Moduline_Target.mdl"
    assert parts(sample("TECMD_cycle.slx"), "PS-Simulink Converter")


def test_19_commented_blocks():
    model = sample("Navigation_KF_Subsystem_child.slx")
    assert "Sensor Fusion1" not in model.root.components
    path = (
        "Kalman Filter",
        "VRML_Calculations",
        "Magnetometer Heading Calculation",
        "Compensate \nfor Magnetic Declination \n(~60 degrees in Boston)_",
    )
    assert links(model, *path) == {(("in1",), ("out1",))}


def test_20_physical_nets_have_no_direction():
    circuit = {"DC Voltage Source", "Breaker", "Parallel RLC Load", "Ground", "Ground1"}
    for name in ("Ground", "Ground1"):
        assert upstream(sample("simpowerExample.mdl"), name, "lconn1") == circuit
    assert "Electrical Reference" in upstream(sample("TECMD_cycle.slx"), "Solver\nConfiguration", "rconn1")


def test_21_a_chart_is_one_leaf():
    chart = sample(AIRFRAME).root.at(("dynamic", "landgear", "boat", "Chart"))
    assert chart.is_leaf
    used = {source[1] for source, _ in links(sample(AIRFRAME), "dynamic", "landgear", "boat") if source[0] == "Chart"}
    assert used == set(chart.outputs)


def test_22_cycles():
    assert upstream(sample("Simulink.mdl"), "Add", "in3") == {"Constant", "Saturation", "Add", "Unit Delay"}
