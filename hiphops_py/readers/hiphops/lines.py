"""HiP-HOPS lines as connections."""

from collections import defaultdict
from collections.abc import Container, Iterator

from ...diagnostics import Code
from ...model.expressions import AtLeast, Deviation, Expression, Logic, Not, Reference, Wildcard, all_of, any_of
from ...model.names import Path
from ...model.system import Connection
from ..markup import Element, each, text_of
from .context import Context

_KEYWORDS = {"OUTPUTPORT": "OUTPUT", "ORPORT": "OR", "ANDPORT": "AND", "DEFAULT": "DEFAULT"}


def read_lines(context: Context, system: Element, prefix: str, known: Container[Path]) -> list[Connection]:
    """`known` holds the declared ports. `prefix` goes before the name of each component."""
    links = [link for line in each(system, "Lines/Line") for link in _Line(context, line, prefix, known).connections()]
    overridden = defaultdict(set)
    for link in links:
        if link.failure_class:
            overridden[link.target].add(link.failure_class)
    return [part for link in links for part in _without(link, overridden.get(link.target, set()), context.classes)]


def _without(link: Connection, overridden: set[str], classes: list[str]) -> list[Connection]:
    """A connection for one class overrides the classless one, where ours would add to it."""
    if link.failure_class or not overridden:
        return [link]
    source = link.source if isinstance(link.source, Logic) else Logic(_carried(link.source), "", link.span)
    return [link._replace(source=source, failure_class=name) for name in classes if name not in overridden]


def _carried(port: Path) -> Expression:
    return Deviation(Wildcard.SAME, Reference(port))


class _Line:
    def __init__(self, context: Context, line: Element, prefix: str, known: Container[Path]) -> None:
        self.context, self.line, self.prefix, self.known = context, line, prefix, known

    def port(self, text: str) -> Path:
        owner, dot, port = text.rpartition("::")[2].rpartition(".")
        return (self.prefix + owner, port) if dot else (port,)

    def connections(self) -> Iterator[Connection]:
        ends = [(self.port(text_of(end, "Port")), end) for end in each(self.line, "Connections/Connection")]
        ports = list(dict.fromkeys(port for port, _ in ends))
        default = text_of(self.line, "Default").upper() or "OR"
        roles = [_KEYWORDS.get(text_of(end, "PortExpression").upper() or "DEFAULT") for _, end in ends]
        senders = [port for (port, _), role in zip(ends, roles, strict=True) if role == "OUTPUT"]
        directed = text_of(self.line, "Type").lower() != "undirected"
        for (target, end), role in zip(ends, roles, strict=True):
            span = self.context.span(end)
            failure_class = text_of(end, "FailureClass") or None
            if role is None:
                source = self.expression(end)
                if failure_class and not isinstance(source, Logic):
                    source = Logic(_carried(source), "", span)
                yield Connection(source, target, False, failure_class, (), span)
                continue
            others = [port for port in (senders if role == "DEFAULT" and directed else ports) if port != target]
            if role == "DEFAULT" and (default == "OUTPUT" or not text_of(self.line, "Type")):
                self.context.assume(
                    "a line with no `Type` is taken as directed, and `OUTPUT` as only sending", self.line
                )
            gate = default if role == "DEFAULT" else role
            if gate not in ("OR", "AND", "OUTPUT"):
                self.context.report.add(
                    Code.BAD_VALUE, f"a line's `Default` cannot be `{gate}`", self.context.span(self.line)
                )
            elif gate == "OR" and not failure_class:
                yield from (Connection(other, target, span=span) for other in others)
            elif gate != "OUTPUT" and others:
                tree = (all_of if gate == "AND" else any_of)(*map(_carried, others))
                yield Connection(Logic(tree, "", span), target, False, failure_class, (), span)

    def expression(self, end: Element) -> Path | Logic:
        element = end.find("PortExpression")
        assert element is not None
        if (whole := self.port(text_of(end, "PortExpression"))) in self.known:  # names may hold spaces
            return whole
        logic = self.context.parse(element)
        return Logic(self.rewrite(logic.tree), logic.text, logic.span)

    def rewrite(self, tree: Expression) -> Expression:
        match tree:
            case Reference(path, start, end):
                return Deviation(Wildcard.SAME, Reference(self.port(".".join(path)), start, end), start)
            case Deviation(failure_class, Reference(path, start, end), at):
                return Deviation(failure_class, Reference(self.port(".".join(path)), start, end), at)
            case Not(operand):
                return Not(self.rewrite(operand))
            case AtLeast(need, operands):
                return AtLeast(need, tuple(map(self.rewrite, operands)))
        return tree
