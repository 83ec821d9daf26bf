"""Parses failure expressions. Lark's trees stay in here."""

import re
from dataclasses import replace
from functools import cache, lru_cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..diagnostics import Code, Report, Span, limits
from .expressions import (
    ALWAYS,
    NEVER,
    AtLeast,
    Call,
    Deviation,
    Expression,
    Logic,
    Not,
    Ordered,
    PortGroup,
    Reference,
    Wildcard,
    all_of,
    any_of,
    exclusive_or,
    subexpressions,
)
from .names import QUOTED, unquote

if TYPE_CHECKING:
    from lark import Lark, Token

HIPHOPS_FUNCTIONS = ("LocalGoto", "GlobalGoto", "FromAllocation")
_CLASS_WILDCARDS = {"SAME": Wildcard.SAME, "ANY": Wildcard.ANY}
_MOST_XORS = 10  # each one doubles its operands
_LONGEST_CHAIN = 30  # each gate nests those before it


class ExpressionError(ValueError):
    def __init__(self, message: str, start: int, end: int, help: str = "") -> None:
        super().__init__(message)
        self.start, self.end, self.help = start, end, help


def grammar(name: str) -> str:
    """The text of a grammar: inside the package when installed, beside it in a checkout."""
    package = Path(__file__).parents[1]
    folder = package / "grammars" if (package / "grammars").is_dir() else package.parent / "grammars"
    return (folder / name).read_text(encoding="utf-8")


def parse_logic(text: str, span: Span | None, report: Report, hiphops: bool = False) -> Logic | None:
    """The parsed expression, or None once its error is reported."""
    try:
        return Logic(parse(text, hiphops), text, span)
    except ExpressionError as error:
        report.add(Code.EXPRESSION, str(error), span and span.narrow(text, error.start, error.end), error.help)
        return None


@lru_cache(maxsize=1 << 16)
def parse(text: str, hiphops: bool = False) -> Expression:
    """Raises ExpressionError. With `hiphops`, that tool's functions are allowed."""
    from lark import UnexpectedInput

    _check_depth(text)
    try:
        tree: Any = _parser().parse(text)
    except UnexpectedInput as error:
        raise _explain(text, error) from None
    if "(" in text and not hiphops:
        for part in subexpressions(tree):
            if isinstance(part, Call):
                message = f"`{part.function.path[0]}` belongs to HiP-HOPS files"
                raise ExpressionError(message, part.function.start, part.function.end, "write the dotted path")
    return tree  # type: ignore[no-any-return]


@cache
def _parser() -> "Lark":
    from lark import Lark

    return Lark(grammar("failure_logic.lark"), parser="lalr", transformer=_Builder())


def _check_depth(text: str) -> None:
    """Later passes recurse over an expression, so its depth is bounded here."""
    if len(text) < 4 * _MOST_XORS:
        return
    bare = re.sub(QUOTED, "", text)
    if len(re.findall(r"\bxor\b", bare, re.IGNORECASE)) > _MOST_XORS:
        raise ExpressionError(f"more than {_MOST_XORS} XORs in one expression", 0, 1, "name a part of it under `gates`")
    levels = [0]  # the depth at each open parenthesis
    negations = 0
    for token in re.findall(r"[()~!]|\w+", bare):
        if token == "(":
            levels.append(levels[-1] + negations + 1)
        elif token == ")" and len(levels) > 1:
            levels.pop()
        negations = negations + 1 if token.lower() in ("not", "~", "!") else 0
        if levels[-1] + negations > limits.NESTING // 2:
            raise ExpressionError(f"the expression is nested more than {limits.NESTING // 2} deep", 0, 1)


def _explain(text: str, error: Any) -> ExpressionError:
    token = getattr(error, "token", None)
    expected = getattr(error, "expected", None) or ()
    if not text.strip():
        return ExpressionError("the expression is empty", 0, 0, "write FALSE if it never holds")
    if token is not None and token.type == "$END":
        last = re.search(r"(\w+|\S)\s*$", text)
        assert last
        if "NAME" in expected:
            return ExpressionError(f"something must follow `{last[1]}`", *last.span(1))
        return ExpressionError("a `(` is never closed", text.find("("), text.find("(") + 1)
    start = error.pos_in_stream
    if token is None:
        if text[start] == '"':
            return ExpressionError("a quote is never closed", start, start + 1)
        help = {"&": "write AND", "|": "write OR"}.get(text[start], "put a name with such a character in quotes")
        return ExpressionError(f"unexpected `{text[start]}` in an expression", start, start + 1, help)
    help = ""
    if token.type in ("NAME", "QUOTED", "_LEFT", "_NOT"):
        help = "is an AND or an OR missing? A name with a space needs quotes"
    elif token.type == "_DASH":
        help = "a name with a dash needs quotes"
    return ExpressionError(f"unexpected `{token}` in an expression", start, start + len(token), help)


