"""The architecture as pictures, one for each subsystem. The HTML report and the PDF draw the same layouts."""

import math
from collections.abc import Iterator
from functools import cache
from html import escape

from ...readers.markup import xml_text
from ...synthesis.design import Design
from ...synthesis.instances import Instance
from .blocks import FONT_SIZE, LINE_HEIGHT, Box, Diagram, netlist_of
from .placement import laid_out
from .splitting import split

__all__ = ["Diagram", "diagram_svg", "diagrams", "sheets"]

_INK = "#26323f"
_OUTLINES = {
    "component": 'rx="2" fill="#f3f6fa"',
    "subsystem": 'rx="2" fill="#dfe9f5" stroke-width="2"',
    "port": 'rx="10" fill="white"',
    "elsewhere": 'rx="10" fill="white" stroke-dasharray="4 2"',
}


def diagrams(design: Design) -> dict[Instance, Diagram]:
    """The diagram of each subsystem, the root first. Subsystems that look alike share one object.

    One that is too large to route has only its boxes, and says so; its `sheets` have the wires.
    """
    once = cache(laid_out)
    return {system: once(netlist_of(system)) for system in design.instances if system.children}


def sheets(
    diagram: Diagram, width_pt: float, height_pt: float, least_type_pt: float = 7, most_sheets: float = math.inf
) -> list[Diagram]:
    """The diagram as one or more sheets, each of which fits that room with type of at least that size."""
    scale = least_type_pt / diagram.font_size
    width, height = width_pt / scale, height_pt / scale
    if not diagram.note and diagram.scale_to_fit(width, height) >= 1:
        return [diagram]
    return split(diagram.netlist, width, height, most_sheets)


def diagram_svg(diagram: Diagram) -> str:
    """Plain shapes and real text. The diagram's `note` is not in it: that belongs in the caption."""
    size = f'width="{diagram.width:g}" height="{diagram.height:g}" viewBox="0 0 {diagram.width:g} {diagram.height:g}"'
    font = f'font-family="DejaVu Sans Mono, monospace" font-size="{FONT_SIZE}" text-anchor="middle"'
    pieces = [
        f'<svg xmlns="http://www.w3.org/2000/svg" {size} {font}>',
        '<marker id="arrow" refX="8" refY="3.5" markerWidth="8" markerHeight="7" markerUnits="userSpaceOnUse"'
        f' orient="auto"><path d="M0 0L8 3.5L0 7Z" fill="{_INK}"/></marker>',
        '<rect width="100%" height="100%" fill="white"/>',
    ]
    for link, points in diagram.wires:
        arrow = "" if link.two_way else ' marker-end="url(#arrow)"'
        through = " ".join(f"{x:g},{y:g}" for x, y in points)
        pieces.append(f'<polyline points="{through}" fill="none" stroke="{_INK}" stroke-linejoin="round"{arrow}/>')
    pieces += [piece for box in diagram.boxes for piece in _drawn(box)]
    return "\n".join([*pieces, "</svg>\n"])


def _drawn(box: Box) -> Iterator[str]:
    place = f'x="{box.x:g}" y="{box.y:g}" width="{box.width:g}" height="{box.height:g}"'
    yield f'<rect {place} stroke="{_INK}" {_OUTLINES[box.block.kind]}/>'
    x, y = box.centre
    first = y - (len(box.lines) - 1) * LINE_HEIGHT / 2 + FONT_SIZE / 3
    for row, line in enumerate(box.lines):
        yield f'<text x="{x:g}" y="{first + row * LINE_HEIGHT:.1f}">{escape(xml_text(line))}</text>'
