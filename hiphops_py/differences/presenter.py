"""What `hiphops diff` finds, as JSON, text and Markdown. What vanished stands as high as what is new."""

import re
from collections.abc import Iterator, Sequence
from typing import Any

from ..writers.results_json import Lines
from ..writers.wording import arrows, braces, counted, outcome
from .changes import Change, Differences, Moved, Reordered, Sets
from .figures import is_relative
from .sides import Ordering

_SECTIONS = {
    "new_single_points": "New single points of failure",
    "vanished_single_points": "Single points of failure that vanished or were covered: is each one meant?",
    "new_causes": "New causes",
    "vanished_causes": "Causes that vanished: is each one meant?",
    "gained": "Cut sets gained",
    "lost": "Cut sets lost",
}
_MOST_SHOWN = 30
_MOST_ORDERS = 3  # shown of one cut set
_MOST_ROWS = 10  # one changed rate moves the importance of every event


def differences_content(differences: Differences) -> dict[str, Any]:
    def moves(owner: Change | Differences, *keys: str) -> dict[str, Any]:
        return {
            key: {name: {"old": old, "new": new} for name, (old, new) in getattr(owner, key).items()} for key in keys
        }

    def hazard(change: Change) -> dict[str, Any]:
        sets = {
            key: {"count": cut_sets.count, "listed": Lines(cut_sets.listed)}
            for key, cut_sets in (("gained", change.gained), ("lost", change.lost))
        }
        reordered = {"reordered": Lines(map(_reordered_json, change.reordered))}
        return change._asdict() | sets | moves(change, "moved", "moved_events", "moved_rows") | reordered

    hazards = list(map(hazard, differences.hazards))
    content = {"different": differences.different, "hazards": hazards, **moves(differences, "moved", "moved_rows")}
    if parts := differences.parts:
        changed = {
            name: {key: {"old": old, "new": new} for key, (old, new) in values.items()}
            for name, values in parts.changed.items()
        }
        content["parts"] = parts._asdict() | {"changed": changed}
    return content


def _reordered_json(change: Reordered) -> dict[str, Any]:
    def orders(ordering: Ordering | None) -> dict[str, Any] | None:
        return {"sequences": ordering.listed, "sequence_count": ordering.count} if ordering else None

    return {"events": change.events, "old": orders(change.old), "new": orders(change.new)}


def _orders_text(ordering: Ordering | None, other: Ordering | None) -> str:
    """Those that the other side lacks come first."""
    if not ordering:
        return "any order"
    shown = sorted(ordering.listed, key=lambda order: other is not None and order in other.listed)[:_MOST_ORDERS]
    rest = ordering.count - len(shown)
    return " or ".join([*map(arrows, shown), *([f"{rest:,} more"] if rest else [])])


