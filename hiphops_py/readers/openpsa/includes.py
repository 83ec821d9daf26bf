"""Joins the files of one model: those that are given beside it, and the local files that any of them includes."""

import os
import re
from collections.abc import Iterable
from pathlib import Path
from urllib.parse import unquote

from ...diagnostics import Code, LimitError, ModelError, Source, Span, limits
from ..files import File, Inputs
from ..markup import Element, Markup, read_xml

ROOTS = ("opsa-mef", "open-psa")
_INCLUDE = "{*}include"  # XInclude's, with `href`, or the standard's own, with `file`
_BASE = "{http://www.w3.org/XML/1998/namespace}base"
_REMOTE = re.compile(r"[a-zA-Z][\w+.-]+:|//")  # one letter is a drive
_STEP = r"""(?:\*|[A-Za-z][\w-]*|node\(\))(?:\[(?:[0-9]{1,9}|@[A-Za-z][\w-]*\s*=\s*(?:'[^']*'|"[^"]*"))\])?"""
_PLAIN_PATH = re.compile(rf"//?{_STEP}(?:/{_STEP}){{0,50}}")  # any more of XPath could take for ever


def joined(inputs: Inputs, file: File, markup: Markup, others: Iterable[Path]) -> Markup:
    """One document, in which each element still knows its own file and line."""
    joiner = _Joiner(inputs)
    joiner.expand(markup, (file.path,))
    for path in others:
        if os.path.abspath(path) in joiner.whole_files:  # as in `model.xml --with *.xml`
            continue
        other = read_xml(inputs, inputs.open(path))
        if other.root.tag not in ROOTS:
            message = f"a file with the root `{other.root.tag}` cannot be part of an Open-PSA model"
            raise ModelError.of(Code.UNSUPPORTED, message, other.span(other.root), "expected `opsa-mef`")
        joiner.expand(other, (path,))
        markup.root.extend(joiner.taken(other, list(other.root)))
    return Markup(markup.root, markup.source, joiner.sources)


class _Joiner:
    def __init__(self, inputs: Inputs) -> None:
        self._inputs = inputs
        self._count = self._bytes = 0
        self.sources: dict[Element, Source] = {}
        self.whole_files: set[str] = set()

    def taken(self, markup: Markup, elements: list[Element]) -> list[Element]:
        """Notes the file of elements that are about to leave it."""
        noted = Markup(markup.root, markup.source, self.sources)
        self.sources.update({element: noted.span(element).source for element in elements})
        return elements

    def expand(self, markup: Markup, chain: tuple[Path, ...]) -> None:
        """Replaces each include by what it names. `chain` holds the files that led here, and this one last."""
        if len(chain) == 1:
            self.whole_files.add(os.path.abspath(chain[0]))
        for include in list(markup.root.iterdescendants(_INCLUDE)):
            is_in_fallback = next(include.iterancestors(_INCLUDE), None) is not None
            if is_in_fallback or not ("href" in include.attrib or "file" in include.attrib):
                continue
            span = markup.span(include)
            path = _path_named(include, chain[-1].parent, span)
            included = self._read(path, chain, span)
            parent = next(include.iterancestors())
            position = parent.index(include)
            selected = _selected(included.root, include.get("xpointer", "").strip(), span)
            parent[position : position + 1] = self.taken(included, selected)

    def _read(self, path: Path, chain: tuple[Path, ...], span: Span) -> Markup:
        if os.path.abspath(path) in map(os.path.abspath, chain):
            cycle = " -> ".join(link.name for link in (*chain, path))
            raise ModelError.of(Code.RECURSION, f"the files include each other: {cycle}", span)
        if len(chain) > limits.INCLUDE_DEPTH:
            raise LimitError.of(Code.INPUT_LIMIT, f"includes are nested more than {limits.INCLUDE_DEPTH} deep", span)
        file = self._inputs.open(path, span)
        self._count, self._bytes = self._count + 1, self._bytes + len(file.data)
        if self._count > limits.INCLUDES or self._bytes > limits.FILE_BYTES:
            most = f"{limits.INCLUDES:,} files or {limits.FILE_BYTES >> 20} MB"
            raise LimitError.of(Code.INPUT_LIMIT, f"the includes come to more than {most}", span)
        included = read_xml(self._inputs, file)
        self.expand(included, (*chain, path))
        return included


def _path_named(include: Element, folder: Path, span: Span) -> Path:
    written = include.get("file") or unquote(include.get("href", ""))
    name = written.strip().replace("\\", "/")
    if not name or _REMOTE.match(name):
        message = f"only a local file can be included, and `{written}` names none"
        raise ModelError.of(Code.UNSUPPORTED, message, span, "give its path from this file's folder")
    if include.get("parse", "xml") != "xml":
        raise ModelError.of(Code.UNSUPPORTED, "a file can be included only as XML", span)
    if any(element.get(_BASE) for element in (include, *include.iterancestors())):
        raise ModelError.of(Code.UNSUPPORTED, "an include under `xml:base` is not supported", span)
    return Path(os.path.normpath(folder / name))


def _selected(root: Element, pointer: str, span: Span) -> list[Element]:
    """The elements that an `xpointer` names, or with none the root. A whole model stands for its content."""
    path = "/*" if not pointer else ""
    if match := re.fullmatch(r"xpointer\(\s*(.*?)\s*\)", pointer):
        path = match[1]
    elif match := re.fullmatch(r"element\(((?:/[0-9]+)+)\)", pointer):
        path = re.sub(r"[0-9]+", r"*[\g<0>]", match[1])
    if not _PLAIN_PATH.fullmatch(path):
        help = "use a plain path, such as `xpointer(/opsa-mef/*)`"
        raise ModelError.of(Code.UNSUPPORTED, f"the pointer `{pointer}` is not supported", span, help)
    nodes = root.xpath(path)
    elements = [node for node in nodes if isinstance(node, Element)] if isinstance(nodes, list) else []
    if not elements:
        raise ModelError.of(Code.MISSING, f"the pointer `{pointer}` names nothing in the included file", span)
    chosen = set(elements)
    outermost = [element for element in elements if chosen.isdisjoint(element.iterancestors())]
    return list(root) if outermost == [root] and root.tag in ROOTS else outermost
