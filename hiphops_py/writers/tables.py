"""The tables that the CSVs, the workbook and the report share."""

from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple, TypeVar

from ..analysis.metrics import in_fit
from ..analysis.results import Analysis, HazardResult
from ..workers import Tell
from .sequences import UPPER_BOUNDS, has_sequences, sequences_text
from .wording import NOT_ANALYSED

Cell = str | int | float | bool | None
T = TypeVar("T")
_ROWS_AT_A_TIME = 5000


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

    def records(self) -> Iterator[dict[str, Cell]]:
        """Each row by the keys of the columns."""
        keys = [column.key for column in self.columns]
        return (dict(zip(keys, row, strict=True)) for row in self.rows)


HAZARD = Column("hazard", "Hazard", width=28)
COMPONENT = Column("component", "Component", width=24)
SEQUENCES = Column("sequences", "Only in the order", width=60)
MODE = Column("failure_mode", "Failure mode", width=20)


@lru_cache(maxsize=2**12)  # like parts have like rates
def fit(rate: float | None) -> float | None:
    return None if rate is None else in_fit([rate])


def joined(events: Iterable[str]) -> str:
    return " AND ".join(events)


def counted_off(rows: Iterable[T], tell: Tell) -> Iterator[T]:
    """The rows, while `tell` hears how many have gone by."""
    for count, row in enumerate(rows, 1):
        if count % _ROWS_AT_A_TIME == 0:
            tell(f"{count:,} rows")
        yield row


def cut_set_table(analysis: Analysis, listed: int | None, hazards: Iterable[HazardResult] | None = None) -> Table:
    def rows() -> Iterator[Sequence[Cell]]:
        for hazard in analysis.hazards.values() if hazards is None else hazards:
            if cut_sets := hazard.cut_sets:
                for cut_set in cut_sets.listed(listed):
                    events = joined(cut_set.events) or "TRUE"
                    yield hazard.name, cut_set.order, cut_set.probability, events, sequences_text(cut_set.orders), None
                shown = cut_sets.count if listed is None else min(listed, cut_sets.count)
                if shown < cut_sets.count or not cut_sets.complete:
                    total = f"{cut_sets.count:,}" if cut_sets.complete else f"more than {cut_sets.count:,}"
                    yield hazard.name, None, None, None, None, f"{shown:,} of {total} cut sets are listed"
            else:
                yield hazard.name, None, None, None, None, "the cut sets were not computed"

    columns = [
        HAZARD,
        Column("order", "Order", "count", 9),
        Column("probability", "Probability", "probability"),
        Column("events", "Events", width=80),
        SEQUENCES,
        Column("note", "Note", width=36),
    ]
    return _with_sequences_if_any(analysis, Table("Cut sets", columns, rows()), UPPER_BOUNDS)


def _with_sequences_if_any(analysis: Analysis, table: Table, note: str = "") -> Table:
    """The table with that note where the order of events matters, and elsewhere without its column of sequences."""
    if has_sequences(analysis):
        return table._replace(note=note)
    place = table.columns.index(SEQUENCES)
    rows = ((*row[:place], *row[place + 1 :]) for row in table.rows)
    return table._replace(columns=[column for column in table.columns if column != SEQUENCES], rows=rows)


def fmea_table(analysis: Analysis) -> Table:
    def rows() -> Iterator[Sequence[Cell]]:
        for event, effects, analysed in analysis.fmea or ():
            fault = event.name, event.part or None, event.mode, event.description or None, fit(event.law.rate)
            for effect in effects:
                hazard = analysis.hazards[effect.hazard]
                assert hazard.workings.covered
                partners = joined(other.name for other in hazard.workings.covered.cut_set(event) if other is not event)
                sequencing = hazard.cut_sets and hazard.cut_sets.sequencing
                order = (
                    sequences_text(sequencing.orders_of(hazard.workings.covered.holding(event))) if sequencing else None
                )
                kind = "direct" if effect.direct else "further"
                yield *fault, hazard.name, hazard.asil, kind, effect.faults, effect.fault_class, partners or None, order
            if not effects:
                yield (
                    *fault,
                    None,
                    None,
                    "none" if analysed else NOT_ANALYSED,
                    None,
                    "safe" if analysed else NOT_ANALYSED,
                    None,
                    None,
                )

    columns = [
        Column("event", "Event", width=28),
        COMPONENT,
        MODE,
        Column("description", "Description", width=28),
        Column("rate_fit", "Rate (FIT)", "fit", 11),
        HAZARD,
        Column("asil", "ASIL", width=8),
        Column("effect", "Effect", width=10),
        Column("faults", "Faults needed", "count", 10),
        Column("class", "Class", width=15),
        Column("together_with", "Together with (fewest faults)", width=42),
        SEQUENCES,
    ]
    table = Table("FMEA", columns, rows(), "", "There are no faults, or the cut sets were not computed.")
    return _with_sequences_if_any(analysis, table)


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
