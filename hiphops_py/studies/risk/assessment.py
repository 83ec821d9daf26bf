"""Failure rates, SIL and risk priorities from a fault-injection campaign (after Chen and Juang)."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from ...analysis.metrics import tidy
from ...diagnostics import Code, ModelError
from ...readers.sheets.campaigns import MODES, NO_EFFECT, Access, Campaign

_SIL_BELOW = ((1e-8, 4), (1e-7, 3), (1e-6, 2), (1e-5, 1))
Interval = tuple[float, float]


class Measured(NamedTuple):
    """A component, or one injection `target` in it. Rates are per hour; a figure is None without its input."""

    name: str
    target: str
    injections: int
    shares: dict[str, float]
    intervals: dict[str, Interval]
    error_rate: float | None = None
    failure_rate: float | None = None
    failure_rate_interval: Interval | None = None
    rpn: float | None = None


@dataclass
class Risk:
    components: list[Measured]
    targets: list[Measured]
    failure_rate: float | None
    interval: Interval | None
    mode_rpns: dict[str, float | None]

    @property
    def sil(self) -> int | None:
        return sil_of(self.failure_rate)

    @property
    def sil_at_upper_bound(self) -> int | None:
        return sil_of(self.interval[1]) if self.interval else None


NOT_ASSESSED = Risk(components=[], targets=[], failure_rate=None, interval=None, mode_rpns={})  # with no sheet


def sil_of(rate: float | None) -> int | None:
    """Of IEC 61508, in continuous mode; 0 if none is reached."""
    return None if rate is None else next((level for limit, level in _SIL_BELOW if tidy(rate) < limit), 0)


def _interval(workloads: list[Counter[str]], modes: Iterable[str], risk: float) -> Interval:
    """The mean of Clopper-Pearson intervals, which share the risk so that all hold together."""
    from scipy.special import betaincinv

    tail, lows, highs = risk / len(workloads) / 2, [], []
    for counts in workloads:
        hits = sum(counts[mode] for mode in modes)
        misses = counts.total() - hits
        lows.append(float(betaincinv(hits, misses + 1, tail)) if hits else 0.0)
        highs.append(float(betaincinv(hits + 1, misses, 1 - tail)) if misses else 1.0)
    return sum(lows) / len(lows), sum(highs) / len(highs)


def assess(
    campaign: Campaign, error_rates: Mapping[str, float], severities: Mapping[str, float], confidence: float
) -> Risk:
    """The shares, rates and risk priorities that the campaign measured. Workloads have equal weight, however many runs each has."""
    groups: dict[tuple[str, str], dict[str, Counter[str]]] = {}
    for (component, target, workload), counts in campaign.items():
        for key in dict.fromkeys([(component, ""), (component, target)]):
            groups.setdefault(key, {}).setdefault(workload, Counter()).update(counts)

    def measured(name: str, target: str) -> Measured:
        workloads = list(groups[name, target].values())
        shares = {
            mode: math.fsum(outcomes[mode] / outcomes.total() for outcomes in workloads) / len(workloads)
            for mode in (*MODES, NO_EFFECT)
        }
        intervals = {mode: _interval(workloads, [mode], 1 - confidence) for mode in shares}
        injections = sum(outcomes.total() for outcomes in workloads)
        counted = Measured(name, target, injections, shares, intervals)
        if target or (rate := error_rates.get(name)) is None:
            return counted
        low, high = _interval(workloads, MODES, 1 - confidence)
        return counted._replace(
            error_rate=rate,
            failure_rate=rate * math.fsum(shares[mode] for mode in MODES),
            failure_rate_interval=(rate * low, rate * high),
            rpn=rate * math.fsum(shares[mode] * severities[mode] for mode in MODES) if severities else None,
        )

    components = [measured(name, target) for name, target in groups if not target]
    targets = [measured(name, target) for name, target in sorted(groups) if target]
    if len(error_rates) < len(components):
        return Risk(components, targets, failure_rate=None, interval=None, mode_rpns=dict.fromkeys(MODES))
    risk = (1 - confidence) / len(components)
    bounds = [
        [rate * end for end in _interval(list(groups[name, ""].values()), MODES, risk)]
        for name, rate in error_rates.items()
    ]
    by_mode = {
        mode: math.fsum(error_rates[component.name] * component.shares[mode] for component in components)
        for mode in MODES
    }
    rpns = {mode: rate * severities[mode] if severities else None for mode, rate in by_mode.items()}
    low, high = map(math.fsum, zip(*bounds, strict=True))
    return Risk(components, targets, math.fsum(by_mode.values()), (low, high), rpns)


def annotations_of(risk: Risk, effects: Mapping[str, str]) -> dict[str, Any]:
    """The measured shares as an annotation file. `effects` gives the class of deviation that a mode causes."""

    def entry(component: Measured) -> dict[str, Any]:
        modes = {
            mode.replace("/", "_"): {"share": share, "transient": True} for mode, share in component.shares.items()
        }
        caused = {mode.replace("/", "_"): name for mode, name in effects.items()}
        rate = {} if component.error_rate is None else {"rate": component.error_rate}
        return rate | {"failure_modes": modes, "safe": [NO_EFFECT]} | ({"effects": caused} if caused else {})

    return {"format": 1, "components": {component.name: entry(component) for component in risk.components}}


class Propagation(NamedTuple):
    probability: float
    accesses: int
    reads: int
    words_touched: int
    words: int


def propagation(accesses: Iterable[Access], words: int) -> Propagation:
    """The chance that a flip, in any word and at any time up to the last access, is read before it is overwritten.

    Each read exposes its word for the time since that word's last access. Memory grows with the words alone.
    """
    last: dict[int, float] = {}
    exposed = first = now = 0.0
    count = reads = first_reads = 0
    for now, word, is_read in accesses:
        first = first if count else now
        count += 1
        if is_read:
            exposed += now - last.get(word, 0.0)
            reads += 1
            first_reads += word not in last
        last[word] = now
        if len(last) > words:
            message = f"by access {count:,} the trace has touched more words than the {words:,} that there are"
            raise ModelError.of(Code.BAD_VALUE, message, None, "if it has byte addresses, give `--word-size`")
    if not now:
        raise ModelError.of(Code.MISSING, "the trace has no accesses, or takes no time")
    start = first if now < 2 * first < 2 * now else 0.0  # the clock ran long before the trace began
    return Propagation((exposed - first_reads * start) / ((now - start) * words), count, reads, len(last), words)
