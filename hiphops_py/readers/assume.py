"""A first FMEA with no annotations: every functional block can fail, and all that the model puts out matters."""

from collections.abc import Mapping
from dataclasses import replace

from ..annotations.addresses import is_functional
from ..diagnostics import Code, Report, some_of
from ..model.blocks import OBSERVERS
from ..model.board import OUTPUT
from ..model.expressions import Deviation, Expression, Logic, Reference, Wildcard, any_of
from ..model.names import Path, dotted, on_one_line
from ..model.system import PASS_ALL, REST_OF_A_BUS, Component, FailureMode, Hazard, Model, Rule
from .depth import Depth, parts_at

MODE = "assumed_failure"
UNKNOWN_INPUT = "unknown_input"
_CLASS = "Failure"
_LONG_FMEA = 150

Changes = dict[Path, dict[str, object]]


def with_assumed_failures(model: Model, report: Report, depth: Depth | None = None) -> Model:
    """Blocks that have annotations keep them.

    At a `depth`, the blocks within one part share that part's mode. Its contents stay, so that its failure reaches just what
    theirs would, and its outputs depend on just those inputs that reach them.
    """
    if model.board or any(part.on_board for _, part in model.root.walk()):
        return _with_lost_blocks(model, report)
    root = model.root
    blocks = dict(root.walk())
    parts = {path: [path] for path in blocks if path} if depth is None else parts_at(root, depth)
    owners = {block: part for part, own in parts.items() for block in own}
    failing = {
        block: part
        for block, part in owners.items()
        if is_functional(blocks[block]) and not _is_annotated(blocks[block]) and not _is_annotated(blocks[part])
    }
    changes: Changes = {}
    for block, part in failing.items():
        changes.setdefault(block, {})["deviations"] = _failing_by(
            Reference((MODE,) if block == part else (*part, MODE))
        )
        what = "block" if block == part else "subsystem"
        mode = FailureMode(description=f"Assumed: any failure of the {what}", span=blocks[part].span)
        changes.setdefault(part, {})["failure_modes"] = {MODE: mode}
    root = root.changed(changes)
    hazards = {
        name: Hazard(Logic(any_of(*causes)), description="Assumed: any deviation here is a hazard")
        for name, causes in _ends(replace(model, root=root), blocks, owners, depth is not None).items()
    }
    count, what = len(set(failing.values())), "blocks" if depth is None else "parts"
    message = (
        f"these results rest on an assumption: {count:,} {what} with no annotations each got one generic failure mode"
    )
    help = "`hiphops annotate` writes a file for the real ones"
    if hazards and _has_only_displays(model, blocks):
        message += f", and for want of outputs, each display counts as a hazard ({len(hazards):,} in all)"
        help = "`hiphops annotate` writes a file in which to name the real `hazards`; they replace these"
    elif hazards:
        message += f", and {len(hazards):,} outputs count as hazards"
    report.add(Code.ASSUMED_FAILURES, message, None, help)
    if depth is None and count > _LONG_FMEA:
        help = "`--depth auto` counts each subsystem as one part"
        report.add(Code.LONG_FMEA, f"an FMEA of {count:,} blocks is long to read", None, help)
    return replace(model, root=root, hazards={**hazards, **model.hazards}, is_outline=depth is not None)


def _with_lost_blocks(model: Model, report: Report) -> Model:
    """The parts of a board have their modes already. The whole board is a block too."""
    failing = {path[:end] for path, part in model.root.walk() if part.deviations for end in range(len(path))}
    failure_class = _any_class(model, dict(model.root.walk()))
    hazards = {
        f"Loss of {dotted(path) or model.name}": Hazard(
            Logic(Deviation(failure_class, Reference((*path, OUTPUT)))),
            description="Assumed: any failure of the block",
            assumed=True,
        )
        for path in sorted(failing)
    }
    _report_lost_blocks(len(hazards), report)
    return replace(model, hazards={**hazards, **model.hazards})


def report_converted_assumptions(model: Model, report: Report) -> None:
    """A model that was converted with `--assume-failures` still rests on that."""
    if hazards := sum(hazard.assumed for hazard in model.hazards.values()):
        _report_lost_blocks(hazards, report)
    elif parts := sum(MODE in part.failure_modes for _, part in model.root.walk()):
        message = f"these results rest on an assumption: {parts:,} parts have the generic failure mode `{MODE}`"
        report.add(Code.ASSUMED_FAILURES, message, None, "give each its real modes in place of that one")


