"""Parts and wires as components and connections. A bus member gets ports of its own where something selects it."""

from collections import defaultdict
from itertools import pairwise

from ...model.expressions import Wildcard
from ...model.names import Path, split_block_path
from ...model.system import BLANK, REST_OF_A_BUS, Component, Connection
from .diagram import numbers
from .parts import Doubts, Member, Part, Stretch, Wire
from .references import is_chart

_DEEPEST_MEMBER = 20  # a selector in a loop would ask for ever deeper members


class Components:
    def __init__(self, root: Part, doubts: Doubts, split_outputs: bool = False) -> None:
        self._doubts = doubts
        self._members: defaultdict[Part, dict[str, str]] = defaultdict(dict)
        self._links: defaultdict[Part, dict[tuple[Path, Path], None]] = defaultdict(dict)
        self._asked: list[tuple[Part, Path, Path, Member]] = [
            (part, target, target, ()) for part in root.walk() for target in part.wires
        ]
        for port in root.on("outputs") if split_outputs else ():
            members, is_whole = _members_at(root, (port,))
            for member in members:
                name = _member_port(port, member)
                self._members[root][name] = port
                self._asked.append((root, (port,), (name,), member))
            if members and not is_whole:  # a port with no wire of its own carries the whole bus
                self._members[root][f"{port}{REST_OF_A_BUS}"] = port
        for request in self._asked:  # grows while it is read
            self._connect(*request)
        self.root = self._component(root)

    def _connect(self, system: Part, whole: Path, target: Path, member: Member) -> None:
        """Feeds `target`, which stands for one member of the port `whole`."""
        wires = system.wires[whole]
        found = [(wire, taken) for wire in wires if (taken := _taken(wire, member)) is not None]
        if all(wire.opaque for wire, _ in found) and len(found) < len(wires):
            found = [(wire, wire.take) for wire in wires]
            self._doubt(system)
        for wire, taken in found:
            self._links[system][self._source(system, wire.source, taken), target] = None

    def _source(self, system: Part, end: Path, member: Member) -> Path:
        """The port for a member of a source, or for all of it if the member cannot be followed further."""
        if not member:
            return end
        owner = system.children[end[0]] if len(end) > 1 else system
        feeder, whole = (owner, end[1:]) if len(end) > 1 else (system.parent, (system.name, *end))
        if feeder is None or whole not in feeder.wires or len(member) > _DEEPEST_MEMBER:
            if feeder is owner:
                self._doubt(owner)
            return end
        name = _member_port(end[-1], member)
        if name in owner.sides:
            return end
        if name not in self._members[owner]:
            self._members[owner][name] = end[-1]
            self._asked.append((feeder, whole, (*whole[:-1], name), member))
        return (*end[:-1], name)

    def _doubt(self, part: Part) -> None:
        self._doubts.add("what is selected cannot be traced through these, so it depends on their whole signal", part)

    def _component(self, part: Part) -> Component:
        links = [Connection(source, target, span=part.span) for source, target in self._links[part]]
        links += [Connection(a, b, True, span=part.span) for net in part.nets for a, b in pairwise(net)]
        fields = {side: tuple(part.on(side)) for side in ("inputs", "outputs", "ports")}
        own_type, *other_types = _types_of(part) if part.parent else [""]
        position = numbers(part.block.get("Position"))
        return BLANK.with_fields(
            **{
                **fields,
                "type": own_type,
                "other_types": tuple(other_types),
                "description": part.block.get("Description"),
                "members": self._members[part],
                "components": {name: self._component(child) for name, child in part.children.items()},
                "connections": tuple(links),
                "ignores": tuple((Wildcard.ANY, port) for port in _idle_inputs(part)),
                "position": tuple(position) if len(position) == 4 else None,
                "sealed": bool(part.children) and _is_sealed(part),
                "hidden_source": part.hidden_source,
                "hidden_sink": part.hidden_sink,
                "span": part.span,
            }
        )


