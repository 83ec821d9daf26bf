"""One design under all its maintenance schedules. They change only its events' probabilities, so its diagrams serve all."""

import math
from array import array
from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import count
from typing import NamedTuple

from ...analysis.quantify import probabilities_of
from ...analysis.results import Analysis, HazardResult
from ...logic.function import Function
from ...logic.graph import FALSE, NOT, TRUE, reachable
from ...logic.kernel import passes
from ...model.laws import Clock
from ...model.names import Path
from ...synthesis.events import Event
from ..choices import Deadline
from .fronts import Formula, Options, Step, merged_front

Multiples = Mapping[Path, int]  # of the base interval, by part


class _Varying(NamedTuple):
    """An event whose probability depends on its part's multiple. `number` names it among the values of a formula."""

    number: int
    part: Path
    chances: dict[int, float]


class _Hazard(NamedTuple):
    """`varying` is by the place among `chances`."""

    function: Function
    chances: list[float]
    varying: dict[int, _Varying]
    is_coherent: bool


class Schedules:
    """`is_tabulated` says that it can give the hazards' probabilities under any schedule. That needs static diagrams."""

    def __init__(self, analysis: Analysis) -> None:
        upkeep, clock, numbers = analysis.trees.design.upkeep, Clock(analysis.model), count(TRUE + 1)
        self._costs = {
            part.instance.path: {n: schedule.cost for n, schedule in part.schedules.items()} for part in upkeep
        }
        self._varying = {
            event: _Varying(
                next(numbers),
                part.instance.path,
                {every: clock.probability(law, event.risk_time) or 0.0 for every, law in laws.items()},
            )
            for part in upkeep
            for event, laws in part.laws.items()
        }
        self._reported = {name: hazard.probability for name, hazard in analysis.hazards.items()}
        hazards = analysis.hazards.values() if self._varying else ()
        self.is_tabulated = all(_has_static_diagram(hazard, analysis) for hazard in hazards)
        self._hazards = {
            hazard.name: _tabulated(hazard, analysis, self._varying) for hazard in hazards if self.is_tabulated
        }

    def cost(self, multiples: Multiples) -> float:
        return math.fsum(costs[multiples[part]] for part, costs in self._costs.items())

    def probability(self, name: str, multiples: Multiples) -> float | None:
        if name not in self._hazards or self._reported[name] is None:
            return self._reported[name]
        hazard = self._hazards[name]
        chances = array("d", hazard.chances)
        for index, event in hazard.varying.items():
            chances[index] = event.chances[multiples[event.part]]
        return hazard.function.probability(chances)

    def front(self, hazards: Sequence[str], deadline: Deadline) -> list[Multiples]:
        """A schedule for each point of the front of cost and these hazards' probabilities. Raises TooWide."""
        if not self._costs:
            return [{}]
        values: dict[Path, dict[int, list[float]]] = {part: {} for part in self._costs}
        for event in self._varying.values():
            values[event.part][event.number] = list(event.chances.values())
        writer = _StepWriter(first_free=TRUE + 1 + len(self._varying))
        results = [writer.add(self._hazards[name]) for name in hazards if name in self._hazards]
        parts = [Options(list(costs.values()), values[part]) for part, costs in self._costs.items()]
        multiples = {part: list(costs) for part, costs in self._costs.items()}
        return [
            {part: allowed[pick] for (part, allowed), pick in zip(multiples.items(), picks, strict=True)}
            for picks in merged_front(parts, writer.formula(results), deadline)
        ]


def _has_static_diagram(hazard: HazardResult, analysis: Analysis) -> bool:
    trees = analysis.trees
    return hazard.workings.solution is not None and trees.tops[hazard.name].written not in trees.tree.dynamics


