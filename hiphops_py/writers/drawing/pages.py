"""Fault trees on numbered sheets, joined by transfer gates in the manner of IEC 61025. Lengths are points."""

from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from ..wording import counted
from .boxes import BOX_WIDTH, GAP, SYMBOL_HEIGHT, Area, Box, Branch, bounds
from .branches import Cutter
from .outline import Outline

WIDTH, HEIGHT = 760.0, 470.0  # A4 landscape, less margins and a heading. At this size the type is 7 pt.
MOST_PAGES = 500
HEADROOM = SYMBOL_HEIGHT + 4  # above a branch, for the transfer that leads in
_MARGIN = 4.0
_OPEN_PAGES = 5  # a branch may fill a gap on one of the last few pages


class Transfer(NamedTuple):
    """A rectangle, from the page's top left corner, that leads to the page with the number `target`."""

    x: float
    y: float
    width: float
    height: float
    target: int
    number: int  # that both ends of the transfer bear
    is_incoming: bool  # it stands above a branch, and leads back to the first page that refers to it


@dataclass
class Page:
    """The picture calls it "sheet `number`". `title` is not in the picture. `left_out` counts transfers to no page."""

    number: int
    hazard: str
    title: str
    width: float
    height: float
    branches: list[Branch] = field(default_factory=list)
    transfers: list[Transfer] = field(default_factory=list)
    left_out: int = 0
    taken: list[Area] = field(default_factory=list)

    @property
    def boxes(self) -> list[Box]:
        return [box for branch in self.branches if branch.root for box in branch.root.walk()]


def tree_pages(
    outline: Outline, *, width: float = WIDTH, height: float = HEIGHT, most_pages: int = MOST_PAGES
) -> list[Page]:
    """The pages, numbered from 1. Each hazard starts a new one, and a shared branch is with the first that needs it.

    At `most_pages` the deepest branches are left out, but every hazard keeps its first page. See `limit_notice`.
    """
    cutter = Cutter(outline, width - 2 * _MARGIN, height - 2 * _MARGIN - HEADROOM)
    pages: list[Page] = []
    transfers = 0
    for done, (hazard, top) in enumerate(outline.tops.items(), 1):
        first, most = len(pages), max(most_pages - (len(outline.tops) - done), len(pages) + 1)
        waiting = deque([cutter.branch(top)])
        while waiting:
            branch = waiting.popleft()
            root, areas = cutter.draw(branch)
            if branch.number:
                areas.append(Area(-root.width / 2, -HEADROOM, root.width / 2, 0))
            referring = branch.from_pages[0] if branch.from_pages else 0  # no branch comes before its first use
            open_pages = pages[max(first, len(pages) - _OPEN_PAGES, referring - 1) :]
            page = next((page for page in open_pages if _put(page, root, areas)), None)
            if page is None:
                if len(pages) == most:
                    break
                page = Page(
                    len(pages) + 1, hazard, hazard if len(pages) == first else f"{hazard}, continued", width, height
                )
                pages.append(page)
                _put(page, root, areas)
            branch.root, branch.page = root, page.number
            page.branches.append(branch)
            for box in root.walk():
                if target := box.leads_to:
                    target.from_pages.append(page.number)
                    if not target.number:
                        target.number = transfers = transfers + 1
                        waiting.append(target)
    for page in pages:
        _centre(page)
        _link(page)
    return pages


def limit_notice(pages: Sequence[Page]) -> str:
    """A sentence that says what the limit on pages left out, or nothing if all is drawn."""
    if not (left_out := sum(page.left_out for page in pages)):
        return ""
    return (
        f"the fault trees stop at {len(pages):,} sheets, and leave out what is behind {counted(left_out, 'transfer')}"
    )


def _put(page: Page, root: Box, areas: list[Area]) -> bool:
    """Whether the branch found room on the page. It goes as high as it can, and then as far left."""
    extent = bounds(areas)
    width, height, apart = extent.right - extent.left, extent.bottom - extent.top, 2 * GAP
    for top in sorted({_MARGIN, *(area.bottom + apart for area in page.taken)}):
        if page.taken and top + height > page.height - _MARGIN:
            break
        left = _MARGIN
        for area in sorted(area for area in page.taken if area.top < top + height + GAP and top < area.bottom + GAP):
            if area.left < left + width + apart:
                left = max(left, area.right + apart)
        if not page.taken or left + width <= page.width - _MARGIN:
            root.x, root.y = left - extent.left, top - extent.top
            for box in root.walk():
                for child in box.children:
                    child.x += box.x
                    child.y += box.y
            page.taken += [area.moved(root.x, root.y) for area in areas]
            return True
    return False


def _centre(page: Page) -> None:
    shift = (page.width - _MARGIN - bounds(page.taken).right) / 2
    page.taken = [area.moved(shift, 0) for area in page.taken]
    for box in page.boxes:
        box.x += shift


def _link(page: Page) -> None:
    for branch in page.branches:
        if branch.from_pages and (root := branch.root):
            place = (root.x - BOX_WIDTH / 2, root.y - HEADROOM, BOX_WIDTH, HEADROOM)
            page.transfers.append(Transfer(*place, branch.from_pages[0], branch.number, is_incoming=True))
    for box in page.boxes:
        if (target := box.leads_to) and target.page:
            place = (box.x - box.width / 2, box.y, box.width, box.foot)
            page.transfers.append(Transfer(*place, target.page, target.number, is_incoming=False))
        elif target:
            page.left_out += 1
