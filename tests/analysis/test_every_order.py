"""Random temporal models against trying every order of their events. `HIPHOPS_SEEDS=1000:9000` tries other seeds."""

import math
import os
from itertools import permutations

import pytest
from every_order import EveryOrder, RandomModel, text_of
from helpers import codes

import hiphops_py as hh
from hiphops_py.analysis.quantify import probabilities_of
from hiphops_py.model.laws import Clock

SEEDS = range(*map(int, os.environ.get("HIPHOPS_SEEDS", "0:200").split(":")))
NOISE = 1e-10  # of the Taylor series


def loaded_from(work, document):
    """None for the one model in twenty that has a fixed probability as the second input of a PAND."""
    try:
        return hh.load(work.write(document))
    except hh.ModelError as error:
        assert {found.code for found in error.diagnostics} == {"E111"} and "probability" in str(document)
        return None


def static_bound(hazard):
    workings = hazard.workings
    return workings.solution.function.probability(probabilities_of(workings.events, Clock(workings.model)))


def sequences(hazard, model):
    found = set()
    for cut_set in hazard.cut_sets:
        drawn = frozenset(cut_set.events).intersection(model.coins)
        for order in cut_set.sequences or permutations(cut_set.events):
            found.add((drawn, tuple(event for event in order if event not in drawn)))
    return found


def check_importance(hazard, model):
    """Of the last mode with a rate: the slope by the probability that it would have alone."""
    for name, mode in [(name, mode) for name, mode in model.modes.items() if mode.rate][-1:]:
        rate, sides = mode.rate, []
        for step in (-1e-4, 1e-4):
            mode.rate = rate + step
            sides.append(EveryOrder(model).probability())
        birnbaum = sum(event.birnbaum for event in hazard.events if event.name == name)
        assert birnbaum == pytest.approx((sides[1] - sides[0]) / 2e-4 * math.exp(rate), abs=1e-6)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_random_model(work, seed):
    model = RandomModel(seed, 5 if seed % 4 == 0 else 4)
    if not (loaded := loaded_from(work, model.document())):
        return
    truth, hazard = EveryOrder(model), hh.analyze(loaded).hazards["H"]
    expected = truth.probability()
    assert hazard.probability == pytest.approx(expected, abs=NOISE)
    assert hazard.probability_at(0.4) == pytest.approx(truth.probability(0.4), abs=NOISE)
    assert hazard.unavailability.mean == pytest.approx(truth.mean(), abs=1e-6)
    assert static_bound(hazard) >= expected - NOISE
    assert hazard.frequency >= truth.slope() - 1e-7
    if not any(word in text_of(model.hazard) for word in ("NOT", "XOR")):
        assert hazard.frequency == pytest.approx(truth.slope(), abs=1e-7)
    if hazard.metrics:
        assert hazard.metrics.pmhf_fit.fault_tree * 1e-9 >= expected - NOISE
    assert sequences(hazard, model) == truth.minimal_sequences()
    if seed % 5 == 4:
        check_importance(hazard, model)

    limited = hh.analyze(loaded, max_states=(1, 2, 3, 5, 20, 60, 150)[seed % 7]).hazards["H"]
    lower, upper = limited.bounds[:2] if limited.bounds else [limited.probability] * 2
    assert lower - NOISE <= expected <= upper + NOISE
    listed = [set(cut_set.events) for cut_set in limited.cut_sets]
    assert all(any(own <= {*drawn, *order} for own in listed) for drawn, order in truth.failing)


@pytest.mark.parametrize("seed", SEEDS[::3])
def test_a_mode_that_no_chain_may_hold(work, seed):
    """Neither a Weibull shape of 1 nor `transient` changes the truth. The result is that, or a bound that says so."""
    model = RandomModel(seed, 4)
    document = model.document()
    modes = [mode for owner in (document, *document["components"].values()) for mode in owner["failure_modes"].values()]
    for mode in [mode for mode in modes if "rate" in mode][-1:]:
        mode |= {"transient": True} if seed % 2 else {"weibull": {"shape": 1, "scale": 1 / mode.pop("rate")}}
    if not (loaded := loaded_from(work, document)):
        return
    expected, result = EveryOrder(model).probability(), hh.analyze(loaded, cut_sets=False)
    assert result.hazards["H"].probability >= expected - NOISE
    assert "W314" in codes(result) or result.hazards["H"].probability == pytest.approx(expected, abs=NOISE)
