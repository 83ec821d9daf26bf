"""What the commands of the design studies share."""

from collections.abc import Iterable, Iterator
from itertools import islice
from pathlib import Path

import click

from ..cli.layout import columns, heading
from ..cli.options import PATH, Parsed
from ..cli.running import BAD_INPUT, Outcome, printable
from ..diagnostics import Code, Diagnostic, with_acceptances
from ..model.quantities import parse_seconds
from ..model.system import Model
from ..writers.files import write_files
from ..writers.tables import Cell
from .presentation import Presentation

_MOST_ROWS = 20
_WIDEST = 100
_FORMATS = {
    "count": ",",
    "reliability": ".9g",
    "percent": ".2%",
    "probability": ".4e",
    "fit": ",.5g",
    "number": ",.4g",
    "amount": ",.10g",
}

output_option = click.option(
    "-o", "--output", type=PATH, metavar="DIR", help="Write the JSON, a workbook and plots here."
)
time_limit_option = click.option(
    "--time-limit",
    type=Parsed("seconds", parse_seconds),
    default="60",
    show_default=True,
    help="After this long, give the best answer so far, with its bound.",
)


def is_one_file(output: Path | None) -> bool:
    return bool(output and output.suffix.lower() in (".yaml", ".yml", ".json"))


def shown(
    study: Presentation, output: Path | None, diagnostics: Iterable[Diagnostic], status: int, model: Model | None = None
) -> Outcome:
    """An output that is named like a model gets just the study's `document`."""
    diagnostics = list(dict.fromkeys(diagnostics))
    if model:
        diagnostics = list(with_acceptances(diagnostics, model.accept))
    if is_one_file(output) and not study.document:
        diagnostics.append(
            Diagnostic(Code.UNWRITABLE, f"there is no design to write to `{output}`", None, "name a folder")
        )
        status = status or BAD_INPUT
    writers = (
        {}
        if output is None
        else study.document_writers(output)
        if is_one_file(output)
        else study.writers(output, diagnostics)
    )
    write_files(writers, model.sources if model else ())

    def text() -> Iterator[str]:
        yield from map(printable, study.sentences)
        for table in study.tables:
            kinds, rows = [column.kind for column in table.columns], list(table.rows)
            if rows:
                yield f"\n{heading(table.title)}"
                cells = [list(map(_text, row, kinds)) for row in islice(rows, _MOST_ROWS)]
                align = "".join("<" if kind == "text" else ">" for kind in kinds)
                yield from columns([[column.title for column in table.columns], *cells], align, header=True)
            if len(rows) > _MOST_ROWS:
                yield f"  ... and {len(rows) - _MOST_ROWS:,} more; `--json` and `-o` have them all"
        if writers:
            yield f"\nWrote {', '.join(map(str, writers))}"

    return Outcome(lambda: study.content, text, diagnostics, status)


def _text(cell: Cell, kind: str) -> str:
    if isinstance(cell, bool):
        return "yes" if cell else "no"
    text = format(cell, _FORMATS.get(kind, "")) if isinstance(cell, int | float) else cell or ""
    return text if len(text) <= _WIDEST else f"{text[:_WIDEST]}..."
