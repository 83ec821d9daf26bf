"""Follows renumbered parts through a document, by its `stamps`."""

from collections.abc import Iterator

from ...annotations.stamps import (
    Mentions,
    Rename,
    Renumbering,
    Rewrite,
    arrows,
    in_address,
    in_expression,
    in_list,
    in_path,
)
from ...diagnostics import Code, Report
from ...model.board import Board
from ..documents import Node
from ..schema import keyword

Keys = tuple[str, ...]
_MOST_NAMED = 8


def stamps_in(document: Node) -> dict[str, str]:
    for name, (_, section) in document.value.items() if isinstance(document.value, dict) else ():
        if keyword(name) == "stamps" and isinstance(section.value, dict):
            return {name: stamp.value for name, (_, stamp) in section.value.items() if isinstance(stamp.value, str)}
    return {}


def _rewrite_of_key(above: Keys) -> Rewrite | None:
    if above[-1:] == ("components",):
        return in_address
    return in_path if above[-1:] == ("covers",) or above[-2:-1] == ("covered_by",) else None


def _rewrite_of_value(above: Keys) -> Rewrite | None:
    """Prose is left alone, and so are the names of hazards and mechanisms, though one may be spelt as a part is."""
    if above[:1] == ("blocks",):
        return in_list
    is_a_cause = len(above) == 2 and above[0] == "hazards"
    if is_a_cause or {"cause", "fails_when"} & set(above[-1:]) or {"deviations", "gates"} & set(above[-2:]):
        return in_expression
    return in_path if {"causes", "members", "where"} & set(above[-1:]) else None


def naming_nodes(node: Node, above: Keys = ()) -> Iterator[tuple[Node, Rewrite]]:
    """The keys and values that may name parts."""
    if isinstance(node.value, dict):
        for name, (key, value) in node.value.items():
            if rewrite := _rewrite_of_key(above):
                yield key, rewrite
            yield from naming_nodes(value, (*above, keyword(name)))
    elif isinstance(node.value, list):
        for item in node.value:
            yield from naming_nodes(item, above)
    elif isinstance(node.value, str) and (rewrite := _rewrite_of_value(above)):
        yield node, rewrite


def mentions_in(document: Node) -> Mentions:
    mentions = Mentions()
    for node, rewrite in naming_nodes(document):
        rewrite(node.value, mentions)
    return mentions


def renamed(document: Node, rename: Rename) -> Node:
    texts = {id(node): rewrite(node.value, rename) for node, rewrite in naming_nodes(document)}

    def copy(node: Node) -> Node:
        if isinstance(node.value, dict):
            pairs = [(copy(key), copy(value)) for key, value in node.value.values()]
            return Node({key.value: (key, value) for key, value in pairs}, node.span)
        if isinstance(node.value, list):
            return Node(list(map(copy, node.value)), node.span)
        return Node(texts.get(id(node), node.value), node.span)

    return copy(document)


def followed(document: Node, board: Board | None, report: Report) -> Node:
    """The document as it would be written for the board's present designators."""
    if not (board and (stamps := stamps_in(document))):
        return document
    if not any(part.identity for part in board.parts.values()):
        report.add(
            Code.ASSUMED, "the board has no stamps, so this file's designators are taken as they are", document.span
        )
        return document
    renumbering = Renumbering.since(stamps, board)
    if not (changes := renumbering.of(mentions_in(document), document.span)):
        return document
    shown = arrows(changes)
    rest = f" and {len(shown) - _MOST_NAMED:,} more" if len(shown) > _MOST_NAMED else ""
    message = f"renumbered parts are followed by their stamps: {', '.join(shown[:_MOST_NAMED])}{rest}"
    report.add(Code.RENUMBERED, message, document.span, "`hiphops annotate` brings the file up to date")
    return renamed(document, renumbering)
