"""`hiphops annotate`."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import click

from ..annotations.overlay import matches_by_file
from ..annotations.stamps import arrows
from ..diagnostics import Code, Diagnostic, ModelError
from ..editing.plan import Plan, plan
from ..editing.text import starter_text
from ..editing.upkeep import updater
from ..model.system import Model
from ..readers import Request, read_annotations, read_model
from ..readers.files import File, Inputs
from ..writers.files import Writer, check_outputs, text_writer, write_files
from ..writers.wording import counted
from .options import PATH, reading_options
from .running import Outcome, printable, reporting


@click.command("annotate")
@reporting
@click.argument("path", metavar="MODEL", type=PATH)
@reading_options
@click.option("-o", "--output", type=PATH, required=True, metavar="FILE", help="A .yaml, .xlsx or .csv file.")
def command(path: Path, request: Callable[[Path], Request], output: Path) -> Outcome:
    """Write an annotation file for a model, or bring one up to date. Nothing that is in it is lost."""
    if output.suffix.lower() not in (".yaml", ".yml", ".xlsx", ".csv"):
        raise ModelError.of(
            Code.USAGE, f"cannot tell a format from the name `{output.name}`", None, "use .yaml, .xlsx or .csv"
        )
    asked = request(path)
    model = read_model(replace(asked, annotations=(), assume_failures=False))
    check_outputs([output], model.sources)
    inputs = Inputs(output.parent, board=model.board)
    inputs.report.extend(found for found in model.diagnostics if found.code != Code.UNSTATED_EFFECTS)
    old = inputs.open(output) if output.exists() and output.stat().st_size else None
    files = [file for file in map(inputs.open, asked.annotations) if not (old and file.path.samefile(output))]
    others = [read_annotations(inputs, file, asked) for file in files]
    if model.board:
        from ..editing.board import board_starter, board_update

        writer, changes, renamed = (
            board_update(model, others, old, inputs, asked)
            if old
            else board_starter(model, others, output, inputs.report)
        )
    else:
        found = matches_by_file(model, [*others, *([read_annotations(inputs, old, asked)] if old else [])])
        in_old = found.pop() if old else []
        changes = plan(
            model, [match for elsewhere in found for match in elsewhere if match.paths] + in_old, asked.depth
        )
        inputs.report.raise_errors()
        writer, renamed = updater(inputs, old, changes, asked) if old else _starter(model, changes, output), {}
    inputs.report.raise_errors()
    write_files({output: writer}, model.sources, updating=[output])
    for match in changes.vanished:
        message = f"no block matches `{match.address}` any more; move its annotations or delete it"
        inputs.report.add(Code.VANISHED_BLOCK, message, match.entry.span, match.help)
    content = {"written": [output.name], "added": list(changes.new), "vanished": [m.address for m in changes.vanished]}
    added = counted(len(changes.new), "part" if model.board else "block")
    lines = [f"Wrote {output}: {added} added, {len(changes.vanished):,} vanished"]
    if renamed:
        lines += [f"Renamed {counted(len(renamed), 'part')}:", *(f"  {printable(line)}" for line in arrows(renamed))]
    # That the file was out of date is no news once it is written.
    diagnostics = [found for found in inputs.report if not _is_settled(found, old)]
    return Outcome(lambda: content | ({"renamed": renamed} if model.board else {}), lambda: lines, diagnostics)


def _is_settled(found: Diagnostic, old: File | None) -> bool:
    return bool(found.code == Code.RENUMBERED and old and found.span and found.span.source.sha256 == old.source.sha256)


def _starter(model: Model, changes: Plan, output: Path) -> Writer:
    if output.suffix.lower() in (".yaml", ".yml"):
        return text_writer([starter_text(model, changes)])
    from ..editing.sheet import starter_sheet

    return starter_sheet(model, changes, output.suffix.lower() == ".xlsx")
