"""The definitions of an Open-PSA file, and the names by which they are reached."""

from collections import defaultdict
from functools import cached_property
from typing import NamedTuple

from ...diagnostics import Code, LimitError, Report, Span, limits, suggest
from ...model.formulas import Apply
from ...model.names import Path, dotted
from ..markup import Element, Markup

_KINDS = {
    "define-gate": "gate",
    "define-basic-event": "basic-event",
    "define-house-event": "house-event",
    "define-parameter": "parameter",
}
_CONTAINERS = ("define-fault-tree", "define-component")
_OF_EVENT_TREES = ("define-initiating-event", "define-event-tree", "define-rule")
HOLDERS_OF_TERMS = ("define-parameter", "define-basic-event", "define-CCF-group", "define-event-tree", "define-rule")
_UNREAD = (
    "define-substitution",
    "define-alignment",
    "define-extern-library",
    "define-extern-function",
    "define-initiating-event-group",
    "define-consequence",
    "define-consequence-group",
)
_OTHER_FILE = "if another file defines it, add that with `--with FILE`"
_MOST_SUGGESTIONS = 20  # each one compares all names


class Definition(NamedTuple):
    """`path` is its name in our model: bare if it is public, and with its containers if it is private."""

    kind: str
    path: Path
    scope: Path
    element: Element


class Gap(NamedTuple):
    """Something that is not supported. `events` are those that it bears on, where no formula shows that."""

    what: str
    span: Span
    events: tuple[Path, ...] = ()


def content(element: Element) -> list[Element]:
    return [child for child in element if child.tag != "label" and child.tag != "attributes"]


def name_of(element: Element) -> str:
    return element.get("name", "").strip()


def scope_of(element: Element) -> Path:
    """The containers around an element, the outermost first."""
    return tuple(map(name_of, element.iterancestors(*_CONTAINERS)))[::-1]


