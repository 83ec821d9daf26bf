"""Loops with many cycles, against a plain search for a path."""

from itertools import product
from math import prod
from random import Random

import pytest
from helpers import needs_compiled, run

import hiphops_py as hh


def network(links, kind, chances, covered=()):
    """As a supply, node 0 feeds the others while they live. As a cause, it spreads through those that have failed."""
    is_supply = kind == "needs_source"
    rule = "dead OR Omission-ALL(inputs)" if is_supply else "dead AND Omission-ANY(inputs)"
    components = {
        f"n{node}": {
            "inputs": [f"from{source}" for source, target in links if target == node],
            "outputs": ["out"],
            "failure_modes": {"dead": {"probability": chance}},
            "deviations": {"Omission-out": rule if node else "dead"},
        }
        for node, chance in enumerate(chances)
    }
    model = {
        "loops": {"Omission": kind},
        "components": components,
        "connections": [f"n{source}.out -> n{target}.from{source}" for source, target in links],
        "hazards": {f"H{node}": f"Omission-n{node}.out" for node in range(1, len(chances))},
    }
    if covered:
        covers = {f"n{node}.dead": {"dc_single": "90%"} for node in covered}
        model["mechanisms"] = {"M": {"fails_when": "Omission-n1.out", "covers": covers}}
    return model


def random_links(random, size):
    links = {(node - 1, node) for node in range(1, size)}
    links |= {(random.randrange(size), random.randrange(1, size)) for _ in range(4 * size)}
    return sorted((source, target) for source, target in links if source != target)


def reached(links, passable):
    found = [0] * passable[0]
    for node in found:
        found += [target for source, target in links if source == node and passable[target] and target not in found]
    return found


@pytest.mark.parametrize("kind", ["needs_source", "needs_cause"])
@pytest.mark.parametrize("seed", range(8))
def test_every_node_of_a_tangle_has_the_probability_of_its_truth_table(work, seed, kind):
    random, size = Random(seed), 9
    links, chances = random_links(random, size), [random.uniform(0.2, 0.8) for _ in range(size)]
    expected = [0.0] * size
    for passable in product((False, True), repeat=size):
        dead = [own != (kind == "needs_source") for own in passable]
        weight = prod(chance if own else 1 - chance for own, chance in zip(dead, chances, strict=True))
        for node in reached(links, passable):
            expected[node] += weight
    hazards = work.analyze(network(links, kind, chances)).hazards
    found = [hazard.probability for hazard in hazards.values()]
    assert found == pytest.approx([1 - own if kind == "needs_source" else own for own in expected[1:]], rel=1e-9)


@pytest.mark.parametrize("kind", ["needs_source", "needs_cause"])
def test_a_tangle_that_feeds_its_own_mechanism_agrees_with_simulation(work, kind):
    model = work.write(network(random_links(Random(1), 8), kind, [0.1] * 8, covered=(2, 5)))
    assert run("verify", model).exit_code == 0


@needs_compiled
def test_a_mesh_gives_a_tree_that_grows_with_it_and_not_with_its_square(work):
    side = 7
    cells = list(product(range(side), repeat=2))
    links = [
        (cells.index(one), cells.index(other))
        for one, other in product(cells, cells[1:])
        if abs(one[0] - other[0]) + abs(one[1] - other[1]) == 1
    ]
    analysis = hh.analyze(hh.load(work.write(network(links, "needs_source", [0.001] * side**2))), hazards=["H48"])
    assert len(analysis.trees.tree) < 4_000
    assert analysis.hazards["H48"].cut_sets.count == 24_475  # as rounds give it
