"""Lays one file's entries over the components: first those by type, then by wildcard, then by path."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from difflib import get_close_matches
from typing import NamedTuple

from ..diagnostics import Code, Diagnostic, Report, suggest
from ..model.names import Path, dotted
from ..model.system import NOTHING, Component, Model
from .addresses import Addresses, is_pattern
from .doubts import contradictions, lost_figures
from .merge import merged, revised
from .statements import PORT_KEYS, WIRING_KEYS, Addition, Annotations, Entry, Whole


@dataclass(frozen=True)
class Catalogue:
    """The types that are known at one file. `defined` are the model's, as built; `newest` are that file's entries."""

    defined: Mapping[str, Component] = NOTHING
    entries: Mapping[str, tuple[Entry, ...]] = NOTHING
    bases: Mapping[str, str] = NOTHING
    newest: Mapping[str, Entry] = NOTHING
    file: int = 0

    def with_file(self, file: Annotations, number: int) -> "Catalogue":
        newest = file.types
        entries = {**self.entries, **{name: (*self.entries.get(name, ()), own) for name, own in newest.items()}}
        bases = {**self.bases, **{name: own.type.path[0] for name, own in newest.items() if own.type}}
        return Catalogue(self.defined, entries, bases, newest, number)

    def lineage(self, name: str) -> list[str]:
        """The type and those that it builds on, the base first."""
        chain = {name: None}
        while (name := self.bases.get(name, name)) not in chain:
            chain[name] = None
        return list(reversed(chain))

    def types_of(self, part: Component) -> dict[str, None]:
        return {base: None for name in (part.type, *part.other_types) if name for base in self.lineage(name)}


class Match(NamedTuple):
    """An entry and the blocks that it means. `help` is for one that means none."""

    address: str
    entry: Entry
    paths: list[Path]
    is_exact: bool = False
    help: str = ""
    type: str = ""  # the type by which it matches


def matches(root: Component, top: Entry, catalogue: Catalogue, model_name: str = "") -> list[Match]:
    """The entries under `top` and the newest types, in the order in which they apply."""
    by_type = _paths_by_type(root, catalogue) if catalogue.newest else {}
    bases_first = sorted(filter(by_type.__contains__, catalogue.newest), key=lambda name: len(catalogue.lineage(name)))
    found = [Match(f"type:{name}", catalogue.newest[name], by_type[name], type=name) for name in bases_first]
    addresses, pending = Addresses(root, model_name), [*found, Match("", top, [()], True)]
    for outer in pending:
        for layer in _layers(outer.entry, root.at(outer.paths[0]), catalogue) if outer.paths else ():
            for address, entry in layer.components.items():
                paths = [path for start in outer.paths for path in addresses.find(address, start)]
                is_exact = outer.is_exact and layer is outer.entry and not is_pattern(address)
                match = Match(address, entry, paths, is_exact, "" if paths else addresses.nearest(address))
                found.append(match)
                pending.append(match)
    return sorted(found, key=lambda match: match.is_exact)


def _paths_by_type(root: Component, catalogue: Catalogue) -> dict[str, list[Path]]:
    by_type: defaultdict[str, list[Path]] = defaultdict(list)
    known: dict[tuple[str, ...], dict[str, None]] = {}
    for path, part in root.walk():
        if (names := (part.type, *part.other_types)) not in known:
            known[names] = catalogue.types_of(part)
        for name in known[names] if path else ():
            by_type[name].append(path)
    return by_type


def _layers(entry: Entry, part: Component, catalogue: Catalogue) -> Iterator[Entry]:
    """What is known of the type that an entry names, and then the entry. A part of that type has the older entries."""
    own_types = catalogue.types_of(part) if entry.type else {}
    for name in catalogue.lineage(entry.type.path[0]) if entry.type else ():
        if name not in own_types:
            yield from catalogue.entries.get(name, ())
        elif name in catalogue.newest:
            yield catalogue.newest[name]
    yield entry


def lay_over(root: Component, top: Entry, catalogue: Catalogue, report: Report, model_name: str = "") -> Component:
    """`root` with one file merged in. An entry that matches nothing is an error, so no block loses its modes silently."""
    found = matches(root, top, catalogue, model_name)
    parts: dict[Path, Component] = {(): _annotated(root, top, (), catalogue.file, report)}
    for entry in [*catalogue.newest.values(), *(match.entry for match in found)]:
        _check_type(entry, catalogue, report)
    for match in found:
        if not match.paths:
            report.add(Code.UNKNOWN_COMPONENT, f"no block matches `{match.address}`", match.entry.span, match.help)
        for path in match.paths:
            before = root.at(path)
            part = parts.get(path, before)
            for layer in _layers(match.entry, before, catalogue):
                part = _annotated(part, layer, path, catalogue.file, report)
            if (name := match.entry.type_name) and name not in catalogue.types_of(part):
                part = merged(
                    part, [Addition("other_types", (name,), None)]
                )  # so that later files find it by that type
            parts[path] = part
    report.extend(_doubts(root, found, catalogue))
    root = root.replaced(parts)
    for match in found:
        has_content = match.entry.statements or match.entry.claims or match.entry.type
        if has_content and match.paths and all(_is_hidden(root, path) for path in match.paths):
            message = f"`{match.address}` is inside a subsystem that stands in for its contents"
            report.add(Code.BAD_VALUE, message, match.entry.span, "remove this entry, or that `stand_in`")
    return root


def _is_hidden(root: Component, path: Path) -> bool:
    part = root
    for name in path:
        if part.stand_in:
            return True
        part = part.components[name]
    return False


def _annotated(part: Component, entry: Entry, path: Path, file: int, report: Report) -> Component:
    """An annotation changes no port and no wire. It may list them, since a type's rules are written for its ports."""
    if not entry.says(*PORT_KEYS, *WIRING_KEYS):
        return revised(part, entry, file)
    for statement in entry.statements:
        own = getattr(part, statement.key)
        if statement.key in WIRING_KEYS:
            report.add(Code.UNKNOWN_KEY, f"an annotation cannot give `{statement.key}`", statement.span)
        elif isinstance(statement, Whole) and statement.key in PORT_KEYS and set(statement.value) != set(own):
            message = f"the {statement.key} of `{dotted(path)}` are {', '.join(own) or 'none'}, and not those listed"
            report.add(Code.UNKNOWN_PORT, message, entry.span)
    kept = [statement for statement in entry.statements if statement.key not in PORT_KEYS + WIRING_KEYS]
    return revised(part, replace(entry, statements=kept), file)


