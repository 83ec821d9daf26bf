"""Joins bills of materials to a board, by designator."""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import replace

from ...diagnostics import Code, Report
from ...model.board import Board, PlacedPart
from .bom import Bom
from .fields import fitting_marks


def board_of(name: str, bom: Bom) -> Board:
    return Board(name, bom.parts, bom_counts=_counts([bom], (), ()))


def joined(board: Board, boms: Sequence[Bom], report: Report) -> Board:
    """No part of either side is lost. Several BOMs count as one, such as those of the two sides of a board."""
    listed: dict[str, PlacedPart] = {}
    for bom in boms:
        for name, part in bom.parts.items():
            earlier = listed.get(name, part)
            listed[name] = replace(_completed(earlier, part), fitted=earlier.fitted or part.fitted)
    parts = dict(board.parts)
    for name, part in listed.items():
        drawn = parts.get(name, part)
        is_called_fitted = drawn.fitted and True in fitting_marks(drawn.value, drawn.fields)
        parts[name] = replace(_completed(drawn, part), fitted=part.fitted or is_called_fitted)
    disputed = [name for name, part in listed.items() if board.parts.get(name, part).fitted != part.fitted]
    kept = [name for name in disputed if parts[name].fitted]
    dropped = [name for name in disputed if not parts[name].fitted]
    only_listed = [name for name in listed if name not in board.parts]
    only_drawn = [name for name in board.parts if name not in listed]
    for names, what in (
        (only_listed, "are only in the BOM, and are added to the top sheet"),
        (only_drawn, "are only in the netlist, and stay as it has them"),
        (kept, "are fitted by one of the BOM and the netlist but not by the other, and count as fitted"),
        (dropped, "are marked as not fitted by the BOM alone, and are left out"),
    ):
        if names:
            report.add(Code.BOM_DIFFERS, f"these parts {what}: {', '.join(names)}", boms[0].span)
    return replace(board, parts=parts, bom_counts=_counts(boms, only_listed, only_drawn))


def _completed(drawn: PlacedPart, listed: PlacedPart) -> PlacedPart:
    """The BOM knows best what is bought."""
    return replace(
        drawn,
        value=drawn.value or listed.value,
        footprint=drawn.footprint or listed.footprint,
        symbol=drawn.symbol or listed.symbol,
        description="; ".join(dict.fromkeys(filter(None, (listed.description, drawn.description)))),
        part_number=listed.part_number or drawn.part_number,
        fields={**listed.fields, **drawn.fields},
    )


def _counts(boms: Sequence[Bom], only_listed: Collection[str], only_drawn: Collection[str]) -> dict[str, object]:
    references = sum((bom.references for bom in boms), Counter[str]())
    return {
        "rows": sum(bom.rows for bom in boms),
        "quantity": sum(bom.quantity for bom in boms),
        "references": references.total(),
        "distinct_references": len(references),
        "only_in_bom": len(only_listed),
        "only_in_netlist": len(only_drawn),
        "designators_only_in_bom": list(only_listed),
        "designators_only_in_netlist": list(only_drawn),
    }
