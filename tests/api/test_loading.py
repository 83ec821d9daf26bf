"""`load` from mappings, and what it hands on to `analyze`."""

import gc
import math
import pickle
from types import MappingProxyType

import numpy as np
import pytest
import yaml
from helpers import MODELS

import hiphops_py as hh
from hiphops_py import synthesis


def test_a_mapping_gives_what_its_file_does():
    path = MODELS / "valve_ecu.yaml"
    from_file, from_mapping = (hh.analyze(hh.load(own)).to_dict() for own in (path, yaml.safe_load(path.read_text())))
    assert from_mapping["hazards"] == from_file["hazards"]


def test_a_sweep_with_annotations_of_numpy_numbers():
    model = {"components": {"Pümpe": {"failure_modes": {"dead": None}}}, "hazards": {"H": "Pümpe.dead"}}
    for rate, hours in zip(np.logspace(-6, -4, 3, dtype=np.float32), np.arange(1, 4), strict=True):
        modes = MappingProxyType({"dead": {"rate": rate}})
        result = hh.analyze(
            hh.load(model, [{"components": {"Pümpe": {"failure_modes": modes}}}, {"mission_time": hours}])
        )
        assert result.hazards["H"].probability == pytest.approx(-math.expm1(-float(rate) * hours))


@pytest.mark.parametrize(
    ("mapping", "words"), [({"hazzards": {}}, "hazzards"), ({"name": {1}}, "holds a set"), ({(1, 2): 3}, "tuple")]
)
def test_a_bad_mapping_gets_a_diagnostic(mapping, words):
    with pytest.raises(hh.ModelError, match=words):
        hh.load(mapping)


def test_load_and_analyze_synthesise_once(monkeypatch):
    calls, resolve = [], synthesis.resolve
    monkeypatch.setattr(synthesis, "resolve", lambda *arguments: calls.append(1) or resolve(*arguments))
    model = hh.load(MODELS / "bmu.yaml")
    first = hh.analyze(model)
    assert len(calls) == 1
    assert first.model is model
    assert hh.analyze(model).to_dict() == first.to_dict()


def test_the_kept_trees_go_with_their_model_and_never_with_a_copy():
    model = hh.load(MODELS / "valve_ecu.yaml")
    longer = hh.analyze(model, mission_time=model.mission_time * 2).hazards
    copied = hh.analyze(pickle.loads(pickle.dumps(model))).hazards
    assert all(longer[name].probability > 1.9 * copied[name].probability for name in copied)
    kept = id(model)
    assert kept in synthesis._trees_from_checking
    del model
    gc.collect()
    assert kept not in synthesis._trees_from_checking
