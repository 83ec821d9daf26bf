"""`hiphops convert`."""

from functools import partial
from pathlib import Path

import click

from ..analysis import chosen_hazards
from ..analysis.options import Options
from ..diagnostics import Code, ModelError
from ..model.system import Model
from ..synthesis import synthesize
from ..writers.files import text_writer, write_files
from ..writers.model_file import model_writer
from .options import PATH, one_model
from .running import Outcome, reporting


@click.command("convert")
@reporting
@one_model
@click.option("-o", "--output", type=PATH, required=True, metavar="FILE", help="Its extension chooses the format.")
def command(model: Model, hazards: tuple[str, ...], output: Path) -> Outcome:
    """Write a model as .yaml or .json, or its fault trees as .opsa.xml (Open-PSA), .svg or .dot."""
    trees = synthesize(model)
    chosen = chosen_hazards(model, hazards)
    if output.suffix.lower() in (".yaml", ".yml", ".json"):
        writer = model_writer(model.with_only(chosen), output)
    elif output.suffix.lower() == ".xml":
        from ..writers.openpsa import write_openpsa

        writer = partial(write_openpsa, trees, chosen)
    elif output.suffix.lower() == ".dot":
        from ..writers.drawing.dot import dot_lines

        writer = text_writer(dot_lines(trees, chosen))
    elif output.suffix.lower() == ".svg":
        from ..writers.drawing.svg import tree_svg

        writer = text_writer([tree_svg(trees, chosen, Options().resources())])
    else:
        raise ModelError.of(
            Code.USAGE,
            f"cannot tell a format from the name `{output.name}`",
            None,
            "use .yaml, .json, .opsa.xml, .svg or .dot",
        )
    write_files({output: writer})
    return Outcome(lambda: {"written": [output.name]}, lambda: [f"Wrote {output}"], trees.diagnostics)
