"""Dependent failures: single faults that defeat what was meant to be independent."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from ..logic.graph import EVENT, NOT, OR, TRUE, reachable
from ..synthesis import FaultTrees
from ..synthesis.coverage import Cover
from ..synthesis.events import Event
from ..synthesis.tree import Tree
from .fmeda import Parts
from .results import HazardResult

_EVERY = -1  # as a set of bits


class Dependence(NamedTuple):
    """`kind` is "mechanism" or "redundancy"; `defeats` names the mechanisms, or the place where the channels meet."""

    event: str
    kind: str
    defeats: str


def dependent_failures(hazard: HazardResult, trees: FaultTrees, parts: Parts) -> list[Dependence] | None:
    if not hazard.workings.bare:
        return None
    top = trees.tops[hazard.name]
    in_tree = hazard.workings.roles
    protected: defaultdict[str, set[Event]] = defaultdict(set)
    for event in in_tree.keys() & top.covers.keys():
        for claim in top.covers[event].single + top.covers[event].latent:
            protected[claim.mechanism].update((event, *event.causes))
    dependences = [
        Dependence(event.name, "mechanism", mechanism)
        for mechanism, events in protected.items()
        for event in parts.breakers(mechanism)
        if event in events or hazard.workings.bare.faults.get(event) == 1
    ]
    shared = [
        *_shared_by_channels(trees.tree, [top.bare]),
        *_shared_by_channels(trees.tree, [trees.broken[mechanism] for mechanism in sorted(protected)]),
    ]
    for event in in_tree.keys() & top.covers.keys():
        shared += [pair for pair in _shared_by_mechanisms(top.covers[event], parts) if pair[0] in in_tree]
    dependences += {Dependence(event.name, "redundancy", place) for event, place in shared}
    return sorted(dependences)


def _shared_by_mechanisms(cover: Cover, parts: Parts) -> Iterator[tuple[Event, str]]:
    """Each fault that breaks several of the mechanisms that cover one fault as independent, with their names."""
    if len(cover.single) < 2:
        return
    broken: defaultdict[Event, list[str]] = defaultdict(list)
    for mechanism in sorted(claim.mechanism for claim in cover.single):
        for event in parts.breakers(mechanism):
            broken[event].append(mechanism)
    yield from ((event, " and ".join(names)) for event, names in broken.items() if len(names) > 1)


def _shared_by_channels(tree: Tree, roots: list[int]) -> Iterator[tuple[Event, str]]:
    """Each fault that by itself fails two arguments of an AND or a vote, at the first gate where it does.

    A node's value is the set of faults that alone make it true, one bit for each fault that has two ways up.
    """
    order = reachable(tree.arguments, roots)
    readers = Counter(below for node in order for below in tree.arguments[node])
    places, forked = dict.fromkeys(roots, ""), set()
    for node in reversed(order):
        places[node] = tree.label(node) or places[node]
        for below in tree.arguments[node]:
            places.setdefault(below, places[node])
            if node in forked or readers[below] > 1:
                forked.add(below)
    faults: list[Event] = []
    alone: dict[int, int] = {}
    reported = 0
    for node in order:
        operator, values = tree.operators[node], [alone[below] for below in tree.arguments[node]]
        if operator == EVENT and tree.event_at(node).is_fault:
            alone[node] = 0
            if node in forked:
                alone[node] = 1 << len(faults)
                faults.append(tree.event_at(node))
        elif operator in (EVENT, NOT) or node == TRUE:
            alone[node] = _EVERY
        else:
            channels = [value for value in values if value != _EVERY]
            need = (operator or len(values)) - (len(values) - len(channels))
            counts = _at_least(channels, max(need, 1))
            alone[node] = counts[-1] if need > 0 else _EVERY
            new = counts[2] & ~reported if operator != OR and need > 1 else 0
            reported |= new
            while new:
                yield faults[new.bit_length() - 1], places[node]
                new ^= 1 << new.bit_length() - 1
        for below in tree.arguments[node]:
            readers[below] -= 1
            if not readers[below]:
                del alone[below]


def _at_least(sets: list[int], most: int) -> list[int]:
    """The bits that are in at least 0, 1, 2 and, last, `most` of the sets."""
    counts = [_EVERY] + [0] * (2 if most == len(sets) > 2 else most)
    everywhere = _EVERY
    for bits in sets:
        everywhere &= bits
        for count in range(len(counts) - 1, 0, -1):
            counts[count] |= counts[count - 1] & bits
    return [*counts, everywhere] if most == len(sets) > 2 else counts
