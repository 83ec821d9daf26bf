"""The pages of fault trees as plain SVG, which browsers and typesetters show alike. One unit is a point."""

from collections.abc import Iterator, Sequence
from html import escape
from zlib import crc32

from ...logic.race import Resources
from ...readers.markup import xml_text
from ...synthesis import FaultTrees
from .boxes import GAP, PADDING, SYMBOL_HEIGHT, Box, Branch, bounds
from .lettering import FONT_SIZE, LINE_HEIGHT, wrapped
from .nodes import SYMBOLS
from .outline import outline
from .pages import HEADROOM, MOST_PAGES, Page, limit_notice, tree_pages

_INK = "#26323f"
_FILLS = {"": 'fill="white"', "mechanism": 'fill="#eef7ee" stroke-dasharray="3 1.5"', "loop": 'fill="#f3effa" rx="4"'}
_STYLES = {"sentence": "", "name": ' fill="#1d4f91"', "note": ' font-weight="bold"'}
_BESIDE = 9  # from a symbol's centre to the text beside it
_HEADING = 26


def page_svg(page: Page) -> str:
    """One page as a whole SVG document, without its title."""
    return _document(page.width, page.height, list(_drawn(page)))


def tree_svg(trees: FaultTrees, hazards: Sequence[str], resources: Resources, most: int = MOST_PAGES) -> str:
    """The trees of these hazards on `most` pages or fewer, in one picture."""
    outlined = outline(trees, hazards, resources)
    return pages_svg(tree_pages(outlined, most_pages=most), outlined.has_gate_probabilities)


def pages_svg(pages: Sequence[Page], has_gate_probabilities: bool = True) -> str:
    """The pages one under the other, each with its title. A click on a transfer leads to its page."""
    notes = [
        limit_notice(pages),
        "" if has_gate_probabilities else "the gates' probabilities would take too long",
    ]
    pieces, y = [], 0.0
    for note in filter(None, notes):
        y += 2 * LINE_HEIGHT
        pieces.append(_text(4, y, f"Note: {note}.", ' text-anchor="start" font-weight="bold"'))
    # Several pictures may stand in one notebook, where their anchors must differ.
    anchor = f"sheet-{crc32(pages[0].hazard.encode(errors='replace')):x}" if pages else ""
    for page in pages:
        pieces.append(f'<g transform="translate(0 {y + _HEADING:.1f})">')
        pieces.append(f'<path id="{anchor}-{page.number}" d="M0 {1 - _HEADING}H{page.width:g}" stroke="#b8c0c8"/>')
        title = wrapped(f"Sheet {page.number}: {page.title}", 130, 2)[0]
        pieces.append(_text(4, -9, title, ' text-anchor="start" font-weight="bold" font-size="9"'))
        pieces += _drawn(page)
        for link in page.transfers:
            place = f'x="{link.x:.1f}" y="{link.y:.1f}" width="{link.width:.1f}" height="{link.height:.1f}"'
            pieces.append(f'<a href="#{anchor}-{link.target}"><rect {place} fill-opacity="0"/></a>')
        pieces.append("</g>")
        y += _HEADING + bounds(page.taken).bottom + 2 * GAP
    return _document(max((page.width for page in pages), default=1), max(y, 1), pieces)


def _document(width: float, height: float, pieces: list[str]) -> str:
    size = f'width="{width:.0f}pt" height="{height:.0f}pt" viewBox="0 0 {width:.0f} {height:.0f}"'
    font = f'font-family="DejaVu Sans Mono, monospace" font-size="{FONT_SIZE:g}" text-anchor="middle"'
    head = f'<svg xmlns="http://www.w3.org/2000/svg" {size} {font} stroke-width="0.6">'
    return "\n".join([head, '<rect width="100%" height="100%" fill="white"/>', *pieces, "</svg>\n"])


def _text(x: float, y: float, text: str, style: str = "") -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}"{style}>{escape(xml_text(text))}</text>'


