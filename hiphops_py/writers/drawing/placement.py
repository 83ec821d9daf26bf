"""Where the boxes and wires of a netlist go: as Simulink saved them, along the flow, or in a grid."""

import math
import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from .bands import SHAPE, extent, in_bands
from .blocks import Box, Diagram, Link, Netlist, Wire, sized
from .detours import LEAST_GAP, crossing_no_box, wires_round
from .flow import by_flow

# Graphviz's time grows faster than each of these. A wire has one step for each column that it passes.
MOST_BOXES, MOST_WIRES, MOST_STEPS = 150, 300, 1000
_MARGIN, _GAP, _WIDEST_GAP = 12, LEAST_GAP + 1, 32
_SCREEN_WIDTH = 1300  # what a laptop shows at full size
_LEAST_ON_A_BOARD = 4
_CHANNEL_MARK = re.compile(r"\d+|(?<=[a-z _])[A-Z]$|(?<=[ _])[a-z]$")  # cell2, PedalB, pump_b
_SPREAD = 1.5  # our boxes hold their names, which Simulink writes under its blocks


def laid_out(netlist: Netlist, width: float = math.inf) -> Diagram:
    """No two boxes overlap, and no wire crosses a box. A flow that is longer than `width`, or a screen, wraps."""
    if (outlet := _common_outlet(netlist)) is not None:
        parts = netlist.among([number for number in range(len(netlist.blocks)) if number != outlet])
        note = f"Each of these feeds “{netlist.blocks[outlet].name}”."
        return replace(without_wires(parts), netlist=netlist, note=note)
    if not netlist.links or not is_routable(netlist):
        return without_wires(netlist)
    boxes = list(map(sized, netlist.blocks))
    if netlist.has_positions:
        boxes = _as_saved(boxes, netlist.links)
        return _framed(netlist, boxes, wires_round(boxes, netlist.links))
    boxes, wires = _along_the_flow(netlist, boxes, min(width, _SCREEN_WIDTH) - 2 * _MARGIN)
    wires = crossing_no_box(wires, boxes)  # Graphviz does not promise it
    drawn = {wire.link for wire in wires}
    return _framed(netlist, boxes, wires + wires_round(boxes, [link for link in netlist.links if link not in drawn]))


def without_wires(netlist: Netlist) -> Diagram:
    """The cheapest arrangement."""
    boxes = list(map(sized, netlist.blocks))
    is_as_saved = netlist.has_positions and len(boxes) <= MOST_BOXES
    return _framed(netlist, _as_saved(boxes, netlist.links) if is_as_saved else _grid(boxes), [])


def is_routable(netlist: Netlist) -> bool:
    if len(netlist.blocks) > MOST_BOXES or len(netlist.links) > MOST_WIRES:
        return False
    if netlist.has_positions:
        return True
    columns = _columns(netlist)
    return sum(abs(columns[link.target] - columns[link.source]) for link in netlist.links) <= MOST_STEPS


def flow_order(netlist: Netlist) -> list[int]:
    """The blocks' numbers, each after all that feed it apart from feedback, and a chain in one run."""
    targets = netlist.targets()
    fed = {link.target for link in netlist.links}
    starts = sorted(range(len(targets)), key=lambda block: (block in fed, -block))
    finished, seen = [], set()
    stack = [(-1, iter(starts))]
    while stack:
        block = next((block for block in stack[-1][1] if block not in seen), None)
        if block is None:
            finished.append(stack.pop()[0])
        else:
            seen.add(block)
            stack.append((block, reversed(targets[block])))
    return finished[-2::-1]


def _columns(netlist: Netlist) -> dict[int, int]:
    """The length of the longest chain that leads to each block."""
    targets, columns, done = netlist.targets(), dict.fromkeys(flow_order(netlist), 0), set()
    for block in columns:
        done.add(block)
        for target in set(targets[block]) - done:
            columns[target] = max(columns[target], columns[block] + 1)
    return columns


def _peers(netlist: Netlist) -> list[list[int]]:
    """The like parts of like channels: wired alike, or as far along the flow and named alike but for a number."""
    targets, sources = netlist.targets(), defaultdict(set)
    for link in netlist.links:
        sources[link.target].add(link.source)
    wired_alike, named_alike = defaultdict(list), defaultdict(list)
    for number, column in _columns(netlist).items():
        wired_alike[frozenset(sources[number]), frozenset(targets[number])].append(number)
        named_alike[column, _CHANNEL_MARK.sub("", netlist.blocks[number].name)].append(number)
    return [sorted(group) for group in (*wired_alike.values(), *named_alike.values()) if len(group) > 1]


def _common_outlet(netlist: Netlist) -> int | None:
    """The port that every other block feeds, if there is no other wire: a block of a board is like that."""
    if netlist.has_positions or not _LEAST_ON_A_BOARD <= len(netlist.links) == len(netlist.blocks) - 1:
        return None
    outlet = netlist.links[0].target
    sources = {link.source for link in netlist.links if link.target == outlet and not link.two_way} - {outlet}
    is_port = netlist.blocks[outlet].kind in ("port", "elsewhere")
    return outlet if is_port and len(sources) == len(netlist.links) else None


