"""The warning that goes with the built-in handbook's rates, wherever they turn up."""

from collections.abc import Sequence

from ...diagnostics import Code, Report
from ...model.system import Component

CAVEAT = "second-hand and very pessimistic"


def is_from_the_handbook(part: Component) -> bool:
    return part.source.endswith(CAVEAT)


def report_handbook(report: Report, conditions: str = "", parts: Sequence[str] = ()) -> None:
    """`parts` are those that have its rates, where the others have the user's."""
    source = f"MIL-HDBK-217F for {conditions}" if conditions else "MIL-HDBK-217F"
    message = f"rates from {source} are {CAVEAT}"
    if parts:
        message += f". They are used where no row of yours matches: {', '.join(parts)}"
    report.add(Code.HANDBOOK_RATES, message, None, "give a board the table that you trust with `--catalog FILE`")


def report_converted_rates(root: Component, report: Report) -> None:
    """A board that was converted has no catalogue any more, but its parts still cite their source."""
    if any(is_from_the_handbook(part) for _, part in root.walk()):
        report_handbook(report)
