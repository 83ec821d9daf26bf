import json
import math

import pytest
import yaml
from helpers import DATA, MODELS, VALVE, codes, family, needs_data, run, sets
from hiphops_xml import component, event, line, model, perspective, source, system, tag

import hiphops_py as hh

REAL = sorted(path for pattern in ("*/*.xml", "*/*.hipx", "*/*.mdl") for path in (DATA / "hiphops").glob(pattern))
ANSWERED = [path for path in REAL if (path.parent / "expected.json").exists() and "Results" not in path.name]
SINK = component("z", "in", "out", rules={"O-out": "O-in", "V-out": "V-in"})


def assert_as_the_real_tool(result, folder):
    expected = json.loads((folder / "expected.json").read_text())
    assert {name: sets(hazard) for name, hazard in result.hazards.items()} == {
        name: set(map(frozenset, hazard["cut_sets"])) for name, hazard in expected["hazards"].items()
    }
    assert {row.event: {e.hazard: e.direct for e in row.effects} for row in result.fmea if row.effects} == expected[
        "fmea"
    ]
    for name, hazard in expected["hazards"].items():
        if "probability" in hazard:
            assert result.hazards[name].probability == pytest.approx(hazard["probability"], rel=1e-12)
            assert result.hazards[name].frequency == pytest.approx(hazard["frequency"], rel=1e-5)


@needs_data
@pytest.mark.parametrize("path", ANSWERED, ids=lambda path: f"{path.parent.name}{path.suffix}")
def test_real_models(work, path):
    assert_as_the_real_tool(hh.analyze(hh.load(path)), path.parent)
    assert run("convert", path, "-o", "copy.yaml").exit_code == 0
    assert_as_the_real_tool(hh.analyze(hh.load("copy.yaml")), path.parent)


@needs_data
def test_real_models_without_results():
    empty, only = (
        hh.analyze(hh.load(next((DATA / "hiphops" / name).glob("*.xml")))) for name in ("eddi-empty", "eddi-only")
    )
    assert [hazard.cut_sets.count for hazard in empty.hazards.values()] == [0]
    assert {"W213", "W302"} <= set(codes(empty))
    assert not only.hazards
    assert "W211" in codes(only)


def test_our_own_example():
    result = hh.analyze(hh.load(MODELS / "standby_pump.xml"))
    assert sets(result.hazards["NoCooling"]) == family("Tank.leak, Main.seized Spare.seized")
    assert codes(result) == []


def valve_in_the_coverage_dialect():
    valve = yaml.safe_load(VALVE.read_text().replace("stuck_at_1", "SM4"))
    parts = []
    for name, own in valve["components"].items():
        part = valve["types"].get(own.get("type"), {}) | own
        rate = float(part["rate"].split()[0])
        events = [
            event(mode, "Constant", FailureRate=rate * float(share[:-1]) / 100)
            for mode, share in part["failure_modes"].items()
        ]
        rules = {f"{kind}-out": f"{kind}-in" for kind in valve["classes"] if "type" in own} | own.get("deviations", {})
        if name == "MCU":
            rules = {
                "Commission-drive": " OR ".join(
                    ["all", *(f"{k}-{port}" for k in valve["classes"] for port in part["inputs"])]
                )
            }
        covers = {"MCU": [("T71.short", 0.8)], "WD": [("MCU.all", 1), ("MCU.SM1", 1)]}.get(name, [])
        coverages = [
            tag(
                "DiagnosticCoverage",
                tag("SafetyGoalCoverages", tag("SafetyGoalCoverage", DCSingle=0.9, DCLatent=latent)),
                Name=f"P::{mode}",
            )
            for mode, latent in covers
        ]
        data = tag("ComponentFailureRate", str(rate)) + tag("DiagnosticCoverages", *coverages)
        data += tag("PotentialCCFs", tag("PotentialCCF", Name="harsh", ACCF="P::harsh"))
        parts.append(
            component(name, *(" ".join(part.get(key, [])) for key in ("inputs", "outputs")), events, rules, data)
        )
    lines = [line(link.split(" -> ")[::-1]) for link in valve["connections"]]
    return model(
        "Commission-P::I71.out",
        perspective(parts, lines, causes=[event("harsh", "Fixed", "ActualCCF", Unavailability=0.05)]),
    )


def test_the_coverage_dialect(work):
    path = work.write(valve_in_the_coverage_dialect(), "valve.xml")
    hazard = hh.analyze(hh.load(path, rate_unit="FIT")).hazards["H"]
    native = hh.analyze(hh.load(VALVE)).hazards["ValveStuckClosed"]
    assert sets(hazard) == {frozenset(name.replace("stuck_at_1", "SM4") for name in events) for events in sets(native)}
    assert (hazard.metrics.spfm, hazard.metrics.lfm) == pytest.approx((0.932042253521, 0.899886664148))
    assert "W212" in codes(hh.load(path))


