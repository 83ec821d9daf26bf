"""Boxes and wires along the flow, by Graphviz's `dot`. It gets numbers and sizes, and never a user's text."""

from collections import Counter
from collections.abc import Iterable, Sequence

from .blocks import Box, Link, Point, Wire

_POINTS_PER_INCH = 72
_STEPS = 8  # straight pieces for one curve
_STRAY = 0.6  # how far a point may be from the straight line that replaces it


def by_flow(
    boxes: Sequence[Box], links: Sequence[Link], peers: Iterable[Sequence[int]]
) -> tuple[list[Box], list[Wire]]:
    """The boxes in columns from left to right, each group of `peers` in one column, and wires round them."""
    from pygraphviz import AGraph

    fan = max(Counter(end for link in links for end in (link.source, link.target)).values())
    gap = min(max(fan * 0.08, len(links) / len(boxes) * 0.4, 0.42), 1.2)  # in inches: many wires need room to spread
    lines = [
        f"rankdir=LR;nodesep=.2;ranksep={gap:.2f};nslimit=8;",
        'node[shape=box,fixedsize=true,label=""];edge[dir=none];',
    ]
    for number, box in enumerate(boxes):
        lines.append(f"{number}[width={box.width / _POINTS_PER_INCH:.4f},height={box.height / _POINTS_PER_INCH:.4f}];")
    lines += [f"{link.source}->{link.target}[key={number}];" for number, link in enumerate(links)]
    lines += [f"{{rank=same;{';'.join(map(str, group))}}}" for group in peers]
    graph = AGraph(string="\n".join(["digraph{", *lines, "}"]))
    graph.layout("dot")
    placed = [box.centred(*_point(graph.get_node(number).attr["pos"])) for number, box in enumerate(boxes)]
    curves = [graph.get_edge(link.source, link.target, str(number)).attr["pos"] for number, link in enumerate(links)]
    return placed, [Wire(link, _straightened(curve)) for link, curve in zip(links, curves, strict=True) if curve]


def _point(text: str) -> Point:
    x, y = text.split(",")
    return float(x), -float(y)


def _straightened(curve: str) -> tuple[Point, ...]:
    """Points along a chain of cubic Béziers, without those where it runs straight."""
    controls = [complex(*_point(text)) for text in curve.split()]
    points = controls[:1]
    for start in range(0, len(controls) - 1, 3):
        a, b, c, d = controls[start : start + 4]
        if _is_between(a, b, d) and _is_between(a, c, d):
            points.append(d)
            continue
        for t in (step / _STEPS for step in range(1, _STEPS + 1)):
            points.append((1 - t) ** 3 * a + 3 * (1 - t) ** 2 * t * b + 3 * (1 - t) * t**2 * c + t**3 * d)
    return tuple((point.real, point.imag) for point in points)


def _is_between(start: complex, point: complex, end: complex) -> bool:
    return start != end and abs(((point - start) / (end - start)).imag * (end - start)) < _STRAY
