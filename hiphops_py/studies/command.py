"""What the commands of the design studies share."""

from collections.abc import Iterator
from pathlib import Path

import click

from ..cli.layout import columns, heading
from ..cli.options import PATH, Parsed
from ..cli.running import BAD_INPUT, DONE, FINDING, LIMIT, Outcome, printable
from ..model.quantities import parse_seconds
from ..writers.tables import Cell, Table
from .choices import DEFAULT_SECONDS
from .result import StudyResult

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
    default=str(DEFAULT_SECONDS),
    show_default=True,
    help="After this long, give the best answer so far, with its bound.",
)


def search_status(is_found: bool, is_proved: bool) -> int:
    """The exit status of a search. Finding nothing is a finding only if the time limit was not the reason."""
    if is_found:
        return DONE
    return FINDING if is_proved else LIMIT


def shown(result: StudyResult, output: Path | None, status: int) -> Outcome:
    """What the command prints, once the files of `-o` are written."""
    diagnostics, written = list(result.diagnostics), []
    if output and (refusal := result.refusal_to_write(output)):
        diagnostics.append(refusal)
        status = status or BAD_INPUT
    elif output:
        written = result.write_to(output)
        diagnostics += result.presentation.caveats

    def text() -> Iterator[str]:
        yield from map(printable, result.presentation.sentences)
        for table in result.presentation.tables:
            yield from _table_lines(table)
        if written:
            yield f"\nWrote {', '.join(map(str, written))}"

    return Outcome(result.content, text, diagnostics, status)


def _table_lines(table: Table) -> Iterator[str]:
    kinds, rows = [column.kind for column in table.columns], list(table.rows)
    if rows:
        yield f"\n{heading(table.title)}"
        cells = [list(map(_text, row, kinds)) for row in rows[:_MOST_ROWS]]
        align = "".join("<" if kind == "text" else ">" for kind in kinds)
        yield from columns([[column.title for column in table.columns], *cells], align, header=True)
    if len(rows) > _MOST_ROWS:
        yield f"  ... and {len(rows) - _MOST_ROWS:,} more; `--json` and `-o` have them all"


def _text(cell: Cell, kind: str) -> str:
    if isinstance(cell, bool):
        return "yes" if cell else "no"
    text = format(cell, _FORMATS.get(kind, "")) if isinstance(cell, int | float) else cell or ""
    return text if len(text) <= _WIDEST else f"{text[:_WIDEST]}..."
