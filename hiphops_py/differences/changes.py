"""What a change did to the safety results."""

import re
from collections.abc import Collection, Iterable
from itertools import islice
from typing import Any, NamedTuple

from ..diagnostics import Code, ModelError, suggest
from ..logic.family import Family
from ..logic.graph import FALSE
from ..logic.race import Resources
from ..logic.solver import compare
from ..writers.record import Record
from .boards import NewNames, PartChanges, part_changes
from .figures import moves
from .sides import Findings, Joint, Ordering, Side, with_new_names

_SHORT_NAMES = {
    "cut_sets.count": "cut_sets",
    **{f"metrics.{name}": name for name in ("spfm", "lfm")},
    **{f"metrics.pmhf_fit.{name}": f"pmhf_{name}_fit" for name in ("fault_tree", "rate_sum", "dual_point_estimate")},
    **{f"targets.{name}.limit": f"{name}_target" for name in ("spfm", "lfm")},
    "targets.pmhf.limit_fit": "pmhf_target",
}
_CHANCE_OF_AN_EVENT = re.compile(r"events\[(.*)\]\.probability", re.DOTALL)
_ABSENT = Findings(lambda joint: FALSE)
Moved = dict[str, tuple[Any, Any]]  # the old and the new value, by name


class Sets(NamedTuple):
    """`listed` are those of the lowest order."""

    count: int  # type: ignore[assignment]
    listed: list[list[str]]


class Reordered(NamedTuple):
    """A cut set of both sides, which needs other orders now. None stands for any order."""

    events: list[str]
    old: Ordering | None
    new: Ordering | None


class Change(NamedTuple):
    """A hazard's differences. If not `complete`, a side listed only some cut sets, and more may have changed."""

    name: str
    status: str
    new_single_points: list[str]
    vanished_single_points: list[str]
    new_causes: list[str]
    vanished_causes: list[str]
    gained: Sets
    lost: Sets
    complete: bool
    moved: Moved
    moved_events: Moved
    moved_rows: Moved
    reordered: list[Reordered]


class Differences(NamedTuple):
    """`moved` and `moved_rows` are the figures that belong to no single hazard. Two boards have `parts`."""

    hazards: list[Change]
    moved: Moved
    moved_rows: Moved
    parts: PartChanges | None = None

    @property
    def different(self) -> bool:
        return bool(self.moved or self.moved_rows) or any(change.status != "same" for change in self.hazards)


def differences(
    old: Side, new: Side, hazards: Collection[str], listed: int | None, resources: Resources
) -> Differences:
    """Each hazard's `status` is added, removed, changed or same. If `hazards` names some, nothing else is compared."""
    known = sorted(old.hazards.keys() | new.hazards.keys())
    parts = None
    if old.model and old.board and new.board:
        parts = part_changes(old.board, new.board)
        old = with_new_names(old, NewNames(old.model, new.board))
    if not (known or parts):
        raise ModelError.of(
            Code.MISSING, "neither side has a hazard, so there is nothing to compare", None, "is `-a` missing?"
        )
    for name in hazards:
        if name not in known:
            raise ModelError.of(Code.UNKNOWN_HAZARD, f"neither side has a hazard `{name}`", None, suggest(name, known))
    names = [name for name in known if name in hazards or not hazards]
    changes = [
        _change(name, old.hazards.get(name, _ABSENT), new.hazards.get(name, _ABSENT), listed, resources)
        for name in names
    ]
    moved, moved_rows = ({}, {}) if hazards else _moved(old.figures, new.figures)
    return Differences(changes, moved, moved_rows, parts)


def _moved(old: Record | None, new: Record | None) -> tuple[Moved, Moved]:
    """The single figures that moved, and those in rows."""
    single: Moved = {}
    in_rows: Moved = {}
    for move in moves(old, new):
        (in_rows if move.is_in_a_row else single)[_SHORT_NAMES.get(move.name, move.name)] = move.old, move.new
    return single, in_rows


def _change(name: str, old: Findings, new: Findings, listed: int | None, resources: Resources) -> Change:
    has_orders = old.orderings is not None or new.orderings is not None
    complete = old.lists_all and new.lists_all if has_orders else old.is_whole and new.is_whole
    reordered = _reordered(old, new) if has_orders else []
    gained, lost = (
        _by_diagram(old, new, listed, resources)
        if complete and not has_orders
        else (_only_in(new, old, listed), _only_in(old, new, listed))
    )
    moved, moved_rows = _moved(old.figures, new.figures)
    if not complete and old.fingerprint != new.fingerprint:
        moved["fingerprint"] = old.fingerprint, new.fingerprint
    chances = filter(None, map(_CHANCE_OF_AN_EVENT.fullmatch, list(moved_rows)))
    moved_events = {match[1]: moved_rows.pop(match[0]) for match in chances}
    faults = (
        _single_points(new, old),
        _single_points(old, new),
        *(sorted(a.faults.keys() - b.faults.keys()) for a, b in ((new, old), (old, new))),
    )
    differs = (
        any(faults)
        or reordered
        or gained.count
        or lost.count
        or moved
        or moved_events
        or moved_rows
        or old.faults != new.faults
    )
    status = "added" if old is _ABSENT else "removed" if new is _ABSENT else "changed" if differs else "same"
    return Change(
        name,
        status,
        faults[0],
        faults[1],
        faults[2],
        faults[3],
        gained,
        lost,
        complete,
        moved,
        moved_events,
        moved_rows,
        reordered,
    )


def _reordered(old: Findings, new: Findings) -> list[Reordered]:
    before, after = old.orderings or {}, new.orderings or {}
    changed = (events for events in old.listed() & new.listed() if before.get(events) != after.get(events))
    return [
        Reordered(cut_set, before.get(frozenset(cut_set)), after.get(frozenset(cut_set)))
        for cut_set in _in_order(changed)
    ]


def _single_points(side: Findings, other: Findings) -> list[str]:
    """Those that the other side lacks, or has only behind a mechanism."""

    def exposure(findings: Findings, event: str) -> int:
        faults, fault_class = findings.faults.get(event, (0, ""))
        return (faults == 1) + (fault_class == "single_point")

    return sorted(event for event in side.faults if exposure(side, event) > exposure(other, event))


def _by_diagram(old: Findings, new: Findings, listed: int | None, resources: Resources) -> tuple[Sets, Sets]:
    joint = Joint()
    events, gained, lost = compare(joint, old.add_to(joint), new.add_to(joint), resources)

    def sets(family: Family) -> Sets:
        lowest = islice(family.cheapest_first([1.0] * len(events)), listed)
        return Sets(family.count, _in_order([joint.names[events[index]] for index in cut_set] for cut_set in lowest))

    return sets(gained), sets(lost)


def _only_in(side: Findings, other: Findings, listed: int | None) -> Sets:
    is_settled = other.settles()
    found = _in_order(events for events in side.listed() - other.listed() if is_settled(events))
    return Sets(len(found), found[:listed])


def _in_order(sets: Iterable[Iterable[str]]) -> list[list[str]]:
    return sorted(map(sorted, sets), key=lambda events: (len(events), events))
