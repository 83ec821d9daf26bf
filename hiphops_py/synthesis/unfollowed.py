"""The faults whose effects the model cannot follow to the end. Being in no cut set does not make them safe."""

from ..diagnostics import Code, Report, some_of
from ..logic.graph import EVENT, reachable
from ..model.system import Component
from .design import Design
from .events import Event
from .instances import RECEIVED, End
from .loops import Unroller
from .propagate import FailureGraph, Named, PortDeviation
from .tree import Tree


def ways_out_of_sight(design: Design, graph: FailureGraph) -> list[int]:
    """The nodes for all that reaches a block from which a path goes on unseen, and for that block's faults."""
    nodes = []
    for instance in design.instances:
        if instance.component.hidden_sink:
            ends = [End(instance, RECEIVED, port) for port in instance.component.inputs + instance.component.ports]
            nodes += [graph.deviation(end, failure_class) for end in ends for failure_class in design.classes]
            nodes += map(graph.occurrence, instance.events.values())
    return nodes


def unfollowed_faults(bare: Unroller, ways_out: list[int], report: Report) -> frozenset[Event]:
    """The faults that reach one of the `ways_out`, or that fail only a block of a board which nothing reads."""
    graph, tree, design = bare.graph, bare.tree, bare.graph.design
    model = design.model
    reached = reachable(tree.arguments, [bare.value[node] for node in ways_out])
    unfollowed = frozenset(event for node in reached if isinstance(event := tree.origins[node], Event))
    if model.hazards and design.is_of_a_board:
        unfollowed |= _unheeded_faults(design, graph, bare, tree, report)
    return unfollowed


def _unheeded_faults(design: Design, graph: FailureGraph, bare: Unroller, tree: Tree, report: Report) -> set[Event]:
    """The modes of a board that fail only a block which nothing reads. They must not pass for safe.

    Assumed hazards read every block, so beside stated ones they do not count.
    """
    model = design.model
    hazards = [name for name, hazard in model.hazards.items() if not hazard.assumed] or model.hazards
    roots = [graph.node(Named("hazard", name)) for name in hazards]
    roots += [graph.node(Named("mechanism", name)) for name in model.mechanisms]
    origins = (graph.origins[node] for node in reachable(graph.arguments, roots))
    read = {origin.instance for origin in origins if isinstance(origin, PortDeviation)}
    nodes = reachable(tree.arguments, [bare.value[root] for root in roots])
    heeded = {tree.origins[node] for node in nodes if tree.operators[node] == EVENT}
    faults = []
    for instance in design.instances:
        part = instance.component
        is_unread = part.on_board and instance not in read
        modes = sorted(_modes_with_effects(part)) if is_unread else part.unstated
        faults += [instance.events[mode] for mode in modes if instance.events[mode] not in heeded]
    if faults:
        parts = some_of(dict.fromkeys(event.part for event in faults))
        message = f"no hazard reads the block of {parts}, so their modes that are not called safe are not analysed"
        report.add(Code.UNHEEDED_PARTS, message, faults[0].span, "name the block in a hazard, or call its modes `safe`")
    return {*faults, *(cause for event in faults for cause in event.causes if cause not in heeded)}


def _modes_with_effects(part: Component) -> set[str]:
    harmless = {mode.path[0] for mode in part.safe} | {mode for mode, effects in part.effects.items() if not effects}
    return part.failure_modes.keys() - harmless
