"""XML, parsed without entities, DTDs or other files."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import TypeAlias

from lxml import etree

from ..diagnostics import Code, LimitError, ModelError, Source, Span, limits
from .files import File, Inputs

Element: TypeAlias = etree._Element

_DECLARED = re.compile(rb"""<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)""")
_TOO_DEEP = etree.XPath("boolean(" + "/*" * (5 * limits.NESTING + 10) + ")")  # a HiP-HOPS level is five elements


@dataclass(frozen=True)
class Markup:
    root: Element
    source: Source
    included: Mapping[Element, Source] = field(default_factory=dict)  # the elements that came from other files

    def span(self, element: Element) -> Span:
        around = (element, *element.iterancestors()) if self.included else ()
        source = next((self.included[outer] for outer in around if outer in self.included), self.source)
        return Span(source, element.sourceline or 0)  # type: ignore[arg-type]


def read_xml(inputs: Inputs, file: File, data: bytes | None = None) -> Markup:
    declared = _DECLARED.search(file.data if data is None else data, 0, 400)
    source = inputs.text(file, data, declared[1].decode() if declared else None)
    return Markup(parse_xml(source.text, Span(source)), source)


def parse_xml(text: str, span: Span) -> Element:
    """`span` has no line if `text` is the whole source."""
    if "<!ENTITY" in text:
        raise ModelError.of(Code.UNSUPPORTED, "the XML declares entities, which are never resolved", span)
    parser = etree.XMLParser(
        encoding="utf-8",
        resolve_entities=False,
        no_network=True,
        load_dtd=False,
        remove_comments=True,
        remove_pis=True,
        huge_tree=True,  # our own limits apply
    )
    try:
        root = etree.fromstring(
            re.sub(r"^\s*<\?xml[^>]*>", lambda old: "\n" * old[0].count("\n"), text).encode(), parser
        )
    except etree.XMLSyntaxError as error:
        place = span if span.line or span.place else Span(span.source, *error.position, 1)
        cause = re.sub(r", line \d+, column \d+.*", "", error.msg or "", flags=re.DOTALL)
        raise ModelError.of(Code.SYNTAX, f"the XML is not well-formed: {cause}", place) from None
    if next(root.iter(etree.Entity), None) is not None:
        raise ModelError.of(Code.UNSUPPORTED, "the XML uses entities, which are never resolved", span)
    if _TOO_DEEP(root):
        raise LimitError.of(Code.INPUT_LIMIT, "the XML is nested deeper than the limit", span)
    if root.tag.startswith("{"):
        for element in root.iter():
            element.tag = element.tag.rpartition("}")[2]
    return root


def text_of(element: Element | None, path: str) -> str:
    """The stripped text at `path`; an absent element and an empty one are alike."""
    return "" if element is None else (element.findtext(path) or "").strip()


def each(element: Element | None, path: str) -> Iterator[Element]:
    return iter(()) if element is None else element.iterfind(path)


def xml_text(text: str) -> str:
    """Without the characters that XML cannot hold."""
    return re.sub("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]", "\ufffd", text)
