"""Plain-text tables for the terminal."""

from collections.abc import Iterable, Iterator, Sequence

import click

from .running import printable

_COLOURS = {"met": "green", "MISSED": "red", "undecided": "yellow"}


def coloured(text: str) -> str:
    """Colours a text by the outcome that it ends in."""
    colour = "yellow" if "open warning" in text else _COLOURS.get(text.rpartition(" ")[2])
    return click.style(text, fg=colour, bold=True) if colour else text


def heading(text: str) -> str:
    return click.style(printable(text), bold=True)


def columns(rows: Iterable[Sequence[object]], align: str, indent: str = "  ", header: bool = False) -> Iterator[str]:
    """`align` has `<` or `>` for each column."""
    table = [[printable(str(cell)) for cell in row] for row in rows]
    widths = [max(len(row[index]) for row in table) for index in range(len(align))] if table else []
    for number, row in enumerate(table):
        line = "  ".join(f"{cell:{side}{width}}" for cell, side, width in zip(row, align, widths, strict=True)).rstrip()
        for word in _COLOURS.keys() & set(row):
            line = line.replace(f"  {word}", f"  {coloured(word)}")
        yield indent + (click.style(line, dim=True) if header and not number else line)
