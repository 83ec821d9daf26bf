"""An event's law: its expression, and what that does not say of how often the event occurs."""

from collections.abc import Mapping
from contextlib import suppress
from typing import NamedTuple

from ...model.formulas import TIME, Apply, Evaluator, Term, reached_terms
from ...model.laws import is_renewed
from ...model.quantities import HOURS_PER_YEAR
from ...model.system import Law

_RATE_ARGUMENT = {"exponential": 0, "GLM": 1, "periodic-test": 0}


class _Failures(NamedTuple):
    rate: float
    are_mended: bool


def mean_of(term: Term, parameters: Mapping[str, Term], hours: float = HOURS_PER_YEAR) -> float | None:
    """None for a broken formula, which synthesis reports."""
    with suppress(ValueError, ArithmeticError, RecursionError, KeyError):
        return float(Evaluator(parameters, hours).value(term))
    return None


def law_of(term: Term, parameters: Mapping[str, Term]) -> Law:
    """A formula keeps its failure rate beside it, where it has one, for the frequency and the metrics."""
    match term:
        case float() if 0 <= term <= 1:
            return Law(probability=term)
        case Apply("exponential", (float(rate), time)) if rate >= 0 and (interval := _test_interval(time)):
            return Law(rate=rate, test_interval=interval)
        case Apply("Weibull", (float(scale), float(shape), 0.0, time)) if min(scale, shape) > 0 and (
            interval := _test_interval(time)
        ):
            return Law(weibull=(shape, scale), test_interval=interval)
    failures = _failures(term, parameters)
    if failures is None:
        return Law(formula=term)
    return renewed_law(term, failures.rate) if failures.are_mended else Law(rate=failures.rate, formula=term)


def share_of_law(share: Term, total: Term, parameters: Mapping[str, Term]) -> Law:
    """The law of share × total. Where the total is mended, its slope says too little, so it keeps a rate."""
    formula = Apply("mul", (share, total))
    failures, fraction = _failures(total, parameters), mean_of(share, parameters)
    if failures and failures.are_mended and fraction is not None:
        return renewed_law(formula, fraction * failures.rate)
    return Law(formula=formula)


def renewed_law(probability: Term, rate: float) -> Law:
    """The law of an event that can occur again and again, which the PMHF must know.

    A `GLM` at time 0 says so, and equals its first argument.
    """
    law = Law(rate=rate, formula=probability)
    return law if is_renewed(law) or not rate else Law(rate=rate, formula=Apply("GLM", (probability, rate, 0.0, 0.0)))


def _failures(term: Term, parameters: Mapping[str, Term]) -> _Failures | None:
    """None unless the term is a built-in law with a constant rate."""
    if mean_of(term, parameters) is None:
        return None
    built_in = _behind_names(term, parameters)
    if not (isinstance(built_in, Apply) and built_in.function in _RATE_ARGUMENT):
        return None
    *figures, time = built_in.arguments
    rate = mean_of(figures[_RATE_ARGUMENT[built_in.function]], parameters)
    if rate is None or any(TIME in reached_terms(figure, parameters) for figure in figures):
        return None
    time = _behind_names(time, parameters)
    if time == TIME:
        return _Failures(rate, are_mended=built_in.function != "exponential")
    if _test_interval(time) or TIME not in reached_terms(time, parameters):  # a fixed time is that between tests
        return _Failures(rate, are_mended=True)
    return None


def _behind_names(term: Term, parameters: Mapping[str, Term]) -> Term:
    while isinstance(term, str) and term != TIME:
        term = parameters[term]
    return term


def _test_interval(time: Term) -> float | None:
    """The interval, if this is the time just before a test as we export it."""
    match time:
        case Apply("min", (float(interval), other)) if other == TIME and interval > 0:
            return interval
    return None
