"""`explain`, test files, `verify`, `diff` and snapshots, where the order of events matters."""

import json

import pytest
from every_order import RandomModel
from helpers import MODELS, run, run_json

import hiphops_py as hh
from hiphops_py.logic.graph import AND, INCLUSIVE_PAND, PAND, POR
from hiphops_py.logic.temporal import machine
from hiphops_py.simulation.verification import verify

COOLING = MODELS / "standby_cooling.yaml"
NESTED = "a PAND b OR a AND b AND c"  # {a, b} needs an order, and {a, b, c} holds it
SPARE = {"standby": {"s": {"units": ["a", "b"]}}}


def model(cause, rate=1e-4, more=None, **modes):
    failure_modes = {name: {"rate": rate} for name in "abc"}
    for name, keys in modes.items():
        failure_modes[name] = keys if "probability" in keys else {"rate": rate} | keys
    return {"mission_time": 5000, "failure_modes": failure_modes, "hazards": {"H": cause}} | (more or {})


def explained(work, document, faults):
    return run_json("explain", work.write(document), *faults.split())


@pytest.mark.parametrize(
    ("cause", "occurs_with"),
    [
        ("a PAND b", {"a b"}),
        ("a POR b", {"a", "a b"}),
        ("a SAND b", {"a + b"}),
        ("a PAND b OR a SAND b", {"a b", "a + b"}),
        ("a POR b OR a SAND b", {"a", "a b", "a + b"}),
        ("a AND b", {"a b", "b a", "a + b"}),
    ],
)
def test_explain_takes_an_order(work, cause, occurs_with):
    orders = ["a", "b", "a b", "b a", "a + b"]
    assert {own for own in orders if explained(work, model(cause), own)["hazards"][0]["occurs"]} == occurs_with


def test_explain_says_that_the_order_is_wrong(work):
    assert "is wrong for H = a PAND b" in run("explain", work.write(model("a PAND b")), "b", "a").output
    assert run("explain", "model.yaml", "a", "+").exit_code == 2


def test_a_fixed_probability_comes_first_wherever_it_stands(work):
    assert explained(work, model("k PAND a", k={"probability": 0.1}), "a k")["hazards"][0]["occurs"]


@pytest.mark.parametrize(
    ("document", "possible", "impossible", "why"),
    [
        (model("s", more=SPARE, b={"dormancy": 0}), "a b", ["b a", "a + b"], "b cannot occur while its cold spare"),
        (model("b", b={"after": "a"}), "a b", ["b a", "b"], "b can occur only after a"),
        (model("b", b={"unless": "a"}), "b a", ["a b"], "b cannot occur after a"),
    ],
)
def test_an_order_that_cannot_happen_is_said_to_be_so(work, document, possible, impossible, why):
    assert "W315" not in json.dumps(explained(work, document, possible))
    for order in impossible:
        result = explained(work, document, order)
        assert why in result["hazards"][0]["impossible"][0]
        assert "W315" in [found["code"] for found in result["diagnostics"]]


def test_the_first_to_need_a_shared_spare_gets_it(work):
    groups = {"standby": {"first": {"units": ["a", "c"]}, "second": {"units": ["b", "c"]}}}
    outcomes = [explained(work, model("second", more=groups), own)["hazards"][0] for own in ("a b", "b a", "b + a")]
    assert [own["occurs"] for own in outcomes] == [True, False, True]


@pytest.mark.parametrize(("chance", "enough", "too_few"), [({}, ["a", "d"], "c"), ({"probability": 0.2}, ["a d"], "a")])
def test_a_dependency_is_followed(work, chance, enough, too_few):
    document = model("b", more={"common_causes": {"d": {"when": "a", "causes": ["b"]} | chance}})
    assert all(explained(work, document, faults)["hazards"][0]["occurs"] for faults in enough)
    assert not explained(work, document, too_few)["hazards"][0]["occurs"]
    assert run_json("verify", "model.yaml", "--samples", 100)["agrees"]


def suite(work, document, *tests, **keys):
    work.write(document)
    work.write({"model": "model.yaml", "tests": tests} | keys, "m.test.yaml")


