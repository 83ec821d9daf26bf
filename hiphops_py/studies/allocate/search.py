"""The cheapest allocation of ASILs, or all of them (after Dhouibi and others, solved exactly)."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice

from ...analysis.results import Analysis
from ...diagnostics import Code, Diagnostic, LimitError, ModelError, some_of
from ...logic.graph import EVENT, reachable
from ...model.system import ASILS, Asil
from ..choices import Choices, Deadline
from ..order import order_notes
from .elements import Demand, Elements, Projection

_TOP = len(ASILS) - 1
_DEMANDS_AT_ONCE = 2000
_MOST_DEMANDS = 200_000
MOST_ALLOCATIONS = 100_000
Levels = Sequence[int]


@dataclass(frozen=True)
class Question:
    exact: bool
    by_mode: bool
    pins: Sequence[tuple[str, Asil]]
    dependent: Sequence[Sequence[str]]
    prices: Sequence[float]


@dataclass(frozen=True)
class Allocation:
    """`notation` writes a level that decomposition has lowered with the hazard's, as in B(D)."""

    cost: float
    asils: dict[str, Asil]
    notation: dict[str, str]


@dataclass
class Allocations:
    """Cheapest first. None costs less than `bound`. `complete` says that no other was asked for, or exists."""

    found: list[Allocation]
    bound: float | None
    optimal: bool
    complete: bool
    diagnostics: list[Diagnostic] = field(default_factory=list)


def allocations(analysis: Analysis, question: Question, every: bool, deadline: Deadline) -> Allocations:
    """The cheapest allocation, or `every` one from which no level can be taken."""
    problem = _Problem(analysis, question, deadline)
    levels, bound, is_proved = problem.cheapest()
    if levels is None:
        conflicts = [problem.conflict()] if is_proved else []
        return Allocations([], bound=None, optimal=False, complete=is_proved, diagnostics=conflicts)
    found = {tuple(levels)}
    if every:
        found.update(islice(problem.every(), MOST_ALLOCATIONS))
    complete = not every or (deadline.left > 0 and len(found) < MOST_ALLOCATIONS)
    ranked = sorted(found, key=lambda levels: (problem.program.cost_of(levels), levels))
    doubts = [*_doubts(problem.elements), *_mechanisms_at_qm(analysis, problem.elements, ranked[0])]
    return Allocations(
        list(map(problem.named, ranked)), bound, optimal=is_proved, complete=complete, diagnostics=doubts
    )


def _mechanisms_at_qm(analysis: Analysis, elements: Elements, levels: Levels) -> Iterator[Diagnostic]:
    """The mechanisms that earn credit for a goal with an ASIL, and depend on something that has no level."""
    credited: set[str] = set()
    for hazard in elements.hazards:
        for row in hazard.workings.rows if hazard.asil != "QM" else ():
            if row.event in hazard.workings.roles:
                credited.update(claim.mechanism for claim in row.cover.single + row.cover.latent)
    tree = analysis.trees.tree
    for mechanism in sorted(credited):
        nodes = reachable(tree.arguments, [analysis.trees.broken[mechanism]])
        names = {elements.name_of(tree.event_at(node)) for node in nodes if tree.operators[node] == EVENT} - {""}
        if at_qm := sorted(
            name for name in names if name not in elements.group_of or not levels[elements.group_of[name]]
        ):
            message = f"`{mechanism}` is credited with coverage, but what it depends on is left at QM: {some_of(at_qm)}"
            span = analysis.model.mechanisms[mechanism].span
            yield Diagnostic(Code.QM_MECHANISM, message, span, f"give that a level, as in `--fix {at_qm[0]}=A`")


def _doubts(elements: Elements) -> Iterator[Diagnostic]:
    yield from order_notes(elements.hazards, "an order earns no lower level, so each cut sequence counts as its set")
    if hidden := elements.hidden:
        message = f"these get no level, only because a mechanism covers them fully and never fails: {some_of(hidden)}"
        yield Diagnostic(Code.PERFECT_MECHANISM, message)
    if causes := elements.lone_causes:
        message = f"these common causes belong to no component, and are taken as things to develop: {some_of(causes)}"
        yield Diagnostic(Code.ASSUMED, message, None, f"if one is not, pin it, as in `--fix {causes[0]}=QM`")
    for hazard in filter(elements.is_caused_from_outside, elements.hazards):
        message = f"events that take no level can cause `{hazard.name}` by themselves, which no allocation prevents"
        yield Diagnostic(Code.ASSUMED, message, None, "if an external event comes with a level, give it with `--fix`")