def differences_text(differences: Differences, markdown: bool, warnings: Sequence[str]) -> Iterator[str]:
    changes = differences.hazards

    def code(text: str) -> str:
        fence = "`" * (max(map(len, re.findall("`+", text)), default=0) + 1)
        return f"{fence}{f' {text} ' if len(fence) > 1 else text}{fence}" if markdown else text

    def section(title: str, items: list[str]) -> Iterator[str]:
        if items:
            yield from [f"### {title}", ""] if markdown else [title]
            yield from (f"- {item}" if markdown else f"  {item}" for item in items)
            yield ""

    def entries(change: Change, key: str) -> Iterator[str]:
        found = getattr(change, key)
        total, items = (
            (found.count, list(map(braces, found.listed))) if isinstance(found, Sets) else (len(found), found)
        )
        yield from (f"{code(change.name)}: {code(item)}" for item in items[:_MOST_SHOWN])
        if (rest := total - min(len(items), _MOST_SHOWN)) > 0:
            yield f"{code(change.name)}: ... and {rest:,} more"

    if parts := differences.parts:
        renumbered = [f"{code(old)} -> {code(new)}" for old, new in parts.renumbered.items()]
        altered = [
            f"{code(name)}: {key.replace('_', ' ')} {code(_shown('', old))} -> {code(_shown('', new))}"
            for name, values in parts.changed.items()
            for key, (old, new) in values.items()
        ]
        yield from section("Parts that came", _first(list(map(code, parts.came))))
        yield from section("Parts that went", _first(list(map(code, parts.went))))
        yield from section("Parts that changed", _first(altered))
        yield from section("Parts that were renumbered, and have their new names below", _first(renumbered))
    for key, title in _SECTIONS.items():
        yield from section(title, [entry for change in changes for entry in entries(change, key)])
    reordered = [
        f"{code(change.name)}: {code(braces(events))} was {code(_orders_text(old, new))}, now {code(_orders_text(new, old))}"
        for change in changes
        for events, old, new in change.reordered
    ]
    yield from section("Cut sets whose order changed", _first(reordered))

    def lines(prefix: str, moved: Moved, verdicts: bool) -> list[str]:
        return [
            f"{prefix}{code(key) if '[' in key else key} {_shown(key, old)} -> {_shown(key, new)}"
            for key, (old, new) in moved.items()
            if _is_verdict(key) == verdicts
        ]

    owners: list[tuple[str, Change | Differences]] = [(f"{code(c.name)}: ", c) for c in changes]
    owners.append(("", differences))
    yield from section(
        "Figures that moved", [line for name, owner in owners for line in lines(name, owner.moved, False)]
    )
    verdicts = [
        line
        for name, owner in owners
        for line in lines(name, owner.moved, True) + _first(lines(name, owner.moved_rows, True))
    ]
    yield from section("Verdicts that changed", verdicts)
    events = {name: pair for change in changes for name, pair in change.moved_events.items()}
    chances = [f"{code(name)}: {_shown('', old)} -> {_shown('', new)}" for name, (old, new) in events.items()]
    yield from section("Events whose probability moved", _first(chances))
    moved_rows = [(name, key, pair) for name, owner in owners for key, pair in owner.moved_rows.items()]
    moved_rows.sort(key=lambda row: is_relative(row[1]))
    rows = [line for name, key, pair in moved_rows for line in lines(name, {key: pair}, False)]
    yield from section("Rows that changed", _first(rows, _MOST_ROWS))
    yield from section("Hazards", [f"{code(c.name)}: {c.status}" for c in changes if c.status in ("added", "removed")])
    yield from section("New warnings", _first(list(map(code, warnings))) if markdown else [])
    changed = sum(change.status != "same" for change in changes)
    missed = [code(c.name) for c in changes if c.moved.get("verdict", "--")[1] == "missed"]
    if missed:
        yield f"Targets are now MISSED for {', '.join(missed)}."
    caveat = "" if all(change.complete for change in changes) else " Not all cut sets could be compared."
    if changed:
        yield f"{changed:,} of {counted(len(changes), 'hazard')} changed.{caveat}"
    elif any(parts or ()) and not differences.different:
        yield f"Parts differ, but no result does.{caveat}"
    else:
        yield (
            "No hazard changed, but the model's other results did." if differences.different else "No difference."
        ) + caveat


def _first(lines: list[str], most: int = _MOST_SHOWN) -> list[str]:
    return lines if len(lines) <= most else [*lines[:most], f"... and {len(lines) - most:,} more"]


def _is_verdict(key: str) -> bool:
    return key.rpartition(".")[2] in ("verdict", "met")


def _shown(key: str, value: Any) -> str:
    if key.endswith(".met") and isinstance(value, bool):
        return outcome(value)
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, dict):  # a whole row
        return outcome(value["met"]) if isinstance(value.get("met"), bool) else "listed"
    if isinstance(value, float):
        is_percentage = key.rpartition(".")[2].startswith(("spfm", "lfm"))
        return f"{value * 100:.6g}%" if is_percentage else f"{value:.6g}"
    if value is None or value == "":
        return "none"
    return f"{value:,}" if isinstance(value, int) else str(value)
