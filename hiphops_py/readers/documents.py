"""YAML and JSON as one tree of raw text with positions, so that no guess of YAML's reaches the model."""

import json
import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from ..diagnostics import Code, LimitError, ModelError, Report, Source, Span, limits
from .files import File, Inputs

_NULLS = frozenset(("", "~", "null", "Null", "NULL"))
_JSON_TOKEN = re.compile(r'"(?:\\.|[^"\\])*"|[\[\]{}]|[^\s,:\[\]{}"]+')
_CURLY_QUOTED = re.compile("[“„][^“”]+[“”]|[‘‚][^‘’]+[‘’]")
_YAML_ADVICE = {
    "mapping values are not allowed": "quote a value that holds `: `, and check the indentation",
    "cannot start any token": "indent with spaces, not tabs, and quote a value that starts with a sign",
    "did not find expected key": "check the indentation; a value that starts with a quoted name needs 'outer quotes'",
    "did not find expected ',' or": "check the brackets, and put the value in 'single quotes'",
}


class Node(NamedTuple):
    """`value` is text, None, a list of nodes, or a dict from each key's text to the nodes of key and value."""

    value: Any
    span: Span


def plain_values(node: Node) -> Any:
    """The node as plain mappings, lists and text."""
    value = node.value
    if isinstance(value, dict):
        return {name: plain_values(inner) for name, (_, inner) in value.items()}
    return list(map(plain_values, value)) if isinstance(value, list) else value


def read_document(inputs: Inputs, file: File) -> Node:
    source = inputs.text(file)
    return (
        parse_json(source, inputs.report) if file.path.suffix.lower() == ".json" else parse_yaml(source, inputs.report)
    )


def _mapping(items: list[Node], report: Report) -> dict[str, tuple[Node, Node]]:
    entries: dict[str, tuple[Node, Node]] = {}
    pairs = iter(items)
    for key, value in zip(pairs, pairs, strict=True):
        name = key[0]
        if type(name) is str and value[0] is not None and name not in entries:  # nearly all, so they come first
            entries[name] = key, value
        elif not isinstance(name, str):
            report.add(Code.BAD_VALUE, "a key must be plain text", key.span, "put it in quotes")
        elif value.value is None and entries and _continues(number := entries[last := next(reversed(entries))][1], key):
            entries[last] = entries[last][0], Node(f"{number.value},{name}", number.span)
        elif name in entries:
            first = entries[name][0].span.line
            report.add(Code.DUPLICATE, f"the key `{name}` is repeated", key.span, f"it is also on line {first}")
        else:
            entries[name] = key, value
    if merge := entries.pop("<<", None):
        for base in merge[1].value if isinstance(merge[1].value, list) else [merge[1]]:
            if isinstance(base.value, dict):
                entries = base.value | entries
            else:
                report.add(Code.BAD_VALUE, "`<<` merges only mappings", merge[0].span)
    return entries


def _continues(number: Node, key: Node) -> bool:
    """Whether a key is what follows a decimal comma, at which YAML splits `{rate: 2,5 FIT}`."""
    span = number.span
    is_adjacent = (key.span.line, key.span.column) == (span.line, span.column + span.length + 1)
    return is_adjacent and isinstance(number.value, str) and number.value[-1:].isdigit() and key.value[:1].isdigit()


def _too_deep(span: Span) -> LimitError:
    return LimitError.of(Code.INPUT_LIMIT, f"the file is nested deeper than the limit of {limits.NESTING}", span)


def parse_yaml(source: Source, report: Report) -> Node:
    import yaml

    text = source.text
    if not text.isascii():  # what a word processor makes of spaces, and of the dash before an item
        text = re.sub("(?m)^( *)[\u2010-\u2015\u2212](?= )", r"\1-", re.sub("[\u00a0\u2007\u202f]", " ", text))
    try:
        return _compose(getattr(yaml, "CSafeLoader", yaml.SafeLoader)(text), source, report)
    except yaml.MarkedYAMLError as error:
        mark, problem = error.problem_mark, error.problem or ""
        span = Span(source, mark.line + 1, mark.column + 1, 1) if mark else Span(source)
        advice = next((advice for sign, advice in _YAML_ADVICE.items() if sign in problem), "")
        raise ModelError.of(Code.SYNTAX, f"this is not valid YAML: {problem}", span, advice) from None
    except (yaml.YAMLError, ValueError, OverflowError) as error:
        cause = getattr(error, "reason", error)
        found = re.search("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x84\x86-\x9f]", text)
        span = Span(source, text.count("\n", 0, found.start()) + 1 if found else 0)
        raise ModelError.of(Code.SYNTAX, f"this is not valid YAML: {cause}", span) from None


