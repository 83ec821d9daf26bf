"""Lays annotations over a model: first those by type, then by wildcard, then by path."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from difflib import get_close_matches
from pathlib import PurePath
from typing import Any, NamedTuple

from ...diagnostics import Code, Report, Span, suggest
from ...model.names import Path, split_path
from ...model.system import BLANK, Component, Coverage, Located, Mechanism, Model
from ..native.components import Fields
from .addresses import Addresses, is_pattern
from .document import ROOT_KEYS, Overlay
from .entries import annotated, combined

_SETTINGS = ("description", "name", "mission_time", "classes", "unannotated", "pmhf_method", "objectives")
_DEEPEST_TYPE = 100


class Match(NamedTuple):
    """An entry and the blocks that it means. `help` is for one that means none."""

    address: str
    fields: Fields
    paths: list[Path]
    is_exact: bool = False
    help: str = ""


def matches(model: Model, overlay: Overlay) -> list[Match]:
    """In the order in which they apply. A type need match no block if an entry names it, or if it comes from a library."""
    types, addresses = overlay.fields.get("types", {}), Addresses(model)
    by_type: defaultdict[str, list[Path]] = defaultdict(list)
    for path, part in model.root.walk():
        for name in (part.type, *part.other_types):
            by_type[name].append(path)

    def inside(fields: Fields, paths: list[Path], is_exact: bool) -> list[tuple[str, Fields, list[Path], bool]]:
        return [
            (address, inner, paths, is_exact and own is fields)
            for own in (_layers(fields, types, Report()) if paths else ())
            for address, inner in own.get("components", {}).items()
        ]

    found = [Match(f"type:{name}", fields, by_type[name]) for name, fields in types.items() if name in by_type]
    pending = [inner for match in found for inner in inside(match.fields, match.paths, False)]
    pending += inside({"components": overlay.fields.get("components", {})}, [()], True)
    for address, fields, starts, is_exact in pending:
        paths = [path for start in starts for path in addresses.find(address, start)]
        is_exact = is_exact and not is_pattern(address)
        found.append(Match(address, fields, paths, is_exact, "" if paths else addresses.nearest(address)))
        pending += inside(fields, paths, is_exact)
    named = {fields["type"].path[0] for fields in [*types.values(), *(m.fields for m in found)] if "type" in fields}
    for name, fields in types.items():
        is_own = "span" in fields and fields["span"].source.sha256 == overlay.source.sha256
        is_near_miss = get_close_matches(name, by_type, 1, 0.85)
        if name not in by_type and name not in named and (is_own or is_near_miss):
            found.append(Match(f"type:{name}", fields, [], help=suggest(name, by_type, 3)))
    return sorted(found, key=lambda match: match.is_exact)


def apply_overlay(model: Model, overlay: Overlay, report: Report) -> Model:
    given, found = overlay.fields, matches(model, overlay)
    entries: dict[Path, Fields] = {}
    for match in found:
        if not match.paths:
            report.add(
                Code.UNKNOWN_COMPONENT, f"no block matches `{match.address}`", match.fields.get("span"), match.help
            )
        for layer in _layers(match.fields, given.get("types", {}), report):
            for path in match.paths:
                entries[path] = combined(entries.get(path, {}), layer)
    standing = {path for path, entry in entries.items() if entry.get("stand_in")}
    hidden = (
        {path for path in entries if any(path[:depth] in standing for depth in range(len(path)))} if standing else ()
    )
    for match in found:
        if match.paths and match.fields.keys() - {"span"} and all(path in hidden for path in match.paths):
            message = f"`{match.address}` is inside a subsystem that stands in for its contents"
            report.add(Code.BAD_VALUE, message, match.fields["span"], "remove this entry, or that `stand_in`")
    entries = {path: entry for path, entry in entries.items() if path not in hidden}
    changes = {path: annotated(model.root.at(path), entry, path, report) for path, entry in entries.items()}
    changes[()] = {key: given[key] for key in ROOT_KEYS if key in given}
    named: Fields = {
        key: {**getattr(model, key), **given.get(key, {})} for key in ("parameters", "common_causes", "hazards")
    }
    return replace(
        model,
        **{key: given[key] for key in _SETTINGS if key in given},
        **named,
        pmhf_chosen=model.pmhf_chosen or "pmhf_method" in given,
        root=model.root.changed(changes),
        mechanisms=_mechanisms(model.mechanisms, given.get("mechanisms", {}), entries),
    )


def _layers(fields: Fields, types: Mapping[str, Fields], report: Report) -> Iterator[Fields]:
    """The types that an entry builds on, and then the entry."""
    chain = [fields]
    while reference := chain[-1].get("type"):
        [name] = reference.path
        if name not in types or len(chain) > _DEEPEST_TYPE:
            code, problem = (
                (Code.RECURSION, "holds itself") if name in types else (Code.UNKNOWN_TYPE, "is not in this file")
            )
            report.add(code, f"the type `{name}` {problem}", reference.span, suggest(name, types.keys() - {name}))
            break
        chain.append(types[name])
    return reversed(chain)


def _mechanisms(
    old: Mapping[str, Mechanism], new: Mapping[str, Mechanism], entries: Mapping[Path, Fields]
) -> dict[str, Mechanism]:
    mechanisms = dict(old)
    for name, later in new.items():
        earlier = mechanisms.get(name, Mechanism())
        mechanisms[name] = replace(
            later,
            covers=earlier.covers + later.covers,
            fails_when=later.fails_when or earlier.fails_when,
            description=later.description or earlier.description,
            defaults={**earlier.defaults, **later.defaults},
        )
    added: defaultdict[str, list[Coverage]] = defaultdict(list)
    for path, entry in entries.items():
        for name, covers in entry.get("covered_by", {}).items():
            for (mode, span), given in covers:
                defaults = mechanisms.setdefault(name, Mechanism(span=span)).defaults
                added[name].append(Coverage(Located((*path, *mode), span), **{**defaults, **given}))
    return {name: replace(own, covers=(*own.covers, *added[name])) for name, own in mechanisms.items()}


def model_of(overlay: Overlay, report: Report) -> Model:
    """A parts list by itself: one unconnected component for each block that it names."""
    tree: dict[str, Any] = {}
    for address in overlay.fields.get("components", {}):
        steps: Path = (address,)
        with suppress(ValueError):
            steps = split_path(address)
        level = tree
        for step in steps[:_DEEPEST_TYPE]:
            level = level.setdefault(step, {})

    def component(level: dict[str, Any]) -> Component:
        parts = {name: component(inner) for name, inner in level.items()}
        return BLANK.merged({"components": parts, "span": Span(overlay.source)})

    return apply_overlay(Model(PurePath(overlay.source.name).stem, root=component(tree)), overlay, report)
