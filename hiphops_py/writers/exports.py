"""The formats that `hiphops convert` writes. A back end is imported only when it is needed."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

from ..analysis.options import Options
from ..diagnostics import Code, Diagnostic, ModelError
from ..synthesis import FaultTrees
from .files import Writer, text_writer
from .model_file import DOCUMENT_SUFFIXES, model_writer


class Export(NamedTuple):
    """`notes` say what the file cannot hold of the model."""

    writer: Writer
    notes: Sequence[Diagnostic] = ()


Exporter = Callable[[FaultTrees, list[str], Path], Export]  # given the trees, the chosen hazards and the output


def exporter_for(output: Path) -> Exporter:
    """The exporter that the output's extension names. Raises E012 if there is none."""
    for extension, exporter in EXPORTERS.items():
        if output.suffix and extension.endswith(output.suffix.lower()):
            return exporter
    message = f"cannot tell a format from the name `{output.name}`"
    raise ModelError.of(Code.USAGE, message, None, f"use one of {', '.join(EXPORTERS)}")


def _model(trees: FaultTrees, hazards: list[str], output: Path) -> Export:
    return Export(model_writer(trees.design.model.with_only(hazards), output))


def _open_psa(trees: FaultTrees, hazards: list[str], output: Path) -> Export:
    from .openpsa import static_bounds, write_openpsa

    return Export(partial(write_openpsa, trees, hazards), list(static_bounds(trees, hazards)))


def _galileo(trees: FaultTrees, hazards: list[str], output: Path) -> Export:
    from .galileo import galileo_export

    text, notes = galileo_export(trees, hazards)
    return Export(text_writer([text]), notes)


def _svg(trees: FaultTrees, hazards: list[str], output: Path) -> Export:
    from .drawing.outline import outline
    from .drawing.pages import MOST_PAGES, limit_notice, tree_pages
    from .drawing.svg import pages_svg

    outlined = outline(trees, hazards, Options().resources())
    pages = tree_pages(outlined, most_pages=MOST_PAGES)
    notice = limit_notice(pages)
    notes = [Diagnostic(Code.SHEET_LIMIT, notice, help="draw one hazard at a time with --hazard")] if notice else []
    return Export(text_writer([pages_svg(pages, outlined.has_gate_probabilities)]), notes)


def _dot(trees: FaultTrees, hazards: list[str], output: Path) -> Export:
    from .drawing.dot import dot_lines

    return Export(text_writer(dot_lines(trees, hazards)))


# By the extension that is customary. Its last part decides.
EXPORTERS: dict[str, Exporter] = {
    **dict.fromkeys(DOCUMENT_SUFFIXES, _model),
    ".opsa.xml": _open_psa,
    ".dft": _galileo,
    ".svg": _svg,
    ".dot": _dot,
}
