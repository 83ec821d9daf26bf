"""The kinds of gate. A new kind needs a case here and a path in `nodes.SYMBOLS`, and nothing else in the pictures."""

from typing import NamedTuple

from ...logic.graph import AND, INCLUSIVE_PAND, INCLUSIVE_POR, NOT, OR, PAND, POR, SAND, STANDBY


class GateKind(NamedTuple):
    """`words` say when its output occurs. The inputs of a gate that `is_ordered` are never reordered or folded."""

    symbol: str
    words: str
    text: str = ""  # what stands at the symbol
    is_ordered: bool = False


_TEMPORAL = {
    PAND: GateKind("pand", "the first cause occurs before the second", "PAND", is_ordered=True),
    INCLUSIVE_PAND: GateKind("pand", "the first cause occurs before the second, or with it", "PAND ≤", is_ordered=True),
    POR: GateKind("por", "the first cause occurs while the second has not", "POR", is_ordered=True),
    INCLUSIVE_POR: GateKind("por", "the first cause occurs, and not after the second", "POR ≤", is_ordered=True),
    SAND: GateKind("sand", "both causes occur in the same instant", "SAND", is_ordered=True),
    STANDBY: GateKind("spare", "no unit is left, of those taken in turn", "SPARE", is_ordered=True),
}


def gate_kind(operator: int, inputs: int) -> GateKind:
    if operator == NOT:
        return GateKind("not", "its input does not occur")
    if operator < AND:
        return _TEMPORAL[operator]
    if not inputs:
        return GateKind("house", "always" if operator == AND else "never")
    if inputs == 1:
        return GateKind("pass", "its cause occurs")
    if operator == AND:
        return GateKind("and", "both causes occur" if inputs == 2 else f"all {inputs} causes occur")
    if operator == OR:
        return GateKind("or", "either cause occurs" if inputs == 2 else f"any of {inputs} causes occurs")
    return GateKind("vote", f"at least {operator} of {inputs} causes occur", f"{operator}/{inputs}")
