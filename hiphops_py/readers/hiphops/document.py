"""A whole HiP-HOPS model."""

from collections.abc import Iterator
from dataclasses import replace

from ...diagnostics import Code, Report, some_of
from ...model.expressions import NEVER, Deviation, Logic, Reference, spell
from ...model.names import Path, dotted, split_path
from ...model.quantities import parse_amount, parse_count
from ...model.system import ASILS, BLANK, DEFAULT_MISSION_HOURS, CommonCause, Component, Hazard, Model
from ..markup import Element, Markup, each, text_of
from .components import EXPORTS, deviation_key, read_system, refinement
from .context import Context
from .events import read_law
from .operands import Operands


def read_hiphops(markup: Markup, report: Report, name: str, rate_unit: str = "") -> Model:
    top = markup.root
    perspectives = list(each(top, "Perspectives/Perspective"))
    classes = {text_of(found, "Name").partition("-")[0].strip() for found in top.iter("OutputDeviation")}
    classes |= {(found.text or "").strip() for found in top.iter("FailureClass")}
    context = Context(
        markup, report, rate_unit, [text_of(view, "Name") for view in perspectives], sorted(classes - {""})
    )
    if not perspectives:
        report.add(Code.MISSING, "the model has no `Perspectives/Perspective`", context.span(top))
    if len(set(context.perspectives)) < len(perspectives):
        report.add(Code.DUPLICATE, "two perspectives have the same name", context.span(top))
    views = [(replace(context, perspective=text_of(view, "Name")), view) for view in perspectives]

    common_causes = {}
    for within, view in views:
        _index(within, view)
        for cause in each(view, "ActualCCFs/ActualCCF"):
            common_causes[within.top_level(within.name(cause))] = CommonCause(
                read_law(within, cause), description=text_of(cause, "Description"), span=within.span(cause)
            )
    context.common_causes.update(common_causes)
    root = BLANK
    for within, view in views:
        system = read_system(within, view.find("System"), ())
        root = root.with_fields(
            components={**root.components, **system.get("components", {})},
            connections=root.connections + system.get("connections", ()),
        )
    _warn_of_silence(context, root)

    hazards = _hazards(views[0][0] if views else context)
    return Model(
        name=text_of(top, "Name") or name,
        description=text_of(top, "Description"),
        root=root,
        mission_time=context.value(top, "RiskTime", parse_amount) or DEFAULT_MISSION_HOURS,
        unannotated="block",
        objectives=tuple(_objectives(context)),
        common_causes=common_causes,
        mechanisms=context.mechanisms,
        hazards=hazards or {name: hazard for within, view in views for name, hazard in _system_outports(within, view)},
    )


def _objectives(context: Context) -> Iterator[str]:
    """Their bounds only steer that tool's search, so they are not read."""
    for element in each(context.markup.root, "OptimisationParams//Objective"):
        kind, _, hazard = text_of(element, "Name").removesuffix(")").partition("(")
        kind = kind.strip().lower()
        if text_of(element, "Goal").lower().startswith("max") != (kind == "reliability"):
            context.assume(f"the `Goal` of `{kind}` is reversed, since only the better direction is searched", element)
        yield f"probability({hazard.strip()})" if kind in ("unavailability", "reliability") else kind


def _components(context: Context, view: Element) -> Iterator[tuple[Path, Element]]:
    """The components that are in use."""
    stack: list[tuple[Path, Element | None]] = [((), view.find("System"))]
    while stack:
        path, system = stack.pop()
        for element in each(system, "Components/Component"):
            name = text_of(element, "Name")
            own = (*path, name if path else context.top_level(name))
            yield own, element
            if refinement(element.find("Implementations/Current")) != "notrefined":
                stack.append((own, element.find("Implementations/Current/System")))


def _index(context: Context, view: Element) -> None:
    """Logic can reach across the model, so allocations and exports are noted before any is read."""
    for path, element in _components(context, view):
        context.children.setdefault(path[:-1], set()).add(path[-1])
        if target := context.value(element, "Allocations/Current", split_path):
            context.allocations[path] = context.from_root(target)
        exports = element.xpath(f"Implementations/Current/FailureData/{EXPORTS}")
        context.exports[path] = {text_of(export, "Name") for export in exports}  # type: ignore[union-attr,arg-type]


def _hazards(context: Context) -> dict[str, Hazard]:
    hazards: dict[str, Hazard] = {}
    for element in each(context.markup.root, "Hazards/Hazard"):
        name, span = context.name(element), context.span(element)
        if name in hazards:
            context.report.add(Code.DUPLICATE, f"there are two hazards `{name}`", span)
        level = context.value(element, "SafetyRequirement", parse_count) or 0
        if level >= len(ASILS):
            context.assume(f"a `SafetyRequirement` of {level} is taken as ASIL D", element)
        hazards[name] = Hazard(
            Operands(context).translate(context.logic(element) or Logic(NEVER, "", span)),
            ASILS[min(level, len(ASILS) - 1)] if level else None,
            weight=context.value(element, "Severity", parse_amount) or None,
            description=text_of(element, "Description"),
            span=span,
        )
    return hazards


def _system_outports(context: Context, view: Element) -> Iterator[tuple[str, Hazard]]:
    for path, element in _components(context, view):
        for deviation in each(element, "Implementations/Current/FailureData/OutputDeviations/OutputDeviation"):
            if text_of(deviation, "SystemOutport").lower() == "true" and (
                key := deviation_key(context, deviation, path)
            ):
                port, span = (*path, str(key[1])), context.span(deviation)
                weight = context.value(deviation, "Severity", parse_amount) or None
                cause = Logic(Deviation(key[0], Reference(port)), "", span)
                yield f"{spell(key[0])}-{dotted(port)}", Hazard(cause, weight=weight, span=span)


def _warn_of_silence(context: Context, root: Component) -> None:
    """HiP-HOPS' defaults, no logic and a rate of 0, both make a design look safe."""
    blocking, zero = [], []
    for path, part in root.walk():
        if part.deviations is None and not part.connections and (part.ports or (part.inputs and part.outputs)):
            blocking.append(dotted(path))
        zero += [
            dotted((*path, name))
            for name, mode in part.failure_modes.items()
            if mode.law.rate == 0 and not name.startswith("SM")
        ]
    for names, problem in (
        (blocking, "have no failure logic, so they stop every deviation"),
        (zero, "have a rate of 0"),
    ):
        if names:
            context.assume(f"these {problem}: {some_of(names)}", context.markup.root)
