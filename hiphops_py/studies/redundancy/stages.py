"""Reads the stages of an architecture, each of which may sweep over several kinds."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from ...api.arguments import bad_argument, for_each, several
from ...diagnostics import Code, ModelError
from ...model.quantities import parse_amount, parse_rate, parse_time
from .markov import Stage

_MOST_UNITS = 32
_STAGE = re.compile(r"\s*([^:]+?)\s*:\s*(\d{1,9})\s*(oo|\.\.)\s*(\d{1,9})\s*:(.+)", re.IGNORECASE)


def parse_shape(text: str) -> float:
    if not 0.1 <= (shape := parse_amount(text)) <= 20:
        raise ValueError(f"a Weibull shape must be from 0.1 to 20, not {text}")
    return shape


def parse_repair_time(text: str) -> float:
    if (hours := parse_time(text)) < 1e-12:
        raise ValueError(f"a repair cannot be as quick as {text}")
    return hours


def stage_options(stages: object, voting: bool, settings: Mapping[str, Mapping[str, float]]) -> list[list[Stage]]:
    """The candidates for each stage. `settings` gives other fields of a `Stage`, each by the stage's name."""
    candidates: dict[str, list[Stage]] = {}
    for stage in several("stages", stages):
        text = ":".join(map(str, stage)) if isinstance(stage, tuple | list) else str(stage)
        try:
            kinds = _candidates(text, voting)
        except ValueError as error:
            raise ModelError.of(Code.BAD_VALUE, f"stage `{text}`: {error}") from None
        if (name := kinds[0].name) in candidates:
            raise ModelError.of(Code.DUPLICATE, f"there are two stages `{name}`")
        candidates[name] = kinds
    if not candidates:
        raise bad_argument("stages", "there is none")
    by_field = {field: for_each(candidates, values, "stage") for field, values in settings.items()}

    def with_settings(stage: Stage) -> Stage:
        fields: dict[str, Any] = {key: values[stage.name] for key, values in by_field.items() if stage.name in values}
        return replace(stage, **fields)

    return [list(map(with_settings, kinds)) for kinds in candidates.values()]


def _candidates(text: str, voting: bool) -> list[Stage]:
    """The one stage that the text names, or all of its sweep. Raises ValueError."""
    if not (match := _STAGE.fullmatch(text)):
        raise ValueError("write NAME:MooN:RATE, or NAME:LOW..HIGH:RATE to sweep N")
    name, first, last, rate = match[1], int(match[2]), int(match[4]), parse_rate(match[5])
    is_sweep = match[3] == ".."
    if first > last:
        raise ValueError("the range runs backwards" if is_sweep else f"M ({first}) is greater than N ({last})")
    if not (first >= 1 and last <= _MOST_UNITS and 1e-30 <= rate <= 1e6):
        raise ValueError(
            f"a stage has 1 to {_MOST_UNITS} units, needs at least one, and has a rate from 1e-30 to 1e6 per hour"
        )
    if not is_sweep:
        return [Stage(name, need=first, units=last, rate=rate)]
    swept = [
        Stage(name, need=need, units=units, rate=rate)
        for units in range(first, last + 1)
        for need in range(1, units + 1)
        if 1 < need < units or not voting
    ]
    if not swept:
        raise ValueError("voting needs at least three units")
    return swept