def _tabulated(hazard: HazardResult, analysis: Analysis, varying: Mapping[Event, _Varying]) -> _Hazard:
    events, solution, tree = hazard.workings.events, hazard.workings.solution, analysis.trees.tree
    assert solution
    nodes = reachable(tree.arguments, [analysis.trees.tops[hazard.name].node])
    return _Hazard(
        function=solution.function,
        chances=[chance or 0.0 for chance in probabilities_of(events, Clock(analysis.model))],
        varying={index: varying[event] for index, event in enumerate(events) if event in varying},
        is_coherent=all(tree.operators[node] != NOT for node in nodes),
    )


class _StepWriter:
    """Turns diagrams into steps that need few values at a time.

    The parts are ranked as they are met, and a value's *stage* is the last rank on which it depends. Steps go by stage,
    so all hazards are done with one part before the next comes in.
    """

    def __init__(self, first_free: int) -> None:
        self._numbers = count(first_free)
        self._constants = {FALSE: 0.0, TRUE: 1.0}
        self._ranks: dict[Path, int] = {}
        self._stages: dict[int, int] = {}
        self._steps: list[Step] = []
        self._two_edged: set[int] = set()

    def formula(self, results: list[int]) -> Formula:
        for step in reversed(self._steps):
            if step.result in self._two_edged:
                self._two_edged.update(step[1:])
        steps = sorted(self._steps, key=lambda step: self._stages[step.result])
        return Formula(steps, self._constants, results, self._two_edged)

    def add(self, hazard: _Hazard) -> int:
        """Returns the number of the hazard's probability."""
        diagram, root = hazard.function.diagram, hazard.function.root
        as_analysed = passes.evaluate(diagram.nodes, hazard.chances, True)
        events = {TRUE + 1 + index: event for index, event in hazard.varying.items()}
        gates = _gates_over(hazard.function, events)
        numbers = {FALSE: FALSE, TRUE: TRUE}

        def number_of(node: int) -> int:
            if node in events:
                rank = self._ranks.setdefault(events[node].part, len(self._ranks))
                self._stages[events[node].number] = rank
                return events[node].number
            if node not in numbers:
                numbers[node] = next(self._numbers)
                self._constants[numbers[node]] = as_analysed[node]
            return numbers[node]

        for node, (kind, below) in gates.items():
            operands = list(map(number_of, below))
            if kind == _CHOICE:
                numbers[node] = self._step(*operands)
                if not hazard.is_coherent:
                    self._two_edged.add(operands[0])
                continue
            so_far, *others = sorted(operands, key=lambda number: self._stages.get(number, math.inf))
            for other in others:
                so_far = self._step(other, so_far, TRUE) if kind == _ANY else self._step(other, FALSE, so_far)
            numbers[node] = so_far
        return number_of(root)

    def _step(self, test: int, low: int, high: int) -> int:
        result = next(self._numbers)
        self._stages[result] = max(self._stages.get(number, 0) for number in (test, low, high))
        self._steps.append(Step(result, test, low, high))
        return result


_ANY, _ALL, _CHOICE = "any", "all", "choice"


def _gates_over(function: Function, events: Mapping[int, _Varying]) -> dict[int, tuple[str, list[int]]]:
    """The nodes that depend on these events, each after those that it reads, with its kind and those nodes.

    A chain of ORs, or of ANDs, becomes one gate, whose independent operands can then be taken in any order.
    """
    diagram = function.diagram
    reads = Counter([function.root])
    for node in range(function.root, diagram.first - 1, -1):
        if node in reads:
            reads.update(diagram.branches(node))
    gates: dict[int, tuple[str, list[int]]] = {}
    for node in sorted(node for node in reads if node >= diagram.first):
        test, low, high = below = diagram.branches(node)
        if not any(operand in gates or operand in events for operand in below):
            continue
        if high != TRUE and low != FALSE:
            gates[node] = _CHOICE, list(below)
            continue
        kind, rest = (_ANY, low) if high == TRUE else (_ALL, high)
        rests, tests = (
            gates.pop(operand)[1]
            if operand in gates and gates[operand][0] == kind and reads[operand] == 1
            else [operand]
            for operand in (rest, test)
        )
        rests += tests
        gates[node] = kind, rests
    return gates
