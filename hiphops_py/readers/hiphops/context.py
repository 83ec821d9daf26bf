"""What every part of the HiP-HOPS reader needs: the markup, the report and the model's names."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TypeVar

from ...diagnostics import Code, Report, Span
from ...model.expressions import NEVER, Logic, any_of
from ...model.names import Path
from ...model.parser import parse_logic
from ...model.system import Mechanism
from ..markup import Element, Markup, each, text_of

T = TypeVar("T")


@dataclass
class Context:
    """With several perspectives, top-level names start with `Perspective::`; with one, such a prefix is dropped."""

    markup: Markup
    report: Report
    rate_unit: str
    perspectives: list[str]
    classes: list[str]
    perspective: str = ""
    common_causes: set[str] = field(default_factory=set)
    allocations: dict[Path, Path] = field(default_factory=dict)
    exports: dict[Path, set[str]] = field(default_factory=dict)
    children: dict[Path, set[str]] = field(default_factory=dict)
    mechanisms: dict[str, Mechanism] = field(default_factory=dict)

    def span(self, element: Element) -> Span:
        return self.markup.span(element)

    def assume(self, message: str, element: Element) -> None:
        self.report.add(Code.ASSUMED, message, self.span(element))

    def top_level(self, name: str) -> str:
        perspective, _, bare = name.rpartition("::")
        if len(self.perspectives) < 2:
            return bare
        return f"{perspective or self.perspective}::{bare}"

    def from_root(self, path: Path) -> Path:
        return (self.top_level(path[0]), *path[1:])

    def name(self, element: Element) -> str:
        if not (name := text_of(element, "Name")):
            self.report.add(Code.MISSING, f"this `{element.tag}` has no `Name`", self.span(element))
        return name

    def value(self, element: Element | None, tag: str, parse: Callable[[str], T]) -> T | None:
        child = None if element is None else element.find(tag)
        if child is None or not (text := (child.text or "").strip()):
            return None
        try:
            return parse(text)
        except ValueError as error:
            self.report.add(Code.BAD_VALUE, str(error), self.span(child).narrow(text, 0, len(text)))
            return None

    def parse(self, element: Element) -> Logic:
        text = (element.text or "").strip()
        return parse_logic(text, self.span(element), self.report, hiphops=True) or Logic(NEVER)

    def logic(self, element: Element) -> Logic | None:
        """The logic of a deviation or hazard, in whichever of its three spellings it has."""
        for probability in each(element, "Causes/Cause/Probability"):
            if (probability.text or "").strip().strip("0."):
                self.assume("a cause's `Probability` has no documented meaning; the cause counts in full", probability)
        for path in ("Causes/Cause/FailureLogic", "Logic", "FailureExpression"):
            causes = [self.parse(found) for found in each(element, path) if (found.text or "").strip()]
            if len(causes) > 1:
                self.assume("several causes are taken as alternatives (OR)", element)
                return Logic(any_of(*(cause.tree for cause in causes)), "", self.span(element))
            if causes:
                return causes[0]
        return None