def _compose(loader: Any, source: Source, report: Report) -> Node:
    """Builds on parser events with a stack of our own: the C composer recurses, and crashes on deep input."""
    import yaml

    make = tuple.__new__  # skips the named tuples' constructors, which would double the time here
    items: list[Node] = []
    stack: list[tuple[list[Node], Any, Span, int]] = []
    anchors: dict[str, tuple[Node, int]] = {}
    aliased = 0
    scalar, mapping_end = yaml.ScalarEvent, yaml.MappingEndEvent
    starts, ends = (yaml.MappingStartEvent, yaml.SequenceStartEvent), (mapping_end, yaml.SequenceEndEvent)
    for seen, event in enumerate(iter(loader.get_event, None), 1):
        kind, mark = type(event), event.start_mark
        if kind is scalar:
            text = event.value
            if event.style:
                span = make(Span, (source, mark.line + 1, mark.column + 1, len(text) + 2, ""))
            else:
                span = make(Span, (source, mark.line + 1, mark.column + 1, len(text), ""))
                if text in _NULLS:
                    text = None
                elif not text.isascii() and _CURLY_QUOTED.fullmatch(text):
                    text = None if text[1:-1] in _NULLS else text[1:-1]
            node = make(Node, (text, span))
            if not (event.tag or event.anchor):
                items.append(node)
                continue
            before = seen - 1
        elif kind in starts:
            span = make(Span, (source, mark.line + 1, mark.column + 1, 1, ""))
            stack.append((items, event, span, seen + aliased))
            items = []
            if len(stack) > limits.NESTING:
                raise _too_deep(span)
            continue
        elif kind in ends:
            value = _mapping(items, report) if kind is mapping_end else items
            items, event, span, before = stack.pop()
            node = make(Node, (value, span))
            before -= aliased
        elif kind is yaml.AliasEvent:
            span = Span(source, mark.line + 1, mark.column + 1, len(event.anchor) + 1)
            if event.anchor not in anchors:
                raise ModelError.of(Code.SYNTAX, f"the alias `*{event.anchor}` has no finished anchor before it", span)
            node, size = anchors[event.anchor]
            if (aliased := aliased + size) > limits.ALIAS_NODES:
                message = f"aliases expand to more than the limit of {limits.ALIAS_NODES:,} values"
                raise LimitError.of(Code.INPUT_LIMIT, message, span)
            items.append(node)
            continue
        else:
            continue
        if event.tag:
            message = "YAML reads a leading `!` as a tag, and tags are not allowed"
            report.add(Code.SYNTAX, message, span._replace(length=len(event.tag)), "write NOT, or quote the value")
            node = Node("FALSE", span) if kind is yaml.ScalarEvent else node
        if event.anchor:
            anchors[event.anchor] = node, seen - before
        items.append(node)
    documents = [node for node in items if node.value is not None]
    if len(documents) > 1:
        raise ModelError.of(Code.SYNTAX, "the file holds more than one YAML document", documents[1].span)
    return documents[0] if documents else Node(None, Span(source))


def parse_json(source: Source, report: Report) -> Node:
    try:
        json.loads(source.text, parse_int=str)
    except json.JSONDecodeError as error:
        span = Span(source, error.lineno, error.colno, 1)
        raise ModelError.of(Code.SYNTAX, f"this is not valid JSON: {error.msg}", span) from None
    except RecursionError:
        raise _too_deep(Span(source)) from None
    items: list[Node] = []
    stack: list[tuple[list[Node], Span]] = []
    for token, span in _json_tokens(source):
        if token in ("{", "["):
            stack.append((items, span))
            items = []
            if len(stack) > limits.NESTING:
                raise _too_deep(span)
        elif token in ("}", "]"):
            value = _mapping(items, report) if token == "}" else items
            items, span = stack.pop()
            items.append(Node(value, span))
        elif token[0] == '"':
            items.append(Node(_json_text(token) if "\\" in token else token[1:-1], span))
        else:
            items.append(Node(None if token == "null" else token, span))
    return items[0]


def _json_text(token: str) -> str:
    import unicodedata

    return unicodedata.normalize("NFC", json.loads(token).encode("utf-8", "replace").decode())


def _json_tokens(source: Source) -> Iterator[tuple[str, Span]]:
    for number, line in enumerate(source.text.split("\n"), 1):
        for match in _JSON_TOKEN.finditer(line):
            yield match[0], Span(source, number, match.start() + 1, len(match[0]))
