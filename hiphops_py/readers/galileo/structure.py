"""The elements of a Galileo file as one checked tree."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from ...diagnostics import Code, Diagnostic, LimitError, ModelError, Report, Source, Span, limits, suggest
from ...logic.graph import strong_components
from .elements import CONSTRAINTS, ORDERED, Element, Kind, element_of
from .syntax import GateStatement, Statement, TopStatement, Word, statements_in

_MOST_SUGGESTIONS = 10  # each one searches all names


@dataclass(frozen=True)
class Structure:
    """`elements` are in the order of the file. All inputs are events or gates, and the gates form no cycle."""

    top: str
    elements: dict[str, Element]

    def of_kind(self, *kinds: Kind) -> list[Element]:
        return [element for element in self.elements.values() if element.kind in kinds]

    @cached_property
    def dependencies_on(self) -> dict[str, list[Element]]:
        """By dependent element."""
        dependencies = defaultdict(list)
        for dependency in self.of_kind(Kind.DEPENDENCY):
            for dependent in dict.fromkeys(dependency.inputs[1:]):
                dependencies[dependent].append(dependency)
        return dict(dependencies)

    def causes(self, name: str) -> list[str]:
        """An element's inputs, and the triggers that fail it."""
        triggers = (dependency.inputs[0] for dependency in self.dependencies_on.get(name, ()))
        return [*self.elements[name].inputs, *triggers]

    def below(self, roots: Iterable[str], is_crossed: Callable[[Element], bool]) -> list[Element]:
        """The roots, and what they reach through the gates of which `is_crossed` holds."""
        reached = [self.elements[name] for name in dict.fromkeys(roots)]
        seen = {element.name for element in reached}
        for element in reached:
            for name in element.inputs if is_crossed(element) else ():
                if name not in seen:
                    seen.add(name)
                    reached.append(self.elements[name])
        return reached

    def module(self, *roots: str) -> list[Element]:
        """What wakes with those elements: all that they reach without crossing a spare gate."""
        return self.below(roots, lambda element: element.kind != Kind.SPARE)

    def circles(self, successors: Callable[[str], Sequence[str]]) -> Iterator[list[Element]]:
        """The strongly connected components, each after those that it reaches."""
        elements = list(self.elements.values())
        number = {element.name: index for index, element in enumerate(elements)}
        below = [[number[name] for name in successors(element.name)] for element in elements]
        for members in strong_components(below.__getitem__, range(len(elements))):
            yield [elements[member] for member in members]


def structure_of(source: Source, report: Report) -> Structure:
    """Raises ModelError."""
    statements = statements_in(source)
    elements = _defined(statements, report)
    report.raise_errors()
    top = _top(statements, source, elements)
    report.extend(_undefined(statements, elements))
    report.raise_errors()
    structure = Structure(top.text, {name: _without_constraints(own, elements) for name, own in elements.items()})
    for element in structure.elements.values():
        report.extend(_misuses(element, elements))
    report.extend(_cycles(structure))
    report.raise_errors()
    return _without_dynamic_loops(structure, report)


def _defined(statements: list[Statement], report: Report) -> dict[str, Element]:
    elements: dict[str, Element] = {}
    for statement in statements:
        if isinstance(statement, TopStatement):
            continue
        name, span = statement.name
        if name in elements:
            report.add(Code.DUPLICATE, f"`{name}` is already defined on line {elements[name].span.line}", span)
        try:
            elements.setdefault(name, element_of(statement))
        except LimitError:
            raise
        except ModelError as error:
            report.extend(error.diagnostics)
    if sum(element.phases for element in elements.values()) > limits.GALILEO_ELEMENTS:
        message = f"a Galileo file may have at most {limits.GALILEO_ELEMENTS:,} gates, events and phases"
        raise LimitError.of(Code.INPUT_LIMIT, message, statements[-1].name.span)
    return elements


def _top(statements: list[Statement], source: Source, elements: dict[str, Element]) -> Word:
    tops = [statement.name for statement in statements if isinstance(statement, TopStatement)]
    if not tops:
        raise ModelError.of(Code.MISSING, "the file has no top event", Span(source, 1), "write `toplevel NAME;`")
    if len(tops) > 1:
        raise ModelError.of(Code.DUPLICATE, f"`toplevel` is already given on line {tops[0].span.line}", tops[1].span)
    if (top := elements.get(tops[0].text)) and top.kind in CONSTRAINTS:
        message = f"`{top.name}` is a `{top.keyword}`, which never occurs, so it cannot be the top event"
        raise ModelError.of(Code.BAD_VALUE, message, tops[0].span)
    return tops[0]


