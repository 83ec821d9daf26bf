from itertools import product
from random import Random

import hiphops_xml as xml
import pytest
from helpers import MODELS, run_json
from lxml import etree


def problem(random, parts):
    options = {
        f"c{n}": [(random.randint(1, 9), random.randint(1, 4), random.choice([0.01, 0.05, 0.2])) for _ in range(3)]
        for n in range(parts)
    }

    def fields(cost, weight, chance):
        return {"cost": cost, "weight": weight, "failure_modes": {"f": {"probability": chance}}}

    components = {
        name: fields(*own[0]) | {"alternatives": {"x": fields(*own[1]), "y": fields(*own[2])}}
        for name, own in options.items()
    }
    points = set()
    for picks in product(*options.values()):
        costs, weights, (first, second, *rest) = zip(*picks, strict=True)
        works = 1 - first * second
        for chance in rest:
            works *= 1 - chance
        points.add((sum(costs), sum(weights), round(1 - works, 10)))
    cause = " OR ".join(["c0.f AND c1.f", *(f"c{n}.f" for n in range(2, parts))])
    return {"components": components, "hazards": {"H": cause}}, points


def pareto(points):
    return {p for p in points if not any(o != p and all(a <= b for a, b in zip(o, p, strict=True)) for o in points)}


def found(result):
    return {(own["cost"], own["weight"], round(own["probabilities"]["H"], 10)) for own in result["front"]}


@pytest.mark.parametrize("seed", range(10))
def test_against_exhaustive_search(work, seed):
    model, points = problem(Random(seed), 3)
    allowed = {point for point in points if point[0] <= 18 and point[2] <= 0.15}
    result = run_json(
        "optimize",
        work.write(model, "m.json"),
        "--max-cost",
        "18",
        "--max-probability",
        "H=0.15",
        status=0 if allowed else 1,
    )
    assert (found(result), result["method"], result["complete"]) == (pareto(allowed), "exhaustive", True)


def test_nsga2_is_seeded_and_finds_the_front(work):
    pytest.importorskip("pymoo")
    model, points = problem(Random(1), 6)
    one, again = (
        run_json("optimize", work.write(model, "m.json"), "--method", "nsga2", "--generations", "25") for _ in range(2)
    )
    assert one == again
    assert (found(one), one["complete"]) == (pareto(points), False)


def test_choices_nest():
    result = run_json("optimize", MODELS / "cooling_options.yaml")
    assert result["space"] == 3 * (2 + 2 * 2)
    assert result["front"][-1]["choices"] == {
        "pump": "twin",
        "pump.a": "sealed",
        "pump.b": "sealed",
        "supply": "buffered",
    }
    assert (result["front"][-1]["cost"], result["front"][0]["cost"]) == (265, 60)


def test_hiphops_alternatives_and_objectives(work):
    root = etree.parse(MODELS / "standby_pump.xml").getroot()
    root.append(
        etree.XML(
            "<OptimisationParams><Objectives><Objective><Name>Cost</Name></Objective><Objective><Name>Reliability(NoCooling)</Name><Goal>Maximise</Goal></Objective></Objectives></OptimisationParams>"
        )
    )
    tank = root.find(".//Component")
    etree.SubElement(tank, "IncludeInOptimisation").text = "true"
    other = etree.XML(etree.tostring(tank.find(".//Current")).replace(b"Current>", b"Alternative>"))
    other[:0] = [etree.XML("<Name>steel</Name>"), etree.XML("<Cost>5</Cost>")]
    other.find(".//FailureRate").text = "1e-12"
    tank.find(".//Current").append(etree.XML("<Cost>0</Cost>"))
    etree.SubElement(tank.find("Implementations"), "Alternatives").append(other)
    result = run_json("optimize", work.write(etree.tostring(root), "m.xml"))
    assert (result["objectives"], [own["cost"] for own in result["front"]]) == (
        ["cost", "probability(NoCooling)"],
        [0, 5],
    )


@pytest.mark.parametrize("price", ["cost: 5", "alternatives: {priced: {cost: 5}}"])
def test_a_subsystem_is_priced_by_its_parts(work, price):
    model = f"""
        components:
          s:
            outputs: [out]
            components: {{p: {{{price}, outputs: [out], failure_modes: {{x: 1 FIT}}, deviations: {{Omission-out: x}}}}}}
            connections: [p.out -> out]
            alternatives:
              other: {{replace: true, cost: 50, failure_modes: {{x: 1000 FIT}}, deviations: {{Omission-out: x}}}}
        hazards: {{H: Omission-s.out}}
    """
    [design] = run_json("optimize", work.write(model))["front"]
    assert (design["cost"], design["probabilities"]["H"]) == (5, pytest.approx(1e-5, rel=1e-4))


def test_a_replacement_that_loses_the_risk_time_is_named(work):
    model = """
        components: {a: {risk_time: 1e5 h, failure_modes: {x: 1 FIT}, alternatives: {new: {replace: true, failure_modes: {x: 2 FIT}}}}}
        hazards: {H: a.x}
    """
    assert any("`risk_time`" in found["message"] for found in run_json("optimize", work.write(model))["diagnostics"])


def test_a_replacement_that_inherits_coverage_is_named(work):
    model = """
        components: {a: {failure_modes: {x: 1 FIT}, alternatives: {new: {replace: true, failure_modes: {x: 2 FIT}}}}}
        mechanisms: {m: {fails_when: FALSE, covers: {a.x: {dc_single: 99%}}}}
        hazards: {H: a.x}
    """
    [found] = run_json("optimize", work.write(model))["diagnostics"]
    assert found["message"] == "in `a`, the coverage of `m` is credited to `new` too"


def test_coverage_in_xml_belongs_to_its_implementation(work):
    def failure_data(coverage, *more):
        goals = xml.tag("SafetyGoalCoverages", xml.tag("SafetyGoalCoverage", DCSingle=coverage))
        return {
            "events": [xml.event("all", "Constant", FailureRate=1e-6), *more],
            "rules": {"Value-out": "all"},
            "data": xml.tag("DiagnosticCoverages", xml.tag("DiagnosticCoverage", goals, Name="MCU.all"))
            if coverage
            else "",
        }

    breaker = xml.event("SM1", "Constant", FailureRate=1e-9)
    others = [
        xml.implementation("Alternative", **failure_data(0, breaker), Name="plain", Cost=5),
        xml.implementation("Alternative", **failure_data(0.6, breaker), Name="watched", Cost=10),
        xml.implementation("Alternative", **failure_data(0.9), Name="tested", Cost=20),
    ]
    varied = xml.tag("IncludeInOptimisation", "true")
    mcu = xml.component(
        "MCU", "", "out", **failure_data(0.99, breaker), extra=varied, others=others, Name="lockstep", Cost=50
    )
    front = run_json("optimize", work.write(xml.model("Value-MCU.out", xml.perspective([mcu])), "m.xml"))["front"]
    assert {design["choices"]["MCU"]: design["probabilities"]["H"] for design in front} == pytest.approx(
        {"plain": 9.95e-3, "watched": 3.98e-3, "tested": 9.95e-4, "lockstep": 9.96e-5}, rel=1e-3
    )
