"""The units of parameters. The laws take hours, and the standard does not say who converts."""

import math
from contextlib import suppress
from typing import NamedTuple

from ...diagnostics import Code
from ...model.formulas import TIME, Apply, Term
from ...model.quantities import FIT, HOURS_PER_YEAR, parse_number
from ..markup import Element
from .scopes import HOLDERS_OF_TERMS, Definition, Scopes, content, name_of, scope_of


class Unit(NamedTuple):
    hours: float  # the span of time that it counts in
    power: int  # 1 for a time, -1 for a rate, 0 for a plain number


_PLAIN = Unit(1.0, 0)
_UNITS = dict.fromkeys(("bool", "int", "float", "demands"), _PLAIN) | {
    "hours": Unit(1.0, 1),
    "hours-1": Unit(1.0, -1),
    "years": Unit(HOURS_PER_YEAR, 1),
    "years-1": Unit(HOURS_PER_YEAR, -1),
    "fit": Unit(1 / FIT, -1),
}
_MEANINGS = {1: "a time", -1: "a rate", 0: "a plain number"}
# The power of each argument, by the element that takes them and their number
_ARGUMENT_POWERS = {
    ("define-basic-event", 1): (0,),
    ("distribution", 1): (0,),
    ("factor", 1): (0,),
    ("exponential", 2): (-1, 1),
    ("GLM", 4): (0, -1, -1, 1),
    ("Weibull", 4): (1, 0, 1, 1),
    ("periodic-test", 4): (-1, 1, 1, 1),
    ("periodic-test", 5): (-1, -1, 1, 1, 1),
}
_SAME_FACTOR = 0.003  # a year has 8760, 8766 or 8784 hours


def in_unit_of_formula(scopes: Scopes, term: Term, reference: Element, parameter: Definition | None) -> Term:
    """A parameter, or with None the mission time, in the unit of the definition that uses it: hours if that has none."""
    unit = _unit_of_reference(scopes, reference, parameter)
    if not unit.power:
        return term
    name = f"`{reference.get('name')}`" if parameter else "the mission time"
    _check_place(scopes, reference, name, unit)
    user = _definition_around(reference)
    factor = (unit.hours / (_stated_unit(scopes, user) or _PLAIN).hours) ** unit.power
    if factor == 1:
        return term
    place = parameter.element if parameter else reference
    if _converts_by_hand(scopes, user, factor):
        scopes.warn(f"{name} is taken as written where a formula already holds the factor for its unit", place)
        return term
    message = (
        f"{name} is multiplied by {factor:.4g} for its unit; numbers with no unit are not, and SCRAM converts none"
    )
    scopes.warn(message, place, "give all times in `hours` and all rates in `hours-1`")
    return Apply("mul", (term, factor))


def mission_time(scopes: Scopes, element: Element) -> Term:
    """In the unit that is asked for, unless it meets figures with units, which are all converted to hours."""
    asked = _stated_unit(scopes, element) or _UNITS["hours"]
    if asked.power != 1:
        scopes.error(Code.BAD_VALUE, f"the mission time cannot be used in `{element.get('unit')}`", element)
    elif asked.hours != 1:
        if not _meets_units(scopes, _definition_around(element)):
            scopes.warn("the mission time is taken in years, so the rates beside it count per year", element)
            return Apply("div", (TIME, asked.hours))
        scopes.warn("the mission time is converted to hours, as are the parameters with a unit", element)
    return in_unit_of_formula(scopes, TIME, element, None)


def _meets_units(scopes: Scopes, definition: Element) -> bool:
    """Whether a time or a rate with a unit is in a definition, under it, or where a parameter goes on to."""
    definitions = [definition]
    for current in definitions:  # upwards
        if current.tag == "define-parameter":
            users = map(_definition_around, scopes.parameter_references[name_of(current)])
            definitions += [user for user in dict.fromkeys(users) if user not in definitions]
    for current in definitions:  # downwards
        references = list(current.iter("parameter"))
        if any((_stated_unit(scopes, element) or _PLAIN).power for element in [current, *references]):
            return True
        named = filter(None, (scopes.look_up(reference, scope_of(reference)) for reference in references))
        definitions += [used.element for used in dict.fromkeys(named) if used.element not in definitions]
    return False


def _stated_unit(scopes: Scopes, element: Element) -> Unit | None:
    if (name := element.get("unit")) is None:
        return None
    if (unit := _UNITS.get(name.strip().lower())) is None:
        message = f"the standard has no unit `{name}`, so the value is taken as written"
        scopes.warn(message, element, f"use one of {', '.join(_UNITS)}")
    return unit


def _unit_of_reference(scopes: Scopes, reference: Element, parameter: Definition | None) -> Unit:
    """The definition's unit counts, and failing that the reference's."""
    if parameter is None:
        return _UNITS["hours"]
    defined, asked = _stated_unit(scopes, parameter.element), _stated_unit(scopes, reference)
    if defined and asked and defined.power != asked.power:
        units = f"in `{parameter.element.get('unit')}`, and cannot be used in `{reference.get('unit')}`"
        scopes.error(Code.BAD_VALUE, f"`{reference.get('name')}` is defined {units}", reference)
    return defined or asked or _PLAIN


def _check_place(scopes: Scopes, reference: Element, name: str, unit: Unit) -> None:
    holder = next(reference.iterancestors())
    arguments = content(holder)
    if powers := _ARGUMENT_POWERS.get((holder.tag, len(arguments))):
        wanted = powers[arguments.index(reference)]
        if wanted != unit.power:
            message = f"{name} is {_MEANINGS[unit.power]}, but is used as {_MEANINGS[wanted]} in this `{holder.tag}`"
            scopes.warn(message, reference)


def _definition_around(element: Element) -> Element:
    return next(element.iterancestors(*HOLDERS_OF_TERMS))


def _converts_by_hand(scopes: Scopes, definition: Element, factor: float) -> bool:
    """Whether a product holds the factor or its inverse, here or where a value with no unit of its own goes on to."""
    definitions = [definition]
    for current in definitions:
        for product in current.iter("mul", "div"):
            numbers = [number for operand in product if (number := _constant(scopes, operand))]
            for number in [*numbers, math.prod(numbers)]:
                if any(math.isclose(number, wanted, rel_tol=_SAME_FACTOR) for wanted in (factor, 1 / factor)):
                    return True
        if current.tag == "define-parameter" and current.get("unit") is None:
            users = map(_definition_around, scopes.parameter_references[name_of(current)])
            definitions += [user for user in dict.fromkeys(users) if user not in definitions]
    return False


def _constant(scopes: Scopes, operand: Element) -> float | None:
    """The number that an operand is, or that it names. A figure with a unit is no conversion factor."""
    if operand.tag == "parameter":
        named = scopes.look_up(operand, scope_of(operand))
        if named is None or (_stated_unit(scopes, named.element) or _PLAIN).power:
            return None
        operand = next(iter(content(named.element)), operand)
    with suppress(ValueError):
        return parse_number(operand.get("value", ""))
    return None