def _symbol(name: str, x: float, y: float) -> str:
    place = f"translate({x:.1f} {y:.1f}) scale({SYMBOL_HEIGHT / 30:g})"
    return f'<path transform="{place}" d="{SYMBOLS[name]}" fill="white" stroke="{_INK}" stroke-width="1.4"/>'


def _drawn(page: Page) -> Iterator[str]:
    boxes = page.boxes
    if wires := "".join(_wires(box) for box in boxes if box.children):
        yield f'<path d="{wires}" fill="none" stroke="{_INK}"/>'
    for branch in page.branches:
        yield from _transfer_in(branch)
    for box in boxes:
        yield from _box(box)


def _wires(gate: Box) -> str:
    """From a gate down to a bar, and from there to each input, or to a rail beside a column of inputs."""
    bar = gate.y + gate.foot + GAP
    ends: dict[float, float] = {}  # of each wire that leaves the bar, by its x
    wires = [f"M{gate.x:.1f} {gate.y + gate.height:.1f}V{bar:.1f}"]
    for child in gate.children:
        if child.rail is None:
            ends[child.x] = child.y
        else:
            rail = round(child.x + child.rail, 1)
            ends[rail] = child.y + GAP
            wires.append(f"M{rail:.1f} {child.y + GAP:.1f}H{child.x - child.width / 2:.1f}")
    wires.append(f"M{min(gate.x, *ends):.1f} {bar:.1f}H{max(gate.x, *ends):.1f}")
    return "".join([*wires, *(f"M{x:.1f} {bar:.1f}V{end:.1f}" for x, end in ends.items())])


def _transfer_in(branch: Branch) -> Iterator[str]:
    if (root := branch.root) and branch.from_pages:
        top, sheets = root.y - HEADROOM, sorted(set(branch.from_pages))
        listed = ",".join(map(str, sheets))
        yield f'<path d="M{root.x:.1f} {top:.1f}V{root.y:.1f}" stroke="{_INK}"/>'
        yield _symbol("transfer", root.x, top)
        yield _text(root.x - _BESIDE, top + 13, branch.label, ' text-anchor="end" font-weight="bold"')
        yield _text(root.x + _BESIDE, top + 6, "from sheet", ' text-anchor="start"')
        listed = listed if len(listed) <= 10 else f"{sheets[0]},{sheets[1]},…"
        yield _text(root.x + _BESIDE, top + 14, listed, ' text-anchor="start"')


def _box(box: Box) -> Iterator[str]:
    left, below = box.x - box.width / 2, box.y + box.height
    for offset in (2, 0) if box.is_folded else (0,):
        size = f'width="{box.width:.1f}" height="{box.height:.1f}"'
        yield f'<rect x="{left + offset:.1f}" y="{box.y - offset:.1f}" {size} stroke="{_INK}" {_FILLS[box.mark]}/>'
    x, anchor = (left + PADDING, ' text-anchor="start"') if box.is_list else (box.x, "")
    for number, line in enumerate(box.lines, 1):
        yield _text(x, box.y + PADDING + number * LINE_HEIGHT - 1.8, line.text, anchor + _STYLES[line.style])
    if box.symbol:
        yield _symbol(box.symbol, box.x, below)
    if box.figure:
        yield _text(box.x - _BESIDE, below + 7.5, box.figure, ' text-anchor="end"')
    if text := "NOT" if box.symbol == "not" else box.text:  # at this size its symbol is much like a transfer
        yield _text(box.x + _BESIDE, below + 11, text, ' text-anchor="start" font-weight="bold"')
    if target := box.leads_to:
        where = f"sheet {target.page}" if target.page else "not drawn"
        yield _text(box.x + _BESIDE, below + 7.5, target.label, ' text-anchor="start" font-weight="bold"')
        yield _text(box.x + _BESIDE, below + 15, where, ' text-anchor="start"')
