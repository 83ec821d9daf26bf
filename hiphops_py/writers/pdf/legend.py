"""How to read the fault trees."""

from collections.abc import Collection

from ..drawing.nodes import SYMBOLS
from .blocks import TEXT_WIDTH, Blocks, Paragraph, Picture
from .fonts import FAMILY

_MEANINGS = {
    "or": "OR: any one input causes the event.",
    "and": "AND: all inputs together cause it.",
    "vote": "Vote: the stated number of its inputs cause it.",
    "pand": "Priority AND: its inputs occur in their order, from the left or the top. With ≤, also in the same instant.",
    "por": "Priority OR: its first input, at the left or the top, occurs before the second, which need never occur.",
    "sand": "Simultaneous AND: its inputs occur in the same instant.",
    "spare": "Standby group: it takes its units in turn, from the left or the top, and fails when none is left.",
    "not": "NOT: it holds while its input does not.",
    "event": "A fault.",
    "house": "A condition.",
    "undeveloped": "A cause from outside the model.",
    "transfer": "A transfer: the branch goes on at the same number, on the sheet that is named. It is a link.",
}
_BOXES = (
    "A box says what happens and, in blue, what the model calls it. P is its probability at the end of the mission. "
    "A double box stands for like channels, which are drawn once; “Faults and their effects” names every fault. "
    "Dashed boxes are what a safety mechanism misses, and rounded ones belong to a loop. "
    "Inputs that hang on one line at their side are all inputs of the gate from which that line comes."
)
_PITCH = 22


def legend(used: Collection[str]) -> Blocks:
    """Of the symbols that are used, by their keys in `SYMBOLS`."""
    yield Paragraph(_BOXES)
    keys = [key for key in _MEANINGS if key in used or key == "transfer"]
    rows = "".join(
        f'<g transform="translate(10 {row * _PITCH + 2})"><text x="20" y="12">{_MEANINGS[key]}</text>'
        f'<path transform="scale(0.55)" d="{SYMBOLS[key]}" fill="none" stroke="#26323f" stroke-width="1.4"/></g>'
        for row, key in enumerate(keys)
    )
    height = len(keys) * _PITCH
    head = (
        f'xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {TEXT_WIDTH} {height}" font-family="{FAMILY}" font-size="9"'
    )
    yield Picture(f"<svg {head}>{rows}</svg>", TEXT_WIDTH, height)
