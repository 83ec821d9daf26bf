"""A long, flat layout cut into bands that stand one under another, like the lines of a text."""

from bisect import bisect
from collections.abc import Sequence
from itertools import pairwise

from .blocks import Box, Point, Wire

SHAPE = 1.9  # width over height of a screen or of a landscape page
_LANE, _CLEARANCE = 6, 12
_MOST_LANES = 12
_MOST_BANDS = 12


def in_bands(boxes: list[Box], wires: list[Wire], room: float) -> tuple[list[Box], list[Wire]]:
    """The layout as it is if it has `room` across, and else in as many bands as show it largest."""
    left, top, right, bottom = extent(boxes, wires)
    if right - left <= room or right - left <= SHAPE * (bottom - top):
        return boxes, wires
    lanes = {x: sum(len(_crossings(wire.points, x)) for wire in wires) for x in _gaps(boxes)}
    possible = [x for x, count in lanes.items() if count <= _MOST_LANES]
    best, least = (boxes, wires), (right - left) / 1.25  # bands are harder to follow, so they have to gain something
    for count in range(2, min(len(possible) + 1, _MOST_BANDS) + 1):
        evenly = [left + (right - left) * band / count for band in range(1, count)]
        cuts = sorted({min(possible, key=lambda x: abs(x - wanted) + 25 * lanes[x]) for wanted in evenly})
        layout = _cut(boxes, wires, cuts)
        x1, y1, x2, y2 = extent(*layout)
        if (size := max(x2 - x1, SHAPE * (y2 - y1))) < least:
            best, least = layout, size / 1.1
        if x2 - x1 <= max(room, SHAPE * (y2 - y1)):
            break
    return best


def extent(boxes: Sequence[Box], wires: Sequence[Wire]) -> tuple[float, float, float, float]:
    """Left, top, right and bottom."""
    points = [point for wire in wires for point in wire.points]
    points += [corner for box in boxes for corner in ((box.x, box.y), (box.x + box.width, box.y + box.height))]
    xs, ys = zip(*points, strict=True)
    return min(xs), min(ys), max(xs), max(ys)


def _gaps(boxes: Sequence[Box]) -> list[float]:
    """The middle of each upright strip between the boxes."""
    spans = sorted((box.x, box.x + box.width) for box in boxes)
    gaps, reached = [], spans[0][1]
    for left, right in spans:
        if left > reached + _CLEARANCE:
            gaps.append((left + reached) / 2)
        reached = max(reached, right)
    return gaps


def _crossings(points: Sequence[Point], x: float) -> list[float]:
    return [_height_at(x, a, b) for a, b in pairwise(points) if (a[0] < x) != (b[0] < x)]


def _height_at(x: float, a: Point, b: Point) -> float:
    return a[1] + (b[1] - a[1]) * (x - a[0]) / (b[0] - a[0])


def _cut(boxes: list[Box], wires: list[Wire], cuts: list[float]) -> tuple[list[Box], list[Wire]]:
    """A wire that is cut goes down at the right, back between the bands and down at the left, in a lane of its own."""
    crossings = [sorted(y for wire in wires for y in _crossings(wire.points, x)) for x in cuts]
    heights = [[*before, *after] for before, after in pairwise([[], *crossings, []])]
    for box in boxes:
        heights[bisect(cuts, box.x)] += [box.y, box.y + box.height]
    for x, y in (point for wire in wires for point in wire.points):
        heights[bisect(cuts, x)].append(y)
    shifts = [(-min(box.x for box in boxes) + _CLEARANCE, 0.0)]
    floors = []  # under each band, where its lanes begin
    for band, x in enumerate(cuts):
        floors.append(max(heights[band]) + shifts[band][1] + _CLEARANCE)
        shifts.append((-x, floors[band] + len(crossings[band]) * _LANE + _CLEARANCE - min(heights[band + 1])))

    def moved(x: float, y: float) -> Point:
        right, down = shifts[bisect(cuts, x)]
        return x + right, y + down

    def detour(band: int, y: float) -> list[Point]:
        above = crossings[band].index(y)
        below = len(crossings[band]) - 1 - above
        end, lane, start = cuts[band] + shifts[band][0], floors[band] + below * _LANE, -below * _LANE
        leaves, arrives, turn = y + shifts[band][1], y + shifts[band + 1][1], end + below * _LANE
        return [(end, leaves), (turn, leaves), (turn, lane), (start, lane), (start, arrives), (0, arrives)]

    def rerouted(wire: Wire) -> Wire:
        points = [moved(*wire.points[0])]
        for a, b in pairwise(wire.points):
            first, last = bisect(cuts, a[0]), bisect(cuts, b[0])
            for band in range(first, last):
                points += detour(band, _height_at(cuts[band], a, b))
            for band in reversed(range(last, first)):
                points += reversed(detour(band, _height_at(cuts[band], a, b)))
            points.append(moved(*b))
        return Wire(wire.link, tuple(points))

    return [box.centred(*moved(*box.centre)) for box in boxes], list(map(rerouted, wires))
