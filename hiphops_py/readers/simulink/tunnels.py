"""Wires between parts that no line joins, wherever in the model they are."""

from collections.abc import Hashable

from ...diagnostics import Code
from .parts import Doubts, Part, Wire

_ROUTERS = ("Goto", "From", "Mux", "Demux", "BusCreator", "BusSelector", "BusAssignment", "ConnectionLabel")


def tunnel(source: Part, output: str, target: Part, input: str, key: Hashable, name: str, opaque: bool = False) -> None:
    """Joins two parts anywhere in the model, through a port `name` on each subsystem in between."""
    up, down = source.ancestors(), target.ancestors()
    while len(up) > 1 and len(down) > 1 and up[-2] is down[-2]:
        up.pop()
        down.pop()
    end: tuple[str, ...] = (target.name, input)
    for system in down[:-1]:
        is_new = (key, "in") not in system.names
        port = system.extra_port((key, "in"), name, "inputs")
        system.join(end, Wire((port,), opaque=opaque))
        if not is_new:
            return
        end = (system.name, port)
    down[-1].join(end, Wire(_lift(source, output, up[:-1], key, name), opaque=opaque))


def _lift(source: Part, output: str, systems: list[Part], key: Hashable, name: str) -> tuple[str, str]:
    end = (source.name, output)
    for system in systems:
        is_new = (key, "out") not in system.names
        port = system.extra_port((key, "out"), name, "outputs")
        if is_new:
            system.join((port,), Wire(end))
        end = (system.name, port)
    return end


def send(source: Part, target: Part, name: str) -> None:
    """Joins two leaves through a port `name` that is added to each."""
    output, input = source.extra_port((name, "out"), name, "outputs"), target.extra_port((name, "in"), name, "inputs")
    tunnel(source, output, target, input, (source, output), name, opaque=True)


def observe(owner: Part, reader: Part, name: str) -> None:
    """The reader sees into the owner. Annotations may name only the owner's own ports, so those count too."""
    for leaf in working_leaves(owner):
        emitting = leaf.numbered("out") + leaf.on("ports")
        if leaf is not reader and (emitting or leaf is owner):
            send(leaf, reader, name)
            for port in emitting:
                tunnel(leaf, port, reader, reader.names[name, "in"], (leaf, port), name, opaque=True)


def working_leaves(owner: Part) -> list[Part]:
    return [part for part in owner.walk() if part.is_leaf and part.sides and part.block.kind not in _ROUTERS]


def lose_track(part: Part, doubts: Doubts, source: bool, sink: bool) -> None:
    part.hidden_source |= source and bool(part.on("outputs"))
    part.hidden_sink |= sink
    message = "what these call, read or write is not in the model, so that path is not followed"
    doubts.add(message, part, help="name the other block's deviations in a rule", code=Code.ASSUMED)
