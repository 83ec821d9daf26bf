"""HiP-HOPS components and their implementations."""

from dataclasses import replace
from typing import Any

from ...diagnostics import Code, Report
from ...model.expressions import NEVER, Deviation, Logic, subexpressions
from ...model.names import Path, dotted
from ...model.quantities import parse_amount, parse_rate
from ...model.system import BLANK, Component, Condition, Connection, FailureMode, Rule, RuleKey
from ..markup import Element, each, text_of
from ..native.values import split_deviation
from .context import Context
from .coverage import read_mechanism
from .events import read_law
from .lines import read_lines
from .operands import Operands

Fields = dict[str, Any]
EXPORTS = "*/*[self::ExportedPropagation or self::ExportedDeviation]"


def read_system(context: Context, system: Element | None, path: Path, own: Element | None = None) -> Fields:
    """The components and connections of a system, which belongs to the component `own` or to a perspective."""
    if system is None:
        return {}
    prefix = "" if path else context.top_level("")
    elements: dict[str, Element] = {}
    for element in each(system, "Components/Component"):
        name = prefix + context.name(element)
        if elements.setdefault(name, element) is not element:
            context.report.add(Code.DUPLICATE, f"there are two components `{name}`", context.span(element))
    known = {(name, port) for name, element in elements.items() for port in _port_types(element)}
    connections = read_lines(context, system, prefix, known | {(port,) for port in _port_types(own)})
    sending, receiving = _ends(connections)
    components = {
        name: _component(context, element, (*path, name), sending.get(name, set()), receiving.get(name, set()))
        for name, element in elements.items()
    }
    return {"components": components, "connections": tuple(connections)}


def _port_types(component: Element | None) -> dict[str, str]:
    return {text_of(port, "Name"): text_of(port, "Type").lower() for port in each(component, "Ports/Port")}


def _ends(connections: list[Connection]) -> tuple[dict[str, set[str]], dict[str, set[str]]]:
    """The ports that send and those that receive, by component; the system's own are under ""."""
    sending: dict[str, set[str]] = {}
    receiving: dict[str, set[str]] = {}
    for link in connections:
        sources = [link.source] if isinstance(link.source, tuple) else [
            part.port.path for part in subexpressions(link.source.tree) if isinstance(part, Deviation)
        ]  # fmt: skip
        for ends, ports in ((sending, sources), (receiving, [link.target])):
            for port in ports:
                ends.setdefault(port[0] if len(port) > 1 else "", set()).add(port[-1])
    return sending, receiving


def _component(context: Context, element: Element, path: Path, sending: set[str], receiving: set[str]) -> Component:
    """In HiP-HOPS any port may send and receive, so a port that is used both ways becomes a two-way port."""
    types = _port_types(element)
    sending = sending | {name.rpartition("-")[2] for name in _deviation_names(element)}
    ports: dict[str, list[str]] = {"inputs": [], "outputs": [], "ports": []}
    for name, kind in types.items():
        one_way = (kind == "inport" and name not in sending) or (kind == "outport" and name not in receiving)
        ports[("inputs" if kind == "inport" else "outputs") if one_way else "ports"].append(name)
    shell = BLANK.with_fields(**{key: tuple(names) for key, names in ports.items()} | {"span": context.span(element)})
    shared = {
        "description": text_of(element, "Description"),
        "risk_time": context.value(element, "RiskTime", parse_amount) or None,
    }
    current = element.find("Implementations/Current")
    if current is None:
        return shell.with_fields(**shared)
    fields: Fields = shared | _implementation(context, current, element, path, shell)
    mechanisms = {"": fields.pop("mechanisms", {})}
    context.mechanisms.update(mechanisms[""])
    if text_of(element, "IncludeInOptimisation").lower() == "true":
        # What is doubtful in an alternative matters only once it is chosen.
        aside = replace(context, report=Report(), mechanisms={})
        fields["implementation"] = text_of(current, "Name") or "current"
        fields["excluded"] = text_of(current, "ExcludeFromOptimisation").lower() == "true"
        if element.find("Allocations/Alternatives/*") is not None:
            context.assume(f"the alternative allocations of `{dotted(path)}` are not varied", element)
        fields["alternatives"] = {
            context.name(other): shared | _implementation(aside, other, element, path, shell) | {"replace": True}
            for other in each(element, "Implementations/Alternatives/Alternative")
            if text_of(other, "ExcludeFromOptimisation").lower() != "true"
        }
        context.report.extend(found for found in aside.report if found.severity == "error")
        mechanisms |= {name: other.pop("mechanisms", {}) for name, other in fields["alternatives"].items()}
    return shell.with_fields(**fields | {"mechanisms": mechanisms})


