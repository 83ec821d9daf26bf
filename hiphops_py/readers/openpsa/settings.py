"""Formulas as they are after an event tree has set some house events."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property

from ...diagnostics import Code, LimitError, limits
from ...model.expressions import ALWAYS, NEVER, AtLeast, Expression, Logic, Not, Reference, subexpressions
from ...model.names import Path, dotted

Settings = frozenset[tuple[Path, bool]]


def paths_in(formula: Expression) -> list[Path]:
    return [part.path for part in subexpressions(formula) if isinstance(part, Reference)]


class HouseEvents:
    """A gate above a house event that is set gets a copy, such as `cooling (power=false)`. `copies` gathers them."""

    def __init__(self, gates: Mapping[Path, Logic]) -> None:
        self._gates = gates
        self._above: dict[Path, set[Path]] = {}
        self.copies: dict[Path, Logic] = {}

    def applied(self, settings: Settings, formula: Expression) -> Expression:
        if not settings:
            return formula
        states, waiting = dict(sorted(settings)), list[tuple[Path, Path]]()

        def changed(part: Expression) -> Expression:
            match part:
                case Reference(path) if path in states:
                    return ALWAYS if states[path] else NEVER
                case Reference(path) if below := [house for house in states if path in self._gates_above(house)]:
                    remark = ", ".join(f"{dotted(house)}={str(states[house]).lower()}" for house in below)
                    copy = (*path[:-1], f"{path[-1]} ({remark})")
                    waiting.append((path, copy))
                    return Reference(copy)
                case Not(operand):
                    return Not(changed(operand))
                case AtLeast(need, operands):
                    return AtLeast(need, tuple(map(changed, operands)))
            return part

        result = changed(formula)
        for path, copy in waiting:
            if copy not in self.copies:
                self.copies[copy] = replace(self._gates[path], tree=changed(self._gates[path].tree))
        if len(self.copies) > limits.EVENT_TREE_STEPS:
            message = f"setting house events makes more than {limits.EVENT_TREE_STEPS:,} copies of gates"
            raise LimitError.of(Code.INPUT_LIMIT, message)
        return result

    @cached_property
    def _users(self) -> defaultdict[Path, list[Path]]:
        users = defaultdict(list)
        for path, gate in self._gates.items():
            for used in paths_in(gate.tree):
                users[used].append(path)
        return users

    def _gates_above(self, house_event: Path) -> set[Path]:
        if house_event not in self._above:
            above = self._above[house_event] = set()
            waiting = [house_event]
            while waiting:
                users = set(self._users[waiting.pop()]) - above
                above |= users
                waiting += users
        return self._above[house_event]
