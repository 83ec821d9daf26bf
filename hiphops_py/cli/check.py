"""`hiphops check`."""

import click

from ..analysis import chosen_hazards
from ..analysis.metrics import in_fit
from ..model.system import Model
from ..synthesis import synthesize
from ..synthesis.design import Design
from ..synthesis.instances import Instance
from ..writers.wording import counted
from .layout import heading
from .options import one_model
from .running import DONE, FINDING, Outcome, reporting


@click.command("check")
@reporting
@one_model
@click.option("--strict", is_flag=True, help="Exit with 1 on a warning.")
@click.option("--all", "show_all", is_flag=True, help="Show every warning, not just the first of each kind.")
def command(model: Model, hazards: tuple[str, ...], strict: bool, show_all: bool) -> Outcome:
    """Read a model and report what is wrong or doubtful in it."""
    trees = synthesize(model)
    chosen_hazards(model, hazards)
    instances = trees.design.instances
    components, connections = len(instances) - 1, sum(len(instance.component.connections) for instance in instances)
    warnings = sum(found.is_open_warning for found in trees.diagnostics)
    modes = [event for event in trees.design.events if event.kind == "failure_mode"]
    total = in_fit(_whole_rate(instance, trees.design) for instance in instances)
    unrated = sum(event.law.rate is None for event in modes)
    content = {
        "model": {"name": model.name, "components": components, "connections": connections},
        "failure_modes": {"count": len(modes), "total_fit": total, "without_rate": unrated},
        **(model.saved_counts or {}),
    }
    rated = (
        counted(len(modes), "failure mode")
        + f" of {total:,.10g} FIT in all" * bool(total)
        + f" ({unrated:,} with no rate)" * bool(unrated)
    )
    sizes = counted(components, "component"), counted(connections, "connection"), rated, counted(warnings, "warning")
    status = FINDING if strict and warnings else DONE
    return Outcome(
        lambda: content, lambda: [f"{heading(model.name)}: {', '.join(sizes)}"], trees.diagnostics, status, show_all
    )


def _whole_rate(instance: Instance, design: Design) -> float:
    """A part's own rate, or else that of its modes, with what they gave up to beta-factor groups."""
    if instance.rate is not None:
        return instance.rate
    modes = (event.law.rate or 0.0 for event in instance.events.values() if event.kind == "failure_mode")
    return sum(modes) + design.given_up.get(instance.label, 0.0)
