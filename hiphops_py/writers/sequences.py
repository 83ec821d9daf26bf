"""How the orders of a cut set read."""

from collections.abc import Sequence
from itertools import islice

from ..analysis.results import Analysis
from ..logic.temporal.orders import Orders

UPPER_BOUNDS = (
    "Where order matters, a cut set's probability is that of its events in any order, so it is an upper bound."
)
_MOST_WRITTEN = 6


def has_sequences(analysis: Analysis) -> bool:
    return any(hazard.cut_sets and hazard.cut_sets.sequencing for hazard in analysis.hazards.values())


def sequence_lines(orders: Orders[str]) -> list[str]:
    """Each whole sequence if they are few. Otherwise only the chains within them, and how many are left out."""
    if orders.count <= _MOST_WRITTEN:
        return sorted(_line(orders.at_start, [sequence[len(orders.at_start) :]]) for sequence in orders)
    alternatives = list(islice(orders.alternatives(), _MOST_WRITTEN + 1))
    lines = [_line([*orders.at_start, *orders.free], chains) for chains in alternatives[:_MOST_WRITTEN]]
    if len(alternatives) > _MOST_WRITTEN:
        lines.append(f"... {orders.count:,} sequences in all")
    return lines


def sequences_text(orders: Orders[str] | None) -> str | None:
    return "; ".join(sequence_lines(orders)) if orders else None


def _line(at_any_time: Sequence[str], chains: Sequence[Sequence[str]]) -> str:
    parts = [*at_any_time, *(chain[0] for chain in chains if len(chain) == 1)]
    ordered = sorted(" THEN ".join(chain) for chain in chains if len(chain) > 1)
    if len(ordered) == 1 and not parts:
        return ordered[0]
    return " AND ".join([*(f"({chain})" for chain in ordered), *parts])
