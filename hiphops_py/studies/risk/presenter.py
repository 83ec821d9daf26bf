"""`hiphops risk`, as it is shown."""

from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any

from ...readers.sheets.campaigns import MODES
from ...writers.tables import COMPONENT, Cell, Column, Table
from ...writers.wording import scientific
from ..presentation import Plot, Presentation, Series
from .assessment import NOT_ASSESSED, Measured, Propagation, Risk, annotations_of, sil_of

_MOST_BARS = 30


def present(
    risk: Risk | None, trace: Propagation | None, confidence: float, effects: Mapping[str, str]
) -> Presentation:
    figures = risk or NOT_ASSESSED
    content: dict[str, Any] = {
        "failure_rate": figures.failure_rate,
        "failure_rate_interval": figures.interval,
        "confidence": confidence,
        "sil": figures.sil,
        "sil_at_upper_bound": figures.sil_at_upper_bound,
        "components": [
            {key: value for key, value in measured._asdict().items() if key != "target"}
            for measured in figures.components
        ],
        "modes": [{"name": mode, "rpn": rpn} for mode, rpn in figures.mode_rpns.items()],
        "targets": [
            dict(zip(("component", *measured._fields[1:5]), measured, strict=False)) for measured in figures.targets
        ],
        "trace": trace and trace._asdict(),
    }
    sentences = list(_sentences(risk, trace, confidence))
    if risk is None:
        return Presentation("risk", sentences, content, tables=[])
    return Presentation(
        "risk",
        sentences,
        content,
        _tables(risk),
        partial(_plots, risk),
        document=("annotations.yaml", annotations_of(risk, effects)),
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
    def counted(measured: Measured) -> list[Cell]:
        return [measured.injections, *(measured.shares[mode] for mode in MODES)]

    shares = [Column("injections", "Injections", "count"), *(Column(mode, mode, "percent", 10) for mode in MODES)]
    mode, rpn = Column("mode", "Mode"), Column("rpn", "RPN", "probability")
    ends = [Column(key, key.title(), "percent") for key in ("share", "from", "to")]
    return [
        Table(
            "Components",
            [COMPONENT, *shares, Column("rate", "Failure rate (/h)", "probability", 17), rpn],
            [[measured.name, *counted(measured), measured.failure_rate, measured.rpn] for measured in risk.components],
        ),
        Table("Modes", [mode, rpn], [pair for pair in risk.mode_rpns.items() if pair[1] is not None]),
        Table(
            "Targets",
            [COMPONENT, Column("target", "Target", width=24), *shares],
            [[measured.name, measured.target, *counted(measured)] for measured in risk.targets],
        ),
        Table(
            "Confidence intervals",
            [COMPONENT, mode, *ends],
            [
                (measured.name, name, measured.shares[name], *measured.intervals[name])
                for measured in risk.components
                for name in MODES
            ],
        ),
    ]


def _plots(risk: Risk) -> list[Plot]:
    def bars(name: str, label: str, values: Mapping[str, float | None]) -> Plot:
        ranked = sorted(((value, key) for key, value in values.items() if value is not None), reverse=True)[:_MOST_BARS]
        return Plot(name, label, "", [Series("", [key for _, key in ranked], [value for value, _ in ranked], "bars")])

    failing = {
        f"{measured.name} {measured.target}".strip(): sum(measured.shares[mode] for mode in MODES)
        for measured in risk.components + risk.targets
    }
    plots = [
        bars("failing_share", "share of the injections that cause a failure", failing),
        bars("rpn_by_component", "risk priority number", {measured.name: measured.rpn for measured in risk.components}),
        bars("rpn_by_mode", "risk priority number", risk.mode_rpns),
    ]
    return [plot for plot in plots if plot.series[0].x]
