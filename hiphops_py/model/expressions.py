"""The tree of a failure expression."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from enum import Enum
from typing import Literal

from ..diagnostics import Span
from .names import Path, written


class Wildcard(Enum):
    SAME = "SAME"  # the class on the left of the rule; on the left, every class
    ANY = "ANY"
    INPUTS = "inputs"
    OUTPUTS = "outputs"


@dataclass(frozen=True, slots=True)
class Reference:
    """A name or a path, and where it stands in the expression's text."""

    path: Path
    start: int = field(default=0, compare=False)
    end: int = field(default=0, compare=False)


@dataclass(frozen=True, slots=True)
class Deviation:
    failure_class: str | Wildcard
    port: Reference
    start: int = field(default=0, compare=False)


@dataclass(frozen=True, slots=True)
class PortGroup:
    """`Class-ANY(...)`, `Class-ALL(...)` or `Class-MAJ(...)`."""

    failure_class: str | Wildcard
    quantifier: str
    ports: tuple[Reference | Wildcard, ...]
    start: int = field(default=0, compare=False)


@dataclass(frozen=True, slots=True)
class Not:
    operand: "Expression"


@dataclass(frozen=True, slots=True)
class AtLeast:
    """Also OR (`need` 1), AND (all of them), FALSE (one of none) and TRUE (none of none)."""

    need: int
    operands: tuple["Expression", ...]


@dataclass(frozen=True, slots=True)
class Call:
    """A HiP-HOPS function such as `LocalGoto`, which that reader replaces."""

    function: Reference
    operand: "Expression"


@dataclass(frozen=True, slots=True)
class Ordered:
    """A temporal gate. An `inclusive` one also holds if both operands occur at once: it is the gate OR their SAND."""

    gate: Literal["PAND", "POR", "SAND"]
    operands: tuple["Expression", "Expression"]
    inclusive: bool = False


@dataclass(frozen=True, slots=True)
class Standby:
    """A standby group, which is the whole of a named gate. `operands` are the failures of its `units`.

    With `fails_when`, the units are components, and it is said of each. Without, they are gates or failure modes.
    """

    units: tuple[Path, ...]
    operands: tuple["Expression", ...]
    fails_when: "Expression | None" = None


Expression = Reference | Deviation | PortGroup | Not | AtLeast | Call | Ordered | Standby

NEVER = AtLeast(1, ())
ALWAYS = AtLeast(0, ())


def any_of(*operands: Expression) -> Expression:
    return operands[0] if len(operands) == 1 else AtLeast(1, operands)


def all_of(*operands: Expression) -> Expression:
    return operands[0] if len(operands) == 1 else AtLeast(len(operands), operands)


def exclusive_or(a: Expression, b: Expression) -> Expression:
    return any_of(all_of(a, Not(b)), all_of(Not(a), b))


@dataclass(frozen=True, slots=True)
class Logic:
    """An expression as written somewhere. `text` is empty for one that a reader made up."""

    tree: Expression
    text: str = field(default="", compare=False)
    span: Span | None = field(default=None, compare=False)

    def locate(self, start: int, end: int) -> Span | None:
        return self.span.narrow(self.text, start, end) if self.span else None

    def __str__(self) -> str:
        return unparse(self.tree)


def subexpressions(tree: Expression) -> Iterator[Expression]:
    yield tree
    if isinstance(tree, AtLeast | Ordered | Standby):
        for operand in tree.operands:
            yield from subexpressions(operand)
    elif isinstance(tree, Not | Call):
        yield from subexpressions(tree.operand)


def within(component: Path, tree: Expression) -> Expression:
    """What an expression of that component says, as its parent would write it. Raises ValueError."""

    def prefixed(name: Reference | Wildcard) -> Reference:
        if isinstance(name, Wildcard):
            raise ValueError(f"`{name.value}` cannot stand here: name the ports")
        return replace(name, path=component + name.path)

    match tree:
        case Reference():
            return prefixed(tree)
        case Deviation():
            return replace(tree, port=prefixed(tree.port))
        case PortGroup():
            return replace(tree, ports=tuple(map(prefixed, tree.ports)))
        case Not() | Call():
            return replace(tree, operand=within(component, tree.operand))
        case Ordered(_, (first, second)):
            return replace(tree, operands=(within(component, first), within(component, second)))
    assert isinstance(tree, AtLeast)
    return replace(tree, operands=tuple(within(component, operand) for operand in tree.operands))


def spell(name: str | Wildcard) -> str:
    return name.value if isinstance(name, Wildcard) else written([name])


def unparse(tree: Expression, binding: int = 0) -> str:
    """Text that parses to the same tree. `binding` is how tightly the surroundings bind: 1 in an OR, 2 in an AND, 3 in
    a temporal gate or a NOT. A standby group has no such text, and is only described.
    """
    match tree:
        case Reference(path):
            return written(path)
        case Deviation(failure_class, port):
            return f"{spell(failure_class)}-{written(port.path)}"
        case PortGroup(failure_class, quantifier, ports):
            listed = ", ".join(port.value if isinstance(port, Wildcard) else written(port.path) for port in ports)
            return f"{spell(failure_class)}-{quantifier}({listed})"
        case Not(operand):
            return f"NOT {unparse(operand, 3)}"
        case Call(function, operand):
            return f"{function.path[0]}({unparse(operand)})"
        case Ordered(gate, operands, True):
            return unparse(any_of(Ordered(gate, operands), Ordered("SAND", operands)), binding or 1)
        case Ordered(gate, operands):
            text = f" {gate} ".join(unparse(operand, 3) for operand in operands)
            return f"({text})" if binding == 3 else text
        case Standby(_, operands):
            return f"standby of {', '.join(map(unparse, operands))}"
        case AtLeast(need, ()):
            return "FALSE" if need else "TRUE"
        case AtLeast(need, operands) if need in (1, len(operands)):
            word, strength = (" OR ", 1) if need == 1 else (" AND ", 2)
            text = word.join(unparse(operand, strength) for operand in operands)
            return f"({text})" if binding >= strength else text
    return f"ATLEAST({tree.need}, {', '.join(map(unparse, tree.operands))})"