def _report_lost_blocks(count: int, report: Report) -> None:
    blocks = "one block" if count == 1 else f"each of {count:,} blocks"
    message = f"these results rest on an assumption: the loss of {blocks} counts as a hazard"
    report.add(Code.ASSUMED_FAILURES, message, None, "write the real `hazards` in an annotation file")


def _any_class(model: Model, blocks: Mapping[Path, Component]) -> str | Wildcard:
    named = (key[0] for part in blocks.values() for key in part.deviations or ())
    return Wildcard.ANY if model.classes or any(isinstance(name, str) for name in named) else _CLASS


def _is_annotated(part: Component) -> bool:
    return part.deviations is not None or bool(part.failure_modes)


def _failing_by(mode: Reference) -> dict[tuple[Wildcard, Wildcard], Rule]:
    return {(Wildcard.SAME, Wildcard.OUTPUTS): Rule(Logic(any_of(mode, PASS_ALL.logic.tree)))}


def _ends(
    model: Model, blocks: Mapping[Path, Component], owners: Mapping[Path, Path], has_depth: bool
) -> dict[str, list[Expression]]:
    """The causes of each assumed hazard: outputs and actuators, and only where there is nothing else, what is shown."""
    root, failure_class = model.root, _any_class(model, blocks)
    ends: dict[str, list[Expression]] = {}
    for output in root.outputs:
        members = [member for member, whole in root.members.items() if whole == output and has_depth]
        for port in members or [output]:
            member = port.removeprefix(output).removesuffix(REST_OF_A_BUS)[1:-1]
            name = f"{dotted([output])}.{member}" if member else dotted([output])
            ends[name] = [Deviation(failure_class, Reference((port,)))]

    sinks = _sinks(blocks)
    chosen = [path for path, part in sinks.items() if is_functional(part)]
    if _has_only_displays(model, blocks):
        chosen = [path for path, part in sinks.items() if part.type in OBSERVERS] or [p for p in sinks if len(p) == 1]
    for path in chosen:
        causes: list[Expression] = [
            Reference((*owner, mode))
            for owner in dict.fromkeys((owners.get(path, path), path))
            for mode in _modes_that_act(root.at(owner))
            if is_functional(sinks[path])
        ]
        name = dotted(path)
        ends[f"{name} (block)" if name in ends else name] = causes + [
            Deviation(failure_class, Reference((*path, port))) for port in sinks[path].inputs
        ]
    return ends


def _sinks(blocks: Mapping[Path, Component]) -> dict[Path, Component]:
    return {path: part for path, part in blocks.items() if path and part.inputs and not (part.outputs or part.ports)}


def _has_only_displays(model: Model, blocks: Mapping[Path, Component]) -> bool:
    """Whether it has no output, no actuator and no hazard, as is usual for a controller in a loop with its plant."""
    return not (model.root.outputs or model.hazards or any(map(is_functional, _sinks(blocks).values())))


def _modes_that_act(part: Component) -> list[str]:
    """An actuator has no output for a rule to name, so any mode of it, or of the part that holds it, counts."""
    safe = {mode.path[0] for mode in part.safe}
    return [name for name in part.failure_modes if name not in safe]


def with_unknown_sources(model: Model, annotated: Component, report: Report) -> Model:
    """A block that something may reach unseen is a cause of its own, unless it is `annotated` or a failure was assumed."""
    unknown = {path: part for path, part in annotated.walk() if part.hidden_source and not _is_annotated(part)}
    if not unknown:
        return model
    changes: Changes = {
        path: {
            "failure_modes": {UNKNOWN_INPUT: FailureMode(description="Whatever reaches it unseen", span=part.span)},
            "deviations": _failing_by(Reference((UNKNOWN_INPUT,))),
        }
        for path, part in unknown.items()
        if not _is_annotated(model.root.at(path))
    }
    names = some_of(dotted(map(on_one_line, path)) for path in unknown)
    message = f"what reaches these blocks is not known, so each is a cause of its own: {names}"
    help = "annotate each, or say `hidden_source: false` if nothing does"
    report.add(Code.UNKNOWN_SOURCE, message, unknown[min(unknown)].span, help)
    return replace(model, root=model.root.changed(changes))