def _along_the_flow(netlist: Netlist, boxes: list[Box], room: float) -> tuple[list[Box], list[Wire]]:
    """Those with no wire stand in a grid under the others."""
    wired = sorted({end for link in netlist.links for end in (link.source, link.target)})
    part = netlist.among(wired)
    placed, wires = in_bands(*by_flow([boxes[number] for number in wired], part.links, _peers(part)), room)
    by_number = dict(zip(wired, placed, strict=True))
    if loose := [number for number in range(len(boxes)) if number not in by_number]:
        left, _, right, bottom = extent(placed, wires)
        for number, box in zip(loose, _grid([boxes[number] for number in loose], right - left), strict=True):
            by_number[number] = box._replace(x=box.x + left, y=box.y + bottom + 2 * _GAP)
    wires = [Wire(link._replace(source=wired[link.source], target=wired[link.target]), at) for link, at in wires]
    return [by_number[number] for number in range(len(boxes))], wires


def _grid(boxes: Sequence[Box], room: float = 0) -> list[Box]:
    """Boxes of one size in rows, which fill the `room` across before they start another."""
    width, height = max(box.width for box in boxes), max(box.height for box in boxes)
    across, down = width + _GAP, height + _GAP
    columns = max(math.ceil(math.sqrt(len(boxes) * SHAPE * down / across)), int((room + _GAP) // across))
    return [
        box._replace(x=number % columns * across, y=number // columns * down, width=width, height=height)
        for number, box in enumerate(boxes)
    ]


def _as_saved(boxes: list[Box], links: Sequence[Link]) -> list[Box]:
    """Spread out, and pushed down where a name needs more room than its block had. Ports go to the sides."""
    saved = {number: box.block.saved for number, box in enumerate(boxes) if box.block.saved}
    placed = _apart({number: boxes[number].centred(x * _SPREAD, y * _SPREAD) for number, (x, y) in saved.items()})
    left, top, right, _ = extent(list(placed.values()), [])
    partners = {link.source: link.target for link in links} | {link.target: link.source for link in links}
    fed = {link.target for link in links}
    at_the_sides = {}
    for number, box in enumerate(boxes):
        if number not in placed:
            partner = placed.get(partners.get(number, -1))
            x = right + _WIDEST_GAP if number in fed else left - _WIDEST_GAP - box.width
            at_the_sides[number] = box._replace(x=x, y=partner.centre[1] - box.height / 2 if partner else top)
    boxes = [box for _, box in sorted((placed | _apart(at_the_sides)).items())]
    return _turned(_closed_up(_turned(_closed_up(boxes))))


def _apart(boxes: dict[int, Box]) -> dict[int, Box]:
    """Each box under all that began above it in its column."""
    settled: dict[int, Box] = {}
    for number, box in sorted(boxes.items(), key=lambda item: item[1].y):
        left, right = box.x - _GAP, box.x + box.width + _GAP
        above = [other for other in settled.values() if other.x < right and left < other.x + other.width]
        settled[number] = box._replace(y=max([box.y, *(other.y + other.height + _GAP for other in above)]))
    return settled


def _closed_up(boxes: list[Box]) -> list[Box]:
    """Moved left into empty room. Their order stays, and so do columns."""
    columns = defaultdict(list)
    for number, box in enumerate(boxes):
        columns[round(box.centre[0])].append(number)
    moves: dict[int, float] = {}
    for before, x in pairwise([min(columns), *sorted(columns)]):
        move = next(reversed(moves.values()), 0) + (x - before) - min((x - before) / 3, _WIDEST_GAP)
        for box in (boxes[number] for number in columns[x]):
            for number, other_move in moves.items():
                other = boxes[number]
                if other.y < box.y + box.height + LEAST_GAP and box.y < other.y + other.height + LEAST_GAP:
                    move = min(move, other_move + max(box.x - other.x - other.width - _WIDEST_GAP, 0))
        moves |= dict.fromkeys(columns[x], move)
    return [box._replace(x=box.x - moves[number]) for number, box in enumerate(boxes)]


def _turned(boxes: list[Box]) -> list[Box]:
    return [box._replace(x=box.y, y=box.x, width=box.height, height=box.width) for box in boxes]


def _framed(netlist: Netlist, boxes: Sequence[Box], wires: Sequence[Wire]) -> Diagram:
    """Moved to the origin. The note counts the links that have no wire."""
    left, top, right, bottom = extent(boxes, wires)
    left, top = left - _MARGIN, top - _MARGIN
    missing = len(netlist.links) - len(wires)
    return Diagram(
        netlist=netlist,
        boxes=tuple(box._replace(x=round(box.x - left), y=round(box.y - top)) for box in boxes),
        wires=tuple(Wire(link, tuple((round(x - left, 1), round(y - top, 1)) for x, y in at)) for link, at in wires),
        width=math.ceil(right - left + _MARGIN),
        height=math.ceil(bottom - top + _MARGIN),
        note=f"This picture leaves out {missing:,} of {len(netlist.links):,} wires." if missing else "",
    )
