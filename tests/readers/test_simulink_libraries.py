"""MathWorks' libraries are a note, and the user's missing ones a warning."""

import re

from helpers import run_json
from simulink_files import slx

import hiphops_py as hh
from hiphops_py.testing.snapshot import KNOWN_CODES, snapshot
from hiphops_py.testing.snapshot_check import snapshot_differences

VENDORS = ["aerolib", "ee_lib", "fl_lib", "nesl_utility", "simulink"]


def linked(work, libraries):
    blocks = {name: f"Reference SourceBlock={name}/b" for name in libraries}
    return work.write(slx(blocks | {"o": "Outport"}, [f"{libraries[0]}>o"]), "m.slx")


def test_every_missing_library_of_the_user_is_listed_apart_from_the_vendors(work):
    own = ["aerolibrary", "simulink_tools", *(f"vehicle_lib{number}" for number in range(7))]
    found = run_json("check", linked(work, VENDORS + own))["diagnostics"]
    named = [(each["code"], re.findall("`(.*?)`", each["message"])) for each in found if each["code"][1:] == "404"]
    assert sorted(named) == [("N404", VENDORS), ("W404", own)]


def test_a_snapshot_that_counted_a_vendor_library_as_missing_passes(work):
    analysis = hh.analyze(hh.load(linked(work, VENDORS), assume_failures=True))
    old = [line for line in snapshot(analysis) if not line.startswith(KNOWN_CODES)]
    assert not snapshot_differences([*old, "warning W404: 1"], analysis)
    assert snapshot_differences([*old, "warning W404: 2"], analysis)
