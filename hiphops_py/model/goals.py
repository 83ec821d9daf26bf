"""A safety goal that has no fault tree: an FMEDA's ticks stand for its logic."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from ..diagnostics import Code, ModelError, Span
from .names import Path
from .system import NOTHING, Hazard, Model


class Stated(NamedTuple):
    """A result that a sheet gives: a rate in FIT or a fraction, and by how much rounding may have moved it."""

    figure: str
    value: float
    slack: float
    span: Span


class TickedMode(NamedTuple):
    """`latent` is None if the sheet has no such column."""

    single_point: bool
    latent: bool | None
    results: tuple[Stated, ...]
    span: Span


@dataclass(frozen=True)
class Goal(Hazard):
    """`parts` has the safety-related ones, each with its modes. `results` are the sheet's totals and metrics."""

    parts: Mapping[Path, Mapping[str, TickedMode]] = field(default=NOTHING, compare=False)
    results: tuple[Stated, ...] = field(default=(), compare=False)

    @cached_property
    def lacks_latent_ticks(self) -> bool:
        return any(mode.latent is None for modes in self.parts.values() for mode in modes.values())


def require_trees(model: Model, what: str) -> None:
    if model.rests_on_ticks:
        message = f"{what} needs fault trees, and an FMEDA that stands alone has none"
        raise ModelError.of(Code.UNSUPPORTED, message, None, "pass the sheet as `-a`, beside a model")
