"""Warnings where another tool gives a Galileo file another meaning, so that the true figure may be above ours.

Synthesis warns of the rest, for any model: that dependents fail at once with their trigger.
"""

from collections import defaultdict
from collections.abc import Iterator

from ...diagnostics import Code, Diagnostic, some_of
from .elements import ORDERED, Element, Kind
from .structure import Structure

_DORMANCY_BY_NAME = {"csp": 0, "hsp": 1}


def doubts_about(structure: Structure) -> Iterator[Diagnostic]:
    of_spares = _dormancies, _nested_spares, _overlaps, _shared_primaries, _spares_outside_the_tree
    for check in (_exclusive_gates, *of_spares, _held_back, _erlangs):
        for element, message in check(structure):
            yield Diagnostic(Code.TOOLS_DIFFER, message, element.span)


Doubts = Iterator[tuple[Element, str]]


def _exclusive_gates(structure: Structure) -> Doubts:
    for gate in structure.of_kind(*ORDERED):
        if not gate.inclusive:
            yield gate, f"`{gate.name}` is false if its inputs occur at once; Storm 2.0 takes it as inclusive"


def _dormancies(structure: Structure) -> Doubts:
    for gate in structure.of_kind(Kind.SPARE):
        if (named := _DORMANCY_BY_NAME.get(gate.keyword)) is not None:
            events = (own for own in structure.module(*gate.inputs[1:]) if own.law.rate or own.law.weibull)
            if others := [event.name for event in events if event.dormancy != named]:
                message = f"`{gate.name}` is a `{gate.keyword}`, but the `dorm` of {some_of(others)} is not {named}"
                yield gate, f"{message}; `dorm` decides, as in Storm, and is 1 if not given"


def _nested_spares(structure: Structure) -> Doubts:
    """It matters only if the inner gate's units can fail in their sleep."""
    restless: set[str] = set()
    for [element] in structure.circles(lambda name: structure.elements[name].inputs):
        if _can_fail_asleep(element, structure) or not restless.isdisjoint(element.inputs):
            restless.add(element.name)
    for gate in structure.of_kind(Kind.SPARE):
        for inner in (own for own in structure.module(*gate.inputs[1:]) if own.kind == Kind.SPARE):
            if not restless.isdisjoint(inner.inputs):
                message = f"`{inner.name}` lies in a spare of `{gate.name}`, and wakes nothing until that is claimed"
                yield inner, f"{message}, as in Storm; DFTCalc differs"


def _can_fail_asleep(element: Element, structure: Structure) -> bool:
    if element.name in structure.dependencies_on or element.law.probability:
        return True
    return bool(element.dormancy and (element.law.rate or element.law.weibull))


def _overlaps(structure: Structure) -> Doubts:
    """Storm refuses most of these, and wakes more than we do in the rest."""
    gates = structure.of_kind(Kind.SPARE)
    spares = {unit: gate for gate in gates for unit in gate.inputs[1:]}
    primaries = [gate.inputs[0] for gate in gates if gate.inputs[0] not in spares]
    awake = {element.name for element in structure.module(structure.top)}
    unit_of = {own.name: unit for unit in primaries for own in structure.module(unit)}
    for unit, gate in spares.items():
        module = structure.module(unit)
        if shared := [own.name for own in module if own.name in awake]:
            message = f"`{unit}` is a spare, but the top reads {some_of(shared)} directly, which therefore never sleeps"
            yield gate, f"{message}; Storm may keep all of the spare awake, or refuse the file"
        elif other := next((unit_of[own.name] for own in module if own.name in unit_of), None):
            message = f"`{unit}` overlaps the unit `{other}`, and what they share wakes with either"
            yield gate, f"{message}; Storm may take them as one, or refuse the file"
        unit_of |= {own.name: unit for own in module}
    for gate in structure.of_kind(Kind.VOTE, *ORDERED):
        in_spares = [name for name in gate.inputs if unit_of.get(name) in spares]
        if in_spares and len(gate.inputs) > 1 and gate.name not in awake and gate.name not in unit_of:
            message = f"`{gate.name}` reads {some_of(in_spares)} in a spare, and does not wake it"
            yield gate, f"{message}; Storm may take all its inputs as parts of that spare"


def _shared_primaries(structure: Structure) -> Doubts:
    claimants, primaries = defaultdict(list), set()
    for gate in structure.of_kind(Kind.SPARE):
        primaries.add(gate.inputs[0])
        for unit in gate.inputs:
            claimants[unit].append(gate)
    for unit, rivals in claimants.items():
        if unit in primaries and len(rivals) > 1:
            names = some_of(rival.name for rival in rivals)
            yield rivals[0], f"`{unit}` is a primary that {names} share; the first to claim it gets it"


def _spares_outside_the_tree(structure: Structure) -> Doubts:
    """Storm does not follow all that happens there, though a trigger may sleep in such a spare."""
    in_tree = {element.name for element in structure.below([structure.top], lambda _: True)}
    triggers = (constraint.inputs[0] for constraint in structure.of_kind(Kind.DEPENDENCY, Kind.SEQUENCE))
    heeded = {own.name for own in structure.module(*triggers) if own.dormancy != 1} - in_tree
    for gate in structure.of_kind(Kind.SPARE) if heeded else ():
        if sleeping := [own.name for own in structure.module(*gate.inputs[1:]) if own.name in heeded]:
            yield (
                gate,
                f"`{gate.name}` is not under the top, yet wakes {some_of(sleeping)}; Storm may wake it otherwise",
            )


def _held_back(structure: Structure) -> Doubts:
    for gate in structure.of_kind(Kind.SEQUENCE, Kind.MUTEX):
        for position, name in enumerate(gate.inputs):
            if gate.kind == Kind.SEQUENCE and position == 0:
                continue
            if name in structure.dependencies_on:
                yield gate, f"`{gate.name}` does not stop a dependency from failing `{name}`; in Storm it does"
            before = structure.elements[gate.inputs[position - 1]]
            if structure.elements[name].law.probability is not None and before.law.probability is None:
                yield gate, f"`{name}` is drawn once `{before.name}` has occurred; Storm draws it only at the start"


def _erlangs(structure: Structure) -> Doubts:
    """Storm makes all phases but the last into events that stand outside the tree."""
    spares = [unit for gate in structure.of_kind(Kind.SPARE) for unit in gate.inputs[1:]]
    below_spares = structure.below(spares, lambda _: True)
    steered = {element.name for element in below_spares if element.dormancy != 1} | structure.dependencies_on.keys()
    steered.update(name for gate in structure.of_kind(Kind.SEQUENCE) for name in gate.inputs[1:])
    for event in structure.of_kind(Kind.EVENT):
        if event.phases > 1 and event.name in steered:
            yield event, f"a spare gate, a `seq` or a dependency acts on all phases of `{event.name}`; in Storm, on one"
