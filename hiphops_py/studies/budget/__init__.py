"""The highest rate that failure modes may have under the PMHF target, by how many faults they need."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from ...analysis.metrics import Target
from ...api import ModelLike, model_with_trees
from ...api.arguments import Names, Quantity, names, optional, parsed_list
from ...api.jobs import Row, Tables
from ...model.quantities import parse_rate, parse_rate_limit
from ..result import StudyResult, weighed
from .presenter import present
from .search import ORDERS, Budgeter


@dataclass(frozen=True, kw_only=True)
class BudgetResult(StudyResult):
    """`rates` (per hour) and `modes` are by order, in which 3 stands for three faults or more.

    A rate is None if no mode has that order, or if the target sets it no limit. `pmhf` is by hazard, in FIT.
    """

    meets_target: bool
    rates: dict[int, float | None]
    modes: dict[int, list[str]] = field(repr=False)
    pmhf: dict[str, Target]

    def _tables(self) -> Tables:
        return {"modes": self._modes, "hazards": self._hazards}

    def _modes(self) -> Iterator[Row]:
        for order, modes in self.modes.items():
            yield from ({"event": mode, "order": order, "rate": self.rates[order]} for mode in modes)

    def _hazards(self) -> Iterator[Row]:
        for hazard, target in self.pmhf.items():
            yield {"hazard": hazard, "pmhf_fit": target.value, "limit_fit": target.limit, "met": target.met}


def budget(
    model: ModelLike,
    *,
    hazards: Names | None = None,
    rates: Sequence[Quantity] | None = None,
    target: Quantity | None = None,
) -> BudgetResult:
    """The highest rates that meet the PMHF target, or the PMHF at three given `rates`. See `hiphops budget`."""
    limit = optional("target", target, parse_rate_limit)
    given = None if rates is None else parsed_list("rates", rates, parse_rates)
    model = model_with_trees(model, "budget")
    budgeter = Budgeter(model, names("hazards", hazards), limit)
    answer = budgeter.at(given) if given else budgeter.find()
    return BudgetResult(
        meets_target=answer.meets_target,
        rates=answer.rates,
        modes=answer.modes,
        pmhf={name: hazard.targets["pmhf"] for name, hazard in answer.analysis.hazards.items()},
        diagnostics=weighed(answer.analysis.diagnostics, model),
        presentation=present(answer, is_given=bool(given)),
        sources=model.sources,
    )


def parse_rates(texts: list[str]) -> list[float]:
    """The rate of each order. Raises ValueError."""
    if len(rates := list(map(parse_rate, texts))) != len(ORDERS):
        raise ValueError("give three rates: for one fault, for two, and for more")
    return rates
