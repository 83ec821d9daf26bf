"""The blocks of a board: its sheets, and the lists of parts that annotation files name."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from ..diagnostics import Code, Report, Span, suggest
from ..model.board import OUTPUT
from ..model.expressions import Logic, Reference, Wildcard, subexpressions
from ..model.names import Path
from ..model.system import BLANK, Component, Connection, Effect, FailureMode, Law, Located, Model
from .statements import Annotations, Item

ANY_FAILURE = "failure"  # the one mode of a part whose modes are not known
_ROUNDING = 1e-6


def block_of(parts: Mapping[str, Component], span: Span | None = None) -> Component:
    """Its output deviates when that of anything in it does."""
    links = tuple(Connection((name, OUTPUT), (OUTPUT,)) for name in parts)
    return BLANK.with_fields(outputs=(OUTPUT,), components=dict(parts), connections=links, span=span)


def with_blocks(model: Model, overlays: Sequence[Annotations], report: Report) -> Model:
    """Each list becomes a subsystem of its sheet, and of every other instance of that sheet.

    This comes before any entry is merged, so that every file addresses the same parts.
    """
    lists: dict[str, Located] = {
        str(own.name): own.value
        for overlay in overlays
        for own in overlay.settings.statements
        if isinstance(own, Item) and own.key == "blocks"
    }
    if not lists:
        return model
    if model.board is None:
        report.add(Code.UNKNOWN_KEY, "`blocks` are for a netlist or a BOM", next(iter(lists.values())).span)
        return model
    groups: defaultdict[Path, dict[str, list[str]]] = defaultdict(dict)
    for name, listed in lists.items():
        for sheet, members in _members(model, listed, report):
            groups[sheet][name] = members
    root = model.root
    for sheet, blocks in groups.items():
        system = root.at(sheet)
        rest, made = dict(system.components), {}
        for name, members in blocks.items():
            if name in system.components:
                report.add(Code.DUPLICATE, f"the block `{name}` has the name of a part or a sheet", lists[name].span)
            elif taken := [member for member in members if member not in rest]:
                report.add(Code.DUPLICATE, f"`{taken[0]}` is in two blocks", lists[name].span, "give it one of its own")
            else:
                made[name] = block_of({member: rest.pop(member) for member in members}, lists[name].span)
        regrouped = block_of(rest | made)
        root = root.replaced(
            {sheet: system.with_fields(components=regrouped.components, connections=regrouped.connections)}
        )
    report.raise_errors()
    return replace(model, root=root)


def _members(model: Model, listed: Located, report: Report) -> Iterator[tuple[Path, list[str]]]:
    """Each instance of the sheet that holds the listed parts, with their designators there."""
    assert model.board
    parts, files = model.board.parts, model.board.sheets
    for name in listed.path:
        if name not in parts:
            report.add(Code.UNKNOWN_COMPONENT, f"the board has no part `{name}`", listed.span, suggest(name, parts))
    known = [parts[name] for name in dict.fromkeys(listed.path) if name in parts]
    if len({part.sheet for part in known}) > 1:
        help = "make a block on each, and join them with OR in the hazard"
        report.add(Code.BAD_VALUE, "the parts of a block must be on one sheet", listed.span, help)
    elif known:
        file, stamps = files.get(known[0].sheet), {part.stamp for part in known} - {""}
        found: defaultdict[Path, list[str]] = defaultdict(list)
        for path, part in model.root.walk():
            own = part.placed
            if own and (
                own.designator in listed.path or (file and files.get(own.sheet) == file and own.stamp in stamps)
            ):
                found[path[:-1]].append(path[-1])
        yield from found.items()


def with_unstated_effects(root: Component, report: Report) -> Component:
    """A mode of which nothing is said fails its block in every way, and so does the rest of a rate that no mode has.

    So the first result is an upper bound, and each annotation can only improve it.
    """
    changes = {path: own for path, part in root.walk() if (own := unstated_fields(part))}
    if count := sum(len(change.get("unstated", ())) for change in changes.values()):
        message = f"{count:,} failure modes have no stated effect, so each counts as failing its block"
        report.add(Code.UNSTATED_EFFECTS, message, None, "`hiphops annotate` writes a row for each")
    return root.changed(changes)


def unstated_fields(part: Component) -> dict[str, Any]:
    """The fields that change when a part of a board gets the rest of its rate, and the effects that nobody stated."""
    if not part.on_board or (part.rate == 0 and not part.failure_modes):
        return {}
    rest = _rest_of(part)
    modes, stated = {**part.failure_modes, **rest}, _stated_modes(part)
    if not (unstated := tuple(name for name in modes if name not in stated)):
        return {"failure_modes": modes} if rest else {}
    worst = (Effect((Wildcard.SAME, Wildcard.OUTPUTS), part.span),)
    return {"failure_modes": modes, "effects": {**part.effects, **dict.fromkeys(unstated, worst)}, "unstated": unstated}


def _rest_of(part: Component) -> dict[str, FailureMode]:
    """The mode `failure` with all that the others leave of the part's rate. A mode with no rate takes none of it."""
    shares = {name: _share(mode.law, part.rate) for name, mode in part.failure_modes.items()}
    if shares and not part.rate and all(share is None for share in shares.values()):
        return {}  # there is no whole, so they are all that it has
    rest = 1 - sum(share or 0.0 for share in shares.values())
    if rest <= _ROUNDING or (not part.rate and any(mode.law.rate is not None for mode in part.failure_modes.values())):
        return {}
    mode = part.failure_modes.get(ANY_FAILURE, FailureMode(Law(share=0.0), span=part.span))
    if (own := _share(mode.law, part.rate)) is None:
        return {}
    return {ANY_FAILURE: replace(mode, law=replace(mode.law, share=own + rest, rate=None))}


def _share(law: Law, whole: float | None) -> float | None:
    return law.rate / whole if law.rate is not None and whole else law.share


def _stated_modes(part: Component) -> set[str]:
    logics: list[Logic] = [*(rule.logic for rule in (part.deviations or {}).values()), *part.gates.values()]
    named = (leaf.path[0] for logic in logics for leaf in subexpressions(logic.tree) if isinstance(leaf, Reference))
    return {*part.effects, *(mode.path[0] for mode in part.safe), *named}
