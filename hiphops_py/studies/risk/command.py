"""`hiphops risk`."""

from pathlib import Path

import click

from ...cli.options import FRACTION, PATH, column_option, for_each, named_option
from ...cli.running import DONE, Outcome, reporting
from ...diagnostics import Code, ModelError, Report, some_of
from ...model.quantities import parse_amount, parse_rate
from ...readers.sheets.campaigns import MODES, read_campaign, read_trace
from ..command import output_option, shown
from .assessment import assess, propagation, sil_of
from .presenter import present

_TRACE_KEYS = ("op", "address")


@click.command("risk")
@reporting
@click.argument("sheet", type=PATH, required=False)
@named_option("--error-rate", "[COMPONENT=]RATE", parse_rate, "How often a component is hit.")
@named_option("--severity", "MODE=S,...", parse_amount, f"Of each of {', '.join(MODES)}.")
@named_option("--effect", "MODE=CLASS,...", str, "The deviation that a mode causes, for the written annotations.")
@click.option("--confidence", type=FRACTION, default="95%", show_default=True, help="Of the intervals.")
@click.option(
    "--time-tolerance", type=FRACTION, default="0", help="How far from the golden time a run is still on time."
)
@click.option(
    "--trace", type=PATH, metavar="FILE", help="Memory accesses, with the columns op, address and perhaps time."
)
@click.option("--words", type=click.IntRange(1), metavar="N", help="How many words the traced memory has.")
@click.option(
    "--word-size", type=click.IntRange(1), default=1, metavar="N", help="Addresses to a word, such as 4 bytes."
)
@column_option
@output_option
def command(
    sheet: Path | None,
    error_rate: dict[str, float],
    severity: dict[str, float],
    effect: dict[str, str],
    confidence: float,
    time_tolerance: float,
    trace: Path | None,
    words: int | None,
    word_size: int,
    columns: dict[str, str],
    output: Path | None,
) -> Outcome:
    """Failure rates, SIL and risk priorities from fault injection. `-o FILE.yaml` writes them as annotations."""
    if not (sheet or trace) or bool(trace) != bool(words):
        raise ModelError.of(Code.USAGE, "give a sheet of runs or counts, or both `--trace` and `--words`")
    severities, effects = (
        for_each(MODES, {name.upper().replace("_", "/"): value for name, value in given.items()}, "mode")
        for given in (severity, effect)
    )
    if severities and (missing := set(MODES) - severities.keys()):
        raise ModelError.of(Code.MISSING, f"there is no severity for {some_of(missing)}")
    report, risk, flips = Report(), None, None
    if sheet:
        campaign = read_campaign(
            sheet, {key: text for key, text in columns.items() if key not in _TRACE_KEYS}, time_tolerance, report
        )
        rates = for_each(dict.fromkeys(key[0] for key in campaign), error_rate, "component")
        risk = assess(campaign, rates, severities, confidence)
        if risk.interval and sil_of(risk.interval[1]) != sil_of(risk.failure_rate):
            report.add(Code.UNSURE_SIL, "there are too few injections to be sure of this SIL")
    if trace and words:
        mapped = {key: text for key, text in columns.items() if key in _TRACE_KEYS or not sheet}
        flips = propagation(read_trace(trace, mapped, word_size, report), words)
    return shown(present(risk, flips, confidence, effects), output, report, DONE)
