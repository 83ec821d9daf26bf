"""Writes a board's annotation file, or brings one up to date: renames, then adds, then stamps."""

import io
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from ..annotations.blocks import with_blocks
from ..annotations.overlay import Match, matches_by_file
from ..annotations.stamps import Renumbering
from ..annotations.statements import Annotations, Entry, Item, Statement
from ..diagnostics import Report, Source
from ..model.system import Model
from ..readers import Request, read_annotations
from ..readers.documents import parse_yaml
from ..readers.files import File, Inputs
from ..readers.native.renumbered import mentions_in, stamps_in
from ..readers.sheets.annotations import annotation_tables
from ..readers.sheets.statements import BY_TYPE
from ..readers.sheets.tables import Table
from ..writers.files import Writer, bytes_writer, text_writer
from . import board_sheet, board_text
from .parts import Listed, Listing
from .plan import NewBlock, Plan
from .text import entry_lines, updated_text
from .upkeep import encoded, text_bytes, updater


class Annotated(NamedTuple):
    writer: Writer
    plan: Plan
    renamed: dict[str, str]


def board_starter(model: Model, others: Sequence[Annotations], output: Path, report: Report) -> Annotated:
    assert model.board
    renumbering = Renumbering.since({}, model.board)
    model, _ = _regrouped(model, others, report)
    listing = Listing(model, [match for found in matches_by_file(model, others) for match in found])
    plan = _plan(listing.lacking(set(), set()), [], renumbering)
    if output.suffix.lower() in (".yaml", ".yml"):
        text = board_text.STARTER + "".join(f"{line}\n" for line in entry_lines(plan, "  ", ""))
        return Annotated(text_writer([board_text.stamped_text(Source(output.name, text), renumbering)]), plan, {})
    return Annotated(board_sheet.board_starter(plan.rows, output.suffix.lower() == ".xlsx"), plan, {})


def board_update(model: Model, others: Sequence[Annotations], old: File, inputs: Inputs, request: Request) -> Annotated:
    assert model.board
    if old.is_sheet:
        tables = annotation_tables(inputs, old, request.columns)
        stamps, words = board_sheet.stamps_in_tables(tables), board_sheet.mentions_in_tables(tables)
    else:
        document = parse_yaml(inputs.text(old), inputs.report)
        stamps, words = stamps_in(document), mentions_in(document)
    renumbering = Renumbering.since(stamps, model.board)
    renamed = renumbering.of(words, old.span)

    own = read_annotations(inputs, old, request)  # with the new designators, since reading follows the stamps
    model, vanished = _regrouped(model, [*others, own], inputs.report)
    *elsewhere, found = matches_by_file(model, [*others, own])
    vanished += [match for match in found if not match.paths]
    listing = Listing(model, [match for matches in elsewhere for match in matches])
    matched = {path for match in found for path in match.paths}
    inputs.report.raise_errors()

    if not old.is_sheet:
        source = inputs.text(old)
        plan = _plan(listing.lacking(set(), matched), vanished, renumbering)
        source = replace(source, text=board_text.renamed_text(source, renumbering))
        source = replace(source, text=updated_text(source, plan))
        return Annotated(bytes_writer(text_bytes(old, board_text.stamped_text(source, renumbering))), plan, renamed)

    def stamped(file: File, tables: list[Table], since: Renumbering) -> File:
        return _rewritten(
            file, board_sheet.renamed_sheet(file, tables, since, listing, lambda text: encoded(file, text))
        )

    file = stamped(old, tables, renumbering)
    tables = annotation_tables(inputs, file, request.columns)
    has_modes = any(table.columns.keys() >= {"block", "mode"} for table in tables)
    lacking = listing.lacking(board_sheet.faults_in(tables, listing), set() if has_modes else matched)
    if not has_modes:  # then a part gets one row
        lacking = [part._replace(modes=part.modes[:1]) for part in lacking]
    plan = _plan(lacking, vanished + _idle_rows(tables, listing, vanished), renumbering)
    file = _rewritten(file, updater(inputs, file, plan, request))
    if plan.new and not (stamps or board_sheet.stamps_in_tables(tables)):  # it has no column for them yet
        file = stamped(file, annotation_tables(inputs, file, request.columns), renumbering)
    return Annotated(bytes_writer(file.data), plan, renamed)


def _plan(parts: list[Listed], vanished: list[Match], renumbering: Renumbering) -> Plan:
    new = {
        part.address: NewBlock(board_sheet.rows_of(part, renumbering), board_text.remarks_on(part)) for part in parts
    }
    return Plan(new, vanished)


def _rewritten(file: File, writer: Writer) -> File:
    writer(data := io.BytesIO())
    return replace(file, data=data.getvalue())


def _regrouped(model: Model, overlays: Sequence[Annotations], report: Report) -> tuple[Model, list[Match]]:
    """The model with the files' blocks, and the members of those that the board has no more."""
    assert model.board
    parts = model.board.parts
    vanished: list[Match] = []

    def present(own: Statement) -> Statement:
        if not (isinstance(own, Item) and own.key == "blocks"):
            return own
        vanished.extend(Match(name, Entry(span=own.value.span), []) for name in own.value.path if name not in parts)
        return own._replace(value=own.value._replace(path=tuple(filter(parts.__contains__, own.value.path))))

    pruned = [replace(own, settings=Entry(list(map(present, own.settings.statements)))) for own in overlays]
    return with_blocks(model, pruned, report), vanished


def _idle_rows(tables: list[Table], listing: Listing, known: list[Match]) -> list[Match]:
    """Rows that were never filled in make no entries, but their parts can vanish too."""
    addresses = {match.address for match in known}
    return [
        Match(block, Entry(span=table.span(number, "block")), [])
        for block, (table, number) in board_sheet.blocks_in(tables).items()
        if not (block in addresses or block.lower().startswith(BY_TYPE) or listing.addresses.find(block))
    ]
