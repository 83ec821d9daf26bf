"""What a study says of the hazards to which the order of events matters."""

from collections.abc import Iterable

from ..analysis.results import HazardResult
from ..diagnostics import Code, Diagnostic, some_of


def is_temporal(hazard: HazardResult) -> bool:
    return bool(hazard.cut_sets and hazard.cut_sets.sequencing)


def order_notes(hazards: Iterable[HazardResult], consequence: str) -> list[Diagnostic]:
    """One note that names those among the hazards, if there are any."""
    if names := [hazard.name for hazard in hazards if is_temporal(hazard)]:
        return [Diagnostic(Code.STUDY_IGNORES_ORDER, f"the order of events matters to {some_of(names)}; {consequence}")]
    return []
