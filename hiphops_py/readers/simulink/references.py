"""Finds what is inside a block: its own system, a library's block, or another file."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from ...diagnostics import Code, LimitError, ModelError, Span, limits
from ...model.names import split_block_path
from ..files import Inputs
from .containers import read_diagram
from .diagram import Block, Diagram, System
from .finder import Finder
from .libraries import Missing
from .sections import check_depth

_EXTENSION = re.compile(r"\.(slxp?|mdlp?)$", re.IGNORECASE)


def target_of(block: Block) -> str:
    """What a link or a reference names, as written; nothing for any other block."""
    if block.kind == "ModelReference":
        return block.get("ModelNameDialog") or block.get("ModelName") or block.get("ModelFile")
    return "" if block.system else block.get("SourceBlock" if block.kind == "Reference" else "ReferencedSubsystem")


def is_chart(block: Block) -> bool:
    return block.get("SFBlockType", "NONE") != "NONE" or block.get("MaskType") == "Stateflow"


class References:
    """Reads each file once, and refuses cycles and models that would expand past the limit."""

    def __init__(self, inputs: Inputs, main: Diagram, search_path: Sequence[Path]) -> None:
        self._inputs = inputs
        self._finder = Finder(inputs, main.file, search_path)
        self.missing = Missing()
        self._diagrams = {main.file.path: main}
        self._resolved: dict[Block, Block] = {}
        self._sizes: dict[System, int] = {}
        if self._size(main.root, [], []) > limits.INSTANCES:
            message = f"links and references expand the model to more than {limits.INSTANCES:,} blocks"
            raise LimitError.of(Code.INPUT_LIMIT, message, main.file.span)

    def resolved(self, block: Block, chain: tuple[Block, ...] = ()) -> Block:
        """The block with what it names in place, as far as that can be found."""
        if not (target := target_of(block)):
            return block
        if block in chain:
            raise _cycle([target_of(link) for link in (*chain, block)], block)
        check_depth(len(chain), Span(block.diagram.source, block.line))
        if block not in self._resolved:
            found = block
            if block.kind != "Reference":
                diagram = self.diagram(target, block.diagram)
                found = replace(block, system=diagram.root) if diagram else block
            elif original := self._library_block(split_block_path(target), block.diagram, (*chain, block)):
                ports = original.ports if original.system else block.ports or original.ports
                parameters = original.parameters | block.parameters
                if original.kind == "Reference":  # the link that is missing is the last one
                    parameters["SourceBlock"] = original.get("SourceBlock")
                found = replace(block, kind=original.kind, parameters=parameters, ports=ports, system=original.system)
            self._resolved[block] = found
        return self._resolved[block]

    def diagram(self, name: str, user: Diagram) -> Diagram | None:
        if name == "$bdroot":
            return user
        path = self._finder.find(_EXTENSION.sub("", name), user.file)
        if path and path not in self._diagrams:
            self._diagrams[path] = read_diagram(self._inputs, self._inputs.open(path))
        return self._diagrams[path] if path else None

    def _library_block(self, path: list[str], user: Diagram, chain: tuple[Block, ...]) -> Block | None:
        library = self.diagram(path[0], user)
        system, block = library and library.root, None
        for name in path[1:]:
            blocks = system.blocks if system else {}
            block = blocks.get(name) or next((b for b in blocks.values() if b.name.split() == name.split()), None)
            if block is None:
                return None
            block = self.resolved(block, chain)
            system = block.system
        return block

    def _size(self, system: System, within: list[System], targets: list[str]) -> int:
        """Counted before anything is expanded, since a few links can stand for billions of blocks."""
        if system not in self._sizes:
            size = len(system.blocks)
            for block in system.blocks.values():
                if block.get("Commented", "off") == "off" and (inner := self.resolved(block).system):
                    named = [*targets, target_of(block)] if target_of(block) else targets
                    if inner is system or inner in within:
                        raise _cycle([*named, named[0]], block)
                    check_depth(len(within), Span(block.diagram.source, block.line))
                    size += self._size(inner, [*within, system], named)
            self._sizes[system] = size
        return self._sizes[system]


def _cycle(targets: list[str], block: Block) -> ModelError:
    span = Span(block.diagram.source, block.line, place=block.name)
    return ModelError.of(Code.RECURSION, f"the references form a cycle: {' -> '.join(targets)}", span)
