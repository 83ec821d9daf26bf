"""A board as a model: each sheet is a subsystem, and each fitted part a leaf that feeds its sheet's one output.

Nets are no connections. They have no direction, and through them nearly every part would reach every other.
"""

from collections import defaultdict
from collections.abc import Mapping

from ...annotations.blocks import block_of
from ...diagnostics import Code, Report
from ...model.board import OUTPUT, Board, PartType, PlacedPart
from ...model.names import Path
from ...model.system import BLANK, Component, FailureMode, Law, Model


def model_of(board: Board, types: Mapping[str, PartType], report: Report) -> Model:
    """`types` are by designator. A part without one is unquantified."""
    contents: defaultdict[Path, dict[str, Component]] = defaultdict(dict)
    for name, part in board.parts.items():
        if part.fitted:
            contents[part.sheet][name] = _leaf(part, types.get(name))
    sheets = {sheet[:length] for sheet in contents for length in range(1, len(sheet) + 1)}
    for path in sorted(sheets, key=lambda path: (-len(path), path)):
        siblings = contents[path[:-1]]
        name = f"{path[-1]} (sheet)" if path[-1] in siblings else path[-1]
        siblings[name] = block_of(contents[path]).with_fields(type=board.sheets.get(path, ""))
    if absent := [part for part in board.parts.values() if not part.fitted]:
        listed = ", ".join(part.designator for part in absent)
        report.add(Code.NOT_FITTED, f"these parts are marked as not fitted, and are left out: {listed}", absent[0].span)
    return Model(board.name, root=block_of(contents[()]), board=board, saved_counts={"source": board.counts()})


def _leaf(part: PlacedPart, kind: PartType | None) -> Component:
    leaf = BLANK.with_fields(
        designator=part.designator,
        description=part.value,
        outputs=(OUTPUT,),
        on_board=True,
        placed=part,
        span=part.span,
    )
    if kind is None:
        return leaf
    modes = {name: FailureMode(Law(share=share), span=part.span) for name, share in kind.modes.items()}
    rate = kind.rate if kind.is_electrical else 0.0
    return leaf.with_fields(
        type=kind.name, other_types=kind.families, rate=rate, source=kind.source, failure_modes=modes
    )
