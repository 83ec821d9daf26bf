"""The dialect for diagnostic coverage: a component lists the modes that it covers, and its `SM…` event breaks it."""

from ...diagnostics import Code
from ...model.expressions import Logic, Reference, any_of
from ...model.names import Path, dotted, split_path
from ...model.quantities import parse_coverage
from ...model.system import Coverage, Located, Mechanism
from ..markup import Element, each, text_of
from .context import Context


def read_mechanism(context: Context, data: Element, path: Path, modes: list[str]) -> dict[str, Mechanism]:
    """The mechanism of one implementation under its name, or nothing."""
    covers = [
        entry
        for element in each(data, "DiagnosticCoverages/DiagnosticCoverage")
        for entry in _entries(context, element, path)
    ]
    if not covers:
        return {}
    breakers = [Reference((*path, mode)) for mode in modes if mode.startswith("SM")]
    if len(breakers) > 1:
        context.assume(f"`{dotted(path)}` has several `SM` events; any one is taken to break all its coverage", data)
    span = covers[0].event.span
    name = dotted(breakers[0].path if len(breakers) == 1 else path)
    fails_when = Logic(any_of(*breakers), "", span) if breakers else None
    return {name: Mechanism(tuple(covers), fails_when, span=span)}


def _entries(context: Context, element: Element, holder: Path) -> list[Coverage]:
    covered = context.value(element, "Name", split_path)
    if covered is None:
        context.report.add(Code.MISSING, "this coverage does not name the mode that it covers", context.span(element))
        return []
    event = Located(context.from_root(covered) if len(covered) > 1 else (*holder, *covered), context.span(element))
    scoped, unscoped = [], []
    for goal in each(element, "SafetyGoalCoverages/SafetyGoalCoverage"):
        single, latent = (context.value(goal, tag, parse_coverage) or 0.0 for tag in ("DCSingle", "DCLatent"))
        if hazard := text_of(goal, "Name") or text_of(goal, "SafetyGoal") or text_of(goal, "Hazard"):
            scoped.append(Coverage(event, single, latent, hazards=(Located((hazard,), context.span(goal)),)))
        else:
            unscoped.append((single, latent))
    if len(unscoped) > 1:
        context.assume("these coverages name no safety goal, so the lowest counts for all", element)
    if unscoped:
        scoped.append(Coverage(event, min(single for single, _ in unscoped), min(latent for _, latent in unscoped)))
    return scoped