class _Problem:
    def __init__(self, analysis: Analysis, question: Question, deadline: Deadline) -> None:
        self.question, self.deadline = question, deadline
        self.elements = elements = Elements(
            analysis, question.by_mode, question.dependent, [name for name, _ in question.pins]
        )
        if not elements.hazards:
            raise ModelError.of(Code.MISSING, "no hazard has an ASIL, so there is nothing to allocate")
        self.pins: dict[int, tuple[str, int]] = {}
        for name, asil in question.pins:
            other, level = self.pins.setdefault(elements.group_of[name], (name, ASILS.index(asil)))
            if ASILS[level] != asil:
                tied = "" if other == name else ", since they are not independent"
                raise ModelError.of(Code.USAGE, f"the pins {other}={ASILS[level]} and {name}={asil} conflict{tied}")
        self.ranges = [[self.pins[g][1]] if g in self.pins else range(_TOP + 1) for g in range(len(elements.groups))]
        self.projections = (
            [] if question.exact else [Projection(analysis, hazard, elements) for hazard in elements.hazards]
        )
        self.demands = [d for hazard in elements.hazards for d in elements.listed(hazard)] if question.exact else []
        self.program = self._program(self.demands)

    def _program(self, demands: Sequence[Demand]) -> Choices:
        program = Choices(
            [[price * len(members) for price in self.question.prices] for members in self.elements.members]
        )
        for group, (_, level) in self.pins.items():
            program.require({(group, level): 1}, 1)
        for demand in demands:
            self._require(program, demand)
        return program

    def _require(self, program: Choices, demand: Demand) -> None:
        most = _TOP if self.question.exact else demand.level  # a higher level does no more, and the program is tighter
        terms = {(group, level): float(min(level, most)) for group in demand.groups for level in range(1, _TOP + 1)}
        program.require(terms, demand.level, demand.level if self.question.exact else math.inf)

    def _unmet(self, levels: Levels, most: int = 1) -> list[Demand]:
        return [demand for projection in self.projections for demand in islice(projection.unmet(levels), most)]

    def cheapest(self) -> tuple[Levels | None, float, bool]:
        """The cheapest levels, a bound on their cost, and whether they are proved.

        Demands are added as they are found to be unmet, so the cut sets are never all listed.
        """
        highest = [allowed[-1] for allowed in self.ranges]
        if self._unmet(highest):
            self.demands = self._unmet(highest)[:1]
            return None, math.inf, True
        levels, bound = [allowed[0] for allowed in self.ranges], 0.0
        while True:
            for demand in self._unmet(levels, _DEMANDS_AT_ONCE):
                self._require(self.program, demand)
            answer = self.program.solve(self.deadline)
            levels, bound = list(answer.picks or levels), max(bound, answer.bound)
            if self.question.exact:
                return answer.picks, bound, answer.is_proved
            is_done = answer.is_proved and not self._unmet(levels)
            if is_done or not self.deadline.left:
                return self._lowered(highest if self._unmet(levels) else levels, is_done), bound, is_done

    def _lowered(self, levels: list[int], is_cheapest: bool) -> list[int]:
        """In the cheapest allocation, only a step that costs nothing can be left to take."""
        prices = self.question.prices
        for group, allowed in enumerate(self.ranges):
            while levels[group] > allowed[0] and not (
                is_cheapest and prices[levels[group]] > prices[levels[group] - 1]
            ):
                levels[group] -= 1
                if self._unmet(levels):
                    levels[group] += 1
                    break
        return levels

    def conflict(self) -> Diagnostic:
        """Demands that cannot all hold, with none to spare if there is time to find that out."""
        demands, size = self.demands, len(self.demands) // 2
        while size and self.deadline.left:
            for start in reversed(range(0, len(demands), size)):
                fewer = demands[:start] + demands[start + size :]
                if self.deadline.left and self._program(fewer).solve(self.deadline).bound == math.inf:
                    demands = fewer
            size = min(size // 2, max(len(demands) // 2, 1))
        sets = [
            f"{self.elements.describe(d.groups)} must reach {ASILS[d.level]} for `{d.hazard}`" for d in demands[:12]
        ]
        pins = [
            f"{name}={ASILS[level]}" for g, (name, level) in self.pins.items() if any(g in d.groups for d in demands)
        ]
        if len(demands) > len(sets):
            sets.append("...")
        message = f"no allocation exists: {'; '.join(sets)}"
        if pins:
            message += f"; pinned: {', '.join(pins)}"
        help = "`--rule at-least` allows more than is needed" if self.question.exact else ""
        return Diagnostic(Code.NO_SOLUTION, message, None, help)

    def every(self) -> Iterator[tuple[int, ...]]:
        """A search that backs out as soon as a demand is out of reach, or a level is sure to be higher than needed."""
        if sum(projection.count for projection in self.projections) > _MOST_DEMANDS:
            raise LimitError.of(Code.INPUT_LIMIT, f"`--all` needs every cut set, and there are over {_MOST_DEMANDS:,}")
        demands = self.demands or self._unmet([0] * len(self.ranges), _MOST_DEMANDS)
        demands_of: list[list[Demand]] = [[] for _ in self.ranges]
        for demand in demands:
            for group in demand.groups:
                demands_of[group].append(demand)
        levels: list[int] = []

        def total(demand: Demand, end: int) -> int:
            return sum(levels[g] if g < len(levels) else self.ranges[g][end] for g in demand.groups)

        def is_needed(group: int) -> bool:
            return not levels[group] or group in self.pins or any(total(d, 0) <= d.level for d in demands_of[group])

        def is_promising(affected: list[Demand]) -> bool:
            if any(total(d, -1) < d.level or (self.question.exact and total(d, 0) > d.level) for d in affected):
                return False
            touched = {group for demand in affected for group in demand.groups if group < len(levels)}
            return all(map(is_needed, touched | {len(levels) - 1}))

        stack = [(0, level) for level in self.ranges[0]] if self.ranges else []
        while stack and self.deadline.left:
            group, level = stack.pop()
            levels[group:] = [level]
            if is_promising(demands_of[group]):
                if group + 1 == len(self.ranges):
                    yield tuple(levels)
                else:
                    stack += [(group + 1, level) for level in self.ranges[group + 1]]

    def named(self, levels: Levels) -> Allocation:
        elements = self.elements
        asils = dict(
            sorted(
                (name, ASILS[level]) for names, level in zip(elements.members, levels, strict=True) for name in names
            )
        )
        notation = {
            name: f"{asil}({ASILS[elements.highest[name]]})" if ASILS.index(asil) < elements.highest[name] else asil
            for name, asil in asils.items()
        }
        return Allocation(self.program.cost_of(levels), asils, notation)
