"""An event's probability and frequency at a time."""

import math
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace

from .formulas import TIME, Apply, Evaluator, Term, reached_terms, since_last_test, unavailability
from .maintenance import accumulated_hazard, effective_age, visits_before
from .system import NOTHING, Law, Model

_STEP = 1e-6
_NEVER = 1e-200  # a Weibull scale divided by less would overflow
_MENDING = ("GLM", "periodic-test", "binomial", "dormant")  # the functions that have repair or tests inside them


class Clock:
    """Evaluates laws at one time of the mission. With no time given, it gives the figures that are reported:
    those at the end, except that a tested event is taken just before a test, and a maintained one before a visit
    if it is worse then.

    A component's own `risk_time` stands in for the mission time, so its clock runs at another pace.
    """

    def __init__(self, model: Model, hours: float | None = None) -> None:
        self._model = model
        self._reported = hours is None
        self._hours = model.mission_time if hours is None else hours
        self._evaluators: dict[float, Evaluator] = {}

    def age(self, law: Law, risk_time: float | None) -> float:
        """For how long the event has been able to occur unseen."""
        hours = self._hours if risk_time is None else self._hours * risk_time / self._model.mission_time
        if law.test_interval is None:
            return hours
        return min(hours, law.test_interval) if self._reported else since_last_test(hours, law.test_interval)

    def probability(self, law: Law, risk_time: float | None = None) -> float | None:
        if law.probability is not None:
            return law.probability
        hours = self.age(law, risk_time)
        if law.formula is not None:
            return self._formula(law.formula, hours)
        if law.rate is not None:
            if law.repair_time is None:
                return -math.expm1(-law.rate * hours)
            return unavailability(law.rate, 1 / law.repair_time, hours)
        if law.weibull:
            return -math.expm1(-self.weibull_hazard(law, risk_time))
        return law.course(hours) if law.course else None

    def weibull_hazard(self, law: Law, risk_time: float | None) -> float:
        """The accumulated hazard of a Weibull law, whose probability is 1 - exp(-hazard)."""
        assert law.weibull
        return max([accumulated_hazard(law.weibull, law.visits, hours) for hours in self._moments(law, risk_time)])

    def _moments(self, law: Law, risk_time: float | None) -> list[float]:
        """The times of which the worst counts. From visit to visit, a figure only rises or only falls."""
        hours = self.age(law, risk_time)
        if law.visits and self._reported and (count := visits_before(hours, law.visits.interval)):
            return [law.visits.interval, count * law.visits.interval, hours]
        return [hours]

    def frequency(self, law: Law, probability: float, risk_time: float | None = None) -> float:
        """Failures per hour of the mission: the hazard rate, times the chance of still working."""
        return self._own_frequency(law, probability, risk_time) * pace(self._model, risk_time)

    def _own_frequency(self, law: Law, probability: float, risk_time: float | None) -> float:
        """Per hour of the event's own clock. Of a formula and a rate beside it, the higher counts."""
        by_rate = (law.rate or 0.0) * (1 - probability)
        if law.weibull is None and law.formula is None:
            return by_rate
        hours = self.age(law, risk_time)
        if not hours * _STEP or probability >= 1:
            return by_rate
        if law.weibull:
            shape, scale = law.weibull
            ages = [effective_age(law.visits, at) if law.visits else at for at in self._moments(law, risk_time)]
            return shape / scale * max([math.pow(age / scale, shape - 1) for age in ages]) * (1 - probability)
        assert law.formula is not None
        step = hours * _STEP
        earlier = _BeforeFailures(self._model.parameters, self._evaluator(hours), step, has_rate=law.rate is not None)
        return max((self._formula(law.formula, hours) - _probability(earlier, law.formula)) / step, by_rate)

    def _evaluator(self, hours: float) -> Evaluator:
        return self._evaluators.setdefault(hours, Evaluator(self._model.parameters, hours))

    def _formula(self, formula: Term, hours: float) -> float:
        return _probability(self._evaluator(hours), formula)


def erlang_events(modes: Iterable[str]) -> set[str]:
    """The events of which some of these modes are the phases, by the names that the Galileo reader gives them."""
    return {match[1] for name in modes if (match := re.fullmatch(r"(.+) \(phase 2\)'*", name))}


def _probability(evaluator: Evaluator, formula: Term) -> float:
    """A formula was checked at the mission's end. Where it has no value earlier, the event is taken as certain."""
    try:
        return min(max(float(evaluator.value(formula)), 0.0), 1.0)
    except (ValueError, ArithmeticError):
        return 1.0


class _BeforeFailures(Evaluator):
    """Evaluates formulas as they would be without the failures of the last `step` hours, but with the repairs.

    Under repair a probability levels off while failures go on, so its slope alone is not the frequency. A function
    whose time stands still goes on failing too, unless the law `has_rate` to say how often.
    """

    def __init__(self, parameters: Mapping[str, Term], now: Evaluator, step: float, has_rate: bool) -> None:
        super().__init__(parameters, now.value(TIME) - step)
        self._now, self._standing_step = now, 0.0 if has_rate else step

    def apply(self, term: Apply, values: list[float]) -> float:
        if term.function not in _MENDING:
            return float(super().apply(term, values))
        arguments = [self._now.value(argument) for argument in term.arguments]
        probability = self._now.apply(term, arguments)
        elapsed = max(arguments[-1] - values[-1], 0.0) or self._standing_step  # its time may be a multiple of ours
        if term.function == "binomial":
            return float(probability - elapsed * _group_frequency(*arguments))
        rate = arguments[1] if term.function == "GLM" else arguments[0]
        return float(probability - elapsed * rate * (1 - probability))


def _group_frequency(rate: float, repair_rate: float, units: float, failed: float, hours: float) -> float:
    """One unit short of failing, and then one more fails."""
    one, down = unavailability(rate, repair_rate, hours), int(failed) - 1
    if not 0 <= down < units:
        return 0.0
    return float(math.comb(int(units), down) * one**down * (1 - one) ** (units - down) * (units - down) * rate)


def thinned(law: Law, share: float) -> Law:
    """The law of only that share of the failures."""
    if law.probability is not None:
        return replace(law, probability=law.probability * share)
    if law.weibull:
        shape, scale = law.weibull
        stretch = share ** (1 / shape)
        return replace(law, weibull=(shape, scale / stretch)) if stretch > _NEVER else Law(rate=0.0)
    if law.formula is not None:
        law = replace(law, formula=Apply("mul", (share, law.formula)))
    return law if law.rate is None else replace(law, rate=law.rate * share)


def pace(model: Model, risk_time: float | None) -> float:
    """The hours of a component's own clock in one hour of the mission."""
    return 1.0 if risk_time is None else risk_time / model.mission_time


def mending_terms(law: Law, parameters: Mapping[str, Term]) -> Iterator[Apply]:
    """The parts of a law's formula, and of the parameters that it uses, that repair or test."""
    terms = () if law.formula is None else reached_terms(law.formula, parameters)
    return (term for term in terms if isinstance(term, Apply) and term.function in _MENDING)


def is_renewed(law: Law, parameters: Mapping[str, Term] = NOTHING) -> bool:
    """Whether the event can be mended during the mission, so that it may occur more than once."""
    if law.repair_time or law.test_interval or (law.visits and law.visits.restores):
        return True
    return law.formula is not None and any(mending_terms(law, parameters))
