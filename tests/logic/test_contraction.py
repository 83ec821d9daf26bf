"""Variable elimination, against truth tables, hand arithmetic and the diagram."""

import json
import math
from itertools import product
from random import Random

import numpy as np
import pytest
from helpers import ROOT, needs_compiled, run, run_json, run_process

from hiphops_py.logic.contraction import Limits, plan_for, tables
from hiphops_py.logic.function import Function
from hiphops_py.logic.graph import AND, EVENT, NOT, OR, Graph
from hiphops_py.logic.network import to_network
from hiphops_py.logic.race import Resources
from hiphops_py.logic.solver import solve

ROOM = Limits(2**36, 2**30)
XOR = "xor"


def random_graph(random, events, gates, operators):
    graph = Graph()
    for _ in range(events):
        graph.add(EVENT)
    for _ in range(gates):
        operator, nodes = random.choice(operators), range(2, len(graph))
        if operator == XOR:
            pair = random.sample(nodes, 2)
            graph.add(AND, [graph.add(OR, pair), graph.add(NOT, [graph.add(AND, pair)])])
        else:
            graph.add(operator, random.choices(nodes, k=1 if operator == NOT else random.randint(max(operator, 2), 5)))
    return graph


def by_truth_table(graph, chances):
    total = 0.0
    for occurred in product((False, True), repeat=len(chances)):
        values = [False, True, *occurred]
        for node in range(len(values), len(graph)):
            below, operator = [values[argument] for argument in graph.arguments[node]], graph.operators[node]
            values.append(not below[0] if operator == NOT else sum(below) >= (operator or len(below)))
        if values[-1]:
            total += math.prod(chance if has else 1 - chance for chance, has in zip(chances, occurred, strict=True))
    return total


def planned(graph, chances, limits=ROOM, seed=0):
    network, events = to_network(graph, [len(graph) - 1])
    return plan_for(network, [chances[node - 2] for node in events], limits, seed)


def test_random_graphs_against_their_truth_tables():
    for seed in range(120):
        random = Random(seed)
        chances = [random.choice([0.5, 0.1, 1e-9, 0.97]) for _ in range(random.randint(2, 7))]
        graph = random_graph(random, len(chances), random.randint(1, 14), [AND, OR, OR, NOT, XOR, 2, 3])
        assert planned(graph, chances).probability() == pytest.approx(by_truth_table(graph, chances), 1e-12, 0), seed


def tangle(events, terms):
    random = Random(1)
    return sorted({tuple(sorted(random.sample(range(events), 2))) for _ in range(terms)})


def tangled_graph(events, terms):
    graph = Graph()
    nodes = [graph.add(EVENT) for _ in range(events)]
    graph.add(OR, [graph.add(AND, [nodes[one], nodes[other]]) for one, other in tangle(events, terms)])
    return graph


def test_a_tiny_probability_keeps_its_digits():
    graph = tangled_graph(30, 60)
    solution = solve(graph, len(graph) - 1, Resources())
    found = planned(graph, [1e-12] * 30).probability()
    assert found == pytest.approx(len(tangle(30, 60)) * 1e-24, 1e-9, 0)
    assert found == pytest.approx(solution.function.probability([1e-12] * len(solution.events)), 1e-12, 0)


def test_slices_fit_in_the_memory_and_add_up():
    graph, chances = tangled_graph(70, 140), [0.05] * 70
    whole = planned(graph, chances)
    sliced = planned(graph, chances, Limits(2**36, whole.memory_bytes // 8), seed=1)
    assert whole.slices == 1 < sliced.slices
    assert sliced.memory_bytes <= whole.memory_bytes // 8
    assert sliced.probability() == pytest.approx(whole.probability(), 1e-12)


def test_large_tables_are_multiplied_as_einsum_does(monkeypatch):
    monkeypatch.setattr(tables, "_MOST_AT_ONCE", 2**10)
    random, numbers = Random(0), np.random.default_rng(0)
    one, other = (tuple(random.sample(range(start, start + 18), 18)) for start in (0, 4))
    pair = [tables.Table(variables, numbers.random([2] * 18)) for variables in (one, other)]
    found = tables.multiply(list(pair), {0, 1, 2, 3, 7, 9, 18, 19, 20, 21})
    assert found.values == pytest.approx(
        np.einsum(pair[0].values, one, pair[1].values, other, found.variables, optimize=True)
    )


def test_a_hopeless_tree_gets_no_plan():
    assert planned(tangled_graph(300, 1200), [0.1] * 300) is None


def tangled_model(events, terms):
    modes = {f"e{number}": {"probability": 0.001} for number in range(events)}
    causes = " OR ".join(f"e{one} AND e{other}" for one, other in tangle(events, terms))
    return {"failure_modes": modes, "hazards": {"H": causes}}


@needs_compiled
def test_the_command_gives_the_probability_where_the_diagram_does_not_fit(work):
    exact = work.hazard(tangled_model(70, 140), "m.json", cut_sets=False).probability
    done = run_process(
        "analyze", "m.json", "--no-cut-sets", "--max-memory", "500kB", "--jobs", 2, "--json", "-o", "out"
    )
    result = json.loads(done.stdout)
    [hazard] = result["hazards"]
    assert (done.returncode, {found["code"] for found in result["diagnostics"]} - {"W203"}) == (0, {"N305"})
    assert hazard["probability"] == pytest.approx(exact, 1e-12)
    assert hazard["frequency"] is None


@needs_compiled
def test_what_was_asked_for_and_needs_the_diagram_is_missing_and_not_zero(work):
    work.write(tangled_model(70, 140), "m.json")
    result = run_json("analyze", "m.json", "--max-memory", "500kB", "--time-steps", "2", "--samples", "9", status=3)
    [hazard] = result["hazards"]
    assert hazard["bounds"]["lower"] <= hazard["probability"] <= hazard["bounds"]["upper"]
    assert (hazard["over_time"], hazard["uncertainty"], hazard["cut_sets"]["complete"]) == (None, None, False)


def test_verify_finds_a_wrong_probability(monkeypatch):
    model, right = ROOT / "models/valve_ecu.yaml", Function.sensitivities
    assert run_json("verify", model, "--samples", "0")["hazards"][0]["probability"]["outcome"] == "agrees"
    monkeypatch.setattr(Function, "sensitivities", lambda *given: (right(*given)[0] * 0.999999, right(*given)[1]))
    result = run("verify", model, "--samples", "0")
    assert result.exit_code == 1
    assert "but elimination gives" in result.output
