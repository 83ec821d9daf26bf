"""The wires inside the blocks that pack and unpack buses and vectors."""

from collections import Counter
from itertools import accumulate

from ...model.names import Path
from .diagram import Port, numbers
from .parts import Doubts, Member, Part, Stretch, Wire

_LONGEST_TRACE = 1000


def wire_buses(root: Part, doubts: Doubts) -> None:
    """Creators come last, since their members' names are traced through the others."""
    parts = [part for part in root.walk() if part.is_leaf and part.numbered("in") and part.numbered("out")]
    for kinds in (_UNPACKING, _PACKING):
        for part in parts:
            if wiring := kinds.get(part.block.kind):
                for target, wire in wiring(part) or _all_to_all(part, doubts):
                    part.join((target,), wire)


def _all_to_all(part: Part, doubts: Doubts) -> list[tuple[str, Wire]]:
    if len(part.on("outputs")) > 1:
        doubts.add("the file does not say how these split their input, so each output depends on all of it", part)
    return [(target, Wire((source,), opaque=True)) for target in part.on("outputs") for source in part.on("inputs")]


def _members(listed: str) -> list[Member]:
    return [tuple(entry.split(".")) for entry in listed.split(",")] if listed else []


def _selector(part: Part) -> list[tuple[str, Wire]]:
    source, outputs, members = (part.port(Port("in")),), part.numbered("out"), _members(part.block.get("OutputSignals"))
    if part.block.get("OutputAsBus") == "on":
        names = _distinct([str(member[-1]) for member in members])
        return [(outputs[0], Wire(source, member, (name,))) for member, name in zip(members, names, strict=True)]
    return [(o, Wire(source, m)) for o, m in zip(outputs, members, strict=True)] if len(outputs) == len(members) else []


def _assignment(part: Part) -> list[tuple[str, Wire]]:
    (bus, *inputs), members = part.numbered("in"), _members(part.block.get("AssignedSignals"))
    if len(inputs) != len(members):
        return []
    wires = [Wire((source,), at=member) for source, member in zip(inputs, members, strict=True)]
    return [(part.port(Port("out")), wire) for wire in (Wire((bus,), replaced=tuple(members)), *wires)]


def _stretches(text: str, ports: list[str]) -> list[Stretch]:
    widths = numbers(text)
    if len(widths) != len(ports) or len(ports) < 2 or min(widths) < 1:
        return []
    return [Stretch(stop - width, stop, sum(widths)) for width, stop in zip(widths, accumulate(widths), strict=True)]


def _demux(part: Part) -> list[tuple[str, Wire]]:
    outputs = part.numbered("out")
    if part.block.get("BusSelectionMode") == "on":
        return []
    stretches = _stretches(part.block.get("Outputs"), outputs)
    return [(o, Wire((part.port(Port("in")),), (stretch,))) for o, stretch in zip(outputs, stretches, strict=False)]


def _mux(part: Part) -> list[tuple[str, Wire]]:
    """Inputs of unknown width are noted as scalars: that is what they are if the vector is as wide as their number."""
    inputs = part.numbered("in")
    scalars = [Stretch(index, index + 1, len(inputs)) for index in range(len(inputs))]
    stretches = _stretches(part.block.get("Inputs"), inputs) or scalars
    return [(part.port(Port("out")), Wire((source,), at=(s,))) for source, s in zip(inputs, stretches, strict=True)]


def _creator(part: Part) -> list[tuple[str, Wire]]:
    block, inputs = part.block, part.numbered("in")
    listed = [name.strip(" '") for name in block.get("Inputs").strip("{}").split(",")]
    if block.get("InheritFromInputs") == "off" and block.get("OutDataTypeStr").startswith("Bus:"):
        return []
    if numbers(block.get("Inputs")) or len(listed) != len(inputs) or not all(listed):
        listed = [_signal_name(part, port) or f"signal{number}" for number, port in enumerate(inputs, 1)]
    names = _distinct([name.replace(".", ":").replace(",", ";") for name in listed])
    return [(part.port(Port("out")), Wire((source,), at=(name,))) for source, name in zip(inputs, names, strict=True)]


def _distinct(names: list[str]) -> list[str]:
    counts = Counter(names)
    return [name if counts[name] == 1 else f"{name} (signal {number})" for number, name in enumerate(names, 1)]


def _signal_name(part: Part, port: str) -> str:
    """The nearest name upstream, looking through subsystem ports, Goto and From."""
    system: Part | None = part.parent
    end: Path = (part.name, port)
    for _ in range(_LONGEST_TRACE):
        wires = [wire for wire in system.wires.get(end, ()) if not wire.opaque] if system else []
        if not system or len(wires) != 1 or wires[0].at:
            break
        [wire] = wires
        if wire.name or wire.take:
            return wire.name or (wire.take[-1] if isinstance(wire.take[-1], str) else "")
        if len(wire.source) == 1:
            end = (system.name, *wire.source)
            system = system.parent
        else:
            system, end = system.children[wire.source[0]], wire.source[1:]
    return ""


_UNPACKING = {"BusSelector": _selector, "BusAssignment": _assignment, "Demux": _demux, "Mux": _mux}
_PACKING = {"BusCreator": _creator}
