"""Gives the parts of a board their types: from users' catalogues, then from the built-in one."""

import re
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from ....diagnostics import Code, ModelError, Report
from ....model.board import Board, PartType, PlacedPart
from ....model.system import NOTHING
from ...documents import read_document
from ...files import Inputs
from ...schema import Invalid
from ..second_hand import report_handbook
from .built_in import HANDBOOK, Handbook, mechanical_rows
from .matching import OF_THE_PART_ITSELF, Match, Matcher, Row
from .own_rates import own_rate
from .tables import rows_of

_MOST_NETS = {"net tie": 4, "test point": 2}  # any other part that is not electrical lies on one at most
_ELECTRICAL_DESIGNATOR = re.compile(r"(?<![^\W_])(?:U|IC|VR|Q|T|D|LED|R|C|L|K|F|Y)\d", re.IGNORECASE)


@dataclass(frozen=True)
class _Catalogs:
    users: Matcher
    mechanical: Matcher
    handbook: Matcher

    def type_of(self, part: PlacedPart, nets: int) -> PartType | None:
        """Only a user's row for the part itself makes a hole or a test point electrical; `Connector:*` does not.

        `nets` counts those that join it to another part.
        """
        chosen = next(self.users.matches(part), None)
        if chosen and chosen.kind in OF_THE_PART_ITSELF:
            return chosen.type
        signs = list(self.mechanical.matches(part))
        if _is_mechanical(part, signs, nets):
            return signs[0].type
        chosen = chosen or next(self.handbook.matches(part), None)
        return chosen.type if chosen else None


def _is_mechanical(part: PlacedPart, signs: list[Match], nets: int) -> bool:
    """Whether the signs say so, and neither its wiring nor its designator says otherwise."""
    kinds = {sign.kind for sign in signs}
    if not signs or nets > _MOST_NETS.get(signs[0].type.name, 1):
        return False
    # One sign alone leaves a doubt: a wire may be soldered to the footprint of a test point.
    return "symbols" in kinds or (len(kinds) > 1 and not _ELECTRICAL_DESIGNATOR.search(part.designator))


def _nets_by_part(board: Board) -> Counter[str]:
    joined = ({pin.designator for pin in pins} for pins in board.nets.values())
    return Counter(designator for parts in joined if len(parts) > 1 for designator in parts)


def part_types(
    inputs: Inputs,
    board: Board,
    paths: Sequence[Path],
    environment: str = "",
    quality: str = "",
    rate_unit: str = "",
    columns: Mapping[str, str] = NOTHING,
) -> dict[str, PartType]:
    """The types of the fitted parts, by designator. Those that get no rate are reported."""
    files = [path for path in paths if not is_built_in(path)]
    handbook = Handbook.of(environment, quality) if len(files) < len(paths) else None
    if (environment or quality) and not handbook:
        raise ModelError.of(Code.USAGE, f"`--environment` and `--quality` are for `--catalog {HANDBOOK}`")
    handbook_rows = handbook.rows() if handbook else []
    catalogs = _Catalogs(
        users=Matcher([_read_rows(inputs, path, columns, rate_unit) for path in files]),
        mechanical=Matcher([mechanical_rows()]),
        handbook=Matcher([handbook_rows]),
    )
    fitted = [part for part in board.parts.values() if part.fitted]
    types, nets = {}, _nets_by_part(board)
    for part in fitted:
        kind = catalogs.type_of(part, nets[part.designator])
        if given := own_rate(part, inputs.report):
            rate, field = given
            kind = replace(kind or PartType(""), rate=rate, source=f"the part's field `{field}`", is_electrical=True)
        if kind:
            types[part.designator] = kind
    built_in = {id(row.type) for row in handbook_rows}
    if handbook and (borrowers := [name for name, kind in types.items() if id(kind) in built_in]):
        report_handbook(inputs.report, handbook.conditions, borrowers if files else ())
    _report_near_misses(fitted, catalogs.users, inputs.report)
    _report_unrated(fitted, types, inputs.report, has_catalog=bool(paths))
    return types


def is_built_in(path: Path) -> bool:
    return str(path).lower() == HANDBOOK


def _read_rows(inputs: Inputs, path: Path, columns: Mapping[str, str], rate_unit: str) -> list[Row]:
    file = inputs.open(path)
    if file.is_sheet:
        from .sheets import sheet_catalog

        document = sheet_catalog(inputs, file, columns, rate_unit)
    else:
        document = read_document(inputs, file)
    try:
        return rows_of(document, inputs.report)
    except Invalid:
        return []


def _report_near_misses(parts: list[PlacedPart], users: Matcher, report: Report) -> None:
    """A part number that lacks its suffix leaves the part to a row for its package or its letter, or to the handbook."""
    missed: defaultdict[tuple[str, str], list[PlacedPart]] = defaultdict(list)
    for part in parts:
        if near := users.near_miss(part):
            missed[near].append(part)
    for (pattern, number), alike in missed.items():
        listed = ", ".join(part.designator for part in alike)
        message = f"the catalogue's part number `{pattern}` is not taken to mean `{number}`: {listed}"
        report.add(Code.ASSUMED, message, alike[0].span, f"if it does, write `{pattern}*`")


def _report_unrated(parts: list[PlacedPart], types: Mapping[str, PartType], report: Report, has_catalog: bool) -> None:
    mechanical, unmatched, unrated = [], [], []
    for part in parts:
        if (kind := types.get(part.designator)) is None:
            unmatched.append(part)
        elif not kind.is_electrical:
            mechanical.append(part)
        elif kind.rate is None:
            unrated.append(part)
    if mechanical:
        listed = ", ".join(part.designator for part in mechanical)
        report.add(Code.NOT_FITTED, f"these parts are not electrical, and cannot fail: {listed}", mechanical[0].span)
    help = "add a row with `--catalog FILE`" if has_catalog else f"give `--catalog FILE` or `--catalog {HANDBOOK}`"
    if unmatched:
        listed = ", ".join(part.designator for part in unmatched)
        message = f"no catalogue row matches these parts, so it gives them no rate: {listed}"
        report.add(Code.UNMATCHED_PARTS, message, unmatched[0].span, help)
    if unrated:
        listed = ", ".join(f"{part.designator} ({types[part.designator].name})" for part in unrated)
        message = f"the catalogue has no rate for the types of these parts: {listed}"
        report.add(Code.UNMATCHED_PARTS, message, unrated[0].span, help)
