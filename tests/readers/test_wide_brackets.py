"""A header means the same with the brackets of a Chinese or Japanese keyboard."""

import pytest
from helpers import codes

import hiphops_py as hh

BRACKETS = pytest.mark.parametrize("bracketed", [" ({})", " （{}）", "（{}）", "［{}］", "【{}】"])


@BRACKETS
def test_the_unit_of_a_catalogue(work, bracketed):
    catalog = work.write(f"Type,Letter,Rate{bracketed.format('FIT')}\nresistor,R,2\n", "catalog.csv")
    model = hh.load(work.write("Designator,Value\nR1,1k\n", "bom.csv"), catalog=[catalog], assume_failures=True)
    [hazard] = hh.analyze(model).hazards.values()
    assert hazard.metrics.single_point_fit == pytest.approx(2)


@BRACKETS
def test_a_coverage_for_another_goal_earns_no_credit(work, bracketed):
    header = f"Component,Failure mode,FIT,Single point,Mechanism,Coverage{bracketed.format('SG2')}"
    result = work.analyze(f"{header}\nR1,open,10,X,watchdog,90%\n", "fmeda.csv")
    [hazard] = result.hazards.values()
    assert hazard.metrics.spfm == 0
    assert "W406" in codes(result)
