"""Eagle's schematics, which are XML from version 6."""

import re
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from ...diagnostics import Code, LimitError, ModelError, Report, limits
from ...model.board import Board, Pin, PlacedPart
from ...model.names import Path
from ..markup import Element, Markup, each, text_of
from .fields import is_fitted, part_number_in


def read_eagle(markup: Markup, name: str, report: Report) -> Board:
    schematic = markup.root.find("drawing/schematic")
    if schematic is None:
        message = "this Eagle file is a layout or a library, not a schematic"
        raise ModelError.of(Code.UNSUPPORTED, message, markup.span(markup.root), "give the `.sch` file")
    if (variant := schematic.find(".//part/variant")) is not None:
        message = "assembly variants are not read, so the parts that they leave out count as fitted"
        report.add(Code.NOT_READ, message, markup.span(variant), "pass the variant's BOM with `-a`")
    design = _Design(markup, schematic)
    design.add(schematic, _Place())
    if wired := [name for name, nets in design.nets_without_pads.items() if len(nets) > 1]:
        message = f"these parts join nets, but have no package, so they are left out: {', '.join(wired)}"
        report.add(
            Code.UNREAD_DATA, message, markup.span(schematic), "give each a package, or model it in a file of its own"
        )
    nets = {net: frozenset(pins) for net, pins in design.nets.items() if pins}
    return Board(name, design.parts, design.sheets, nets, has_top_sheet=len(schematic.findall("sheets/sheet")) < 2)


@dataclass(frozen=True)
class _Place:
    """The top of the design, or an instance of a module. `ports` gives the outer net that each one joins."""

    sheet: Path = ()
    modules: tuple[str, ...] = ()
    prefix: str = ""
    offset: int = 0
    ports: Mapping[str, str] = field(default_factory=dict)

    def designator(self, name: str) -> str:
        numbered = re.fullmatch(r"(.*\D)(\d{1,9})", name) if self.offset else None
        return f"{numbered[1]}{int(numbered[2]) + self.offset}" if numbered else self.prefix + name

    def net(self, name: str) -> str:
        return self.ports.get(name, self.prefix + name)


