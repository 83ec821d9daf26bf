"""The event trees of a file: their parts by name, and the routes from an initiating event to its sequences."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace

from ...diagnostics import Code, LimitError, limits, suggest
from ...logic.graph import strong_components
from ...model.expressions import Expression, Reference
from ...model.formulas import DISTRIBUTIONS, TIME, Apply, Term, reached_terms
from ...model.quantities import parse_flag
from ..markup import Element
from .expressions import Expressions, Situation
from .laws import mean_of
from .scopes import Scopes, content, name_of
from .settings import HouseEvents, Settings

_ENDS = ("fork", "sequence", "branch")
_STRETCHES = ("initial-state", "define-branch", "path")  # instructions, and then one of the ends
_CALLS = ("sequence", "branch", "rule", "event-tree")
_OWN_TO_A_TREE = ("define-functional-event", "define-sequence", "define-branch")


@dataclass(frozen=True)
class Route:
    """What one way through the trees has met so far."""

    situation: Situation
    settings: Settings = frozenset()
    formulas: tuple[Expression, ...] = ()
    factors: tuple[tuple[int, Term], ...] = ()  # each `collect-expression`: the step that met it, and its value
    sequence: Element | None = None  # where it ends, unless a link takes it on


@dataclass
class EventTrees:
    scopes: Scopes
    parameters: Mapping[str, Term]
    house_events: HouseEvents
    _parts: dict[tuple[Element | None, str, str], Element] = field(default_factory=dict)  # by tree, tag and name
    _targets: dict[Element, Element] = field(default_factory=dict)  # what each reference names
    _formulas: dict[Element, Expression] = field(default_factory=dict)
    _steps: int = 0
    deciding: set[str] = field(default_factory=set)  # the parameters by which an `if` chose its way

    def routes(self) -> Iterator[tuple[Element, list[Route]]]:
        """Each initiating event with its routes, in the order of the file. There are none if a tree is broken."""
        if not self._is_sound():
            return
        for initiator in self.scopes.of_event_trees:
            if initiator in self._targets:
                yield initiator, list(self._walk(initiator))
        self._warn_of_unused()

    def _is_sound(self) -> bool:
        errors = self.scopes.errors
        for element in self.scopes.of_event_trees:
            self._define(element, None)
            for part in element.iterchildren(*_OWN_TO_A_TREE):
                self._define(part, element)
        for element in self.scopes.of_event_trees:
            self._check(element)
        if self.scopes.errors == errors:
            self._refuse_cycles()
        return self.scopes.errors == errors

    def _define(self, element: Element, tree: Element | None) -> None:
        if not (name := name_of(element)):
            self.scopes.error(Code.MISSING, f"this `{element.tag}` has no name", element)
        elif self._parts.setdefault((tree, str(element.tag), name), element) is not element:
            self.scopes.error(Code.DUPLICATE, f"`{name}` is defined twice", element)

    def _check(self, definition: Element) -> None:
        """Resolves the references in a tree, a rule or an initiating event, and checks its shape."""
        if name := definition.get("event-tree", "").strip():
            self._resolve(definition, "event-tree", name, None)
        if definition.tag == "define-event-tree" and len(definition.findall("initial-state")) != 1:
            self.scopes.error(Code.MISSING, "an event tree needs exactly one `initial-state`", definition)
        for element in definition.iterdescendants():
            tag, inside = str(element.tag), content(element)
            if tag in _CALLS:
                self._resolve(element, tag, name_of(element), definition)
            elif tag == "fork":
                self._resolve(element, "functional-event", element.get("functional-event", "").strip(), definition)
                self._check_fork(element)
            elif tag in _STRETCHES and [part for part in inside if part.tag in _ENDS] != (inside[-1:] or [element]):
                message = f"this `{tag}` must end in exactly one `fork`, `sequence` or `branch`"
                self.scopes.error(Code.BAD_VALUE, message, element)
            elif tag == "collect-formula":
                self._formulas[element] = Expressions(self.scopes, ()).only_formula(element)
            elif tag == "if" and len(inside) not in (2, 3):
                self.scopes.error(Code.BAD_VALUE, "`if` takes a condition and one or two instructions", element)
            elif tag.startswith("test-"):
                self._check_test(element)
            if tag in _ENDS and next(element.iterancestors()).tag not in _STRETCHES:
                self.scopes.error(Code.BAD_VALUE, f"a `{tag}` can only end a path or a branch", element)

    def _check_fork(self, fork: Element) -> None:
        states = Counter(path.get("state", "").strip() for path in content(fork))
        if not states:
            self.scopes.error(Code.MISSING, "this `fork` has no `path`", fork)
        for state, count in states.items():
            if count > 1:
                self.scopes.error(Code.DUPLICATE, f"this `fork` has {count} paths for the state `{state}`", fork)

    def _check_test(self, test: Element) -> None:
        """A misspelt name would switch instructions off for good."""
        kind, name = str(test.tag).removeprefix("test-"), name_of(test)
        if not any((tag, known) == (f"define-{kind}", name) for _, tag, known in self._parts):
            self.scopes.warn(f"there is no {kind.replace('-', ' ')} `{name}`, so this test is always false", test)
        elif kind == "functional-event":
            state = test.get("state", "").strip()
            forks = (fork for tree in self.scopes.of_event_trees for fork in tree.iter("fork"))
            paths = (path for fork in forks if fork.get("functional-event", "").strip() == name for path in fork)
            if not any(path.get("state", "").strip() == state for path in paths):
                self.scopes.warn(f"`{name}` never has the state `{state}`, so this test is always false", test)

    def _resolve(self, reference: Element, kind: str, name: str, tree: Element | None) -> None:
        tag = f"define-{kind}"
        target = self._parts.get((tree if tag in _OWN_TO_A_TREE else None, tag, name))
        if target is None:  # a tree may end in a sequence that just one other tree defines
            known = [(key[2], part) for key, part in self._parts.items() if key[1] == tag]
            namesakes = [part for other, part in known if other == name]
            if kind != "sequence" or len(namesakes) != 1:
                help = suggest(name, [other for other, _ in known if other != name])
                self.scopes.undefined(f"there is no {kind.replace('-', ' ')} `{name}` here", reference, help)
                return
            target = namesakes[0]
        self._targets[reference] = target

    def _refuse_cycles(self) -> None:
        parts = list(self._parts.values())
        index = {part: position for position, part in enumerate(parts)}
        below = [[index[self._targets[call]] for call in _start(part).iter(*_CALLS)] for part in parts]
        for group in strong_components(below.__getitem__, range(len(parts))):
            if len(group) > 1 or group[0] in below[group[0]]:
                cycle = " -> ".join(name_of(parts[member]) for member in [*group[:10], group[0]])
                self.scopes.error(Code.RECURSION, f"the event trees form a cycle: {cycle}", parts[group[0]])

    def _walk(self, initiator: Element) -> Iterator[Route]:
        """Depth first. Beside each unfinished route are the elements that it has yet to pass, the next one last."""
        first = Route(Situation(name_of(initiator), {}))
        for part in content(initiator):
            first = self._blocked(first, part, f"a `{part.tag}` in an initiating event")
        waiting = [(first, [_start(self._targets[initiator])])]
        while waiting:
            route, ahead = waiting.pop()
            while ahead:
                element = ahead.pop()
                self._count(1, initiator)
                if element.tag == "fork":
                    for path in reversed(content(element)):
                        state = {name_of(self._targets[element]): path.get("state", "").strip()}
                        situation = Situation(route.situation.initiator, {**route.situation.states, **state})
                        waiting.append((replace(route, situation=situation), [path]))
                elif element.tag == "event-tree":  # the states of functional events stay behind
                    route = replace(route, sequence=None)
                    onward = replace(route, situation=Situation(route.situation.initiator, {}))
                    waiting.append((onward, [_start(self._targets[element])]))
                elif element.tag == "if":
                    condition, then, *otherwise = content(element)
                    if (holds := self._holds(condition, route)) is None:  # both ways lead to blocked sequences
                        route = self._blocked(route, element, "an `if` whose condition has no fixed value")
                        waiting.append((route, [*ahead, then]))
                    ahead += [then] if holds else otherwise
                else:
                    route, inside = self._step(route, element)
                    ahead += reversed(inside)
            if route.sequence is not None:
                self._count(len(route.formulas) + len(route.factors), initiator)
                yield route

    def _holds(self, condition: Element, route: Route) -> bool | None:
        """None if that depends on the mission time or on chance, or cannot be computed."""
        term = Expressions(self.scopes, (), route.situation).term(condition)
        parts = list(reached_terms(term, self.parameters))
        names = {part for part in parts if isinstance(part, str)}
        is_random = any(isinstance(part, Apply) and part.function in DISTRIBUTIONS for part in parts)
        self.deciding |= names
        value = None if is_random or TIME in names else mean_of(term, self.parameters)
        return None if value is None else bool(value)

    def _count(self, steps: int, initiator: Element) -> None:
        self._steps += steps
        if self._steps > limits.EVENT_TREE_STEPS:
            message = f"the paths of the event trees have more than {limits.EVENT_TREE_STEPS:,} steps in all"
            raise LimitError.of(Code.INPUT_LIMIT, message, self.scopes.markup.span(initiator))

    def _step(self, route: Route, element: Element) -> tuple[Route, list[Element]]:
        """The route after an element, and the elements that this one stands for."""
        match element.tag:
            case "initial-state" | "path" | "block":
                return route, content(element)
            case "branch" | "rule":
                return route, content(self._targets[element])
            case "sequence":
                return replace(route, sequence=self._targets[element]), content(self._targets[element])
            case "collect-formula":
                formula = self.house_events.applied(route.settings, self._formulas[element])
                return replace(route, formulas=(*route.formulas, formula)), []
            case "collect-expression":
                term = Expressions(self.scopes, (), route.situation).only_term(element, element)
                return replace(route, factors=(*route.factors, (self._steps, term))), []
            case "set-house-event":
                return self._set_house_event(route, element), []
        return self._blocked(route, element), []

    def _set_house_event(self, route: Route, element: Element) -> Route:
        if (direction := element.get("direction", "forward").strip()) != "forward":
            return self._blocked(route, element, f"a `set-house-event` in the direction `{direction}`")
        if [part.tag for part in content(element)] != ["constant"]:
            return self._blocked(route, element, "a `set-house-event` with anything but one `constant`")
        if not (house_event := self.scopes.find(element, ())):
            return route
        try:
            state = parse_flag(content(element)[0].get("value", ""))
        except ValueError as error:
            self.scopes.error(Code.BAD_VALUE, str(error), element)
            return route
        return replace(route, settings=frozenset((dict(route.settings) | {house_event.path: state}).items()))

    def _blocked(self, route: Route, element: Element, what: str = "") -> Route:
        return replace(route, formulas=(*route.formulas, Reference((self.scopes.gap(element, what),))))

    def _warn_of_unused(self) -> None:
        used = set(self._targets.values())
        for element in self.scopes.of_event_trees:
            if element.tag == "define-event-tree" and element not in used:
                message = f"the event tree `{name_of(element)}` is not analysed, since no initiating event leads to it"
            elif element.tag == "define-initiating-event" and element not in self._targets:
                message = f"the initiating event `{name_of(element)}` is not analysed, since it names no event tree"
            else:
                continue
            self.scopes.report.add(Code.UNSUPPORTED_UNUSED, message, self.scopes.markup.span(element))


def _start(part: Element) -> Element:
    """A tree starts at its initial state, and any other part at itself."""
    return next(part.iterchildren("initial-state"), part)
