"""What an analysis finds."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from ..diagnostics import Code, Diagnostic
from ..logic.race import Resources
from ..logic.solver import Solution
from ..model.laws import Clock, is_renewed
from ..model.system import Asil, Model
from ..synthesis import FaultTrees
from ..synthesis.events import Event
from ..synthesis.maintenance import Schedule
from .cut_sets import CutSets
from .fmeda import Parts, Row
from .metrics import Metrics, Target, Verdict, verdict_of
from .options import Options
from .quantify import Importance, frequency_of, probabilities_of
from .renewal import Renewal
from .roles import FaultClass, FewestFaults, Role
from .unavailability import Unavailability
from .uncertainty import Uncertainty

if TYPE_CHECKING:
    from .temporal import TemporalProbability
    from .together import Together

_MOST_UNRELATED_ROWS = 100_000
NO_ORDER = -1  # as the `order` of a Range


class Approximations(NamedTuple):
    """What other tools print for the probability. Both use all the minimal cut sets."""

    rare_event: float
    esary_proschan: float


class Range(NamedTuple):
    """What was proved of a hazard that did not fit in memory: its probability, and its cut sets up to `order`.

    An `order` of -1 says that the bounds rest on no cut sets, as when a Markov chain has too many states.
    """

    lower: float
    upper: float
    order: int


@dataclass
class Workings:
    """What lies behind a hazard's figures, for the reports and studies that go further."""

    model: Model
    trees: FaultTrees | None = None
    resources: Resources | None = None
    events: list[Event] = field(default_factory=list)
    solution: Solution | None = None
    covered: FewestFaults | None = None
    bare: FewestFaults | None = None
    leaky: FewestFaults | None = None
    roles: dict[Event, Role] = field(default_factory=dict)
    rows: list[Row] = field(default_factory=list)
    renewals: dict[Event, Renewal] = field(default_factory=dict)
    lacks_long_sequences: bool = False  # the search gave up, so a fault in no cut set may still be in one
    temporal: "TemporalProbability | None" = None  # where order matters, `solution` is only that of the static bound

    @property
    def forms(self) -> list[FewestFaults]:
        """The cut sets of the tree with its mechanisms, without them, and just short of full coverage."""
        return list(dict.fromkeys(filter(None, (self.covered, self.bare, self.leaky))))

    def cut_set_of(self, event: Event) -> list[Event]:
        """The cut set behind a fault's class: with the mechanisms, unless only another form of the tree explains it."""
        explaining = min(self.forms, key=lambda form: form.faults.get(event, math.inf))
        return [other for other in explaining.cut_set(event) if other.kind != "uncovered" or other.law.probability]


@dataclass(repr=False)
class HazardResult:
    """One hazard's results. Whatever does not apply, or rests on an unquantified event, is None."""

    name: str
    asil: Asil | None
    description: str
    workings: Workings
    probability: float | None = None
    frequency: float | None = None
    approximations: Approximations | None = None
    cut_sets: CutSets | None = None
    bounds: Range | None = None
    uncertainty: Uncertainty | None = None
    events: list[Importance] = field(default_factory=list)
    metrics: Metrics | None = None
    metrics_by_kind: dict[str, Metrics] = field(default_factory=dict)  # permanent and transient, if there are both
    targets: dict[str, Target] = field(default_factory=dict)
    open_warnings: int = 0  # those that bear on it, and that nobody has accepted
    own_targets: bool = False  # one of them is weaker than its ASIL's
    unavailability: Unavailability | None = None

    @property
    def verdict(self) -> Verdict | None:
        """Whether its targets are "met", "missed" or "undecided"; None if it has none."""
        return verdict_of(self.targets)

    @property
    def is_mended(self) -> bool:
        """Whether one of its events is repaired or tested."""
        return any(is_renewed(event.law, self.workings.model.parameters) for event in self.workings.events)

    def probability_at(self, hours: float) -> float | None:
        """The probability at a time of the mission."""
        solution = self.workings.solution
        if self.probability is None or solution is None:
            return None
        if self.workings.temporal:
            return self.workings.temporal.range(hours)[1]
        known = probabilities_of(self.workings.events, Clock(self.workings.model, hours))
        return solution.function.probability([chance or 0.0 for chance in known])

    def failure_rate_at(self, hours: float) -> float | None:
        """How often per hour the hazard comes true at a time of the mission, given that it does not hold yet."""
        solution, events, clock = self.workings.solution, self.workings.events, Clock(self.workings.model, hours)
        if self.probability is None or solution is None:
            return None
        if temporal := self.workings.temporal:
            total, frequency = temporal.range(hours)[1], temporal.frequency(hours)
        else:
            chances = [chance or 0.0 for chance in probabilities_of(events, clock)]
            total, slopes = solution.function.sensitivities(chances)
            frequency = frequency_of(events, chances, slopes, clock)
        return frequency / (1 - total) if total < 1 else None

    def over_time(self, steps: int = 10) -> list[tuple[float, float]] | None:
        """The probability at even steps from the start of the mission to its end."""
        if self.probability is None or self.workings.solution is None:
            return None
        times = [self.workings.model.mission_time * step / steps for step in range(steps + 1)]
        if all(event.law.probability is not None for event in self.workings.events):
            return [(hours, self.probability) for hours in times]
        return [(hours, self.probability_at(hours) or 0.0) for hours in times]

    def __repr__(self) -> str:
        return f"<Hazard {self.name!r}: probability {self.probability}, {self.cut_sets}>"


