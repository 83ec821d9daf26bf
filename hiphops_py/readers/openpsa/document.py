"""An Open-PSA model. Gates become `gates`, basic events failure modes, and each sequence and top gate a hazard."""

import math
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from itertools import pairwise
from typing import Any

from ...diagnostics import Code, Report
from ...logic.graph import strong_components
from ...model.expressions import NEVER, Logic, Reference
from ...model.formulas import Term
from ...model.names import Path, dotted
from ...model.quantities import HOURS_PER_YEAR, parse_amount, parse_flag, parse_time
from ...model.system import UNQUANTIFIED, CommonCause, Component, Condition, FailureMode, Hazard, Law, Model
from ..markup import Element, Markup, text_of
from .blocking import Blocking
from .event_trees import EventTrees
from .expressions import REFERENCES, Expressions, parameter_name
from .grammar import check_grammar
from .groups import expand_group
from .laws import law_of, mean_of, renewed_law
from .notes import Note, read_note
from .scopes import Definition, Scopes, content
from .sequences import Sequences
from .settings import HouseEvents


def read_openpsa(markup: Markup, report: Report, name: str) -> Model:
    scopes = Scopes(markup, report)
    check_grammar(scopes)
    # The format has no mission time. Other solvers take a year.
    mission_time = read_note(scopes, markup.root, Note.MISSION_TIME, parse_time) or HOURS_PER_YEAR
    parameters = {
        parameter_name(found): Expressions(scopes, found.scope).only_term(found.element, found.element)
        for found in scopes.definitions
        if found.kind == "parameter"
    }
    laws: dict[Path, Law] = {}
    causes: dict[str, CommonCause] = {}
    for group, members in scopes.groups:
        own_laws, own_causes = expand_group(scopes, group, members, parameters, mission_time)
        laws |= own_laws
        causes |= own_causes

    blocking = Blocking(scopes, parameters)
    causes = {name: blocking.known_cause(cause) for name, cause in causes.items()}
    holders: defaultdict[Path, dict[str, dict[str, Any]]] = defaultdict(lambda: defaultdict(dict))
    uses: dict[Path, list[Path]] = {}
    gates: dict[Path, Definition] = {}
    formulas: dict[Path, Logic] = {}  # of gates and house events
    for found in scopes.definitions:
        expressions, span = Expressions(scopes, found.scope), markup.span(found.element)
        inside = content(found.element)
        if len(inside) > 1 or (not inside and found.kind == "gate"):
            scopes.error(Code.BAD_VALUE, f"`{dotted(found.path)}` needs exactly one formula", found.element)
        if found.kind == "basic-event":
            law = laws.get(found.path, UNQUANTIFIED)
            if inside:
                law = _law(scopes, found.element, expressions.term(inside[0]), parameters)
            event = _basic_event(scopes, found, blocking.known_law(law, found.path))
            holders[found.path[:-1]]["conditions" if isinstance(event, Condition) else "failure_modes"][
                found.path[-1]
            ] = event
        elif found.kind != "parameter":
            if found.kind == "house-event" and inside and inside[0].tag != "constant":
                scopes.warn(
                    f"the house event `{dotted(found.path)}` is no constant, and is read as a gate", found.element
                )
            formulas[found.path] = Logic(expressions.formula(inside[0]) if inside else NEVER, "", span)
        if found.kind == "gate":
            gates[found.path], uses[found.path] = found, expressions.uses

    house_events = HouseEvents(formulas)
    event_trees = EventTrees(scopes, parameters, house_events)
    sequences = Sequences(event_trees)
    formulas |= house_events.copies
    events = {path: replace(event, law=blocking.known_law(event.law, path)) for path, event in sequences.events.items()}
    hazards = blocking.judged(_hazards(scopes, sequences.hazards, gates, uses), formulas)
    for path, logic in formulas.items():
        holders[path[:-1]]["gates"][path[-1]] = logic
    for path, event in (events | blocking.events).items():
        holders[()]["failure_modes"][path[-1]] = event
    for found in scopes.undeclared:
        holders[()]["failure_modes"][found.path[-1]] = FailureMode(span=markup.span(found.element))
    _warn_of_histograms(scopes, parameters)

    root = _nested(holders)
    _refuse_cycles_and_shadows(scopes, gates, uses, root)
    return Model(
        markup.root.get("name") or name,
        root=root,
        mission_time=mission_time,
        parameters=blocking.known_parameters(),
        common_causes=causes,
        hazards=hazards,
        spent_parameters=frozenset(event_trees.deciding),
    )


