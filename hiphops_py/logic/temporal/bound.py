"""The static bound: a Boolean function of the events that holds whenever a temporal tree does, in whatever order.

Its events are taken to run from the start at their highest rates.
"""

from collections.abc import Callable, Container, Sequence
from typing import NamedTuple

from ..graph import AND, FALSE, INCLUSIVE_POR, NOT, OR, POR, STANDBY, TRUE, Graph, reachable, strong_components
from .dynamics import Dynamics, Group

AddGate = Callable[[int, list[int], int | None], int]  # from an operator, arguments and the node that it stands for


class _Rails(NamedTuple):
    """Static nodes: `lower` implies the node, which implies `upper`."""

    lower: int
    upper: int


_UNKNOWN = _Rails(FALSE, TRUE)


def static_bound(graph: Graph, dynamics: Dynamics, root: int, add_gate: AddGate, exact: Container[int] = ()) -> int:
    """The bound's root. Static branches are shared with the tree, and so are the nodes in `exact`, whatever they are."""
    rails: dict[int, _Rails] = {}

    def upper(node: int) -> int:
        return rails.get(node, _UNKNOWN).upper  # unknown only where clocks or rivals wait for each other

    def needed_first(node: int) -> Sequence[int]:
        if node in exact:
            return ()
        if group := dynamics.group_at.get(node):
            rivals = (rival for unit in group.units for rival in dynamics.claimants[unit])
            return [*graph.arguments[node], *(graph.arguments[rival.node][0] for rival in rivals)]
        return [timing.after] if (timing := dynamics.timings.get(node)) else graph.arguments[node]

    def may_be_taken(unit: str, group: Group) -> list[int]:
        """A rival claims a spare only once it has lost its first unit, which it may also do to a third group."""
        ways = []
        for rival in dynamics.claimants[unit]:
            if rival is not group:
                is_first_its_own = len(dynamics.claimants[rival.units[0]]) == 1
                ways.append(upper(graph.arguments[rival.node][0]) if is_first_its_own else TRUE)
        return ways

    def has_started(after: int) -> int:
        """A trigger that is mended again leaves no trace, and the clock that it started runs on."""
        if dynamics.mended and not dynamics.mended.isdisjoint(reachable(graph.arguments, [after])):
            return TRUE
        return upper(after)

    def rails_of(node: int) -> _Rails:
        operator, arguments = graph.operators[node], graph.arguments[node]
        if node in exact:
            return _Rails(node, node)
        if timing := dynamics.timings.get(node):
            return _Rails(FALSE, add_gate(AND, [has_started(timing.after), node], None))
        if operator == STANDBY:
            group = dynamics.group_at[node]
            lost = [
                add_gate(OR, [upper(failure), *may_be_taken(unit, group)], None)
                for unit, failure in zip(group.units, arguments, strict=True)
            ]
            return _Rails(FALSE, add_gate(AND, lost, node))
        if dynamics.is_dynamic(graph, node):
            needed = arguments[:1] if operator in (POR, INCLUSIVE_POR) else arguments
            return _Rails(FALSE, add_gate(AND, list(map(upper, needed)), node))
        below = [rails.get(argument, _UNKNOWN) for argument in arguments]
        if below == [(argument, argument) for argument in arguments]:
            return _Rails(node, node)
        lowers, uppers = ([*side] for side in zip(*below, strict=True))
        if operator == NOT:
            lowers, uppers = uppers, lowers
        return _Rails(add_gate(operator, lowers, node), add_gate(operator, uppers, node))

    for circle in strong_components(needed_first, [root]):
        for node in sorted(circle):  # each after its arguments
            rails[node] = rails_of(node)
    return rails[root].upper
