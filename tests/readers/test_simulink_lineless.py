"""Signals that have no line, and the marks on those that cannot be followed."""

from pathlib import Path

import pytest
from helpers import DATA, codes, needs_data, run
from simulink_files import slx, upstream

import hiphops_py as hh

CASES = Path(__file__).parent / "lineless"
ENDS = {"x": "Constant", "y": "Constant", "a": "Outport", "b": "Outport Port=2"}
CHART = "SubSystem SFBlockType=Chart", ({"i": "Inport", "o": "Outport"}, [])


def own(work, blocks, lines, extra=""):
    return hh.load(work.write(slx(ENDS | blocks, lines, extra=extra), "m.slx"), assume_failures=True)


def marked(model, flag):
    return {".".join(path) for path, part in model.root.walk() if getattr(part, flag)}


def function(name):
    trigger = f"TriggerPort IsSimulinkFunction=on FunctionName={name}"
    return "SubSystem", ({"t": trigger, "u": "ArgIn", "g": "Gain", "v": "ArgOut"}, ["u>g", "g>v"])


def charts(**texts):
    each = (f'<chart id="1"><P Name="name">{name}</P>{text}</chart>' for name, text in texts.items())
    return f"<Stateflow>{''.join(each)}</Stateflow>"


@pytest.mark.parametrize(
    ("case", "port", "expected"),
    [
        ("autosar-dem-callers", "lamp", {"Sensor", "RangeCheck", "Set", "Get"}),
        ("chart-calls-simulink-function", "out", {"Sensor", "Logic", "limit.Limiter"}),
        ("connection-label", "speed", {"Battery", "Motor", "PS-Simulink"}),
        ("function-caller", "out", {"Sensor", "Call", "limit.Limiter"}),
        ("simscape-probe", "temperature", {"Cell", "Heater", "Probe"}),
        ("variant-port-spaces", "X", {"A", "V.One.ga"}),
        ("variant-port-spaces", "Y", {"B", "V.One.gb"}),
        ("vi-measurement-label", "out", {"Generator", "VI", "Regulator"}),
    ],
)
def test_cases(case, port, expected):
    model = hh.load(CASES / f"{case}.slx", assume_failures=True)
    assert upstream(model, port) == expected
    assert not {"W401", "W409"} & set(codes(model))


@pytest.mark.parametrize("case", ["connection-label", "simscape-probe"])
def test_rates_add_up_across_labels_and_probes(case):
    model = hh.load(CASES / f"{case}.slx", CASES / f"{case}.yaml")
    [hazard] = hh.analyze(model).hazards.values()
    assert getattr(hazard.metrics.pmhf_fit, model.pmhf_method) == pytest.approx(501, rel=0.01)


@pytest.mark.parametrize(("called", "expected"), [("f", "f.g"), ("s.f", "s.f.g"), ("h", "s.h.g")])
def test_a_call_finds_the_function_in_its_scope(work, called, expected):
    inner = "SubSystem", ({"f": function("f"), "h": function("h")}, [])
    blocks = {"c": f"FunctionCaller 'FunctionPrototype=[v] = {called}(u)'", "f": function("f"), "s": inner}
    model = own(work, blocks, ["x>c", "c>a"])
    assert upstream(model, "a") == {"x", "c", expected}
    assert "x" in upstream(model, *expected.split("."), "in1")


def test_only_the_chart_that_names_a_function_calls_it(work):
    blocks, lines = {"c": CHART, "d": CHART, "f": function("limit")}, ["x>c", "c>a", "y>d", "d>b"]
    model = own(work, blocks, lines, charts(c="o = limit(i)", d="o = i"))
    assert [upstream(model, name) for name in "ab"] == [{"x", "c", "f.g"}, {"y", "d"}]


def test_a_function_drawn_in_a_chart_stands_beside_it(work):
    chart = CHART[0], (CHART[1][0] | {"f": function("f")}, [])
    assert upstream(own(work, {"c": chart}, ["x>c", "c>a"]), "a") == {"x", "c", "c/f.g"}


@pytest.mark.parametrize("text", ['<data name="S"><P Name="scope">DATA_STORE_MEMORY_DATA</P></data>', "\nglobal S;"])
def test_charts_share_a_store_that_has_no_block(work, text):
    model = own(work, {"c": CHART, "d": CHART}, ["x>c", "d>b"], charts(c=text, d=text))
    assert upstream(model, "b") == {"x", "c", "d", "store:S"}


