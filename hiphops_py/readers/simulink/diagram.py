"""One file's blocks and lines, as they are saved."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

from ...diagnostics import Code, LimitError, ModelError, Source, Span, limits
from ...model.names import kept_apart
from ..files import File
from .charts import ChartTexts, Mentions
from .masks import mask_parameters
from .sections import Section, check_depth

PHYSICAL = ("lconn", "rconn")
_COUNTED = ("in", "out", "enable", "trigger", "state", "lconn", "rconn", "ifaction", "reset")
_PORT = re.compile(r"([a-z]*):?(\d{0,9})")


class Port(NamedTuple):
    kind: str
    number: int = 1

    def __str__(self) -> str:
        return f"{self.kind}{self.number}" if self.kind in ("in", "out", *PHYSICAL) or self.number > 1 else self.kind


class Line(NamedTuple):
    """Each end is a block's name and one of its ports."""

    name: str
    sources: list[tuple[str, Port]]
    targets: list[tuple[str, Port]]
    physical: bool


@dataclass(eq=False, slots=True)
class Block:
    """`parameters` include the file's defaults and those of the block's lists."""

    kind: str
    name: str
    parameters: dict[str, str]
    diagram: "Diagram"
    line: int
    ports: list[Port] = field(default_factory=list)
    signal_names: dict[Port, str] = field(default_factory=dict)
    port_names: dict[Port, str] = field(default_factory=dict)
    system: "System | None" = None

    def get(self, key: str, default: str = "") -> str:
        return self.parameters.get(key, default)

    @property
    def mentions(self) -> Mentions:
        """Of a chart."""
        diagram = (self.system or self).diagram
        return diagram.charts.of(diagram.paths[self.system] if self.system else [self.name])

    @property
    def number(self) -> int:
        """Of a port block."""
        return (numbers(self.get("Port")) or [1])[0]


@dataclass(eq=False)
class System:
    blocks: dict[str, Block]
    lines: list[Line]
    diagram: "Diagram"

    def of_kind(self, *kinds: str) -> list[Block]:
        return sorted((block for block in self.blocks.values() if block.kind in kinds), key=lambda block: block.number)


@dataclass(eq=False)
class Diagram:
    file: File
    source: Source
    kind: str
    description: str
    charts: ChartTexts
    root: System = field(init=False)

    def systems(self) -> Iterator[System]:
        found = [self.root]
        for system in found:
            yield system
            found += [block.system for block in system.blocks.values() if block.system]

    @cached_property
    def paths(self) -> dict[System, list[str]]:
        found: dict[System, list[str]] = {self.root: []}
        for system in self.systems():
            found |= {block.system: [*found[system], name] for name, block in system.blocks.items() if block.system}
        return found

    def counts(self) -> dict[str, Any]:
        """Of the file as saved: nothing expanded, routed or left out."""
        blocks = [block for system in self.systems() for block in system.blocks.values()]
        lines = [line for system in self.systems() for line in system.lines]
        return {
            "source": {
                "blocks": len(blocks),
                "subsystems": sum(block.kind == "SubSystem" for block in blocks),
                "connections": sum(len(line.targets) for line in lines if line.sources and not line.physical),
            },
            "source_details": {
                "physical_lines": sum(line.physical for line in lines),
                "physical_ends": sum(len(line.sources + line.targets) for line in lines if line.physical),
                "root_inports": [block.name for block in self.root.of_kind("Inport")],
                "root_outports": [block.name for block in self.root.of_kind("Outport")],
            },
        }


def numbers(text: str) -> list[int]:
    """The whole numbers in `3`, `11.` or `[2, 1]`; none if the text is anything else, such as a variable."""
    words = text.strip("[] ").replace(",", " ").split()
    return [int(word.rstrip(".")) for word in words] if all(re.fullmatch(r"-?\d{1,9}\.?", w) for w in words) else []


def build_diagram(model: Section, file: File, source: Source, charts: str) -> Diagram:
    diagram = Diagram(file, source, model.kind, model.parameters.get("Description", ""), ChartTexts(charts))
    defaults = {
        block.parameters.get("BlockType", ""): block.parameters
        for section in model.each("BlockParameterDefaults")
        for block in section.each("Block")
    }
    diagram.root = _Builder(diagram, defaults).system(next(model.each("System")), 0)
    return diagram


