"""Gives each instance of a part in a repeated channel its own designator."""

from collections import defaultdict

from ..diagnostics import Code, Report, suggest
from ..model.names import Path, dotted
from ..model.system import Component, Designators


def with_designators(top: Component, report: Report) -> Component:
    instances: defaultdict[Designators, list[Path]] = defaultdict(list)
    for path, part in top.walk():
        if part.designators:
            instances[part.designators].append(path)
    changes: dict[Path, dict[str, object]] = {}
    for shared, paths in instances.items():
        names = _by_channel(shared, paths, report) if shared.channels else _in_order(shared, paths, report)
        for path in paths:  # one that an instance got later counts before the shared ones
            changes[path] = {"designator": top.at(path).designator or names.get(path, ""), "designators": None}
    return top.changed(changes)


def _in_order(shared: Designators, paths: list[Path], report: Report) -> dict[Path, str]:
    if len(shared.names) != len(paths):
        message = (
            f"there are {len(shared.names):,} designators for {len(paths):,} instances of `{dotted(paths[0][-1:])}`"
        )
        report.add(Code.BAD_VALUE, message, shared.span, "give one for each, or name them: `{cell1: R101}`")
    return dict(zip(paths, shared.names, strict=False))


def _by_channel(shared: Designators, paths: list[Path], report: Report) -> dict[Path, str]:
    """A channel is the path of the instance or of a subsystem above it, or the end of one."""
    inside: defaultdict[str, list[Path]] = defaultdict(list)
    for path in paths:
        for channel in {dotted(path[start:end]) for end in range(len(path) + 1) for start in range(end)}:
            inside[channel].append(path)
    names = {}
    for channel, name in zip(shared.channels, shared.names, strict=True):
        if len(inside.get(channel, ())) == 1:
            names[inside[channel][0]] = name
        else:
            message = f"`{channel}` is not one channel that holds this part"
            report.add(Code.UNKNOWN_COMPONENT, message, shared.span, suggest(channel, inside.keys() - {channel}))
    return names
