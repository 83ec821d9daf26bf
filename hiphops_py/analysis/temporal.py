"""The probability of a hazard to which the order of events matters.

Each core's outputs have a joint distribution, which a Markov chain gives. Independent *stand-ins* spell that distribution
out, so the diagram of the static rest sums over it like over any events.
"""

import math
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from ..logic.graph import AND, EVENT, FALSE, NOT, OR, TRUE, Graph, reachable
from ..logic.race import Resources
from ..logic.solver import solve
from ..logic.temporal.bound import static_bound
from ..logic.temporal.chain import Chain, NotMarkov, Values
from ..logic.temporal.cores import Core, split
from ..logic.temporal.dynamics import Lifetime, Timing
from ..logic.temporal.lone_spare import lone_spare
from ..logic.temporal.transient import is_integrable
from ..model.laws import Clock
from ..model.system import Law, Model
from ..synthesis.events import Event
from ..synthesis.tree import Tree
from .quantify import Importance, importance_of, probabilities_of
from .solved_core import STEP, SolvedCore
from .unavailability import Unavailability, negated_among, unavailability_of
from .uncertainty import is_uncertain

LawOf = Callable[[Event], Law]


class Search(NamedTuple):
    """What finding the chains may cost. `chains` keeps them, so that identical cores are explored once."""

    resources: Resources
    most_states: int
    tell: Callable[[int], None]
    chains: dict[Hashable, SolvedCore]


class Obstacle(NamedTuple):
    """An event for which its core has no chain, and so stands as its static bound."""

    event: Event
    reason: str


class TemporalProbability:
    """Of a root in `tree.dynamics`. `law_of` may put other laws in place of the events' own. Raises MemoryError.

    If it is to be `sampled`, an uncertain figure is an obstacle too, since a chain is solved for one set of figures.
    It is exact unless there are `obstacles`, which make it an upper bound, or states were left `unexplored`.
    """

    def __init__(
        self, tree: Tree, root: int, model: Model, search: Search, law_of: LawOf | None = None, *, sampled: bool = False
    ) -> None:
        self._sampled = sampled
        self._tree, self._model, self._search, self._law_of = tree, model, search, law_of
        self.obstacles: list[Obstacle] = []
        self.solved: list[tuple[Core, SolvedCore]] = []
        parts = split(tree, tree.dynamics[root], root, self._is_exponential)
        for core in parts.cores:
            if solved := self._solve(core):
                self.solved.append((core, solved))
        graph, top = parts.graph, parts.root
        outputs = {node for core, _ in self.solved for node in core.read_as}
        if self.obstacles:
            top = static_bound(graph, parts.dynamics, top, lambda kind, below, _: graph.add(kind, below), outputs)
        above = [() if node in outputs else arguments for node, arguments in enumerate(graph.arguments)]
        self.has_negation = any(graph.operators[node] == NOT for node in reachable(above, [top]))
        self._stand_ins = [_put_stand_ins(graph, core, solved) for core, solved in self.solved]
        made = {
            node: Event("", "external", Law(course=partial(solved.stand_in, index)))
            for nodes, (_, solved) in zip(self._stand_ins, self.solved, strict=True)
            for index, node in enumerate(nodes)
        }
        solution = solve(graph, top, search.resources, with_cut_sets=False)
        self.function, self._index_of = solution.function, {node: i for i, node in enumerate(solution.events)}
        self._negated = partial(negated_among, graph, top, solution.events)
        self.events = [made.get(node) or self._event(node) for node in solution.events]

    def _event(self, node: int) -> Event:
        event = self._tree.event_at(node)
        return replace(event, law=self._law_of(event)) if self._law_of else event

    def _is_exponential(self, node: int) -> bool:
        event = self._event(node)
        return bool(event.law.rate) and not self._obstacle(event)

    def _obstacle(self, event: Event) -> str:
        return _obstacle_in(event) or ("is uncertain" if self._sampled and is_uncertain(event) else "")

    def _solve(self, core: Core) -> SolvedCore | None:
        events = {leaf: list(map(self._event, nodes)) for leaf, nodes in core.events.items()}
        every = (event for members in events.values() for event in members)
        if obstacles := [Obstacle(event, reason) for event in every if (reason := self._obstacle(event))]:
            self.obstacles += obstacles
            return None
        lifetimes = {leaf: _lifetime_of(members) for leaf, members in events.items()}
        search, hours = self._search, self._model.mission_time
        for leaf, lifetime in lifetimes.items():
            if not is_integrable(lifetime, core.dynamics.timings.get(leaf, Timing()).dormancy, hours):
                self.obstacles.append(Obstacle(events[leaf][0], "has a law that is too steep to integrate"))
                return None
        key = core.shape, tuple(lifetimes.items()), hours
        if key not in search.chains:
            try:
                chain = Chain(core, lifetimes, hours, search.most_states, search.tell)
                search.chains[key] = SolvedCore(chain, lifetimes, hours)
            except NotMarkov as error:
                if not (spare := lone_spare(core, lifetimes)):
                    self.obstacles.append(Obstacle(events[error.leaf][0], "ages by a Weibull law whose clock waits"))
                    return None
                search.chains[key] = SolvedCore(spare, lifetimes, hours)
        return search.chains[key]

    @property
    def events_in_chains(self) -> list[Event]:
        """As the tree has them."""
        return [
            self._tree.event_at(node) for core, _ in self.solved for nodes in core.events.values() for node in nodes
        ]

    def events_at_the_end(self) -> list[Event]:
        """`events`, with a fixed probability for each stand-in."""
        hours = self._model.mission_time
        return [
            replace(event, law=Law(probability=event.law.course(hours))) if event.law.course else event
            for event in self.events
        ]

    @property
    def is_quantified(self) -> bool:
        known = probabilities_of(self.events, Clock(self._model))
        return all(known[index] is not None for index in self.function.support())

    def unexplored(self, hours: float) -> float:
        """The probability that some core is in a state that was not explored."""
        shares = [float(solved.distribution(hours)[-1]) for _, solved in self.solved]
        return 1.0 if max(shares, default=0) >= 1 else -math.expm1(math.fsum(math.log1p(-share) for share in shares))

    def range(self, hours: float | None = None) -> tuple[float, float]:
        """With the unexplored states counted as working, and as failed. With no time given, as it is reported."""
        unexplored = self.unexplored(self._model.mission_time if hours is None else hours)
        lower = self.function.probability(self._chances(hours)) * (1 - unexplored)
        return lower, min(lower + unexplored, 1.0)

    def _chances(self, hours: float | None) -> list[float]:
        return [chance or 0.0 for chance in probabilities_of(self.events, Clock(self._model, hours))]

    def frequency(self, hours: float | None = None) -> float:
        """The flow into the failed states. As for an event, a core's flow out of them cancels nothing."""
        clock, chances = Clock(self._model, hours), self._chances(hours)
        slopes = self.function.sensitivities(chances)[1]
        flows = [
            slope * clock.frequency(event.law, chance, event.risk_time)
            for event, chance, slope in zip(self.events, chances, slopes, strict=True)
            if not event.law.course
        ]
        now = self._model.mission_time if hours is None else hours
        step = max(STEP * (now or self._model.mission_time), math.ulp(0.0))  # it may underflow
        times = [now - step * back for back in range(3)] if now else [step * ahead for ahead in (2, 1, 0)]
        for (_, solved), core_slopes in zip(self.solved, self._slopes_by_core(slopes), strict=True):
            last, middle, first = (
                np.array([solved.stand_in(i, time) for i in range(len(core_slopes))]) for time in times
            )
            flows.append(float(core_slopes @ (3 * last - 4 * middle + first)) / (2 * step))
        return math.fsum(flow for flow in flows if flow > 0)

    def _slopes_by_core(self, slopes: Sequence[float]) -> Iterator[Values]:
        for nodes in self._stand_ins:
            yield np.array([slopes[self._index_of[node]] if node in self._index_of else 0.0 for node in nodes])

    def importances(self) -> list[Importance]:
        """Within a core, an event's Birnbaum importance is the slope by the probability that it would have alone.

        The hazard is not linear in that, so the measures that take it as certain or impossible are left out there.
        """
        clock, hours, chances = Clock(self._model), self._model.mission_time, self._chances(None)
        total, slopes = self.function.sensitivities(chances)
        outside = [index for index in self.function.support() if not self.events[index].law.course]
        rows = [importance_of(self.events[index], chances[index], slopes[index], total) for index in outside]
        for (core, solved), core_slopes in zip(self.solved, self._slopes_by_core(slopes), strict=True):
            for leaf, nodes in core.events.items():
                slope = float(core_slopes @ solved.slopes(leaf, hours))
                for event in map(self._event, nodes):
                    chance = clock.probability(event.law) or 0.0
                    is_fixed = event.law.probability is not None
                    birnbaum = slope
                    if not is_fixed:
                        birnbaum = slope / (1 - chance) if chance < 1 else 0.0
                    row = importance_of(event, chance, birnbaum, total)
                    rows.append(row if is_fixed else row._replace(raw=None, rrw=None))
        return sorted(rows, key=lambda row: row.name)

    def unavailability(self) -> Unavailability | None:
        return unavailability_of(self.function, self.events, self.range()[1], self._model, self._negated)


