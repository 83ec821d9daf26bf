"""Holds the synthesised trees and cut sets against forward simulation, and probabilities against a second method."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain, combinations, islice
from math import comb
from random import Random

from ..analysis.results import Analysis, HazardResult
from ..logic.function import Diagram
from ..model.names import dotted
from ..writers.wording import braces
from .circuit import Circuit
from .class_check import ClassCheck
from .layout import Layout
from .probability_check import ProbabilityCheck, check_probability
from .simulator import Simulator

_BITS_AT_ONCE = 2**31
_MOST_PROBLEMS = 20
_MISSIONS_IN_A_SAMPLE = 10
_MOST_SIMULATED_EVENTS = 100  # for each cut set that may be checked


@dataclass
class Verification:
    """Each count is (checked, how many there are). If `sets_are_bound`, they were checked only for what they miss."""

    hazard: str
    probability: ProbabilityCheck
    cut_sets: tuple[int, int] = (0, 0)
    singles: tuple[int, int] = (0, 0)
    pairs: tuple[int, int] = (0, 0)
    classes: int = 0
    random_sets: int = 0
    sets_are_bound: bool = False
    problems: list[str] = field(default_factory=list)


def verify(analysis: Analysis, limit: int, samples: int, seed: int) -> list[Verification]:
    """`limit` bounds the cut sets, and the pairs, that are checked for each hazard."""
    layout = Layout(analysis.model)
    return [_Verifier(layout, hazard, Random(seed)).run(limit, samples) for hazard in analysis.hazards.values()]


class _Verifier:
    def __init__(self, layout: Layout, hazard: HazardResult, random: Random) -> None:
        assert hazard.workings.solution and hazard.cut_sets
        self.hazard = hazard
        self.function, self.cut_sets, self.random = hazard.workings.solution.function, hazard.cut_sets, random
        circuit = Circuit(layout, layout.claims(hazard.name))
        self.top = circuit.hazard(hazard.name)
        circuit.complete()
        self.simulator = Simulator([self.top])
        self.signals = self.simulator.events
        self.names = sorted({*self.signals, *self.cut_sets.names})
        conditions = [
            (p, n)
            for p, part in layout.parts.items()
            for n, condition in part.conditions.items()
            if not condition.counts_as_fault
        ]
        conditions += [((), name) for name, cause in layout.model.common_causes.items() if cause.when]
        self.not_faults = {dotted((*path, name)) for path, name in conditions}.union(
            n for n in self.names if n.startswith("uncovered(")
        )
        self.class_check = ClassCheck(layout, hazard, self.not_faults)
        size = max(
            len(self.simulator.signals), len(self.function.diagram.nodes), len(self.cut_sets.family.diagram.nodes)
        )
        self.batch = max(min(_BITS_AT_ONCE // size, 1 << 14), 64)
        self.result = Verification(hazard.name, ProbabilityCheck("unquantified"))

    def run(self, limit: int, samples: int) -> Verification:
        result, names = self.result, self.names
        self._check_probability(samples)
        chosen, budget = [], limit * _MOST_SIMULATED_EVENTS
        for events in islice(self.cut_sets.family.cheapest_first([1.0] * len(self.cut_sets.names)), limit):
            if (budget := budget - len(events) ** 2) >= 0:
                chosen.append(events)
        every_pair = comb(len(names), 2)
        pairs = list(combinations(names, 2)) if every_pair <= limit else self._some_pairs(limit)
        is_timed = self.simulator.is_timed or self.cut_sets.sequencing
        (self._check_sequences if is_timed else self._check_sets)(chosen, pairs, samples)
        class_problems = self.class_check.problems(pairs, only_too_kind=result.sets_are_bound)
        result.problems += islice(dict.fromkeys(class_problems), _MOST_PROBLEMS)
        result.cut_sets = len(chosen), self.cut_sets.count
        result.singles, result.pairs = (len(names), len(names)), (len(pairs), every_pair)
        result.classes, result.random_sets = len(self.class_check.rows), samples
        return result

    def _check_probability(self, samples: int) -> None:
        if self.cut_sets.sequencing:
            from .mission_check import check_by_missions

            runs, seed = samples * _MISSIONS_IN_A_SAMPLE, self.random.getrandbits(64)
            check = check_by_missions(self.hazard, self.simulator, self.top, runs, seed)
            self.result.problems += [
                f"its probability in {estimate.hours:g} h is {estimate.computed:.4g}, "
                f"but simulation gives {estimate.lower:.4g} to {estimate.upper:.4g}"
                for estimate in check.simulations
                if not estimate.lower <= estimate.computed <= estimate.upper
            ]
        elif (check := check_probability(self.hazard)).outcome == "differs":
            self.result.problems.append(
                f"its probability is {check.by_diagram:.10g}, but elimination gives {check.by_elimination:.10g}"
            )
        self.result.probability = check

    def _check_sequences(self, chosen: list[list[int]], pairs: list[tuple[str, str]], samples: int) -> None:
        from .sequence_check import SequenceCheck

        check = SequenceCheck(self.hazard, self.simulator, self.top, chosen, self.random)
        problems = chain(
            check.listed_problems(),
            check.problems_among([(), *zip(self.names), *pairs]),
            check.random_problems(samples),
        )
        self.result.problems += islice(dict.fromkeys(problems), _MOST_PROBLEMS)
        self.result.sets_are_bound = check.is_bound

    def _check_sets(self, chosen: list[list[int]], pairs: list[tuple[str, str]], samples: int) -> None:
        names, sets = self.names, [[self.cut_sets.names[event] for event in events] for events in chosen]
        self._expect(sets, True, "is a cut set, but does not cause the hazard")
        smaller = ([*events[:gone], *events[gone + 1 :]] for events in sets for gone in range(len(events)))
        self._expect(smaller, False, "causes the hazard, so a cut set that holds it is not minimal")
        for present in {frozenset(), frozenset(self.not_faults)}:
            for bits, count in self._batches([(), *zip(names), *pairs]):
                self._compare(bits | dict.fromkeys(present, (1 << count) - 1), count)

        halvings = max(len(names).bit_length() - 1, 1)
        count = min(max(samples // halvings, 1), self.batch)
        for number, start in enumerate(range(0, samples, count)):
            size = min(count, samples - start)
            self._compare({name: self._sparse_bits(size, number % halvings + 1) for name in names}, size)

    def _some_pairs(self, count: int) -> list[tuple[str, str]]:
        pairs: set[tuple[str, str]] = set()
        while len(pairs) < count:
            first, second = sorted(self.random.sample(self.names, 2))
            pairs.add((first, second))
        return sorted(pairs)

    def _sparse_bits(self, count: int, halvings: int) -> int:
        bits = -1
        for _ in range(halvings):
            bits &= self.random.getrandbits(count)
        return bits

    def _batches(self, sets: Iterable[Sequence[str]]) -> Iterator[tuple[dict[str, int], int]]:
        remaining = iter(sets)
        while batch := list(islice(remaining, self.batch)):
            bits: defaultdict[str, int] = defaultdict(int)
            for position, events in enumerate(batch):
                for name in events:
                    bits[name] |= 1 << position
            yield dict(bits), len(batch)

    def _simulate(self, bits: dict[str, int], count: int) -> int:
        return self.simulator.run({signal: bits.get(name, 0) for name, signal in self.signals.items()}, count)[self.top]

    def _expect(self, sets: Iterable[Sequence[str]], outcome: bool, problem: str) -> None:
        for bits, count in self._batches(sets):
            expected = (1 << count) - 1 if outcome else 0
            self._note(self._simulate(bits, count) ^ expected, bits, problem)

    def _compare(self, bits: dict[str, int], count: int) -> None:
        simulated, every = self._simulate(bits, count), (1 << count) - 1
        events, family = [bits.get(name, 0) for name in self.cut_sets.names], self.cut_sets.family
        in_tree = _walk(self.function.diagram, self.function.root, events, every, True)
        self._note(
            simulated & ~_walk(family.diagram, family.root, events, every, False),
            bits,
            "causes the hazard, but holds no cut set",
        )
        self._note(simulated & ~in_tree, bits, "causes the hazard, but the tree says not")
        self._note(in_tree & ~simulated, bits, "does not cause the hazard, but the tree says so")

    def _note(self, wrong: int, bits: dict[str, int], problem: str) -> None:
        while wrong and len(self.result.problems) < _MOST_PROBLEMS:
            lowest = wrong & -wrong
            wrong ^= lowest
            text = f"{braces(name for name, runs in bits.items() if runs & lowest)} {problem}"
            if text not in self.result.problems:
                self.result.problems.append(text)


def _walk(diagram: Diagram, root: int, events: list[int], every: int, is_function: bool) -> int:
    """Where a function is true, or where the events hold one of a family's sets."""
    values = [0, every, *events]
    for node in range(diagram.first, root + 1):
        test, low, high = (values[branch] for branch in diagram.branches(node))
        values.append(test & high | (low & ~test if is_function else low))
    return values[root]
