"""The FMEA in the bands of the AIAG-VDA form. What the model does not say is left blank."""

from collections.abc import Iterator

from ...analysis.effects import MOST_NAMED, local_effects, next_level_effects
from ...analysis.results import Analysis
from ..tables import Cell, Column, Table
from ..wording import NOT_ANALYSED
from .sheets import Sheet

_BANDS = {
    "Structure": {"Next higher level": 14, "Focus element": 18, "Next lower level or type": 13},
    "Function": {
        "Function of the higher level": 16,
        "Function of the focus element": 18,
        "Function of the lower level": 11,
    },
    "Failure": {
        "End effect": 26,
        "ASIL": 8,
        "Severity (S)": 11,
        "Next-level effect": 26,
        "Local effect": 22,
        "Failure mode": 18,
        "Failure cause": 16,
    },
    "Risk": {
        "Prevention control": 14,
        "Occurrence (O)": 12,
        "Detection control": 14,
        "Detection (D)": 11,
        "Action priority": 9,
    },
    "Optimisation": dict.fromkeys(
        (
            "Prevention action",
            "Detection action",
            "Owner",
            "Target date",
            "Status",
            "Evidence",
            "Completion date",
            "New S",
            "New O",
            "New D",
            "New priority",
        ),
        11,
    ),
}


def write_aiag_vda(sheet: Sheet, analysis: Analysis) -> None:
    columns = [Column(title, title, width=width) for band in _BANDS.values() for title, width in band.items()]
    sheet.set_widths([column.width for column in columns])
    sheet.naming_columns = 2  # up to the focus element
    sheet.line(f"Design FMEA: {analysis.model.name}", "title")
    document = analysis.model.document
    planning = {"Company": "", "Team": document.author, "FMEA number": document.number, "Date": document.date}
    sheet.line("".join(f"{label}: {text:<20}    " for label, text in planning.items()).rstrip())
    bands = [None if position else name for name, band in _BANDS.items() for position in range(len(band))]
    sheet.cells(bands, ["text"] * len(bands), "band")
    sheet.table(Table("", columns, ([row.get(column.key) for column in columns] for row in _rows(analysis))))


def _rows(analysis: Analysis) -> Iterator[dict[str, Cell]]:
    trees = analysis.trees
    further = next_level_effects(trees)
    detecting: dict[object, set[str]] = {}
    for claim in trees.design.claims:
        detecting.setdefault(claim.event, set()).add(claim.mechanism)
    for event, effects, analysed in analysis.fmea or ():
        instance = analysis.parts.instance(event.part)
        above, names = instance.parent, further.get(event, [])
        if len(names) > MOST_NAMED:
            names = [*names[:MOST_NAMED], "and more"]
        row: dict[str, Cell] = {
            "Next higher level": (above and above.label) or analysis.model.name,
            "Focus element": event.part,
            "Next lower level or type": instance.component.type,
            "Function of the higher level": above.component.description if above and above.parent else None,
            "Function of the focus element": instance.component.description,
            "Next-level effect": "; ".join(names),
            "Local effect": "; ".join(local_effects(trees, instance, event.mode)),
            "Failure mode": f"{event.mode}: {event.description}" if event.description else event.mode,
            "Failure cause": "; ".join(cause.name for cause in event.causes),
            "Prevention control": instance.component.dedicated_measures,
            "Detection control": "; ".join(sorted(detecting.get(event, ()))),
        }
        for effect in effects:
            how = "direct" if effect.direct else f"needs {effect.faults} faults"
            yield row | {"End effect": f"{effect.hazard} ({how})", "ASIL": analysis.hazards[effect.hazard].asil}
        if not effects:
            yield row if analysed else row | {"End effect": NOT_ANALYSED}
