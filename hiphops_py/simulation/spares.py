"""A model's standby groups, and what sleeps with which unit. Like `layout`, it is written apart from synthesis."""

from collections import defaultdict
from typing import NamedTuple

from ..model.expressions import Reference, Standby, subexpressions
from ..model.names import Path
from .layout import Layout


class Unit(NamedTuple):
    """A component, or else a gate or a failure mode."""

    path: Path
    is_component: bool


class Spares:
    """`units` are those of each group, and the groups are in the order in which they get a spare that several want.

    `owners` are the units with which a mode or a group wakes.
    """

    def __init__(self, layout: Layout) -> None:
        self._layout = layout
        self.units: dict[Path, list[Unit]] = {}
        systems: list[Path] = [()]
        while systems:
            system = systems.pop()
            part = layout.parts[system]
            systems += [(*system, name) for name in reversed(list(part.components))]
            for name, logic in part.gates.items():
                if isinstance(group := logic.tree, Standby):
                    self.units[*system, name] = [self._unit(system, group, path) for path in group.units]
        self.groups_of: defaultdict[Unit, list[Path]] = defaultdict(list)
        for path, units in self.units.items():
            for unit in units:
                self.groups_of[unit].append(path)
        self.owners: defaultdict[Path, list[Unit]] = defaultdict(list)
        for unit in self.groups_of:
            owned = self._inside(unit)
            if unit.is_component:  # the units of a group within it wake when that group says so
                inner = [other for path in owned & self.units.keys() for other in self.units[path]]
                owned = owned.difference(*map(self._inside, inner))
            for path in owned:
                self.owners[path].append(unit)

    def dormancy(self, mode: Path) -> float:
        """The share of its rate that a failure mode has until one of its owners is awake."""
        parts = self._layout.parts
        said = [parts[mode[:-1]].failure_modes[mode[-1]].dormancy]
        said += [parts[mode[:depth]].dormancy for depth in reversed(range(len(mode)))]
        return next((share for share in said if share is not None), 1.0) if self.owners.get(mode) else 1.0

    def _unit(self, system: Path, group: Standby, path: Path) -> Unit:
        layout = self._layout
        if group.fails_when is None:
            return Unit(layout.name(system, path) or path, is_component=False)
        nearest, from_the_top = (layout.exact((*full, ""))[:-1] for full in (system + path, path))
        return Unit(nearest if nearest in layout.parts else from_the_top, is_component=True)

    def _inside(self, unit: Unit) -> set[Path]:
        """The modes and groups in a component, or those that a gate names, itself or through plain gates."""
        layout = self._layout
        if unit.is_component:
            parts = layout.parts[unit.path].walk(unit.path)
            named = {(*path, name) for path, part in parts for name in (*part.failure_modes, *part.gates)}
        else:
            named, pending = {unit.path}, [unit.path]
            for path in pending:
                if path not in layout.event_spans and path not in self.units:
                    leaves = subexpressions(layout.parts[path[:-1]].gates[path[-1]].tree)
                    found = {layout.name(path[:-1], leaf.path) for leaf in leaves if isinstance(leaf, Reference)}
                    pending += filter(None, found - named)
                    named.update(filter(None, found))
        return {path for path in named if path in layout.event_spans or path in self.units}
