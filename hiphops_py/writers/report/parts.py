"""The components and their diagrams, as `diagram.js` reads them."""

from collections.abc import Iterator, Sequence
from typing import Any

from ...model.expressions import Deviation, Logic, subexpressions
from ...model.names import Path
from ...synthesis.design import Design
from ...synthesis.instances import Instance


def part_rows(design: Design) -> Iterator[list[Any]]:
    numbers = {instance.label: number for number, instance in enumerate(design.instances)}
    return (_part(instance, numbers) for instance in design.instances)


def _part(instance: Instance, numbers: dict[str, int]) -> list[Any]:
    """Name, parent, position, and the links inside it: source and port, target and port, and whether two-way."""

    def end(path: Path) -> tuple[int, str]:
        owner = instance.descend(path[:-1]) or instance
        return numbers[owner.label], owner.component.members.get(path[-1], path[-1])

    links = dict.fromkeys(
        (*end(source), *end(link.target), link.two_way)
        for link in instance.component.connections
        for source in _sources(link.source)
        if len(source) <= 2
    )
    parent = numbers[instance.parent.label] if instance.parent else -1
    return [instance.name, parent, instance.component.position or 0, [[*link[:4], int(link[4])] for link in links]]


def _sources(source: Path | Logic) -> Iterator[Path] | Sequence[Path]:
    if isinstance(source, Logic):
        return (part.port.path for part in subexpressions(source.tree) if isinstance(part, Deviation))
    return [source]