class Effect(NamedTuple):
    """What a fault does to one hazard. `faults` is the fewest in a cut set that holds it."""

    hazard: str
    faults: int
    fault_class: FaultClass

    @property
    def direct(self) -> bool:
        return self.faults == 1


class FmeaRow(NamedTuple):
    source: Event
    effects: list[Effect]
    analysed: bool = True  # if not, having no effects does not make it safe

    @property
    def event(self) -> str:
        return self.source.name


@dataclass(repr=False)
class Analysis:
    """The results of one model."""

    trees: FaultTrees
    options: Options
    parts: Parts
    hazards: dict[str, HazardResult]
    diagnostics: tuple[Diagnostic, ...]
    maintenance: dict[str, Schedule] | None = None  # by part, the schedule that was analysed

    @property
    def model(self) -> Model:
        return self.trees.design.model

    @property
    def limit_reached(self) -> bool:
        return any(diagnostic.code == Code.MEMORY_LIMIT for diagnostic in self.diagnostics)

    @property
    def worst_first(self) -> list[HazardResult]:
        """The hazards by verdict. Among those that are met, the ones with open warnings come first."""

        def rank(hazard: HazardResult) -> tuple[int, int]:
            doubts = hazard.open_warnings if hazard.verdict == "met" else 0
            return ("missed", "undecided", "met", None).index(hazard.verdict), -doubts

        return sorted(self.hazards.values(), key=rank)

    @property
    def lists_unrelated_parts(self) -> bool:
        """Whether the FMEDAs also list the parts that are not safety-related.

        One for each of many hazards, each with every part, would grow with the square of the model.
        """
        return (len(self.hazards) - 1) * len(self.trees.design.events) <= _MOST_UNRELATED_ROWS

    @property
    def assumed_failures(self) -> bool:
        return any(diagnostic.code == Code.ASSUMED_FAILURES for diagnostic in self.diagnostics)

    @cached_property
    def fmea(self) -> list[FmeaRow] | None:
        """Every fault with its effects, by name. None without all cut sets, when an empty row would look safe."""
        if not self.options.cut_sets or any(hazard.workings.covered is None for hazard in self.hazards.values()):
            return None
        effects: dict[Event, list[Effect]] = {
            event: [] for event in self.trees.design.events if event.kind != "condition"
        }
        for name, hazard in sorted(self.hazards.items()):
            for event, role in hazard.workings.roles.items():
                if role.faults and event.kind != "condition":
                    effects.setdefault(event, []).append(Effect(name, role.faults, role.fault_class))
        rows = []
        is_complete = 0 < len(self.hazards) == len(self.model.hazards) and not any(
            hazard.workings.lacks_long_sequences for hazard in self.hazards.values()
        )
        for event in sorted(effects, key=lambda event: event.name):
            is_safe = is_complete and event not in self.trees.unfollowed
            rows.append(FmeaRow(event, effects[event], analysed=bool(effects[event]) or is_safe))
        return rows

    @cached_property
    def together(self) -> "Together | None":
        """The metrics of all the goals that have targets, taken together; None with fewer than two."""
        from .together import goals_together

        return goals_together(self.hazards.values())

    def fmeda(self, hazard: HazardResult) -> Iterator[Row]:
        """The safety-related rows, then those of all other parts. The assumed loss of a block has only its own."""
        if hazard.workings.covered:
            yield from hazard.workings.rows
            if self.lists_unrelated_parts and not self.model.hazards[hazard.name].assumed:
                yield from self.parts.other_rows(hazard.workings.rows)
