"""A board's annotation file as a workbook or CSV: a row for each mode, with the stamps of the parts that it names."""

from collections import defaultdict
from collections.abc import Callable, Iterator

from ..annotations.stamps import Mentions, Rename, Renumbering, Rewrite, in_address, in_expression
from ..diagnostics import Code, ModelError
from ..readers.files import File
from ..readers.sheets.boards import FACTS, PROPOSALS, STAMP, column_headed, is_of_a_board, stamp_cells
from ..readers.sheets.grids import Address
from ..readers.sheets.statements import BY_TYPE
from ..readers.sheets.tables import Table
from ..writers.files import Writer
from .parts import Fault, Listed, Listing
from .sheet import Edits, edited_sheet, free_column, new_sheet

_COLUMNS = {
    "block": 25,
    "mode": 14,
    **dict(zip(FACTS, (14, 14, 21, 26), strict=True)),
    **dict(zip(PROPOSALS, (10, 10, 40), strict=True)),
    "deviation": 14,
    "safe": 7,
    "safe_reason": 30,
    "mechanism": 16,
    "dc_single": 10,
    "dc_latent": 10,
    "rationale": 30,
    "description": 30,
    "status": 14,
}
_HELP = [
    ["Nothing", "Leave a mode's row as it is: the mode fails its block in every way."],
    ["An effect", "deviation: Omission, or any class of your own. Put commas between several."],
    ["No effect on safety", "safe: yes. safe_reason: why it is safe."],
    ["An effect that no hazard reads", "It counts as safe. Beside its deviation, safe: yes. safe_reason: why."],
    [
        "That a proposal is right",
        "Copy it to `deviation` or `safe`; if your hazards read other classes, write the one that fits. "
        "It is a guess from the nets, and never counts itself.",
    ],
    ["A coverage", "On the mode's row, mechanism: monitor. dc_single: 90%. dc_latent: 60%. rationale: why."],
    ["What breaks a mechanism", "Under Mechanisms, mechanism: monitor. fails_when: U1.dead. hazard: all."],
    ["A hazard", "Under Hazards, give a name, an ASIL, and logic such as Omission-out, or Omission-SHEET.out."],
    [
        "That parts were renumbered",
        "Run `hiphops annotate` again. It follows them by the column `stamp`: leave that as it is.",
    ],
]
_NAMING_COLUMNS: dict[str, Rewrite] = {"block": in_address, "logic": in_expression, "fails_when": in_expression}


def rows_of(part: Listed, renumbering: Renumbering) -> list[dict[str, str]]:
    """The cells of each mode's row, by header."""
    in_address(part.address, mentions := Mentions())
    stamps = _cell(renumbering.stamps_for(mentions))
    return [{"block": part.address, "mode": mode, STAMP: stamps} | _shown(part, mode) for mode in part.modes]


def _shown(part: Listed, mode: str) -> dict[str, str]:
    texts = ("", "", "")
    if proposal := part.proposals.get(mode):
        texts = proposal.deviation, "" if proposal.deviation else "yes", proposal.reason
    return part.facts | dict(zip(PROPOSALS, texts, strict=True))


def _cell(stamps: dict[str, str]) -> str:
    return " ".join(f"{name}={stamp}" for name, stamp in stamps.items())


def board_starter(rows: list[dict[str, str]], as_workbook: bool) -> Writer:
    widest = max((len(row[STAMP]) for row in rows), default=0)  # so that no row is high for its stamps' sake
    return new_sheet(_COLUMNS | {STAMP: min(widest + 8, 250)}, rows, _HELP, as_workbook, naming_columns=2)


def stamps_in_tables(tables: list[Table]) -> dict[str, str]:
    return {name: stamp for table in tables for _, stamps in stamp_cells(table) for name, stamp in stamps.items()}


