"""KiCad's netlists, in either syntax."""

from collections import Counter, defaultdict
from dataclasses import replace

from ...diagnostics import Code, ModelError, Report
from ...model.board import Board, Pin, PlacedPart
from ...model.names import Path
from ..markup import Element, Markup, each
from .fields import is_fitted, part_number_in


def read_kicad(markup: Markup, name: str, report: Report) -> Board:
    root = markup.root
    if root.find("components") is None:
        raise ModelError.of(Code.MISSING, "the netlist has no `components`", markup.span(root))
    paths, files = _sheets(root)
    parts: dict[str, PlacedPart] = {}
    for element in each(root, "components/comp"):
        part = _part(element, paths, markup)
        if not part.designator or part.designator in parts:
            message = f"two parts are named `{part.designator}`" if part.designator else "this part has no designator"
            if part.designator.endswith("?"):
                message += ": the schematic is not annotated"
            raise ModelError.of(Code.DUPLICATE, message, part.span, "annotate the schematic, and export it again")
        parts[part.designator] = part
        files.setdefault(part.sheet, "")
    parts |= _without_shared_stamps(parts, report)
    nets: defaultdict[str, set[Pin]] = defaultdict(set)
    for net in each(root, "nets/net"):
        pins = {Pin(_get(node, "ref"), _get(node, "pin")) for node in each(net, "node")}
        nets[_get(net, "name") or f"Net-{_get(net, 'code')}"] |= pins
    named = {pin.designator for pins in nets.values() for pin in pins if pin.designator[:1] not in ("", "#")}
    if unlisted := sorted(named - parts.keys()):  # a `#` starts the name of a supply symbol
        message = (
            f"nets name parts that the netlist does not list; they are added to the top sheet: {', '.join(unlisted)}"
        )
        report.add(Code.ASSUMED, message, markup.span(root), "export the whole netlist again")
        parts |= {designator: PlacedPart(designator, span=markup.span(root)) for designator in unlisted}
    return Board(name, parts, files, {net: frozenset(pins) for net, pins in nets.items()})


def _without_shared_stamps(parts: dict[str, PlacedPart], report: Report) -> dict[str, PlacedPart]:
    """Those that share a stamp on one sheet, lest what is said of one reach the other."""
    counts = Counter(part.identity for part in parts.values())
    alike = [part for part in parts.values() if part.stamp and counts[part.identity] > 1]
    if alike:
        names = ", ".join(part.designator for part in alike)
        message = f"these parts share their stamps, so they are known by their designators alone: {names}"
        report.add(Code.ASSUMED, message, alike[0].span, "annotate each by itself, in every instance of its sheet")
    return {part.designator: replace(part, stamp="") for part in alike}


def _get(element: Element | None, key: str) -> str:
    """What is an attribute in XML is a child in brackets."""
    return "" if element is None else (element.get(key) or element.findtext(key) or "").strip()


def _sheets(root: Element) -> tuple[dict[str, Path], dict[Path, str]]:
    """Each sheet's path by its stamps, and its file by its path. A name may hold a slash, so the stamps give the levels."""
    paths: dict[str, Path] = {"/": ()}
    files: dict[Path, str] = {(): ""}
    titles = {"/": "/"}
    for sheet in sorted(each(root, "design/sheet"), key=lambda sheet: _get(sheet, "tstamps").count("/")):
        stamps, title = _get(sheet, "tstamps"), _get(sheet, "name")
        above = stamps.rstrip("/").rpartition("/")[0] + "/"
        if stamps not in paths:
            name = title.removeprefix(titles.get(above, "/")).removesuffix("/").strip() or stamps.strip("/")
            path = (*paths.get(above, ()), name)
            paths[stamps] = path if path not in files else (*path[:-1], f"{name} ({_get(sheet, 'number')})")
            titles[stamps] = title
        files[paths[stamps]] = _get(sheet.find("title_block"), "source")
    return paths, files


def _part(element: Element, paths: dict[str, Path], markup: Markup) -> PlacedPart:
    fields = {_get(own, "name"): _get(own, "value") for own in each(element, "property")}
    fields |= {_get(own, "name"): (own.text or "").strip() for own in each(element, "fields/field")}
    # KiCad's own flag has no value at all. An empty one is a user's field.
    flags = [_get(own, "name") for own in each(element, "property") if own.get("value", own.find("value")) is None]
    library, place = element.find("libsource"), element.find("sheetpath")
    sheet_stamp, value = _get(place, "tstamps") or "/", _get(element, "value")
    return PlacedPart(
        _get(element, "ref"),
        value,
        _get(element, "footprint"),
        f"{_get(library, 'lib')}:{_get(library, 'part')}".strip(":"),
        _get(element, "description") or _get(library, "description"),
        part_number_in(fields),
        {key: text for key, text in fields.items() if text},
        paths.get(sheet_stamp, tuple(filter(None, _get(place, "names").split("/")))),
        sheet_stamp,
        min((_get(element, "tstamp") or _get(element, "tstamps")).split(), default=""),  # there is one for each unit
        is_fitted(value, fields) and "dnp" not in flags,
        markup.span(element),
    )
