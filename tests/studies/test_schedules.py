"""Fronts over maintenance schedules, against computations that share nothing with the study."""

import json
import math
from itertools import product
from random import Random

import pytest
from helpers import run, run_json, run_process

from hiphops_py.studies.optimize import fronts

LIFE, BASE = 1000, 100


def hazard_of(mode, every, improvement):
    if "rate" in mode:
        return mode["rate"] * LIFE
    shape, scale = mode["weibull"].values()
    total = age = 0.0
    for start in range(0, LIFE, every * BASE):
        step = min(every * BASE, LIFE - start)
        total += ((age + step) / scale) ** shape - (age / scale) ** shape
        age += (1 - improvement) * step
    return total


def outcomes(part):
    """For each way to build and maintain it: the cost, and each mode's accumulated hazard."""
    for own in [part, *(part | other for other in part.get("alternatives", {}).values())]:
        plan = own["maintenance"]
        for every in plan["every"]:
            hazards = {
                name: hazard_of(m, every, plan.get("improvement", 1)) for name, m in own["failure_modes"].items()
            }
            yield own.get("cost", 0) + (len(range(0, LIFE, every * BASE)) - 1) * plan["cost"], hazards


def wear(random, shapes=(1.5, 2, 3)):
    return {"weibull": {"shape": random.choice(shapes), "scale": random.randint(3000, 9000)}}


def model_of(parts, hazards, **more):
    return {"mission_time": LIFE, "base_interval": BASE, "components": parts, "hazards": hazards, **more}


def points(result):
    return sorted({(own["cost"], *own["probabilities"].values()) for own in result["front"]})


def assert_same(found, expected):
    assert [value for point in found for value in point] == pytest.approx(
        [value for point in expected for value in point], rel=1e-9
    )


def pareto(candidates):
    front = []
    for point in sorted({tuple(float(f"{value:.12g}") for value in point) for point in candidates}):
        if not any(all(a <= b for a, b in zip(other, point, strict=True)) for other in front):
            front.append(point)
    return front


@pytest.mark.parametrize("method", ["exhaustive", "merge"])
def test_reference_front(work, method):
    parts = {
        name: {
            "failure_modes": {"x": {"weibull": {"shape": shape, "scale": scale}}},
            "maintenance": {"every": [2, 3, 5, 10], "cost": cost},
        }
        for name, shape, scale, cost in (("a", 2, 1000, 10), ("b", 3, 800, 25))
    }
    result = run_json("optimize", work.write(model_of(parts, {"H": "a.x AND b.x"})), "--method", method)
    front = {tuple(own["schedules"].values()): (own["cost"], own["probabilities"]["H"]) for own in result["front"]}
    assert set(front) == set(product([2, 3, 5, 10], repeat=2)) - {(2, 10), (10, 3)}
    assert_same(
        [(cost, round(chance, 7)) for cost, chance in map(front.get, [(10, 10), (10, 5), (5, 5), (3, 3), (2, 2)])],
        [(0, 0.5424668), (25, 0.2442007), (35, 0.1520050), (105, 0.0361414), (140, 0.0136226)],
    )
    assert (result["space"], result["complete"], result["diagnostics"]) == (16, True, [])


@pytest.mark.parametrize("seed", range(3))
def test_twenty_parts_in_series(work, seed):
    """In series the hazards add up, so a knapsack table over whole costs gives the front."""
    random = Random(seed)
    parts = {
        f"p{n}": {
            "failure_modes": {"x": wear(random), "y": wear(random), "z": {"rate": 1e-6}},
            "maintenance": {"every": [1, 2, 3, 5, 10], "improvement": random.random(), "cost": random.randint(1, 30)},
        }
        for n in range(20)
    }
    least = {0: 0.0}
    for part in parts.values():
        before, least = least, {}
        for (spent, total), (cost, hazards) in product(before.items(), outcomes(part)):
            least[spent + cost] = min(least.get(spent + cost, math.inf), total + sum(hazards.values()))
    expected = []
    for cost, total in sorted(least.items()):
        if not expected or -math.expm1(-total) < expected[-1][1]:
            expected.append((cost, -math.expm1(-total)))
    modes = [f"{name}.{mode}" for name in parts for mode in "xyz"]
    random.shuffle(modes)
    result = json.loads(
        run_process("optimize", work.write(model_of(parts, {"H": " OR ".join(modes)})), "--json").stdout
    )
    assert (result["method"], result["complete"], result["space"]) == ("merge", True, 5**20)
    assert_same(points(result), expected)


def random_logic(random, events, depth, negates):
    """An expression, and the same in Python."""
    if not depth:
        name = random.choice(events)
        return (f"NOT {name}", f"(not s['{name}'])") if negates and random.random() < 0.3 else (name, f"s['{name}']")
    ours, theirs = zip(*(random_logic(random, events, random.randrange(depth), negates) for _ in range(3)), strict=True)
    need = random.randint(1, 3)
    return f"ATLEAST({need}, {', '.join(ours)})", f"(sum([{', '.join(theirs)}]) >= {need})"


