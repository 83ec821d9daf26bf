"""What a release offered must keep working. Add to these files; never change or remove what is in them."""

import inspect
import json
from pathlib import Path

import click
import pytest
from helpers import run_json

import hiphops_py as hh
from hiphops_py.cli import cli
from hiphops_py.diagnostics import Code

HERE = Path(__file__).parent
KEPT = HERE / "format_1"


def interface():
    names = {f"code {code.name} {code}" for code in Code}
    for name in hh.__all__:
        value = getattr(hh, name)
        names.add(f"python {name}")
        if inspect.isfunction(value):
            for position, own in enumerate(inspect.signature(value).parameters.values()):
                names.add(f"python {name}({own.name}{'' if own.kind == own.KEYWORD_ONLY else f' at {position}'})")
    for name in cli.list_commands(None):
        options = [own for own in cli.get_command(None, name).params if isinstance(own, click.Option)]
        names.update(f"hiphops {name} {flag}" for option in options for flag in option.opts)
    return names


def test_the_public_names_and_flags():
    promised = set((HERE / "interface.txt").read_text().splitlines())
    assert promised - interface() == set(), "a promise is broken"
    assert interface() - promised == set(), "add these to interface.txt"


def test_the_attributes_of_results():
    result = hh.analyze(hh.load(KEPT / "model.yaml"))
    hazard, row = result.hazards["Loss"], next(row for row in result.fmea if row.effects)
    promised = [
        (result, "hazards fmea diagnostics model write to_dict"),
        (result.model, "name mission_time diagnostics"),
        (
            hazard,
            "name asil description verdict probability frequency approximations bounds uncertainty cut_sets events",
        ),
        (hazard, "metrics metrics_by_kind targets probability_at failure_rate_at over_time to_svg"),
        (hazard.cut_sets, "count by_order complete most_probable"),
        (next(iter(hazard.cut_sets)), "events probability order"),
        (
            hazard.metrics,
            "spfm lfm pmhf_fit safety_related_fit single_point_fit residual_fit multiple_point_fit latent_fit",
        ),
        (hazard.targets["pmhf"], "limit value met"),
        (hazard.events[0], "name kind probability birnbaum criticality fussell_vesely raw rrw"),
        (row, "event effects"),
        (row.effects[0], "hazard direct faults fault_class"),
        (result.diagnostics[0], "code severity message file line help"),
    ]
    assert [name for owner, names in promised for name in names.split() if not hasattr(owner, name)] == []


@pytest.mark.parametrize("name", ["model.yaml", "model.json"])
def test_stored_models_and_results(name):
    assert not run_json("diff", KEPT / "results.json", KEPT / name)["different"]


def test_stored_tests_snapshots_and_overlays():
    assert run_json("test", KEPT)["passed"] == 9
    sides = [KEPT / "blocks.mdl"] * 2
    assert not run_json("diff", *sides, "-a", KEPT / "overlay.csv", "--old-annotations", KEPT / "overlay.yaml")[
        "different"
    ]


def keys(value, path=""):
    if isinstance(value, dict):
        return {found for key, inner in value.items() for found in {f"{path}.{key}", *keys(inner, f"{path}.{key}")}}
    return {found for inner in value for found in keys(inner, path)} if isinstance(value, list) else set()


def test_the_keys_of_results():
    assert keys(json.loads((KEPT / "results.json").read_text())) <= keys(run_json("analyze", KEPT / "model.yaml"))