@pytest.mark.parametrize(
    ("test", "passes"),
    [
        ({"has_sequence": ["a", "b"]}, True),
        ({"has_sequence": ["b", "a"]}, False),
        ({"has_sequence": ["b", "a", "c"]}, True),
        ({"has_sequence": ["a", "b", "c"]}, False),  # it is not minimal
        ({"lacks_sequence": ["b", "a"]}, True),
        ({"lacks_sequence": ["c", "b", "a"]}, False),
        ({"has_cut_set": ["a", "b", "c"]}, True),
        ({"lacks_cut_set": ["a", "b", "c"]}, False),
        ({"has_cut_set": ["a", "c"]}, False),
        ({"cut_sets": [["a", "b"], ["a", "b", "c"]]}, True),
        ({"cut_sets": [["a", "b"]]}, False),
        ({"min_order": 2, "has_event": "c"}, True),
        ({"min_order": 3}, False),
        ({"inject": ["a", "b"], "causes": "H"}, True),
        ({"inject": ["b", "a"], "causes": "H"}, False),
        ({"inject": [["a", "b"]], "never_causes": "H"}, True),
        ({"inject": [["a", "b"], "c"], "never_causes": "H"}, False),
    ],
)
def test_assertions_where_one_set_holds_another(work, test, passes):
    suite(work, model(NESTED), test)
    assert run("test").exit_code == (0 if passes else 1)


def test_a_failure_shows_the_path_in_an_order_that_has_one(work):
    suite(work, model("b PAND a"), {"min_order": 3})
    assert "b = injected" in run("test").output


def test_an_impossible_order_passes_no_test(work):
    suite(work, model("b AND c", b={"after": "a"}), {"inject": ["b"], "never_causes": "H"})
    assert "b cannot happen in this order" in run_json("test", status=1)["tests"][0]["details"]


def test_mutants_change_orders_spares_and_clocks(work):
    document = model("s OR a PAND c", more=SPARE, b={"dormancy": 0.5}, c={"unless": "d"}, d={})
    suite(work, document, {"cut_sets": [["a", "b"], ["a", "c"]]})
    fates = {own["change"]: own["outcome"] for own in run_json("test", "--mutate", status=1)["mutants"]}
    assert fates["drop the unit b in s"] == "noticed"
    for change in ("swap PAND for AND in the hazard H", "make a cold spare of b", "drop `unless` of c"):
        assert fates[change] == "unnoticed"
    suite(work, document, {"lacks_sequence": ["c", "a"]})
    fates = {own["change"]: own["outcome"] for own in run_json("test", "--mutate", status=1)["mutants"]}
    assert fates["swap the inputs of a PAND c in the hazard H"] == "noticed"


def test_verify_agrees_on_random_models(work):
    outcomes = []
    for seed in range(300, 340):
        try:
            analysis = work.analyze(RandomModel(seed, 6).document(), "m.json")
        except hh.ModelError:  # a fixed probability as the second input of a PAND
            continue
        [result] = verify(analysis, 1000, 500, seed)
        assert result.problems == [], seed
        outcomes.append(result.probability.outcome)
    assert outcomes.count("agrees") > 20


def test_a_fully_covered_fault_of_a_shared_spare_is_not_safe(work):
    more = {
        "standby": {"first": {"units": ["a", "b"]}, "second": {"units": ["a", "b"]}},
        "mechanisms": {"m": {"fails_when": "FALSE", "covers": {"b": {"dc_single": 1}}}},
    }
    [result] = verify(work.analyze(model("second", more=more)), 1000, 500, 0)
    assert result.problems == []


def broken_gate(monkeypatch, operator):
    """The solver takes each PAND for another gate."""

    def gate(given, arguments, states, was_on, honest=machine._temporal_gate):
        if given == PAND and operator == AND:
            return machine._static_gate(AND, arguments, states)
        if given == PAND and operator is None:
            return honest(PAND, arguments[::-1], states, was_on)
        return honest(operator if given == PAND else given, arguments, states, was_on)

    monkeypatch.setattr(machine, "_temporal_gate", gate)


@pytest.mark.parametrize(
    ("cause", "operator", "problem"),
    [
        ("a PAND b", AND, "b -> a is a cut sequence, but does not cause the hazard"),
        ("a PAND b", AND, "but simulation gives"),
        ("a PAND b", None, "a -> b causes the hazard, but holds no cut sequence"),
        ("(a AND b) PAND c", None, "b -> a -> c causes the hazard, but holds no cut sequence"),
        ("a PAND b", POR, "a is a cut sequence, but does not cause the hazard"),
        ("(a OR c) PAND (b OR c)", INCLUSIVE_PAND, "c is a cut sequence, but does not cause the hazard"),
        ("a POR b OR a PAND c", None, "but simulation gives"),
    ],
)
def test_verify_fails_on_a_broken_solver(work, monkeypatch, cause, operator, problem):
    path = work.write(model(cause, rate=4e-4, b={"rate": 4e-3}) if "POR" in cause else model(cause))
    assert run("verify", path, "--samples", 2000).exit_code == 0
    broken_gate(monkeypatch, operator)
    result = run("verify", path, "--samples", 2000)
    assert result.exit_code == 1 and problem in result.output