def _deviation_names(component: Element) -> list[str]:
    deviations = each(component, "Implementations/Current/FailureData/OutputDeviations/OutputDeviation")
    return [text_of(deviation, "Name") for deviation in deviations]


def refinement(implementation: Element | None) -> str:
    return text_of(implementation, "HBlockType").replace(" ", "").lower() or "both"


def _implementation(context: Context, element: Element, owner: Element, path: Path, shell: Component) -> Fields:
    fields: Fields = {key: context.value(element, key.title(), parse_amount) for key in ("cost", "weight")}
    kind = refinement(element)
    if kind not in ("both", "refined", "notrefined"):
        context.report.add(Code.BAD_VALUE, "`HBlockType` must be Both, Refined or NotRefined", context.span(element))
    if kind != "notrefined":
        fields |= read_system(context, element.find("System"), path, owner)
    data = element.find("FailureData")
    if data is not None and kind != "refined":
        fields |= _failure_data(context, data, path, shell)
    elif data is not None and data.find("OutputDeviations/OutputDeviation") is not None:
        context.assume(f"`{dotted(path)}` is `Refined`, so its own failure logic is ignored", data)
    return fields


def _failure_data(context: Context, data: Element, path: Path, shell: Component) -> Fields:
    operands = Operands(context, path, shell.outputs, _aliases(context, data))
    fields: Fields = {
        "rate": context.value(data, "ComponentFailureRate", lambda text: parse_rate(text, context.rate_unit)) or None,
        "gates": {context.name(export): _causes(context, export, operands) for export in data.xpath(EXPORTS)},  # type: ignore[union-attr,arg-type]
    }
    for key, tag, kind in (("failure_modes", "BasicEvent", FailureMode), ("conditions", "NormalEvent", Condition)):
        fields[key] = events = {}
        for event in each(data, f"{tag}s/{tag}"):
            if (name := context.name(event)) in events:
                context.report.add(Code.DUPLICATE, f"there are two events `{name}`", context.span(event))
            events[name] = kind(
                read_law(context, event), description=text_of(event, "Description"), span=context.span(event)
            )
    rules: dict[RuleKey, Rule] = {}
    for deviation in each(data, "OutputDeviations/OutputDeviation"):
        if left := deviation_key(context, deviation, path):
            if left in rules:
                context.report.add(Code.DUPLICATE, "this output deviation is repeated", context.span(deviation))
            rules[left] = Rule(_causes(context, deviation, operands), context.span(deviation))
    fields["mechanisms"] = read_mechanism(context, data, path, list(fields["failure_modes"]))
    return fields | {"deviations": rules or None}


def deviation_key(context: Context, deviation: Element, path: Path) -> RuleKey | None:
    key = context.value(deviation, "Name", split_deviation) if context.name(deviation) else None
    own_prefix = path[-1].rpartition("::")[2] + "."
    if key and isinstance(key[1], str) and key[1].startswith(own_prefix):
        message = "the port is written with its own component's name, which is dropped"
        context.report.add(Code.FLAW, message, context.span(deviation))
        return key[0], key[1].removeprefix(own_prefix)
    return key


def _causes(context: Context, element: Element, operands: Operands) -> Logic:
    if logic := context.logic(element):
        return operands.translate(logic)
    message = f"`{text_of(element, 'Name')}` of `{dotted(operands.path)}` has no logic, so it is false"
    context.report.add(Code.FLAW, message, context.span(element))
    return Logic(NEVER, "", context.span(element))


def _aliases(context: Context, data: Element) -> dict[str, str | None]:
    """The actual common cause behind each potential one, looked for in the component's own perspective first."""
    aliases: dict[str, str | None] = {}
    for alias in each(data, "PotentialCCFs/PotentialCCF"):
        name, target = context.name(alias), text_of(alias, "ACCF")
        elsewhere = sorted(cause for cause in context.common_causes if cause.endswith(f"::{target}"))
        actual = next((c for c in (context.top_level(target), *elsewhere) if c in context.common_causes), None)
        if not target:
            context.assume(f"the potential common cause `{name}` is linked to no actual one, so it is false", alias)
        elif not actual:
            context.report.add(Code.UNKNOWN_EVENT, f"there is no actual common cause `{target}`", context.span(alias))
        elif len(elsewhere) > 1 and actual != context.top_level(target):
            context.assume(f"several perspectives have a common cause `{target}`; `{actual}` is taken", alias)
        elif actual in (text_of(event, "Name") for event in each(data, "BasicEvents/BasicEvent")):
            context.report.add(
                Code.DUPLICATE, f"`{actual}` is both a basic event and a common cause", context.span(alias)
            )
        aliases[name] = actual
    return aliases
