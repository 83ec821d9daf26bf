"""The FMEDA's columns and cells, with the evidence for each figure."""

from operator import itemgetter

from ..analysis.fmeda import Row
from ..analysis.results import Analysis, HazardResult
from ..model.system import BLANK, Component, Model
from ..synthesis.coverage import Claim
from .reasons import Reasons
from .tables import HAZARD, Cell, Column, Table, fit, joined
from .wording import NOT_ANALYSED

CUSTOMARY_COLUMNS = [
    Column("component", "Component", width=15),
    Column("component_fit", "Component rate (FIT)", "fit", 11),
    Column("safety_related", "Safety-related", width=9),
    Column("failure_mode", "Failure mode", width=13),
    Column("share", "Share of rate", "percent", 8),
    Column("violates_alone", "Violates the goal with no mechanism", width=11),
    Column("mechanism", "Mechanism that prevents it", width=14),
    Column("dc_single", "Coverage", "percent", 9),
    Column("single_point_or_residual_fit", "Single-point or residual (FIT)", "fit", 10),
    Column("violates_with_another", "Violates the goal with another fault", width=11),
    Column("latent_mechanism", "Mechanism that reveals it", width=14),
    Column("dc_latent", "Latent coverage", "percent", 9),
    Column("latent_fit", "Latent (FIT)", "fit", 10),
]
FMEDA_COLUMNS = [
    *CUSTOMARY_COLUMNS,
    Column("class", "Class", width=15),
    Column("reason", "Reason", width=32),
    Column("cut_set", "Cut set behind it", width=46),
    Column("rate_stated_at", "Rate stated at", width=24),
    Column("coverage_stated_at", "Coverage stated at", width=24),
    Column("part_type", "Part type", width=10),
    Column("part_designator", "Designator", width=11),
    Column("transient", "Transient", width=10),
    Column("safe_fraction", "Safe fraction", "percent", 8),
    Column("common_cause_share", "Share in a common cause", "percent", 8),
    Column("perceived", "Perceived", width=11),
    Column("rate_source", "Source of the rate", width=54),
    Column("coverage_rationale", "Rationale for the coverage", width=76),
    Column("safe_reason", "Why it is declared safe", width=54),
]


def fmeda_table(analysis: Analysis, reasons: Reasons) -> Table:
    in_order = itemgetter(*(column.key for column in FMEDA_COLUMNS))
    rows = (
        (hazard.name, *in_order(fmeda_cells(analysis, hazard, row, reasons)))
        for hazard in analysis.hazards.values()
        for row in analysis.fmeda(hazard)
    )
    return Table("FMEDA", [HAZARD, *FMEDA_COLUMNS], rows, fmeda_note(analysis))


def fmeda_note(analysis: Analysis) -> str:
    if not analysis.lists_unrelated_parts:
        return "Parts that are not safety-related for a goal are not listed."
    if any(hazard.assumed for hazard in analysis.model.hazards.values()):
        return "The assumed loss of a block lists only the parts that can cause it."
    return ""


def fmeda_cells(analysis: Analysis, hazard: HazardResult, row: Row, reasons: Reasons) -> dict[str, Cell]:
    """The row's cells, by the keys of FMEDA_COLUMNS."""
    cells = reasons.common_cells.of(row, _common_cells, analysis, reasons).copy()
    cells["reason"] = reasons.of(hazard, row)
    if row.event and row.event in hazard.workings.roles and not analysis.model.rests_on_ticks:
        cells["cut_set"] = joined([other.name for other in hazard.workings.cut_set_of(row.event)]) or None
    return cells


