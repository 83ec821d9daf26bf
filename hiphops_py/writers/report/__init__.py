"""`report.html`: one file that needs no network. The overview is plain HTML; scripts draw the rest on demand."""

import json
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

from ...analysis.results import Analysis, HazardResult
from ...version import VERSION
from .. import wording
from ..drawing.svg import tree_svg
from ..evaluation import assumptions_table
from ..evidence import document_details, profile_table
from ..reasons import Reasons
from .data import ReportData
from .overview import card

if TYPE_CHECKING:
    from jinja2 import Environment

_ASSETS = Path(__file__).with_name("assets")
_SCRIPTS = ("canvas.js", "tree.js", "diagram.js", "tables.js", "main.js")
_MOST_CARDS = 24
_MOST_ROWS = 400
_SHEETS_IN_A_NOTEBOOK = 3


@cache
def _templates() -> "Environment":
    from jinja2 import Environment, FileSystemLoader, StrictUndefined

    templates = Environment(
        loader=FileSystemLoader(_ASSETS), autoescape=True, trim_blocks=True, undefined=StrictUndefined
    )
    templates.globals.update(wording=wording, version=VERSION)
    return templates


def _asset(name: str) -> str:
    return (_ASSETS / name).read_text(encoding="utf-8")


def report_pieces(analysis: Analysis, listed: int | None, reasons: Reasons) -> Iterator[str]:
    hazards, data = analysis.worst_first, ReportData(analysis, listed, reasons)
    warnings, statements = len(analysis.diagnostics), list(assumptions_table(analysis).rows)
    left_out = list(data.left_out)
    for count, most, what in (
        (len(hazards), _MOST_CARDS, "hazards in the overview"),
        (warnings, _MOST_ROWS, "warnings"),
    ):
        if count > most:
            left_out.append(f"Only the first {most:,} of {count:,} {what} are shown.")
    text = json.dumps(data.document, separators=(",", ":"), ensure_ascii=False, allow_nan=False)
    yield from (
        _templates()
        .get_template("report.html")
        .generate(
            analysis=analysis,
            details=document_details(analysis.model.document),
            phases=list(profile_table(analysis.model).rows),
            cards=list(map(card, hazards[:_MOST_CARDS])),
            statements=statements[: min(warnings, _MOST_ROWS)] + statements[warnings:],
            left_out=left_out,
            style=_asset("report.css"),
            script="\n".join(map(_asset, _SCRIPTS)),
            data=text.replace("<", "\\u003c"),  # so that no name can end the element that holds it
        )
    )


def notebook_html(analysis: Analysis, hazards: list[HazardResult]) -> str:
    """Static tables and trees, since notebooks strip scripts."""
    shown, resources = hazards[:_MOST_CARDS], analysis.options.resources()
    trees = [tree_svg(analysis.trees, [hazard.name], resources, _SHEETS_IN_A_NOTEBOOK) for hazard in shown]
    template = _templates().get_template("notebook.html")
    return template.render(
        analysis=analysis, cards=zip(map(card, shown), trees, strict=True), more=len(hazards) - len(shown)
    )
