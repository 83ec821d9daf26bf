"""`hiphops explain`."""

from collections.abc import Iterator
from typing import Any

import click

from ..analysis import chosen_hazards
from ..model.system import Model
from ..regression.explain import Benches, Step, describe_stop, explain
from ..regression.layout import Layout
from ..synthesis import synthesize
from ..writers.results_json import Lines, place_json
from .layout import columns, heading
from .options import one_model
from .running import Outcome, printable, reporting


@click.command("explain")
@reporting
@one_model
@click.argument("events", metavar="EVENT...", nargs=-1, required=True)
def command(model: Model, hazards: tuple[str, ...], events: tuple[str, ...]) -> Outcome:
    """Inject faults or deviations, and show each path to a hazard, or where they are stopped."""
    diagnostics = synthesize(model).diagnostics
    benches, injected = Benches(Layout(model)), [(name, None) for name in events]
    found = [explain(benches, injected, name) for name in chosen_hazards(model, hazards)]
    stops = [stop for own in found for stop in own.stops] if found else benches.get(None).inject(injected).stops()
    shown_stops = {} if any(own.occurs for own in found) else dict.fromkeys(map(describe_stop, stops))

    def steps(listed: list[Step]) -> Lines:
        return Lines(
            {"name": s.name or None, "from": s.causes, "rule": s.rule or None, **place_json(s.span)} for s in listed
        )

    def content() -> dict[str, Any]:
        listed = [
            {"name": own.hazard, "occurs": own.occurs, "path": steps(own.path), "stops": steps(own.stops)}
            for own in found
        ]
        return {"injected": list(events), "hazards": listed}

    def text() -> Iterator[str]:
        for own in found:
            yield f"{heading(own.hazard)} {'occurs' if own.occurs else 'does not occur'}"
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
