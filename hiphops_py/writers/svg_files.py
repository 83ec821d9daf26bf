"""The sheets of the fault trees and the architecture, as numbered SVG files."""

import hashlib
import re
import textwrap
from collections.abc import Iterator, Sequence
from html import escape
from pathlib import Path
from typing import TYPE_CHECKING

from ..analysis.results import Analysis
from ..diagnostics import Code, Diagnostic, limits, some_of
from ..readers.markup import xml_text

if TYPE_CHECKING:
    from .drawing.architecture import Diagram
    from .drawing.pages import Page

_NAME = re.compile(r"(tree|architecture)-\d{3,}\.svg")
_PIXELS_IN_A_POINT = 4 / 3
_FONT_SIZE, _LINE_HEIGHT, _MARGIN = 12, 16, 6
_CHARACTER_WIDTH = 0.61 * _FONT_SIZE
_NARROWEST = 500


def drawings(analysis: Analysis, notes: list[Diagnostic]) -> Iterator[tuple[str, bytes]]:
    """The name and the content of each file. What they leave out is added to `notes`."""
    for kind, pictures in (("tree", _trees(analysis, notes)), ("architecture", _architecture(analysis))):
        for number, picture in enumerate(pictures, 1):
            name, content = _name(kind, number), picture.encode("utf-8", "replace")
            yield name, content + _seal(name, content)


def drawings_in(folder: Path) -> list[Path]:
    """The files that have names like ours, whoever made them."""
    return sorted(path for path in folder.glob("*.svg") if _NAME.fullmatch(path.name))


def is_as_we_wrote_it(path: Path) -> bool:
    """False for a drawing that someone has made, edited, renamed or linked to."""
    try:
        data = path.read_bytes() if path.is_file() and not path.is_symlink() else b""
    except OSError:
        return False
    content = data[: -len(_seal("", b""))]
    return data == content + _seal(path.name, content)


def _name(kind: str, number: int) -> str:
    return f"{kind}-{number:03}.svg"


def _seal(name: str, content: bytes) -> bytes:
    return f"<!-- hiphops-py {hashlib.sha256(name.encode() + content).hexdigest()} -->\n".encode()


def _trees(analysis: Analysis, notes: list[Diagnostic]) -> Iterator[str]:
    """The sheets of the PDF, under the same numbers."""
    from .drawing.outline import outline
    from .drawing.pages import limit_notice, tree_pages

    if analysis.model.rests_on_ticks or not analysis.hazards:
        return
    hazards = [hazard.name for hazard in analysis.worst_first]
    outlined = outline(analysis.trees, hazards, analysis.options.resources())
    pages = tree_pages(outlined, most_pages=limits.PDF_TREE_SHEETS)
    remarks = [] if outlined.has_gate_probabilities else ["The gates' probabilities would take too long."]
    if notice := limit_notice(pages):
        notes.append(Diagnostic(Code.PDF_LIMIT, f"in the SVG files, {notice}", help="`--hazard NAME` draws one alone"))
        remarks.append(f"Note: {notice}.")
    for page in pages:
        yield _tree(page, [f"{analysis.model.name}, sheet {page.number} of {len(pages)}: {page.title}", *remarks])


def _tree(page: "Page", caption: Sequence[str]) -> str:
    from .drawing.svg import page_svg

    links = [
        f'<a href="{_name("tree", link.target)}"><rect x="{link.x:.1f}" y="{link.y:.1f}" width="{link.width:.1f}"'
        f' height="{link.height:.1f}" fill-opacity="0" transform="scale({_PIXELS_IN_A_POINT:.4f})"/></a>'
        for link in page.transfers
    ]
    picture = "\n".join([page_svg(page), *links])
    return _captioned(picture, page.width * _PIXELS_IN_A_POINT, page.height * _PIXELS_IN_A_POINT, caption)


def _architecture(analysis: Analysis) -> Iterator[str]:
    """Subsystems that look alike have one picture."""
    from .drawing.architecture import diagram_svg, diagrams

    alike: dict[Diagram, list[str]] = {}
    for system, diagram in diagrams(analysis.trees.design).items():
        alike.setdefault(diagram, []).append(system.label if system.parent else analysis.model.name)
    for number, (diagram, names) in enumerate(alike.items(), 1):
        title = f"{analysis.model.name}, architecture {number} of {len(alike)}: {some_of(names).replace('`', '')}"
        yield _captioned(diagram_svg(diagram), diagram.width, diagram.height, [title, diagram.note])


def _captioned(picture: str, width: float, height: float, caption: Sequence[str]) -> str:
    """A document with the caption above the picture. Lengths are pixels."""
    width = max(width, _NARROWEST)
    room = int((width - 2 * _MARGIN) / _CHARACTER_WIDTH)
    lines = [line for text in caption for line in textwrap.wrap(xml_text(text), room)]
    top = len(lines) * _LINE_HEIGHT + _MARGIN
    size = f'width="{width:.0f}" height="{top + height:.0f}" viewBox="0 0 {width:.0f} {top + height:.0f}"'
    pieces = [
        f'<svg xmlns="http://www.w3.org/2000/svg" {size}>',
        f"<title>{escape(xml_text(caption[0]))}</title>",
        '<rect width="100%" height="100%" fill="white"/>',
        f'<g font-family="DejaVu Sans Mono, monospace" font-size="{_FONT_SIZE}" font-weight="bold">',
        *(f'<text x="{_MARGIN}" y="{row * _LINE_HEIGHT}">{escape(line)}</text>' for row, line in enumerate(lines, 1)),
        f'</g>\n<g transform="translate(0 {top})">',
        picture,
        "</g>\n</svg>\n",
    ]
    return "\n".join(pieces)
