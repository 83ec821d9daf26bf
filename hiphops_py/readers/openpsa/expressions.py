"""Open-PSA's Boolean formulas and numeric expressions."""

import math
from collections import Counter
from collections.abc import Mapping
from functools import reduce
from typing import NamedTuple

from ...diagnostics import Code, LimitError, limits
from ...model.expressions import ALWAYS, NEVER, AtLeast, Expression, Not, Reference, all_of, any_of, exclusive_or
from ...model.formulas import FUNCTIONS, OPEN_PSA_FUNCTIONS, TIME, Apply, Term
from ...model.names import Path, dotted
from ...model.quantities import parse_count, parse_flag, parse_number
from ..markup import Element
from .scopes import Definition, Scopes, content, name_of
from .units import in_unit_of_formula, mission_time

REFERENCES = frozenset(("gate", "basic-event", "house-event", "event"))
_COUNTING = ("atleast", "cardinality", "xor", "iff")  # to the others, a repeated argument makes no difference
_CONNECTIVES = frozenset(("constant", "and", "nand", "or", "nor", "not", "imply", *_COUNTING))
_MOST_DOUBLINGS = 10
_WHOLE_PERIODIC_TEST = 11  # arguments


def parameter_name(definition: Definition) -> str:
    name = ".".join(definition.path)
    return f"{name} (parameter)" if name == TIME else name


class Situation(NamedTuple):
    """A place in an event tree: the initiating event, and the state of each functional event so far."""

    initiator: str
    states: Mapping[str, str]


