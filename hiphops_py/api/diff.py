"""`diff`: what a change did to the safety results."""

import json
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ..analysis.cut_sets import DEFAULT_LISTED
from ..analysis.options import Options
from ..diagnostics import Code, Diagnostic
from ..differences.boards import PartChanges
from ..differences.changes import Change, Differences, Moved, differences
from ..differences.presenter import differences_content, differences_text
from ..differences.sides import Side, analysed_side, new_warnings, read_side, with_goal_named_as
from ..model.quantities import parse_bytes
from ..model.system import Model
from ..readers import Request
from ..readers.mappings import DiskWithMappings, Document
from ..writers.tables import Cell, joined
from . import ModelLike, annotation_paths, path_on
from .arguments import Names, PathLike, bad_argument, how_many_listed, names, optional
from .jobs import JobResult, Row, Tables

Overlays = PathLike | Document | Iterable[PathLike | Document]
_KINDS_OF_EVENT = ("new_single_points", "vanished_single_points", "new_causes", "vanished_causes")


@dataclass(frozen=True, kw_only=True)
class DiffResult(JobResult):
    """`different` says that some result is. `new_warnings` are the open warnings that only the new side has."""

    different: bool
    new_warnings: list[Diagnostic] = field(repr=False)
    differences: Differences = field(repr=False)

    @property
    def hazards(self) -> dict[str, Change]:
        return {change.name: change for change in self.differences.hazards}

    @property
    def moved(self) -> Moved:
        """The old and the new value of each figure that belongs to no single hazard."""
        return self.differences.moved

    @property
    def parts(self) -> PartChanges | None:
        """What became of the parts, if both sides are boards."""
        return self.differences.parts

    def to_markdown(self) -> str:
        """The comment for a pull request, as `--markdown` prints it."""
        return "".join(f"{line}\n" for line in self.lines(markdown=True))

    def lines(self, markdown: bool) -> Iterator[str]:
        warnings = [f"{warning.code}: {warning.message}" for warning in self.new_warnings]
        return differences_text(self.differences, markdown, warnings)

    def content(self) -> dict[str, Any]:
        return differences_content(self.differences)

    def _tables(self) -> Tables:
        return {"hazards": self._hazards, "events": self._events, "cut_sets": self._cut_sets, "figures": self._figures}

    def _hazards(self) -> Iterator[Row]:
        for change in self.differences.hazards:
            counts = {"gained": change.gained.count, "lost": change.lost.count}
            yield {"hazard": change.name, "status": change.status, **counts, "complete": change.complete}

    def _events(self) -> Iterator[Row]:
        for change in self.differences.hazards:
            for kind in _KINDS_OF_EVENT:
                yield from ({"hazard": change.name, "change": kind, "event": name} for name in getattr(change, kind))

    def _cut_sets(self) -> Iterator[Row]:
        for change in self.differences.hazards:
            reordered = [cut_set.events for cut_set in change.reordered]
            for kind, sets in (
                ("gained", change.gained.listed),
                ("lost", change.lost.listed),
                ("reordered", reordered),
            ):
                for events in sets:
                    yield {"hazard": change.name, "change": kind, "order": len(events), "events": joined(events)}

    def _figures(self) -> Iterator[Row]:
        by_hazard: dict[str | None, Moved] = {None: self.differences.moved | self.differences.moved_rows}
        for change in self.differences.hazards:
            chances = {f"events[{event}].probability": values for event, values in change.moved_events.items()}
            by_hazard[change.name] = change.moved | chances | change.moved_rows
        for hazard, moved in by_hazard.items():
            for figure, (old, new) in moved.items():
                yield {"hazard": hazard, "figure": figure, "old": _cell(old), "new": _cell(new)}


def diff(
    old: ModelLike,
    new: ModelLike,
    *,
    annotations: Overlays = (),
    old_annotations: Overlays = (),
    hazards: Names | None = None,
    listed: int | None = DEFAULT_LISTED,
    max_memory: int | str | None = None,
) -> DiffResult:
    """What differs between the results of two sides. The arguments are the options of `hiphops diff`.

    A side is a model, stored results as a file or a mapping, or "REVISION:path" in git.
    """
    chosen, listed = names("hazards", hazards), how_many_listed(listed)
    options = Options(max_memory=optional("max_memory", max_memory, parse_bytes))
    disk = DiskWithMappings()
    overlays = annotation_paths(disk, "annotations", annotations)
    old_overlays = annotation_paths(disk, "old_annotations", old_annotations) or overlays

    def side(argument: str, source: ModelLike, overlays: tuple[Path, ...]) -> Side:
        if not isinstance(source, Model):
            return read_side(Request(path_on(disk, argument, source), annotations=overlays), options, disk)
        if overlays:
            raise bad_argument(argument, "a loaded model takes no more annotations", "pass them to `load`")
        return analysed_side(source, options)

    return diff_sides(side("old", old, old_overlays), side("new", new, overlays), chosen, listed, options)


def diff_sides(old: Side, new: Side, hazards: Collection[str], listed: int | None, options: Options) -> DiffResult:
    old = with_goal_named_as(old, new, options)
    changes = differences(old, new, hazards, listed, options.resources("the difference"))
    diagnostics = list(new.diagnostics)
    for change in changes.hazards:
        if not change.complete:
            message = f"hazard `{change.name}`: not all cut sets are stored, so not every difference can be named"
            diagnostics.append(Diagnostic(Code.TRUNCATED, message, None, "store them with `--list all`"))
    return DiffResult(
        different=changes.different,
        new_warnings=new_warnings(old, new),
        differences=changes,
        diagnostics=tuple(diagnostics),
    )


def _cell(value: Any) -> Cell:
    """A whole row that came or went is its JSON."""
    return value if value is None or isinstance(value, str | int | float) else json.dumps(value)
