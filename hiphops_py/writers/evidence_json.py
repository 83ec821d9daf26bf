"""What the user said to justify the figures. It is text for a reader, so `diff` and snapshots leave it out."""

from dataclasses import asdict
from typing import Any

from ..analysis.metrics import in_fit
from ..model.system import Document
from ..synthesis.design import Design
from ..synthesis.instances import Instance
from ..synthesis.stress import NO_STRESS


def evidence_content(design: Design) -> dict[str, Any]:
    """Only the parts of which something is said are listed."""
    model = design.model
    document = {key: text or None for key, text in vars(model.document).items()}
    return {
        "document": None if model.document == Document() else document,
        "mission_profile": [asdict(phase) for phase in model.mission_profile] or None,
        "goals": (
            {
                "name": name,
                "description": hazard.description or None,
                "safe_state": hazard.safe_state or None,
                "ftti": hazard.ftti,
                "requirements": list(hazard.requirements),
            }
            for name, hazard in model.hazards.items()
        ),
        "parts": filter(None, map(_part, design.instances)),
        "mechanisms": (
            {
                "name": name,
                "description": mechanism.description or None,
                "rationale": mechanism.rationale or None,
                "requirements": list(mechanism.requirements),
            }
            for name, mechanism in model.mechanisms.items()
        ),
        "coverages": (
            {"event": claim.event.name, "mechanism": claim.mechanism, "hazards": claim.hazards, "rationale": reason}
            for claim in design.claims
            if (reason := claim.entry.rationale)
        ),
    }


def _part(instance: Instance) -> dict[str, Any] | None:
    part, stress = instance.component, instance.stress
    modes = [
        {"name": name, "source": mode.source or None, "safe_reason": part.safe_reasons.get(name)}
        for name, mode in part.failure_modes.items()
        if mode.source or name in part.safe_reasons
    ]
    rates = [mode.law.rate for mode in part.failure_modes.values() if mode.law.rate is not None]
    base = part.rate if part.rate is not None else sum(rates) if rates else None
    if not (modes or part.source or part.designator or (base is not None and stress is not NO_STRESS)):
        return None
    return {
        "name": instance.label,
        "type": part.type or None,
        "designator": part.designator or None,
        "source": part.source or None,
        "base_rate_fit": None if base is None else in_fit([base]),
        "temperature_factor": stress.temperature_factor,
        "factor": stress.factor,
        "rate_fit": None if base is None else in_fit([base * stress.total]),
        "modes": modes,
    }
