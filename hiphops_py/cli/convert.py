"""`hiphops convert`."""

from collections.abc import Callable
from pathlib import Path

import click

from ..analysis import chosen_hazards
from ..editing.overlay_file import overlay_document
from ..model.goals import require_trees
from ..readers import Request, annotation_document, read_model
from ..readers.files import Inputs
from ..readers.native.carried import carried
from ..readers.native.document import annotations_of
from ..synthesis import synthesize
from ..writers.exports import exporter_for
from ..writers.files import write_files
from ..writers.model_file import DOCUMENT_SUFFIXES, document_writer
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
    is_document = output.suffix.lower() in DOCUMENT_SUFFIXES
    is_unchanged = not (
        asked.annotations
        or asked.catalogs
        or asked.assume_failures
        or asked.mission_time
        or asked.pmhf_method
        or hazards
    )
    if is_document and is_unchanged and _is_annotation_sheet(asked):
        return _sheet_as_overlay(asked, output)
    model = read_model(asked)
    require_trees(model, "this conversion")
    trees = synthesize(model)
    writer, notes = exporter_for(output)(trees, chosen_hazards(model, hazards), output)
    write_files({output: writer})
    return Outcome(lambda: {"written": [output.name]}, lambda: [f"Wrote {output}"], [*trees.diagnostics, *notes])


def _is_annotation_sheet(request: Request) -> bool:
    """A BOM is a sheet too, but it is read as a board."""
    inputs = Inputs(request.path.parent)
    if not (file := inputs.open(request.path)).is_sheet:
        return False
    from ..readers.electronics.bom import read_bom

    return not read_bom(inputs, file, request.columns)


def _sheet_as_overlay(request: Request, output: Path) -> Outcome:
    """A sheet may speak of ports, types and hazards that only a model has, so it is written as it is, and not merged."""
    inputs = Inputs(request.path.parent)
    file = inputs.open(request.path)
    document = annotation_document(inputs, file, request)
    annotations_of(inputs, file, document)  # for its errors
    inputs.report.raise_errors()
    overlay = overlay_document(document, request.path.parent, output.parent) | carried(inputs.report)
    write_files({output: document_writer(overlay, output)}, inputs.sources)
    return Outcome(lambda: {"written": [output.name]}, lambda: [f"Wrote {output}"], inputs.report)
