"""`hiphops verify`."""

from collections.abc import Iterator
from functools import partial

import click

from ..analysis import whole_analysis
from ..analysis.options import Options
from ..api.verify import DEFAULT_LIMIT, DEFAULT_SAMPLES, VerifyResult, verify_analysis
from ..diagnostics import some_of
from ..model.system import Model
from ..simulation.probability_check import CONFIDENCE
from ..simulation.verification import Verification
from .layout import columns
from .options import max_memory_option, one_model, seed_option
from .running import DONE, FINDING, Outcome, printable, progress, reporting

_PROBABILITY_WORDS = {
    "agrees": "agrees",
    "differs": "DIFFERS",
    "unquantified": "unknown",
    **dict.fromkeys(("too_costly", "too_small", "static_bound"), "not checked"),
}


@click.command("verify")
@reporting
@one_model
@click.option(
    "--limit",
    type=click.IntRange(1),
    default=DEFAULT_LIMIT,
    show_default=True,
    metavar="N",
    help="Check at most N cut sets, and N pairs, of a hazard.",
)
@click.option(
    "--samples",
    type=click.IntRange(0),
    default=DEFAULT_SAMPLES,
    show_default=True,
    metavar="N",
    help="Random sets of faults, or orders of them.",
)
@seed_option
@max_memory_option
def command(
    model: Model, hazards: tuple[str, ...], limit: int, samples: int, seed: int, max_memory: int | None
) -> Outcome:
    """Check the cut sets and the trees against a forward simulation, and the probabilities by a second method."""
    with progress() as show:
        analysis = whole_analysis(model, Options(max_memory=max_memory, progress=show), hazards)
        result = verify_analysis(analysis, limit=limit, samples=samples, seed=seed)
    return Outcome(result.content, partial(_text, result), result.diagnostics, DONE if result.agrees else FINDING)


def _text(result: VerifyResult) -> Iterator[str]:
    header = ("hazard", "cut sets", "single events", "pairs", "random sets", "FMEDA rows", "probability")
    yield from columns([header, *map(_row, result.hazards.values())], "<>>>>><", "", header=True)
    if costly := [hazard for hazard, checks in result.hazards.items() if checks.probability.outcome == "too_costly"]:
        yield printable(f"Variable elimination would cost too much to check the probability of {some_of(costly)}.")
    for hazard, checks in result.hazards.items():
        yield from (printable(f"{hazard}: {line}") for line in (*_remarks(checks), *checks.problems))
    if result.agrees:
        yield "The simulation agrees with all that was checked."
    else:
        yield "The simulation DISAGREES. Please report this."


def _row(checks: Verification) -> list[str]:
    shares = [f"{checked:,} of {total:,}" for checked, total in (checks.cut_sets, checks.singles, checks.pairs)]
    counts = [f"{checks.random_sets:,}", f"{checks.classes:,}"]
    return [checks.hazard, *shares, *counts, _PROBABILITY_WORDS[checks.probability.outcome]]


def _remarks(checks: Verification) -> Iterator[str]:
    """How far the checks of a hazard to which order matters could go."""
    check = checks.probability
    for estimate in check.simulations:
        yield (
            f"computed {estimate.computed:.3e} in {estimate.hours:g} h; {estimate.hits:,} of {estimate.runs:,} random missions "
            f"give {estimate.lower:.3e} to {estimate.upper:.3e} at {CONFIDENCE:.3%}"
        )
    if check.outcome == "too_small":
        yield "its probability is too small for so few missions to check"
    if check.outcome == "static_bound":
        yield "its probability is a static bound, which no simulation can confirm"
    if checks.sets_are_bound:
        yield "some cut sets are those of the static bound, so the only check of them is that none is missing"
