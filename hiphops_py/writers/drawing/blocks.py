"""What a picture of a subsystem shows: a box for each component and port, and a wire for each connected pair."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from ...model.expressions import Deviation, Logic, subexpressions
from ...model.names import Path
from ...synthesis.instances import Instance
from .lettering import columns, wrapped

FONT_SIZE, LINE_HEIGHT = 11, 13
_LETTER_WIDTH = 6.7
_LINE_LENGTH, _MOST_LINES = 18, 6
_BREAKS_IN_A_NAME = re.compile(r"(?<=[ ._(-])|(?<=[a-z])(?=[A-Z])")
_LEAST_LETTERS = len("3 faults")

Kind = Literal["component", "subsystem", "port", "elsewhere"]
Point = tuple[float, float]


class Block(NamedTuple):
    """`saved` is its centre in Simulink's diagram. One that is `elsewhere` `stands_for` blocks of other sheets."""

    name: str
    kind: Kind
    saved: Point | None = None
    stands_for: tuple[int, ...] = ()


class Link(NamedTuple):
    """The connections from one block to another, by the blocks' numbers. `ports` has each one's output and input."""

    source: int
    target: int
    two_way: bool
    ports: tuple[tuple[str, str], ...]


class Netlist(NamedTuple):
    """Equal for subsystems that look alike."""

    blocks: tuple[Block, ...]
    links: tuple[Link, ...]

    @property
    def has_positions(self) -> bool:
        return any(block.saved for block in self.blocks)

    def targets(self) -> list[list[int]]:
        """What each block feeds."""
        targets: list[list[int]] = [[] for _ in self.blocks]
        for link in self.links:
            targets[link.source].append(link.target)
        return targets

    def among(self, members: Sequence[int]) -> "Netlist":
        """Those blocks, numbered anew, and the links between them."""
        numbers = {member: number for number, member in enumerate(members)}
        links = (
            link._replace(source=numbers[link.source], target=numbers[link.target])
            for link in self.links
            if link.source in numbers and link.target in numbers
        )
        return Netlist(tuple(self.blocks[member] for member in members), tuple(links))


class Box(NamedTuple):
    """`x` and `y` are its top left corner."""

    block: Block
    lines: tuple[str, ...]
    width: float
    height: float
    x: float = 0
    y: float = 0

    @property
    def centre(self) -> Point:
        return self.x + self.width / 2, self.y + self.height / 2

    def centred(self, x: float, y: float) -> "Box":
        return self._replace(x=x - self.width / 2, y=y - self.height / 2)


class Wire(NamedTuple):
    """Straight pieces from the edge of the source's box to the edge of the target's."""

    link: Link
    points: tuple[Point, ...]


@dataclass(frozen=True, eq=False)
class Diagram:
    """In the units of `font_size`, which all its text has. `note` tells a reader what it leaves out.

    A wire's link counts its ends in `boxes`.
    """

    netlist: Netlist
    boxes: tuple[Box, ...]
    wires: tuple[Wire, ...]
    width: float
    height: float
    note: str = ""
    font_size: float = FONT_SIZE

    def scale_to_fit(self, width: float, height: float) -> float:
        return min(width / self.width, height / self.height)


def netlist_of(system: Instance) -> Netlist:
    """Its components, in the order in which one counts them (2 before 10), then those of its ports that they use."""
    children = sorted(system.children.values(), key=lambda child: _counting_order(child.name))
    blocks = [Block(child.name, "subsystem" if child.children else "component", _saved(child)) for child in children]
    numbers: dict[Instance | str, int] = {child: number for number, child in enumerate(children)}

    def end(path: Path) -> tuple[int, str]:
        child = system.child(path[0]) if len(path) > 1 else None
        port = (child or system).component.members.get(path[-1], path[-1])
        if not child and port not in numbers:
            numbers[port] = len(blocks)
            blocks.append(Block(port, "port"))
        return numbers[child or port], port

    pairs: dict[tuple[int, int, bool], dict[tuple[str, str], None]] = {}
    for connection in system.component.connections:
        for path in _sources(connection.source):
            (source, output), (target, input_) = end(path), end(connection.target)
            pairs.setdefault((source, target, connection.two_way), {})[output, input_] = None
    return Netlist(tuple(blocks), tuple(Link(*pair, tuple(ports)) for pair, ports in sorted(pairs.items())))


def sized(block: Block) -> Box:
    """A box, not yet placed, with room under its name for its contribution to a hazard or the number of its sheet."""
    lines = tuple(wrapped(block.name, _LINE_LENGTH, _MOST_LINES, _BREAKS_IN_A_NAME)) or ("",)
    letters = max(map(columns, lines))
    if block.kind == "port":
        return Box(block, lines, width=round(letters * _LETTER_WIDTH) + 18, height=len(lines) * LINE_HEIGHT + 8)
    least = _LEAST_LETTERS if block.kind == "component" else _LEAST_LETTERS + len(" ▸")
    width = round(max(letters, least) * _LETTER_WIDTH) + 14
    return Box(block, lines, width=width, height=(len(lines) + 1) * LINE_HEIGHT + 8)


def _counting_order(name: str) -> str:
    return re.sub(r"\d+", lambda digits: digits[0].zfill(12), name)


def _saved(instance: Instance) -> Point | None:
    if not instance.component.position:
        return None
    left, top, right, bottom = instance.component.position
    return (left + right) / 2, (top + bottom) / 2


def _sources(source: Path | Logic) -> Iterable[Path]:
    if isinstance(source, Logic):
        return (part.port.path for part in subexpressions(source.tree) if isinstance(part, Deviation))
    return [source]
