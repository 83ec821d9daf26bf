"""The columns of a sheet of annotations, and which of a table's are read."""

import re
import shlex

from ...diagnostics import Code
from .guesses import settled_guesses
from .headers import Heading, Vocabulary, plain
from .ledger import Ledger
from .suspects import is_ranking
from .tables import Table
from .words import LATENT, SINGLE

_COVERAGE = ("coverage", "diagnostic coverage", "dc")
_MECHANISM = ("mechanism", "safety mechanism", "sm")
_SINGLE = ("single", "single point", "single point faults", "spf", "residual", "residual faults", "rf", "spf rf")
_LATENT = ("latent", "latent fault", "latent faults", "lf", "mpf", "mpf l", "multiple point")


def _qualified(names: tuple[str, ...], qualifiers: tuple[str, ...]) -> str:
    return ", ".join(f"{name} {word}, {word} {name}" for name in names for word in qualifiers)


COLUMNS = {
    "block": "component, element, part, item, component name, block path",
    "block_rate": "component rate, component fit, part rate, component failure rate",
    "library_type": "",
    "stand_in": "",
    "safety_related": "",
    "quantity": "qty, instances",
    "mode": "failure mode, potential failure mode, fault",
    "share": "share of rate, distribution, failure mode distribution, fraction, mode share",
    "rate": "failure rate, lambda, λ, fit, mode rate",
    "probability": "",
    "repair_time": "mttr",
    "test_interval": "",
    "transient": "",
    "safe": "",
    "deviation": "output deviation, deviations",
    "logic": "",
    "ignores": "",
    "mechanism": f"safety mechanism, sm, mechanism that prevents it, {_qualified(_MECHANISM, _SINGLE)}",
    "dc_single": f"coverage, diagnostic coverage, dc, {_qualified(_COVERAGE, _SINGLE)}",
    "latent_mechanism": f"mechanism that reveals it, {_qualified(_MECHANISM, _LATENT)}",
    "dc_latent": _qualified(_COVERAGE, _LATENT),
    "fails_when": "",
    "single_point": "violates alone, violates the goal with no mechanism, spf, single point fault",
    "latent": "violates with another, violates the goal with another fault, mpf, latent fault",
    "residual_rate": "",
    "latent_rate": "",
    "hazard": "hazards, safety goal, sicherheitsziel",
    "asil": "",
    "description": "",
    "designator": "reference designator, part designator",
    "source": "rate source, failure rate source, quelle",
    "rationale": "coverage rationale, justification, begründung",
    "safe_reason": "",
    "requirements": "requirement, anforderungen",
    "safe_state": "sicherer zustand",
    "interval": "",
    "handling_time": "fhti",
    "ftti": "",
    "perceived": "",
    "safe_fraction": "",
    "common_cause_share": "share in a common cause",
    "mission_time": "",
    "include": "",
    "status": "",
}
RATES = ("rate", "block_rate")
RESULTS = ("residual_rate", "latent_rate")  # an FMEDA's own, which are only audited
FRACTIONS = ("share", "probability", "dc_single", "dc_latent", "safe_fraction", "common_cause_share")
TIMES = ("interval", "handling_time", "ftti", "repair_time", "test_interval", "mission_time")
# To leave one of these out can only make a result worse.
CREDITS = ("dc_single", "dc_latent", "safe", "ignores", "safe_fraction", "interval")
EVIDENCE = ("source", "rationale", "safe_reason", "requirements", "safe_state")
HARMLESS = ("description", "status", "mechanism", "latent_mechanism", "quantity", "block", "designator", *EVIDENCE)
FLAG_HEADER = "annotate status"  # for the flags of `annotate`, where the sheet's `status` is not ours to write in
_FOR_READING_ONLY = ("kind", "inputs", "outputs", FLAG_HEADER)
_OF_A_MECHANISM = {
    "mechanism",
    "hazard",
    "dc_single",
    "dc_latent",
    "rationale",
    "requirements",
    "interval",
    "handling_time",
    "perceived",
}
_OF_A_HAZARD = {"hazard", "ftti", "safe_state", "requirements"}
_PLAIN_BAND = re.compile(r"((safety|mechanisms?|diagnos\w+|coverage|detection|failure|modes?|and|dc|sm|fmeda) ?)*")
_LATENT_KEYS = {"dc_single": "dc_latent", "mechanism": "latent_mechanism"}


def makes_a_header(keys: set[str]) -> bool:
    if keys & {"mission_time", "include"} or keys >= {"hazard", "asil"}:
        return True
    for name, own in (("mechanism", _OF_A_MECHANISM), ("hazard", _OF_A_HAZARD)):
        if name in keys and keys - {name, "description", "status"} and keys <= own | {"description", "status"}:
            return True
    return len(keys - {"source"}) > 1 and bool(keys & {"block", "logic", "fails_when"})


