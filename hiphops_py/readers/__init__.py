"""Front ends: each turns files of one format into the one model. Heavy ones are imported only when needed."""

from dataclasses import replace
from typing import TYPE_CHECKING

from ..annotations import build_model, parts_list
from ..annotations.statements import Annotations
from ..diagnostics import Code, ModelError
from ..disk import Disk
from ..model.board import Board
from ..model.system import Model
from .assume import report_converted_assumptions, with_assumed_failures, with_unknown_sources
from .documents import Node, read_document
from .electronics.second_hand import report_converted_rates
from .files import File, Inputs
from .formats import read_design, read_native
from .request import Request as Request
from .schema import keyword

if TYPE_CHECKING:
    from .sheets.goals import Goals

NO_BOARD = "a catalogue is for a netlist, a schematic or a BOM with no safety data, and this file is none"


def read_model(request: Request, disk: Disk | None = None) -> Model:
    """Errors that leave the rest readable go into the model's `diagnostics`; others raise ModelError."""
    inputs = Inputs(request.path.parent, disk or Disk())
    try:
        file = inputs.open(request.path)
        base: Model | Annotations | Board
        goals = None
        if request.with_files and not file.is_open_psa:
            raise ModelError.of(
                Code.USAGE, "`--with` joins the files of an Open-PSA model", file.span, "annotations need `-a`"
            )
        overlays: list[Annotations] = []
        if file.is_sheet and (listed := _bom_board(inputs, file, request)):
            base, request = listed
        elif file.is_sheet:
            sheet, goals = _read_sheet(inputs, file, request)
            base, overlays = parts_list(sheet), [sheet]
        else:
            base = read_design(inputs, file, request)
        _refuse_blocked(inputs, request.needed)
        if isinstance(base, Board):
            board, request = _with_boms(inputs, base, request)
            base = _board_model(inputs, board, request)
            base = replace(base, saved_counts={**(base.saved_counts or {}), "source_details": board.details()})
        elif request.catalogs or request.environment or request.quality:
            raise ModelError.of(Code.USAGE, NO_BOARD, file.span, "other models take their rates from `-a FILE`")
        inputs.board = base.board if isinstance(base, Model) else None
        if request.variants and not (isinstance(base, Model) and base.saved_counts is not None and not base.board):
            raise ModelError.of(Code.USAGE, "only a Simulink model has variants to choose")
        overlays += [read_annotations(inputs, inputs.open(path), request) for path in request.annotations]
        model = build_model(base, overlays, inputs.report)
        if goals and goals.drafts:
            model = goals.laid_on(model)
        elif request.asil:
            raise ModelError.of(
                Code.USAGE, "`--asil` is for an FMEDA that stands alone", None, "give a hazard its `asil`"
            )
        if not any(found.code == Code.HANDBOOK_RATES for found in inputs.report):
            report_converted_rates(model.root, inputs.report)
        annotated = model.root
        if request.assume_failures:
            model = with_assumed_failures(model, inputs.report, request.depth)
        else:
            report_converted_assumptions(model, inputs.report)
        if model.saved_counts or any(
            "hidden_source" in own.keys for own in (base, *overlays) if isinstance(own, Annotations)
        ):
            model = with_unknown_sources(model, annotated, inputs.report)
    except ModelError as error:
        earlier = [found for found in inputs.report if found.severity == "error"]
        raise type(error)(dict.fromkeys([*earlier, *error.diagnostics])) from None
    model = replace(model, pmhf_chosen=model.pmhf_chosen or bool(request.pmhf_method))
    hours, method = request.mission_time or model.mission_time, request.pmhf_method or model.pmhf_method
    if model.rests_on_ticks:  # there is no tree
        if request.pmhf_method == "fault_tree":
            raise ModelError.of(Code.USAGE, "an FMEDA with no model has no fault-tree PMHF", None, "use `rate_sum`")
        method = "rate_sum"
    model = replace(model, pmhf_method=method, sources=inputs.sources, diagnostics=tuple(inputs.report))
    stated = {statement.key for overlay in overlays for statement in overlay.settings.statements}
    return model.with_mission_time(hours) if request.mission_time or "mission_time" in stated else model


