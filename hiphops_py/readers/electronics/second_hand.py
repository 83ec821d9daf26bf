"""The warning that goes with the built-in handbook's rates, wherever they turn up."""

from ...diagnostics import Code, Report
from ...model.system import Component

CAVEAT = "second-hand and very pessimistic"


def report_handbook(report: Report, conditions: str = "") -> None:
    source = f"MIL-HDBK-217F for {conditions}" if conditions else "MIL-HDBK-217F"
    message = f"rates from {source} are {CAVEAT}"
    report.add(Code.HANDBOOK_RATES, message, None, "give a board the table that you trust with `--catalog FILE`")


def report_converted_rates(root: Component, report: Report) -> None:
    """A board that was converted has no catalogue any more, but its parts still cite their source."""
    if any(part.source.endswith(CAVEAT) for _, part in root.walk()):
        report_handbook(report)
