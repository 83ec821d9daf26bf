"""HiP-HOPS annotations stored inside a model. They are laid out as that tool's XML, and read as such."""

import re
from copy import deepcopy
from dataclasses import dataclass, field

from lxml import etree

from ...diagnostics import Code, ModelError, Report, Span
from ...model.names import Path
from ...model.system import Model
from ..hiphops.document import read_hiphops
from ..markup import Element, Markup, parse_xml, text_of, xml_text
from .diagram import Port
from .parts import Part

FAILURE_DATA = "HiPHOPS_Component_Failure_Data"
_SETTINGS = re.compile(r"<HiP-HOPS_Model_Parameters>.*</HiP-HOPS_Model_Parameters>", re.DOTALL)
_TYPES = {"inputs": "Inport", "outputs": "Outport", "ports": "Both"}


@dataclass(frozen=True)
class _Placed(Markup):
    """Markup that was put together, in which an element is where its block is."""

    places: dict[Element, Span] = field(default_factory=dict)

    def span(self, element: Element) -> Span:
        placed = (self.places[e] for e in (element, *element.iterancestors()) if e in self.places)
        return next(placed, Span(self.source))


def has_annotations(root: Part) -> bool:
    return any(part.block.get(FAILURE_DATA).strip() for part in root.walk())


def read_embedded(root: Part, report: Report, rate_unit: str) -> Model:
    settings = _SETTINGS.search(root.block.diagram.description)
    top = parse_xml(settings[0], root.span._replace(place="Description")) if settings else etree.Element("Model")
    markup = _Placed(top, root.span.source)
    views = [part for part in root.children.values() if part.block.get("HiPHOPS_isPerspective") == "true"]
    if views and len(views) < len(root.children):
        raise ModelError.of(Code.BAD_VALUE, "either all top-level blocks are perspectives, or none", views[0].span)
    holder = etree.SubElement(top, "Perspectives")
    for part in views or [root]:
        view = _add(holder, "Perspective", Name=_plain(part.name) if views else "Default")
        view.extend(_annotation(part).iterfind(".//ActualCCFs"))
        _add_system(view, part, markup)
    return read_hiphops(markup, report, root.name, rate_unit)


def _add(parent: Element, tag: str, **texts: str) -> Element:
    element = etree.SubElement(parent, tag)
    for key, text in texts.items():
        etree.SubElement(element, key).text = text
    return element


def _plain(name: str) -> str:
    """Annotations refer to names as the exporter writes them."""
    return re.sub(r"[\s.:-]", "_", xml_text(name))


def _annotation(part: Part) -> Element:
    text = part.block.get(FAILURE_DATA).strip()
    return parse_xml(text, part.span) if text else etree.Element("Component")


def _port_name(part: Part, name: str) -> str:
    if part.block.system is None and (match := re.fullmatch(r"(in|out)(\d+)", name)):
        return f"Default{match[1].title()}{match[2]}"
    actions = part.block.system.of_kind("ActionPort") if part.block.system else []
    return _plain(actions[0].name if actions and name == part.names.get(Port("ifaction")) else name)


def _add_system(holder: Element, part: Part, markup: _Placed) -> None:
    def end(path: Path) -> str:
        if len(path) == 1:
            return _port_name(part, path[0])
        return f"{_plain(path[0])}.{_port_name(part.children[path[0]], path[1])}"

    system = etree.SubElement(holder, "System")
    components, lines = etree.SubElement(system, "Components"), etree.SubElement(system, "Lines")
    for child in part.children.values():
        components.append(_component(child, markup))
    links = [(target, wire.source) for target, wires in part.wires.items() for wire in wires]
    links += [(target, source) for net in part.nets for target in net for source in net if source != target]
    for target, source in links:
        if part.parent or len(target) == len(source) == 2:  # a perspective has no ports
            connections = etree.SubElement(_add(lines, "Line", Type="Directed"), "Connections")
            _add(connections, "Connection", Port=end(target), PortExpression=end(source))


def _component(part: Part, markup: _Placed) -> Element:
    element = _annotation(part)
    element.tag, markup.places[element] = "Component", part.span
    etree.SubElement(element, "Name").text = _plain(part.name)
    sides = {_port_name(part, name): _TYPES[side] for name, side in part.sides.items()}
    for text in element.itertext() if part.block.system is None else ():  # many blocks do not save their ports
        sides = {match[0]: f"{match[1]}port" for match in re.finditer(r"Default(In|Out)\d+", str(text))} | sides
    ports = etree.SubElement(element, "Ports")
    for name, kind in sides.items():
        _add(ports, "Port", Name=name, Type=kind)
    if element.find("Implementations/Current") is None:
        etree.SubElement(etree.SubElement(element, "Implementations"), "Current")
    is_annotated = element.find(".//OutputDeviation") is not None
    # A new subsystem comes with its input wired to its output, and HiP-HOPS ignores such wires.
    has_inside = part.children or not (part.block.system or part.is_leaf or is_annotated)
    inside = None
    for choice in element.xpath("Implementations/Current | Implementations/Alternatives/Alternative"):  # type: ignore[union-attr]
        assert isinstance(choice, Element)
        location = text_of(choice, "SubsystemLocation")
        if location not in ("", "FromCurrentModel"):
            message = f"an implementation in another file, `{location}`, is not supported"
            raise ModelError.of(Code.UNSUPPORTED, message, part.span, "export the model to XML with HiP-HOPS")
        if inside is None and has_inside:
            _add_system(choice, part, markup)
            inside = choice[-1]
        elif inside is not None and location:
            choice.append(deepcopy(inside))
    return element
