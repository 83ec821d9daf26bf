"""`diff` and snapshots watch all that `analyze --full` gives, and stored ones outlive additions."""

import copy
import json
import re
from dataclasses import dataclass, replace
from random import Random

import pytest
from helpers import MODELS, run, run_json

import hiphops_py as hh
from hiphops_py.analysis.metrics import Metrics
from hiphops_py.analysis.results import HazardResult
from hiphops_py.diagnostics import Code, Diagnostic
from hiphops_py.differences.figures import hazard_figures, moves
from hiphops_py.testing import snapshot as snapshots
from hiphops_py.testing.snapshot import snapshot
from hiphops_py.testing.snapshot_check import snapshot_differences

RICH = """
components:
  a: {failure_modes: {x: 500 FIT, flip: {rate: 20 FIT, transient: true}}}
  b: {failure_modes: {x: 30 FIT}}
  c: {failure_modes: {x: 7 FIT}}
mechanisms: {watch: {fails_when: b.x, covers: {a.x: {dc_single: 90%}}}}
hazards:
  G: {cause: a.x OR a.flip OR b.x, asil: D}
  H: {cause: a.x AND c.x, asil: C}
"""
SUITE = "model: model.yaml\nsnapshot: s.txt"


def leaves(value, path=()):
    """The path of every single value; of a list, only those in its first row."""
    if isinstance(value, dict):
        return [leaf for key, inner in value.items() for leaf in leaves(inner, (*path, key))]
    return leaves(value[0], (*path, 0)) if isinstance(value, list) and value else [path]


def altered(document, path):
    owner = document = copy.deepcopy(document)
    for key in path[:-1]:
        owner = owner[key]
    old = owner[path[-1]]
    owner[path[-1]] = (not old) if isinstance(old, bool) else old + "x" if isinstance(old, str) else (old or 0) * 2 + 1
    return document


def figures_in(document):
    """All but what names the inputs, was not asked for, or is compared as sets."""
    skipped = {
        "format",
        "tool",
        "model",
        "diagnostics",
        "evidence",
        "uncertainty",
        "over_time",
        "listed",
        "by_order",
        "fingerprint",
    }
    return [path for path in leaves(document) if not skipped & set(path)]


def test_diff_notices_each_value_of_the_full_json(work):
    document = run_json("analyze", work.write(RICH), "--full")
    assert all(
        document["hazards"][0][key] for key in ("what_to_fix", "causes", "dependent_failures", "metrics_by_kind")
    )
    assert run("diff", work.write(document, "old.json"), "model.yaml").exit_code == 0
    paths = figures_in(document)
    assert len(paths) > 100
    unnoticed = [
        path
        for path in paths
        if run("diff", "old.json", work.write(altered(document, path), "new.json")).exit_code == 0
    ]
    assert unnoticed == []


def test_a_snapshot_holds_each_key_of_the_full_json_and_notices_each_value(work):
    result = work.analyze(RICH, full=True)
    lines = snapshot(result)
    assert snapshot_differences(lines, result) == []
    keys = {key for path in figures_in(result.to_dict()) for key in path if isinstance(key, str)}
    in_other_words = {"asil", "verdict", "open_warnings"}  # `ASIL D, targets missed`, and the counts by code
    assert keys - set(re.findall(r"\w+", "\n".join(lines))) == in_other_words
    tried = 0
    for number, line in enumerate(lines):
        if match := re.fullmatch(r"(\s*\w+ \+?= )(.*)", line):
            value = [json.loads(match[2])]
            for path in leaves(value):
                edited = [*lines[:number], match[1] + json.dumps(altered(value, path)[0]), *lines[number + 1 :]]
                assert snapshot_differences(edited, result), (line, path)
                tried += 1
    assert tried > 200


@dataclass(frozen=True)
class LaterMetrics(Metrics):
    margin: float = 1.0


@dataclass(repr=False)
class LaterHazard(HazardResult):
    downtime: float = 1.0


def later(result, margin=1.0, downtime=1.0):
    """The result as a version with two more figures would give it."""
    found = {key: value for key, value in vars(result.hazards["G"]).items() if not key.startswith("_")}
    found["metrics"] = LaterMetrics(**vars(found["metrics"]), margin=margin)
    return replace(result, hazards=result.hazards | {"G": LaterHazard(**found, downtime=downtime)})