def _naming_cells(table: Table) -> Iterator[tuple[Address, str, Rewrite]]:
    for number, row in table.rows():
        for key, rewrite in _NAMING_COLUMNS.items():
            if key in row and not row[key].lower().startswith(BY_TYPE):
                yield (number, table.columns[key]), row[key], rewrite


def mentions_in_tables(tables: list[Table]) -> Mentions:
    mentions = Mentions()
    for table in tables:
        for _, text, rewrite in _naming_cells(table):
            rewrite(text, mentions)
    return mentions


def _mode_rows(table: Table) -> Iterator[tuple[int, str, str]]:
    """The number, the block and the mode of each row that has them."""
    block = ""
    for number, row in table.rows():
        block = row.get("block", block)
        if block and "mode" in row:
            yield number, block, row["mode"]


def faults_in(tables: list[Table], listing: Listing) -> set[Fault]:
    rows = [row for table in tables for row in _mode_rows(table)]
    return {(path, mode) for _, block, mode in rows for path in listing.parts_at(block)}


def blocks_in(tables: list[Table]) -> dict[str, tuple[Table, int]]:
    """Where each address first stands."""
    found: dict[str, tuple[Table, int]] = {}
    for table in tables:
        for number, block, _ in _mode_rows(table):
            found.setdefault(block, (table, number))
    return found


def renamed_sheet(
    file: File, tables: list[Table], renumbering: Renumbering, listing: Listing, encode: Callable[[str], bytes]
) -> Writer:
    """With the present designators and their stamps, and with what the board now says of each part."""
    edits: defaultdict[str, Edits] = defaultdict(lambda: defaultdict(dict))
    for table in tables:
        layout, rows = table.grid.layout, {table.header_row: table.headers, **dict(table.below)}
        needed = _new_names(table, renumbering) | _new_stamps(table, renumbering)
        for (number, at), text in (_new_facts(table, renumbering, listing) | needed).items():
            if text == rows[number].get(at, "") or (number, at) in layout.copies:
                continue
            if (number, at) not in layout.formulas:
                edits[table.grid.part][number][at] = text
            elif (number, at) in needed:
                message = f"this cell should now be `{text}`, but holds a formula"
                raise ModelError.of(Code.UNWRITABLE, message, table.grid.span(number, at), "replace it by its value")
    return edited_sheet(file, tables[0].grid, edits, encode)


def _new_names(table: Table, rename: Rename) -> dict[Address, str]:
    return {cell: rewrite(text, rename) for cell, text, rewrite in _naming_cells(table)}


def _new_stamps(table: Table, renumbering: Renumbering) -> dict[Address, str]:
    named: defaultdict[int, Mentions] = defaultdict(Mentions)
    for (number, _), text, rewrite in _naming_cells(table):
        rewrite(rewrite(text, renumbering), named[number])
    stamps = {number: _cell(renumbering.stamps_for(mentions)) for number, mentions in named.items()}
    cells = {cell: "" for cell, _ in stamp_cells(table)}
    at = column_headed(table, STAMP)
    if at is None or len(cells) < len(table.texts(at)):
        if at is not None:
            message = "the column `stamp` holds something else than stamps"
            raise ModelError.of(Code.UNWRITABLE, message, table.grid.span(table.header_row, at), "rename the column")
        at = free_column(table)
        cells = {(table.header_row, at): STAMP} if any(stamps.values()) else {}
    return cells | {(number, at): text for number, text in stamps.items() if text}


def _new_facts(table: Table, rename: Rename, listing: Listing) -> dict[Address, str]:
    cells = {}
    columns = {header: column_headed(table, header) for header in FACTS + PROPOSALS}
    for number, block, mode in _mode_rows(table) if is_of_a_board(table) and None not in columns.values() else ():
        if paths := listing.parts_at(in_address(block, rename)):
            for header, text in _shown(listing.described(block, paths, [mode]), mode).items():
                if (at := columns[header]) is not None:
                    cells[number, at] = text
    return cells
