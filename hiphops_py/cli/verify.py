"""`hiphops verify`."""

from collections.abc import Iterator
from typing import Any

import click

from ..analysis import whole_analysis
from ..analysis.options import Options
from ..diagnostics import Code, ModelError, some_of
from ..model.system import Model
from ..simulation.probability_check import CONFIDENCE, ProbabilityCheck
from ..simulation.verification import Verification, verify
from .layout import columns
from .options import max_memory_option, one_model, seed_option
from .running import DONE, FINDING, Outcome, printable, progress, reporting

_COUNTED = ("cut_sets", "singles", "pairs")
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
    default=50_000,
    show_default=True,
    metavar="N",
    help="Check at most N cut sets, and N pairs, of a hazard.",
)
@click.option(
    "--samples",
    type=click.IntRange(0),
    default=20_000,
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
        results = verify(analysis, limit, samples, seed)
    if not results:
        raise ModelError.of(Code.MISSING, "the model has no hazards, so there is nothing to verify")
    agrees = not any(result.problems for result in results)

    def content() -> dict[str, Any]:
        listed = [
            {"name": result.hazard}
            | {key: dict(zip(("checked", "total"), getattr(result, key), strict=True)) for key in _COUNTED}
            | {"random_sets": result.random_sets, "classes": result.classes, "problems": result.problems}
            | {"probability": _probability_json(result.probability)}
            | ({"sets_are_bound": True} if result.sets_are_bound else {})
            for result in results
        ]
        return {"agrees": agrees, "hazards": listed}

    def text() -> Iterator[str]:
        rows = [("hazard", "cut sets", "single events", "pairs", "random sets", "FMEDA rows", "probability")]
        for result in results:
            sets, singles, pairs = ("{:,} of {:,}".format(*getattr(result, key)) for key in _COUNTED)
            counts = sets, singles, pairs, f"{result.random_sets:,}", f"{result.classes:,}"
            rows.append((result.hazard, *counts, _PROBABILITY_WORDS[result.probability.outcome]))
        yield from columns(rows, "<>>>>><", "", header=True)
        if costly := [result.hazard for result in results if result.probability.outcome == "too_costly"]:
            yield printable(f"Variable elimination would cost too much to check the probability of {some_of(costly)}.")
        for result in results:
            yield from (printable(f"{result.hazard}: {line}") for line in (*_remarks(result), *result.problems))
        yield (
            "The simulation agrees with all that was checked."
            if agrees
            else "The simulation DISAGREES. Please report this."
        )

    return Outcome(content, text, analysis.diagnostics, DONE if agrees else FINDING)


def _probability_json(check: ProbabilityCheck) -> dict[str, Any]:
    content = check._asdict()
    if simulations := content.pop("simulations"):
        content["simulations"] = [own._asdict() for own in simulations]
    return content


def _remarks(result: Verification) -> Iterator[str]:
    """How far the checks of a hazard to which order matters could go."""
    check = result.probability
    for own in check.simulations:
        yield (
            f"computed {own.computed:.3e} in {own.hours:g} h; {own.hits:,} of {own.runs:,} random missions "
            f"give {own.lower:.3e} to {own.upper:.3e} at {CONFIDENCE:.3%}"
        )
    if check.outcome == "too_small":
        yield "its probability is too small for so few missions to check"
    if check.outcome == "static_bound":
        yield "its probability is a static bound, which no simulation can confirm"
    if result.sets_are_bound:
        yield "some cut sets are those of the static bound, so the only check of them is that none is missing"
