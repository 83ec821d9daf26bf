"""What an annotation file lacks, and what in it no longer matches."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from ..annotations.addresses import Addresses, is_annotatable
from ..annotations.overlay import Match
from ..model.names import Path, dotted, on_one_line, quote, written
from ..model.system import Component, Model
from ..readers.depth import Depth, parts_at
from ..readers.sheets.tables import is_reserved

_MOST_EXAMPLES = 5
VANISHED = "VANISHED: no block matches this entry any more"
OLD_FLAG = re.compile(rf"\s*{VANISHED}(; did you mean (`[^`]*`( or )?)+\?)?")


class NewBlock(NamedTuple):
    """What is written of it: in a sheet its `rows`, with their cells by header, and in YAML some `remarks`."""

    rows: list[dict[str, str]]
    remarks: list[str]


class Plan(NamedTuple):
    new: dict[str, NewBlock]
    vanished: list[Match]

    @property
    def rows(self) -> list[dict[str, str]]:
        return [row for block in self.new.values() for row in block.rows]


def plan(model: Model, found: Iterable[Match] = (), depth: Depth | None = None) -> Plan:
    """A block that an entry matches is not new, and nor is one inside a subsystem that stands in for it."""
    found = list(found)
    known = {path for match in found for path in match.paths}
    standing = {path for match in found if match.entry.is_true("stand_in") for path in match.paths}
    parts = None if depth is None else parts_at(model.root, depth)
    addresses = Addresses(model.root, model.name)

    def address(path: Path) -> str:
        typed = dotted(map(on_one_line, path))
        if is_reserved(typed):
            return quote(typed)
        return typed if addresses.find(typed) == [path] else dotted(path)

    new = {
        address(path): _new_block(address(path), part)
        for path, part in model.root.walk()
        if path
        and (is_annotatable(part) if parts is None else path in parts)
        and path not in known
        and standing.isdisjoint(path[:n] for n in range(len(path)))
    }
    return Plan(new, [match for match in found if not match.paths])


def _new_block(address: str, part: Component) -> NewBlock:
    inputs, outputs = (", ".join(dotted([port]) for port in own + part.ports) for own in (part.inputs, part.outputs))
    row = {"block": address, "kind": part.type, "inputs": inputs, "outputs": outputs}
    return NewBlock([row], [f"{part.type or 'component'}: {inputs or '()'} -> {outputs or '()'}"])


def example_causes(model: Model) -> list[str]:
    """Omissions at the model's outputs, or else at what its sinks receive."""
    sinks = [
        (*map(on_one_line, path), part.inputs[0])
        for path, part in model.root.walk()
        if path and part.inputs and part.is_leaf and not part.outputs and part.type != "Terminator"
    ]
    ports = [(port,) for port in model.root.outputs] or sinks or [("Block", "out1")]
    return [f"Omission-{written(port)}" for port in ports[:_MOST_EXAMPLES]]
