"""HiP-HOPS' unavailability formulas as laws."""

from ...diagnostics import Code
from ...model.formulas import TIME, Apply
from ...model.quantities import parse_amount, parse_fraction, parse_rate
from ...model.system import UNQUANTIFIED, Law
from ..markup import Element
from .context import Context

_BATHTUB = ("Slope1", "Scale1", "Interval1", "Scale2", "Interval2", "Slope3", "Scale3")
_ASSUMED = {
    "Binomial": "each unit of a `Binomial` formula is taken to follow the `Constant` formula",
    "Poisson": "a `Poisson` formula is taken as the chance of more failures than spares, with a mean of n·λ·t",
    "Dormant": "the time in a `Dormant` formula is taken to be its inspection interval",
    "Variable": "a `Variable` formula has no published equation; it is taken as Weibull, constant, then Weibull",
}


class _Missing(Exception):
    pass


def read_law(context: Context, event: Element) -> Law:
    formula = event.find("UnavailabilityFormula/*")
    if formula is None or formula.tag == "None":
        return UNQUANTIFIED
    if formula.tag in _ASSUMED:
        context.assume(_ASSUMED[formula.tag], formula)
    try:
        return _law(context, formula)
    except _Missing as missing:
        context.assume(f"`{formula.tag}` {missing}, so the event is unquantified", formula)
        return UNQUANTIFIED


def _law(context: Context, formula: Element) -> Law:
    def number(*tags: str) -> float:
        for tag in tags:
            if (value := context.value(formula, tag, parse_amount)) is not None:
                return value
        raise _Missing(f"has no `{tags[0]}`")

    def failure_rate() -> float:
        if formula.tag in ("MTTF", "MTTFMTTR"):
            if not (mttf := number("MTTF")):
                raise _Missing("has an MTTF of 0")
            return 1 / mttf
        rate = context.value(formula, "FailureRate", lambda text: parse_rate(text, context.rate_unit))
        return number("FailureRate") if rate is None else rate

    repair_rate = context.value(formula, "RepairRate", parse_rate) or 0.0
    match formula.tag:
        case "Constant" | "MTTF":
            return Law(rate=failure_rate(), repair_time=1 / repair_rate if repair_rate else None)
        case "MTTR" | "MTTFMTTR":
            if not (repair_time := context.value(formula, "MTTR", parse_amount)):
                context.assume("an MTTR of 0 is taken to mean no repair", formula)
            return Law(rate=failure_rate(), repair_time=repair_time or None)
        case "Fixed":
            number("Unavailability")
            return Law(probability=context.value(formula, "Unavailability", parse_fraction))
        case "Binomial":
            return Law(
                formula=Apply("binomial", (failure_rate(), repair_rate, number("n", "N"), number("m", "M"), TIME))
            )
        case "Poisson":
            return Law(formula=Apply("poisson", (failure_rate(), number("n", "N"), number("s", "S"), TIME)))
        case "Dormant":
            rate = failure_rate()
            return Law(rate=rate, formula=Apply("dormant", (rate, number("MTTR"), number("InspectionTime", "T"))))
        case "Variable":
            return Law(formula=Apply("bathtub", (*map(number, _BATHTUB), TIME)))
        case "ISO26262DetectabilityAnalysis":
            raise _Missing("has no published equation")
    context.report.add(Code.UNSUPPORTED, f"there is no unavailability formula `{formula.tag}`", context.span(formula))
    return UNQUANTIFIED
