"""Our own workbook, read back. Beside its model only the edits count, since its other cells have lost the model's detail."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from ...annotations.statements import Amendment, Annotations, Item, Statement, Whole
from ...diagnostics import Code, Diagnostic, ModelError, Span
from ...model.quantities import FIT
from ...model.system import BLANK, FailureMode
from .grids import Cells, Grid, column_letters
from .ledger import Ledger
from .lines import Cell, Line
from .tables import Rows, Table

REST = "(rest of the rate)"
_WITNESS = "As analysed"  # its formula compares each input with the value that was analysed
_READ = (
    *(
        "Component",
        "Component rate (FIT)",
        "Safety-related",
        "Failure mode",
        "Share of rate",
        "Transient",
        "Safe fraction",
        "Share in a common cause",
    ),
    *(
        "Violates the goal with no mechanism",
        "Mechanism that prevents it",
        "Coverage",
        "Single-point or residual (FIT)",
    ),
    *("Violates the goal with another fault", "Mechanism that reveals it", "Latent coverage", "Latent (FIT)"),
)
_NUMBER_WAS = re.compile(r"ABS\(\W*([A-Z]+)\$?\d+\]?-([\d.]+(?:E[+-]?\d+)?)\)", re.IGNORECASE)
_TEXT_WAS = re.compile(r'([A-Z]+)\$?\d+\]?="([^"]*)"')
_LISTED_WARNING = re.compile(r"(Warning|Accepted) (W4\d\d)")
_COVERAGES = {"dc_single": "mechanism", "dc_latent": "latent_mechanism"}


def own_rows(rows: Rows) -> Rows:
    """The title and the table of one of our FMEDA sheets, without the columns that only explain. Of another sheet, nothing."""
    for position, (_, cells) in enumerate(rows[:20]):
        if {_WITNESS, *_READ[:2]} <= set(cells.values()):
            read = {at for at, header in cells.items() if header in (*_READ, _WITNESS, "Class")}
            table = [(number, {at: text for at, text in row.items() if at in read}) for number, row in rows[position:]]
            return [rows[0], *(row for row in table if row[1])]
    return []


def own_warnings(grid: Grid, rows: Rows) -> Iterator[Diagnostic]:
    """The warnings about imported files that our workbook lists. Its rates and ticks still rest on those files."""
    for number, cells in rows if grid.title == "Assumptions" else ():
        kind, *others = cells.values()
        if others and (listed := _LISTED_WARNING.fullmatch(kind)) and listed[2] in set(Code):
            message, _, reason = others[-1].partition(". Reason: ")
            accepted = reason if listed[1] == "Accepted" else None
            yield Diagnostic(Code(listed[2]), message, grid.span(number), "the workbook's analysis said so", accepted)


def is_own(table: Table) -> bool:
    return _WITNESS in table.headers.values() and _READ[1] in table.headers.values()


def goal_of(table: Table, ledger: Ledger) -> str:
    """A sheet's name may be cut short, so the title over our own FMEDA has the goal's."""
    name = re.sub(r"^FMEDA[ _-]+(?=\w)", "", table.grid.title)
    if is_own(table) and (rows := ledger.rows_over(table.header_row)):
        return next(iter(rows[0][1].values())).rpartition(": ")[0] or name
    return name


def inputs_of(table: Table, lines: list[Line], ledger: Ledger) -> list[Line]:
    """The lines without what their formulas derive, which may never have been calculated."""
    ledger.furnish(
        cell for number, _ in [*ledger.rows_over(table.header_row), *table.below] for cell in ledger.row(number)
    )
    rated = set()
    for line in lines:
        if line.block in rated and _is_formula(line, "block_rate", table):
            del line.cells["block_rate"]
        rated.add(line.block)
        if _is_formula(line, "latent", table):
            is_covered = (coverage := line.figure("dc_single")) and coverage.value
            line.cells["latent"] = Cell(tick := "X" if is_covered else "no", tick, line.cells["latent"].address)
    return lines


def _is_formula(line: Line, key: str, table: Table) -> bool:
    return key in line.cells and line.cells[key].address in table.grid.layout.formulas


def edits_of(table: Table, lines: list[Line], ledger: Ledger) -> Iterator[Line]:
    """A line for each coverage that was edited, and all the rates of each part that had one edited."""
    goal, rows, by_block = goal_of(table, ledger), dict(table.below), defaultdict(list)
    for line in lines:
        by_block[line.block].append((line, _edited(table, line, rows[line.number], ledger)))
    for own in by_block.values():
        for line, edited in own:
            if edited and not line.cells.keys() >= {"block", "mode"}:
                raise ModelError.of(
                    Code.MISSING, "this row has lost its part or its mode", table.grid.span(line.number)
                )
            if edited and line.block.strip('"') == line.text("mode"):
                message = f"`{line.block}` is a fault of the whole model, whose edits are not read back"
                raise ModelError.of(Code.UNSUPPORTED, message, table.grid.span(line.number), "change it in the model")
        if any("share" in edited or ("block_rate" in edited and "block_rate" in line.cells) for line, edited in own):
            yield from _rates([line for line, _ in own], table)
        for line, edited in own:
            if changed := edited & _COVERAGES.keys():
                yield _coverages(line, changed, goal, table)


def _edited(table: Table, line: Line, row: Cells, ledger: Ledger) -> set[str]:
    witness = next(at for at, header in table.headers.items() if header == _WITNESS)
    formula = table.grid.layout.formulas.get((line.number, witness), "")
    if not (was := dict(_NUMBER_WAS.findall(formula))):
        message = f"this row has no formula under `{_WITNESS}`, so its edits cannot be told"
        help = "keep the formulas, save as `.xlsx` or `.ods`, and add new modes in an annotation file"
        raise ModelError.of(Code.UNSUPPORTED, message, table.grid.span(line.number, witness), help)
    edited, texts = set(), dict(_TEXT_WAS.findall(formula))
    for key, at in table.columns.items():
        letters = column_letters(at)
        if letters in was and key in ("block_rate", "share", *_COVERAGES):
            figure, old = line.figure(key), float(was[letters]) * (FIT if key == "block_rate" else 1)
            if (key in line.cells and not figure) or not math.isclose(
                figure.value if figure else 0, old, rel_tol=1e-12
            ):
                edited.add(key)
        elif (
            letters in texts
            and texts[letters] != row.get(at, "")
            and (line.number, at) not in table.grid.layout.formulas
        ):
            ledger.explain(
                Code.UNREAD_DATA, "edits are not read in cells that follow from the model", [(line.number, at)]
            )
    return edited


def _rates(lines: list[Line], table: Table) -> Iterator[Line]:
    first, whole = lines[0], lines[0].figure("block_rate")
    shares = [line.figure("share") for line in lines]
    if not whole or not all(shares) or any("block_rate" in line.cells for line in lines[1:]):
        message = f"the edit to `{first.block}` needs one rate on its first row, and a share on each"
        raise ModelError.of(Code.BAD_VALUE, message, table.span(first.number, "block_rate"))
    rates = {position: whole.value * share.value for position, share in enumerate(shares) if share}
    of_modes = {position: rate for position, rate in rates.items() if lines[position].text("mode") != REST}
    for position, rate in of_modes.items():
        cells = lines[position].cells
        figures = {
            "rate": _rate(rate, cells["share"]),
            "block_rate": _rate(max(whole.value, sum(of_modes.values())), first.cells["block_rate"]),
        }
        yield replace(lines[position], cells={"block": cells["block"], "mode": cells["mode"], **figures})


def _rate(per_hour: float, origin: Cell) -> Cell:
    return origin._replace(text=f"{per_hour:.15g} /h")


def _coverages(line: Line, edited: set[str], goal: str, table: Table) -> Line:
    """A claim replaces both of a mechanism's figures, so the other one is said again."""
    names = {line.text(_COVERAGES[key]) for key in edited}
    cells = {key: line.cells[key] for key in ("block", "mode")}
    for key, mechanism in _COVERAGES.items():
        if key in edited or (line.text(mechanism) and line.text(mechanism) in names):
            cells[key] = line.cells.get(key) or Cell("0", "0", (line.number, table.columns[key]))
            cells |= {own: line.cells[own] for own in [mechanism] if own in line.cells}
    if ", " in line.text("mechanism") and "dc_single" in edited:
        message = "this coverage is that of several mechanisms together, so an edit is of none of them"
        raise ModelError.of(Code.UNSUPPORTED, message, table.span(line.number, "dc_single"), "change it in the model")
    return replace(line, cells=cells, goals=[goal])


def as_amendments(edits: Annotations) -> Annotations:
    """An edited rate keeps the rest of its mode, such as a repair time. It is the rate in use, which nothing scales again."""
    for entry in edits.root.components.values():
        if entry.says("rate"):
            unscaled = [
                Whole(key, getattr(BLANK, key), None)
                for key in ("factor", "activation_energy", "reference_temperature", "temperature_rise")
            ]
            entry.statements = [*map(_amendment, entry.statements), *unscaled]
    return edits


def _amendment(statement: Statement) -> Statement:
    if not (isinstance(statement, Item) and isinstance(statement.value, FailureMode)):
        return statement
    span: Span | None = statement.span
    law = [Whole("rate", statement.value.law.rate, span), Whole("share", None, span)]
    changes: list[Statement] = [
        Amendment(key="law", name=None, statements=law, blank=None, span=span),
        Whole("span", span, span),
    ]
    return Amendment(key=statement.key, name=statement.name, statements=changes, blank=FailureMode(), span=span)
