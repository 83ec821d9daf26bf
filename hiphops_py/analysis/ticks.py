"""Compares the ticks of an existing FMEDA with the classes that the model gives."""

from collections.abc import Iterator, Mapping

from ..diagnostics import Code, Diagnostic, suggest
from ..synthesis.design import Design
from .results import HazardResult

_TICKED_FOR = {"single_point": ("single_point", "residual"), "latent": ("residual", "multiple_point")}
_MEANING = {"single_point": "violate the goal alone", "latent": "violate the goal with another fault"}


def disagreements(design: Design, results: Mapping[str, HazardResult]) -> Iterator[Diagnostic]:
    """Ticks that name no hazard must hold for at least one, so they are compared only when all were analysed."""
    classified = {name: result.workings.roles for name, result in results.items() if result.workings.covered}
    for instance in design.instances:
        for name, mode in instance.component.failure_modes.items():
            for ticks in mode.ticks:
                event = instance.events[name]
                scope = (
                    [named.path[0] for named in ticks.hazards]
                    if isinstance(ticks.hazards, tuple)
                    else design.model.hazards
                )
                for unknown in sorted(set(scope) - design.model.hazards.keys()):
                    message = f"the ticks of `{event.name}` are for `{unknown}`, which is not a hazard"
                    yield Diagnostic(Code.TICK_DISAGREES, message, ticks.span, suggest(unknown, design.model.hazards))
                if not scope or not all(hazard in classified for hazard in scope):
                    continue
                in_model = {
                    classified[goal][event].fault_class if event in classified[goal] else "safe" for goal in scope
                }
                for column, classes in _TICKED_FOR.items():
                    ticked = getattr(ticks, column)
                    if ticked is not None and ticked == in_model.isdisjoint(classes):
                        claim = f"{'can' if ticked else 'cannot'} {_MEANING[column]}"
                        message = f"the sheet says that `{event.name}` {claim}; the model finds it {' and '.join(sorted(in_model))}"
                        yield Diagnostic(Code.TICK_DISAGREES, message, ticks.span)
