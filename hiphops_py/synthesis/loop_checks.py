"""Decides which fixed point a loop means, and reports loops that have no clear meaning."""

from collections.abc import Mapping, Sequence

from ..diagnostics import Code, Report, Span
from ..logic.graph import DYNAMIC, FALSE, NOT, OR, TRUE
from .lookup import Gate
from .propagate import FailureGraph, Named, PortDeviation

_Arguments = Sequence[Sequence[int]]
_SHOWN_STEPS = 10


def starting_value(graph: FailureGraph, arguments: _Arguments, members: list[int], report: Report) -> int:
    """FALSE for the least fixed point, TRUE for the greatest."""
    _refuse_unsolvable(graph, arguments, members, report)
    ports = [(node, origin) for node in members if isinstance(origin := graph.origins[node], PortDeviation)]
    declared = [_declared_kind(port) for _, port in ports]
    kinds = {kind or "needs_cause": port for kind, (_, port) in zip(declared, ports, strict=True)}
    if len(kinds) > 1:
        message = f"a loop mixes `{kinds['needs_cause']}` (needs_cause) with `{kinds['needs_source']}` (needs_source)"
        steps, span = _cycle(graph, arguments, members, members[0])
        report.add(Code.BAD_LOOP, f"{message}: {steps}", span, "give its classes the same kind under `loops`")
    elif None in declared:
        inside = set(members)
        for node in members:
            if graph.operators[node] != OR and sum(below in inside for below in arguments[node]) > 1:
                port = ports[declared.index(None)][1]
                steps, span = _cycle(graph, arguments, members, node)
                message = f"an AND or a vote joins two members of the loop through `{port}`, which is taken to keep itself healthy"
                report.add(Code.AMBIGUOUS_LOOP, f"{message}: {steps}", span, _which_kind(port.failure_class))
                break
    return TRUE if "needs_source" in kinds else FALSE


def check_silent_loop(
    graph: FailureGraph, arguments: _Arguments, members: list[int], value: Mapping[int, int], report: Report
) -> None:
    """A loop whose only causes are ANDed with the loop itself can never start, so those causes count as safe."""
    ports = [origin for node in members if isinstance(origin := graph.origins[node], PortDeviation)]
    if not ports or any(map(_declared_kind, ports)) or any(value[node] != FALSE for node in members):
        return
    inside = set(members)
    for node in members:
        outside = [value[below] for below in arguments[node] if below not in inside]
        if sum(below in inside for below in arguments[node]) == 1 and any(cause != FALSE for cause in outside):
            steps, span = _cycle(graph, arguments, members, node)
            message = f"`{ports[0]}` needs itself round a loop, so it is taken never to start: {steps}"
            report.add(Code.AMBIGUOUS_LOOP, message, span, _which_kind(ports[0].failure_class))
            return


def _which_kind(failure_class: str) -> str:
    return f"say which is meant: `loops: {{{failure_class}: needs_cause}}`, or `needs_source` for a supply"


def _declared_kind(port: PortDeviation) -> str | None:
    """A loop through a subsystem's own ports runs outside it, unless its own rule closes it."""
    instance = port.instance
    outside = instance.parent and not instance.is_leaf and not port.rule
    return (instance.parent if outside and instance.parent else instance).loops.get(port.failure_class)


def check_coverage_circle(graph: FailureGraph, arguments: _Arguments, members: list[int], report: Report) -> None:
    _refuse_unsolvable(graph, arguments, members, report)
    names = sorted(origin.name for node in members if isinstance(origin := graph.origins[node], Named))
    listed = ", ".join(f"`{name}`" for name in names[:_SHOWN_STEPS])
    message = f"the coverage of {listed} runs in a circle, so a fault that breaks the mechanism counts as uncovered"
    report.add(Code.CIRCULAR_COVERAGE, message, graph.design.model.mechanisms[names[0]].span)


def _refuse_unsolvable(graph: FailureGraph, arguments: _Arguments, members: list[int], report: Report) -> None:
    if negations := [node for node in members if graph.operators[node] == NOT]:
        steps, span = _cycle(graph, arguments, members, negations[0])
        report.add(Code.BAD_LOOP, f"a loop passes through a NOT, so it may have no solution: {steps}", span)
    elif ordered := [node for node in members if graph.operators[node] in DYNAMIC]:
        steps, span = _cycle(graph, arguments, members, ordered[0])
        message = f"a loop passes through a temporal gate or a standby group, so its order has no meaning: {steps}"
        report.add(Code.BAD_LOOP, message, span)
    else:
        return
    report.raise_errors()


def _cycle(graph: FailureGraph, arguments: _Arguments, members: list[int], start: int) -> tuple[str, Span | None]:
    """A shortest cycle through `start`, from cause to effect, and the place of the rule that holds `start`."""
    inside = set(members)
    reader: dict[int, int] = {}
    queue = [start]
    for node in queue:
        for below in arguments[node]:
            if below in inside and below not in reader:
                reader[below] = node
                queue.append(below)
    cycle = [reader[start]]
    while cycle[-1] != start:
        cycle.append(reader[cycle[-1]])
    origins = [graph.origins[node] for node in cycle]
    names = [
        str(origin) if isinstance(origin, PortDeviation) else origin.name
        for origin in origins
        if isinstance(origin, PortDeviation | Gate | Named)
    ]
    spans = [origin.span for origin in origins if isinstance(origin, PortDeviation)]
    spans += [origin.logic.span for origin in origins if isinstance(origin, Gate)]
    spans += [graph.design.model.mechanisms[origin.name].span for origin in origins if isinstance(origin, Named)]
    steps = names[:_SHOWN_STEPS]
    if len(names) > _SHOWN_STEPS:
        steps.append("...")
    return " -> ".join(steps + names[:1]), spans[0] if spans else None