def _undefined(statements: list[Statement], elements: dict[str, Element]) -> Iterator[Diagnostic]:
    used = [statement.name for statement in statements if isinstance(statement, TopStatement)]
    used += [word for statement in statements if isinstance(statement, GateStatement) for word in statement.inputs]
    for count, (name, span) in enumerate(word for word in used if word.text not in elements):
        help = suggest(name, elements) if count < _MOST_SUGGESTIONS else ""
        yield Diagnostic(
            Code.UNKNOWN_EVENT, f"`{name}` is not defined", span, help or "define it, or is a `;` missing?"
        )


def _without_constraints(element: Element, elements: dict[str, Element]) -> Element:
    """Files list them as inputs to tie them to the tree. Taken as false, one would disable an AND."""
    if element.kind in CONSTRAINTS:
        return element
    return replace(element, inputs=tuple(name for name in element.inputs if elements[name].kind not in CONSTRAINTS))


def _misuses(element: Element, elements: dict[str, Element]) -> Iterator[Diagnostic]:
    name, span, inputs = element.name, element.span, [elements[own] for own in element.inputs]
    if element.kind == Kind.DEPENDENCY and len(inputs) < 2:
        yield Diagnostic(Code.MISSING, f"`{name}` needs a trigger and at least one dependent", span)
    elif element.kind != Kind.EVENT and not inputs:
        yield Diagnostic(Code.MISSING, f"`{name}` has no inputs that can occur", span)
    elif element.need is not None and not 1 <= element.need <= len(inputs):
        yield Diagnostic(Code.BAD_VALUE, f"`{name}` needs {element.need} of {len(inputs)} inputs that can occur", span)
    if element.kind in (Kind.SPARE, Kind.SEQUENCE, Kind.MUTEX) and len(set(element.inputs)) < len(inputs):
        yield Diagnostic(Code.DUPLICATE, f"`{name}` has the same input twice", span)
    if element.kind == Kind.MUTEX and len(inputs) > limits.MUTEX_INPUTS:
        yield Diagnostic(Code.INPUT_LIMIT, f"a `mutex` may have at most {limits.MUTEX_INPUTS} inputs", span)
    for position, own in enumerate(inputs):
        is_held_back = element.kind == Kind.MUTEX or (element.kind == Kind.SEQUENCE and position > 0)
        if own.kind in CONSTRAINTS:
            yield Diagnostic(Code.BAD_VALUE, f"`{own.name}` never occurs, so it cannot be an input of `{name}`", span)
        elif is_held_back and own.kind != Kind.EVENT:
            message = f"`{name}` holds back the gate `{own.name}`, which is not supported"
            yield Diagnostic(Code.UNSUPPORTED, message, span, "name its events")
        elif element.kind == Kind.MUTEX and own.law.probability is not None:
            message = f"`{name}` holds back `{own.name}`, which has a fixed probability; that is not supported"
            yield Diagnostic(Code.UNSUPPORTED, message, span)


def _cycles(structure: Structure) -> Iterator[Diagnostic]:
    for circle in structure.circles(lambda name: structure.elements[name].inputs):
        if len(circle) > 1 or circle[0].name in circle[0].inputs:
            cycle = " -> ".join(element.name for element in [*circle[:10], circle[0]])
            yield Diagnostic(Code.RECURSION, f"the gates form a cycle: {cycle}", circle[0].span)


def _without_dynamic_loops(structure: Structure, report: Report) -> Structure:
    """Such a loop has no meaning here. But what a trigger does cannot matter if it fails the top by itself."""
    fatal = {element.name for element in structure.below([structure.top], lambda element: element.need == 1)}
    idle = {own.name: own for own, _ in _dependencies_in_dynamic_loops(structure) if own.inputs[0] in fatal}
    for dependency in idle.values():
        message = f"`{dependency.name}` is left out: it closes a loop, and its trigger alone causes `{structure.top}`"
        report.add(Code.RESTATED, message, dependency.span, "another hazard that an annotation adds will lack it too")
    structure = Structure(structure.top, {name: own for name, own in structure.elements.items() if name not in idle})
    for dependency, gate in _dependencies_in_dynamic_loops(structure):
        message = f"`{dependency.name}` closes a loop through the `{gate.keyword}` gate `{gate.name}`"
        report.add(Code.BAD_LOOP, message, dependency.span, "only loops of static gates are solved")
    report.raise_errors()
    return structure


def _dependencies_in_dynamic_loops(structure: Structure) -> Iterator[tuple[Element, Element]]:
    """Each with a dynamic gate of its loop."""
    for circle in structure.circles(structure.causes) if structure.dependencies_on else ():
        names = {element.name for element in circle}
        dynamic = [own for own in circle if own.kind in (*ORDERED, Kind.SPARE) and not names.isdisjoint(own.inputs)]
        for element in circle if dynamic else ():
            for dependency in structure.dependencies_on.get(element.name, ()):
                if dependency.inputs[0] in names:
                    yield dependency, dynamic[0]
