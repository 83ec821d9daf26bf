"""The protections of least overhead under which every hazard meets its targets."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ...analysis import analyze_model
from ...analysis.results import Analysis
from ...diagnostics import Code, ModelError
from ...model.names import dotted
from ..choices import Choices, Deadline
from .linear import Inequality, Linear
from .protections import Offer, Option, offers_of, protected

_CURVE_POINTS = 9
_SECONDS_FOR_A_FALLBACK = 2.0


class Design(NamedTuple):
    picks: tuple[int, ...]
    choices: dict[str, Option]
    overhead: float
    analysis: Analysis

    @property
    def protections(self) -> dict[str, str]:
        """The name of each chosen protection, by component."""
        return {component: option.name for component, option in self.choices.items()}

    @property
    def meets_targets(self) -> bool:
        return all(hazard.verdict in ("met", None) for hazard in self.analysis.hazards.values())

    @property
    def pmhf_fit(self) -> float:
        """The highest of any hazard with targets, by the deciding method."""
        method, hazards = self.analysis.model.pmhf_method, self.analysis.hazards.values()
        return max(
            (getattr(h.metrics.pmhf_fit, method) or 0.0 for h in hazards if h.metrics and h.targets), default=0.0
        )


@dataclass
class Exploration:
    """If not `feasible`, `design` is the one that comes nearest. `needed` meets the targets, whatever it costs.

    No design that meets them has less overhead than `bound`; `proved` says that the time limit cut nothing short.
    """

    design: Design
    feasible: bool
    proved: bool
    bound: float
    needed: Design | None
    total_size: float
    curve: list[Design]

    @property
    def optimal(self) -> bool:
        return self.feasible and self.proved

    @property
    def overhead_share(self) -> float | None:
        return self.design.overhead / self.total_size if self.total_size else None

    @property
    def overhead_needed(self) -> float | None:
        return self.needed.overhead if self.needed else None

    @property
    def has_offers(self) -> bool:
        return bool(self.design.picks)


def least_overhead(analysis: Analysis, max_share: float | None, deadline: Deadline) -> Exploration:
    """The cheapest design that meets the targets within `max_share` of all sizes, or else the nearest one."""
    search = _Search(analysis)
    size = math.fsum(part.size or 0 for _, part in analysis.model.root.walk())
    most = math.inf if max_share is None else max_share * size * (1 + 1e-12)
    best, bound, is_proved = search.cheapest(deadline)
    feasible = best is not None and best.overhead <= most
    return Exploration(
        design=best if best and feasible else search.nearest(most, deadline),
        feasible=feasible,
        proved=is_proved or (not feasible and bound > most),
        bound=bound,
        needed=best,
        total_size=size,
        curve=search.curve(),
    )


class _Search:
    def __init__(self, analysis: Analysis) -> None:
        self.analysis, self.offers = analysis, offers_of(analysis.model)
        goals = [hazard for hazard in analysis.hazards.values() if hazard.targets]
        if not goals:
            raise ModelError.of(
                Code.MISSING, "no hazard has targets", None, "give one an ASIL of B, C or D, or `targets`"
            )
        for hazard in goals:
            if not hazard.metrics:
                raise ModelError.of(
                    Code.MISSING, f"hazard `{hazard.name}` has no metrics", None, "`hiphops analyze` says why"
                )
        # `safety_related` holds for every hazard, so it may be set only where it pads none.
        parts = [{row.part for row in hazard.workings.rows} for hazard in analysis.hazards.values()]
        self._related = set.intersection(*parts) if len(parts) == len(analysis.model.hazards) else set()
        self.linears = [Linear(analysis, hazard, self.offers) for hazard in goals]
        self._permanent = [Linear(analysis, h, self.offers, permanent_only=True) for h in goals if h.metrics_by_kind]
        self._designs = {(0,) * len(self.offers): Design((0,) * len(self.offers), {}, 0.0, analysis)}

    def design(self, picks: tuple[int, ...]) -> Design:
        if picks not in self._designs:
            chosen = {dotted(o.path): o.options[pick] for o, pick in zip(self.offers, picks, strict=True) if pick}
            model = protected(self.analysis.model, self.offers, picks, self._related)
            analysis = analyze_model(model, self.analysis.options, list(self.analysis.hazards))
            self._designs[picks] = Design(picks, chosen, self._program(()).cost_of(picks), analysis)
        return self._designs[picks]

    def _program(self, inequalities: Iterable[Inequality]) -> Choices:
        program = Choices([[option.overhead for option in offer.options] for offer in self.offers])
        for terms, limit in inequalities:
            program.require(terms, highest=limit)
        return program

    def _inequalities(self, wary: bool = False) -> list[Inequality]:
        return [inequality for linear in self.linears + self._permanent for inequality in linear.inequalities(wary)]

    def cheapest(self, deadline: Deadline) -> tuple[Design | None, float, bool]:
        """The cheapest design that meets the targets, a bound on its overhead, and whether it is proved.

        Each design that the inequalities admit and the analysis refuses is ruled out, with others like it.
        """
        program, bound = self._program(self._inequalities()), 0.0
        while True:
            answer = program.solve(deadline)
            bound = max(bound, answer.bound)
            if answer.picks is None and answer.is_proved:
                return None, bound, True
            if answer.picks is not None:
                if (design := self.design(answer.picks)).meets_targets:
                    return design, bound, answer.is_proved
                del self._designs[answer.picks]
                program.require(dict.fromkeys(enumerate(answer.picks), 1.0), highest=len(answer.picks) - 1)
                for terms, limit in (
                    inequality for linear in self.linears for inequality in linear.refined(answer.picks)
                ):
                    program.require(terms, highest=limit)
            if not deadline.left:
                return self._fallback(), bound, False

    def _fallback(self) -> Design | None:
        picks = self._program(self._inequalities(wary=True)).solve(Deadline(_SECONDS_FOR_A_FALLBACK)).picks
        designs = [self.design(choice) for choice in (picks, *self._frontier()[-1:]) if choice is not None]
        return next((design for design in designs if design.meets_targets), None)

    def nearest(self, most: float, deadline: Deadline) -> Design:
        """Within the overhead, the design whose worst target is missed by the smallest share."""
        inequalities = self._inequalities()
        program = self._program(inequalities)
        shares = {(g, o): _share(cost, most) for g, costs in enumerate(program.costs) for o, cost in enumerate(costs)}
        program.require(shares, highest=1.0)
        picks = program.solve(Deadline(max(deadline.left, _SECONDS_FOR_A_FALLBACK)), stretched=len(inequalities)).picks
        return self.design(picks or (0,) * len(self.offers))

    def curve(self) -> list[Design]:
        frontier = self._frontier()
        steps = min(len(frontier), _CURVE_POINTS)
        return [self.design(frontier[step * (len(frontier) - 1) // max(steps - 1, 1)]) for step in range(steps)]

    def _frontier(self) -> list[tuple[int, ...]]:
        """From no protection to the best, always taking the step that removes the most PMHF for its overhead."""
        load: defaultdict[tuple[int, int], float] = defaultdict(float)
        for linear in self.linears:
            for key, term in linear.slopes().terms.items():
                load[key] += term
        steps = [step for group, offer in enumerate(self.offers) for step in _hull(group, offer, load)]
        picks = [0] * len(self.offers)
        frontier = [tuple(picks)]
        for _, group, pick in sorted(steps, key=lambda step: step[0]):
            picks[group] = pick
            frontier.append(tuple(picks))
        return frontier


def _share(overhead: float, most: float) -> float:
    """Of the allowed overhead, since the solver's tolerance is absolute. Anything above 1 rules an option out."""
    if overhead > most:
        return 2.0
    return overhead / most if overhead else 0.0


def _hull(group: int, offer: Offer, load: dict[tuple[int, int], float]) -> Iterator[tuple[float, int, int]]:
    """An offer's efficient options in turn, each with its overhead for a unit of load removed."""
    now = 0
    options: Sequence[Option] = offer.options
    while better := [pick for pick in range(len(options)) if load[group, pick] < load[group, now]]:
        price, now = min(
            ((options[p].overhead - options[now].overhead) / (load[group, now] - load[group, p]), p) for p in better
        )
        yield price, group, now
