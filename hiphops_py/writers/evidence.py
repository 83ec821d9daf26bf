"""What the figures rest on: the document's details, the goals' wording, the mechanisms and the mission profile."""

from collections.abc import Iterator, Sequence

from ..analysis.results import Analysis
from ..model.system import Document, Model
from ..synthesis.instances import Instance
from .fmeda_table import rationale_of
from .tables import COMPONENT, Cell, Column, Table, fit
from .wording import duration, verdict_text


def document_details(document: Document) -> dict[str, str]:
    return {
        "Document number": document.number,
        "Revision": document.revision,
        "Author": document.author,
        "Date": document.date,
    }


def goals_table(analysis: Analysis) -> Table:
    def rows() -> Iterator[Sequence[Cell]]:
        for name, result in analysis.hazards.items():
            goal = analysis.model.hazards[name]
            wording = goal.description, result.asil, goal.safe_state, duration(goal.ftti), ", ".join(goal.requirements)
            yield name, *wording, verdict_text(result)

    columns = [
        Column("hazard", "Goal", width=24),
        Column("description", "Wording", width=66),
        Column("asil", "ASIL", width=7),
        Column("safe_state", "Safe state", width=36),
        Column("ftti", "FTTI", width=10),
        Column("requirements", "Requirements", width=22),
        Column("verdict", "Verdict, as analysed", width=28),
    ]
    return Table("Safety goals", columns, rows())


def mechanisms_table(analysis: Analysis) -> Table:
    """One row for each fault that a mechanism covers, and one for a mechanism that covers none."""
    model = analysis.model
    columns = [
        Column("mechanism", "Mechanism", width=20),
        Column("description", "Description", width=24),
        Column("fails_when", "Fails when", width=22),
        Column("event", "Covers", width=22),
        Column("dc_single", "Coverage", "percent", 9),
        Column("dc_latent", "Latent coverage", "percent", 9),
        Column("hazards", "For hazards", width=12),
        Column("interval", "Interval", width=9),
        Column("handling_time", "Handling time", width=10),
        Column("perceived", "Perceived", width=10),
        Column("requirements", "Requirements", width=14),
        Column("rationale", "Rationale", width=46),
        Column("place", "Stated at", width=16),
    ]

    def about(name: str) -> dict[str, Cell]:
        mechanism = model.mechanisms[name]
        failure = str(mechanism.fails_when or "not stated, so never")
        return {
            "mechanism": name,
            "description": mechanism.description,
            "fails_when": None if model.rests_on_ticks else failure,
            "handling_time": duration(mechanism.handling_time),
            "perceived": "yes" if mechanism.perceived else "no",
            "requirements": ", ".join(mechanism.requirements),
            "rationale": mechanism.rationale,
        }

    def rows() -> Iterator[dict[str, Cell]]:
        claims, mechanisms = analysis.trees.design.claims, {name: about(name) for name in sorted(model.mechanisms)}
        for claim in claims:
            yield mechanisms[claim.mechanism] | {
                "event": claim.event.name,
                "dc_single": claim.entry.dc_single,
                "dc_latent": claim.entry.dc_latent,
                "hazards": "all" if claim.hazards is None else ", ".join(claim.hazards),
                "interval": duration(claim.entry.interval),
                "rationale": rationale_of(model, claim),
                "place": claim.entry.place.brief if claim.entry.place else None,
            }
        covering = {claim.mechanism for claim in claims}
        yield from (row | {"event": "(nothing)"} for name, row in mechanisms.items() if name not in covering)

    cells = ([row.get(column.key) for column in columns] for row in rows())
    return Table("Mechanisms", columns, cells, "", "The model has no safety mechanisms.")


def scales_rates(analysis: Analysis) -> bool:
    """Whether there is a mission profile, or a factor on some part's rate."""
    instances = analysis.trees.design.instances
    return bool(analysis.model.mission_profile) or any(instance.stress.total != 1 for instance in instances)


def profile_table(model: Model) -> Table:
    rows = (
        (phase.description or f"Phase {number}", phase.share, phase.share * model.mission_time, phase.temperature)
        for number, phase in enumerate(model.mission_profile, 1)
    )
    columns = [
        Column("phase", "Phase"),
        Column("share", "Share of the mission", "percent"),
        Column("hours", "Hours", "amount"),
        Column("temperature", "Temperature (°C)", "amount"),
    ]
    return Table("Mission profile", columns, rows)


def rates_table(analysis: Analysis) -> Table:
    def rows() -> Iterator[Sequence[Cell]]:
        for instance in sorted(analysis.trees.design.instances, key=lambda instance: instance.label):
            if (base := _base_rate(instance)) is not None:
                part, stress = instance.component, instance.stress
                heat = stress.reference_temperature, stress.activation_energy, stress.temperature_rise or None
                result = stress.temperature_factor, stress.factor, fit(base * stress.total)
                yield instance.label, fit(base), *heat, *result, part.type, part.designator, part.source

    columns = [
        COMPONENT._replace(title="Part", width=28),
        Column("base_fit", "Base rate (FIT)", "fit"),
        Column("reference_temperature", "Reference temperature (°C)", "amount"),
        Column("activation_energy", "Activation energy (eV)", "amount"),
        Column("temperature_rise", "Temperature rise (K)", "amount", 13),
        Column("temperature_factor", "Temperature factor", "number"),
        Column("factor", "Other factor", "number"),
        Column("mission_fit", "Rate in the mission (FIT)", "fit"),
        Column("part_type", "Part type", width=16),
        Column("part_designator", "Designator", width=12),
        Column("rate_source", "Source of the base rate", width=60),
    ]
    note = (
        "Rate in the mission = base rate × temperature factor × other factor. The temperature factor is the mean, over "
        "the phases, of exp(Ea/k × (1/T reference − 1/(T + rise))), in kelvin."
    )
    return Table("Rates of the parts", columns, rows(), note)


def _base_rate(instance: Instance) -> float | None:
    """As given for the part, or else the sum of those given for its modes."""
    part = instance.component
    of_modes = [mode.law.rate for mode in part.failure_modes.values() if mode.law.rate is not None]
    return sum(of_modes) if part.rate is None and of_modes else part.rate
