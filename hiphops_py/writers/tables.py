"""The tables that the CSVs, the workbook and the report share."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from ..analysis.fmeda import Row
from ..analysis.metrics import in_fit
from ..analysis.results import Analysis, HazardResult
from ..annotations.provenance import facts_of
from .wording import NOT_ANALYSED

Cell = str | int | float | bool | None


class Column(NamedTuple):
    """`key` heads a CSV and `title` a sheet. `kind` is text, count, amount, fit, percent, probability, reliability or number."""

    key: str
    title: str
    kind: str = "text"
    width: int = 14


class Table(NamedTuple):
    title: str
    columns: Sequence[Column]
    rows: Iterable[Sequence[Cell]]
    note: str = ""
    if_empty: str = ""


HAZARD = Column("hazard", "Hazard", width=28)
COMPONENT = Column("component", "Component", width=24)
MODE = Column("failure_mode", "Failure mode", width=20)


def fit(rate: float | None) -> float | None:
    return None if rate is None else in_fit([rate])


def joined(events: Iterable[str]) -> str:
    return " AND ".join(events)


def cut_set_table(analysis: Analysis, listed: int | None) -> Table:
    def rows() -> Iterator[Sequence[Cell]]:
        for hazard in analysis.hazards.values():
            if cut_sets := hazard.cut_sets:
                for cut_set in cut_sets.listed(listed):
                    yield hazard.name, cut_set.order, cut_set.probability, joined(cut_set.events) or "TRUE", None
                shown = cut_sets.count if listed is None else min(listed, cut_sets.count)
                if shown < cut_sets.count or not cut_sets.complete:
                    total = f"{cut_sets.count:,}" if cut_sets.complete else f"more than {cut_sets.count:,}"
                    yield hazard.name, None, None, None, f"{shown:,} of {total} cut sets are listed"
            else:
                yield hazard.name, None, None, None, "the cut sets were not computed"

    columns = [
        HAZARD,
        Column("order", "Order", "count", 9),
        Column("probability", "Probability", "probability"),
        Column("events", "Events", width=80),
        Column("note", "Note", width=36),
    ]
    return Table("Cut sets", columns, rows())


def fmea_table(analysis: Analysis) -> Table:
    def rows() -> Iterator[Sequence[Cell]]:
        for event, effects, analysed in analysis.fmea or ():
            fault = event.name, event.part or None, event.mode, event.description or None, fit(event.law.rate)
            for effect in effects:
                hazard = analysis.hazards[effect.hazard]
                assert hazard.workings.covered
                partners = joined(other.name for other in hazard.workings.covered.cut_set(event) if other is not event)
                kind = "direct" if effect.direct else "further"
                yield *fault, hazard.name, hazard.asil, kind, effect.faults, effect.fault_class, partners or None
            if not effects:
                yield (
                    *fault,
                    None,
                    None,
                    "none" if analysed else NOT_ANALYSED,
                    None,
                    "safe" if analysed else NOT_ANALYSED,
                    None,
                )

    columns = [
        Column("event", "Event", width=30),
        COMPONENT,
        MODE,
        Column("description", "Description", width=28),
        Column("rate_fit", "Rate (FIT)", "fit", 11),
        HAZARD,
        Column("asil", "ASIL", width=8),
        Column("effect", "Effect", width=10),
        Column("faults", "Faults needed", "count", 10),
        Column("class", "Class", width=15),
        Column("together_with", "Together with (fewest faults)", width=50),
    ]
    return Table("FMEA", columns, rows(), "", "There are no faults, or the cut sets were not computed.")


def importance_table(analysis: Analysis) -> Table:
    rows = (
        (hazard.name, *event)
        for hazard in analysis.hazards.values()
        for event in sorted(hazard.events, key=lambda event: -(event.criticality or 0))
    )
    columns = [
        HAZARD,
        Column("event", "Event", width=36),
        Column("kind", "Kind"),
        Column("probability", "Probability", "probability"),
        Column("birnbaum", "Birnbaum", "probability"),
        Column("criticality", "Criticality", "percent"),
        Column("fussell_vesely", "Fussell-Vesely", "percent", 16),
        Column("raw", "RAW", "number"),
        Column("rrw", "RRW", "number"),
    ]
    return Table("Importance", columns, rows)


FMEDA_COLUMNS = [
    COMPONENT,
    Column("component_fit", "Component rate (FIT)", "fit", 12),
    Column("safety_related", "Safety-related", width=9),
    MODE,
    Column("share", "Share of rate", "percent", 10),
    Column("violates_alone", "Violates the goal with no mechanism", width=13),
    Column("mechanism", "Mechanism that prevents it", width=17),
    Column("dc_single", "Coverage", "percent", 11),
    Column("single_point_or_residual_fit", "Single-point or residual (FIT)", "fit", 13),
    Column("violates_with_another", "Violates the goal with another fault", width=13),
    Column("latent_mechanism", "Mechanism that reveals it", width=17),
    Column("dc_latent", "Latent coverage", "percent", 11),
    Column("latent_fit", "Latent (FIT)", "fit", 11),
    Column("class", "Class", width=15),
    Column("reason", "Reason", width=46),
    Column("cut_set", "Cut set behind it", width=46),
]
FMEDA_PLACES = [
    Column("rate_stated_at", "Rate stated at", width=24),
    Column("coverage_stated_at", "Coverage stated at", width=24),
]


def fmeda_cells(hazard: HazardResult, row: Row) -> list[Cell]:
    """The 13 customary columns, then the class, its reason and the cut set behind it."""
    alone = row.fault_class in ("single_point", "residual")
    paired = row.fault_class in ("residual", "multiple_point")
    event = row.event
    share = None if row.given_rate is None else row.given_rate / row.part_rate if row.part_rate else 0.0
    cut_set = hazard.workings.cut_set_of(event) if event and event in hazard.workings.roles else []
    return [
        row.part,
        fit(row.part_rate) if row.part_rate or row.rate is not None else None,
        "yes" if row.safety_related else "no",
        event.mode if event else "(rest of the rate)",
        share and float(f"{share:.13g}"),
        "X" if alone else None,
        ", ".join(claim.mechanism for claim in row.cover.single) or None if alone else None,
        round(1 - row.escapes, 14) if alone else None,
        fit(row.unprotected) if alone and row.rate is not None else None,
        "X" if paired else None,
        row.latent_mechanism or None if paired else None,
        row.dc_latent if paired else None,
        fit(row.latent) if paired and row.rate is not None else None,
        row.fault_class,
        _reason(row),
        joined(other.name for other in cut_set) or None,
    ]


def fmeda_places(analysis: Analysis, row: Row) -> list[Cell]:
    """Where the row's figures were stated, as `hiphops show` names them. A share has its part's rate beside it."""
    spans = [row.event.span] if row.event else []
    if not row.event or (row.event.kind == "failure_mode" and row.event.part):
        part = analysis.parts.instance(row.part).component
        if not row.event or part.failure_modes[row.event.mode].law.share is not None:
            spans += [fact.stated.span for fact in facts_of(part, ("rate",))]
    claims = [claim.entry.places.get("dc_single") or claim.entry.place for claim in row.cover.single]
    claims += [claim.entry.places.get("dc_latent") or claim.entry.place for claim in row.cover.latent[:1]]
    return ["; ".join(dict.fromkeys(span.brief for span in own if span)) or None for own in (spans, claims)]


def _reason(row: Row) -> str:
    unseen = "; it breaks the mechanism that should reveal it" if row.cover.latent and not row.latent_mechanism else ""
    if row.fault_class == "single_point":
        return "Causes the hazard alone, and no mechanism covers it"
    if row.fault_class == "residual":
        escape = "but it breaks the mechanism that covers it" if row.escapes == 1 else "unless the mechanism catches it"
        return f"Causes the hazard alone, {escape}{unseen}"
    if row.fault_class == "multiple_point":
        return f"Causes the hazard with one other fault{unseen}"
    if row.safe_by:
        return (
            "Safe only because it needs three faults or more"
            if row.safe_by == "order"
            else "Safe only because nothing is said of it"
        )
    return "In no cut set of this hazard"


def fmeda_note(analysis: Analysis) -> str:
    return "" if analysis.lists_unrelated_parts else "Parts that are not safety-related for a goal are not listed."


def fmeda_table(analysis: Analysis) -> Table:
    rows = (
        (hazard.name, *fmeda_cells(hazard, row), *fmeda_places(analysis, row))
        for hazard in analysis.hazards.values()
        for row in analysis.fmeda(hazard)
    )
    return Table("FMEDA", [HAZARD, *FMEDA_COLUMNS, *FMEDA_PLACES], rows, fmeda_note(analysis))
