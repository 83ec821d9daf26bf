"""The basic events of the fault trees."""

from dataclasses import dataclass
from typing import Literal

from ..diagnostics import Span
from ..model.expressions import Logic
from ..model.system import Law

Kind = Literal["failure_mode", "common_cause", "condition", "uncovered", "external"]


@dataclass(eq=False, slots=True)
class Event:
    """`part` is the dotted path of the owner, and `mode` the name there.

    `law` holds no share: that is a rate by now. It is what is left of `given_rate` without the `safe_fraction`, and
    then without the `beta` that went to groups.
    """

    name: str
    kind: Kind
    law: Law
    span: Span | None = None
    part: str = ""
    mode: str = ""
    description: str = ""
    is_fault: bool = True
    transient: bool = False
    risk_time: float | None = None
    causes: "tuple[Event, ...]" = ()  # the common causes that bring it about
    draw: str = ""  # the name under which it shares its samples with others, if it does
    given_rate: float | None = None  # of a failure mode, in its mission
    safe_fraction: float = 0.0
    beta: float = 0.0
    is_hastened: bool = False  # its `risk_time` is not the model's, but the most that a dormancy above 100% can make it
    # The trigger of a dependency, of which this event is only the chance that it takes effect.
    when: Logic | None = None
