"""Searches a core, by rising length, for the orders of events that set its outputs when nothing else occurs."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from .chain import Pattern
from .cores import Core
from .dynamics import Lifetime
from .machine import Machine, States, first_states
from .planes import Bits, bits_of_planes, planes_of_bits

Order = tuple[int, ...]  # of leaves. A fixed probability stands where it is drawn.

_CHECKS_IN_A_PATH = 25  # trying this many sets of leaves costs about as much as making one path


@dataclass(eq=False)
class Variant:
    """Orders of the same leaves that give the same pattern, and whose subsequences are of the same other variants."""

    leaves: frozenset[int]
    pattern: Pattern
    contains: frozenset["Variant"]
    orders: list[Order] = field(default_factory=list)


class Found(NamedTuple):
    """If the search gave up, `depth` is the number of events up to which it is complete."""

    variants: list[Variant]
    depth: int | None


class _Path(NamedTuple):
    """`added` is the end of the order, of which `contains` knows nothing yet."""

    order: Order
    added: Order
    contains: frozenset[Variant]


def search(core: Core, fixed: Collection[int], is_monotone: bool, most_paths: int) -> Found:
    """The orders that set outputs which no subsequence sets. `fixed` are the leaves that are fixed probabilities.

    Unless what reads the outputs `is_monotone`, a subsequence counts only if it gives the very same pattern.
    """
    lifetimes = {leaf: Lifetime(probability=0.5) if leaf in fixed else Lifetime(rate=1.0) for leaf in core.events}
    machine, ledger = Machine(core, lifetimes), _Ledger(is_monotone)
    paths = [_Path((), (), frozenset())]
    bits, depth, made = _start(machine, paths), 0, 0
    while True:
        on = _states(machine, bits).on
        patterns = bits_of_planes([on[output] for output in core.outputs], len(paths)).astype(bool).T.tolist()
        shortest_first = sorted(range(len(paths)), key=lambda place: len(paths[place].order))
        alive = {
            place: path for place in shortest_first if (path := ledger.enter(paths[place], tuple(patterns[place])))
        }
        paths, bits = list(alive.values()), bits[:, list(alive)]
        states = _states(machine, bits)
        enabled = [machine.enabled(states, move) for move in machine.moves]
        with_coins = list(_with_one_more_coin(machine, paths))
        successors = sum(map(int.bit_count, enabled)) + len(with_coins)
        made += successors
        if not successors or made + ledger.checks / _CHECKS_IN_A_PATH > most_paths:
            return Found(list(ledger.variants.values()), depth if successors else None)
        paths, bits = _stepped(machine, paths, bits, enabled)
        paths, bits = paths + with_coins, np.hstack([bits, _start(machine, with_coins)])
        depth += 1


class _Ledger:
    """The variants so far, indexed to find those within a path."""

    def __init__(self, is_monotone: bool) -> None:
        self._is_monotone = is_monotone
        self.variants: dict[tuple[frozenset[int], Pattern, frozenset[Variant]], Variant] = {}
        self._by_last_leaf: defaultdict[int, dict[frozenset[int], dict[Order, Variant]]] = defaultdict(dict)
        self.checks = 0

    def enter(self, path: _Path, pattern: Pattern) -> _Path | None:
        """Records the path if it gives something new. Returns it, unless nothing that follows it can be minimal."""
        leaves = frozenset(path.order)
        contains = path.contains.union(self._within(path, leaves))
        if not any(self._makes_needless(variant.pattern, pattern) for variant in contains):
            variant = self.variants.setdefault((leaves, pattern, contains), Variant(leaves, pattern, contains))
            variant.orders.append(path.order)
            if path.order:
                self._by_last_leaf[path.order[-1]].setdefault(leaves, {})[path.order] = variant
            contains |= {variant}
        if self._is_monotone and any(all(variant.pattern) for variant in contains):
            return None
        return path._replace(contains=contains)

    def _within(self, path: _Path, leaves: frozenset[int]) -> Iterator[Variant]:
        for last in path.added:
            self.checks += len(candidates := self._by_last_leaf[last])
            for subset, variants in candidates.items():
                if subset <= leaves and (variant := variants.get(tuple(filter(subset.__contains__, path.order)))):
                    yield variant

    def _makes_needless(self, shorter: Pattern, pattern: Pattern) -> bool:
        if self._is_monotone:
            return all(theirs or not ours for theirs, ours in zip(shorter, pattern, strict=True))
        return shorter == pattern


def _states(machine: Machine, bits: Bits) -> States:
    return machine.blank().with_planes(planes_of_bits(bits))


def _with_one_more_coin(machine: Machine, paths: list[_Path]) -> Iterator[_Path]:
    """The coins come first in an order, and each set of them is tried once."""
    for path in paths:
        if not path.order or path.order[-1] in machine.coins:
            first = machine.coins.index(path.order[-1]) + 1 if path.order else 0
            yield from (_Path((*path.order, coin), (coin,), path.contains) for coin in machine.coins[first:])


def _start(machine: Machine, paths: list[_Path]) -> Bits:
    """The states at time 0, when the coins in each path are true and no others."""
    everywhere = first_states(len(paths))
    blank = machine.blank()
    states = blank.with_planes([plane * everywhere for plane in blank.planes()])
    where: defaultdict[int, int] = defaultdict(int)
    for place, path in enumerate(paths):
        for coin in path.order:
            where[coin] |= 1 << place
    for coin in machine.coins:
        machine.draw(states, coin, where[coin], everywhere)
    machine.start(states)
    return bits_of_planes(states.planes(), len(paths))


def _stepped(machine: Machine, paths: list[_Path], bits: Bits, enabled: list[int]) -> tuple[list[_Path], Bits]:
    """Each path with each move that is enabled after it, and the states that they lead to."""
    taken, sources = np.nonzero(bits_of_planes(enabled, len(paths)))
    added = [(move.event, *(coin for coin, outcome in move.draws if outcome)) for move in machine.moves]
    longer = [
        _Path(paths[source].order + added[move], added[move], paths[source].contains)
        for move, source in zip(taken.tolist(), sources.tolist(), strict=True)
    ]
    states = _states(machine, np.take(bits, sources, axis=1))
    machine.step(states, enabled)
    return longer, bits_of_planes(states.planes(), len(longer))