def _obstacle_in(event: Event) -> str:
    """Why no chain can hold the event, if so. A repair would give another chance at the bad order."""
    law = event.law
    if law.repair_time or law.test_interval:
        return "is repaired or tested"
    if law.visits:
        return "is maintained"
    if law.formula is not None:
        return "has a formula"
    if law.probability is not None:
        return ""
    if law.rate is None and law.weibull is None:
        return "has no figure"
    if event.transient and law.rate != 0:
        return "is transient"
    return "has a risk time of its own" if event.risk_time is not None and not event.is_hastened else ""


def _lifetime_of(events: list[Event]) -> Lifetime:
    """Of their OR. Only events with constant rates are joined."""
    law = events[0].law
    if law.probability is not None or law.weibull:
        return Lifetime(weibull=law.weibull, probability=law.probability)
    return Lifetime(rate=math.fsum(event.law.rate or 0.0 for event in events))


def _put_stand_ins(graph: Graph, core: Core, solved: SolvedCore) -> list[int]:
    """Makes the core's outputs static gates over new events, which are returned."""
    *patterns, likeliest = solved.patterns
    stand_ins = [graph.add(EVENT) for _ in patterns]
    for place, output in enumerate(core.read_as):
        node = TRUE if likeliest[place] else FALSE
        for stand_in, pattern in zip(reversed(stand_ins), reversed(patterns), strict=True):
            node = (
                graph.add(OR, [stand_in, node])
                if pattern[place]
                else graph.add(AND, [graph.add(NOT, [stand_in]), node])
            )
        graph.operators[output], graph.arguments[output] = OR, [node]
    return stand_ins
