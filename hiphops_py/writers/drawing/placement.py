"""Where the boxes and wires of a netlist go. Graphviz gets numbers and sizes, and never a user's text."""

import math
from collections.abc import Sequence

from .blocks import Box, Diagram, Link, Netlist, Point, Wire, sized

MOST_BOXES, MOST_WIRES = 150, 300
_POINTS_PER_INCH = 72
_MARGIN = 12
_GAP = 14
_SHAPE = 1.8  # width over height of a screen or a landscape page


def laid_out(netlist: Netlist) -> Diagram:
    boxes = list(map(sized, netlist.blocks))
    if not netlist.links or len(boxes) > MOST_BOXES or len(netlist.links) > MOST_WIRES:
        return _framed(_grid(boxes), [], f"Its {len(netlist.links):,} wires are left out." if netlist.links else "")
    return _framed(*_by_flow(boxes, netlist.links))


def _grid(boxes: Sequence[Box]) -> list[Box]:
    width, height = max(box.width for box in boxes), max(box.height for box in boxes)
    columns = math.ceil(math.sqrt(len(boxes) * _SHAPE * (height + _GAP) / (width + _GAP)))
    return [
        box._replace(x=n % columns * (width + _GAP), y=n // columns * (height + _GAP), width=width, height=height)
        for n, box in enumerate(boxes)
    ]


def _by_flow(boxes: Sequence[Box], links: Sequence[Link]) -> tuple[list[Box], list[Wire]]:
    from pygraphviz import AGraph

    lines = ['digraph{rankdir=LR;nodesep=.2;ranksep=.45;node[shape=box,fixedsize=true,label=""];edge[dir=none];']
    for n, box in enumerate(boxes):
        lines.append(f"{n}[width={box.width / _POINTS_PER_INCH:.4f},height={box.height / _POINTS_PER_INCH:.4f}];")
    lines += [f"{link.source}->{link.target}[key={n}];" for n, link in enumerate(links)]
    graph = AGraph(string="\n".join([*lines, "}"]))
    graph.layout("dot")
    placed = [box.centred(*_point(graph.get_node(n).attr["pos"])) for n, box in enumerate(boxes)]
    curves = [graph.get_edge(link.source, link.target, str(n)).attr["pos"] for n, link in enumerate(links)]
    return placed, [Wire(link, _straightened(curve)) for link, curve in zip(links, curves, strict=True)]


def _point(text: str) -> Point:
    x, y = text.split(",")
    return float(x), -float(y)


def _straightened(curve: str) -> tuple[Point, ...]:
    controls = [complex(*_point(text)) for text in curve.split()]
    points = controls[:1]
    for start in range(0, len(controls) - 1, 3):
        a, b, c, d = controls[start : start + 4]
        for t in (step / 6 for step in range(1, 7)):
            points.append((1 - t) ** 3 * a + 3 * (1 - t) ** 2 * t * b + 3 * (1 - t) * t**2 * c + t**3 * d)
    return tuple((point.real, point.imag) for point in points)


def _framed(boxes: Sequence[Box], wires: Sequence[Wire], note: str = "") -> Diagram:
    points = [point for wire in wires for point in wire.points]
    points += [corner for box in boxes for corner in ((box.x, box.y), (box.x + box.width, box.y + box.height))]
    xs, ys = zip(*points, strict=True)
    left, top = min(xs) - _MARGIN, min(ys) - _MARGIN
    return Diagram(
        boxes=tuple(box._replace(x=round(box.x - left), y=round(box.y - top)) for box in boxes),
        wires=tuple(Wire(link, tuple((round(x - left), round(y - top)) for x, y in points)) for link, points in wires),
        width=math.ceil(max(xs) - left + _MARGIN),
        height=math.ceil(max(ys) - top + _MARGIN),
        note=note,
    )
