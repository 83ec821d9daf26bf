"""`hiphops risk`, as it is shown."""

from collections.abc import Iterator, Mapping
from typing import Any

from ...readers.sheets.campaigns import MODES
from ...writers.tables import COMPONENT, Cell, Column, Table
from ...writers.wording import scientific
from ..presentation import Plot, Presentation, Series
from .assessment import Measured, Propagation, Risk, annotations_of, sil_of

_MOST_BARS = 30


def present(
    risk: Risk | None, trace: Propagation | None, confidence: float, effects: Mapping[str, str]
) -> Presentation:
    found = risk or Risk([], [], None, None, {})
    content: dict[str, Any] = {
        "failure_rate": found.failure_rate,
        "failure_rate_interval": found.interval,
        "confidence": confidence,
        "sil": sil_of(found.failure_rate),
        "sil_at_upper_bound": sil_of(found.interval[1]) if found.interval else None,
        "components": [
            {key: value for key, value in own._asdict().items() if key != "target"} for own in found.components
        ],
        "modes": [{"name": mode, "rpn": rpn} for mode, rpn in found.mode_rpns.items()],
        "targets": [dict(zip(("component", *own._fields[1:5]), own, strict=False)) for own in found.targets],
        "trace": trace and trace._asdict(),
    }
    sentences = list(_sentences(risk, trace, confidence))
    if risk is None:
        return Presentation("risk", sentences, content, [], [])
    return Presentation(
        "risk", sentences, content, _tables(risk), _plots(risk), ("annotations.yaml", annotations_of(risk, effects))
    )


def _sentences(risk: Risk | None, trace: Propagation | None, confidence: float) -> Iterator[str]:
    def level(rate: float | None) -> str:
        return f"SIL {sil}" if (sil := sil_of(rate)) else "no SIL"

    if risk and risk.interval:
        low, high = risk.interval
        yield f"The failure rate is {risk.failure_rate:.5e} per hour: {level(risk.failure_rate)}."
        yield f"With {confidence * 100:g}% confidence it is between {scientific(low)} and {scientific(high)}: at worst {level(high)}."
    elif risk:
        yield "Failure rates need an `--error-rate` for every component."
    if trace:
        yield f"A flipped bit is read with probability {trace.probability:.6g}, over {trace.accesses:,} accesses to {trace.words:,} words."


def _tables(risk: Risk) -> list[Table]:
    def counted(own: Measured) -> list[Cell]:
        return [own.injections, *(own.shares[mode] for mode in MODES)]

    shares = [Column("injections", "Injections", "count"), *(Column(mode, mode, "percent", 10) for mode in MODES)]
    mode, rpn = Column("mode", "Mode"), Column("rpn", "RPN", "probability")
    ends = [Column(key, key.title(), "percent") for key in ("share", "from", "to")]
    return [
        Table(
            "Components",
            [COMPONENT, *shares, Column("rate", "Failure rate (/h)", "probability", 17), rpn],
            [[own.name, *counted(own), own.failure_rate, own.rpn] for own in risk.components],
        ),
        Table("Modes", [mode, rpn], [pair for pair in risk.mode_rpns.items() if pair[1] is not None]),
        Table(
            "Targets",
            [COMPONENT, Column("target", "Target", width=24), *shares],
            [[own.name, own.target, *counted(own)] for own in risk.targets],
        ),
        Table(
            "Confidence intervals",
            [COMPONENT, mode, *ends],
            [(own.name, name, own.shares[name], *own.intervals[name]) for own in risk.components for name in MODES],
        ),
    ]


def _plots(risk: Risk) -> list[Plot]:
    def bars(name: str, label: str, values: Mapping[str, float | None]) -> Plot:
        ranked = sorted(((value, key) for key, value in values.items() if value is not None), reverse=True)[:_MOST_BARS]
        return Plot(name, label, "", [Series("", [key for _, key in ranked], [value for value, _ in ranked], "bars")])

    failing = {
        f"{own.name} {own.target}".strip(): sum(own.shares[mode] for mode in MODES)
        for own in risk.components + risk.targets
    }
    plots = [
        bars("failing_share", "share of the injections that cause a failure", failing),
        bars("rpn_by_component", "risk priority number", {own.name: own.rpn for own in risk.components}),
        bars("rpn_by_mode", "risk priority number", risk.mode_rpns),
    ]
    return [plot for plot in plots if plot.series[0].x]
