"""`hiphops annotate`."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import click

from ..annotations.overlay import matches_by_file
from ..diagnostics import Code, ModelError
from ..model.system import Model
from ..readers import Request, read_annotations, read_model
from ..readers.files import File, Inputs
from ..writers.files import Writer, bytes_writer, check_outputs, text_writer, write_files
from ..writers.starter.plan import Plan, plan
from ..writers.starter.text import starter_text, updated_text
from ..writers.wording import counted
from .options import PATH, reading_options
from .running import Outcome, reporting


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
    inputs = Inputs(output.parent)
    inputs.report.extend(model.diagnostics)
    old = inputs.open(output) if output.exists() and output.stat().st_size else None
    files = [*map(inputs.open, asked.annotations), *([old] if old else [])]
    found = matches_by_file(model, [read_annotations(inputs, file, asked) for file in files])
    own = found.pop() if old else []
    changes = plan(model, [match for elsewhere in found for match in elsewhere if match.paths] + own, asked.depth)
    inputs.report.raise_errors()
    writer = _updater(inputs, old, changes, asked) if old else _starter(model, changes, output)
    write_files({output: writer}, model.sources, updating=[output])
    for match in changes.vanished:
        message = f"no block matches `{match.address}` any more; move its annotations or delete it"
        inputs.report.add(Code.VANISHED_BLOCK, message, match.entry.span, match.help)
    content = {"written": [output.name], "added": list(changes.new), "vanished": [m.address for m in changes.vanished]}
    text = f"Wrote {output}: {counted(len(changes.new), 'block')} added, {len(changes.vanished):,} vanished"
    return Outcome(lambda: content, lambda: [text], inputs.report)


def _starter(model: Model, changes: Plan, output: Path) -> Writer:
    if output.suffix.lower() in (".yaml", ".yml"):
        return text_writer([starter_text(model, changes)])
    from ..writers.starter.sheet import starter_sheet

    return starter_sheet(model, changes, output.suffix.lower() == ".xlsx")


def _updater(inputs: Inputs, old: File, changes: Plan, request: Request) -> Writer:
    def encoded(text: str) -> bytes:
        """In the encoding that the file was read with. That keeps its bytes, even if it was really in another."""
        _, encoding = old.decoded()
        if old.is_sheet and old.data.isascii() and encoding.name == "utf-8" and not text.isascii():
            return text.encode("utf-8-sig")  # without the mark, Excel assumes a legacy code page
        try:
            return encoding.encode(text)
        except UnicodeEncodeError as error:
            message = f"a new name has `{text[error.start]}`, which the file's encoding lacks"
            raise ModelError.of(Code.UNSUPPORTED, message, old.span, "save it as UTF-8") from None

    if not old.is_sheet:
        text = updated_text(inputs.text(old), changes)
        return bytes_writer(encoded(text.replace("\n", "\r\n") if b"\r\n" in old.data else text))
    from ..readers.sheets.annotations import annotation_tables
    from ..writers.starter.sheet import updated_sheet

    return updated_sheet(old, annotation_tables(inputs, old, request.columns), changes, encoded)
