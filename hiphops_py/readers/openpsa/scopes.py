"""The definitions of an Open-PSA file, and the names by which they are reached."""

from typing import NamedTuple

from ...diagnostics import Code, Report, suggest
from ...model.names import Path
from ..markup import Element, Markup

_KINDS = {
    "define-gate": "gate",
    "define-basic-event": "basic-event",
    "define-house-event": "house-event",
    "define-parameter": "parameter",
}


class Definition(NamedTuple):
    """`path` is its name in our model: bare if it is public, and with its containers if it is private."""

    kind: str
    path: Path
    scope: Path
    element: Element


def content(element: Element) -> list[Element]:
    return [child for child in element if child.tag != "label" and child.tag != "attributes"]


class Scopes:
    def __init__(self, markup: Markup, report: Report) -> None:
        self.markup, self.report = markup, report
        self.definitions: list[Definition] = []
        self.groups: list[tuple[Element, list[Definition]]] = []  # common-cause groups and their members
        self._by_name: dict[tuple[bool, Path], Definition] = {}  # parameters have names of their own
        self._collect(markup.root, (), False)

    def error(self, code: Code, message: str, element: Element, help: str = "") -> None:
        self.report.add(code, message, self.markup.span(element), help)

    def refuse(self, element: Element) -> None:
        self.error(
            Code.UNSUPPORTED, f"`{element.tag}` is not supported here, and leaving it out could hide a cause", element
        )

    def _collect(self, container: Element, scope: Path, private: bool) -> None:
        for element in content(container):
            role = element.get("role")
            hidden = private if role is None else role == "private"
            if element.tag in _KINDS:
                self._define(_KINDS[element.tag], element, scope, hidden)
            elif element.tag in ("define-fault-tree", "define-component"):
                self._collect(element, (*scope, element.get("name", "")), hidden)
            elif element.tag == "model-data":
                self._collect(element, (), False)
            elif element.tag == "define-CCF-group":
                first = len(self.definitions)
                for member in element.iterfind("members/*"):
                    self._define("basic-event", member, scope, hidden)
                self.groups.append((element, self.definitions[first:]))
            else:
                self.refuse(element)

    def _define(self, kind: str, element: Element, scope: Path, private: bool) -> None:
        if not (name := element.get("name")):
            self.error(Code.MISSING, f"this `{element.tag}` has no name", element)
            return
        definition = Definition(kind, (*scope, name) if private else (name,), scope, element)
        for path in {definition.path, (*scope, name)}:
            if self._by_name.setdefault((kind == "parameter", path), definition) is not definition:
                self.error(Code.DUPLICATE, f"`{name}` is defined twice", element)
        self.definitions.append(definition)

    def find(self, reference: Element, scope: Path) -> Definition | None:
        """In the container of the reference first, then by public name or full path."""
        name = reference.get("name", "")
        kind = reference.get("type") or reference.tag
        is_parameter, path = kind == "parameter", tuple(name.split("."))
        for candidate in ((*scope, *path), path, (name,)):
            if (found := self._by_name.get((is_parameter, candidate))) and kind in (found.kind, "event"):
                return found
        known = (".".join(other.path) for other in self.definitions if kind in (other.kind, "event"))
        self.error(
            Code.UNKNOWN_EVENT, f"there is no {kind.replace('-', ' ')} `{name}`", reference, suggest(name, known)
        )
        return None
