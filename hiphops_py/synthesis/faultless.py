"""The blocks of a diagram that a verdict takes to be perfect, only because nobody has annotated them yet."""

from collections.abc import Iterator, Mapping

from ..annotations.addresses import is_functional
from ..diagnostics import Code, Diagnostic
from ..logic.graph import reachable
from ..model.system import Targets
from .instances import EMITTED, Instance
from .propagate import FailureGraph, PortDeviation


def faultless_blocks(graph: FailureGraph, hazards: Mapping[str, int]) -> Iterator[Diagnostic]:
    """A warning for each block of which nothing is said, and that feeds a hazard with targets.

    In a model that is written by hand, each part was put there with its modes. An imported diagram starts with none.
    """
    design = graph.design
    model = design.model
    if not model.saved_counts or model.board or model.unannotated != "pass":
        return
    judged = [
        hazards[name]
        for name, hazard in model.hazards.items()
        if hazard.level not in (None, "QM") or hazard.targets != Targets()
    ]
    origins = (graph.origins[node] for node in reachable(graph.arguments, judged))
    feeding = {origin.instance for origin in origins if isinstance(origin, PortDeviation) and origin.side == EMITTED}
    begun = {system for instance in design.instances if _is_annotated(instance) for system in _lineage(instance)}
    silent = set()
    for block in feeding:
        lineage = _lineage(block)
        if is_functional(block.component) and not any(system.component.failure_modes for system in lineage):
            # A subsystem in which nothing is annotated is named in place of its blocks.
            silent.update([system for system in lineage if system not in begun][-1:])
    for part in sorted(silent, key=lambda instance: instance.label):
        message = f"`{part.label}` feeds a hazard and has no failure modes, so it is taken never to fail"
        help = "give it or its subsystem `failure_modes`, or `accept` this"
        yield Diagnostic(Code.ASSUMED, message, part.component.span, help)


def _is_annotated(instance: Instance) -> bool:
    return instance.component.deviations is not None or bool(instance.component.failure_modes)


def _lineage(instance: Instance) -> list[Instance]:
    """The instance and the subsystems round it, innermost first, without the model itself."""
    lineage = []
    while instance.parent:
        lineage.append(instance)
        instance = instance.parent
    return lineage