def choose_columns(table: Table, vocabulary: Vocabulary, ledger: Ledger) -> None:
    """Settles the columns that are read, and accounts for the header and for the columns that are left on purpose."""
    # An unknown cell in the header's row heads nothing if it has nothing under it, and stays open.
    headed = set(table.headings).union(*(row for _, row in table.below))
    headed |= {at for at, header in table.headers.items() if plain(header) in _FOR_READING_ONLY}
    for number in table.furniture:
        ledger.furnish(cell for cell in ledger.row(number) if cell[1] in headed)
    headings = {at: _under_band(table, at, vocabulary, ledger) for at in table.headings}
    headings = settled_guesses(table, headings, vocabulary)
    sure = {heading.key for heading in headings.values() if not heading.qualifier}
    chosen = {}
    for at, header in table.headers.items():
        cells = [(number, at) for number, row in table.below if at in row]
        heading = headings.get(at)
        if plain(header) in _FOR_READING_ONLY and not heading:
            ledger.furnish(cells)
        elif not heading:
            continue
        elif heading.key in vocabulary.left_out:
            ledger.explain(Code.NOT_READ, f"`{header}` is left out, as asked", cells)
        elif heading.qualifier and (heading.key in sure or heading.key in CREDITS):
            help = f"if it is the column `{heading.key}`, pass `--column '{heading.key}={header}'`"
            ledger.explain(Code.UNREAD_DATA, f"`{header}` is not read: its bracket is no unit", cells, help)
        elif heading.key == "probability" and "probability" not in vocabulary.mapped and _holds_ranks(table, at):
            help = "`--column probability=` leaves it out"
            ledger.explain(Code.UNREAD_DATA, f"`{header}` is taken to hold ranks, and is not read", cells, help)
        else:
            chosen[at] = _doubted(table, at, heading, ledger)
    table.use(chosen)
    if unsure := {at: heading.key for at, heading in chosen.items() if heading.guess and not heading.guess.is_sure}:
        options = [shlex.quote(f"{key}={' '.join(table.headers[at].split())}") for at, key in sorted(unsure.items())]
        help = f"if that is right, pass --column {' --column '.join(options)}"
        message = f"columns are taken to be {', '.join(f'`{key}`' for _, key in sorted(unsure.items()))}"
        ledger.explain(Code.ASSUMED, message, [(table.header_row, at) for at in unsure], help)


def _doubted(table: Table, at: int, heading: Heading, ledger: Ledger) -> Heading:
    """The heading as it is used. What its header says beyond that is reported."""
    header, cell = table.headers[at], (table.header_row, at)
    if heading.qualifier and heading.key in TIMES:
        return heading._replace(unit=heading.qualifier)
    if heading.qualifier and heading.key not in ("block", "mode", "description", "status", "designator", *EVIDENCE):
        help = f"`--column '{heading.key}={header}'` confirms it, and `--column {heading.key}=` leaves it out"
        ledger.explain(Code.ASSUMED, f"`{header}` is taken to be the column `{heading.key}`", [cell], help)
    if heading.unit and (under := table.unit_under(at)) and under.lower() != heading.unit.lower():
        message = f"`{header}` has the unit `{heading.unit}`, so the `{under}` under it is not read"
        ledger.explain(Code.UNREAD_DATA, message, [(table.furniture[1], at)])
    return heading


def _under_band(table: Table, at: int, vocabulary: Vocabulary, ledger: Ledger) -> Heading:
    """A plain `Coverage` is the latent one where the row above groups it under latent faults."""
    heading = table.headings[at]
    start = max((column for column in table.above if column <= at), default=None)
    if start is None or heading.key in vocabulary.mapped or heading.key not in (*CREDITS, "mechanism"):
        return heading
    if table.above[start] == table.headers.get(start):  # a header that is merged over both rows
        return heading
    band = plain(table.above[start])
    is_latent, is_single = bool(LATENT.search(band)), bool(SINGLE.search(band))
    if not is_latent or is_single or plain(table.headers[at]) not in _COVERAGE + _MECHANISM:
        is_title = list(table.above) == [min(table.headers)] and start != at
        agrees = is_latent != is_single and is_latent == (heading.key == "dc_latent")
        if heading.key in CREDITS and not (
            is_title or agrees or _PLAIN_BAND.fullmatch(band) or table.unit_above(start)
        ):
            message = (
                f"`{table.headers[at]}` is taken to be `{heading.key}`, whatever `{table.above[start]}` over it means"
            )
            help = f"`--column '{heading.key}={table.headers[at]}'` confirms it"
            ledger.explain(Code.ASSUMED, message, [(table.header_row, at)], help)
        return heading
    key = _LATENT_KEYS.get(heading.key, heading.key)
    message = f"`{table.headers[at]}` is under `{table.above[start]}`, and is taken to be the column `{key}`"
    ledger.explain(Code.ASSUMED, message, [(table.header_row, at)], f"name it `{key}` or `{heading.key}`")
    return heading._replace(key=key)


def _holds_ranks(table: Table, at: int) -> bool:
    """Whole numbers to 10, letters or words. Nothing but ones is certainty, unless the table has other rankings."""
    texts = set(table.texts(at))
    if table.headings[at].unit or table.unit_under(at):
        return False
    if not all(re.fullmatch(r"[1-9]|10|([1-9] ?\W ?)?[^\W\d][^\d]*", text) for text in texts):
        return False
    return texts != {"1"} or any(map(is_ranking, table.headers.values()))