@pytest.mark.parametrize(("change", "name"), [({"margin": 2.0}, "metrics.margin"), ({"downtime": 2.0}, "downtime")])
def test_a_new_field_of_a_result_type_is_watched_and_fails_nothing_older(work, change, name):
    today = work.analyze(RICH)
    old, new = later(today), later(today, **change)
    figures = [hazard_figures(result, result.hazards["G"]) for result in (today, old, new)]
    assert moves(figures[1], figures[2]) == [(name, 1.0, 2.0)]
    assert [found.line for found in snapshot_differences(snapshot(old), new)] == [f"{name} = 1.0", f"{name} = 2.0"]
    assert moves(figures[0], figures[2]) == snapshot_differences(snapshot(today), new) == []


def with_codes(result, *codes):
    return replace(result, diagnostics=tuple(Diagnostic(code, f"number {n}") for n, code in enumerate(codes)))


def test_a_snapshot_counts_only_the_warnings_that_it_knew(work):
    result = with_codes(work.analyze(RICH))
    today = snapshot(result)
    first = [line for line in today if not line.startswith(snapshots.KNOWN_CODES)]
    assert snapshot_differences(today, with_codes(result, Code.UNREAD_DATA))
    assert not snapshot_differences([line.replace(" W406", "") for line in today], with_codes(result, Code.UNREAD_DATA))
    assert not snapshot_differences(first, with_codes(result, Code.UNREAD_DATA, Code.OTHER_PMHF))
    assert snapshot_differences(first, with_codes(result, Code.VANISHED_BLOCK))
    assert not snapshot_differences([*first, "warning W304: 1"], with_codes(result, Code.OTHER_PMHF))
    assert snapshot_differences([*first, "warning W304: 1"], result)


@pytest.mark.parametrize(
    ("model", "old", "new", "expected"),
    [
        (
            "failure_modes: {a: {%s}, b: {probability: 1e-2}}\nhazards: {H: a AND b}",
            "rate: 1e-6, repair_time: 10 h",
            "rate: 1e-4, repair_time: 0.1 h",
            "H: frequency 9.9999e-09 -> 9.9999e-07",
        ),
        (
            "components: {r: {%s failure_modes: {x: 0.05 FIT}}}\nhazards: {H: {cause: r.x, asil: D}}",
            "dedicated_measures: burn-in,",
            "",
            "Verdicts that changed\n  H: causes[r, single_point].met met -> MISSED",
        ),
    ],
)
def test_changes_that_move_no_cut_set_and_no_probability(work, model, old, new, expected):
    work.write(SUITE, "t.test.yaml")
    work.write(model % old)
    run_json("test", "--update")
    result = run("diff", work.write(model % old, "old.yaml"), work.write(model % new))
    assert (result.exit_code, expected in result.stdout) == (1, True), result.stdout
    assert run("test").exit_code == 1


def test_update_brings_an_older_snapshot_up_to_date(work):
    for path in MODELS.glob("valve_ecu.*"):
        work.write(path.read_bytes(), path.name)
    assert [run_json("test", *flags)["updated"] for flags in ([], ["--update"], ["--update"], [])] == [0, 1, 0, 0]


def test_options_of_stored_results_are_no_difference(work):
    stored = run_json("analyze", work.write(RICH), "--samples", "10", "--time-steps", "2")
    assert run("diff", work.write(stored, "r.json"), "model.yaml").exit_code == 0


@pytest.mark.parametrize("seed", range(3))
def test_the_order_of_a_model_with_equal_faults_moves_nothing(work, seed):
    def model(random):
        order = random.sample(range(40), 40)
        parts = {f"p{n}": {"failure_modes": {"x": "300 FIT", "y": "70 FIT"}} for n in order}
        cause = " OR ".join(f"p{n}.x OR p{n}.y AND p{(n + 1) % 40}.y" for n in order)
        hazards = {name: {"cause": cause, "asil": "D"} for name in random.sample("GH", 2)}
        return {"components": parts, "hazards": hazards}

    old, new = work.write(model(Random(seed)), "a.json"), work.write(model(Random(seed + 10)), "b.json")
    assert run("diff", old, new).stdout == "No difference.\n"
    assert snapshot_differences(snapshot(hh.analyze(hh.load(old))), hh.analyze(hh.load(new))) == []
