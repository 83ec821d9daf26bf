"""SPFM, LFM and PMHF, and their targets."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from math import fsum
from typing import Literal

from ..model.quantities import FIT
from ..model.system import Hazard, PmhfMethod, Targets
from .fmeda import Row, SafeBy

Verdict = Literal["met", "missed", "undecided"]

ASIL_TARGETS = {
    "B": Targets(spfm=0.90, lfm=0.60, pmhf=100 * FIT),
    "C": Targets(spfm=0.97, lfm=0.80, pmhf=100 * FIT),
    "D": Targets(spfm=0.99, lfm=0.90, pmhf=10 * FIT),
}


def tidy(value: float) -> float:
    """The value without the noise of binary fractions, which must not decide whether 99% reaches 99%."""
    return float(f"{value:.13g}")


def in_fit(rates: Iterable[float]) -> float:
    """The sum of some rates per hour, in FIT."""
    return tidy(fsum(rates) / FIT)


@dataclass(frozen=True)
class Pmhf:
    """The three estimates, in FIT. `dual_point_estimate` misses pairs of latent faults, so it decides nothing."""

    fault_tree: float | None
    rate_sum: float
    dual_point_estimate: float


@dataclass(frozen=True)
class Metrics:
    """The hardware metrics of ISO 26262-5. A metric of 0/0 is None."""

    safety_related_fit: float
    single_point_fit: float
    residual_fit: float
    multiple_point_fit: float
    latent_fit: float
    safe_by_order_fit: float
    safe_by_silence_fit: float
    spfm: float | None
    lfm: float | None
    pmhf_fit: Pmhf
    detected_fit: float = 0.0  # with `perceived_fit` and `latent_fit`, it makes up `multiple_point_fit`
    perceived_fit: float = 0.0


def metrics_of(rows: Sequence[Row], mission_time: float, fault_tree: float | None = None) -> Metrics:
    """The metrics of the safety-related `rows` of an FMEDA. `fault_tree` is that PMHF, per hour."""
    total = in_fit([row.rate or 0.0 for row in rows])
    single_point = in_fit([row.unprotected for row in rows if row.fault_class == "single_point"])
    residual = in_fit([row.unprotected for row in rows if row.fault_class == "residual"])
    unprotected = tidy(single_point + residual)
    not_unprotected = in_fit([(row.rate or 0.0) - row.unprotected for row in rows])
    harmful = [(row, row.multiple_point) for row in rows if row.fault_class != "safe"]
    multiple_point = in_fit([rate for _, rate in harmful])
    latent = in_fit([rate * (1 - row.dc_latent) for row, rate in harmful])
    weakly_safe = [row for row in rows if row.safe_by]
    return Metrics(
        safety_related_fit=total,
        single_point_fit=single_point,
        residual_fit=residual,
        multiple_point_fit=multiple_point,
        latent_fit=latent,
        detected_fit=in_fit([rate * row.dc_latent for row, rate in harmful if not row.perceived]),
        perceived_fit=in_fit([rate * row.dc_latent for row, rate in harmful if row.perceived]),
        safe_by_order_fit=in_fit([row.rate or 0.0 for row in weakly_safe if row.safe_by is SafeBy.ORDER]),
        safe_by_silence_fit=in_fit([row.rate or 0.0 for row in weakly_safe if row.safe_by is SafeBy.SILENCE]),
        spfm=_share_left(total, without=unprotected),
        lfm=_share_left(not_unprotected, without=latent),
        pmhf_fit=Pmhf(
            fault_tree=None if fault_tree is None else in_fit([fault_tree]),
            rate_sum=tidy(unprotected + latent),
            dual_point_estimate=tidy(unprotected + (multiple_point - latent) * latent * FIT * mission_time),
        ),
    )


def _share_left(whole: float, without: float) -> float | None:
    """1 - without/whole, or None for 0/0."""
    if not whole:
        return None
    return round(1 - without / whole, 12) + 0.0  # the sum turns -0.0 into 0.0


def metrics_by_kind(
    rows: Sequence[Row], mission_time: float, permanent_tree: float | None = None
) -> dict[str, Metrics]:
    """The metrics of the `permanent` and of the `transient` faults; empty if none is transient."""
    if not (transient := [row for row in rows if row.is_transient]):
        return {}
    return {
        "permanent": metrics_of([row for row in rows if not row.is_transient], mission_time, permanent_tree),
        "transient": metrics_of(transient, mission_time),
    }


@dataclass(frozen=True)
class Target:
    """A metric against its limit.

    `limit` is a fraction, or for the PMHF a rate in FIT. `met` is None if the value is unknown.

    `permanent` is the value for the permanent faults alone, where they miss the limit. The target is then missed.
    """

    limit: float
    value: float | None
    met: bool | None
    permanent: float | None = None


def limits_of(hazard: Hazard) -> Targets:
    """The limits of the hazard's ASIL, each replaced by the one that the hazard states, if it does."""
    stated = {name: limit for name, limit in vars(hazard.targets).items() if limit is not None}
    return replace(ASIL_TARGETS.get(hazard.level or "", Targets()), **stated)


def has_own_targets(hazard: Hazard) -> bool:
    """Whether a target is weaker than that of the hazard's ASIL."""
    usual, limits = ASIL_TARGETS.get(hazard.level or ""), limits_of(hazard)
    if usual is None:
        return False

    def is_below(low: float | None, high: float | None) -> bool:
        return tidy(low or 0.0) < tidy(high or 0.0)

    return is_below(limits.spfm, usual.spfm) or is_below(limits.lfm, usual.lfm) or is_below(usual.pmhf, limits.pmhf)


def judge(
    metrics: Metrics | None, limits: Targets, method: PmhfMethod, permanent: Metrics | None = None
) -> dict[str, Target]:
    """The targets that apply, under the keys `spfm`, `lfm` and `pmhf`. The `permanent` faults must meet them alone too."""
    targets = {}
    for name, limit in (("spfm", limits.spfm), ("lfm", limits.lfm)):
        if limit is not None:
            value = getattr(metrics, name, None)
            targets[name] = Target(limit, value, None if value is None else value >= tidy(limit))
    if limits.pmhf is not None:
        limit, value = in_fit([limits.pmhf]), None
        if metrics and metrics.safety_related_fit:  # rates that are all 0 are a tool's default, and prove nothing
            value = getattr(metrics.pmhf_fit, method)
        targets["pmhf"] = Target(limit, value, None if value is None else value < limit)
    if permanent:
        for name, alone in judge(permanent, limits, method).items():
            if alone.met is False:
                targets[name] = replace(targets[name], met=False, permanent=alone.value)
    return targets


def without_latent_faults(targets: dict[str, Target]) -> dict[str, Target]:
    """The targets where nothing is known of latent faults. The PMHF is then a lower bound, which can only miss its own."""
    return {name: replace(own, met=None) if name == "pmhf" and own.met else own for name, own in targets.items()}


def verdict_of(targets: dict[str, Target]) -> Verdict | None:
    """The worst outcome among the targets, or None if there are none."""
    outcomes = {target.met for target in targets.values()}
    if False in outcomes:
        return "missed"
    if None in outcomes:
        return "undecided"
    return "met" if outcomes else None