@pytest.mark.parametrize("seed", range(40))
def test_random_trees_against_brute_force(work, seed):
    """Several hazards and modes, shared events, alternatives, early failures, NOT and a limit, all at once."""
    random = Random(seed)
    parts = {
        name: {
            "cost": random.randint(0, 9),
            "failure_modes": {mode: wear(random, (0.7, 2, 2, 3)) for mode in modes},
            "maintenance": {"every": random.sample(range(1, 11), 3), "improvement": 0.8, "cost": random.randint(0, 5)},
        }
        for name, modes in (("a", "xy"), ("b", "x"), ("c", "x"), ("d", "xy"))
    }
    parts["d"]["failure_modes"]["y"] = {"rate": 1e-4}
    parts["b"]["alternatives"] = {"other": {"cost": 7, "failure_modes": {"x": wear(random)}}}
    events = [f"{name}.{mode}" for name, part in parts.items() for mode in part["failure_modes"]]
    logics = [random_logic(random, events, 3, negates=seed % 3 == 0) for _ in range(1 + seed % 2)]
    states = [dict(zip(events, state, strict=True)) for state in product([False, True], repeat=len(events))]
    failing = [[state for state in states if eval(python, {"s": state})] for _, python in logics]
    candidates = []
    for picks in product(*map(outcomes, parts.values())):
        chances = dict(zip(events, (-math.expm1(-h) for _, own in picks for h in own.values()), strict=True))
        totals = [
            math.fsum(math.prod(q if state[e] else 1 - q for e, q in chances.items()) for state in own)
            for own in failing
        ]
        candidates.append((sum(cost for cost, _ in picks), *totals))
    limit = sorted(candidates)[-20][0]
    path = work.write(model_of(parts, {f"H{n}": logic for n, (logic, _) in enumerate(logics)}))
    for method in ("merge", "exhaustive"):
        result = run_json("optimize", path, "--method", method, "--max-cost", limit)
        assert (result["complete"], result["space"]) == (True, 162)
        assert_same(points(result), pareto(point for point in candidates if point[0] <= limit))


def repeated(copies):
    unit = {"failure_modes": {"x": wear(Random(0))}, "maintenance": {"every": [1, 2, 5], "cost": 3}}
    parts = {f"p{n}": {"type": "Unit"} for n in range(copies)}
    return model_of(parts, {"H": " OR ".join(f"{name}.x" for name in parts)}, types={"Unit": unit}), unit


def test_each_instance_of_a_type_has_its_own_schedule(work):
    model, unit = repeated(20)
    options = [(cost, hazards["x"]) for cost, hazards in outcomes(unit)]
    shares = [(one, two, 20 - one - two) for one in range(21) for two in range(21 - one)]
    sums = [[sum(n * option[k] for n, option in zip(own, options, strict=True)) for k in (0, 1)] for own in shares]
    assert_same(points(run_json("optimize", work.write(model))), pareto((c, -math.expm1(-h)) for c, h in sums))


def test_a_front_too_wide_to_merge_is_not_called_exact(work, monkeypatch):
    pytest.importorskip("pymoo")
    monkeypatch.setattr(fronts, "_MOST_CELLS", 100)
    path = work.write(repeated(8)[0])
    result = run_json("optimize", path, "--generations", "3")
    assert (result["method"], result["complete"]) == ("nsga2", False)
    assert run("optimize", path, "--method", "merge").exit_code == 3


def as_analysed(work, model, design):
    chosen = {"components": {name: {"maintenance": {"every": n}} for name, n in design["schedules"].items()}}
    result = run_json("analyze", work.write(model), "-a", work.write(chosen, "chosen.yaml"))
    return sum(own["cost"] for own in result["maintenance"].values()), result["hazards"][0]["probability"]


def test_coverage_repairs_and_restoring_visits_agree_with_analyze(work):
    model, unit = repeated(4)
    unit["failure_modes"]["y"] = {"rate": 1e-5}
    unit["maintenance"] |= {"restores": True, "minimal_repair": {"cost": 50, "time": 1}}
    covers = {f"p{n}.{mode}": {"dc_single": 0.6 + n / 10} for n in range(3) for mode in "xy"}
    model["mechanisms"] = {"m": {"fails_when": "p3.x OR p3.y", "covers": covers}}
    model["hazards"] = {"H": " OR ".join(covers)}
    merged, every = (run_json("optimize", work.write(model), "--method", way) for way in ("merge", "exhaustive"))
    assert_same(points(merged), points(every))
    for design in merged["front"][::4]:
        assert (design["cost"], design["probabilities"]["H"]) == pytest.approx(as_analysed(work, model, design))


def test_where_order_matters_each_schedule_is_analysed(work):
    model, unit = repeated(2)
    unit["maintenance"]["every"] = [2, 10]
    model |= {"failure_modes": {"y": {"rate": 1e-4}}, "hazards": {"H": "p0.x OR (p1.x PAND y)"}}
    result = run_json("optimize", work.write(model))
    assert (result["complete"], [found["code"] for found in result["diagnostics"]]) == (True, ["W314"])
    for design in result["front"]:
        assert (design["cost"], design["probabilities"]["H"]) == pytest.approx(as_analysed(work, model, design))
    assert run("optimize", work.write(model), "--method", "merge").exit_code == 3


def test_schedules_come_and_go_with_an_alternative(work):
    model, _ = repeated(1)
    twin = {"replace": True, "components": {name: {"type": "Unit"} for name in "ab"}, "gates": {"x": "a.x AND b.x"}}
    model["components"]["p0"]["alternatives"] = {"twin": twin}
    result = run_json("optimize", work.write(model), "--method", "merge")
    assert (result["space"], result["front"][-1]["schedules"]) == (3 + 9, {"p0.a": 1, "p0.b": 1})
    assert any("`maintenance`" in found["message"] for found in result["diagnostics"])
