"""The hazard of each sequence, as SCRAM has it: formulas are joined by AND along a route and by OR between routes,
and expressions are multiplied along a route and added between routes. The initiating event itself counts as certain."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import combinations

from ...diagnostics import Code
from ...model.expressions import ALWAYS, Expression, Logic, Not, Reference, all_of, any_of
from ...model.formulas import Apply, Term
from ...model.names import Path, dotted
from ...model.system import FailureMode, Hazard
from ..markup import Element, text_of
from .event_trees import EventTrees, Route
from .laws import law_of, mean_of
from .scopes import content, name_of

_ROUNDING = 1e-9
_Ways = tuple[tuple[Expression, ...], ...]  # the formulas of each of some routes


class Sequences:
    """`hazards` are named `Initiator.Sequence`. `events` stand for the expressions that their routes collect."""

    def __init__(self, trees: EventTrees) -> None:
        self._scopes, self._parameters = trees.scopes, trees.parameters
        self.hazards: dict[str, Hazard] = {}
        self.events: dict[Path, FailureMode] = {}
        for initiator, routes in trees.routes():
            for part in content(initiator):
                self._scopes.refuse(part)
            by_name: defaultdict[str, list[Route]] = defaultdict(list)
            sequences: dict[str, Element] = {}
            for route in routes:
                assert route.sequence is not None
                by_name[name_of(route.sequence)].append(route)
                sequences.setdefault(name_of(route.sequence), route.sequence)
            for name, sequence in sequences.items():
                self.hazards[dotted((name_of(initiator), name))] = Hazard(
                    Logic(self._cause(initiator, sequence, by_name[name]), "", self._scopes.markup.span(sequence)),
                    description=text_of(sequence, "label"),
                    span=self._scopes.markup.span(sequence),
                )

    def _cause(self, initiator: Element, sequence: Element, routes: Sequence[Route]) -> Expression:
        ways_by_factors: defaultdict[tuple[tuple[Element, Term], ...], list[tuple[Expression, ...]]] = defaultdict(list)
        for route in routes:
            ways_by_factors[route.factors].append(route.formulas)
        weights: defaultdict[_Ways, list[Term]] = defaultdict(list)
        for factors, ways in ways_by_factors.items():
            product = _joined("mul", [term for _, term in factors] or [1.0])
            if any(ways):
                weights[tuple(dict.fromkeys(ways))].append(product)
            else:  # routes that share all their expressions still count one by one
                weights[((),)] += [product] * (len(ways) if factors else 1)
        if not all(_exclude_each_other(*pair) for pair in combinations(weights, 2)):
            self._scopes.refuse(sequence, "a sequence whose paths overlap and collect different expressions")
        name = f"{name_of(sequence)} after {name_of(initiator)}"
        cases = []
        for number, (ways, products) in enumerate(weights.items(), 1):
            case = any_of(*(all_of(*formulas) for formulas in ways))
            if products != [1.0]:
                event = self._event(name if len(weights) == 1 else f"{name} ({number})", sequence, products)
                case = event if case == ALWAYS else all_of(event, case)
            cases.append(case)
        return any_of(*cases)

    def _event(self, name: str, sequence: Element, products: list[Term]) -> Expression:
        total = _joined("add", products)
        mean = mean_of(total, self._parameters) or 0.0
        if mean > 1 + _ROUNDING:
            self._scopes.refuse(sequence, f"a sequence whose expressions come to {mean:g}, which is no probability,")
        elif len(products) > 1:
            total = Apply("min", (total, 1.0))  # a sum of shares can pass 1 by rounding
        if self._scopes.is_defined((name,)):
            self._scopes.error(Code.DUPLICATE, f"`{name}` is also the name of an event", sequence)
        self.events[name,] = FailureMode(law_of(total, self._parameters), span=self._scopes.markup.span(sequence))
        return Reference((name,))


def _joined(function: str, terms: Sequence[Term]) -> Term:
    return terms[0] if len(terms) == 1 else Apply(function, tuple(terms))


def _exclude_each_other(some: _Ways, others: _Ways) -> bool:
    """Whether, of any two routes, one collects the negation of a formula of the other. Their OR is then their sum."""
    return all(
        any(Not(formula) in other for formula in one) or any(Not(formula) in one for formula in other)
        for one in some
        for other in others
    )