class Expressions:
    """Reads the expressions of one definition. `uses` gathers the gates that they name."""

    def __init__(self, scopes: Scopes, scope: Path, situation: Situation | None = None) -> None:
        self.scopes, self.scope, self.situation = scopes, scope, situation
        self.uses: list[Path] = []

    def _check_depth(self, element: Element, depth: int) -> None:
        if depth > limits.NESTING // 4:
            message = f"the formula is nested more than {limits.NESTING // 4} deep"
            raise LimitError.of(Code.INPUT_LIMIT, message, self.scopes.markup.span(element))

    def only_formula(self, element: Element) -> Expression:
        if len(inside := content(element)) != 1:
            self.scopes.error(Code.BAD_VALUE, f"this `{element.tag}` needs exactly one formula", element)
            return NEVER
        return self.formula(inside[0])

    def formula(self, element: Element, depth: int = 0, doublings: int = 0) -> Expression:
        tag = element.tag
        if tag in REFERENCES:
            if not (found := self.scopes.find(element, self.scope)):
                return NEVER
            if found.kind == "gate":
                self.uses.append(found.path)
            return Reference(found.path)
        self._check_depth(element, depth)
        if tag not in _CONNECTIVES:
            return Reference((self.scopes.gap(element),))
        if tag in ("xor", "iff"):
            doublings += len(element) - 1
        elif tag == "cardinality":
            doublings += 1
        try:
            if doublings > _MOST_DOUBLINGS:
                raise ValueError(f"more than {_MOST_DOUBLINGS} XORs are nested in one gate")
            return self._connective(element, [self.formula(child, depth + 1, doublings) for child in element])
        except ValueError as error:
            self.scopes.error(Code.BAD_VALUE, str(error), element)
            return NEVER

    def _connective(self, element: Element, operands: list[Expression]) -> Expression:
        if element.tag in _COUNTING:
            self._warn_of_repeats(element, operands)
        match element.tag, operands:
            case "constant", []:
                return ALWAYS if parse_flag(element.get("value", "")) else NEVER
            case "and" | "nand" | "or" | "nor" as tag, [_, *_]:
                gate = (all_of if tag.endswith("and") else any_of)(*operands)
                return Not(gate) if tag.startswith("n") else gate
            case "not", [operand]:
                return Not(operand)
            case "xor", [_, *_]:
                return reduce(exclusive_or, operands)
            case "iff", [_, *_]:
                return reduce(lambda a, b: Not(exclusive_or(a, b)), operands)
            case "imply", [a, b]:
                return any_of(Not(a), b)
            case "atleast", _:
                if not 1 <= (need := parse_count(element.get("min", ""))) <= len(operands):
                    raise ValueError(f"`atleast` needs a `min` from 1 to its number of arguments, {len(operands)}")
                return AtLeast(need, tuple(operands))
            case "cardinality", _:
                least, most = parse_count(element.get("min", "")), parse_count(element.get("max", ""))
                if least > min(most, len(operands)):
                    raise ValueError("the `min` of `cardinality` is above its `max` or its number of arguments")
                enough = AtLeast(least, tuple(operands)) if least else ALWAYS
                return all_of(enough, Not(AtLeast(most + 1, tuple(operands)))) if most < len(operands) else enough
        raise ValueError(f"`{element.tag}` cannot take {len(operands)} arguments")

    def _warn_of_repeats(self, element: Element, operands: list[Expression]) -> None:
        for operand, count in Counter(operands).items():
            if count > 1 and operand not in (ALWAYS, NEVER):
                what = f"`{dotted(operand.path)}`" if isinstance(operand, Reference) else "the same formula"
                self.scopes.warn(f"`{element.tag}` repeats {what}, which is counted {count} times", element)

    def only_term(self, element: Element | None, owner: Element) -> Term:
        if element is None or len(inside := content(element)) != 1:
            self.scopes.error(Code.MISSING, f"this `{owner.tag}` needs exactly one expression", owner)
            return 0.0
        return self.term(inside[0])

    def term(self, element: Element, depth: int = 0) -> Term:
        self._check_depth(element, depth)
        tag = element.tag
        try:
            if tag in ("float", "int"):
                return self._number(element)
            if tag == "bool":
                return float(parse_flag(element.get("value", "")))
        except ValueError as error:
            self.scopes.error(Code.BAD_VALUE, str(error), element)
            return 0.0
        if tag == "parameter":
            found = self.scopes.find(element, self.scope)
            return in_unit_of_formula(self.scopes, parameter_name(found), element, found) if found else 0.0
        if tag == "system-mission-time":
            return mission_time(self.scopes, element)
        if tag == "pi":
            return math.pi
        if tag == "test-initiating-event" and self.situation:
            return float(name_of(element) == self.situation.initiator)
        if tag == "test-functional-event" and self.situation:
            return float(self.situation.states.get(name_of(element)) == element.get("state", "").strip())
        if tag == "switch":
            return self._switch(element, depth)
        if tag not in OPEN_PSA_FUNCTIONS:
            return self.scopes.gap(element)
        children = self._histogram_parts(element) if tag == "histogram" else list(element)
        if tag == "periodic-test" and len(children) == _WHOLE_PERIODIC_TEST:
            return self.scopes.gap(element, f"`{tag}` with {len(children)} arguments")
        if len(children) not in FUNCTIONS[tag].counts:
            self.scopes.error(Code.UNSUPPORTED, f"`{tag}` with {len(children)} arguments is not supported", element)
            return 0.0
        term = Apply(tag, tuple(self.term(child, depth + 1) for child in children))
        if tag == "histogram":
            self.scopes.histograms.append((element, term))
        return term

    def _switch(self, element: Element, depth: int) -> Term:
        """Its cases, and then the default, as one `ite` within another."""
        parts = list(element)
        if not parts or any(case.tag != "case" or len(case) != 2 for case in parts[:-1]) or parts[-1].tag == "case":
            self.scopes.error(Code.BAD_VALUE, "a `switch` takes cases of two expressions, and then a default", element)
            return 0.0
        term = self.term(parts[-1], depth + len(parts))
        for position, case in reversed(list(enumerate(parts[:-1], 1))):
            term = Apply("ite", (*(self.term(part, depth + position) for part in case), term))
        return term

    def _number(self, element: Element) -> float:
        text = element.get("value", "")
        number = parse_number(text)
        if "," in text or (element.tag == "int" and not number.is_integer()):
            self.scopes.warn(f"`{text}` is no `{element.tag}` of the standard, and is taken as {number:g}", element)
        return number

    def _histogram_parts(self, element: Element) -> list[Element]:
        """The lower bound, then the two expressions of each bin."""
        lower_bound, bins = list(element)[:1], list(element)[1:]
        for part in bins:
            if part.tag != "bin" or len(part) != 2:
                message = "after its lower bound, a `histogram` takes only bins of two expressions"
                self.scopes.error(Code.BAD_VALUE, message, part)
        return [*lower_bound, *(expression for part in bins for expression in part)]
