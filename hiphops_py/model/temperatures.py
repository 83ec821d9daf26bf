"""Temperatures, and what they do to a failure rate."""

import math
from collections.abc import Iterable

from .quantities import split_unit
from .system import Phase

_BOLTZMANN_EV = 8.617e-5  # per kelvin, rounded as in the handbooks, so that their worked examples come out
_ZERO_CELSIUS = 273.15
_CELSIUS = ("c", "°c", "oc", "degc", "celsius")  # `º` becomes an `o`
_MOST_CELSIUS = 1000
_MOST_ENERGY_EV = 3


def parse_temperature(text: str) -> float:
    """In °C. A bare number could be in kelvin, so the unit is required."""
    value, unit = split_unit(text)
    if unit in ("k", "kelvin"):
        value -= _ZERO_CELSIUS
    elif unit in ("f", "°f"):
        value = (value - 32) / 1.8
    elif unit not in _CELSIUS:
        raise ValueError(f"`{text}` is not a temperature: write it like `85 C` or `358 K`")
    if not -200 < value < _MOST_CELSIUS:
        raise ValueError(f"`{text}` is no temperature of a part: it is {value:g} °C")
    return value


def parse_temperature_rise(text: str) -> float:
    """In kelvin."""
    value, unit = split_unit(text)
    if unit not in ("", "k", "kelvin", *_CELSIUS) or not 0 <= value < _MOST_CELSIUS:
        raise ValueError(f"`{text}` is not a rise in temperature: write it like `15 K`")
    return value


def parse_activation_energy(text: str) -> float:
    """In eV."""
    value, unit = split_unit(text)
    if unit not in ("", "ev") or not 0 <= value <= _MOST_ENERGY_EV:
        raise ValueError(f"`{text}` is not an activation energy: write it like `0.7 eV`, from 0 to {_MOST_ENERGY_EV}")
    return value


def arrhenius_factor(profile: Iterable[Phase], reference: float, energy_ev: float, rise: float = 0.0) -> float:
    """The mean over the mission of the rate at each temperature, relative to that at the `reference`.

    >>> round(arrhenius_factor([Phase(1.0, 85.0)], 55.0, 0.7), 2)
    7.95
    """

    def at(celsius: float) -> float:
        return math.exp(energy_ev / _BOLTZMANN_EV * (1 / (reference + _ZERO_CELSIUS) - 1 / (celsius + _ZERO_CELSIUS)))

    return math.fsum(phase.share * at(phase.temperature + rise) for phase in profile)
