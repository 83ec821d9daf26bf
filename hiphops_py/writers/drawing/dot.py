"""Fault trees for Graphviz. A shared branch is one node with several parents."""

from collections.abc import Iterator, Sequence

from ...readers.markup import xml_text
from ...synthesis import FaultTrees
from .nodes import look_of, nearest_first

_SHAPES = {"event": "ellipse", "house": "house", "undeveloped": "diamond"}


def dot_lines(trees: FaultTrees, hazards: Sequence[str]) -> Iterator[str]:
    yield 'digraph {\n  node [shape=box, fontname="sans-serif"];\n  edge [dir=none];\n'
    for node in nearest_first(trees.tree, [trees.tops[name].written for name in hazards]):
        look = look_of(trees.tree, node)
        gate = look.text or (look.symbol.upper() if look.symbol in ("and", "or", "not") else "")
        label = "\\n".join(_quoted(line) for line in (look.label, gate, look.mark and f"({look.mark})") if line)
        yield f'  n{node} [label="{label}", shape={_SHAPES.get(look.symbol, "box")}];\n'
        yield from (f"  n{node} -> n{below};\n" for below in trees.tree.arguments[node])
    yield "}\n"


def _quoted(text: str) -> str:
    """Graphviz reads entities and backslashes even in plain labels."""
    escaped = text.replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;")
    return xml_text(" ".join(escaped.split()))  # it copies the rest into SVG as it is
