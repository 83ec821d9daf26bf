"""The cover and the verdicts, with all that a reader must weigh beside them."""

from collections import Counter, defaultdict
from collections.abc import Iterable

from ...analysis.results import Analysis, HazardResult
from ...diagnostics import Code, Diagnostic
from ...version import VERSION
from .. import wording
from ..evidence import document_details
from ..report.overview import Figure, figures_of, is_structural, structure_note, titles_in
from ..tables import Column, Table
from .blocks import Cover, Paragraph
from .excerpts import first_few

_GOAL = Column("hazard", "Goal")
_FINDINGS_SPELT_OUT = 3
_SAID_ALREADY = (Code.UNQUANTIFIED, Code.RESTS_ON_TICKS)
_TOTALS = {
    "safety_related_fit": "Safety-related",
    "single_point_fit": "Single-point",
    "residual_fit": "Residual",
    "multiple_point_fit": "Multiple-point",
    "latent_fit": "Latent",
    "safe_by_order_fit": "Safe only by order",
    "safe_by_silence_fit": "Safe only by silence",
}


def cover(analysis: Analysis) -> Cover:
    """The details that the model does not give keep their rows, to be filled in."""
    model = analysis.model
    details = [
        *document_details(model.document).items(),
        ("Model", f"{model.name}: {model.description}" if model.description else model.name),
        ("Mission time", f"{model.mission_time:,.10g} h"),
        ("Result", _headline(analysis)),
        ("Made with", f"hiphops-py {VERSION}. The tool is not qualified under ISO 26262-8."),
    ]
    return Cover(model.document.title or f"Safety analysis: {model.name}", details, cautions(analysis))


def cautions(analysis: Analysis) -> list[str]:
    return list(filter(None, [*wording.caveats(analysis), structure_note(analysis)]))


def _headline(analysis: Analysis) -> str:
    verdicts = Counter(hazard.verdict for hazard in analysis.worst_first)
    words = {
        "missed": "with a target MISSED",
        "undecided": "undecided",
        "met": "with targets met",
        None: "with no targets",
    }
    goals = ", ".join(f"{wording.counted(count, 'hazard')} {words[verdict]}" for verdict, count in verdicts.items())
    warnings = wording.counted(sum(found.is_open_warning for found in analysis.diagnostics), "open warning")
    accepted = sum(bool(found.accepted) for found in analysis.diagnostics)
    return f"{goals or 'The model has no hazards'}; {warnings}, {accepted:,} accepted"


def verdicts_table(analysis: Analysis) -> Table:
    findings = defaultdict(list)
    for found in analysis.diagnostics:
        findings[found.hazard].append(found)

    hazards, structural = analysis.worst_first, is_structural(analysis)
    lines = [figures_of(hazard, structural) for hazard in hazards]
    titles = titles_in(lines)
    rows = (
        (
            hazard.name,
            wording.verdict_text(hazard),
            *(_shown(line[title]) if title in line else None for title in titles),
            " ".join(reservations(hazard, findings[hazard.name])),
        )
        for hazard, line in zip(hazards, lines, strict=True)
    )
    figures = [Column(title, title, "number") for title in titles]
    columns = [_GOAL, Column("verdict", "Verdict"), *figures, Column("reservations", "To be weighed with it")]
    return Table("Goals and verdicts", columns, rows, "", "The model has no hazards.")


def _shown(figure: Figure) -> str:
    return f"at least {figure.value}" if figure.limit == "incomplete" else figure.value


def verdict_paragraph(analysis: Analysis, hazard: HazardResult) -> Paragraph:
    limits = [*reservations(hazard, analysis.diagnostics), *wording.caveats(analysis)]
    return Paragraph(" ".join([f"Verdict: {wording.verdict_text(hazard)}.", *limits]), "caution" if limits else "plain")


def reservations(hazard: HazardResult, findings: Iterable[Diagnostic]) -> list[str]:
    """What limits this hazard's figures, in sentences. Those of the findings that are about it alone are spelt out."""
    sentences = []
    if hazard.open_warnings:
        sentences.append(f"{wording.counted(hazard.open_warnings, 'open warning')}.")
    if hazard.bounds and hazard.probability is None:
        sentences.append("The analysis reached its limit on states or memory, so the probability has only bounds.")
    if hazard.cut_sets and not hazard.cut_sets.complete:
        sentences.append("The cut sets are incomplete.")
    if unknown := [event.name for event in hazard.events if event.probability is None]:
        names = f": {first_few(unknown, 3)}" if hazard.targets or len(unknown) < len(hazard.events) else ""
        sentences.append(f"{wording.counted(len(unknown), 'event')} unquantified{names}.")
    elif hazard.targets and (
        unrated := [row.event.name for row in hazard.workings.rows if row.event and row.rate is None]
    ):
        sentences.append(f"{wording.counted(len(unrated), 'fault')} with no rate: {first_few(unrated, 3)}.")
    if hazard.own_targets:
        sentences.append("A target is weaker than its ASIL's.")
    own = [found for found in findings if found.hazard == hazard.name and found.code not in _SAID_ALREADY]
    own.sort(key=lambda found: found.severity == "note")
    for found in own[:_FINDINGS_SPELT_OUT]:
        message = found.message.removeprefix(f"hazard `{hazard.name}`: ")
        sentences.append(f"{found.code}{', accepted' if found.accepted else ''}: {message}.")
    if len(own) > _FINDINGS_SPELT_OUT:
        sentences.append(f"{len(own) - _FINDINGS_SPELT_OUT:,} more are listed with the warnings.")
    return sentences


def figures_table(hazards: Iterable[HazardResult]) -> Table:
    rows = ((hazard.name, *row) for hazard in hazards for row in wording.figure_rows(hazard))
    columns = [
        _GOAL,
        Column("figure", "Figure"),
        Column("value", "Value", "number"),
        Column("target", "Target", "number"),
        Column("outcome", "Outcome"),
        Column("remark", "Remark"),
    ]
    return Table("Figures against their targets", columns, rows)


def rate_totals_table(hazard: HazardResult) -> Table:
    columns = [Column(key, f"{title} (FIT)", "fit") for key, title in _TOTALS.items()]
    return Table("Rates", columns, [[getattr(hazard.metrics, key) for key in _TOTALS]])
