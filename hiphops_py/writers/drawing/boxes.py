"""Lays out one branch of a tree, in points: inputs side by side, or in columns where the page is too narrow."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from .lettering import COLUMN_WIDTH, LINE_HEIGHT

LINE_LENGTH = 23
PADDING = 2.0
BOX_WIDTH = LINE_LENGTH * COLUMN_WIDTH + 2 * PADDING
SYMBOL_HEIGHT = 15.0
GAP = 6.0  # between neighbours, and above and below the wire that joins a gate's inputs


class Line(NamedTuple):
    text: str
    style: str = "sentence"  # or "name", or "note"


@dataclass(eq=False)
class Box:
    """A text over a symbol. `x` is its centre and `y` its top."""

    lines: list[Line]
    symbol: str = ""
    text: str = ""
    mark: str = ""
    figure: str = ""
    is_folded: bool = False
    is_list: bool = False
    item: int | None = None  # its position in the outline
    leads_to: "Branch | None" = None
    width: float = BOX_WIDTH
    children: list["Box"] = field(default_factory=list)
    x: float = 0.0
    y: float = 0.0
    rail: float | None = None  # in a column: the x of the wire beside it, less its own

    @property
    def height(self) -> float:
        return len(self.lines) * LINE_HEIGHT + 2 * PADDING

    @property
    def foot(self) -> float:
        """How far below its top the symbol ends."""
        return self.height + SYMBOL_HEIGHT if self.symbol else self.height

    def walk(self) -> Iterator["Box"]:
        boxes = [self]
        for box in boxes:
            yield box
            boxes += box.children


@dataclass(eq=False)
class Branch:
    """What a transfer leads to: an item's inputs from the `start`th on, or with `is_list` its names."""

    item: int
    start: int = 0
    is_list: bool = False
    number: int = 0  # of its transfer; a hazard's top has none
    root: Box | None = None
    page: int | None = None
    from_pages: list[int] = field(default_factory=list)

    @property
    def label(self) -> str:
        return f"{'L' if self.is_list else 'T'}{self.number}"


class Area(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float

    def moved(self, x: float, y: float) -> "Area":
        return Area(self.left + x, self.top + y, self.right + x, self.bottom + y)


def bounds(areas: list[Area]) -> Area:
    lefts, tops, rights, bottoms = zip(*areas, strict=True)
    return Area(min(lefts), min(tops), max(rights), max(bottoms))


def arrange(box: Box, room: float, stack_gates: bool) -> list[Area]:
    """The areas that a branch takes, from its top centre. Sets each box's place relative to its gate.

    Inputs with nothing under them hang in columns, as far as there is `room` below the top; with `stack_gates` all do.
    The recursion goes no deeper than a page is high.
    """
    own = Area(-box.width / 2, 0, box.width / 2, box.foot)
    if not box.children:
        return [own]
    top = box.foot + 2 * GAP
    taken: list[Area] = []
    wires = []
    for column in _columns(box.children, room - top, stack_gates):
        areas, wire = _hang(column)
        shift = _clearance(taken, areas)
        taken += [area.moved(shift, 0) for area in areas]
        wires.append(wire + shift)
        for child, _ in column:
            child.x += shift
    centres = [child.x for child in box.children]
    middle = (min(centres) + max(centres)) / 2
    for child in box.children:
        child.x -= middle
        child.y += top
    bar = Area(min(wires[0] - middle, 0), box.foot, max(wires[-1] - middle, 0), top)
    return [own, bar, *(area.moved(-middle, top) for area in taken)]


_Column = list[tuple[Box, list[Area]]]


def _columns(inputs: list[Box], room: float, stack_gates: bool) -> list[_Column]:
    """The inputs in their order, down each column and then to the right."""
    columns: list[_Column] = []
    used, is_open = 0.0, False
    for box in inputs:
        areas = arrange(box, room, stack_gates)
        height = max(area.bottom for area in areas)
        may_stack = stack_gates or (not box.children and len(inputs) > 2)
        if not (is_open and may_stack and used + height <= room):
            columns.append([])
            used = 0.0
        columns[-1].append((box, areas))
        used, is_open = used + height + 2 * GAP, may_stack
    return columns


def _hang(column: _Column) -> tuple[list[Area], float]:
    """The areas of a column, and the x at which its wire leaves upwards."""
    if len(column) == 1:
        box, areas = column[0]
        box.x, box.y, box.rail = 0.0, 0.0, None
        return areas, 0.0
    taken: list[Area] = []
    y = 0.0
    for box, areas in column:
        extent = bounds(areas)
        box.x, box.y, box.rail = GAP - extent.left, y, extent.left - GAP
        taken += [area.moved(box.x, y) for area in areas]
        taken.append(Area(0, y, box.x, y + box.height))
        y += extent.bottom + 2 * GAP
    return [*taken, Area(0, 0, GAP, column[-1][0].y)], 0.0


def _clearance(taken: list[Area], areas: list[Area]) -> float:
    """How far to the right `areas` must go to be clear of those taken."""
    return max(
        (
            ours.right + GAP - theirs.left
            for theirs in areas
            for ours in taken
            if ours.top < theirs.bottom + GAP / 2 and theirs.top < ours.bottom + GAP / 2
        ),
        default=0.0,
    )
