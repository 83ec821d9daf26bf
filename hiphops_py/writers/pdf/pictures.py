"""The chapters with the architecture and the fault trees."""

from collections.abc import Sequence
from dataclasses import replace

from ...analysis.results import Analysis, HazardResult
from ...diagnostics import limits
from ..drawing.architecture import diagram_svg, sheets
from ..drawing.blocks import Netlist, netlist_of
from ..drawing.boxes import bounds
from ..drawing.outline import outline
from ..drawing.pages import Page, limit_notice, tree_pages
from ..drawing.placement import laid_out
from ..drawing.svg import page_svg
from .blocks import LEAST_TYPE, TEXT_HEIGHT, TEXT_WIDTH, Blocks, Heading, Link, Paragraph, Picture
from .excerpts import Excerpts, first_few, sentence
from .legend import legend

_TREE_SCALE = 1.01  # so that no rounding takes the type under 7 pt
_UNDER_A_TREE = 6
_DIAGRAM_HEIGHT = TEXT_HEIGHT - 75  # under a heading, a caption and a note
_LARGEST_TYPE = 9
_SUBSYSTEMS_NAMED = 8


def architecture_chapter(analysis: Analysis, excerpts: Excerpts) -> Blocks:
    """Subsystems that look alike have one picture."""
    alike: dict[Netlist, list[str]] = {}
    for system in analysis.trees.design.instances:
        if system.children:
            alike.setdefault(netlist_of(system), []).append(system.label if system.parent else analysis.model.name)
    if alike:
        yield Heading("Architecture", on_new_page=True)
    room = limits.PDF_DIAGRAMS
    for position, (netlist, names) in enumerate(alike.items()):
        # One more than there is room for shows that some are left out.
        parts = sheets(laid_out(netlist), TEXT_WIDTH, _DIAGRAM_HEIGHT, LEAST_TYPE, most_sheets=room + 1)
        for sheet in parts[:room]:
            yield Paragraph(first_few(names, _SUBSYSTEMS_NAMED), "caption")
            if sheet.note:
                yield Paragraph(sheet.note, "quiet")
            scale = min(sheet.scale_to_fit(TEXT_WIDTH, _DIAGRAM_HEIGHT), _LARGEST_TYPE / sheet.font_size)
            yield Picture(diagram_svg(sheet), sheet.width * scale, sheet.height * scale)
        if (room := room - len(parts)) < 0:
            yield excerpts.leave_out(
                f"The architecture stops after {limits.PDF_DIAGRAMS:,} pictures, "
                f"with {position:,} of {len(alike):,} different subsystems drawn in full."
            )
            return


def trees_chapter(analysis: Analysis, goals: Sequence[HazardResult], excerpts: Excerpts) -> Blocks:
    if not goals:
        return
    outlined = outline(analysis.trees, [goal.name for goal in goals], analysis.options.resources())
    pages = tree_pages(outlined, most_pages=limits.PDF_TREE_SHEETS)
    yield Heading("Fault trees", on_new_page=True)
    if notice := limit_notice(pages):
        yield excerpts.leave_out(sentence(notice))
    if not outlined.has_gate_probabilities:
        yield Paragraph("The gates' probabilities are left out, since they would take too long.", "caution")
    yield from legend({item.symbol for item in outlined.items})
    hazard = None
    for page in pages:
        if page.hazard != hazard:
            hazard = page.hazard
            yield Heading(f"Fault tree of {hazard}", 2)
        yield Paragraph(f"Sheet {page.number}: {page.title}", "caption")
        yield _tree_picture(page)


def _tree_picture(page: Page) -> Picture:
    """Cut off under its lowest symbol, so that small sheets share a page."""
    page = replace(page, height=round(bounds(page.taken).bottom + _UNDER_A_TREE))
    scale = _TREE_SCALE
    links = [
        Link(link.x * scale, link.y * scale, link.width * scale, link.height * scale, f"sheet-{link.target}")
        for link in page.transfers
    ]
    return Picture(page_svg(page), page.width * scale, page.height * scale, f"sheet-{page.number}", links)
