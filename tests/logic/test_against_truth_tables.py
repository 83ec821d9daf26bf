"""Everything that the diagrams give, against truth tables of random graphs."""

import math
from collections import Counter
from itertools import combinations

import pytest
from hypothesis import given
from hypothesis import strategies as st
from random_models import minimal, prime_implicants, probability

from hiphops_py.logic import implicants
from hiphops_py.logic.bounds import bound
from hiphops_py.logic.family import costs_of
from hiphops_py.logic.graph import AND, EVENT, NOT, OR, Graph
from hiphops_py.logic.race import Resources
from hiphops_py.logic.solver import Solver, compare, solve
from hiphops_py.logic.truncate import within_budget

ROOM = Resources()


class Case:
    def __init__(self, random):
        self.graph = graph = Graph()
        self.events = [graph.add(EVENT) for _ in range(random.randint(2, 7))]
        self.chances = {event: random.choice([0.5, 0.3, 0.1, 0.02]) for event in self.events}
        operators = [AND, AND, OR, OR, 2] + [NOT, NOT] * random.randint(0, 1)
        for _ in range(random.randint(2, 10)):
            operator = random.choice(operators)
            size = {NOT: 1, 2: random.randint(3, 4)}.get(operator, random.randint(2, 3))
            graph.add(operator, random.choices(range(2, len(graph)), k=size))
        self.root = len(graph) - 1

    def true_sets(self, root):
        subsets = [frozenset(s) for size in range(len(self.events) + 1) for s in combinations(self.events, size)]
        return [occurred for occurred in subsets if self.holds(root, occurred)]

    def holds(self, node, occurred):
        operator = self.graph.operators[node]
        if operator == EVENT:
            return node in occurred
        values = [self.holds(below, occurred) for below in self.graph.arguments[node]]
        return not values[0] if operator == NOT else sum(values) >= (operator or len(values))


cases = st.randoms(use_true_random=True).map(Case)


def named(family, events):
    return {frozenset(events[index] for index in members) for members in family}


@given(cases)
def test_cut_sets_counts_and_probability(case):
    true, solution = case.true_sets(case.root), solve(case.graph, case.root, ROOM)
    expected, chances = minimal(true), [case.chances[event] for event in solution.events]
    assert named(solution.cut_sets, solution.events) == expected
    assert solution.cut_sets.by_order == Counter(map(len, expected))
    assert solution.function.probability(chances) == pytest.approx(probability(true, case.chances))
    above = [s for s in case.true_sets(1) if any(cut_set <= s for cut_set in expected)]
    assert solution.closure().probability(chances) == pytest.approx(probability(above, case.chances))
    products = [math.prod(case.chances[event] for event in cut_set) for cut_set in expected]
    assert solution.cut_sets.esary_proschan(chances) == pytest.approx(1 - math.prod(1 - q for q in products))
    listed = [math.prod(chances[i] for i in s) for s in solution.cut_sets.cheapest_first(costs_of(chances))]
    assert listed == pytest.approx(sorted(products, reverse=True))


@given(cases)
def test_birnbaum_is_the_difference_that_an_event_makes(case):
    true, solution = case.true_sets(case.root), solve(case.graph, case.root, ROOM)
    slopes = solution.function.sensitivities([case.chances[event] for event in solution.events])[1]
    for event, slope in zip(solution.events, slopes, strict=True):
        failed, working = (probability(true, case.chances | {event: state}) for state in (1, 0))
        assert slope == pytest.approx(failed - working, abs=1e-12)


@given(cases, st.integers(0, 3), st.sampled_from([0.2, 0.04, 0.004]))
def test_truncation(case, order, cut_off):
    expected, solution = minimal(case.true_sets(case.root)), solve(case.graph, case.root, ROOM)
    chances = [case.chances[event] for event in solution.events]
    short = within_budget(solution.cut_sets, [1.0] * len(chances), order)
    assert named(short, solution.events) == {s for s in expected if len(s) <= order}
    likely = within_budget(solution.cut_sets, costs_of(chances), -math.log(cut_off))
    assert named(likely, solution.events) == {s for s in expected if math.prod(map(case.chances.get, s)) >= cut_off}


@given(cases)
def test_prime_implicants(case):
    names = [str(event) for event in solve(case.graph, case.root, ROOM).events]
    found = named(implicants.prime_implicants(case.graph, case.root, ROOM), names + [f"~{name}" for name in names])
    true = [frozenset(map(str, occurred)) for occurred in case.true_sets(case.root)]
    assert found == prime_implicants(list(map(str, case.events)), true)


@given(cases)
def test_compare(case):
    old, new = minimal(case.true_sets(case.root - 1)), minimal(case.true_sets(case.root))
    events, gained, lost = compare(case.graph, case.root - 1, case.root, ROOM)
    assert (named(gained, events), named(lost, events)) == (new - old, old - new)


@given(cases, st.integers(1, 40))
def test_bounds_hold_however_little_fits(case, nodes):
    true = case.true_sets(case.root)
    solver = Solver(case.graph, [case.root], Resources(nodes * 40), True)
    proved, chances = bound(solver), [case.chances[event] for event in solver.events]
    exact = probability(true, case.chances)
    assert proved.lower.probability(chances) - 1e-12 <= exact <= proved.upper.probability(chances) + 1e-12
    assert named(proved.cut_sets, solver.events) == {s for s in minimal(true) if len(s) <= proved.order}
