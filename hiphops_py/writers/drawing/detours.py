"""Wires between boxes that stay where they are. Graphviz can route these too, but in the cube of the boxes' number."""

from collections.abc import Sequence
from heapq import heappop, heappush
from itertools import pairwise
from math import dist

from .blocks import Box, Link, Point, Wire

LEAST_GAP = 14  # between two boxes, so that every corner can be passed
_KEEP_OFF = 3
_CLEARANCES = (7, 4, 10)  # taken in turn, so that wires round one corner stay apart
_HASTE = 1.5  # a way may be this much longer than the shortest
_OUTLINE = 1.5

_Area = tuple[float, float, float, float]  # left, top, right, bottom


def wires_round(boxes: Sequence[Box], links: Sequence[Link]) -> list[Wire]:
    """Straight where nothing is in the way, and else round the corners of what is."""
    areas = [_area(box, _KEEP_OFF) for box in boxes]
    wires = []
    for number, link in enumerate(links):
        source, target = boxes[link.source], boxes[link.target]
        if link.source == link.target:
            x, y = source.x + source.width, source.y
            wires.append(Wire(link, ((x, y + 9), (x + 9, y + 9), (x + 9, y - 11), (x - 14, y - 11), (x - 14, y))))
        elif way := _way(link, boxes, areas, _CLEARANCES[number % len(_CLEARANCES)]):
            wires.append(Wire(link, (_edge_towards(way[1], source), *way[1:-1], _edge_towards(way[-2], target))))
    return wires


def crossing_no_box(wires: Sequence[Wire], boxes: Sequence[Box]) -> list[Wire]:
    insides = [_area(box, -_OUTLINE) for box in boxes]

    def is_clear(wire: Wire) -> bool:
        xs, ys = zip(*wire.points, strict=True)
        near = [insides[number] for number in _meeting((min(xs), min(ys), max(xs), max(ys)), insides)]
        return not any(_enters(start, end, area) is not None for area in near for start, end in pairwise(wire.points))

    return list(filter(is_clear, wires))


def _way(link: Link, boxes: Sequence[Box], areas: Sequence[_Area], clearance: float) -> tuple[Point, ...]:
    """From centre to centre, by A* (Hart, Nilsson and Raphael, 1968) over the corners of the boxes that it meets."""
    start, goal = boxes[link.source].centre, boxes[link.target].centre
    steps: list[tuple[float, float, tuple[Point, ...], Point]] = [(0, 0, (start,), goal)]
    reached, met = {start}, set()
    while steps:
        _, length, way, there = heappop(steps)
        if there in reached:
            continue
        here = way[-1]
        own = (link.source if here == start else -1, link.target if there == goal else -1)
        obstacle = _first_in_the_way(here, there, areas, own)
        if obstacle is None:
            if there == goal:
                return (*way, goal)
            reached.add(there)
            length += dist(here, there)
            heappush(steps, (length + _HASTE * dist(there, goal), length, (*way, there), goal))
        elif (here, obstacle) not in met:
            met.add((here, obstacle))
            left, top, right, bottom = _area(boxes[obstacle], clearance)
            for corner in ((left, top), (right, top), (left, bottom), (right, bottom)):
                heappush(steps, (length + dist(here, corner) + _HASTE * dist(corner, goal), length, way, corner))
    return ()


def _first_in_the_way(start: Point, end: Point, areas: Sequence[_Area], passable: Sequence[int]) -> int | None:
    (left, right), (top, bottom) = sorted([start[0], end[0]]), sorted([start[1], end[1]])
    hits = [
        (where, number)
        for number in _meeting((left, top, right, bottom), areas)
        if number not in passable and (where := _enters(start, end, areas[number])) is not None
    ]
    return min(hits)[1] if hits else None


def _meeting(area: _Area, others: Sequence[_Area]) -> list[int]:
    left, top, right, bottom = area
    return [n for n, (x1, y1, x2, y2) in enumerate(others) if x1 < right and left < x2 and y1 < bottom and top < y2]


def _enters(start: Point, end: Point, area: _Area) -> float | None:
    """How far along, from 0 to 1, the line goes into the area, if it does (Liang and Barsky, 1984)."""
    enters, leaves = 0.0, 1.0
    for a, b, low, high in ((start[0], end[0], area[0], area[2]), (start[1], end[1], area[1], area[3])):
        if a != b:
            first, last = ((low - a) / (b - a), (high - a) / (b - a))[:: 1 if a < b else -1]
            enters, leaves = max(enters, first), min(leaves, last)
        elif not low < a < high:
            return None
    return enters if enters < leaves else None


def _edge_towards(point: Point, box: Box) -> Point:
    x, y = box.centre
    across, down = point[0] - x, point[1] - y
    times = max(abs(across) / box.width, abs(down) / box.height) * 2
    return x + across / times, y + down / times


def _area(box: Box, margin: float) -> _Area:
    return box.x - margin, box.y - margin, box.x + box.width + margin, box.y + box.height + margin
