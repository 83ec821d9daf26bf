"""Failure-rate budgets: the highest rate that the modes of each order may have under the PMHF target."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from ...analysis import whole_analysis
from ...analysis.fmeda import has_row
from ...analysis.pmhf import mean_frequency
from ...analysis.quantify import probabilities_of
from ...analysis.results import Analysis, HazardResult
from ...diagnostics import Code, ModelError
from ...model.laws import Clock
from ...model.names import Path, dotted
from ...model.quantities import FIT
from ...model.system import FailureMode, Law, Model
from ..order import is_temporal, order_notes

ORDERS = (1, 2, 3)  # the last stands for three faults or more
_LOWEST, HIGHEST = 1e-24, 1e-2
_DIGITS = 5
_ROOM = 1.005  # a rate that could be this much higher is raised


@dataclass
class Budget:
    """A rate is None if no mode has that order, or if even HIGHEST is allowed. `analysis` is of the model at these rates."""

    modes: dict[int, list[str]]
    rates: dict[int, float | None]
    analysis: Analysis

    @property
    def meets_target(self) -> bool:
        return all(h.targets["pmhf"].met for h in self.analysis.hazards.values() if "pmhf" in h.targets)


class Budgeter:
    """A mode's order is the fewest faults in a cut set that holds it. A common cause with no rate is budgeted too.

    A budget is a rate in the mission, so it holds after a part's `factor` and temperature.
    """

    def __init__(self, model: Model, hazards: Sequence[str], target: float | None) -> None:
        if target is not None:
            model = replace(
                model,
                hazards={n: replace(h, targets=replace(h.targets, pmhf=target)) for n, h in model.hazards.items()},
            )
        self._model, first = model, whole_analysis(model, hazards=hazards)
        self._hazards = [name for name, hazard in first.hazards.items() if "pmhf" in hazard.targets]
        if not self._hazards:
            raise ModelError.of(
                Code.MISSING, "no hazard has a PMHF target", None, "give one an ASIL, or pass `--target`"
            )
        self._stresses = {instance.path: instance.stress.total for instance in first.trees.design.instances}
        self._orders: dict[str, int] = {}
        for workings in (first.hazards[name].workings for name in self._hazards):
            for event, faults in (pair for form in workings.forms for pair in form.faults.items()):
                cause = model.common_causes.get(event.mode) if event.kind == "common_cause" else None
                if has_row(event) and not (cause and (cause.members or cause.law.rate is not None)):
                    self._orders[event.name] = min(faults, self._orders.get(event.name, ORDERS[-1]))
        self._modes = {
            order: sorted(name for name, faults in self._orders.items() if faults == order) for order in ORDERS
        }

    def at(self, rates: Sequence[float]) -> Budget:
        by_order = dict(zip(ORDERS, rates, strict=True))
        analysis = whole_analysis(self._rated(by_order), hazards=self._hazards)
        return Budget(
            self._modes, {order: rate if self._modes[order] else None for order, rate in by_order.items()}, analysis
        )

    def _rated(self, rates: dict[int, float]) -> Model:
        def rated(law: Law, path: Path, whole: float | None = None, stress: float = 1.0) -> Law:
            if order := self._orders.get(dotted(path)):
                return Law(rate=rates[order] / stress, repair_time=law.repair_time, test_interval=law.test_interval)
            return law if law.share is None or whole is None else replace(law, share=None, rate=law.share * whole)

        changes: dict[Path, dict[str, Any]] = {}
        for path, part in self._model.root.walk():
            if any(dotted((*path, name)) in self._orders for name in part.failure_modes):
                modes: dict[str, FailureMode] = {
                    n: replace(m, law=rated(m.law, (*path, n), part.rate, self._stresses[path]))
                    for n, m in part.failure_modes.items()
                }
                changes[path] = {"rate": None, "failure_modes": modes}
        causes = {
            name: replace(cause, law=rated(cause.law, (name,))) for name, cause in self._model.common_causes.items()
        }
        return replace(self._model, root=self._model.root.changed(changes), common_causes=causes)

    def _load(self, rates: Sequence[float]) -> float:
        """The highest share of its target that any hazard's PMHF takes."""
        loads = []
        for hazard in self.at(rates).analysis.hazards.values():
            target = hazard.targets["pmhf"]
            is_bounded = is_temporal(hazard) and target.value is not None and self._model.pmhf_method == "fault_tree"
            if (pmhf_fit := _static_pmhf_fit(hazard) if is_bounded else target.value) is None:
                raise ModelError.of(Code.MISSING, f"hazard `{hazard.name}` has no PMHF", None, "`--rates` shows why")
            loads.append(pmhf_fit / target.limit if target.limit else math.inf)
        return max(loads)

    def find(self) -> Budget:
        """The highest rates that meet the target.

        From the lowest order up, each group takes an equal share of what the target still allows.
        """
        rates = [_LOWEST] * len(ORDERS)
        used = [index for index, order in enumerate(ORDERS) if self._modes[order]]
        if self._load(rates) >= 1:
            return self.at([0.0] * len(ORDERS))
        for position, index in enumerate(used):
            load = self._load(rates)
            rates[index] = self._highest(rates, index, load + (1 - load) / (len(used) - position))
        for index in reversed(used):  # what was left by a group with no limit, or one that loads only other hazards
            if rates[index] < HIGHEST and self._load([*rates[:index], rates[index] * _ROOM, *rates[index + 1 :]]) < 1:
                rates[index] = self._highest(rates, index, 1.0)
        budget = self.at(rates)
        if self._model.pmhf_method == "fault_tree":
            why = "a lower rate can make an order likelier, so the budgets are those of the static bound"
            budget.analysis.diagnostics += tuple(order_notes(budget.analysis.hazards.values(), why))
        return replace(budget, rates={order: None if rate == HIGHEST else rate for order, rate in budget.rates.items()})

    def _highest(self, rates: list[float], index: int, allowed: float) -> float:
        from scipy.optimize import brentq

        def excess(log_rate: float) -> float:
            return math.log(self._load([*rates[:index], math.exp(log_rate), *rates[index + 1 :]]) / allowed + 1e-300)

        if excess(math.log(HIGHEST)) < 0:
            return HIGHEST
        rate = math.exp(brentq(excess, math.log(rates[index]), math.log(HIGHEST), xtol=1e-8) - 1e-7)
        exponent = math.floor(math.log10(rate)) + 1 - _DIGITS
        return float(f"{math.floor(rate / 10.0**exponent)}e{exponent}")


def _static_pmhf_fit(hazard: HazardResult) -> float | None:
    """That of the static bound, which never rises as a rate falls. So a budget holds for every rate below it too."""
    workings = hazard.workings
    assert workings.solution
    known = probabilities_of(workings.events, Clock(workings.model))
    per_hour = mean_frequency(workings.solution.closure(), workings.events, known, workings.model, workings.renewals)
    return None if per_hour is None else per_hour / FIT
