"""What a folder of results can hold, and what makes each file. A back end is imported only when it is needed.

The names are fixed: nothing in a model decides where a file goes.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, BinaryIO

from ..diagnostics import Code, ModelError, suggest
from ..workers import Tell
from .files import text_writer
from .results_json import json_pieces, results_document

if TYPE_CHECKING:
    from .folder import Contents
    from .tables import Table

Maker = Callable[["Contents", Tell, BinaryIO], None]  # writes one file, and tells how far it is
DRAWINGS = "drawings"  # a folder, whose files depend on the model
_MEGABYTE = 10**6


def _json(contents: "Contents", tell: Tell, file: BinaryIO) -> None:
    text_writer(_measured(json_pieces(results_document(contents.analysis, contents.listed)), tell))(file)


def _measured(pieces: Iterable[str], tell: Tell) -> Iterator[str]:
    size = told = 0
    for piece in pieces:
        size += len(piece)
        if size - told >= _MEGABYTE:
            told = size
            tell(f"{size // _MEGABYTE:,} MB")
        yield piece


def _cut_sets(contents: "Contents", tell: Tell, file: BinaryIO) -> None:
    from .tables import cut_set_table

    _write_csv(cut_set_table(contents.analysis, contents.listed), tell, file)


def _fmea(contents: "Contents", tell: Tell, file: BinaryIO) -> None:
    from .tables import fmea_table

    _write_csv(fmea_table(contents.analysis), tell, file)


def _fmeda(contents: "Contents", tell: Tell, file: BinaryIO) -> None:
    from .fmeda_table import fmeda_table

    _write_csv(fmeda_table(contents.analysis, contents.reasons), tell, file)


def _write_csv(table: "Table", tell: Tell, file: BinaryIO) -> None:
    from .csv_files import csv_writer
    from .tables import counted_off

    csv_writer(table._replace(rows=counted_off(table.rows, tell)))(file)


def _workbook(contents: "Contents", tell: Tell, file: BinaryIO) -> None:
    from .workbook import write_workbook

    write_workbook(contents.analysis, contents.listed, contents.reasons, contents.evaluation, file, tell)


def _html(contents: "Contents", tell: Tell, file: BinaryIO) -> None:
    file.write(contents.html_report())


def _pdf(contents: "Contents", tell: Tell, file: BinaryIO) -> None:
    from .pdf import write_pdf

    contents.notes += write_pdf(contents.analysis, contents.listed, contents.reasons, file)


# The files of each of `--formats`.
FILES: dict[str, Mapping[str, Maker]] = {
    "json": {"results.json": _json},
    "csv": {"cut_sets.csv": _cut_sets, "fmea.csv": _fmea, "fmeda.csv": _fmeda},
    "xlsx": {"analysis.xlsx": _workbook},
    "html": {"report.html": _html},
    "pdf": {"report.pdf": _pdf},
    "svg": {},  # see DRAWINGS
}
DEFAULT_FORMATS = ("json", "csv", "xlsx", "html")


def chosen_formats(given: str | Iterable[str]) -> tuple[str, ...]:
    """Each format once, in the order of FILES. Raises E012 for an unknown one, or for none.

    >>> chosen_formats("PDF, json"), chosen_formats(["svg", "csv,svg"])
    (('json', 'pdf'), ('csv', 'svg'))
    """
    texts = [given] if isinstance(given, str) else given
    names = [name.strip().lower() for text in texts for name in text.split(",") if name.strip()]
    choices = f"the formats are {', '.join(FILES)}"
    if not names:
        raise ModelError.of(Code.USAGE, "no format is named, so there is nothing to write", None, choices)
    for name in names:
        if name not in FILES:
            help = suggest(name, FILES) or choices
            raise ModelError.of(Code.USAGE, f"there is no format `{name}`", None, help)
    return tuple(name for name in FILES if name in names)
