"""The tree of sections that classic text and XML both spell."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

from ...diagnostics import Code, LimitError, ModelError, Source, Span, limits
from ..markup import Element

_ESCAPES = {"n": "\n", "t": "\t", "r": "\r", '"': '"', "\\": "\\"}
_STRING = re.compile(r'"((?:[^"\\]++|\\.)*+)"\s*')
_OPEN = re.compile(r"([\w.$]++)[ \t]*+\{[ \t]*")
_STRAY_LINE = "this is not a line of a Simulink file"
_NEEDED = {
    "System",
    "Block",
    "Line",
    "Branch",
    "List",
    "Port",
    "PortProperties",
    "PortCounts",
    "BlockParameterDefaults",
    "InstanceData",
    "Mask",
    "MaskParameter",
}
_MASK_PROPERTIES = ("MaskObject", "Parameters")
_MASK_TEXTS = {("Mask", "Type"), ("MaskParameter", "Value"), ("MaskParameter", "Name")}


@dataclass(slots=True)
class Section:
    kind: str
    parameters: dict[str, str] = field(default_factory=dict)
    children: list["Section"] = field(default_factory=list)
    line: int = 0

    def each(self, kind: str) -> Iterator["Section"]:
        return (child for child in self.children if child.kind == kind)

    def find(self, kind: str) -> "Section | None":
        return next(self.each(kind), None)


def check_depth(depth: int, span: Span) -> None:
    if depth > limits.NESTING:
        raise LimitError.of(Code.INPUT_LIMIT, f"the model is nested deeper than the limit of {limits.NESTING}", span)


def from_xml(element: Element, part: Callable[[str], Element], span: Span, depth: int = 0) -> Section:
    """`part` gives the system that a `Ref` names."""
    check_depth(depth // 2, span)
    if element.tag == "System" and (name := element.get("Ref")):
        element = part(name)
    section = Section(element.tag, dict(element.items()))  # type: ignore[arg-type]
    for child in element:
        if child.tag == "P":
            section.parameters.setdefault(child.get("Name", ""), child.text or "")
        elif (section.kind, child.tag) in _MASK_TEXTS:
            section.parameters[child.tag] = child.text or ""
        elif child.tag in _NEEDED or section.kind == "Array" or child.get("PropName") in _MASK_PROPERTIES:
            section.children.append(from_xml(child, part, span, depth + 1))
    return section


def from_text(source: Source) -> Section:
    """Each line opens or closes a section, gives a parameter, or continues a string. Indentation means nothing.

    Files have millions of lines, and a generated parser takes several times as long as this loop.
    """
    section, outer = Section(""), list[Section]()
    key, pieces = "", list[tuple[int, str]]()  # the string being read, with the number of each of its lines
    last = 0
    for number, line in enumerate(map(str.lstrip, source.text.split("\n")), 1):
        if not line or (first := line[0]) == "#":
            continue
        last = number
        if first == '"' and key:
            if pieces:
                pieces.append((number, line))
            continue
        opened = "{" in line and _OPEN.fullmatch(line)
        if not (opened or first.isalnum() or first in "_$" or line.rstrip(" \t") == "}"):
            raise _syntax(_STRAY_LINE, source, number)
        if pieces:
            section.parameters[key], pieces = _string(pieces, source), []
        if opened:
            outer.append(section)
            key, section = "", Section(opened[1], line=number)
            outer[-1].children.append(section)
        elif first == "}":
            if not outer:
                raise _syntax(_STRAY_LINE, source, number)
            key, section = "", outer.pop()
        else:
            words = line.split(None, 1)
            key, value = words if len(words) == 2 else (words[0], "")
            if value[:1] == '"':
                pieces.append((number, value))
            else:
                section.parameters[key] = value.rstrip()
    if pieces:
        section.parameters[key] = _string(pieces, source)
    if outer:
        raise _syntax("the file ends inside a section, so it is truncated", source, last)
    return section


def _string(pieces: list[tuple[int, str]], source: Source) -> str:
    texts = []
    for number, piece in pieces:
        if not (match := _STRING.fullmatch(piece)):
            raise _syntax("a string is never closed", source, number)
        texts.append(match[1])
    text = "".join(texts)
    return re.sub(r"\\(.)", lambda escape: _ESCAPES.get(escape[1], escape[0]), text) if "\\" in text else text


def _syntax(problem: str, source: Source, line: int) -> ModelError:
    return ModelError.of(Code.SYNTAX, problem, Span(source, line))
