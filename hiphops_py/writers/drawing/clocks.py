"""What a picture says of standby groups and waiting clocks, whose rivals and triggers are no inputs of theirs."""

from collections.abc import Iterable

from ...logic.graph import FALSE, TRUE
from ...logic.temporal.dynamics import Dynamics, Group, Timing
from ...synthesis.tree import Tree


def remarks_on_clocks(tree: Tree, tops: Iterable[int]) -> dict[int, str]:
    """By node of the tree, what to add to its sentence."""
    remarks: dict[int, str] = {}
    for dynamics in (tree.dynamics[top] for top in tops if top in tree.dynamics):
        remarks |= {node: _of_clock(tree, timing) for node, timing in dynamics.timings.items()}
        remarks |= {group.node: remark for group in dynamics.groups if (remark := _of_group(dynamics, group))}
    return remarks


def _of_clock(tree: Tree, timing: Timing) -> str:
    def names(gate: int) -> list[str]:
        return [label] if (label := tree.label(gate)) else [tree.label(below) for below in tree.arguments[gate]]

    remarks = []
    if timing.owners:
        share = f"at {timing.dormancy * 100:g}% of its rate" if timing.dormancy else "never"
        remarks.append(f"{share} while it stands by")
    if timing.after != TRUE:
        remarks.append(f"only after {' and '.join(names(timing.after))}")
    if timing.unless != FALSE:
        remarks.append(f"never after {' or '.join(names(timing.unless))}")
    return "; ".join(remarks)


def _of_group(dynamics: Dynamics, group: Group) -> str:
    rivals = {rival.name: None for unit in group.units for rival in dynamics.claimants[unit] if rival is not group}
    return f"a spare may be taken by {' or '.join(rivals)}" if rivals else ""
