"""The hazard of each sequence, as SCRAM has it: formulas are joined by AND along a route and by OR between routes,
and expressions are multiplied along a route and added between routes. The initiating event itself counts as certain."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from itertools import combinations

from ...model.expressions import ALWAYS, Expression, Logic, Not, Reference, all_of, any_of
from ...model.formulas import Apply, Term
from ...model.names import Path, dotted
from ...model.system import FailureMode, Hazard
from ..markup import Element, text_of
from .event_trees import EventTrees, Route
from .laws import law_of, mean_of
from .scopes import name_of

_ROUNDING = 1e-9
_MOST_COMPARED = 2_000  # routes, each with each
_Ways = tuple[tuple[Expression, ...], ...]  # the formulas of each of some routes


class Sequences:
    """`hazards` are named `Initiator.Sequence`. `events` stand for the expressions that their routes collect."""

    def __init__(self, trees: EventTrees) -> None:
        self._scopes, self._parameters = trees.scopes, trees.parameters
        self.hazards: dict[str, Hazard] = {}
        self.events: dict[Path, FailureMode] = {}
        for initiator, routes in trees.routes():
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
        ways_by_factors: defaultdict[tuple[tuple[int, Term], ...], list[tuple[Expression, ...]]] = defaultdict(list)
        for route in routes:
            ways_by_factors[route.factors].append(route.formulas)
        weights: defaultdict[_Ways, list[Term]] = defaultdict(list)
        for factors, sharing in ways_by_factors.items():
            product = _joined("mul", [term for _, term in factors] or [1.0])
            if any(sharing):
                weights[tuple(dict.fromkeys(sharing))].append(product)
            else:  # routes that share all their expressions still count one by one
                weights[((),)] += [product] * (len(sharing) if factors else 1)
        name = f"{name_of(sequence)} after {name_of(initiator)}"
        cases = []
        for number, (ways, products) in enumerate(weights.items(), 1):
            case = any_of(*(all_of(*formulas) for formulas in ways))
            if products != [1.0]:
                event = self._event(name if len(weights) == 1 else f"{name} ({number})", sequence, products)
                case = event if case == ALWAYS else all_of(event, case)
            cases.append(case)
        if not _exclude_each_other(weights):  # so their OR is less than their sum
            what = "a sequence whose paths collect different expressions, and formulas that may hold together"
            cases.append(Reference((self._scopes.gap(sequence, what),)))
        return any_of(*cases)

    def _event(self, name: str, sequence: Element, products: list[Term]) -> Expression:
        total = _joined("add", products)
        mean = mean_of(total, self._parameters) or 0.0
        if mean > 1 + _ROUNDING:
            return Reference((self._scopes.gap(sequence, f"a sequence whose expressions come to {mean:g}, above 1"),))
        if any((mean_of(product, self._parameters) or 0.0) < -_ROUNDING for product in products):
            return Reference((self._scopes.gap(sequence, "a path whose expressions come to less than 0"),))
        if len(products) > 1:
            total = Apply("min", (total, 1.0))  # a sum of shares can pass 1 by rounding
        name = self._scopes.unused_name(name)
        self.events[name,] = FailureMode(law_of(total, self._parameters), span=self._scopes.markup.span(sequence))
        return Reference((name,))


def _joined(function: str, terms: Sequence[Term]) -> Term:
    return terms[0] if len(terms) == 1 else Apply(function, tuple(terms))


def _exclude_each_other(cases: Collection[_Ways]) -> bool:
    """Whether, of any two routes in different cases, one collects the negation of a formula of the other."""
    if len(cases) < 2:
        return True
    routes = [(case, set(way), set(map(Not, way))) for case, ways in enumerate(cases) for way in ways]
    return len(routes) <= _MOST_COMPARED and all(
        case == other_case or not (formulas.isdisjoint(other_negations) and negations.isdisjoint(other_formulas))
        for (case, formulas, negations), (other_case, other_formulas, other_negations) in combinations(routes, 2)
    )