def test_a_referenced_model_shares_its_parents_store(work):
    inner = {"m": "DataStoreMemory DataStoreReference=on", "r": "DataStoreRead", "o": "Outport"}
    work.write(slx(inner, ["r>o"]), "sub.slx")
    blocks = {"m": "DataStoreMemory", "w": "DataStoreWrite", "s": "ModelReference ModelNameDialog=sub"}
    assert upstream(own(work, blocks, ["x>w", "s>a"]), "a") == {"x", "m", "s.m"}


@pytest.mark.parametrize("path", ["../g", "../../g", "m/g"])
@pytest.mark.parametrize("kind", ["State", "Parameter"])
def test_writers_and_readers_reach_their_owner(work, kind, path):
    inner = {"k": "Constant", "w": f"{kind}Writer {kind}OwnerBlock={path}"}, ["k>w"]
    blocks = {"g": "UnitDelay", "s": ("SubSystem", inner), "r": "StateReader StateOwnerBlock=g"}
    model = own(work, blocks, ["x>g", "g>a", "r>b"])
    assert [upstream(model, name) for name in "ab"] == [{"x", "g", "s.k", "s.w"}, {"x", "g", "s.k", "s.w", "r"}]


def test_a_library_block_hears_the_tag_that_it_names(work):
    blocks = {"g": "Goto GotoTag=T TagVisibility=global", "l": "Reference SourceBlock=lib/B InputTag=T"}
    assert upstream(own(work, blocks, ["x>g", "l>a"]), "a") == {"x", "l"}


def test_what_cannot_be_followed_is_marked(work):
    blocks = {
        "from": "From",
        "new": "Novel Ports=[0,1]",
        "call": "FunctionCaller Ports=[1,1]",
        "write": "StateWriter StateOwnerBlock=gone",
        "send": "Reference SourceBlock=lib/Send Ports=[1]",
        "ramp": "Reference SourceBlock=simulink/Sources/Ramp Ports=[0,1]",
        "types": "Reference 'SourceBlock=simulink/Signal Attributes/Data Type Propagation' Ports=[3]",
        "scope": "Scope Ports=[1]",
    }
    model = own(work, blocks, ["from>a", "x>call,write,send,types,scope"])
    assert marked(model, "hidden_source") == {"from", "new", "call"}
    assert marked(model, "hidden_sink") == {"call", "write", "send"}
    assert upstream(model, "a") == {"from.unknown_input"}
    assert "types" not in model.hazards


@needs_data
def test_callers_and_functions_of_real_models_are_in_each_others_paths():
    model = hh.load(DATA / "simulink_more" / "functions.mdl", assume_failures=True)
    assert "Simulink Function.Product" in upstream(model, "Function Caller", "out1")
    assert "Function Caller" in upstream(model, "Simulink Function", "Product", "out1")
    model = hh.load(DATA / "simulink_more" / "pacemaker.slx", assume_failures=True)
    system = model.root.components["RATE_SYSTEM"]
    name = "RESP_EXP_FAC_CALC"
    output = system.components["RATE_CTRL_SYSTEM"].outputs[0]
    assert f"RATE_SYSTEM.{name}.Gain" in upstream(model, "RATE_SYSTEM", "RATE_CTRL_SYSTEM", output)
    assert "RATE_SYSTEM.RATE_CTRL_SYSTEM" in upstream(model, "RATE_SYSTEM", name, system.components[name].outputs[0])


def test_a_line_break_is_shown_as_a_space_unless_two_names_would_be_one(work):
    blocks = {"p\nq": "Gain", "r\ns": "Gain", "r s": "Gain"}
    model = own(work, blocks, ["x>p\nq", "p\nq>r\ns", "r\ns>r s", "r s>a"])
    assert upstream(model, "a") == {"x", "p q", '"r\\ns"', "r s"}


def test_stored_files_may_spell_a_line_break(work):
    for stored in CASES.glob("wrapped*"):
        work.write(stored.read_bytes(), stored.name)
    assert run("test", "wrapped.test.yaml").exit_code == 0
    assert run("diff", "wrapped.json", "wrapped.slx", "--assume-failures").exit_code == 0
