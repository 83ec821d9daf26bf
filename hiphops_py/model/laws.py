"""An event's probability and frequency at a time."""

import math

from .formulas import Apply, Evaluator, Term, since_last_test, subterms, unavailability, weibull
from .system import Law, Model

_STEP = 1e-6


class Clock:
    """Evaluates laws at one time of the mission. With no time given, it gives the figures that are reported:
    those at the end, except that a tested event is taken just before a test.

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
        return weibull(law.weibull[1], law.weibull[0], 0, hours) if law.weibull else None

    def frequency(self, law: Law, probability: float, risk_time: float | None = None) -> float:
        """Failures per hour: the hazard rate, times the chance of still working."""
        if law.rate is not None:
            return law.rate * (1 - probability)
        hours = self.age(law, risk_time)
        if law.weibull and hours and probability < 1:
            shape, scale = law.weibull
            return shape / scale * math.pow(hours / scale, shape - 1) * (1 - probability)
        if law.formula is None or not hours:
            return 0.0
        if isinstance(law.formula, Apply) and law.formula.function == "binomial":
            return self._group_frequency(law.formula, hours)
        return max(probability - self._formula(law.formula, hours * (1 - _STEP)), 0.0) / (hours * _STEP)

    def _group_frequency(self, formula: Apply, hours: float) -> float:
        """One unit short of failing, and then one more fails. With repair this is more than the slope."""
        rate, repair, units, failed, at = map(self._evaluator(hours).value, formula.arguments)
        one, down = unavailability(rate, repair, at), int(failed) - 1
        if not 0 <= down < units:
            return 0.0
        return float(math.comb(int(units), down) * one**down * (1 - one) ** (units - down) * (units - down) * rate)

    def _evaluator(self, hours: float) -> Evaluator:
        return self._evaluators.setdefault(hours, Evaluator(self._model.parameters, hours))

    def _formula(self, formula: Term, hours: float) -> float:
        """A formula was checked at the mission's end. Where it has no value earlier, the event is taken as certain."""
        try:
            return min(max(float(self._evaluator(hours).value(formula)), 0.0), 1.0)
        except (ValueError, ArithmeticError):
            return 1.0


def is_renewed(law: Law) -> bool:
    """Whether the event can be mended during the mission, so that it may occur more than once."""
    if law.repair_time or law.test_interval:
        return True
    mending = ("GLM", "periodic-test", "binomial", "dormant")
    return law.formula is not None and any(
        isinstance(t, Apply) and t.function in mending for t in subterms(law.formula)
    )
