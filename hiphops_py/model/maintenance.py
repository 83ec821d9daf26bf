"""What preventive maintenance makes of a Weibull law. The formulas are our own; docs/maintenance.md derives them."""

import math
from functools import lru_cache
from itertools import accumulate

from ..diagnostics import limits
from .system import Component, Model, Visits

Weibull = tuple[float, float]  # shape, scale
_ROUNDING = 1e-9  # of an interval
_LOG_STEP = 0.01
_LOG_TIMES = range(-3000, 5000)  # in steps, round the shortest scale


def visits_before(hours: float, interval: float) -> int:
    """A visit at that very moment is still to come, so none is made at the end of a mission.

    >>> visits_before(1000, 300), visits_before(1000, 200), visits_before(0.1 * 3, 0.1)
    (3, 4, 2)
    """
    return max(math.ceil(hours / interval - _ROUNDING) - 1, 0)


def effective_age(visits: Visits, hours: float) -> float:
    """The age of a part after these hours. Each visit takes back a share of the age gained since the one before."""
    return hours - visits.improvement * visits.interval * visits_before(hours, visits.interval)


def accumulated_hazard(weibull: Weibull, visits: Visits | None, hours: float) -> float:
    """The integral of the hazard rate: since the start, or since the last visit if that restores a failed part."""
    if visits is None:
        return _gained(weibull, 0.0, hours)
    count = visits_before(hours, visits.interval)
    since_last = _gained(weibull, _age_after(visits, count), hours - count * visits.interval)
    if visits.restores or not count:
        return since_last
    if visits.improvement == 1:
        return count * _gained(weibull, 0.0, visits.interval) + since_last
    return _totals(weibull, visits, 1 << count.bit_length())[count - 1] + since_last


def _age_after(visits: Visits, count: int) -> float:
    return (1 - visits.improvement) * count * visits.interval


def _gained(weibull: Weibull, age: float, hours: float) -> float:
    shape, scale = weibull
    try:
        return math.pow((age + hours) / scale, shape) - math.pow(age / scale, shape)
    except OverflowError:
        return math.inf


@lru_cache(maxsize=1024)
def _totals(weibull: Weibull, visits: Visits, count: int) -> list[float]:
    """The hazard accumulated by each visit. It is asked for a power of two of them, so that few lists are made."""
    return list(accumulate(_gained(weibull, _age_after(visits, made), visits.interval) for made in range(count)))


def multiples_of(part: Component, model: Model) -> range | tuple[int, ...]:
    """Those of the base interval at which a maintained part may be visited, in rising order.

    If it lists none, they are all that exceed neither the mission nor its mean time to failure, by its written figures.
    """
    assert part.maintenance and model.base_interval
    if part.maintenance.every:
        return tuple(sorted(set(part.maintenance.every)))
    laws = [mode.law for mode in part.failure_modes.values()]
    rate = math.fsum(law.rate or (law.share or 0.0) * (part.rate or 0.0) for law in laws)
    lifetimes = [law.weibull for law in laws if law.weibull] + ([(1.0, 1 / rate)] if rate else [])
    share_of_life = _mean_life(tuple(lifetimes)) / (part.risk_time or model.mission_time) if lifetimes else 1.0
    longest = model.mission_time * min(share_of_life, 1.0) / model.base_interval
    most = min(longest * (1 + _ROUNDING), limits.SCHEDULES + 1)  # one too many is enough to be refused
    return range(1, max(math.floor(most), 1) + 1)


@lru_cache(maxsize=1024)
def _mean_life(lifetimes: tuple[Weibull, ...]) -> float:
    """Until the first of these occurs: the integral of the reliability, taken over the logarithm of the time."""
    shortest = min(scale for _, scale in lifetimes)
    times = (shortest * math.exp(step * _LOG_STEP) for step in _LOG_TIMES)
    return _LOG_STEP * math.fsum(
        hours * math.exp(-sum(_gained(own, 0.0, hours) for own in lifetimes)) for hours in times if hours < math.inf
    )