@dataclass
class _Builder:
    diagram: Diagram
    defaults: dict[str, dict[str, str]]
    port_count: int = 0

    def error(self, message: str, section: Section) -> ModelError:
        return ModelError.of(
            Code.BAD_VALUE, f"the model is damaged: {message}", Span(self.diagram.source, section.line)
        )

    def system(self, section: Section, depth: int) -> System:
        check_depth(depth, Span(self.diagram.source, section.line))
        blocks = [self.block(child, depth) for child in section.each("Block")]
        for name, count in Counter(block.name for block in blocks).most_common(1):
            if count > 1:
                raise self.error(f"one system has two blocks named `{name}`", section)
        for block, name in zip(blocks, kept_apart([block.name for block in blocks]), strict=True):
            block.name = name
        system = System({block.name: block for block in blocks}, [], self.diagram)
        by_id = {block.get("SID"): block.name for block in blocks}
        system.lines = [self.line(child, system, by_id) for child in section.each("Line")]
        return system

    def block(self, section: Section, depth: int) -> Block:
        own = section.parameters
        if "BlockType" not in own or "Name" not in own:
            raise self.error("a block has no name or no type", section)
        lists = {child.parameters.get("ListType"): child.parameters for child in section.each("List")}
        parameters = self.defaults.get(own["BlockType"], {}) | lists.get("InterfaceData", {}) | lists.get("RTWdata", {})
        parameters |= mask_parameters(section)
        for instance in section.each("InstanceData"):
            parameters |= instance.parameters
        block = Block(own["BlockType"], own["Name"], parameters | own, self.diagram, section.line)
        block.ports = self.ports(section)
        for port in [*section.each("Port"), *(p for group in section.each("PortProperties") for p in group.children)]:
            given = port.parameters
            if given.get("Type", "out") == "out" and (
                index := numbers(given.get("PortNumber") or given.get("Index", ""))
            ):
                block.signal_names[Port("out", index[0])] = given.get("Name", "")
        for kind, names in (("in", lists.get("InputPortNames", {})), ("out", lists.get("OutputPortNames", {}))):
            for key, name in names.items():
                block.port_names |= {Port(kind, index + 1): name for index in numbers(key.removeprefix("port"))}
        if inner := section.find("System"):
            block.system = self.system(inner, depth + 1)
        return block

    def ports(self, section: Section) -> list[Port]:
        saved = section.find("PortCounts")
        counts = numbers(section.parameters.get("Ports", ""))
        if saved:
            counts = [sum(numbers(saved.parameters.get(kind, ""))) for kind in _COUNTED]
        self.port_count += sum(map(abs, counts))
        if self.port_count > limits.INSTANCES or sum(map(abs, counts)) > limits.BLOCK_PORTS:
            message = f"a block has more than {limits.BLOCK_PORTS:,} ports, or all have more than {limits.INSTANCES:,}"
            raise LimitError.of(Code.INPUT_LIMIT, message, Span(self.diagram.source, section.line))
        return [Port(kind, n + 1) for kind, count in zip(_COUNTED, counts, strict=False) for n in range(count)]

    def line(self, section: Section, system: System, by_id: dict[str, str]) -> Line:
        ends: dict[str, list[tuple[str, Port]]] = {"Src": [], "Dst": []}
        branches = [section]
        for branch in branches:
            branches += branch.each("Branch")
            given = branch.parameters
            for side, kind in (("Src", "out"), ("Dst", "in")):
                if given.get(side):
                    identity, _, port = given[side].rpartition("#")
                    name = by_id.get(identity, given[side])
                elif f"{side}Block" in given:
                    name, port = given[f"{side}Block"], given.get(f"{side}Port", "1")
                else:
                    continue
                if name not in system.blocks or not (match := _PORT.fullmatch(port.lower())):
                    raise self.error(f"a line ends at port `{port}` of `{name}`, which is not there", branch)
                ends[side].append((name, Port(match[1] or kind, int(match[2] or 1))))
        physical = section.parameters.get("LineType") == "Connection" or any(
            port.kind in PHYSICAL for _, port in ends["Src"] + ends["Dst"]
        )
        return Line(section.parameters.get("Name", ""), ends["Src"], ends["Dst"], physical)
