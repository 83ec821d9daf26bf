"""SPFM, LFM and PMHF, and their targets."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from math import fsum

from ..model.quantities import FIT
from ..model.system import Hazard, PmhfMethod, Targets
from .fmeda import Row

ASIL_TARGETS = {
    "B": Targets(0.90, 0.60, 100 * FIT),
    "C": Targets(0.97, 0.80, 100 * FIT),
    "D": Targets(0.99, 0.90, 10 * FIT),
}


def tidy(value: float) -> float:
    """Without the noise of binary fractions, which must not decide whether 99% reaches 99%."""
    return float(f"{value:.13g}")


def in_fit(rates: Iterable[float]) -> float:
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
    """`rows` are the safety-related ones, and `fault_tree` is that PMHF per hour."""
    total = in_fit([row.rate or 0.0 for row in rows])
    single = in_fit([row.unprotected for row in rows if row.fault_class == "single_point"])
    residual = in_fit([row.unprotected for row in rows if row.fault_class == "residual"])
    dual = [(row.multiple_point, row) for row in rows if row.fault_class != "safe"]
    multiple, latent = in_fit([rate for rate, _ in dual]), in_fit([rate * (1 - row.dc_latent) for rate, row in dual])
    alone = tidy(single + residual)
    rest = in_fit([(row.rate or 0.0) - row.unprotected for row in rows])
    return Metrics(
        total,
        single,
        residual,
        multiple,
        latent,
        in_fit([row.rate or 0.0 for row in rows if row.safe_by == "order"]),
        in_fit([row.rate or 0.0 for row in rows if row.safe_by == "silence"]),
        round(1 - alone / total, 12) + 0.0 if total else None,
        round(1 - latent / rest, 12) + 0.0 if rest else None,
        Pmhf(
            None if fault_tree is None else in_fit([fault_tree]),
            tidy(alone + latent),
            tidy(alone + (multiple - latent) * latent * FIT * mission_time),
        ),
        detected_fit=in_fit([rate * row.dc_latent for rate, row in dual if not row.perceived]),
        perceived_fit=in_fit([rate * row.dc_latent for rate, row in dual if row.perceived]),
    )


def metrics_by_kind(
    rows: Sequence[Row], mission_time: float, permanent_tree: float | None = None
) -> dict[str, Metrics]:
    """Those of the permanent and of the transient faults, if any is transient."""
    if not (transient := [row for row in rows if row.is_transient]):
        return {}
    return {
        "permanent": metrics_of([row for row in rows if not row.is_transient], mission_time, permanent_tree),
        "transient": metrics_of(transient, mission_time),
    }


@dataclass(frozen=True)
class Target:
    """`limit` is a fraction, or for the PMHF a rate in FIT. `met` is None if the value is unknown.

    `permanent` is the value for the permanent faults alone, where they miss the limit. The target is then missed.
    """

    limit: float
    value: float | None
    met: bool | None
    permanent: float | None = None


def limits_of(hazard: Hazard) -> Targets:
    given = {name: limit for name, limit in vars(hazard.targets).items() if limit is not None}
    return replace(ASIL_TARGETS.get(hazard.level or "", Targets()), **given)


def has_own_targets(hazard: Hazard) -> bool:
    """Whether a target is weaker than that of the hazard's ASIL."""
    usual, limits = ASIL_TARGETS.get(hazard.level or ""), limits_of(hazard)
    if usual is None:
        return False
    pairs = (limits.spfm, usual.spfm), (limits.lfm, usual.lfm), (usual.pmhf, limits.pmhf)
    return any(tidy(low or 0.0) < tidy(high or 0.0) for low, high in pairs)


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
    for name, alone in judge(permanent, limits, method).items() if permanent else ():
        if alone.met is False:
            targets[name] = replace(targets[name], met=False, permanent=alone.value)
    return targets


def verdict_of(targets: dict[str, Target]) -> str | None:
    outcomes = {target.met for target in targets.values()}
    return "missed" if False in outcomes else "undecided" if None in outcomes else "met" if outcomes else None
