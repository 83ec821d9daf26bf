"""The chapters with the architecture and the fault trees."""

from ...analysis.results import Analysis
from ...diagnostics import limits, some_of
from ..drawing.architecture import Diagram, diagram_svg, diagrams, sheets
from .blocks import LEAST_TYPE, TEXT_HEIGHT, TEXT_WIDTH, Blocks, Heading, Paragraph, Picture
from .excerpts import Excerpts

_DIAGRAM_HEIGHT = TEXT_HEIGHT - 75  # under a heading, a caption and a note
_LARGEST_TYPE = 9
_SUBSYSTEMS_NAMED = 8


def architecture_chapter(analysis: Analysis, excerpts: Excerpts) -> Blocks:
    """Subsystems that look alike have one picture."""
    alike: dict[Diagram, list[str]] = {}
    for system, diagram in diagrams(analysis.trees.design).items():
        alike.setdefault(diagram, []).append(system.label if system.parent else analysis.model.name)
    if alike:
        yield Heading("Architecture", on_new_page=True)
    room = limits.PDF_DIAGRAMS
    for position, (diagram, names) in enumerate(alike.items()):
        parts = sheets(diagram, TEXT_WIDTH, _DIAGRAM_HEIGHT, LEAST_TYPE)
        for number, sheet in enumerate(parts[:room], 1):
            which = f" (sheet {number} of {len(parts)})" if len(parts) > 1 else ""
            yield Paragraph(some_of(names, _SUBSYSTEMS_NAMED) + which, "caption")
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
