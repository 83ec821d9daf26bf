"""Blocks in their places, joined by wires that know which part of a signal they carry."""

from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from ...diagnostics import Code, Report, Span, some_of
from ...model.names import Path
from .diagram import PHYSICAL, Block, Port

Side = Literal["inputs", "outputs", "ports"]


class Stretch(NamedTuple):
    """Elements `start` to `stop`, from 0, of a vector of `width`."""

    start: int
    stop: int
    width: int


Member = tuple[str | Stretch, ...]  # a path into a bus; empty for the whole signal


class Wire(NamedTuple):
    """Carries the member `take` of its source into the member `at` of its target. An end is (child, port), or (port,).

    An `opaque` wire affects all of its target with all of its source. The members in `replaced` do not pass.
    """

    source: Path
    take: Member = ()
    at: Member = ()
    name: str = ""
    opaque: bool = False
    replaced: tuple[Member, ...] = ()


@dataclass(eq=False)
class Part:
    """One use of a block. `wires` and `nets` lie inside it; a part with neither and no children is a leaf."""

    block: Block
    parent: "Part | None"
    span: Span
    children: dict[str, "Part"] = field(default_factory=dict)
    names: dict[Hashable, str] = field(default_factory=dict)
    sides: dict[str, Side] = field(default_factory=dict)
    wires: dict[Path, list[Wire]] = field(default_factory=dict)
    nets: list[list[Path]] = field(default_factory=list)
    hidden_source: bool = False  # as on a component
    hidden_sink: bool = False
    chart: "Part | None" = None  # the chart in which it is drawn

    @property
    def name(self) -> str:
        return self.block.name

    @property
    def is_leaf(self) -> bool:
        return not (self.children or self.wires or self.nets)

    def port(self, port: Port, name: str = "") -> str:
        """The name of one of Simulink's ports, which is added if it is new."""
        side: Side = "ports" if port.kind in PHYSICAL else "outputs" if port.kind in ("out", "state") else "inputs"
        return self.extra_port(port, name or self.block.port_names.get(port) or str(port), side)

    def extra_port(self, key: Hashable, name: str, side: Side) -> str:
        if key not in self.names:
            while name in self.sides:
                name += "_"
            self.names[key], self.sides[name] = name, side
        return self.names[key]

    def on(self, side: Side) -> list[str]:
        return [name for name, own in self.sides.items() if own == side]

    def numbered(self, kind: str) -> list[str]:
        return [self.names[key] for key in sorted(key for key in self.names if type(key) is Port and key.kind == kind)]

    def join(self, target: Path, wire: Wire) -> None:
        self.wires.setdefault(target, []).append(wire)

    def ancestors(self) -> list["Part"]:
        """From its parent up to the root."""
        found, part = [], self.parent
        while part:
            found.append(part)
            part = part.parent
        return found

    def nearest(self, name: str, holders: Mapping[tuple["Part | None", str], "Part"]) -> "Part | None":
        """What the closest system around it holds under a name."""
        return next((holders[system, name] for system in self.ancestors() if (system, name) in holders), None)

    def walk(self) -> Iterator["Part"]:
        parts = [self]
        for part in parts:
            yield part
            parts += part.children.values()


class Doubts:
    """Each kind of doubt is said once, with the names that it touches."""

    def __init__(self) -> None:
        self._found: dict[tuple[Code, str, str], dict[str, Span]] = {}

    def add(self, message: str, part: Part, name: str = "", help: str = "", code: Code = Code.UNCERTAIN_PATH) -> None:
        self._found.setdefault((code, message, help), {}).setdefault(name or part.span.place, part.span)

    def tell(self, report: Report) -> None:
        for (code, message, help), spans in self._found.items():
            report.add(code, f"{message}: {some_of(spans)}", spans[min(spans)], help)
