"""Refuses orders that have no meaning, and warns where a tie decides a result."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations

from ..diagnostics import Code, Diagnostic, Span, some_of
from ..logic.graph import DYNAMIC, EVENT, INCLUSIVE_PAND, INCLUSIVE_POR, NOT, PAND, POR, SAND, reachable
from ..logic.temporal.dynamics import Dynamics, Group
from ..model.laws import is_renewed
from ..model.system import Model
from .instants import START, Instants, Timeline
from .lookup import Gate
from .propagate import Named, PortDeviation, Stage
from .tree import Tree

_NAMES = {PAND: "PAND", INCLUSIVE_PAND: "PAND", POR: "POR", INCLUSIVE_POR: "POR", SAND: "SAND"}
_NO_DYNAMICS = Dynamics((), {})
_TOGETHER = "a dependency takes effect in the same instant as its trigger"


class OrderChecks:
    """Of all that bears on the `roots`. If they are `covered`, a coverage may have removed or delayed any input, so what
    can never occur is no mistake there.
    """

    def __init__(self, model: Model, tree: Tree, roots: Sequence[int], covered: bool) -> None:
        self._model, self._tree, self._covered = model, tree, covered
        self._dynamics = [tree.dynamics[root] for root in roots if root in tree.dynamics]
        bearing = (tree.dynamics.get(root, _NO_DYNAMICS).nodes_bearing_on(tree, [root]) for root in roots)
        nodes = sorted({node for under_root in bearing for node in under_root})
        self._holders = self._named_holders(nodes)
        self._gates = [node for node in nodes if tree.operators[node] in _NAMES]
        self._triggered = [node for node in nodes if _is_triggered(tree, node)]
        self._timed = {node: tree.arguments[node] for node in nodes if tree.operators[node] in DYNAMIC}
        self._timed |= {node: tree.arguments[node] for node in self._triggered}
        for dynamics in self._dynamics:
            for node, timing in dynamics.timings.items():
                self._timed[node] = *self._timed.get(node, ()), timing.after, timing.unless
        self._timeline = Timeline(tree, [node for inputs in self._timed.values() for node in inputs])

    def __iter__(self) -> Iterator[Diagnostic]:
        yield from self._negations()
        for gate in self._gates:
            yield from self._check_gate(gate)
        for claimants in dict.fromkeys(rivals for dynamics in self._dynamics for rivals in _rivalries(dynamics)):
            yield from self._races(*claimants)
        yield from self._mended_triggers()

    def _named_holders(self, nodes: list[int]) -> Mapping[int, int]:
        """For each node, itself if it has a name, or else the gate whose expression it is a part of."""
        holders: dict[int, int] = {}
        for node in reversed(nodes):
            holder = holders[node] = node if self._tree.origins[node] else holders.get(node, node)
            holders |= dict.fromkeys(self._tree.arguments[node], holder)
        return holders

    def _place(self, node: int) -> tuple[str, Span | None]:
        holder = self._holders[node]
        origin, name = self._tree.origins[holder], self._tree.label(holder)
        if isinstance(origin, Named) and origin.kind == "hazard":
            return f"the hazard `{origin.name}`", self._model.hazards[origin.name].cause.span
        if isinstance(origin, Named) and origin.kind == "mechanism":
            return f"the mechanism `{origin.name}`", self._model.mechanisms[origin.name].span
        if isinstance(origin, Gate):
            return f"`{name}`", origin.logic.span
        if isinstance(origin, Stage):
            return f"the trigger of `{origin.event.name}`", origin.event.span
        if isinstance(origin, PortDeviation):
            return f"`{name}`", origin.span
        if self._tree.operators[holder] == EVENT:
            return f"the clock of `{name}`", self._tree.event_at(holder).span
        return "a loop", None

    def _negations(self) -> Iterator[Diagnostic]:
        tree, at = self._tree, self._timeline.at
        readers = {below: node for node, inputs in self._timed.items() for below in inputs}
        for node in sorted(at, reverse=True):
            for below in tree.arguments[node]:
                readers.setdefault(below, readers[node])
            if tree.operators[node] == NOT and not at[node].is_drawn:
                (place, span), (reader, _) = self._place(node), self._place(readers[node])
                message = f"a NOT or XOR in {place} can turn false again, so it has no time, which {reader} needs"
                yield Diagnostic(Code.NEGATION_IN_TIME, message, span, "for `a AND NOT b`, write `a POR b`")

    def _check_gate(self, gate: int) -> Iterator[Diagnostic]:
        operator, (place, span) = self._tree.operators[gate], self._place(gate)
        first, second = (self._timeline.at[node] for node in self._tree.arguments[gate])
        name, ties = _NAMES[operator], first.may & second.may
        is_too_late = second.may == START and (operator == PAND or (operator == INCLUSIVE_PAND and not ties))
        if is_too_late and not self._covered:
            message = f"a PAND in {place} can never occur: its second input is a fixed probability, drawn at time 0"
            yield Diagnostic(Code.IMPOSSIBLE_ORDER, message, span, "write AND, or give that input a rate")
        if operator == SAND and not ties and not self._covered:
            message = f"a SAND in {place} never occurs, since no one event brings about both its inputs"
            yield Diagnostic(Code.NO_TIE, message, span, "give them a common cause, or write AND")
        if dependent := _by_dependency(first, second):
            outcome = "false" if operator in (PAND, POR) else "true"
            message = f"{self._causes(dependent)} can tie the inputs of a {name} in {place}, which is then {outcome}"
            yield Diagnostic(Code.INSTANT_DEPENDENCY, f"{message}: {_TOGETHER}", span, _how_to_include(operator))
        if operator in (PAND, POR) and (plain := ties & ~dependent):
            message = f"{self._causes(plain)} can bring about both inputs of a {name} in {place} at once"
            yield Diagnostic(Code.TIE, f"{message}, and it is then false", span, _how_to_include(operator))

    def _races(self, unit: str, one: Group, other: Group) -> Iterator[Diagnostic]:
        """An event that fails the spare too leaves nothing to race for."""
        needs = [self._needs_for(unit, group) for group in (one, other)]
        pairs = [(ours, theirs) for a, ours in needs[0].items() for b, theirs in needs[1].items() if a != b or a == ""]
        spare = self._timeline.at[self._tree.arguments[one.node][one.units.index(unit)]]
        ties = dependent = 0
        for ours, theirs in pairs:
            ties |= ours.may & theirs.may & ~spare.enough
            dependent |= _by_dependency(ours, theirs) & ~spare.enough
        spare_name, span = unit.removeprefix("component "), self._place(other.node)[1]
        race = f"can make `{one.name}` and `{other.name}` need `{spare_name}` at once, and `{one.name}` then gets it"
        help = "declare them the other way round too, and take the worse result"
        if dependent:
            yield Diagnostic(Code.INSTANT_DEPENDENCY, f"{self._causes(dependent)} {race}: {_TOGETHER}", span, help)
        if plain := ties & ~dependent:
            yield Diagnostic(Code.RACE, f"{self._causes(plain)} {race}", span, help)

    def _needs_for(self, unit: str, group: Group) -> dict[str, Instants]:
        """When the group may reach for the unit: by the earlier unit that it then loses, or by "" at the start."""
        earlier = zip(group.units[: group.units.index(unit)], self._tree.arguments[group.node], strict=False)
        needs = {name: self._timeline.at[failure] for name, failure in earlier}
        may_start_with_it = all(instants.may & START for instants in needs.values())
        needs = {name: instants._replace(may=instants.may & ~START) for name, instants in needs.items()}
        return needs | {"": Instants(START)} if may_start_with_it else needs

    def _causes(self, instants: int) -> str:
        return some_of(names) if (names := self._timeline.names(instants)) else "what holds from the start"

    def _mended_triggers(self) -> Iterator[Diagnostic]:
        tree = self._tree
        for node in () if self._covered else self._triggered:
            events = (
                tree.event_at(leaf) for leaf in reachable(tree.arguments, [node]) if tree.operators[leaf] == EVENT
            )
            if mended := [event.name for event in events if is_renewed(event.law, self._model.parameters)]:
                place, span = self._place(node)
                message = f"{place} rests on {some_of(mended)}, whose repair or test is taken to undo its effects too"
                help = "if the damage stays, trigger it by a mode that has no repair"
                yield Diagnostic(Code.INSTANT_DEPENDENCY, message, span, help)


def _is_triggered(tree: Tree, node: int) -> bool:
    """Whether it is a dependency, or a fixed probability that is drawn `after` something."""
    return isinstance(origin := tree.origins[node], Stage) and origin.step == "triggered"


def _by_dependency(one: Instants, other: Instants) -> int:
    return one.may & other.may & (one.by_dependency | other.by_dependency)


def _how_to_include(operator: int) -> str:
    if operator not in (PAND, POR):
        return ""
    return f"if a tie is hazardous too, write `x {_NAMES[operator]} y OR x SAND y`"


def _rivalries(dynamics: Dynamics) -> Iterator[tuple[str, Group, Group]]:
    """Each shared unit with each two groups that it is in, in the order in which they claim."""
    for unit, groups in dynamics.claimants.items():
        for one, other in combinations(groups, 2):
            yield unit, one, other
