"""What `hiphops check --explain` prints."""

import re
import textwrap
from collections.abc import Iterator
from dataclasses import asdict

import click

from ..diagnostics.explanations import Explanation, explanation_of
from .layout import heading
from .running import Outcome

_WIDTH = 100
_BLOCK = re.compile(r"^```(\w+)\n(.*?)^```", re.MULTILINE | re.DOTALL)
_LINK = re.compile(r"\[([^\]]+)\]\(\.\./([^)#]+)[^)]*\)")
_CHANGE_COLOURS = {"+": "green", "-": "red"}


def explained(code: str) -> Outcome:
    """The manual's entry for a code, as text or as JSON."""
    entry = explanation_of(code)
    content = {"explanation": asdict(entry) | {"severity": entry.code.severity}}
    return Outcome(lambda: content, lambda: _entry_lines(entry))


def _entry_lines(entry: Explanation) -> Iterator[str]:
    yield heading(f"{entry.code.severity}[{entry.code}]: {entry.title}")
    yield from _markdown_lines(entry.meaning)
    for title, text in (("Example", entry.example), ("Remedy", entry.remedy)):
        if text:
            yield from ("", heading(title))
            yield from _markdown_lines(text)
    if pages := dict.fromkeys(f"docs/{page}" for _, page in _LINK.findall(entry.meaning + entry.remedy)):
        yield from ("", f"More in the manual: {', '.join(pages)}")


def _markdown_lines(text: str) -> Iterator[str]:
    """Wrapped paragraphs and indented blocks, each after an empty line."""
    position = 0
    for block in _BLOCK.finditer(text):
        yield from _prose_lines(text[position : block.start()])
        yield ""
        for line in block[2].splitlines():
            colour = _CHANGE_COLOURS.get(line[:1]) if block[1] == "diff" else None
            yield "    " + click.style(line, fg=colour)
        position = block.end()
    yield from _prose_lines(text[position:])


def _prose_lines(text: str) -> Iterator[str]:
    for paragraph in filter(None, text.strip().split("\n\n")):
        yield ""
        yield from textwrap.wrap(_LINK.sub(r"\1", paragraph), _WIDTH, break_on_hyphens=False)
