"""`hiphops convert`."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

import click

from ..analysis import chosen_hazards
from ..analysis.options import Options
from ..diagnostics import Code, Diagnostic, ModelError
from ..editing.overlay_file import overlay_document
from ..model.goals import require_trees
from ..readers import Request, annotation_document, read_model
from ..readers.files import Inputs
from ..readers.native.document import annotations_of
from ..synthesis import FaultTrees, synthesize
from ..writers.files import text_writer, write_files
from ..writers.model_file import document_writer, model_writer
from .options import PATH, hazard_option, reading_options
from .running import Outcome, reporting


@click.command("convert")
@reporting
@click.argument("path", metavar="MODEL", type=PATH)
@reading_options
@hazard_option
@click.option("-o", "--output", type=PATH, required=True, metavar="FILE", help="Its extension chooses the format.")
def command(path: Path, request: Callable[[Path], Request], hazards: tuple[str, ...], output: Path) -> Outcome:
    """Write a model as .yaml or .json, or its fault trees as .opsa.xml (Open-PSA), .dft (Galileo), .svg or .dot."""
    asked = request(path)
    is_document = output.suffix.lower() in (".yaml", ".yml", ".json")
    is_unchanged = not (
        asked.annotations
        or asked.catalogs
        or asked.assume_failures
        or asked.mission_time
        or asked.pmhf_method
        or hazards
    )
    if is_document and is_unchanged and Inputs().open(path).is_sheet:
        return _sheet_as_overlay(asked, output)
    model = read_model(asked)
    require_trees(model, "this conversion")
    trees = synthesize(model)
    chosen = chosen_hazards(model, hazards)
    notes: list[Diagnostic] = []
    if is_document:
        writer = model_writer(model.with_only(chosen), output)
    elif output.suffix.lower() == ".xml":
        from ..writers.openpsa import static_bounds, write_openpsa

        writer, notes = partial(write_openpsa, trees, chosen), list(static_bounds(trees, chosen))
    elif output.suffix.lower() == ".dft":
        from ..writers.galileo import galileo_export

        text, notes = galileo_export(trees, chosen)
        writer = text_writer([text])
    elif output.suffix.lower() == ".dot":
        from ..writers.drawing.dot import dot_lines

        writer = text_writer(dot_lines(trees, chosen))
    elif output.suffix.lower() == ".svg":
        picture, notes = _picture(trees, chosen)
        writer = text_writer([picture])
    else:
        raise ModelError.of(
            Code.USAGE,
            f"cannot tell a format from the name `{output.name}`",
            None,
            "use .yaml, .json, .opsa.xml, .dft, .svg or .dot",
        )
    write_files({output: writer})
    return Outcome(lambda: {"written": [output.name]}, lambda: [f"Wrote {output}"], [*trees.diagnostics, *notes])


def _picture(trees: FaultTrees, hazards: Sequence[str]) -> tuple[str, list[Diagnostic]]:
    """The trees as SVG, and a note if the limit on sheets cut them short."""
    from ..writers.drawing.outline import outline
    from ..writers.drawing.pages import MOST_PAGES, limit_notice, tree_pages
    from ..writers.drawing.svg import pages_svg

    outlined = outline(trees, hazards, Options().resources())
    pages = tree_pages(outlined, most_pages=MOST_PAGES)
    notice = limit_notice(pages)
    notes = [Diagnostic(Code.SHEET_LIMIT, notice, help="draw one hazard at a time with --hazard")] if notice else []
    return pages_svg(pages, outlined.has_gate_probabilities), notes


def _sheet_as_overlay(request: Request, output: Path) -> Outcome:
    """A sheet may speak of ports, types and hazards that only a model has, so it is written as it is, and not merged."""
    inputs = Inputs(request.path.parent)
    file = inputs.open(request.path)
    document = annotation_document(inputs, file, request)
    annotations_of(inputs, file, document)  # for its errors
    inputs.report.raise_errors()
    overlay = overlay_document(document, request.path.parent, output.parent)
    write_files({output: document_writer(overlay, output)}, inputs.sources)
    return Outcome(lambda: {"written": [output.name]}, lambda: [f"Wrote {output}"], inputs.report)