class _Design:
    def __init__(self, markup: Markup, schematic: Element) -> None:
        self.parts: dict[str, PlacedPart] = {}
        self.sheets: dict[Path, str] = {(): ""}
        self.nets: defaultdict[str, set[Pin]] = defaultdict(set)
        self.nets_without_pads: defaultdict[str, set[str]] = defaultdict(set)  # by a part that has no package
        self._markup, self._expanded = markup, 0
        self._modules = {module.get("name"): module for module in each(schematic, "modules/module")}
        self._devices = {
            (library.get("name"), urn, group.get("name"), device.get("name", "")): (group, device)
            for library in each(schematic, "libraries/library")
            for urn in [library.get("urn")]
            for group in each(library, "devicesets/deviceset")
            for device in each(group, "devices/device")
        }

    def add(self, circuit: Element, place: _Place) -> None:
        """`circuit` is the schematic or a module. The sheets of a module are taken as one."""
        sheets = circuit.findall("sheets/sheet")
        paths = [place.sheet] * len(sheets)
        if len(sheets) > 1 and not place.modules:
            paths = [(f"Sheet {number}",) for number in range(1, len(sheets) + 1)]
            self.sheets |= {path: path[0] for path in paths}
        homes: dict[str | None, Path] = {}
        for sheet, path in zip(sheets, paths, strict=True):
            for gate in each(sheet, "instances/instance"):
                homes.setdefault(gate.get("part"), path)
        devices = {
            part.get("name"): self._add_part(part, place, homes.get(part.get("name"), place.sheet))
            for part in each(circuit, "parts/part")
        }
        ports: defaultdict[str | None, dict[str, str]] = defaultdict(dict)
        for net in each(circuit, "sheets/sheet/nets/net"):
            name = place.net(net.get("name", ""))
            for pin in each(net, "segment/pinref"):
                self.nets[name] |= self._pads(pin, devices, place)
                if not devices[pin.get("part")].get("package"):
                    self.nets_without_pads[place.designator(pin.get("part", ""))].add(name)
            for port in each(net, "segment/portref"):
                ports[port.get("moduleinst")][port.get("port", "")] = name
        for sheet, path in zip(sheets, paths, strict=True):
            for instance in each(sheet, "moduleinsts/moduleinst"):
                self._add_instance(instance, replace(place, sheet=path, ports=ports[instance.get("name")]))

    def _add_instance(self, instance: Element, outer: _Place) -> None:
        name, kind, span = instance.get("name", ""), instance.get("module", ""), self._markup.span(instance)
        if kind not in self._modules:
            raise ModelError.of(Code.MISSING, f"the schematic has no module `{kind}`", span)
        if kind in outer.modules:
            raise ModelError.of(Code.RECURSION, f"the module `{kind}` holds itself", span)
        self._expanded += sum(1 for _ in self._modules[kind].iter())
        if len(outer.modules) >= limits.MODULE_DEPTH or self._expanded > limits.MODULE_ELEMENTS:
            raise LimitError.of(Code.INPUT_LIMIT, "the modules expand to more than the limit", span)
        path, offset = (*outer.sheet, name or kind), instance.get("offset", "")
        self.sheets[path] = kind
        shift = int(offset) if re.fullmatch(r"[0-9]{1,9}", offset) and not outer.modules else 0
        self.add(
            self._modules[kind], _Place(path, (*outer.modules, kind), f"{outer.prefix}{name}:", shift, outer.ports)
        )

    def _add_part(self, part: Element, place: _Place, sheet: Path) -> Element:
        """Returns its device. One with no package, such as a frame or a supply symbol, is no part."""
        name, span = part.get("name", ""), self._markup.span(part)
        library, kind, variant = part.get("library"), part.get("deviceset", ""), part.get("device", "")
        if not (found := self._devices.get((library, part.get("library_urn"), kind, variant))):
            raise ModelError.of(Code.MISSING, f"the device of `{name}` is not in the schematic's libraries", span)
        group, device = found
        if not device.get("package"):
            return device
        designator, technology = place.designator(name), part.get("technology", "")
        if not name or designator in self.parts:
            message = f"two parts are named `{designator}`" if name else "this part has no name"
            raise ModelError.of(Code.DUPLICATE, message, span)
        owners = [own for own in each(device, "technologies/technology") if own.get("name", "") == technology]
        attributes = [own for owner in (*owners, part) for own in each(owner, "attribute")]
        fields = {own.get("name", ""): own.get("value", "").strip() for own in attributes}
        # With no value of its own, a part shows its device's name.
        shown = kind.replace("*", technology)
        value = part.get("value") or (shown.replace("?", variant) if "?" in shown else shown + variant)
        self.parts[designator] = PlacedPart(
            designator,
            value if part.get("value") or group.get("uservalue") != "yes" else "",
            device.get("package", ""),
            f"{library}:{kind}",
            " ".join(re.sub(r"<[^<>]*>", " ", text_of(group, "description").partition("\n")[0]).split()),
            part_number_in(fields),
            {key: text for key, text in fields.items() if text},
            sheet,
            "/" + place.prefix.replace(":", "/"),
            name if place.modules else "",  # Eagle has no stamps, but the instances of a module share this name
            is_fitted(value, fields) or any(map(_is_fitted_in, each(part, "variant"))),
            span,
        )
        return device

    def _pads(self, pin: Element, devices: Mapping[str | None, Element], place: _Place) -> set[Pin]:
        name = pin.get("part", "")
        if name not in devices:
            raise ModelError.of(Code.MISSING, f"a net names `{name}`, which is not a part", self._markup.span(pin))
        return {
            Pin(place.designator(name), pad)
            for link in each(devices[name], "connects/connect")
            if (link.get("gate"), link.get("pin")) == (pin.get("gate"), pin.get("pin"))
            for pad in link.get("pad", "").split()
        }


def _is_fitted_in(variant: Element) -> bool:
    """Whether an assembly variant fits a part, or gives it a value, whatever the part itself says."""
    populate, value = variant.get("populate"), variant.get("value", "")
    return populate != "no" and bool(populate or value) and is_fitted(value, {})
