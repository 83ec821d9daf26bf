"""Which events can decide the time of a node, and so make two nodes occur in one instant."""

from collections.abc import Iterable
from functools import reduce
from operator import and_, or_
from typing import NamedTuple

from ..logic.graph import (
    AND,
    DYNAMIC,
    EVENT,
    FALSE,
    INCLUSIVE_PAND,
    INCLUSIVE_POR,
    NOT,
    OR,
    PAND,
    POR,
    SAND,
    TRUE,
    reachable,
)
from .events import Event
from .propagate import Stage
from .tree import Tree

START = 1  # the instant of the fixed probabilities. In a set of instants, each higher bit is that of one event.


class Instants(NamedTuple):
    """The instants at which a node `may` occur, those that are `enough` for it, and those that come `by_dependency`.

    `may` can hold too many and `enough` too few. The node `is_drawn` if it is a static function of fixed probabilities.
    """

    may: int
    enough: int = 0
    by_dependency: int = 0
    is_drawn: bool = False


def is_drawn(event: Event) -> bool:
    """Whether it holds from the start or never. A condition with no figure is taken to be such a one."""
    law = event.law
    has_clock = law.rate is not None or law.weibull is not None or law.formula is not None
    return law.probability is not None or (event.kind == "condition" and not has_clock)


def _is_dependency(tree: Tree, node: int) -> bool:
    origin = tree.origins[node]
    return isinstance(origin, Stage) and origin.step == "triggered" and origin.event.when is not None


class Timeline:
    """The instants of the nodes under `roots`."""

    def __init__(self, tree: Tree, roots: Iterable[int]) -> None:
        self._tree = tree
        self._events: list[Event] = []
        self.at = {FALSE: Instants(0, is_drawn=True), TRUE: Instants(START, is_drawn=True)}
        for node in reachable(tree.arguments, roots):
            if node > TRUE:
                self.at[node] = self._event(node) if tree.operators[node] == EVENT else self._gate(node)

    def names(self, instants: int) -> list[str]:
        """Of the events among them."""
        return [event.name for place, event in enumerate(self._events, 1) if instants >> place & 1]

    def _event(self, node: int) -> Instants:
        if is_drawn(event := self._tree.event_at(node)):
            return Instants(START, is_drawn=True)
        self._events.append(event)
        return Instants(1 << len(self._events), 1 << len(self._events))

    def _gate(self, node: int) -> Instants:
        operator, inputs = self._tree.operators[node], [self.at[below] for below in self._tree.arguments[node]]
        may, enough = reduce(or_, [argument.may for argument in inputs]), 0
        if operator in (PAND, INCLUSIVE_PAND):
            may = inputs[1].may
        elif operator in (POR, INCLUSIVE_POR):
            may = inputs[0].may
        elif operator == SAND:
            may = inputs[0].may & inputs[1].may
        elif operator == NOT:
            may |= START
        elif operator >= AND:
            enough = reduce(or_ if operator == OR else and_, [argument.enough for argument in inputs])
            if sum(argument.may & START for argument in inputs) < (operator or len(inputs)):
                may &= ~START
        by_dependency = (
            may if _is_dependency(self._tree, node) else reduce(or_, [argument.by_dependency for argument in inputs])
        )
        is_static = operator not in DYNAMIC
        return Instants(may, enough, may & by_dependency, is_static and all(argument.is_drawn for argument in inputs))
