"""The components and their diagrams, as `diagram.js` reads them."""

from collections.abc import Iterator
from typing import Any

from ...synthesis.design import Design
from ..drawing.blocks import Diagram, Netlist, netlist_of
from ..drawing.splitting import split, split_without_wires

MOST_WIRED = 10_000  # boxes and wires, over all the subsystems that differ
_ROOM = 3000, 1600  # fitted to a screen, a larger sheet could not be read


def part_rows(design: Design) -> Iterator[list[Any]]:
    """Each one's name, and the number of its parent."""
    numbers = {instance: number for number, instance in enumerate(design.instances)}
    return ([instance.name, numbers[instance.parent] if instance.parent else -1] for instance in numbers)


def sheet_rows(design: Design) -> Iterator[list[Any]]:
    """The number of a subsystem, with one of its sheets or the number of an earlier subsystem that has the same."""
    first_with: dict[Netlist, int] = {}
    room = MOST_WIRED
    for number, instance in enumerate(design.instances):
        if not instance.children:
            continue
        netlist = netlist_of(instance)
        size = len(netlist.blocks) + len(netlist.links)
        if first_with.setdefault(netlist, number) != number:
            yield [number, first_with[netlist]]
        elif size <= room:
            room -= size
            yield from ([number, _sheet(sheet)] for sheet in split(netlist, *_ROOM))
        else:
            yield from ([number, _sheet(sheet)] for sheet in split_without_wires(netlist))


def _sheet(diagram: Diagram) -> list[Any]:
    boxes = [
        [box.block.name, box.block.kind, list(box.lines), box.x, box.y, box.width, box.height] for box in diagram.boxes
    ]
    wires = [
        [link.source, link.target, int(link.two_way), link.ports, " ".join(f"{x:g} {y:g}" for x, y in points)]
        for link, points in diagram.wires
    ]
    return [diagram.width, diagram.height, diagram.note, boxes, wires]
