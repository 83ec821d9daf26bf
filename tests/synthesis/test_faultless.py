"""A verdict on a half-annotated diagram says which blocks it takes to be perfect."""

import pytest
from helpers import run
from simulink_files import slx

import hiphops_py as hh

STAGE = ({"in": "Inport", "a": "Gain", "b": "Gain", "out": "Outport"}, ["in>a", "a>b", "b>out"])
DIAGRAM = (
    {
        "sensor": "Constant",
        "ecu": ("SubSystem", STAGE),
        "valve": ("SubSystem", STAGE),
        "force": "Outport",
        "lamp": "Gain",
        "shown": "Outport Port=2",
    },
    ["sensor>ecu", "ecu>valve,lamp", "valve>force", "lamp>shown"],
)
FAILS = {"failure_modes": {"dead": "1 FIT"}, "effects": {"dead": "Omission"}}


def named(work, parts, goal=None, accept=(), **options):
    hazard = {"cause": "Omission-force"} | ({"asil": "B"} if goal is None else goal)
    notes = work.write({"hazards": {"Loss": hazard}, "components": parts, "accept": accept}, "a.json")
    model = hh.load(work.write(slx(*DIAGRAM), "m.slx"), annotations=[notes], **options)
    return [found.message.split("`")[1] for found in model.diagnostics if found.code == "W401" and not found.accepted]


@pytest.mark.parametrize(
    ("parts", "expected"),
    [
        ({"ecu": FAILS}, ["sensor", "valve"]),
        ({"ecu.a": FAILS}, ["ecu.b", "sensor", "valve"]),
        ({"ecu": FAILS, "valve": FAILS, "sensor": FAILS}, []),
        ({"sensor": FAILS, "ecu": FAILS, "valve.a": {"deviations": {"SAME-out1": "SAME-in1"}}}, ["valve.b"]),
        ({"valve.b": {"failure_modes": {"dead": "1 FIT"}, "deviations": {"Omission-out1": "dead"}}}, []),
    ],
)
def test_the_blocks_that_feed_the_hazard_and_cannot_fail_are_named(work, parts, expected):
    assert named(work, parts) == expected


def test_only_a_hazard_with_targets_needs_them(work):
    assert named(work, {"ecu": FAILS}, {}) == named(work, {"ecu": FAILS}, {"asil": "QM"}) == []
    assert named(work, {"ecu": FAILS}, {"targets": {"pmhf": "10 FIT"}}) == ["sensor", "valve"]


@pytest.mark.parametrize("depth", [None, 1])
def test_assumed_failures_leave_none(work, depth):
    assert named(work, {"ecu.a": FAILS}, assume_failures=True, depth=depth) == []


def test_each_is_accepted_by_itself_and_the_verdict_counts_the_rest(work):
    plant = {"code": "W401", "where": "valve", "reason": "The plant"}
    goal = {"targets": {"pmhf": "10 FIT"}}
    assert named(work, {"ecu": FAILS}, goal, [plant]) == ["sensor"]
    assert "met, with 1 open warning" in run("analyze", "m.slx", "-a", "a.json").stdout
