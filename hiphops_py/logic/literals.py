"""Literals: a node and its sign in one integer.

A literal is twice a node, plus 1 for its negation. Node 0 is false, so the literals 0 and 1 are FALSE and TRUE. In
sorted order, a node's negation comes straight after the node.

Use these functions. Only lines that are marked as hot spell out the arithmetic, where a profile showed the calls.
"""

from collections.abc import Iterable, Mapping, Sequence

# For each node of one network, the literal that stands for it in another.
Translation = Sequence[int] | Mapping[int, int]


def literal_of(node: int, is_negated: int = False) -> int:
    return 2 * node + is_negated


def node_of(literal: int) -> int:
    return literal >> 1


def nodes_of(literals: Iterable[int]) -> list[int]:
    return [literal >> 1 for literal in literals]


def is_negated(literal: int) -> bool:
    return literal & 1 == 1


def negation(literal: int) -> int:
    return literal ^ 1


def negations(literals: Iterable[int]) -> list[int]:
    return [literal ^ 1 for literal in literals]


def translate(literals: Iterable[int], translation: Translation) -> list[int]:
    """What stands for each literal: the translation of its node, negated if the literal is.

    To translate the nodes to FALSE and TRUE is to evaluate the literals.
    """
    return [translation[literal >> 1] ^ (literal & 1) for literal in literals]


def identity(node_count: int) -> list[int]:
    """The translation that leaves every node as it is."""
    return list(range(0, 2 * node_count, 2))
