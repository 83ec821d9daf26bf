"""The studies, on hazards to which the order of events matters."""

import math
from itertools import product

import pytest
from helpers import run_json

import hiphops_py as hh
from hiphops_py.studies.budget.search import Budgeter
from hiphops_py.studies.explore.protections import offers_of, protected


def model(cause, rates, part=None, more=None, **hazard):
    components = {name: {"failure_modes": {"f": {"rate": rate}}} | (part or {}) for name, rate in rates.items()}
    return {"mission_time": 10000, "components": components, "hazards": {"H": {"cause": cause} | hazard}} | (more or {})


@pytest.mark.parametrize("rule", ["at-least", "exact"])
def test_allocation_follows_the_sets_of_the_sequences(work, rule):
    """The static bound would let c act alone, as if it were no tie, and the larger set must ask for nothing."""
    rates = dict.fromkeys("abcd", 1e-6)
    document = model("a.f PAND b.f OR a.f AND b.f AND d.f OR c.f PAND c.f", rates, asil="D")
    result = run_json("allocate", work.write(document), "--rule", rule, "--fix", "d=A")
    assert result["allocations"][0]["asils"] == {"a": "B", "b": "B", "d": "A"}
    assert "N311" in [found["code"] for found in result["diagnostics"]]


def test_a_budget_holds_for_every_lower_rate(work):
    """At a high rate b nearly always comes first, which hides the hazard; a budget must not rest on that."""
    document = model("a.f POR b.f OR b.f AND c.f AND d.f", dict.fromkeys("abcd", 1e-6), targets={"pmhf": "100 FIT"})
    budgeter = Budgeter(hh.load(work.write(document)), (), None)
    rates = budgeter.find().rates
    for single, triple in product((1, 0.5), (1, 0.1, 1e-3)):
        assert budgeter.at([rates[1] * single, 0, rates[3] * triple]).meets_target
    assert rates[1] < -math.log1p(-1e-3) / 10000  # as `a` alone would need


@pytest.mark.parametrize("target", [30, 100, 300, 700, 1200])
def test_explore_finds_the_cheapest_design(work, target):
    offer = {"some": {"dc_single": 0.6, "overhead": 0.1}, "most": {"dc_single": 0.99, "overhead": 0.35}}
    rates = {"a": 2e-6, "b": 5e-6, "c": 9e-6, "d": 2e-7}
    document = model(
        "a.f POR x OR b.f PAND c.f OR d.f",
        rates,
        part={"size": 1, "protections": offer},
        more={"failure_modes": {"x": {"rate": 4e-4}}},
        targets={"pmhf": f"{target} FIT"},
    )
    loaded = hh.load(work.write(document))
    offers = offers_of(loaded)
    cheapest = min(
        sum(own.options[pick].overhead for own, pick in zip(offers, picks, strict=True))
        for picks in sorted(product(range(3), repeat=4))
        if hh.analyze(protected(loaded, offers, picks, ())).hazards["H"].verdict == "met"
    )
    found = run_json("explore", "model.yaml")
    assert found["feasible"] and found["optimal"]
    assert found["overhead"] == pytest.approx(cheapest)
