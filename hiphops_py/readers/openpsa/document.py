"""A whole Open-PSA file. Gates become `gates`, basic events failure modes, and each top gate a hazard."""

from collections import defaultdict
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

from ...diagnostics import Code, Report
from ...logic.graph import strong_components
from ...model.expressions import NEVER, Logic, Reference
from ...model.formulas import TIME, Apply, Evaluator, Term
from ...model.names import Path, dotted
from ...model.quantities import HOURS_PER_YEAR, parse_time
from ...model.system import BLANK, UNQUANTIFIED, CommonCause, Component, FailureMode, Hazard, Law, Model
from ..markup import Markup, text_of
from .expressions import REFERENCES, Expressions, parameter_name
from .groups import expand_group
from .scopes import Definition, Scopes, content

_RATE_ARGUMENT = {"exponential": 0, "GLM": 1, "periodic-test": 0}


def read_openpsa(markup: Markup, report: Report, name: str) -> Model:
    scopes = Scopes(markup, report)
    parameters = {
        parameter_name(found): Expressions(scopes, found.scope).only_term(found.element, found.element)
        for found in scopes.definitions
        if found.kind == "parameter"
    }
    laws: dict[Path, Law] = {}
    causes: dict[str, CommonCause] = {}
    for group, members in scopes.groups:
        own_laws, own_causes = expand_group(scopes, group, members, parameters)
        laws |= own_laws
        causes |= own_causes

    holders: defaultdict[Path, dict[str, dict[str, Any]]] = defaultdict(lambda: {"gates": {}, "failure_modes": {}})
    uses: dict[Path, list[Path]] = {}
    gates: dict[Path, Definition] = {}
    for found in scopes.definitions:
        expressions, span = Expressions(scopes, found.scope), markup.span(found.element)
        inside = content(found.element)
        if len(inside) > 1 or (not inside and found.kind == "gate"):
            scopes.error(Code.BAD_VALUE, f"`{dotted(found.path)}` needs exactly one formula", found.element)
        if found.kind == "basic-event":
            law = _law(expressions.term(inside[0]), parameters) if inside else laws.get(found.path, UNQUANTIFIED)
            mode = FailureMode(law, description=text_of(found.element, "label"), span=span)
            holders[found.path[:-1]]["failure_modes"][found.path[-1]] = mode
        elif found.kind != "parameter":
            holders[found.path[:-1]]["gates"][found.path[-1]] = Logic(
                expressions.formula(inside[0]) if inside else NEVER, "", span
            )
        if found.kind == "gate":
            gates[found.path], uses[found.path] = found, expressions.uses

    root = _nested(holders)
    _refuse_cycles_and_shadows(scopes, gates, uses, root)
    trees = {path: next(gate.element.iterancestors("define-fault-tree"), None) for path, gate in gates.items()}
    used = {used for path in uses for used in uses[path] if trees[used] is trees[path]}  # each tree has its own tops
    hazards = {
        dotted(path): Hazard(
            Logic(Reference(path)), description=text_of(top.element, "label"), span=markup.span(top.element)
        )
        for path, top in gates.items()
        if path not in used
    }
    model = Model(
        markup.root.get("name") or name, root=root, parameters=parameters, common_causes=causes, hazards=hazards
    )
    return replace(model, mission_time=_mission_time(scopes))


def _mission_time(scopes: Scopes) -> float:
    """The format has none. Our own files note it in an attribute; otherwise it is a year, as in other solvers."""
    for attribute in scopes.markup.root.iterfind("attributes/attribute[@name='mission-time']"):
        try:
            return parse_time(attribute.get("value", ""))
        except ValueError as error:
            scopes.error(Code.BAD_VALUE, str(error), attribute)
    return HOURS_PER_YEAR


def _law(term: Term, parameters: Mapping[str, Term]) -> Law:
    """A formula keeps its failure rate beside it, where it has one, for the frequency and the metrics."""
    if isinstance(term, float) and 0 <= term <= 1:
        return Law(probability=term)
    if isinstance(term, Apply) and term.function in _RATE_ARGUMENT and term.arguments[-1] == TIME:
        with suppress(ValueError, ArithmeticError, RecursionError):  # synthesis reports a broken formula
            return Law(
                rate=float(Evaluator(parameters, HOURS_PER_YEAR).value(term.arguments[_RATE_ARGUMENT[term.function]])),
                formula=term,
            )
    return Law(formula=term)


def _nested(holders: Mapping[Path, dict[str, Any]]) -> Component:
    """Containers with private elements become components, which gives those elements their dotted names."""
    paths = {path[:length] for path in holders for length in range(len(path) + 1)} | {()}
    children: defaultdict[Path, dict[str, Component]] = defaultdict(dict)
    for path in sorted(paths, key=lambda path: (-len(path), path)):
        component = BLANK.merged(holders.get(path, {}) | {"components": children[path]})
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
            found = scopes.find(target, gate.scope)
            beside = holder.components if found and len(found.path) > 1 else {*holder.gates, *holder.failure_modes}
            if found and found.path[0] in beside:
                scopes.error(
                    Code.UNSUPPORTED, f"`{dotted(found.path)}` is hidden by a private name here", target, "rename one"
                )
