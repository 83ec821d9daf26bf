"""KiCad's bracketed text, as the XML that says the same, so that one reader serves both."""

import re

from lxml import etree

from ...diagnostics import Code, LimitError, ModelError, Source, Span, limits
from ..markup import Element, Markup, xml_text

_TOKEN = re.compile(r'\(\s*([^\s()"]*)|(\))|"((?:[^"\\]|\\.)*+)"|([^\s()"][^\s()]*)|(\n)|(")', re.DOTALL)
_TAG = re.compile(r"[A-Za-z_][\w-]*", re.ASCII)


def read_brackets(source: Source) -> Markup:
    """Each list becomes an element, and the words in it its text."""
    top = etree.Element("top")
    open_lists: list[Element] = [top]
    line = 1
    for token in _TOKEN.finditer(source.text):
        tag, closing, quoted, word, _, stray = token.groups()
        if tag is not None:
            if len(open_lists) > limits.NESTING:
                raise LimitError.of(
                    Code.INPUT_LIMIT, "the brackets are nested deeper than the limit", Span(source, line)
                )
            open_lists.append(etree.SubElement(open_lists[-1], tag if _TAG.fullmatch(tag) else "unknown"))
            open_lists[-1].sourceline = min(line, 65_535)  # type: ignore[assignment]  # the most that lxml stores
        elif stray:
            raise ModelError.of(Code.SYNTAX, "the netlist ends within a text: it is cut short", Span(source, line))
        elif closing:
            if open_lists.pop() is top:
                raise ModelError.of(Code.SYNTAX, "this bracket closes nothing", Span(source, line))
        elif quoted is not None or word:
            text = word or re.sub(r'\\(["\\])', r"\1", quoted)
            element = open_lists[-1]
            element.text = xml_text(text if element.text is None else f"{element.text} {text}")
        line += token[0].count("\n")
    if len(open_lists) > 1:
        message = f"the netlist is cut short: it ends within `{open_lists[-1].tag}`"
        raise ModelError.of(Code.SYNTAX, message, Span(source, line), "export it again")
    if len(top) != 1:
        raise ModelError.of(Code.SYNTAX, "the file must be one list in brackets", Span(source))
    return Markup(top[0], source)
