"""Numeric formulas for an event's probability: Open-PSA's expressions and HiP-HOPS' unavailability models.

A formula is data. It names functions from the tables here, and nothing in it is ever executed.
"""

import math
import operator
from collections.abc import Callable, Iterator, Mapping
from functools import reduce
from itertools import pairwise
from statistics import NormalDist
from typing import Any, NamedTuple


class Apply(NamedTuple):
    function: str
    arguments: tuple["Term", ...]


Term = float | str | Apply  # a string is TIME or the name of a parameter
TIME = "time"


def unavailability(rate: float, repair_rate: float, hours: float, at_start: float = 0.0) -> float:
    total = rate + repair_rate
    if not total:
        return at_start
    return rate / total * -math.expm1(-total * hours) + at_start * math.exp(-total * hours)


def weibull(scale: float, shape: float, shift: float, hours: float) -> float:
    try:
        return -math.expm1(-math.pow(max(hours - shift, 0.0) / scale, shape))
    except OverflowError:
        return 1.0


def since_last_test(hours: float, interval: float) -> float:
    """At the very moment of a test, the test is still to come."""
    elapsed = hours % interval
    return interval if hours > 0 and elapsed < 1e-9 * interval else elapsed


def _periodic_test(rate: float, *rest: float) -> float:
    """(rate, [repair rate,] interval, first test, time); without a repair rate, repair is instant."""
    *repair, interval, first, hours = rest
    if hours <= first:
        return -math.expm1(-rate * hours)
    elapsed = since_last_test(hours - first, interval)
    if not repair:
        return -math.expm1(-rate * elapsed)

    def carry(span: float) -> tuple[float, float]:
        """The probability after `span` is a + b × the probability at the test before it."""
        failed = -math.expm1(-rate * span)
        gap = repair[0] - rate
        mended = (
            repair[0]
            * math.exp(-min(rate, repair[0]) * span)
            * (-math.expm1(-abs(gap) * span) / abs(gap) if gap else span)
        )
        return failed, 1 - mended - failed

    a, b = carry(interval)
    tests = round((hours - first - elapsed) / interval)
    at_test = b**tests * -math.expm1(-rate * first) + a * ((1 - b**tests) / (1 - b) if b != 1 else tests)
    a, b = carry(elapsed)
    return a + b * at_test


def _binomial(rate: float, repair_rate: float, units: float, failed: float, hours: float) -> float:
    one, n = unavailability(rate, repair_rate, hours), _small_count(units)
    return min(sum(math.comb(n, k) * one**k * (1 - one) ** (n - k) for k in range(_small_count(failed), n + 1)), 1.0)


def _poisson(rate: float, running: float, spares: float, hours: float) -> float:
    """More failures than spares. The tail is summed where subtracting from 1 would lose it."""
    mean, first = running * rate * hours, _small_count(spares) + 1
    if not mean:
        return 0.0

    def total(counts: range) -> float:
        return sum(math.exp(k * math.log(mean) - mean - math.lgamma(k + 1)) for k in counts)

    return total(range(first, first + 400)) if mean < first else 1 - total(range(first))


def _dormant(rate: float, repair_time: float, interval: float) -> float:
    exposure = rate * interval
    if not exposure:
        return 0.0
    failed = -math.expm1(-exposure)
    hidden = exposure - failed if exposure > 1e-5 else exposure**2 / 2 * (1 - exposure / 3)
    return (hidden + rate * repair_time * failed) / (exposure + rate * repair_time * failed)


def _bathtub(
    early_shape: float, early_scale: float, early_end: float, scale: float, wear_start: float, wear_shape: float,
    wear_scale: float, hours: float,
) -> float:  # fmt: skip
    hazard = 0.0
    if early_end > 0:
        hazard += math.pow(min(hours, early_end) / early_scale, early_shape)
    if min(hours, wear_start) > early_end:
        hazard += (min(hours, wear_start) - early_end) / scale
    if hours > wear_start:
        hazard += math.pow((hours - wear_start) / wear_scale, wear_shape)
    return -math.expm1(-hazard)


def _small_count(value: float) -> int:
    if value != int(value) or not 0 <= value <= 1000:
        raise ValueError(f"{value:g} is not a whole number from 0 to 1000")
    return int(value)


def _fold(step: Callable[[Any, Any], Any]) -> Callable[..., Any]:
    return lambda *values: reduce(step, values)


def lognormal_shape(first: float, second: float, level: float | None = None) -> tuple[float, float]:
    """(μ, σ) from (mean, error factor, confidence level), or from themselves."""
    if level is None:
        return first, second
    sigma = math.log(second) / abs(NormalDist().inv_cdf(level))
    return math.log(first) - sigma**2 / 2, sigma


def _lognormal_mean(first: float, second: float, level: float | None = None) -> float:
    mu, sigma = lognormal_shape(first, second, level)
    return math.exp(mu + sigma**2 / 2) if level is None else first


def _histogram_mean(*values: float) -> float:
    """(lower bound, then an upper bound and a weight for each bin)."""
    middles = [(a + b) / 2 for a, b in pairwise([values[0], *values[1::2]])]
    return sum(middle * weight for middle, weight in zip(middles, values[2::2], strict=True)) / sum(values[2::2])


class Function(NamedTuple):
    counts: range  # how many arguments it takes
    compute: Callable[..., Any]  # for a distribution, its mean
    takes_arrays: bool = False


