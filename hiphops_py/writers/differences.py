"""What `hiphops diff` finds, as JSON, text and Markdown. What vanished stands as high as what is new."""

import re
from collections.abc import Iterator, Sequence
from typing import Any

from ..regression.diff import Change, Sets
from ..regression.snapshot import braces
from .results_json import Lines
from .wording import counted

_SECTIONS = {
    "new_single_points": "New single points of failure",
    "vanished_single_points": "Single points of failure that vanished or were covered: is each one meant?",
    "new_causes": "New causes",
    "vanished_causes": "Causes that vanished: is each one meant?",
    "gained": "Cut sets gained",
    "lost": "Cut sets lost",
}
_MOST_SHOWN = 30


def differences_content(changes: Sequence[Change]) -> dict[str, Any]:
    def hazard(change: Change) -> dict[str, Any]:
        sets = {
            key: {"count": own.count, "listed": Lines(own.listed)}
            for key, own in (("gained", change.gained), ("lost", change.lost))
        }
        moves = {
            key: {name: {"old": old, "new": new} for name, (old, new) in getattr(change, key).items()}
            for key in ("moved", "moved_events")
        }
        return change._asdict() | sets | moves

    return {"different": any(change.status != "same" for change in changes), "hazards": list(map(hazard, changes))}


def differences_text(changes: Sequence[Change], markdown: bool, warnings: Sequence[str]) -> Iterator[str]:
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

    for key, title in _SECTIONS.items():
        yield from section(title, [entry for change in changes for entry in entries(change, key)])
    moves = [
        (key, f"{code(c.name)}: {key} {_shown(key, old)} -> {_shown(key, new)}")
        for c in changes
        for key, (old, new) in c.moved.items()
    ]
    yield from section("Figures that moved", [text for key, text in moves if key != "verdict"])
    yield from section("Verdicts that changed", [text for key, text in moves if key == "verdict"])
    events = {name: pair for change in changes for name, pair in change.moved_events.items()}
    lines = [f"{code(name)}: {_shown('', old)} -> {_shown('', new)}" for name, (old, new) in events.items()]
    yield from section(
        "Events whose probability moved", lines[:_MOST_SHOWN] + ["... and more"] * (len(lines) > _MOST_SHOWN)
    )
    yield from section("Hazards", [f"{code(c.name)}: {c.status}" for c in changes if c.status in ("added", "removed")])
    more = [f"... and {len(warnings) - _MOST_SHOWN:,} more"] * (len(warnings) > _MOST_SHOWN)
    yield from section("New warnings", [*map(code, warnings[:_MOST_SHOWN]), *more] if markdown else [])
    changed = sum(change.status != "same" for change in changes)
    missed = [code(c.name) for c in changes if c.moved.get("verdict", "--")[1] == "missed"]
    if missed:
        yield f"Targets are now MISSED for {', '.join(missed)}."
    caveat = " Not all cut sets could be compared." * (not all(change.complete for change in changes))
    yield (f"{changed:,} of {counted(len(changes), 'hazard')} changed." if changed else "No difference.") + caveat


def _shown(key: str, value: Any) -> str:
    if isinstance(value, float):
        return f"{value * 100:.6g}%" if key.startswith(("spfm", "lfm")) else f"{value:.6g}"
    return "none" if value is None else f"{value:,}" if isinstance(value, int) else str(value)
