"""Fault trees as SVG. A shared branch is drawn once, and elsewhere as a transfer."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from html import escape
from itertools import accumulate

from ...logic.race import Resources
from ...readers.markup import xml_text
from ...synthesis import FaultTrees
from ...synthesis.tree import Tree
from .nodes import (
    BOX_WIDTH,
    LINE_HEIGHT,
    LINE_LENGTH,
    MOST_LINES,
    SYMBOLS,
    Look,
    look_of,
    nearest_first,
    node_probabilities,
)

_MOST_BOXES = 1500
_PITCH, _SYMBOL, _GAP = BOX_WIDTH + 14, 30, 22
_OUTLINES = {"": "", "coverage": ' stroke-dasharray="5 3" fill="#eef7ee"', "loop": ' rx="10" fill="#f3effa"'}


@dataclass
class _Box:
    """`x` is first relative to the parent. `edges` are the leftmost and rightmost x of each level under it."""

    node: int
    depth: int
    look: Look
    lines: list[str] = field(default_factory=list)
    children: list["_Box"] = field(default_factory=list)
    x: float = 0.0
    edges: list[tuple[float, float]] = field(default_factory=list)


def wrapped(text: str) -> list[str]:
    """In a monospaced font, broken after a dot, a dash or a space where it can be."""

    def width(piece: str) -> int:
        return len(piece) + sum(unicodedata.east_asian_width(char) in "WF" for char in piece)

    lines = [""]
    for word in re.findall(r"[^\s._(-]*[\s._(-]?", " ".join(text.split())):
        for piece in [word] if width(word.rstrip()) <= LINE_LENGTH else word:
            if width((lines[-1] + piece).rstrip()) > LINE_LENGTH:
                lines.append("")
            lines[-1] += piece
    return [line.rstrip() for line in lines[:MOST_LINES] if line] + ["…"] * (len(lines) > MOST_LINES)


def tree_svg(trees: FaultTrees, hazards: Sequence[str], resources: Resources, most: int = _MOST_BOXES) -> str:
    tops = [trees.tops[name].node for name in hazards]
    chances, has_gates = node_probabilities(trees, nearest_first(trees.tree, tops), resources)
    pieces: list[str] = []
    width, height = 420.0, 10.0
    for name, top in zip(hazards, tops, strict=True):
        boxes, left_out = _boxes(trees.tree, top, max(most // len(tops), 20))
        for box in boxes:
            figures = [f"{chances[box.node]:.2e}"] if box.node in chances else []
            box.lines = [*wrapped(box.look.label), *filter(None, [" ".join(filter(None, [*figures, box.look.mark]))])]
        _arrange(boxes)
        heights = [0] * (boxes[-1].depth + 1)
        for box in boxes:
            heights[box.depth] = max(heights[box.depth], len(box.lines) * LINE_HEIGHT + 8)
        caption = name + " (diamonds with … are left out: the tree is too large)" * left_out
        caption += " (the gates' probabilities would take too long)" * (not has_gates)
        pieces.append(
            f'<text x="10" y="{height + 12:g}" text-anchor="start" font-weight="bold">{_text(caption)}</text>'
        )
        *tops_of_levels, height = accumulate((own + _SYMBOL + _GAP for own in heights), initial=height + 26)
        pieces += [piece for box in boxes for piece in _drawn(box, tops_of_levels[box.depth], heights[box.depth])]
        width = max(width, 20 + 7 * len(caption), *(box.x + _PITCH / 2 + 4 for box in boxes))
    size = f'width="{width:g}" height="{height:g}" viewBox="0 0 {width:g} {height:g}"'
    head = (
        f'<svg xmlns="http://www.w3.org/2000/svg" {size} font-family="monospace" font-size="11" text-anchor="middle">'
    )
    return "\n".join([head, '<rect width="100%" height="100%" fill="white"/>', *pieces, "</svg>\n"])


def _boxes(tree: Tree, top: int, most: int) -> tuple[list[_Box], bool]:
    boxes, drawn, left_out = [_Box(top, 0, look_of(tree, top))], set(), False
    transfers: dict[int, str] = {}
    for box in boxes:
        if not (arguments := tree.arguments[box.node]):
            continue
        if box.node in drawn:
            number = transfers.setdefault(box.node, str(len(transfers) + 1))
            box.look = box.look._replace(symbol="transfer", text=number)
        elif len(boxes) + len(arguments) > most:
            box.look, left_out = box.look._replace(symbol="undeveloped", text="…"), True
        else:
            drawn.add(box.node)
            box.children = [_Box(below, box.depth + 1, look_of(tree, below)) for below in arguments]
            boxes += box.children
    for box in boxes:
        if box.children and box.node in transfers:
            box.look = box.look._replace(label=f"△{transfers[box.node]} {box.look.label}")
    return boxes, left_out


def _arrange(boxes: list[_Box]) -> None:
    """Each branch moves as near to its left neighbour as their outlines allow (Reingold and Tilford, 1981)."""
    for box in reversed(boxes):
        edges: list[tuple[float, float]] = []
        for child in box.children:
            child.x = max(
                (ours[1] - theirs[0] + _PITCH for ours, theirs in zip(edges, child.edges, strict=False)), default=0
            )
            moved = [(left + child.x, right + child.x) for left, right in child.edges]
            shared = [(ours[0], theirs[1]) for ours, theirs in zip(edges, moved, strict=False)]
            edges, child.edges = shared + edges[len(shared) :] + moved[len(shared) :], []
        middle = box.children[-1].x / 2 if box.children else 0
        for child in box.children:
            child.x -= middle
        box.edges = [(0, 0), *((left - middle, right - middle) for left, right in edges)]
    boxes[0].x = _PITCH / 2 + 4 - min(left for left, _ in boxes[0].edges)
    for box in boxes:
        for child in box.children:
            child.x += box.x


def _text(text: str) -> str:
    return escape(xml_text(text))


def _drawn(box: _Box, top: float, height: float) -> Iterator[str]:
    look, foot = box.look, height + _SYMBOL
    wires = "".join(f"M0 {foot + _GAP / 2:g}H{child.x - box.x:g}v{_GAP / 2:g}" for child in box.children)
    yield f'<g transform="translate({box.x:g} {top:g})"><title>{_text(look.label)}</title><g stroke="#26323f" fill="white">'
    yield f'<path fill="none" d="M0 0V{foot + _GAP / 2 if wires else height:g}{wires}"/>'
    if look.label:
        yield f'<rect x="{-BOX_WIDTH / 2:g}" width="{BOX_WIDTH}" height="{height:g}"{_OUTLINES[look.mark]}/>'
    yield f'<path transform="translate(0 {height:g})" d="{SYMBOLS[look.symbol]}"/></g>'
    for number, line in enumerate(box.lines if look.label else (), 1):
        yield f'<text y="{number * LINE_HEIGHT}">{_text(line)}</text>'
    yield f'<text y="{foot - 9:g}" font-size="9">{look.text}</text></g>' if look.text else "</g>"
