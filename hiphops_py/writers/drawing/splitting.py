"""A subsystem that is too large for one picture, cut into sheets. A dashed box stands for what is on another."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import accumulate

from .blocks import Block, Box, Diagram, Link, Netlist
from .placement import MOST_BOXES, flow_order, is_routable, laid_out, without_wires

_MOST_FEEDS = 6  # more than these, from other sheets to one box, share a dashed box


def split(netlist: Netlist, width: float, height: float, most_sheets: float = math.inf) -> list[Diagram]:
    """Sheets no larger than that, with each block on one of them; or the first `most_sheets`, which then say so."""
    touching: list[list[Link]] = [[] for _ in netlist.blocks]
    for link in netlist.links:
        for end in {link.source, link.target}:
            touching[end].append(link)
    sheets: list[Diagram] = []
    sheet_of: dict[int, int] = {}
    waiting = [flow_order(netlist)]
    while waiting and len(sheets) < most_sheets:
        members = waiting.pop()
        sheet = None
        if len(members) <= MOST_BOXES:
            part = _with_connectors(netlist, sorted(members), touching)
            if is_routable(part) or len(members) == 1:
                sheet = laid_out(part, width)
        if sheet and (sheet.scale_to_fit(width, height) >= 1 or len(members) == 1):
            sheets.append(sheet)
            sheet_of |= dict.fromkeys(members, len(sheets))
        else:
            waiting += reversed(_halves(netlist, members, touching))
    if len(sheets) == 1 and not waiting:
        return sheets
    total = f"more than {len(sheets)}" if waiting else len(sheets)
    return [_numbered(sheet, f"Sheet {n} of {total}.", sheet_of) for n, sheet in enumerate(sheets, 1)]


def split_without_wires(netlist: Netlist) -> Iterator[Diagram]:
    """Sheets that cost next to nothing."""
    starts = range(0, len(netlist.blocks), MOST_BOXES)
    missing = f"The model is so large that the {len(netlist.links):,} wires of this subsystem are left out."
    for number, start in enumerate(starts, 1):
        sentences = [f"Sheet {number} of {len(starts)}." if len(starts) > 1 else "", missing if netlist.links else ""]
        sheet = without_wires(Netlist(netlist.blocks[start : start + MOST_BOXES], ()))
        yield replace(sheet, note=" ".join(filter(None, sentences)))


def _halves(netlist: Netlist, members: list[int], touching: Sequence[list[Link]]) -> tuple[list[int], list[int]]:
    """Cut near the middle, through the fewest wires; saved positions are cut across their longer side."""
    saved = {number: position for number in members if (position := netlist.blocks[number].saved)}
    if saved:
        xs, ys = zip(*saved.values(), strict=True)
        axis = 0 if max(xs) - min(xs) > max(ys) - min(ys) else 1

        def along(number: int) -> float:
            beside = (saved[end] for link in touching[number] for end in (link.source, link.target) if end in saved)
            return (saved.get(number) or next(beside, (xs[0], ys[0])))[axis]

        members = sorted(members, key=along)
    places = {number: place for place, number in enumerate(members)}
    changes = [0] * (len(members) + 1)
    for link in (link for number in members for link in touching[number] if link.source == number):
        if link.target in places:
            first, last = sorted([places[link.source], places[link.target]])
            changes[first + 1] += 1
            changes[last + 1] -= 1
    wires_cut, count = list(accumulate(changes)), len(members)
    middle = range(max(count * 2 // 5, 1), count * 3 // 5 + 1)
    cut = min(middle, key=lambda place: (wires_cut[place], abs(2 * place - count)))
    return members[:cut], members[cut:]


def _with_connectors(netlist: Netlist, members: list[int], touching: Sequence[list[Link]]) -> Netlist:
    """The members, with a dashed box for each block that feeds them, and one for all that each of them feeds."""
    numbers = {member: number for number, member in enumerate(members)}
    blocks = [netlist.blocks[member] for member in members]
    connectors: dict[tuple[tuple[int, ...], bool], int] = {}
    links = []

    def connector(others: Sequence[int], *, feeds: bool) -> int:
        key = tuple(dict.fromkeys(others)), feeds
        if key not in connectors:
            name, more = netlist.blocks[others[0]].name, len(key[0]) - 1
            connectors[key] = len(blocks)
            blocks.append(Block(f"{name} and {more:,} more" if more else name, "elsewhere", stands_for=key[0]))
        return connectors[key]

    for member, number in numbers.items():
        leaving: dict[bool, list[Link]] = defaultdict(list)
        arriving: dict[bool, list[Link]] = defaultdict(list)
        for link in touching[member]:
            if link.source not in numbers:
                arriving[link.two_way].append(link)
            elif link.target not in numbers:
                leaving[link.two_way].append(link)
            elif link.source == member:
                links.append(link._replace(source=number, target=numbers[link.target]))
        for two_way, feeds in arriving.items():
            for bundle in [feeds] if len(feeds) > _MOST_FEEDS else ([link] for link in feeds):
                source = connector([link.source for link in bundle], feeds=True)
                links.append(Link(source, number, two_way, _ports(bundle)))
        for two_way, bundle in leaving.items():
            target = connector([link.target for link in bundle], feeds=False)
            links.append(Link(number, target, two_way, _ports(bundle)))
    return Netlist(tuple(blocks), tuple(links))


def _ports(links: Sequence[Link]) -> tuple[tuple[str, str], ...]:
    return tuple(dict.fromkeys(pair for link in links for pair in link.ports))


def _numbered(sheet: Diagram, title: str, sheet_of: dict[int, int]) -> Diagram:
    def with_its_sheet(box: Box) -> Box:
        others = box.block.stands_for
        if not others:
            return box
        return box._replace(lines=(*box.lines, f"sheet {sheet_of[others[0]]}" if others[0] in sheet_of else "left out"))

    has_connectors = any(box.block.stands_for for box in sheet.boxes)
    sentences = [title, "A dashed box is on another sheet." if has_connectors else "", sheet.note]
    return replace(sheet, boxes=tuple(map(with_its_sheet, sheet.boxes)), note=" ".join(filter(None, sentences)))
