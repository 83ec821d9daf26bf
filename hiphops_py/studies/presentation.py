"""What every study has: a few sentences, JSON, tables and plots."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple

from ..diagnostics import Diagnostic
from ..writers.files import Writer, text_writer
from ..writers.model_file import document_writer
from ..writers.results_json import envelope, json_pieces
from ..writers.tables import Column, Table

_MARKERS = "osD^vP*X"
_DASHES = ("-", "--", "-.", ":")


class Series(NamedTuple):
    """`style` is line, points, faint (points) or bars; bars have names for `x`."""

    label: str
    x: Sequence[Any]
    y: Sequence[float]
    style: str = "line"


class Plot(NamedTuple):
    name: str
    x_label: str
    y_label: str
    series: list[Series]
    logarithmic: str = ""  # the axes: "x", "y" or "xy"


@dataclass
class Presentation:
    """A study's answer as it is shown. The rows of its tables are read more than once, so they must be lists.

    `document` is a model or annotations that the study found, with the name of its file. `caveats` come with the files.
    """

    name: str
    sentences: list[str]
    content: dict[str, Any]
    tables: list[Table]
    plots: Callable[[], list[Plot]] = list  # only a folder of results needs them
    document: tuple[str, dict[str, Any]] | None = None
    caveats: Sequence[Diagnostic] = ()

    def document_writers(self, path: Path) -> dict[Path, Writer]:
        return {path: document_writer(self.document[1], path)} if self.document else {}

    def writers(self, folder: Path, diagnostics: Sequence[Diagnostic]) -> dict[Path, Writer]:
        return {
            folder / f"{self.name}.json": text_writer(json_pieces(envelope(self.content, diagnostics))),
            folder / f"{self.name}.xlsx": partial(self._write_workbook, diagnostics),
            **{folder / f"{plot.name}.svg": partial(_draw, plot) for plot in self.plots()},
            **(self.document_writers(folder / self.document[0]) if self.document else {}),
        }

    def _write_workbook(self, diagnostics: Iterable[Diagnostic], file: BinaryIO) -> None:
        from ..writers.workbook.sheets import open_book

        statements = [[text] for text in self.sentences] + [
            [f"{diagnostic.severity} {diagnostic.code}: {diagnostic.message}"] for diagnostic in diagnostics
        ]
        with open_book(file) as book:
            for table in (Table("Summary", [Column("result", "Result", width=120)], statements), *self.tables):
                book.add_table(table)


def _draw(plot: Plot, file: BinaryIO) -> None:
    import warnings

    from matplotlib import rc_context
    from matplotlib.figure import Figure

    from ..readers.markup import xml_text

    def literal(text: str) -> str:
        """A dollar sign would start a formula."""
        return xml_text(text if len(text) < 60 else f"{text[:57]}...").replace("$", r"\$")

    with rc_context({"svg.fonttype": "none", "svg.hashsalt": "hiphops"}), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of missing glyphs, which the viewer's fonts supply
        figure = Figure(figsize=(8, 4.8), layout="constrained")
        axes = figure.subplots()
        handles: list[Any] = []
        for number, (_, x, y, style) in enumerate(plot.series):
            if style == "bars":
                handles.append(axes.barh(range(len(x)), y, tick_label=list(map(literal, x))))
                axes.invert_yaxis()
            elif style == "line":
                handles += axes.plot(x, y, _DASHES[number % len(_DASHES)])
            else:
                look: dict[str, Any] = {"color": "#b8c0c9", "markersize": 3} if style == "faint" else {}
                handles += axes.plot(x, y, _MARKERS[number % len(_MARKERS)], **look)
        axes.set(xlabel=literal(plot.x_label), ylabel=literal(plot.y_label), axisbelow=True)
        for axis in plot.logarithmic:
            if any(value > 0 for series in plot.series for value in getattr(series, axis)):
                getattr(axes, f"set_{axis}scale")("log", nonpositive="mask")
        axes.grid(color="#e3e7ec")
        if len(handles) > 1:
            figure.legend(handles, [literal(series.label) for series in plot.series], loc="outside right upper")
        figure.savefig(file, format="svg", metadata={"Date": None, "Creator": None})
