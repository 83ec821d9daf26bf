"""Explores a core's Markov chain, the likeliest states first."""

import math
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from itertools import count

import numpy as np
from numpy.typing import NDArray

from .cores import Core
from .dynamics import Lifetime
from .machine import Machine, Move, States, first_states
from .planes import Bits, bits_of_keys, bits_of_planes, keys_of_bits, planes_of_bits
from .symmetry import Symmetry

Numbers = NDArray[np.int32]
Values = NDArray[np.float64]
Pattern = tuple[bool, ...]  # which outputs have occurred

_BATCH_BITS = 2**26  # of all the successors that are stepped at once


class NotMarkov(Exception):
    """A Weibull event's clock waits, so its hazard rate depends on when it began to run."""

    def __init__(self, leaf: int) -> None:
        self.leaf = leaf


class Chain:
    """The transitions lead from `sources` to `targets` by `moves`, and are sorted by target. Raises NotMarkov.

    `pattern_of` gives each state's number in `patterns`, or one past them if the state was left unexplored and an output may
    still change. State 0 is such a one, and takes the starts that there was no room for.
    """

    def __init__(
        self, core: Core, lifetimes: Mapping[int, Lifetime], hours: float, most_states: int, tell: Callable[[int], None]
    ) -> None:
        self.machine = Machine(core, lifetimes)
        self.symmetry = Symmetry(self.machine)
        self._blank, self._most_states = self.machine.blank(), most_states
        self._width = len(self._blank.planes())
        self._numbers: defaultdict[bytes, int] = defaultdict(count(1).__next__)
        self.depth = 0  # no state is more moves than this from the start
        self.explored = 0
        is_explored, transitions = self._explore(hours, tell)
        self.sources, self.targets, self.moves = (np.concatenate(column) for column in zip(*transitions, strict=True))
        by_target = np.argsort(self.targets, kind="stable")
        self.sources, self.targets, self.moves = self.sources[by_target], self.targets[by_target], self.moves[by_target]
        self.patterns, self.pattern_of = self._patterns(is_explored)

    def __len__(self) -> int:
        return len(self._numbers) + 1

    def start(self, lifetimes: Mapping[int, Lifetime]) -> Values:
        """The probability of each state at time 0. The lifetimes may differ from the chain's, if alike in each orbit."""
        starts, left_out = self._starts(lifetimes)
        chances = np.zeros(len(self))
        chances[0] = left_out
        for key, chance in starts.items():
            chances[self._numbers.get(key, 0)] += chance
        return chances

    def share(self, move: Move, lifetimes: Mapping[int, Lifetime]) -> float:
        """The rate of a move, as a share of its event's."""
        chances = [(lifetimes[coin].probability or 0.0, outcome) for coin, outcome in move.draws]
        pace = self.machine.timings[move.event].dormancy if move.asleep else 1.0
        return pace * math.prod(chance if outcome else 1 - chance for chance, outcome in chances)

    def _starts(self, lifetimes: Mapping[int, Lifetime]) -> tuple[dict[bytes, float], float]:
        """The states at time 0 with their probabilities, and the probability of those that there is no room for."""
        machine, left_out = self.machine, 0.0
        starts = {self._keys(self._blank.planes(), 1)[0]: 1.0}
        for coin in machine.coins:
            size, chance = len(starts), lifetimes[coin].probability or 0.0
            states, first_half = self._states(bits_of_keys([*starts, *starts], self._width)), first_states(size)
            machine.draw(states, coin, first_half, first_half << size)
            machine.after_a_draw(states)
            weights = [weight * share for share in (chance, 1 - chance) for weight in starts.values()]
            ranked = sorted(
                _summed(self._keys(states.planes(), 2 * size), weights).items(), key=lambda start: -start[1]
            )
            starts = dict(ranked[: self._most_states])
            left_out += math.fsum(weight for _, weight in ranked[self._most_states :])
        states = self._states(bits_of_keys(list(starts), self._width))
        machine.start(states)
        return _summed(self._keys(self.symmetry.sorted_planes(states), len(starts)), list(starts.values())), left_out

    def _explore(
        self, hours: float, tell: Callable[[int], None]
    ) -> tuple[NDArray[np.bool_], list[tuple[Numbers, Numbers, Numbers]]]:
        """Whether each state was explored, and the sources, targets and moves of each batch of transitions.

        The heaviest states go first. A state's weight guesses at the probability of ever getting there.
        """
        lifetimes, moves = self.machine.lifetimes, self.machine.moves
        hazards = np.array([lifetimes[move.event].hazard_until(hours) * self.share(move, lifetimes) for move in moves])
        keys = [b"", *self._starts(lifetimes)[0]]
        self._number(keys[1:])
        weights, depths = self.start(lifetimes), np.zeros(len(self), np.int32)
        is_waiting = np.arange(len(self)) > 0
        batch_size = max(_BATCH_BITS // (self._width * max(len(moves), 1)), 1)
        transitions = []
        while is_waiting.any() and self.explored < self._most_states:
            batch = np.flatnonzero(is_waiting).astype(np.int32)
            if len(batch) > (room := min(batch_size, self._most_states - self.explored)):
                batch = batch[np.argpartition(-weights[batch], room)[:room]]
            is_waiting[batch] = False
            self.explored += len(batch)
            taken, within, successors = self._successors([keys[state] for state in batch.tolist()])
            sources, targets = batch[within], self._number(successors)
            transitions.append((sources, targets, taken))

            is_new = targets >= len(keys)
            _, first_ways = np.unique(targets[is_new], return_index=True)
            first_ways = np.flatnonzero(is_new)[first_ways]
            keys += [successors[way] for way in first_ways.tolist()]
            depths = np.concatenate([depths, depths[sources[first_ways]] + 1])
            is_waiting = np.concatenate([is_waiting, np.ones(len(first_ways), bool)])
            weights = np.concatenate([weights, np.zeros(len(first_ways))])
            leaving = np.bincount(within, hazards[taken], len(batch))[within]
            np.add.at(weights, targets, weights[sources] * hazards[taken] / (depths[sources] + 1 + leaving))
            tell(self.explored)
        self.depth = int(depths.max())
        return ~is_waiting, transitions

    def _successors(self, keys: list[bytes]) -> tuple[Numbers, Numbers, list[bytes]]:
        """For each way out of those states: its move, the place of its source among them, and where it leads."""
        machine, bits = self.machine, bits_of_keys(keys, self._width)
        states = self._states(bits)
        for leaf, lifetime in machine.lifetimes.items():
            if lifetime.weibull and machine.waiting(states, leaf):
                raise NotMarkov(leaf)
        enabled = [machine.enabled(states, move) for move in machine.moves]
        taken, sources = (column.astype(np.int32) for column in np.nonzero(bits_of_planes(enabled, len(keys))))
        if not len(taken):
            return taken, sources, []
        states = self._states(np.take(bits, sources, axis=1))
        machine.step(states, enabled)
        return taken, sources, self._keys(self.symmetry.sorted_planes(states), len(taken))

    def _patterns(self, is_explored: NDArray[np.bool_]) -> tuple[list[Pattern], Numbers]:
        """`patterns` and `pattern_of`."""
        packed = np.frombuffer(b"".join(self._numbers), np.uint8).reshape(len(self._numbers), -1)
        number, outputs = self._blank.with_planes(range(self._width)), self.machine.core.outputs
        on, open_ = (
            np.array([packed[:, facts[output] // 8] >> facts[output] % 8 & 1 for output in outputs])
            for facts in (number.on, number.open)
        )
        numbers: defaultdict[bytes, int] = defaultdict(count().__next__)
        pattern_of = np.fromiter(map(numbers.__getitem__, keys_of_bits(on)), np.int32)
        pattern_of[open_.any(axis=0) & ~is_explored[1:]] = len(numbers)
        patterns = [tuple(map(bool, column)) for column in bits_of_keys(list(numbers), len(outputs)).T]
        return patterns, np.concatenate([[len(patterns)], pattern_of])

    def _number(self, keys: list[bytes]) -> Numbers:
        """The number of each state; new ones get the next."""
        return np.fromiter(map(self._numbers.__getitem__, keys), np.int32, len(keys))

    def _states(self, bits: Bits) -> States:
        return self._blank.with_planes(planes_of_bits(bits))

    def _keys(self, planes: list[int], size: int) -> list[bytes]:
        return keys_of_bits(bits_of_planes(planes, size))


def _summed(keys: Sequence[bytes], weights: Sequence[float]) -> dict[bytes, float]:
    totals: dict[bytes, float] = {}
    for key, weight in zip(keys, weights, strict=True):
        totals[key] = totals.get(key, 0.0) + weight
    return totals