def _member_port(port: str, member: Member) -> str:
    return f"{port}[{'.'.join(map(_spelt, member))}]"


def _members_at(system: Part, end: Path) -> tuple[list[Member], bool]:
    """The members of the bus at a port, and whether they are all of it. A bus that only wraps another stands for that one."""
    within: Member = ()
    names, is_whole = _names_under(system, end, within)
    while is_whole and len(names) == 1 and len(within) < _DEEPEST_MEMBER:
        inner, inner_is_whole = _names_under(system, end, (*within, *names))
        if not inner:
            break
        within, names, is_whole = (*within, *names), inner, inner_is_whole
    return [(*within, name) for name in names], is_whole


def _names_under(system: Part, end: Path, member: Member) -> tuple[list[str], bool]:
    """Goes upstream to the blocks that put the bus together. Where a way ends elsewhere, there may be more members."""
    names: dict[str, None] = {}
    is_whole = True
    pending = [(system, end, member)]
    seen = set(pending)
    for system, end, member in pending:
        wires = [wire for wire in system.wires.get(end, ()) if not wire.opaque]
        is_whole &= bool(wires)
        for wire in wires:
            if (taken := _taken(wire, member)) is None:
                continue
            is_inner = len(wire.source) > 1
            feeder = system.children[wire.source[0]] if is_inner else system.parent
            source = wire.source[1:] if is_inner else (system.name, *wire.source)
            if len(wire.at) > len(member) and isinstance(name := wire.at[len(member)], str):
                names[name] = None
            elif len(wire.at) > len(member) or not feeder or len(taken) > _DEEPEST_MEMBER:
                is_whole = False
            elif (feeder, source, taken) not in seen:
                seen.add((feeder, source, taken))
                pending.append((feeder, source, taken))
    return list(names), is_whole


def _taken(wire: Wire, member: Member) -> Member | None:
    """What must be taken from the wire's source to get one member of its target; None if it carries none of that."""
    if wire.opaque or not member:
        return wire.take
    if any(member[: len(replaced)] == replaced for replaced in wire.replaced):
        return None
    if wire.at and isinstance(here := wire.at[0], Stretch) and isinstance(wanted := member[0], Stretch):
        overlaps = here.width == wanted.width and here.start < wanted.stop and wanted.start < here.stop
        return wire.take if overlaps else None
    shared = min(len(wire.at), len(member))
    if wire.at[:shared] != member[:shared]:
        return None
    return wire.take if wire.take and isinstance(wire.take[-1], Stretch) else wire.take + member[shared:]


def _spelt(step: str | Stretch) -> str:
    return step if isinstance(step, str) else f"{step.start + 1}..{step.stop} of {step.width}"


def _types_of(part: Part) -> list[str]:
    """The most telling first. A link has the same one whether or not its library is found."""
    block = part.block
    chart = block.get("SFBlockType", "Chart") if is_chart(block) else ""
    names = (split_block_path(block.get("SourceBlock"))[-1], chart, block.get("MaskType"), "" if chart else block.kind)
    return list(dict.fromkeys(" ".join(name.split()) for name in names if name.strip())) or [""]


def _is_sealed(part: Part) -> bool:
    """Whether its author meant it to be seen from outside only: it is masked, or linked to a library."""
    return bool(part.parent) and any(map(part.block.get, ("SourceBlock", "MaskType", "Masked")))


def _idle_inputs(part: Part) -> list[str]:
    """Simulink allows an input that nothing drives, or that a subsystem leaves unused. Neither loses a failure."""
    if not part.parent:
        return []
    if part.is_leaf:
        joined = {end for net in part.parent.nets if len(net) > 1 for end in net}
        return [port for port in part.on("ports") if (part.name, port) not in joined]
    used = {wire.source for wires in part.wires.values() for wire in wires}
    idle = [port for port in part.on("inputs") if (port,) not in used or (part.name, port) not in part.parent.wires]
    return idle + part.on("ports")
