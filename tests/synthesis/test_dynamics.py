"""How temporal gates, standby groups, waiting clocks and dependencies reach the tree."""

import pytest

import hiphops_py as hh
from hiphops_py.logic.graph import INCLUSIVE_PAND, PAND, POR, STANDBY, reachable
from hiphops_py.model.expressions import Logic
from hiphops_py.model.parser import parse
from hiphops_py.synthesis import synthesize
from hiphops_py.writers.model_file import model_document, to_yaml

MODES = "failure_modes: {a: {rate: 1e-4}, b: {rate: 2e-4}, c: {rate: 3e-4}}\n"
PUMPS = """
types:
  Pump:
    inputs: [power]
    outputs: [out]
    failure_modes: {dead: {rate: 1e-4}, worn: {rate: 1e-5, dormancy: 50%}}
    deviations: {Omission-out: dead OR worn OR Omission-power}
components:
  psu: {outputs: [out], failure_modes: {flat: {rate: 1e-6}}, deviations: {Omission-out: flat}}
  right: {type: Pump}
  left: {type: Pump}
  backup: {type: Pump, dormancy: 25%}
  seal: {failure_modes: {leak: {rate: 1e-4, after: left.worn}}}
connections: [psu.out -> left.power, psu.out -> right.power, psu.out -> backup.power]
standby:
  right_side: {units: [right, backup], fails_when: Omission-out}
  left_side: {units: [left, backup], fails_when: Omission-out}
common_causes:
  surge: {when: psu.flat, probability: 20%, causes: [left.dead]}
hazards: {Dry: left_side, Wet: seal.leak, Dark: psu.flat}
"""


def trees_of(work, text):
    return synthesize(hh.load(work.write(text, "model.yaml")))


@pytest.mark.parametrize(
    "text",
    ["a PAND b PAND c", "a PAND (b PAND c)", "(a OR b) POR (NOT c)", "a SAND b AND c", "NOT (a POR b OR a SAND b)"],
)
def test_a_temporal_expression_is_written_as_it_is_read(text):
    logic = Logic(parse(text))
    assert parse(str(logic)) == logic.tree


@pytest.mark.parametrize(
    ("cause", "operators"),
    [
        ("a PAND b", [PAND]),
        ("a SAND b OR a PAND b", [INCLUSIVE_PAND]),
        ("a POR b POR c", [POR, POR]),
        ("a POR FALSE", []),
    ],
)
def test_temporal_gates_reach_the_tree(work, cause, operators):
    trees = trees_of(work, f"{MODES}hazards: {{H: {cause}}}")
    tree, top = trees.tree, trees.tops["H"].written
    assert [tree.operators[node] for node in reachable(tree.arguments, [top]) if tree.operators[node] < -2] == operators
    assert (top in tree.dynamics) == bool(operators)


def test_a_rival_for_a_spare_bears_on_a_hazard_that_does_not_read_it(work):
    trees = trees_of(work, PUMPS)
    tree = trees.tree
    dynamics = tree.dynamics[trees.tops["Dry"].written]
    assert [group.name for group in dynamics.groups] == ["right_side", "left_side"]
    assert {tree.operators[group.node] for group in dynamics.groups} == {STANDBY}
    dormancies = {tree.label(node): timing.dormancy for node, timing in dynamics.timings.items()}
    assert dormancies == {"backup.dead": 0.25, "backup.worn": 0.5, "left.worn": 0.5, "right.worn": 0.5}
    assert trees.tops["Wet"].written in tree.dynamics
    assert trees.tops["Dark"].written not in tree.dynamics


def test_a_spare_within_a_unit_wakes_with_its_own_group(work):
    text = """
components:
  first: {failure_modes: {a: {rate: 1e-4}, b: {rate: 1e-4}, c: {rate: 1e-4}}, dormancy: 0, standby: {g: {units: [a, b]}}, gates: {lost: g OR c}}
  second: {failure_modes: {lost: {rate: 1e-4}}}
standby: {both: {units: [first, second], fails_when: lost}}
hazards: {H: both}
"""
    trees = trees_of(work, text)
    dynamics = trees.tree.dynamics[trees.tops["H"].written]
    owners = {trees.tree.label(node): timing.owners for node, timing in dynamics.timings.items()}
    assert owners == {"first.a": ("first.a",), "first.b": ("first.b",), "first.c": ("component first",)}
    assert [group.owners for group in dynamics.groups] == [(), ("component first",)]


def test_a_dependency_is_static(work):
    """c, or a and a coin of 20%."""
    text = """
failure_modes: {a: {probability: 0.5}, c: {probability: 0.1}}
common_causes: {surge: {when: a, probability: 20%, causes: [c]}}
hazards: {H: c}
"""
    hazard = hh.analyze(hh.load(work.write(text, "model.yaml"))).hazards["H"]
    assert hazard.probability == pytest.approx(1 - 0.9 * 0.9)


def test_a_converted_model_keeps_its_dynamics(work):
    trees = trees_of(work, PUMPS)
    again = trees_of(work, to_yaml(model_document(trees.design.model)))
    assert (again.tree.arguments, again.tree.dynamics) == (trees.tree.arguments, trees.tree.dynamics)


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("hazards: {H: a PAND b POR c}", "mixed"),
        ("gates: {g: a PAND (b OR g)}\nhazards: {H: g}", "loop passes through a temporal gate"),
        ("standby: {g: {units: [a, a]}}\nhazards: {H: g}", "must be different"),
        ("standby: {g: {units: [a, d]}}\nhazards: {H: g}", "`d`"),
        ("common_causes: {s: {when: a, rate: 1e-6, causes: [b]}}\nhazards: {H: b}", "no rate"),
    ],
)
def test_what_has_no_meaning_is_refused(work, text, said):
    with pytest.raises(hh.ModelError, match=said):
        trees_of(work, MODES + text)
