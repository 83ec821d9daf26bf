"""Random missions: each event uses up its life while its clock runs, and occurs when none is left."""

from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from .circuit import Signal, Wait
from .simulator import Simulator
from .timeline import Timeline


def ordered_events(simulator: Simulator) -> list[Signal]:
    """Those whose time matters, and not only whether they have occurred by the end."""
    below = [signal for signal in simulator.signals if signal.timing]
    seen = set(below)
    for signal in below:
        below += (
            unseen := [other for other in dict.fromkeys((*signal.operands, *signal.controls)) if other not in seen]
        )
        seen.update(unseen)
    return sorted((signal for signal in below if signal.kind == "event" and not signal.is_fixed), key=lambda s: s.name)


def as_bits(runs: NDArray[np.bool_]) -> int:
    return int.from_bytes(np.packbits(runs, bitorder="little").tobytes(), "little")


def _as_flags(runs: int, count: int) -> NDArray[np.bool_]:
    packed = np.frombuffer(runs.to_bytes((count + 7) // 8, "little"), np.uint8)
    return np.unpackbits(packed, count=count, bitorder="little").astype(bool)


def fly(
    simulator: Simulator, at_start: Mapping[Signal, int], events: Sequence[Signal], lives: NDArray[np.float64]
) -> Timeline:
    """The missions at their ends. `lives` has a row for each event and a column for each run, in lengths of a mission."""
    count = lives.shape[1]
    timeline, lives, time_left = Timeline(simulator, count, at_start), lives.copy(), np.ones(count)
    while events:
        paces = np.ones_like(lives)
        for pace, event in zip(paces, events, strict=True):
            if isinstance(wait := event.timing, Wait):
                pace[_as_flags(timeline.asleep(wait.owners), count)] = wait.dormancy
                pace[_as_flags(timeline.stopped(event), count)] = 0.0
        waits = np.divide(lives, paces, out=np.full_like(lives, np.inf), where=paces > 0)
        first, shortest = waits.argmin(axis=0), waits.min(axis=0)
        goes_on = shortest < time_left
        if not goes_on.any():
            break
        passed = np.minimum(shortest, time_left)
        time_left -= passed
        lives = np.maximum(lives - paces * passed, 0.0)
        lives[first[goes_on], goes_on] = np.inf
        timeline.advance({events[row]: as_bits(goes_on & (first == row)) for row in np.unique(first[goes_on])})
    return timeline