class Scopes:
    def __init__(self, markup: Markup, report: Report) -> None:
        self.markup, self.report = markup, report
        self.definitions: list[Definition] = []
        self.undeclared: list[Definition] = []  # basic events that are only used
        self.histograms: list[tuple[Element, Apply]] = []  # judged once all parameters are known
        self.groups: list[tuple[Definition, list[Definition]]] = []  # common-cause groups and their members
        self.of_event_trees: list[Element] = []  # the trees, initiating events and rules
        self.unread: list[Element] = []  # definitions of the standard that are not supported
        self.gaps: dict[str, Gap] = {}  # by the name that stands for each in formulas and expressions
        self._gap_names: dict[tuple[Element, str], str] = {}
        self.errors = 0
        self._by_name: dict[tuple[bool, Path], Definition] = {}  # parameters have names of their own
        self._containers: set[Path] = set()
        self._collect(markup.root, (), False)
        self._check_clashes()

    def error(self, code: Code, message: str, element: Element, help: str = "") -> None:
        self.errors += 1
        self.report.add(code, message, self.markup.span(element), help)

    def undefined(self, message: str, reference: Element, suggestion: str) -> None:
        self.error(Code.UNKNOWN_EVENT, message, reference, _with_other_file(suggestion))

    def unused_name(self, name: str) -> str:
        """The name, or one like it, for something that the file does not define."""
        while (False, (name,)) in self._by_name or (True, (name,)) in self._by_name:
            name += "'"
        return name

    def gap(self, element: Element, what: str = "", events: tuple[Path, ...] = ()) -> str:
        """The name that stands for something unsupported, as an event or a parameter. It blocks what depends on it."""
        if (element, what) not in self._gap_names:
            name = self._gap_names[element, what] = self.unused_name(f"unsupported {len(self.gaps) + 1}")
            self.gaps[name] = Gap(what or f"`{element.tag}`", self.markup.span(element), events)
        return self._gap_names[element, what]

    def warn(self, message: str, element: Element, help: str = "") -> None:
        self.report.add(Code.ASSUMED, message, self.markup.span(element), help)

    def refuse(self, element: Element) -> None:
        """For an element of which we cannot tell what depends on it."""
        self.error(
            Code.UNSUPPORTED, f"`{element.tag}` is not supported here, and leaving it out could hide a cause", element
        )

    @cached_property
    def parameter_references(self) -> defaultdict[str, list[Element]]:
        """By the last part of the name that they use."""
        references = defaultdict(list)
        for definition in self.markup.root.iter(*HOLDERS_OF_TERMS):
            for reference in definition.iter("parameter"):
                references[name_of(reference).rpartition(".")[2]].append(reference)
        return references

    def _collect(self, container: Element, scope: Path, private: bool, depth: int = 0) -> None:
        if depth > limits.CONTAINER_DEPTH:
            message = f"components are nested more than {limits.CONTAINER_DEPTH} deep"
            raise LimitError.of(Code.INPUT_LIMIT, message, self.markup.span(container))
        for element in content(container):
            hidden = self._is_private(element, private)
            if element.tag in _KINDS:
                self._define(_KINDS[element.tag], element, scope, hidden)
            elif element.tag in _CONTAINERS:
                inner = (*scope, name_of(element))
                if inner in self._containers:
                    self.warn(f"`{dotted(inner)}` is defined twice; the two share their private names", element)
                self._containers.add(inner)
                self._collect(element, inner, hidden, depth + 1)
            elif element.tag == "model-data":
                self._collect(element, (), False, depth + 1)
            elif element.tag == "define-CCF-group":
                self._define_group(element, scope, hidden)
            elif element.tag in _OF_EVENT_TREES:
                self.of_event_trees.append(element)
            elif element.tag in _UNREAD:
                self.unread.append(element)
            else:
                self.refuse(element)

    def _is_private(self, element: Element, inherited: bool) -> bool:
        if (role := element.get("role")) is None:
            return inherited
        if role.strip() not in ("private", "public"):
            self.warn(f"the role `{role}` is neither `private` nor `public`, and is taken as public", element)
        return role.strip() == "private"

    def _define(self, kind: str, element: Element, scope: Path, private: bool) -> None:
        if not (name := name_of(element)):
            self.error(Code.MISSING, f"this `{element.tag}` has no name", element)
            return
        definition = Definition(kind, (*scope, name) if private else (name,), scope, element)
        for path in {definition.path, (*scope, name)}:
            if self._by_name.setdefault((kind == "parameter", path), definition) is not definition:
                self.error(Code.DUPLICATE, f"`{name}` is defined twice", element)
        self.definitions.append(definition)

    def _define_group(self, element: Element, scope: Path, private: bool) -> None:
        name = name_of(element)
        group = Definition("CCF-group", (*scope, name) if private else (name,), scope, element)
        if any(other.path == group.path for other, _ in self.groups):
            self.error(Code.DUPLICATE, f"the CCF group `{name}` is defined twice", element)
        first = len(self.definitions)
        for member in element.iterfind("members/*"):
            self._define("basic-event", member, scope, private)
        self.groups.append((group, self.definitions[first:]))

    def _check_clashes(self) -> None:
        """A definition that looks like a reference to another one would leave that other one untouched."""
        for definition in self.definitions:
            if "." in definition.path[-1]:
                other = self._at(definition.kind, definition.path[-1], definition.scope)
                if other and other is not definition:
                    message = f"`{definition.path[-1]}` is defined twice: it is also the path of another definition"
                    self.error(Code.DUPLICATE, message, definition.element)
        for _, members in self.groups:
            for member in members:
                if len(member.path) > 1 and (False, member.path[-1:]) in self._by_name:
                    message = (
                        f"the member `{member.path[-1]}` is private, so the public event of that name is no member"
                    )
                    self.warn(message, member.element)

    def _at(self, kind: str, name: str, scope: Path) -> Definition | None:
        """In the container of the reference first, then by public name or full path."""
        path = tuple(name.split("."))
        for candidate in ((*scope, *path), path, (name,)):
            if (found := self._by_name.get((kind == "parameter", candidate))) and kind in (found.kind, "event"):
                return found
        return None

    def look_up(self, reference: Element, scope: Path) -> Definition | None:
        return self._at(_kind_named(reference), name_of(reference), scope)

    def find(self, reference: Element, scope: Path) -> Definition | None:
        """What a reference means. Reports it if that is nothing, or in doubt."""
        name, kind = name_of(reference), _kind_named(reference)
        if found := self._at(kind, name, scope):
            if len(scope) > 1 and found.scope != scope:
                self._warn_of_outer_namesake(found, reference, scope)
            return found
        if kind in ("basic-event", "event") and name and "." not in name and name not in self._event_names:
            return self._declare(name, reference)
        self.undefined(f"there is no {kind.replace('-', ' ')} `{name}`", reference, self._nearest(name, kind))
        return None

    def _warn_of_outer_namesake(self, found: Definition, reference: Element, scope: Path) -> None:
        name = name_of(reference)
        for depth in range(1, len(scope)):
            outer = self._by_name.get((found.kind == "parameter", (*scope[:depth], name)))
            if outer and outer is not found:
                self.warn(f"`{name}` is taken as the public one, and not as `{dotted(outer.path)}`", reference)

    @cached_property
    def _event_names(self) -> set[str]:
        return {definition.path[-1] for definition in self.definitions if definition.kind != "parameter"}

    def _declare(self, name: str, reference: Element) -> Definition:
        """The standard lets a basic event go undeclared. It has no figure then."""
        help = self._nearest(name, _kind_named(reference)) if len(self.undeclared) < _MOST_SUGGESTIONS else ""
        self.warn(
            f"`{name}` is not defined, and is taken as a basic event with no figure", reference, _with_other_file(help)
        )
        definition = self._by_name[False, (name,)] = Definition("basic-event", (name,), (), reference)
        self.undeclared.append(definition)
        return definition

    def _nearest(self, name: str, kind: str) -> str:
        return suggest(name, (".".join(other.path) for other in self.definitions if kind in (other.kind, "event")))


def _with_other_file(suggestion: str) -> str:
    return f"{suggestion} Or, {_OTHER_FILE}" if suggestion else _OTHER_FILE


def _kind_named(reference: Element) -> str:
    return (
        reference.get("type", "event").strip() if reference.tag == "event" else str(reference.tag).removeprefix("set-")
    )
