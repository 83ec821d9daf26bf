"""`verify`: check the results by independent methods."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from ..analysis import whole_analysis
from ..analysis.options import Options
from ..analysis.results import Analysis
from ..diagnostics import Code, ModelError
from ..model.quantities import parse_bytes
from ..simulation import verification
from ..simulation.verification import Verification
from . import ModelLike, model_with_trees
from .arguments import Names, names, optional, whole_number
from .jobs import JobResult, Row, Tables, flat

DEFAULT_LIMIT = 50_000
DEFAULT_SAMPLES = 20_000


@dataclass(frozen=True, kw_only=True)
class VerifyResult(JobResult):
    """`agrees` says that no check found a problem. `hazards` says by name how much was checked."""

    agrees: bool
    hazards: dict[str, Verification] = field(repr=False)

    def content(self) -> dict[str, Any]:
        return {"agrees": self.agrees, "hazards": list(map(_hazard_content, self.hazards.values()))}

    def _tables(self) -> Tables:
        return {"hazards": self._hazards}

    def _hazards(self) -> Iterator[Row]:
        for hazard, checks in self.hazards.items():
            yield {
                "hazard": hazard,
                **flat(_counts(checks)),
                "probability": checks.probability.outcome,
                "sets_are_bound": checks.sets_are_bound,
                "problems": len(checks.problems),
            }


def verify(
    model: ModelLike,
    *,
    hazards: Names | None = None,
    limit: int = DEFAULT_LIMIT,
    samples: int = DEFAULT_SAMPLES,
    seed: int = 0,
    max_memory: int | str | None = None,
) -> VerifyResult:
    """Whether forward simulation agrees with the cut sets, and a second method with the probabilities.

    The arguments are the options of `hiphops verify`.
    """
    limit, samples = whole_number("limit", limit, least=1), whole_number("samples", samples)
    seed, options = whole_number("seed", seed), Options(max_memory=optional("max_memory", max_memory, parse_bytes))
    analysis = whole_analysis(model_with_trees(model, "verify"), options, names("hazards", hazards))
    return verify_analysis(analysis, limit=limit, samples=samples, seed=seed)


def verify_analysis(analysis: Analysis, *, limit: int, samples: int, seed: int) -> VerifyResult:
    if not analysis.hazards:
        raise ModelError.of(Code.MISSING, "the model has no hazards, so there is nothing to verify")
    hazards = {checks.hazard: checks for checks in verification.verify(analysis, limit, samples, seed)}
    agrees = not any(checks.problems for checks in hazards.values())
    return VerifyResult(agrees=agrees, hazards=hazards, diagnostics=analysis.diagnostics)


def _counts(checks: Verification) -> dict[str, Any]:
    counted = {"cut_sets": checks.cut_sets, "singles": checks.singles, "pairs": checks.pairs}
    return {
        **{name: {"checked": checked, "total": total} for name, (checked, total) in counted.items()},
        "random_sets": checks.random_sets,
        "classes": checks.classes,
    }


def _hazard_content(checks: Verification) -> dict[str, Any]:
    probability = checks.probability._asdict()
    if simulations := probability.pop("simulations"):
        probability["simulations"] = [estimate._asdict() for estimate in simulations]
    content = {"name": checks.hazard, **_counts(checks), "problems": checks.problems, "probability": probability}
    if checks.sets_are_bound:
        content["sets_are_bound"] = True
    return content
