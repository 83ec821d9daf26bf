"""The results of fault injection, and traces of memory accesses. Both are read as streams."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping
from itertools import chain, islice
from pathlib import Path
from typing import NoReturn, TypeVar

from ...diagnostics import Code, ModelError, Report, look_alikes, some_of
from ...model.quantities import parse_amount, parse_count, parse_flag
from .headers import Vocabulary
from .ledger import cell_names
from .opening import stream_grids
from .suspects import column_may_hold_data
from .tables import TOTAL, Row, Table, check_mapped, lack_of_value, streamed_table

T = TypeVar("T")
MODES = ("FF", "SDC", "CD/IT", "IL")
NO_EFFECT = "NE"
Campaign = dict[tuple[str, str, str], Counter[str]]  # the outcomes, by component, target and workload
Access = tuple[float, int, bool]  # the time, the word, and whether it is read

_OF_A_RUN = ("completed", "time", "golden_time", "output_ok")
_COLUMNS = {
    "component": "block, part, unit",
    "workload": "benchmark, program",
    "target": "injection target, signal, register",
    "injections": "runs",
    **dict.fromkeys((*MODES, NO_EFFECT, *_OF_A_RUN), ""),
}
_TRACE_COLUMNS = {"op": "operation, access, type, kind, rw, r/w", "address": "word, addr", "time": "cycle, timestamp"}
_IS_READ = dict.fromkeys(("r", "rd", "read", "l", "load"), True) | dict.fromkeys(
    ("w", "wr", "write", "s", "store"), False
)
_HUNG_AFTER = 1.5
_MOST_ERRORS = 20
_SAMPLE_ROWS = 1000


def _tables(
    path: Path, report: Report, known: Mapping[str, str], mapped: Mapping[str, str], needed: str
) -> list[Table]:
    grids = stream_grids(path, report)
    vocabulary = Vocabulary(known, mapped)
    found = [streamed_table(grid, vocabulary, lambda keys: len(keys) > 1 or needed in keys) for grid in grids]
    if not (tables := [table for table in found if table]):
        raise ModelError.of(
            Code.MISSING, f"no row of `{path}` is a header with the column `{needed}`", None, "see `--column`"
        )
    check_mapped(tables, vocabulary)
    if skipped := {grid.title for grid in grids} - {table.grid.title for table in tables}:
        report.add(Code.NOT_READ, f"these sheets have no known header, and are not read: {some_of(skipped)}")
    return tables


def _rows(table: Table, report: Report) -> Iterator[tuple[int, Row]]:
    """A row of totals, which the name in its first cell gives away, is left out."""
    layout, hidden = table.grid.layout, []
    for number, row in table.rows():
        name, *others = row.values()
        if TOTAL.fullmatch(name) and not any(text[0].isalpha() for text in others):
            report.add(Code.NOT_READ, "this row is taken to be a total, and is not read", table.grid.span(number))
            continue
        if table.grid.part:
            for key, text in row.items():
                if lack := lack_of_value(text):
                    raise ModelError.of(Code.BAD_VALUE, lack[0], table.span(number, key), lack[1])
            hidden += [cell for key in row if layout.hides(cell := (number, table.columns[key]))]
        yield number, row
    if hidden:
        message = f"hidden cells count ({cell_names(hidden)})"
        report.add(Code.HIDDEN_DATA, message, table.grid.span(*hidden[0]), "show them, or delete them")


def _require(table: Table, keys: tuple[str, ...]) -> None:
    if missing := [key for key in keys if key not in table.columns]:
        help = f"`--column {missing[0]}=HEADER` maps one"
        raise ModelError.of(
            Code.MISSING, f"the header has no column {some_of(missing)}", table.grid.span(table.header_row), help
        )


def read_campaign(path: Path, mapped: Mapping[str, str], tolerance: float, report: Report) -> Campaign:
    """A sheet has a row for each run, or counts. `tolerance` is how far a run's time may be from the usual one."""
    campaign: Campaign = defaultdict(Counter)
    for table in _tables(path, report, _COLUMNS, mapped, "component"):
        has_counts = any(key in table.columns for key in ("injections", *MODES))
        _require(table, ("component", "injections", *MODES) if has_counts else ("component", *_OF_A_RUN))
        if has_counts:
            _report_other_counts(table, report)
        component = workload = ""
        for number, row in _rows(table, report):
            cells = _Cells(table, number, row)
            try:
                component = row.get("component") or component or cells.get("component", str)
                workload = row.get("workload", workload)
                counts = campaign[component, row.get("target", ""), workload]
                if has_counts:
                    counts.update(_counts(cells))
                else:
                    counts[_outcome(cells, tolerance)] += 1
            except ModelError as error:
                report.extend(error.diagnostics)
                if report.size >= _MOST_ERRORS:
                    break
    named = {component for component, _, workload in campaign if workload}
    if mixed := {component for component, _, workload in campaign if not workload} & named:
        message = f"the rows of {some_of(mixed)} in `{path}` that name no workload are taken to be one of their own"
        report.add(Code.ASSUMED, message, None, "name their workload")
    for names in zip(*campaign, strict=True):
        for one, other in look_alikes(names):
            report.add(
                Code.BAD_VALUE,
                f"`{one}` and `{other}` in `{path}` may be the same",
                None,
                "spell them alike, or less alike",
            )
    report.raise_errors()
    if not campaign:
        raise ModelError.of(Code.MISSING, f"`{path}` has no runs")
    return campaign