def test_a_rare_hazard_is_checked_over_a_longer_mission(work, monkeypatch):
    path = work.write(model("a PAND b", rate=1e-9))
    check = run_json("verify", path, "--samples", 2000)["hazards"][0]["probability"]
    assert check["outcome"] == "agrees"
    assert [own["hits"] > 1000 for own in check["simulations"]] == [False, True]
    broken_gate(monkeypatch, AND)
    assert run_json("verify", path, "--samples", 2000, status=1)["hazards"][0]["probability"]["outcome"] == "differs"


@pytest.mark.parametrize(
    ("document", "outcome", "words"),
    [
        (model("a PAND b", a={"rate": 1e-12}), "too_small", "too small for so few missions"),
        (model("a PAND b", a={"repair_time": 10}), "static_bound", "only check of them is that none is missing"),
    ],
)
def test_verify_says_what_it_could_not_check(work, document, outcome, words):
    assert run_json("verify", work.write(document), "--samples", 500)["hazards"][0]["probability"]["outcome"] == outcome
    text = run("verify", "model.yaml", "--samples", 500).output
    assert "not checked" in text and words in text


def test_verify_flies_a_weibull_spare_beside_a_repaired_event(work):
    document = model("s OR c", more=SPARE, c={"repair_time": 500})
    document["failure_modes"]["b"] = {"weibull": {"shape": 2.5, "scale": 3000}, "dormancy": 0.4}
    assert run_json("verify", work.write(document))["hazards"][0]["probability"]["outcome"] == "agrees"


A_THEN_B = {"sequences": [["a", "b"]], "sequence_count": 1}
B_THEN_A = {"sequences": [["b", "a"]], "sequence_count": 1}


@pytest.mark.parametrize(
    ("old", "new", "orders", "line"),
    [
        (model("a PAND b"), model("b PAND a"), (A_THEN_B, B_THEN_A), "was a -> b, now b -> a"),
        (model("a PAND b"), model("a AND b"), (A_THEN_B, None), "was a -> b, now any order"),
        (
            model("s", more=SPARE, b={"dormancy": 0.5}),
            model("s", more=SPARE, b={"dormancy": 0}),
            (None, A_THEN_B),
            "was any order, now a -> b",
        ),
    ],
)
def test_diff_and_snapshots_see_an_order_change(work, old, new, orders, line):
    suite(work, old, snapshot="snapshot.txt")
    assert run("test", "--update").exit_code == 0
    work.write(run("analyze", "model.yaml", "--json").stdout, "old.json")
    assert run("diff", "old.json", "model.yaml").exit_code == run("test").exit_code == 0
    work.write(old, "old.yaml"), work.write(new)
    for side in ("old.yaml", "old.json"):
        [change] = run_json("diff", side, "model.yaml", status=1)["hazards"]
        assert change["reordered"] == [{"events": ["a", "b"], "old": orders[0], "new": orders[1]}]
        assert change["complete"] and change["gained"]["count"] == change["lost"]["count"] == 0
    assert line in run("diff", "old.yaml", "model.yaml").output
    assert "cut sequence a -> b" in run("test").output


def test_diff_sees_a_set_that_holds_another(work):
    [change] = run_json("diff", work.write(model("a PAND b"), "old.yaml"), work.write(model(NESTED)), status=1)[
        "hazards"
    ]
    assert (change["gained"]["listed"], change["lost"]["listed"]) == ([["a", "b", "c"]], [])


def test_diff_sees_a_changed_dormancy(work):
    warmer = work.write(COOLING.read_text().replace("dormancy: 10%", "dormancy: 20%"))
    [change] = run_json("diff", COOLING, warmer, status=1)["hazards"]
    assert change["moved"]["probability"]["new"] > change["moved"]["probability"]["old"]


def test_orders_too_many_to_list_are_still_watched(work):
    others = {name: {} for name in "defg"}
    old, new = (model(f"({pair}) AND c AND d AND e AND f AND g", **others) for pair in ("a PAND b", "b PAND a"))
    suite(work, old, snapshot="snapshot.txt")
    run("test", "--update")
    [change] = run_json("diff", work.write(old, "old.yaml"), work.write(new), status=1)["hazards"]
    assert not change["complete"] and "fingerprint" in change["moved"]
    assert "cut sequences not listed: 2520" in run("test").output
