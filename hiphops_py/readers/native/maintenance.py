"""The parser of a component's `maintenance`."""

from ...diagnostics import Code, Report
from ...model.system import Maintenance, MinimalRepair
from ..documents import Node
from ..schema import list_of, record, reject
from .statements import Partly, statements_of
from .values import AMOUNT, COUNT, FLAG, FRACTION, TIME

_MOST_MULTIPLE = 10**9


def _multiple(multiple: int, node: Node, report: Report) -> int:
    if not 1 <= multiple <= _MOST_MULTIPLE:
        reject(report, Code.BAD_VALUE, f"a multiple of `base_interval` is from 1 to {_MOST_MULTIPLE:,}", node.span)
    return multiple


def _some(multiples: tuple[int, ...], node: Node, report: Report) -> tuple[int, ...]:
    if not node.value:
        reject(report, Code.MISSING, "`every` lists no multiple of `base_interval`", node.span)
    return multiples


_MINIMAL_REPAIR = record("a minimal repair", {"cost": AMOUNT, "time": TIME}, ("cost", "time")).then(
    lambda given, *_: MinimalRepair(**given)
)
# A later file changes only the keys that it gives, or `every` alone would make imperfect visits perfect.
MAINTENANCE = record(
    "maintenance",
    {
        "every": list_of(COUNT.then(_multiple)).then(_some),
        "improvement": FRACTION,
        "cost": AMOUNT,
        "duration": TIME,
        "restores": FLAG,
        "minimal_repair": _MINIMAL_REPAIR,
    },
).then(lambda given, node, _: Partly(Maintenance(span=node.span), statements_of(given, node), node.span))