def _check_type(entry: Entry, catalogue: Catalogue, report: Report) -> None:
    if not entry.type:
        return
    [name], span = entry.type
    if name not in catalogue.entries:
        report.add(Code.UNKNOWN_TYPE, f"there is no type `{name}`", span, suggest(name, catalogue.entries))
    elif catalogue.bases.get((chain := catalogue.lineage(name))[0]) in chain:
        report.add(Code.RECURSION, f"the type `{name}` holds itself", span)


def _is_no_narrower(later: Match, earlier: Match) -> bool:
    """Whether two entries are of equal standing, so that only their order in the file decides between them."""
    is_alike = later.is_exact == earlier.is_exact and not (later.type or earlier.type)
    return is_alike and set(later.paths) >= set(earlier.paths)


def _doubts(root: Component, found: list[Match], catalogue: Catalogue) -> Iterator[Diagnostic]:
    seen: defaultdict[Path, list[Match]] = defaultdict(list)
    compared = set()
    for match in found:
        for path in match.paths:
            part = root.at(path)
            base = catalogue.defined.get(match.type) if match.type not in (part.type, *part.other_types) else None
            if base and part.type not in catalogue.newest:
                yield from lost_figures(part, base, match.type, match.entry)
            for earlier in seen[path]:
                if earlier.type or (id(earlier), id(match)) in compared:
                    continue
                compared.add((id(earlier), id(match)))
                *of_its_type, _ = _layers(match.entry, part, catalogue)
                later = [*of_its_type, match.entry] if _is_no_narrower(match, earlier) else of_its_type
                yield from contradictions(path, [earlier.entry], later)
            seen[path].append(match)


def unused_types(
    root: Component, file: Annotations, others: Sequence[Annotations], catalogue: Catalogue
) -> list[Match]:
    """The file's types that match no block. One need not if an entry names it, or if it comes from a library."""
    if not file.types:
        return []
    used = _paths_by_type(root, catalogue).keys() | catalogue.defined.keys()
    named = {entry.type_name for other in (file, *others) for entry in other.entries}
    return [
        Match(f"type:{name}", entry, [], help=suggest(name, used, 3))
        for name, entry in file.types.items()
        if name not in used and name not in named
        if (entry.span and entry.span.source.sha256 == file.source.sha256) or get_close_matches(name, used, 1, 0.85)
    ]


def report_unused_types(root: Component, overlays: Sequence[Annotations], catalogue: Catalogue, report: Report) -> None:
    for overlay in overlays:
        for match in unused_types(root, overlay, overlays, catalogue):
            report.add(Code.UNKNOWN_COMPONENT, f"no block matches `{match.address}`", match.entry.span, match.help)


def matches_by_file(model: Model, overlays: Sequence[Annotations]) -> list[list[Match]]:
    """What each file's entries mean in a model that none of them is laid over, those that mean nothing included."""
    catalogue, found = Catalogue(model.types, bases=model.type_bases), []
    for number, overlay in enumerate(overlays, 1):
        catalogue = catalogue.with_file(overlay, number)
        own = matches(model.root, overlay.root, catalogue, model.name)
        found.append(own + unused_types(model.root, overlay, overlays, catalogue))
    return found
