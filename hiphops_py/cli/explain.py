"""`hiphops explain`."""

from collections.abc import Iterator
from typing import Any

import click

from ..analysis import chosen_hazards
from ..diagnostics import Code, Diagnostic, ModelError
from ..model.system import Model
from ..simulation.layout import Layout
from ..simulation.tracing import Benches, Instants, Step, Written, describe_stop, explain
from ..synthesis import synthesize
from ..writers.results_json import Lines, place_json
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
    diagnostics = synthesize(model).diagnostics
    benches, injected = Benches(Layout(model)), _instants(events)
    found = [explain(benches, injected, name) for name in chosen_hazards(model, hazards)]
    if found:
        stops = [stop for own in found for stop in own.stops]
        impossible = list(dict.fromkeys(why for own in found for why in own.impossible))
    else:
        trace = benches.get(None).inject(injected)
        stops, impossible = trace.stops(), trace.impossible
    if impossible:
        message = f"this order cannot happen: {'; '.join(impossible)}"
        diagnostics += (Diagnostic(Code.IMPOSSIBLE_INJECTION, message, None, "give the faults earliest first"),)
    shown_stops = {} if any(own.occurs for own in found) else dict.fromkeys(map(describe_stop, stops))

    def steps(listed: list[Step]) -> Lines:
        return Lines(
            {"name": s.name or None, "from": s.causes, "rule": s.rule or None, **place_json(s.span)} for s in listed
        )

    def content() -> dict[str, Any]:
        listed = [
            {"name": own.hazard, "occurs": own.occurs, "path": steps(own.path), "stops": steps(own.stops)}
            | ({"impossible": own.impossible} if own.impossible else {})
            for own in found
        ]
        return {"injected": [name for names in injected for name, _ in names], "hazards": listed}

    def text() -> Iterator[str]:
        for own in found:
            caveat = ", in an order that cannot happen" if own.impossible else ""
            yield f"{heading(own.hazard)} {'occurs' if own.occurs else 'does not occur'}{caveat}"
            rows = []
            for before, step in zip([None, *own.path], own.path, strict=False):
                follows = not step.causes or (before and step.causes == [before.name])
                how = step.rule + f"{'; ' * bool(step.rule)}from {', '.join(step.causes)}" * (not follows)
                rows.append((step.name, step.span.brief if step.span else "", how))
            yield from columns(rows, "<<<")
        if shown_stops:
            yield "Where it stops:"
        yield from (f"  {printable(stop)}" for stop in shown_stops)

    return Outcome(content, text, diagnostics)


def _instants(words: tuple[str, ...]) -> Instants:
    if _AT_ONCE in (words[0], words[-1]):
        raise ModelError.of(Code.USAGE, f"`{_AT_ONCE}` stands between two faults that occur at once")
    instants: list[list[Written]] = []
    for before, word in zip(("", *words), words, strict=False):
        if word != _AT_ONCE:
            if before != _AT_ONCE:
                instants.append([])
            instants[-1].append((word, None))
    return instants
