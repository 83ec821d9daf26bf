"""Parses a Galileo file into statements. Lark's trees stay in here."""

from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

from lark import Lark, Token, Tree, UnexpectedCharacters, UnexpectedToken

from ...diagnostics import Code, LimitError, ModelError, Source, Span, limits
from ...model.parser import grammar


class Word(NamedTuple):
    """Without its quotes."""

    text: str
    span: Span


class Attribute(NamedTuple):
    key: Word
    value: Word


class TopStatement(NamedTuple):
    name: Word


class GateStatement(NamedTuple):
    name: Word
    kind: Word | Attribute
    inputs: list[Word]


class EventStatement(NamedTuple):
    name: Word
    attributes: list[Attribute]


Statement = TopStatement | GateStatement | EventStatement

_BUILDERS: dict[str, Callable[..., Any]] = {
    "top": TopStatement,
    "gate": lambda name, kind, *inputs: GateStatement(name, kind, list(inputs)),
    "event": lambda name, *attributes: EventStatement(name, list(attributes)),
    "attribute": Attribute,
}


def statements_in(source: Source) -> list[Statement]:
    """Raises ModelError at the first syntax error."""
    if len(source.text) > limits.GALILEO_CHARACTERS:
        message = f"a Galileo file may have at most {limits.GALILEO_CHARACTERS:,} characters"
        raise LimitError.of(Code.INPUT_LIMIT, message, Span(source))

    def built(node: Tree[Token] | Token) -> Any:
        if isinstance(node, Token):
            return Word(node.strip('"'), _span_of(node, source))
        return _BUILDERS[node.data](*map(built, node.children))

    try:
        return list(map(built, _parser().parse(source.text).children))
    except UnexpectedCharacters as error:
        raise _unclosed(source, error) from None
    except UnexpectedToken as error:
        raise _unexpected(source, error.token) from None


@cache
def _parser() -> Lark:
    return Lark(grammar("galileo.lark"), parser="lalr")


def _span_of(token: Token, source: Source) -> Span:
    return Span(source, token.line or 0, token.column or 0, len(token))


def _unclosed(source: Source, error: UnexpectedCharacters) -> ModelError:
    """Any other character can be part of a word."""
    if source.text.startswith('""', error.pos_in_stream):
        message = "a name is empty"
    else:
        message = "a quote is not closed on its line" if error.char == '"' else "a comment is never closed"
    return ModelError.of(Code.SYNTAX, message, Span(source, error.line, error.column, 1))


def _unexpected(source: Source, token: Token) -> ModelError:
    if token.type == "$END":
        span = Span(source, token.line or 0, token.column or 0, 1)
        return ModelError.of(Code.SYNTAX, "the last statement has no `;`", span, "is the file cut short?")
    help = "is a `;` missing before it?"
    if token.type in ("_END", "_EQUALS"):
        help = "a statement is `toplevel T;`, `T and A B;` or `A lambda=0.5;`"
    return ModelError.of(Code.SYNTAX, f"unexpected `{token}`", _span_of(token, source), help)
