"""Why a row of an FMEDA has its class, in words."""

from ..analysis.fmeda import Row, SafeBy
from ..analysis.results import Analysis, HazardResult
from ..analysis.travel import MOST_ENDS, Stop, Travel, WayEnd
from ..annotations.provenance import facts_of
from ..diagnostics import Span
from ..model.system import Component
from ..synthesis.events import Event
from .row_memo import RowMemo
from .tables import Cell

_IN_NO_CUT_SET = "In no cut set of this hazard"
_NOT_NEEDED = "Reaches this hazard's logic, but no minimal cut set needs it"
_MOST_RECEIVERS = 2


class Reasons:
    """One serves all the files of an analysis, so that deviations are followed, and like rows worded, only once."""

    def __init__(self, analysis: Analysis) -> None:
        self._is_of_a_board = analysis.trees.design.is_of_a_board
        self._rests_on_ticks = analysis.model.rests_on_ticks
        self._travel = Travel(analysis.trees.design)
        self._in_tree = {name: set(hazard.workings.events) for name, hazard in analysis.hazards.items()}
        self.common_cells: RowMemo[dict[str, Cell]] = RowMemo()  # those that do not depend on the hazard
        self._ways: dict[tuple[Event, tuple[str, ...]], str] = {}  # by a fault and the mechanisms that it breaks
        # By the identity of a part, which the analysis keeps alive.
        self._rate_places: dict[int, list[Span | None]] = {}

    def places_of_the_rate(self, part: Component) -> list[Span | None]:
        if id(part) not in self._rate_places:
            self._rate_places[id(part)] = [fact.stated.span for fact in facts_of(part, ("rate",))]
        return self._rate_places[id(part)]

    def of(self, hazard: HazardResult, row: Row) -> str:
        if self._rests_on_ticks and not row.analysed:
            return "Not ticked, in a part that the sheet has not fully analysed"
        if self._rests_on_ticks:
            return "Not ticked in the sheet" if row.fault_class == "safe" else "As ticked in the sheet"
        if row.fault_class != "safe":
            return _harmful(row)
        if not row.analysed:
            return "No hazard reads its block" if self._is_of_a_board else "Reaches a path that could not be followed"
        if row.safe_by is SafeBy.ORDER:
            return "Safe only because it needs three faults or more"
        if row.safe_by or not row.event:
            return "Safe only because nothing is said of it"
        return self._safe(hazard.name, row.event, row.breaks)

    def _safe(self, hazard: str, event: Event, breaks: tuple[str, ...]) -> str:
        if event in self._in_tree[hazard]:
            return _NOT_NEEDED
        ends = self._travel.ends(event)
        if ends is None:
            return _IN_NO_CUT_SET
        if not ends:
            return "Causes no deviation at any output"
        if any((end.stop, end.name) == (Stop.HAZARD, hazard) for end in ends):
            return _NOT_NEEDED
        if (event, breaks) not in self._ways:
            self._ways[event, breaks] = self._ways_in_words(ends, breaks)
        return self._ways[event, breaks]

    def _ways_in_words(self, ends: tuple[WayEnd, ...], breaks: tuple[str, ...]) -> str:
        ways = [self._way(end, breaks) for end in ends[:MOST_ENDS]]
        if len(ends) > MOST_ENDS:
            ways.append("no other way reaches this hazard")
        text = "; ".join(ways)
        return text[0].upper() + text[1:]

    def _way(self, end: WayEnd, breaks: tuple[str, ...]) -> str:
        stop = f"breaks {end.name}" if end.stop is Stop.MECHANISM and end.name in breaks else self._stop(end)
        return f"travels to {end.last}, which {stop}" if end.last else f"it {stop}"

    def _stop(self, end: WayEnd) -> str:
        if end.stop is not Stop.UNREAD:
            return {
                Stop.HAZARD: f"feeds another hazard, {end.name}",
                Stop.MECHANISM: f"feeds the failure of {end.name}",
                Stop.NEEDS_THE_IMPOSSIBLE: "acts only with something that cannot occur",
                Stop.NEGATED: "is read only under a NOT",
                Stop.LOOP: "stays in a loop that nothing else reads",
            }[end.stop]
        assert end.last
        if receivers := self._travel.receivers(end.last):
            names = " or ".join(instance.label for instance in receivers[:_MOST_RECEIVERS])
            others = len(receivers) - _MOST_RECEIVERS
            return f"no rule of {names}{f' or {others:,} more' if others > 0 else ''} reads"
        return "no rule and no hazard reads"


def _harmful(row: Row) -> str:
    if row.fault_class == "single_point":
        return "Causes the hazard alone, and no mechanism covers it"
    if row.fault_class == "multiple_point":
        reason = "Causes the hazard with one other fault"
        if row.breaks:
            reason += f"; it breaks {', '.join(row.breaks)}"
    elif row.escapes == 1:
        reason = "Causes the hazard alone, and breaks the mechanism that covers it"
    else:
        reason = "Causes the hazard alone, unless the mechanism catches it"
    if row.cover.latent and not row.latent_mechanism:
        reason += "; it breaks the mechanism that should reveal it"
    return reason
