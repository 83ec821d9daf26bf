"""Classes of covered events, against truth tables."""

import math
import random
from collections import Counter

import pytest

from hiphops_py.logic import classes
from hiphops_py.logic.bounds import bound
from hiphops_py.logic.graph import AND, EVENT, NOT, OR, Graph
from hiphops_py.logic.race import Resources
from hiphops_py.logic.solver import TooLarge, share, solve


@pytest.fixture(autouse=True)
def condense_small_graphs(monkeypatch):
    monkeypatch.setattr(classes, "FEWEST_COVERED", 1)


def covered_graph(rng):
    """Two groups of events, each read through a few forms. Now and then a gate reads a part of a form too."""
    graph = Graph()
    pool = [graph.add(EVENT) for _ in range(2)]
    pool.append(graph.add(rng.choice([AND, OR]), list(pool)))
    for size in (rng.randint(2, 3), 2):
        members = [(graph.add(EVENT), graph.add(EVENT)) for _ in range(size)]
        for form in rng.choices(["covered", "covered", "covered", "bare", "whole", "unbreakable"], k=rng.randint(1, 3)):
            start, broken, terms = len(graph), rng.choice(pool), []
            for event, escape in members:
                guard = {"whole": broken, "unbreakable": escape}.get(form) or graph.add(OR, [escape, broken])
                terms.append(event if form == "bare" else graph.add(AND, [event, guard]))
            pool.append(graph.add(OR, terms + rng.sample(pool, rng.randint(0, 1))))
            if rng.random() < 0.15:
                pool.append(rng.choice([*range(start, len(graph)), *members[0], *members[1]]))
    operators = [AND, OR, OR, 2] + [NOT, NOT] * rng.randint(0, 1)
    for _ in range(rng.randint(1, 5)):
        operator = rng.choice(operators)
        size = {NOT: 1, 2: 3}.get(operator, 2)
        pool.append(graph.add(operator, [pool[-1], *rng.sample(pool[:-1], size - 1)]))
    return graph, [pool[-1], pool[-2]]


def truth_table(graph, root, events):
    """The root's value in each state. Bit i of a state says that event i has occurred."""
    states = range(1 << len(events))
    columns = {event: [state >> bit & 1 for state in states] for bit, event in enumerate(events)}
    for node in range(2, root + 1):
        operator, below = graph.operators[node], graph.arguments[node]
        if operator != EVENT and all(argument in columns for argument in below):
            counts = map(sum, zip(*map(columns.get, below), strict=True))
            columns[node] = [not n if operator == NOT else n >= (operator or len(below)) for n in counts]
    return columns[root]


def chance_of(table, chances):
    for chance in chances:
        table = [(1 - chance) * low + chance * high for low, high in zip(table[::2], table[1::2], strict=True)]
    return table[0]


def check(graph, root, rng):
    solution = solve(graph, root, Resources())
    table, bits = truth_table(graph, root, solution.events), range(len(solution.events))
    chances = [rng.choice([0.0, 0.02, 0.3, 0.5, 0.7, 1.0]) for _ in bits]
    closure, minimal = [], set()
    for state, holds in enumerate(table):
        has_smaller = any(closure[state ^ 1 << bit] for bit in bits if state >> bit & 1)
        closure.append(holds or has_smaller)
        if holds and not has_smaller:
            minimal.add(state)
    assert sorted(sum(1 << bit for bit in cut_set) for cut_set in solution.cut_sets) == sorted(minimal)
    assert solution.cut_sets.by_order == Counter(state.bit_count() for state in minimal)
    assert solution.closure().probability(chances) == pytest.approx(chance_of(closure, chances))
    total, slopes = solution.function.sensitivities(chances)
    assert total == pytest.approx(chance_of(table, chances))
    for bit in bits:
        failed, working = (chance_of(table, [*chances[:bit], state, *chances[bit + 1 :]]) for state in (1, 0))
        assert slopes[bit] == pytest.approx(failed - working, abs=1e-12)
    relevant = [bit for bit in bits if any(holds != table[state ^ 1 << bit] for state, holds in enumerate(table))]
    assert solution.function.support() == relevant


def test_alone_and_shared():
    condensed = 0
    for seed in range(60):
        rng = random.Random(seed)
        graph, roots = covered_graph(rng)
        check(graph, roots[0], rng)
        share(graph, roots)
        condensed += bool(graph.shared)
        for root in roots:
            check(graph, root, rng)
    assert condensed > 30


def test_bounds_hold_when_the_classes_do_not_fit():
    bounded = 0
    for seed in range(30):
        graph, [root, _] = covered_graph(random.Random(seed))
        try:
            solve(graph, root, Resources(1))
        except TooLarge as error:
            proved, events = bound(error.solver), error.solver.events
            chances = [0.3] * len(events)
            exact = chance_of(truth_table(graph, root, events), chances)
            assert proved.lower.probability(chances) - 1e-12 <= exact <= proved.upper.probability(chances) + 1e-12
            bounded += 1
    assert bounded


def test_a_large_class_by_hand():
    graph = Graph()
    broken, other = graph.add(EVENT), graph.add(EVENT)
    members = [(graph.add(EVENT), graph.add(EVENT)) for _ in range(500)]
    terms = [graph.add(AND, [event, graph.add(OR, [escape, broken])]) for event, escape in members]
    solution = solve(graph, graph.add(AND, [graph.add(OR, terms), other]), Resources())
    given = {broken: 0.25, other: 0.5} | {event: 1e-12 for event, _ in members}
    chances = [given.get(event, 0.01) for event in solution.events]
    any_event, any_escape = (-math.expm1(500 * math.log1p(-chance)) for chance in (1e-12, 1e-14))
    expected = 0.5 * (0.25 * any_event + 0.75 * any_escape)
    assert solution.function.probability(chances) == pytest.approx(expected, rel=1e-12, abs=0)
    assert solution.cut_sets.by_order == {3: 1000}
