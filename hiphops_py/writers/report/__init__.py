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
from ..evaluation import Evaluation, assumptions_table
from ..evidence import document_details
from ..reasons import Reasons
from .data import ReportData
from .overview import cards_of, figures_of, is_structural, structure_note, titles_in

if TYPE_CHECKING:
    from jinja2 import Environment

_ASSETS = Path(__file__).with_name("assets")
_SCRIPTS = ("canvas.js", "boxes.js", "tree.js", "diagram.js", "tables.js", "main.js")
_MOST_CARDS = 100
_MOST_MESSAGES = 400
_CARDS_IN_A_NOTEBOOK = 24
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


def report_pieces(analysis: Analysis, listed: int | None, reasons: Reasons, evaluation: Evaluation) -> Iterator[str]:
    hazards, data = analysis.worst_first, ReportData(analysis, listed, reasons, evaluation)
    count, statements = len(analysis.diagnostics), list(assumptions_table(analysis).rows)
    messages = list(zip(analysis.diagnostics[:_MOST_MESSAGES], statements, strict=False))
    left_out = list(data.left_out)
    if len(hazards) > _MOST_CARDS:
        left_out.append(f"Only the first {_MOST_CARDS:,} of {len(hazards):,} hazards are shown in detail.")
    if count > _MOST_MESSAGES:
        left_out.append(f"Only the first {_MOST_MESSAGES:,} of {count:,} warnings are shown.")
    lines = [figures_of(hazard, data.structural) for hazard in hazards]
    text = json.dumps(data.document, separators=(",", ":"), ensure_ascii=False, allow_nan=False)
    yield from (
        _templates()
        .get_template("report.html")
        .generate(
            analysis=analysis,
            details=document_details(analysis.model.document),
            caveats=[*wording.caveats(analysis), *filter(None, [structure_note(analysis)])],
            structural=data.structural,
            titles=titles_in(lines),
            lines=list(zip(hazards, lines, strict=True)),
            cards=cards_of(hazards[:_MOST_CARDS], data.structural),
            warnings=[row for message, row in messages if not message.accepted],
            accepted=[row for message, row in messages if message.accepted],
            assumptions=statements[count:],
            left_out=left_out,
            style=_asset("report.css"),
            script="\n".join(map(_asset, _SCRIPTS)),
            data=text.replace("<", "\\u003c"),  # so that no name can end the element that holds it
        )
    )


def notebook_html(analysis: Analysis, hazards: list[HazardResult]) -> str:
    """Static tables and trees, since notebooks strip scripts."""
    shown, resources = hazards[:_CARDS_IN_A_NOTEBOOK], analysis.options.resources()
    trees = [tree_svg(analysis.trees, [hazard.name], resources, _SHEETS_IN_A_NOTEBOOK) for hazard in shown]
    template = _templates().get_template("notebook.html")
    cards = cards_of(shown, is_structural(analysis))
    return template.render(analysis=analysis, cards=zip(cards, trees, strict=True), more=len(hazards) - len(shown))