def _common_cells(row: Row, analysis: Analysis, reasons: Reasons) -> dict[str, Cell]:
    """With the reason and the cut set left empty, since those depend on the hazard."""
    event, part = row.event, _part_of(analysis, row)
    mode = part.failure_modes.get(event.mode) if event else None
    return _customary_cells(row) | {
        "class": row.fault_class if row.analysed else NOT_ANALYSED,
        "reason": None,
        "cut_set": None,
        **_places(part, row, reasons),
        "part_type": part.type or None,
        "part_designator": part.designator or None,
        "transient": _yes_or_no(bool(event and event.transient)),
        "safe_fraction": row.safe_fraction or None,
        "common_cause_share": row.common_cause_share or None,
        "perceived": "yes" if row.perceived and _is_paired(row) else None,
        "rate_source": _source(part.source, mode.source if mode else ""),
        "coverage_rationale": _rationales(analysis.model, row),
        "safe_reason": part.safe_reasons.get(event.mode) if event else None,
    }


def rationale_of(model: Model, claim: Claim) -> str:
    return claim.entry.rationale or model.mechanisms[claim.mechanism].rationale


def _is_alone(row: Row) -> bool:
    return row.fault_class in ("single_point", "residual")


def _is_paired(row: Row) -> bool:
    return row.fault_class in ("residual", "multiple_point")


def _yes_or_no(holds: bool) -> str:
    return "yes" if holds else "no"


def _customary_cells(row: Row) -> dict[str, Cell]:
    cells: dict[str, Cell] = dict.fromkeys(column.key for column in CUSTOMARY_COLUMNS)
    is_rated = row.rate is not None
    cells["component"] = row.part
    cells["safety_related"] = _yes_or_no(row.safety_related)
    cells["failure_mode"] = row.event.mode if row.event else "(rest of the rate)"
    if row.part_rate or is_rated:
        cells["component_fit"] = fit(row.part_rate)
    if row.given_rate is not None:
        cells["share"] = float(f"{row.given_rate / row.part_rate:.13g}") if row.part_rate else 0.0
    if _is_alone(row):
        cells["violates_alone"] = "X"
        cells["mechanism"] = ", ".join(claim.mechanism for claim in row.cover.single) or None
        cells["dc_single"] = round(1 - row.escapes, 14)
        cells["single_point_or_residual_fit"] = fit(row.unprotected) if is_rated else None
    if _is_paired(row):
        cells["violates_with_another"] = "X"
        cells["latent_mechanism"] = row.latent_mechanism or None
        cells["dc_latent"] = row.dc_latent
        cells["latent_fit"] = fit(row.latent) if is_rated else None
    return cells


def _part_of(analysis: Analysis, row: Row) -> Component:
    """A common cause belongs to no part."""
    if row.event and row.event.kind != "failure_mode":
        return BLANK
    return analysis.parts.instance(row.event.part if row.event else row.part).component


def _source(of_part: str, of_mode: str) -> str | None:
    """Both count, since a mode's share and its part's rate may come from different handbooks."""
    if of_part and of_mode and of_part != of_mode:
        return f"{of_part}; this mode: {of_mode}"
    return of_mode or of_part or None


def _rationales(model: Model, row: Row) -> str | None:
    """Of the claims that the row takes credit for. Where there are several, each has its mechanism's name."""
    claims = list(row.cover.single) if _is_alone(row) else []
    if _is_paired(row):
        claims += [claim for claim in row.cover.latent if claim.mechanism == row.latent_mechanism]
    texts = {claim.mechanism: rationale_of(model, claim) for claim in claims}
    named = [f"{name}: {text}" if len(texts) > 1 else text for name, text in texts.items() if text]
    return "; ".join(named) or None


def _places(part: Component, row: Row, reasons: Reasons) -> dict[str, Cell]:
    """Where the row's figures were stated, as `hiphops show` names them. A share has its part's rate beside it."""
    rates = [row.event.span] if row.event else []
    mode = part.failure_modes.get(row.event.mode) if row.event else None
    if not row.event or (mode and mode.law.share is not None):
        rates += reasons.places_of_the_rate(part)
    claims = [claim.entry.places.get("dc_single") or claim.entry.place for claim in row.cover.single]
    claims += [claim.entry.places.get("dc_latent") or claim.entry.place for claim in row.cover.latent[:1]]
    return {
        key: "; ".join(dict.fromkeys(span.brief for span in spans if span)) or None
        for key, spans in (("rate_stated_at", rates), ("coverage_stated_at", claims))
    }
