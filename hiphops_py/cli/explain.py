"""`hiphops explain`."""

from collections.abc import Iterator
from functools import partial
from itertools import pairwise

import click

from ..api.explain import ExplainResult, explain
from ..diagnostics import Code, ModelError
from ..model.system import Model
from ..simulation.tracing import Step, describe_stop
from .layout import columns, heading
from .options import one_model
from .running import Outcome, printable, reporting

_AT_ONCE = "+"


@click.command("explain")
@reporting
@one_model
@click.argument("events", metavar="EVENT...", nargs=-1, required=True)
def command(model: Model, hazards: tuple[str, ...], events: tuple[str, ...]) -> Outcome:
    """Inject faults or deviations, and show each path to a hazard, or where they are stopped.

    They occur in the order given. Those with a + between them, as in `a + b`, occur at once.
    """
    result = explain(model, _instants(events), hazards=hazards)
    return Outcome(result.content, partial(_text, result), result.diagnostics)


def _instants(words: tuple[str, ...]) -> list[list[str]]:
    if _AT_ONCE in (words[0], words[-1]):
        raise ModelError.of(Code.USAGE, f"`{_AT_ONCE}` stands between two faults that occur at once")
    instants: list[list[str]] = []
    for before, word in pairwise(("", *words)):
        if word != _AT_ONCE:
            if before != _AT_ONCE:
                instants.append([])
            instants[-1].append(word)
    return instants


def _text(result: ExplainResult) -> Iterator[str]:
    for hazard, explanation in result.hazards.items():
        caveat = ", in an order that cannot happen" if explanation.impossible else ""
        yield f"{heading(hazard)} {'occurs' if explanation.occurs else 'does not occur'}{caveat}"
        yield from columns(map(_row, [None, *explanation.path], explanation.path), "<<<")
    if result.stops and not result.occurring:
        yield "Where it stops:"
        yield from (f"  {printable(stop)}" for stop in dict.fromkeys(map(describe_stop, result.stops)))


def _row(before: Step | None, step: Step) -> tuple[str, str, str]:
    """The step, its place and its rule. Its causes are named unless they are just the step before."""
    how = [step.rule] if step.rule else []
    if step.causes and not (before and step.causes == [before.name]):
        how.append(f"from {', '.join(step.causes)}")
    return step.name, step.span.brief if step.span else "", "; ".join(how)
