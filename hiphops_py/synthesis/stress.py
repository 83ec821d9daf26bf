"""What the mission profile, and a part's own `factor`, make of the rates that were given."""

from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

from ..diagnostics import Code, Report, some_of
from ..model.system import Component, Law, Model
from ..model.temperatures import arrhenius_factor

if TYPE_CHECKING:
    from .instances import Instance

_MOST_FACTOR = 1e12


class Stress(NamedTuple):
    """A part's rates are those given, times `temperature_factor` and `factor`. The rest is what those came from."""

    temperature_factor: float = 1.0
    factor: float = 1.0
    reference_temperature: float | None = None
    activation_energy: float | None = None
    temperature_rise: float = 0.0

    @property
    def total(self) -> float:
        return self.temperature_factor * self.factor

    def scaled(self, law: Law) -> Law:
        """A part that fails so many times as often wears out so many times as fast."""
        if law.weibull:
            return replace(law, weibull=(law.weibull[0], law.weibull[1] / self.total))
        return law if law.rate is None else replace(law, rate=law.rate * self.total)


NO_STRESS = Stress()


def add_stresses(model: Model, instances: "list[Instance]", report: Report) -> None:
    """What a subsystem says holds for its parts too: rises add up, factors multiply, and the rest are defaults."""
    unscaled: list[str] = []
    for instance in instances:
        outer = instance.parent.stress if instance.parent else NO_STRESS
        instance.stress = stress = _stress(instance.component, outer, model)
        if stress is not NO_STRESS and _has_rates(instance.component):
            _check(instance, model, report)
        if stress.total != 1:
            _check_conditions(instance, report)
        if model.mission_profile and stress.activation_energy is None and _has_rates(instance.component):
            unscaled += [instance.label] if instance.parent else instance.component.failure_modes
    if unscaled:
        is_idle = all(instance.stress.activation_energy is None for instance in instances)
        message = f"the mission profile does not change the rates of {some_of(unscaled)}"
        help = "give each a `reference_temperature` and an `activation_energy`"
        report.add(Code.ASSUMED if is_idle else Code.UNSCALED_RATE, message, None, help)


def _check_conditions(instance: "Instance", report: Report) -> None:
    for name, condition in instance.component.conditions.items():
        if condition.counts_as_fault:
            message = f"the condition `{instance.qualify(name)}` does not scale with its part"
            report.add(Code.ASSUMED, message, condition.span, "make it a failure mode")


def _has_rates(part: Component) -> bool:
    return part.rate is not None or bool(part.failure_modes)


def _stress(part: Component, outer: Stress, model: Model) -> Stress:
    if part.factor is part.temperature_rise is part.activation_energy is part.reference_temperature is None:
        return outer
    reference = outer.reference_temperature if part.reference_temperature is None else part.reference_temperature
    energy = outer.activation_energy if part.activation_energy is None else part.activation_energy
    rise = outer.temperature_rise + (part.temperature_rise or 0.0)
    heat = 1.0
    if model.mission_profile and reference is not None and energy is not None:
        heat = arrhenius_factor(model.mission_profile, reference, energy, rise)
    return Stress(heat, outer.factor * (part.factor or 1.0), reference, energy, rise)


def _check(instance: "Instance", model: Model, report: Report) -> None:
    stress, label, span = instance.stress, instance.label, instance.component.span
    missing = [key for key in ("reference_temperature", "activation_energy") if getattr(stress, key) is None]
    if not 1 / _MOST_FACTOR < stress.total < _MOST_FACTOR:
        report.add(Code.BAD_VALUE, f"the rates of `{label}` would be multiplied by {stress.total:g}", span)
        report.raise_errors()
    if len(missing) == 1 or (missing and stress.temperature_rise):
        report.add(Code.MISSING, f"`{label}` needs `{missing[0]}` for its rate to follow the temperature", span)
    elif not missing and not model.mission_profile:
        message = f"`{label}` keeps the rate of its reference temperature, since there is no `mission_profile`"
        report.add(Code.ASSUMED, message, span)
    for name, mode in instance.component.failure_modes.items():
        if stress.total != 1 and (mode.law.probability is not None or mode.law.formula is not None):
            message = f"the probability of `{instance.qualify(name)}` does not scale with its part"
            report.add(Code.ASSUMED, message, mode.span, "give it a rate or a share")
