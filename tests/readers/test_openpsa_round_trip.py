"""An export gives SCRAM our probabilities, and gives us back our figures."""

import pytest
from helpers import needs_program, run
from scram import scram

import hiphops_py as hh

RATE = {"rate": "1000 FIT"}
AGEING = {"weibull": {"shape": 2, "scale": "50000 h"}}
EXPONENTIAL = {"exponential": [1e-6, "time"]}
LAWS = {
    "rate": RATE,
    "tested": RATE | {"test_interval": "300 h"},
    "seldom tested": RATE | {"test_interval": "30000 h"},
    "repaired": RATE | {"repair_time": "10 h"},
    "uncertain": RATE | {"test_interval": "300 h", "error_factor": 3},
    "uncertain probability": {"probability": 0.05, "error_factor": 10},
    "weibull": AGEING,
    "formula": {"formula": {"mul": [0.5, "worn"]}},
    "tested weibull": AGEING | {"test_interval": "300 h"},
    "rate and formula": RATE | {"formula": {"add": [0.001]}},
    "binomial": {"formula": {"binomial": [1e-4, 0.01, 3, 2, "time"]}},
    "dormant": RATE | {"formula": {"dormant": [1e-6, 10, 500]}},
}


def model(law, **part):
    return {
        "parameters": {"worn": EXPONENTIAL},
        "components": {"c": {"failure_modes": {"a": law}, **part}},
        "hazards": {"H": "c.a"},
    }


def there_and_back(work, content):
    before = work.analyze(content)
    assert run("convert", "model.yaml", "-o", "t.opsa.xml").exit_code == 0
    return before, hh.analyze(hh.load("t.opsa.xml"))


@pytest.mark.parametrize("part", [{}, {"risk_time": "200 h"}], ids=["whole mission", "risk time"])
@pytest.mark.parametrize("law", LAWS)
def test_probability_and_frequency_come_back(work, law, part):
    before, after = (result.hazards["H"] for result in there_and_back(work, model(LAWS[law], **part)))
    assert (after.probability, after.frequency) == pytest.approx(
        (before.probability, before.frequency), abs=0, rel=1e-6
    )


@needs_program("scram")
@pytest.mark.parametrize("law", LAWS)
def test_scram_gives_our_probability(work, law):
    before, _ = there_and_back(work, model(LAWS[law]))
    theirs = scram("t.opsa.xml", "--mission-time", "10000")["H"][1]
    assert theirs == pytest.approx(before.hazards["H"].probability, rel=2e-5)


@pytest.mark.parametrize("law", LAWS)
def test_what_comes_back_can_be_saved_as_a_model(work, law):
    _, after = there_and_back(work, model(LAWS[law], risk_time="200 h"))
    assert run("convert", "t.opsa.xml", "-o", "again.yaml").exit_code == 0
    assert hh.analyze(hh.load("again.yaml")).hazards["H"].frequency == pytest.approx(
        after.hazards["H"].frequency, abs=0
    )


@pytest.mark.parametrize("law", ["tested", "uncertain", "dormant"])
def test_a_tested_event_fails_at_its_rate(work, law):
    before, after = (result.hazards["H"] for result in there_and_back(work, model(LAWS[law])))
    assert after.frequency == pytest.approx(1e-6, rel=1e-3)
    assert 0.999 <= after.metrics.pmhf_fit.fault_tree / before.metrics.pmhf_fit.fault_tree <= 1.05


def test_every_hazard_comes_back(work):
    hazards = {"One": "g", "Same": "g", "Above": "g AND c", "Bare": "a", "Never": "FALSE"}
    content = {"failure_modes": dict.fromkeys("abc", "9 FIT"), "gates": {"g": "a OR b"}, "hazards": hazards}
    before, after = (
        {name: hazard.probability for name, hazard in result.hazards.items()}
        for result in there_and_back(work, content)
    )
    assert after == pytest.approx(before, abs=0, rel=1e-9)


def test_kinds_and_descriptions_come_back_and_lost_targets_are_named(work):
    content = {
        "failure_modes": {"a": RATE | {"transient": True, "description": "a bit flips"}},
        "conditions": {"rain": {"probability": 0.1}},
        "hazards": {"H": {"cause": "a AND rain", "asil": "D", "description": "no brakes"}},
    }
    _, after = there_and_back(work, content)
    back = hh.load("t.opsa.xml")
    assert {event.name: event.kind for event in after.hazards["H"].events} == {"a": "failure_mode", "rain": "condition"}
    mode = back.root.failure_modes["a"]
    assert (mode.transient, mode.description, back.hazards["H"].description) == (True, "a bit flips", "no brakes")
    assert any(found.code == "W401" and "ASIL D" in found.message for found in after.diagnostics)
