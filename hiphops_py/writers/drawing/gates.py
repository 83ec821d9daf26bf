"""The kinds of gate. A new kind needs a case here and a path in `nodes.SYMBOLS`, and nothing else in the pictures."""

from typing import NamedTuple

from ...logic.graph import AND, NOT, OR


class GateKind(NamedTuple):
    """`words` say when its output occurs. The inputs of a gate that `is_ordered` are never reordered or folded."""

    symbol: str
    words: str
    text: str = ""  # what stands at the symbol
    is_ordered: bool = False


def gate_kind(operator: int, inputs: int) -> GateKind:
    if operator == NOT:
        return GateKind("not", "its input does not occur")
    if operator < AND:
        raise ValueError(f"no symbol for the operator {operator}")
    if not inputs:
        return GateKind("house", "always" if operator == AND else "never")
    if inputs == 1:
        return GateKind("pass", "its cause occurs")
    if operator == AND:
        return GateKind("and", "both causes occur" if inputs == 2 else f"all {inputs} causes occur")
    if operator == OR:
        return GateKind("or", "either cause occurs" if inputs == 2 else f"any of {inputs} causes occurs")
    return GateKind("vote", f"at least {operator} of {inputs} causes occur", f"{operator}/{inputs}")