_ONE, _TWO, _MANY = range(1, 2), range(2, 3), range(1, 10**6)
ARITHMETIC = {
    "neg": Function(_ONE, operator.neg, True),
    "add": Function(_MANY, _fold(operator.add), True),
    "sub": Function(_MANY, _fold(operator.sub), True),
    "mul": Function(_MANY, _fold(operator.mul), True),
    "div": Function(_MANY, _fold(operator.truediv), True),
    "abs": Function(_ONE, abs, True),
    "mod": Function(_TWO, math.fmod),
    "pow": Function(_TWO, math.pow),
    "min": Function(_MANY, _fold(min)),
    "max": Function(_MANY, _fold(max)),
    "mean": Function(_MANY, lambda *values: sum(values) / len(values), True),
} | {
    name: Function(_ONE, getattr(math, name))
    for name in [
        "acos",
        "asin",
        "atan",
        "ceil",
        "cos",
        "cosh",
        "exp",
        "floor",
        "log",
        "log10",
        "sin",
        "sinh",
        "sqrt",
        "tan",
        "tanh",
    ]
}
CHOICES = {  # a number is true unless it is 0
    "not": Function(_ONE, lambda value: float(not value)),
    "and": Function(_MANY, lambda *values: float(all(values))),
    "or": Function(_MANY, lambda *values: float(any(values))),
    "eq": Function(_TWO, lambda a, b: float(a == b)),
    "df": Function(_TWO, lambda a, b: float(a != b)),
    "lt": Function(_TWO, lambda a, b: float(a < b)),
    "gt": Function(_TWO, lambda a, b: float(a > b)),
    "leq": Function(_TWO, lambda a, b: float(a <= b)),
    "geq": Function(_TWO, lambda a, b: float(a >= b)),
    "ite": Function(range(3, 4), lambda condition, then, otherwise: then if condition else otherwise),
}
LAWS = {
    "exponential": Function(_TWO, lambda rate, hours: -math.expm1(-rate * hours)),
    "GLM": Function(range(4, 5), lambda start, rate, repair, hours: unavailability(rate, repair, hours, start)),
    "Weibull": Function(range(4, 5), weibull),
    "periodic-test": Function(range(4, 6), _periodic_test),
    "binomial": Function(range(5, 6), _binomial),
    "poisson": Function(range(4, 5), _poisson),
    "dormant": Function(range(3, 4), _dormant),
    "bathtub": Function(range(8, 9), _bathtub),
}
DISTRIBUTIONS = {
    "uniform-deviate": Function(_TWO, lambda low, high: (low + high) / 2),
    "normal-deviate": Function(_TWO, lambda mean, _: mean),
    "lognormal-deviate": Function(range(2, 4), _lognormal_mean),
    "gamma-deviate": Function(_TWO, lambda shape, scale: shape * scale),
    "beta-deviate": Function(_TWO, lambda alpha, beta: alpha / (alpha + beta)),
    "histogram": Function(range(3, 10**6, 2), _histogram_mean),
}
FUNCTIONS = ARITHMETIC | CHOICES | LAWS | DISTRIBUTIONS
OPEN_PSA_FUNCTIONS = FUNCTIONS.keys() - {"binomial", "poisson", "dormant", "bathtub"}


def _is_spread(name: str, values: list[float]) -> bool:
    if name == "uniform-deviate":
        return values[0] <= values[1]
    if name == "histogram":
        return all(a <= b for a, b in pairwise([values[0], *values[1::2]])) and min(values[2::2]) >= 0
    if name == "beta-deviate":
        return min(values) > 0
    return values[1] >= (len(values) == 3) and (values[0] > 0 or name in ("normal-deviate", "lognormal-deviate"))


def subterms(term: Term) -> Iterator[Term]:
    yield term
    if isinstance(term, Apply):
        for argument in term.arguments:
            yield from subterms(argument)


def reached_terms(term: Term, parameters: Mapping[str, Term]) -> Iterator[Term]:
    """The subterms of a formula and of each parameter that it rests on."""
    waiting, seen = [term], set()
    while waiting:
        for part in subterms(waiting.pop()):
            yield part
            if isinstance(part, str) and part in parameters and part not in seen:
                seen.add(part)
                waiting.append(parameters[part])


class Evaluator:
    """The values of formulas at one time, with each distribution at its mean."""

    def __init__(self, parameters: Mapping[str, Term], hours: float) -> None:
        self._parameters = parameters
        self._values: dict[str, Any] = {TIME: hours}

    def value(self, term: Term) -> Any:
        """Raises ValueError or ArithmeticError outside a function's domain, and KeyError for an unknown name."""
        if isinstance(term, Apply) and term.function == "ite":
            return self._choice(term)
        if isinstance(term, Apply):
            return self.apply(term, [self.value(argument) for argument in term.arguments])
        if isinstance(term, str):
            if term not in self._values:
                self._values[term] = self.value(self._parameters[term])
            return self._values[term]
        return term

    def _choice(self, term: Apply) -> Any:
        """The branch that is not taken need not have a value, as in `ite(x > 0, 1 / x, 0)`."""
        values = [self.value(term.arguments[0])]
        for branch, when in zip(term.arguments[1:], (True, False), strict=True):
            try:
                values.append(self.value(branch))
            except (ValueError, ArithmeticError):
                if isinstance(values[0], int | float) and bool(values[0]) == when:
                    raise
                values.append(math.nan)
        return self.apply(term, values)

    def apply(self, term: Apply, values: list[Any]) -> Any:
        if term.function in LAWS and min(values) < 0:
            raise ValueError(f"`{term.function}` has a negative argument")
        if term.function == "GLM" and values[0] > 1:
            raise ValueError("the first argument of `GLM` is a probability, and is above 1")
        if term.function == "Weibull" and not values[1]:
            raise ValueError("the shape of `Weibull` is 0")
        if term.function in DISTRIBUTIONS and not _is_spread(term.function, values):
            raise ValueError(f"the arguments of `{term.function}` describe no distribution")
        return FUNCTIONS[term.function].compute(*values)
