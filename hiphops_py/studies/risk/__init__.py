"""Failure rates, SIL and risk priorities from fault injection."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TypeVar

from ...api.arguments import ByName, PathLike, Quantity, as_path, by_name, for_each, parsed, whole_number
from ...api.jobs import Row, Tables, flat
from ...diagnostics import Code, ModelError, Report, Source, some_of
from ...diagnostics.spans import Origin
from ...model.quantities import parse_amount, parse_fraction, parse_rate
from ...readers.sheets.campaigns import MODES, read_campaign, read_trace
from ..result import StudyResult
from .assessment import NOT_ASSESSED, Interval, Measured, Propagation, assess, propagation
from .presenter import present

T = TypeVar("T")
_TRACE_KEYS = ("op", "address")


@dataclass(frozen=True, kw_only=True)
class RiskResult(StudyResult):
    """Rates are per hour, and a figure is None without its input. A SIL of 0 says that none is reached."""

    failure_rate: float | None
    failure_rate_interval: Interval | None
    sil: int | None
    sil_at_upper_bound: int | None
    components: list[Measured] = field(repr=False)
    trace: Propagation | None

    def _tables(self) -> Tables:
        return {
            "components": self._components,
            "shares": self._shares,
            "modes": lambda: map(flat, self.content()["modes"]),
            "targets": self._targets,
        }

    def _components(self) -> Iterator[Row]:
        for part in self.components:
            low, high = part.failure_rate_interval or (None, None)
            yield {
                "component": part.name,
                "injections": part.injections,
                "error_rate": part.error_rate,
                "failure_rate": part.failure_rate,
                "failure_rate_low": low,
                "failure_rate_high": high,
                "rpn": part.rpn,
            }

    def _shares(self) -> Iterator[Row]:
        for part in self.components:
            for mode, (low, high) in part.intervals.items():
                yield {"component": part.name, "mode": mode, "share": part.shares[mode], "low": low, "high": high}

    def _targets(self) -> Iterator[Row]:
        for target in self.content()["targets"]:
            yield flat({key: value for key, value in target.items() if key != "intervals"})


def risk(
    sheet: PathLike | None = None,
    *,
    error_rate: ByName | None = None,
    severity: ByName | None = None,
    effect: str | Mapping[str, str] | None = None,
    confidence: Quantity = 0.95,
    time_tolerance: Quantity = 0,
    trace: PathLike | None = None,
    words: int | None = None,
    word_size: int = 1,
    columns: Mapping[str, str] | None = None,
) -> RiskResult:
    """What a `sheet` of fault injections, or a `trace` of memory accesses, says of failures. See `hiphops risk`.

    `error_rate` is one for all components or a mapping from them; `severity` and `effect` likewise for the modes.
    """
    if (sheet is None and trace is None) or (trace is None) != (words is None):
        raise ModelError.of(Code.USAGE, "give a sheet of runs or counts, or both `--trace` and `--words`")
    error_rates, headers = by_name("error_rate", error_rate, parse_rate), by_name("columns", columns, str)
    severities, effects = _by_mode("severity", severity, parse_amount), _by_mode("effect", effect, str)
    if severities and (missing := set(MODES) - severities.keys()):
        raise ModelError.of(Code.MISSING, f"there is no severity for {some_of(missing)}")
    level = parsed("confidence", confidence, parse_fraction)
    tolerance = parsed("time_tolerance", time_tolerance, parse_fraction)
    report, assessed, flips = Report(), None, None
    if sheet is not None:
        of_runs = {key: header for key, header in headers.items() if key not in _TRACE_KEYS}
        campaign = read_campaign(as_path("sheet", sheet), of_runs, tolerance, report)
        components = dict.fromkeys(component for component, _, _ in campaign)
        assessed = assess(campaign, for_each(components, error_rates, "component"), severities, level)
        if assessed.sil_at_upper_bound != assessed.sil:
            report.add(Code.UNSURE_SIL, "there are too few injections to be sure of this SIL")
    if trace is not None:
        of_trace = {key: header for key, header in headers.items() if key in _TRACE_KEYS or sheet is None}
        accesses = read_trace(as_path("trace", trace), of_trace, whole_number("word_size", word_size, least=1), report)
        flips = propagation(accesses, whole_number("words", words, least=1))
    figures = assessed or NOT_ASSESSED
    return RiskResult(
        failure_rate=figures.failure_rate,
        failure_rate_interval=figures.interval,
        sil=figures.sil,
        sil_at_upper_bound=figures.sil_at_upper_bound,
        components=figures.components,
        trace=flips,
        diagnostics=tuple(report),
        presentation=present(assessed, flips, level, effects),
        sources=_sources([sheet, trace]),
    )


def _by_mode(argument: str, value: object, parse: Callable[[str], T]) -> dict[str, T]:
    """The value of each mode that has one. `cd_it` is as good a name as `CD/IT`."""
    values = {name.upper().replace("_", "/"): item for name, item in by_name(argument, value, parse).items()}
    return for_each(MODES, values, "mode")


def _sources(paths: Iterable[PathLike | None]) -> list[Source]:
    return [Source(path.name, origin=Origin.of(path)) for path in map(Path, filter(None, paths))]
