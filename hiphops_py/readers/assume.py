"""A first FMEA with no annotations: every functional block can fail, and every output of the model matters."""

from dataclasses import replace

from ..annotations.addresses import is_functional
from ..diagnostics import Code, Report
from ..model.blocks import OBSERVERS
from ..model.expressions import Deviation, Expression, Logic, Reference, Wildcard, any_of
from ..model.names import dotted
from ..model.system import PASS_ALL, FailureMode, Hazard, Model, Rule

MODE = "assumed_failure"
_CLASS = "Failure"
_RULE = Rule(Logic(any_of(Reference((MODE,)), PASS_ALL.logic.tree)))


def with_assumed_failures(model: Model, report: Report) -> Model:
    """Blocks that have annotations keep them. With no outputs, what the model shows or drives counts instead."""
    parts = list(model.root.walk())
    changes = {
        path: {
            "failure_modes": {MODE: FailureMode(description="Assumed: any failure of the block", span=part.span)},
            "deviations": {(Wildcard.SAME, Wildcard.OUTPUTS): _RULE},
        }
        for path, part in parts
        if path and is_functional(part) and part.deviations is None and not part.failure_modes
    }
    named = model.classes or any(isinstance(key[0], str) for _, part in parts for key in part.deviations or ())
    failure_class = Wildcard.ANY if named else _CLASS
    ends: dict[str, list[Expression]] = {
        dotted([port]): [Deviation(failure_class, Reference((port,)))] for port in model.root.outputs
    }
    sinks = {path: part for path, part in parts if path and part.inputs and not (part.outputs or part.ports)}
    telling = [path for path, part in sinks.items() if path in changes or part.type in OBSERVERS]
    for path in () if ends or model.hazards else telling or [path for path in sinks if len(path) == 1]:
        received = [Deviation(failure_class, Reference((*path, port))) for port in sinks[path].inputs]
        ends[dotted(path)] = [*[Reference((*path, MODE))] * (path in changes), *received]
    hazards = {
        name: Hazard(Logic(any_of(*operands)), description="Assumed: any deviation here is a hazard")
        for name, operands in ends.items()
    }
    message = (
        f"these results rest on an assumption: {len(changes):,} blocks with no annotations each got one generic "
        f"failure mode, and {len(hazards):,} outputs count as hazards"
    )
    report.add(Code.ASSUMED_FAILURES, message, None, "`hiphops annotate` writes a file for the real ones")
    return replace(model, root=model.root.changed(changes), hazards={**hazards, **model.hazards})
