"""What the text of charts and MATLAB Function blocks names. It is searched for words, never parsed or run."""

import html
import re
from typing import NamedTuple

from ...model.names import on_one_line, split_block_path

_CHART = re.compile(r"<chart[\s>]|^\s*chart \{", re.MULTILINE)
_CHART_NAME = re.compile(r'<P Name="name">([^<]*)<|^\s*name\s+"(.*)"\s*$', re.MULTILINE)
_DATA = re.compile(r"<data\s|^\s*data \{", re.MULTILINE)
_DATA_NAME = re.compile(r'\bname(?:=|\s+|">)"?(\w+)')
_GLOBALS = re.compile(r"(?:^|[;>])[ \t]*global[ \t]+([\w \t]+)", re.MULTILINE)


class Mentions(NamedTuple):
    """Among the `words` are the functions and stores that a chart uses. It declares the `stores` as such."""

    words: frozenset[str]
    stores: frozenset[str]


class ChartTexts:
    def __init__(self, text: str) -> None:
        self._text = text
        self._by_path: list[tuple[list[str], str]] = []
        self._found: dict[str, Mentions] = {}
        for own in _CHART.split(text)[1:]:
            match = _CHART_NAME.search(own)
            name = (html.unescape(match[1] or "") or (match[2] or "").replace("\\n", " ")) if match else ""
            self._by_path.append(([on_one_line(step) for step in split_block_path(name)], own))

    def of(self, path: list[str]) -> Mentions:
        """Of the chart at a path in its file, with its subcharts. If it cannot be told apart, all the text counts."""
        path = list(map(on_one_line, path))
        text = self._text
        if any(own == path for own, _ in self._by_path):
            text = "\n".join(part for own, part in self._by_path if own[: len(path)] == path)
        if text not in self._found:
            self._found[text] = _mentions(text.replace("\\n", "\n"))
        return self._found[text]


def _mentions(text: str) -> Mentions:
    declared = [_DATA_NAME.search(data) for data in _DATA.split(text)[1:] if "DATA_STORE_MEMORY" in data]
    stores = [match[1] for match in declared if match] + " ".join(_GLOBALS.findall(text)).split()
    return Mentions(frozenset(re.findall(r"\w+", text)), frozenset(stores))