def _bom_board(inputs: Inputs, file: File, request: Request) -> tuple[Board, Request] | None:
    """The board of a sheet that is a BOM, and what is left of the request."""
    from .electronics.bom import read_bom
    from .electronics.joining import board_of

    if not (bom := read_bom(inputs, file, request.columns)):
        return None
    return board_of(file.path.stem, bom), replace(request, columns=bom.unused(request.columns))


def _with_boms(inputs: Inputs, board: Board, request: Request) -> tuple[Board, Request]:
    """The board with the BOMs among the annotation files, and what is left of the request."""
    sheets = [file for file in map(inputs.open, request.annotations) if file.is_sheet]
    boms, columns = {}, request.columns
    if sheets:
        from .electronics.bom import read_bom
        from .electronics.joining import joined

        boms = {file.path: bom for file in sheets if (bom := read_bom(inputs, file, request.columns))}
        board = joined(board, list(boms.values()), inputs.report) if boms else board
    for bom in boms.values():
        columns = bom.unused(columns)
    if board.bom_counts and columns and all(file.path in boms for file in sheets) and not request.catalogs:
        key, header = next(iter(columns.items()))
        raise ModelError.of(Code.USAGE, f"the BOM has no column `{header}` to read as `{key}`")
    others = tuple(path for path in request.annotations if path not in boms)
    return board, replace(request, annotations=others, columns=columns)


def _board_model(inputs: Inputs, board: Board, request: Request) -> Model:
    from .electronics.catalogs import part_types
    from .electronics.components import model_of

    types = part_types(
        inputs, board, request.catalogs, request.environment, request.quality, request.rate_unit, request.columns
    )
    return model_of(board, types, inputs.report)


def _refuse_blocked(inputs: Inputs, hazards: tuple[str, ...]) -> None:
    blocked = [found for found in inputs.report if found.code == Code.UNSUPPORTED_UNUSED and found.hazard in hazards]
    if blocked:
        raise ModelError(replace(warning, code=Code.UNSUPPORTED) for warning in blocked)


def annotation_document(inputs: Inputs, file: File, request: Request) -> Node:
    """A YAML or JSON file as it is, and a sheet as the document that says the same."""
    if not file.is_sheet:
        return read_document(inputs, file)
    from .sheets.annotations import sheet_document

    return sheet_document(inputs, file, request.columns, request.rate_unit)


def read_annotations(inputs: Inputs, file: File, request: Request) -> Annotations:
    if file.is_sheet:
        from .sheets.annotations import sheet_annotations

        return sheet_annotations(inputs, file, request.columns, request.rate_unit)
    return read_native(inputs, file, request)


def _read_sheet(inputs: Inputs, file: File, request: Request) -> tuple[Annotations, "Goals | None"]:
    """A sheet with no model. Its ticks are the logic, unless an annotation file brings some."""
    from .sheets.annotations import sheet_annotations
    from .sheets.goals import Goals

    aside = Inputs(inputs.folder, inputs.disk)
    has_logic = any(_has_logic(annotation_document(aside, aside.open(path), request)) for path in request.annotations)
    goals = None if has_logic else Goals(file.path.stem, request.asil, request.rate_unit)
    return sheet_annotations(inputs, file, request.columns, request.rate_unit, goals), goals


def _has_logic(document: Node) -> bool:
    def under(node: Node) -> dict[str, Node]:
        return {keyword(key): value for key, (_, value) in node.value.items()} if isinstance(node.value, dict) else {}

    top = under(document)
    hazards = under(top["hazards"]).values() if "hazards" in top else ()
    return "include" in top or any(isinstance(own.value, str) or "cause" in under(own) for own in hazards)
