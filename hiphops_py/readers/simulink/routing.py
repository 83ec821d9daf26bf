"""The paths that no line shows: each kind in its turn, then the control of a subsystem."""

from collections import defaultdict
from collections.abc import Hashable

from ...model.blocks import INERT, OBSERVERS, SOURCES
from ...model.names import on_one_line, split_block_path
from .calls import join_functions, join_services
from .diagram import Port
from .owners import join_labels, join_owners
from .parts import Doubts, Part, Wire
from .references import is_chart, target_of
from .tags import join_stores, join_tags

_CONTROLS = [Port(kind) for kind in ("enable", "trigger", "ifaction", "reset")]
_CODE = ("S-Function", "M-S-Function", "MATLABSystem", "CCaller", "CFunction")
_ITERATORS = ("ForIterator", "WhileIterator")


def route(root: Part, doubts: Doubts) -> None:
    by_kind: defaultdict[str, list[Part]] = defaultdict(list)
    for part in root.walk():
        if part.block.get("Commented") != "through":
            by_kind["chart" if is_chart(part.block) else part.block.kind].append(part)
    join_labels(by_kind)
    join_owners(root, by_kind, doubts)
    join_functions(root, by_kind, doubts)
    join_services(root, doubts)
    join_tags(root, by_kind, doubts)
    join_stores(root, by_kind, doubts)
    for part in (part for parts in by_kind.values() for part in parts if part.is_leaf and part.parent):
        _mark_loose_end(part)
    for part in root.walk():
        _spread_control(part)


def _mark_loose_end(part: Part) -> None:
    """A signal that starts or ends in a block of which nothing is known may have a path that nobody has met yet."""
    block, sides = part.block, set(part.sides.values())
    link = split_block_path(block.get("SourceBlock"))
    types = {on_one_line(name) for name in (link[-1], block.get("MaskType"), block.kind)}
    if sides == {"outputs"} and not types & SOURCES and link[:2] != ["simulink", "Sources"]:
        part.hidden_source = True
    if sides == {"inputs"} and not types & (OBSERVERS | INERT) and (target_of(block) or block.kind in _CODE):
        part.hidden_sink = True


def _spread_control(part: Part) -> None:
    """Whatever decides whether a subsystem runs, or how often, affects all its outputs."""
    if part.is_leaf:
        return
    controls: list[tuple[str, ...]] = [(part.names[port],) for port in _CONTROLS if port in part.names]
    for child in part.children.values():
        if child.block.kind in _ITERATORS:
            controls.append((child.name, child.extra_port("runs", "runs", "outputs")))
    for control in controls:
        for output in part.on("outputs"):
            part.join((output,), Wire(control, opaque=True))
        _reach_sinks(part, control, (part, control))


def _reach_sinks(system: Part, control: tuple[str, ...], key: Hashable) -> None:
    """A block with no outputs, such as an actuator's driver, acts on the world only while its subsystem runs."""
    for child in system.children.values():
        if _is_sink(child):
            for port in child.on("inputs"):
                system.join((child.name, port), Wire(control, opaque=True))
        elif any(map(_is_sink, child.walk())):
            port = child.extra_port(key, "runs", "inputs")
            system.join((child.name, port), Wire(control, opaque=True))
            _reach_sinks(child, (port,), key)


def _is_sink(part: Part) -> bool:
    return part.is_leaf and set(part.sides.values()) == {"inputs"} and part.block.kind != "Terminator"
