"""`hiphops check`."""

from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import click

from ..analysis import analyze_model, chosen_hazards, whole_analysis
from ..analysis.evidence import Gap, evidence_gaps
from ..analysis.metrics import in_fit
from ..diagnostics import Code, ModelError
from ..model.goals import Goal
from ..model.system import Model
from ..readers import Request, read_model
from ..synthesis import synthesize
from ..synthesis.design import Design
from ..synthesis.instances import Instance
from ..writers.results_json import Lines, place_json
from ..writers.wording import counted, fit_text
from .explanation import explained
from .layout import columns, heading
from .options import PATH, hazard_option, reading_options
from .running import DONE, FINDING, Outcome, reporting

_MOST_GAPS = 20
_WANTED = {"source": "source", "rationale": "rationale", "safe_reason": "reason why safe"}


@click.command("check")
@reporting
@click.argument("path", metavar="[MODEL]", type=PATH, required=False)
@reading_options
@hazard_option
@click.option("--strict", is_flag=True, help="Exit with 1 on a warning, or on a lack of evidence.")
@click.option("--all", "show_all", is_flag=True, help="Show every warning, not just the first of each kind.")
@click.option("--evidence", is_flag=True, help="List the figures that lack their reason, the largest effect first.")
@click.option("--explain", "code", metavar="CODE", help="Show what a code such as W204 means, and its remedy.")
def command(path: Path | None, request: Callable[[Path], Request], code: str | None, **options: Any) -> Outcome:
    """Read a model and report what is wrong or doubtful in it, or explain a code."""
    if code is None:
        if path is None:
            raise ModelError.of(Code.USAGE, "there is nothing to check", None, "give a MODEL, or `--explain CODE`")
        return _checked(read_model(request(path)), **options)
    if path is not None:  # a status of 0 would pass for a clean check
        help = f"run `hiphops check --explain {code}` by itself"
        raise ModelError.of(Code.USAGE, "`--explain` checks no model", None, help)
    return explained(code)


def _checked(model: Model, *, hazards: tuple[str, ...], strict: bool, show_all: bool, evidence: bool) -> Outcome:
    trees = synthesize(model)
    goals = [name for name in chosen_hazards(model, hazards) if isinstance(model.hazards[name], Goal)]
    # An FMEDA's own results can be audited only by working them out, and that takes no tree.
    diagnostics = analyze_model(model, hazards=goals).diagnostics if goals else trees.diagnostics
    instances = trees.design.instances
    components, connections = len(instances) - 1, sum(len(instance.component.connections) for instance in instances)
    warnings = sum(found.is_open_warning for found in diagnostics)
    modes = [event for event in trees.design.events if event.kind == "failure_mode"]
    total = in_fit(_whole_rate(instance, trees.design) for instance in instances)
    unrated = sum(event.law.rate is None for event in modes)
    gaps = evidence_gaps(whole_analysis(model, hazards=hazards)) if evidence else None
    content: dict[str, Any] = {
        "model": {"name": model.name, "components": components, "connections": connections},
        "failure_modes": {"count": len(modes), "total_fit": total, "without_rate": unrated},
        **(model.saved_counts or {}),
    }
    if gaps is not None:
        content["evidence_gaps"] = Lines(map(_gap_json, gaps))
    rated = counted(len(modes), "failure mode")
    if total:
        rated += f" of {total:,.0f} FIT in all" if total >= 1000 else f" of {total:.4g} FIT in all"
    if unrated:
        rated += f" ({unrated:,} with no rate)"
    sizes = counted(components, "component"), counted(connections, "connection"), rated, counted(warnings, "warning")

    def text() -> Iterator[str]:
        yield f"{heading(model.name)}: {', '.join(sizes)}"
        if gaps is not None:
            yield from _gap_lines(gaps, len(gaps) if show_all else _MOST_GAPS)

    return Outcome(lambda: content, text, diagnostics, FINDING if strict and (warnings or gaps) else DONE, show_all)


def _gap_json(gap: Gap) -> dict[str, Any]:
    about = {"lacks": gap.lacks, "mechanism": gap.mechanism or None, "faults": gap.faults}
    return about | {"rate_fit": gap.rate_fit, "effect": gap.effect} | place_json(gap.span)


def _gap_lines(gaps: list[Gap], most: int) -> Iterator[str]:
    if not gaps:
        yield "Every rate, coverage and safe mode has its reason."
        return
    yield f"{counted(len(gaps), 'statement')} with no reason, by how far SPFM or LFM would move if each were wrong:"
    rows = [("effect", "rate", "lacks", "for", "at")]
    for gap in gaps[:most]:
        faults = gap.faults[0] + (f" and {len(gap.faults) - 1:,} more" if len(gap.faults) > 1 else "")
        subject = f"{gap.mechanism} on {faults}" if gap.mechanism else faults
        place = gap.span.brief if gap.span else ""
        rows.append((f"{gap.effect:.2%}", fit_text(gap.rate_fit), _WANTED[gap.lacks], subject, place))
    yield from columns(rows, ">><<<", header=True)
    if len(gaps) > most:
        yield f"  ... and {len(gaps) - most:,} more; `--all` lists them"


def _whole_rate(instance: Instance, design: Design) -> float:
    """A part's own rate, or else that of its modes, with what they gave up to beta-factor groups."""
    if instance.rate is not None:
        return instance.rate
    modes = (event.law.rate or 0.0 for event in instance.events.values() if event.kind == "failure_mode")
    return sum(modes) + design.given_up.get(instance.label, 0.0)