def _error_at(token: "Token", message: str, help: str = "") -> ExpressionError:
    return ExpressionError(message, token.start_pos or 0, token.end_pos or 0, help)


def _reference(tokens: "list[Token]") -> Reference:
    return Reference(tuple(unquote(str(token)) for token in tokens), tokens[0].start_pos or 0, tokens[-1].end_pos or 0)


def _failure_class(token: "Token") -> str | Wildcard:
    return _CLASS_WILDCARDS.get(token) or unquote(str(token))


def _with_ties_joined(alternatives: list[Expression]) -> list[Expression]:
    """`a PAND b OR a SAND b` is one inclusive gate, and so with POR."""
    gates = [own for own in alternatives if isinstance(own, Ordered)]
    ties = {own.operands for own in gates if own.gate == "SAND"} & {own.operands for own in gates if own.gate != "SAND"}
    joined: list[Expression] = []
    for own in alternatives:
        if not (isinstance(own, Ordered) and own.operands in ties):
            joined.append(own)
        elif own.gate != "SAND":
            joined.append(replace(own, inclusive=True))
    return joined


class _Builder:
    """Lark calls the method named after each rule."""

    def any_of(self, operands: list[Expression]) -> Expression:
        return any_of(*_with_ties_joined(operands))

    def all_of(self, operands: list[Expression]) -> Expression:
        return all_of(*operands)

    def either(self, operands: list[Expression]) -> Expression:
        result = operands[0]
        for operand in operands[1:]:
            result = exclusive_or(result, operand)
        return result

    def ordered(self, children: list[Any]) -> Expression:
        """A chain groups from the left. Other tools rank the three gates, so they may not be mixed."""
        result, words = children[0], children[1::2]
        if len(words) > _LONGEST_CHAIN:
            raise _error_at(
                words[0], f"a chain of over {_LONGEST_CHAIN} temporal gates", "name a part of it under `gates`"
            )
        for word, operand in zip(words, children[2::2], strict=True):
            if word.upper() != words[0].upper():
                raise _error_at(word, f"{words[0].upper()} and {word.upper()} are mixed", "add parentheses")
            result = Ordered(word.upper(), (result, operand))
        return result  # type: ignore[no-any-return]

    def negation(self, operands: list[Expression]) -> Expression:
        return Not(operands[0])

    def path(self, tokens: "list[Token]") -> "list[Token]":
        return tokens

    def name(self, children: "list[list[Token]]") -> Expression:
        [tokens] = children
        word = tokens[0].lower() if len(tokens) == 1 else ""
        if word in ("and", "or"):
            raise _error_at(tokens[0], f"something must come before `{tokens[0]}`")
        return {"true": ALWAYS, "false": NEVER}.get(word) or _reference(tokens)

    def deviation(self, children: list[Any]) -> Expression:
        return Deviation(_failure_class(children[0]), _reference(children[1]), children[0].start_pos)

    def port_group(self, children: list[Any]) -> Expression:
        failure_class, quantifier, *paths = children
        if quantifier.upper() not in ("ANY", "ALL", "MAJ"):
            raise _error_at(quantifier, f"`{quantifier}` is not a way to combine ports", "use ANY, ALL or MAJ")
        ports = tuple(Wildcard.INPUTS if path == ["inputs"] else _reference(path) for path in paths)
        return PortGroup(_failure_class(failure_class), quantifier.upper(), ports, failure_class.start_pos)

    def call(self, children: list[Any]) -> Expression:
        function, first, *operands = children
        if function in HIPHOPS_FUNCTIONS and not operands:
            return Call(_reference([function]), first)
        if function.upper() != "ATLEAST":
            raise _error_at(function, f"unexpected `(` after `{function}`", "is an AND or an OR missing?")
        count = first.path[0] if isinstance(first, Reference) and len(first.path) == 1 else ""
        if not (count.isdecimal() and len(count) < 10 and 1 <= int(count) <= len(operands)):
            raise _error_at(function, f"ATLEAST needs a count from 1 to its number of operands, {len(operands)}")
        return AtLeast(int(count), tuple(operands))