def _hazards(
    scopes: Scopes, sequences: dict[str, Hazard], gates: dict[Path, Definition], uses: dict[Path, list[Path]]
) -> dict[str, Hazard]:
    """As in SCRAM, a top gate is analysed whether or not a sequence collects it."""
    trees = {path: next(gate.element.iterancestors("define-fault-tree"), None) for path, gate in gates.items()}
    used = {used for path in uses for used in uses[path] if trees[used] is trees[path]}  # each tree has its own tops
    tops = {dotted(path): _hazard(scopes, top) for path, top in gates.items() if path not in used}
    for clash in sorted(tops.keys() & sequences.keys()):
        scopes.report.add(
            Code.DUPLICATE, f"`{clash}` is both a sequence and a top gate", tops[clash].span, "rename one"
        )
    return sequences | tops


def _description(scopes: Scopes, element: Element) -> str:
    return ": ".join(filter(None, [text_of(element, "label"), read_note(scopes, element, Note.DESCRIPTION, str)]))


def _hazard(scopes: Scopes, top: Definition) -> Hazard:
    if targets := read_note(scopes, top.element, Note.TARGETS, str):
        message = f"the targets of `{dotted(top.path)}` ({targets}) are not judged, since the file holds no components"
        scopes.warn(message, top.element, "analyse the model that it was exported from")
    span = scopes.markup.span(top.element)
    return Hazard(Logic(Reference(top.path)), description=_description(scopes, top.element), span=span)


def _law(scopes: Scopes, element: Element, term: Term, parameters: Mapping[str, Term]) -> Law:
    if (rate := read_note(scopes, element, Note.RATE, parse_amount)) is None:
        return law_of(term, parameters)
    if read_note(scopes, element, Note.RENEWED, parse_flag):
        return renewed_law(term, rate)
    return Law(rate=rate, formula=term)


def _basic_event(scopes: Scopes, event: Definition, law: Law) -> FailureMode | Condition:
    element = event.element
    description, span = _description(scopes, element), scopes.markup.span(element)
    if function := read_note(scopes, element, Note.STANDS_FOR, str):
        message = f"`{dotted(event.path)}` has fixed figures in place of its `{function}` law"
        scopes.warn(f"{message}, so it follows neither another mission time nor sampling", element)
    if (is_fault := read_note(scopes, element, Note.CONDITION, parse_flag)) is not None:
        return Condition(law, counts_as_fault=is_fault, description=description, span=span)
    transient = bool(read_note(scopes, element, Note.TRANSIENT, parse_flag))
    return FailureMode(law, transient=transient, description=description, span=span)


def _warn_of_histograms(scopes: Scopes, parameters: Mapping[str, Term]) -> None:
    """To SCRAM and to us, a bin is a range of values and its weight. To the standard, it is a weight and its value."""
    for element, histogram in scopes.histograms:
        if (ours := mean_of(histogram, parameters)) is None:
            continue
        numbers = [mean_of(argument, parameters) or 0.0 for argument in histogram.arguments]
        widths = [upper - lower for lower, upper in pairwise([numbers[0], *numbers[1::2]])]
        weighted = sum(width * value for width, value in zip(widths, numbers[2::2], strict=True))
        if sum(widths) and not math.isclose(ours, standard := weighted / sum(widths)):
            message = (
                f"this `histogram` is read as SCRAM does, as ranges of values and their weights, with a mean of {ours:.3g};"
                f" the standard takes each bin's second number as the value, which gives {standard:.3g}"
            )
            scopes.warn(message, element, "write the value that you mean, or another distribution")


def _nested(holders: Mapping[Path, dict[str, Any]]) -> Component:
    """Containers with private elements become components, which gives those elements their dotted names."""
    paths = {path[:length] for path in holders for length in range(len(path) + 1)} | {()}
    children: defaultdict[Path, dict[str, Component]] = defaultdict(dict)
    for path in sorted(paths, key=lambda path: (-len(path), path)):
        component = Component(**holders.get(path, {}), components=children[path])
        if path:
            children[path[:-1]][path[-1]] = component
    return component


def _refuse_cycles_and_shadows(
    scopes: Scopes, gates: dict[Path, Definition], uses: dict[Path, list[Path]], root: Component
) -> None:
    paths = list(gates)
    index = {path: position for position, path in enumerate(paths)}
    below = [[index[used] for used in uses[path]] for path in paths]
    for group in strong_components(below.__getitem__, range(len(paths))):
        if len(group) > 1 or group[0] in below[group[0]]:
            cycle = " -> ".join(dotted(paths[member]) for member in [*group[:10], group[0]])
            scopes.error(Code.RECURSION, f"the gates form a cycle: {cycle}", gates[paths[group[0]]].element)
    for path, gate in gates.items():  # our names are looked up beside the gate first, so they must mean the same there
        holder = root.at(path[:-1])
        for target in gate.element.iter(*REFERENCES) if len(path) > 1 else ():
            found = scopes.look_up(target, gate.scope)
            beside = holder.components if found and len(found.path) > 1 else {*holder.gates, *holder.failure_modes}
            if found and found.path[0] in beside:
                scopes.error(
                    Code.UNSUPPORTED, f"`{dotted(found.path)}` is hidden by a private name here", target, "rename one"
                )
