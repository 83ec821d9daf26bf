"""The cover: which document this is, and what each safety goal says."""

from ...analysis.results import Analysis
from ...version import VERSION
from ..evidence import document_details, goals_table
from ..wording import caveats
from .grid import Formula
from .sheets import Sheet


def write_cover(sheet: Sheet, analysis: Analysis, headline: Formula) -> None:
    """The details that the model does not give keep their rows, to be filled in."""
    model, goals = analysis.model, goals_table(analysis)
    sheet.set_widths([column.width for column in goals.columns])
    sheet.line(model.document.title or f"Hardware safety evaluation: {model.name}", "title")
    for caveat in caveats(analysis):
        sheet.line(caveat, "warning")
    sheet.row += 1
    details: list[tuple[str, str | Formula]] = [
        *document_details(model.document).items(),
        ("Model", f"{model.name}: {model.description}" if model.description else model.name),
        ("Mission time", f"{model.mission_time:,.10g} h"),
        ("Made with", f"hiphops-py {VERSION}; Assumptions lists the inputs, the method and its limits"),
        ("Result", headline),
    ]
    for label, value in details:
        sheet.labelled(label, value)
    sheet.heading(goals.title)
    sheet.small_table(goals)
    sheet.colour_verdicts(sheet.row)
