"""What every picture of a fault tree shows of a node."""

from collections.abc import Iterable
from typing import NamedTuple

from ...synthesis.events import Event
from ...synthesis.propagate import Named, Stage
from ...synthesis.tree import Tree
from .gates import gate_kind

# The symbols of IEC 61025, each 32 wide and 30 high, hanging from its top centre.
SYMBOLS = {
    "and": "M-15 30V15A15 15 0 0 1 15 15V30Z",
    "or": "M-15 30Q-15 9 0 0Q15 9 15 30Q0 20 -15 30Z",
    "vote": "M-16 30Q-18 8 0 0Q18 8 16 30Q0 24 -16 30Z",
    "pand": "M-15 30V15A15 15 0 0 1 15 15V30ZM-15 30L0 0L15 30",
    "por": "M-15 30Q-15 9 0 0Q15 9 15 30Q0 20 -15 30ZM-15 30L0 0L15 30",
    "sand": "M-15 30V15A15 15 0 0 1 15 15V30ZM-8 14H8M-8 21H8",
    "spare": "M-16 0H16V30H-16ZM-16 14H16M-5 14V30M6 14V30",
    "not": "M0 8L14 30H-14ZM0 0A4 4 0 1 1 0 8A4 4 0 1 1 0 0",
    "pass": "M0 0V30",
    "event": "M0 0A15 15 0 1 1 0 30A15 15 0 1 1 0 0",
    "undeveloped": "M0 0L16 15L0 30L-16 15Z",
    "house": "M0 0L14 12V30H-14V12Z",
    "transfer": "M0 0L16 30H-16Z",
}


class Look(NamedTuple):
    """`text` stands in the symbol. `mark` is "coverage", "loop" or nothing."""

    label: str
    symbol: str
    text: str
    mark: str


def symbol_of(operator: int, inputs: int, origin: object) -> tuple[str, str]:
    """A node's key in `SYMBOLS`, and the text in that symbol."""
    if isinstance(origin, Event):
        return {"condition": "house", "external": "undeveloped"}.get(origin.kind, "event"), ""
    kind = gate_kind(operator, inputs)
    return kind.symbol, kind.text


def look_of(tree: Tree, node: int) -> Look:
    origin, label = tree.origins[node], tree.label(node)
    symbol, text = symbol_of(tree.operators[node], len(tree.arguments[node]), origin)
    is_coverage = (
        (isinstance(origin, Stage) and origin.step == "covered")
        or (isinstance(origin, Named) and origin.kind == "mechanism")
        or (isinstance(origin, Event) and origin.kind == "uncovered")
    )
    if is_coverage:
        return Look(label, symbol, text, "coverage")
    return Look(label, symbol, text, "loop" if node in tree.in_loop else "")


def nearest_first(tree: Tree, tops: Iterable[int]) -> list[int]:
    """The nodes under the tops, breadth first, so that a picture that must stop loses only the deepest."""
    nodes = list(dict.fromkeys(tops))
    seen = set(nodes)
    for node in nodes:
        for below in tree.arguments[node]:
            if below not in seen:
                seen.add(below)
                nodes.append(below)
    return nodes