@pytest.mark.parametrize(
    ("formula", "parameters", "probability", "assumed"),
    [
        ("Constant", {"FailureRate": 1e-4, "RepairRate": 0}, 1 - math.exp(-1), False),
        ("Constant", {"FailureRate": 1e-4, "RepairRate": 1e-4}, (1 - math.exp(-2)) / 2, False),
        ("MTTR", {"FailureRate": 1e-4, "MTTR": 1e4}, (1 - math.exp(-2)) / 2, False),
        ("MTTR", {"FailureRate": 1e-4, "MTTR": 0}, 1 - math.exp(-1), True),
        ("MTTF", {"MTTF": 1e4, "RepairRate": 0}, 1 - math.exp(-1), False),
        ("MTTFMTTR", {"MTTF": 1e4, "MTTR": 1e4}, (1 - math.exp(-2)) / 2, False),
        ("Fixed", {"Unavailability": 0.25}, 0.25, False),
        ("Binomial", {"FailureRate": math.log(2) / 1e4, "RepairRate": 0, "n": 4, "m": 3}, 5 / 16, True),
        ("Poisson", {"FailureRate": 1e-4, "N": 1, "S": 1}, 1 - 2 / math.e, True),
        ("Dormant", {"FailureRate": 1e-3, "MTTR": 0, "InspectionTime": 1000}, 1 / math.e, True),
        (
            "Variable",
            {
                "Slope1": 0.5,
                "Scale1": 1e5,
                "Interval1": 1000,
                "Scale2": 4e4,
                "Interval2": 5000,
                "Slope3": 2,
                "Scale3": 1e4,
            },
            1 - math.exp(-0.1 - 0.1 - 0.25),
            True,
        ),
        ("ISO26262DetectabilityAnalysis", {"Percentage": 5}, None, True),
        ("None", {}, None, False),
    ],
)
def test_formulas(work, formula, parameters, probability, assumed):
    part = component("a", "", "out", [event("f", formula, **parameters)], {"O-out": "f"})
    result = work.analyze(model("O-a.out", perspective([part])), "m.xml")
    assert result.hazards["H"].probability == pytest.approx(probability)
    assert ("W401" in codes(result)) == assumed
    run("convert", "m.xml", "-o", "m.yaml")
    assert hh.analyze(hh.load("m.yaml")).hazards["H"].probability == pytest.approx(probability)


def test_a_components_own_risk_time(work):
    part = component(
        "a", "", "out", [event("f", "Constant", FailureRate=1e-3)], {"O-out": "f"}, extra=tag("RiskTime", "1000")
    )
    assert work.hazard(model("O-a.out", perspective([part])), "m.xml").probability == pytest.approx(1 - 1 / math.e)


SENDERS = ("a.out", "OUTPUTPORT"), ("b.out", "OUTPUTPORT")


@pytest.mark.parametrize(
    ("wire", "omission", "value"),
    [
        (line(("z.in", "a.out AND b.out")), "a.f b.f", "a.f b.f"),
        (line(*SENDERS, ("z.in", "ORPORT")), "a.f, b.f", "a.f, b.f"),
        (line(*SENDERS, ("z.in", "ANDPORT")), "a.f b.f", "a.f b.f"),
        (line(*SENDERS, ("z.in", "DEFAULT"), Default="AND"), "a.f b.f", "a.f b.f"),
        (
            line(("a.out", "DEFAULT"), ("b.out", "DEFAULT"), ("z.in", "DEFAULT"), Type="Undirected"),
            "a.f, b.f",
            "a.f, b.f",
        ),
        (line(("z.in", "a.out OR b.out"), ("z.in", "O-a.out AND O-b.out", "O")), "a.f b.f", "a.f, b.f"),
    ],
)
def test_line_logic(work, wire, omission, value):
    view = perspective([source("a", "O", "V"), source("b", "O", "V"), SINK], [wire])
    assert sets(work.hazard(model("O-z.out", view), "m.xml")) == family(omission)
    assert sets(work.hazard(model("V-z.out", view), "m.xml")) == family(value)


@pytest.mark.parametrize(("kind", "expected"), [("Both", "s.f, s.a.f"), ("Refined", "s.a.f"), ("Not Refined", "s.f")])
def test_refinement(work, kind, expected):
    inside = system([source("a")], [line(("out", "a.out"))])
    part = component("s", "", "out", [event("f")], {"O-out": "f"}, system=inside, HBlockType=kind)
    assert sets(work.hazard(model("O-s.out", perspective([part])), "m.xml")) == family(expected)


def test_perspectives_gotos_allocations_and_common_causes(work):
    export = tag("ExportedPropagations", tag("ExportedPropagation", Name="crash", FailureExpression="f"))
    alias = tag("PotentialCCFs", tag("PotentialCCF", Name="hot", ACCF="fire"))
    logic = "FromAllocation(crash) OR LocalGoto(O-psu.out) OR GlobalGoto(O-SW::boot.out) OR hot"
    hardware = [component("cpu", "", "out", rules={"O-out": logic}, data=alias), source("psu")]
    software = [
        component("task", events=[event("f")], data=export, extra=tag("Allocations", Current="HW::cpu")),
        source("boot"),
    ]
    views = perspective(hardware, name="HW", causes=[event("fire", kind="ActualCCF")]), perspective(software, name="SW")
    expected = family("SW::task.f, HW::psu.f, SW::boot.f, HW::fire")
    assert sets(work.hazard(model("O-HW::cpu.out", *views), "m.xml")) == expected
    run("convert", "m.xml", "-o", "m.yaml")
    assert sets(hh.analyze(hh.load("m.yaml")).hazards["H"]) == expected


def test_without_hazards_system_outports_are_the_top_events(work):
    text = model("", perspective([source("a")])).replace(
        "<FailureExpression>", "<SystemOutport>true</SystemOutport><FailureExpression>"
    )
    assert {name: sets(hazard) for name, hazard in work.analyze(text, "m.xml").hazards.items()} == {
        "O-a.out": family("a.f")
    }


def test_an_undeclared_event_is_an_error(work):
    part = component("a", "", "out", rules={"O-out": "ghost"})
    assert codes(work.errors(model("O-a.out", perspective([part])), "m.xml")) == ["E105"]