def _report_other_counts(table: Table, report: Report) -> None:
    """The runs of an outcome whose column is not read would pass for having no effect."""
    below = iter(table.below)
    sample = list(islice(below, _SAMPLE_ROWS))
    table.below = chain(sample, below)
    for at in sorted({at for _, cells in sample for at in cells} - table.headings.keys()):
        texts = {(number, at): cells[at] for number, cells in sample if at in cells}
        header = table.headers.get(at, "")
        if NO_EFFECT not in table.columns and column_may_hold_data(header, list(texts.values())):
            message = (
                f"`{header}` is not read; any runs that it counts are taken to have no effect ({cell_names(texts)})"
            )
            report.add(Code.UNREAD_DATA, message, table.grid.span(*min(texts)), f"a column `{NO_EFFECT}` settles that")


class _Cells:
    def __init__(self, table: Table, number: int, row: Row) -> None:
        self.table, self.number, self.row = table, number, row

    def get(self, key: str, parse: Callable[[str], T]) -> T:
        if key not in self.row:
            self.refuse(f"`{key}` is empty", key)
        try:
            return parse(self.row[key])
        except ValueError as error:
            self.refuse(f"`{key}`: {error}", key)

    def refuse(self, problem: str, key: str) -> NoReturn:
        raise ModelError.of(Code.BAD_VALUE, f"row {self.number}: {problem}", self.table.span(self.number, key))


def _counts(cells: _Cells) -> dict[str, int]:
    injections, counts = cells.get("injections", parse_count), {mode: cells.get(mode, parse_count) for mode in MODES}
    rest = injections - sum(counts.values())
    if rest < 0 or not injections:
        cells.refuse(
            f"the counts add up to {injections - rest:,}, and there are {injections:,} injections", "injections"
        )
    if NO_EFFECT in cells.row and cells.get(NO_EFFECT, parse_count) != rest:
        cells.refuse(f"the other counts leave {rest:,} injections with no effect", NO_EFFECT)
    return counts | {NO_EFFECT: rest}


def _outcome(cells: _Cells, tolerance: float) -> str:
    time, usual = cells.get("time", parse_amount), cells.get("golden_time", parse_amount)
    if not cells.get("completed", parse_flag):
        return "IL" if time > _HUNG_AFTER * usual else "FF"
    if not cells.get("output_ok", parse_flag):
        return "SDC"
    return NO_EFFECT if abs(time - usual) <= tolerance * usual else "CD/IT"


def read_trace(path: Path, mapped: Mapping[str, str], word_size: int, report: Report) -> Iterator[Access]:
    """With no `time` column, the accesses are at times 1, 2, 3 and so on."""
    before = 0.0
    for table in _tables(path, report, _TRACE_COLUMNS, mapped, "address"):
        _require(table, ("op", "address"))
        for number, row in _rows(table, report):
            try:
                now = float(row["time"]) if "time" in table.columns else before + 1
                access = now, int(row["address"], 0) // word_size, _IS_READ[row["op"].lower()]
            except (KeyError, ValueError):  # the general way is slower, and names the cause
                cells = _Cells(table, number, row)
                now = cells.get("time", parse_amount) if "time" in table.columns else before + 1
                access = now, cells.get("address", _address) // word_size, cells.get("op", _is_read)
            if not before <= now < math.inf:
                _Cells(table, number, row).refuse("the time is before that of the row above", "time")
            before = now
            yield access


def _address(text: str) -> int:
    try:
        return int(text, 16 if text.lower().startswith("0x") else 10)
    except ValueError:
        raise ValueError(f"`{text}` is neither a whole number nor hexadecimal with `0x`") from None


def _is_read(text: str) -> bool:
    if text.lower() not in _IS_READ:
        raise ValueError(f"`{text}` is neither R nor W")
    return _IS_READ[text.lower()]
